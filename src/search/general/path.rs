//! The positions that lead to a node, and the draws that depend on them.
//!
//! A position is drawn when it recurs within the search, or stands for the third time in the game.
//! The fifty-move rule applies unless the game has already gone past it with no claim.

use crate::rules::{Chessbyte, Game, Position};
use crate::search::settings::MAX_LINE_LIMIT;

/// The largest depth constant.
pub const MAX_DEPTH: u8 = 64;

/// No line is longer. One that gets here, which takes endless checks, counts as a draw.
pub const MAX_PLY: usize = MAX_LINE_LIMIT as usize + 1;

/// Every man but the kings.
pub const MOST_CAPTURES: usize = 30;

/// A position cannot recur in fewer plies.
const SHORTEST_CYCLE: usize = 4;

#[derive(Clone)]
pub struct Path {
    /// Keys whose recurrence is a draw, oldest first. A blank stands for any other position.
    keys: Vec<Chessbyte>,
    root: usize,
    /// The halfmove clock that draws.
    last_clock: u32,
    /// How many of the open nodes look again at their parent's position. A trace counts them as plies.
    pub repeated: usize,
    /// Bit p: a draw found below the node at ply p depended on how that node was reached.
    entangled: u128,
}

impl Path {
    pub fn new(game: &Game) -> Self {
        let played: Vec<_> = game.reversible_tail().iter().map(Position::key).collect();
        let twice = |key: &Chessbyte| played.iter().filter(|&other| other == key).count() >= 2;
        let mut keys: Vec<_> =
            played.iter().map(|key| if twice(key) { *key } else { Chessbyte::default() }).collect();
        let root = keys.len() - 1;
        keys.resize(root + MAX_PLY + 1, Chessbyte::default());
        let unclaimed = game.position().halfmove_clock() >= Game::FIFTY_MOVES;
        let last_clock = if unclaimed { u32::MAX } else { Game::FIFTY_MOVES.into() };
        Self { keys, root, last_clock, repeated: 0, entangled: 0 }
    }

    #[inline]
    pub fn enter(&mut self, position: &Position, ply: usize) {
        self.keys[self.root + ply] = position.key();
        if self.entangled != 0 {
            self.entangled &= (1 << ply) - 1;
        }
    }

    #[inline]
    pub fn key(&self, ply: usize) -> &Chessbyte {
        &self.keys[self.root + ply]
    }

    /// Whether so many more reversible plies would draw by the fifty-move rule.
    #[inline]
    pub fn runs_out(&self, position: &Position, plies: u8) -> bool {
        u32::from(position.halfmove_clock()) + u32::from(plies) >= self.last_clock
    }

    /// Whether the position just entered is drawn by repetition or by the length of the line.
    #[inline(always)]
    pub fn draws(&mut self, position: &Position, ply: usize) -> bool {
        let halfmove = position.clocks().halfmove;
        if self.runs_out(position, 0) || ply + self.repeated >= MAX_PLY {
            self.entangled = u128::MAX;
            return true;
        }
        let (here, mut back) = (self.root + ply, SHORTEST_CYCLE);
        while back <= here.min(halfmove.into()) {
            if self.keys[here - back].difference(&self.keys[here]).is_empty() {
                self.entangled |= u128::MAX << (ply + 1).saturating_sub(back);
                return true;
            }
            back += 2;
        }
        false
    }

    /// Whether the value just found at `ply` might be different on another path.
    pub fn is_entangled(&self, ply: usize) -> bool {
        self.entangled >> ply & 1 != 0
    }

    /// Takes in what another thread found below the same node.
    pub fn merge(&mut self, other: &Self) {
        self.entangled |= other.entangled;
    }

    /// The keys that could recur below the node at `ply`, but for its own.
    #[inline]
    pub fn earlier_keys(&self, position: &Position, ply: usize) -> &[Chessbyte] {
        let here = self.root + ply;
        &self.keys[here.saturating_sub(position.clocks().halfmove.into())..here]
    }

    /// Whether this path could draw a line of up to `plies` reversible moves from the node.
    #[inline(always)]
    pub fn may_draw_within(&self, position: &Position, ply: usize, plies: u8) -> bool {
        let (here, halfmove) = (self.root + ply, position.clocks().halfmove);
        for back in 1..=here.min(halfmove.into()) {
            // A move changes two squares, and the mark for the side to move two more at most.
            let squares = self.keys[here - back].difference(&self.keys[here]).len() as usize;
            let fewest = (squares.saturating_sub(1) / 2).max(SHORTEST_CYCLE.saturating_sub(back));
            if fewest + (fewest + back) % 2 <= plies.into() {
                return true;
            }
        }
        self.runs_out(position, plies)
    }
}
