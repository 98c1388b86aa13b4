//! Known answers, and the checker against the solvers.

use std::time::Duration;

use proptest::prelude::*;

use super::check::check;
use super::logic::{Aim, Ctl};
use super::solution::Method;
use super::*;
use crate::notation::text::Lines;
use crate::rules::Color::{Black, White};
use crate::rules::testing::{games_from, position, seeded};

const LASKER: &str = "8/k7/3p4/p2P1p2/P2P1P2/8/8/K7 w - -";
const LADDER: &str = "7k/8/8/8/8/8/8/KR6 w - -";
/// Neither king can get past the pawns.
const WALL: &str = "4k3/8/8/p1p1p1p1/P1P1P1P1/8/8/4K3 w - -";

fn solver(with_model: bool) -> Solver {
    let solver = Solver::new(Duration::MAX, 1_000);
    if with_model { solver.with_models() } else { solver }
}

/// Solves, and has the checker confirm the model after it has been through its file.
fn solve(fen: &str, aim: Option<&str>) -> (Solution, Model) {
    let root = position(fen);
    let aim = aim.map(|aim| Aim::parse(aim, root.turn()).unwrap());
    let mut solution = solver(true).pursue(&root, aim.as_ref()).unwrap();
    let (model, mut file) = (solution.model.take().unwrap().unwrap(), Vec::new());
    model.write(&mut file).unwrap();
    assert_eq!(Model::from_lines(Lines::new("model", &file[..])).as_ref(), Ok(&model));
    check(&model, None).unwrap();
    (solution, model)
}

fn keeping(solution: &Solution) -> String {
    let mut moves = Vec::from_iter(solution.keeping.iter().map(ToString::to_string));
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
    let mut solver = solver(false);
    let mut solve = |fen: &str| solver.pursue(&position(fen), None).unwrap();
    // Castling checks the king and attacks the rook.
    assert_eq!(keeping(&solve("3k4/8/8/8/8/8/1r6/R3K3 w Q -")), "e1c1");
    assert_eq!(solve("3k4/8/8/8/8/8/1r6/R3K3 w - -").winner, None);
}

#[test]
fn more_men_are_solved_by_search_or_by_a_small_graph() {
    let (philidor, _) = solve("1r5k/6pp/8/6N1/2Q5/8/8/7K w - -", None);
    assert_eq!(
        (philidor.winner, philidor.plies, philidor.method),
        (Some(White), Some(7), Method::ProofSearch)
    );
    let (wall, _) = solve(WALL, None);
    assert_eq!((wall.winner, wall.method, wall.keeping.len()), (None, Method::Graph, 5));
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
        assert!(Solver::new(time, megabytes).pursue(&position(LADDER), None).is_err());
    }
}

#[test]
fn the_checker_rejects_each_kind_of_false_model() {
    let (_, model) = solve("7k/8/5K2/8/8/8/8/R7 b - -", None);
    let fault = |spoil: &dyn Fn(&mut Model)| {
        let mut model = model.clone();
        spoil(&mut model);
        check(&model, None).unwrap_err()
    };
    assert!(
        fault(&|model| _ = model.strategies[0].nodes[0].successors.pop())
            .contains("lacks the defence")
    );
    assert!(
        fault(&|model| model.strategies[0].nodes[1].successors = vec![0])
            .contains("by no legal move")
    );
    assert!(
        fault(&|model| model.strategies[0].nodes[1].successors.clear())
            .contains("must have one move")
    );
    assert!(fault(&|model| model.root = position(LADDER).chessbyte()).starts_with("Init"));
    assert!(fault(&|model| model.winner = None).contains("the result needs"));

    // A lawful strategy that goes round and round is no win.
    let (_, mut cycle) = solve("8/4k3/8/4K3/4P3/8/8/8 w - -", None);
    (cycle.winner, _) = (Some(White), cycle.strategies.pop());
    assert_eq!(
        check(&cycle, None).unwrap_err(),
        "Aim: AF mated(black) is false of White's strategy"
    );
    // Nor may a model of a reduced aim stop before the aim is settled.
    let (_, mut early) = solve(WALL, Some("always men(white) == 5"));
    early.strategies[0].nodes[1].successors.clear();
    assert!(check(&early, None).unwrap_err().starts_with("Aim"));
}

#[test]
fn the_checker_has_all_the_papers_operators() {
    // Black plays Kg8 or Kh7, and is mated within three moves.
    let (_, model) = solve("7k/8/5K2/8/8/8/8/R7 b - -", None);
    for (formula, holds) in [
        ("EX at(k, g8) & EX at(k, h7) & AX !at(k, h8)", true),
        ("AX at(k, g8)", false),
        ("EF at(k, h7) & !AF at(k, a1)", true),
        ("AG (mate -> AX mate & !p270)", true),
        ("EG !mate", false),
        ("EG men(white) == 2", true),
        ("A[!mate U mated(black)]", true),
        ("E[at(k, h8) U at(k, g8)]", true),
        ("A[at(k, h8) U at(k, g8)]", false),
    ] {
        assert_eq!(check(&model, Some(&Ctl::parse(formula).unwrap())).is_ok(), holds, "{formula}");
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    /// The tables, and the search or graph that an aim is given to, share no method.
    #[test]
    fn two_methods_agree_on_the_distance_to_mate(game in games_from(&["6k1/8/5K2/8/8/8/8/2Q5 w - -"], 3)) {
        let (root, mut solver) = (game.position(), solver(false));
        let by_tables = solver.pursue(root, None).unwrap();
        let by_aim = solver.pursue(root, Some(&Aim::parse("white: AF mated(black)", White).unwrap())).unwrap();
        prop_assert_eq!(by_tables.winner.unwrap_or(Black), by_aim.winner.unwrap());
        prop_assert!(by_tables.winner.is_none() || by_tables.plies == by_aim.plies || (!by_aim.quickest && by_tables.plies < by_aim.plies));
    }
}
