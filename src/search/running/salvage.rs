//! The move to play when a limit cuts a depth short.

use std::cmp::Reverse;

use super::scale::Scale;
use super::watch::Seen;
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::settings::Parameters;

/// A move has been seen to lose once its value has fallen by so many centipawns.
const LOSS: i32 = 200;

pub struct Salvage<'a> {
    pub position: &'a Position,
    pub moves: &'a [Move],
    pub parameters: &'a Parameters,
    pub scale: &'a Scale,
}

impl Salvage<'_> {
    /// The most likely move, and its static value, for when none has been searched.
    pub fn unsearched_choice(&self) -> Option<(Move, Value)> {
        let mv = self.moves.iter().copied().min_by_key(|&mv| Reverse(self.first_sight(mv)))?;
        Some((mv, self.static_value(mv)))
    }

    /// If `chosen` was `expected` to hold, and the unfinished depth has `seen` it lose: the best move
    /// that neither that depth nor the `finished` one has shown to be as bad.
    pub fn way_out(
        &self,
        chosen: Move,
        expected: Value,
        seen: &Seen,
        finished: &Seen,
    ) -> Option<Move> {
        let far_below = |low, high: Value| {
            let [low_cp, high_cp] = [low, high].map(self.scale.centipawns);
            low_cp + LOSS <= high_cp
        };
        let lost = seen
            .get(&chosen)
            .filter(|&&value| far_below(value, expected) && !expected.is_decisive())?;
        let known = |mv| seen.get(&mv).or(finished.get(&mv)).copied();
        let unrefuted = self
            .moves
            .iter()
            .copied()
            .filter(|&mv| known(mv).is_none_or(|value| far_below(*lost, value)));
        unrefuted.min_by_key(|&mv| {
            let holds = known(mv).is_none_or(|value| !far_below(value, expected));
            let (is_safe, value) = self.first_sight(mv);
            Reverse((holds, is_safe, known(mv).map(Value::material), value))
        })
    }

    /// Whether the move loses nothing on its square, and its static value.
    fn first_sight(&self, mv: Move) -> (bool, Value) {
        (wins_at_least(self.position.board(), mv, 0), self.static_value(mv))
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
