//! The distance to mate, in a byte.

use std::cmp::Ordering;

use crate::rules::{Board, MoveKind};

/// 0 is a draw. Otherwise it is one more than the plies to mate, which are odd if the mover gives
/// it. The longest mate with five men takes 127 moves, so the loser's 254 plies just fit.
///
/// The greater of two is the mover's choice: the quickest win, or a draw, or the slowest loss.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Distance(pub u8);

impl Distance {
    pub const DRAW: Self = Self(0);
    pub const MATED: Self = Self(1);

    pub const fn plies(self) -> Option<u8> {
        self.0.checked_sub(1)
    }

    #[inline]
    pub const fn is_loss(self) -> bool {
        self.0 % 2 == 1
    }

    /// To the side whose move led here. A win too long to hold is never that side's quickest.
    #[inline]
    pub const fn before(self) -> Self {
        if self.0 == 0 { self } else { Self(self.0.wrapping_add(1)) }
    }

    /// No table has a place for the right to take en passant, so that capture is tried apart.
    #[inline(always)]
    pub fn of<E>(
        board: &Board,
        mut look_up: impl FnMut(&Board) -> Result<Self, E>,
    ) -> Result<Self, E> {
        if board.en_passant.is_empty() || board.en_passant_capturers(board.turn).is_empty() {
            return look_up(board);
        }
        let (captures, others): (Vec<_>, Vec<_>) =
            board.moves().into_iter().partition(|mv| mv.kind() == MoveKind::EnPassant);
        let mut best = if others.is_empty() { Self::MATED } else { look_up(board)? };
        for mv in captures {
            best = best.max(look_up(&board.after(mv))?.before());
        }
        Ok(best)
    }

    #[inline]
    const fn worth(self) -> i32 {
        match self.0 as i32 {
            0 => 0,
            code if self.is_loss() => code - 256,
            code => 256 - code,
        }
    }
}

impl Ord for Distance {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.worth().cmp(&other.worth())
    }
}

impl PartialOrd for Distance {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
