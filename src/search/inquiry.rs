//! Asking a scheme why a recorded node did not search a move, and the answers that it can give.

use std::cell::OnceCell;

use super::record::{Conclusion, Node};
use super::settings::Settings;
use super::vocabulary::{End, GameKind, Purpose, Skip};
use super::worth::Finding;
use crate::eval::Value;
use crate::rules::{Game, Move, Position};
use crate::support::named::named;

/// Why a node has no search of a legal move.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Omission {
    /// The game allows the move, but this other move had reached the upper bound.
    CutOff(Move),
    /// The game allows the move, but the empty move reached the upper bound.
    EmptyMove,
    /// The forced game lacks the move. The sentence says which moves it has.
    NotForced(String),
    Skipped(Skip),
    /// The move went along with this other move, which was skipped for this reason.
    Dropped(Move, Skip),
    /// The move failed the safety test.
    Losing,
    Outranked(Outranked),
    /// The node ended before any move was searched.
    Ended(End),
    /// The root's tree was not given the move.
    NotGiven,
    Unknown(Lack),
}

/// How a move that passed the safety test lost its place to others.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outranked {
    pub score: Value,
    /// The last of the moves that were selected in its stead.
    pub rival: Move,
    pub rivals_score: Value,
    /// How many moves were selected in its stead.
    pub taken: usize,
    /// Whether active moves too were ranked with it.
    pub only_defends: bool,
    /// The unselected move at which the search stopped, if it went on to those.
    pub widened_to: Option<Move>,
}

/// What a record lacks, that a reason would need.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lack {
    /// The file ends, or is damaged, within the node.
    Nodes,
    Settings,
    Tests,
    /// Whether the move was dropped before the node was cut off.
    Order,
    /// The record shows nothing that would keep the move from being searched.
    Cause,
}

named! {
    /// What the tests of safety and activity say of a move.
    pub enum Class: "class" {
        Active = "active",
        Passive = "passive",
        Losing = "losing",
    }
}

/// What the tests of safety and activity show of one move.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tests {
    pub class: Class,
    /// The forced game after the move.
    pub safety: Finding,
    /// Why an active move is active.
    pub threat: Option<Threat>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Threat {
    Check,
    /// The mover has more material than the bound's with no second move.
    InHand,
    /// What the mover would win if its opponent passed. The line starts after that pass.
    Wins(Finding),
    /// The mover would win material, but the line would cost too much to find.
    Unnamed,
}

/// A move's place in the order of a node that selects its moves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ranked {
    pub mv: Move,
    /// [`Purpose::Widening`] if the move is not selected.
    pub purpose: Purpose,
    /// Whether the node after the move takes itself to be threatened.
    pub threatens: bool,
    /// The pseudo-evaluation that the move is ranked by.
    pub score: Option<Value>,
}

/// A recorded node, with its ancestors and its children.
pub struct Surroundings<'a> {
    /// From the root down to the node.
    pub path: &'a [Node],
    /// The positions of the path, as a search wants its line.
    pub positions: Vec<Position>,
    pub children: Vec<Node>,
    /// The order of the node's moves, which a selective scheme works out once for all questions.
    pub ranking: OnceCell<Option<Vec<Ranked>>>,
}

impl<'a> Surroundings<'a> {
    /// `path` leads from a root to the node.
    pub fn new(path: &'a [Node], children: Vec<Node>) -> Self {
        let positions = path.iter().map(|node| node.position).collect();
        Self { path, positions, children, ranking: OnceCell::new() }
    }

    pub const fn node(&self) -> &'a Node {
        &self.path[self.path.len() - 1]
    }

    pub const fn position(&self) -> &'a Position {
        &self.node().position
    }
}

/// A question about a recorded node, with all that its search was given.
#[derive(Clone, Copy)]
pub struct Inquiry<'a> {
    pub settings: &'a Settings,
    /// The game up to the root.
    pub game: &'a Game,
    pub around: &'a Surroundings<'a>,
}

impl<'a> Inquiry<'a> {
    pub const fn node(self) -> &'a Node {
        self.around.node()
    }

    pub const fn position(self) -> &'a Position {
        self.around.position()
    }

    /// The moves that the node's record marks as skipped.
    pub fn skipped(self) -> &'a [(Move, Skip)] {
        self.node().outcome.as_ref().map_or(&[], |outcome| &outcome.skipped)
    }

    pub fn skip_of(self, mv: Move) -> Option<Omission> {
        self.node().skip_of(mv).map(Omission::Skipped)
    }

    /// The move that reached the upper bound.
    pub fn cutter(self) -> Option<Move> {
        let node = self.node();
        if node.end() != Some(End::CutOff) {
            return None;
        }
        let reached = |child: &&Node| child.offer() >= Some(node.window.beta);
        self.around.children.iter().rfind(reached)?.last_move()
    }

    /// What the way in which the node ended says of a move that its game allows.
    pub fn by_its_end(self) -> Omission {
        let node = self.node();
        let Some(Conclusion { end, value, .. }) = node.outcome else {
            return Omission::Unknown(Lack::Nodes);
        };
        match end {
            End::EmptyMove if value >= node.window.beta => Omission::EmptyMove,
            End::Searched | End::CutOff | End::EmptyMove => match self.cutter() {
                Some(cutter) => Omission::CutOff(cutter),
                None if node.ply == 0 && node.game != GameKind::Forced => Omission::NotGiven,
                None => Omission::Unknown(Lack::Cause),
            },
            _ => Omission::Ended(end),
        }
    }
}
