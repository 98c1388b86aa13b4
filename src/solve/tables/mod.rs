//! Exact distances to mate for up to five men, computed on demand by working back from the mates.
//!
//! A table holds the positions of one [`Signature`]. A move that changes the signature never comes
//! back, so the tables that it leads to can be finished first, and only reachable ones are made.
//!
//! [`plan`] orders those tables. Within one, [`layout`] numbers the positions so that one man's 64
//! squares make a word, [`seed`] values the moves that leave the table, and [`retrograde`] settles won
//! and lost positions ply by ply, a whole word at a time.

mod distance;
pub mod file;
mod folder;
mod layout;
mod plan;
mod plane;
mod retrograde;
mod seed;
mod signature;
mod symmetry;
#[cfg(test)]
mod tests;

use distance::Distance;
pub use folder::Folder;
use layout::TableLayout;
pub use plan::MemoryNeed;
use rustc_hash::{FxHashMap, FxHashSet};
use seed::{Subtable, Subtables};
use signature::Orientation;
pub use signature::Signature;

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, GameState, Proof, Query, Rank};
use super::lines::LineFinder;
use crate::rules::{Board, Color, Move, Position};

pub const MOST_MEN: u32 = 5;

/// What the tables say of a position that is not a draw.
#[derive(Clone, Copy)]
pub struct ForcedMate {
    pub winner: Color,
    pub plies: Rank,
}

/// The table that a position needs is neither in memory nor in a file.
struct MissingTable(Signature);

/// Where the positions of some signature are found.
struct TableAddress {
    table: Signature,
    orientation: Orientation,
    layout: TableLayout,
}

#[derive(Default)]
pub struct Tables {
    in_memory: FxHashMap<Signature, Vec<u8>>,
    /// The address of each signature that has been probed, or None for bare kings.
    addresses: FxHashMap<Signature, Option<TableAddress>>,
    /// The tables that the current query can reach. They stay in memory unless a file has them.
    needed: FxHashSet<Signature>,
    pub folder: Option<Folder>,
}

impl Tables {
    /// From here on, the tables of earlier queries give way whenever there is no room.
    pub fn begin_query(&mut self) {
        self.needed.clear();
    }

    /// A position's mate, or None for a draw. Any table that is missing is made.
    pub fn solve(
        &mut self,
        board: &Board,
        budget: &Budget,
    ) -> Result<Option<ForcedMate>, Exhausted> {
        loop {
            match Distance::of(board, |board| self.probe(board, budget)) {
                Ok(distance) => {
                    let winner = if distance.is_loss() { !board.turn } else { board.turn };
                    return Ok(distance
                        .plies()
                        .map(|plies| ForcedMate { winner, plies: plies.into() }));
                }
                Err(MissingTable(table)) => self.make(table, budget)?,
            }
        }
    }

    /// The quickest mate against the longest defence. There are no moves in a draw.
    pub fn mating_line(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Vec<Move>, Exhausted> {
        let Some(mate) = self.solve(position.board(), budget)? else { return Ok(Vec::new()) };
        let query = Query::new(position, None);
        let proof = &mut TableProof { tables: self, budget };
        LineFinder { proof, query, claims: &[Claim::Wins(mate.winner)] }.main_line(query.start())
    }

    fn probe(&mut self, board: &Board, budget: &Budget) -> Result<Distance, MissingTable> {
        let address = self.addresses.entry(Signature::of(board)).or_insert_with_key(|signature| {
            let (table, orientation) = signature.canonical()?;
            Some(TableAddress { table, orientation, layout: TableLayout::new(&table) })
        });
        let Some(TableAddress { table, orientation, layout }) = address else {
            return Ok(Distance::DRAW);
        };
        let index = layout.index(board, *orientation);
        if let Some(codes) = self.in_memory.get(table) {
            return Ok(Distance(codes[index]));
        }
        let Some(folder) = &mut self.folder else { return Err(MissingTable(*table)) };
        folder.probe(table, index, budget).ok_or(MissingTable(*table))
    }

    /// Whether the position has few men, and the current query has already led to its table.
    pub fn has(&self, board: &Board) -> bool {
        if !board.has_few_men() {
            return false;
        }
        let Some((table, _)) = Signature::of(board).canonical() else { return true };
        // A folder's tables are looked for only when they are wanted.
        self.needed.contains(&table) && (self.folder.is_some() || self.is_ready(&table))
    }

    fn is_ready(&self, table: &Signature) -> bool {
        self.in_memory.contains_key(table) || self.is_in_folder(table)
    }

    fn is_in_folder(&self, table: &Signature) -> bool {
        self.folder.as_ref().is_some_and(|folder| folder.holds(table))
    }

    /// How many of the query's tables are ready.
    pub fn count(&self) -> usize {
        self.needed.iter().filter(|table| self.is_ready(table)).count()
    }

    /// The number of positions, legal or not, in the query's tables.
    pub fn positions(&self) -> u64 {
        self.needed.iter().map(|table| plan::bytes(table) as u64).sum()
    }

    /// What making the position's tables would take. It is an error if that exceeds the budget.
    pub fn memory_need(
        &mut self,
        board: &Board,
        budget: &Budget,
    ) -> Result<MemoryNeed, MemoryNeed> {
        let order = match Signature::of(board).canonical() {
            Some((root, _)) => self.plan(root, budget),
            None => Vec::new(),
        };
        self.check_room(&order, budget)
    }

    /// The tables to make, in order.
    fn plan(&mut self, root: Signature, budget: &Budget) -> Vec<Signature> {
        self.needed.extend(plan::reachable(root, |_| false));
        let mut order = plan::reachable(root, |table| {
            if let Some(folder) = &mut self.folder {
                folder.look_for(table, budget);
            }
            self.is_in_folder(table)
        });
        order.retain(|table| !self.in_memory.contains_key(table));
        order
    }

    fn check_room(
        &mut self,
        order: &[Signature],
        budget: &Budget,
    ) -> Result<MemoryNeed, MemoryNeed> {
        let mut held = 0;
        let mut held_and_needed = 0;
        for (table, codes) in &self.in_memory {
            held += codes.len();
            if self.needed.contains(table) {
                held_and_needed += codes.len();
            }
        }
        let need = MemoryNeed::of(order, held_and_needed);
        if let Some(folder) = &mut self.folder
            && !order.is_empty()
        {
            folder.forget_blocks(budget);
        }
        let bytes = if self.folder.is_some() { need.with_folder } else { need.in_memory };
        if bytes <= budget.free_bytes().saturating_add(held) { Ok(need) } else { Err(need) }
    }

    /// Makes the position's table, and every one that play from there can reach.
    pub fn prepare(&mut self, board: &Board, budget: &Budget) -> Result<(), Exhausted> {
        match Signature::of(board).canonical() {
            Some((root, _)) => self.make(root, budget),
            None => Ok(()),
        }
    }

    fn make(&mut self, root: Signature, budget: &Budget) -> Result<(), Exhausted> {
        let order = self.plan(root, budget);
        let need = self.check_room(&order, budget).or(Err(Exhausted::Memory))?;
        let mut done = 0;
        for (table, number) in order.iter().zip(1..) {
            budget.tell(format!(
                "table {number} of {}, {table}; {}% of the positions are done",
                order.len(),
                100 * done / need.new
            ));
            self.build(table, budget)?;
            done += plan::bytes(table) as u64;
        }
        Ok(())
    }

    /// Makes one table, whose subtables have been made.
    fn build(&mut self, table: &Signature, budget: &Budget) -> Result<(), Exhausted> {
        let layout = TableLayout::new(table);
        let inputs = plan::subtables(table);
        while let Some(absent) = inputs.iter().find(|input| !self.in_memory.contains_key(input)) {
            self.load(absent, &inputs, budget)?;
        }
        let working = retrograde::working_bytes(&layout);
        self.take_room(layout.len() + working, &inputs, budget)?;
        let layouts = inputs.iter().map(|input| (*input, TableLayout::new(input))).collect();
        let solved = retrograde::solve(&layout, &self.subtables(table, &layouts), budget);
        budget.give_back(working);
        let codes = solved.inspect_err(|_| budget.give_back(layout.len()))?;
        if let Some(folder) = &mut self.folder {
            folder.keep(table, &codes, budget);
        }
        if let Some(replaced) = self.in_memory.insert(*table, codes) {
            budget.give_back(replaced.len());
        }
        Ok(())
    }

    /// A table's subtables, all of which are in memory and in `layouts`.
    fn subtables<'a>(
        &'a self,
        table: &Signature,
        layouts: &'a FxHashMap<Signature, TableLayout>,
    ) -> Subtables<'a> {
        let mut subtables = FxHashMap::default();
        for successor in table.successors() {
            let subtable = successor.canonical().map(|(input, orientation)| Subtable {
                layout: &layouts[&input],
                orientation,
                codes: &self.in_memory[&input],
            });
            subtables.insert(successor, subtable);
        }
        Subtables(subtables)
    }

    /// Reads a table from its file, or makes it again.
    fn load(
        &mut self,
        table: &Signature,
        spared: &[Signature],
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let bytes = plan::bytes(table);
        budget.check_time()?;
        self.take_room(bytes, spared, budget)?;
        if let Some(folder) = &mut self.folder {
            let empty = retrograde::filled(bytes, || 0).inspect_err(|_| budget.give_back(bytes))?;
            if let Some(codes) = folder.read(table, empty, budget) {
                self.in_memory.insert(*table, codes);
                return Ok(());
            }
        }
        budget.give_back(bytes);
        self.make(*table, budget)
    }

    /// Takes so many bytes of the budget, freeing the largest tables that can go until they fit.
    fn take_room(
        &mut self,
        bytes: usize,
        spared: &[Signature],
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        while budget.take(bytes).is_err() {
            let (&largest, _) = self
                .in_memory
                .iter()
                .filter(|(table, _)| self.can_free(table) && !spared.contains(table))
                .max_by_key(|(_, codes)| codes.len())
                .ok_or(Exhausted::Memory)?;
            self.free(&largest, budget);
        }
        Ok(())
    }

    fn can_free(&self, table: &Signature) -> bool {
        !self.needed.contains(table) || self.is_in_folder(table)
    }

    fn free(&mut self, table: &Signature, budget: &Budget) {
        if let Some(codes) = self.in_memory.remove(table) {
            budget.give_back(codes.len());
        }
    }

    /// Frees all that the current query can do without, for a search or a strategy to use.
    pub fn free_spare_memory(&mut self, budget: &Budget) {
        let spare: Vec<_> =
            self.in_memory.keys().copied().filter(|table| self.can_free(table)).collect();
        for table in &spare {
            self.free(table, budget);
        }
        if let Some(folder) = &mut self.folder {
            folder.forget_blocks(budget);
        }
    }
}

/// The tables as a proof, with the budget to make more of them.
pub struct TableProof<'a> {
    pub tables: &'a mut Tables,
    pub budget: &'a Budget,
}

impl Proof for TableProof<'_> {
    fn rank(&mut self, claim: Claim, state: &GameState) -> Result<Option<Rank>, Exhausted> {
        Ok(match self.tables.solve(state.position.board(), self.budget)? {
            Some(mate) => claim.rank_of(Some(mate.winner), mate.plies),
            None => claim.rank_of(None, 0),
        })
    }
}
