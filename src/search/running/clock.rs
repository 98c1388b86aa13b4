//! The game clock, and the time that it allows for one move.

use std::time::Duration;

/// The mover's game clock, from which a search sets its own time.
///
/// ```
/// use std::time::Duration;
/// use chessbyte::{Clock, Engine, Game, Limits, Settings};
///
/// let mut limits = Limits::default();
/// limits.clock = Some(Clock::new(Duration::from_millis(500), Duration::from_millis(10)));
/// let report = Engine::new(Settings::default())?.search(&Game::default(), &limits);
/// assert!(report.best.is_some());
/// # Ok::<(), chessbyte::OutOfMemory>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clock {
    /// The time left, less whatever the caller needs to pass the move on.
    pub remaining: Duration,
    /// What each move adds.
    pub increment: Duration,
    /// The moves until more time is added, if it ever is.
    pub moves_to_go: Option<u32>,
}

impl Clock {
    /// A clock for the rest of the game.
    pub const fn new(remaining: Duration, increment: Duration) -> Self {
        Self { remaining, increment, moves_to_go: None }
    }
}

/// The time for one move.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Budget {
    /// What an ordinary move should take, when the search is free to choose.
    pub share: Option<Duration>,
    /// When it stops, whatever it is doing.
    pub most: Option<Duration>,
}

impl Budget {
    /// How many moves the remaining time is spread over, when the clock does not say fewer.
    const HORIZON: u32 = 24;

    /// The end of the clock, of which only a tenth is counted. Otherwise a game with an increment
    /// would run it down and stay there, and the machine's first stall would lose.
    const RESERVE: Duration = Duration::from_millis(200);

    pub fn of(clock: Option<Clock>, time: Option<Duration>) -> Self {
        let Some(Clock { remaining, increment, moves_to_go }) = clock else {
            return Self { share: None, most: time };
        };
        let moves =
            moves_to_go.filter(|&moves| moves > 0).unwrap_or(Self::HORIZON).min(Self::HORIZON);
        let free = remaining.saturating_sub(Self::RESERVE).max(remaining / 10);
        let affordable = if moves == 1 { free / 4 * 3 } else { free / 2 };
        let share = (remaining / moves).saturating_add(increment / 4 * 3).min(affordable);
        let most = share.saturating_mul(3).min(affordable);
        Self { share: Some(share), most: Some(time.map_or(most, |time| time.min(most))) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::seeded;

    #[test]
    fn a_game_with_an_increment_keeps_enough_for_a_stall() {
        let ms = Duration::from_millis;
        let mut clock = Clock::new(ms(500), ms(10));
        for _ in 0..200 {
            // Every move takes all that it may, and 4 ms more to reach the GUI.
            clock.remaining -= Budget::of(Some(clock), None).most.unwrap() + ms(4);
            assert!(clock.remaining >= ms(100), "{clock:?}");
            clock.remaining += clock.increment;
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_move_never_takes_the_whole_clock(remaining: u64, increment: u64, shift in 0..64, moves_to_go: Option<u8>) {
            let (remaining, increment) = (Duration::from_millis(remaining >> shift), Duration::from_millis(increment));
            let clock = Some(Clock { remaining, increment, moves_to_go: moves_to_go.map(u32::from) });
            let budget = Budget::of(clock, None);
            prop_assert!(budget.share <= budget.most && budget.most.unwrap() <= remaining / 4 * 3);
        }
    }
}
