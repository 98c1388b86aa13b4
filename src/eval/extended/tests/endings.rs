//! What is known of endings without any weights.

use crate::eval::extended::{Taper, mating_drive};
use crate::rules::Board;
use crate::rules::testing::{game, mirrored};

/// What `find` gives, which must be the same for White and, with the colours swapped, for Black.
fn for_both_sides<T: PartialEq + std::fmt::Debug>(men: &str, find: impl Fn(&Board, i32) -> T) -> T {
    let game = game(&format!("{men} w - -"), "");
    let found = find(game.position().board(), 1);
    assert_eq!(found, find(mirrored(&game).position().board(), -1), "{men}");
    found
}

#[test]
fn a_lead_counts_by_the_sixteenth_where_it_is_hard_to_win() {
    for (men, sixteenths) in [
        ("7k/8/8/8/8/8/8/KB6", 1),
        ("7k/8/8/8/8/8/8/KNN5", 1),
        ("7k/8/8/8/8/8/8/KBB5", 16),
        ("7k/8/8/8/8/8/8/KNNN4", 16),
        // No pawn, and no more than a minor piece ahead; then more.
        ("6rk/8/8/8/8/8/8/KRB5", 3),
        ("6rk/8/8/8/8/8/8/KQ6", 16),
        // The king holds the corner unless a piece can attack it, or it is too far off.
        ("7k/8/7P/8/8/8/8/KB6", 1),
        ("1k6/8/P7/8/8/8/8/K1B5", 1),
        ("1k6/8/P7/8/8/8/8/KB6", 16),
        ("7k/8/7P/8/8/8/8/KN6", 16),
        ("5k2/8/7P/8/8/8/8/KB6", 16),
        // Opposite bishops: six, and one for each pawn. Level pieces: eleven, and the same.
        ("2b4k/8/8/8/8/8/PP6/K1B5", 8),
        ("3b3k/8/8/8/8/8/PP6/K1B5", 13),
        ("2b3rk/8/8/8/8/8/PP6/KRB5", 13),
        ("2b4k/8/8/8/8/8/PP6/KR6", 13),
        // Up to half the pieces, and one more.
        ("3q2rk/8/8/8/8/8/P7/KQR5", 12),
        ("3q1nrk/8/8/8/8/8/P7/KQR5", 16),
    ] {
        let taper = for_both_sides(men, |board, sign| Taper::of(board, sign.into()));
        let waiting =
            for_both_sides(men, |board, sign| Taper::of(&board.after_pass(), sign.into()));
        assert_eq!(waiting, taper, "{men}");
        assert_eq!(taper.blend([1_600, 1_600]), 100 * sixteenths, "{men}");
        let [middlegame, endgame] = taper.blend_factors();
        assert!((16.0 * (middlegame + endgame) - sixteenths as f32).abs() < 1e-4, "{men}");
    }
}

#[test]
fn the_middlegame_counts_by_the_pieces_that_are_left() {
    // A queen is 4 of 24, a rook 2 and a minor piece 1.
    let taper =
        for_both_sides("7k/8/8/8/8/8/P7/KQRRBN2", |board, sign| Taper::of(board, sign.into()));
    assert_eq!([taper.blend([2_400, 0]), taper.blend([0, 2_400])], [1_000, 1_400]);
    assert_eq!(taper.blend_factors(), [10.0 / 24.0, 14.0 / 24.0]);
}

#[test]
fn a_king_with_no_pawns_and_little_force_is_driven_to_its_end() {
    // 14 for each step by which the kings are nearer than opposite corners, along files and ranks.
    let near = |steps: i32| 14 * (14 - steps);
    for (men, expected) in [
        // 30 for each file and rank from the middle of the board.
        ("7k/8/8/8/8/8/8/KR6", 30 * 7 + near(14)),
        ("8/8/2k5/8/8/8/8/KR6", 30 * 3 + near(7)),
        ("8/8/6k1/8/8/3K4/P7/Q3r1n1", 0),
        ("8/8/6k1/r7/8/4K3/P7/Q7", 30 * 4 + near(5)),
        // 90 for each step from the diagonal whose corners the bishop cannot reach.
        ("8/6k1/8/8/8/8/8/KNB5", 90 * 5 + near(12)),
        ("8/6k1/8/8/8/8/8/KBN5", near(12)),
        ("8/1k6/8/8/8/8/8/KBN5", 90 * 5 + near(7)),
        ("7k/8/8/8/8/8/8/KNN5", 0),
        ("6nk/8/8/8/8/8/8/KR6", 0),
        ("7k/7p/8/8/8/8/8/KR6", 0),
        ("7k/7p/8/8/8/8/P7/KR6", 0),
    ] {
        assert_eq!(
            for_both_sides(men, |board, sign| sign * mating_drive(board)),
            expected,
            "{men}"
        );
    }
}
