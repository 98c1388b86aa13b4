//! The method against the solver, which shares no code with its tables.

use std::time::Duration;

use super::lookahead::Lookahead;
use super::table::EndingTables;
use super::winning_lines;
use crate::eval::Value;
use crate::rules::testing::game;
use crate::rules::{Color, Game, MAX_MOVES, Move, Outcome, Piece, Position, Role, Setup, Square};
use crate::search::{Basis, Engine, Limits, Report, Scheme, Settings};
use crate::solve::Solver;
use crate::support::named::Named;
use crate::support::random::Random;

fn solver() -> Solver {
    Solver::new(Duration::MAX, 400)
}

/// A position in which either side has these men, such as `BN`, and the move against a bare king.
fn random_position(men: &str, random: &mut Random) -> Position {
    let attacker = Color::BOTH[random.below(2)];
    let mut pieces = vec![Piece::new(attacker, Role::King), Piece::new(!attacker, Role::King)];
    for letter in men.chars() {
        pieces.push(Piece::new(attacker, Role::ALL["PNBRQ".find(letter).unwrap()]));
    }
    let mut squares: Vec<Square> = Square::all().collect();
    loop {
        random.shuffle(&mut squares);
        let setup = Setup::new(squares.iter().copied().zip(pieces.iter().copied()), attacker);
        if let Ok(position) = setup.position() {
            return position;
        }
    }
}

/// The reply after which the solver's mate is furthest off, or there is none.
fn longest_defence(solver: &mut Solver, position: &Position) -> Move {
    let plies_after = |mv: &Move| solver.solve(&position.after(*mv)).unwrap().plies.ok_or(());
    position.legal_moves().max_by_key(plies_after).unwrap()
}

/// Plays a game to its end, and gives the number of the attacker's moves.
fn play_to_mate(
    mut game: Game,
    mut attack: impl FnMut(&Game) -> Move,
    mut defend: impl FnMut(&Position) -> Move,
) -> usize {
    let start = *game.position();
    let earlier_plies = game.moves().len();
    while game.outcome().is_none() {
        let position = game.position();
        let mv = if position.turn() == start.turn() { attack(&game) } else { defend(position) };
        game.play(mv).unwrap();
    }
    assert_eq!(game.outcome(), Some(Outcome::Mate(start.turn())), "{start}: {:?}", game.moves());
    (game.moves().len() - earlier_plies).div_ceil(2)
}

fn search(game: &Game, limits: &Limits) -> Report {
    Engine::without_table().search(game, limits)
}

fn at_depth_one(game: &Game) -> Move {
    search(game, &Limits::depth(1)).best.unwrap()
}

#[test]
fn pieces_mate_as_soon_as_the_solver_says_and_every_move_has_its_true_value() {
    let mut solver = solver();
    let mut random = Random::new(1, 0);
    for men in ["Q", "R", "BB", "BN"] {
        for _ in 0..6 {
            let position = random_position(men, &mut random);
            let game = Game::new(position);
            let report = search(&game, &Limits { lines: MAX_MOVES, ..Limits::depth(1) });
            let Some(plies) = solver.solve(&position).unwrap().plies else {
                assert_eq!(report.basis, Basis::Search, "{position}");
                continue;
            };
            assert_eq!(report.lines.len(), position.legal_moves().len());
            for line in &report.lines {
                let after = solver.solve(&position.after(line.moves[0])).unwrap().plies;
                let expected = after.map_or(Value::DRAW, |plies| -Value::mated(plies as usize + 1));
                assert_eq!(line.value, expected, "{position}: {line:?}");
            }
            let moves = play_to_mate(game, at_depth_one, |at| longest_defence(&mut solver, at));
            assert_eq!(moves, plies.div_ceil(2) as usize, "{position}");
        }
    }
}

#[test]
fn an_ending_with_a_pawn_is_taken_over_just_if_it_is_won() {
    let mut solver = solver();
    let mut random = Random::new(2, 0);
    for (men, positions) in [("P", 200), ("PP", 3), ("NP", 3), ("BP", 3)] {
        let mut played = 0;
        for _ in 0..positions {
            let position = random_position(men, &mut random);
            let game = Game::new(position);
            let is_won = solver.solve(&position).unwrap().winner.is_some();
            let is_taken_over = search(&game, &Limits::depth(1)).basis == Basis::Finish;
            assert_eq!(is_taken_over, is_won, "{position}");
            if is_won && played < positions.min(20) / 3 {
                play_to_mate(game, at_depth_one, |at| longest_defence(&mut solver, at));
                played += 1;
            }
        }
    }
}

/// Takes a man if it can, and else stays near the centre.
fn stubborn_defence(position: &Position) -> Move {
    let merit = |mv: &Move| {
        let to = mv.to();
        let from_edge = to.file().min(7 - to.file()) + to.rank().min(7 - to.rank());
        (position.is_capture(*mv), from_edge)
    };
    position.legal_moves().max_by_key(merit).unwrap()
}

#[test]
fn any_greater_force_mates() {
    let mut random = Random::new(3, 0);
    for men in
        ["QR", "RN", "RPPP", "PPPP", "PPPPPPPP", "NNP", "BNP", "BNN", "BBN", "NNN", "QRRBNPPP"]
    {
        for _ in 0..2 {
            let game = Game::new(random_position(men, &mut random));
            play_to_mate(game, at_depth_one, stubborn_defence);
        }
    }
    for fen in [
        // The bishops are of one colour.
        "8/8/8/3k4/8/8/8/B1B1K1N1 w - -",
        // The third bishop stalemates wherever the other two are about to mate.
        "4B3/2B5/5K2/8/8/8/5B2/5k2 w - -",
        "1B6/1B6/3K4/6k1/8/8/8/4B3 w - -",
        // The bishop is of the wrong colour for the pawn.
        "7k/8/8/7P/8/8/8/1B2K1N1 w - -",
        // A knight stands on the square that the pawn runs for.
        "7N/8/8/8/8/7P/7k/1NK5 w - -",
        // A queen would stalemate.
        "8/k1P5/2K5/8/8/8/8/8 w - -",
        // The rook is shut in by its own men.
        "8/8/8/3k4/8/1P6/PP6/RK6 w - -",
    ] {
        play_to_mate(game(fen, ""), at_depth_one, stubborn_defence);
    }
}

#[test]
fn a_win_outlasts_the_moves_that_have_no_time_for_its_table() {
    let mut solver = solver();
    // The longest mate with bishop and knight, and a knight that is about to be trapped.
    for fen in ["8/8/7N/8/8/8/8/K1k1B3 w - -", "7K/8/8/8/8/2k5/8/N6B w - -"] {
        let game = game(fen, "");
        let tables = EndingTables::default();
        let mut moves_without_table = 0;
        let in_no_time = |game: &Game| {
            let lookahead = Lookahead::new(game, &tables, &|| true);
            let lines =
                winning_lines(lookahead, game.position(), &Settings::default(), &Limits::default());
            let best = &lines.unwrap()[0];
            moves_without_table += usize::from(best.value.mate().is_none());
            best.moves[0]
        };
        play_to_mate(game, in_no_time, |at| longest_defence(&mut solver, at));
        assert!((1..10).contains(&moves_without_table), "{fen}: {moves_without_table}");
    }
}

const ROOK: &str = "8/8/8/4k3/8/8/8/R3K3 w - -";

#[test]
fn all_schemes_but_m20_hand_over_and_no_limit_changes_the_move() {
    let game = game(ROOK, "");
    let expected = search(&game, &Limits::depth(1)).lines;
    for &scheme in Scheme::ALL {
        for finish in [false, true] {
            let settings = Settings { scheme, finish, threads: 2, hash: 1, ..Settings::default() };
            let mut engine = Engine::new(settings).unwrap();
            let hands_over = finish && scheme != Scheme::M20;
            // The solver's tables may well give the same line as the method.
            let is_by_the_solver = hands_over && scheme == Scheme::Extended;
            for limits in [Limits::depth(3), Limits { nodes: Some(0), ..Limits::default() }] {
                let report = engine.search(&game, &limits);
                assert_eq!(report.basis == Basis::Finish, hands_over, "{scheme}");
                assert!(is_by_the_solver || (report.lines == expected) == hands_over, "{scheme}");
                assert!(limits.nodes.is_none_or(|most| report.nodes <= most));
            }
        }
    }
}

#[test]
fn what_cannot_be_won_is_left_to_the_scheme() {
    for fen in [
        "8/8/8/4k3/8/8/8/1N2K1N1 w - -",
        "8/8/8/3k4/8/8/8/B1B1K3 w - -",
        "7k/8/8/7P/7P/8/8/1B2K3 w - -",
        "8/8/8/4k3/8/8/8/R3K3 b - -",
        "8/7p/8/4k3/8/8/8/R3K3 w - -",
    ] {
        assert_eq!(search(&game(fen, ""), &Limits::depth(2)).basis, Basis::Search, "{fen}");
    }
}

#[test]
fn the_fifty_moves_so_far_are_counted() {
    let mut solver = solver();
    let plies = solver.solve(game(ROOK, "").position()).unwrap().plies.unwrap();
    let at = |clock| game(&format!("{ROOK} {clock} 90"), "");
    play_to_mate(at(100 - plies), at_depth_one, |at| longest_defence(&mut solver, at));
    assert_eq!(search(&at(101 - plies), &Limits::depth(1)).basis, Basis::Search);
    assert_eq!(search(&at(100), &Limits::depth(1)).basis, Basis::Finish);

    // Only the pawn can start the count again.
    for fen in ["8/8/8/4k3/8/8/7P/R3K3 w - - 99 90", "8/4k3/8/4K3/8/8/4P3/8 w - - 99 90"] {
        play_to_mate(game(fen, ""), at_depth_one, stubborn_defence);
    }
}

#[test]
fn no_position_is_allowed_to_stand_for_the_third_time() {
    let start = "8/8/8/8/8/4K3/7R/3k4 w - -";
    let quickest = at_depth_one(&game(start, ""));
    let mut game = game(start, "");
    // Twice the best move is made and taken back, while the king steps aside and returns.
    for _ in 0..2 {
        let reply = stubborn_defence(&game.position().after(quickest));
        let back = |mv: Move| format!("{}{}", mv.to(), mv.from());
        game.play_text(&format!("{quickest} {reply} {} {}", back(quickest), back(reply))).unwrap();
    }
    let report = search(&game, &Limits::depth(1));
    assert_eq!(report.basis, Basis::Finish);
    assert_ne!(report.best, Some(quickest));
}

#[test]
fn the_moves_that_are_given_are_heeded_even_if_they_draw() {
    let game = game("8/8/8/4k3/R7/8/8/4K3 w - -", "");
    let only = |mv| {
        let moves = vec![game.position().parse_move(mv).unwrap()];
        let report = search(&game, &Limits { moves: moves.clone(), ..Limits::depth(1) });
        assert_eq!(report.best, Some(moves[0]));
        report.value().unwrap()
    };
    assert_eq!(only("Rd4"), Value::DRAW);
    assert!(only("Ra1").mate().is_some());
}

#[test]
fn a_short_mate_by_all_the_men_is_seen() {
    // The rooks mate in three, where one of them alone needs far longer.
    let game = game("8/6k1/8/R7/8/8/8/1R5K w - -", "");
    let plies = solver().solve(game.position()).unwrap().plies.unwrap();
    assert_eq!(search(&game, &Limits::depth(1)).value(), Some(-Value::mated(plies as usize)));
}
