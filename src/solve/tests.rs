//! Known answers, and the solvers against each other.

use std::time::Duration;

use proptest::prelude::*;

use super::extract::{self, Printout};
use super::logic::Aim;
use super::solution::ProofMethod;
use super::*;
use crate::notation::text::Lines;
use crate::rules::Color::{Black, White};
use crate::rules::testing::{games_from, position, seeded};

const LASKER: &str = "8/k7/3p4/p2P1p2/P2P1P2/8/8/K7 w - -";
pub const LADDER: &str = "7k/8/8/8/8/8/8/KR6 w - -";
/// Neither king can get past the pawns.
pub const WALL: &str = "4k3/8/8/p1p1p1p1/P1P1P1P1/8/8/4K3 w - -";

fn solver() -> Solver {
    Solver::new(Duration::MAX, 1_000)
}

/// Solves, and has the checker confirm the model after it has been through its file.
pub fn solve(fen: &str, aim: Option<&str>) -> (Solution, Model) {
    let root = position(fen);
    let aim = aim.map(|aim| Aim::parse(aim, root.turn()).unwrap());
    let mut solution = solver().with_models().solve_for(&root, aim.as_ref()).unwrap();
    let model = solution.model.take().unwrap().unwrap();
    let mut file = Vec::new();
    model.write(&mut file).unwrap();
    assert_eq!(Model::from_lines(Lines::new("model", &file[..])).as_ref(), Ok(&model));
    model.check().unwrap();
    (solution, model)
}

fn keeping(solution: &Solution) -> String {
    let mut moves: Vec<_> = solution.keeping.iter().map(ToString::to_string).collect();
    moves.sort();
    moves.join(" ")
}

#[test]
fn white_captures_first_in_lasker_and_reichhelms_study() {
    let (solution, _) = solve(LASKER, Some("!has_captured(black) until has_captured(white)"));
    assert_eq!(
        (solution.winner, solution.plies, keeping(&solution)),
        (Some(White), Some(27), "a1b1".to_owned())
    );
    assert!(solution.all_keeping && (4_000..7_000).contains(&solution.positions));
}

#[test]
fn the_opposition_decides_a_pawn_ending() {
    assert_eq!(solve("8/4k3/8/4K3/4P3/8/8/8 w - -", None).0.winner, None);
    assert_eq!(solve("8/4k3/8/4K3/4P3/8/8/8 b - -", None).0.winner, Some(White));
    // A queen would stalemate.
    let (solution, _) = solve("8/k1P5/2K5/8/8/8/8/8 w - -", None);
    assert_eq!((solution.line[0].to_string(), solution.plies), ("c7c8r".to_owned(), Some(3)));
}

#[test]
fn the_right_to_castle_is_part_of_the_position() {
    let mut solver = solver();
    let mut solve = |fen: &str| solver.solve(&position(fen)).unwrap();
    // Castling checks the king and attacks the rook.
    assert_eq!(keeping(&solve("3k4/8/8/8/8/8/1r6/R3K3 w Q -")), "e1c1");
    assert_eq!(solve("3k4/8/8/8/8/8/1r6/R3K3 w - -").winner, None);
}

#[test]
fn more_men_are_solved_by_search_or_by_a_small_graph() {
    let (philidor, _) = solve("1r5k/6pp/8/6N1/2Q5/8/8/7K w - -", None);
    assert_eq!(
        (philidor.winner, philidor.plies, philidor.method),
        (Some(White), Some(7), ProofMethod::ProofSearch)
    );
    let (wall, _) = solve(WALL, None);
    assert_eq!((wall.winner, wall.method, wall.keeping.len()), (None, ProofMethod::Graph, 5));
}

#[test]
fn each_kind_of_aim_can_be_met_or_prevented() {
    let pawn = "8/8/8/8/k7/8/7P/K7 w - -";
    for (fen, aim, winner) in [
        (pawn, "eventually at(Q, h8)", White),
        (WALL, "eventually at(K, a8)", Black),
        (pawn, "black: always !at(P, h4)", White),
        (pawn, "always at(P, h2)", White),
        (pawn, "controls(white, g3) until at(P, h4) then eventually lead(white) >= 9", White),
        (WALL, "eventually at(K, e3) then always !at(K, a1)", White),
        (WALL, "eventually at(K, e3) then always !at(k, a8)", Black),
        (
            LADDER,
            "eventually position(7k/8/8/8/8/8/8/K5R1 b - -) then eventually in_check(black)",
            White,
        ),
        (LASKER, "black: always men(white) == 5 & men(black) == 4", White),
    ] {
        assert_eq!(solve(fen, Some(aim)).0.winner, Some(winner), "{aim}");
    }
}

#[test]
fn an_empty_budget_gives_no_verdict() {
    for (time, megabytes) in [(Duration::ZERO, 100), (Duration::MAX, 0)] {
        assert!(Solver::new(time, megabytes).solve(&position(LADDER)).is_err());
    }
}

fn extract(fen: &str, aim: Option<&str>) -> String {
    let root = position(fen);
    let aim = aim.map(|aim| Aim::parse(aim, root.turn()).unwrap());
    let mut solver = solver().with_extras(Extras { printout: true, ..Extras::default() });
    let printout = solver.solve_for(&root, aim.as_ref()).unwrap().printout.unwrap().unwrap();
    let Printout::Extract(extract) = &printout else { panic!("the whole strategy is shown") };
    assert!(extract.moves() <= extract::MOST_MOVES);
    printout.to_pgn(&root).replace('\n', " ")
}

/// The expected moves are those with which each study is always printed.
#[test]
fn an_extract_has_the_point_of_a_study() {
    let saavedra = extract("8/8/1KP5/3r4/8/8/8/k7 w - -", None);
    for part in ["is an extract", "1. c7 $1", "the sharpest defence", "6. c8=R", "7. Kb3 $1"] {
        assert!(saavedra.contains(part), "{part} in {saavedra}");
    }
    assert!(saavedra.contains("6. c8=Q $2 Rc4+ 7. Qxc4 {stalemate}"), "{saavedra}");
    let reti = extract("7K/8/k1P5/7p/8/8/8/8 w - -", None);
    assert!(reti.contains("1. Kg7 $1") && reti.contains("2. Kf6 $1"), "{reti}");
    assert!(reti.contains("{Black wins}") && reti.contains("[Result \"1/2-1/2\"]"), "{reti}");
}

#[test]
fn each_move_has_its_own_result_and_distance() {
    let values = |fen, time| -> Vec<_> {
        let root = position(fen);
        let moves = solver().solve_moves(&root, None, None, time);
        let describe = |SolvedMove { mv, value }| {
            (root.legal_san(mv), value.map(|value| (value.winner, value.mate())))
        };
        moves.into_iter().map(describe).collect()
    };
    let moves = values("8/k1P5/2K5/8/8/8/8/8 w - -", Duration::MAX);
    assert_eq!(moves.len(), 9);
    assert_eq!(moves[0], ("c8=R".to_owned(), Some((Some(White), Some(2)))));
    // A queen stalemates, and a minor piece cannot mate.
    for san in ["c8=Q", "c8=B", "c8=N+"] {
        assert!(moves.contains(&(san.to_owned(), Some((None, None)))), "{san}");
    }
    // Black has one move, and then the rook mates.
    let lost = values("7k/8/6K1/8/8/8/8/R7 b - -", Duration::MAX);
    assert_eq!(lost, [("Kg8".to_owned(), Some((Some(White), Some(1))))]);
    let without_time = values("r3k3/pp6/8/8/8/8/PP6/R3K3 w - -", Duration::ZERO);
    assert!(without_time.iter().all(|(_, value)| value.is_none()));
}

#[test]
fn a_second_key_is_found_by_each_method() {
    let keys = |fen| {
        let mut solver = solver().with_extras(Extras { keys: true, ..Extras::default() });
        let solution = solver.solve(&position(fen)).unwrap();
        (solution.method, solution.keys.map(|keys| keys.len()))
    };
    // Either rook mates on the back rank.
    assert_eq!(keys("7k/8/6K1/8/8/8/8/RR6 w - -"), (ProofMethod::Tables, Some(2)));
    assert_eq!(keys("7k/5ppp/8/8/8/8/8/RR5K w - -"), (ProofMethod::Graph, Some(2)));
    // Philidor's smothered mate. With a second knight, either can begin it.
    assert_eq!(keys("1r5k/6pp/8/6N1/2Q5/8/8/7K w - -"), (ProofMethod::ProofSearch, Some(1)));
    assert_eq!(keys("1r5k/6pp/3N4/6N1/2Q5/8/8/7K w - -").1, Some(2));
    assert_eq!(keys(WALL), (ProofMethod::Graph, None));
}

proptest! {
    #![proptest_config(seeded(4))]

    /// The tables, and the search or graph that an aim is given to, share no method.
    #[test]
    fn two_methods_agree_on_the_distance_to_mate(
        game in games_from(&["6k1/8/5K2/8/8/8/8/2Q5 w - -"], 3)
    ) {
        let mate = Aim::parse("white: AF mated(black)", White).unwrap();
        let mut solver = solver();
        let by_tables = solver.solve(game.position()).unwrap();
        let by_aim = solver.solve_aim(game.position(), &mate).unwrap();
        prop_assert_eq!(by_tables.winner.unwrap_or(Black), by_aim.winner.unwrap());
        if by_tables.winner.is_some() {
            prop_assert!(by_tables.plies <= by_aim.plies);
            prop_assert!(by_tables.plies == by_aim.plies || !by_aim.quickest);
        }
    }
}
