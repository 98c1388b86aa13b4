//! Moves waiting their turn.

use arrayvec::ArrayVec;

use crate::rules::{Board, MAX_MOVES, Move, Scope};

/// Moves with priorities, each packed in one number so that finding the best is a plain maximum.
#[derive(Default)]
pub struct Queue(ArrayVec<i32, MAX_MOVES>);

impl Queue {
    #[inline]
    pub fn push(&mut self, mv: Move, priority: i16) {
        self.0.push(i32::from(priority) << 16 | i32::from(mv.bits()));
    }

    /// Adds the moves of a scope that holds no quiet ones.
    #[inline(always)]
    pub fn add_captures(&mut self, board: &Board, scope: Scope) {
        self.add(board, scope, |mv| capture_priority(board, mv));
    }

    /// Fills an empty queue with the moves of a scope.
    ///
    /// The priorities have a loop of their own, so that they are not inlined into each of the
    /// generator's many loops.
    #[inline(always)]
    pub fn add(&mut self, board: &Board, scope: Scope, priority: impl Fn(Move) -> i16) {
        board.for_each_move(scope, |mv| self.push(mv, 0));
        for packed in &mut self.0 {
            if let Some(mv) = Move::from_bits(*packed as u16) {
                *packed |= i32::from(priority(mv)) << 16;
            }
        }
    }

    #[inline(always)]
    pub fn retain(&mut self, is_kept: impl Fn(Move) -> bool) {
        // Every move is copied, so that there is no branch to guess.
        let mut kept = 0;
        for index in 0..self.0.len() {
            self.0[kept] = self.0[index];
            kept += usize::from(Move::from_bits(self.0[index] as u16).is_some_and(&is_kept));
        }
        self.0.truncate(kept);
    }

    #[inline]
    pub fn pop_any(&mut self) -> Option<Move> {
        Move::from_bits(self.0.pop()? as u16)
    }

    #[inline]
    pub fn pop_best(&mut self) -> Option<Move> {
        let mut best = self.0.pop()?;
        for other in &mut self.0 {
            let lesser = best.min(*other);
            best = best.max(*other);
            *other = lesser;
        }
        Move::from_bits(best as u16)
    }
}

/// MVV-LVA: the largest victim first, taken by the smallest man. A quiet move has 0.
#[inline(always)]
pub fn capture_priority(board: &Board, mv: Move) -> i16 {
    let victim = board.victim(mv).map_or(0, |role| 16 * (role as i16 + 1) - mv.role() as i16);
    victim + mv.promotion().map_or(0, |role| 12 * role as i16)
}
