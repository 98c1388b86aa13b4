//! `chessbyte perft`

mod against;
mod counts;
mod rival;
mod suite;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::ensure;
use counts::CountRequest;
use rival::Rival;

use super::args::{self, PositionArgs};
use super::console::{Console, Status};
use crate::rules::perft::{MAX_DEPTH, Perft, PerftCounter, Shard};
use crate::support::slots::available;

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

fn read_shard(text: &str) -> Result<Shard, &'static str> {
    if let Some((part, of)) = text.split_once('/')
        && let Ok(part) = part.parse()
        && let Ok(of) = of.parse()
        && let Some(shard) = Shard::new(part, of)
    {
        return Ok(shard);
    }
    Err("expected I/N with I from 1 to N, such as 2/8")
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
        if let Some(program) = &self.against {
            ensure!(depth > 0, "--against needs a depth of 1 or more");
            let started = Instant::now();
            let rival = Rival::start(program, &self.arguments, self.time)?;
            return against::check_rival(console, perft, rival, &game, depth, started);
        }
        let request = CountRequest { perft, position: game.position(), depth, divide: self.divide };
        if self.distinct {
            let perft =
                Perft { bytes: available(self.hash)?, threads: self.threads, ..Perft::default() };
            counts::show_distinct(console, &perft, game.position(), depth)?;
        } else if self.kinds {
            request.show_kinds(console)?;
        } else {
            request.show_paths(console)?;
        }
        Ok(Status::Done)
    }
}
