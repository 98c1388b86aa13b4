//! The positions that lead to a node, and the draws that depend on them.
//!
//! A position is drawn when it recurs within the search, or stands for the third time in the game.
//! The fifty-move rule applies unless the game has already gone past it with no claim.

use crate::rules::{Chessbyte, Game, Position};
use crate::search::settings::MAX_LINE_LIMIT;

/// The largest depth constant.
pub const MAX_DEPTH: u8 = 64;

/// The length of the longest line. Only endless checks reach it, and they count as a draw.
pub const MAX_PLY: usize = MAX_LINE_LIMIT as usize + 1;

/// The most captures in one line: every man but the kings.
pub const MOST_CAPTURES: usize = 30;

/// A position cannot recur in fewer plies.
const SHORTEST_CYCLE: usize = 4;

#[derive(Clone)]
pub struct Path {
    /// Keys whose recurrence is a draw, oldest first. A blank stands for any other position.
    keys: Vec<Chessbyte>,
    /// The index of the root's key.
    root: usize,
    /// The halfmove clock at which the fifty-move rule draws.
    drawing_clock: u32,
    /// How many of the open nodes look again at their parent's position. A trace counts them as plies.
    pub repeated: usize,
    /// Bit p: a draw found below the node at ply p depended on how that node was reached.
    path_dependent: u128,
}

impl Path {
    pub fn new(game: &Game) -> Self {
        let played: Vec<_> = game.reversible_tail().iter().map(Position::key).collect();
        let mut keys = Vec::new();
        for key in &played {
            let occurrences = played.iter().filter(|&other| other == key).count();
            keys.push(if occurrences >= 2 { *key } else { Chessbyte::default() });
        }
        let root = keys.len() - 1;
        keys.resize(root + MAX_PLY + 1, Chessbyte::default());
        let is_unclaimed = game.position().halfmove_clock() >= Game::FIFTY_MOVES;
        let drawing_clock = if is_unclaimed { u32::MAX } else { Game::FIFTY_MOVES.into() };
        Self { keys, root, drawing_clock, repeated: 0, path_dependent: 0 }
    }

    #[inline]
    pub fn enter(&mut self, position: &Position, ply: usize) {
        self.keys[self.root + ply] = position.key();
        if self.path_dependent != 0 {
            self.path_dependent &= (1 << ply) - 1;
        }
    }

    #[inline]
    pub fn key(&self, ply: usize) -> &Chessbyte {
        &self.keys[self.root + ply]
    }

    /// Whether a position has stood twice in the game before the search.
    pub fn has_stood_twice(&self, position: &Position) -> bool {
        self.keys[..=self.root].contains(&position.key())
    }

    /// Whether so many more reversible plies would draw by the fifty-move rule.
    #[inline]
    pub fn reaches_fifty_moves(&self, position: &Position, plies: u8) -> bool {
        u32::from(position.halfmove_clock()) + u32::from(plies) >= self.drawing_clock
    }

    /// Whether the position just entered is drawn by repetition or by the length of the line.
    ///
    /// A draw marks the nodes above it whose values now depend on the path.
    #[inline(always)]
    pub fn draws(&mut self, position: &Position, ply: usize) -> bool {
        if self.reaches_fifty_moves(position, 0) || ply + self.repeated >= MAX_PLY {
            self.path_dependent = u128::MAX;
            return true;
        }
        self.repeats(position, ply)
    }

    /// As [`Self::draws`], for repetition alone.
    #[inline(always)]
    pub fn repeats(&mut self, position: &Position, ply: usize) -> bool {
        let halfmove = position.clocks().halfmove;
        let here = self.root + ply;
        let mut back = SHORTEST_CYCLE;
        while back <= here.min(halfmove.into()) {
            if self.keys[here - back].difference(&self.keys[here]).is_empty() {
                self.path_dependent |= u128::MAX << (ply + 1).saturating_sub(back);
                return true;
            }
            back += 2;
        }
        false
    }

    /// Whether the value just found at `ply` might be different on another path.
    pub fn is_path_dependent(&self, ply: usize) -> bool {
        self.path_dependent >> ply & 1 != 0
    }

    /// Takes in what another thread found below the same node.
    pub fn merge(&mut self, other: &Self) {
        self.path_dependent |= other.path_dependent;
    }

    /// The keys before the node at `ply` that could recur below it.
    #[inline]
    pub fn earlier_keys(&self, position: &Position, ply: usize) -> &[Chessbyte] {
        let here = self.root + ply;
        &self.keys[here.saturating_sub(position.clocks().halfmove.into())..here]
    }

    /// Whether this path could draw a line of up to `plies` reversible moves from the node.
    #[inline(always)]
    pub fn may_draw_within(&self, position: &Position, ply: usize, plies: u8) -> bool {
        let here = self.root + ply;
        let halfmove = position.clocks().halfmove;
        for back in 1..=here.min(halfmove.into()) {
            // A move changes two squares, and the mark for the side to move two more at most.
            let squares = self.keys[here - back].difference(&self.keys[here]).len() as usize;
            let fewest = (squares.saturating_sub(1) / 2).max(SHORTEST_CYCLE.saturating_sub(back));
            // A cycle has an even number of plies.
            let needed = fewest + (fewest + back) % 2;
            if needed <= plies.into() {
                return true;
            }
        }
        self.reaches_fifty_moves(position, plies)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{game, seeded, shuffling_games};

    const DANCE: &str = "Nf3 Nf6 Ng1 Ng8";

    /// The path of a search that begins after so many plies of a game, and has come to the game's
    /// end; and the ply that it has reached.
    fn along(game: &Game, root: usize) -> (Path, usize) {
        let mut path = Path::new(&game.truncated(root));
        for (ply, position) in game.positions()[root..].iter().enumerate() {
            path.enter(position, ply);
        }
        (path, game.moves().len() - root)
    }

    fn draws(game: &Game, root: usize) -> bool {
        let (mut path, ply) = along(game, root);
        path.draws(game.position(), ply)
    }

    #[test]
    fn a_position_draws_if_it_recurs_in_the_search_or_stands_for_the_third_time() {
        let once = game("startpos", DANCE);
        let twice = game("startpos", &[DANCE; 2].join(" "));
        assert!(draws(&once, 0));
        assert!(!draws(&once, 1));
        assert!(draws(&twice, 7));
        assert!(draws(&game("4k3/p7/8/8/8/8/8/4K3 w - -", "Kd1 Kd8 Kd2 Kd7 Ke1 Ke8"), 0));
    }

    #[test]
    fn fifty_moves_draw_unless_the_game_has_gone_past_them() {
        let at = |clock| draws(&game(&format!("4k3/8/8/8/8/8/8/R3K3 w - - {clock} 90"), "Ra2"), 0);
        assert_eq!([98, 99, 100].map(at), [false, true, false]);
    }

    #[test]
    fn only_the_nodes_below_a_repetitions_first_occurrence_depend_on_the_path() {
        let game = game("startpos", &format!("e3 e6 {DANCE}"));
        let (mut path, ply) = along(&game, 0);
        let mut other = path.clone();
        assert!(path.draws(game.position(), ply));
        other.merge(&path);
        let dependent_plies = |path: &Path| -> Vec<usize> {
            (0..=ply).filter(|&above| path.is_path_dependent(above)).collect()
        };
        assert_eq!(dependent_plies(&path), [3, 4, 5, 6]);
        assert_eq!(dependent_plies(&other), [3, 4, 5, 6]);
        path.enter(&game.positions()[5], 5);
        assert_eq!(dependent_plies(&path), [3, 4]);
    }

    fn reaches(position: &Position, plies: u8, earlier: &[Chessbyte]) -> bool {
        let leads_there = |next: Position| {
            earlier.contains(&next.key()) || (plies > 1 && reaches(&next, plies - 1, earlier))
        };
        position.legal_moves().map(|mv| position.after(mv)).any(leads_there)
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_way_back_to_the_path_is_never_ruled_out(
            game in shuffling_games(&["7k/7p/8/1n6/8/8/P7/K5N1 w - -"], 8),
            plies in 1..=3u8,
        ) {
            let (path, ply) = along(&game, 0);
            let position = game.position();
            let earlier: Vec<_> = game.positions()[..ply].iter().map(Position::key).collect();
            let may_recur = path.earlier_keys(position, ply);
            prop_assert!(earlier.ends_with(may_recur));
            prop_assert_eq!(may_recur.len(), usize::from(position.halfmove_clock()));
            // A line would have ended at a position that recurs.
            if !earlier.contains(&position.key()) && reaches(position, plies, &earlier) {
                prop_assert!(path.may_draw_within(position, ply, plies));
            }
        }
    }

    #[test]
    fn a_path_that_is_out_of_reach_is_ruled_out() {
        let may_draw = |moves, plies| {
            let game = game("startpos", moves);
            let (path, ply) = along(&game, 0);
            path.may_draw_within(game.position(), ply, plies)
        };
        assert_eq!([1, 2].map(|plies| may_draw("Nf3 Nf6", plies)), [false, true]);
        assert_eq!([2, 3].map(|plies| may_draw("Nf3", plies)), [false, true]);
        assert!(!may_draw("Nf3 Nf6 Nc3", 1));
        assert!(!may_draw("Nf3 e5", 9));
    }
}
