//! What a trace says of a whole search.

use serde::{Deserialize, Serialize};

use crate::notation::uci_move::in_coordinates;
use crate::rules::Game;
use crate::search::{
    Basis, Bound, Forced, Limits, Line, Parameters, Report, Scheme, Settings, TreeNumber,
};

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
    /// A trace that does not have this setting was made with it off.
    #[serde(default)]
    pub finish: bool,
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
    /// Whether the trace is older than format 3, which its header says.
    #[serde(skip)]
    pub is_before_0_4: bool,
}

impl SearchStart {
    pub fn new(search: u64, game: &Game, settings: &Settings, limits: &Limits) -> Self {
        // The search for a mate has the default settings, unless the scheme joins in.
        let settings = if limits.mate.is_some() && !settings.scheme.rules().finds_long_mates() {
            &Settings { seed: settings.seed, finish: settings.finish, ..Settings::default() }
        } else {
            settings
        };
        Self {
            search,
            engine: concat!("chessbyte ", env!("CARGO_PKG_VERSION")).to_owned(),
            fen: game.position().to_string(),
            start: game.positions()[0].to_string(),
            moves: in_coordinates(game.moves().iter().copied()),
            scheme: settings.scheme,
            forced: settings.forced,
            checks: settings.checks,
            line_limit: settings.line_limit,
            finish: settings.finish,
            hash: settings.hash,
            threads: settings.threads,
            seed: settings.seed,
            weights: (settings.parameters != Parameters::default())
                .then(|| settings.parameters.to_string()),
            depth_limit: limits.depth,
            node_limit: limits.nodes,
            lines: limits.lines.max(1),
            recorded: None,
            is_before_0_4: false,
        }
    }

    /// The settings with which to run the search again, on one thread. None if its weights cannot be read.
    pub fn settings(&self) -> Option<Settings> {
        let Self { scheme, forced, checks, line_limit, finish, hash, seed, .. } = *self;
        let parameters = match &self.weights {
            Some(text) => text.parse().ok()?,
            None => Parameters::default(),
        };
        let settings = Settings {
            scheme,
            forced,
            checks,
            line_limit,
            finish,
            parameters,
            hash,
            seed,
            threads: 1,
        };
        Some(if self.is_before_0_4 { settings.as_before_0_4() } else { settings })
    }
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
    /// This and the rest are new in format 3.
    pub basis: Option<Basis>,
    /// The best move's line comes first.
    pub lines: Option<Vec<ResultLine>>,
    /// Whether the lines come from a depth that was cut short.
    #[serde(default)]
    pub partial: bool,
    /// If they do: the id of the root of the last finished depth's tree.
    pub last_finished: Option<u64>,
}

impl SearchResult {
    /// `tree_roots` has the id of each tree's root, by the tree's number.
    pub fn new(search: u64, report: &Report, tree_roots: &[u64]) -> Self {
        let root_of = |tree: Option<TreeNumber>| tree_roots.get(tree?.0).copied();
        let recorded = |line: &Line| ResultLine {
            root: root_of(line.tree),
            value: line.value.bits(),
            bound: line.bound,
            moves: in_coordinates(line.moves.iter().copied()),
        };
        Self {
            search,
            nodes: report.nodes,
            depth: report.depth,
            best: report.best.map(|best| best.to_string()),
            value: report.value().map(|value| value.bits()),
            bound: report.lines.first().map(|line| line.bound),
            basis: Some(report.basis),
            lines: Some(report.lines.iter().map(recorded).collect()),
            partial: report.is_partial,
            last_finished: root_of(report.last_finished),
        }
    }
}

/// A line of a search's result.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ResultLine {
    /// The id of the root of the tree that gave the line, if any did.
    pub root: Option<u64>,
    /// Packed.
    pub value: i32,
    pub bound: Bound,
    /// In coordinates.
    pub moves: String,
}
