//! No result, old or new, is lost.

use std::process::Stdio;

use crate::common::{Scratch, binary, json, refused, run, text};

const MATE: &str = "7k/8/6K1/8/8/8/8/R7 w - -";

#[test]
fn every_result_is_refused_over_an_old_one_and_replaces_it_when_asked() {
    let scratch = Scratch::new();
    let (trace, old) = (scratch.path("trace"), scratch.path("old"));
    text(&["analyse", "--depth", "1", "--trace", &trace]);
    for command in [
        &["analyse", "--depth", "1", "--trace"][..],
        &["solve", "--position", MATE, "--model"],
        &["solve", "--position", MATE, "--dot"],
        &["solve", "--position", MATE, "--pgn"],
        &["openings", "--count", "1", "--output"],
        &["tune", "--games", "1", "--nodes", "100", "--output"],
        &["trace", "export", &trace, "--output"],
        &["trace", "view", &trace, "--output"],
    ] {
        scratch.file("old", "precious");
        refused(&[command, &[&old]].concat(), "give --overwrite");
        assert_eq!(std::fs::read(&old).unwrap(), b"precious");
        text(&[command, &[&old, "--overwrite"]].concat());
        assert!(std::fs::read(&old).unwrap().len() > 20, "{command:?}");
        assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 2);
    }
}

/// Each of these would take minutes or for ever.
#[test]
fn a_missing_folder_is_found_before_the_work() {
    let missing = Scratch::new().path("result");
    for command in [
        &["solve", "--time", "9999", "--model"][..],
        &["analyse", "--depth", "64", "--trace"],
        &["tune", "--games", "1000000", "--output"],
        &["openings", "--count", "10000000", "--output"],
    ] {
        refused(&[command, &[&missing]].concat(), &missing);
    }
    let scratch = Scratch::new();
    let twice = scratch.path("result");
    refused(&["solve", "--time", "9999", "--model", &twice, "--pgn", &twice], "two results");
}

#[test]
fn a_killed_tuning_leaves_the_old_weights() {
    let scratch = Scratch::new();
    let old = scratch.file("weights.toml", "version = 1");
    let args =
        ["tune", "--games", "65536", "--rounds", "16", "--nodes", "100", "--overwrite", "-o", &old];
    let mut tuning = binary().args(args).stderr(Stdio::piped()).spawn().unwrap();
    // The first round has been reported.
    std::io::Read::read_exact(tuning.stderr.as_mut().unwrap(), &mut [0]).unwrap();
    tuning.kill().and_then(|()| tuning.wait()).unwrap();
    assert_eq!(std::fs::read(&old).unwrap(), b"version = 1");
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 1);
}

#[test]
fn a_match_resumes_whatever_its_players_are_called() {
    for name in ["“Q”]", "C:\\a\\", &"long \"".repeat(99)] {
        let scratch = Scratch::new();
        let (player, pgn) = (format!("depth=1,name={name}"), scratch.path("games"));
        let args = [
            "match",
            "--first",
            &player,
            "--second",
            "depth=2",
            "--max-moves",
            "2",
            "--pgn",
            &pgn,
            "--resume",
        ];
        json(&[&args[..], &["--games", "1"]].concat());
        assert_eq!(json(&[&args[..], &["--games", "2"]].concat())["games"], 2);
        let other = run(&[&args[..], &["--seed", "5"]].concat());
        assert_eq!(other.stderr.matches("another opening").count(), 1, "{}", other.stderr);
    }
}
