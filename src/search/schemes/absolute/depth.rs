//! One depth of the absolute scheme at the root.

use super::game::Absolute;
use super::memory::Memory;
use crate::search::deepening::{Deepening, Iteration};
use crate::search::general::{Observer, Root, RootMoves, Searcher, Window};

pub fn search_depth(
    search: &mut Searcher<impl Observer, Memory>,
    deepening: &mut Deepening,
    root: &mut RootMoves,
    depth: u8,
    window: Window,
) {
    search.search_root(Root(Absolute { depth }), root, deepening.position, window);
    let lines = root.take_best(search.stopped);
    // What falls short of a narrower window has not been seen to lose.
    if window != Window::OPEN {
        deepening.supervisor.take_root_values();
    }
    deepening.record(search, Iteration { depth, lines, rounds: None });
}
