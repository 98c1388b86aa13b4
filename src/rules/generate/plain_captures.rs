//! Captures one at a time, for a caller that seldom wants more than the first.

use super::MoveSet;
use crate::rules::{Bitboard, Board, Move, MoveKind, Role, Square, possibilities};

/// The legal captures that neither promote nor take en passant: the largest victim first, each taken
/// by the smallest man first.
#[derive(Clone, Copy)]
pub(crate) struct PlainCaptures {
    /// The enemy men whose captures are still to come.
    victims: Bitboard,
    /// The man that is being captured now.
    victim: Square,
    /// The attackers of `victim` that have not been tried.
    attackers: Bitboard,
}

impl Default for PlainCaptures {
    fn default() -> Self {
        Self { victims: Bitboard::EMPTY, victim: Square::new(0), attackers: Bitboard::EMPTY }
    }
}

impl PlainCaptures {
    /// All captures of any man that a move of the set may take.
    #[inline(always)]
    pub fn around(board: &Board, set: &MoveSet) -> Self {
        let us = board.turn;
        let occupied = board.occupied();
        // A move that is in the set for the square it leaves may end anywhere.
        let anywhere = Bitboard::all_if(!set.movers.is_empty());
        let wanted = |role: Role| set.targets[role as usize] | anywhere;
        let mut reached = (possibilities::pawn_captures(us, board.men(us, Role::Pawn))
            & wanted(Role::Pawn))
            | (possibilities::king(board.king(us)) & wanted(Role::King));
        for from in board.men(us, Role::Knight) {
            reached |= possibilities::knight(from) & wanted(Role::Knight);
        }
        for from in board.men(us, Role::Bishop) {
            reached |= possibilities::bishop(from, occupied) & wanted(Role::Bishop);
        }
        for from in board.men(us, Role::Rook) {
            reached |= possibilities::rook(from, occupied) & wanted(Role::Rook);
        }
        for from in board.men(us, Role::Queen) {
            reached |= possibilities::of(Role::Queen, from, occupied) & wanted(Role::Queen);
        }
        Self { victims: reached & board.side(!us), ..Self::default() }
    }

    /// Whether the board may have a capture that is not plain.
    #[inline(always)]
    pub fn may_miss_captures(board: &Board) -> bool {
        let pawns = board.men(board.turn, Role::Pawn);
        possibilities::pawn_captures(board.turn, pawns)
            .meets(Bitboard::END_RANKS | board.en_passant)
    }

    pub const fn is_plain(mv: Move) -> bool {
        !mv.is_en_passant() && mv.promotion().is_none()
    }

    /// The men whose captures have not been begun.
    pub const fn victims(&self) -> Bitboard {
        self.victims
    }

    /// `in_check` is [`Board::in_check`], which callers know already.
    #[inline(always)]
    pub fn next(&mut self, board: &Board, in_check: bool) -> Option<Move> {
        let us = board.turn;
        loop {
            while self.attackers.is_empty() {
                if self.victims.is_empty() {
                    return None;
                }
                self.begin_largest_victim(board);
            }
            let mv = self.take_with_smallest_attacker(board);
            let cannot_be_pinned = board.off_the_kings_lines(us).has(mv.from());
            if (cannot_be_pinned && !in_check) || !board.after(mv).is_checked(us) {
                return Some(mv);
            }
        }
    }

    #[inline(always)]
    fn begin_largest_victim(&mut self, board: &Board) {
        let mut largest = self.victims;
        let minors = board.role(Role::Knight) | board.role(Role::Bishop);
        for men in [minors, board.role(Role::Rook), board.role(Role::Queen)] {
            largest = if self.victims.meets(men) { self.victims & men } else { largest };
        }
        self.victim = largest.lowest();
        self.victims ^= Bitboard::of(self.victim);
        let promoting =
            board.role(Role::Pawn) & Bitboard::all_if(Bitboard::END_RANKS.has(self.victim));
        self.attackers = board.attackers(board.turn, self.victim, board.occupied()) - promoting;
    }

    /// The capture may not be legal.
    #[inline(always)]
    fn take_with_smallest_attacker(&mut self, board: &Board) -> Move {
        let mut smallest = self.attackers;
        let mut kind = MoveKind::King;
        for smaller in
            [MoveKind::Queen, MoveKind::Rook, MoveKind::Bishop, MoveKind::Knight, MoveKind::Pawn]
        {
            let men = self.attackers & board.role(smaller.role());
            smallest = if men.is_empty() { smallest } else { men };
            kind = if men.is_empty() { kind } else { smaller };
        }
        self.attackers ^= smallest.only_first();
        Move::new(kind, smallest.lowest(), self.victim)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, seeded};

    fn listed(board: &Board, set: &MoveSet) -> Vec<Move> {
        let mut captures = PlainCaptures::around(board, set);
        std::iter::from_fn(|| captures.next(board, board.in_check())).collect()
    }

    proptest! {
        #![proptest_config(seeded(150))]

        #[test]
        fn the_captures_are_the_legal_ones_with_the_largest_victims_first(game in games(150)) {
            for board in game.positions().iter().map(|position| position.board()) {
                let captures = board.moves().into_iter().filter(|&mv| board.is_capture(mv));
                let (mut plain, others): (Vec<_>, Vec<_>) = captures.partition(|&mv| PlainCaptures::is_plain(mv));
                prop_assert!(others.is_empty() || PlainCaptures::may_miss_captures(board));
                plain.sort_by_key(|mv| {
                    let size = board.victim(*mv).map_or(0, |role| [1, 3, 3, 5, 9][role as usize]);
                    (-size, mv.to(), mv.role(), mv.from())
                });
                prop_assert_eq!(listed(board, &MoveSet::ALL), plain);
            }
        }

        #[test]
        fn no_capture_of_a_move_set_is_left_out(game in games(100), targets: [u64; 6], mover in 0..256usize) {
            let movers = Bitboard::of(Square::new(mover)) & Bitboard::all_if(mover < 64);
            let set = MoveSet { targets: targets.map(Bitboard), movers };
            for board in game.positions().iter().map(|position| position.board()) {
                let kept = listed(board, &set);
                let all = listed(board, &MoveSet::ALL);
                prop_assert!(all.iter().all(|&mv| kept.contains(&mv) || !set.has(mv)));
                let mut among = Vec::new();
                board.for_each_move_among(&set, |mv| among.push(mv));
                prop_assert!(board.moves().into_iter().filter(|&mv| set.has(mv)).eq(among));
            }
        }
    }
}
