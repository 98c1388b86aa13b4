//! The order in which moves are tried. A good one finds cut-offs sooner and changes nothing else.

use arrayvec::ArrayVec;

use super::MAX_PLY;

use super::general::Node;
use crate::rules::{Board, Color, MAX_MOVES, Move, Scope};

/// Moves with priorities, each packed in one number so that finding the best is a plain maximum.
#[derive(Default)]
pub(super) struct Queue(ArrayVec<i32, MAX_MOVES>);

impl Queue {
    #[inline(always)]
    pub fn push(&mut self, mv: Move, priority: i16) {
        self.0.push(i32::from(priority) << 16 | i32::from(mv.bits()));
    }

    /// Adds the moves of a scope that holds no quiet ones.
    #[inline(always)]
    pub fn add_captures(&mut self, board: &Board, scope: Scope) {
        board.for_each_move(scope, |mv| self.push(mv, 0));
        self.prioritise(|mv| capture_priority(board, mv));
    }

    /// Gives every move a priority. One loop for it keeps the generator's many small.
    #[inline(always)]
    pub fn prioritise(&mut self, priority: impl Fn(Move) -> i16) {
        for packed in &mut self.0 {
            *packed |= i32::from(Move::from_bits(*packed as u16).map_or(0, &priority)) << 16;
        }
    }

    #[inline(always)]
    pub fn pop_best(&mut self) -> Option<Move> {
        let mut best = self.0.pop()?;
        for other in &mut self.0 {
            (best, *other) = (best.max(*other), best.min(*other));
        }
        Move::from_bits(best as u16)
    }
}

/// The largest victim first, taken by the smallest man. A quiet move has 0.
#[inline(always)]
pub(super) fn capture_priority(board: &Board, mv: Move) -> i16 {
    let victim = board.victim(mv).map_or(0, |role| 16 * (role as i16 + 1) - mv.role() as i16);
    victim + mv.promotion().map_or(0, |role| 12 * role as i16)
}

/// The quiet moves that have done well elsewhere in the tree.
pub(super) struct Experience {
    /// By ply: the last two to cause a cut-off.
    killers: [[Option<Move>; 2]; MAX_PLY + 1],
    /// By side, role and target square.
    history: [[[i16; 64]; 6]; 2],
}

impl Default for Experience {
    fn default() -> Self {
        Self { killers: [[None; 2]; MAX_PLY + 1], history: [[[0; 64]; 6]; 2] }
    }
}

const HISTORY_LIMIT: i32 = 8_192;

impl Experience {
    #[inline(always)]
    pub fn reward(&mut self, node: &Node, mv: Move, depth: u8) {
        if !node.position.board().is_quiet(mv) {
            return;
        }
        let killers = &mut self.killers[node.ply];
        if killers[0] != Some(mv) {
            *killers = [Some(mv), killers[0]];
        }
        let score =
            &mut self.history[node.position.turn() as usize][mv.role() as usize][mv.to().index()];
        let bonus = i32::from(depth) * i32::from(depth);
        *score += (bonus - bonus * i32::from(*score) / HISTORY_LIMIT) as i16;
    }

    #[inline(always)]
    pub fn killers(&self, ply: usize) -> [Option<Move>; 2] {
        self.killers[ply]
    }

    #[inline(always)]
    pub fn history(&self, us: Color, mv: Move) -> i16 {
        self.history[us as usize][mv.role() as usize][mv.to().index()]
    }
}
