//! The five moves that each side remembers as having been best.

use super::listed::{ListedMove, NO_SQUARE};

const COUNT: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
enum Killer {
    #[default]
    Empty,
    /// A node with no best move stores a word that is no move, but reads as castling onto c3.
    Blank,
    Move(ListedMove),
}

impl Killer {
    /// Whether this move goes to the square of the one that it answers. Castling never counts, and
    /// so neither does a blank.
    fn is_recapture(self, answered: Option<ListedMove>) -> bool {
        let Self::Move(listed) = self else {
            return false;
        };
        !listed.is_castling()
            && !answered.is_some_and(ListedMove::is_castling)
            && listed.square() == answered.map_or(NO_SQUARE, ListedMove::square)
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
pub struct KillerList([Killer; COUNT]);

impl KillerList {
    /// Killers made of the first five of these moves.
    pub fn seeded(mut moves: impl Iterator<Item = ListedMove>) -> Self {
        Self(std::array::from_fn(|_| moves.next().map_or(Killer::Empty, Killer::Move)))
    }

    #[inline]
    pub fn place_of(&self, listed: ListedMove) -> Option<usize> {
        self.0.iter().position(|killer| killer.is_like(Killer::Move(listed)))
    }

    /// Takes in a node's best move. `answered` is the move that led to the node.
    pub fn learn(&mut self, best: Option<ListedMove>, answered: Option<ListedMove>) {
        let killer = best.map_or(Killer::Blank, Killer::Move);
        // A recapture would be of no use elsewhere.
        if killer.is_recapture(answered) {
            return;
        }
        match self.0.iter().position(|&known| known == Killer::Empty || known.is_like(killer)) {
            Some(place) if self.0[place] == Killer::Empty => self.0[place] = killer,
            Some(place) => self.0.swap(place, place.saturating_sub(1)),
            None => self.0[COUNT - 1] = killer,
        }
    }
}
