//! The scheme against the answers of the program itself. `docs/m-20.md` says how they were had.

use std::collections::BTreeMap;

use proptest::prelude::*;

use super::memory::Memory;
use crate::eval::Value;
use crate::rules::testing::{KIWIPETE, game, games, games_from, mirrored, position, seeded};
use crate::rules::{Game, Position};
use crate::search::runner::Threads;
use crate::search::testing::engine;
use crate::search::{Bound, Engine, Limits, Parameters, Report, Scheme, Settings};
use crate::support::named::named;

/// The material part of the program's word for a mate.
const MATE: i32 = 64;

fn m20(hash: usize) -> Engine {
    engine(Settings { scheme: Scheme::M20, hash, ..Settings::default() })
}

/// An engine with these lines in its `[m-20]` table.
fn m20_with(table: &str, hash: usize) -> Engine {
    let parameters = format!("[m-20]\n{table}").parse().unwrap();
    engine(Settings { scheme: Scheme::M20, hash, parameters, ..Settings::default() })
}

fn revival() -> Engine {
    let parameters = Parameters::default().with_revival();
    engine(Settings { scheme: Scheme::M20, hash: 1, parameters, ..Settings::default() })
}

fn static_value(position: &Position, parameters: &Parameters) -> Value {
    Scheme::M20.rules().static_value(position, parameters)
}

fn best(report: &Report) -> String {
    report.best.unwrap().to_string()
}

fn rows(text: &str) -> impl Iterator<Item = Vec<&str>> {
    text.lines()
        .filter(|line| !line.starts_with('#'))
        .skip(1)
        .map(|line| line.split('\t').collect())
}

/// One of the program's searches.
#[derive(Debug)]
struct ProgramAnswer<'a> {
    set: &'a str,
    fen: &'a str,
    depth: u8,
    /// None if the program resigned.
    mv: Option<&'a str>,
    material: i32,
    positional: i32,
    moves_made: u64,
    instructions: f64,
    remark: AnswerRemark,
}

named! {
    enum AnswerRemark: "remark" {
        None = "-",
        /// The program came to the faulty word, and this is its answer with that word mended.
        Mended = "mended",
        /// A forced game at the root found a mate, round which its bounds overflow.
        Mate = "mate",
    }
}

fn answers() -> impl Iterator<Item = ProgramAnswer<'static>> {
    rows(include_str!("../../../../tests/data/m-20-searches.tsv")).map(|row| ProgramAnswer {
        set: row[0],
        fen: row[1],
        depth: row[2].parse().unwrap(),
        mv: if row[3] == "resigns" { None } else { Some(row[3]) },
        material: row[4].parse().unwrap(),
        positional: row[5].parse().unwrap(),
        moves_made: row[6].parse().unwrap(),
        instructions: row[7].parse().unwrap(),
        remark: row[8].parse().unwrap(),
    })
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum AnswerAgreement {
    Same,
    SameOnceMended,
    /// The program resigns or sees no way out, and the scheme sees a mate.
    BothMated,
    /// The program's bounds wrap round, and the scheme has a mate or as much material as a word holds.
    Overflow,
}

/// Holds the scheme to an answer.
fn check(answer: &ProgramAnswer) -> (AnswerAgreement, Report) {
    let report = revival().search(&game(answer.fen, ""), &Limits::depth(answer.depth));
    let value = report.value().unwrap();
    let is_same_move = Some(&*best(&report)) == answer.mv;
    let is_same_value = (value.material(), value.positional())
        == (answer.material, answer.positional)
        || (answer.material == MATE && value.mate() > Some(0));
    let agreement = match answer.remark {
        AnswerRemark::Mended if is_same_move && is_same_value => AnswerAgreement::SameOnceMended,
        _ if is_same_move && is_same_value => AnswerAgreement::Same,
        _ if answer.material <= 1 - MATE && matches!(value.mate(), Some(..0)) => {
            AnswerAgreement::BothMated
        }
        AnswerRemark::Mate if value.mate() > Some(0) => AnswerAgreement::Overflow,
        AnswerRemark::Mended if answer.material.min(value.material()) >= MATE - 1 => {
            AnswerAgreement::Overflow
        }
        _ => panic!("{answer:?}, against {} at {value}", best(&report)),
    };
    (agreement, report)
}

/// How the scheme's count of the work in one search compares with the program's.
struct WorkComparison {
    /// The relative error of the estimated time.
    error: f64,
    has_same_moves_made: bool,
}

/// Checks these answers, and gives how many agree in each way, by set and depth.
fn check_all<'a>(
    answers: impl Iterator<Item = ProgramAnswer<'a>>,
) -> BTreeMap<(&'a str, u8, AnswerAgreement), u32> {
    let mut counts = BTreeMap::new();
    let mut sets: BTreeMap<&str, Vec<WorkComparison>> = BTreeMap::new();
    for answer in answers {
        let (agreement, report) = check(&answer);
        *counts.entry((answer.set, answer.depth, agreement)).or_insert(0) += 1;
        if answer.material.abs() < MATE - 1 && agreement <= AnswerAgreement::SameOnceMended {
            let instructions = report.m20_time.unwrap().as_secs_f64() * 20_000.;
            let error = (instructions / answer.instructions - 1.).abs();
            let has_same_moves_made = report.m20_moves == answer.moves_made;
            sets.entry(answer.set).or_default().push(WorkComparison { error, has_same_moves_made });
        }
    }
    for (set, mut searches) in sets {
        searches.sort_by(|first, second| first.error.total_cmp(&second.error));
        let all = searches.len();
        let alike = searches.iter().filter(|search| search.has_same_moves_made).count();
        let percent_at = |index: usize| 100. * searches[index].error;
        let median = percent_at(all / 2);
        let most = percent_at(all * 95 / 100);
        let worst = percent_at(all - 1);
        println!("{set}: {alike} of {all} make as many moves as the program");
        println!(
            "{set}: the time is out by {median:.1}%, for 95% by {most:.1}%, at worst by {worst:.1}%"
        );
        // A few counts differ, where the program's material wraps round or it loses a third queen.
        assert!(100 * alike >= 98 * all && most < 8.);
    }
    counts
}

#[test]
fn the_static_value_is_the_programs() {
    let rows: Vec<_> = rows(include_str!("../../../../tests/data/m-20-static.tsv")).collect();
    assert_eq!(rows.len(), 4_000);
    let revival = Parameters::default().with_revival();
    for row in rows {
        let value = static_value(&position(row[1]), &revival);
        assert_eq!(value.positional(), row[2].parse::<i32>().unwrap(), "{row:?}");
    }
}

#[test]
fn the_shorter_searches_are_the_programs_to_the_last_move_made() {
    let counts = check_all(answers().filter(|answer| answer.moves_made < 50_000));
    assert!(counts.values().sum::<u32>() > 600);
}

#[test]
#[ignore = "takes half a minute; it prints the figures of docs/m-20.md"]
fn all_the_searches_are_the_programs() {
    for ((set, depth, agreement), count) in check_all(answers()) {
        println!("{set}, depth {depth}: {count} {agreement:?}");
    }
}

/// Holds the scheme to the restored program's answers in those games that `is_wanted` picks by
/// their plies and depth. Gives the number of searches.
fn check_restored(is_wanted: impl Fn(usize, u8) -> bool) -> usize {
    // One engine serves all, so that its table has answers from both sides of the seventh move.
    let mut engine = m20(1);
    let mut searches = 0;
    for row in rows(include_str!("../../../../tests/data/m-20-restored.tsv")) {
        let game = game("startpos", row[0]);
        let depth = row[1].parse().unwrap();
        if is_wanted(game.moves().len(), depth) {
            let report = engine.search(&game, &Limits::depth(depth));
            let value = Value::new(row[3].parse().unwrap(), row[4].parse().unwrap());
            assert_eq!((&*best(&report), report.value()), (row[2], Some(value)), "{row:?}");
            searches += 1;
        }
    }
    searches
}

#[test]
fn the_searches_around_the_seventh_move_are_the_restored_programs() {
    assert!(check_restored(|plies, depth| plies <= 16 && depth == 3) > 90);
}

#[test]
#[ignore = "takes five seconds"]
fn all_the_searches_are_the_restored_programs() {
    assert_eq!(check_restored(|_, _| true), 330);
}

#[test]
fn queens_count_from_whites_seventh_move() {
    let positional = |turn: &str, number: u16| {
        let fen = format!("7k/8/8/8/8/8/8/1Q2K3 {turn} - - 0 {number}");
        m20(0).breakdown(&position(&fen)).positional
    };
    // The queen has 18 squares, of which e4 is in the centre and h7 is next to the king.
    let fens = [("w", 6), ("b", 6), ("w", 7), ("b", 7)];
    assert_eq!(fens.map(|(turn, number)| positional(turn, number)), [0, 0, 34, 34]);
}

#[test]
fn the_table_carries_no_value_across_the_seventh_move() {
    let at = |number| game(&KIWIPETE.replace(" 0 1", &format!(" 0 {number}")), "");
    let found = |engine: &mut Engine, number| {
        let report = engine.search(&at(number), &Limits::depth(1));
        (report.best, report.value(), report.m20_moves)
    };
    let mut engine = m20(1);
    let early = found(&mut engine, 6);
    let late = found(&mut engine, 7);
    assert_eq!([early, late], [6, 7].map(|number| found(&mut m20(0), number)));
    assert_ne!(early, late);
}

#[test]
fn only_the_moves_of_a_game_show_that_a_side_has_castled() {
    let castling = |fen, moves| -> i32 {
        let rows = m20(0).breakdown(game(fen, moves).position()).indices;
        rows.iter().filter(|row| row.name.starts_with("castl")).map(|row| row.white).sum()
    };
    let start = "4k3/8/8/8/8/8/8/R3K2R w KQ -";
    assert_eq!(["", "Rf1", "O-O", "Kf1"].map(|moves| castling(start, moves)), [0, 0, 24, -56]);
    assert_eq!(castling("4k3/8/8/8/8/8/8/R4RK1 b - -", ""), -56);
}

#[test]
fn a_weight_changes_its_own_index_alone() {
    let position = position("4k3/8/2P5/8/8/8/8/4K3 w - -");
    // The pawn is on the sixth rank and holds two holes. Its file is isolated and open.
    let positional = |table| m20_with(table, 0).breakdown(&position).positional;
    assert_eq!(["", "passed_pawns = 1"].map(positional), [5 * 32 + 32 - 24, 5 + 32 - 24]);
}

#[test]
fn a_line_ends_at_the_limit_and_a_ply_sooner_for_black() {
    for (moves, longest) in [("", 6), ("a3", 5)] {
        let report =
            m20_with("line_limit = 6", 0).search(&game(KIWIPETE, moves), &Limits::depth(2));
        assert_eq!(report.longest_line, longest);
    }
}

#[test]
fn it_can_be_told_that_a_repetition_draws() {
    // Black is a queen down, and Kg8 brings back a position for the third time.
    let game = game("6k1/8/8/8/8/8/8/Q5NK w - - 0 1", "Nf3 Kh7 Ng1 Kg8 Nf3 Kh7 Ng1");
    let report = m20_with("knows_repetition = true", 0).search(&game, &Limits::depth(2));
    assert_eq!((&*best(&report), report.value()), ("h7g8", Some(Value::DRAW)));
    assert!(m20(0).search(&game, &Limits::depth(2)).value().unwrap().material() <= -27);
}

#[test]
fn the_lower_depths_are_searched_only_if_they_may_be_needed() {
    let search = |nodes| m20(0).search(&Game::default(), &Limits { nodes, ..Limits::depth(3) });
    let alone = search(None);
    let deepened = search(Some(u64::MAX));
    assert_eq!(
        (&alone.lines[0].moves, alone.m20_moves),
        (&deepened.lines[0].moves, deepened.m20_moves)
    );
    assert!(alone.nodes < deepened.nodes);
}

#[test]
fn it_opens_as_the_revived_program_is_published_to() {
    let report = revival().search(&Game::default(), &Limits::depth(3));
    assert_eq!((&*best(&report), report.m20_moves), ("e2e4", 4_003));
    let instructions = report.m20_time.unwrap().as_secs_f64() * 20_000.;
    assert!((instructions / 9_682_460. - 1.).abs() < 0.1, "{instructions}");
}

#[test]
fn it_moves_where_the_program_would_resign_and_holds_out_longest() {
    // Each move of the king allows mate at once. The knight can put it off by one move.
    let report = m20(0).search(&game("8/R6k/8/3n1K2/8/8/8/1R6 b - -", ""), &Limits::depth(3));
    assert!(
        best(&report).starts_with("d5") && matches!(report.value().unwrap().mate(), Some(..=-2))
    );
}

#[test]
fn a_move_that_it_does_not_list_is_played_if_no_other_is_allowed() {
    let game = game("8/4P3/8/8/8/2k5/8/K7 w - -", "");
    let knight = game.position().parse_move("e8=N").unwrap();
    let report = m20(0).search(&game, &Limits { moves: vec![knight], ..Limits::depth(2) });
    assert_eq!((report.best, report.value().unwrap().material()), (Some(knight), 7));
    let all = m20(0).search(&game, &Limits { lines: 99, ..Limits::depth(2) });
    assert_eq!(all.lines.len(), game.position().legal_moves().len());
}

#[test]
fn a_third_piece_of_a_kind_moves_like_the_others() {
    // Only the last knight can take the queen.
    let report = m20(0).search(&game("7k/8/8/4q3/8/5N2/8/NN5K w - -", ""), &Limits::depth(2));
    assert_eq!(best(&report), "f3e5");
}

#[test]
fn the_only_move_that_wins_material_is_played_without_its_exact_value() {
    // The fork is a quiet move, so no forced game finds it.
    let report = m20(0).search(&game("k7/8/2n1n3/8/3P4/2P1P3/8/7K w - -", ""), &Limits::depth(3));
    assert_eq!((&*best(&report), report.lines[0].bound), ("d4d5", Bound::Lower));
    assert!(report.value() > Some(Value::new(-8, 0)));
}

/// Checks and captures that meet again by many roads.
const BUSY: [&str; 4] = [
    KIWIPETE,
    "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1",
    "4k2r/6P1/8/8/8/8/1p6/R3K3 w Qk - 0 1",
    "6k1/5ppp/8/8/8/8/1q3PPP/3R2K1 w - - 90 70",
];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_table_changes_no_move_value_or_count(game in games_from(&BUSY, 10), depth in 1..4u8, knows_repetition: bool) {
        let m20 = |hash| m20_with(&format!("knows_repetition = {knows_repetition}"), hash);
        let mut crowded = m20(0);
        crowded.runner = Threads::led_by(Memory::tiny());
        let plain = m20(0).search(&game, &Limits { nodes: Some(100_000), ..Limits::depth(depth) });
        let found = |report: &Report| (report.best, report.value(), report.m20_moves, report.m20_time);
        if plain.depth > 0 {
            for mut engine in [m20(1), crowded] {
                for _ in 0..2 {
                    prop_assert_eq!(found(&engine.search(&game, &Limits::depth(plain.depth))), found(&plain));
                }
            }
        }
    }

    #[test]
    fn any_weights_give_a_legal_move(
        game in games_from(&BUSY, 10),
        weights in prop::array::uniform3(-1000..=1000),
        line_limit in 1..8,
    ) {
        let [possibilities, targets, passed] = weights;
        let table = format!(
            "possibilities = {possibilities}\ntargets = {targets}\npassed_pawns = {passed}\nline_limit = {line_limit}"
        );
        let report = m20_with(&table, 0).search(&game, &Limits::depth(2));
        let legal: Vec<_> = game.position().legal_moves().collect();
        prop_assert!(legal.is_empty() || (report.depth == 2 && legal.contains(&report.best.unwrap())));
    }

    #[test]
    fn the_static_value_is_the_same_for_both_colours(game in games(120)) {
        for (position, mirror) in game.positions().iter().zip(mirrored(&game).positions()) {
            let valuation = Parameters::default().m20.valuation(position);
            prop_assert_eq!(valuation.static_value(position), valuation.static_value(mirror));
        }
    }
}
