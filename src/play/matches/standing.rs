//! What is counted of a match's games.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::Match;
use crate::play::contest::EndingKind;
use crate::play::crosstable::Crosstable;
use crate::play::schedule::{Opponents, Round};
use crate::play::score::{Points, Score};
use crate::play::sprt::{Hypothesis, Sprt};
use crate::rules::Color;
use crate::support::named::Named;

/// What is counted of a game.
pub struct GameSummary {
    pub round: Round,
    pub winner: Option<Color>,
    pub ending: EndingKind,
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
    /// The first player's score against the second.
    pub score: Score,
    /// The hypothesis that the match's test has accepted, once it is settled.
    pub accepted: Option<Hypothesis>,
    pub(crate) crosstable: Crosstable,
    /// By player.
    pub(crate) node_counts: Vec<NodeCount>,
    /// How many games have ended in each way.
    pub(crate) endings: BTreeMap<EndingKind, u64>,
    /// The index of the first round that has not been played.
    first_missing: usize,
    /// The indices of the later rounds that have.
    played_early: BTreeSet<usize>,
}

impl Standing {
    pub(super) fn new(contest: &Match) -> Self {
        let players = contest.players.len();
        Self {
            crosstable: Crosstable::new(players, &contest.schedule),
            node_counts: vec![NodeCount::default(); players],
            endings: EndingKind::ALL.iter().map(|&kind| (kind, 0)).collect(),
            ..Self::default()
        }
    }

    pub(super) fn has(&self, round: Round) -> bool {
        round.index < self.first_missing || self.played_early.contains(&round.index)
    }

    pub(super) fn add(&mut self, game: &GameSummary, sprt: Option<Sprt>) {
        let round = game.round;
        let points = match game.winner {
            None => Points::Draw,
            Some(winner) if winner == round.first_color() => Points::Win,
            Some(_) => Points::Loss,
        };
        self.crosstable.add(round, points);
        if round.opponents == Opponents::FIRST_TWO {
            self.score.add(round.opening(), points);
        }
        *self.endings.entry(game.ending).or_default() += 1;
        for color in Color::BOTH {
            let added = game.node_counts[color as usize];
            let total = &mut self.node_counts[round.player(color)];
            total.moves += added.moves;
            total.nodes = total.nodes.saturating_add(added.nodes);
        }
        self.played_early.insert(round.index);
        while self.played_early.remove(&self.first_missing) {
            self.first_missing += 1;
        }
        if self.accepted.is_none()
            && let Some(sprt) = sprt
        {
            self.accepted = sprt.accepted(self.score.pairs);
        }
    }
}
