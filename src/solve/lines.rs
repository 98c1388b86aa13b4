//! Lines of play that show a result to people.

use rustc_hash::FxHashSet;

use super::budget::Exhausted;
use super::claim::{Claim, Proof, Question, State};
use crate::rules::{Move, Role};

/// A line in which nothing has to happen is cut off here.
const LONGEST_QUIET_LINE: usize = 16;
/// How many positions may be looked at to find the sharpest defence.
const SHARPNESS_EFFORT: usize = 2_000;

pub struct Lines<'a> {
    pub proof: &'a mut dyn Proof,
    pub question: Question<'a>,
    /// One for a win, and both sides' for a draw.
    pub claims: &'a [Claim],
}

impl Lines<'_> {
    /// The mover's moves that keep the result, its best first.
    pub fn keeping(&mut self, state: &State) -> Result<Vec<Move>, Exhausted> {
        let own = self.claims.iter().find(|claim| claim.side() == state.position.turn());
        let mut ranked =
            self.proof.keeping(self.question, *own.unwrap_or(&self.claims[0]), state)?;
        if own.is_none() {
            ranked.sort_by_key(|&(rank, _)| std::cmp::Reverse(rank));
        }
        Ok(ranked.into_iter().map(|(_, mv)| mv).collect())
    }

    /// The quickest way against the longest defence. In a draw, each side leaves the other the
    /// fewest good answers.
    pub fn main_line(&mut self, mut state: State) -> Result<Vec<Move>, Exhausted> {
        let (mut line, mut seen) = (Vec::new(), FxHashSet::default());
        while state.over.is_none() && seen.insert((state.position.key(), state.stage)) {
            let holding_out = self.claims[0].accepts(self.question.endless_winner(state.stage));
            let mut moves = self.keeping(&state)?;
            if self.claims.len() > 1 {
                let answers = moves
                    .iter()
                    .map(|&mv| Ok((self.keeping(&self.question.after(&state, mv))?.len(), mv)));
                moves = Vec::from_iter(
                    answers
                        .collect::<Result<Vec<_>, _>>()?
                        .into_iter()
                        .min_by_key(|&(count, _)| count)
                        .map(|(_, mv)| mv),
                );
            }
            let dead = self.question.aim.is_none()
                && state.position.board().is_insufficient()
                && !line.is_empty();
            let enough = dead || (holding_out && line.len() >= LONGEST_QUIET_LINE);
            let Some(&mv) = moves.first().filter(|_| !enough) else {
                break;
            };
            line.push(mv);
            state = self.question.after(&state, mv);
        }
        Ok(line)
    }

    /// A study's main line: the defence that makes the winner find the most only moves, with no two
    /// turns in a row at which it has a choice. The longest defence follows.
    pub fn sharpest_line(&mut self, start: State) -> Result<Vec<Move>, Exhausted> {
        let mut effort = SHARPNESS_EFFORT;
        let (_, mut line) = self.sharpest(&start, None, &mut effort)?;
        let end = line.iter().fold(start, |state, &mv| self.question.after(&state, mv));
        line.extend(self.main_line(end)?);
        Ok(line)
    }

    /// `last` is the winner's last move, and whether it was the only one.
    fn sharpest(
        &mut self,
        state: &State,
        last: Option<(Move, bool)>,
        effort: &mut usize,
    ) -> Result<(usize, Vec<Move>), Exhausted> {
        let (moves, winning) =
            (self.keeping(state)?, state.position.turn() == self.claims[0].side());
        // Taking the last move back is no choice, and a capture or a new queen is not hard to find.
        let takes_back = |mv: &&Move| {
            last.is_some_and(|(last, _)| (mv.from(), mv.to()) == (last.to(), last.from()))
        };
        let obvious =
            |mv: Move| state.position.board().is_capture(mv) || mv.promotion() == Some(Role::Queen);
        let only = moves.iter().filter(|mv| !takes_back(mv)).count() == 1 && !obvious(moves[0]);
        let mut best = (0, Vec::new());
        *effort = effort.saturating_sub(1);
        if *effort == 0 || (winning && !only && last.is_some_and(|(_, was_only)| !was_only)) {
            return Ok(best);
        }
        for &mv in moves.iter().take(if winning { 1 } else { moves.len() }) {
            let (later, rest) = self.sharpest(
                &self.question.after(state, mv),
                if winning { Some((mv, only)) } else { last },
                effort,
            )?;
            let only_moves = later + usize::from(winning && only);
            if only_moves > best.0 {
                best = (only_moves, [vec![mv], rest].concat());
            }
        }
        Ok(best)
    }
}
