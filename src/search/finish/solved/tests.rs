//! Perfect play, against published lengths of mates and the rules.

use crate::eval::Value;
use crate::rules::testing::game;
use crate::rules::{Game, MAX_MOVES, Outcome};
use crate::search::{Basis, Engine, Hooks, Limits, Report, Scheme, Settings, Stop};

fn engine(finish: bool) -> Engine {
    Engine::new(Settings { scheme: Scheme::Extended, hash: 1, finish, ..Settings::default() })
        .unwrap()
}

fn search(game: &Game) -> Report {
    engine(true).search(game, &Limits::depth(1))
}

/// Each is the longest win with its men, as published from Ken Thompson's and Eugene Nalimov's tables.
const LONGEST_WINS: [(&str, i32); 3] = [
    ("7K/8/8/8/8/8/2k5/1R6 w - -", 16),
    ("8/8/8/8/2r5/8/2k5/K6Q w - -", 35),
    ("8/8/8/8/8/7B/8/Nk5K w - -", 33),
];

#[test]
fn the_longest_wins_take_their_published_number_of_moves() {
    for (fen, moves) in LONGEST_WINS {
        let mut game = game(fen, "");
        assert_eq!(search(&game).value().and_then(Value::mate), Some(moves), "{fen}");
        while game.outcome().is_none() {
            let report = search(&game);
            assert_eq!(report.basis, Basis::Finish);
            game.push(report.best.unwrap());
        }
        assert!(game.position().is_mate(), "{fen}");
        assert_eq!(game.moves().len() as i32, 2 * moves - 1, "{fen}");
    }
}

#[test]
fn only_the_kings_move_of_retis_study_draws() {
    let game = game("7K/8/k1P5/7p/8/8/8/8 w - -", "");
    let lines = engine(true).search(&game, &Limits { lines: MAX_MOVES, ..Limits::depth(1) }).lines;
    assert_eq!(lines[0].moves[0].to_string(), "h8g7");
    assert_eq!(lines[0].value, Value::DRAW);
    assert_eq!(lines.len(), 4);
    assert!(lines[1..].iter().all(|line| line.value.mate() < Some(0) && line.value.is_decisive()));
}

#[test]
fn a_drawn_ending_is_played_on_with_all_its_men() {
    let mut game = game("8/8/8/3kb3/8/8/8/R3K3 w - -", "");
    while game.outcome().is_none() {
        let report = search(&game);
        assert_eq!(report.value(), Some(Value::DRAW));
        game.push(report.best.unwrap());
    }
    assert_eq!(game.position().pieces().count(), 4);
    assert!(matches!(game.outcome(), Some(Outcome::Repetition | Outcome::FiftyMoves)));
}

#[test]
fn no_mate_is_promised_that_the_fifty_moves_would_cut_short() {
    // The mate takes 31 plies, and stands if it comes on the hundredth.
    let basis = |clock| search(&game(&format!("{} {clock} 90", LONGEST_WINS[0].0), "")).basis;
    assert_eq!([69, 70].map(basis), [Basis::Finish, Basis::Search]);
}

#[test]
fn no_mate_is_promised_through_a_position_that_has_stood_twice() {
    // After Kc7 Black's only move is Ka7, and Ra1 mates.
    let start = "k7/2K5/8/8/8/8/8/1R6 b - -";
    let basis = |moves| search(&game(start, moves)).basis;
    assert_eq!(basis("Ka7 Kc6 Ka8"), Basis::Finish);
    assert_eq!(basis("Ka7 Kc6 Ka8 Kc7 Ka7 Kc6 Ka8"), Basis::Search);
}

#[test]
fn the_scheme_plays_with_five_men_or_with_finish_off() {
    assert_eq!(search(&game("8/8/8/3kb3/8/8/P7/R3K3 w - -", "")).basis, Basis::Search);
    let rook = game(LONGEST_WINS[0].0, "");
    assert_eq!(engine(false).search(&rook, &Limits::depth(1)).basis, Basis::Search);
}

#[test]
fn a_stopped_search_does_not_wait_for_its_tables() {
    let stop = Stop::default();
    stop.stop();
    // No other test has these men, and their tables take far longer than one wait.
    let game = game("8/8/8/3k4/8/8/2n1P3/7K w - -", "");
    let hooks = Hooks::default().stopped_by(&stop);
    let report = engine(true).search_with(&game, &Limits::default(), hooks);
    assert!(report.basis != Basis::Finish && report.best.is_some());
    assert_eq!(search(&game).basis, Basis::Finish);
}
