//! The order in which moves are tried. A good one finds cut-offs sooner and changes nothing else.

use arrayvec::ArrayVec;

use super::MAX_PLY;
use super::exchange::wins_at_least;
use super::general::Node;
use crate::rules::{Board, MAX_MOVES, Move, Scope};

/// Moves with priorities, each packed in one number so that finding the best is a plain maximum.
#[derive(Default)]
pub(super) struct Queue(ArrayVec<i32, MAX_MOVES>);

impl Queue {
    #[inline(always)]
    pub fn push(&mut self, mv: Move, priority: i16) {
        self.0.push(i32::from(priority) << 16 | i32::from(mv.bits()));
    }

    #[inline(always)]
    pub fn pop_best(&mut self) -> Option<Move> {
        self.pop_best_with_priority().map(|(mv, _)| mv)
    }

    #[inline(always)]
    pub fn pop_best_with_priority(&mut self) -> Option<(Move, i16)> {
        let mut best = self.0.pop()?;
        for other in &mut self.0 {
            (best, *other) = (best.max(*other), best.min(*other));
        }
        Some((Move::from_bits(best as u16)?, (best >> 16) as i16))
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

const GOOD_CAPTURE: i16 = 20_000;
const KILLER: i16 = 15_000;
const BAD_CAPTURE: i16 = 10_000;
const HISTORY_LIMIT: i32 = 8_192;

impl Experience {
    #[inline(always)]
    pub fn reward(&mut self, node: &Node, mv: Move, depth: u8) {
        if node.position.board().is_capture(mv) {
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
    fn priority(&self, board: &Board, ply: usize, mv: Move) -> i16 {
        if board.is_capture(mv) || mv.promotion().is_some() {
            let band = if wins_at_least(board, mv, 0) { GOOD_CAPTURE } else { BAD_CAPTURE };
            return band + capture_priority(board, mv);
        }
        match self.killers[ply].map(|killer| killer == Some(mv)) {
            [true, _] => KILLER + 1,
            [_, true] => KILLER,
            _ => self.history[board.turn as usize][mv.role() as usize][mv.to().index()],
        }
    }
}

/// Hands out a node's moves. The table's comes first, and often spares generating the rest.
#[derive(Default)]
pub(super) struct Picker {
    suggested: Option<Move>,
    stage: Stage,
    queue: Queue,
}

#[derive(Default, PartialEq)]
enum Stage {
    #[default]
    Suggested,
    Generate,
    Queued,
}

impl Picker {
    pub fn suggest(&mut self, mv: Option<Move>) {
        self.suggested = mv;
    }

    #[inline(always)]
    pub fn next(&mut self, node: &Node, experience: &Experience) -> Option<Move> {
        if self.stage == Stage::Suggested && self.suggested.is_some() {
            self.stage = Stage::Generate;
            return self.suggested;
        }
        if self.stage != Stage::Queued {
            self.stage = Stage::Queued;
            let board = node.position.board();
            let mut moves = crate::rules::MoveList::new();
            board.for_each_move(Scope::All, |mv| moves.push(mv));
            for &mv in moves.iter().filter(|&&mv| Some(mv) != self.suggested) {
                self.queue.push(mv, experience.priority(board, node.ply, mv));
            }
        }
        self.queue.pop_best()
    }

    /// Returns moves to a picker that has run out, to be handed out in this order.
    pub fn put_back(&mut self, moves: impl Iterator<Item = Move>) {
        moves.zip((0..i16::MAX).rev()).for_each(|(mv, priority)| self.queue.push(mv, priority));
    }
}
