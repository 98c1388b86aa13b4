//! Checks a recorded draw against the rules of chess, with none of the search's code for draws.

use crate::rules::{Chessbyte, Game, Position, Role};
use crate::search::MAX_PLY;
use crate::search::record::Node;
use crate::search::vocabulary::Purpose;
use crate::trace::reader::game_of;
use crate::trace::search::SearchStart;

/// The game before a search, and the line from its root to the node last entered.
#[derive(Default)]
pub struct DrawHistory {
    /// The keys of the game's positions, the root's included.
    played: Vec<Chessbyte>,
    root_clock: u16,
    /// The root, and the position after each move or pass.
    line: Vec<ClockedPosition>,
    /// By ply: the length of the line to that node. A node that is searched in place adds nothing.
    lengths: Vec<usize>,
}

struct ClockedPosition {
    position: Position,
    /// The plies since a capture, a pawn's move or a pass.
    clock: u16,
}

impl DrawHistory {
    /// None if the game cannot be read.
    pub fn of(start: &SearchStart) -> Option<Self> {
        let game = game_of(start)?;
        let played = game.reversible_tail().iter().map(Position::key).collect();
        Some(Self { played, root_clock: game.position().halfmove_clock(), ..Self::default() })
    }

    pub fn enter(&mut self, node: &Node) {
        self.lengths.truncate(node.ply.into());
        self.line.truncate(self.lengths.last().copied().unwrap_or(0));
        if !node.arrival.purpose.is_in_place() {
            let clock = self.clock_at(node);
            self.line.push(ClockedPosition { position: node.position, clock });
        }
        self.lengths.push(self.line.len());
    }

    /// The clock of a node whose parent ends the line.
    fn clock_at(&self, node: &Node) -> u16 {
        let Some(parent) = self.line.last() else { return self.root_clock };
        let Some(mv) = node.arrival.mv else { return 0 };
        let is_reversible = node.arrival.purpose != Purpose::ActivityTest
            && mv.role() != Role::Pawn
            && !parent.position.board().is_capture(mv);
        if is_reversible { parent.clock.saturating_add(1) } else { 0 }
    }

    /// Whether the rules, as `docs/scheme.md` gives them, draw the node last entered.
    pub fn is_drawn(&self) -> bool {
        let Some((last, earlier)) = self.line.split_last() else { return false };
        if !last.position.has_move() {
            return !last.position.in_check();
        }
        // A root is searched for a move even where a draw could be claimed.
        if earlier.is_empty() {
            return false;
        }
        let key = last.position.key();
        let reach = usize::from(last.clock);
        let recurs = earlier.iter().rev().take(reach).any(|old| old.position.key() == key);
        let third_time =
            reach >= earlier.len() && self.played.iter().filter(|&&old| old == key).count() >= 2;
        last.position.board().is_insufficient()
            || last.clock >= Game::FIFTY_MOVES
            || self.lengths.len() > MAX_PLY
            || recurs
            || third_time
    }
}
