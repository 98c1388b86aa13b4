//! Makes seeded sets of distinct, balanced openings.

use rayon::prelude::*;

use super::openings::Openings;
use crate::eval::Value;
use crate::rules::{Game, MAX_MOVES};
use crate::search::{Engine, Limits};
use crate::support::random::Random;

/// A move may be chosen if it is within this much of the best, at `CHOICE_DEPTH`.
const CHOICE_MARGIN: i32 = 25;
const CHOICE_DEPTH: u8 = 2;
/// An opening is balanced if its material is level and its positional value within this.
const BALANCE_MARGIN: i32 = 25;
const BALANCE_DEPTH: u8 = 4;
/// Attempts are made in batches, so that the set does not depend on the number of cores.
const BATCH: u64 = 64;
/// So many batches in a row with nothing new mean that there is no more to find.
const PATIENCE: usize = 20;

/// Up to `count` openings of so many plies. A longer set of one seed begins with the shorter one.
pub fn generate(count: usize, plies: usize, seed: u64, progress: impl Fn(usize)) -> Openings {
    let mut openings = Openings::default();
    let mut fruitless = 0;
    for batch in 0.. {
        let attempts = (batch * BATCH..(batch + 1) * BATCH).into_par_iter();
        let games: Vec<_> = attempts
            .filter_map(|attempt| random_opening(plies, Random::new(seed, attempt)))
            .collect();
        let before = openings.list.len();
        for game in &games {
            openings.add(game);
        }
        progress(openings.list.len());
        fruitless = if openings.list.len() > before { 0 } else { fruitless + 1 };
        if openings.list.len() >= count || fruitless == PATIENCE {
            break;
        }
    }
    openings.list.truncate(count);
    openings
}

/// Plays sensible moves at random, and keeps the game if it is still level.
fn random_opening(plies: usize, mut random: Random) -> Option<Game> {
    let mut game = Game::default();
    let mut engine = Engine::without_table();
    let all_moves = Limits { lines: MAX_MOVES, ..Limits::depth(CHOICE_DEPTH) };
    for _ in 0..plies {
        let lines = engine.search(&game, &all_moves).lines;
        let sensible =
            lines.partition_point(|line| line.value >= lines[0].value.plus(-CHOICE_MARGIN));
        let chosen = random.pick(&lines[..sensible])?;
        game.push(*chosen.moves.first()?);
    }
    let value = engine.search(&game, &Limits::depth(BALANCE_DEPTH)).value()?;
    let balanced = Value::new(0, -BALANCE_MARGIN)..=Value::new(0, BALANCE_MARGIN);
    balanced.contains(&value).then_some(game)
}
