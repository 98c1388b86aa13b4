//! The fixed point `AF mated` for one table, ply by ply from the mates, on all cores.
//!
//! Sets of positions are words, one for each row. A move of the rover takes a whole word through its
//! possibility masks, and a move of another man takes the word to another row.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::distance::Distance;
use super::seed::{Exits, Seeder};
use super::slice::{Row, Slice};
use crate::rules::{Bitboard, Color};
use crate::solve::budget::{Budget, Exhausted};
use crate::support::Cpu;

/// The rows that a core takes at a time.
const CHUNK: usize = 512;

/// The bytes needed beside a table while it is made.
pub fn working_bytes(slice: &Slice) -> usize {
    2 * slice.rows() * (3 * size_of::<Bitboard>() + 1)
}

/// The positions with one side to move, by row.
struct Side<'a> {
    color: Color,
    /// Until a position is settled, its best way out of the table.
    codes: &'a mut [[u8; 64]],
    legal: Vec<Bitboard>,
    /// For the side that is to win, those not yet won. For the other, those that may yet be lost.
    open: Vec<Bitboard>,
    /// Those with a move to a position that the last ply settled.
    touched: Vec<AtomicU64>,
    /// The next code at which a way out of the table may settle one, or 0.
    due: Vec<u8>,
}

pub fn solve(slice: &Slice, exits: &Exits, budget: &Budget) -> Result<Vec<u8>, Exhausted> {
    let mut codes = filled(slice.len(), || 0)?;
    let (white, black) = codes.as_chunks_mut().0.split_at_mut(slice.rows());
    let mut white = Side::seeded(slice, exits, Color::White, white, budget)?;
    let mut black = Side::seeded(slice, exits, Color::Black, black, budget)?;
    find_wins(slice, &mut white, &mut black, budget)?;
    find_wins(slice, &mut black, &mut white, budget)?;
    Ok(codes)
}

pub fn filled<T>(length: usize, item: impl FnMut() -> T) -> Result<Vec<T>, Exhausted> {
    let mut items = Vec::new();
    items.try_reserve_exact(length).or(Err(Exhausted::Memory))?;
    Cpu::prefer_huge_pages(items.spare_capacity_mut());
    items.resize_with(length, item);
    Ok(items)
}

fn find_wins(
    slice: &Slice,
    winner: &mut Side,
    loser: &mut Side,
    budget: &Budget,
) -> Result<(), Exhausted> {
    let last_exit = winner.begin(false).max(loser.begin(true));
    for distance in (1..=u8::MAX).map(Distance) {
        budget.check_time()?;
        let has_settled = match distance.is_loss() {
            true => loser.settle(slice, winner, distance),
            false => winner.settle(slice, loser, distance),
        };
        if !has_settled && distance.0 >= last_exit {
            break;
        }
    }
    // What is still open can stay in the table for ever, or leave it by a draw.
    loser.codes.par_iter_mut().zip(&loser.open).with_min_len(CHUNK).for_each(|(codes, open)| {
        open.for_each(|square| codes[square.index()] = Distance::DRAW.0);
    });
    Ok(())
}

impl<'a> Side<'a> {
    fn seeded(
        slice: &Slice,
        exits: &Exits,
        color: Color,
        codes: &'a mut [[u8; 64]],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let rows = slice.rows();
        let mut legal = filled(rows, Bitboard::default)?;
        let chunks = codes.par_chunks_mut(CHUNK).zip(legal.par_chunks_mut(CHUNK)).enumerate();
        chunks.try_for_each(|(chunk, (codes, legal))| {
            Cpu::detect().run(
                #[inline(always)]
                || {
                    for ((codes, legal), number) in codes.iter_mut().zip(legal).zip(chunk * CHUNK..)
                    {
                        *legal = Seeder { slice, exits, codes }.seed(&slice.row(number), color);
                    }
                },
            );
            budget.check_time()
        })?;
        let (open, touched) = (filled(rows, Bitboard::default)?, filled(rows, AtomicU64::default)?);
        Ok(Self { color, codes, legal, open, touched, due: filled(rows, || 0)? })
    }

    /// Sets out to find this side's wins or its losses. Gives the last code of a way out that counts.
    fn begin(&mut self, is_losing: bool) -> u8 {
        let rows = (&*self.codes, &self.legal, &mut self.open, &mut self.touched, &mut self.due);
        let begin = |(codes, &legal, open, touched, due): (
            &[u8; 64],
            &Bitboard,
            &mut Bitboard,
            &mut AtomicU64,
            &mut u8,
        )| {
            *open = if is_losing { having(codes, |code| Distance(code).is_loss()) } else { legal };
            (*touched.get_mut(), *due) = (0, next_due(codes, if is_losing { 1 } else { 2 }));
            codes
                .iter()
                .map(|&code| code * u8::from(Distance(code).is_loss() == is_losing))
                .max()
                .unwrap_or(0)
        };
        rows.into_par_iter().with_min_len(CHUNK).map(begin).max().unwrap_or(0)
    }

    /// Settles the positions that have this distance, and says whether there were any.
    fn settle(&mut self, slice: &Slice, other: &Side, distance: Distance) -> bool {
        let ply = Ply { slice, us: self.color, other, distance };
        let chunks = (
            self.codes.par_chunks_mut(CHUNK),
            self.open.par_chunks_mut(CHUNK),
            self.touched.par_chunks_mut(CHUNK),
            self.due.par_chunks_mut(CHUNK),
        );
        let settled =
            chunks.into_par_iter().enumerate().map(|(chunk, (codes, open, touched, due))| {
                Cpu::detect().run(
                    #[inline(always)]
                    || {
                        let mut has_settled = false;
                        for (place, (touched, due)) in touched.iter_mut().zip(due).enumerate() {
                            if *touched.get_mut() == 0 && *due != distance.0 {
                                continue;
                            }
                            let mut squares = Bitboard(std::mem::take(touched.get_mut()));
                            if *due == distance.0 {
                                squares |= having(&codes[place], |code| code == distance.0);
                                *due = distance
                                    .0
                                    .checked_add(2)
                                    .map_or(0, |least| next_due(&codes[place], least));
                            }
                            let row = slice.row(chunk * CHUNK + place);
                            has_settled |= ply.settle(
                                &row,
                                squares & open[place],
                                &mut codes[place],
                                &mut open[place],
                            );
                        }
                        has_settled
                    },
                )
            });
        settled.reduce(|| false, |first, second| first | second)
    }
}

/// One step of the fixed point.
struct Ply<'a> {
    slice: &'a Slice,
    us: Color,
    other: &'a Side<'a>,
    distance: Distance,
}

impl Ply<'_> {
    /// One move is enough for a win. For a loss, these squares are only candidates.
    #[inline(always)]
    fn settle(
        &self,
        row: &Row,
        mut squares: Bitboard,
        codes: &mut [u8; 64],
        open: &mut Bitboard,
    ) -> bool {
        if self.distance.is_loss() {
            squares = self.cornered(row, squares & having(codes, |code| code <= self.distance.0));
        }
        if self.distance == Distance::MATED {
            // Were the opponent to move, a stalemate would be legal and a mate would not.
            squares = squares - self.other.legal[row.number];
        }
        if squares.is_empty() {
            return false;
        }
        *open ^= squares;
        for square in squares {
            codes[square.index()] = self.distance.0;
        }
        self.step_back(row, squares);
        true
    }

    /// Those of the squares from which no move within the table reaches a position not yet won.
    #[inline(always)]
    fn cornered(&self, row: &Row, squares: Bitboard) -> Bitboard {
        let refuges = &self.other.open;
        let mut left = squares - self.slice.roved(row, self.us, refuges[row.number]);
        if !left.is_empty() {
            let _ = self.slice.for_each_step(
                row,
                self.us,
                #[inline(always)]
                |step| {
                    left = left - (step.symmetry.undo(refuges[step.row]) - step.barred);
                    if left.is_empty() { Break(()) } else { Continue(()) }
                },
            );
        }
        left
    }

    /// Marks the opponent's open positions that have a move to one of these.
    #[inline(always)]
    fn step_back(&self, row: &Row, squares: Bitboard) {
        self.touch(row.number, self.slice.roved(row, !self.us, squares));
        let _ = self.slice.for_each_step(
            row,
            !self.us,
            #[inline(always)]
            |step| {
                self.touch(step.row, step.symmetry.apply(squares - step.barred));
                Continue(())
            },
        );
    }

    #[inline(always)]
    fn touch(&self, row: usize, squares: Bitboard) {
        let (Bitboard(bits), touched) = (squares & self.other.open[row], &self.other.touched[row]);
        if bits != 0 && bits & !touched.load(Relaxed) != 0 {
            touched.fetch_or(bits, Relaxed);
        }
    }
}

/// The squares whose code passes a test.
#[inline(always)]
fn having(codes: &[u8; 64], test: impl Fn(u8) -> bool) -> Bitboard {
    let (mut passed, mut squares) = ([0; 64], 0);
    for (passed, &code) in passed.iter_mut().zip(codes) {
        *passed = u8::from(test(code));
    }
    for (rank, &bytes) in passed.as_chunks().0.iter().enumerate() {
        // The product gathers the low bit of each byte into the top one.
        squares |=
            u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * rank);
    }
    Bitboard(squares)
}

/// The first code from `least` on that has the same winner, or 0.
#[inline(always)]
fn next_due(codes: &[u8; 64], least: u8) -> u8 {
    let mut first = u8::MAX;
    for &code in codes {
        let counts = (code >= least) & ((code ^ least) & 1 == 0);
        first = first.min(if counts { code.wrapping_sub(1) } else { u8::MAX });
    }
    first.wrapping_add(1)
}
