//! One depth of the extended scheme at the root.

use std::cmp::Reverse;

use super::game::Extended;
use super::history::PieceTo;
use super::memory::Memory;
use super::reductions;
use crate::eval::Value;
use crate::rules::Position;
use crate::search::general::{
    Child, Node, Observer, Root, RootLine, RootMoves, Searcher, Valuer, Window,
};
use crate::search::settings::{Dial, Technique};
use crate::search::vocabulary::{Arrival, Purpose};

/// Past this margin the aspiration window is opened altogether.
const LAST_MARGIN: i32 = 1_000;

impl<O: Observer> Searcher<'_, O, Memory> {
    /// Searches within a window around the expected value, widening it until the value falls inside.
    pub fn aspiration_search(
        &mut self,
        position: &Position,
        root: &mut RootMoves,
        depth: u8,
        expected: Option<Value>,
    ) -> Vec<RootLine> {
        let aspires = depth >= 5 && self.uses(Technique::Aspiration);
        let mut margin = self.dial(Dial::FirstWindow);
        let mut window = match expected {
            Some(value) if aspires && !value.is_decisive() => {
                Window { alpha: value.plus(-margin), beta: value.plus(margin) }
            }
            _ => Window::OPEN,
        };
        root.sort_the_rest(|mv| Reverse(self.memory.root_moves.nodes_spent_on(mv)));
        self.enter_root(position, depth, window);

        let mut lines = Vec::new();
        // A move that breaks the upper bound is good enough to be confirmed at less depth.
        let mut fail_high_reduction = 0;
        loop {
            self.memory.root_moves.scouted = 0;
            let game = Root(Extended::new(depth - fail_high_reduction, false));
            let value = self.search_root(game, root, position, window);
            // If the search is stopped before the value is known, a move that broke the bound stands.
            let best = root.take_best(self.stopped);
            if !best.is_empty() {
                lines = best;
            }
            if self.stopped || window.contains(value) {
                return lines;
            }
            margin += margin / 2;
            if margin > LAST_MARGIN || value.is_decisive() {
                window = Window::OPEN;
                fail_high_reduction = 0;
            } else if value <= window.alpha {
                let middle = window.beta.plus((window.alpha.bits() - window.beta.bits()) / 2);
                window = Window { alpha: value.plus(-margin), beta: middle };
                fail_high_reduction = 0;
            } else {
                window.beta = value.plus(margin);
                fail_high_reduction = (fail_high_reduction + 1).min(2);
            }
        }
    }

    /// Puts the root on the search stack.
    fn enter_root(&mut self, position: &Position, depth: u8, window: Window) {
        self.memory.stack.root_depth = depth;
        let node = Node::new(position, 0, window);
        let extras = self.entry_extras(&node, None);
        let keys = self.prefetch_corrections(&node);
        let static_value = self.corrected(&node, extras, self.correction(&keys));
        self.memory.stack.enter(0, static_value);
    }
}

impl Valuer<Memory> for Extended {
    const EXACT: bool = false;

    fn value_of(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        child: &Child,
        purpose: Purpose,
        ply: usize,
        window: Window,
    ) -> Value {
        search.memory.stack[ply].played = PieceTo::of(!child.position.turn(), child.mv);
        let nodes_before = search.nodes();
        let is_scout = purpose == Purpose::Scout;
        search.memory.root_moves.scouted += u32::from(is_scout);
        let value_at = |search: &mut _, depth, purpose| {
            let arrival = Arrival::by(child.mv, purpose);
            Self::new(depth, is_scout).below(search, &child.position, arrival, ply, window)
        };
        let reduction = if is_scout { reductions::at_root(search, self.depth, child) } else { 0 };
        let mut reduced_value = None;
        if reduction > 0 {
            reduced_value = Some(value_at(search, self.depth - 1 - reduction, Purpose::Reduced));
        }
        let value = match reduced_value {
            Some(value) if value <= window.alpha => value,
            _ => value_at(search, self.depth - 1, purpose),
        };
        let spent = search.nodes() - nodes_before;
        search.memory.root_moves.add_nodes(child.mv, spent);
        value
    }
}
