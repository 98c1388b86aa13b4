//! The two forced games that test a move. Each is played at most once, and only when needed.

use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::Window;
use crate::search::forced::ForcedGame;
use crate::search::observer::{Arrival, Observer, Purpose};
use crate::search::searcher::Searcher;

/// Where moves are being tested.
#[derive(Clone, Copy)]
pub struct Trial<'p> {
    pub position: &'p Position,
    pub ply: usize,
    pub window: Window,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub mv: Move,
    safety: Option<Value>,
    activity: Option<Activity>,
}

#[derive(Clone, Copy)]
struct Activity {
    active: bool,
    /// None for a check, after which the mover cannot move again.
    value: Option<Value>,
}

impl Candidate {
    pub const fn new(mv: Move) -> Self {
        Self { mv, safety: None, activity: None }
    }

    /// The pseudo-evaluation of the forced game after the move, within the bounds (10).
    pub fn safety(&mut self, search: &mut Searcher<impl Observer>, trial: Trial) -> Value {
        *self.safety.get_or_insert_with(|| {
            let window =
                Window { alpha: trial.window.alpha.floor(), beta: trial.window.beta.ceiling() };
            let (game, arrival) =
                (ForcedGame::new(search.job.settings), Arrival::by(self.mv, Purpose::SafetyTest));
            -search.search(
                game,
                &trial.position.after(self.mv),
                arrival,
                trial.ply + 1,
                window.flipped(),
            )
        })
    }

    /// Not losing: the mover keeps the material of its lower bound.
    pub fn is_safe(&mut self, search: &mut Searcher<impl Observer>, trial: Trial) -> bool {
        self.safety(search, trial).material() >= trial.window.alpha.material()
    }

    /// Active: a second move in a row would win material above the lower bound's.
    pub fn is_active(&mut self, search: &mut Searcher<impl Observer>, trial: Trial) -> bool {
        self.activity(search, trial).active
    }

    /// The pseudo-evaluation of that second forced game, where there is one.
    pub fn threat(&mut self, search: &mut Searcher<impl Observer>, trial: Trial) -> Value {
        self.activity(search, trial).value.unwrap_or_else(|| self.safety(search, trial))
    }

    /// Whether the move has been tested, and found active.
    pub fn is_known_active(&self) -> bool {
        self.activity.is_some_and(|activity| activity.active)
    }

    pub const fn known_safety(&self) -> Option<Value> {
        self.safety
    }

    fn activity(&mut self, search: &mut Searcher<impl Observer>, trial: Trial) -> Activity {
        *self.activity.get_or_insert_with(|| {
            let (settings, next) = (search.job.settings, trial.position.after(self.mv));
            if next.in_check() {
                return Activity {
                    active: settings.parameters.readings.check_is_active,
                    value: None,
                };
            }
            // The bounds (11).
            let window = Window::above(trial.window.alpha.ceiling());
            let arrival = Arrival::by(self.mv, Purpose::ActivityTest);
            let value = search.search(
                ForcedGame::new(settings),
                &next.after_pass(),
                arrival,
                trial.ply + 1,
                window,
            );
            Activity { active: value > window.alpha, value: Some(value) }
        })
    }
}
