//! `chessbyte perft`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::ensure;
use serde_json::json;

use super::args::{self, PositionArgs};
use super::console::{Console, Status, grouped, note, pace, progress_bar};
use crate::notation::suite::Suite;
use crate::rules::perft::{self, MAX_DEPTH, Perft, PerftTable, Shard};
use crate::rules::{Move, Position};

/// Count the move paths of a given length
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  chessbyte perft 6 --divide\n  chessbyte perft 8 --threads 2 --hash 1024 --shard 1/4\n  \
    chessbyte perft --suite perft/standard.epd"
)]
pub struct Args {
    /// The length in plies; with --suite, the deepest count to check
    #[arg(value_parser = args::between::<u8>(0, MAX_DEPTH.into()), required_unless_present = "suite")]
    depth: Option<u8>,
    #[command(flatten)]
    position: PositionArgs,
    /// Show the count below each first move
    #[arg(long)]
    divide: bool,
    /// Check the counts in a file of `FEN ;D1 20 ;D2 400` lines
    #[arg(long, value_name = "FILE", conflicts_with_all = ["position", "moves", "divide", "shard"])]
    suite: Option<PathBuf>,
    /// How many threads count
    #[arg(long, value_name = "N", value_parser = args::threads(), default_value_t = 1)]
    threads: usize,
    /// The size of a table of known counts, keyed on whole chessbytes
    #[arg(long, value_name = "MB", value_parser = args::megabytes(), default_value_t = 0)]
    hash: usize,
    /// Count only part I of N, from 1/N to N/N; the parts add up to the whole
    #[arg(long, value_name = "I/N", value_parser = read_shard)]
    shard: Option<Shard>,
}

fn read_shard(text: &str) -> Result<Shard, &'static str> {
    let read = text.split_once('/').and_then(|(part, of)| {
        let (part, of): (NonZeroUsize, NonZeroUsize) = (part.parse().ok()?, of.parse().ok()?);
        (part <= of).then(|| Shard { index: part.get() - 1, of })
    });
    read.ok_or("expected I/N with I from 1 to N, such as 2/8")
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let table = (self.hash > 0).then(|| PerftTable::new(self.hash)).transpose()?;
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let perft =
            Perft { table: table.as_ref(), threads: self.threads, shard, ..Perft::default() };
        let depth = self.depth.unwrap_or(MAX_DEPTH);
        if let Some(path) = &self.suite {
            return check_suite(console, perft, path, depth);
        }
        let (game, started) = (self.position.game()?, Instant::now());
        let (nodes, divided) = count(perft, game.position(), depth)?;
        let elapsed = started.elapsed();

        let mut result =
            json!({ "depth": depth, "nodes": nodes, "seconds": elapsed.as_secs_f64() });
        if self.divide {
            divided.iter().try_for_each(|(mv, nodes)| console.text(format!("{mv}: {nodes}")))?;
            console.text("")?;
            result["moves"] =
                divided.iter().map(|(mv, nodes)| json!({ "move": mv, "nodes": nodes })).collect();
        }
        console.text(nodes)?;
        console.value(result)?;
        if !console.json {
            note(format!("{} paths in {}", grouped(nodes), pace(nodes, elapsed)));
        }
        Ok(Status::Done)
    }
}

fn count(
    perft: Perft,
    position: &Position,
    depth: u8,
) -> anyhow::Result<(u128, Vec<(Move, u128)>)> {
    if depth == 0 {
        return Ok((u128::from(perft.shard.index == 0), Vec::new()));
    }
    let bar = progress_bar(100);
    let divided =
        perft.divide(position, depth, |done, all| bar.set_position((100 * done / all) as u64));
    let total = perft::total(&divided);
    ensure!(total < u128::MAX, "the count does not fit 128 bits");
    Ok((total, divided))
}

fn check_suite(
    console: &mut Console,
    perft: Perft,
    path: &Path,
    deepest: u8,
) -> anyhow::Result<Status> {
    let (mut nodes, mut checked, mut failures) = (0u128, 0, Vec::new());
    let Suite { cases, chess960, unread } = Suite::read(args::lines(path)?);
    for case in cases {
        let (fen, earlier_failures) = (case.position.to_string(), failures.len());
        let mut counts = case.counts.iter().filter(|(depth, _)| *depth <= deepest).peekable();
        let skipped = counts.peek().is_none();
        for &(depth, expected) in counts {
            let (found, _) = count(perft, &case.position, depth)?;
            (nodes, checked) = (nodes.saturating_add(found), checked + 1);
            if found != expected {
                let member = case.member.as_ref().map_or(String::new(), |name| format!("{name}, "));
                console.text(format!(
                    "FAIL  {member}line {}, depth {depth}: expected {expected}, found {found}  {fen}",
                    case.line
                ))?;
                let mut failure = json!({ "line": case.line, "fen": fen, "depth": depth, "expected": expected, "found": found });
                case.member.iter().for_each(|name| failure["file"] = json!(name));
                failures.push(failure);
            }
        }
        if failures.len() == earlier_failures && !skipped {
            console.text(format!("ok    {fen}"))?;
        }
    }
    ensure!(checked > 0, "{} has no count to check up to depth {deepest}", path.display());
    let (passed, failed) = (checked - failures.len(), failures.len());
    let lost =
        if unread > 0 { format!(", and {unread} more could not be read") } else { String::new() };
    console
        .text(format!("{passed} of {checked} counts are right ({} paths){lost}", grouped(nodes)))?;
    console.value(
        json!({ "nodes": nodes, "passed": passed, "failed": failed, "chess960_skipped": chess960, "unread": unread, "failures": failures }),
    )?;
    Ok(if failed == 0 && unread > 0 { Status::BadInput } else { Status::of_check(failed == 0) })
}
