//! The move to play when a limit cuts a depth short.

use std::cmp::Reverse;

use super::keeper::Seen;
use super::report::Line;
use super::scale::Scale;
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::settings::Parameters;

/// A move has been seen to lose once its value has fallen by so many centipawns.
const LOSS: i32 = 200;
/// By how many centipawns a substitute's forced game must be better than the move that lost.
const GAIN: i32 = 100;

/// Gives the best of some moves by the forced game after each, in the report's pairs, unless that
/// would take long.
pub type Judge<'a> = &'a dyn Fn(Vec<Move>) -> Option<Line>;

pub struct Salvage<'a> {
    pub position: &'a Position,
    pub moves: &'a [Move],
    pub parameters: &'a Parameters,
    pub scale: &'a Scale,
    pub judge: Judge<'a>,
}

impl Salvage<'_> {
    /// The most likely move, and its static value, for when none has been searched.
    pub fn unsearched_choice(&self) -> Option<(Move, Value)> {
        let at_first_sight = |&mv: &Move| {
            Reverse((wins_at_least(self.position.board(), mv, 0), self.static_value(mv)))
        };
        let judged = self.judged(self.moves.to_vec()).map(|line| line.moves[0]);
        let mv = judged.or_else(|| self.moves.iter().copied().min_by_key(at_first_sight))?;
        Some((mv, self.static_value(mv)))
    }

    /// If `chosen` was `expected` to hold, and the unfinished depth has `seen` it lose: a move that
    /// neither that depth nor the `finished` one has shown to be as bad, and whose forced game is better.
    pub fn way_out(
        &self,
        chosen: Move,
        expected: Value,
        seen: &Seen,
        finished: &Seen,
    ) -> Option<Move> {
        let centipawns = self.scale.centipawns;
        let far_below = |low, high| centipawns(low) + LOSS <= centipawns(high);
        let lost = *seen
            .get(&chosen)
            .filter(|&&value| far_below(value, expected) && !expected.is_decisive())?;
        // These may be upper bounds, so they can only rule a move out.
        let known = |mv| seen.get(&mv).or(finished.get(&mv)).copied();
        let (holding, others) = (self.moves.iter().copied())
            .filter(|&mv| known(mv).is_none_or(|value| far_below(lost, value)))
            .partition(|&mv| known(mv).is_none_or(|value| !far_below(value, expected)));
        let is_better = |line: &Line| line.centipawns + self.surplus() >= centipawns(lost) + GAIN;
        let line =
            [holding, others].into_iter().filter_map(|moves| self.judged(moves)).find(is_better)?;
        Some(line.moves[0])
    }

    fn judged(&self, moves: Vec<Move>) -> Option<Line> {
        Some(moves).filter(|moves| !moves.is_empty()).and_then(self.judge)
    }

    /// How many centipawns more the scheme sees in the position than the judge does.
    fn surplus(&self) -> i32 {
        let [own, judges] = [self.scale, &Scale::PAIRS]
            .map(|scale| (scale.centipawns)((scale.static_value)(self.position, self.parameters)));
        own - judges
    }

    fn static_value(&self, mv: Move) -> Value {
        let next = self.position.after(mv);
        match (next.has_move(), next.in_check()) {
            (true, _) => -(self.scale.static_value)(&next, self.parameters),
            (false, true) => -Value::mated(1),
            (false, false) => Value::DRAW,
        }
    }
}
