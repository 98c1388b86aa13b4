//! `perft --against`: finds the first difference from another engine's counts.
//!
//! `link` and `dialogue` bring the engine's lines, `line` and `layout` read them, `rival` asks for a
//! count, and `difference` follows a wrong one down to a move.

mod dialogue;
mod difference;
pub(crate) mod layout;
pub(crate) mod line;
mod link;
mod rival;
#[cfg(test)]
mod tests;

use std::ffi::OsString;
use std::fmt;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::ensure;
use difference::{BothEngines, DepthComparison, Difference};
use link::EngineProcess;
pub use rival::PerftCommand;
use rival::Rival;
use serde::Serialize;

use crate::cli::args;
use crate::cli::console::{Console, Status, grouped, note, warn};
use crate::notation::suite::{Case, Suite};
use crate::notation::text::Lines;
use crate::rules::perft::PerftCounter;
use crate::rules::{Game, Position};
use crate::support::excerpt;

const BUILT_IN_SUITES: &str = concat!(
    include_str!("../../../../perft/standard.epd"),
    include_str!("../../../../perft/awkward.epd")
);

/// A position to compare, at each depth up to the deepest.
struct ComparedGame {
    game: Game,
    deepest: u8,
    /// The depths and counts that its suite gives.
    listed: Vec<(u8, u128)>,
}

impl ComparedGame {
    fn of_case(case: Case, most_depth: u8) -> Self {
        let deepest = case.counts.iter().map(|&(depth, _)| depth).max().unwrap_or(0);
        Self {
            game: Game::new(case.position),
            deepest: deepest.min(most_depth),
            listed: case.counts,
        }
    }
}

/// The positions in which the engines are compared.
pub struct ComparedGames {
    games: Vec<ComparedGame>,
    reported: ReportedNodes,
    /// How many lines and counts of a suite are unreadable or wrong.
    faults: usize,
}

/// What `nodes` is if the engines agree: the same as without `--against`.
#[derive(Clone, Copy)]
enum ReportedNodes {
    OfFirstGame,
    OfListedCounts,
}

impl ComparedGames {
    pub fn one(game: Game, depth: u8) -> Self {
        let games = vec![ComparedGame { game, deepest: depth, listed: Vec::new() }];
        Self { games, reported: ReportedNodes::OfFirstGame, faults: 0 }
    }

    /// The start, and positions with every kind of move. Each of those goes only as deep as is cheap, or no
    /// dearer than the start.
    pub fn built_in(depth: u8) -> Self {
        const ALWAYS_AFFORDABLE: u128 = 100_000;
        let mut cases = Suite::read(Lines::new("built in", BUILT_IN_SUITES.as_bytes())).cases;
        let mut most_paths = ALWAYS_AFFORDABLE;
        for start in cases.extract_if(.., |case| case.position == Position::start()) {
            for (_, paths) in start.counts.into_iter().filter(|&(plies, _)| plies <= depth) {
                most_paths = most_paths.max(paths);
            }
        }
        let mut set = Self::one(Game::new(Position::start()), depth);
        for mut case in cases {
            case.counts.retain(|&(_, paths)| paths <= most_paths);
            set.games.push(ComparedGame::of_case(case, depth));
        }
        set
    }

    pub fn of_suite(path: &Path, depth: u8) -> anyhow::Result<Self> {
        let Suite { cases, unread, .. } = Suite::read(args::lines(path)?);
        let games: Vec<_> =
            cases.into_iter().map(|case| ComparedGame::of_case(case, depth)).collect();
        ensure!(
            games.iter().any(|game| game.deepest > 0),
            "{} has no count to check",
            path.display()
        );
        Ok(Self { games, reported: ReportedNodes::OfListedCounts, faults: unread })
    }
}

/// How to run the other engine.
pub struct RivalArgs<'a> {
    pub program: &'a Path,
    pub arguments: &'a [OsString],
    pub command: PerftCommand,
    pub time_limit: Option<Duration>,
}

/// Takes all the positions a ply deeper at a time, so that the line to a difference is as short as can be.
pub fn check_rival(
    console: &mut Console,
    perft: &PerftCounter,
    args: RivalArgs,
    mut set: ComparedGames,
) -> anyhow::Result<Status> {
    let started = Instant::now();
    let process = EngineProcess::start(args.program, args.arguments)?;
    let name = excerpt(&args.program.to_string_lossy());
    let rival = Rival::meet(Box::new(process), name, args.command, args.time_limit)?;
    if !rival.layout.has_total() {
        note(format!("{} prints no sum of its rows, so only they are compared", rival.name()));
    }
    let mut result = RivalResult {
        engine: rival.name().to_owned(),
        positions: set.games.len(),
        ..RivalResult::default()
    };
    let mut engines = BothEngines { perft, rival };
    let deepest = set.games.iter().map(|game| game.deepest).max().unwrap_or(0);
    loop {
        result.go_deeper(&mut engines, &mut set)?;
        result.seconds = started.elapsed().as_secs_f64();
        if result.depth >= deepest || !result.agrees {
            break;
        }
        console.text(&result)?;
    }
    console.show(&result)?;
    Ok(if result.agrees && set.faults > 0 {
        Status::BadInput
    } else {
        Status::of_check(result.agrees)
    })
}

#[derive(Default, Serialize)]
struct RivalResult {
    depth: u8,
    nodes: u128,
    positions: usize,
    engine: String,
    agrees: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<Difference>,
    seconds: f64,
    /// Our count from each position at this depth, or only the count that differs.
    #[serde(skip)]
    counts: Vec<u128>,
}

impl RivalResult {
    fn go_deeper(
        &mut self,
        engines: &mut BothEngines,
        set: &mut ComparedGames,
    ) -> anyhow::Result<()> {
        self.depth += 1;
        self.counts.clear();
        let depth = self.depth;
        for ComparedGame { game, listed, .. } in
            set.games.iter().filter(|game| game.deepest >= depth)
        {
            let DepthComparison { nodes, difference } = engines.compare(game, depth)?;
            self.agrees = difference.is_none();
            if !self.agrees {
                self.nodes = nodes;
                self.counts = vec![nodes];
                self.difference = difference;
                return Ok(());
            }
            self.counts.push(nodes);
            for &(_, count) in listed.iter().filter(|&&(plies, _)| plies == depth) {
                self.nodes = self.nodes.saturating_add(nodes);
                if count != nodes {
                    let fen = game.position();
                    warn(format!(
                        "the suite has {count} at depth {depth}, and both engines {nodes}: {fen}"
                    ));
                    set.faults += 1;
                }
            }
        }
        if let ReportedNodes::OfFirstGame = set.reported {
            self.nodes = self.counts[0];
        }
        Ok(())
    }
}

impl fmt::Display for RivalResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let paths = self.counts.iter().copied().fold(0, u128::saturating_add);
        write!(f, "depth {}: {} paths", self.depth, grouped(paths))?;
        if self.counts.len() > 1 {
            write!(f, " from {} positions", self.counts.len())?;
        }
        match &self.difference {
            None => write!(f, ", and {} agrees", self.engine),
            Some(difference) => {
                write!(f, ", and {} differs\n\n{}", self.engine, difference.describe(&self.engine))
            }
        }
    }
}
