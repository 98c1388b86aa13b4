//! The scores of every pairing in a match, and how they vary from opening to opening.

use std::collections::BTreeMap;

use super::schedule::{Opponents, Round, Schedule};
use super::score::{Points, Score};

/// The results of a match, as sums that take no more room as the games go on.
#[derive(Debug, Default)]
pub struct Crosstable {
    /// The score of each pairing's first player.
    pub scores: BTreeMap<Opponents, Score>,
    /// The openings of which some games are still to come, by index.
    unfinished: BTreeMap<usize, OpeningResults>,
    finished_openings: u64,
    /// Each player's half points, summed over the finished openings.
    sums: Vec<u64>,
    /// The product of each two players' half points, summed likewise.
    products: Vec<Vec<u64>>,
}

/// The games that have been played from one opening.
#[derive(Debug)]
struct OpeningResults {
    games: usize,
    /// By player.
    half_points: Vec<u64>,
}

/// One player's results.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
pub struct WinsDrawsLosses {
    pub wins: u64,
    pub draws: u64,
    pub losses: u64,
}

impl WinsDrawsLosses {
    pub const fn games(self) -> u64 {
        self.wins + self.draws + self.losses
    }

    pub fn points(self) -> f64 {
        self.wins as f64 + self.draws as f64 / 2.0
    }
}

impl Crosstable {
    pub fn new(players: usize, schedule: &Schedule) -> Self {
        Self {
            scores: schedule.pairings.iter().map(|&pairing| (pairing, Score::default())).collect(),
            sums: vec![0; players],
            products: vec![vec![0; players]; players],
            ..Self::default()
        }
    }

    pub fn players(&self) -> usize {
        self.sums.len()
    }

    pub fn games(&self) -> u64 {
        self.scores.values().map(Score::games).sum()
    }

    /// Counts a game, given the points of its pairing's first player.
    pub fn add(&mut self, round: Round, points: Points) {
        self.scores.entry(round.opponents).or_default().add(round.opening(), points);
        let mut opening = self
            .unfinished
            .remove(&round.opening())
            .unwrap_or_else(|| OpeningResults { games: 0, half_points: vec![0; self.players()] });
        opening.games += 1;
        opening.half_points[round.opponents.first] += points as u64;
        opening.half_points[round.opponents.second] += Points::Win as u64 - points as u64;
        if opening.games == 2 * self.scores.len() {
            self.finish_opening(&opening.half_points);
        } else {
            self.unfinished.insert(round.opening(), opening);
        }
    }

    fn finish_opening(&mut self, half_points: &[u64]) {
        self.finished_openings += 1;
        for (player, own) in half_points.iter().enumerate() {
            self.sums[player] += own;
            for (product, other) in self.products[player].iter_mut().zip(half_points) {
                *product += own * other;
            }
        }
    }

    /// A player's results against one opponent.
    pub fn against(&self, player: usize, opponent: usize) -> WinsDrawsLosses {
        if let Some(own) = self.scores.get(&Opponents { first: player, second: opponent }) {
            return WinsDrawsLosses { wins: own.wins, draws: own.draws, losses: own.losses };
        }
        match self.scores.get(&Opponents { first: opponent, second: player }) {
            Some(other) => {
                WinsDrawsLosses { wins: other.losses, draws: other.draws, losses: other.wins }
            }
            None => WinsDrawsLosses::default(),
        }
    }

    /// A player's results against everyone.
    pub fn total(&self, player: usize) -> WinsDrawsLosses {
        let mut total = WinsDrawsLosses::default();
        for opponent in 0..self.players() {
            let results = self.against(player, opponent);
            total.wins += results.wins;
            total.draws += results.draws;
            total.losses += results.losses;
        }
        total
    }

    /// The covariance of two players' total points, as the finished openings show it.
    pub fn covariance(&self, one: usize, other: usize) -> f64 {
        let openings = self.finished_openings.max(1) as f64;
        let if_unrelated = self.sums[one] as f64 * self.sums[other] as f64 / openings;
        (self.products[one][other] as f64 - if_unrelated) / 4.0
    }
}
