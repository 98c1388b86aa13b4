//! What the search tells the outside about each node. The silent observer compiles to nothing.

use std::sync::{Mutex, MutexGuard};

use super::Window;
use crate::eval::Value;
use crate::named::named;
use crate::rules::{Chessbyte, Move};
use crate::threads::lock;

named! {
    /// The model game that a node belongs to.
    pub(crate) enum GameKind: "game" {
        Forced = "forced",
        Absolute = "absolute",
        Active = "active",
        Extended = "extended",
    }
}

named! {
    /// Why the search came to a node.
    pub(crate) enum Purpose: "purpose" {
        Root = "root",
        /// A move that the game allows.
        Move = "move",
        /// A first look with no room in the window. A move that passes is searched again.
        Scout = "scout",
        /// A first look at less depth. A move that passes is searched again.
        Reduced = "reduced",
        /// Selected as active and not losing.
        Active = "active",
        /// Selected as one of the best of the moves that do not lose.
        Passive = "passive",
        /// Not selected, but searched at ply 0 or 1 because no selected move held.
        Widening = "widening",
        /// The forced game that decides whether the move loses.
        SafetyTest = "safety-test",
        /// The forced game, with the mover to move again, that decides whether the move is active.
        ActivityTest = "activity-test",
        /// The mover passes, to see if it stands well enough even so.
        NullMove = "null-move",
    }
}

impl Purpose {
    /// Whether this is one of the active scheme's two tests.
    pub const fn is_test(self) -> bool {
        matches!(self, Self::SafetyTest | Self::ActivityTest)
    }
}

named! {
    /// Why the search left a node.
    pub(crate) enum End: "end" {
        /// Every move that the game allows was searched.
        Searched = "searched",
        /// A move reached the upper bound.
        CutOff = "cut-off",
        /// The empty move reached the upper bound, or no forced move was better.
        EmptyMove = "empty-move",
        Table = "table",
        Mate = "mate",
        Draw = "draw",
        /// The search was told to stop, and the value means nothing.
        Stopped = "stopped",
        /// Every move failed the safety test, whose best value stands.
        AllLosing = "all-losing",
        /// A nearer mate is already known.
        MateDistance = "mate-distance",
        /// The static value is far above the upper bound.
        StaticMargin = "static-margin",
        /// Even a pass reached the upper bound.
        NullMove = "null-move",
    }
}

named! {
    /// Why a move was not searched.
    pub(crate) enum Skip: "reason" {
        /// The material after it is below the bound's.
        ConditionSix = "condition-6",
        /// It loses the exchange on its square.
        Exchange = "exchange",
        /// The static value is too far below the bound for it to matter. Later quiet moves go too.
        Futility = "futility",
        /// A further quiet answer to check, or a lesser promotion, in the extended forced game.
        NotForced = "not-forced",
    }
}

/// How the search came to a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Arrival {
    /// None at a root and after a null move.
    pub mv: Option<Move>,
    pub purpose: Purpose,
}

impl Arrival {
    pub const ROOT: Self = Self { mv: None, purpose: Purpose::Root };

    pub const fn by(mv: Move, purpose: Purpose) -> Self {
        Self { mv: Some(mv), purpose }
    }
}

/// Events come depth first: all that lies between a node's `Enter` and `Leave` is its subtree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Event {
    Enter { arrival: Arrival, game: GameKind, depth: u8, window: Window, chessbyte: Chessbyte },
    Skipped { mv: Move, reason: Skip },
    Leave { value: Value, end: End, empty_move: Option<Value> },
}

/// Whoever wants the events, such as a trace file. It gets them in batches.
pub(crate) trait Listener: Send {
    fn hear(&mut self, events: &[Event]);
}

/// One thread's end of the line to a [`Listener`].
pub(super) trait Observer: Sized {
    /// The event is made only if somebody listens.
    fn observe(&mut self, event: impl FnOnce() -> Event);

    /// Passes on all events so far, and lets other threads pass on theirs.
    fn release(&mut self);

    /// Makes an observer for another thread.
    fn twin(&self) -> impl FnOnce() -> Self + Send + use<Self>;
}

pub(super) struct Silent;

impl Observer for Silent {
    #[inline(always)]
    fn observe(&mut self, _: impl FnOnce() -> Event) {}

    fn release(&mut self) {}

    fn twin(&self) -> impl FnOnce() -> Self + Send + use<> {
        || Self
    }
}

/// Keeps each thread's subtrees whole in bounded memory: once a thread has passed on part of one,
/// it holds the listener until it releases it.
pub(super) struct Relay<'a, 'l> {
    listener: &'a Mutex<&'l mut dyn Listener>,
    held: Option<MutexGuard<'a, &'l mut dyn Listener>>,
    events: Vec<Event>,
}

impl<'a, 'l> Relay<'a, 'l> {
    /// Small enough to stay in the first-level cache.
    const BATCH: usize = 256;
    /// How far a thread runs ahead before it waits for another to release the listener.
    const BACKLOG: usize = 1 << 17;

    pub fn new(listener: &'a Mutex<&'l mut dyn Listener>) -> Self {
        Self { listener, held: None, events: Vec::new() }
    }

    #[cold]
    fn offer(&mut self) {
        self.held = self.held.take().or_else(|| self.listener.try_lock().ok());
        if self.held.is_some() || self.events.len() >= Self::BACKLOG {
            self.pass_on();
        }
    }

    fn pass_on(&mut self) {
        self.held.get_or_insert_with(|| lock(self.listener)).hear(&self.events);
        self.events.clear();
    }
}

impl<'a, 'l> Observer for Relay<'a, 'l> {
    #[inline(always)]
    fn observe(&mut self, event: impl FnOnce() -> Event) {
        self.events.push(event());
        if self.events.len().is_multiple_of(Self::BATCH) {
            self.offer();
        }
    }

    fn release(&mut self) {
        if !self.events.is_empty() {
            self.pass_on();
        }
        self.held = None;
    }

    fn twin(&self) -> impl FnOnce() -> Self + Send + use<'a, 'l> {
        let listener = self.listener;
        move || Self::new(listener)
    }
}
