//! Counts all the terms, for each side in turn.

use super::attacks::{AttackMaps, SideAttacks, US};
use super::terms::{Term, TermSink};
use super::{king, material, mobility, pawns, pieces, threats, winning};
use crate::rules::{Board, Color};

/// Gives `take` each side's count of each entry. One copy serves all callers that are in no hurry.
pub(crate) fn count_terms(board: &Board, take: &mut dyn FnMut(Color, Term, usize, i32)) {
    count_into(board, &mut CallbackSink { color: Color::White, take });
}

/// Gives `sink` every count. Each caller gets a copy of the whole evaluation.
#[inline(always)]
pub(crate) fn count_into(board: &Board, sink: &mut impl TermSink) {
    let mut counter = TermCounter::new(board);
    counter.count_material(sink);
    counter.count_pawns_and_kings(sink);
    counter.count_pieces(sink);
}

/// Hands on each count with its colour.
struct CallbackSink<'a> {
    color: Color,
    take: &'a mut dyn FnMut(Color, Term, usize, i32),
}

impl TermSink for CallbackSink<'_> {
    fn add(&mut self, term: Term, entry: usize, times: i32) {
        (self.take)(self.color, term, entry, times);
    }

    fn change_sides(&mut self) {
        self.color = !self.color;
    }
}

/// Counts a position's terms in three groups, of which the first two can be cached.
pub struct TermCounter {
    /// The board as each side sees it, playing up it as White.
    boards: [Board; 2],
    /// Each side's attacks, on its own board.
    sides: [SideAttacks; 2],
}

impl TermCounter {
    #[inline(always)]
    pub fn new(board: &Board) -> Self {
        let boards = [*board, board.mirrored()];
        Self { boards, sides: [SideAttacks::of(&boards[0]), SideAttacks::of(&boards[1])] }
    }

    /// The terms that depend on the [material key](material::material_key) alone.
    #[inline(always)]
    pub fn count_material(&mut self, sink: &mut impl TermSink) {
        self.for_each_side(
            sink,
            #[inline(always)]
            |board, _, sink| {
                material::count(board, sink);
                winning::count_material(board, sink);
            },
        );
    }

    /// The terms that depend on the pawns and kings alone.
    #[inline(always)]
    pub fn count_pawns_and_kings(&mut self, sink: &mut impl TermSink) {
        self.for_each_side(
            sink,
            #[inline(always)]
            |board, maps, sink| {
                pawns::count_placement(board, sink);
                pawns::count_structure(board, maps, sink);
                pawns::count_passed(board, maps, sink);
                king::count_shelter(board, sink);
                king::count_pawns_near(board, sink);
                winning::count_pawns(board, maps, sink);
            },
        );
    }

    /// All the other terms.
    #[inline(always)]
    pub fn count_pieces(&mut self, sink: &mut impl TermSink) {
        self.for_each_side(
            sink,
            #[inline(always)]
            |board, maps, sink| {
                sink.add_if(Term::Tempo, 0, board.turn == US);
                mobility::count_each_piece(board, maps, sink);
                pieces::count_minors(board, maps, sink);
                pieces::count_majors(board, maps, sink);
            },
        );
        // These terms need the attacks of both sides' pieces.
        self.for_each_side(
            sink,
            #[inline(always)]
            |board, maps, sink| {
                pawns::count_passed_with_pieces(board, maps, sink);
                mobility::count_space(board, maps, sink);
                winning::count_attacks(board, maps, sink);
                threats::count(board, maps, sink);
                king::count_safety(board, maps, sink);
            },
        );
    }

    /// Leaves the sink on the side where it began.
    #[inline(always)]
    fn for_each_side<S: TermSink>(
        &mut self,
        sink: &mut S,
        count: impl Fn(&Board, &mut AttackMaps, &mut S),
    ) {
        // Unrolled, the loop would crowd the search out of the processor's cache of instructions.
        for turn in 0..std::hint::black_box(2) {
            let side = turn % 2;
            let mut maps =
                AttackMaps { own: self.sides[side], enemy: self.sides[1 - side].mirrored() };
            count(&self.boards[side], &mut maps, sink);
            self.sides[side] = maps.own;
            sink.change_sides();
        }
    }
}
