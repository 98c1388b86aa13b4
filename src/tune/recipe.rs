//! Plays games and fits the evaluation to them, in rounds.
//!
//! Each round plays with the weights so far, then fits new ones to the quiet positions of that round
//! and the one before. A round has twice the games of the last.

use std::fmt;

use rayon::prelude::*;

use super::games::{self, ADJUDICATION, Trial};
use super::journal::Journal;
use super::sample::Sample;
use super::set::{Fit, PositionSet};
use crate::search::Parameters;
use crate::support::random::Random;
use crate::support::slots::OutOfMemory;

/// How to tune the evaluation. One build makes the same weights of a recipe on any number of cores.
#[derive(Debug, Clone, Copy)]
pub struct Recipe {
    /// How many games the last round plays.
    pub games: u64,
    pub rounds: u32,
    pub nodes: u64,
    pub seed: u64,
}

impl Recipe {
    pub fn games_by_round(&self) -> impl Iterator<Item = u64> {
        (0..self.rounds).rev().map(|later| (self.games >> later).max(1))
    }

    /// Leaves the last round's weights in `parameters`, and returns the positions that they were
    /// fitted to. Calls `tick` after each game and `report` after each round.
    pub fn tune(
        &self,
        parameters: &mut Parameters,
        journal: &Journal,
        tick: impl Fn() + Sync,
        mut report: impl FnMut(Fit),
    ) -> Result<PositionSet, OutOfMemory> {
        let mut first_game = 0;
        // How many of the games kept are from before the last round.
        let mut stale = 0;
        let mut set = PositionSet::default();
        for games in self.games_by_round() {
            set.games.drain(..stale);
            stale = set.games.len();
            let play = |number| {
                let trial = journal.recall_or_play(number, || self.play(parameters, number))?;
                tick();
                Ok(trial.games)
            };
            let numbers = first_game..first_game + games;
            let latest: Result<Vec<_>, OutOfMemory> = numbers.into_par_iter().map(play).collect();
            set.games.extend(latest?.into_iter().flatten());
            report(Fit { games, ..set.fit(parameters) });
            first_game += games;
        }
        Ok(set)
    }

    /// One engine plays both sides, so each search has the last one's table to build on.
    fn play(&self, parameters: &Parameters, number: u64) -> Result<Trial, OutOfMemory> {
        let mut engine = games::engine(parameters.clone())?;
        let limits = games::limits(self.nodes);
        let game = games::opening(&mut engine, &limits, &mut Random::new(self.seed, number));
        let played = ADJUDICATION.play_out(game, |game| Some(engine.search(game, &limits)));
        let samples = played.as_ref().map(Sample::of_game).unwrap_or_default();
        Ok(Trial { lead: 0, games: vec![samples] })
    }
}

/// The recipe as the flags of `tune`.
impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { games, rounds, nodes, seed } = self;
        write!(f, "--games {games} --rounds {rounds} --nodes {nodes} --seed {seed}")
    }
}
