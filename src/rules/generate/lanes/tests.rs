use proptest::prelude::*;

use super::count_in_lanes;
use crate::rules::testing::{games, position, seeded};
use crate::rules::{Bitboard, Board, Chessbyte, Color, Piece, Position, Role, Square, Wing};
use crate::support::Cpu;

fn cozy_two_plies(board: &cozy_chess::Board) -> u64 {
    let mut count = 0;
    board.generate_moves(|moves| {
        for mv in moves {
            let mut next = board.clone();
            next.play_unchecked(mv);
            next.generate_moves(|replies| {
                count += replies.len() as u64;
                false
            });
        }
        false
    });
    count
}

fn counted(cpu: Cpu, keys: &[Chessbyte]) -> Vec<u64> {
    let mut counts = Vec::new();
    count_in_lanes(cpu, keys, |count| counts.push(count));
    counts
}

/// Work that any lane needs is done for all, so a neighbour could hide a wrong shortcut. Each position
/// is therefore counted alone too.
fn assert_counts_are_cozys(positions: &[Position]) {
    let keys: Vec<_> = positions.iter().map(Position::chessbyte).collect();
    let together = Cpu::all().map(|cpu| counted(cpu, &keys));
    for (index, position) in positions.iter().enumerate() {
        let expected = cozy_two_plies(&position.to_string().parse().unwrap());
        assert_eq!(counted(Cpu::detect(), &keys[index..=index]), [expected], "{position}");
        for (cpu, counts) in Cpu::all().into_iter().zip(&together) {
            assert_eq!(counts[index], expected, "{position} on {cpu:?}");
            assert_eq!(position.board().count_two_plies(cpu), expected, "{position} on {cpu:?}");
        }
    }
}

/// Men scattered at random have far more checks, pins and promotions than those of a game. If
/// `may_castle`, the kings and rooks are at home.
fn scattered(turn: Color, may_castle: bool, kings: [usize; 2], men: &[(Piece, usize)]) -> Board {
    let mut board = Board::empty(turn);
    for (color, king) in Color::BOTH.into_iter().zip(kings) {
        let square = if may_castle { Wing::king_from(color) } else { Square::new(king) };
        board.put(Piece::new(color, Role::King), square);
        if may_castle {
            for wing in Wing::BOTH {
                board.put(Piece::new(color, Role::Rook), wing.rook_from(color));
                board.castling.grant(color, wing);
            }
        }
    }
    for &(piece, square) in men {
        let barred = Bitboard::END_RANKS & Bitboard::all_if(piece.role == Role::Pawn);
        if !(board.occupied() | barred).has(Square::new(square)) {
            board.put(piece, Square::new(square));
        }
    }
    board
}

/// A scattered position, and those a move later, among which are the rights to take en passant.
fn scattered_families() -> impl Strategy<Value = Vec<Position>> {
    use Role::{Bishop, Knight, Pawn, Queen, Rook};
    let color = || prop::sample::select(&Color::BOTH[..]);
    let role = prop::sample::select(&[Pawn, Pawn, Pawn, Knight, Bishop, Rook, Queen][..]);
    // The end ranks, where castling and promotion happen, get more than their share.
    let square = prop_oneof![6 => 0..64usize, 1 => 0..8usize, 1 => 56..64usize];
    let man = ((color(), role).prop_map(|(color, role)| Piece::new(color, role)), square);
    let men = prop::collection::vec(man, 0..18);
    let parts = (color(), prop::bool::weighted(0.4), [0..32usize, 32..64usize], men);
    parts.prop_filter_map("not legal", |(turn, may_castle, kings, men)| {
        let board = scattered(turn, may_castle, kings, &men);
        let fen = Position::new(board, Position::start().clocks()).to_string();
        fen.parse::<cozy_chess::Board>().ok()?;
        let root: Position = fen.parse().ok()?;
        let mut family = vec![root];
        family.extend(root.legal_moves().map(|mv| root.after(mv)));
        Some(family)
    })
}

#[test]
fn the_rare_cases_are_counted_as_cozy_chess_counts_them() {
    assert_counts_are_cozys(
        &[
            // A rook behind the queen guards her when she takes beside the king.
            "6k1/5p2/8/8/8/5Q2/8/K4R2 w - -",
            // A man leaves the way of a castling, but a bishop bears on the king's target.
            "rN2k3/8/B7/8/8/8/8/7K w q -",
            // Castling gives check, or ends a pin, or takes squares from the king.
            "5k2/8/8/8/8/8/8/4K2R w K -",
            "7k/7n/8/8/8/8/8/4K2R w K -",
            "8/8/8/8/8/7k/7p/R3K2R w KQ -",
            // A capture en passant would uncover the king, or answers a check, or ignores another.
            "8/8/8/8/R4p1k/8/4P3/K7 w - -",
            "8/8/8/3k4/3p1p2/8/4P3/K7 w - -",
            "8/8/8/8/3p4/8/R3P2k/K7 w - -",
            // A new piece pins, or checks through the square that its pawn left.
            "2r3n1/1P6/k7/8/8/8/8/7K w - -",
            "6nk/1P6/8/8/8/8/8/K7 w - -",
            // Two pawns can promote on one square, and a rook that may castle can be taken.
            "r3k2r/1P4P1/8/8/8/8/1p1p4/2N3K1 w kq -",
            // So many sliders threaten the king, or reply, that they are taken all at once.
            "R6R/3Q4/1Q4Q1/4Q3/2Q4Q/Q4Q2/pp1Q4/kBNN1KB1 w - -",
            "3rk3/2q1b1b1/r7/7q/8/4R3/8/1K5B w - -",
            // The longest lists of pieces.
            "kqqqqqqq/qqqqqqqq/8/8/8/8/NNNNNNNN/NNNNNNNK w - -",
            "k7/8/8/8/8/8/NNNNNNNN/KNNNNNNN b - -",
        ]
        .map(position),
    );
}

proptest! {
    #![proptest_config(seeded(100))]

    /// Neighbours in the lanes have different men and sides to move.
    #[test]
    fn the_positions_of_a_game_are_counted_as_cozy_chess_counts_them(game in games(120)) {
        assert_counts_are_cozys(game.positions());
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn scattered_men_are_counted_as_cozy_chess_counts_them(family in scattered_families()) {
        assert_counts_are_cozys(&family);
    }
}
