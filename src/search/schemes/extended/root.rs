//! One depth of the extended scheme at the root.

use std::cmp::Reverse;

use super::game::Extended;
use super::memory::Memory;
use super::reductions;
use super::steps::Landing;
use crate::eval::Value;
use crate::rules::Position;
use crate::search::general::{
    Child, Node, Observer, Root, RootMoves, Searcher, Valued, Valuer, Window,
};
use crate::search::settings::{Dial, Technique};
use crate::search::vocabulary::{Arrival, Purpose};

/// Past this the window is opened altogether.
const LAST_MARGIN: i32 = 1_000;

impl<O: Observer> Searcher<'_, O, Memory> {
    /// Searches within a window around the expected value, widening it until the value falls inside.
    pub fn aspire(
        &mut self,
        position: &Position,
        root: &mut RootMoves,
        depth: u8,
        expected: Option<Value>,
    ) -> Vec<Valued> {
        self.memory.dials = self.shared.settings.parameters.dials.unwrap_or_default();
        let aspires = depth >= 5 && self.uses(Technique::Aspiration);
        let (mut margin, mut lines) = (self.dial(Dial::FirstWindow), Vec::new());
        let mut window = match expected.filter(|value| aspires && !value.is_decisive()) {
            Some(value) => Window { alpha: value.plus(-margin), beta: value.plus(margin) },
            None => Window::OPEN,
        };
        root.sort_the_rest(|mv| Reverse(self.memory.effort.on(mv)));
        self.memory.steps.depth = depth;
        let node = Node::new(position, 0, window);
        let (known, places) = (self.recall(&node, None), self.send_for_corrections(&node));
        let static_value = self.corrected(&node, known, self.correction(&places));
        self.memory.steps.enter(0, static_value);
        // A move that breaks the upper bound is good enough to be confirmed at less depth.
        let mut spared = 0;
        loop {
            self.memory.effort.scouted = 0;
            let value = self.search_root(
                Root(Extended::new(depth - spared, false)),
                root,
                position,
                window,
            );
            // If the search is stopped before the value is known, a move that broke the bound stands.
            let best = root.take_best(self.stopped);
            if !best.is_empty() {
                lines = best;
            }
            if self.stopped || window.contains(value) {
                return lines;
            }
            margin += margin / 2;
            (window, spared) = match value <= window.alpha {
                _ if margin > LAST_MARGIN || value.is_decisive() => (Window::OPEN, 0),
                true => {
                    let beta = window.beta.plus((window.alpha.bits() - window.beta.bits()) / 2);
                    (Window { alpha: value.plus(-margin), beta }, 0)
                }
                false => (Window { beta: value.plus(margin), ..window }, (spared + 1).min(2)),
            };
        }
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
        search.memory.steps[ply].played = Landing::of(!child.position.turn(), child.mv);
        let (nodes, is_scout) = (search.nodes(), purpose == Purpose::Scout);
        search.memory.effort.scouted += u32::from(is_scout);
        let value_at = |search: &mut _, depth, purpose| {
            let arrival = Arrival::by(child.mv, purpose);
            Self::new(depth, is_scout).below(search, &child.position, arrival, ply, window)
        };
        let reduction = if is_scout { reductions::at_root(search, self.depth, child) } else { 0 };
        let first_look =
            (reduction > 0).then(|| value_at(search, self.depth - 1 - reduction, Purpose::Reduced));
        let value = first_look
            .filter(|&value| value <= window.alpha)
            .unwrap_or_else(|| value_at(search, self.depth - 1, purpose));
        let spent = search.nodes() - nodes;
        search.memory.effort.add(child.mv, spent);
        value
    }
}
