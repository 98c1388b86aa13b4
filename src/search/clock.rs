//! Time management, and the means of stopping a search from outside.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::Limits;

/// The mover's game clock.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Clock {
    pub remaining: Duration,
    pub increment: Duration,
    pub moves_to_go: Option<u32>,
}

/// The time for one move.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Budget {
    /// What an ordinary move should take, when the search is free to choose.
    pub share: Option<Duration>,
    /// When it stops, whatever it is doing.
    pub most: Option<Duration>,
}

impl Budget {
    /// How many moves the remaining time is spread over, when the clock does not say fewer.
    const HORIZON: u32 = 24;

    pub fn of(limits: &Limits) -> Self {
        let Some(Clock { remaining, increment, moves_to_go }) = limits.clock else {
            return Self { share: None, most: limits.time };
        };
        let moves =
            moves_to_go.filter(|&moves| moves > 0).unwrap_or(Self::HORIZON).min(Self::HORIZON);
        let affordable = if moves == 1 { remaining / 4 * 3 } else { remaining / 2 };
        let share = (remaining / moves).saturating_add(increment / 4 * 3).min(affordable);
        let most = share.saturating_mul(3).min(affordable);
        Self { share: Some(share), most: Some(limits.time.map_or(most, |time| time.min(most))) }
    }
}

/// What another thread may tell a running search.
#[derive(Debug, Default)]
pub(crate) struct Control {
    stopped: Arc<AtomicBool>,
    /// Unset while the engine ponders on the opponent's time.
    clock_started: OnceLock<Instant>,
}

impl Control {
    /// A control whose clock is running.
    pub fn started() -> Self {
        Self::stopped_by(&Arc::default())
    }

    /// A running control that shares its signal to stop.
    pub fn stopped_by(signal: &Arc<AtomicBool>) -> Self {
        Self { stopped: Arc::clone(signal), clock_started: Instant::now().into() }
    }

    pub fn start_clock(&self) {
        self.clock_started.get_or_init(Instant::now);
    }

    pub fn is_pondering(&self) -> bool {
        self.clock_started.get().is_none()
    }

    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    pub(super) fn has_used(&self, time: Option<Duration>) -> bool {
        time.zip(self.clock_started.get()).is_some_and(|(time, start)| start.elapsed() >= time)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_move_never_takes_the_whole_clock(remaining: u64, increment: u64, shift in 0..64, moves_to_go: Option<u8>) {
            let (remaining, increment) = (Duration::from_millis(remaining >> shift), Duration::from_millis(increment));
            let clock = Some(Clock { remaining, increment, moves_to_go: moves_to_go.map(u32::from) });
            let budget = Budget::of(&Limits { clock, ..Limits::default() });
            prop_assert!(budget.share <= budget.most && budget.most.unwrap() <= remaining / 4 * 3);
        }
    }
}
