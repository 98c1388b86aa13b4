//! `chessbyte trace`

use std::collections::HashMap;
use std::fmt;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use serde::Serialize;

use super::args::{self, OutputArgs, choice};
use super::console::{Console, Status, counted, note, progress_bar, warn};
use super::trace_stats::TraceSummary;
use super::viewing::Viewing;
use crate::boolean::forms::Form;
use crate::explain::Wording;
use crate::rules::{Chessbyte, Position};
use crate::search::vocabulary::End;
use crate::trace::export::{Export, Extra, Format, RowUnit};
use crate::trace::{Filter, Node, Plies, Trace, TraceVerdict};
use crate::web::viewer::{DEFAULT_LIMIT, View};

/// Read a file made by `analyse --trace` or the UCI option TraceFile
#[derive(clap::Subcommand)]
#[command(
    after_help = "Example:\n  chessbyte analyse --depth 4 --trace start.cbt\n  chessbyte trace serve start.cbt"
)]
pub enum Command {
    /// Browse the whole tree, also while it is being recorded
    #[command(after_help = "Example:\n  chessbyte trace serve game.cbt --wait")]
    Serve(ServeArgs),
    /// Write a row for each node, parents first
    #[command(
        after_help = "Examples:\n  chessbyte trace export start.cbt --format csv --ply 0-2 --form formula\n  \
        chessbyte trace export start.cbt --with fen,measures --distinct --output positions.csv"
    )]
    Export(ExportArgs),
    /// Summarise the nodes
    #[command(after_help = "Example:\n  chessbyte trace stats start.cbt --search 1")]
    Stats(StatsArgs),
    /// Say where two searches of one position part
    #[command(after_help = "Example:\n  chessbyte analyse --depth 4 --trace all.cbt\n  \
        chessbyte analyse --depth 4 --scheme active-3 --trace active.cbt\n  chessbyte trace diff all.cbt active.cbt")]
    Diff(super::trace_diff::Args),
    /// Check that each child is its parent plus its move, and that the values back up to the result
    #[command(after_help = "Example:\n  chessbyte trace verify start.cbt")]
    Verify(VerifyArgs),
    /// Write the top of the tree as one HTML page, for sharing
    #[command(
        after_help = "Example:\n  chessbyte trace view start.cbt --output start.html --subtree 120"
    )]
    View(ViewArgs),
}

impl Command {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        match self {
            Self::Serve(args) => args.run(console),
            Self::Export(args) => args.run(console),
            Self::Stats(args) => args.run(console),
            Self::Diff(args) => args.run(console),
            Self::Verify(args) => args.run(console),
            Self::View(args) => args.run(console),
        }
    }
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
        let chessbyte = match &self.chessbyte {
            Some(text) => Some(read_chessbyte(text).context("--chessbyte")?),
            None => None,
        };
        Ok(Filter {
            search: self.search,
            plies: self.ply.unwrap_or_default(),
            subtree: self.subtree,
            chessbyte,
        })
    }
}

fn read_chessbyte(text: &str) -> anyhow::Result<Chessbyte> {
    Ok(args::read_position(text)?.setup().chessbyte()?)
}

#[derive(clap::Args)]
pub struct ServeArgs {
    /// The trace
    file: PathBuf,
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Wait for the file, which an engine makes only at its first search
    #[arg(long)]
    wait: bool,
}

#[derive(Serialize)]
struct ViewerAddress {
    address: String,
}

impl ServeArgs {
    fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        if self.wait {
            await_file(&self.file);
        }
        let trace = open(&self.file)?;
        let viewing = Viewing::on(self.port).context("--port")?;
        console.value(ViewerAddress { address: viewing.address() })?;
        viewing.show(console, &file_name(&self.file), trace)?;
        Ok(Status::Done)
    }
}

fn await_file(file: &Path) {
    let is_there = || file.metadata().is_ok_and(|metadata| metadata.len() > 0);
    if !is_there() {
        note(format!("Waiting for {}", file.display()));
    }
    while !is_there() {
        std::thread::sleep(Duration::from_millis(100));
    }
}

#[derive(clap::Args)]
pub struct ExportArgs {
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
}

/// An export's result has no text, since the rows themselves may be on standard output.
#[derive(Serialize)]
struct ExportTotal {
    nodes: u64,
}

impl ExportArgs {
    fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let trace = open(&self.file)?;
        let format = self.format.or(self.format_of_output()).unwrap_or(Format::JsonLines);
        format.check_built()?;
        let needs_file = format == Format::Parquet || console.json;
        ensure!(self.output.path().is_some() || !needs_file, "give --output FILE");
        ensure!(
            !(self.distinct && format == Format::Dot),
            "--distinct gives rows and no tree: choose jsonl, csv or parquet"
        );
        let nodes = self.write_rows(&trace, format)?;
        console.value(ExportTotal { nodes })?;
        let status = report_flaws(&self.file, &trace);
        if nodes == 0 {
            warn(format!("{}: no node matches", self.file.display()));
        }
        Ok(status)
    }

    fn format_of_output(&self) -> Option<Format> {
        let extension = self.output.path()?.extension()?;
        extension.to_str()?.parse().ok()
    }

    /// Writes the rows under a progress bar, and counts them.
    fn write_rows(&self, trace: &Trace, format: Format) -> anyhow::Result<u64> {
        let filter = self.filter.filter()?;
        let destination = self.output.check()?;
        let rows = if self.distinct { RowUnit::Positions } else { RowUnit::Nodes };
        let export =
            Export { form: self.form, extras: &self.with, rows, ..Export::new(trace, filter) };
        let bar = progress_bar(export.extent());
        // Rows on the same terminal would be scribbled over.
        if self.output.path().is_none() && io::stdout().is_terminal() {
            bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
        }
        let wordings =
            if format == Format::Dot { Wordings::of(trace, &filter)? } else { Wordings::default() };
        let export = Export {
            describe: &|node| wordings.describe(node),
            progress: &|nodes| bar.inc(nodes),
            ..export
        };
        let written = destination.write(|out| export.write(format, out))?;
        Ok(written)
    }
}

/// The words for each search's values, by its number.
#[derive(Default)]
struct Wordings(HashMap<u64, Wording>);

impl Wordings {
    fn of(trace: &Trace, filter: &Filter) -> io::Result<Self> {
        let mut wordings = HashMap::new();
        for start in trace.starts_for(filter)? {
            if let Some(settings) = start.settings()
                && let Ok(root) = start.fen.parse::<Position>()
            {
                wordings.insert(start.search, Wording::new(&root, &settings));
            }
        }
        Ok(Self(wordings))
    }

    /// A node's value and its bounds. Nothing if the search's start is lost, and with it the units.
    fn describe(&self, node: &Node) -> Vec<String> {
        let Some(at_root) = self.0.get(&node.search) else { return Vec::new() };
        let wording =
            at_root.below_root(&node.position, node.plies_from_root.into()).at_depth(node.depth);
        let mut lines = Vec::new();
        if let Some(worth) = node.worth() {
            lines.push(wording.figures(worth));
        }
        // No bound has a part in a checkmate's value.
        if node.end() != Some(End::Mate) {
            lines.push(wording.window(node.window));
        }
        lines
    }
}

#[derive(clap::Args)]
pub struct StatsArgs {
    /// The trace
    file: PathBuf,
    #[command(flatten)]
    filter: FilterArgs,
}

impl StatsArgs {
    fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let trace = open(&self.file)?;
        console.show(&TraceSummary::of(&trace, self.filter.filter()?)?)?;
        Ok(report_flaws(&self.file, &trace))
    }
}

#[derive(clap::Args)]
pub struct VerifyArgs {
    /// The trace
    file: PathBuf,
}

#[derive(Serialize)]
struct TraceVerification {
    #[serde(flatten)]
    verdict: TraceVerdict,
    ok: bool,
}

impl fmt::Display for TraceVerification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = &self.verdict;
        for fault in &verdict.faults {
            writeln!(f, "{fault}")?;
        }
        let word = if self.ok { "ok" } else { "FAILED" };
        let nodes = counted(verdict.nodes, "node", "nodes");
        let searches = counted(verdict.searches, "search", "searches");
        write!(f, "{word}: {nodes}, {searches}")
    }
}

impl VerifyArgs {
    fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let trace = open(&self.file)?;
        let verdict = trace.verify()?;
        let ok = verdict.faults.is_empty();
        // A sound trace may still have stopped at its size limit.
        if ok {
            for flaw in trace.flaws() {
                warn(flaw);
            }
        }
        console.show(&TraceVerification { verdict, ok })?;
        Ok(Status::of_check(ok))
    }
}

#[derive(clap::Args)]
pub struct ViewArgs {
    /// The trace
    file: PathBuf,
    /// The most nodes to put on the page; the deepest plies are left out first
    #[arg(long, value_name = "N", value_parser = args::between::<u64>(1, 1_000_000), default_value_t = DEFAULT_LIMIT)]
    limit: u64,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Serialize)]
struct SavedPage<'a> {
    nodes: u64,
    left_out: u64,
    #[serde(skip)]
    path: &'a Path,
}

impl fmt::Display for SavedPage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nodes = counted(self.nodes, "node is", "nodes are");
        write!(f, "{nodes} on the page {}", self.path.display())
    }
}

impl ViewArgs {
    fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let trace = open(&self.file)?;
        let path = self.output.path().context("give --output PAGE.html")?;
        let destination = self.output.check()?;
        let view = View::of(&trace, self.filter.filter()?, self.limit)?;
        if view.shown() == 0 {
            let flaws: String = trace.flaws().map(|flaw| format!("; {flaw}")).collect();
            bail!("{}: there is no node to show{flaws}", self.file.display());
        }
        let notes: Vec<String> = trace.flaws().chain(view.omission()).collect();
        destination.write(|out| view.write(&file_name(&self.file), &notes, out))?;
        console.show(&SavedPage { nodes: view.shown() as u64, left_out: view.left_out, path })?;
        let status = report_flaws(&self.file, &trace);
        if let Some(omission) = view.omission() {
            warn(format!("{}: {omission}", self.file.display()));
        }
        Ok(status)
    }
}

fn open(file: &Path) -> anyhow::Result<Trace> {
    Trace::open(file).with_context(|| file.display().to_string())
}

fn file_name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Warns of the flaws that reading has found, and gives the status that they call for.
fn report_flaws(file: &Path, trace: &Trace) -> Status {
    for flaw in trace.flaws() {
        warn(format!("{}: {flaw}", file.display()));
    }
    if trace.is_damaged() { Status::BadInput } else { Status::Done }
}
