//! How far the tests of a node's moves went, in ways that a path could turn into a draw.
//!
//! Captures never lead back, so only the checks and answers of a forced game add to it.

use crate::rules::{Bitboard, Position};
use crate::search::general::{Child, MAX_PLY, MOST_CAPTURES, Path};

#[derive(Clone, Copy, Default)]
pub struct Footprint {
    /// The squares that men left in the forced games, before any capture or pawn move.
    left: Bitboard,
    /// The most plies from the node to a check or an answer.
    plies: u8,
}

impl Footprint {
    /// Whether this path to the node at `ply` adds no draw to its tests.
    pub fn is_clear_of(self, path: &Path, position: &Position, ply: usize) -> bool {
        // A position cannot recur if it lacks one of the opponent's men that never move.
        let unmoved = position.board().side(!position.turn()) - self.left;
        let earlier = path.earlier_keys(position, ply);
        !path.reaches_fifty_moves(position, self.plies)
            && ply + usize::from(self.plies) + MOST_CAPTURES < MAX_PLY
            && earlier.iter().all(|key| key.difference(path.key(ply)).meets(unmoved))
    }
}

/// The footprint so far of the node that is being tested.
#[derive(Default)]
pub struct FootprintTracker {
    pub footprint: Footprint,
    ply: usize,
}

impl FootprintTracker {
    pub const fn at(ply: usize) -> Self {
        Self { footprint: Footprint { left: Bitboard::EMPTY, plies: 1 }, ply }
    }

    /// Adds a move of a forced game in the broad sense, which leads to `ply`.
    #[inline]
    pub fn add_move(&mut self, child: &Child, ply: usize) {
        let plies = ply.saturating_sub(self.ply);
        self.footprint.plies = self.footprint.plies.max(plies as u8);
        if usize::from(child.position.clocks().halfmove) >= plies {
            self.footprint.left |= Bitboard::of(child.mv.from());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::game;

    /// Whether tests that have played `line` stand clear of a search that came by `moves`.
    fn is_clear(clock: u16, moves: &str, line: &str) -> bool {
        let game = game(&format!("6k1/7p/1n6/8/8/8/8/R5K1 b - - {clock} 90"), moves);
        let mut path = Path::new(&game.truncated(0));
        for (ply, position) in game.positions().iter().enumerate() {
            path.enter(position, ply);
        }
        let ply = game.moves().len();
        let mut tracker = FootprintTracker::at(ply);
        let mut position = *game.position();
        for (plies, san) in (1..).zip(line.split_whitespace()) {
            let child = Child::of(&position, position.parse_move(san).unwrap());
            tracker.add_move(&child, ply + plies);
            position = child.position;
        }
        tracker.footprint.is_clear_of(&path, game.position(), ply)
    }

    #[test]
    fn the_path_matters_only_if_the_tests_could_lead_back_to_it_or_run_out_the_clock() {
        assert!(is_clear(0, "Nd5", "Ra8+ Kg7"));
        assert!(!is_clear(0, "Kf8", "Ra8+ Kg7"));
        assert!(is_clear(0, "Kf8", "Ra8+ Nxa8 Kg2 Kg7"), "a capture leaves no way back");
        assert!(is_clear(96, "Nd5", "Ra8+ Kg7") && !is_clear(97, "Nd5", "Ra8+ Kg7"));
    }
}
