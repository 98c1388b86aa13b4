//! The scheme against the answers of the program itself. `docs/m-20.md` says how they were had.

use std::collections::BTreeMap;

use proptest::prelude::*;

use super::memory::Memory;
use crate::eval::Value;
use crate::eval::m20::static_value;
use crate::rules::Game;
use crate::rules::testing::{KIWIPETE, game, games, games_from, mirrored, position, seeded};
use crate::search::runner::Threads;
use crate::search::testing::engine;
use crate::search::{Bound, Engine, Limits, Report, Scheme, Settings};
use crate::support::named::named;

/// The material part of the program's word for a mate.
const MATE: i32 = 64;

fn m20(hash: usize) -> Engine {
    engine(Settings { scheme: Scheme::M20, hash, ..Settings::default() })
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
    let report = m20(1).search(&game(answer.fen, ""), &Limits::depth(answer.depth));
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
        // A few counts differ slightly, for a cause that has not been traced.
        assert!(100 * alike >= 98 * all && most < 8.);
    }
    counts
}

#[test]
fn the_static_value_is_the_programs() {
    let rows: Vec<_> = rows(include_str!("../../../../tests/data/m-20-static.tsv")).collect();
    assert_eq!(rows.len(), 4_000);
    for row in rows {
        let value = static_value(position(row[1]).board());
        assert_eq!(value.positional(), row[2].parse::<i32>().unwrap(), "{row:?}");
    }
}

#[test]
fn the_shorter_searches_are_the_programs_to_the_last_move_made() {
    let counts = check_all(answers().filter(|answer| answer.moves_made < 50_000));
    assert!(counts.values().sum::<u32>() > 600);
}

#[test]
#[ignore = "takes two minutes; it prints the figures of docs/m-20.md"]
fn all_the_searches_are_the_programs() {
    for ((set, depth, agreement), count) in check_all(answers()) {
        println!("{set}, depth {depth}: {count} {agreement:?}");
    }
}

#[test]
fn it_opens_as_the_revived_program_is_published_to() {
    let report = m20(0).search(&Game::default(), &Limits::depth(3));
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
    fn the_table_changes_no_move_value_or_count(game in games_from(&BUSY, 10), depth in 1..4u8) {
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
    fn the_static_value_is_the_same_for_both_colours(game in games(120)) {
        for (position, mirror) in game.positions().iter().zip(mirrored(&game).positions()) {
            prop_assert_eq!(static_value(position.board()), static_value(mirror.board()));
        }
    }
}
