//! The first pass over a new table: which positions are legal, and each one's best *exit*, which is
//! a move into a finished table.

use std::convert::Infallible;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::distance::{Codes, Distance, set_all};
use super::layout::{CHUNK, Placement, TableLayout};
use super::signature::{Orientation, PIECES, Signature};
use crate::rules::possibilities::{self, between};
use crate::rules::{Bitboard, Board, Color, MoveList, Piece, Role, Scope, Square};
use crate::solve::budget::{Budget, Exhausted};
use crate::support::Cpu;

/// A finished table, and the orientation in which a position is found there.
pub struct Subtable<'a> {
    pub layout: &'a TableLayout,
    pub orientation: Orientation,
    pub codes: &'a [u8],
}

/// The table for each of [`Signature::successors`], or None for bare kings.
pub struct Subtables<'a>(pub FxHashMap<Signature, Option<Subtable<'a>>>);

impl Subtables<'_> {
    #[inline(always)]
    fn of(&self, board: &Board) -> Option<&Subtable<'_>> {
        self.0[&Signature::of(board)].as_ref()
    }

    /// The distance for the side whose exit has led to the legal position `after`.
    #[inline(always)]
    fn distance_before(&self, after: &Board) -> Distance {
        let Ok(distance) = Distance::of::<Infallible>(
            after,
            #[inline(always)]
            |board| Ok(look_up(self.of(board), board)),
        );
        distance.before()
    }
}

#[inline(always)]
fn look_up(subtable: Option<&Subtable>, board: &Board) -> Distance {
    match subtable {
        Some(table) => Distance(table.codes[table.layout.index(board, table.orientation)]),
        None => Distance::DRAW,
    }
}

/// Fills in the codes of one side's rows, and which positions are legal. `scratch` has a byte for
/// each row, and is overwritten.
pub fn seed(
    layout: &TableLayout,
    subtables: &Subtables,
    us: Color,
    codes: &mut [Codes],
    legal: &mut [Bitboard],
    scratch: &mut [u8],
    budget: &Budget,
) -> Result<(), Exhausted> {
    // The masks know neither castling nor en passant. Those take two fixed men, so the table is
    // small enough to seed one position at a time.
    let masked_man = match layout.bit_man {
        Some(man) if man.role != Role::King && !layout.fixed().has_several() => Some(man),
        _ => None,
    };
    if masked_man.is_some_and(|man| man.color != us) {
        value_captures_of_bit_man(layout, subtables, us, scratch);
    }
    let chunks = codes.par_chunks_mut(CHUNK).zip(legal.par_chunks_mut(CHUNK)).enumerate();
    chunks.try_for_each(|(chunk, (codes, legal))| {
        Cpu::detect().run(
            #[inline(always)]
            || {
                for ((codes, legal), number) in codes.iter_mut().zip(legal).zip(chunk * CHUNK..) {
                    let row = layout.row(number);
                    let mut seeder = RowSeeder { layout, subtables, bit_man_taken: scratch, codes };
                    *legal = match (layout.board(&row, us), masked_man) {
                        (None, _) => Bitboard::EMPTY,
                        (Some(board), Some(bit_man)) => seeder.by_masks(&row, &board, bit_man),
                        (Some(board), None) => seeder.one_by_one(&board),
                    };
                }
            },
        );
        budget.check_time()
    })
}

/// For each row, our distance if one of our pieces gets there by taking the bit man. Where that
/// would be illegal it is the worst distance, which is as good as no move.
fn value_captures_of_bit_man(
    layout: &TableLayout,
    subtables: &Subtables,
    us: Color,
    codes: &mut [u8],
) {
    codes.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, codes)| {
        Cpu::detect().run(
            #[inline(always)]
            || {
                // Every row leads to the same table, so it is looked for once.
                let mut found = None;
                for (code, number) in codes.iter_mut().zip(chunk * CHUNK..) {
                    let distance = match layout.board(&layout.row(number), !us) {
                        Some(board) if !board.is_checked(us) => {
                            let subtable = *found.get_or_insert_with(|| subtables.of(&board));
                            look_up(subtable, &board).before()
                        }
                        _ => Distance::MATED,
                    };
                    *code = distance.0;
                }
            },
        )
    });
}

/// Seeds one row, with one side to move.
struct RowSeeder<'a> {
    layout: &'a TableLayout,
    subtables: &'a Subtables<'a>,
    /// See [`value_captures_of_bit_man`].
    bit_man_taken: &'a [u8],
    /// The distance by each position's best exit, as if it had no other move.
    codes: &'a mut Codes,
}

impl RowSeeder<'_> {
    /// Keeps an exit's distance if it is the best so far.
    #[inline]
    fn offer(&mut self, square: Square, distance: Distance) {
        self.codes[square.index()] = distance.max(Distance(self.codes[square.index()])).0;
    }

    /// Generates the moves for each square of the bit man in turn. Gives his legal squares.
    #[inline(always)]
    fn one_by_one(&mut self, others: &Board) -> Bitboard {
        let bit_man = self.layout.bit_man;
        let squares = if bit_man.is_some() { !others.occupied() } else { Bitboard(1) };
        let mut legal = Bitboard::EMPTY;
        for square in squares {
            let mut board = *others;
            if let Some(bit_man) = bit_man {
                board.put(bit_man, square);
            }
            if board.is_checked(!board.turn) {
                continue;
            }
            legal |= Bitboard::of(square);
            self.codes[square.index()] = Distance::MATED.0;
            let mut exits = MoveList::new();
            board.for_each_move(Scope::All, |mv| {
                if board.occupied().has(mv.to()) || self.layout.fixed().has(mv.from()) {
                    exits.push(mv);
                }
            });
            for mv in exits {
                self.offer(square, self.subtables.distance_before(&board.after(mv)));
            }
        }
        legal
    }

    /// Finds each capture or pawn's move once, for all the bit man's squares that allow it. Gives
    /// his legal squares.
    #[inline(always)]
    fn by_masks(&mut self, row: &Placement, board: &Board, bit_man: Piece) -> Bitboard {
        let us = board.turn;
        let occupied = board.occupied();
        let legal = squares_without_check(board, !us, bit_man) - occupied;
        if legal.is_empty() {
            return legal;
        }
        set_all(self.codes, legal, Distance::MATED);
        let victims = board.side(!us) - board.role(Role::King);
        if bit_man.color == us {
            for to in victims {
                let taking = possibilities::of(bit_man.role, to, occupied) & legal;
                if !taking.is_empty() {
                    let after = moved(board, Bitboard::EMPTY, bit_man, to);
                    self.offer_for_all(&after, taking);
                }
            }
        } else {
            for transition in &self.layout.transitions(row, us) {
                if legal.has(transition.to) {
                    self.offer(transition.to, Distance(self.bit_man_taken[transition.number]));
                }
            }
        }
        for from in board.side(us) {
            let role = board.role_at(from).unwrap_or(Role::King);
            let alone = Bitboard::of(from);
            let mut targets = possibilities::of(role, from, occupied) & victims;
            let mut takes_bit_man = Bitboard::EMPTY;
            let mut arriving_roles = &[role][..];
            if role == Role::Pawn {
                let attacked = possibilities::pawn_captures(us, alone);
                let step = possibilities::pawn_steps(us, alone, occupied);
                let double_step = possibilities::pawn_double_steps(us, step, occupied);
                targets = (attacked & victims) | step | double_step;
                if bit_man.color != us {
                    takes_bit_man = attacked & legal;
                }
                if from.seen_by(us).rank() == 6 {
                    arriving_roles = &PIECES;
                }
            }
            for &arriving in arriving_roles {
                let piece = Piece::new(us, arriving);
                for to in takes_bit_man {
                    self.offer_for_all(&moved(board, alone, piece, to), Bitboard::of(to));
                }
                for to in targets {
                    let clear = legal - (between(from, to) | Bitboard::of(to));
                    self.offer_for_each(&moved(board, alone, piece, to), bit_man, clear);
                }
            }
        }
        legal
    }

    /// Offers an exit in which the bit man takes or is taken, so that `after` is the same from all
    /// his `squares`.
    #[inline(always)]
    fn offer_for_all(&mut self, after: &Board, squares: Bitboard) {
        if !after.is_checked(!after.turn) {
            let distance = look_up(self.subtables.of(after), after).before();
            for square in squares {
                self.offer(square, distance);
            }
        }
    }

    /// Offers an exit that leaves the bit man on any of `squares`. He is left out of `after`.
    #[inline(always)]
    fn offer_for_each(&mut self, after: &Board, bit_man: Piece, squares: Bitboard) {
        let squares = squares & squares_without_check(after, !after.turn, bit_man);
        if squares.is_empty() {
            return;
        }
        let mut board = *after;
        board.put(bit_man, squares.lowest());
        // The bit man and two kings are not bare kings, so there is a table.
        let Some(Subtable { layout, orientation, codes }) = self.subtables.of(&board) else {
            return;
        };
        let indices = layout.indices(after, *orientation, bit_man);
        for square in squares {
            self.offer(square, Distance(codes[indices.with_man_on(square)]).before());
        }
    }
}

#[inline]
fn moved(board: &Board, from: Bitboard, piece: Piece, to: Square) -> Board {
    let mut after = board.after_pass();
    after.replace(from | Bitboard::of(to), piece, Bitboard::of(to));
    after
}

/// The squares on which the bit man, who is no king, leaves this side's king out of check.
#[inline(always)]
fn squares_without_check(others: &Board, color: Color, bit_man: Piece) -> Bitboard {
    let king = others.king(color);
    let occupied = others.occupied();
    let mut squares = if bit_man.color == color {
        Bitboard::FULL
    } else {
        !possibilities::of(bit_man.role, king, occupied)
    };
    for checker in others.attackers(!color, king, occupied) {
        squares &= between(checker, king);
    }
    squares
}
