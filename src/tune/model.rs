//! The evaluation in real numbers, and how it changes with each weight.

use super::sample::{SCALE, Sample, expected_score};
use crate::eval::extended::{
    DANGER_SCALE, LEAST_LEAD, Part, Taper, Term, TermSink, TermWeights, WHOLE_LEAD, count_into,
};
use crate::rules::Board;
use crate::support::Cpu;

/// A number for the middlegame, and one for the endgame.
pub type PhasePair = [f32; 2];

/// The counts of one position, less those that are zero.
#[derive(Default)]
pub struct SparseCounts {
    /// By colour and part.
    lists: [[Vec<Coefficient>; 3]; 2],
}

/// How many times a weight counts.
#[derive(Clone, Copy)]
struct Coefficient {
    index: u16,
    count: i16,
}

impl TermSink for SparseCounts {
    #[inline]
    fn add(&mut self, term: Term, entry: usize, times: i32) {
        let list = &mut self.lists[0][term.part() as usize];
        list.push(Coefficient {
            index: (term.weights().start + entry) as u16,
            count: times as i16,
        });
        // Most counts are zero, in no pattern that a branch could learn.
        list.truncate(list.len() - usize::from(times == 0));
    }

    #[inline]
    fn change_sides(&mut self) {
        self.lists.swap(0, 1);
    }
}

/// A position's value to White, and its slope against each sum, by colour and part.
pub struct Valuation {
    pub centipawns: f32,
    slopes: [[PhasePair; 3]; 2],
}

impl Valuation {
    /// `sums` are by colour and part.
    #[inline]
    fn of(board: &Board, sums: &[[PhasePair; 3]; 2]) -> Self {
        let danger = sums.map(|parts| parts[Part::Danger as usize].map(|sum| sum.max(0.0)));
        let worth = |color: usize, phase: usize| {
            let danger = danger[color][phase];
            sums[color][Part::Plain as usize][phase] + danger * danger / DANGER_SCALE as f32
        };
        let leads = [0, 1].map(|phase| worth(0, phase) - worth(1, phase));
        let blend_factors = Taper::of(board, leads[1] as i64).blend_factors();

        let mut valuation = Self { centipawns: 0.0, slopes: Default::default() };
        for (phase, factor) in blend_factors.into_iter().enumerate() {
            let lead = leads[phase];
            let leader = usize::from(lead < 0.0);
            let parts = WHOLE_LEAD as f32 + sums[leader][Part::Winning as usize][phase];
            let scale = factor * parts.max(LEAST_LEAD as f32) / WHOLE_LEAD as f32;
            valuation.centipawns += scale * lead;
            for (color, sign) in [(0, 1.0), (1, -1.0)] {
                let slopes = &mut valuation.slopes[color];
                slopes[Part::Plain as usize][phase] = sign * scale;
                slopes[Part::Danger as usize][phase] =
                    sign * scale * 2.0 * danger[color][phase] / DANGER_SCALE as f32;
            }
            if parts > LEAST_LEAD as f32 {
                valuation.slopes[leader][Part::Winning as usize][phase] =
                    factor * lead / WHOLE_LEAD as f32;
            }
        }
        valuation
    }
}

/// The sum of some weights, each times its count.
#[inline]
fn dot(coefficients: &[Coefficient], weights: &[PhasePair]) -> PhasePair {
    let mut sum = [0.0; 2];
    for &Coefficient { index, count } in coefficients {
        let weight = weights[usize::from(index)];
        sum = [0, 1].map(|phase| sum[phase] + weight[phase] * f32::from(count));
    }
    sum
}

/// The weights as real numbers.
pub fn unpacked(weights: &TermWeights) -> Vec<PhasePair> {
    weights.0.iter().map(|weight| weight.phases().map(|centipawns| centipawns as f32)).collect()
}

impl SparseCounts {
    /// Counts a position, and values it as `WeightedSum::to_mover` does.
    pub fn value(&mut self, board: &Board, weights: &[PhasePair]) -> Valuation {
        for list in self.lists.as_flattened_mut() {
            list.clear();
        }
        Cpu::detect().run(
            #[inline(always)]
            || count_into(board, self),
        );
        let sums =
            self.lists.each_ref().map(|parts| parts.each_ref().map(|list| dot(list, weights)));
        Valuation::of(board, &sums)
    }

    /// Adds how the sample's squared error changes with each weight.
    pub fn add_slopes(&mut self, sample: &Sample, weights: &[PhasePair], total: &mut [PhasePair]) {
        let Valuation { centipawns, slopes } = self.value(&sample.board, weights);
        let predicted = expected_score(centipawns);
        let by_value = 2.0 * (predicted - sample.target) * predicted * (1.0 - predicted) / SCALE;
        for (list, slope) in self.lists.as_flattened().iter().zip(slopes.as_flattened()) {
            let slope = slope.map(|slope| slope * by_value);
            for &Coefficient { index, count } in list {
                let sum = &mut total[usize::from(index)];
                *sum = [0, 1].map(|phase| sum[phase] + slope[phase] * f32::from(count));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::eval::extended::{evaluate, mating_drive};
    use crate::rules::testing::{games, position, seeded};

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_model_is_the_evaluation_but_for_rounding(game in games(200)) {
            let board = game.position().board();
            let weights = TermWeights::tuned();
            let whole = evaluate(board, weights) * board.turn.sign() - mating_drive(board);
            let real = SparseCounts::default().value(board, &unpacked(weights)).centipawns;
            prop_assert!((real - whole as f32).abs() < 5.0, "{real} {whole}");
        }
    }

    #[test]
    fn the_slopes_are_what_a_small_change_of_each_weight_shows() {
        let board = *position("4r1k1/R4pp1/2p3bp/1pPp1q1n/3P2P1/5P2/3B3P/Q4BK1 b - -").board();
        let sample = Sample { board, target: 0.0 };
        let mut weights = unpacked(TermWeights::tuned());
        // Enough that both squares have a slope.
        weights[Term::DangerBase.weights().start] = [400.0; 2];
        let mut counts = SparseCounts::default();
        let mut slopes = vec![[0.0; 2]; Term::WEIGHTS];
        counts.add_slopes(&sample, &weights, &mut slopes);
        for term in [Term::Tempo, Term::Material, Term::DangerWing, Term::WinningPassed] {
            for (index, phase) in term.weights().flat_map(|index| [(index, 0), (index, 1)]) {
                let mut error = |change| {
                    let mut changed = weights.clone();
                    changed[index][phase] += change;
                    expected_score(counts.value(&board, &changed).centipawns).powi(2)
                };
                let seen = (error(0.05) - error(-0.05)) / 0.1;
                let slope = slopes[index][phase];
                assert!((seen - slope).abs() <= 0.03 * seen.abs() + 2e-6, "{term}: {seen} {slope}");
            }
            assert!(
                slopes[term.weights()].as_flattened().iter().any(|slope| slope.abs() > 1e-5),
                "{term}"
            );
        }
    }
}
