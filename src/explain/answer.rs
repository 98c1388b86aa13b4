//! Questions to a trace, and their answers.

use std::{fmt, io};

use super::context::SearchContext;
use super::explanation::{Explanation, Fate, NodeBudget};
use super::tree::{TraceTree, search_of};
use super::view::NodeView;
use crate::eval::Value;
use crate::notation::MoveError;
use crate::rules::{Game, Move};
use crate::search::inquiry::Omission;
use crate::search::record::Node;
use crate::search::vocabulary::{End, Skip};
use crate::search::{Bound, Finding, Worth};
use crate::support::named::named;
use crate::trace::reader::Trace;

named! {
    /// What became of a move, in a word.
    ///
    /// ```
    /// assert_eq!(chessbyte::Reason::NotForced.to_string(), "not-forced");
    /// ```
    #[non_exhaustive]
    pub enum Reason: "reason" {
        /// The move was searched, and no other did better.
        Best = "best",
        /// The move was searched, and was not taken.
        Worse = "worse",
        /// The move was allowed, but another move or the empty move had reached the upper bound.
        CutOff = "cut-off",
        /// Only the forced game is left, and that does not have the move.
        NotForced = "not-forced",
        /// The move wins too little material to reach the lower bound.
        Hopeless = "hopeless",
        /// The scheme passes over such moves.
        Pruned = "pruned",
        /// The move fails an active scheme's safety test.
        Losing = "losing",
        /// The move passes the safety test, but an active scheme ranks other moves higher.
        NotSelected = "not-selected",
        /// The table settled the position.
        Table = "table",
        /// The position was settled in some other way before any move was searched.
        Settled = "settled",
        /// The search was stopped.
        Stopped = "stopped",
        /// The root was not given the move.
        Elsewhere = "elsewhere",
        /// The trace lacks what the reason needs.
        Unknown = "unknown",
    }
}

/// Why a search did not take a move. It prints as a few plain sentences, and with `{:#}` as a line for each point.
///
/// ```
/// use chessbyte::{Engine, Game, Hooks, Limits, Reason, Recorder, Scheme, Settings, Trace};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("e5.cbt");
/// let mut game = Game::default();
/// let mut settings = Settings::default();
/// game.play_text("e4 e5")?;
/// settings.scheme = Scheme::Active1;
/// let mut engine = Engine::new(settings)?;
/// Recorder::create(&path)?.search(&mut engine, &game, &Limits::depth(3), Hooks::default());
///
/// let answer = Trace::open(&path)?.why_not(1, "Ba6")?;
/// assert_eq!(answer.reason, Reason::Losing);
/// assert!(answer.to_string().starts_with("Ba6 is losing: it loses a bishop"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The id of the node that the answer is about.
    pub node: u64,
    /// The depth constant of that node's tree.
    pub depth: u8,
    /// The move from there.
    pub mv: Move,
    /// What became of the move.
    pub reason: Reason,
    /// What the move is worth to its mover, if that was found out: by a search of it, or else by its
    /// safety test. For the move that the search played it is the search's own value. A mate is
    /// counted from the node.
    pub value: Option<(Value, Bound)>,
    /// The play that shows that value, from the move on.
    pub line: Vec<Move>,
    /// What a search of the move alone has shown, where the recorded one gave no exact value.
    pub(crate) worked_out: Option<Finding>,
    sentences: Vec<String>,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentences.join(if f.alternate() { "\n" } else { " " }))
    }
}

/// Why a trace cannot answer.
///
/// ```
/// use chessbyte::{QuestionError, Trace};
///
/// let trace = Trace::open("tests/data/seeds/trace/format-1.cbt")?;
/// assert!(matches!(trace.why_not(99, "e4"), Err(QuestionError::NoSearch(99))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum QuestionError {
    /// The trace has no node of the search with this number.
    #[error("the trace has no node of search {0}")]
    NoSearch(u64),
    /// The trace has no such node, or has lost one on the way there.
    #[error("the trace does not reach node {0}")]
    NoNode(u64),
    /// The question names no move.
    #[error("give a move to ask about")]
    NoMove,
    /// The question names a move that cannot be played.
    #[error(transparent)]
    Move(#[from] MoveError),
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Trace {
    /// Why a search, counted from 1, did not take a move. Given a line, it answers for the first move
    /// that was not searched, or else for the last.
    ///
    /// A move with no exact value is searched again for one, which may take some seconds.
    ///
    /// # Errors
    /// If there is no such search, or a move of the line cannot be played.
    pub fn why_not(&self, search: u64, line: &str) -> Result<Answer, QuestionError> {
        let tree = TraceTree::of(self);
        let root = tree.main_root(search)?.ok_or(QuestionError::NoSearch(search))?;
        let mut game = Game::new(root.position);
        game.play_text(line)?;
        let (&last, before) = game.moves().split_last().ok_or(QuestionError::NoMove)?;

        let mut path = vec![root];
        if let Some(&first) = before.first() {
            let context = SearchContext::of(&tree, &path[0])?;
            let explanation =
                NodeView::new(&tree, &context, &path)?.explain(first, NodeBudget::NONE)?;
            if let Some(detour) = explanation.detour
                && explanation.fate.finding().is_some()
            {
                path = vec![detour.root];
            }
        }
        for &mv in before {
            match search_of(&tree.children(&path[path.len() - 1])?, mv) {
                Some(child) => path.push(child.clone()),
                None => return Ok(answer(&tree, &path, mv)?),
            }
        }
        Ok(answer(&tree, &path, last)?)
    }

    /// As [`why_not`](Self::why_not), for one move at any node.
    ///
    /// # Errors
    /// If there is no such node, or the move cannot be played there.
    pub fn why_not_at(&self, node: u64, mv: &str) -> Result<Answer, QuestionError> {
        let tree = TraceTree::of(self);
        let path = tree.path_to(node)?.ok_or(QuestionError::NoNode(node))?;
        let mv = path[path.len() - 1].position.parse_move(mv)?;
        Ok(answer(&tree, &path, mv)?)
    }
}

impl TraceTree<'_> {
    /// The reason alone, for which nothing is searched but the tests of a scheme that selects.
    pub fn reason_at(&self, node: u64, mv: Move) -> io::Result<Reason> {
        let Some(path) = self.path_to(node)? else { return Ok(Reason::Unknown) };
        let context = SearchContext::of(self, &path[0])?;
        Ok(NodeView::new(self, &context, &path)?.explain(mv, NodeBudget::NONE)?.reason())
    }
}

fn answer(tree: &TraceTree, path: &[Node], mv: Move) -> io::Result<Answer> {
    let context = SearchContext::of(tree, &path[0])?;
    let view = NodeView::new(tree, &context, path)?;
    let explanation = view.explain(mv, NodeBudget::FULL)?;
    let wording = view.wording();
    let value_of =
        |finding: &Finding| (wording.counted_here(finding.worth.value), finding.worth.bound);
    let finding = explanation.finding();
    let (node, depth) = match &explanation.detour {
        Some(detour) => (detour.root.id, detour.root.depth),
        None => (view.node().id, view.depth_of_tree()),
    };
    Ok(Answer {
        node,
        depth,
        mv,
        reason: explanation.reason(),
        value: finding.map(value_of),
        line: finding.map_or(vec![mv], |finding| finding.moves.clone()),
        worked_out: explanation.alone.as_ref().map(|alone| {
            let (value, bound) = value_of(alone);
            Finding { worth: Worth { value, bound }, moves: alone.moves.clone() }
        }),
        sentences: view.sentences(&wording.san(mv), &explanation)?,
    })
}

impl Explanation {
    pub const fn reason(&self) -> Reason {
        let omission = match &self.fate {
            Fate::Chosen(_) | Fate::Best(_) => return Reason::Best,
            Fate::Worse { .. } | Fate::Replaced(_) => return Reason::Worse,
            Fate::NotSearched(omission) => omission,
        };
        match omission {
            Omission::CutOff(_) | Omission::EmptyMove => Reason::CutOff,
            Omission::NotForced(_) | Omission::Skipped(Skip::NotForced) => Reason::NotForced,
            Omission::Skipped(Skip::ConditionSix) => Reason::Hopeless,
            Omission::Skipped(_) | Omission::Dropped(..) => Reason::Pruned,
            Omission::Losing => Reason::Losing,
            Omission::Outranked(_) => Reason::NotSelected,
            Omission::Ended(End::Table) => Reason::Table,
            Omission::Ended(End::Stopped) => Reason::Stopped,
            Omission::Ended(_) => Reason::Settled,
            Omission::NotGiven => Reason::Elsewhere,
            Omission::Unknown(_) => Reason::Unknown,
        }
    }
}
