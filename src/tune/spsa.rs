//! Sets the search's dials by play, with Spall's simultaneous perturbation (SPSA).
//!
//! Each trial nudges every dial up or down at random, and plays a pair of games against the opposite
//! nudges. The dials then move a little towards the side that won.

use rayon::prelude::*;

use super::games::{self, ADJUDICATION};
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

/// One build makes the same dials of the same numbers.
#[derive(Debug, Clone, Copy)]
pub struct DialTuning {
    /// Each is a pair of games.
    pub trials: u64,
    pub nodes: u64,
    pub seed: u64,
    /// Its games may as well serve to fit the evaluation.
    pub keeps_positions: bool,
}

impl DialTuning {
    /// Starts from the dials of `parameters`. Calls `tick` after each game.
    pub fn tune(
        &self,
        parameters: &Parameters,
        tick: impl Fn() + Sync,
    ) -> Result<(Dials, PositionSet), OutOfMemory> {
        let limits = games::limits(self.nodes);
        let trial = |rivals: [Dials; 2], random: &mut Random| {
            let engine =
                |dials| games::engine(Parameters { dials: Some(dials), ..parameters.clone() });
            let mut engines = [engine(rivals[0])?, engine(rivals[1])?];
            let opening = games::opening(&mut engines[0], &limits, random);
            let (mut lead, mut games) = (0, Vec::new());
            for first in Color::BOTH {
                let mut sides = engines.each_mut().map(|engine| (engine, &limits));
                sides.swap(0, first as usize);
                let contest = Contest {
                    sides,
                    adjudication: ADJUDICATION,
                    recorder: None,
                    interrupt: &Stop::default(),
                };
                if let Some(played) = contest.play(opening.clone()) {
                    lead += played.ending.winner().map_or(0, |it| it.sign() * first.sign());
                    games.extend(self.keeps_positions.then(|| Sample::of_game(&played)));
                }
                tick();
            }
            Ok((lead, games))
        };
        let (start, mut set) = (parameters.dials.unwrap_or_default(), PositionSet::default());
        Ok((self.climb(start, trial, |games| set.games.extend(games))?, set))
    }

    /// `trial` gives the wins of the first rival, less those of the second, and something to `keep`.
    fn climb<T: Send, E: Send>(
        &self,
        start: Dials,
        trial: impl Fn([Dials; 2], &mut Random) -> Result<(i32, T), E> + Sync,
        mut keep: impl FnMut(T),
    ) -> Result<Dials, E> {
        let mut settings = Vec::from_iter(Dial::ALL.iter().map(|&dial| f64::from(start[dial])));
        let rounded = |setting: &dyn Fn(usize) -> f64| {
            Dials::nearest_to(|dial| setting(dial as usize).round() as i32)
        };
        for first in (0..self.trials).step_by(TRIALS_AT_ONCE as usize) {
            let run = |number| {
                let mut random = Random::new(self.seed, number);
                let nudges = Vec::from_iter(Dial::ALL.iter().map(|&it| nudge(it, &mut random)));
                let rival = |sign: f64| rounded(&|dial| settings[dial] + sign * nudges[dial]);
                Ok((trial([rival(1.0), rival(-1.0)], &mut random)?, nudges))
            };
            let trials = (first..self.trials.min(first + TRIALS_AT_ONCE)).into_par_iter().map(run);
            // The steps shrink to nothing, so that the last games' luck does not stand.
            let stride =
                STRIDE * (1.0 - first as f64 / self.trials as f64) / (self.trials as f64).sqrt();
            for ((lead, kept), nudges) in trials.collect::<Result<Vec<_>, E>>()? {
                keep(kept);
                for ((setting, nudge), dial) in settings.iter_mut().zip(nudges).zip(Dial::ALL) {
                    let (least, most) = dial.range().into_inner();
                    *setting = (*setting + stride * f64::from(lead) * nudge)
                        .clamp(least.into(), most.into());
                }
            }
        }
        Ok(rounded(&|dial| settings[dial]))
    }
}

fn nudge(dial: Dial, random: &mut Random) -> f64 {
    let (least, most) = dial.range().into_inner();
    NUDGE * f64::from(most - least) * if random.below(2) == 0 { 1.0 } else { -1.0 }
}

#[cfg(test)]
mod tests {
    use std::convert::Infallible;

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
        let toss = |[first, second]: [Dials; 2], random: &mut Random| {
            let chance = 0.5 + 0.15 * (faults(&second) - faults(&first));
            let wins = (random.below(1_000) as f64) < 1_000.0 * chance;
            Ok::<_, Infallible>((if wins { 1 } else { -1 }, ()))
        };
        let middle = Dials::nearest_to(|dial| (dial.range().start() + dial.range().end()) / 2);
        let tuning = DialTuning { trials: 20_000, nodes: 0, seed: 1, keeps_positions: false };
        let Ok(tuned) = tuning.climb(middle, toss, drop);
        assert!(faults(&tuned) < faults(&middle) / 8.0, "{} {}", faults(&tuned), faults(&middle));
    }
}
