//! The report's "several arithmetic units" (§3), for schemes whose value threads must not change.
//!
//! Along the principal variation the first move is searched alone. The rest only have to be shown
//! no better, and those scouting searches are shared out.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::alpha_beta::{Child, ModelGame, Node};
use super::observer::Observer;
use super::searcher::{RootNews, Searcher};
use super::window::Window;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::vocabulary::Purpose;

/// Below this depth the work is too small to pay for starting a thread.
const LEAST_SHARED_DEPTH: u8 = 4;

/// A model game that can value any one move, so that the root may choose the moves and windows.
pub trait Valuer<M>: ModelGame<M> + Sync {
    /// Whether a move has one value at a depth, however it is searched. Ties then mean something.
    const EXACT: bool;

    /// The value to its mover of a move made at `ply`.
    fn value_of(
        self,
        search: &mut Searcher<impl Observer, M>,
        child: &Child,
        purpose: Purpose,
        ply: usize,
        window: Window,
    ) -> Value;
}

/// The moves that scouting has not ruled out, in their first order.
#[derive(Default)]
pub struct Scouting {
    /// These beat their bound, and need a search with the whole window.
    pub passed: Vec<Move>,
    /// These were not reached before one passed.
    pub unscouted: Vec<Move>,
}

impl<O: Observer, M: Send> Searcher<'_, O, M> {
    #[inline(always)]
    pub fn can_share(&self, depth: u8) -> bool {
        depth >= LEAST_SHARED_DEPTH && !self.helpers.is_empty()
    }

    /// Scouts moves on all threads until one beats its `bar`, by default the node's lower bound.
    pub fn scout_together(
        &mut self,
        game: impl Valuer<M>,
        node: &mut Node,
        moves: &[Move],
        bar: impl Fn(Move) -> Option<Value> + Sync,
    ) -> Scouting {
        let (next, found) = (AtomicUsize::new(0), AtomicBool::new(false));
        let (position, ply, alpha) = (node.position, node.ply, node.window.alpha);
        let bar = |mv| bar(mv).unwrap_or(alpha);
        let scout = |search: &mut Searcher<O, M>| {
            let mut values = Vec::new();
            while !found.load(Ordering::Relaxed) && !search.stopped {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(&mv) = moves.get(index) else { break };
                if ply == 0 {
                    search.job.supervisor.hear(RootNews::Searching(mv));
                }
                let value = game.value_of(
                    search,
                    &Child::of(position, mv),
                    Purpose::Scout,
                    ply,
                    Window::above(bar(mv)),
                );
                search.observer.release();
                if ply == 0 && !search.stopped {
                    search.job.supervisor.hear(RootNews::Searched(mv, value));
                }
                found.fetch_or(value > bar(mv), Ordering::Relaxed);
                values.push((index, value));
            }
            values
        };
        let (mut values, others) = self.with_helpers(scout, scout);
        values.extend(others.into_iter().flatten());
        if self.stopped {
            return Scouting::default();
        }
        values.sort_unstable();
        let mut scouting =
            Scouting { passed: Vec::new(), unscouted: moves[values.len()..].to_vec() };
        for (index, value) in values {
            match moves[index] {
                mv if value > bar(mv) => scouting.passed.push(mv),
                _ => node.raise(value),
            }
        }
        scouting
    }
}
