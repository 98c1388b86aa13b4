//! The active scheme as a model game, and the rounds in which it is played from the root.

use std::ops::ControlFlow::{self, Continue};

use super::candidate::Trial;
use super::forced::{CachedForcedGame, ForcedUsage};
use super::memory::{Memory, StoredSelection};
use super::selection::Selection;
use super::shortcuts::leading_move;
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::Rounds;
use crate::search::general::{Child, ModelGame, Node, Observer, RootLine, Searcher, Window};
use crate::search::vocabulary::{Arrival, End, GameKind};

/// At plies below this, a mover that no selected move satisfies goes on to the others.
const WIDENING_PLIES: usize = 2;

#[derive(Clone, Copy)]
pub struct Active {
    /// The plies left before the forced game: at least 1.
    pub depth: u8,
    /// Whether the opponent's last move was active.
    pub threatened: bool,
}

impl ModelGame<Memory> for Active {
    type NodeState = Selection;

    fn kind(self) -> GameKind {
        GameKind::Active
    }

    fn depth(self) -> u8 {
        self.depth
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        selection: &mut Selection,
    ) -> ControlFlow<End> {
        // On the last ply the tests would cost more than they saved.
        if self.depth == 1 {
            selection.list(search, node);
            selection.select_all();
            return Continue(());
        }
        let trial = Trial::at(node);
        let may_widen = node.ply < WIDENING_PLIES;
        match search.recall_selection(trial, self.threatened) {
            Some(StoredSelection::Selected { moves, active }) => {
                selection.adopt(&moves, active.into())
            }
            Some(StoredSelection::AllLosing(value)) if !may_widen => node.end(value, End::Table)?,
            _ => match leading_move(search, trial, self.threatened) {
                Some(mv) => selection.begin_with(mv),
                None => selection.select(search, node, self.threatened),
            },
        }
        match selection.value_if_all_lose() {
            Some(value) if !may_widen => node.end(value, End::AllLosing),
            _ => Continue(()),
        }
    }

    #[inline]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        selection: &mut Selection,
    ) -> Option<Move> {
        let widening = node.ply < WIDENING_PLIES && node.window == node.entry;
        if let Some(mv) = selection.next_selected(search, node, self.threatened) {
            return Some(mv);
        }
        if widening { selection.next_unselected(search, node, self.threatened) } else { None }
    }

    #[inline(always)]
    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        selection: &mut Selection,
        child: &Child,
    ) -> Value {
        let current = selection.current();
        let arrival = Arrival::by(child.mv, current.purpose);
        let ply = node.ply + 1;
        let window = node.window.flipped();
        if self.depth == 1 {
            let game = CachedForcedGame::new(search.shared.settings, ForcedUsage::Ending);
            -search.search(game, &child.position, arrival, ply, window)
        } else {
            let game = Self { depth: self.depth - 1, threatened: current.threatens() };
            -search.search(game, &child.position, arrival, ply, window)
        }
    }
}

impl<O: Observer> Searcher<'_, O, Memory> {
    /// The forced game from the root with open bounds, whose value sets the first round's.
    pub fn preliminary_value(&mut self, position: &Position) -> Value {
        let game = CachedForcedGame::new(self.shared.settings, ForcedUsage::Ending);
        let value = self.search(game, position, Arrival::ROOT, 0, Window::OPEN);
        self.observer.release();
        value
    }

    /// The move that the scheme plays out of `moves`, unless the search is stopped first. Each round
    /// searches within one amount of material: that of the value which the last one found.
    pub fn play_rounds(
        &mut self,
        position: &Position,
        moves: &[Move],
        depth: u8,
        expected: Value,
    ) -> Option<(RootLine, Rounds)> {
        let mut value = expected;
        let mut count = 0;
        while !self.stopped {
            count += 1;
            let window =
                if count <= Rounds::LIMIT { Window::of_material(value) } else { Window::OPEN };
            let mut selection = Selection::among(moves);
            let game = Active { depth, threatened: false };
            value = self.search_root(game, &mut selection, position, window);
            if window.contains(value) && !self.stopped {
                let line = RootLine {
                    value,
                    at_least: false,
                    tree: self.tree,
                    moves: self.lines.starting_at(0).to_vec(),
                };
                return Some((line, Rounds { count, window, searched: selection.searched() }));
            }
        }
        None
    }
}
