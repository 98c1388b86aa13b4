//! A trace's summary, for people.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io;

use super::console::{Console, grouped};
use crate::explain::terms;
use crate::trace::Stats;

pub fn print_stats(console: &mut Console, stats: &Stats, bytes: u64) -> io::Result<()> {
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
    print_counts(console, "game", &stats.by_game, |_| "")?;
    print_counts(console, "purpose", &stats.by_purpose, terms::arrival)?;
    print_counts(console, "end", &stats.by_end, terms::ending)?;
    print_counts(console, "moves skipped", &stats.skipped_moves, terms::skipping)?;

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

fn print_counts<T: Copy + Display>(
    console: &mut Console,
    title: &str,
    counts: &BTreeMap<T, u64>,
    meaning: fn(T) -> &'static str,
) -> io::Result<()> {
    let row = |(&name, &count): (&T, &u64)| {
        format!("\n  {name:<17}{:>15}  {}", grouped(count), meaning(name)).trim_end().to_owned()
    };
    let rows = String::from_iter(counts.iter().map(row));
    if counts.is_empty() { Ok(()) } else { console.text(format!("\n{title}{rows}")) }
}
