//! How often a scheme plays the moves of a recorded game.

use std::ops::AddAssign;

use rayon::prelude::*;

use crate::eval::Value;
use crate::notation::pgn::{PgnGame, PgnReader};
use crate::rules::{Color, Game, Move};
use crate::search::{Engine, Hooks, Limits, MAX_DEPTH, Settings, Worth};
use crate::support::named::{Named, named};
use crate::support::slots::OutOfMemory;
use crate::trace::Recorder;

named! {
    /// The original program's games that are built in.
    #[derive(Default)]
    pub enum GameSet: "set" {
        /// Games 2 to 6 of *Programme Playing Chess*, model-transcribed from its appendix.
        #[default]
        Report = "report",
        /// The four games against Kotok–McCarthy. Nothing may be fitted to them: they are the test.
        Match = "match-1967",
    }
}

impl GameSet {
    pub fn games(self) -> impl Iterator<Item = PgnGame> {
        let text = match self {
            Self::Report => include_str!("../../data/itep-games.pgn"),
            Self::Match => include_str!("../../data/match-1967.pgn"),
        };
        PgnReader::new(self.name(), text.as_bytes()).flatten()
    }
}

/// By colour: the depth at which a side's moves are searched, or none to pass them over.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Depths(pub [Option<u8>; 2]);

impl Depths {
    /// From the tags `WhiteDepth` and `BlackDepth`, which also say which sides a program played.
    pub fn of(record: &PgnGame, instead: Option<u8>) -> Result<Self, String> {
        let mut depths = [None; 2];
        for color in Color::BOTH {
            let name = format!("{color}Depth");
            let Some(text) = record.tag(&name) else { continue };
            let tagged = text.trim().parse().ok().filter(|depth| (1..=MAX_DEPTH).contains(depth));
            let Some(depth) = instead.or(tagged) else {
                return Err(format!("the tag {name} must be a depth from 1 to {MAX_DEPTH}"));
            };
            depths[color as usize] = Some(depth);
        }
        if depths != [None; 2] {
            Ok(Self(depths))
        } else if instead.is_some() {
            Ok(Self([instead; 2]))
        } else {
            Err("the game has no WhiteDepth or BlackDepth tag: give --depth".to_owned())
        }
    }
}

/// A recorded move beside the scheme's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ReplayedMove {
    /// From 0 for the game's first move.
    pub ply: usize,
    pub depth: u8,
    pub recorded: Move,
    pub chosen: Move,
    pub worth: Worth,
    /// What the scheme makes of the recorded move, searched alone.
    pub recorded_worth: Worth,
    /// All moves of the best value, under a scheme whose moves can tie.
    pub tied: Option<Vec<Move>>,
    pub legal_moves: usize,
    pub nodes: u64,
    pub unsettled: bool,
}

/// Agreement over some moves.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize)]
pub struct Agreement {
    pub moves: usize,
    /// How often the scheme played the recorded move.
    pub exact: usize,
    /// Like `exact`, but counting 1/k where the recorded move is one of k best.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shared: Option<f64>,
    /// What a random legal move would score.
    pub random: f64,
    pub unsettled: usize,
    pub nodes: u64,
}

impl ReplayedMove {
    pub fn agreement(&self) -> Agreement {
        let share = |tied: &Vec<Move>| f64::from(tied.contains(&self.recorded)) / tied.len() as f64;
        Agreement {
            moves: 1,
            exact: (self.chosen == self.recorded).into(),
            shared: self.tied.as_ref().map(share),
            random: 1.0 / self.legal_moves as f64,
            unsettled: self.unsettled.into(),
            nodes: self.nodes,
        }
    }
}

impl AddAssign for Agreement {
    fn add_assign(&mut self, more: Self) {
        self.moves += more.moves;
        self.exact += more.exact;
        if let Some(shared) = more.shared {
            *self.shared.get_or_insert(0.0) += shared;
        }
        self.random += more.random;
        self.unsettled += more.unsettled;
        self.nodes += more.nodes;
    }
}

/// Searches each of the program's moves afresh, on all cores.
pub fn compare(
    game: &Game,
    depths: Depths,
    settings: &Settings,
    tick: impl Fn() + Sync,
) -> Result<Vec<ReplayedMove>, OutOfMemory> {
    let depth_at = |ply: usize| Some((ply, depths.0[game.positions()[ply].turn() as usize]?));
    let plies = (0..game.moves().len()).into_par_iter().filter_map(depth_at);
    let compared = plies.map(|(ply, depth)| {
        let comparison = compare_move(&mut Engine::new(settings.clone())?, game, ply, depth);
        tick();
        Ok(comparison)
    });
    compared.filter_map(Result::transpose).collect()
}

/// Makes the searches of a comparison again, one after another, into a trace.
pub fn record(
    game: &Game,
    compared: &[ReplayedMove],
    settings: &Settings,
    recorder: &mut Recorder,
    tick: impl Fn(),
) -> Result<(), OutOfMemory> {
    for comparison in compared {
        let mut engine = Engine::new(settings.clone())?;
        let limits = Limits::depth(comparison.depth);
        recorder.recorded = Some(comparison.recorded);
        recorder.search(&mut engine, &game.truncated(comparison.ply), &limits, Hooks::default());
        tick();
    }
    Ok(())
}

fn compare_move(engine: &mut Engine, whole: &Game, ply: usize, depth: u8) -> Option<ReplayedMove> {
    let game = whole.truncated(ply);
    let recorded = whole.moves()[ply];
    let report = engine.search(&game, &Limits::depth(depth));
    let chosen = report.best?;
    let worth = Worth::from(report.lines.first()?);
    let recorded_worth = if chosen == recorded {
        worth
    } else {
        let alone = engine.search(&game, &Limits { moves: vec![recorded], ..Limits::depth(depth) });
        Worth::from(alone.lines.first()?)
    };
    let has_ties = engine.settings().scheme.rules().has_ties();
    let tied = has_ties.then(|| best_moves(engine, &game, depth, worth.value));
    Some(ReplayedMove {
        ply,
        depth,
        recorded,
        chosen,
        worth,
        recorded_worth,
        tied,
        legal_moves: game.position().legal_moves().len(),
        nodes: report.nodes,
        unsettled: report.rounds.is_some_and(|rounds| rounds.is_unsettled()),
    })
}

/// Asks for more and more lines until one of them falls short of the best value.
fn best_moves(engine: &mut Engine, game: &Game, depth: u8, best: Value) -> Vec<Move> {
    let mut lines = 2;
    loop {
        let report = engine.search(game, &Limits { lines, ..Limits::depth(depth) });
        let tied: Vec<_> = report
            .lines
            .iter()
            .filter(|line| line.value == best)
            .map(|line| line.moves[0])
            .collect();
        if tied.len() < lines {
            return tied;
        }
        lines *= 3;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::game;

    #[test]
    fn the_programme_made_389_moves_in_the_report_and_136_in_the_match() {
        let moves = |record: PgnGame| {
            let depths = Depths::of(&record, None).unwrap();
            let game = record.game;
            let movers =
                game.positions()[..game.moves().len()].iter().map(|position| position.turn());
            movers.filter(|&mover| depths.0[mover as usize].is_some()).count()
        };
        assert_eq!(GameSet::Report.games().map(moves).collect::<Vec<_>>(), [80, 131, 95, 46, 37]);
        assert_eq!(GameSet::Match.games().map(moves).collect::<Vec<_>>(), [37, 39, 19, 41]);
    }

    #[test]
    fn one_of_three_best_moves_scores_a_third() {
        // At depth 3 the recorded values have Nc3, d4 and Nf3 tied, and only d5 in answer to e4.
        let settings = Settings { hash: 1, ..Settings::default() };
        let score = |moves, depths| {
            let compared =
                compare(&game("startpos", moves), Depths(depths), &settings, || {}).unwrap();
            let mut total = Agreement::default();
            for comparison in compared {
                total += comparison.agreement();
            }
            total
        };
        assert_eq!(score("Nf3", [Some(3), None]).shared, Some(1.0 / 3.0));
        let both = score("e4 d5", [Some(3); 2]);
        assert_eq!((both.moves, both.exact, both.shared), (2, 1, Some(1.0)));
    }
}
