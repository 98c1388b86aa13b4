//! The result of each first move.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use super::claim::{Question, Rank};
use super::logic::Aim;
use super::solution::Solution;
use super::solver::Solver;
use crate::rules::{Color, Move, Position};

/// The moves are searched turn about, so that a hard one cannot use up the time of the easy ones.
const FIRST_TURN: Duration = Duration::from_millis(50);
const GROWTH: u32 = 4;

/// What a move leads to. The plies count the move itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Consequence {
    pub winner: Option<Color>,
    pub plies: Option<Rank>,
    /// Otherwise there may be a quicker way.
    pub quickest: bool,
}

impl Consequence {
    pub const fn of(solution: &Solution) -> Self {
        Self { winner: solution.winner, plies: solution.plies, quickest: solution.quickest }
    }

    /// The winner's moves, where they are known to be the fewest.
    pub fn mate(self) -> Option<Rank> {
        self.plies.filter(|_| self.quickest).map(|plies| plies.div_ceil(2))
    }
}

/// How a move stands with its mover, the best first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Wins(Rank),
    Draws,
    Unknown,
    Loses(Reverse<Rank>),
}

impl Solver {
    /// Every legal move, the best first, with its outcome if that is found within the time.
    pub(crate) fn solve_moves(
        &mut self,
        root: &Position,
        aim: Option<&Aim>,
        solution: Option<&Solution>,
        time: Duration,
    ) -> Vec<(Move, Option<Consequence>)> {
        let (question, started) = (Question::new(root, aim), Instant::now());
        let best = solution.and_then(|it| Some((*it.line.first()?, Consequence::of(it))));
        let known = |mv| (mv, best.filter(|best| best.0 == mv).map(|best| best.1));
        let mut moves = Vec::from_iter(
            root.legal_moves().filter(|_| question.start().over.is_none()).map(known),
        );
        // All the moves share one set of tables, and a table that is cut short is lost.
        let mut turn = if self.has_room_for_tables(question) { time } else { FIRST_TURN };
        loop {
            let is_last_turn = turn >= time;
            for (mv, outcome) in moves.iter_mut().filter(|(_, outcome)| outcome.is_none()) {
                let Some(left) = time.checked_sub(started.elapsed()) else { break };
                let question = Question { first_move: Some(*mv), ..question };
                *outcome =
                    self.pursue_for(question, turn.min(left)).ok().map(|after| Consequence {
                        plies: after.plies.map(|plies| plies.saturating_add(1)),
                        ..Consequence::of(&after)
                    });
            }
            if is_last_turn {
                break;
            }
            turn = turn.saturating_mul(GROWTH);
        }
        moves.sort_by_key(|&(_, outcome)| match outcome {
            None => Standing::Unknown,
            Some(Consequence { winner: None, .. }) => Standing::Draws,
            Some(Consequence { winner, plies, .. }) if winner == Some(root.turn()) => {
                Standing::Wins(plies.unwrap_or(Rank::MAX))
            }
            Some(Consequence { plies, .. }) => Standing::Loses(Reverse(plies.unwrap_or(Rank::MAX))),
        });
        moves
    }
}
