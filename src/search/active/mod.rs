//! The active scheme (§6): only threats and the best quiet moves are searched.

mod candidate;
mod forced;
mod known;
mod leader;
mod memory;
mod recall;
mod rounds;
mod selection;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow::{self, Continue};

use candidate::Trial;
use forced::{Remembered, Role};
pub(super) use memory::Memory;
use memory::Tested;
pub(crate) use rounds::Explanation;
use selection::Selection;

use super::general::{Child, ModelGame, Node};
use super::observer::{Arrival, End, GameKind, Observer};
use super::searcher::Searcher;
use crate::eval::Value;
use crate::rules::Move;

/// At plies below this, a mover that no selected move satisfies goes on to the others.
const WIDENING_PLIES: usize = 2;

#[derive(Clone, Copy)]
struct Active {
    /// At least 1.
    depth: u8,
    /// Whether the opponent's last move was active.
    threatened: bool,
}

impl ModelGame for Active {
    type Turn = Selection;

    fn kind(self) -> GameKind {
        GameKind::Active
    }

    fn depth(self) -> u8 {
        self.depth
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer>,
        node: &mut Node,
        selection: &mut Selection,
    ) -> ControlFlow<End> {
        // On the last ply the tests would cost more than they saved.
        if self.depth == 1 {
            selection.list(search, node);
            selection.select_all();
            return Continue(());
        }
        let (trial, may_widen) = (Trial::at(node), node.ply < WIDENING_PLIES);
        match search.recall_selection(trial, self.threatened) {
            Some(Tested::Selected { moves, active }) => selection.adopt(&moves, active.into()),
            Some(Tested::AllLosing(value)) if !may_widen => node.end(value, End::Table)?,
            _ => match search
                .memory
                .active
                .is_some()
                .then(|| leader::leading_move(search, trial, self.threatened))
                .flatten()
            {
                Some(mv) => selection.begin_with(mv),
                None => selection.select(search, node, self.threatened),
            },
        }
        match selection.value_if_all_lose() {
            Some(value) if !may_widen => node.end(value, End::AllLosing),
            _ => Continue(()),
        }
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer>,
        node: &mut Node,
        selection: &mut Selection,
    ) -> Option<Move> {
        let widening = node.ply < WIDENING_PLIES && node.window == node.entry;
        selection.next_selected(search, node, self.threatened).or_else(|| {
            widening.then(|| selection.next_unselected(search, node, self.threatened))?
        })
    }

    #[inline(always)]
    fn follow(
        self,
        search: &mut Searcher<impl Observer>,
        node: &Node,
        selection: &mut Selection,
        child: &Child,
    ) -> Value {
        let (purpose, threatened) = selection.current();
        let (arrival, ply) = (Arrival::by(child.mv, purpose), node.ply + 1);
        let window = node.window.flipped();
        -match self.depth - 1 {
            0 => search.search(
                Remembered::new(search.job.settings, Role::Ending),
                &child.position,
                arrival,
                ply,
                window,
            ),
            depth => {
                search.search(Self { depth, threatened }, &child.position, arrival, ply, window)
            }
        }
    }
}
