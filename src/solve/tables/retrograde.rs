//! The fixed point `AF mated` for one table, ply by ply from the mates, on all cores.
//!
//! A set of positions is a word for each row. A ply looks again only at the [sheets](super::sheet)
//! that have a move into one which the ply before it changed.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::codes::{CHUNK, Codes, having, next_due, set_all};
use super::distance::Distance;
use super::seed::{Exits, seed};
use super::sheet::{Sheet, Words, reach_by};
use super::slice::Slice;
use crate::rules::{Bitboard, Color};
use crate::solve::budget::{Budget, Exhausted};
use crate::support::Cpu;

/// The bytes needed beside a table while it is made.
pub fn working_bytes(slice: &Slice) -> usize {
    2 * (slice.rows() * (3 * size_of::<Bitboard>() + 1) + 2 * slice.sheets())
}

/// The positions with one side to move.
struct Side<'a> {
    color: Color,
    /// By row, like the next four. Until a position is settled, its best way out of the table.
    codes: &'a mut [Codes],
    legal: Vec<Bitboard>,
    /// For the side that is to win, those not yet won. For the other, those that may yet be lost.
    open: Vec<Bitboard>,
    /// In a sheet that has changed, those that this side's last ply settled.
    fresh: Vec<Bitboard>,
    /// The next code at which a way out of the table may settle one, or 0.
    due: Vec<u8>,
    /// By sheet: whether this side's last ply settled any.
    has_changed: Vec<bool>,
    /// By sheet: whether a move leads into one of the opponent's that has changed.
    is_stale: Vec<AtomicBool>,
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

/// The system clears each new page, which is worth sharing among the cores.
pub fn filled<T: Send>(length: usize, item: impl Fn() -> T + Sync) -> Result<Vec<T>, Exhausted> {
    let mut items = Vec::new();
    items.try_reserve_exact(length).or(Err(Exhausted::Memory))?;
    Cpu::prefer_huge_pages(items.spare_capacity_mut());
    items.par_extend((0..length).into_par_iter().with_min_len(1 << 16).map(|_| item()));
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
    let rows = loser.codes.par_iter_mut().zip(&loser.open).with_min_len(CHUNK);
    rows.filter(|(_, open)| !open.is_empty())
        .for_each(|(codes, &open)| set_all(codes, open, Distance::DRAW));
    Ok(())
}

impl<'a> Side<'a> {
    fn seeded(
        slice: &Slice,
        exits: &Exits,
        color: Color,
        codes: &'a mut [Codes],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (rows, sheets) = (slice.rows(), slice.sheets());
        let (mut legal, mut due) = (filled(rows, Bitboard::default)?, filled(rows, || 0)?);
        seed(slice, exits, color, (codes, &mut legal), &mut due, budget)?;
        Ok(Self {
            color,
            codes,
            legal,
            open: filled(rows, Bitboard::default)?,
            fresh: filled(rows, Bitboard::default)?,
            due,
            has_changed: filled(sheets, || false)?,
            is_stale: filled(sheets, AtomicBool::default)?,
        })
    }

    /// Sets out to find this side's wins or its losses. Gives the last code of a way out that counts.
    fn begin(&mut self, is_losing: bool) -> u8 {
        self.has_changed.fill(false);
        self.is_stale.fill_with(AtomicBool::default);
        let chunks = (
            self.codes.par_chunks(CHUNK),
            self.legal.par_chunks(CHUNK),
            self.open.par_chunks_mut(CHUNK),
            self.due.par_chunks_mut(CHUNK),
        );
        let last_exits = chunks.into_par_iter().map(|(codes, legal, open, due)| {
            Cpu::detect().run(
                #[inline(always)]
                || {
                    let mut last = [0; 64];
                    for (row, codes) in codes.iter().enumerate() {
                        let losses = || having(codes, |code| Distance(code).is_loss());
                        open[row] = if is_losing { losses() } else { legal[row] };
                        due[row] = next_due(codes, if is_losing { 1 } else { 2 });
                        for (last, &code) in last.iter_mut().zip(codes) {
                            let counts = Distance(code).is_loss() == is_losing;
                            *last = u8::max(*last, if counts { code } else { 0 });
                        }
                    }
                    last.into_iter().fold(0, u8::max)
                },
            )
        });
        last_exits.max().unwrap_or(0)
    }

    /// Settles the positions that have this distance, and says whether there were any.
    fn settle(&mut self, slice: &Slice, other: &Side, distance: Distance) -> bool {
        let (ply, width) = (Ply { slice, us: self.color, other, distance }, slice.rows_a_sheet());
        let chunks = (
            self.codes.par_chunks_mut(CHUNK),
            self.open.par_chunks_mut(CHUNK),
            self.fresh.par_chunks_mut(CHUNK),
            self.due.par_chunks_mut(CHUNK),
            self.has_changed.par_chunks_mut(CHUNK / width),
            self.is_stale.par_chunks_mut(CHUNK / width),
        );
        chunks.into_par_iter().enumerate().for_each(
            |(chunk, (codes, open, fresh, due, has_changed, is_stale))| {
                Cpu::detect().run(
                    #[inline(always)]
                    || {
                        for (place, is_stale) in is_stale.iter_mut().enumerate() {
                            let rows = || place * width..(place + 1) * width;
                            has_changed[place] = ply.settle(SheetState {
                                number: chunk * (CHUNK / width) + place,
                                is_stale: std::mem::take(is_stale.get_mut()),
                                codes: &mut codes[rows()],
                                open: &mut open[rows()],
                                fresh: &mut fresh[rows()],
                                due: &mut due[rows()],
                            });
                        }
                    },
                )
            },
        );
        self.has_changed.contains(&true)
    }
}

/// A [`Side`]'s part for one sheet.
struct SheetState<'a> {
    number: usize,
    is_stale: bool,
    codes: &'a mut [Codes],
    open: &'a mut [Bitboard],
    fresh: &'a mut [Bitboard],
    due: &'a mut [u8],
}

/// One step of the fixed point.
struct Ply<'a> {
    slice: &'a Slice,
    us: Color,
    other: &'a Side<'a>,
    distance: Distance,
}

impl Ply<'_> {
    /// Says whether any position of the sheet has this distance.
    #[inline(always)]
    fn settle(&self, SheetState { number, is_stale, codes, open, fresh, due }: SheetState) -> bool {
        let (distance, is_loss) = (self.distance, self.distance.is_loss());
        let is_due = due.iter().fold(false, |any, &due| any | (due == distance.0));
        if !(is_stale || is_due) || union(open).is_empty() {
            return false;
        }
        let reach = self.reach(number, open);
        for ((fresh, &open), reach) in fresh.iter_mut().zip(&*open).zip(reach) {
            *fresh = if is_loss { open - reach } else { open & reach };
        }
        if !is_due && union(fresh).is_empty() {
            return false;
        }
        for (row, codes) in codes.iter_mut().enumerate() {
            if due[row] == distance.0 {
                if !is_loss {
                    fresh[row] |= open[row] & having(codes, |code| code == distance.0);
                }
                due[row] = distance.0.checked_add(2).map_or(0, |least| next_due(codes, least));
            }
            if fresh[row].is_empty() {
                continue;
            }
            if is_loss {
                fresh[row] &= having(codes, |code| code <= distance.0);
            }
            open[row] ^= fresh[row];
            set_all(codes, fresh[row], distance);
            if distance == Distance::MATED {
                // Were the opponent to move, a stalemate would be legal and a mate would not.
                let stalemates = fresh[row] & self.other.legal[self.rows(number).start + row];
                fresh[row] ^= stalemates;
                set_all(codes, stalemates, Distance::DRAW);
            }
        }
        let has_changed = !union(fresh).is_empty();
        if has_changed {
            self.other.is_stale[number].store(true, Relaxed);
            for step in self.slice.steps(&self.slice.sheet(number), !self.us) {
                self.other.is_stale[step.number].store(true, Relaxed);
            }
        }
        has_changed
    }

    /// For a win, the positions that have a move to one just lost. For a loss, those that have a
    /// move to one not yet won; once all that are `open` have, no more is looked at.
    #[inline(always)]
    fn reach(&self, number: usize, open: &[Bitboard]) -> Words {
        let (sheet, is_loss) = (Sheet::new(self.slice, number, self.us), self.distance.is_loss());
        let targets = |number: usize| match is_loss {
            true => Some(&self.other.open[self.rows(number)]),
            false => self.other.has_changed[number].then(|| &self.other.fresh[self.rows(number)]),
        };
        let mut reach = [Bitboard::EMPTY; 64];
        for step in self.slice.steps(&sheet.placing, self.us) {
            if let Some(targets) = targets(step.number) {
                reach_by(step, targets, &mut reach);
            }
        }
        let left = open.iter().zip(&reach).fold(0, |left, (open, reach)| left | open.0 & !reach.0);
        if let Some(targets) = targets(number).filter(|_| left != 0) {
            sheet.reach_within(targets, &mut reach);
        }
        reach
    }

    #[inline]
    fn rows(&self, sheet: usize) -> Range<usize> {
        let width = self.slice.rows_a_sheet();
        sheet * width..(sheet + 1) * width
    }
}

#[inline]
fn union(sets: &[Bitboard]) -> Bitboard {
    sets.iter().fold(Bitboard::EMPTY, |union, &set| union | set)
}
