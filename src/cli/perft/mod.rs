//! `chessbyte perft`

mod against;
mod rival;
mod suite;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use against::{Counters, Difference};
use anyhow::ensure;
use rival::{Division, Rival};
use serde::Serialize;

use super::args::{self, PositionArgs};
use super::console::{Console, Status, grouped, note, pace, with_progress};
use crate::rules::perft::{MAX_DEPTH, PerftCounter, PerftKinds, Progress, Shard};
use crate::rules::{Game, Move, Position};

/// Count the move paths of a given length
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  chessbyte perft 6 --divide\n  chessbyte perft 8 --threads 2 --hash 1024 --shard 1/4\n  \
    chessbyte perft 5 --kinds\n  chessbyte perft 5 --against ./my-engine\n  \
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
    /// Show how many paths end in a capture, a check and so on, at each depth or with --divide for each move
    #[arg(long)]
    kinds: bool,
    /// Count the different positions in which the paths end, in up to 1024 MB unless --hash is given
    #[arg(long, conflicts_with_all = ["divide", "kinds", "shard"])]
    distinct: bool,
    /// Compare with another UCI engine's `go perft`, and find the move that it misses or adds
    #[arg(long, value_name = "ENGINE", conflicts_with_all = ["divide", "kinds", "distinct", "shard"])]
    against: Option<PathBuf>,
    /// The most seconds to wait for each of that engine's answers [default: judged from its speed]
    #[arg(long, value_name = "S", value_parser = args::seconds, requires = "against")]
    time: Option<Duration>,
    /// Check the counts in a file of `FEN ;D1 20 ;D2 400` lines
    #[arg(long, value_name = "FILE", conflicts_with_all = ["position", "moves", "divide", "kinds", "distinct", "against", "shard"])]
    suite: Option<PathBuf>,
    /// How many threads count
    #[arg(long, value_name = "N", value_parser = args::threads(), default_value_t = 1)]
    threads: usize,
    /// The most memory in which to merge the paths that reach the same position
    #[arg(long, value_name = "MB", value_parser = args::megabytes(), default_value_t = 0)]
    hash: usize,
    /// Count only part I of N, from 1/N to N/N; the parts add up to the whole
    #[arg(long, value_name = "I/N", value_parser = read_shard)]
    shard: Option<Shard>,
    /// Arguments for the engine of --against
    #[arg(last = true, value_name = "ENGINE ARGUMENTS", requires = "against")]
    arguments: Vec<OsString>,
}

// The results are structs because `json!` holds no number of more than 64 bits.

#[derive(Serialize)]
struct Count<T> {
    depth: u8,
    #[serde(flatten)]
    counts: T,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    moves: Option<Vec<MoveCount<T>>>,
}

#[derive(Serialize)]
struct MoveCount<T> {
    r#move: Move,
    #[serde(flatten)]
    counts: T,
}

#[derive(Serialize)]
struct Paths {
    nodes: u128,
}

#[derive(Serialize)]
struct Positions {
    nodes: u128,
    distinct: u64,
}

#[derive(Serialize)]
struct Comparison<'a> {
    nodes: u128,
    engine: &'a str,
    agrees: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<Difference>,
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
            return suite::check_suite(console, perft, path, depth);
        }
        let game = self.position.game()?;
        let run = Run { console, perft, depth, divides: self.divide, started: Instant::now() };
        if let Some(program) = &self.against {
            ensure!(depth > 0, "--against needs a depth of 1 or more");
            return run.against(&game, Rival::start(program, &self.arguments, self.time)?);
        } else if self.distinct {
            run.distinct(game.position())?;
        } else if self.kinds {
            run.kinds(game.position())?;
        } else {
            run.paths(game.position())?;
        }
        Ok(Status::Done)
    }
}

struct Run<'a> {
    console: &'a mut Console,
    perft: &'a PerftCounter,
    depth: u8,
    divides: bool,
    started: Instant,
}

impl Run<'_> {
    fn paths(mut self, position: &Position) -> anyhow::Result<()> {
        let (nodes, divided) = count(self.perft, position, self.depth)?;
        if self.divides {
            divided
                .iter()
                .try_for_each(|(mv, nodes)| self.console.text(format!("{mv}: {nodes}")))?;
            self.console.text("")?;
        }
        self.console.text(nodes)?;
        self.note(format!("{} paths in {}", grouped(nodes), pace(nodes, self.started.elapsed())));
        self.finish(Paths { nodes }, divided.into_iter().map(|(mv, nodes)| (mv, Paths { nodes })))
    }

    fn distinct(mut self, position: &Position) -> anyhow::Result<()> {
        let distinct = with_progress(|listener| {
            self.perft.distinct_with_progress(position, self.depth, Progress::heard_by(listener))
        });
        let nodes = count(&self.perft.with_some_table(), position, self.depth)?.0;
        self.console.text(distinct)?;
        let (positions, paths) = (grouped(distinct), grouped(nodes));
        let seconds = self.started.elapsed().as_secs_f64();
        self.note(format!("{positions} positions at the ends of {paths} paths, in {seconds:.2} s"));
        self.finish(Positions { nodes, distinct }, [])
    }

    fn kinds(mut self, position: &Position) -> anyhow::Result<()> {
        let at = |depth| {
            with_progress(|listener| {
                self.perft.kinds_with_progress(position, depth, Progress::heard_by(listener))
            })
        };
        let (kinds, divided) = at(self.depth);
        ensure_fits(kinds.nodes)?;
        if !self.console.json {
            let (heading, mut rows, last) = if self.divides {
                let rows = divided.iter().map(|&(mv, kinds)| (mv.to_string(), kinds));
                ("move", Vec::from_iter(rows), "total".to_owned())
            } else {
                let rows = (1..self.depth).map(|depth| (depth.to_string(), at(depth).0));
                ("depth", Vec::from_iter(rows), self.depth.to_string())
            };
            rows.push((last, kinds));
            self.console.text(table_of_kinds(heading, &rows))?;
        }
        self.finish(kinds, divided)
    }

    /// Goes a ply deeper at a time, so that the line to a difference is as short as can be.
    fn against(mut self, game: &Game, rival: Rival) -> anyhow::Result<Status> {
        let (mut counters, mut found) = ((self.perft, rival), (None, 0));
        for depth in 1..=self.depth {
            found = against::compare(&mut counters, game, depth)?;
            let verdict = if found.0.is_none() { "agrees" } else { "differs" };
            let (name, paths) = (&counters.1.name, grouped(found.1));
            self.console.text(format!("depth {depth}: {paths} paths, and {name} {verdict}"))?;
            if let Some(difference) = &found.0 {
                let text = difference.describe(name, &difference.fen.parse()?);
                self.console.text(format!("\n{text}"))?;
                self.depth = depth;
                break;
            }
        }
        let (agrees, (difference, nodes)) = (found.0.is_none(), found);
        self.finish(Comparison { nodes, engine: &counters.1.name, agrees, difference }, [])?;
        Ok(Status::of_check(agrees))
    }

    fn note(&self, message: String) {
        if !self.console.json {
            note(message);
        }
    }

    fn finish<T: Serialize>(
        &mut self,
        counts: T,
        divided: impl IntoIterator<Item = (Move, T)>,
    ) -> anyhow::Result<()> {
        let moves = divided.into_iter().map(|(mv, counts)| MoveCount { r#move: mv, counts });
        let (moves, seconds) =
            (self.divides.then(|| moves.collect()), self.started.elapsed().as_secs_f64());
        Ok(self.console.value(Count { depth: self.depth, counts, seconds, moves })?)
    }
}

impl Counters for (&PerftCounter, Rival) {
    fn ours(&mut self, position: &Position, depth: u8) -> anyhow::Result<Vec<(Move, u128)>> {
        Ok(count(self.0, position, depth)?.1)
    }

    fn theirs(&mut self, position: &str, depth: u8, paths: u128) -> anyhow::Result<Division> {
        let _waiting =
            super::console::spinner().with_message(format!("waiting for {}", self.1.name));
        self.1.divide(position, depth, paths)
    }
}

fn count(
    perft: &PerftCounter,
    position: &Position,
    depth: u8,
) -> anyhow::Result<(u128, Vec<(Move, u128)>)> {
    let (total, divided) = with_progress(|listener| {
        perft.count_with_progress(position, depth, Progress::heard_by(listener))
    });
    ensure_fits(total).map(|()| (total, divided))
}

fn ensure_fits(total: u128) -> anyhow::Result<()> {
    ensure!(total < u128::MAX, "the count does not fit 128 bits");
    Ok(())
}

fn table_of_kinds(heading: &str, rows: &[(String, PerftKinds)]) -> String {
    let headings =
        ["nodes", "captures", "en passant", "castles", "promotions", "checks", "checkmates"];
    let rows = rows.iter().map(|(name, kinds)| (name.as_str(), kinds.counts().map(grouped)));
    let rows = Vec::from_iter([(heading, headings.map(String::from))].into_iter().chain(rows));
    let width = |column: usize| rows.iter().map(|row| row.1[column].len()).max().unwrap_or(0);
    let line = |(name, cells): &(&str, [String; 7])| {
        let cells = cells.iter().enumerate().map(|(at, cell)| format!("  {cell:>0$}", width(at)));
        format!("{name:>5}{}", String::from_iter(cells))
    };
    Vec::from_iter(rows.iter().map(line)).join("\n")
}
