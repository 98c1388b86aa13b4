//! What the rules and the finished tables say of each position of a new one.

use std::convert::Infallible;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::codes::{CHUNK, Codes, set_all};
use super::distance::Distance;
use super::slice::{Placing, Slice};
use super::stock::{PIECES, Stock, View};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Color, MoveList, Piece, Role, Scope, Square};
use crate::solve::budget::{Budget, Exhausted};
use crate::support::Cpu;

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

/// Fills in the codes of one side's rows, and which positions are legal. `spare` has a byte for each
/// row, and is overwritten.
pub fn seed(
    slice: &Slice,
    exits: &Exits,
    us: Color,
    (codes, legal): (&mut [Codes], &mut [Bitboard]),
    spare: &mut [u8],
    budget: &Budget,
) -> Result<(), Exhausted> {
    // Castling and en passant take two fixed men, which makes a table small.
    let masked_rover =
        slice.rover.filter(|rover| rover.role != Role::King && !slice.fixed().has_several());
    if masked_rover.is_some_and(|rover| rover.color != us) {
        value_taking_the_rover(slice, exits, us, spare);
    }
    let chunks = codes.par_chunks_mut(CHUNK).zip(legal.par_chunks_mut(CHUNK)).enumerate();
    chunks.try_for_each(|(chunk, (codes, legal))| {
        Cpu::detect().run(
            #[inline(always)]
            || {
                for ((codes, legal), number) in codes.iter_mut().zip(legal).zip(chunk * CHUNK..) {
                    let (row, mut seeder) =
                        (slice.row(number), Seeder { slice, exits, rover_taken: spare, codes });
                    *legal = match (slice.board(&row, us), masked_rover) {
                        (None, _) => Bitboard::EMPTY,
                        (Some(board), Some(rover)) => seeder.by_masks(&row, &board, rover),
                        (Some(board), None) => seeder.one_by_one(&board),
                    };
                }
            },
        );
        budget.check_time()
    })
}

/// For each row, what it is worth to us if one of our pieces has just taken the rover to get there.
/// Where that would be illegal it is the worst value, which is as good as no move.
fn value_taking_the_rover(slice: &Slice, exits: &Exits, us: Color, values: &mut [u8]) {
    values.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, values)| {
        Cpu::detect().run(
            #[inline(always)]
            || {
                let mut exit = None;
                for (value, number) in values.iter_mut().zip(chunk * CHUNK..) {
                    *value = match slice.board(&slice.row(number), !us) {
                        Some(board) if !board.is_checked(us) => {
                            look_up(*exit.get_or_insert_with(|| exits.to(&board)), &board)
                                .before()
                                .0
                        }
                        _ => Distance::MATED.0,
                    };
                }
            },
        )
    });
}

/// One row, with one side to move. Each way of seeding it gives the rover's legal squares.
struct Seeder<'a> {
    slice: &'a Slice,
    exits: &'a Exits<'a>,
    /// See [`value_taking_the_rover`].
    rover_taken: &'a [u8],
    /// The best move that leaves the table, as if there were no other.
    codes: &'a mut Codes,
}

impl Seeder<'_> {
    #[inline]
    fn offer(&mut self, square: Square, distance: Distance) {
        self.codes[square.index()] = distance.max(Distance(self.codes[square.index()])).0;
    }

    #[inline(always)]
    fn one_by_one(&mut self, others: &Board) -> Bitboard {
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
    fn by_masks(&mut self, row: &Placing, board: &Board, rover: Piece) -> Bitboard {
        let (us, occupied) = (board.turn, board.occupied());
        let legal = unchecked(board, !us, rover) - occupied;
        if legal.is_empty() {
            return legal;
        }
        set_all(self.codes, legal, Distance::MATED);
        let victims = board.side(!us) - board.role(Role::King);
        let (own_rover, enemy_rover) =
            if rover.color == us { (legal, Bitboard::EMPTY) } else { (Bitboard::EMPTY, legal) };
        for to in victims {
            let taking = possibilities::of(rover.role, to, occupied) & own_rover;
            if !taking.is_empty() {
                self.settle_without_rover(&moved(board, Bitboard::EMPTY, rover, to), taking);
            }
        }
        if rover.color != us {
            for step in self.slice.steps(row, us).iter().filter(|step| legal.has(step.to)) {
                self.offer(step.to, Distance(self.rover_taken[step.number]));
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
                for to in (attacked & enemy_rover).filter(|_| role == Role::Pawn) {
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
        let squares = squares & unchecked(after, !after.turn, rover);
        if squares.is_empty() {
            return;
        }
        let mut board = *after;
        board.put(rover, squares.lowest());
        // The rover and two kings are not bare kings.
        let Some(Exit { slice, view, codes }) = self.exits.to(&board) else { return };
        let places = slice.places(after, *view, rover);
        for square in squares {
            self.offer(square, Distance(codes[places.with_man_on(square)]).before());
        }
    }
}

#[inline]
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
