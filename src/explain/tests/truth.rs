//! The report's games, written as plainly as can be: no table, no condition (6), and no code of the search.

use crate::eval::{Value, static_value};
use crate::rules::{Game, Move, Position};
use crate::search::{Bound, Forced, Settings, Worth};

#[derive(Clone)]
pub struct Truth<'a> {
    settings: &'a Settings,
    game: &'a Game,
    /// From the root.
    line: Vec<Position>,
    /// The full plies that are left.
    depth: u8,
    /// The checks that the mover and its opponent have given in the forced game.
    checks: [u8; 2],
}

impl<'a> Truth<'a> {
    pub fn at_root(settings: &'a Settings, game: &'a Game, depth: u8) -> Self {
        Self { settings, game, line: vec![*game.position()], depth, checks: [0; 2] }
    }

    pub fn position(&self) -> &Position {
        self.line.last().unwrap()
    }

    pub fn after(&self, mv: Move) -> Self {
        let mut next = self.clone();
        let reached = self.position().after(mv);
        next.line.push(reached);
        next.depth = self.depth.saturating_sub(1);
        next.checks =
            [self.checks[1], self.checks[0] + u8::from(self.depth == 0 && reached.in_check())];
        next
    }

    /// A forced game that begins after the move.
    pub fn safety_test(&self, mv: Move) -> Self {
        Self { depth: 0, checks: [0; 2], ..self.after(mv) }
    }

    /// A forced game that begins after the move and a pass.
    pub fn activity_test(&self, mv: Move) -> Self {
        let mut next = self.safety_test(mv);
        *next.line.last_mut().unwrap() = next.position().after_pass();
        next
    }

    fn may_check(&self) -> bool {
        self.settings.forced == Forced::Limited && self.checks[0] < self.settings.checks
    }

    pub fn allows(&self, mv: Move) -> bool {
        let checks = self.position().in_check() || self.position().after(mv).in_check();
        self.depth > 0 || self.position().board().is_capture(mv) || (self.may_check() && checks)
    }

    fn is_drawn(&self) -> bool {
        let (position, earlier) = self.line.split_last().unwrap();
        if earlier.is_empty() {
            return false;
        }
        let is_same = |other: &&Position| other.key() == position.key();
        let reach = position.halfmove_clock().into();
        position.board().is_insufficient()
            || position.halfmove_clock() >= 100
            || earlier.iter().rev().take(reach).any(|other| is_same(&other))
            || (reach >= earlier.len() && self.game.positions().iter().filter(is_same).count() >= 2)
    }

    /// The value of the position if the line ends here.
    pub fn standing(&self) -> Value {
        match self.position() {
            position if position.is_mate() => Value::mated(self.line.len() - 1),
            position if !position.has_move() || self.is_drawn() => Value::DRAW,
            position => static_value(position, &self.settings.parameters.weights),
        }
    }

    /// Whether the mover can get at least this value.
    pub fn reaches(&self, value: Value) -> bool {
        let position = self.position();
        let is_over = !position.has_move() || self.is_drawn();
        let may_stop = is_over || (self.depth == 0 && !(self.may_check() && position.in_check()));
        if may_stop && self.standing() >= value {
            return true;
        }
        let mut moves: Vec<Move> =
            position.legal_moves().filter(|&mv| !is_over && self.allows(mv)).collect();
        moves.sort_by_key(|&mv| (std::cmp::Reverse(position.board().victim(mv)), mv.role()));
        moves.into_iter().any(|mv| !self.after(mv).reaches((-value).plus(1)))
    }

    /// Whether a worth is true of the mover's value.
    pub fn bears_out(&self, Worth { value, bound }: Worth) -> bool {
        (bound == Bound::Upper || self.reaches(value))
            && (bound == Bound::Lower || !self.reaches(value.plus(1)))
    }
}
