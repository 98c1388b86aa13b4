//! The positions that lead to a node, and the draws that depend on them.
//!
//! A position is drawn when it recurs within the search, or stands for the third time in the game.

use super::{MAX_PLY, MOST_CAPTURES};
use crate::rules::{Bitboard, Chessbyte, Game, Move, Position};

/// A position cannot recur in fewer plies.
const SHORTEST_CYCLE: usize = 4;

/// How far the tests of a node's moves went, in ways that a path could
/// turn into a draw. Captures cannot lead back, so only checks and their answers add to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Footprint {
    /// The squares that men left in the forced games, before any capture or pawn move.
    left: Bitboard,
    /// The most plies from the node to a check or an answer.
    plies: u8,
}

#[derive(Clone)]
pub(super) struct Path {
    /// Keys whose recurrence is a draw, oldest first. A blank stands for any other position.
    keys: Vec<Chessbyte>,
    root: usize,
    /// Bit p: a draw found below the node at ply p depended on how that node was reached.
    entangled: u128,
    /// That of the node at `footprint_ply`, so far.
    footprint: Footprint,
    footprint_ply: usize,
}

impl Path {
    pub fn new(game: &Game) -> Self {
        let played: Vec<_> = game.reversible_tail().iter().map(Position::key).collect();
        let twice = |key: &Chessbyte| played.iter().filter(|&other| other == key).count() >= 2;
        let mut keys: Vec<_> =
            played.iter().map(|key| if twice(key) { *key } else { Chessbyte::default() }).collect();
        let root = keys.len() - 1;
        keys.resize(root + MAX_PLY + 1, Chessbyte::default());
        Self { keys, root, entangled: 0, footprint: Footprint::default(), footprint_ply: 0 }
    }

    #[inline(always)]
    pub fn enter(&mut self, position: &Position, ply: usize) {
        self.keys[self.root + ply] = position.key();
        if self.entangled != 0 {
            self.entangled &= (1 << ply) - 1;
        }
    }

    #[inline(always)]
    pub fn key(&self, ply: usize) -> &Chessbyte {
        &self.keys[self.root + ply]
    }

    /// Whether the position just entered is drawn by repetition or by the length of the line.
    #[inline(always)]
    pub fn draws(&mut self, position: &Position, ply: usize) -> bool {
        let halfmove = position.clocks().halfmove;
        if halfmove >= Game::FIFTY_MOVES || ply >= MAX_PLY {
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

    /// Starts the footprint of the node at `ply`.
    #[inline(always)]
    pub fn watch(&mut self, ply: usize) {
        (self.footprint, self.footprint_ply) = (Footprint { left: Bitboard::EMPTY, plies: 1 }, ply);
    }

    /// Adds a move of a forced game in the broad sense, which leads to `next` at `ply`.
    #[inline(always)]
    pub fn tread(&mut self, mv: Move, next: &Position, ply: usize) {
        let plies = ply.saturating_sub(self.footprint_ply);
        self.footprint.plies = self.footprint.plies.max(plies as u8);
        if usize::from(next.clocks().halfmove) >= plies {
            self.footprint.left |= Bitboard::of(mv.from());
        }
    }

    pub const fn footprint(&self) -> Footprint {
        self.footprint
    }

    /// Whether this path to the node at `ply` adds no draw to a search with that footprint.
    #[inline(always)]
    pub fn is_clear_of(&self, footprint: Footprint, position: &Position, ply: usize) -> bool {
        let (here, halfmove) = (self.root + ply, position.clocks().halfmove);
        // A position cannot recur if it lacks one of the opponent's men that never move.
        let unmoved = position.board().side(!position.turn()) - footprint.left;
        let earlier = &self.keys[here.saturating_sub(halfmove.into())..here];
        halfmove.saturating_add(footprint.plies.into()) < Game::FIFTY_MOVES
            && ply + usize::from(footprint.plies) + MOST_CAPTURES < MAX_PLY
            && earlier.iter().all(|key| key.difference(&self.keys[here]).meets(unmoved))
    }

    /// Whether this path could draw a line of up to `plies` reversible moves from the node.
    #[inline(always)]
    pub fn may_draw_within(&self, position: &Position, ply: usize, plies: u8) -> bool {
        let (here, halfmove) = (self.root + ply, position.clocks().halfmove);
        let within_reach = |back: usize| {
            // A move changes two squares, and the mark for the side to move two more at most.
            let squares = self.keys[here - back].difference(&self.keys[here]).len() as usize;
            let fewest = (squares.saturating_sub(1) / 2).max(SHORTEST_CYCLE.saturating_sub(back));
            fewest + (fewest + back) % 2 <= plies.into()
        };
        halfmove.saturating_add(plies.into()) >= Game::FIFTY_MOVES
            || (1..=here.min(halfmove.into())).any(within_reach)
    }
}
