//! `chessbyte trace`

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde_json::json;

use super::args::{self, OutputArgs, choice};
use super::console::{Console, Status, grouped, warn};
use crate::boolean::forms::Form;
use crate::trace::export::{Format, export};
use crate::trace::viewer::{DEFAULT_LIMIT, View};
use crate::trace::{Filter, Plies, Stats, Trace, verify};

/// Read a file made by `analyse --trace` or the UCI option TraceFile
#[derive(clap::Subcommand)]
#[command(
    after_help = "Example:\n  chessbyte analyse --depth 4 --trace start.cbt\n  chessbyte trace view start.cbt --output start.html"
)]
pub enum Command {
    /// Write a row for each node, parents first
    #[command(
        after_help = "Example:\n  chessbyte trace export start.cbt --format csv --ply 0-2 --form formula"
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
    /// Check that each child is its parent plus its move, and that the values back up
    #[command(after_help = "Example:\n  chessbyte trace verify start.cbt")]
    Verify {
        /// The trace
        file: PathBuf,
    },
    /// Write one HTML page for browsing the tree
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
            path: Vec::new(),
        })
    }
}

impl Command {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let (Self::Export { file, .. }
        | Self::Stats { file, .. }
        | Self::Verify { file }
        | Self::View { file, .. }) = &self;
        let mut trace = Trace::open(file).with_context(|| file.display().to_string())?;
        let mut notes: Vec<_> = trace.flaws().collect();
        match &self {
            Self::Verify { .. } => return check(console, &mut trace),
            Self::Export { format, form, filter, output, .. } => {
                let implied =
                    output.path().and_then(|path| path.extension()?.to_str()?.parse().ok());
                let format = format.or(implied).unwrap_or(Format::JsonLines);
                format.check_built()?;
                ensure!(
                    output.path().is_some() || (format != Format::Parquet && !console.json),
                    "give --output FILE"
                );
                let (filter, out) = (filter.filter()?, output.check(Some(file))?);
                let rows = out.write(|out| export(&mut trace, filter, format, *form, out))?;
                notes.extend((rows == 0).then(|| "no node matches".to_owned()));
                console.value(json!({ "nodes": rows }))?;
            }
            Self::Stats { filter, .. } => {
                let stats = Stats::of(&mut trace, filter.filter()?)?;
                print_stats(console, &stats, trace.bytes)?;
                let mut result = json!(stats);
                (result["bytes"], result["complete"]) =
                    (trace.bytes.into(), trace.flaws.is_empty().into());
                console.value(result)?;
            }
            Self::View { limit, filter, output, .. } => {
                let path = output.path().context("give --output PAGE.html")?;
                let destination = output.check(Some(file))?;
                let view = View::of(&mut trace, &filter.filter()?, *limit)?;
                ensure!(
                    view.shown() > 0,
                    "{}: there is no node to show{}",
                    file.display(),
                    String::from_iter(notes.iter().map(|it| format!("; {it}")))
                );
                notes.extend(view.omission());
                let name = file.file_name().unwrap_or_default().to_string_lossy();
                destination.write(|out| view.write(&name, &notes, out))?;
                console.text(format!(
                    "{} nodes are on the page {}",
                    grouped(view.shown() as u64),
                    path.display()
                ))?;
                console.value(json!({ "nodes": view.shown(), "left_out": view.left_out }))?;
            }
        }
        notes.iter().for_each(|note| warn(format!("{}: {note}", file.display())));
        Ok(if trace.is_damaged() { Status::BadInput } else { Status::Done })
    }
}

fn check(console: &mut Console, trace: &mut Trace) -> anyhow::Result<Status> {
    let verdict = verify(trace)?;
    let passed = verdict.faults.is_empty();
    verdict.faults.iter().try_for_each(|fault| console.text(fault))?;
    trace.flaws.iter().filter(|_| passed).for_each(warn);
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

fn print_stats(console: &mut Console, stats: &Stats, bytes: u64) -> io::Result<()> {
    for search in &stats.searches {
        let (start, result) = (&search.start, search.result.as_ref());
        let result = result.map_or("unfinished".to_owned(), |it| {
            format!("depth {}, {}", it.depth, it.best.as_deref().unwrap_or("no move"))
        });
        console
            .text(format!("search {}: {}, {result}  {}", start.search, start.scheme, start.fen))?;
    }
    console
        .text(format!("\n{:>4}{:>15}{:>15}{:>11}", "ply", "nodes", "forced game", "branching"))?;
    for (number, ply) in stats.by_ply.iter().enumerate() {
        let branching = if ply.parents > 0 {
            format!("{:.2}", ply.children as f64 / ply.parents as f64)
        } else {
            "-".to_owned()
        };
        console.text(format!(
            "{number:>4}{:>15}{:>15}{branching:>11}",
            grouped(ply.nodes),
            grouped(ply.forced)
        ))?;
    }
    print_counts(console, "game", &stats.by_game)?;
    print_counts(console, "purpose", &stats.by_purpose)?;
    print_counts(console, "end", &stats.by_end)?;
    print_counts(console, "moves skipped", &stats.skipped_moves)?;

    let about = if stats.distinct_positions_estimated { "about " } else { "" };
    let facts = [
        (
            "nodes",
            Some(format!("{} (the file has {} bytes)", grouped(stats.nodes), grouped(bytes))),
        ),
        ("branching", stats.branching.map(|branching| format!("{branching:.2}"))),
        (
            "first-move cut-offs",
            stats.first_move_cut_off_rate.map(|rate| format!("{:.1}%", 100.0 * rate)),
        ),
        ("distinct positions", Some(format!("{about}{}", grouped(stats.distinct_positions)))),
        ("transpositions", Some(format!("{about}{}", grouped(stats.transpositions)))),
        ("table hits", Some(grouped(stats.table_hits))),
        (
            "selections recalled",
            (stats.selections_recalled > 0).then(|| grouped(stats.selections_recalled)),
        ),
        (
            "Boolean weight",
            stats.weight.map(|it| format!("{} to {}, mean {:.1}", it.least, it.most, it.mean)),
        ),
    ];
    console.text("")?;
    facts
        .into_iter()
        .filter_map(|(name, fact)| Some(format!("{name:<21}{}", fact?)))
        .try_for_each(|line| console.text(line))
}

fn print_counts(
    console: &mut Console,
    title: &str,
    counts: &BTreeMap<impl Display, u64>,
) -> io::Result<()> {
    let rows = String::from_iter(
        counts.iter().map(|(name, &count)| format!("\n  {name:<17}{:>15}", grouped(count))),
    );
    if counts.is_empty() { Ok(()) } else { console.text(format!("\n{title}{rows}")) }
}
