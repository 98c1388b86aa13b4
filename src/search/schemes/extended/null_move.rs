//! The null move: if the mover stays above the bound even after a pass, some move will keep it there.
//!
//! In zugzwang none will. So far from the leaves a pass is not trusted, and only lets the moves be
//! tried at less depth first.

use std::ops::ControlFlow::{self, Continue};

use super::game::Extended;
use super::memory::Memory;
use super::node_state::NodeState;
use super::pruning::has_pieces;
use super::steps::Landing;
use crate::eval::Value;
use crate::search::general::{Node, Observer, Searcher};
use crate::search::settings::{Dial, Technique};
use crate::search::vocabulary::{Arrival, End, Purpose};

/// The least depth at which a pass is verified.
const VERIFIED_DEPTH: u8 = 10;
/// For each ply that its depth is short of this, a node needs a margin before it may pass.
const MARGINLESS_DEPTH: u8 = 9;

impl Extended {
    /// `value` is the static one. Ends the node, or sets its state to verify the pass, or does nothing.
    #[inline(always)]
    pub fn try_null_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
        value: Value,
    ) -> ControlFlow<End> {
        let (beta, after_a_move) =
            (node.window.beta, search.memory.steps[node.ply - 1].played != Landing::NONE);
        let margin = search.dial(Dial::NullMoveMarginPerPly)
            * i32::from(MARGINLESS_DEPTH.saturating_sub(self.depth));
        if self.depth < 3
            || value < beta.plus(margin)
            || !after_a_move
            || !has_pieces(node.position)
            || !search.uses(Technique::NullMove)
        {
            return Continue(());
        }
        let by_depth = search.dial(Dial::NullMoveReduction)
            + search.dial(Dial::NullMoveReductionPerPly) * i32::from(self.depth);
        let by_surplus = (value.bits() - beta.bits()) / search.dial(Dial::NullMoveSurplus);
        let reduction = (by_depth / 48 + by_surplus.min(2)) as u8;
        let game = Self::new(self.depth.saturating_sub(reduction), !self.expects_cut);
        let arrival = Arrival { mv: None, purpose: Purpose::NullMove };
        match game.below(search, &node.position.after_pass(), arrival, node.ply, node.window) {
            value if value < beta => Continue(()),
            _ if self.depth >= VERIFIED_DEPTH && search.uses(Technique::Verification) => {
                state.depth = game.depth + 1;
                Continue(())
            }
            // A mate that needs a pass is not one.
            value => node.end(if value.is_decisive() { beta } else { value }, End::NullMove),
        }
    }
}
