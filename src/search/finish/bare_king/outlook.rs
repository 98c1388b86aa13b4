//! How near a position is to the win, by the tables of those few of its men that win soonest.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::placement::{Force, INNER_SQUARES, PieceSquares, Placement};
use super::table::{EndingTable, EndingTables};
use crate::rules::{Bitboard, Board, Color, Position, Role, Square};

/// The kinds of force that have tables, the most convenient first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ForceKind {
    QueenOrRook,
    Pawn,
    /// A pawn with another pawn, a knight or a bishop.
    PawnAndHelper,
    /// A bishop with another bishop or a knight.
    MinorPair,
    ThreeKnights,
}

impl ForceKind {
    pub const ALL: [Self; 5] =
        [Self::QueenOrRook, Self::Pawn, Self::PawnAndHelper, Self::MinorPair, Self::ThreeKnights];
}

/// What the attacker can expect. Less is better, and each move of the method makes it less.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outlook {
    /// Mate with the move of this number, counted from the root.
    Mate(u8),
    /// A table wins within the fifty moves.
    Won {
        kind: ForceKind,
        /// All the attacker's men, so that none is given away for nothing.
        men: Reverse<u8>,
        /// The ranks that the force's pawns have yet to go.
        ranks: u8,
        distance: u8,
    },
    /// The men are enough, but their table is not whole yet, or a knight is outside its zone.
    /// Pieces are safest away from the edge.
    Enough {
        on_edge: u8,
    },
    /// A table wins at this distance, which the fifty moves do not leave.
    TooSlow(u8),
    Draw,
}

impl Outlook {
    pub const fn is_proved(self) -> bool {
        matches!(self, Self::Mate(_) | Self::Won { .. })
    }

    /// The same outlook, with its distance longer by so many moves.
    pub const fn put_off(mut self, moves: u8) -> Self {
        if let Self::Won { distance, .. } | Self::TooSlow(distance) = &mut self {
            *distance = distance.saturating_add(moves);
        }
        self
    }
}

/// Looks up positions in which the attacker is to move.
pub struct Assessor<'a> {
    tables: &'a EndingTables,
    is_late: &'a dyn Fn() -> bool,
    /// The tables that this search has asked for. None for one that was not whole in time.
    at_hand: FxHashMap<Force, Option<Arc<EndingTable>>>,
    /// The halfmove clock at which the fifty-move rule draws.
    pub drawing_clock: u32,
    /// No later kind of force is tried, so that no table is made which is not needed.
    pub last_kind: ForceKind,
}

impl<'a> Assessor<'a> {
    pub fn new(
        tables: &'a EndingTables,
        is_late: &'a dyn Fn() -> bool,
        drawing_clock: u32,
    ) -> Self {
        let at_hand = FxHashMap::default();
        Self { tables, is_late, at_hand, drawing_clock, last_kind: ForceKind::QueenOrRook }
    }

    pub fn outlook(&mut self, position: &Position) -> Outlook {
        let board = match position.turn() {
            Color::White => *position.board(),
            Color::Black => position.board().mirrored(),
        };
        let plies_left = self.drawing_clock.saturating_sub(position.halfmove_clock().into());
        let mut best = Outlook::Draw;
        for kind in ForceKind::ALL {
            if kind > self.last_kind || best.is_proved() {
                break;
            }
            let mut visit = |force: Force, squares: &[Square]| {
                let outlook = self.by_table(&board, kind, force, squares);
                best = best.min(within(plies_left, outlook));
            };
            for_each_force(&board, kind, &mut visit);
        }
        best
    }

    /// The outlook if the attacker had only this force, with its pieces on these squares.
    fn by_table(
        &mut self,
        board: &Board,
        kind: ForceKind,
        force: Force,
        squares: &[Square],
    ) -> Outlook {
        if is_blocked(board, force, squares) {
            return Outlook::Draw;
        }
        let on_edge = squares.iter().filter(|&&square| !INNER_SQUARES.has(square)).count() as u8;
        if kind == ForceKind::ThreeKnights && on_edge > 0 {
            return Outlook::Enough { on_edge };
        }
        let table =
            self.at_hand.entry(force).or_insert_with(|| self.tables.in_time(force, self.is_late));
        let Some(table) = table else { return Outlook::Enough { on_edge } };

        let placement =
            Placement { king: board.king(Color::White), pieces: PieceSquares::of(squares) };
        let Some(distance) = table.distance(placement, board.king(Color::Black)) else {
            return Outlook::Draw;
        };
        let men = Reverse(board.side(Color::White).len() as u8);
        let ranks = force.pawns.map(|pawn| 7 - pawn.rank()).sum();
        Outlook::Won { kind, men, ranks, distance }
    }
}

/// The outlook when the fifty-move rule leaves only so many plies.
fn within(plies_left: u32, outlook: Outlook) -> Outlook {
    match outlook {
        Outlook::Won { distance, .. } if 2 * u32::from(distance) - 1 > plies_left => {
            Outlook::TooSlow(distance)
        }
        _ => outlook,
    }
}

/// Hears of a force, and of the squares of its pieces.
type VisitForce<'a> = dyn FnMut(Force, &[Square]) + 'a;

/// Visits each way to pick a force of this kind from White's men.
fn for_each_force(board: &Board, kind: ForceKind, visit: &mut VisitForce) {
    let knights = board.role(Role::Knight);
    let bishops = board.role(Role::Bishop);
    match kind {
        ForceKind::QueenOrRook => {
            for pieces in [&[Role::Queen], &[Role::Rook]] {
                for square in board.role(pieces[0]) {
                    visit(Force::of_pieces(pieces), &[square]);
                }
            }
        }
        // A pawn with one helper has a table that leaves out nothing.
        ForceKind::Pawn if board.side(Color::White).len() == 3 => {}
        ForceKind::Pawn => {
            for pawn in board.role(Role::Pawn) {
                visit(Force::of_pawns(Bitboard::of(pawn)), &[]);
            }
        }
        ForceKind::PawnAndHelper => for_each_pawn_and_helper(board, visit),
        ForceKind::MinorPair => {
            for bishop in bishops {
                for knight in knights {
                    visit(Force::of_pieces(&[Role::Bishop, Role::Knight]), &[bishop, knight]);
                }
            }
            for dark in bishops & Bitboard::DARK {
                for light in bishops - Bitboard::DARK {
                    visit(Force::of_pieces(&[Role::Bishop; 2]), &[dark, light]);
                }
            }
        }
        ForceKind::ThreeKnights => {
            for first in knights {
                for second in knights.filter(|&second| second > first) {
                    for third in knights.filter(|&third| third > second) {
                        visit(Force::of_pieces(&[Role::Knight; 3]), &[first, second, third]);
                    }
                }
            }
        }
    }
}

fn for_each_pawn_and_helper(board: &Board, visit: &mut VisitForce) {
    let all_pawns = board.role(Role::Pawn);
    for pawn in all_pawns {
        let pawns = Bitboard::of(pawn);
        for helper in all_pawns.filter(|&helper| helper > pawn) {
            visit(Force::of_pawns(pawns | Bitboard::of(helper)), &[]);
        }
        for pieces in [&[Role::Knight], &[Role::Bishop]] {
            for helper in board.role(pieces[0]) {
                visit(Force { pieces, pawns }, &[helper]);
            }
        }
    }
}

/// Whether a pawn of the force has a man in front of it that its table knows nothing of.
fn is_blocked(board: &Board, force: Force, squares: &[Square]) -> bool {
    let pieces: Bitboard = squares.iter().copied().collect();
    let others = board.side(Color::White) - board.role(Role::King) - force.pawns - pieces;
    force.pawns.ahead(Color::White).meets(others)
}
