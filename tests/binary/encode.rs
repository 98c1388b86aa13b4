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
    assert!(
        run.status == 2 && run.stderr.contains("line 2: ") && run.stderr.contains("line 3: "),
        "{}",
        run.stderr
    );
    let converted: Vec<serde_json::Value> = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((converted.len(), converted[1]["fen"].as_str()), (2, Some(RETI)));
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
