//! How deep a node's first move goes. Where all hangs on that move, it is searched deeper.

use std::ops::ControlFlow::{self, Continue};

use super::game::Extended;
use super::memory::Memory;
use super::node_state::NodeState;
use super::stored::Entry;
use crate::search::general::table::Bound;
use crate::search::general::{MAX_DEPTH, Node, Observer, Searcher, Window};
use crate::search::settings::{Dial, Technique};
use crate::search::vocabulary::{End, Purpose};

/// The least depth at which a test repays its cost.
const TESTED_DEPTH: u8 = 5;

#[derive(Clone, Copy, Default)]
pub enum Extension {
    #[default]
    None,
    /// No other move comes near it.
    Singular,
    /// The others fall far short.
    Outstanding,
    /// It has held a bound that the static value is well short of, so it is probably singular.
    Presumed,
    /// With a rival to fall back on, it needs less proof.
    Rivalled,
    /// A cut-off is expected, but no search has recommended this move for it.
    Unproved,
}

impl Extension {
    #[inline]
    pub const fn plies(self) -> i8 {
        match self {
            Self::Outstanding => 2,
            Self::Singular | Self::Presumed => 1,
            Self::None => 0,
            Self::Unproved => -1,
            Self::Rivalled => -2,
        }
    }

    #[inline]
    pub const fn purpose(self) -> Purpose {
        match self {
            Self::Singular | Self::Outstanding => Purpose::Singular,
            _ => Purpose::Move,
        }
    }
}

impl Extended {
    /// May end the node instead.
    #[inline(always)]
    pub fn extension(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &NodeState,
        entry: Option<Entry>,
    ) -> ControlFlow<End, Extension> {
        let (steps, is_tested) = (&search.memory.steps, state.depth >= TESTED_DEPTH);
        let Some(entry) = entry.filter(|entry| entry.mv.is_some()) else {
            let is_unproved = is_tested && self.expects_cut && search.uses(Technique::Reductions);
            return Continue(if is_unproved { Extension::Unproved } else { Extension::None });
        };
        // Extensions must not keep a line alive for ever.
        let has_room = node.ply < 2 * usize::from(steps.depth) && state.depth < MAX_DEPTH;
        if !has_room || !search.uses(Technique::Singular) {
            return Continue(Extension::None);
        }
        let is_trusted =
            entry.bound.is_lower() && entry.depth + 3 >= state.depth && !entry.value.is_decisive();
        if is_tested && is_trusted {
            return self.test_singularity(search, node, state.depth, entry);
        }
        let gap = search.dial(Dial::PresumedSingularGap);
        let is_short =
            steps[node.ply].static_value.is_some_and(|it| it.plus(gap) <= node.window.alpha);
        let is_presumed = !is_tested && self.expects_cut && entry.bound == Bound::Lower && is_short;
        Continue(if is_presumed { Extension::Presumed } else { Extension::None })
    }

    /// Searches the node without its stored move, at half the depth, against a bar a little below
    /// the stored value.
    #[inline(always)]
    fn test_singularity(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        depth: u8,
        entry: Entry,
    ) -> ControlFlow<End, Extension> {
        let bar =
            entry.value.plus(-search.dial(Dial::SingularMarginPerPly) * i32::from(depth) / 16);
        let game = Self { depth: (depth - 1) / 2, left_out: entry.mv, ..self };
        let rival =
            search.search_in_place(game, node, Purpose::SingularTest, Window::above(bar.plus(-1)));
        let (beta, is_wide) = (node.window.beta, node.window.is_wide());
        if rival >= bar && bar >= beta && !is_wide && !beta.is_decisive() {
            node.end(bar, End::MultiCut)?;
        }
        Continue(match rival < bar {
            true if rival < bar.plus(-search.dial(Dial::SingularWideGap)) && !is_wide => {
                Extension::Outstanding
            }
            true => Extension::Singular,
            false if entry.value >= beta || self.expects_cut => Extension::Rivalled,
            false => Extension::None,
        })
    }
}
