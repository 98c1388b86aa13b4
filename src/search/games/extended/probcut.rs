//! ProbCut: a capture that passes the bound by far at a small depth will pass it at the full one.

use std::ops::ControlFlow::{self, Continue};

use super::game::Extended;
use super::memory::Memory;
use super::steps::Landing;
use super::stored::{Entry, Known};
use crate::eval::Value;
use crate::rules::Scope;
use crate::search::general::ordering::Queue;
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::general::table::Bound;
use crate::search::general::{Node, Observer, Searcher, Window};
use crate::search::settings::{Dial, Technique};
use crate::search::vocabulary::{Arrival, End, Purpose};

const PLIES_SPARED: u8 = 3;

impl Extended {
    #[inline(always)]
    pub fn try_probcut(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        entry: Option<Entry>,
        (note, static_value): (Known, Value),
    ) -> ControlFlow<End> {
        let margin = search.dial(Dial::ProbCutMargin);
        let (bar, depth) = (node.window.beta.plus(margin), self.depth.saturating_sub(PLIES_SPARED));
        let is_known_to_fail = entry.is_some_and(|entry| entry.depth >= depth && entry.value < bar);
        if depth < 2 || is_known_to_fail || !search.uses(Technique::ProbCut) {
            return Continue(());
        }
        let (board, mut captures) = (node.position.board(), Queue::default());
        captures.add_captures(board, Scope::Material);
        while let Some(mv) = captures.pop_best() {
            if !wins_at_least(board, mv, (bar.bits() - static_value.bits()).max(0)) {
                continue;
            }
            search.memory.steps[node.ply].played = Landing::of(board.turn, mv);
            let (position, arrival) =
                (node.position.after(mv), Arrival::by(mv, Purpose::ProbCutTest));
            let mut value = bar;
            // The forced game is a cheap way to fail.
            for depth in [0, depth - 1] {
                if value >= bar {
                    let game = Self::new(depth, !self.expects_cut);
                    value = game.below(
                        search,
                        &position,
                        arrival,
                        node.ply,
                        Window::above(bar.plus(-1)),
                    );
                }
            }
            if value >= bar && !search.stopped {
                let entry = Entry { value, bound: Bound::Lower, depth, mv: Some(mv), note };
                search.store(node.position, node.ply, entry);
                return node.end(
                    if value.is_decisive() { value } else { value.plus(-margin) },
                    End::ProbCut,
                );
            }
        }
        Continue(())
    }
}
