//! The forced game as the active scheme plays it: on the table, with every pseudo-evaluation kept.
//!
//! The table must give back just what a search would. [`ForcedResult`] says when it can.

use std::ops::ControlFlow::{self, Continue};

use super::forced_result::ForcedResult;
use super::memory::Memory;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::general::answers::Question;
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher};
use crate::search::schemes::forced::{self, ForcedGame, Outside};
use crate::search::settings::Settings;
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose};

#[derive(Clone, Copy)]
pub struct CachedForcedGame {
    game: ForcedGame,
    usage: ForcedUsage,
}

/// What a forced game is played for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ForcedUsage {
    /// Only the game's value is wanted.
    Test,
    /// The game ends a line of the search, which may be the one to show.
    Ending,
}

impl CachedForcedGame {
    #[inline]
    pub fn new(settings: &Settings, usage: ForcedUsage) -> Self {
        Self { game: ForcedGame::new(settings), usage }
    }

    /// What to ask the table. None where the table could change the value.
    #[inline]
    fn question(self, settings: &Settings, node: &Node) -> Option<Question<ForcedGame>> {
        // Captures never lead back to the path, and nothing does once one has been made.
        let free_of_path = !self.game.is_broad() || node.position.clocks().halfmove == 0;
        // Otherwise the bounds decide which moves there are, and not just which are worth trying.
        let one_tree = settings.parameters.readings.cut_spares_checks_and_draws;
        let ends_freely = ForcedGame::new(settings).is_short() && settings.line_limit.is_none();
        (free_of_path && one_tree && ends_freely).then(|| Question::new(node.position, self.game))
    }
}

#[derive(Default)]
pub struct NodeState {
    forced: forced::NodeState,
    /// Set once there is a move to search: before that, the table has nothing to save.
    question: Option<Question<ForcedGame>>,
    /// The first move, which `open` has already taken from the list.
    first: Option<Move>,
}

impl ModelGame<Memory> for CachedForcedGame {
    type NodeState = NodeState;

    fn kind(self) -> GameKind {
        GameKind::Forced
    }

    fn depth(self) -> u8 {
        0
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End> {
        let question = self.question(search.shared.settings, node);
        if let Some(question) = &question
            && let Some(table) = &search.memory.table
        {
            table.forced_games.prefetch(question);
        }
        self.game.begin(search.shared.settings, node, &mut state.forced, Outside::Whole)?;
        state.first = self.game.next_move(search, node, &mut state.forced);
        let Some(table) = &search.memory.table else {
            return Continue(());
        };
        if state.first.is_none() {
            return Continue(());
        }
        state.question = question;
        let Some(stored) = question.as_ref().and_then(|question| table.forced_games.get(question))
        else {
            return Continue(());
        };
        let result = stored.rebased(|value| search.seen_from_root(value, node.ply));
        // A value inside the bounds has a line, which only a search can give.
        if let Some(value) = result.within(node.entry)
            && (self.usage == ForcedUsage::Test || !node.entry.contains(value))
        {
            return node.end(value, End::Table);
        }
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> Option<Move> {
        state.first.take().or_else(|| self.game.next_move(search, node, &mut state.forced))
    }

    #[inline(always)]
    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        _: &mut NodeState,
        child: &Child,
    ) -> Value {
        let arrival = Arrival::by(child.mv, Purpose::Move);
        let ply = node.ply + 1;
        if self.game.is_broad() {
            search.memory.tracker.add_move(child, ply);
        }
        let next = Self { game: self.game.after(&child.position), ..self };
        -search.search(next, &child.position, arrival, ply, node.window.flipped())
    }

    #[inline(always)]
    fn close(self, search: &mut Searcher<impl Observer, Memory>, node: &Node, state: &NodeState) {
        let result = ForcedResult::of(node.best, node.entry)
            .rebased(|value| search.seen_from(value, node.ply));
        if let Some(question) = state.question
            && let Some(table) = &mut search.memory.table
        {
            table.forced_games.put(question, result);
        }
    }
}
