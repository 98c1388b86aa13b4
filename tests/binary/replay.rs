use crate::common::{Scratch, json, refused, run};

#[test]
fn the_absolute_scheme_shares_what_an_independent_program_found() {
    // That program had game 6's 22nd move as the report misprints it.
    let games = include_str!("../../data/itep-games.pgn");
    let scratch = Scratch::new();
    let result =
        json(&["replay", &scratch.file("printed.pgn", games.replace("22. Kb2", "22. Kb1"))]);
    assert_eq!(result["moves"], 389);
    assert!((result["shared"].as_f64().unwrap() - 219.6).abs() < 0.5, "{}", result["shared"]);
    assert_eq!(result["random"].as_f64().unwrap().round(), 29.0);
}

#[test]
fn checks_in_the_forced_game_fit_both_sets_of_games() {
    let score = |args: &[&str]| {
        let result = json(&[&["replay"], args].concat());
        [&result["exact"], &result["moves"]].map(|count| count.as_u64().unwrap())
    };
    assert_eq!(score(&["--scheme", "active-1", "--forced", "limited"]), [257, 389]);
    assert_eq!(score(&["--set", "match-1967", "--forced", "limited"]), [86, 136]);
    assert_eq!(score(&["--set", "match-1967"]), [79, 136]);
}

#[test]
fn the_third_active_variant_plays_most_of_the_recorded_moves() {
    let result = json(&["replay", "--scheme", "active-3"]);
    assert_eq!([&result["exact"], &result["moves"]], [247, 389]);
    assert!(result.get("shared").is_none());
}

#[test]
fn other_games_need_a_depth_and_a_bad_one_spoils_no_other() {
    let scratch = Scratch::new();
    let games = scratch.file("games.pgn", "1. e4 e5 *\n\n1. e4 Ke7 *\n\n1. a3 *\n");
    refused(&["replay", &games], "line 1: the game has no WhiteDepth");
    let run = run(&["replay", &games, "--depth", "1", "--json"]);
    let result: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert!(run.status == 2 && run.stderr.contains("line 3: `Ke7`"), "{}", run.stderr);
    assert_eq!([&result["moves"], &result["exact"]], [3, 2]);
}
