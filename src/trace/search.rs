//! What a trace says of a whole search.

use serde::{Deserialize, Serialize};

use crate::search::{Bound, Forced, Scheme};

/// A search's root and settings: enough to run it again.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SearchStart {
    pub search: u64,
    pub engine: String,
    pub fen: String,
    /// The first position of the game that led to the root.
    pub start: String,
    /// That game's moves, in coordinates.
    pub moves: String,
    pub scheme: Scheme,
    pub forced: Forced,
    pub checks: u8,
    pub line_limit: Option<u8>,
    pub hash: usize,
    pub threads: usize,
    pub seed: u64,
    /// The TOML file, unless it is the default.
    pub weights: Option<String>,
    pub depth_limit: Option<u8>,
    pub node_limit: Option<u64>,
    pub lines: usize,
    /// In a replay: the move that was played in the game.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recorded: Option<String>,
}

/// What a search came to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SearchResult {
    pub search: u64,
    /// The search's own count.
    pub nodes: u64,
    pub depth: u8,
    pub best: Option<String>,
    /// The best move's value, packed. Format 1 has neither this nor its bound.
    pub value: Option<i32>,
    pub bound: Option<Bound>,
}
