//! Least squares on the expected score, by stochastic gradient descent with Adam's step sizes.

use std::sync::Arc;

use rayon::prelude::*;

use super::model::{PhasePair, SparseCounts, unpacked};
use super::sample::{Sample, expected_score};
use crate::eval::extended::{Part, Tapered, Term, TermWeights};
use crate::support::named::Named;
use crate::support::random::Random;

/// How many times each sample is seen.
const PASSES: usize = 12;
/// A small set is seen more often, so that the fit takes at least so many steps.
const LEAST_STEPS: usize = 100;
const FIRST_STEP_SIZE: f32 = 1.5;
const WARM_UP_STEPS: f32 = 30.0;
/// Where `danger_base` starts if no danger term has a weight.
const FIRST_DANGER: f32 = 150.0;
/// How hard the changes of neighbouring weights pull together, and every weight towards its old value.
/// A weight that many thousands of positions bear on is hardly held by either.
const SMOOTHING: f32 = 5e-3;
const ANCHORING: f32 = 3e-3;
/// The samples of one step.
const BATCH: usize = 8_192;
/// Sums are taken over fixed chunks, so that rounding does not depend on the number of cores.
const CHUNK: usize = 1_024;

/// The mean squared error of the expected score.
pub fn error(weights: &TermWeights, samples: &[&Sample]) -> f64 {
    let weights = unpacked(weights);
    let mut counts = SparseCounts::default();
    let squares = samples.iter().map(|sample| {
        let miss = expected_score(counts.value(&sample.board, &weights).centipawns) - sample.target;
        f64::from(miss * miss)
    });
    squares.sum::<f64>() / samples.len().max(1) as f64
}

/// The weights near `start` that best predict the samples' targets.
pub fn fit(start: &TermWeights, mut samples: Vec<&Sample>) -> TermWeights {
    Random::new(0, 0).shuffle(&mut samples);
    let regulariser = Regulariser::new(start);
    let mut weights = regulariser.anchor.clone();
    let mut adam = Adam::new();
    let steps = (PASSES * samples.len() / BATCH).max(LEAST_STEPS);
    for (step, batch) in (1..=steps).zip(samples.chunks(BATCH).cycle()) {
        let mut slopes = error_slopes(&weights, batch);
        let share = batch.len() as f32 / samples.len() as f32;
        regulariser.add_slopes(&weights, share, &mut slopes);
        let warming_up = step as f32 / WARM_UP_STEPS;
        let cooling_down = (steps + 1 - step) as f32 / steps as f32;
        adam.step(&mut weights, &slopes, FIRST_STEP_SIZE * cooling_down.min(warming_up));
    }
    TermWeights(Arc::new(std::array::from_fn(|index| rounded(weights[index]))))
}

/// The nearest weight that a weights file can hold.
fn rounded(weight: PhasePair) -> Tapered {
    let [middlegame, endgame] = weight.map(|real| (real.round() as i32).clamp(-5_000, 5_000));
    Tapered::new(middlegame, endgame)
}

/// How the sum of the squared errors changes with each weight.
fn error_slopes(weights: &[PhasePair], samples: &[&Sample]) -> Vec<PhasePair> {
    let by_chunk: Vec<_> =
        samples.par_chunks(CHUNK).map(|chunk| chunk_slopes(weights, chunk)).collect();
    let mut total = vec![[0.0; 2]; Term::WEIGHTS];
    for slopes in by_chunk {
        for (sum, slope) in total.as_flattened_mut().iter_mut().zip(slopes.as_flattened()) {
            *sum += slope;
        }
    }
    total
}

fn chunk_slopes(weights: &[PhasePair], chunk: &[&Sample]) -> Vec<PhasePair> {
    let mut slopes = vec![[0.0; 2]; Term::WEIGHTS];
    let mut counts = SparseCounts::default();
    // Copying first lets the processor fetch many scattered samples at once.
    let copies: Vec<Sample> = chunk.iter().map(|&&sample| sample).collect();
    for sample in &copies {
        counts.add_slopes(sample, weights, &mut slopes);
    }
    slopes
}

/// Pulls each weight towards its old value, and the changes of neighbouring weights together.
struct Regulariser {
    /// The old values.
    anchor: Vec<PhasePair>,
    /// The pairs of weights that should be alike.
    neighbours: Vec<(usize, usize)>,
}

impl Regulariser {
    fn new(start: &TermWeights) -> Self {
        let mut anchor = unpacked(start);
        // A square has no slope at zero. The same danger to both kings changes no value.
        let danger_terms = Term::ALL.iter().filter(|term| term.part() == Part::Danger);
        if danger_terms.flat_map(|term| term.weights()).all(|index| anchor[index] == [0.0; 2]) {
            anchor[Term::DangerBase.weights().start] = [FIRST_DANGER; 2];
        }
        let mut neighbours = Vec::new();
        for term in Term::ALL {
            let offset = term.weights().start;
            for (first, second) in term.shape().neighbours() {
                neighbours.push((offset + first, offset + second));
            }
        }
        Self { anchor, neighbours }
    }

    /// Adds the pulls for a batch that is this share of all the samples.
    fn add_slopes(&self, weights: &[PhasePair], share: f32, slopes: &mut [PhasePair]) {
        for phase in 0..2 {
            let change = |index: usize| weights[index][phase] - self.anchor[index][phase];
            for (index, slope) in slopes.iter_mut().enumerate() {
                slope[phase] += share * ANCHORING * change(index);
            }
            for &(first, second) in &self.neighbours {
                let pull = share * SMOOTHING * (change(first) - change(second));
                slopes[first][phase] += pull;
                slopes[second][phase] -= pull;
            }
        }
    }
}

/// Kingma and Ba's optimiser.
struct Adam {
    /// For each phase of each weight, running means of its slope and of the slope's square.
    moments: Vec<[f32; 2]>,
    steps_taken: usize,
}

impl Adam {
    fn new() -> Self {
        Self { moments: vec![[0.0; 2]; 2 * Term::WEIGHTS], steps_taken: 0 }
    }

    fn step(&mut self, weights: &mut [PhasePair], slopes: &[PhasePair], size: f32) {
        self.steps_taken += 1;
        // The means start at zero, and so are too small by these factors.
        let mean_bias = 1.0 - libm::powf(0.9, self.steps_taken as f32);
        let square_bias = 1.0 - libm::powf(0.99, self.steps_taken as f32);
        let sloped = weights.as_flattened_mut().iter_mut().zip(slopes.as_flattened());
        for ((weight, slope), [mean, square]) in sloped.zip(&mut self.moments) {
            *mean = 0.9 * *mean + 0.1 * slope;
            *square = 0.99 * *square + 0.01 * slope * slope;
            *weight -= size * (*mean / mean_bias) / ((*square / square_bias).sqrt() + 1e-9);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::extended::evaluate;
    use crate::rules::testing::{KIWIPETE, position};

    /// Rounded weights would hide most differences, so this test compares the sums themselves.
    #[test]
    fn the_slopes_are_the_same_to_the_last_bit_on_any_number_of_cores() {
        let board = *position(KIWIPETE).board();
        let sample = |number: usize| Sample { board, target: (number % 101) as f32 / 100.0 };
        let samples: Vec<_> = (0..9 * CHUNK + 5).map(sample).collect();
        let samples: Vec<_> = samples.iter().collect();
        let weights = unpacked(TermWeights::tuned());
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
