use std::process::Stdio;

use crate::common::{Scratch, binary, json, own_command, refused, run, text};

#[test]
fn the_shipped_suites_pass() {
    for suite in ["perft/standard.epd", "perft/awkward.epd"] {
        let result = json(&["perft", "4", "--suite", suite]);
        assert_eq!(result["failed"], 0, "{result}");
        assert!(result["passed"].as_u64().unwrap() >= 24, "{result}");
    }
}

#[test]
fn a_wrong_count_fails_the_check() {
    let scratch = Scratch::new();
    let run = run(&["perft", "--suite", &scratch.file("suite", "startpos ;D1 20 ;D2 401")]);
    assert_eq!(run.status, 1);
    assert!(run.stdout.contains("line 1, depth 2: expected 401, found 400"), "{}", run.stdout);
}

#[test]
fn counts_divide_and_shards_add_up() {
    assert_eq!(text(&["perft", "0"]), "1\n");
    assert!(text(&["perft", "3", "--divide"]).contains("e2e4: 600\n"));
    let shard = |part| {
        json(&["perft", "4", "--shard", part, "--threads", "2", "--hash", "1"])["nodes"]
            .as_u64()
            .unwrap()
    };
    assert_eq!(shard("1/3") + shard("2/3") + shard("3/3"), 197_281);
    refused(&["perft", "4", "--shard", "0/3"], "I from 1 to N");
    refused(&["perft", "65"], "0..=64");
}

#[test]
fn counts_of_more_than_64_bits_are_exact_in_json() {
    let kings = "7k/8/8/8/8/8/8/K7 w - -";
    let command = ["perft", "26", "--position", kings, "--hash", "16", "--divide"];
    let plain = text(&command);
    let in_json = text(&[&command[..], &["--json"]].concat());
    let counts: Vec<u128> = plain.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    assert_eq!(counts.len(), 4);
    for &count in &counts {
        assert!(count > u64::MAX.into(), "{count}");
        assert!(in_json.contains(&format!("\"nodes\":{count}")), "{count}");
    }
    let scratch = Scratch::new();
    let found = counts[3];
    let expected = found + 1;
    let suite = scratch.file("suite", format!("{kings} ;D26 {expected}"));
    let failed = run(&["perft", "--suite", &suite, "--hash", "16", "--json"]).stdout;
    assert!(failed.contains(&format!("\"expected\":{expected},\"found\":{found}}}")), "{failed}");
}

#[test]
fn kinds_and_different_positions_are_the_published_ones() {
    let kinds = json(&["perft", "4", "--kinds", "--divide", "--hash", "1"]);
    let counts =
        ["nodes", "captures", "en_passant", "castles", "promotions", "checks", "checkmates"];
    assert_eq!(counts.map(|name| kinds[name].as_u64().unwrap()), [197_281, 1_576, 0, 0, 0, 469, 8]);
    let moves = kinds["moves"].as_array().unwrap();
    assert_eq!(moves.iter().map(|row| row["checks"].as_u64().unwrap()).sum::<u64>(), 469);
    let table = text(&["perft", "3", "--kinds"]);
    let last_row: Vec<_> = table.lines().nth(3).unwrap().split_whitespace().collect();
    assert_eq!(last_row, ["3", "8,902", "34", "0", "0", "0", "12", "0"]);

    assert_eq!(text(&["perft", "3", "--distinct"]), "5362\n");
    let found = json(&["perft", "4", "--distinct", "--hash", "1", "--threads", "2"]);
    assert_eq!(found["distinct"], 72_078);
    assert_eq!(found["nodes"], 197_281);
    refused(&["perft", "3", "--distinct", "--shard", "1/2"], "cannot be used with");
}

#[test]
fn a_limit_on_memory_may_be_more_than_the_system_has() {
    assert_eq!(text(&["perft", "1", "--hash", "65536"]), "20\n");
    assert_eq!(text(&["perft", "5", "--hash", "65536"]), "4865609\n");
    assert_eq!(text(&["perft", "3", "--hash", "65536", "--distinct"]), "5362\n");
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn a_count_makes_do_with_the_memory_that_the_system_allows() {
    for (flags, expected) in [("4 --distinct", "72078\n"), ("5 --hash 4096", "4865609\n")] {
        let script = format!("ulimit -v 200000 && exec \"$0\" perft {flags} --threads 2");
        let mut shell = std::process::Command::new("sh");
        let output = shell.args(["-c", &script, env!("CARGO_BIN_EXE_chessbyte")]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{output:?}");
    }
}

/// `.ci/checks` has Stockfish, and an engine with planted bugs.
#[test]
fn another_engine_agrees_or_gets_a_clear_error() {
    let engine = own_command();
    let engine: Vec<_> = engine.iter().map(String::as_str).collect();
    let against = |flags: &[&'static str], arguments: &[&'static str]| {
        [&["perft", "3", "--against", engine[0]], flags, &["--"], &engine[1..], arguments].concat()
    };
    let found = text(&against(&["--moves", "e4 d5 e5 f5", "--json"], &[]));
    assert!(found.contains("\"engine\":\"chessbyte"), "{found}");
    assert!(found.contains("\"agrees\":true"), "{found}");
    let built_in: serde_json::Value =
        serde_json::from_str(&text(&against(&["--json"], &[]))).unwrap();
    assert_eq!(built_in["nodes"], 8_902);
    assert!(built_in["positions"].as_u64().unwrap() > 20, "{built_in}");
    let start = text(&against(&["--position", "startpos", "--command", "go perft"], &[]));
    assert!(start.contains("depth 3: 8,902 paths, and chessbyte"), "{start}");
    refused(&against(&["--command", "go depth {depth}"], &[]), "searches when it is told to count");
    refused(
        &against(&[], &["--version"]),
        "before it answered `uci`; its last line was `chessbyte",
    );
    refused(&against(&["--time", "0.2"], &["perft", "20"]), "did not finish its answer to `uci`");
    // Under an emulator a missing program seems to start, and to end at once.
    let is_emulated = engine.len() > 1;
    let cause = if is_emulated { "no such engine ended" } else { "cannot start `no such engine`" };
    refused(&["perft", "3", "--against", "no such engine"], cause);
}

#[test]
fn another_engine_is_not_blamed_for_a_wrong_suite() {
    let scratch = Scratch::new();
    let engine = own_command();
    let engine: Vec<_> = engine.iter().map(String::as_str).collect();
    for (count, status) in [(9, 0), (10, 2)] {
        let suite = format!("startpos ;D1 20 ;D3 8902\n7k/8/8/8/8/8/8/K7 w - - ;D2 {count}");
        let suite = scratch.file("suite", suite);
        let flags = ["perft", "--json", "--suite", &suite, "--against", engine[0], "--"];
        let run = run(&[&flags, &engine[1..]].concat());
        assert_eq!(run.status, status, "{}", run.stderr);
        assert!(run.stdout.contains("\"nodes\":8931,\"positions\":2,"), "{}", run.stdout);
        assert!(run.stdout.contains("\"agrees\":true"), "{}", run.stdout);
        assert_eq!(run.stderr.contains("the suite has 10 at depth 2"), status == 2);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = binary()
        .args(["perft", "2", "--divide"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
