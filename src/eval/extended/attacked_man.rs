//! The terms of one attacked man (§5 V). They depend on a few facts, so their total can be kept.

use super::attacks::{AttackMaps, THEM, US};
use super::shape::Case;
use super::terms::{Term, TermSink};
use crate::rules::{Bitboard, Board, Role};

/// An enemy man that we attack, as a bit for each fact.
///
/// From the lowest: the six roles that may attack him; whether he is attacked twice; his [`Defence`]
/// in two bits; his role in three; and whether we have the move.
#[derive(Clone, Copy)]
pub struct AttackedMan(usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
enum Defence {
    None,
    Outnumbered,
    Enough,
    Pawn,
}

impl AttackedMan {
    /// One more than the greatest [`Self::number`].
    pub const NUMBERS: usize = 1 << 13;

    /// Visits each of the enemy's men that we attack, other than the king.
    #[inline(always)]
    pub fn for_each(board: &Board, maps: &AttackMaps, mut visit: impl FnMut(Self)) {
        let own = &maps.own;
        let enemy = &maps.enemy;
        let well_defended = (enemy.all - own.twice) | enemy.twice | enemy.by(Role::Pawn);
        let facts: [Bitboard; 12] = [
            own.by(Role::Pawn),
            own.by(Role::Knight),
            own.by(Role::Bishop),
            own.by(Role::Rook),
            own.by(Role::Queen),
            own.by(Role::King),
            own.twice,
            (enemy.all - well_defended) | enemy.by(Role::Pawn),
            well_defended,
            board.role(Role::Knight) | board.role(Role::Rook),
            board.role(Role::Bishop) | board.role(Role::Rook),
            board.role(Role::Queen),
        ];
        for square in (board.side(THEM) - board.role(Role::King)) & own.all {
            let mut bits = u64::from(board.turn == US) << facts.len();
            for (bit, squares) in facts.iter().enumerate() {
                bits |= (squares.0 >> square.index() & 1) << bit;
            }
            visit(Self(bits as usize));
        }
    }

    #[inline(always)]
    pub const fn number(self) -> usize {
        self.0
    }

    const fn is_attacked_by(self, role: Role) -> bool {
        self.0 >> role as usize & 1 == 1
    }

    const fn least_attacker(self) -> Role {
        Role::ALL[self.0.trailing_zeros() as usize]
    }

    const fn is_attacked_twice(self) -> bool {
        self.0 >> 6 & 1 == 1
    }

    const fn defence(self) -> Defence {
        [Defence::None, Defence::Outnumbered, Defence::Enough, Defence::Pawn][self.0 >> 7 & 3]
    }

    const fn role(self) -> Role {
        Role::ALL[self.0 >> 9 & 7]
    }

    const fn we_have_the_move(self) -> bool {
        self.0 >> 12 == 1
    }

    pub fn count(self, sink: &mut impl TermSink) {
        let role = self.role();
        let victim = role as usize;
        let defence = self.defence();
        let by = |attacker| self.is_attacked_by(attacker);

        let men = Case::ANY.by(victim, 5).by(self.least_attacker() as usize, 6);
        let setting = men.by_whether(self.we_have_the_move()).by(defence as usize, 4);
        sink.add_case(Term::AttackOnMan, setting);

        let is_major = matches!(role, Role::Rook | Role::Queen);
        sink.add_if(Term::AttackOnSenior, 0, by(Role::Pawn) && role != Role::Pawn);
        sink.add_if(Term::AttackOnSenior, 1, by(Role::Knight) && is_major);
        sink.add_if(Term::AttackOnSenior, 2, by(Role::Bishop) && is_major);
        sink.add_if(Term::AttackOnSenior, 3, by(Role::Rook) && role == Role::Queen);
        sink.add_if(Term::AttackOnUnprotected, victim, defence == Defence::None);

        let is_outnumbered = self.is_attacked_twice() && defence < Defence::Enough;
        sink.add_if(Term::Outnumbered, usize::from(role != Role::Pawn), is_outnumbered);
        if defence != Defence::Pawn {
            sink.add_if(Term::AttackByMinor, victim, by(Role::Knight) || by(Role::Bishop));
            sink.add_if(Term::AttackByRook, victim, by(Role::Rook));
            sink.add_if(Term::AttackByQueen, victim, by(Role::Queen));
            sink.add_if(Term::AttackByKing, victim, by(Role::King));
        }
    }
}
