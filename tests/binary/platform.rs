//! What differs from system to system. `.ci/platforms` runs these on the others.

use std::process::{Child, Stdio};
use std::time::Duration;

use crate::common::{Scratch, binary, json, refused, run, text};
use crate::uci::Gui;

const MATCH: [&str; 5] = ["match", "--first", "depth=2", "--second", "depth=1"];

/// A long match, once it has written a game.
fn running_match(pgn: &str) -> Child {
    let mut command = binary();
    command.args(MATCH).args(["--games", "4000", "--concurrency", "1", "--pgn", pgn]);
    let mut running = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while std::fs::metadata(pgn).map_or(0, |file| file.len()) == 0 {
        assert!(running.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    running
}

#[test]
fn a_path_may_have_a_drive_letter_spaces_and_cyrillic() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("Мои партии")).unwrap();
    let path = |name: &str| scratch.path(&format!("Мои партии{}{name}", std::path::MAIN_SEPARATOR));
    assert_eq!(path("").contains(":\\"), cfg!(windows));
    let weights = path("веса 1.toml");
    let trace = path("след 1.cbt");
    let pgn = path("матч 1.pgn");
    std::fs::write(&weights, "positional.centre_pawn = 110").unwrap();

    let mut gui = Gui::new();
    let set = format!(
        "setoption name WeightsFile value {weights}\nsetoption name TraceFile value {trace}"
    );
    assert!(gui.go(&format!("{set}\ngo depth 1")).contains("score cp 16 "));
    // The engine still has the file open, as it would during a game.
    assert_eq!(json(&["trace", "verify", &trace])["searches"], 1);

    let player = format!("depth=1,weights={weights}");
    let result =
        json(&["match", "--first", &player, "--second", "depth=1", "--games", "2", "--pgn", &pgn]);
    assert_eq!(result["games"], 2);
}

#[test]
fn two_matches_cannot_write_one_file() {
    let scratch = Scratch::new();
    let pgn = scratch.path("games.pgn");
    let mut running = running_match(&pgn);
    refused(&[&MATCH[..], &["--pgn", &pgn, "--resume"]].concat(), "another process is writing");
    running.kill().unwrap();
    running.wait().unwrap();
}

/// Older Windows, FAT and Wine cannot replace an open file. Nothing may be lost either way.
#[test]
fn a_file_that_a_reader_has_open_is_replaced_or_else_both_are_kept() {
    let scratch = Scratch::new();
    let path = scratch.file("old.epd", "the old");
    let new = text(&["openings", "--count", "1"]);
    let reader = std::fs::File::open(&path).unwrap();
    let replacing = run(&["openings", "--count", "1", "--output", &path, "--overwrite"]);
    drop(reader);
    let read = |path: &str| std::fs::read_to_string(path.trim()).unwrap();
    if cfg!(windows)
        && let Some((_, kept)) = replacing.stderr.split_once("the result is in ")
    {
        assert_eq!(read(&path), "the old");
        assert_eq!(read(kept), new);
    } else {
        assert_eq!(replacing.status, 0);
        assert_eq!(read(&path), new);
    }
}

/// `.ci/platforms` sends Ctrl-C to the Windows build: a test could only send it to the whole console.
#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_match_with_its_games_whole() {
    let scratch = Scratch::new();
    let pgn = scratch.path("games.pgn");
    let mut running = running_match(&pgn);
    std::process::Command::new("kill").args(["-INT", &running.id().to_string()]).status().unwrap();
    assert_eq!(running.wait().unwrap().code(), Some(130));
    let written = std::fs::read_to_string(&pgn).unwrap().matches("[Event ").count();
    assert_eq!(
        json(&[&MATCH[..], &["--games", "1", "--pgn", &pgn, "--resume"]].concat())["games"],
        written
    );
}

/// `analyse` searches on the main thread, which has one megabyte of stack on Windows.
#[test]
fn the_deepest_line_fits_the_stack() {
    let scratch = Scratch::new();
    for scheme in ["absolute", "active-1"] {
        let queens = "8/8/6Q1/8/K7/5Q2/2k5/8 b - - 100 90";
        let trace = scratch.path(scheme);
        let search = ["analyse", "--forced", "broad", "--nodes", "100000", "--position", queens];
        text(&[&search[..], &["--scheme", scheme, "--trace", &trace]].concat());
        assert_eq!(json(&["trace", "stats", &trace])["by_ply"].as_array().unwrap().len(), 128);
    }
}
