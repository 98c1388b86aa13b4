//! Sets the search's dials by play, with Spall's simultaneous perturbation (SPSA).
//!
//! Each trial nudges every dial up or down at random, and plays a pair of games against the opposite
//! nudges. The dials then move a little towards the side that won.

use rayon::prelude::*;

use super::games::{self, ADJUDICATION, Trial};
use super::journal::Journal;
use super::sample::Sample;
use super::set::PositionSet;
use crate::play::contest::Contest;
use crate::rules::Color;
use crate::search::{Dial, Dials, Parameters, Stop};
use crate::support::named::Named;
use crate::support::random::Random;
use crate::support::slots::OutOfMemory;

/// So many trials start from the same settings, so the result does not depend on the number of cores.
const TRIALS_AT_ONCE: u64 = 16;
/// A nudge, as a share of the dial's range. A smaller one would be lost in the luck of the games.
const NUDGE: f64 = 0.125;
/// How far a dial moves for a win, in nudges, times the root of the number of trials. Luck alone then
/// moves it about as far in a short run as in a long one: less than a nudge.
const STRIDE: f64 = 1.0;

/// How to tune the dials. One build makes the same dials of the same numbers.
#[derive(Debug, Clone, Copy)]
pub struct DialTuning {
    /// How many pairs of games are played.
    pub trials: u64,
    pub nodes: u64,
    pub seed: u64,
    /// Whether the games' positions are kept, to fit the evaluation to.
    pub keeps_positions: bool,
}

impl DialTuning {
    /// Starts from the dials of `parameters`. Calls `tick` after each pair of games.
    pub fn tune(
        &self,
        parameters: &Parameters,
        journal: &Journal,
        tick: impl Fn() + Sync,
    ) -> Result<(Dials, PositionSet), OutOfMemory> {
        let start = parameters.dials.unwrap_or_default();
        self.climb(start, |number, rivals, random| {
            let trial =
                journal.recall_or_play(number, || self.play_pair(parameters, rivals, random))?;
            tick();
            Ok(trial)
        })
    }

    /// Plays one opening twice, so that each rival has each colour.
    fn play_pair(
        &self,
        parameters: &Parameters,
        rivals: [Dials; 2],
        random: &mut Random,
    ) -> Result<Trial, OutOfMemory> {
        let limits = games::limits(self.nodes);
        let engine = |dials| games::engine(Parameters { dials: Some(dials), ..parameters.clone() });
        let mut engines = [engine(rivals[0])?, engine(rivals[1])?];
        let opening = games::opening(&mut engines[0], &limits, random);
        let mut trial = Trial::default();
        for first_rival in Color::BOTH {
            let mut sides = engines.each_mut().map(|engine| (engine, &limits));
            if first_rival == Color::Black {
                sides.reverse();
            }
            let contest = Contest {
                sides,
                adjudication: ADJUDICATION,
                recorder: None,
                interrupt: &Stop::default(),
            };
            if let Some(played) = contest.play(opening.clone()) {
                if let Some(winner) = played.ending.winner() {
                    trial.lead += if winner == first_rival { 1 } else { -1 };
                }
                trial.games.push(Sample::of_game(&played));
            }
        }
        Ok(trial)
    }

    /// Moves the dials from `start` by the trials that `play` gives, and gathers their positions.
    fn climb(
        &self,
        start: Dials,
        play: impl Fn(u64, [Dials; 2], &mut Random) -> Result<Trial, OutOfMemory> + Sync,
    ) -> Result<(Dials, PositionSet), OutOfMemory> {
        let mut settings: Vec<f64> = Dial::ALL.iter().map(|&dial| start[dial].into()).collect();
        let mut set = PositionSet::default();
        for first in (0..self.trials).step_by(TRIALS_AT_ONCE as usize) {
            let run = |number| {
                let mut random = Random::new(self.seed, number);
                let nudges: Vec<_> =
                    Dial::ALL.iter().map(|&dial| nudge(dial, &mut random)).collect();
                let rivals = [1.0, -1.0].map(|sign| rounded(&moved(&settings, &nudges, sign)));
                Ok((play(number, rivals, &mut random)?, nudges))
            };
            let numbers = first..self.trials.min(first + TRIALS_AT_ONCE);
            let trials: Result<Vec<_>, OutOfMemory> = numbers.into_par_iter().map(run).collect();
            // The steps shrink to nothing, so that the last games' luck does not stand.
            let stride =
                STRIDE * (1.0 - first as f64 / self.trials as f64) / (self.trials as f64).sqrt();
            for (trial, nudges) in trials? {
                if self.keeps_positions {
                    set.games.extend(trial.games);
                }
                settings = moved(&settings, &nudges, stride * f64::from(trial.lead));
            }
        }
        Ok((rounded(&settings), set))
    }
}

/// The settings after so many times their nudges, each kept within its dial's range.
fn moved(settings: &[f64], nudges: &[f64], times: f64) -> Vec<f64> {
    let move_one = |&dial: &Dial| {
        let (least, most) = dial.range().into_inner();
        (settings[dial as usize] + times * nudges[dial as usize]).clamp(least.into(), most.into())
    };
    Dial::ALL.iter().map(move_one).collect()
}

fn rounded(settings: &[f64]) -> Dials {
    Dials::nearest_to(|dial| settings[dial as usize].round() as i32)
}

/// A step up or down, at random.
fn nudge(dial: Dial, random: &mut Random) -> f64 {
    let (least, most) = dial.range().into_inner();
    NUDGE * f64::from(most - least) * if random.below(2) == 0 { 1.0 } else { -1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where in its range a dial stands, from 0 to 1.
    fn share(dials: &Dials, dial: Dial) -> f64 {
        let (least, most) = dial.range().into_inner();
        f64::from(dials[dial] - least) / f64::from(most - least)
    }

    #[test]
    fn the_dials_come_near_the_best_settings_of_a_game_of_chance() {
        let best = |dial: Dial| if (dial as usize).is_multiple_of(2) { 0.25 } else { 0.75 };
        let faults = |dials: &Dials| -> f64 {
            Dial::ALL.iter().map(|&dial| (share(dials, dial) - best(dial)).powi(2)).sum()
        };
        let toss = |_, [first, second]: [Dials; 2], random: &mut Random| {
            let chance = 0.5 + 0.15 * (faults(&second) - faults(&first));
            let wins = (random.below(1_000) as f64) < 1_000.0 * chance;
            Ok(Trial { lead: if wins { 1 } else { -1 }, games: Vec::new() })
        };
        let middle = Dials::nearest_to(|dial| (dial.range().start() + dial.range().end()) / 2);
        let tuning = DialTuning { trials: 20_000, nodes: 0, seed: 1, keeps_positions: false };
        let (tuned, _) = tuning.climb(middle, toss).unwrap();
        assert!(faults(&tuned) < faults(&middle) / 8.0, "{} {}", faults(&tuned), faults(&middle));
    }
}
