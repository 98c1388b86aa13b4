//! For each ply, the last two quiet moves to do well there.

use crate::rules::Move;
use crate::search::general::path::MAX_PLY;

#[derive(Clone)]
pub struct Killers([[Option<Move>; 2]; MAX_PLY + 1]);

impl Default for Killers {
    fn default() -> Self {
        Self([[None; 2]; MAX_PLY + 1])
    }
}

impl Killers {
    #[inline]
    pub fn add(&mut self, ply: usize, mv: Move) {
        let killers = &mut self.0[ply];
        if killers[0] != Some(mv) {
            *killers = [Some(mv), killers[0]];
        }
    }

    #[inline]
    pub fn clear(&mut self, ply: usize) {
        self.0[ply] = [None; 2];
    }

    #[inline]
    pub fn at(&self, ply: usize) -> [Option<Move>; 2] {
        self.0[ply]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::Position;

    #[test]
    fn a_ply_keeps_its_last_two_different_moves() {
        let [a3, b3, c3] = ["a3", "b3", "c3"].map(|san| Position::start().parse_move(san).unwrap());
        let mut killers = Killers::default();
        [a3, b3, c3, c3].into_iter().for_each(|mv| killers.add(MAX_PLY, mv));
        assert_eq!([killers.at(0), killers.at(MAX_PLY)], [[None; 2], [Some(c3), Some(b3)]]);
        killers.clear(MAX_PLY);
        assert_eq!(killers.at(MAX_PLY), [None; 2]);
    }
}
