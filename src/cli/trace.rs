//! `chessbyte trace`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, ensure};
use serde_json::json;

use super::args::{self, OutputArgs, choice};
use super::console::{Console, Status, grouped, note, progress_bar, warn};
use super::trace_stats::print_stats;
use super::viewing::Viewing;
use crate::boolean::forms::Form;
use crate::trace::export::{Export, Extra, Format, Rows};
use crate::trace::{Filter, Plies, Stats, Trace};
use crate::web::viewer::{DEFAULT_LIMIT, View};

/// Read a file made by `analyse --trace` or the UCI option TraceFile
#[derive(clap::Subcommand)]
#[command(
    after_help = "Example:\n  chessbyte analyse --depth 4 --trace start.cbt\n  chessbyte trace serve start.cbt"
)]
pub enum Command {
    /// Browse the whole tree, also while it is being recorded
    #[command(after_help = "Example:\n  chessbyte trace serve game.cbt --wait")]
    Serve {
        /// The trace
        file: PathBuf,
        /// The port on 127.0.0.1 [default: any free one]
        #[arg(long, value_name = "N")]
        port: Option<u16>,
        /// Wait for the file, which an engine makes only at its first search
        #[arg(long)]
        wait: bool,
    },
    /// Write a row for each node, parents first
    #[command(
        after_help = "Examples:\n  chessbyte trace export start.cbt --format csv --ply 0-2 --form formula\n  \
        chessbyte trace export start.cbt --with fen,measures --distinct --output positions.csv"
    )]
    Export {
        /// The trace
        file: PathBuf,
        /// How to write the nodes [default: by the extension of --output, or jsonl]
        #[arg(long, value_parser = choice::<Format>())]
        format: Option<Format>,
        /// Add a column with this form of each node's Boolean function
        #[arg(long, value_parser = choice::<Form>())]
        form: Option<Form>,
        /// Add these columns, given with commas between them
        #[arg(long, value_name = "COLUMNS", value_parser = choice::<Extra>(), value_delimiter = ',')]
        with: Vec<Extra>,
        /// Write only the first node of each position, with a `count` of those that have it
        #[arg(long)]
        distinct: bool,
        #[command(flatten)]
        filter: FilterArgs,
        #[command(flatten)]
        output: OutputArgs,
    },
    /// Summarise the nodes
    #[command(after_help = "Example:\n  chessbyte trace stats start.cbt --search 1")]
    Stats {
        /// The trace
        file: PathBuf,
        #[command(flatten)]
        filter: FilterArgs,
    },
    /// Say where two searches of one position part
    #[command(after_help = "Example:\n  chessbyte analyse --depth 4 --trace all.cbt\n  \
        chessbyte analyse --depth 4 --scheme active-3 --trace active.cbt\n  chessbyte trace diff all.cbt active.cbt")]
    Diff(super::trace_diff::Args),
    /// Check that each child is its parent plus its move, and that the values back up
    #[command(after_help = "Example:\n  chessbyte trace verify start.cbt")]
    Verify {
        /// The trace
        file: PathBuf,
    },
    /// Write the top of the tree as one HTML page, for sharing
    #[command(
        after_help = "Example:\n  chessbyte trace view start.cbt --output start.html --subtree 120"
    )]
    View {
        /// The trace
        file: PathBuf,
        /// The most nodes to put on the page; the deepest plies are left out first
        #[arg(long, value_name = "N", value_parser = args::between::<u64>(1, 1_000_000), default_value_t = DEFAULT_LIMIT)]
        limit: u64,
        #[command(flatten)]
        filter: FilterArgs,
        #[command(flatten)]
        output: OutputArgs,
    },
}

#[derive(clap::Args)]
pub struct FilterArgs {
    /// Only this search, counted from 1
    #[arg(long, value_name = "N")]
    search: Option<u64>,
    /// Only this ply, or a range such as 0-3
    #[arg(long)]
    ply: Option<Plies>,
    /// Only this node and those below it
    #[arg(long, value_name = "ID")]
    subtree: Option<u64>,
    /// Only the nodes with this position, as a chessbyte or a FEN
    #[arg(long, value_name = "P")]
    chessbyte: Option<String>,
}

impl FilterArgs {
    fn filter(&self) -> anyhow::Result<Filter> {
        let chessbyte = self
            .chessbyte
            .as_deref()
            .map(|text| anyhow::Ok(args::read_position(text)?.setup().chessbyte()?))
            .transpose()
            .context("--chessbyte")?;
        Ok(Filter {
            search: self.search,
            plies: self.ply.unwrap_or_default(),
            subtree: self.subtree,
            chessbyte,
        })
    }
}

impl Command {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let file = match &self {
            Self::Diff(args) => return args.run(console),
            Self::Serve { file, .. }
            | Self::Export { file, .. }
            | Self::Stats { file, .. }
            | Self::Verify { file }
            | Self::View { file, .. } => file,
        };
        if let Self::Serve { wait: true, .. } = self {
            await_file(file);
        }
        let trace = Trace::open(file).with_context(|| file.display().to_string())?;
        let (name, mut notes) =
            (file.file_name().unwrap_or_default().to_string_lossy(), Vec::new());
        match &self {
            Self::Diff(_) => {}
            Self::Verify { .. } => return check(console, &trace),
            Self::Serve { port, .. } => {
                let viewing = Viewing::on(*port).context("--port")?;
                console.value(json!({ "address": viewing.address() }))?;
                viewing.show(console, &name, trace)?;
                return Ok(Status::Done);
            }
            Self::Export { format, form, with, distinct, filter, output, .. } => {
                let implied =
                    output.path().and_then(|path| path.extension()?.to_str()?.parse().ok());
                let format = format.or(implied).unwrap_or(Format::JsonLines);
                format.check_built()?;
                ensure!(
                    output.path().is_some() || (format != Format::Parquet && !console.json),
                    "give --output FILE"
                );
                ensure!(
                    !(*distinct && format == Format::Dot),
                    "--distinct gives rows and no tree: choose jsonl, csv or parquet"
                );
                let (filter, out) = (filter.filter()?, output.check()?);
                let rows = if *distinct { Rows::Positions } else { Rows::Nodes };
                let export =
                    Export { form: *form, extras: with, rows, ..Export::new(&trace, filter) };
                let bar = progress_bar(export.extent());
                // Rows on the same terminal would be scribbled over.
                if output.path().is_none() && io::stdout().is_terminal() {
                    bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
                }
                let export = Export { progress: &|nodes| bar.inc(nodes), ..export };
                let rows = out.write(|out| export.write(format, out))?;
                drop(bar);
                notes.extend((rows == 0).then(|| "no node matches".to_owned()));
                console.value(json!({ "nodes": rows }))?;
            }
            Self::Stats { filter, .. } => {
                let stats = Stats::of(&trace, filter.filter()?)?;
                print_stats(console, &stats, trace.bytes())?;
                let mut result = json!(stats);
                (result["bytes"], result["complete"]) =
                    (trace.bytes().into(), (trace.flaws().count() == 0).into());
                console.value(result)?;
            }
            Self::View { limit, filter, output, .. } => {
                let path = output.path().context("give --output PAGE.html")?;
                let destination = output.check()?;
                let view = View::of(&trace, filter.filter()?, *limit)?;
                ensure!(
                    view.shown() > 0,
                    "{}: there is no node to show{}",
                    file.display(),
                    String::from_iter(trace.flaws().map(|it| format!("; {it}")))
                );
                notes.extend(view.omission());
                let shown = Vec::from_iter(trace.flaws().chain(notes.clone()));
                destination.write(|out| view.write(&name, &shown, out))?;
                console.text(format!(
                    "{} nodes are on the page {}",
                    grouped(view.shown() as u64),
                    path.display()
                ))?;
                console.value(json!({ "nodes": view.shown(), "left_out": view.left_out }))?;
            }
        }
        trace.flaws().chain(notes).for_each(|note| warn(format!("{}: {note}", file.display())));
        Ok(if trace.is_damaged() { Status::BadInput } else { Status::Done })
    }
}

fn await_file(file: &Path) {
    let is_there = || file.metadata().is_ok_and(|it| it.len() > 0);
    if !is_there() {
        note(format!("Waiting for {}", file.display()));
    }
    while !is_there() {
        std::thread::sleep(Duration::from_millis(100));
    }
}

fn check(console: &mut Console, trace: &Trace) -> anyhow::Result<Status> {
    let verdict = trace.verify()?;
    let passed = verdict.faults.is_empty();
    verdict.faults.iter().try_for_each(|fault| console.text(fault))?;
    trace.flaws().filter(|_| passed).for_each(warn);
    console.text(format!(
        "{}: {} nodes, {} searches",
        if passed { "ok" } else { "FAILED" },
        grouped(verdict.nodes),
        verdict.searches
    ))?;
    let mut result = json!(verdict);
    result["ok"] = passed.into();
    console.value(result)?;
    Ok(Status::of_check(passed))
}
