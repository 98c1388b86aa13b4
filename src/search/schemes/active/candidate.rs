//! The two forced games that test a move. Each is played at most once, and only when needed.

use super::forced::{CachedForcedGame, ForcedUsage};
use super::memory::Memory;
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::{Node, Observer, Searcher, Window};
use crate::search::vocabulary::{Arrival, Purpose};

/// The node whose moves are being tested.
#[derive(Clone, Copy)]
pub struct Trial<'p> {
    pub position: &'p Position,
    pub ply: usize,
    /// The bounds (10): the node's, widened to whole materials.
    pub window: Window,
}

impl<'p> Trial<'p> {
    pub fn new(position: &'p Position, ply: usize, Window { alpha, beta }: Window) -> Self {
        Self { position, ply, window: Window { alpha: alpha.floor(), beta: beta.ceiling() } }
    }

    pub fn at(node: &Node<'p>) -> Self {
        Self::new(node.position, node.ply, node.entry)
    }
}

/// The safety test, within the trial's bounds or narrower ones.
pub fn safety_within(
    search: &mut Searcher<impl Observer, Memory>,
    trial: Trial,
    mv: Move,
    window: Window,
) -> Value {
    let game = CachedForcedGame::new(search.shared.settings, ForcedUsage::Test);
    let next = trial.position.after(mv);
    let arrival = Arrival::by(mv, Purpose::SafetyTest);
    -search.search(game, &next, arrival, trial.ply + 1, window.flipped())
}

/// A move, and the results of such tests as it has had.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub mv: Move,
    safety: Option<Value>,
    activity: Option<Activity>,
}

#[derive(Clone, Copy)]
struct Activity {
    active: bool,
    /// The second forced game's value. None for a check, after which the mover cannot move again.
    value: Option<Value>,
}

impl Candidate {
    pub const fn new(mv: Move) -> Self {
        Self { mv, safety: None, activity: None }
    }

    /// The pseudo-evaluation of the forced game after the move.
    pub fn safety(&mut self, search: &mut Searcher<impl Observer, Memory>, trial: Trial) -> Value {
        *self.safety.get_or_insert_with(|| safety_within(search, trial, self.mv, trial.window))
    }

    /// Not losing: the mover keeps the material of its lower bound.
    pub fn is_safe(&mut self, search: &mut Searcher<impl Observer, Memory>, trial: Trial) -> bool {
        self.safety(search, trial).material() >= trial.window.alpha.material()
    }

    /// Active: a second move in a row would win material above the lower bound's.
    pub fn is_active(
        &mut self,
        search: &mut Searcher<impl Observer, Memory>,
        trial: Trial,
    ) -> bool {
        self.activity(search, trial).active
    }

    /// The pseudo-evaluation of the activity test, or for a check that of the safety test.
    pub fn threat(&mut self, search: &mut Searcher<impl Observer, Memory>, trial: Trial) -> Value {
        self.activity(search, trial).value.unwrap_or_else(|| self.safety(search, trial))
    }

    /// Whether the move has been tested, and found active.
    pub fn is_known_active(&self) -> bool {
        self.activity.is_some_and(|activity| activity.active)
    }

    pub const fn known_safety(&self) -> Option<Value> {
        self.safety
    }

    fn activity(&mut self, search: &mut Searcher<impl Observer, Memory>, trial: Trial) -> Activity {
        *self.activity.get_or_insert_with(|| test_activity(search, trial, self.mv))
    }
}

/// The activity test: the forced game in which the mover moves again.
fn test_activity(search: &mut Searcher<impl Observer, Memory>, trial: Trial, mv: Move) -> Activity {
    let settings = search.shared.settings;
    let next = trial.position.after(mv);
    if next.in_check() {
        return Activity { active: settings.parameters.readings.check_is_active, value: None };
    }
    // The bounds (11).
    let window = Window::above(trial.window.alpha.ceiling());
    let game = CachedForcedGame::new(settings, ForcedUsage::Test);
    let arrival = Arrival::by(mv, Purpose::ActivityTest);
    let value = search.search(game, &next.after_pass(), arrival, trial.ply + 1, window);
    Activity { active: value > window.alpha, value: Some(value) }
}
