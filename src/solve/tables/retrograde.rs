//! The fixed point for one slice, ply by ply from the mates, on all cores.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::slice::Slice;
use super::{Distance, Missing, Tables, better};
use crate::rules::{Board, MoveList, Scope};
use crate::solve::budget::{Budget, Exhausted};
use crate::support::Cpu;

pub const ILLEGAL: u8 = u8::MAX;
const CHUNK: usize = 1 << 12;
/// For each position while its table is made: a cell, and its place in a list or two.
const WORKING_BYTES: usize = size_of::<Cell>() + 12;

#[derive(Default)]
struct Cell {
    /// As in a finished table. A win by leaving the slice may yet give way to a quicker one.
    entry: AtomicU8,
    /// The moves not yet known to lose. A way out of the slice that does not lose counts for ever.
    hopes: AtomicU8,
    /// The distance if every move loses, as far as the ways out decide it.
    slowest_exit: AtomicU8,
}

impl Tables {
    pub(super) fn build(&mut self, slice: Slice, budget: &Budget) -> Result<(), Exhausted> {
        budget.take(WORKING_BYTES * slice.len())?;
        let entries = self.solve_slice(&slice, budget);
        budget.give_back(WORKING_BYTES * slice.len());
        let entries = entries?;
        budget.take(entries.len())?;
        self.solved.insert(slice, entries);
        Ok(())
    }

    fn solve_slice(&mut self, slice: &Slice, budget: &Budget) -> Result<Vec<u8>, Exhausted> {
        let cells = Vec::from_iter((0..slice.len()).map(|_| Cell::default()));
        let mut waiting = Vec::from_iter(cells.chunks(CHUNK).zip((0..).step_by(CHUNK)));
        // A chunk that needs an unmade table is tried again once that has been made.
        while !waiting.is_empty() {
            budget.check_time()?;
            (budget.progress)(format!("table {}: {slice}", self.count() + 1));
            let attempt = |(cells, first)| {
                self.seed(slice, cells, first).err().map(|Missing(needed)| ((cells, first), needed))
            };
            let needed: Vec<_>;
            (waiting, needed) = waiting.into_par_iter().filter_map(attempt).unzip();
            for needed in needed {
                if !self.solved.contains_key(&needed) {
                    self.build(needed, budget)?;
                }
            }
        }
        let mut by_entry = vec![Vec::new(); usize::from(ILLEGAL)];
        for (cell, index) in cells.iter().zip(0u32..) {
            by_entry
                .get_mut(usize::from(cell.entry.load(Relaxed)))
                .filter(|_| cell.entry.load(Relaxed) > 0)
                .into_iter()
                .for_each(|list| list.push(index));
        }
        for entry in 1..ILLEGAL - 1 {
            budget.check_time()?;
            let settled = std::mem::take(&mut by_entry[usize::from(entry)]);
            for found in settled
                .par_chunks(CHUNK)
                .map(|indices| step_back(slice, &cells, indices, entry))
                .collect::<Vec<_>>()
            {
                found
                    .into_iter()
                    .for_each(|(entry, index)| by_entry[usize::from(entry)].push(index));
            }
        }
        Ok(cells.iter().map(|cell| cell.entry.load(Relaxed)).collect())
    }

    /// Fills in what the rules and the other tables say of some positions.
    fn seed(&self, slice: &Slice, cells: &[Cell], first: usize) -> Result<(), Missing> {
        Cpu::detect().run(
            #[inline(always)]
            || {
                for (cell, index) in cells.iter().zip(first..) {
                    match slice.board(&slice.placing(index)) {
                        Some(board) => self.seed_cell(cell, &board)?,
                        None => cell.entry.store(ILLEGAL, Relaxed),
                    }
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn seed_cell(&self, cell: &Cell, board: &Board) -> Result<(), Missing> {
        let (mut staying, mut leaving) = (0, MoveList::new());
        board.for_each_move(Scope::All, |mv| {
            if Slice::is_left_by(board, mv) { leaving.push(mv) } else { staying += 1 }
        });
        let stalemate = staying == 0 && leaving.is_empty() && !board.in_check();
        let mut exit: Distance = (!stalemate).then_some(0);
        for mv in leaving {
            exit = better(exit, self.probe(&board.after(mv))?.map(|plies| plies + 1));
        }
        let losing_exit = exit.filter(|plies| plies % 2 == 0);
        let known = exit.filter(|_| losing_exit.is_none() || staying == 0);
        cell.entry.store(known.map_or(0, |plies| plies + 1), Relaxed);
        cell.hopes.store(staying + u8::from(losing_exit.is_none()), Relaxed);
        cell.slowest_exit.store(losing_exit.unwrap_or(0), Relaxed);
        Ok(())
    }
}

/// From positions that have this entry to those that lead to them. Returns the entries it settles.
fn step_back(slice: &Slice, cells: &[Cell], indices: &[u32], entry: u8) -> Vec<(u8, u32)> {
    let (mut found, mover_loses) = (Vec::new(), entry % 2 == 1);
    for &index in
        indices.iter().filter(|&&index| cells[index as usize].entry.load(Relaxed) == entry)
    {
        slice.for_each_predecessor(&slice.placing(index as usize), |earlier| {
            let cell = &cells[earlier];
            let old = cell.entry.load(Relaxed);
            if mover_loses {
                let slower = old == 0 || (old > entry + 1 && old != ILLEGAL);
                if slower && cell.entry.swap(entry + 1, Relaxed) != entry + 1 {
                    found.push((entry + 1, earlier as u32));
                }
            } else if old == 0 && cell.hopes.fetch_sub(1, Relaxed) == 1 {
                let lost = 1 + entry.max(cell.slowest_exit.load(Relaxed));
                cell.entry.store(lost, Relaxed);
                found.push((lost, earlier as u32));
            }
        });
    }
    found
}
