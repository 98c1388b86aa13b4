//! No result, old or new, is lost.

use std::io::Read;
use std::process::Stdio;

use crate::common::{Scratch, binary, json, refused, run, text};

const MATE: &str = "7k/8/6K1/8/8/8/8/R7 w - -";

#[test]
fn every_result_is_refused_over_an_old_one_and_replaces_it_when_asked() {
    let scratch = Scratch::new();
    let trace = scratch.path("trace");
    let old = scratch.path("old");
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

/// Each of these commands would take minutes or for ever.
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
}

/// The same file by its own name, by a roundabout one, and through each kind of link.
fn names_of(scratch: &Scratch, name: &str) -> Vec<String> {
    let path = scratch.path(name);
    std::fs::create_dir_all(scratch.path("folder")).unwrap();
    let mut names = vec![path.clone(), scratch.path(&format!("folder/../{name}"))];
    let hard = scratch.path(&format!("hard-{name}"));
    if std::fs::hard_link(&path, &hard).is_ok() {
        names.push(hard);
    }
    #[cfg(unix)]
    {
        let soft = scratch.path(&format!("soft-{name}"));
        std::os::unix::fs::symlink(&path, &soft).unwrap();
        names.push(soft);
    }
    names
}

#[test]
fn no_output_may_be_an_input_by_any_name() {
    let scratch = Scratch::new();
    let weights = scratch.file("weights", "version = 1");
    let book = scratch.file("book", MATE);
    let trace = scratch.path("trace");
    let player = format!("weights={weights}");
    text(&["analyse", "--depth", "1", "--trace", &trace]);
    let contest = ["match", "--first", "depth=1", "--resume", "--second"];
    let of_weights = [
        vec!["analyse", "--weights", &weights, "--overwrite", "--trace"],
        vec!["tune", "--weights", &weights, "--overwrite", "--output"],
        [&contest[..], &[&player, "--pgn"]].concat(),
    ];
    let of_book = [[&contest[..], &["depth=2", "--openings", &book, "--pgn"]].concat()];
    let of_trace = ["export", "view"].map(|verb| vec!["trace", verb, &trace, "--overwrite", "-o"]);
    for (input, commands) in
        [("weights", &of_weights[..]), ("book", &of_book), ("trace", &of_trace)]
    {
        let before = std::fs::read(scratch.path(input)).unwrap();
        for name in names_of(&scratch, input) {
            for command in commands {
                refused(&[&command[..], &[&name]].concat(), "is the file being read");
            }
        }
        assert_eq!(std::fs::read(scratch.path(input)).unwrap(), before);
    }
}

#[test]
fn no_two_outputs_may_be_one_file_whether_or_not_it_exists() {
    let scratch = Scratch::new();
    scratch.file("old", "precious");
    for file in ["old", "new"] {
        let model = scratch.path(file);
        for name in names_of(&scratch, file) {
            let outputs = ["--model", &model, "--pgn", &name, "--overwrite"];
            refused(&[&["solve", "--position", MATE][..], &outputs].concat(), "two results");
        }
    }
    assert_eq!(std::fs::read(scratch.path("old")).unwrap(), b"precious");
    assert!(!std::fs::exists(scratch.path("new")).unwrap());
}

#[test]
fn the_files_of_an_output_folder_are_outputs_too() {
    let scratch = Scratch::new();
    let folder = scratch.path("");
    let game = scratch.file("position_0002.txt", "1. e4 e5 *");
    refused(&["function", "--pgn", &game, "--output-dir", &folder, "--overwrite"], "being read");
    assert_eq!(std::fs::read(&game).unwrap(), b"1. e4 e5 *");
    let table = scratch.path("KRvK.table");
    refused(&["solve", "--position", MATE, "--tables", &folder, "--model", &table], "written over");
}

#[test]
fn a_file_behind_standard_input_or_output_counts_too() {
    let scratch = Scratch::new();
    let game = scratch.file("game", "1. e4 *");
    let trace = scratch.file("trace", "");
    let weights = scratch.file("weights", "version = 1");
    let appending = |path| std::fs::File::options().append(true).open(path).unwrap();
    let reading = std::fs::File::open(&weights).unwrap();
    let over_weights = ["analyse", "--weights", "-", "--overwrite", "--trace", &weights];
    for (command, message) in [
        (binary().args(["decode", "--pgn", &game]).stdout(appending(&game)), "being read"),
        (binary().args(["analyse", "--trace", &trace]).stdout(appending(&trace)), "two results"),
        (binary().args(over_weights).stdin(reading), "being read as standard input"),
    ] {
        let output = command.output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{stderr}");
        assert!(stderr.contains(message), "{stderr}");
    }
}

#[test]
fn a_killed_tuning_leaves_the_old_weights() {
    let scratch = Scratch::new();
    let old = scratch.file("weights.toml", "version = 1");
    let args =
        ["tune", "--games", "65536", "--rounds", "16", "--nodes", "100", "--overwrite", "-o", &old];
    let mut tuning = binary().args(args).stderr(Stdio::piped()).spawn().unwrap();
    // Wait for the report of the first round.
    tuning.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    tuning.kill().unwrap();
    tuning.wait().unwrap();
    assert_eq!(std::fs::read(&old).unwrap(), b"version = 1");
    assert_eq!(file_names(&scratch), ["weights.toml", "weights.toml.unfinished"]);
}

pub fn file_names(scratch: &Scratch) -> Vec<String> {
    let entries = std::fs::read_dir(scratch.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// A test on Windows could send Ctrl-C only to the whole console.
#[cfg(unix)]
pub mod signals {
    use std::process::{Child, Command};

    use super::*;

    pub fn send(signal: &str, child: &Child) {
        let mut kill = Command::new("kill");
        assert!(kill.args([signal, &child.id().to_string()]).status().unwrap().success());
    }

    /// Starts a search that never ends, and waits until it is writing a trace to replace `old`.
    fn drafting(mut command: Command, scratch: &Scratch) -> Child {
        let old = scratch.file("old", "precious");
        command.args(["analyse", "--depth", "64", "--overwrite", "--trace", &old]);
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        while file_names(scratch).len() < 2 {
            assert!(child.try_wait().unwrap().is_none());
        }
        child
    }

    #[test]
    fn an_interrupted_command_leaves_the_old_file_and_no_draft() {
        for signal in ["-INT", "-TERM"] {
            let scratch = Scratch::new();
            let mut child = drafting(binary(), &scratch);
            send(signal, &child);
            assert!(!child.wait().unwrap().success());
            assert_eq!(file_names(&scratch), ["old"]);
            assert_eq!(std::fs::read(scratch.path("old")).unwrap(), b"precious");
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn nohup_still_holds_and_a_shell_still_sees_death_by_ctrl_c() {
        use std::os::unix::process::ExitStatusExt;

        let scratch = Scratch::new();
        let mut nohup = Command::new("nohup");
        nohup.args(crate::common::own_command());
        let mut child = drafting(nohup, &scratch);
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        send("-INT", &child);
        assert_eq!(child.wait().unwrap().signal(), Some(2));
        // The lowest bit of the mask stands for SIGHUP.
        let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
        assert_eq!(u64::from_str_radix(ignored.trim(), 16).unwrap() & 1, 1);
    }
}

#[test]
fn a_match_resumes_whatever_its_players_are_called() {
    for name in ["“Q”]", "C:\\a\\", &"long \"".repeat(99)] {
        let scratch = Scratch::new();
        let player = format!("depth=1,name={name}");
        let pgn = scratch.path("games");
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
