//! Exact distances to mate for up to five men, computed on demand by working back from the mates.
//!
//! A table holds the positions of one [`Stock`]. A move that changes the stock never comes back, so
//! the tables that it leads to can be finished first, and only reachable ones are ever made.

mod codes;
mod distance;
pub mod file;
mod folder;
mod plan;
mod retrograde;
mod seed;
mod sheet;
mod slice;
mod stock;
mod symmetry;
#[cfg(test)]
mod tests;

use distance::Distance;
pub use folder::Folder;
pub use plan::Need;
use rustc_hash::{FxHashMap, FxHashSet};
use seed::{Exit, Exits};
use slice::Slice;
pub use stock::Stock;
use stock::View;

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, Proof, Rank, State};
use crate::rules::{Board, Color};

pub const MOST_MEN: u32 = 5;
/// With so many men, all the tables take a second or so.
pub const FEW_MEN: u32 = 4;

/// The table that a position needs is nowhere to be had.
struct Missing(Stock);

#[derive(Default)]
pub struct Tables {
    in_memory: FxHashMap<Stock, Vec<u8>>,
    /// Where each stock that has been asked about is found. None for bare kings.
    homes: FxHashMap<Stock, Option<(Stock, View, Slice)>>,
    /// The tables that the question in hand can reach. They stay in memory unless a file has them.
    needed: FxHashSet<Stock>,
    pub folder: Option<Folder>,
}

impl Tables {
    /// From here on, the tables of earlier questions give way whenever there is no room.
    pub fn begin_question(&mut self) {
        self.needed.clear();
    }

    /// The winner and the plies to mate, or None for a draw.
    pub fn solve(
        &mut self,
        board: &Board,
        budget: &Budget,
    ) -> Result<Option<(Color, Rank)>, Exhausted> {
        loop {
            match Distance::of(board, |board| self.probe(board, budget)) {
                Ok(distance) => {
                    let winner = if distance.is_loss() { !board.turn } else { board.turn };
                    return Ok(distance.plies().map(|plies| (winner, plies.into())));
                }
                Err(Missing(stock)) => self.make(stock, budget)?,
            }
        }
    }

    fn probe(&mut self, board: &Board, budget: &Budget) -> Result<Distance, Missing> {
        let home = self.homes.entry(Stock::of(board)).or_insert_with_key(|stock| {
            stock.table().map(|(table, view)| (table, view, Slice::new(&table)))
        });
        let Some((stock, view, slice)) = home else { return Ok(Distance::DRAW) };
        let place = slice.place(board, *view);
        match self.in_memory.get(stock) {
            Some(codes) => Ok(Distance(codes[place])),
            None => self
                .folder
                .as_mut()
                .and_then(|folder| folder.probe(stock, place, budget))
                .ok_or(Missing(*stock)),
        }
    }

    /// Whether the question in hand has already led to the table of a position of few men.
    pub fn has(&self, board: &Board) -> bool {
        // A folder's tables are looked for only when they are wanted.
        let is_there = |(stock, _)| {
            self.needed.contains(&stock) && (self.folder.is_some() || self.is_ready(&stock))
        };
        board.occupied().len() <= FEW_MEN && Stock::of(board).table().is_none_or(is_there)
    }

    fn is_ready(&self, stock: &Stock) -> bool {
        self.in_memory.contains_key(stock) || self.is_kept(stock)
    }

    fn is_kept(&self, stock: &Stock) -> bool {
        self.folder.as_ref().is_some_and(|folder| folder.holds(stock))
    }

    /// How many of the question's tables are ready.
    pub fn count(&self) -> usize {
        self.needed.iter().filter(|stock| self.is_ready(stock)).count()
    }

    /// The places for positions in the question's tables.
    pub fn positions(&self) -> u64 {
        self.needed.iter().map(|stock| plan::bytes(stock) as u64).sum()
    }

    /// What making the position's tables would take. The error is the same, where that is too much.
    pub fn foresee(&mut self, board: &Board, budget: &Budget) -> Result<Need, Need> {
        let order = Stock::of(board).table().map(|(root, _)| self.plan(root, budget));
        self.afford(&order.unwrap_or_default(), budget)
    }

    /// The tables to make, in order.
    fn plan(&mut self, root: Stock, budget: &Budget) -> Vec<Stock> {
        self.needed.extend(plan::reachable(root, |_| false));
        let mut order = plan::reachable(root, |stock| {
            self.folder.as_mut().is_some_and(|folder| folder.finds(stock, budget))
        });
        order.retain(|stock| !self.in_memory.contains_key(stock));
        order
    }

    fn afford(&mut self, order: &[Stock], budget: &Budget) -> Result<Need, Need> {
        let held = |counts: &dyn Fn(&Stock) -> bool| {
            self.in_memory
                .iter()
                .filter(|(stock, _)| counts(stock))
                .map(|(_, codes)| codes.len())
                .sum::<usize>()
        };
        let (need, all) =
            (Need::of(order, held(&|stock| self.needed.contains(stock))), held(&|_| true));
        if !order.is_empty() {
            self.folder.iter_mut().for_each(|folder| folder.forget_blocks(budget));
        }
        let bytes = if self.folder.is_some() { need.with_folder } else { need.in_memory };
        if bytes <= budget.free_bytes().saturating_add(all) { Ok(need) } else { Err(need) }
    }

    /// Makes the position's tables, and every one that play from there can reach.
    pub fn prepare(&mut self, board: &Board, budget: &Budget) -> Result<(), Exhausted> {
        Stock::of(board).table().map_or(Ok(()), |(root, _)| self.make(root, budget))
    }

    fn make(&mut self, root: Stock, budget: &Budget) -> Result<(), Exhausted> {
        let order = self.plan(root, budget);
        let (all, mut done) = (self.afford(&order, budget).or(Err(Exhausted::Memory))?.new, 0);
        for (stock, number) in order.iter().zip(1..) {
            budget.tell(format!(
                "table {number} of {}, {stock}; {}% of the positions are done",
                order.len(),
                100 * done / all
            ));
            self.build(stock, budget)?;
            done += plan::bytes(stock) as u64;
        }
        Ok(())
    }

    fn build(&mut self, stock: &Stock, budget: &Budget) -> Result<(), Exhausted> {
        let (slice, next) = (Slice::new(stock), plan::next_tables(stock));
        while let Some(absent) = next.iter().find(|next| !self.in_memory.contains_key(next)) {
            self.fetch(absent, &next, budget)?;
        }
        let working = retrograde::working_bytes(&slice);
        self.take_room(slice.len() + working, &next, budget)?;
        let slices = FxHashMap::from_iter(next.iter().map(|&next| (next, Slice::new(&next))));
        let exit = |stock: Stock| {
            let home = stock.table().map(|(table, view)| Exit {
                slice: &slices[&table],
                view,
                codes: &self.in_memory[&table],
            });
            (stock, home)
        };
        let codes = retrograde::solve(
            &slice,
            &Exits(stock.exits().into_iter().map(exit).collect()),
            budget,
        );
        budget.give_back(working);
        let codes = codes.inspect_err(|_| budget.give_back(slice.len()))?;
        self.folder.iter_mut().for_each(|folder| folder.keep(stock, &codes, budget));
        self.in_memory
            .insert(*stock, codes)
            .into_iter()
            .for_each(|old| budget.give_back(old.len()));
        Ok(())
    }

    /// Reads a table from its file, or makes it again.
    fn fetch(&mut self, stock: &Stock, spared: &[Stock], budget: &Budget) -> Result<(), Exhausted> {
        let bytes = plan::bytes(stock);
        budget.check_time()?;
        self.take_room(bytes, spared, budget)?;
        let mut codes = retrograde::filled(bytes, || 0).inspect_err(|_| budget.give_back(bytes))?;
        if self.folder.as_mut().and_then(|folder| folder.read(stock, &mut codes, budget)).is_some()
        {
            self.in_memory.insert(*stock, codes);
            return Ok(());
        }
        drop(codes);
        budget.give_back(bytes);
        self.make(*stock, budget)
    }

    /// Takes so many bytes of the budget, freeing the largest tables that can go until they are there.
    fn take_room(
        &mut self,
        bytes: usize,
        spared: &[Stock],
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        while budget.take(bytes).is_err() {
            let spare = self
                .in_memory
                .iter()
                .filter(|(stock, _)| self.can_free(stock) && !spared.contains(stock));
            let (&stock, _) =
                spare.max_by_key(|(_, codes)| codes.len()).ok_or(Exhausted::Memory)?;
            self.free(&stock, budget);
        }
        Ok(())
    }

    fn can_free(&self, stock: &Stock) -> bool {
        !self.needed.contains(stock) || self.is_kept(stock)
    }

    fn free(&mut self, stock: &Stock, budget: &Budget) {
        self.in_memory.remove(stock).into_iter().for_each(|codes| budget.give_back(codes.len()));
    }

    /// Frees all that the question in hand can do without, for a search or a strategy to use.
    pub fn shed(&mut self, budget: &Budget) {
        let spare =
            Vec::from_iter(self.in_memory.keys().copied().filter(|stock| self.can_free(stock)));
        spare.iter().for_each(|stock| self.free(stock, budget));
        self.folder.iter_mut().for_each(|folder| folder.forget_blocks(budget));
    }
}

/// The tables, with the means to make more.
pub struct Endgames<'a> {
    pub tables: &'a mut Tables,
    pub budget: &'a Budget,
}

impl Proof for Endgames<'_> {
    fn rank(&mut self, claim: Claim, state: &State) -> Result<Option<Rank>, Exhausted> {
        let (winner, plies) = self.tables.solve(state.position.board(), self.budget)?.unzip();
        Ok(claim
            .accepts(winner)
            .then(|| plies.filter(|_| matches!(claim, Claim::Wins(_))).unwrap_or(0)))
    }
}
