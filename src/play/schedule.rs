//! Who meets whom in a match, and in what order.

use crate::rules::Color;

/// The two players of a pairing, by their indices. The first has White in its first game.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Opponents {
    pub first: usize,
    pub second: usize,
}

impl Opponents {
    pub const FIRST_TWO: Self = Self { first: 0, second: 1 };
}

/// The pairings of a match. They take turns, a game each, so that a match can be stopped or made
/// longer and still be even.
#[derive(Debug, Clone)]
pub struct Schedule {
    pub pairings: Vec<Opponents>,
}

impl Schedule {
    /// Each player against each of the others.
    pub fn round_robin(players: usize) -> Self {
        let mut pairings = Vec::new();
        for first in 0..players {
            pairings.extend((first + 1..players).map(|second| Opponents { first, second }));
        }
        Self { pairings }
    }

    /// The first player against each of the others.
    pub fn gauntlet(players: usize) -> Self {
        Self { pairings: (1..players).map(|second| Opponents { first: 0, second }).collect() }
    }

    pub fn round(&self, index: usize) -> Round {
        let count = self.pairings.len();
        Round { index, opponents: self.pairings[index % count], earlier_games: index / count }
    }
}

/// A game of the match.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Round {
    /// The game's place in the whole match, from 0.
    pub index: usize,
    pub opponents: Opponents,
    /// How many games of the same pairing come before this one.
    earlier_games: usize,
}

impl Round {
    /// What the Round tag says.
    pub const fn number(self) -> usize {
        self.index + 1
    }

    /// The index of the round's opening.
    pub const fn opening(self) -> usize {
        self.earlier_games / 2
    }

    /// The colour of the pairing's first player.
    pub const fn first_color(self) -> Color {
        Color::BOTH[self.earlier_games % 2]
    }

    /// The index of the player who has this colour.
    pub fn player(self, color: Color) -> usize {
        if color == self.first_color() { self.opponents.first } else { self.opponents.second }
    }
}
