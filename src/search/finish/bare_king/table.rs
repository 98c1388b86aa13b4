//! For one force, how many moves each position needs to make progress: to mate, to move a pawn
//! safely, or to leave the bare king only a capture that still loses.
//!
//! A table is worked back from those goals. A placement has one word for all 64 squares of the bare
//! king, which is why this takes milliseconds, where the solver's general tables take too long for a move.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::placement::{Force, Numbering, PieceSquares, Placement};
use crate::rules::{Bitboard, Color, Role, Square, possibilities};
use crate::support::threads::lock;

/// Enough for the longest distance, the 33 moves of bishop and knight.
const DISTANCE_BITS: usize = 6;

/// A table grows by so many distances before the time is looked at. Even with no time at all, that
/// of bishop and knight is then whole while the fifty moves still leave room for the mate.
const DISTANCES_AT_ONCE: usize = 4;

pub struct EndingTable {
    numbering: Numbering,
    /// By placement, with the attacker to move: for each bit of the distance, the bare king's squares
    /// that have it. A distance of 0 is no win.
    distances: Vec<[Bitboard; DISTANCE_BITS]>,
    /// By placement: the squares on which the bare king loses with the move.
    lost: Vec<Bitboard>,
}

impl EndingTable {
    /// The distance in moves, with the attacker to move. None if the position is not won.
    ///
    /// The bare king may be in check, since men that are not of the force may shield it.
    pub fn distance(&self, placement: Placement, bare_king: Square) -> Option<u8> {
        let (number, reflection) = self.numbering.number(placement)?;
        let bare_king = reflection.of_square(bare_king);
        let mut distance = 0;
        for (bit, squares) in self.distances[number].iter().enumerate() {
            distance |= u8::from(squares.has(bare_king)) << bit;
        }
        (distance > 0).then_some(distance)
    }
}

/// What the bare king can do against one placement.
#[derive(Clone, Copy, Default)]
struct Defence {
    /// The squares that it may step to, and that are not yet known to lose.
    escapes: Bitboard,
    /// The squares on which it may stand and is not stalemated.
    playable: Bitboard,
    /// The squares on which it may stand, and that have no distance yet.
    unsettled: Bitboard,
}

impl Defence {
    /// `losing_captures` are the men that the attacker wins without.
    fn new(king: Square, men: Bitboard, attacked: Bitboard, losing_captures: Bitboard) -> Self {
        let free = !(men | possibilities::king(king));
        Self {
            escapes: !attacked - losing_captures,
            playable: free & (attacked | neighbours(!attacked)),
            unsettled: free,
        }
    }

    #[inline]
    fn lost(self) -> Bitboard {
        self.playable - neighbours(self.escapes)
    }
}

#[inline]
fn neighbours(squares: Bitboard) -> Bitboard {
    possibilities::of_all(Role::King, squares, Bitboard::EMPTY)
}

/// A table that has its distances up to some number.
struct GrowingTable {
    table: EndingTable,
    defences: Vec<Defence>,
    /// By placement: the bare king's squares against which some move wins within the next distance.
    winning: Vec<Bitboard>,
    distance: u8,
    is_whole: bool,
}

impl GrowingTable {
    /// Starts from the goals. `tables` gives those that a pawn's move or a capture leads to.
    fn new(force: Force, tables: &EndingTables) -> Self {
        let numbering = Numbering::new(force);
        let size = numbering.len();
        let exits = Exits::of(force, tables);
        let mut defences = vec![Defence::default(); size];
        let mut winning = vec![Bitboard::EMPTY; size];
        let mut lost = vec![Bitboard::EMPTY; size];
        for number in 0..size {
            let placement = numbering.placement(number);
            let men = numbering.men(placement);
            if men.len() as usize != 1 + force.pieces.len() + force.pawns.len() as usize {
                continue;
            }
            let attacked = numbering.attacks(placement, force.pawns, men);
            let spare = exits.spare_men(placement.king, men);
            defences[number] = Defence::new(placement.king, men, attacked, spare);
            winning[number] |= exits.won_by_pawn_move(&numbering, number);
            lost[number] = defences[number].lost();
            if !lost[number].is_empty() {
                numbering.add_to_predecessors(number, lost[number], &mut winning);
            }
        }
        let distances = vec![[Bitboard::EMPTY; DISTANCE_BITS]; size];
        let table = EndingTable { numbering, distances, lost };
        Self { table, defences, winning, distance: 0, is_whole: false }
    }

    /// Settles the positions of the next distance.
    fn grow(&mut self) {
        self.distance += 1;
        let mut newly_lost = Vec::new();
        for (number, winning) in self.winning.iter_mut().enumerate() {
            if winning.is_empty() {
                continue;
            }
            let defence = &mut self.defences[number];
            let won = std::mem::take(winning) & defence.unsettled;
            if won.is_empty() {
                continue;
            }
            defence.unsettled = defence.unsettled - won;
            defence.escapes = defence.escapes - won;
            for (bit, squares) in self.table.distances[number].iter_mut().enumerate() {
                *squares |= won & Bitboard::all_if(self.distance >> bit & 1 == 1);
            }
            let lost = defence.lost() - self.table.lost[number];
            if !lost.is_empty() {
                self.table.lost[number] |= lost;
                newly_lost.push((number, lost));
            }
        }
        self.is_whole = newly_lost.is_empty();
        for (number, lost) in newly_lost {
            self.table.numbering.add_to_predecessors(number, lost, &mut self.winning);
        }
    }
}

/// The tables that play can go on in. A force with a pawn has two men at most.
struct Exits {
    /// Each pawn's move that is no promotion: the squares that must be empty, and the table after it.
    advances: Vec<(Bitboard, Arc<EndingTable>)>,
    /// Where there are two men: each pawn, and the table that it has once the other man is taken.
    lone_pawns: Vec<(Square, Arc<EndingTable>)>,
}

impl Exits {
    fn of(force: Force, tables: &EndingTables) -> Self {
        let mut exits = Self { advances: Vec::new(), lone_pawns: Vec::new() };
        for pawn in force.pawns {
            let from = Bitboard::of(pawn);
            let step = possibilities::pawn_steps(Color::White, from, force.pawns);
            let double_step = possibilities::pawn_double_steps(Color::White, step, force.pawns);
            for to in (step | double_step) - Bitboard::END_RANKS {
                let to = Bitboard::of(to);
                let after = Force { pawns: (force.pawns - from) | to, ..force };
                exits.advances.push((step | to, tables.whole(after)));
            }
            if force != Force::of_pawns(from) {
                exits.lone_pawns.push((pawn, tables.whole(Force::of_pawns(from))));
            }
        }
        exits
    }

    /// The men whose capture leaves a pawn that wins alone.
    fn spare_men(&self, king: Square, men: Bitboard) -> Bitboard {
        let placement = Placement { king, pieces: PieceSquares::default() };
        let mut spare = Bitboard::EMPTY;
        for (pawn, table) in &self.lone_pawns {
            if !men.has(*pawn) {
                continue;
            }
            for other in men - Bitboard::of(king) - Bitboard::of(*pawn) {
                if table.distance(placement, other).is_some() {
                    spare |= Bitboard::of(other);
                }
            }
        }
        spare
    }

    /// The bare king's squares against which a pawn's move wins.
    fn won_by_pawn_move(&self, numbering: &Numbering, number: usize) -> Bitboard {
        let all_pawns = numbering.force.pawns;
        let placement = numbering.placement(number);
        let men = numbering.men(placement);
        let mut won = Bitboard::EMPTY;
        for (way, table) in &self.advances {
            if !men.meets(*way) {
                won |= table.lost[number] - *way;
            }
        }
        for to in possibilities::pawn_steps(Color::White, all_pawns, men) & Bitboard::END_RANKS {
            let promoted = Bitboard::of(to);
            let from = promoted.forward(Color::Black);
            let men = (men - from) | promoted;
            let spare = self.spare_men(placement.king, men) & promoted;
            for role in [Role::Queen, Role::Rook] {
                let attacked = numbering.attacks(placement, all_pawns - from, men)
                    | possibilities::of(role, to, men);
                // With the move, a queen or a rook always wins.
                won |= Defence::new(placement.king, men, attacked, !promoted | spare).lost();
            }
        }
        won
    }
}

/// The tables that have been asked for. All of them together would take about 50 MB.
#[derive(Default)]
pub struct EndingTables {
    whole: Mutex<FxHashMap<Force, Arc<EndingTable>>>,
    growing: Mutex<FxHashMap<Force, GrowingTable>>,
}

impl EndingTables {
    /// A force's table. None if it is a large one, and the time runs out before it is whole: the
    /// next call then goes on with it.
    pub fn in_time(&self, force: Force, is_late: &dyn Fn() -> bool) -> Option<Arc<EndingTable>> {
        if force.pieces.len() < 2 {
            return Some(self.whole(force));
        }
        loop {
            if let Some(table) = self.kept(force) {
                return Some(table);
            }
            self.grow(force);
            if is_late() {
                return self.kept(force);
            }
        }
    }

    fn grow(&self, force: Force) {
        let mut growing = lock(&self.growing);
        // Another thread may have finished the table meanwhile.
        if self.kept(force).is_some() {
            return;
        }
        let mut part = growing.remove(&force).unwrap_or_else(|| GrowingTable::new(force, self));
        for _ in 0..DISTANCES_AT_ONCE {
            part.grow();
            if part.is_whole {
                self.keep(part.table);
                return;
            }
        }
        growing.insert(force, part);
    }

    fn whole(&self, force: Force) -> Arc<EndingTable> {
        if let Some(table) = self.kept(force) {
            return table;
        }
        let mut part = GrowingTable::new(force, self);
        while !part.is_whole {
            part.grow();
        }
        self.keep(part.table)
    }

    fn kept(&self, force: Force) -> Option<Arc<EndingTable>> {
        lock(&self.whole).get(&force).cloned()
    }

    fn keep(&self, table: EndingTable) -> Arc<EndingTable> {
        let table = Arc::new(table);
        lock(&self.whole).insert(table.numbering.force, Arc::clone(&table));
        table
    }
}
