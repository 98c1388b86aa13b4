use std::process::Stdio;

use crate::common::{Scratch, binary, json, refused, run, text};

#[test]
fn the_shipped_suites_pass() {
    for suite in ["perft/standard.epd", "perft/awkward.epd"] {
        let result = json(&["perft", "4", "--suite", suite]);
        assert!(result["failed"] == 0 && result["passed"].as_u64().unwrap() >= 24, "{result}");
    }
}

#[test]
fn a_wrong_count_fails_the_check() {
    let scratch = Scratch::new();
    let run = run(&["perft", "--suite", &scratch.file("suite", "startpos ;D1 20 ;D2 401")]);
    assert!(
        run.status == 1 && run.stdout.contains("line 1, depth 2: expected 401, found 400"),
        "{}",
        run.stdout
    );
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
    let (plain, in_json) = (text(&command), text(&[&command[..], &["--json"]].concat()));
    let counts = Vec::from_iter(plain.split_whitespace().filter_map(|it| it.parse::<u128>().ok()));
    assert_eq!(counts.len(), 4);
    for &count in &counts {
        assert!(
            count > u64::MAX.into() && in_json.contains(&format!("\"nodes\":{count}")),
            "{count}"
        );
    }
    let (scratch, found, expected) = (Scratch::new(), counts[3], counts[3] + 1);
    let suite = scratch.file("suite", format!("{kings} ;D26 {expected}"));
    let failed = run(&["perft", "--suite", &suite, "--hash", "16", "--json"]).stdout;
    assert!(failed.contains(&format!("\"expected\":{expected},\"found\":{found}}}")), "{failed}");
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
