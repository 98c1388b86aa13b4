//! The score of a match, and what it says about strength.
//!
//! The two games of one opening are not independent, so the unit of evidence is the pair.
//!
//! The figures are those of the normal approximation, as in fastchess. It trusts the spread of the
//! results, which is too small if they are few or nearly all alike. So there are two cautions, and
//! neither touches a long match with mixed results:
//!
//! - A result proves no more than a better one would.
//! - The lower end allows for z² unseen pairs, all lost. For a clean sweep that is Wilson's bound.

use std::f64::consts::SQRT_2;

use rustc_hash::FxHashMap;

/// The 97.5th percentile of the normal distribution.
pub const Z_95: f64 = 1.959_963_984_540_054;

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
        let elo_low = elo(self.lowest_share());
        let elo_high = elo(1.0 - self.of_opponent().lowest_share());
        let elo_error = match (elo_low, elo_high) {
            (Some(low), Some(high)) => Some((high - low) / 2.0),
            _ => None,
        };
        let los = (1.0 + libm::erf(self.z_score() / SQRT_2)) / 2.0;
        Strength { elo: elo(self.share()), elo_low, elo_high, elo_error, los: Some(los) }
    }

    /// The lower end of the 95% interval, as a share of the points.
    fn lowest_share(self) -> f64 {
        let count = self.count() as f64;
        let if_unseen_are_lost = self.share() * count / (count + Z_95 * Z_95);
        self.and_better()
            .map(|pairs| pairs.share() - Z_95 * pairs.standard_error())
            .fold(if_unseen_are_lost, f64::min)
    }

    /// The lead in standard errors: what would have to stand for [`Z_95`] in
    /// [`Self::lowest_share`] to make it a half.
    fn z_score(self) -> f64 {
        if self.share() < 0.5 {
            return -self.of_opponent().z_score();
        }
        let if_unseen_are_lost = (self.count() as f64 * (2.0 * self.share() - 1.0)).sqrt();
        // Pairs that are all level give 0 / 0, which `min` passes over.
        self.and_better()
            .map(|pairs| (pairs.share() - 0.5) / pairs.standard_error())
            .fold(if_unseen_are_lost, f64::min)
    }

    /// This result, and then the same with more and more pairs won outright, the best of them first.
    /// That widens the spread most for the points gained, so no other better result proves less.
    fn and_better(self) -> impl Iterator<Item = Self> {
        const WON: usize = 4;
        std::iter::successors(Some(self), |&Self(mut counts)| {
            let best = counts[..WON].iter().rposition(|&count| count > 0)?;
            counts[best] -= 1;
            counts[WON] += 1;
            Some(Self(counts))
        })
    }

    fn of_opponent(mut self) -> Self {
        self.0.reverse();
        self
    }

    /// The first player's share of the points. A level score gives exactly a half.
    fn share(self) -> f64 {
        let kinds = Self::SHARES.into_iter().zip(self.0);
        kinds.map(|(share, count)| share * count as f64).sum::<f64>() / self.count() as f64
    }

    fn standard_error(self) -> f64 {
        let count = self.count() as f64;
        let (_, variance) = mean_and_variance(self.0.map(|pairs| pairs as f64 / count));
        (variance / count).sqrt()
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
    use crate::support::random::Random;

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
        let Strength { elo, elo_error, los, .. } = Pairs([2, 8, 8, 4, 8]).strength();
        let [elo, error, los] = [elo, elo_error, los].map(Option::unwrap);
        assert_eq!(format!("{elo:.2} {error:.2} {:.2}", 100.0 * los), "46.60 83.24 87.14");
    }

    #[test]
    fn a_short_rout_has_a_wider_interval_than_fastchess_printed() {
        // Its upper end is +708 here, and +698 if the worst pair gains half a point.
        let Strength { elo, elo_error, los, .. } = Pairs([0, 1, 2, 3, 24]).strength();
        let [elo, error, los] = [elo, elo_error, los].map(Option::unwrap);
        assert_eq!(format!("{elo:.2} {:.2}", 100.0 * los), "416.56 100.00");
        assert!(error > 203.58);
    }

    #[test]
    fn a_clean_sweep_has_only_a_lower_bound() {
        // Wilson's interval for ten out of ten starts at 0.7225, which is 166 Elo.
        let sweep = Pairs([0, 0, 0, 0, 10]).strength();
        assert_eq!(
            (sweep.elo, sweep.elo_low.map(f64::round), sweep.elo_high),
            (None, Some(166.0), None)
        );
        assert!(sweep.los > Some(0.999));
    }

    #[test]
    fn a_level_score_favours_neither_player() {
        for level in [[0, 0, 7, 0, 0], [1, 0, 1, 0, 1], [1, 0, 0, 2, 0], [3, 1, 3, 1, 3]] {
            let strength = Pairs(level).strength();
            assert_eq!((strength.elo, strength.los), (Some(0.0), Some(0.5)), "{level:?}");
        }
    }

    /// The ends of the interval, which may be infinite, and the likelihood of superiority.
    fn figures(pairs: Pairs) -> [f64; 3] {
        let Strength { elo_low, elo_high, los, .. } = pairs.strength();
        [elo_low.unwrap_or(f64::NEG_INFINITY), elo_high.unwrap_or(f64::INFINITY), los.unwrap()]
    }

    fn every_result(count: u64) -> Vec<Pairs> {
        let mut results = Vec::new();
        for a in 0..=count {
            for b in 0..=count - a {
                for c in 0..=count - a - b {
                    for d in 0..=count - a - b - c {
                        results.push(Pairs([a, b, c, d, count - a - b - c - d]));
                    }
                }
            }
        }
        results
    }

    /// Two players whose games are independent.
    struct Rivals {
        lead: f64,
        /// The chance of each kind of pair.
        chances: [f64; 5],
    }

    impl Rivals {
        /// Leads from none to a rout, in each of which the weaker player has none, some or most of
        /// its points from draws.
        fn all() -> Vec<Self> {
            let mut all = Vec::new();
            for lead in [0.0, 20.0, -50.0, 100.0, -200.0, 400.0] {
                for draw_rate in [0.0, 0.3, 0.6] {
                    let share = 1.0 / (1.0 + 10f64.powf(-lead / 400.0));
                    let draw = draw_rate * 2.0 * share.min(1.0 - share);
                    let game = [1.0 - share - draw / 2.0, draw, share - draw / 2.0];
                    let mut chances = [0.0; 5];
                    for first in 0..3 {
                        for second in 0..3 {
                            chances[first + second] += game[first] * game[second];
                        }
                    }
                    all.push(Self { lead, chances });
                }
            }
            all
        }

        fn chance_of(&self, pairs: Pairs) -> f64 {
            let factorial = |count: u64| (1..=count).product::<u64>() as f64;
            let mut chance = factorial(pairs.count());
            for (count, each) in pairs.0.into_iter().zip(self.chances) {
                chance *= each.powi(count as i32) / factorial(count);
            }
            chance
        }

        fn play(&self, count: u64, random: &mut Random) -> Pairs {
            const STEPS: usize = 1 << 30;
            let mut pairs = Pairs::default();
            for _ in 0..count {
                let mut luck = random.below(STEPS) as f64 / STEPS as f64;
                let mut kind = 0;
                while kind < 4 && luck >= self.chances[kind] {
                    luck -= self.chances[kind];
                    kind += 1;
                }
                pairs.0[kind] += 1;
            }
            pairs
        }

        fn is_within(&self, [low, high, _]: [f64; 3]) -> bool {
            (low..=high).contains(&self.lead)
        }
    }

    #[test]
    fn half_a_point_more_never_lowers_a_figure() {
        let mut results: Vec<_> = (1..=10).flat_map(every_result).collect();
        let mut random = Random::new(1, 0);
        for rivals in Rivals::all() {
            for count in [15, 30, 50, 200] {
                results.extend((0..10).map(|_| rivals.play(count, &mut random)));
            }
        }
        for pairs in results {
            let before = figures(pairs);
            for kind in (0..4).filter(|&kind| pairs.0[kind] > 0) {
                let mut better = pairs;
                better.0[kind] -= 1;
                better.0[kind + 1] += 1;
                for (before, after) in before.into_iter().zip(figures(better)) {
                    assert!(after >= before - 1e-9, "{pairs:?}: {before}, {better:?}: {after}");
                }
            }
        }
    }

    #[test]
    fn the_interval_leaves_out_zero_just_when_superiority_is_past_its_tail() {
        for pairs in (1..=10).flat_map(every_result) {
            let [low, high, los] = figures(pairs);
            assert_eq!((low > 0.0, high < 0.0), (los > 0.975, los < 0.025), "{pairs:?}");
        }
    }

    #[test]
    fn the_interval_of_a_small_match_covers_the_lead() {
        for count in 2..=12 {
            let results: Vec<_> =
                every_result(count).into_iter().map(|pairs| (pairs, figures(pairs))).collect();
            for rivals in Rivals::all() {
                let covering = results.iter().filter(|(_, figures)| rivals.is_within(*figures));
                let coverage: f64 = covering.map(|&(pairs, _)| rivals.chance_of(pairs)).sum();
                assert!(coverage > 0.915, "{count} pairs, {:?}: {coverage}", rivals.chances);
            }
        }
    }

    #[test]
    fn the_interval_of_a_longer_match_covers_the_lead_about_19_times_in_20() {
        const MATCHES: usize = 300;
        let mut random = Random::new(2, 0);
        for count in [20, 50, 100] {
            let mut coverages = Vec::new();
            for rivals in Rivals::all() {
                let results = (0..MATCHES).map(|_| figures(rivals.play(count, &mut random)));
                let covering = results.filter(|&figures| rivals.is_within(figures)).count();
                coverages.push(covering as f64 / MATCHES as f64);
            }
            let mean = coverages.iter().sum::<f64>() / coverages.len() as f64;
            assert!((0.935..0.97).contains(&mean), "{count} pairs: {mean}");
            assert!(coverages.iter().all(|&coverage| coverage > 0.89), "{count}: {coverages:?}");
        }
    }

    #[test]
    fn a_long_match_has_the_plain_normal_interval() {
        let mut random = Random::new(3, 0);
        for rivals in Rivals::all() {
            let pairs = rivals.play(500, &mut random);
            let [low, high, _] = figures(pairs);
            for (end, errors) in [(low, -Z_95), (high, Z_95)] {
                let plain = elo(pairs.share() + errors * pairs.standard_error()).unwrap();
                assert!((end - plain).abs() < 1e-6, "{pairs:?}: {end} for {plain}");
            }
        }
    }
}
