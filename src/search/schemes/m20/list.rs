//! A node's list of moves, each with the price that settles its turn.

use arrayvec::ArrayVec;

use super::generate::{Wanted, generate};
use super::killers::KillerList;
use super::listed::{ListedMove, PieceSlots};
use super::machine::Machine;
use crate::eval::{Material, Weights, material_gain};
use crate::rules::{Bitboard, Board, MAX_MOVES, MoveKind, Role};
use crate::search::general::{Observer, Searcher};
use crate::search::vocabulary::{GameKind, Skip};

/// What a move costs that neither takes nor risks a man.
const PAR: i32 = 144;
const CASTLING: i32 = 128;
/// Every price above castling's is raised by this much, which lifts it over the killers'.
const LIFT: i32 = 64;
const FIRST_KILLER: i32 = 162;

/// The order of search: the dearest move first, then the least man, then the move that was listed last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Precedence(u32);

impl Precedence {
    #[inline]
    const fn new(price: i32, tie: i32, place: usize) -> Self {
        Self((price as u32) << 24 | (tie as u32) << 16 | place as u32)
    }
}

#[derive(Default)]
pub struct PricedList(ArrayVec<(Precedence, ListedMove), MAX_MOVES>);

impl PricedList {
    /// Lists and prices the moves.
    #[inline(always)]
    pub fn fill(
        &mut self,
        machine: &mut Machine,
        board: &Board,
        slots: PieceSlots,
        wanted: Wanted,
        killers: Option<&KillerList>,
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

    /// Takes out the move whose turn it is.
    #[inline]
    pub fn pop(&mut self) -> Option<ListedMove> {
        let (place, _) =
            self.0.iter().enumerate().max_by_key(|(_, (precedence, _))| *precedence)?;
        Some(self.0.swap_remove(place).1)
    }

    pub fn moves(&self) -> impl ExactSizeIterator<Item = ListedMove> {
        self.0.iter().map(|&(_, listed)| listed)
    }
}

/// A move's price, and what settles a tie.
#[inline(always)]
fn price(board: &Board, listed: ListedMove, risky: Bitboard) -> (i32, i32) {
    const KING: i32 = 32;
    let mv = listed.mv;
    let worth = |role| Material::default().of(role);
    if listed.is_castling() {
        return (CASTLING, 0);
    }
    let mover = if mv.role() == Role::King { KING } else { worth(mv.role()) };
    let captured = board.victim(mv).map_or(0, worth);
    let promoted = if mv.kind() == MoveKind::ToQueen { worth(Role::Queen) } else { 0 };
    let risked = if risky.has(mv.to()) { mover } else { 0 };
    let price = PAR + captured + promoted - risked;
    let lift = if price > CASTLING { LIFT } else { 0 };
    (price + lift, 2 * KING - mover)
}

/// Tells a trace which legal moves a node's list left out, and why.
///
/// In the forced game only captures, promotions and answers to check are owed a reason.
#[inline(always)]
pub fn report_skips<O: Observer, M>(
    search: &mut Searcher<O, M>,
    board: &Board,
    game: GameKind,
    wanted: Wanted,
    list: &PricedList,
) {
    if !O::LISTENS {
        return;
    }
    let least = match wanted {
        Wanted::All => 0,
        Wanted::Answers { least, .. } | Wanted::Forcing { least } => least,
    };
    let owes_all = game != GameKind::Forced || !matches!(wanted, Wanted::Forcing { .. });
    for mv in board.moves() {
        if (owes_all || !board.is_quiet(mv)) && list.moves().all(|listed| listed.mv != mv) {
            let falls_short = material_gain(board, mv, &Weights::default()) < least;
            search.skip(mv, if falls_short { Skip::ConditionSix } else { Skip::NotListed });
        }
    }
}
