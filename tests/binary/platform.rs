//! What differs from system to system. `.ci/platforms` runs these on the others.

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::common::{Scratch, binary, json, refused, text};
use crate::uci::Gui;

const MATCH: [&str; 5] = ["match", "--first", "depth=2", "--second", "depth=1"];

/// A long match, once it has written a game.
fn running_match(pgn: &str, prepare: fn(&mut Command)) -> Child {
    let mut command = binary();
    command.args(MATCH).args(["--games", "4000", "--concurrency", "1", "--pgn", pgn]);
    prepare(command.stdout(Stdio::null()).stderr(Stdio::null()));
    let mut running = command.spawn().unwrap();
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
    let (weights, trace, pgn) = (path("веса 1.toml"), path("след 1.cbt"), path("матч 1.pgn"));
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
    let mut running = running_match(&pgn, |_| {});
    refused(&[&MATCH[..], &["--pgn", &pgn, "--resume"]].concat(), "another process is writing");
    running.kill().and_then(|()| running.wait()).unwrap();
}

#[test]
fn a_file_is_replaced_while_a_reader_has_it_open() {
    let scratch = Scratch::new();
    let path = scratch.file("openings.epd", "the old ones");
    let reader = std::fs::File::open(&path).unwrap();
    text(&["openings", "--count", "1", "--output", &path, "--overwrite"]);
    drop(reader);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), text(&["openings", "--count", "1"]));
}

#[cfg(unix)]
fn interrupted_match(pgn: &str) -> Child {
    let running = running_match(pgn, |_| {});
    assert!(
        Command::new("kill").args(["-INT", &running.id().to_string()]).status().unwrap().success()
    );
    running
}

/// Ctrl-Break, since Windows can send Ctrl-C only to all the processes of a console.
#[cfg(windows)]
#[expect(unsafe_code)]
fn interrupted_match(pgn: &str) -> Child {
    use std::os::windows::process::CommandExt;
    const NEW_PROCESS_GROUP: u32 = 0x200;
    const CTRL_BREAK: u32 = 1;
    // SAFETY: these are the functions' signatures, and neither takes a pointer.
    unsafe extern "system" {
        safe fn AllocConsole() -> i32;
        safe fn GenerateConsoleCtrlEvent(event: u32, group: u32) -> i32;
    }
    AllocConsole();
    let running = running_match(pgn, |command| _ = command.creation_flags(NEW_PROCESS_GROUP));
    assert_ne!(GenerateConsoleCtrlEvent(CTRL_BREAK, running.id()), 0);
    running
}

#[test]
fn ctrl_c_ends_a_match_with_its_games_whole() {
    let scratch = Scratch::new();
    let pgn = scratch.path("games.pgn");
    assert_eq!(interrupted_match(&pgn).wait().unwrap().code(), Some(130));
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
        let (queens, trace) = ("8/8/6Q1/8/K7/5Q2/2k5/8 b - - 100 90", scratch.path(scheme));
        let search = ["analyse", "--forced", "broad", "--nodes", "100000", "--position", queens];
        text(&[&search[..], &["--scheme", scheme, "--trace", &trace]].concat());
        assert_eq!(json(&["trace", "stats", &trace])["by_ply"].as_array().unwrap().len(), 128);
    }
}
