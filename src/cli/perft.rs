//! `chessbyte perft`

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::ensure;
use serde::Serialize;

use super::args::{self, PositionArgs};
use super::console::{Console, Status, grouped, note, pace, progress_bar};
use crate::notation::suite::Suite;
use crate::rules::perft::{MAX_DEPTH, PerftCounter, Shard};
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

// The results are structs because `json!` holds no number of more than 64 bits.

#[derive(Serialize)]
struct Count {
    depth: u8,
    nodes: u128,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    moves: Option<Vec<MoveCount>>,
}

#[derive(Serialize)]
struct MoveCount {
    r#move: Move,
    nodes: u128,
}

#[derive(Serialize)]
struct SuiteResult {
    nodes: u128,
    passed: usize,
    failed: usize,
    chess960_skipped: usize,
    unread: usize,
    failures: Vec<Failure>,
}

#[derive(Serialize)]
struct Failure {
    line: u64,
    fen: String,
    depth: u8,
    expected: u128,
    found: u128,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
}

fn read_shard(text: &str) -> Result<Shard, &'static str> {
    let read = text
        .split_once('/')
        .and_then(|(part, of)| Shard::new(part.parse().ok()?, of.parse().ok()?));
    read.ok_or("expected I/N with I from 1 to N, such as 2/8")
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let perft = &PerftCounter::default()
            .with_threads(self.threads)
            .with_shard(self.shard.unwrap_or(Shard::WHOLE))
            .with_table(self.hash)?;
        let depth = self.depth.unwrap_or(MAX_DEPTH);
        if let Some(path) = &self.suite {
            return check_suite(console, perft, path, depth);
        }
        let (game, started) = (self.position.game()?, Instant::now());
        let (nodes, divided) = count(perft, game.position(), depth)?;
        let elapsed = started.elapsed();

        let mut result = Count { depth, nodes, seconds: elapsed.as_secs_f64(), moves: None };
        if self.divide {
            divided.iter().try_for_each(|(mv, nodes)| console.text(format!("{mv}: {nodes}")))?;
            console.text("")?;
            result.moves =
                Some(divided.iter().map(|&(mv, nodes)| MoveCount { r#move: mv, nodes }).collect());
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
    perft: &PerftCounter,
    position: &Position,
    depth: u8,
) -> anyhow::Result<(u128, Vec<(Move, u128)>)> {
    let bar = progress_bar(100);
    let progress = |done, all| bar.set_position((100 * done / all) as u64);
    let (total, divided) = perft.count_with_progress(position, depth, progress);
    ensure!(total < u128::MAX, "the count does not fit 128 bits");
    Ok((total, divided))
}

fn check_suite(
    console: &mut Console,
    perft: &PerftCounter,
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
                let (line, fen, file) = (case.line, fen.clone(), case.member.clone());
                failures.push(Failure { line, fen, depth, expected, found, file });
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
    console.value(SuiteResult {
        nodes,
        passed,
        failed,
        chess960_skipped: chess960,
        unread,
        failures,
    })?;
    Ok(if failed == 0 && unread > 0 { Status::BadInput } else { Status::of_check(failed == 0) })
}
