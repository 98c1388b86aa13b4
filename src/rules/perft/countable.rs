//! What a perft adds up: the paths alone, or the kinds of their last moves too.

use serde::Serialize;

use crate::rules::{Board, Chessbyte, Move, count_in_lanes};
use crate::support::Cpu;

pub(crate) trait Countable: Copy + Default + Send + Sync {
    /// So many of the last plies are counted sooner than they would be merged.
    const LAST_PLIES: u8;

    /// It saturates rather than wraps.
    fn plus(self, other: Self) -> Self;

    /// For the one path that ends in this move.
    fn of_move(board: &Board, mv: Move) -> Self;

    /// For the paths of so many plies, from 1 to [`Self::LAST_PLIES`].
    fn of_last_plies(cpu: Cpu, board: &Board, plies: u8) -> Self;

    /// Whether [`Self::of_each`] is the quicker way for boards like this one.
    fn gains_by_gathering(_cpu: Cpu, _board: &Board) -> bool {
        false
    }

    /// Gives `each` the tally of the last plies from each position.
    fn of_each(cpu: Cpu, keys: &[Chessbyte], each: impl FnMut(Self)) {
        singly(cpu, keys, each);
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

    fn gains_by_gathering(cpu: Cpu, board: &Board) -> bool {
        board.suits_lanes(cpu)
    }

    fn of_each(cpu: Cpu, keys: &[Chessbyte], mut each: impl FnMut(Self)) {
        if keys.first().is_some_and(|key| key.board().suits_lanes(cpu)) {
            count_in_lanes(cpu, keys, |count| each(count.into()));
        } else {
            singly(cpu, keys, each);
        }
    }
}

fn singly<T: Countable>(cpu: Cpu, keys: &[Chessbyte], each: impl FnMut(T)) {
    keys.iter().map(|key| T::of_last_plies(cpu, &key.board(), T::LAST_PLIES)).for_each(each);
}

/// How many paths end in each kind of move. See [`PerftCounter::kinds`](super::PerftCounter::kinds).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PerftKinds {
    /// All the paths.
    pub nodes: u128,
    /// With those en passant.
    pub captures: u128,
    /// Captures en passant.
    pub en_passant: u128,
    /// On either wing.
    pub castles: u128,
    /// To any piece.
    pub promotions: u128,
    /// With the mates.
    pub checks: u128,
    /// Checks that have no answer.
    pub checkmates: u128,
}

impl PerftKinds {
    /// In the order of the fields.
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
    let (castles, checks) = (mv.castling().is_some(), next.in_check());
    let (promotes, mates) = (mv.promotion().is_some(), checks && !next.has_move(true));
    [true, board.is_capture(mv), mv.is_en_passant(), castles, promotes, checks, mates]
}

impl Countable for PerftKinds {
    const LAST_PLIES: u8 = 1;

    fn plus(self, other: Self) -> Self {
        let (ours, theirs) = (self.counts(), other.counts());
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
                    for (count, is_so) in counts.iter_mut().zip(kinds_of(board, mv)) {
                        *count += u32::from(is_so);
                    }
                }
            },
        );
        Self::from_counts(counts.map(u128::from))
    }
}
