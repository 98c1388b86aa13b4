//! `encode`, `decode` and `function`.

use crate::common::{Scratch, json, refused, run_with_input, text};

const RETI: &str = "7K/8/k1P5/7p/8/8/8/8 w - - 0 1";

#[test]
fn the_recorded_chessbytes_encode_and_decode() {
    for row in include_str!("../data/chessbytes.tsv").lines().skip(1) {
        let cells: Vec<_> = row.split('\t').collect();
        assert_eq!(text(&["encode", cells[0]]).trim(), cells[1]);
        assert_eq!(text(&["encode", cells[0], "--clocks"]).trim(), cells[2]);
        assert_eq!(text(&["decode", cells[2]]).trim(), cells[0]);
    }
    assert_eq!(text(&["encode", RETI, "--short"]), "0^39 C7060^20 1\n");
    assert!(
        text(&["encode", "startpos", "--record", "k"]).ends_with("9 11 10 8 7 10 11 9 0 3 3 0\n")
    );
}

#[test]
fn local_correctness_is_enough_and_is_required() {
    assert_eq!(text(&["decode", "0^64"]), "8/8/8/8/8/8/8/8 w - - 0 1\n");
    assert_eq!(text(&["function", "0^64", "--form", "dnf"]), "x1 & !x1\n");
    assert_eq!(text(&["decode", "0^40 D0^23"]), "8/8/8/8/8/8/8/8 w - a6 0 1\n");
    refused(&["decode", "D0^63"], "king on e1");
    refused(&["function", RETI, "--form", "ones", "--format", "dot"], "it can be text, latex, pla");
}

#[test]
fn a_bad_line_is_reported_and_the_rest_convert() {
    let input = format!("startpos\nrubbish\nD0^63\n{RETI}\n");
    let run = run_with_input(&["encode", "--json"], input.as_bytes());
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("line 2: ") && run.stderr.contains("line 3: "), "{}", run.stderr);
    let converted: Vec<serde_json::Value> = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(converted.len(), 2);
    assert_eq!(converted[1]["fen"], RETI);
}

#[test]
fn a_game_is_a_sequence_in_any_form() {
    let scratch = Scratch::new();
    let game = scratch.file("game.pgn", format!("[FEN \"{RETI}\"]\n1. Kg7 h4 2. Kf6 *"));
    assert!(
        text(&["function", "--pgn", &game, "--form", "ones"])
            .ends_with("\n4 5 7 124 125 161 162 163 169 170 183\n")
    );
    assert_eq!(json(&["encode", "--pgn", &game]).as_array().unwrap().len(), 4);

    let pictures =
        ["function", "--pgn", &game, "--form", "cube", "--output-dir", &scratch.path("pictures")];
    assert_eq!(text(&pictures).lines().count(), 4);
    refused(&pictures, "not overwritten");
    assert_eq!(text(&[&pictures[..], &["--overwrite"]].concat()).lines().count(), 4);
}

#[test]
fn every_printed_form_decodes_to_its_position() {
    let scratch = Scratch::new();
    let game = scratch.file("game.pgn", "[FEN \"r3k3/8/8/8/1p6/8/P7/4K2R w Kq -\"]\n1. a4 O-O-O *");
    let fens = "r3k3/8/8/8/1p6/8/P7/4K2R w Kq - 0 1\nr3k3/8/8/8/Pp6/8/8/4K2R b Kq a3 0 1\n\
        2kr4/8/8/8/Pp6/8/8/4K2R w K - 0 1\n";
    let check = |form: &str, printing: &[&str]| {
        let printed = text(&[printing, &["--pgn", &game]].concat());
        let run = run_with_input(&["decode", "--form", form], printed.as_bytes());
        assert_eq!((run.status, &*run.stdout, &*run.stderr), (0, fens, ""), "{printing:?}");
    };
    for form in ["table", "ones", "pdnf", "dnf", "formula", "anf", "set", "circuit", "set-circuit"]
    {
        check(form, &["function", "--form", form]);
        check(form, &["function", "--form", form, "--format", "latex"]);
    }
    check("cube", &["function", "--form", "cube", "--format", "text"]);
    for format in ["pla", "blif", "verilog"] {
        check(format, &["function", "--form", "circuit", "--format", format]);
    }
    for record in ["k", "k-prime"] {
        check(record, &["encode", "--record", record]);
    }
}

#[test]
fn a_function_is_an_argument_or_a_file_and_may_be_no_position() {
    let scratch = Scratch::new();
    let ones = "156 157 161 162 163 169 170 255";
    assert_eq!(json(&["decode", "--form", "ones", ones])["fen"], RETI);
    assert_eq!(text(&["decode", "--form", "ones", &scratch.file("ones", ones)]).trim(), RETI);
    // The bits 1101 on a1 are a rook that may castle.
    refused(&["decode", "--form", "ones", "0 1 3"], "on a1");
    refused(&["decode", "--form", "pla", &scratch.path("absent.pla")], "absent.pla");
}

#[test]
fn the_measures_of_one_king_are_those_of_a_single_conjunction() {
    // A white king on h8 is x1 & … & x8.
    let king = "7K/8/8/8/8/8/8/8 w - -";
    assert_eq!(
        text(&["function", king, "--form", "anf"]),
        "x1 & x2 & x3 & x4 & x5 & x6 & x7 & x8\n"
    );
    let measures = json(&["function", king, "--form", "measures"]);
    for (name, expected) in [
        ("weight", 1),
        ("degree", 8),
        ("anf_terms", 1),
        ("essential", 8),
        ("nonlinearity", 1),
        ("bdd_nodes", 8),
    ] {
        assert_eq!(measures[name], expected, "{name}");
    }
    assert_eq!(measures["sensitivity"], 16.0 / 256.0);
}
