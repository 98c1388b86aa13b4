//! The quick games that tuning plays.

use super::sample::Sample;
use crate::play::contest::Adjudication;
use crate::rules::Game;
use crate::search::{Engine, Limits, Parameters, Scheme, Settings};
use crate::support::random::Random;
use crate::support::slots::OutOfMemory;

pub const ADJUDICATION: Adjudication =
    Adjudication { resign: Some(700), draw: Some(8), max_moves: Some(150) };

/// Random moves make lopsided games, which teach what things are worth.
const RANDOM_PLIES: usize = 4;
/// The largest lead after an opening, in centipawns. A game that is already won teaches little.
const MOST_HEAD_START: i32 = 250;
const OPENING_TRIES: usize = 8;

/// What came of one opening: a game for the evaluation, or a pair of games for the dials.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Trial {
    /// In a pair, the wins of the first rival less those of the second.
    pub lead: i32,
    /// The positions of each game.
    pub games: Vec<Vec<Sample>>,
}

pub fn engine(parameters: Parameters) -> Result<Engine, OutOfMemory> {
    // Tables would take longer to make than the games do to play.
    let quick = Settings { hash: 1, finish: false, ..Settings::default() };
    Engine::new(Settings { scheme: Scheme::Extended, parameters, ..quick })
}

pub fn limits(nodes: u64) -> Limits {
    Limits { nodes: Some(nodes), ..Limits::default() }
}

/// A few random moves, after which this engine takes neither side to be winning.
pub fn opening(engine: &mut Engine, limits: &Limits, random: &mut Random) -> Game {
    let mut game = Game::default();
    for _ in 0..OPENING_TRIES {
        game = random_opening(random);
        let lines = engine.search(&game, limits).lines;
        if lines.first().is_some_and(|line| line.centipawns.abs() <= MOST_HEAD_START) {
            break;
        }
    }
    game
}

fn random_opening(random: &mut Random) -> Game {
    let mut game = Game::default();
    for _ in 0..RANDOM_PLIES + random.below(4) {
        if let Some(&mv) = random.pick(&game.position().board().moves()) {
            game.push(mv);
        }
    }
    game
}
