//! `solve` on five men, and with kept tables.

use std::fs;

use crate::common::{Scratch, json, refused, run, text};

const ROOK: &str = "8/8/8/8/8/2k5/1R6/K7 w - -";
const KEPT: &[u8] = include_bytes!("../data/seeds/table/KRvK.table");

/// Solves one of the longest wins with a rook, which are published as 16 moves. Gives the warnings.
fn solve_with(scratch: &Scratch) -> String {
    let run = run(&["solve", "--position", ROOK, "--tables", &scratch.path("")]);
    assert!(run.status == 0 && run.stdout.contains("mate in 16."), "{}", run.stdout);
    run.stderr
}

#[test]
fn a_table_in_format_1_is_used_without_being_made_again() {
    let scratch = Scratch::new();
    scratch.file("KRvK.table", KEPT);
    // With no time, no table could be made.
    assert_eq!(
        json(&["solve", "--position", ROOK, "--tables", &scratch.path(""), "--time", "0"])["mate"],
        16
    );
}

#[test]
fn a_damaged_table_is_made_again() {
    let flipped = |offset: usize| {
        let mut bytes = KEPT.to_vec();
        bytes[offset] ^= 4;
        bytes
    };
    let another = [b"chessbyte-table 1 KQvK", &KEPT[22..]].concat();
    for (bytes, cause) in [
        (Vec::new(), "does not begin"),
        (another, "does not begin"),
        (KEPT[..30].to_vec(), "cut short"),
        (KEPT[..KEPT.len() - 1].to_vec(), "not as long"),
        (flipped(25), "index fails"),
        (flipped(1_000), "block fails"),
        (flipped(KEPT.len() - 1_000), "block fails"),
    ] {
        let scratch = Scratch::new();
        scratch.file("KRvK.table", bytes);
        let warning = solve_with(&scratch);
        assert!(
            warning.contains("KRvK.table will be made again") && warning.contains(cause),
            "{warning}"
        );
        assert_eq!(solve_with(&scratch), "");
    }
}

#[test]
fn a_damaged_table_is_made_again_when_a_larger_one_needs_it() {
    let scratch = Scratch::new();
    scratch.file("KRvK.table", [&KEPT[..1_000], &[0; 9], &KEPT[1_009..]].concat());
    let run =
        run(&["solve", "--position", "8/k1P5/2K5/8/8/8/8/8 w - -", "--tables", &scratch.path("")]);
    assert!(
        run.stdout.contains("mate in 2.") && run.stderr.contains("block fails"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_table_in_a_later_format_is_left_alone() {
    let scratch = Scratch::new();
    let later = scratch.file("KRvK.table", "chessbyte-table 2 KRvK\n");
    assert!(solve_with(&scratch).contains("format 2"));
    assert_eq!(fs::read_to_string(&later).unwrap(), "chessbyte-table 2 KRvK\n");
    refused(&["solve", "--tables", &later], "it is a file, not a folder");
}

#[test]
fn a_position_of_a_list_is_not_crowded_out_by_those_before_it() {
    let scratch = Scratch::new();
    // Each table takes 3.6 MB, and 5 while it is made. Half of so small a budget is kept back.
    let list =
        scratch.file("list", "kr6/8/8/8/8/8/8/K1Q5 w - -\nkn6/8/8/8/8/8/8/KR6 w - -\n".repeat(2));
    assert!(!text(&["solve", "--list", &list, "--memory", "12"]).contains("Unknown"));
}

#[test]
fn too_small_a_budget_is_named_at_the_start_and_short_mates_are_still_found() {
    let solve =
        |fen, time| run(&["solve", "--position", fen, "--memory", "100", "--time", time, "--json"]);
    let lucena = solve("1K1k4/1P6/8/8/8/8/r7/2R5 w - -", "0");
    assert!(
        lucena.status == 3 && lucena.stderr.contains("its tables need --memory 1"),
        "{}",
        lucena.stderr
    );
    assert!(lucena.stdout.contains(r#""needs":{"megabytes":1"#), "{}", lucena.stdout);
    let short_mate = solve("k7/2P5/1K6/8/8/8/7r/2R5 w - -", "3600");
    assert!(short_mate.stdout.contains(r#""mate":1"#), "{}", short_mate.stdout);
}
