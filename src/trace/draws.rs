//! Whether a recorded draw is one. It knows the rules, and nothing of how the search applies them.

use super::search::SearchStart;
use crate::rules::{Chessbyte, Game, Position, Role};
use crate::search::MAX_PLY;
use crate::search::record::Node;
use crate::search::vocabulary::Purpose;

/// The game before a search, and the line from its root to the node last entered.
#[derive(Default)]
pub struct DrawHistory {
    /// The keys of the game's positions, the root's included.
    played: Vec<Chessbyte>,
    root_clock: u16,
    /// The position after each move or pass, and the plies since a capture, a pawn's move or a pass.
    steps: Vec<(Position, u16)>,
    /// By ply: how many steps lead there. A node in place adds none.
    lengths: Vec<usize>,
}

impl DrawHistory {
    /// None if the game cannot be read.
    pub fn of(start: &SearchStart) -> Option<Self> {
        let mut game = Game::new(start.start.parse().ok()?);
        game.play_text(&start.moves).ok()?;
        let played = game.reversible_tail().iter().map(Position::key).collect();
        Some(Self { played, root_clock: game.position().halfmove_clock(), ..Self::default() })
    }

    pub fn enter(&mut self, node: &Node) {
        self.lengths.truncate(node.ply.into());
        self.steps.truncate(self.lengths.last().copied().unwrap_or(0));
        if node.arrival.purpose.is_in_place() {
            return self.lengths.push(self.steps.len());
        }
        let clock = match (self.steps.last(), node.arrival.mv) {
            (None, _) => self.root_clock,
            (Some((parent, clock)), Some(mv))
                if node.arrival.purpose != Purpose::ActivityTest
                    && mv.role() != Role::Pawn
                    && !parent.board().is_capture(mv) =>
            {
                clock.saturating_add(1)
            }
            _ => 0,
        };
        self.steps.push((node.position, clock));
        self.lengths.push(self.steps.len());
    }

    /// Whether the rules, as `docs/scheme.md` gives them, draw the node last entered.
    pub fn is_drawn(&self) -> bool {
        let Some(((position, clock), earlier)) = self.steps.split_last() else { return false };
        if !position.has_move() {
            return !position.in_check();
        }
        let (key, reach) = (position.key(), usize::from(*clock));
        let recurs = earlier.iter().rev().take(reach).any(|(old, _)| old.key() == key);
        let third_time =
            reach >= earlier.len() && self.played.iter().filter(|&&old| old == key).count() >= 2;
        // A root is searched for a move even where a draw could be claimed.
        !earlier.is_empty()
            && (position.board().is_insufficient()
                || *clock >= Game::FIFTY_MOVES
                || self.lengths.len() > MAX_PLY
                || recurs
                || third_time)
    }
}
