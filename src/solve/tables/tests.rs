//! The tables against published figures, and against the move generator.

use std::time::Duration;

use super::*;
use crate::rules::testing::position;
use crate::rules::{Move, Position, Role, Square};
use crate::solve::budget::megabytes_for;
use crate::support::random::Random;

fn budget() -> Budget {
    Budget::new(Duration::MAX, 1_000)
}

fn signature(fen: &str) -> Signature {
    Signature::of(position(fen).board()).canonical().unwrap().0
}

#[test]
fn the_longest_mates_are_the_published_ones() {
    let mut tables = Tables::default();
    let budget = budget();
    for (fen, moves) in [
        ("k7/8/8/8/8/8/8/KQ6 w - -", 10),
        ("k7/8/8/8/8/8/8/KR6 w - -", 16),
        ("k7/8/8/8/8/8/8/KB6 w - -", 0),
        ("k7/8/8/8/8/8/6P1/K7 w - -", 28),
        ("k7/8/8/8/8/8/8/KBN5 w - -", 33),
        ("kr6/8/8/8/8/8/8/K1Q5 w - -", 35),
        ("kn6/8/8/8/8/8/8/KR6 w - -", 40),
    ] {
        tables.solve(position(fen).board(), &budget).unwrap();
        assert_eq!(tables.in_memory[&signature(fen)].iter().max().unwrap() / 2, moves, "{fen}");
    }
}

/// The same signature, with the free men placed anew.
fn scattered(root: &Board, random: &mut Random) -> Board {
    let fixed = Signature::of(root).fixed();
    loop {
        let mut board = Board::empty(Color::BOTH[random.below(2)]);
        board.castling = root.castling;
        for (square, piece) in root.pieces() {
            let square = if fixed.has(square) { square } else { Square::new(random.below(64)) };
            board.put(piece, square);
        }
        if board.occupied().len() == root.occupied().len() && !board.is_checked(!board.turn) {
            return board;
        }
    }
}

fn distance(tables: &mut Tables, board: &Board, budget: &Budget) -> Distance {
    match tables.solve(board, budget).unwrap() {
        Some(mate) => Distance(mate.plies as u8 + 1),
        None => Distance::DRAW,
    }
}

fn is_castling(mv: Move) -> bool {
    mv.role() == Role::King && mv.from().distance(mv.to()) == 2
}

/// The true distances are the only ones of which this holds everywhere.
#[test]
fn each_distance_follows_from_those_a_move_on() {
    let mut tables = Tables::default();
    let budget = budget();
    let mut random = Random::new(1967, 0);
    let mut en_passant = 0;
    let mut castling = 0;
    for fen in [
        "kr6/8/8/8/8/8/8/K1Q5 w - -",
        "k7/8/8/8/8/8/8/KRR5 w - -",
        "k7/8/8/8/8/8/1p6/1R5K w - -",
        "k7/8/8/8/8/8/5P2/KN6 w - -",
        "k7/8/8/8/3p4/8/4P3/K7 w - -",
        "1k6/8/8/8/8/8/8/R3K2R w KQ -",
        "4k2r/8/8/8/8/8/8/R3K3 w Qk -",
        "r3k3/1P6/8/8/8/8/8/K7 w q -",
        // Five men, of whom none can promote until one is taken.
        "k7/8/8/4p3/4P3/8/4P3/K7 w - -",
    ] {
        for _ in 0..1_000 {
            let mut board = scattered(position(fen).board(), &mut random);
            // A few moves reach the tables beyond, in each of their orientations.
            for _ in 0..4 {
                let moves = board.moves();
                let without_a_move =
                    if board.in_check() { Distance::MATED } else { Distance::DRAW };
                let best = moves
                    .iter()
                    .map(|&mv| distance(&mut tables, &board.after(mv), &budget).before())
                    .max();
                assert_eq!(
                    distance(&mut tables, &board, &budget),
                    best.unwrap_or(without_a_move),
                    "{}",
                    Position::new(board, Default::default())
                );
                en_passant += board.en_passant_capturers(board.turn).len();
                castling += moves.iter().filter(|&&mv| is_castling(mv)).count();
                if let Some(&mv) = random.pick(&moves) {
                    board = board.after(mv);
                }
            }
        }
    }
    assert!(en_passant > 20 && castling > 200, "{en_passant} {castling}");
}

#[test]
fn only_the_tables_that_play_can_reach_are_planned() {
    let names = |fen| {
        let tables = plan::reachable(signature(fen), |_| false);
        let mut names: Vec<_> = tables.iter().map(Signature::to_string).collect();
        names.sort();
        names.join(" ")
    };
    assert_eq!(names("k7/8/8/8/8/8/6p1/K7 w - -"), "KBvK KNvK KPb7vK KQvK KRvK");
    assert_eq!(names("4k3/8/8/8/8/8/8/R3K3 w Q -"), "KRa1vK KRvK");
    let locked = plan::reachable(signature("k7/8/8/4p3/4P3/4P3/8/K7 w - -"), |_| false);
    let has_five =
        |signature: &&Signature| signature.to_string().matches(char::is_uppercase).count() == 5;
    assert_eq!(locked.iter().filter(has_five).count(), 1);
}

#[test]
fn the_memory_foreseen_is_enough_and_a_megabyte_less_is_not() {
    let board = *position("7k/1P6/8/8/8/8/7r/K7 b - -").board();
    let need = Tables::default().memory_need(&board, &budget()).unwrap();
    for (bytes, is_kept) in [(need.in_memory, false), (need.with_folder, true)] {
        let solves = |megabytes| {
            let folder = tempfile::tempdir().unwrap();
            let mut tables = Tables {
                folder: is_kept.then(|| Folder::open(folder.path()).unwrap()),
                ..Tables::default()
            };
            tables.solve(&board, &Budget::new(Duration::MAX, megabytes)).is_ok()
        };
        assert!(solves(megabytes_for(bytes)));
        assert!(!solves(megabytes_for(bytes) - 1));
    }
}
