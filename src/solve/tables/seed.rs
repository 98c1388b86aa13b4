//! What the rules and the finished tables say of each position of a new one.

use std::convert::Infallible;

use rustc_hash::FxHashMap;

use super::distance::Distance;
use super::slice::{Row, Slice};
use super::stock::{PIECES, Stock, View};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Color, MoveList, Piece, Role, Scope, Square};

/// A finished table, and the view in which a position is found there.
pub struct Exit<'a> {
    pub slice: &'a Slice,
    pub view: View,
    pub codes: &'a [u8],
}

/// Has every stock that [`Stock::exits`] gives. None is bare kings.
pub struct Exits<'a>(pub FxHashMap<Stock, Option<Exit<'a>>>);

impl Exits<'_> {
    #[inline(always)]
    fn to(&self, board: &Board) -> Option<&Exit<'_>> {
        self.0[&Stock::of(board)].as_ref()
    }

    /// To the side whose move has led to a legal position.
    #[inline(always)]
    fn worth(&self, after: &Board) -> Distance {
        let Ok(distance) = Distance::of::<Infallible>(
            after,
            #[inline(always)]
            |board| Ok(look_up(self.to(board), board)),
        );
        distance.before()
    }
}

#[inline(always)]
fn look_up(exit: Option<&Exit>, board: &Board) -> Distance {
    match exit {
        Some(exit) => Distance(exit.codes[exit.slice.place(board, exit.view)]),
        None => Distance::DRAW,
    }
}

/// One row, with one side to move.
pub struct Seeder<'a> {
    pub slice: &'a Slice,
    pub exits: &'a Exits<'a>,
    /// By the rover's square: the best move that leaves the table, as if there were no other.
    pub codes: &'a mut [u8; 64],
}

impl Seeder<'_> {
    /// Gives the rover's squares on which the position is legal.
    #[inline(always)]
    pub fn seed(&mut self, row: &Row, us: Color) -> Bitboard {
        match (self.slice.board(row, us), self.slice.rover) {
            (None, _) => Bitboard::EMPTY,
            // Castling and en passant take two fixed men, which makes a table small.
            (Some(board), Some(rover))
                if rover.role != Role::King && !self.slice.fixed().has_several() =>
            {
                self.by_masks(&board, rover)
            }
            (Some(board), _) => self.one_by_one(&board),
        }
    }

    #[inline(always)]
    fn offer(&mut self, square: Square, distance: Distance) {
        self.codes[square.index()] = distance.max(Distance(self.codes[square.index()])).0;
    }

    #[inline(always)]
    pub fn one_by_one(&mut self, others: &Board) -> Bitboard {
        let (mut legal, rover) = (Bitboard::EMPTY, self.slice.rover);
        for square in rover.map_or(Bitboard(1), |_| !others.occupied()) {
            let mut board = *others;
            rover.into_iter().for_each(|rover| board.put(rover, square));
            if board.is_checked(!board.turn) {
                continue;
            }
            legal |= Bitboard::of(square);
            self.codes[square.index()] = Distance::MATED.0;
            let mut leaving = MoveList::new();
            board.for_each_move(Scope::All, |mv| {
                if board.occupied().has(mv.to()) || self.slice.fixed().has(mv.from()) {
                    leaving.push(mv);
                }
            });
            for mv in leaving {
                self.offer(square, self.exits.worth(&board.after(mv)));
            }
        }
        legal
    }

    /// Each capture or pawn's move is found once, for all the rover's squares that allow it.
    #[inline(always)]
    fn by_masks(&mut self, board: &Board, rover: Piece) -> Bitboard {
        let (us, occupied) = (board.turn, board.occupied());
        let legal = unchecked(board, !us, rover) - occupied;
        if legal.is_empty() {
            return legal;
        }
        for (index, code) in self.codes.iter_mut().enumerate() {
            *code = Distance::MATED.0 * (legal.0 >> index & 1) as u8;
        }
        let victims = board.side(!us) - board.role(Role::King);
        let (own_rover, enemy_rover) =
            if rover.color == us { (legal, Bitboard::EMPTY) } else { (Bitboard::EMPTY, legal) };
        for to in victims {
            let taking = possibilities::of(rover.role, to, occupied) & own_rover;
            if !taking.is_empty() {
                self.settle_without_rover(&moved(board, Bitboard::EMPTY, rover, to), taking);
            }
        }
        for from in board.side(us) {
            let (role, alone) = (board.role_at(from).unwrap_or(Role::King), Bitboard::of(from));
            let (mut attacked, mut steps, mut arrivals) =
                (possibilities::of(role, from, occupied), Bitboard::EMPTY, &[role][..]);
            if role == Role::Pawn {
                attacked = possibilities::pawn_captures(us, alone);
                steps = possibilities::pawn_steps(us, alone, occupied);
                steps |= possibilities::pawn_double_steps(us, steps, occupied);
                arrivals = if from.seen_by(us).rank() == 6 { &PIECES } else { arrivals };
            }
            for &arriving in arrivals {
                let piece = Piece::new(us, arriving);
                for to in attacked & enemy_rover {
                    self.settle_without_rover(&moved(board, alone, piece, to), Bitboard::of(to));
                }
                for to in (attacked & victims) | steps {
                    let clear = legal - (between(from, to) | Bitboard::of(to));
                    self.settle_with_rover(&moved(board, alone, piece, to), rover, clear);
                }
            }
        }
        legal
    }

    /// The rover has taken or been taken, so `after` is the same from all these squares.
    #[inline(always)]
    fn settle_without_rover(&mut self, after: &Board, squares: Bitboard) {
        if !after.is_checked(!after.turn) {
            let distance = look_up(self.exits.to(after), after).before();
            for square in squares {
                self.offer(square, distance);
            }
        }
    }

    #[inline(always)]
    fn settle_with_rover(&mut self, after: &Board, rover: Piece, squares: Bitboard) {
        let mut exit = None;
        for square in squares & unchecked(after, !after.turn, rover) {
            let mut board = *after;
            board.put(rover, square);
            let exit = match exit {
                Some(exit) => exit,
                None => *exit.insert(self.exits.to(&board)),
            };
            self.offer(square, look_up(exit, &board).before());
        }
    }
}

#[inline(always)]
fn moved(board: &Board, from: Bitboard, piece: Piece, to: Square) -> Board {
    let mut after = board.after_pass();
    after.replace(from | Bitboard::of(to), piece, Bitboard::of(to));
    after
}

/// The squares on which the rover, who is no king, leaves this side's king out of check.
#[inline(always)]
fn unchecked(others: &Board, color: Color, rover: Piece) -> Bitboard {
    let (king, occupied) = (others.king(color), others.occupied());
    let mut squares = if rover.color == color {
        Bitboard::FULL
    } else {
        !possibilities::of(rover.role, king, occupied)
    };
    for checker in others.attackers(!color, king, occupied) {
        squares &= between(checker, king);
    }
    squares
}
