//! The absolute scheme as a model game.

use std::ops::ControlFlow::{self, Continue};

use super::captures::Captures;
use super::last_ply::drop_hopeless_moves;
use super::memory::Memory;
use super::ordering::{all_the_rest, first_guess, pick, refuting_check};
use super::recent::Place;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::general::ordering::Picker;
use crate::search::general::table::{Bound, Entry};
use crate::search::general::{
    Child, ModelGame, Node, Observer, Scouting, Searcher, Valuer, Window,
};
use crate::search::schemes::forced::ForcedGame;
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose};

/// Below this depth the work is too small to pay for waking a thread.
const LEAST_SHARED_DEPTH: u8 = 4;
/// Once so many moves have failed, a cut-off that would waste the other threads' work is rare.
const MOVES_ALONE: u32 = 3;
/// After so many it is too rare even to pay for sorting the rest.
const SORTED_MOVES: u32 = 10;

#[derive(Clone, Copy)]
pub struct Absolute {
    /// At least 1.
    pub depth: u8,
}

#[derive(Default)]
pub struct NodeState {
    picker: Picker,
    /// Whether the move just picked should be scouted before it gets the whole window.
    scout: bool,
    /// A narrower number would be read along with a flag just written, which stalls the processor.
    picked: u32,
    is_free: bool,
    /// On the last ply.
    place: Place,
}

/// Whether a value is the same in any order of moves. Where condition (6) can change it, it is not,
/// and then nothing may change the order: no table, no other thread and no earlier search.
#[inline]
pub fn is_free(search: &Searcher<impl Observer, Memory>) -> bool {
    search.shared.settings.parameters.readings.cut_spares_checks_and_draws
}

/// Whether the forced game may be played as [`Captures`].
#[inline]
fn is_narrow(search: &Searcher<impl Observer, Memory>) -> bool {
    let settings = search.shared.settings;
    is_free(search) && !ForcedGame::new(settings).is_broad() && settings.line_limit.is_none()
}

impl Valuer<Memory> for Absolute {
    const EXACT: bool = true;

    #[inline(always)]
    fn value_of(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        child: &Child,
        purpose: Purpose,
        ply: usize,
        window: Window,
    ) -> Value {
        let (arrival, window) = (Arrival::by(child.mv, purpose), window.flipped());
        -match self.depth - 1 {
            0 if is_narrow(search) => {
                search.search(Captures, &child.position, arrival, ply + 1, window)
            }
            0 => search.search(
                ForcedGame::new(search.shared.settings),
                &child.position,
                arrival,
                ply + 1,
                window,
            ),
            depth => {
                if depth > 1 {
                    search.memory.table.prefetch(&child.position);
                }
                search.search(Self { depth }, &child.position, arrival, ply + 1, window)
            }
        }
    }

    #[inline]
    fn can_share(self, search: &Searcher<impl Observer, Memory>) -> bool {
        self.depth >= LEAST_SHARED_DEPTH
            && search.shared.pool.size() > 1
            && is_free(search)
            && search.memory.is_alone()
    }

    fn scout_together(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        moves: &[Move],
        bar: impl Fn(Move) -> Option<Value> + Sync,
    ) -> Scouting {
        self.share(search, node, moves, bar)
    }
}

impl ModelGame<Memory> for Absolute {
    type NodeState = NodeState;

    fn kind(self) -> GameKind {
        GameKind::Absolute
    }

    fn depth(self) -> u8 {
        self.depth
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End> {
        search.apply_mate_distance(node)?;
        state.is_free = is_free(search);
        if !state.is_free {
            return Continue(());
        }
        // The table's slot is on its way from memory meanwhile.
        let check = refuting_check(search, node, self.depth);
        let entry = self.recall(search, node, state);
        if let Some(entry) = entry {
            self.apply_entry(search, node, entry)?;
        }
        let mut first = check.or(entry.and_then(|entry| entry.mv));
        if self.depth == 1
            && !drop_hopeless_moves(search, node, &mut state.picker)
            && first.is_none()
        {
            first = first_guess(node, search.memory);
        }
        state.picker.suggest(first);
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> Option<Move> {
        state.scout = node.best != -Value::INFINITE && node.window.is_wide();
        state.picked += 1;
        if (state.scout || state.picked > MOVES_ALONE) && self.can_share(search) {
            state.scout = false;
            return self.next_promising_move(search, node, &mut state.picker);
        }
        if state.is_free
            && state.picked > SORTED_MOVES
            && let Some(mv) = state.picker.any_quiet()
        {
            return Some(mv);
        }
        pick(&mut state.picker, node, search.memory)
    }

    #[inline(always)]
    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        state: &mut NodeState,
        child: &Child,
    ) -> Value {
        if state.scout && self.depth > 1 {
            let value = self.value_of(
                search,
                child,
                Purpose::Scout,
                node.ply,
                Window::above(node.window.alpha),
            );
            if value <= node.window.alpha {
                return value;
            }
        }
        self.value_of(search, child, Purpose::Move, node.ply, node.window)
    }

    #[inline(always)]
    fn close(self, search: &mut Searcher<impl Observer, Memory>, node: &Node, state: &NodeState) {
        if let Some(mv) = node.best_move {
            search.memory.reward(node, mv, self.depth);
        }

        if !state.is_free {
            return;
        }
        let entangled = search.path.is_entangled(node.ply);
        let bound = if entangled { Bound::None } else { Bound::of(node.best, node.entry) };
        // Condition (6) makes a value outside the window a guess: only the bound it passed is proved.
        let value = node.best.clamp(node.entry.alpha, node.entry.beta);
        let entry = Entry { value, bound, depth: self.depth, mv: node.best_move, note: () };
        if self.depth > 1 {
            return search.store(node.position, node.ply, entry);
        }
        let entry = Entry { value: search.seen_from(value, node.ply), ..entry };
        search.memory.recent.store(state.place, node.position, search.path.key(node.ply), entry);
    }
}

impl Absolute {
    #[inline(always)]
    fn recall(
        self,
        search: &Searcher<impl Observer, Memory>,
        node: &Node,
        state: &mut NodeState,
    ) -> Option<Entry> {
        if self.depth > 1 {
            return search.probe(node.position, node.ply);
        }
        let key = search.path.key(node.ply);
        state.place = Place::of(key);
        let entry = search.memory.recent.probe(state.place, node.position, key)?;
        Some(Entry { value: search.seen_from_root(entry.value, node.ply), ..entry })
    }

    /// Ends the node if a stored value of the same depth settles it on this path.
    #[inline(always)]
    fn apply_entry(
        self,
        search: &Searcher<impl Observer, Memory>,
        node: &mut Node,
        entry: Entry,
    ) -> ControlFlow<End> {
        // Under a limit on the line, a value depends on the ply too, which an entry does not say.
        let is_limited = search.shared.settings.line_limit.is_some();
        if entry.depth != self.depth || node.window.is_wide() || is_limited {
            return Continue(());
        }
        // Draws that the path adds can move a value only towards a draw, and never past it.
        let endless = ForcedGame::new(search.shared.settings).is_broad();
        let may_draw = endless || search.path.may_draw_within(node.position, node.ply, self.depth);
        let drawn = if may_draw { Value::DRAW } else { entry.value };
        let (least, most) = (entry.value.min(drawn), entry.value.max(drawn));
        if entry.bound.is_lower() && least >= node.window.beta {
            node.end(least, End::Table)
        } else if entry.bound.is_upper() && most <= node.window.alpha {
            node.end(most, End::Table)
        } else {
            Continue(())
        }
    }

    /// Scouts the remaining moves on all threads until one beats the bound.
    #[inline(never)]
    fn next_promising_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        picker: &mut Picker,
    ) -> Option<Move> {
        let moves = all_the_rest(picker, node, search.memory);
        let Scouting { passed, unscouted } = self.share(search, node, &moves, |_| None);
        let mut left = passed.into_iter().chain(unscouted);
        let promising = left.next();
        picker.put_back(left);
        promising
    }
}
