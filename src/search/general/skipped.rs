//! The moves that a node does not search: one at a time, or as a set that the search never lists.
//!
//! A trace stores a set by its rule, and its reader names the moves. So what a rule means is part of
//! the trace format, and a search that comes to leave out other moves needs a new rule.

use super::ordering::Checks;
use crate::eval::{Weights, material_gain};
use crate::rules::{Bitboard, Board, Move, MoveList, MoveSet, PlainCaptures, Role, Scope};
use crate::search::vocabulary::Skip;
use crate::support::Cpu;

/// Where a king lands when it castles, which may give check.
const CASTLING_SQUARES: Bitboard = Bitboard(0x4400_0000_0000_0044);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Skipped {
    Move(Move, Skip),
    Set(SkippedSet),
}

impl Skipped {
    /// Adds each move, with its reason, to those of a node that has this board.
    pub fn name(self, board: &Board, named: &mut Vec<(Move, Skip)>) {
        match self {
            Self::Move(mv, reason) => named.push((mv, reason)),
            Self::Set(set) => set.name(board, named),
        }
    }
}

/// Some kinds of men: a bit for each, from the pawn's up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Roles(pub u8);

impl Roles {
    const CAPTURABLE: [Role; 5] = [Role::Pawn, Role::Knight, Role::Bishop, Role::Rook, Role::Queen];

    /// The kinds of men that are worth at least so much.
    #[inline(always)]
    pub fn worth(least: i32, weights: &Weights) -> Self {
        let mut bits = 0;
        for role in Self::CAPTURABLE {
            bits |= u8::from(weights.material.of(role) >= least) << role as u8;
        }
        Self(bits)
    }

    /// The men of these kinds, of both sides.
    #[inline(always)]
    pub fn men(self, board: &Board) -> Bitboard {
        let mut men = Bitboard::EMPTY;
        for role in Self::CAPTURABLE {
            men |= board.role(role) & Bitboard::all_if(self.0 >> role as u8 & 1 != 0);
        }
        men
    }
}

/// A set of legal moves, which may be empty. Each `least` is an amount of material, by the report's
/// weights.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SkippedSet {
    /// The plain captures of the men that no move of [`checks_and_gains`] could take.
    HopelessCaptures { victims: Roles },
    /// The moves that are not among [`checks_and_gains`], nor [castle](with_castling).
    HopelessMoves { victims: Roles },
    /// The moves that do not check directly, make a queen, or take a man worth `least`; and all
    /// lesser promotions.
    NotForcing { least: u8 },
    /// The captures and promotions of [`Self::NotForcing`].
    NotForcingGains { least: u8 },
    /// The answers to check that neither make a queen nor win `least`; and all that promote to less
    /// or take en passant.
    PoorAnswers { least: u8 },
}

impl SkippedSet {
    /// Adds the set's moves with their reasons, in the move generator's order.
    pub fn name(self, board: &Board, named: &mut Vec<(Move, Skip)>) {
        Cpu::detect().run(
            #[inline(always)]
            || {
                let mut moves = MoveList::new();
                board.for_each_move(self.scope(), |mv| moves.push(mv));
                if !moves.is_empty() {
                    self.name_among(&moves, board, named);
                }
            },
        );
    }

    #[inline(always)]
    const fn scope(self) -> Scope {
        match self {
            Self::HopelessCaptures { .. } => Scope::Captures,
            Self::NotForcingGains { .. } => Scope::Material,
            Self::HopelessMoves { .. } | Self::NotForcing { .. } | Self::PoorAnswers { .. } => {
                Scope::All
            }
        }
    }

    #[inline(always)]
    fn name_among(self, moves: &[Move], board: &Board, named: &mut Vec<(Move, Skip)>) {
        let moves = moves.iter().copied();
        let hopeless = |mv| (mv, Skip::ConditionSix);
        match self {
            Self::HopelessCaptures { victims } => {
                let kept = PlainCaptures::around(board, &checks_and_gains(board, victims));
                let is_out =
                    |mv: &Move| PlainCaptures::is_plain(*mv) && !kept.victims().has(mv.to());
                named.extend(moves.filter(is_out).map(hopeless));
            }
            Self::HopelessMoves { victims } => {
                let kept = with_castling(checks_and_gains(board, victims));
                named.extend(moves.filter(|&mv| !kept.has(mv)).map(hopeless));
            }
            Self::NotForcing { least } | Self::NotForcingGains { least } => {
                let checks = Checks::of(board);
                let left_out = moves.filter(|&mv| !is_forcing(board, &checks, least, mv));
                named.extend(left_out.map(|mv| (mv, why_left_out(board, least, mv))));
            }
            Self::PoorAnswers { least } => {
                let left_out = moves.filter(|&mv| !is_good_answer(board, least, mv));
                named.extend(left_out.map(|mv| (mv, why_left_out(board, least, mv))));
            }
        }
    }
}

/// A set that holds every move that gives check, promotes, or takes one of the victims or en passant;
/// and few others. It leaves out castling.
#[inline(always)]
pub fn checks_and_gains(board: &Board, victims: Roles) -> MoveSet {
    let victims = victims.men(board);
    let mut set = Checks::of(board).moves();
    for targets in &mut set.targets {
        *targets |= victims;
    }
    set.targets[Role::Pawn as usize] |= Bitboard::END_RANKS | board.en_passant;
    set
}

/// The set, and the king's moves to the squares where it would castle.
#[inline(always)]
pub fn with_castling(mut set: MoveSet) -> MoveSet {
    set.targets[Role::King as usize] |= CASTLING_SQUARES;
    set
}

#[inline(always)]
fn is_forcing(board: &Board, checks: &Checks, least: u8, mv: Move) -> bool {
    if let Some(role) = mv.promotion() {
        return role == Role::Queen;
    }
    let gives_check = !mv.is_en_passant() && checks.by(mv.role()).has(mv.to());
    gives_check || (board.is_capture(mv) && wins(board, least, mv))
}

#[inline(always)]
fn is_good_answer(board: &Board, least: u8, mv: Move) -> bool {
    match mv.promotion() {
        Some(role) => role == Role::Queen,
        None => !mv.is_en_passant() && wins(board, least, mv),
    }
}

#[inline(always)]
fn why_left_out(board: &Board, least: u8, mv: Move) -> Skip {
    if wins(board, least, mv) { Skip::NotListed } else { Skip::ConditionSix }
}

#[inline(always)]
fn wins(board: &Board, least: u8, mv: Move) -> bool {
    material_gain(board, mv, &Weights::default()) >= least.into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    /// The set's moves in alphabetical order. A star marks one that is `not-listed`.
    fn members(fen: &str, set: SkippedSet) -> String {
        let position = position(fen);
        let mut named = Vec::new();
        set.name(position.board(), &mut named);
        let mut words = Vec::new();
        for (mv, reason) in named {
            words.push(format!("{mv}{}", if reason == Skip::NotListed { "*" } else { "" }));
        }
        words.sort();
        words.join(" ")
    }

    // Stored traces rest on these meanings, which `docs/trace-format.md` gives.

    #[test]
    fn a_hopeless_capture_takes_a_man_that_no_check_or_gain_takes() {
        let rooks = SkippedSet::HopelessCaptures { victims: Roles(0b01000) };
        // Qxa7 and Nxg5 win too little. Qxd7 checks, which spares Nxd7 too.
        let fen = "4k3/p2p4/8/2N3p1/Q6r/7N/8/1K6 w - -";
        assert_eq!(members(fen, rooks), "a4a7 h3g5");
        let none = SkippedSet::HopelessCaptures { victims: Roles(0) };
        assert_eq!(members(fen, none), "a4a7 a4h4 h3g5");
        // The knight screens a rook, so any capture might check.
        assert_eq!(members("4k3/8/8/p7/4N3/8/8/R3R1K1 w - -", none), "");
    }

    #[test]
    fn a_hopeless_move_neither_checks_gains_promotes_nor_goes_where_a_king_castles() {
        let fen = "8/P7/4k3/8/8/6b1/4N3/7K w - -";
        let bishops = SkippedSet::HopelessMoves { victims: Roles(0b00100) };
        assert_eq!(members(fen, bishops), "e2c1 e2c3 e2g1 h1g2");
        let pawns = SkippedSet::HopelessMoves { victims: Roles(0b00001) };
        assert_eq!(members(fen, pawns), "e2c1 e2c3 e2g1 e2g3 h1g2");
    }

    #[test]
    fn a_forcing_move_checks_makes_a_queen_or_takes_enough() {
        let fen = "8/P7/4k3/8/8/2p3b1/4N3/7K w - -";
        let gains = |least| members(fen, SkippedSet::NotForcingGains { least });
        assert_eq!(gains(2), "a7a8b* a7a8n* a7a8r*");
        assert_eq!(gains(7), "a7a8b a7a8n a7a8r* e2c3");
        assert_eq!(
            members(fen, SkippedSet::NotForcing { least: 9 }),
            "a7a8b a7a8n a7a8r e2c1 e2c3 e2g1 e2g3 h1g1 h1g2"
        );
    }

    #[test]
    fn a_poor_answer_wins_too_little_or_takes_en_passant() {
        let fen = "k3r3/8/8/2pP4/3K4/8/8/8 w - c6";
        let poor = |least| members(fen, SkippedSet::PoorAnswers { least });
        assert_eq!(poor(0), "d5c6*");
        assert_eq!(poor(2), "d4c3 d4c4 d4d3 d5c6*");
        assert_eq!(poor(7), "d4c3 d4c4 d4c5 d4d3 d5c6");
    }
}
