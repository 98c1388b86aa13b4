//! A node's list of moves, each with the price that settles its turn.

use arrayvec::ArrayVec;

use super::generate::{Wanted, generate};
use super::killers::Killers;
use super::listed::{Listed, Slots};
use super::machine::Machine;
use crate::eval::Material;
use crate::rules::{Bitboard, Board, MAX_MOVES, MoveKind, Role};

/// What a move costs that neither takes nor risks a man.
const PAR: i32 = 144;
const CASTLING: i32 = 128;
/// Every price above castling's is raised by this much, which lifts it over the killers'.
const LIFT: i32 = 64;
const FIRST_KILLER: i32 = 162;

/// Dearest first, then the least man, then the move that was listed last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Precedence(u32);

impl Precedence {
    #[inline]
    const fn new(price: i32, tie: i32, place: usize) -> Self {
        Self((price as u32) << 24 | (tie as u32) << 16 | place as u32)
    }
}

#[derive(Default)]
pub struct List(ArrayVec<(Precedence, Listed), MAX_MOVES>);

impl List {
    /// Lists and prices the moves.
    #[inline(always)]
    pub fn fill(
        &mut self,
        machine: &mut Machine,
        board: &Board,
        slots: Slots,
        wanted: Wanted,
        killers: Option<&Killers>,
    ) {
        generate(board, slots, wanted, &mut |listed| self.0.push((Precedence(0), listed)));
        let risky = machine.risky_for(board.turn);
        for (place, (precedence, listed)) in self.0.iter_mut().enumerate() {
            let (price, tie) = match killers.and_then(|killers| killers.place_of(*listed)) {
                Some(rank) => (FIRST_KILLER - rank as i32, 0),
                None => price(board, *listed, risky),
            };
            *precedence = Precedence::new(price, tie, place);
        }
        machine.work.count_list(self.0.len());
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Listed> {
        let (place, _) =
            self.0.iter().enumerate().max_by_key(|(_, (precedence, _))| *precedence)?;
        Some(self.0.swap_remove(place).1)
    }

    pub fn moves(&self) -> impl ExactSizeIterator<Item = Listed> {
        self.0.iter().map(|&(_, listed)| listed)
    }
}

/// The price, and what settles a tie.
#[inline(always)]
fn price(board: &Board, listed: Listed, risky: Bitboard) -> (i32, i32) {
    const KING: i32 = 32;
    let (mv, worth) = (listed.mv, |role| Material::default().of(role));
    if listed.is_castling() {
        return (CASTLING, 0);
    }
    let mover = if mv.role() == Role::King { KING } else { worth(mv.role()) };
    let gain = board.victim(mv).map_or(0, worth)
        + if mv.kind() == MoveKind::ToQueen { worth(Role::Queen) } else { 0 };
    let price = PAR + gain - if risky.has(mv.to()) { mover } else { 0 };
    (price + if price > CASTLING { LIFT } else { 0 }, 2 * KING - mover)
}
