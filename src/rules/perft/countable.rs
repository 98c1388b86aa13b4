//! What a perft adds up: the paths alone, or the kinds of their last moves too.

use serde::Serialize;

use crate::rules::{Board, Chessbyte, Move, count_in_lanes};
use crate::support::Cpu;

/// A count of paths, of either sort.
pub(crate) trait Countable: Copy + Default + Send + Sync {
    /// So many of the last plies are counted directly, which is faster than merging them.
    const LAST_PLIES: u8;

    /// The sum, which saturates rather than wraps.
    fn plus(self, other: Self) -> Self;

    /// The count for the one path that ends in this move.
    fn of_move(board: &Board, mv: Move) -> Self;

    /// The count for the paths of so many plies, from 1 to [`Self::LAST_PLIES`].
    fn of_last_plies(cpu: Cpu, board: &Board, plies: u8) -> Self;

    /// Whether [`Self::of_each`] is quicker than one position at a time.
    fn gains_by_gathering(_cpu: Cpu) -> bool {
        false
    }

    /// Gives `visit` the count for the last plies from each position.
    fn of_each(cpu: Cpu, keys: &[Chessbyte], visit: impl FnMut(Self)) {
        count_singly(cpu, keys, visit);
    }

    fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().fold(Self::default(), Self::plus)
    }
}

impl Countable for u128 {
    const LAST_PLIES: u8 = 2;

    #[inline]
    fn plus(self, other: Self) -> Self {
        self.saturating_add(other)
    }

    fn of_move(_: &Board, _: Move) -> Self {
        1
    }

    #[inline]
    fn of_last_plies(cpu: Cpu, board: &Board, plies: u8) -> Self {
        if plies == 1 { board.count_moves().into() } else { board.count_two_plies(cpu).into() }
    }

    fn gains_by_gathering(cpu: Cpu) -> bool {
        cpu.has_vectors()
    }

    fn of_each(cpu: Cpu, keys: &[Chessbyte], mut visit: impl FnMut(Self)) {
        if Self::gains_by_gathering(cpu) {
            count_in_lanes(cpu, keys, |count| visit(count.into()));
        } else {
            count_singly(cpu, keys, visit);
        }
    }
}

fn count_singly<T: Countable>(cpu: Cpu, keys: &[Chessbyte], mut visit: impl FnMut(T)) {
    for key in keys {
        visit(T::of_last_plies(cpu, &key.board(), T::LAST_PLIES));
    }
}

/// How many paths end in each kind of move. See [`PerftCounter::kinds`](super::PerftCounter::kinds).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PerftKinds {
    /// All the paths.
    pub nodes: u128,
    /// Captures, including those en passant.
    pub captures: u128,
    /// Captures en passant.
    pub en_passant: u128,
    /// Castlings on either wing.
    pub castles: u128,
    /// Promotions to any piece.
    pub promotions: u128,
    /// Checks, including the mates.
    pub checks: u128,
    /// Checks that have no answer.
    pub checkmates: u128,
}

impl PerftKinds {
    /// The counts, in the order of the fields.
    pub(crate) fn counts(self) -> [u128; 7] {
        let Self { nodes, captures, en_passant, castles, promotions, checks, checkmates } = self;
        [nodes, captures, en_passant, castles, promotions, checks, checkmates]
    }

    fn from_counts(counts: [u128; 7]) -> Self {
        let [nodes, captures, en_passant, castles, promotions, checks, checkmates] = counts;
        Self { nodes, captures, en_passant, castles, promotions, checks, checkmates }
    }
}

/// Whether a move is of each kind, in the order of the fields.
#[inline(always)]
fn kinds_of(board: &Board, mv: Move) -> [bool; 7] {
    let next = board.after(mv);
    let castles = mv.castling().is_some();
    let checks = next.in_check();
    let promotes = mv.promotion().is_some();
    let mates = checks && !next.has_move(checks);
    [true, board.is_capture(mv), mv.is_en_passant(), castles, promotes, checks, mates]
}

impl Countable for PerftKinds {
    const LAST_PLIES: u8 = 1;

    fn plus(self, other: Self) -> Self {
        let ours = self.counts();
        let theirs = other.counts();
        Self::from_counts(std::array::from_fn(|kind| ours[kind].plus(theirs[kind])))
    }

    fn of_move(board: &Board, mv: Move) -> Self {
        Self::from_counts(kinds_of(board, mv).map(u128::from))
    }

    fn of_last_plies(cpu: Cpu, board: &Board, _: u8) -> Self {
        let mut counts = [0u32; 7];
        cpu.run(
            #[inline(always)]
            || {
                for mv in board.moves() {
                    for (count, is_of_kind) in counts.iter_mut().zip(kinds_of(board, mv)) {
                        *count += u32::from(is_of_kind);
                    }
                }
            },
        );
        Self::from_counts(counts.map(u128::from))
    }
}
