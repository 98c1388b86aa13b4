//! `analyse --list`, on test suites.

use serde_json::Value;

use crate::common::{Scratch, json, refused, run, text};

/// Only Rh8 mates at once.
const MATE_IN_1: &str = "k7/8/1K6/8/8/8/8/7R w - -";
/// Morphy's problem, whose key is Ra6.
const MATE_IN_2: &str = "kbK5/pp6/1P6/8/8/8/8/R7 w - -";
/// Black's one move is Kb8, and then Rh8 mates.
const MATED_IN_1: &str = "k7/8/1K6/8/8/8/8/7R b - -";

#[test]
fn a_position_is_solved_if_all_that_it_asks_for_is_found() {
    let cases = [
        (MATE_IN_1, "bm Rh8#;", Some(true)),
        (MATE_IN_1, "bm Rh7 h1h8;", Some(true)),
        (MATE_IN_1, "bm Rh7;", Some(false)),
        (MATE_IN_1, "am Rh7 Rh6;", Some(true)),
        (MATE_IN_1, "am Rh7 Rh8;", Some(false)),
        (MATE_IN_1, "bm Rh7; dm 1;", Some(false)),
        (MATE_IN_1, "dm -1;", Some(false)),
        (MATE_IN_1, "c0 \"bm Rh7\";", None),
        (MATE_IN_2, "dm 2;", Some(true)),
        (MATE_IN_2, "bm #3;", Some(true)),
        (MATE_IN_2, "bm Ra6; dm 1;", Some(false)),
        (MATED_IN_1, "dm -1;", Some(true)),
        (MATED_IN_1, "dm 1;", Some(false)),
        ("k6R/8/1K6/8/8/8/8/8 b - -", "dm 0;", Some(true)),
        ("k7/p7/8/8/8/8/P7/K7 w - -", "dm 9;", Some(false)),
    ];
    let scratch = Scratch::new();
    let lines = cases.map(|(position, operations, _)| format!("{position} {operations}\n"));
    let command = ["analyse", "--depth", "4", "--list", &scratch.file("suite", lines.concat())];
    let result = json(&command);
    for (index, (_, _, solved)) in cases.into_iter().enumerate() {
        assert_eq!(result["positions"][index]["solved"].as_bool(), solved, "{}", lines[index]);
    }
    assert!(result["solved"] == 7 && result["total"] == 14, "{result}");
    let score =
        "Solved 7 of 14. Right move, but not the mate: 1. Not counted, with no bm, am or dm: 1.";
    assert_eq!(text(&command).lines().last(), Some(score));
}

#[test]
fn each_position_has_the_result_of_its_own_analysis_in_the_order_of_the_file() {
    // The slowest comes first, and a repeat would gain from a table that was kept.
    let open = "r1bqkb1r/pppp1ppp/2n2n2/4p3/2B1P3/5N2/PPPP1PPP/RNBQK2R w KQkq -";
    let positions = [open, MATE_IN_1, "startpos", MATED_IN_1, "startpos", "startpos", open];
    let scratch = Scratch::new();
    let suite = scratch.file("suite", positions.join("\n"));
    for flags in [
        &["--depth", "3", "--seed", "5"][..],
        &["--depth", "1", "--scheme", "m-20"],
        &["--depth", "2", "--scheme", "active-2"],
        &["--nodes", "2000", "--scheme", "extended"],
    ] {
        let listed = json(&[&["analyse", "--list", &suite], flags].concat());
        for (index, position) in positions.into_iter().enumerate() {
            let alone = json(&[&["analyse", "--position", position], flags].concat());
            let Value::Object(mut fields) = alone else { panic!("{alone}") };
            fields.remove("seconds");
            for (key, value) in fields {
                assert_eq!(listed["positions"][index][&key], value, "{flags:?}, {index}: {key}");
            }
        }
    }
}

#[test]
fn a_bad_line_is_named_and_costs_no_other() {
    let scratch = Scratch::new();
    let operations = ["bm Rh8; id \"first one\";", "bm Qh8;", "dm soon;", "am Rh8;"];
    let suite = operations.map(|operations| format!("{MATE_IN_1} {operations}\n")).concat();
    let run = run(&["analyse", "--depth", "2", "--list", &scratch.file("suite", suite)]);
    let rows: Vec<_> = run
        .stdout
        .lines()
        .map(|row| row.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    let expected = [
        "first one solved Rh8# mate in 1 bm Rh8#",
        "line 4 missed Rh8# mate in 1 am Rh8#",
        "",
        "Solved 1 of 2. Bad lines skipped: 2.",
    ];
    assert_eq!((run.status, rows), (2, expected.map(str::to_owned).to_vec()));
    for message in ["2: bm Qh8: `Qh8` is not legal", "3: dm soon: that is not a number"] {
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
}

#[test]
fn a_suite_needs_a_position_and_takes_no_flag_that_is_for_one() {
    let scratch = Scratch::new();
    let command = ["analyse", "--list", &scratch.file("suite", "# Nothing yet\n")];
    refused(&command, "there is no position");
    for flag in
        ["--position=startpos", "--moves=e4", "--ply=1", "--why=e4", "--all-moves", "--view"]
    {
        refused(&[&command[..], &[flag]].concat(), "cannot be used with");
    }
}
