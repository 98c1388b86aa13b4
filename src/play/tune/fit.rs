//! Least squares on the expected score, by gradient descent with Adam's step sizes.

use std::sync::Arc;

use rayon::prelude::*;

use super::sample::{SCALE, Sample, expected_score};
use crate::eval::extended::{Shape, Staged, Term, TermWeights};
use crate::support::named::Named;

const STEPS: i32 = 400;
const FIRST_STEP_SIZE: f32 = 3.0;
/// How hard neighbouring weights of a term pull together, and every weight towards its old value.
/// A weight that a few thousand positions bear on is hardly held by either.
const SMOOTHING: f32 = 2e-3;
const ANCHORING: f32 = 3e-4;
/// Sums are taken over fixed chunks, so that rounding does not depend on the number of cores.
const CHUNK: usize = 8_192;

type Weights = Vec<[f32; 2]>;

fn unpacked(weights: &TermWeights) -> Weights {
    weights.0.iter().map(|weight| weight.parts().map(|part| part as f32)).collect()
}

fn predict(weights: &Weights, sample: &Sample) -> f32 {
    let add = |sum: [f32; 2], &(index, count): &(u16, i16)| {
        [0, 1].map(|stage| sum[stage] + weights[usize::from(index)][stage] * f32::from(count))
    };
    let [middlegame, endgame] = sample.counts.iter().fold([0.0; 2], add);
    expected_score(middlegame * sample.shares[0] + endgame * sample.shares[1])
}

pub fn error(weights: &TermWeights, samples: &[&Sample]) -> f64 {
    let weights = unpacked(weights);
    samples
        .iter()
        .map(|sample| f64::from(predict(&weights, sample) - sample.target).powi(2))
        .sum::<f64>()
        / samples.len().max(1) as f64
}

pub fn fit(start: &TermWeights, samples: &[&Sample]) -> TermWeights {
    let (anchor, neighbours) = (unpacked(start), neighbours());
    let (mut weights, mut moments) = (anchor.clone(), vec![[0.0f32; 2]; 2 * Term::WEIGHTS]);
    for step in 1..=STEPS {
        let mut slopes = error_slopes(&weights, samples);
        for stage in 0..2 {
            (0..Term::WEIGHTS).for_each(|index| {
                slopes[index][stage] += ANCHORING * (weights[index][stage] - anchor[index][stage])
            });
            for &(first, second) in &neighbours {
                let pull = SMOOTHING * (weights[first][stage] - weights[second][stage]);
                slopes[first][stage] += pull;
                slopes[second][stage] -= pull;
            }
        }
        let step_size = FIRST_STEP_SIZE * (STEPS + 1 - step) as f32 / STEPS as f32;
        let warm_up = |decay: f32| 1.0 - libm::powf(decay, step as f32);
        for ((weight, slope), [mean, square]) in
            weights.iter_mut().flatten().zip(slopes.into_iter().flatten()).zip(&mut moments)
        {
            (*mean, *square) = (0.9 * *mean + 0.1 * slope, 0.99 * *square + 0.01 * slope * slope);
            *weight -=
                step_size * (*mean / warm_up(0.9)) / ((*square / warm_up(0.99)).sqrt() + 1e-9);
        }
    }
    let rounded =
        |index: usize| weights[index].map(|weight| (weight.round() as i32).clamp(-5_000, 5_000));
    TermWeights(Arc::new(std::array::from_fn(|index| {
        Staged::new(rounded(index)[0], rounded(index)[1])
    })))
}

/// How the sum of the squared errors changes with each weight.
fn error_slopes(weights: &Weights, samples: &[&Sample]) -> Weights {
    let of_chunk = |chunk: &[&Sample]| {
        let mut slopes = vec![[0.0f32; 2]; Term::WEIGHTS];
        for sample in chunk {
            let predicted = predict(weights, sample);
            let slope = sample.shares.map(|share| {
                2.0 * (predicted - sample.target) * predicted * (1.0 - predicted) / SCALE * share
            });
            for &(index, count) in &sample.counts {
                let sum = &mut slopes[usize::from(index)];
                *sum = [0, 1].map(|stage| sum[stage] + slope[stage] * f32::from(count));
            }
        }
        slopes
    };
    let mut total = vec![[0.0; 2]; Term::WEIGHTS];
    for part in samples.par_chunks(CHUNK).map(of_chunk).collect::<Vec<_>>() {
        total
            .iter_mut()
            .flatten()
            .zip(part.into_iter().flatten())
            .for_each(|(total, slope)| *total += slope);
    }
    total
}

/// The pairs of weights that should be alike: steps of a scale, and squares side by side.
fn neighbours() -> Vec<(usize, usize)> {
    let of_term = |term: &Term| {
        let (weights, shape) = (term.weights(), term.shape());
        let along = weights.clone().skip(1).map(|index| (index - 1, index));
        match shape {
            Shape::List(_) => Vec::new(),
            Shape::Scale(_) => along.collect(),
            Shape::HalfBoard => {
                let beside = along.filter(|(_, index)| (index - weights.start) % 4 != 0);
                beside.chain(weights.clone().skip(4).map(|index| (index - 4, index))).collect()
            }
        }
    };
    Term::ALL.iter().flat_map(of_term).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rounded weights would hide most differences, so this compares the sums themselves.
    #[test]
    fn the_slopes_are_the_same_to_the_last_bit_on_any_number_of_cores() {
        let sample = |number: usize| Sample {
            counts: [(0, (number % 7) as i16 - 3), (1, (number % 3) as i16)].into(),
            shares: [0.3, 0.7],
            target: (number % 101) as f32 / 100.0,
        };
        let samples = Vec::from_iter((0..9 * CHUNK + 5).map(sample));
        let (samples, weights) = (Vec::from_iter(&samples), unpacked(TermWeights::tuned()));
        let slopes = |cores| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(cores).build().unwrap();
            pool.install(|| error_slopes(&weights, &samples))
        };
        assert!([2, 3, 7].iter().all(|&cores| slopes(cores) == slopes(1)));
    }

    #[test]
    fn the_fit_recovers_the_weight_that_made_the_results() {
        let sample = |pawns: i16| Sample {
            counts: [(0, pawns)].into(),
            shares: [1.0, 0.0],
            target: expected_score(120.0 * f32::from(pawns)),
        };
        let samples = [-2, -1, 1, 3].map(sample);
        let fitted = fit(&TermWeights::zero(), &samples.each_ref().repeat(50_000));
        assert_eq!(fitted.0[0].parts(), [120, 0]);
    }
}
