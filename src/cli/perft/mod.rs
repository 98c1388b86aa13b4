//! `chessbyte perft`

pub(crate) mod against;
mod counts;
mod suite;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use against::{ComparedGames, PerftCommand, RivalArgs};
use anyhow::ensure;
use counts::CountRequest;

use super::args::{self, PositionArgs};
use super::console::{Console, Status};
use crate::rules::perft::{MAX_DEPTH, Perft, PerftCounter, Shard};
use crate::rules::{Game, Position};
use crate::support::slots::available;

/// Even a slow engine counts the built-in positions so deep in seconds.
const DEFAULT_AGAINST_DEPTH: u8 = 4;

/// Count the move paths of a given length
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  chessbyte perft 6 --divide\n  chessbyte perft 8 --threads 2 --hash 1024 --shard 1/4\n  \
    chessbyte perft 5 --kinds\n  chessbyte perft 5 --against ./my-engine\n  \
    chessbyte perft 5 --against ./my-engine --command \"divide {depth}\"\n  \
    chessbyte perft --suite perft/standard.epd"
)]
pub struct Args {
    /// The length in plies; with --suite, the deepest count to check [default with --against: 4]
    #[arg(value_parser = args::between::<u8>(0, MAX_DEPTH.into()), required_unless_present_any = ["suite", "against"])]
    depth: Option<u8>,
    #[command(flatten)]
    position: Option<PositionArgs>,
    /// Show the count below each first move
    #[arg(long)]
    divide: bool,
    /// Show how many paths end in a capture, a check and so on, at each depth or with --divide for each move
    #[arg(long)]
    kinds: bool,
    /// Count the different positions in which the paths end, in up to 1024 MB unless --hash is given
    #[arg(long, conflicts_with_all = ["divide", "kinds", "shard"])]
    distinct: bool,
    /// Find the move that another UCI engine misses or adds; with no position, in a set with every kind of move
    #[arg(long, value_name = "ENGINE", conflicts_with_all = ["divide", "kinds", "distinct", "shard"])]
    against: Option<PathBuf>,
    /// That engine's command to count, with {depth} and perhaps {fen} [default: "go perft {depth}"]
    #[arg(long, value_name = "TEXT", requires = "against")]
    command: Option<PerftCommand>,
    /// The most seconds to wait for each of that engine's answers [default: judged from its speed]
    #[arg(long, value_name = "S", value_parser = args::seconds, requires = "against")]
    time: Option<Duration>,
    /// Check the counts in a file of `FEN ;D1 20 ;D2 400` lines
    #[arg(long, value_name = "FILE", conflicts_with_all = ["position", "moves", "divide", "kinds", "distinct", "shard"])]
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
        if let Some(program) = &self.against {
            let set = self.compared_games()?;
            let command = self.command.unwrap_or_default();
            let rival =
                RivalArgs { program, arguments: &self.arguments, command, time_limit: self.time };
            return against::check_rival(console, perft, rival, set);
        }
        let depth = self.depth.unwrap_or(MAX_DEPTH);
        if let Some(path) = &self.suite {
            return suite::check_suite(console, perft, path, depth);
        }
        let game = match &self.position {
            Some(position) => position.game()?,
            None => Game::new(Position::start()),
        };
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

    fn compared_games(&self) -> anyhow::Result<ComparedGames> {
        ensure!(self.depth != Some(0), "--against needs a depth of 1 or more");
        if let Some(path) = &self.suite {
            return ComparedGames::of_suite(path, self.depth.unwrap_or(MAX_DEPTH));
        }
        let depth = self.depth.unwrap_or(DEFAULT_AGAINST_DEPTH);
        Ok(match &self.position {
            Some(position) => ComparedGames::one(position.game()?, depth),
            None => ComparedGames::built_in(depth),
        })
    }
}
