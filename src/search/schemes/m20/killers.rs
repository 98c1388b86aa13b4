//! The five moves that each side remembers as having been best.

use super::listed::Listed;
use crate::rules::Square;

const COUNT: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
enum Killer {
    #[default]
    Empty,
    /// A node with no best move stores a word that is no move, but reads as castling onto c3.
    Blank,
    Move(Listed),
}

impl Killer {
    fn square_and_castling(self) -> (Square, bool) {
        match self {
            Self::Move(listed) => (listed.square(), listed.is_castling()),
            _ => (Square::at(2, 2), true),
        }
    }

    #[inline(always)]
    fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Move(first), Self::Move(second)) => first.is_like(second),
            _ => self == other,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Killers([Killer; COUNT]);

impl Killers {
    /// The first five of these.
    pub fn seeded(mut moves: impl Iterator<Item = Listed>) -> Self {
        Self(std::array::from_fn(|_| moves.next().map_or(Killer::Empty, Killer::Move)))
    }

    #[inline]
    pub fn place_of(&self, listed: Listed) -> Option<usize> {
        self.0.iter().position(|killer| killer.is_like(Killer::Move(listed)))
    }

    /// Takes in a node's best move. `answered` is the square of the move that led to the node, and
    /// whether it was castling.
    pub fn learn(&mut self, best: Option<Listed>, answered: (Square, bool)) {
        let killer = best.map_or(Killer::Blank, Killer::Move);
        let (square, is_castling) = killer.square_and_castling();
        // A recapture would be of no use elsewhere.
        if square == answered.0 && !is_castling && !answered.1 {
            return;
        }
        match self.0.iter().position(|&known| known == Killer::Empty || known.is_like(killer)) {
            Some(place) if self.0[place] == Killer::Empty => self.0[place] = killer,
            Some(place) => self.0.swap(place, place.saturating_sub(1)),
            None => self.0[COUNT - 1] = killer,
        }
    }
}
