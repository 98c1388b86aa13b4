//! The forced game as the active scheme plays it: on the table, with every pseudo-evaluation kept.
//!
//! The table must give back just what a search would. [`Known`] says when it can.

use std::ops::ControlFlow::{self, Continue};

use super::known::Known;
use super::memory::Memory;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::general::answers::Question;
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher};
use crate::search::schemes::forced::{self, ForcedGame, Outside};
use crate::search::settings::Settings;
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose};

#[derive(Clone, Copy)]
pub struct Remembered {
    game: ForcedGame,
    role: Role,
}

/// What a forced game is played for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Only its value is wanted.
    Test,
    /// It ends a line of the search, which may be the one to show.
    Ending,
}

impl Remembered {
    #[inline]
    pub fn new(settings: &Settings, role: Role) -> Self {
        Self { game: ForcedGame::new(settings), role }
    }

    /// None where the table could change the value.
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
    first: Option<Move>,
}

impl ModelGame<Memory> for Remembered {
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
        if let (Some(question), Some(table)) = (&question, &search.memory.table) {
            table.forced_games.prefetch(question);
        }
        self.game.begin(search.shared.settings, node, &mut state.forced, Outside::Whole)?;
        state.first = self.game.next_move(search, node, &mut state.forced);
        let Some(table) = search.memory.table.as_ref().filter(|_| state.first.is_some()) else {
            return Continue(());
        };
        state.question = question;
        let known = question.as_ref().and_then(|question| table.forced_games.get(question));
        let value = known.and_then(|known| {
            known.map(|value| search.seen_from_root(value, node.ply)).within(node.entry)
        });
        // A value inside the bounds has a line, which only a search can give.
        if let Some(value) = value
            && (self.role == Role::Test || !node.entry.contains(value))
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
        let (arrival, ply) = (Arrival::by(child.mv, Purpose::Move), node.ply + 1);
        if self.game.is_broad() {
            search.memory.tracker.tread(child, ply);
        }
        let next = Self { game: self.game.after(&child.position), ..self };
        -search.search(next, &child.position, arrival, ply, node.window.flipped())
    }

    #[inline(always)]
    fn close(self, search: &mut Searcher<impl Observer, Memory>, node: &Node, state: &NodeState) {
        let known = Known::of(node.best, node.entry).map(|value| search.seen_from(value, node.ply));
        if let (Some(question), Some(table)) = (state.question, &mut search.memory.table) {
            table.forced_games.put(question, known);
        }
    }
}
