//! The absolute scheme as a model game.

use std::ops::ControlFlow::{self, Continue};

use super::condition_six::{Captures, drop_hopeless_moves, needs_material};
use super::memory::Memory;
use super::ordering::{first_guess, pick, pick_all, refuting_check};
use crate::eval::{Value, material_balance};
use crate::rules::Move;
use crate::search::deepening::{Deepening, Iteration};
use crate::search::general::answers::CacheAddress;
use crate::search::general::ordering::Picker;
use crate::search::general::table::{Bound, Entry};
use crate::search::general::{
    Child, ModelGame, Node, Observer, Root, RootMoves, Scouting, Searcher, Valuer, Window,
};
use crate::search::schemes::forced::ForcedGame;
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose};

/// Below this depth the work is too small to pay for waking a thread.
const LEAST_SHARED_DEPTH: u8 = 4;
/// Once so many moves have failed, a cut-off that would waste the other threads' work is rare.
const MOVES_ALONE: u32 = 3;
/// Once so many moves have failed, a cut-off is too rare even to pay for sorting the rest.
const SORTED_MOVES: u32 = 10;

#[derive(Clone, Copy)]
pub struct Absolute {
    /// The plies left before the forced game: at least 1.
    pub depth: u8,
}

#[derive(Default)]
pub struct NodeState {
    picker: Picker,
    /// Whether the move just picked should be scouted before it gets the whole window.
    scout: bool,
    /// How many moves have been picked. A narrower type would be read along with a flag just
    /// written, which stalls the processor.
    picked: u32,
    is_order_free: bool,
    /// The position's address in the frontier cache. Set only on the last ply.
    address: CacheAddress,
}

/// Searches the root to one depth, and records what is found.
pub fn search_depth(
    search: &mut Searcher<impl Observer, Memory>,
    deepening: &mut Deepening,
    root: &mut RootMoves,
    depth: u8,
    window: Window,
) {
    search.search_root(Root(Absolute { depth }), root, deepening.position, window);
    let lines = root.take_best(search.stopped);
    // A move that falls short of a narrower window has not been seen to lose, so its value is dropped.
    if window != Window::OPEN {
        deepening.supervisor.take_root_values();
    }
    deepening.record(search, Iteration { depth, lines, rounds: None });
}

/// Whether a value is the same in any order of moves.
///
/// Under the reading in which condition (6) can change a value, the order matters. Then nothing may
/// change it: no table, no other thread and no earlier search.
#[inline]
pub fn is_order_free(search: &Searcher<impl Observer, Memory>) -> bool {
    search.shared.settings.parameters.readings.cut_spares_checks_and_draws
}

/// Whether the forced game may be played as [`Captures`].
#[inline]
fn can_play_captures(search: &Searcher<impl Observer, Memory>) -> bool {
    let settings = search.shared.settings;
    is_order_free(search) && !ForcedGame::new(settings).is_broad() && settings.line_limit.is_none()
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
        let position = &child.position;
        let arrival = Arrival::by(child.mv, purpose);
        let window = window.flipped();
        let depth = self.depth - 1;
        let value = if depth > 0 {
            if depth > 1 {
                search.memory.table.prefetch(position);
            }
            search.search(Self { depth }, position, arrival, ply + 1, window)
        } else if can_play_captures(search) {
            search.search(Captures, position, arrival, ply + 1, window)
        } else {
            let forced = ForcedGame::new(search.shared.settings);
            search.search(forced, position, arrival, ply + 1, window)
        };
        -value
    }

    #[inline]
    fn can_share(self, search: &Searcher<impl Observer, Memory>) -> bool {
        self.depth >= LEAST_SHARED_DEPTH
            && search.shared.pool.size() > 1
            && is_order_free(search)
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
        state.is_order_free = is_order_free(search);
        if !state.is_order_free {
            return Continue(());
        }
        // The look for a check comes first, which gives the table's slot time to arrive from memory.
        let check = refuting_check(search, node, self.depth);
        let entry = self.probe(search, node, state);
        if let Some(entry) = entry {
            self.apply_entry(search, node, entry)?;
        }
        let mut first = check.or(entry.and_then(|entry| entry.mv));
        if self.depth == 1 {
            let weights = &search.shared.settings.parameters.weights;
            let material = material_balance(node.position.board(), weights);
            if needs_material(search, node, material) {
                drop_hopeless_moves(search, node, material, &mut state.picker);
            } else if first.is_none() {
                first = first_guess(node, search.memory);
            }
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
        if state.is_order_free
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
            let window = Window::above(node.window.alpha);
            let value = self.value_of(search, child, Purpose::Scout, node.ply, window);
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

        if !state.is_order_free {
            return;
        }
        let bound = if search.path.is_path_dependent(node.ply) {
            Bound::None
        } else {
            Bound::of(node.best, node.entry)
        };
        // Condition (6) makes a value outside the window a guess: only the bound it passed is proved.
        let value = node.best.clamp(node.entry.alpha, node.entry.beta);
        let entry = Entry { value, bound, depth: self.depth, mv: node.best_move, note: () };
        if self.depth > 1 {
            search.store(node.position, node.ply, entry);
        } else {
            let entry = search.entry_for_table(entry, node.ply);
            let key = search.path.key(node.ply);
            search.memory.frontier.store(state.address, node.position, key, entry);
        }
    }
}

impl Absolute {
    /// The node's entry in the table, or on the last ply in the frontier cache.
    #[inline(always)]
    fn probe(
        self,
        search: &Searcher<impl Observer, Memory>,
        node: &Node,
        state: &mut NodeState,
    ) -> Option<Entry> {
        if self.depth > 1 {
            return search.probe(node.position, node.ply);
        }
        let key = search.path.key(node.ply);
        state.address = CacheAddress::of(key);
        let entry = search.memory.frontier.probe(state.address, node.position, key)?;
        Some(search.entry_from_table(entry, node.ply))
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
        let has_checks = ForcedGame::new(search.shared.settings).is_broad();
        let may_draw =
            has_checks || search.path.may_draw_within(node.position, node.ply, self.depth);
        let drawn = if may_draw { Value::DRAW } else { entry.value };
        let least = entry.value.min(drawn);
        let most = entry.value.max(drawn);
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
        let moves = pick_all(picker, node, search.memory);
        let Scouting { passed, unscouted } = self.share(search, node, &moves, |_| None);
        let mut left = passed.into_iter().chain(unscouted);
        let promising = left.next();
        picker.put_back(left);
        promising
    }
}
