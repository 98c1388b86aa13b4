//! A node's list of moves, each with the price that settles its turn.

use arrayvec::ArrayVec;

use super::generate::{MoveBatch, Wanted, generate};
use super::killers::KillerList;
use super::listed::{ListedMove, PieceSlots};
use super::machine::Machine;
use crate::eval::m20::worth;
use crate::eval::{Weights, material_gain};
use crate::rules::{Bitboard, Board, MAX_MOVES, MoveKind, Role, Square};
use crate::search::general::{Observer, Searcher};
use crate::search::vocabulary::{GameKind, Skip};

/// What a move costs that neither takes nor risks a man.
const PAR: i32 = 144;
const CASTLING: i32 = 128;
/// Every price above castling's is raised by this much, which lifts it over the killers'.
const LIFT: i32 = 64;
const FIRST_KILLER: i32 = 162;

/// What a king is worth in a price.
const KING: i32 = 32;

/// A move and its turn, in one word. The greatest goes first: the dearest move, then the least man,
/// then the move that was listed last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PricedMove(u64);

impl PricedMove {
    const PRICE_SHIFT: u32 = 56;
    const TIE_SHIFT: u32 = 48;
    const PLACE_SHIFT: u32 = 32;

    /// A move of a batch whose places begin at `first_place`.
    #[inline(always)]
    fn of(
        batch: &MoveBatch,
        first_place: usize,
        to: Square,
        victim: Option<Role>,
        risky: Bitboard,
    ) -> Self {
        let listed = ListedMove::new(batch.move_to(to), victim)
            .in_slot(batch.slot)
            .checking_from(batch.checking);
        let place = (first_place + batch.place_of(to)) as u64;
        let unpriced = Self(place << Self::PLACE_SHIFT | u64::from(listed.bits()));
        if batch.kind == MoveKind::Castling {
            return unpriced.at(CASTLING, 0);
        }
        let role = batch.kind.role();
        let mover = if role == Role::King { KING } else { worth(role) };
        // A promotion is priced at a whole queen.
        let promoted_pawn = if batch.kind == MoveKind::ToQueen { worth(Role::Pawn) } else { 0 };
        let if_safe = PAR + listed.gain() + promoted_pawn;
        let price = if risky.has(to) { lifted(if_safe - mover) } else { lifted(if_safe) };
        unpriced.at(price, 2 * KING - mover)
    }

    /// This move at another price. `tie` ranks the moves of one price.
    #[inline(always)]
    const fn at(self, price: i32, tie: i32) -> Self {
        let unpriced = self.0 & ((1 << Self::TIE_SHIFT) - 1);
        Self((price as u64) << Self::PRICE_SHIFT | (tie as u64) << Self::TIE_SHIFT | unpriced)
    }

    #[inline(always)]
    const fn listed(self) -> ListedMove {
        ListedMove::from_bits(self.0 as u32)
    }
}

#[derive(Default)]
pub struct PricedList {
    moves: ArrayVec<PricedMove, MAX_MOVES>,
    /// The squares to which the moves go, those already taken out included.
    reached: Bitboard,
}

impl PricedList {
    /// Lists and prices the moves.
    #[inline(always)]
    pub fn fill(
        &mut self,
        machine: &mut Machine,
        board: &Board,
        slots: PieceSlots,
        wanted: Wanted,
    ) {
        let risky = machine.risky_for(board.turn);
        let occupied = board.occupied();
        let mut first_place = 0;
        generate(
            board,
            slots,
            wanted,
            #[inline(always)]
            |batch| {
                // With the captures apart, most moves are priced with no look at the board.
                for to in batch.targets & occupied {
                    let victim = board.role_at(to);
                    self.moves.push(PricedMove::of(&batch, first_place, to, victim, risky));
                }
                for to in batch.targets - occupied {
                    self.moves.push(PricedMove::of(&batch, first_place, to, None, risky));
                }
                self.reached |= batch.targets;
                first_place += MoveBatch::PLACES;
            },
        );
        machine.work.count_list(self.moves.len());
    }

    /// Gives the killers their own prices.
    pub fn heed(&mut self, killers: &KillerList) {
        for priced in &mut self.moves {
            if let Some(rank) = killers.place_of(priced.listed()) {
                *priced = priced.at(FIRST_KILLER - rank as i32, 0);
            }
        }
    }

    /// Takes out the move whose turn it is. Most lists are dropped after one move, so none is sorted.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<ListedMove> {
        let mut greatest = self.moves.pop()?;
        for other in &mut self.moves {
            let lesser = greatest.min(*other);
            greatest = greatest.max(*other);
            *other = lesser;
        }
        Some(greatest.listed())
    }

    pub const fn reached(&self) -> Bitboard {
        self.reached
    }

    pub fn moves(&self) -> impl ExactSizeIterator<Item = ListedMove> {
        self.moves.iter().map(|priced| priced.listed())
    }
}

#[inline(always)]
const fn lifted(price: i32) -> i32 {
    if price > CASTLING { price + LIFT } else { price }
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
        if (owes_all || !board.is_quiet(mv)) && list.moves().all(|listed| listed.mv() != mv) {
            let falls_short = material_gain(board, mv, &Weights::default()) < least;
            search.skip(mv, if falls_short { Skip::ConditionSix } else { Skip::NotListed });
        }
    }
}
