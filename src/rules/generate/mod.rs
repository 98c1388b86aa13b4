//! Legal move generation: possibility masks, cut down by checks and pins.

mod lanes;
mod move_masks;
mod plain_captures;
mod two_plies;

pub(crate) use lanes::count_in_lanes;
pub(crate) use plain_captures::PlainCaptures;

use super::possibilities::{self, between};
use super::{Bitboard, Board, Color, Move, MoveKind, MoveList, Role, Square, Wing};
use crate::support::Cpu;

/// Which of the legal moves to generate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    All,
    Captures,
    NoCaptures,
    /// Captures and promotions.
    Material,
    /// Moves that neither capture nor promote.
    Quiet,
}

/// Takes moves a whole mask at a time, so that counting them is a population count.
trait MoveSink {
    /// Moves of one man.
    fn man(&mut self, kind: MoveKind, from: Square, targets: Bitboard);
    /// Moves of several pawns, each by the same step.
    fn pawns(&mut self, kind: MoveKind, step: i8, targets: Bitboard);
}

struct MoveCounter(u32);

impl MoveSink for MoveCounter {
    #[inline(always)]
    fn man(&mut self, _: MoveKind, _: Square, targets: Bitboard) {
        self.0 += targets.len();
    }

    #[inline(always)]
    fn pawns(&mut self, _: MoveKind, _: i8, targets: Bitboard) {
        self.0 += targets.len();
    }
}

struct MoveVisitor<F>(F);

impl<F: FnMut(Move)> MoveSink for MoveVisitor<F> {
    #[inline(always)]
    fn man(&mut self, kind: MoveKind, from: Square, targets: Bitboard) {
        for to in targets {
            self.0(Move::new(kind, from, to));
        }
    }

    #[inline(always)]
    fn pawns(&mut self, kind: MoveKind, step: i8, targets: Bitboard) {
        for to in targets {
            self.0(Move::new(kind, to.offset(-step), to));
        }
    }
}

/// The moves that reach some squares or leave others.
#[derive(Clone, Copy)]
pub(crate) struct MoveSet {
    /// The squares to reach, by the role of the man that moves.
    pub targets: [Bitboard; 6],
    /// Every move from one of these squares is in the set.
    pub movers: Bitboard,
}

impl MoveSet {
    pub const ALL: Self = Self { targets: [Bitboard::FULL; 6], movers: Bitboard::FULL };

    #[inline]
    pub fn has(&self, mv: Move) -> bool {
        self.targets[mv.role() as usize].has(mv.to()) || self.movers.has(mv.from())
    }
}

/// Passes on only the moves of a set.
struct MoveFilter<'m, S> {
    set: &'m MoveSet,
    sink: S,
}

impl<S: MoveSink> MoveSink for MoveFilter<'_, S> {
    #[inline(always)]
    fn man(&mut self, kind: MoveKind, from: Square, targets: Bitboard) {
        let MoveSet { targets: wanted, movers } = self.set;
        let leaving = Bitboard::all_if(movers.has(from));
        self.sink.man(kind, from, targets & (wanted[kind.role() as usize] | leaving));
    }

    #[inline(always)]
    fn pawns(&mut self, kind: MoveKind, step: i8, targets: Bitboard) {
        let MoveSet { targets: wanted, movers } = self.set;
        let leaving = Bitboard(movers.0.rotate_left(step as u32));
        self.sink.pawns(kind, step, targets & (wanted[Role::Pawn as usize] | leaving));
    }
}

/// The masks that keep a side's other men from leaving their king in check.
struct ChecksAndPins {
    /// Where a man other than the king may go: anywhere, or in check only to take or block.
    check_mask: Bitboard,
    /// The ranks and files along which a man is pinned, up to and including the pinner.
    straight_pins: Bitboard,
    diagonal_pins: Bitboard,
}

impl ChecksAndPins {
    #[inline(always)]
    fn on(board: &Board, us: Color) -> Self {
        let king = board.king(us);
        let theirs = board.side(!us);
        let pawns = possibilities::pawn(us, king) & board.role(Role::Pawn);
        let leapers = (pawns | (possibilities::knight(king) & board.role(Role::Knight))) & theirs;
        let mut check_mask = Bitboard::FULL;
        for checker in leapers {
            check_mask &= Bitboard::of(checker);
        }
        let straight = possibilities::straight_lines(king) & board.straight_sliders() & theirs;
        let straight_pins = Self::scan_sliders(board, king, straight, &mut check_mask);
        let diagonal = possibilities::diagonal_lines(king) & board.diagonal_sliders() & theirs;
        let diagonal_pins = Self::scan_sliders(board, king, diagonal, &mut check_mask);
        Self { check_mask, straight_pins, diagonal_pins }
    }

    /// Returns the rays along which `sliders` pin a man, and narrows the mask for each that checks.
    #[inline(always)]
    fn scan_sliders(
        board: &Board,
        king: Square,
        sliders: Bitboard,
        check_mask: &mut Bitboard,
    ) -> Bitboard {
        let mut pins = Bitboard::EMPTY;
        for slider in sliders {
            let blockers = between(king, slider) & board.occupied();
            let ray = between(king, slider) | Bitboard::of(slider);
            if blockers.is_empty() {
                *check_mask &= ray;
            } else if !blockers.has_several() {
                pins |= ray;
            }
        }
        pins
    }

    #[inline]
    fn pins(&self) -> Bitboard {
        self.straight_pins | self.diagonal_pins
    }
}

impl Board {
    /// Calls `visit` with each legal move in scope.
    #[inline(always)]
    pub fn for_each_move(&self, scope: Scope, visit: impl FnMut(Move)) {
        self.for_each_move_by(self.turn, scope, visit);
    }

    /// As [`Self::for_each_move`]. A constant `us` specialises the code on the side to move.
    #[inline(always)]
    pub fn for_each_move_by(&self, us: Color, scope: Scope, visit: impl FnMut(Move)) {
        self.generate(us, scope, &mut MoveVisitor(visit));
    }

    /// Calls `visit` with each legal move of a set.
    #[inline(always)]
    pub fn for_each_move_among(&self, set: &MoveSet, visit: impl FnMut(Move)) {
        self.generate(self.turn, Scope::All, &mut MoveFilter { set, sink: MoveVisitor(visit) });
    }

    /// Counts the legal moves of `us`, the side to move, without making or listing them.
    #[inline(always)]
    pub fn count_moves_by(&self, us: Color) -> u32 {
        let mut counter = MoveCounter(0);
        self.generate(us, Scope::All, &mut counter);
        counter.0
    }

    #[inline(always)]
    pub fn count_captures(&self) -> u32 {
        let mut counter = MoveCounter(0);
        self.generate(self.turn, Scope::Captures, &mut counter);
        counter.0
    }

    pub fn count_moves(&self) -> u32 {
        Cpu::detect().run(
            #[inline(always)]
            || self.count_moves_by(self.turn),
        )
    }

    pub fn moves(&self) -> MoveList {
        let mut moves = MoveList::new();
        self.for_each_move(Scope::All, |mv| moves.push(mv));
        moves
    }

    /// The legal moves that end on these squares.
    pub fn moves_onto(&self, squares: Bitboard) -> MoveList {
        let mut moves = MoveList::new();
        let set = MoveSet { targets: [squares; 6], movers: Bitboard::EMPTY };
        Cpu::detect().run(
            #[inline(always)]
            || self.for_each_move_among(&set, |mv| moves.push(mv)),
        );
        moves
    }

    /// Whether the side to move has a move. `in_check` is [`Self::in_check`], which callers know already.
    #[inline(always)]
    pub fn has_move(&self, in_check: bool) -> bool {
        let has_free_step = || {
            !self.free_pawn_steps(self.turn).is_empty() || !self.free_steps(self.turn).is_empty()
        };
        (!in_check && has_free_step()) || self.has_safe_king_step() || self.count_moves() > 0
    }

    /// Empty squares that are one step from a man that shares no line with its king, and so cannot
    /// be pinned. Nearly always there are some.
    #[inline(always)]
    pub fn free_steps(&self, us: Color) -> Bitboard {
        let free = self.off_the_kings_lines(us);
        let straight = free & self.straight_sliders();
        let diagonal = (free & self.diagonal_sliders()).beside();
        let forwards = (free & self.role(Role::Pawn)) | straight | diagonal;
        (forwards.forward(us) | (straight | diagonal).forward(!us) | straight.beside())
            - self.occupied()
    }

    /// The [`Self::free_steps`] that pawns can make, which are quicker to find.
    #[inline(always)]
    pub fn free_pawn_steps(&self, us: Color) -> Bitboard {
        let pawns = self.off_the_kings_lines(us) & self.role(Role::Pawn);
        possibilities::pawn_steps(us, pawns, self.occupied())
    }

    /// The men, other than the king, that share no line with it. None of them can be pinned.
    #[inline(always)]
    fn off_the_kings_lines(&self, us: Color) -> Bitboard {
        let king = self.king(us);
        let lines = possibilities::straight_lines(king) | possibilities::diagonal_lines(king);
        self.side(us) - self.role(Role::King) - lines
    }

    #[inline(always)]
    fn has_safe_king_step(&self) -> bool {
        let us = self.turn;
        let king = self.king(us);
        for to in possibilities::king(king) - self.side(us) {
            if self.attackers(!us, to, self.occupied() - Bitboard::of(king)).is_empty() {
                return true;
            }
        }
        false
    }

    /// Whether a quiet move from another position is legal in this one. Castling never is.
    #[inline(always)]
    pub fn allows_quiet(&self, mv: Move) -> bool {
        let us = self.turn;
        let occupied = self.occupied();
        let man = self.men(us, mv.role()) & Bitboard::of(mv.from());
        if man.is_empty() {
            return false;
        }
        let step = possibilities::pawn_steps(us, man, occupied);
        let targets = match mv.kind() {
            MoveKind::Pawn => step,
            MoveKind::DoubleStep => possibilities::pawn_double_steps(us, step, occupied),
            _ => possibilities::of(mv.role(), mv.from(), occupied) - occupied,
        };
        targets.has(mv.to()) && !self.after(mv).is_checked(us)
    }

    /// The pawns that may legally capture en passant.
    #[inline(always)]
    pub fn en_passant_capturers(&self, us: Color) -> Bitboard {
        // With no such square this looks at a1, so the result is masked.
        let beside = possibilities::pawn(!us, self.en_passant.lowest())
            & self.men(us, Role::Pawn)
            & Bitboard::all_if(!self.en_passant.is_empty());
        if beside.is_empty() { beside } else { self.safe_en_passant_capturers(beside) }
    }

    /// Two men leave their squares at once, which no pin mask foresees: try the move.
    #[cold]
    fn safe_en_passant_capturers(self, pawns: Bitboard) -> Bitboard {
        let capture = |from| Move::new(MoveKind::EnPassant, from, self.en_passant.lowest());
        pawns.filter(|&from| !self.after(capture(from)).is_checked(self.turn)).collect()
    }

    #[inline(always)]
    fn generate(&self, us: Color, scope: Scope, sink: &mut impl MoveSink) {
        let masks = ChecksAndPins::on(self, us);
        let wanted = match scope {
            Scope::All => !self.side(us),
            Scope::Captures | Scope::Material => self.side(!us),
            Scope::NoCaptures | Scope::Quiet => !self.occupied(),
        };
        self.generate_pawns(us, scope, &masks, sink);
        self.generate_pieces(us, wanted & masks.check_mask, &masks, sink);
        self.generate_king(us, wanted, sink);
    }

    #[inline(always)]
    fn generate_pawns(
        &self,
        us: Color,
        scope: Scope,
        masks: &ChecksAndPins,
        sink: &mut impl MoveSink,
    ) {
        use possibilities::{
            pawn_captures_left, pawn_captures_right, pawn_double_steps, pawn_steps,
        };
        let &ChecksAndPins { check_mask, straight_pins, diagonal_pins } = masks;
        let pawns = self.men(us, Role::Pawn);
        let occupied = self.occupied();
        let forward = us.forward();
        let free = pawns - masks.pins();

        let steps = pawn_steps(us, free, occupied)
            | (pawn_steps(us, pawns & straight_pins, occupied) & straight_pins);
        let wanted_steps = match scope {
            Scope::All | Scope::NoCaptures => check_mask,
            Scope::Captures => Bitboard::EMPTY,
            Scope::Material => check_mask & Bitboard::END_RANKS,
            Scope::Quiet => check_mask - Bitboard::END_RANKS,
        };
        let pinned = pawns & diagonal_pins;
        let may_take = !matches!(scope, Scope::NoCaptures | Scope::Quiet);
        let victims = self.side(!us) & check_mask & Bitboard::all_if(may_take);
        let left = pawn_captures_left(us, free) | (pawn_captures_left(us, pinned) & diagonal_pins);
        let right =
            pawn_captures_right(us, free) | (pawn_captures_right(us, pinned) & diagonal_pins);
        let single = steps & wanted_steps;
        let left = left & victims;
        let right = right & victims;

        sink.pawns(MoveKind::Pawn, forward, single - Bitboard::END_RANKS);
        sink.pawns(MoveKind::Pawn, forward - 1, left - Bitboard::END_RANKS);
        sink.pawns(MoveKind::Pawn, forward + 1, right - Bitboard::END_RANKS);
        if matches!(scope, Scope::All | Scope::NoCaptures | Scope::Quiet) {
            let doubles = pawn_double_steps(us, steps, occupied) & check_mask;
            sink.pawns(MoveKind::DoubleStep, 2 * forward, doubles);
        }
        if (single | left | right).meets(Bitboard::END_RANKS) {
            for kind in MoveKind::PROMOTIONS {
                sink.pawns(kind, forward, single & Bitboard::END_RANKS);
                sink.pawns(kind, forward - 1, left & Bitboard::END_RANKS);
                sink.pawns(kind, forward + 1, right & Bitboard::END_RANKS);
            }
        }
        if may_take {
            for from in self.en_passant_capturers(us) {
                sink.man(MoveKind::EnPassant, from, self.en_passant);
            }
        }
    }

    #[inline(always)]
    fn generate_pieces(
        &self,
        us: Color,
        wanted: Bitboard,
        masks: &ChecksAndPins,
        sink: &mut impl MoveSink,
    ) {
        let &ChecksAndPins { straight_pins, diagonal_pins, .. } = masks;
        let ours = self.side(us);
        let occupied = self.occupied();
        let queen_or = |kind, from| {
            std::hint::select_unpredictable(self.role(Role::Queen).has(from), MoveKind::Queen, kind)
        };
        let allowed = |from, pins: Bitboard| if pins.has(from) { wanted & pins } else { wanted };

        for from in self.men(us, Role::Knight) - masks.pins() {
            sink.man(MoveKind::Knight, from, possibilities::knight(from) & wanted);
        }
        for from in (self.diagonal_sliders() & ours) - straight_pins {
            let targets = possibilities::bishop(from, occupied) & allowed(from, diagonal_pins);
            sink.man(queen_or(MoveKind::Bishop, from), from, targets);
        }
        for from in (self.straight_sliders() & ours) - diagonal_pins {
            let targets = possibilities::rook(from, occupied) & allowed(from, straight_pins);
            sink.man(queen_or(MoveKind::Rook, from), from, targets);
        }
    }

    #[inline(always)]
    fn generate_king(&self, us: Color, wanted: Bitboard, sink: &mut impl MoveSink) {
        let king = self.king(us);
        let steps = possibilities::king(king) & wanted;
        // A king that may castle can also step towards its rook.
        if steps.is_empty() {
            return;
        }
        // Castling can touch any square from file c to file g.
        let castling_path =
            if self.castling.any(us) { Bitboard(0x7C).seen_by(us) } else { Bitboard::EMPTY };
        let attacked =
            self.attacked_by(!us, steps | castling_path, self.occupied() - Bitboard::of(king));
        sink.man(MoveKind::King, king, steps - attacked);

        let home = Wing::king_from(us);
        for wing in Wing::BOTH {
            let target = Bitboard::of(wing.king_to(us));
            let king_path = Bitboard::of(home) | Bitboard::of(wing.rook_to(us)) | target;
            if self.castling.allows(us, wing)
                && !between(home, wing.rook_from(us)).meets(self.occupied())
                && !king_path.meets(attacked)
            {
                sink.man(MoveKind::Castling, home, target & wanted);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, position, seeded};

    fn cozy_moves(fen: &str) -> Vec<String> {
        let board: cozy_chess::Board = fen.parse().unwrap();
        let mut moves = Vec::new();
        board.generate_moves(|set| {
            let text = |mv| cozy_chess::util::display_uci_move(&board, mv).to_string();
            moves.extend(set.into_iter().map(text));
            false
        });
        moves.sort();
        moves
    }

    #[test]
    fn the_free_steps_are_those_of_men_off_the_kings_lines() {
        let steps = |fen| {
            let squares: Vec<_> = position(fen).board().free_steps(Color::White).collect();
            format!("{squares:?}")
        };
        assert_eq!(steps("7k/8/8/8/8/1P6/1P4P1/K7 w - -"), "[g3, b4]");
        assert_eq!(steps("7k/8/8/8/8/4R3/8/K1R5 w - -"), "[e2, d3, f3, e4]");
        assert_eq!(steps("7k/8/8/8/8/4B3/B7/K7 w - -"), "[d2, f2, d4, f4]");
    }

    proptest! {
        #![proptest_config(seeded(150))]

        #[test]
        fn legal_moves_equal_those_of_cozy_chess(game in games(100)) {
            for position in game.positions() {
                let board = position.board();
                let mut ours: Vec<_> = board.moves().iter().map(Move::to_string).collect();
                ours.sort();
                prop_assert_eq!(&ours, &cozy_moves(&position.to_string()), "{}", position);
                prop_assert_eq!(board.count_moves() as usize, ours.len());
                let captures = position.legal_moves().filter(|&mv| board.is_capture(mv));
                prop_assert_eq!(board.count_captures() as usize, captures.count());
                prop_assert_eq!(board.has_move(board.in_check()), !ours.is_empty());
            }
        }

        #[test]
        fn a_quiet_move_from_elsewhere_is_allowed_only_if_legal(game in games(60)) {
            let board = game.position().board();
            let legal = board.moves();
            for earlier in game.positions().iter().map(|position| position.board()) {
                for mv in earlier.moves().into_iter().filter(|&mv| earlier.is_quiet(mv)) {
                    let expected = legal.contains(&mv) && board.is_quiet(mv) && mv.kind() != MoveKind::Castling;
                    prop_assert_eq!(board.allows_quiet(mv), expected);
                }
            }
        }

        #[test]
        fn a_scope_selects_from_the_legal_moves(game in games(100)) {
            for board in game.positions().iter().map(|position| position.board()) {
                for scope in [Scope::Captures, Scope::NoCaptures, Scope::Material, Scope::Quiet] {
                    let mut expected = board.moves();
                    expected.retain(|mv| match scope {
                        Scope::Captures => board.is_capture(*mv),
                        Scope::NoCaptures => !board.is_capture(*mv),
                        _ => board.is_quiet(*mv) == (scope == Scope::Quiet),
                    });
                    let mut found = MoveList::new();
                    board.for_each_move(scope, |mv| found.push(mv));
                    prop_assert_eq!(found, expected);
                }
            }
        }
    }
}
