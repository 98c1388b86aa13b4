//! Questions to a trace, and their answers.

use std::{fmt, io};

use super::fate::Fate;
use super::place::{Place, search_of};
use super::setting::Setting;
use super::tree::Tree;
use super::verdict::{Effort, Verdict};
use crate::eval::Value;
use crate::notation::MoveError;
use crate::rules::{Game, Move};
use crate::search::inquiry::Omission;
use crate::search::record::Node;
use crate::search::vocabulary::{End, Skip};
use crate::search::{Bound, Finding};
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
        /// It was searched, and no move did better.
        Best = "best",
        /// It was searched, and was not taken.
        Worse = "worse",
        /// It was allowed, but another move or the empty move had reached the upper bound.
        CutOff = "cut-off",
        /// Only the forced game is left, and that does not have it.
        NotForced = "not-forced",
        /// It wins too little material to reach the lower bound.
        Hopeless = "hopeless",
        /// The scheme passes over such moves.
        Pruned = "pruned",
        /// It fails an active scheme's safety test.
        Losing = "losing",
        /// It passes that test, but an active scheme ranks other moves higher.
        NotSelected = "not-selected",
        /// The table settled the position.
        Table = "table",
        /// The position was settled in some other way before any move was searched.
        Settled = "settled",
        /// The search was stopped.
        Stopped = "stopped",
        /// The root was not given it, or searched it in another tree.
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
/// let (mut game, mut settings) = (Game::default(), Settings::default());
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
    /// The id of the node that it is about.
    pub node: u64,
    /// The move from there.
    pub mv: Move,
    /// What became of it.
    pub reason: Reason,
    /// What it is worth to its mover, if that was found out: by a search of it, or else by its
    /// safety test.
    pub value: Option<(Value, Bound)>,
    /// The play that shows it, from the move on.
    pub line: Vec<Move>,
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
    /// It has no node of the search with this number.
    #[error("the trace has no node of search {0}")]
    NoSearch(u64),
    /// It has no such node, or has lost one on the way there.
    #[error("the trace does not reach node {0}")]
    NoNode(u64),
    /// The question names no move.
    #[error("give a move to ask about")]
    NoMove,
    /// It names one that cannot be played.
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
    /// A root's move with no exact value is searched again for one, which may take some seconds.
    ///
    /// # Errors
    /// If there is no such search, or a move of the line cannot be played.
    pub fn why_not(&self, search: u64, line: &str) -> Result<Answer, QuestionError> {
        let tree = Tree::of(self);
        let root = tree.deciding_root(search)?.ok_or(QuestionError::NoSearch(search))?;
        let mut game =
            Game::new(Setting::of(self, &root)?.map_or(root.position, |it| *it.game.position()));
        game.play_text(line)?;
        let (mut path, mut moves) = (vec![root], game.moves());
        while let [mv, _, ..] = *moves
            && let Some(child) = search_of(&tree.children(&path[path.len() - 1])?, mv)
        {
            path.push(child.clone());
            moves = &moves[1..];
        }
        Ok(answer(&tree, &path, *moves.first().ok_or(QuestionError::NoMove)?)?)
    }

    /// The same for one move at any node.
    ///
    /// # Errors
    /// If there is no such node, or the move cannot be played there.
    pub fn why_not_at(&self, node: u64, mv: &str) -> Result<Answer, QuestionError> {
        let tree = Tree::of(self);
        let path = tree.path_to(node)?.ok_or(QuestionError::NoNode(node))?;
        let mv = path[path.len() - 1].position.parse_move(mv)?;
        Ok(answer(&tree, &path, mv)?)
    }
}

impl Tree<'_> {
    /// The reason alone, for which nothing is searched but an active scheme's tests.
    pub fn reason_at(&self, node: u64, mv: Move) -> io::Result<Reason> {
        let Some(path) = self.path_to(node)? else { return Ok(Reason::Unknown) };
        let setting = Setting::of(self.trace, &path[0])?;
        Ok(Place::new(self, setting.as_ref(), &path)?.verdict(mv, Effort::NONE)?.reason())
    }
}

fn answer(tree: &Tree, path: &[Node], mv: Move) -> io::Result<Answer> {
    let setting = Setting::of(tree.trace, &path[0])?;
    let place = Place::new(tree, setting.as_ref(), path)?;
    let verdict = place.verdict(mv, Effort::FULL)?;
    Ok(Answer {
        node: place.node().id,
        mv,
        reason: verdict.reason(),
        value: verdict.finding().map(|it| (it.worth.value, it.worth.bound)),
        line: verdict.finding().map_or(vec![mv], |it| it.moves.clone()),
        sentences: place.words(&place.phrases().san(mv), &verdict),
    })
}

impl Verdict {
    /// The deepest that is known of the move's worth.
    pub fn finding(&self) -> Option<&Finding> {
        match (&self.alone, &self.fate) {
            (Some(alone), _) => Some(&alone.finding),
            (None, Fate::Best(finding) | Fate::Worse { finding, .. }) => Some(finding),
            _ => self.tests.as_ref().map(|tests| &tests.safety),
        }
    }

    pub const fn reason(&self) -> Reason {
        let omission = match &self.fate {
            Fate::Best(_) => return Reason::Best,
            Fate::Worse { .. } => return Reason::Worse,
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
            Omission::NotGiven | Omission::OtherTree(_) => Reason::Elsewhere,
            Omission::Unknown(_) => Reason::Unknown,
        }
    }
}
