//! `chessbyte trace stats`

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::io;

use serde::Serialize;

use super::filter::FilterArgs;
use super::inputs::InputArgs;
use crate::cli::console::{Console, Status, counted, grouped};
use crate::cli::files::Files;
use crate::explain::terms;
use crate::trace::search::{SearchResult, SearchStart};
use crate::trace::set::{Member, TraceSet};
use crate::trace::{Filter, Stats};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: InputArgs,
    #[command(flatten)]
    filter: FilterArgs,
}

impl Args {
    pub fn run(self, files: &Files, console: &mut Console) -> anyhow::Result<Status> {
        let traces = self.inputs.open(files)?;
        let filter = self.filter.filter()?;
        let mut summary = TraceSummary {
            stats: Stats::of(&traces, filter)?,
            searches: Vec::new(),
            files: traces.count(),
            bytes: 0,
            // Damage is known only now that the nodes have been read.
            complete: traces.is_complete(),
        };
        traces.each(&mut |member| {
            summary.bytes += member.trace.bytes();
            if console.json || summary.files == 1 {
                summary.searches.extend(searches_of(member, filter)?);
            }
            Ok(())
        })?;
        console.show(&summary)?;
        Ok(traces.report())
    }
}

#[derive(Serialize)]
struct TraceSummary {
    #[serde(flatten)]
    stats: Stats,
    /// Empty for the text about several files, which would be too long with them.
    searches: Vec<ListedSearch>,
    files: usize,
    bytes: u64,
    /// Whether the files hold all that was searched.
    complete: bool,
}

#[derive(Serialize)]
struct ListedSearch {
    #[serde(flatten)]
    start: SearchStart,
    result: Option<SearchResult>,
    file: String,
}

fn searches_of(member: Member, filter: Filter) -> io::Result<Vec<ListedSearch>> {
    let mut searches = Vec::new();
    for search in &member.trace.index.searches {
        if filter.search.is_none_or(|wanted| wanted == search.number)
            && let Some(mut start) = member.trace.start_of(search)?
        {
            // The game so far would make the summary of a long one grow with its square.
            start.moves = String::new();
            let result = search.result.clone();
            searches.push(ListedSearch { start, result, file: member.name.to_owned() });
        }
    }
    Ok(searches)
}

impl TraceSummary {
    fn write_searches(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.files > 1 {
            return writeln!(f, "{}", counted(self.files as u64, "file", "files"));
        }
        for search in &self.searches {
            let start = &search.start;
            write!(f, "search {}: {}, ", start.search, start.scheme)?;
            match &search.result {
                Some(result) => {
                    let best = result.best.as_deref().unwrap_or("no move");
                    write!(f, "depth {}, {best}", result.depth)?;
                }
                None => write!(f, "unfinished")?,
            }
            writeln!(f, "  {}", start.fen)?;
        }
        Ok(())
    }

    fn write_plies(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\n{:>4}{:>15}{:>15}{:>11}", "ply", "nodes", "forced game", "branching")?;
        for (number, ply) in self.stats.by_ply.iter().enumerate() {
            let branching = if ply.parents > 0 {
                format!("{:.2}", ply.children as f64 / ply.parents as f64)
            } else {
                "-".to_owned()
            };
            let nodes = grouped(ply.nodes);
            let forced = grouped(ply.forced);
            writeln!(f, "{number:>4}{nodes:>15}{forced:>15}{branching:>11}")?;
        }
        Ok(())
    }

    fn write_totals(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stats = &self.stats;
        let mut line = |name: &str, fact: String| write!(f, "\n{name:<21}{fact}");
        let bytes = grouped(self.bytes);
        let holder = if self.files > 1 { "the files have" } else { "the file has" };
        line("nodes", format!("{} ({holder} {bytes} bytes)", grouped(stats.nodes)))?;
        if let Some(branching) = stats.branching {
            line("branching", format!("{branching:.2}"))?;
        }
        if let Some(rate) = stats.first_move_cut_off_rate {
            line("first-move cut-offs", format!("{:.1}%", 100.0 * rate))?;
        }
        let about = if stats.distinct_positions_estimated { "about " } else { "" };
        line("distinct positions", format!("{about}{}", grouped(stats.distinct_positions)))?;
        line("transpositions", format!("{about}{}", grouped(stats.transpositions)))?;
        line("table hits", grouped(stats.table_hits))?;
        if stats.selections_recalled > 0 {
            line("selections recalled", grouped(stats.selections_recalled))?;
        }
        if let Some(weight) = stats.weight {
            let range = format!("{} to {}, mean {:.1}", weight.least, weight.most, weight.mean);
            line("Boolean weight", range)?;
        }
        Ok(())
    }
}

impl Display for TraceSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stats = &self.stats;
        self.write_searches(f)?;
        self.write_plies(f)?;
        write_counts(f, "game", &stats.by_game, |_| "")?;
        write_counts(f, "purpose", &stats.by_purpose, terms::arrival)?;
        write_counts(f, "end", &stats.by_end, terms::ending)?;
        write_counts(f, "moves skipped", &stats.skipped_moves, terms::skipping)?;
        self.write_totals(f)
    }
}

fn write_counts<T: Copy + Display>(
    f: &mut fmt::Formatter<'_>,
    title: &str,
    counts: &BTreeMap<T, u64>,
    meaning: fn(T) -> &'static str,
) -> fmt::Result {
    if counts.is_empty() {
        return Ok(());
    }
    writeln!(f, "\n{title}")?;
    for (&name, &count) in counts {
        let line = format!("  {name:<17}{:>15}  {}", grouped(count), meaning(name));
        writeln!(f, "{}", line.trim_end())?;
    }
    Ok(())
}
