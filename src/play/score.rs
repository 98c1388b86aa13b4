//! The score of a match, and what it says about strength.
//!
//! The two games of one opening are not independent, so the unit of evidence is the pair.

use std::f64::consts::SQRT_2;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

/// The 97.5th percentile of the normal distribution.
const Z_95: f64 = 1.959_963_984_540_054;

/// A game's result for the first player, in half points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Points {
    Loss,
    Draw,
    Win,
}

/// The first player's results in a [`Match`](crate::Match).
#[derive(Debug, Clone, Default)]
pub struct Score {
    /// Games won.
    pub wins: u64,
    /// Games drawn.
    pub draws: u64,
    /// Games lost.
    pub losses: u64,
    pub(crate) pairs: Pairs,
    /// The results whose partner game is still to come, by opening.
    unpaired: FxHashMap<usize, Points>,
}

impl Score {
    pub(crate) fn add(&mut self, opening: usize, points: Points) {
        match points {
            Points::Loss => self.losses += 1,
            Points::Draw => self.draws += 1,
            Points::Win => self.wins += 1,
        }
        if let Some(other) = self.unpaired.remove(&opening) {
            self.pairs.0[other as usize + points as usize] += 1;
        } else {
            self.unpaired.insert(opening, points);
        }
    }

    /// How many pairs of games from one opening gave 0, ½, 1, 1½ and 2 points.
    pub const fn pairs(&self) -> [u64; 5] {
        self.pairs.0
    }

    /// What the finished pairs say of the first player's lead.
    pub fn strength(&self) -> Strength {
        self.pairs.strength()
    }

    /// How many games are finished.
    pub const fn games(&self) -> u64 {
        self.wins + self.draws + self.losses
    }

    /// The first player's share of the points.
    pub fn share(&self) -> Option<f64> {
        if self.games() == 0 {
            return None;
        }
        Some((self.wins as f64 + self.draws as f64 / 2.0) / self.games() as f64)
    }
}

/// How many pairs gave the first player 0, ½, 1, 1½ and 2 points.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
pub struct Pairs(pub [u64; 5]);

/// A difference in strength. What is infinite or unknown is `None`.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Strength {
    /// The best estimate.
    pub elo: Option<f64>,
    /// The lower end of the 95% interval.
    pub elo_low: Option<f64>,
    /// The upper end of the 95% interval.
    pub elo_high: Option<f64>,
    /// Half the width of the 95% interval.
    pub elo_error: Option<f64>,
    /// The likelihood of superiority.
    pub los: Option<f64>,
}

impl Pairs {
    /// The share of the points that each kind of pair is worth.
    pub const SHARES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

    pub fn count(self) -> u64 {
        self.0.iter().sum()
    }

    pub fn strength(self) -> Strength {
        if self.count() == 0 {
            return Strength::default();
        }
        let count = self.count() as f64;
        let (mean, variance) = mean_and_variance(self.0.map(|pairs| pairs as f64 / count));
        let error = (variance / count).sqrt();
        if error > 0.0 {
            let los = (1.0 + libm::erf((mean - 0.5) / error / SQRT_2)) / 2.0;
            return Strength::of_shares(mean, mean - Z_95 * error..=mean + Z_95 * error, los);
        }
        // When all pairs agree the spread says nothing. Pairs of another kind could make up this
        // much of the whole and still, one time in forty, not have been seen.
        let unseen = 1.0 - 0.025_f64.powf(1.0 / count);
        let sign_test = 0.5 + (mean - 0.5).signum() * (0.5 - 0.5_f64.powf(count + 1.0));
        let los = if mean == 0.5 { 0.5 } else { sign_test };
        Strength::of_shares(mean, mean * (1.0 - unseen)..=mean + (1.0 - mean) * unseen, los)
    }
}

impl Strength {
    /// `mean` and its 95% `interval` are shares of the points.
    fn of_shares(mean: f64, interval: RangeInclusive<f64>, los: f64) -> Self {
        let elo_low = elo(*interval.start());
        let elo_high = elo(*interval.end());
        let elo_error = match (elo_low, elo_high) {
            (Some(low), Some(high)) => Some((high - low) / 2.0),
            _ => None,
        };
        Self { elo: elo(mean), elo_low, elo_high, elo_error, los: Some(los) }
    }
}

/// The mean and the variance of the share of the points, given each kind of pair's probability.
pub fn mean_and_variance(probabilities: [f64; 5]) -> (f64, f64) {
    let kinds = Pairs::SHARES.into_iter().zip(probabilities);
    let mean: f64 = kinds.clone().map(|(share, chance)| share * chance).sum();
    let variance = kinds.map(|(share, chance)| (share - mean).powi(2) * chance).sum();
    (mean, variance)
}

/// The lead in Elo that earns this share of the points, if it is finite.
fn elo(share: f64) -> Option<f64> {
    let elo = 400.0 * (share / (1.0 - share)).log10();
    elo.is_finite().then_some(elo)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn games_pair_up_in_whatever_order_they_end() {
        let mut score = Score::default();
        for (opening, points) in [
            (1, Points::Win),
            (0, Points::Draw),
            (2, Points::Loss),
            (1, Points::Draw),
            (0, Points::Loss),
        ] {
            score.add(opening, points);
        }
        assert_eq!(
            (score.wins, score.draws, score.losses, score.pairs),
            (1, 2, 2, Pairs([0, 1, 0, 1, 0]))
        );
    }

    #[test]
    fn the_figures_are_those_that_fastchess_printed() {
        for (pairs, printed) in
            [([2, 8, 8, 4, 8], "46.60 83.24 87.14"), ([0, 1, 2, 3, 24], "416.56 203.58 100.00")]
        {
            let Strength { elo, elo_error, los, .. } = Pairs(pairs).strength();
            assert_eq!(
                format!(
                    "{:.2} {:.2} {:.2}",
                    elo.unwrap(),
                    elo_error.unwrap(),
                    100.0 * los.unwrap()
                ),
                printed
            );
        }
    }

    #[test]
    fn a_clean_sweep_has_only_a_lower_bound() {
        // Ten pairs in a row happen one time in forty at a share of 0.6915, which is 140 Elo.
        let sweep = Pairs([0, 0, 0, 0, 10]).strength();
        assert_eq!(
            (sweep.elo, sweep.elo_low.map(f64::round), sweep.elo_high),
            (None, Some(140.0), None)
        );
        assert!(sweep.los > Some(0.999));
    }
}
