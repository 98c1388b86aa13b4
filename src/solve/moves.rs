//! The result of each first move.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use super::claim::{Detail, Query, Rank};
use super::logic::Aim;
use super::solution::{GameValue, Solution};
use super::solver::Solver;
use crate::rules::{Color, Move, Position};

/// The moves are searched in ever longer turns, so that a hard one cannot use up the others' time.
const FIRST_TURN: Duration = Duration::from_millis(50);
const GROWTH: u32 = 4;

#[derive(Clone, Copy)]
pub struct SolvedMove {
    pub mv: Move,
    /// None if the value was not found. Its plies count the move itself.
    pub value: Option<GameValue>,
}

/// The order in which a mover likes its moves, the best first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Preference {
    Wins(Rank),
    Draws,
    Unknown,
    Loses(Reverse<Rank>),
}

impl SolvedMove {
    fn preference(self, mover: Color) -> Preference {
        let Some(value) = self.value else { return Preference::Unknown };
        let plies = value.plies.unwrap_or(Rank::MAX);
        match value.winner {
            None => Preference::Draws,
            Some(winner) if winner == mover => Preference::Wins(plies),
            Some(_) => Preference::Loses(Reverse(plies)),
        }
    }
}

impl Solver {
    /// Every legal move, the best first, with its value if that is found within the time. The
    /// root's `solution` supplies the value of its own first move.
    pub(crate) fn solve_moves(
        &mut self,
        root: &Position,
        aim: Option<&Aim>,
        solution: Option<&Solution>,
        time: Duration,
    ) -> Vec<SolvedMove> {
        let started = Instant::now();
        let query = Query::new(root, aim);
        if query.start().over.is_some() {
            return Vec::new();
        }
        let mut moves = Vec::new();
        for mv in root.legal_moves() {
            let value = match solution {
                Some(solution) if solution.line.first() == Some(&mv) => Some(solution.value()),
                _ => None,
            };
            moves.push(SolvedMove { mv, value });
        }
        // All the moves share one set of tables, and a table that is cut short is lost.
        let mut turn = if self.has_room_for_tables(query) { time } else { FIRST_TURN };
        loop {
            for unsolved in moves.iter_mut().filter(|solved| solved.value.is_none()) {
                let Some(left) = time.checked_sub(started.elapsed()) else { break };
                unsolved.value = self.value_of_move(query, unsolved.mv, turn.min(left));
            }
            if turn >= time {
                break;
            }
            turn = turn.saturating_mul(GROWTH);
        }
        moves.sort_by_key(|solved| solved.preference(root.turn()));
        moves
    }

    fn value_of_move(&mut self, query: Query, mv: Move, time: Duration) -> Option<GameValue> {
        let query = Query { first_move: Some(mv), detail: Detail::ValueOnly, ..query };
        let after = self.solve_within(query, time).ok()?.value();
        Some(GameValue { plies: after.plies.map(|plies| plies.saturating_add(1)), ..after })
    }
}
