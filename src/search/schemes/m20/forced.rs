//! The program's forced game: checks and captures, with few evaluations and a last ply.

use std::ops::ControlFlow::{self, Continue};

use super::bounds::{is_hopeless, shortfall, unevaluated};
use super::game::{M20, NodeState, is_idle_check};
use super::generate::Wanted;
use super::memory::{Memory, Situation};
use crate::eval::Value;
use crate::eval::m20::{material, positional};
use crate::rules::{Bitboard, Board, Color};
use crate::search::general::Node;
use crate::search::general::answers::Question;
use crate::search::vocabulary::End;

/// No line goes beyond this ply. The plies are counted from White's move, even if Black is to play.
const LAST_PLY: usize = 14;
/// How many positions of one line of the forced game are evaluated.
const MOST_EVALUATIONS: u8 = 3;
/// Nearer to the last ply, the table saves less time than it costs.
const FEWEST_PLIES_RECALLED: usize = 3;

impl M20 {
    /// Offers the empty move, and says which moves are forced.
    #[inline(always)]
    pub fn open_forced(
        self,
        memory: &mut Memory,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End, Wanted> {
        let board = node.position.board();
        let material = material(board);
        let must_answer = self.checker().is_some();
        if !must_answer && unevaluated(material) >= node.window.beta {
            node.empty_move = Some(unevaluated(material));
            node.end(node.window.beta, End::EmptyMove)?;
        } else if !must_answer && !is_hopeless(material, node.window.alpha) {
            let evaluates = self.evaluates(memory, board);
            state.evaluations += u8::from(evaluates);
            node.allow_empty_move(match evaluates {
                true => Value::new(material, evaluate(memory, board)),
                false => unevaluated(material),
            })?;
        }
        if plies_left(node) == 0 {
            let value = *node.empty_move.get_or_insert(unevaluated(material));
            node.end(node.best.max(value), End::LineLimit)?;
        }
        let least = shortfall(material, node.window.alpha);
        Continue(self.answers(least).unwrap_or(Wanted::Forcing { least }))
    }

    /// Ends a node of the forced game if the table knows what its listed moves come to.
    #[inline(always)]
    pub fn recall(
        self,
        memory: &mut Memory,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End> {
        if !memory.has_table()
            || state.list.moves().len() == 0
            || plies_left(node) < FEWEST_PLIES_RECALLED
        {
            return Continue(());
        }
        let squares = state.list.moves().map(|listed| Bitboard::of(listed.mv.to()));
        let reached = squares.fold(Bitboard::EMPTY, |all, square| all | square);
        let situation = Situation {
            window: node.window,
            slots: self.slots,
            risky: reached & memory.machine.risky_for(node.position.turn()),
            checker: self.checker(),
            listed: state.list.moves().len() as u8,
            ply: node.ply as u8,
            evaluations: state.evaluations,
            answers_idle_check: is_idle_check(self.last),
        };
        match memory.recall(Question::new(node.position, situation)) {
            Ok(value) => node.end(value, End::Table)?,
            Err(asked) => state.asked = Some(asked),
        }
        Continue(())
    }

    /// Whether the empty move gets its positional part.
    #[inline]
    fn evaluates(self, memory: &Memory, board: &Board) -> bool {
        let them = !board.turn;
        let lost_castling =
            memory.machine.marks.could_castle[them as usize] && !board.castling.any(them);
        lost_castling || (self.evaluations < MOST_EVALUATIONS && !self.gave_idle_check)
    }
}

#[inline(always)]
fn evaluate(Memory { machine, .. }: &mut Memory, board: &Board) -> i32 {
    machine.work.count_evaluation();
    machine.refresh(board, !board.turn);
    positional(board, machine.marks.attacks)
}

#[inline]
fn plies_left(node: &Node) -> usize {
    let is_black_at_root = (node.position.turn() == Color::Black) == node.ply.is_multiple_of(2);
    LAST_PLY.saturating_sub(node.ply + usize::from(is_black_at_root))
}
