//! The game clock, and the time that it allows for one move.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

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
    /// The time left.
    pub remaining: Duration,
    /// What each move adds.
    pub increment: Duration,
    /// The moves until more time is added, if it ever is.
    pub moves_to_go: Option<u32>,
    /// What the caller needs to pass on each move. It is kept back for every move to go.
    pub overhead: Duration,
}

impl Clock {
    /// For how many moves the overhead is kept back, if the clock is for the rest of the game.
    const LONG_GAME: u32 = 60;

    /// How many moves the remaining time is spread over, when the clock does not say fewer.
    const HORIZON: u32 = 24;

    /// The end of the clock, of which only a tenth is counted. Otherwise a game with an increment
    /// would run it down and stay there, and the machine's first stall would lose.
    const RESERVE: Duration = Duration::from_millis(200);

    /// A clock for the rest of the game.
    pub const fn new(remaining: Duration, increment: Duration) -> Self {
        Self { remaining, increment, moves_to_go: None, overhead: Duration::ZERO }
    }

    /// What an ordinary move should take, when the search is free to choose.
    pub(super) fn share(self) -> Duration {
        let increment = self.increment.saturating_sub(self.overhead);
        let even_part = self.time_for_thought() / self.moves_to_plan_for();
        even_part.saturating_add(increment / 4 * 3).min(self.affordable())
    }

    /// When the clock stops a search, whatever it is doing.
    pub(super) fn maximum(self) -> Duration {
        self.share().saturating_mul(3).min(self.affordable())
    }

    fn moves_to_plan_for(self) -> u32 {
        match self.moves_to_go {
            Some(moves @ 1..) => moves.min(Self::HORIZON),
            _ => Self::HORIZON,
        }
    }

    /// The time left, less the overhead of this move and of those to come.
    fn time_for_thought(self) -> Duration {
        let left = self.remaining.saturating_sub(self.overhead);
        let loss_a_move = self.overhead.saturating_sub(self.increment);
        let owed = match self.moves_to_go {
            Some(moves @ 1..) => loss_a_move.saturating_mul(moves - 1),
            // The game may well be shorter, so a little is always spent.
            _ => loss_a_move.saturating_mul(Self::LONG_GAME).min(left / 10 * 9),
        };
        left.saturating_sub(owed)
    }

    /// The most that one move can take without risking the game.
    fn affordable(self) -> Duration {
        let time = self.time_for_thought();
        // What is kept back for later moves would cover a stall as well.
        let kept_back = self.remaining.saturating_sub(self.overhead) - time;
        let free = time.saturating_sub(Self::RESERVE.saturating_sub(kept_back)).max(time / 10);
        if self.moves_to_plan_for() == 1 { free / 4 * 3 } else { free / 2 }
    }
}

/// The time that a move has taken, pondering included. Its clones are the same timer, so that
/// another thread can start the engine's own clock.
#[derive(Debug, Clone, Default)]
pub struct Timer {
    thinking_since: Arc<OnceLock<Instant>>,
    pondered: Arc<OnceLock<Duration>>,
}

impl Timer {
    pub fn started() -> Self {
        let timer = Self::default();
        timer.start_clock();
        timer.start_thinking();
        timer
    }

    pub fn start_thinking(&self) {
        self.thinking_since.get_or_init(Instant::now);
    }

    pub fn start_clock(&self) {
        self.pondered.get_or_init(|| self.elapsed());
    }

    /// How long the engine had pondered when its own clock began to run. None until then.
    pub(super) fn pondered(&self) -> Option<Duration> {
        self.pondered.get().copied()
    }

    pub fn is_pondering(&self) -> bool {
        self.pondered().is_none()
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.thinking_since.get().map_or(Duration::ZERO, Instant::elapsed)
    }

    /// Whether the engine's own clock is running, and the move has taken so long.
    pub(super) fn has_used(&self, time: Duration) -> bool {
        !self.is_pondering() && self.elapsed() >= time
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::seeded;
    use crate::search::Limits;

    const fn ms(milliseconds: u64) -> Duration {
        Duration::from_millis(milliseconds)
    }

    /// How long a search that never ends by itself goes on once its own clock runs.
    fn thinking_time(limits: &Limits, pondered: Duration) -> Duration {
        (0..).map(ms).find(|&own| limits.is_out_of_time(pondered, pondered + own)).unwrap()
    }

    fn on_clock(clock: Clock) -> Limits {
        Limits { clock: Some(clock), ..Limits::default() }
    }

    /// Plays so many moves, each of which takes all that it may and then `lag` more. The clock's time
    /// is added again after each `moves_to_go`. Gives the least time left after a move, and all the
    /// time spent on thought; or None after a loss on time.
    fn play(
        control: Clock,
        moves: u32,
        lag: Duration,
        pondering: Duration,
    ) -> Option<(Duration, Duration)> {
        let mut clock = control;
        let mut least = Duration::MAX;
        let mut thought = Duration::ZERO;
        for _ in 0..moves {
            let time = thinking_time(&on_clock(clock), pondering);
            clock.remaining = clock.remaining.checked_sub(time + lag)?;
            least = least.min(clock.remaining);
            thought += time;
            clock.remaining += clock.increment;
            clock.moves_to_go = clock.moves_to_go.map(|moves| moves - 1);
            if clock.moves_to_go == Some(0) {
                clock = Clock { remaining: clock.remaining + control.remaining, ..control };
            }
        }
        Some((least, thought))
    }

    #[test]
    fn a_game_with_an_increment_keeps_enough_for_a_stall() {
        let (least, _) = play(Clock::new(ms(500), ms(10)), 200, ms(4), ms(0)).unwrap();
        assert!(least >= ms(100), "{least:?}");
    }

    #[test]
    fn the_overhead_is_kept_back_for_every_move_to_go_and_the_rest_is_used() {
        let control = Clock { moves_to_go: Some(40), ..Clock::new(ms(6_000), ms(0)) };
        assert_eq!(play(control, 40, ms(90), ms(0)), None);
        let (_, thought) =
            play(Clock { overhead: ms(100), ..control }, 120, ms(90), ms(0)).unwrap();
        // The lag leaves 2.4 s of each period.
        assert!(thought > 3 * ms(2_000), "{thought:?}");
    }

    #[test]
    fn an_overhead_that_is_not_used_costs_little_thought() {
        let thought = |overhead| {
            let control = Clock { overhead: ms(overhead), ..Clock::new(ms(600), ms(10)) };
            play(control, 60, ms(1), ms(0)).unwrap().1
        };
        assert!(thought(10) > thought(0) / 10 * 9 && thought(20) > thought(0) / 3);
    }

    #[test]
    fn sudden_death_with_a_slow_line_lasts_a_long_game() {
        // The lag alone would allow 111 moves.
        let control = Clock { overhead: ms(100), ..Clock::new(ms(10_000), ms(0)) };
        assert!(play(control, 60, ms(90), ms(0)).is_some());
    }

    #[test]
    fn pondering_counts_towards_the_clocks_time_but_not_towards_a_fixed_one() {
        let fixed = Limits { time: Some(ms(300)), ..Limits::default() };
        assert_eq!(thinking_time(&fixed, ms(5_000)), ms(300));
        // A share is 100 ms, and a move may take three.
        let limits = on_clock(Clock::new(ms(2_400), ms(0)));
        assert_eq!(
            [0, 80, 101].map(|pondered| thinking_time(&limits, ms(pondered))),
            [300, 220, 0].map(ms)
        );
    }

    #[test]
    fn pondering_counts_from_the_moment_that_the_clock_runs() {
        let timer = Timer::default();
        timer.start_thinking();
        std::thread::sleep(ms(2));
        assert!(timer.is_pondering() && !timer.has_used(Duration::ZERO));
        timer.start_clock();
        assert!(timer.pondered().unwrap() >= ms(2));
        assert_eq!(Timer::started().pondered(), Some(Duration::ZERO));
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_move_never_takes_the_whole_clock(remaining: u64, increment: u64, shift in 0..64, moves_to_go: Option<u8>, overhead: u16) {
            let remaining = ms(remaining >> shift);
            let moves_to_go = moves_to_go.map(u32::from);
            let clock = Clock { remaining, increment: ms(increment), moves_to_go, overhead: ms(overhead.into()) };
            prop_assert!(clock.share() <= clock.maximum() && clock.maximum() <= remaining / 4 * 3);
        }

        /// The lag is within the overhead, and the clock has time for the overhead of all its moves.
        #[test]
        fn no_control_is_lost_on_time(
            (lag, margin) in (0..200u64, 1..30u64), spare in 0..5_000u64, increment in prop_oneof![Just(0), 0..300u64],
            moves_to_go in prop::option::of(1..50u32), pondering in prop_oneof![Just(0), 0..500u64],
        ) {
            let overhead = ms(lag + margin);
            let (owed, moves) = match moves_to_go {
                Some(moves) => (moves, 3 * moves),
                None if ms(increment) >= overhead => (1, 200),
                None => (Clock::LONG_GAME, 45),
            };
            let clock = Clock { remaining: overhead * owed + ms(spare), increment: ms(increment), moves_to_go, overhead };
            prop_assert!(play(clock, moves, ms(lag), ms(pondering)).is_some());
        }
    }
}
