//! The active scheme as a model game.

use std::ops::ControlFlow::{self, Continue};

use super::candidate::Trial;
use super::forced::{Remembered, Role};
use super::leader::leading_move;
use super::memory::Memory;
use super::selection::Selection;
use super::table::Tested;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher};
use crate::search::vocabulary::{Arrival, End, GameKind};

/// At plies below this, a mover that no selected move satisfies goes on to the others.
const WIDENING_PLIES: usize = 2;

#[derive(Clone, Copy)]
pub struct Active {
    /// At least 1.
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
        let (trial, may_widen) = (Trial::at(node), node.ply < WIDENING_PLIES);
        match search.recall_selection(trial, self.threatened) {
            Some(Tested::Selected { moves, active }) => selection.adopt(&moves, active.into()),
            Some(Tested::AllLosing(value)) if !may_widen => node.end(value, End::Table)?,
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
        selection.next_selected(search, node, self.threatened).or_else(|| {
            widening.then(|| selection.next_unselected(search, node, self.threatened))?
        })
    }

    #[inline(always)]
    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        selection: &mut Selection,
        child: &Child,
    ) -> Value {
        let (purpose, threatened) = selection.current();
        let (arrival, ply) = (Arrival::by(child.mv, purpose), node.ply + 1);
        let window = node.window.flipped();
        -match self.depth - 1 {
            0 => search.search(
                Remembered::new(search.shared.settings, Role::Ending),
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
