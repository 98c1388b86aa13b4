//! A position's moves as a list of masks, which one loop turns into moves.
//!
//! With a loop for each man, the processor would guess wrongly where nearly every one ends.

use arrayvec::ArrayVec;

use super::{MoveSink, Scope};
use crate::rules::{Bitboard, Board, Move, MoveKind, Square};

/// Two for each of fifteen queens and three for the king, and then the pawns' eighteen.
const MOST_MASKS: usize = 2 * 15 + 3 + 18;

/// Some moves of one kind. The bits of each are `base + stride * target`.
#[derive(Clone, Copy)]
struct MoveMask {
    targets: Bitboard,
    base: u16,
    stride: u16,
}

/// No mask in the list is empty.
struct MoveMasks(ArrayVec<MoveMask, MOST_MASKS>);

impl MoveMasks {
    #[inline(always)]
    fn push(&mut self, mask: MoveMask) {
        self.0.push(mask);
        self.0.truncate(self.0.len() - usize::from(mask.targets.is_empty()));
    }
}

impl MoveSink for MoveMasks {
    #[inline(always)]
    fn man(&mut self, kind: MoveKind, from: Square, targets: Bitboard) {
        let base = Move::new(kind, from, Square::new(0)).bits();
        self.push(MoveMask { targets, base, stride: 1 });
    }

    /// The square that a pawn leaves follows its target, six bits higher.
    #[inline(always)]
    fn pawns(&mut self, kind: MoveKind, step: i8, targets: Bitboard) {
        let unmoved = Move::new(kind, Square::new(0), Square::new(0)).bits();
        let base = unmoved.wrapping_add_signed(-64 * i16::from(step));
        self.push(MoveMask { targets, base, stride: 1 + 64 });
    }
}

impl Board {
    /// As [`Self::for_each_move`], with one copy of `visit`, which may then be a large function.
    #[inline(always)]
    pub fn for_each_listed_move(&self, scope: Scope, mut visit: impl FnMut(Move)) {
        let mut masks = MoveMasks(ArrayVec::new());
        self.generate(self.turn, scope, &mut masks);
        let mut next = 0;
        while let Some(mask) = masks.0.get_mut(next) {
            let target = mask.targets.lowest().index() as u16;
            mask.targets ^= mask.targets.only_first();
            next += usize::from(mask.targets.is_empty());
            if let Some(mv) = Move::from_bits(mask.base + mask.stride * target) {
                visit(mv);
            }
        }
    }
}
