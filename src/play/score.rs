//! The score of a match, and what it says about strength.
//!
//! The two games of one opening are not independent, so the unit of evidence is the pair.

use std::f64::consts::SQRT_2;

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
        *[&mut self.losses, &mut self.draws, &mut self.wins][points as usize] += 1;
        match self.unpaired.remove(&opening) {
            Some(other) => self.pairs.0[other as usize + points as usize] += 1,
            None => _ = self.unpaired.insert(opening, points),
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
        (self.games() > 0)
            .then(|| (self.wins as f64 + self.draws as f64 / 2.0) / self.games() as f64)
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
    /// Its upper end.
    pub elo_high: Option<f64>,
    /// Half its width.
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
        let (low, high, los) = if error > 0.0 {
            (
                mean - Z_95 * error,
                mean + Z_95 * error,
                Some((1.0 + libm::erf((mean - 0.5) / error / SQRT_2)) / 2.0),
            )
        } else {
            // When all pairs agree the spread says nothing. Pairs of another kind could make up this
            // much of the whole and still, one time in forty, not have been seen.
            let unseen = 1.0 - 0.025_f64.powf(1.0 / count);
            let sign_test = 0.5 + (mean - 0.5).signum() * (0.5 - 0.5_f64.powf(count + 1.0));
            (
                mean * (1.0 - unseen),
                mean + (1.0 - mean) * unseen,
                Some(if mean == 0.5 { 0.5 } else { sign_test }),
            )
        };
        let (elo_low, elo_high) = (elo(low), elo(high));
        let elo_error = elo_low.zip(elo_high).map(|(low, high)| (high - low) / 2.0);
        Strength { elo: elo(mean), elo_low, elo_high, elo_error, los }
    }
}

/// Of the share of the points, given each kind of pair's probability.
pub fn mean_and_variance(probabilities: [f64; 5]) -> (f64, f64) {
    let expect = |of: &dyn Fn(f64) -> f64| {
        Pairs::SHARES.into_iter().zip(probabilities).map(|(share, chance)| of(share) * chance).sum()
    };
    let mean = expect(&|share| share);
    (mean, expect(&|share| (share - mean).powi(2)))
}

fn elo(share: f64) -> Option<f64> {
    Some(400.0 * (share / (1.0 - share)).log10()).filter(|elo| elo.is_finite())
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
