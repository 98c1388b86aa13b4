//! What is kept of a node once the search has left it. A trace is a file of these.

use super::general::Window;
use super::vocabulary::{Arrival, End, GameKind, Purpose, Skip};
use super::worth::Worth;
use crate::eval::Value;
use crate::rules::{Chessbyte, Move, Position};

/// A position that a search entered, and what came of it. Values are its mover's.
///
/// ```
/// use chessbyte::{Purpose, Trace};
///
/// # let path = "tests/data/seeds/trace/format-1.cbt";
/// let root = Trace::open(path)?.nodes().next().ok_or("the trace is empty")??;
/// assert_eq!((root.id(), root.parent(), root.ply()), (0, None, 0));
/// assert_eq!(root.purpose(), Purpose::Root);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Node {
    pub(crate) id: u64,
    pub(crate) parent: Option<u64>,
    pub(crate) search: u64,
    /// The depth constant of the tree it is in.
    pub(crate) iteration: u8,
    pub(crate) ply: u8,
    /// The plies of play, by which mates are counted. A test in place adds none, and a move with
    /// the pass after it adds one.
    pub(crate) plies_from_root: u8,
    pub(crate) arrival: Arrival,
    pub(crate) game: GameKind,
    pub(crate) depth: u8,
    pub(crate) window: Window,
    pub(crate) position: Position,
    /// Whether the position has its game's clocks and castlings. If the start of the search is
    /// lost, they only count from the root.
    pub(crate) has_clocks: bool,
    /// None if the file ends, or is damaged, before the search left the node.
    pub(crate) outcome: Option<Conclusion>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Conclusion {
    pub value: Value,
    pub end: End,
    pub empty_move: Option<Value>,
    pub skipped: Vec<(Move, Skip)>,
    /// The nodes of its subtree, itself included. They have the ids that follow its own.
    pub size: u64,
}

impl Node {
    /// Nodes are numbered from 0, through the whole file, in the order they were entered.
    pub const fn id(&self) -> u64 {
        self.id
    }

    /// None at a root. Each depth, and each round of an active scheme, has a root of its own.
    pub const fn parent(&self) -> Option<u64> {
        self.parent
    }

    /// Which of the file's searches it belongs to, from 1.
    pub const fn search(&self) -> u64 {
        self.search
    }

    /// How far it is from the root.
    pub const fn ply(&self) -> u8 {
        self.ply
    }

    /// The plies left before the forced game.
    pub const fn depth(&self) -> u8 {
        self.depth
    }

    /// The move from its parent. None at a root and after a null move.
    pub const fn last_move(&self) -> Option<Move> {
        self.arrival.mv
    }

    /// Why the search came here.
    pub const fn purpose(&self) -> Purpose {
        self.arrival.purpose
    }

    /// The position as the search held it, clocks and all. A pass starts the halfmove clock again,
    /// and leaves the move number as it was.
    ///
    /// None if damage has taken the start of the search, which has the clocks. The
    /// [`chessbyte`](Self::chessbyte) still gives the rest.
    pub const fn position(&self) -> Option<&Position> {
        if self.has_clocks { Some(&self.position) } else { None }
    }

    /// The position less its clocks, which is also its Boolean function.
    pub const fn chessbyte(&self) -> Chessbyte {
        self.position.chessbyte()
    }

    /// The lower and the upper bound on entry. Only a value strictly between them is exact.
    pub const fn bounds(&self) -> (Value, Value) {
        (self.window.alpha, self.window.beta)
    }

    /// Why the search left. None if the file ends, or is damaged, before it did.
    pub fn end(&self) -> Option<End> {
        self.outcome.as_ref().map(|outcome| outcome.end)
    }

    /// The value, if the search of the node was finished. A mate is counted from the root, not
    /// from the node, as it is in the [`bounds`](Self::bounds).
    pub fn value(&self) -> Option<Value> {
        self.outcome
            .as_ref()
            .filter(|outcome| outcome.end != End::Stopped)
            .map(|outcome| outcome.value)
    }

    /// The value, if the search of the node was finished and it lies within the bounds.
    pub(crate) fn value_within_bounds(&self) -> Option<Value> {
        self.value().filter(|&value| self.window.contains(value))
    }

    /// Why a move was skipped, if the node's record marks it so.
    pub(crate) fn skip_of(&self, mv: Move) -> Option<Skip> {
        let skipped = &self.outcome.as_ref()?.skipped;
        skipped.iter().rfind(|(other, _)| *other == mv).map(|&(_, skip)| skip)
    }

    /// What is proved of its value.
    pub(crate) fn worth(&self) -> Option<Worth> {
        self.value().map(|value| match self.end() {
            Some(End::Mate | End::Draw) => Worth::exact(value),
            _ => Worth::proved(value, self.window),
        })
    }

    /// What this search offers the parent as its value. Tests offer nothing, and nor does a first
    /// look that the move passed, since it is then searched again.
    pub(crate) fn offer(&self) -> Option<Value> {
        offer(self.arrival.purpose, self.window, self.value()?)
    }
}

/// See [`Node::offer`].
#[inline]
pub fn offer(purpose: Purpose, window: Window, value: Value) -> Option<Value> {
    let counts = match purpose {
        Purpose::Move
        | Purpose::Active
        | Purpose::Passive
        | Purpose::Widening
        | Purpose::Singular
        | Purpose::Preliminary => true,
        Purpose::Scout | Purpose::Reduced => value >= window.beta,
        Purpose::Root
        | Purpose::SafetyTest
        | Purpose::ActivityTest
        | Purpose::NullMove
        | Purpose::SingularTest
        | Purpose::RazorTest
        | Purpose::ProbCutTest => false,
    };
    counts.then_some(-value)
}
