//! The fixed point `AF mated` for one table, ply by ply from the mates, on all cores.
//!
//! A set of positions is a word for each row. A ply looks again only at the [planes](super::plane)
//! that have a move into one which the ply before it changed.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::distance::{Codes, Distance, next_due, set_all, squares_where};
use super::layout::{CHUNK, TableLayout};
use super::plane::{Words, reach_by, reach_within};
use super::seed::{Subtables, seed};
use crate::rules::{Bitboard, Color};
use crate::solve::budget::{Budget, Exhausted};
use crate::support::Cpu;

/// The bytes needed beside a table while it is made: the lists of two [`HalfTable`]s.
pub fn working_bytes(layout: &TableLayout) -> usize {
    2 * (layout.rows() * (3 * size_of::<Bitboard>() + 1) + 2 * layout.planes())
}

/// The positions with one side to move.
struct HalfTable<'a> {
    color: Color,
    /// By row: each position's distance, or until it is settled that of its best exit.
    codes: &'a mut [Codes],
    /// By row: the legal positions.
    legal: Vec<Bitboard>,
    /// By row: the winner's positions that are not yet won, or the loser's that may yet be lost.
    open: Vec<Bitboard>,
    /// By row, in a plane that has changed: the positions that this side's last ply settled.
    fresh: Vec<Bitboard>,
    /// By row: the next code at which an exit may settle a position, or 0.
    due: Vec<u8>,
    /// By plane: whether this side's last ply settled any position.
    has_changed: Vec<bool>,
    /// By plane: whether a move leads into a plane of the opponent's that has changed.
    is_stale: Vec<AtomicBool>,
}

/// Which of a side's results are being looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Seeking {
    Wins,
    Losses,
}

/// The codes of a whole table.
pub fn solve(
    layout: &TableLayout,
    subtables: &Subtables,
    budget: &Budget,
) -> Result<Vec<u8>, Exhausted> {
    let mut codes = filled(layout.len(), || 0)?;
    let (white, black) = codes.as_chunks_mut().0.split_at_mut(layout.rows());
    let mut white = HalfTable::seeded(layout, subtables, Color::White, white, budget)?;
    let mut black = HalfTable::seeded(layout, subtables, Color::Black, black, budget)?;
    find_wins(layout, &mut white, &mut black, budget)?;
    find_wins(layout, &mut black, &mut white, budget)?;
    Ok(codes)
}

/// A vector that is filled on all cores, which share the system's work of clearing each new page.
pub fn filled<T: Send>(length: usize, item: impl Fn() -> T + Sync) -> Result<Vec<T>, Exhausted> {
    let mut items = Vec::new();
    items.try_reserve_exact(length).or(Err(Exhausted::Memory))?;
    Cpu::prefer_huge_pages(items.spare_capacity_mut());
    items.par_extend((0..length).into_par_iter().with_min_len(1 << 16).map(|_| item()));
    Ok(items)
}

fn find_wins<'a>(
    layout: &TableLayout,
    winner: &mut HalfTable<'a>,
    loser: &mut HalfTable<'a>,
    budget: &Budget,
) -> Result<(), Exhausted> {
    let last_exit = winner.begin(Seeking::Wins).max(loser.begin(Seeking::Losses));
    for distance in (1..=u8::MAX).map(Distance) {
        budget.check_time()?;
        let (mover, other) =
            if distance.is_loss() { (&mut *loser, &*winner) } else { (&mut *winner, &*loser) };
        mover.settle(layout, other, distance);
        if !mover.has_changed.contains(&true) && distance.0 >= last_exit {
            break;
        }
    }
    // What is still open can stay in the table for ever, or leave it by a draw.
    let rows = loser.codes.par_iter_mut().zip(&loser.open).with_min_len(CHUNK);
    rows.for_each(|(codes, &open)| {
        if !open.is_empty() {
            set_all(codes, open, Distance::DRAW);
        }
    });
    Ok(())
}

impl<'a> HalfTable<'a> {
    fn seeded(
        layout: &TableLayout,
        subtables: &Subtables,
        color: Color,
        codes: &'a mut [Codes],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let rows = layout.rows();
        let planes = layout.planes();
        let mut legal = filled(rows, Bitboard::default)?;
        let mut due = filled(rows, || 0)?;
        seed(layout, subtables, color, codes, &mut legal, &mut due, budget)?;
        Ok(Self {
            color,
            codes,
            legal,
            open: filled(rows, Bitboard::default)?,
            fresh: filled(rows, Bitboard::default)?,
            due,
            has_changed: filled(planes, || false)?,
            is_stale: filled(planes, AtomicBool::default)?,
        })
    }

    /// Starts the search for this side's wins or losses. Gives the highest code of such an exit.
    fn begin(&mut self, seeking: Seeking) -> u8 {
        let is_losing = seeking == Seeking::Losses;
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
                        open[row] = if is_losing {
                            squares_where(codes, |code| Distance(code).is_loss())
                        } else {
                            legal[row]
                        };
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

    /// Settles the positions that have this distance.
    fn settle(&mut self, layout: &TableLayout, other: &HalfTable, distance: Distance) {
        let ply = RetrogradePly { layout, us: self.color, other, distance };
        let width = layout.rows_per_plane();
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
                        for (plane, is_stale) in is_stale.iter_mut().enumerate() {
                            let rows = plane * width..(plane + 1) * width;
                            has_changed[plane] = ply.settle(PlaneSets {
                                number: chunk * (CHUNK / width) + plane,
                                is_stale: std::mem::take(is_stale.get_mut()),
                                codes: &mut codes[rows.clone()],
                                open: &mut open[rows.clone()],
                                fresh: &mut fresh[rows.clone()],
                                due: &mut due[rows],
                            });
                        }
                    },
                )
            },
        );
    }
}

/// One plane's share of a [`HalfTable`].
struct PlaneSets<'a> {
    number: usize,
    is_stale: bool,
    codes: &'a mut [Codes],
    open: &'a mut [Bitboard],
    fresh: &'a mut [Bitboard],
    due: &'a mut [u8],
}

/// One step of the fixed point.
struct RetrogradePly<'a> {
    layout: &'a TableLayout,
    us: Color,
    other: &'a HalfTable<'a>,
    distance: Distance,
}

impl RetrogradePly<'_> {
    /// Settles the plane's positions that have this distance. Gives whether there were any.
    #[inline(always)]
    fn settle(&self, plane: PlaneSets) -> bool {
        let PlaneSets { number, is_stale, codes, open, fresh, due } = plane;
        let distance = self.distance;
        let is_loss = distance.is_loss();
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
                    fresh[row] |= open[row] & squares_where(codes, |code| code == distance.0);
                }
                due[row] = distance.0.checked_add(2).map_or(0, |least| next_due(codes, least));
            }
            if fresh[row].is_empty() {
                continue;
            }
            if is_loss {
                fresh[row] &= squares_where(codes, |code| code <= distance.0);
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
            for transition in self.layout.transitions(&self.layout.plane(number), !self.us) {
                self.other.is_stale[transition.number].store(true, Relaxed);
            }
        }
        has_changed
    }

    /// For a win, the positions that have a move to one just lost. For a loss, those that have a
    /// move to one not yet won. Moves within the plane are skipped once all `open` ones are found.
    #[inline(always)]
    fn reach(&self, number: usize, open: &[Bitboard]) -> Words {
        let plane = self.layout.plane(number);
        let mut reach = [Bitboard::EMPTY; 64];
        for transition in self.layout.transitions(&plane, self.us) {
            if let Some(targets) = self.targets(transition.number) {
                reach_by(transition, targets, &mut reach);
            }
        }
        let left = open.iter().zip(&reach).fold(0, |left, (open, reach)| left | open.0 & !reach.0);
        if let Some(targets) = self.targets(number)
            && left != 0
        {
            reach_within(self.layout, self.us, plane.occupied, targets, &mut reach);
        }
        reach
    }

    /// The opponent's positions in a plane to which [`Self::reach`] looks for a move.
    #[inline(always)]
    fn targets(&self, plane: usize) -> Option<&[Bitboard]> {
        if self.distance.is_loss() {
            Some(&self.other.open[self.rows(plane)])
        } else if self.other.has_changed[plane] {
            Some(&self.other.fresh[self.rows(plane)])
        } else {
            None
        }
    }

    #[inline]
    fn rows(&self, plane: usize) -> Range<usize> {
        let width = self.layout.rows_per_plane();
        plane * width..(plane + 1) * width
    }
}

#[inline]
fn union(sets: &[Bitboard]) -> Bitboard {
    sets.iter().fold(Bitboard::EMPTY, |union, &set| union | set)
}
