//! Least squares on the expected score, by stochastic gradient descent with Adam's step sizes.

use std::sync::Arc;

use rayon::prelude::*;

use super::model::{Counts, Pair};
use super::sample::{Sample, expected_score};
use crate::eval::extended::{Part, Staged, Term, TermWeights};
use crate::support::named::Named;
use crate::support::random::Random;

/// How many times each sample is seen, though never in fewer steps than the least.
const PASSES: usize = 12;
const LEAST_STEPS: usize = 100;
const FIRST_STEP_SIZE: f32 = 1.5;
const WARM_UP_STEPS: f32 = 30.0;
const FIRST_DANGER: f32 = 150.0;
/// How hard the changes of neighbouring weights pull together, and every weight towards its old value.
/// A weight that many thousands of positions bear on is hardly held by either.
const SMOOTHING: f32 = 5e-3;
const ANCHORING: f32 = 3e-3;
/// The samples of one step.
const BATCH: usize = 8_192;
/// Sums are taken over fixed chunks, so that rounding does not depend on the number of cores.
const CHUNK: usize = 1_024;

pub fn unpacked(weights: &TermWeights) -> Vec<Pair> {
    weights.0.iter().map(|weight| weight.parts().map(|part| part as f32)).collect()
}

pub fn error(weights: &TermWeights, samples: &[&Sample]) -> f64 {
    let (weights, mut counts) = (unpacked(weights), Counts::new());
    let miss = |sample: &&Sample| {
        expected_score(counts.value(&sample.board, &weights).centipawns) - sample.target
    };
    samples.iter().map(miss).map(|miss| f64::from(miss * miss)).sum::<f64>()
        / samples.len().max(1) as f64
}

pub fn fit(start: &TermWeights, mut samples: Vec<&Sample>) -> TermWeights {
    Random::new(0, 0).shuffle(&mut samples);
    let (mut anchor, neighbours) = (unpacked(start), neighbours());
    // A square has no slope at zero. The same danger to both kings changes no value.
    if Term::ALL
        .iter()
        .filter(|term| term.part() == Part::Danger)
        .flat_map(|term| term.weights())
        .all(|index| anchor[index] == [0.0; 2])
    {
        anchor[Term::DangerBase.weights().start] = [FIRST_DANGER; 2];
    }
    let (mut weights, mut moments) = (anchor.clone(), vec![[0.0f32; 2]; 2 * Term::WEIGHTS]);
    let steps = (PASSES * samples.len() / BATCH).max(LEAST_STEPS);
    for (step, batch) in (1..=steps).zip(samples.chunks(BATCH).cycle()) {
        let mut slopes = error_slopes(&weights, batch);
        let share = batch.len() as f32 / samples.len() as f32;
        for stage in 0..2 {
            let change = |index: usize| weights[index][stage] - anchor[index][stage];
            for (index, slope) in slopes.iter_mut().enumerate() {
                slope[stage] += share * ANCHORING * change(index);
            }
            for &(first, second) in &neighbours {
                let pull = share * SMOOTHING * (change(first) - change(second));
                slopes[first][stage] += pull;
                slopes[second][stage] -= pull;
            }
        }
        let step_size = FIRST_STEP_SIZE
            * ((steps + 1 - step) as f32 / steps as f32).min(step as f32 / WARM_UP_STEPS);
        let [early_mean, early_square] =
            [0.9, 0.99].map(|decay| 1.0 - libm::powf(decay, step as f32));
        for ((weight, slope), [mean, square]) in
            weights.iter_mut().flatten().zip(slopes.into_iter().flatten()).zip(&mut moments)
        {
            (*mean, *square) = (0.9 * *mean + 0.1 * slope, 0.99 * *square + 0.01 * slope * slope);
            *weight -= step_size * (*mean / early_mean) / ((*square / early_square).sqrt() + 1e-9);
        }
    }
    let rounded =
        |index: usize| weights[index].map(|weight| (weight.round() as i32).clamp(-5_000, 5_000));
    TermWeights(Arc::new(std::array::from_fn(|index| {
        Staged::new(rounded(index)[0], rounded(index)[1])
    })))
}

/// How the sum of the squared errors changes with each weight.
fn error_slopes(weights: &[Pair], samples: &[&Sample]) -> Vec<Pair> {
    let of_chunk = |chunk: &[&Sample]| {
        let (mut slopes, mut counts) = (vec![[0.0; 2]; Term::WEIGHTS], Counts::new());
        // Copying first lets the processor fetch many scattered samples at once.
        let chunk = Vec::from_iter(chunk.iter().map(|&&sample| sample));
        chunk.iter().for_each(|sample| counts.add_slopes(sample, weights, &mut slopes));
        slopes
    };
    let mut total = vec![[0.0; 2]; Term::WEIGHTS];
    for part in samples.par_chunks(CHUNK).map(of_chunk).collect::<Vec<_>>() {
        let parts = total.iter_mut().flatten().zip(part.into_iter().flatten());
        parts.for_each(|(total, slope)| *total += slope);
    }
    total
}

/// The pairs of weights that should be alike.
fn neighbours() -> Vec<(usize, usize)> {
    let of_term = |term: &Term| {
        let (start, pairs) = (term.weights().start, term.shape().neighbours());
        pairs.into_iter().map(move |(first, second)| (start + first, start + second))
    };
    Term::ALL.iter().flat_map(of_term).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::extended::evaluate;
    use crate::rules::testing::{KIWIPETE, position};

    /// Rounded weights would hide most differences, so this compares the sums themselves.
    #[test]
    fn the_slopes_are_the_same_to_the_last_bit_on_any_number_of_cores() {
        let board = *position(KIWIPETE).board();
        let sample = |number: usize| Sample { board, target: (number % 101) as f32 / 100.0 };
        let samples = Vec::from_iter((0..9 * CHUNK + 5).map(sample));
        let (samples, weights) = (Vec::from_iter(&samples), unpacked(TermWeights::tuned()));
        let slopes = |cores| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(cores).build().unwrap();
            pool.install(|| error_slopes(&weights, &samples))
        };
        assert!([2, 3, 7].iter().all(|&cores| slopes(cores) == slopes(1)));
    }

    #[test]
    fn the_fit_comes_to_the_values_that_made_the_targets() {
        let cases = [
            ("r2qk3/ppp5/8/8/8/8/PPPP4/R2QK3 w - -", 120),
            ("r2qk3/ppp5/8/8/8/8/PPP5/R2QK3 w - -", 10),
            ("r2qk3/pppp4/8/8/8/8/PP6/R2QK3 b - -", -250),
        ];
        let samples = cases.map(|(fen, centipawns)| Sample {
            board: *position(fen).board(),
            target: expected_score(centipawns as f32),
        });
        let fitted = fit(&TermWeights::zero(), samples.each_ref().repeat(1_000));
        for (Sample { board, .. }, (fen, centipawns)) in samples.iter().zip(cases) {
            // Each of some hundred weights is rounded.
            let miss = evaluate(board, &fitted) * board.turn.sign() - centipawns;
            assert!(miss.abs() <= 30, "{fen}: {miss}");
        }
    }
}
