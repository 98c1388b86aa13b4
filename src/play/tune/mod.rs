//! Fits the extended evaluation to the results of the engine's own games.
//!
//! Each round plays games with the weights so far, then fits new ones to the quiet positions of
//! that round and the one before. A round has twice the games of the last.

mod fit;
mod model;
mod sample;

use rayon::prelude::*;
use sample::Sample;

use super::contest::{Adjudication, DrawCount};
use crate::eval::extended::TermWeights;
use crate::rules::Game;
use crate::search::{Engine, Limits, Parameters, Scheme, Settings};
use crate::support::random::Random;
use crate::support::slots::OutOfMemory;

/// Random moves make lopsided games, which teach what things are worth.
const RANDOM_PLIES: usize = 4;
/// In centipawns. A game that is over before it begins teaches little.
const MOST_HEAD_START: i32 = 250;
const OPENING_TRIES: usize = 8;
const ADJUDICATION: Adjudication =
    Adjudication { resign: Some(700), draw: Some(8), max_moves: Some(150) };

/// The same recipe gives the same weights, on any number of cores.
#[derive(Debug, Clone, Copy)]
pub struct Recipe {
    /// In the last round.
    pub games: u64,
    pub rounds: u32,
    pub nodes: u64,
    pub seed: u64,
}

/// What a round did. The errors are mean squares, on a tenth of the games that the fit never saw.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub struct Round {
    pub games: u64,
    pub positions: usize,
    pub error_before: f64,
    pub error_after: f64,
}

impl Recipe {
    pub fn games_by_round(&self) -> impl Iterator<Item = u64> {
        (0..self.rounds).rev().map(|later| (self.games >> later).max(1))
    }

    /// Calls `tick` after each game and `report` after each round.
    pub fn tune(
        &self,
        mut parameters: Parameters,
        tick: impl Fn() + Sync,
        mut report: impl FnMut(Round),
    ) -> Result<TermWeights, OutOfMemory> {
        let (mut first_game, mut earlier) = (0, Vec::new());
        for games in self.games_by_round() {
            let settings = Settings {
                scheme: Scheme::Extended,
                hash: 1,
                parameters: parameters.clone(),
                ..Settings::default()
            };
            let play = |number| self.play(&settings, number).inspect(|_| tick());
            let latest: Vec<_> = (first_game..first_game + games)
                .into_par_iter()
                .map(play)
                .collect::<Result<_, _>>()?;
            let (unseen, seen): (Vec<_>, Vec<_>) =
                earlier.iter().chain(&latest).enumerate().partition(|(game, _)| game % 10 == 9);
            let [unseen, seen] = [unseen, seen]
                .map(|games| Vec::from_iter(games.into_iter().flat_map(|(_, samples)| samples)));

            let positions = seen.len();
            let fitted = fit::fit(parameters.term_weights(), seen);
            let [error_before, error_after] =
                [parameters.term_weights(), &fitted].map(|weights| fit::error(weights, &unseen));
            report(Round { games, positions, error_before, error_after });
            parameters.extended = Some(fitted);
            (first_game, earlier) = (first_game + games, latest);
        }
        Ok(parameters.term_weights().clone())
    }

    /// One engine plays both sides, so each search has the last one's table to build on.
    fn play(&self, settings: &Settings, number: u64) -> Result<Vec<Sample>, OutOfMemory> {
        let (mut engine, mut random) =
            (Engine::new(settings.clone())?, Random::new(self.seed, number));
        let limits = Limits { nodes: Some(self.nodes), ..Limits::default() };
        let mut game = Game::default();
        for _ in 0..OPENING_TRIES {
            game = random_opening(&mut random);
            let lines = engine.search(&game, &limits).lines;
            if lines.first().is_some_and(|line| line.centipawns.abs() <= MOST_HEAD_START) {
                break;
            }
        }
        let played = ADJUDICATION
            .play_out(game, DrawCount::Searched, |game| Some(engine.search(game, &limits)));
        Ok(played.as_ref().map(Sample::of_game).unwrap_or_default())
    }
}

fn random_opening(random: &mut Random) -> Game {
    let mut game = Game::default();
    for _ in 0..RANDOM_PLIES + random.below(4) {
        random.pick(&game.position().board().moves()).into_iter().for_each(|&mv| game.push(mv));
    }
    game
}
