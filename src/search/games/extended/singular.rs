//! Singular extensions: where all hangs on one move, that move is searched deeper.

use std::ops::ControlFlow::{self, Continue};

use super::game::Extended;
use super::memory::Memory;
use super::node_state::NodeState;
use super::stored::Entry;
use crate::search::general::{MAX_DEPTH, Node, Observer, Searcher, Window};
use crate::search::settings::{Dial, Technique};
use crate::search::vocabulary::{End, Purpose};

const LEAST_DEPTH: u8 = 6;

impl Extended {
    /// Searches the node without its stored move, at half the depth, against a bar a little below
    /// the stored value. Ends the node, or sets how much deeper the stored move goes.
    #[inline(always)]
    pub fn test_singularity(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
        entry: Entry,
    ) -> ControlFlow<End> {
        let is_trusted =
            entry.bound.is_lower() && entry.depth + 3 >= state.depth && !entry.value.is_decisive();
        // Extensions must not keep a line alive for ever.
        let has_room =
            node.ply < 2 * usize::from(search.memory.steps.depth) && state.depth < MAX_DEPTH;
        if state.depth < LEAST_DEPTH
            || entry.mv.is_none()
            || !is_trusted
            || !has_room
            || !search.uses(Technique::Singular)
        {
            return Continue(());
        }
        let bar = entry
            .value
            .plus(-search.dial(Dial::SingularMarginPerPly) * i32::from(state.depth) / 16);
        let game = Self { depth: (state.depth - 1) / 2, left_out: entry.mv, ..self };
        let rival =
            search.search_in_place(game, node, Purpose::SingularTest, Window::above(bar.plus(-1)));
        state.extension = match rival < bar {
            true if rival < bar.plus(-search.dial(Dial::SingularWideGap))
                && !node.window.is_wide() =>
            {
                2
            }
            true => 1,
            false
                if bar >= node.window.beta
                    && !node.window.is_wide()
                    && !node.window.beta.is_decisive() =>
            {
                return node.end(bar, End::MultiCut);
            }
            // With a rival to fall back on, the move needs less proof.
            false if entry.value >= node.window.beta || self.expects_cut => -1,
            false => 0,
        };
        Continue(())
    }
}
