//! A node's list of moves, each with the price that settles its turn.

use arrayvec::ArrayVec;

use super::generate::{MoveBatch, Wanted, generate};
use super::killers::KillerList;
use super::listed::{ListedMove, PieceSlots};
use super::machine::Machine;
use crate::eval::Weights;
use crate::eval::m20::{attacks_among, worth};
use crate::rules::{Bitboard, Board, MAX_MOVES, MoveKind, PlainCaptures, Role, Square};
use crate::search::general::skipped::{Roles, SkippedSet};
use crate::search::vocabulary::GameKind;

/// What a move costs that neither takes nor risks a man.
const PAR: i32 = 144;
const CASTLING: i32 = 128;
/// Every price above castling's is raised by this much, which lifts it over the killers'.
const LIFT: i32 = 64;
const FIRST_KILLER: i32 = 162;

/// What a king is worth in a price.
const KING: i32 = 32;

/// A pawn that takes a queen and becomes one wins 38.
const MORE_THAN_ANY_GAIN: i32 = 39;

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

/// The legal moves that a node's list leaves out. None if a glance shows that there are none.
///
/// In the forced game only captures, promotions and answers to check are owed a reason.
#[inline(always)]
pub fn left_out(board: &Board, game: GameKind, wanted: Wanted) -> Option<SkippedSet> {
    // A plain move neither promotes nor takes en passant.
    let may_have_others = PlainCaptures::may_miss_captures(board);
    let recorded = |least: i32| {
        let least = if may_have_others { least } else { next_plain_gain(least) };
        least.min(MORE_THAN_ANY_GAIN) as u8
    };
    let (set, has_plain_moves) = match wanted {
        Wanted::All => (SkippedSet::NotForcingGains { least: 0 }, false),
        Wanted::Answers { least, .. } => {
            (SkippedSet::PoorAnswers { least: recorded(least) }, least > 0)
        }
        Wanted::Forcing { least } if game == GameKind::Forced => (
            SkippedSet::NotForcingGains { least: recorded(least) },
            attacks_lesser_man(board, least),
        ),
        Wanted::Forcing { least } => (SkippedSet::NotForcing { least: recorded(least) }, true),
    };
    (has_plain_moves || may_have_others).then_some(set)
}

/// Whether the mover attacks a man that is worth less than so much.
#[inline(always)]
fn attacks_lesser_man(board: &Board, least: i32) -> bool {
    if least <= worth(Role::Pawn) {
        return false;
    }
    let lesser = board.side(!board.turn) - Roles::worth(least, &Weights::default()).men(board);
    attacks_among(board, board.turn, board.occupied()).meets(lesser)
}

/// Rounds an amount up to one that a plain move can win. That leaves out the same plain moves, and a
/// trace with fewer different amounts packs better.
#[inline(always)]
fn next_plain_gain(least: i32) -> i32 {
    let mut next = MORE_THAN_ANY_GAIN;
    for gain in [worth(Role::Queen), worth(Role::Rook), worth(Role::Knight), worth(Role::Pawn), 0] {
        next = if gain >= least { gain } else { next };
    }
    next
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::eval::material_gain;
    use crate::rules::Move;
    use crate::rules::testing::{KIWIPETE, games, games_from, seeded};
    use crate::search::vocabulary::Skip;

    /// Promotions, and pawns that check as they pass another.
    const DELICATE: [&str; 4] = [
        KIWIPETE,
        "1n2k2r/P5P1/8/8/8/8/1p5p/R3K1N1 w Qk - 0 1",
        "8/2p1p3/8/3P4/3K4/8/8/k7 b - - 0 1",
        "8/8/3k4/8/2p1p3/8/3P4/K7 w - - 0 1",
    ];

    /// The legal moves that are owed a reason, and that the generator does not hand out.
    fn unlisted(board: &Board, game: GameKind, wanted: Wanted, least: i32) -> Vec<(Move, Skip)> {
        let mut listed = Vec::new();
        generate(board, PieceSlots::of(board), wanted, |batch| {
            listed.extend(batch.targets.map(|to| batch.move_to(to)));
        });
        let owes_all = game != GameKind::Forced || !matches!(wanted, Wanted::Forcing { .. });
        let mut unlisted = Vec::new();
        for mv in board.moves() {
            if (owes_all || !board.is_quiet(mv)) && !listed.contains(&mv) {
                let falls_short = material_gain(board, mv, &Weights::default()) < least;
                unlisted.push((mv, if falls_short { Skip::ConditionSix } else { Skip::NotListed }));
            }
        }
        unlisted
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_set_that_is_left_out_has_just_the_moves_that_are_not_listed(
            game in prop_oneof![games(100), games_from(&DELICATE, 8)],
            least in prop_oneof![0..4, 0..45],
        ) {
            for (position, last) in game.positions()[1..].iter().zip(game.moves()) {
                let board = position.board();
                let checker = last.to();
                let mut wishes = vec![(Wanted::All, 0), (Wanted::Forcing { least }, least)];
                if board.attackers(!board.turn, board.king(board.turn), board.occupied()).has(checker) {
                    wishes.push((Wanted::Answers { checker, least }, least));
                }
                for (wanted, least) in wishes {
                    for kind in [GameKind::Forced, GameKind::Absolute] {
                        let mut named = Vec::new();
                        if let Some(set) = left_out(board, kind, wanted) {
                            set.name(board, &mut named);
                        }
                        prop_assert_eq!(named, unlisted(board, kind, wanted, least), "{}", position);
                    }
                }
            }
        }
    }
}
