//! What a recorded search was given, and what it decided.

use std::io;

use super::tree::{TraceTree, best_of};
use crate::eval::Value;
use crate::rules::{Game, Move, Position};
use crate::search::record::Node;
use crate::search::vocabulary::GameKind;
use crate::search::{Basis, Finding, Settings, Worth};
use crate::trace::reader::game_of;
use crate::trace::search::{ResultLine, SearchResult, SearchStart};

/// All that a trace says of the search that a tree belongs to.
pub struct SearchContext {
    /// None if the trace lacks the start of the search, or has one that does not fit the tree.
    pub task: Option<Task>,
    pub result: RecordedResult,
}

/// What a search was given, in the form in which it can be given again.
pub struct Task {
    pub settings: Settings,
    pub game: Game,
}

pub enum RecordedResult {
    /// The search is still running, or the trace ends before it does.
    Pending,
    /// The trace is of a format that gives the move, but not the tree or the line.
    Bare {
        depth: u8,
        best: Option<Move>,
        worth: Option<Worth>,
    },
    Whole(Decision),
}

/// A search's result as the search itself gave it.
pub struct Decision {
    pub depth: u8,
    pub basis: Basis,
    /// The best move's line comes first. There are none if the game is over.
    pub lines: Vec<DecidedLine>,
    /// Whether the lines come from a depth that was cut short.
    pub is_partial: bool,
    /// If they do: the root of the last finished one's tree.
    pub last_finished: Option<u64>,
    /// The nodes of the whole search.
    pub nodes: u64,
}

pub struct DecidedLine {
    pub finding: Finding,
    /// The root of the tree that gave the line, if any did.
    pub root: Option<u64>,
}

impl SearchContext {
    pub fn of(tree: &TraceTree, root: &Node) -> io::Result<Self> {
        let Some(search) = tree.trace.index.search_numbered(root.search) else {
            return Ok(Self { task: None, result: RecordedResult::Pending });
        };
        let task = tree.trace.start_of(search)?.and_then(|start| Task::read(&start, root));
        let result = match &search.result {
            Some(result) => RecordedResult::read(tree, root, result)?,
            None => RecordedResult::Pending,
        };
        Ok(Self { task, result })
    }

    pub const fn decision(&self) -> Option<&Decision> {
        match &self.result {
            RecordedResult::Whole(decision) => Some(decision),
            _ => None,
        }
    }

    /// The move that the search came to.
    pub fn chosen(&self) -> Option<Move> {
        match &self.result {
            RecordedResult::Pending => None,
            RecordedResult::Bare { best, .. } => *best,
            RecordedResult::Whole(decision) => Some(decision.lines.first()?.finding.moves[0]),
        }
    }

    /// The root of the tree that gave the result.
    pub fn deciding_root(&self) -> Option<u64> {
        self.decision()?.lines.first()?.root
    }
}

impl Task {
    /// None if the start does not fit the tree with this root.
    pub fn read(start: &SearchStart, root: &Node) -> Option<Self> {
        let game = game_of(start)?;
        if game.position().chessbyte() != root.chessbyte() {
            return None;
        }
        // Only the search for a mate gives a scheme a tree of another's game, and it heeds no setting.
        if ![GameKind::Forced, start.scheme.rules().model_game()].contains(&root.game) {
            return Some(Self { settings: Settings::default(), game });
        }
        Some(Self { settings: start.settings()?, game })
    }
}

impl RecordedResult {
    fn read(tree: &TraceTree, root: &Node, result: &SearchResult) -> io::Result<Self> {
        if let Some(decision) = Decision::read(&root.position, result) {
            return Ok(Self::Whole(decision));
        }
        let best = result.best.as_ref().and_then(|best| root.position.parse_move(best).ok());
        let worth = match (result.value, result.bound) {
            (Some(value), Some(bound)) => Some(Worth { value: Value::from_bits(value), bound }),
            _ => None,
        };
        if let Some(best) = best
            && let Some(decision) = Decision::deduce(tree, result, best, worth)?
        {
            return Ok(Self::Whole(decision));
        }
        Ok(Self::Bare { depth: result.depth, best, worth })
    }
}

impl Decision {
    /// None if the record has no lines, or one that cannot be played.
    fn read(position: &Position, result: &SearchResult) -> Option<Self> {
        let mut lines = Vec::new();
        for ResultLine { root, value, bound, moves } in result.lines.as_ref()? {
            let mut game = Game::new(*position);
            game.play_text(moves).ok()?;
            if !game.moves().is_empty() {
                let worth = Worth { value: Value::from_bits(*value), bound: *bound };
                let finding = Finding { worth, moves: game.moves().to_vec() };
                lines.push(DecidedLine { finding, root: *root });
            }
        }
        let SearchResult { depth, last_finished, nodes, .. } = *result;
        Some(Self {
            depth,
            basis: result.basis?,
            lines,
            is_partial: result.partial,
            last_finished,
            nodes,
        })
    }

    /// The decision of a search in an older format, where there is nothing to guess: its depth has one
    /// tree, which was finished, and which has the recorded move and value as its best.
    fn deduce(
        tree: &TraceTree,
        result: &SearchResult,
        best: Move,
        worth: Option<Worth>,
    ) -> io::Result<Option<Self>> {
        let mut roots = tree.roots(result.search)?;
        roots.retain(|root| root.depth == result.depth);
        let [root] = &roots[..] else { return Ok(None) };
        let children = tree.children(root)?;
        let Some(child) = best_of(&children, Some(best)) else { return Ok(None) };
        let Some(finding) = tree.finding(child)? else { return Ok(None) };
        let agrees =
            child.last_move() == Some(best) && worth.is_none_or(|worth| worth == finding.worth);
        if !agrees || root.value_within_bounds().is_none() {
            return Ok(None);
        }
        Ok(Some(Self {
            depth: result.depth,
            basis: Basis::Search,
            lines: vec![DecidedLine { finding, root: Some(root.id) }],
            is_partial: false,
            last_finished: None,
            nodes: result.nodes,
        }))
    }
}

impl TraceTree<'_> {
    /// The root of the tree in which questions about a search are answered: the one that gave its
    /// result. Where that is not known, it is the last finished tree of the greatest depth.
    pub fn main_root(&self, search: u64) -> io::Result<Option<Node>> {
        let roots = self.roots(search)?;
        let Some(first) = roots.first() else { return Ok(None) };
        let context = SearchContext::of(self, first)?;
        let deciding = roots.iter().find(|root| Some(root.id) == context.deciding_root());
        let depth = match context.result {
            RecordedResult::Bare { depth, .. } => Some(depth),
            _ => None,
        };
        let likeliest = roots.iter().max_by_key(|root| {
            let is_exact = root.depth > 0 && root.value_within_bounds().is_some();
            (Some(root.depth) == depth, root.value().is_some(), root.depth, is_exact)
        });
        Ok(deciding.or(likeliest).cloned())
    }
}
