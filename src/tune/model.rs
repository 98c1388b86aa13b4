//! The evaluation in real numbers, and how it changes with each weight.

use super::sample::{SCALE, Sample, expected_score};
use crate::eval::extended::{
    DANGER_SCALE, LEAST_LEAD, Ledger, Part, Stage, Term, WHOLE_LEAD, count_into,
};
use crate::rules::Board;
use crate::support::Cpu;

/// For the middlegame and the endgame.
pub type Pair = [f32; 2];

/// The counts of one position.
pub struct Counts {
    /// A weight's index and its count, by colour and part.
    lists: [[Vec<(u16, i16)>; 3]; 2],
}

impl Ledger for Counts {
    #[inline]
    fn add(&mut self, term: Term, entry: usize, times: i32) {
        let list = &mut self.lists[0][term.part() as usize];
        list.push(((term.weights().start + entry) as u16, times as i16));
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
    slopes: [[Pair; 3]; 2],
}

impl Counts {
    pub fn new() -> Self {
        Self { lists: Default::default() }
    }

    /// Follows `Sum::to_mover`.
    pub fn value(&mut self, board: &Board, weights: &[Pair]) -> Valuation {
        self.lists.as_flattened_mut().iter_mut().for_each(Vec::clear);
        Cpu::detect().run(
            #[inline(always)]
            || count_into(board, self),
        );
        let add = |sum: Pair, &(index, count): &(u16, i16)| {
            [0, 1].map(|stage| sum[stage] + weights[usize::from(index)][stage] * f32::from(count))
        };
        let sums = self
            .lists
            .each_ref()
            .map(|parts| parts.each_ref().map(|list| list.iter().fold([0.0; 2], add)));
        let sum = |color: usize, part: Part, stage: usize| sums[color][part as usize][stage];
        let danger = |color, stage| sum(color, Part::Danger, stage).max(0.0);
        let worth = |color, stage| {
            sum(color, Part::Plain, stage)
                + danger(color, stage) * danger(color, stage) / DANGER_SCALE as f32
        };
        let leads = [0, 1].map(|stage| worth(0, stage) - worth(1, stage));

        let mut valuation = Valuation { centipawns: 0.0, slopes: Default::default() };
        for (stage, share) in Stage::of(board, leads[1] as i64).shares().into_iter().enumerate() {
            let (lead, leader) = (leads[stage], usize::from(leads[stage] < 0.0));
            let parts = WHOLE_LEAD as f32 + sum(leader, Part::Winning, stage);
            let counted = share * parts.max(LEAST_LEAD as f32) / WHOLE_LEAD as f32;
            valuation.centipawns += counted * lead;
            for (color, sign) in [(0, 1.0), (1, -1.0)] {
                let slopes = &mut valuation.slopes[color];
                slopes[Part::Plain as usize][stage] = sign * counted;
                slopes[Part::Danger as usize][stage] =
                    sign * counted * 2.0 * danger(color, stage) / DANGER_SCALE as f32;
            }
            if parts > LEAST_LEAD as f32 {
                valuation.slopes[leader][Part::Winning as usize][stage] =
                    share * lead / WHOLE_LEAD as f32;
            }
        }
        valuation
    }

    /// Adds how the sample's squared error changes with each weight.
    pub fn add_slopes(&mut self, sample: &Sample, weights: &[Pair], total: &mut [Pair]) {
        let Valuation { centipawns, slopes } = self.value(&sample.board, weights);
        let predicted = expected_score(centipawns);
        let by_value = 2.0 * (predicted - sample.target) * predicted * (1.0 - predicted) / SCALE;
        for (list, slope) in self.lists.as_flattened().iter().zip(slopes.as_flattened()) {
            let slope = slope.map(|slope| slope * by_value);
            for &(index, count) in list {
                let sum = &mut total[usize::from(index)];
                *sum = [0, 1].map(|stage| sum[stage] + slope[stage] * f32::from(count));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::eval::extended::{TermWeights, evaluate, mating_drive};
    use crate::rules::testing::{games, position, seeded};
    use crate::tune::fit::unpacked;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_model_is_the_evaluation_but_for_rounding(game in games(200)) {
            let (board, weights) = (game.position().board(), TermWeights::tuned());
            let whole = evaluate(board, weights) * board.turn.sign() - mating_drive(board);
            let real = Counts::new().value(board, &unpacked(weights)).centipawns;
            prop_assert!((real - whole as f32).abs() < 5.0, "{real} {whole}");
        }
    }

    #[test]
    fn the_slopes_are_what_a_small_change_of_each_weight_shows() {
        let board = *position("4r1k1/R4pp1/2p3bp/1pPp1q1n/3P2P1/5P2/3B3P/Q4BK1 b - -").board();
        let (sample, mut weights) = (Sample { board, target: 0.0 }, unpacked(TermWeights::tuned()));
        // Enough that both squares have a slope.
        weights[Term::DangerBase.weights().start] = [400.0; 2];
        let (mut counts, mut slopes) = (Counts::new(), vec![[0.0; 2]; Term::WEIGHTS]);
        counts.add_slopes(&sample, &weights, &mut slopes);
        for term in [Term::Tempo, Term::Material, Term::DangerWing, Term::WinningPassed] {
            for (index, stage) in term.weights().flat_map(|index| [(index, 0), (index, 1)]) {
                let mut error = |change| {
                    let mut changed = weights.clone();
                    changed[index][stage] += change;
                    expected_score(counts.value(&board, &changed).centipawns).powi(2)
                };
                let (seen, slope) = ((error(0.05) - error(-0.05)) / 0.1, slopes[index][stage]);
                assert!((seen - slope).abs() <= 0.03 * seen.abs() + 2e-6, "{term}: {seen} {slope}");
            }
            assert!(
                slopes[term.weights()].as_flattened().iter().any(|slope| slope.abs() > 1e-5),
                "{term}"
            );
        }
    }
}
