//! The result of `chessbyte trace stats`.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::io;

use serde::Serialize;

use super::console::grouped;
use crate::explain::terms;
use crate::trace::{Filter, Stats, Trace};

#[derive(Serialize)]
pub struct TraceSummary {
    #[serde(flatten)]
    stats: Stats,
    bytes: u64,
    /// Whether the file holds all that was searched.
    complete: bool,
}

impl TraceSummary {
    pub fn of(trace: &Trace, filter: Filter) -> io::Result<Self> {
        // Damage is known only once the nodes have been read.
        let stats = Stats::of(trace, filter)?;
        Ok(Self { stats, bytes: trace.bytes(), complete: trace.flaws().count() == 0 })
    }

    fn write_searches(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for search in &self.stats.searches {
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
        line("nodes", format!("{} (the file has {bytes} bytes)", grouped(stats.nodes)))?;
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
