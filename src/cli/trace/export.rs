//! `chessbyte trace export`

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{bail, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;

use super::filter::FilterArgs;
use super::inputs::{InputArgs, TraceFiles};
use crate::boolean::forms::Form;
use crate::cli::args::{OutputArgs, between, choice};
use crate::cli::console::{Console, Status, progress_bar, warn};
use crate::cli::files::Files;
use crate::explain::{Wording, terms};
use crate::search::Settings;
use crate::search::vocabulary::End;
use crate::trace::Node;
use crate::trace::export::{Export, Extra, Format, RowUnit, Sample};

/// The higher levels take far longer than making the rows does.
const GZIP_LEVEL: u32 = 2;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: InputArgs,
    /// How to write the nodes [default: by the extension of --output, or jsonl]. An output that ends in .gz is packed
    #[arg(long, value_parser = choice::<Format>())]
    format: Option<Format>,
    /// Add the column `formula`, with this form of each node's Boolean function
    #[arg(long, value_parser = choice::<Form>())]
    form: Option<Form>,
    /// Add these columns, given with commas between them
    #[arg(long, value_name = "COLUMNS", value_parser = choice::<Extra>(), value_delimiter = ',')]
    with: Vec<Extra>,
    /// Write only the first node of each position, with a `count` of those that have it
    #[arg(long)]
    distinct: bool,
    /// Write only so many of the rows, taken at random
    #[arg(long, value_name = "N", value_parser = between::<u64>(1, u64::MAX))]
    sample: Option<u64>,
    /// The same seed takes the same sample
    #[arg(long, value_name = "S", default_value_t = 0, requires = "sample")]
    seed: u64,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    output: OutputArgs,
}

/// An export's result has no text, since the rows themselves may be on standard output.
#[derive(Serialize)]
struct ExportTotal {
    nodes: u64,
}

/// What the name of an output says of its contents.
#[derive(Default)]
struct OutputKind {
    format: Option<Format>,
    is_gzip: bool,
}

impl OutputKind {
    fn of(path: &Path) -> anyhow::Result<Self> {
        let name = path.to_string_lossy().to_lowercase();
        for ending in [".zst", ".zip", ".bz2", ".xz"] {
            if name.ends_with(ending) {
                bail!("{}: an export is packed only as .gz, not as {ending}", path.display());
            }
        }
        let unpacked = name.strip_suffix(".gz");
        let extension = unpacked.unwrap_or(&name).rsplit_once('.');
        Ok(Self {
            format: extension.and_then(|(_, extension)| extension.parse().ok()),
            is_gzip: unpacked.is_some(),
        })
    }
}

impl Args {
    pub fn run(self, files: &Files, console: &mut Console) -> anyhow::Result<Status> {
        let traces = self.inputs.open(files)?;
        let nodes = self.write_rows(&traces, console)?;
        console.value(ExportTotal { nodes })?;
        let status = traces.report();
        if nodes == 0 {
            warn(format!("{}: no node matches", self.inputs.names()));
        }
        Ok(status)
    }

    /// Writes the rows under a progress bar, and counts them.
    fn write_rows(&self, traces: &TraceFiles, console: &Console) -> anyhow::Result<u64> {
        let kind = match self.output.path() {
            Some(path) => OutputKind::of(path)?,
            None => OutputKind::default(),
        };
        let format = self.format.or(kind.format).unwrap_or(Format::JsonLines);
        self.check(format, console)?;
        let export = Export {
            form: self.form,
            extras: &self.with,
            rows: if self.distinct { RowUnit::Positions } else { RowUnit::Nodes },
            sample: self.sample.map(|rows| Sample { rows, seed: self.seed }),
            describe: &describe,
            ..Export::new(traces, self.filter.filter()?)
        };
        let destination = self.output.check()?;
        let bar = progress_bar(0);
        // Rows on the same terminal would be scribbled over.
        if self.output.path().is_none() && io::stdout().is_terminal() {
            bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
        }
        if !bar.is_hidden() {
            bar.set_length(export.work()?);
        }
        let export = Export { progress: &|work| bar.inc(work), ..export };
        destination.write(|out| {
            if kind.is_gzip { write_gzip(&export, format, out) } else { export.write(format, out) }
        })
    }

    fn check(&self, format: Format, console: &Console) -> anyhow::Result<()> {
        let needs_file = format == Format::Parquet || console.json;
        ensure!(self.output.path().is_some() || !needs_file, "give --output FILE");
        for (flag, is_given) in [("--distinct", self.distinct), ("--sample", self.sample.is_some())]
        {
            ensure!(
                !(is_given && format == Format::Dot),
                "{flag} gives rows and no tree: choose jsonl, csv or parquet"
            );
        }
        Ok(())
    }
}

fn write_gzip(export: &Export, format: Format, out: impl Write + Send) -> io::Result<u64> {
    let mut packed = GzEncoder::new(out, Compression::new(GZIP_LEVEL));
    let rows = export.write(format, &mut packed)?;
    packed.finish()?;
    Ok(rows)
}

/// A node's bounds, its value and why it ended. Without the search's settings the units of the
/// first two are not known.
fn describe(node: &Node, settings: Option<&Settings>) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(settings) = settings {
        let wording = Wording::new(&node.position, settings)
            .below_root(&node.position, node.plies_from_root.into())
            .at_depth(node.depth);
        // No bound has a part in a checkmate's value.
        if node.end() != Some(End::Mate) {
            lines.push(format!("Bounds: {}", wording.window(node.window)));
        }
        if let Some(worth) = node.worth() {
            lines.push(format!("Value: {}", wording.value(worth)));
        }
    }
    let ending = node.end().map_or("the trace stops before it does", terms::ending);
    lines.push(format!("End: {ending}"));
    lines
}
