//! What `docs/commands.md` says of every command.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

use crate::common::{Scratch, own_command, run, text};

const TRACE: &str = "tests/data/seeds/trace/format-1.cbt";
const FALSE_MATE: &str = "r1b5/p2p2pp/1p3k2/3Q4/8/2P5/P1P2PPP/4R1K1 w - -";
const MATE: &str = "7k/8/6K1/8/8/8/8/R7 w - -";
const OVERRULED: &str = "1rkq1b1r/pp1n2p1/7p/2pp1B2/Q4B1P/P4P2/1P4P1/RN2R1K1 w - - 8 24";
const FIVE_MEN: &str = "1K1k4/1P6/8/8/8/8/r7/2R5 w - -";

/// The names in backticks in a table's cell, but for flags.
fn quoted(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2).filter(|name| !name.starts_with('-'))
}

/// The fields of a command's one value, at any depth. Nothing else is printed.
fn fields(command: &[&str]) -> Vec<String> {
    let run = run(&[&command[..1], &["--json"], &command[1..]].concat());
    assert!(!run.stderr.contains(['\r', '\x1b']), "{command:?} draws on a pipe");
    let value: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    keys(&value)
}

fn keys(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(keys).collect(),
        Value::Object(fields) => {
            fields.keys().cloned().chain(fields.values().flat_map(keys)).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn each_command_has_the_json_fields_of_its_row() {
    let scratch = Scratch::new();
    let late = "7k/8/5K2/8/8/8/8/R7 w - - 99 90 id \"late\"; dm 2;";
    let suite = scratch.file("suite", "startpos ;D1 20");
    let game = scratch.file("game", "1. e4 *");
    let list = scratch.file("list", late);
    let pgn = scratch.path("pgn");
    let weights = scratch.path("weights");
    let model = scratch.path("model");
    let aim_model = scratch.path("aim");
    let brief = ["--games", "2", "--max-moves", "2", "--sprt", "0,20", "--pgn", &pgn];
    let own = own_command();
    let own: Vec<_> = own.iter().map(String::as_str).collect();
    let against = [&["perft", "1", "--against", own[0], "--"], &own[1..]].concat();
    let examples: &[&[&str]] = &[
        &["perft", "2", "--divide"],
        &["perft", "2", "--kinds"],
        &["perft", "2", "--distinct"],
        &against,
        &["perft", "--suite", &suite],
        &["eval"],
        &["analyse", "--depth", "2", "--scheme", "active-1", "--all-moves", "--why", "h3"],
        &["analyse", "--depth", "2", "--scheme", "active-1", "--moves", "e4 e5"],
        &["analyse", "--depth", "2", "--position", MATE],
        &["analyse", "--depth", "3", "--why", "a3"],
        &["analyse", "--depth", "3", "--list", &list],
        &["analyse", "--depth", "1", "--scheme", "m-20"],
        &[
            "analyse",
            "--depth",
            "5",
            "--scheme",
            "active-1",
            "--all-moves",
            "--position",
            OVERRULED,
        ],
        &["analyse", "--depth", "4", "--scheme", "active-2", "--position", FALSE_MATE],
        &["bench", "--depth", "1"],
        &["replay", &game, "--depth", "1"],
        &["encode", "startpos"],
        &["decode", "startpos"],
        &["function", "startpos", "--form", "ones"],
        &["trace", "stats", TRACE],
        &["trace", "diff", TRACE, TRACE],
        &[&["match", "--first", "depth=1", "--second", "depth=2"], &brief[..]].concat(),
        &["tune", "--games", "1", "--nodes", "100", "--output", &weights],
        &["tune", "--search", "--games", "1", "--nodes", "100", "--overwrite", "-o", &weights],
        &["solve", "--position", MATE, "--model", &model],
        &["solve", "--position", FIVE_MEN, "--memory", "1", "--time", "1"],
        &["solve", "--list", &list, "--all-moves"],
        &["solve", "--position", MATE, "--aim", "eventually check", "--model", &aim_model],
        &["check-model", &aim_model, "--formula", "EF mate"],
    ];
    let mut fields_by_command: HashMap<&str, Vec<String>> = HashMap::new();
    for example in examples {
        fields_by_command.entry(example[0]).or_default().extend(fields(example));
    }
    let rows = include_str!("../../docs/commands.md").lines().filter(|row| row.starts_with("| `"));
    for row in rows {
        let cells: Vec<_> = row.split('|').collect();
        let commands: Vec<_> = quoted(cells[1]).filter_map(|name| name.split(' ').next()).collect();
        let mut printed = BTreeSet::new();
        for command in &commands {
            if let Some(fields) = fields_by_command.get(command) {
                printed.extend(fields.iter().map(String::as_str));
            }
        }
        // A server's address is tested in `serve.rs`.
        for field in quoted(cells[3]).filter(|&field| field != "address") {
            assert!(printed.contains(field), "{commands:?} give no `{field}`, only {printed:?}");
        }
    }
}

#[test]
fn the_completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(text(&["completions", shell]).contains("check-model"), "{shell}");
    }
}
