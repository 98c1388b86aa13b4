//! Counts all the terms, for each side in turn.

use super::attacked_man::AttackedMan;
use super::attacks::{AttackMaps, SideAttacks, US};
use super::terms::{Term, TermSink};
use super::{king, material, mobility, passed, pawns, pieces, threats, winning};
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
    counter.count_pieces(sink, AttackedMan::count);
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
    /// The attacks on each of the boards.
    maps: [AttackMaps; 2],
}

impl TermCounter {
    #[inline(always)]
    pub fn new(board: &Board) -> Self {
        let boards = [*board, board.mirrored()];
        let white = SideAttacks::of(&boards[0]);
        let black = SideAttacks::of(&boards[1]);
        let maps = [
            AttackMaps::new(&boards[0], white, &black),
            AttackMaps::new(&boards[1], black, &white),
        ];
        Self { boards, maps }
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
                pawns::count_placement(board, maps, sink);
                pawns::count_structure(board, maps, sink);
                passed::count(board, maps, sink);
                king::count_shelter(board, sink);
                king::count_pawns_near(board, sink);
                king::count_pawns_for_kings(board, sink);
                winning::count_pawns(board, maps, sink);
            },
        );
    }

    /// All the other terms. Those of each attacked man are left to `count_attacked`.
    #[inline(always)]
    pub fn count_pieces<S: TermSink>(
        &mut self,
        sink: &mut S,
        mut count_attacked: impl FnMut(AttackedMan, &mut S),
    ) {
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
        // The rest need the attacks of both sides' pieces.
        let [white, black] = &mut self.maps;
        white.enemy.copy_piece_attacks(&black.own);
        black.enemy.copy_piece_attacks(&white.own);
        self.for_each_side(
            sink,
            #[inline(always)]
            |board, maps, sink| {
                passed::count_with_pieces(board, maps, sink);
                mobility::count_space(board, maps, sink);
                winning::count_with_pieces(board, maps, sink);
                threats::count(board, maps, sink);
                AttackedMan::for_each(
                    board,
                    maps,
                    #[inline(always)]
                    |man| count_attacked(man, sink),
                );
                king::count_safety(board, maps, sink);
            },
        );
    }

    /// Leaves the sink on the side where it began.
    #[inline(always)]
    fn for_each_side<S: TermSink>(
        &mut self,
        sink: &mut S,
        mut count: impl FnMut(&Board, &mut AttackMaps, &mut S),
    ) {
        for side in 0..2 {
            // If the compiler knew the side, it would copy the loop's body or every weight.
            let side = std::hint::black_box(side) % 2;
            count(&self.boards[side], &mut self.maps[side], sink);
            sink.change_sides();
        }
    }
}
