//! What a trace says of a node and of a search.

use serde::{Deserialize, Serialize};

use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::observer::{Arrival, End, GameKind, Purpose, Skip};
use crate::search::{Forced, Scheme, Window};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Node {
    /// Nodes are numbered from 0, through the whole file, in the order they were entered.
    pub id: u64,
    pub parent: Option<u64>,
    /// From 1.
    pub search: u64,
    /// The depth constant of the tree it is in.
    pub iteration: u8,
    pub ply: u8,
    pub arrival: Arrival,
    pub game: GameKind,
    pub depth: u8,
    pub window: Window,
    /// Its clocks, and who has castled, are not recorded.
    pub position: Position,
    /// None if the file ends, or is damaged, before the search left the node.
    pub outcome: Option<Outcome>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outcome {
    pub value: Value,
    pub end: End,
    pub empty_move: Option<Value>,
    pub skipped: Vec<(Move, Skip)>,
}

impl Node {
    pub fn end(&self) -> Option<End> {
        self.outcome.as_ref().map(|outcome| outcome.end)
    }

    /// The value, if the search of the node was finished.
    pub fn value(&self) -> Option<Value> {
        self.outcome
            .as_ref()
            .filter(|outcome| outcome.end != End::Stopped)
            .map(|outcome| outcome.value)
    }

    /// What this search offers the parent as its value. Tests offer nothing, and nor does a first
    /// look that the move passed, since it is then searched again.
    pub fn offer(&self) -> Option<Value> {
        match self.arrival.purpose {
            Purpose::Move | Purpose::Active | Purpose::Passive | Purpose::Widening => self.value(),
            Purpose::Scout | Purpose::Reduced => {
                self.value().filter(|&value| value >= self.window.beta)
            }
            Purpose::Root | Purpose::SafetyTest | Purpose::ActivityTest | Purpose::NullMove => None,
        }
        .map(|value| -value)
    }
}

/// A search's root and settings: enough to run it again.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SearchStart {
    pub search: u64,
    pub engine: String,
    pub fen: String,
    /// The game that led to the root.
    pub start: String,
    pub moves: String,
    pub scheme: Scheme,
    pub forced: Forced,
    pub checks: u8,
    pub hash: usize,
    pub threads: usize,
    pub seed: u64,
    /// The TOML file, unless it is the default.
    pub weights: Option<String>,
    pub depth_limit: Option<u8>,
    pub node_limit: Option<u64>,
    pub lines: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SearchResult {
    pub search: u64,
    /// The search's own count.
    pub nodes: u64,
    pub depth: u8,
    pub best: Option<String>,
}

/// The contents of a trace, in order.
pub enum Item<'a> {
    Start(&'a SearchStart),
    Node(&'a Node),
    Result(&'a SearchResult),
}
