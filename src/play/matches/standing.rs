//! The rounds of a match, and what is counted of them.

use crate::play::score::{Points, Score};
use crate::play::sprt::{Hypothesis, Sprt};
use crate::rules::Color;

/// A game of the match, from 0. The first player has White in the even ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Round(pub usize);

impl Round {
    /// The index of the round's opening.
    pub const fn opening(self) -> usize {
        self.0 / 2
    }

    /// The index of the player who has this colour.
    pub const fn player(self, color: Color) -> usize {
        (self.0 + color as usize) % 2
    }
}

/// What is counted of a game.
pub struct GameSummary {
    pub round: Round,
    pub winner: Option<Color>,
    /// White's count, and then Black's.
    pub node_counts: [NodeCount; 2],
}

/// The nodes that one side has searched, and for how many moves.
#[derive(Debug, Clone, Copy, Default)]
pub struct NodeCount {
    pub moves: u64,
    pub nodes: u64,
}

impl NodeCount {
    pub const fn nodes_a_move(self) -> Option<u64> {
        self.nodes.checked_div(self.moves)
    }
}

/// A [`Match`](crate::Match) so far.
#[derive(Debug, Default)]
pub struct Standing {
    /// The first player's score.
    pub score: Score,
    /// The first player's count, and then the second's.
    pub(crate) node_counts: [NodeCount; 2],
    /// The hypothesis that the match's test has accepted, once it is settled.
    pub accepted: Option<Hypothesis>,
    /// Whether each round has been played.
    played: Vec<bool>,
}

impl Standing {
    pub(super) fn has(&self, round: Round) -> bool {
        self.played.get(round.0) == Some(&true)
    }

    pub(super) fn add(&mut self, game: &GameSummary, sprt: Option<Sprt>) {
        let round = game.round;
        let points = match game.winner {
            None => Points::Draw,
            Some(winner) if round.player(winner) == 0 => Points::Win,
            Some(_) => Points::Loss,
        };
        self.score.add(round.opening(), points);
        for color in Color::BOTH {
            let added = game.node_counts[color as usize];
            let total = &mut self.node_counts[round.player(color)];
            total.moves += added.moves;
            total.nodes = total.nodes.saturating_add(added.nodes);
        }
        self.played.resize(self.played.len().max(round.0 + 1), false);
        self.played[round.0] = true;
        if self.accepted.is_none()
            && let Some(sprt) = sprt
        {
            self.accepted = sprt.accepted(self.score.pairs);
        }
    }
}
