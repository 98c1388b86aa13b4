//! Lines of play that show a result to people.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::budget::Exhausted;
use super::claim::{Claim, GameState, Proof, Query};
use crate::rules::{Move, Position, Role};

/// A line in which nothing has to happen is cut off here.
const LONGEST_QUIET_LINE: usize = 16;
/// How many positions may be looked at to find the sharpest defence.
const SHARPNESS_POSITIONS: usize = 2_000;

pub struct LineFinder<'a> {
    pub proof: &'a mut dyn Proof,
    pub query: Query<'a>,
    /// One claim for a win, and both sides' for a draw.
    pub claims: &'a [Claim],
}

#[derive(Clone, Copy)]
struct WinnersMove {
    mv: Move,
    is_only_move: bool,
}

#[derive(Default)]
struct SharpLine {
    moves: Vec<Move>,
    /// How many only moves the winner has to find in the line.
    only_moves: usize,
}

impl LineFinder<'_> {
    /// The mover's moves that keep the result, its best first.
    pub fn keeping(&mut self, state: &GameState) -> Result<Vec<Move>, Exhausted> {
        let own = self.claims.iter().find(|claim| claim.side() == state.position.turn());
        let claim = *own.unwrap_or(&self.claims[0]);
        let mut ranked = self.proof.keeping(self.query, claim, state)?;
        if own.is_none() {
            // The loser's best move is its longest defence.
            ranked.sort_by_key(|&(rank, _)| Reverse(rank));
        }
        Ok(ranked.into_iter().map(|(_, mv)| mv).collect())
    }

    /// The quickest win against the longest defence, or some play that keeps a draw.
    pub fn main_line(&mut self, mut state: GameState) -> Result<Vec<Move>, Exhausted> {
        let mut line = Vec::new();
        let mut seen = FxHashSet::default();
        while state.over.is_none() && seen.insert((state.position.key(), state.stage)) {
            let Some(mv) = self.main_move(&state)? else { break };
            let is_dead = self.query.aim.is_none()
                && state.position.board().is_insufficient()
                && !line.is_empty();
            let is_holding_out = self.claims[0].accepts(self.query.endless_winner(state.stage));
            if is_dead || (is_holding_out && line.len() >= LONGEST_QUIET_LINE) {
                break;
            }
            line.push(mv);
            state = self.query.after(&state, mv);
        }
        Ok(line)
    }

    /// The mover's best move. In a draw, it is the one that leaves the fewest good answers.
    fn main_move(&mut self, state: &GameState) -> Result<Option<Move>, Exhausted> {
        let moves = self.keeping(state)?;
        if Claim::winner(self.claims).is_some() {
            return Ok(moves.first().copied());
        }
        let mut best = None;
        let mut fewest_answers = usize::MAX;
        for mv in moves {
            let answers = self.keeping(&self.query.after(state, mv))?.len();
            if answers < fewest_answers {
                fewest_answers = answers;
                best = Some(mv);
            }
        }
        Ok(best)
    }

    /// A study's main line: the defence that makes the winner find the most only moves, with no two
    /// turns in a row at which it has a choice. The longest defence follows.
    pub fn sharpest_line(&mut self, start: GameState) -> Result<Vec<Move>, Exhausted> {
        let mut positions_left = SHARPNESS_POSITIONS;
        let mut line = self.sharpest(&start, None, &mut positions_left)?.moves;
        let end = line.iter().fold(start, |state, &mv| self.query.after(&state, mv));
        line.extend(self.main_line(end)?);
        Ok(line)
    }

    fn sharpest(
        &mut self,
        state: &GameState,
        last: Option<WinnersMove>,
        positions_left: &mut usize,
    ) -> Result<SharpLine, Exhausted> {
        let mut moves = self.keeping(state)?;
        let winner_moves = state.position.turn() == self.claims[0].side();
        let is_only_move = winner_moves && has_only_move(&state.position, &moves, last);
        let is_second_choice =
            winner_moves && !is_only_move && last.is_some_and(|last| !last.is_only_move);
        let mut best = SharpLine::default();
        *positions_left = positions_left.saturating_sub(1);
        if *positions_left == 0 || is_second_choice {
            return Ok(best);
        }
        if winner_moves {
            moves.truncate(1);
        }
        for mv in moves {
            let last = if winner_moves { Some(WinnersMove { mv, is_only_move }) } else { last };
            let mut line = self.sharpest(&self.query.after(state, mv), last, positions_left)?;
            line.only_moves += usize::from(is_only_move);
            if line.only_moves > best.only_moves {
                line.moves.insert(0, mv);
                best = line;
            }
        }
        Ok(best)
    }
}

/// Whether the winner has just one winning move to find. Taking its last move back is no choice,
/// and a capture or a new queen is not hard to find.
fn has_only_move(position: &Position, winning: &[Move], last: Option<WinnersMove>) -> bool {
    let takes_back =
        |mv: Move| last.is_some_and(|last| mv.from() == last.mv.to() && mv.to() == last.mv.from());
    let choices = winning.iter().filter(|&&mv| !takes_back(mv)).count();
    choices == 1 && !captures_or_queens(position, winning[0])
}

pub fn captures_or_queens(position: &Position, mv: Move) -> bool {
    position.is_capture(mv) || mv.promotion() == Some(Role::Queen)
}
