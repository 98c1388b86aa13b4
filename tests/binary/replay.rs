use std::fs;

use serde_json::json;

use crate::common::{Scratch, json, refused, run, text};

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
fn a_bad_game_spoils_no_other() {
    let scratch = Scratch::new();
    let games = scratch.file("games.pgn", "1. e4 e5 *\n\n1. e4 Ke7 *\n\n1. a3 *\n");
    let run = run(&["replay", &games, "--depth", "1", "--json"]);
    let result: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert!(run.status == 2 && run.stderr.contains("line 3: `Ke7`"), "{}", run.stderr);
    assert_eq!([&result["moves"], &result["exact"]], [3, 2]);
}

#[test]
fn each_search_has_a_row_and_a_plain_game_needs_no_depth() {
    let scratch = Scratch::new();
    let rook = "[FEN \"7k/8/6K1/8/8/8/8/R7 w - -\"]";
    let games = scratch.file("games.pgn", format!("1. e4 *\n\n{rook}\n1. Rb1 Kg8 *"));
    let rows = &json(&["replay", &games, "--game", "2"])["searches"];
    assert_eq!(rows.as_array().unwrap().len(), 2);
    for (field, expected) in [
        ("game", json!(2)),
        ("ply", json!(1)),
        ("depth", json!(5)),
        ("played", json!("a1b1")),
        ("best", json!("a1a8")),
        ("played_value", json!({"mate": 2, "bound": "exact"})),
        ("best_value", json!({"mate": 1, "bound": "exact"})),
        ("m20_seconds", json!(null)),
    ] {
        assert_eq!(rows[0][field], expected, "{field}");
    }
    let limited = json(&["replay", &games, "--game", "1", "--nodes", "700", "--scheme", "m-20"]);
    assert_eq!(limited["searches"][0]["nodes"], 700);
    assert!(limited["searches"][0]["m20_seconds"].as_f64().unwrap() > 0.0);
    assert_eq!(json(&["replay", &games, "--game", "1", "--movetime", "1"])["moves"], 1);
    refused(&["replay", &games, "--game", "3"], "has 2 games");
}

#[test]
fn a_match_agrees_with_the_players_that_played_it() {
    let scratch = Scratch::new();
    let pgn = scratch.path("match.pgn");
    let players = ["--first", "scheme=m-20,depth=2", "--second", "scheme=active-3,depth=1"];
    text(&[&["match", "--games", "2", "--max-moves", "20", "--pgn", &pgn], &players[..]].concat());
    let result = json(&["replay", &pgn]);
    assert!(result["moves"].as_u64().unwrap() > 20);
    assert_eq!(result["exact"], result["moves"]);
    assert!(text(&["replay", &pgn]).contains("  m-20/active-3\n"));
}

#[test]
fn an_annotated_file_keeps_the_order_and_the_notes_and_names_what_it_lacks() {
    let scratch = Scratch::new();
    let mut games =
        b"[White \"R\xE9ti\"]\n1. Nf3 {d\xE9j\xE0 vu, tr\xE8s \xE9l\xE9gant} *\n\n1. e5 *\n\n"
            .to_vec();
    for round in 1..=200 {
        games.extend(format!("[Round \"{round}\"]\n1. e4 *\n\n").bytes());
    }
    let games = scratch.file("games.pgn", games);
    let out = scratch.path("out.pgn");
    let run = run(&["replay", &games, "--annotate", &out, "--depth", "1"]);
    assert!(run.status == 2 && run.stderr.contains("line 4: `e5`"), "{}", run.stderr);
    assert!(run.stderr.contains("lacks the games that could not be read: 1"), "{}", run.stderr);
    let written = fs::read_to_string(&out).unwrap();
    assert!(written.contains("\"Réti\"") && written.contains("{déjà vu, très élégant} {[%eval "));
    let rounds =
        written.lines().filter_map(|line| line.strip_prefix("[Round \"")?.strip_suffix("\"]"));
    assert!(rounds.filter_map(|round| round.parse::<u32>().ok()).eq(1..=200));

    refused(&["replay", &games, "--annotate", &out], "--overwrite");
    refused(&["replay", &games, "--annotate", &games, "--overwrite"], "is the file being read");
    assert_eq!(fs::read_to_string(&out).unwrap(), written);
}

#[test]
fn a_game_with_a_bad_tag_is_copied_as_it_is() {
    let scratch = Scratch::new();
    let games = scratch
        .file("games.pgn", "[WhiteDepth \"deep\"]\n1. d4 {mine} *\n\n[WhiteDepth \"1\"]\n1. e4 *");
    let out = scratch.path("out.pgn");
    refused(&["replay", &games, "--annotate", &out], "line 1: the tag WhiteDepth must be a depth");
    let written = fs::read_to_string(&out).unwrap();
    assert!(written.contains("1. d4 {mine} *") && written.contains("1. e4 {[%eval "), "{written}");
}

#[test]
fn eval_takes_its_position_from_a_game() {
    let from_game = text(&["eval", "--pgn", "data/match-1967.pgn", "--game", "2", "--ply", "3"]);
    assert_eq!(from_game, text(&["eval", "--moves", "e4 Nf6 e5"]));
}

#[test]
fn a_listed_mate_is_the_nearest_and_not_the_schemes_bound() {
    // In the match's last game, 39... Qd5+ 40. Ke3 Ra3+ 41. Kf4 Qf5# followed.
    let game = "[FEN \"4kb1r/5ppp/4p3/pq6/1p6/8/3KRP1P/r7 b k - 7 39\"]\n39... Qd5+ *";
    let scratch = Scratch::new();
    let game = scratch.file("game.pgn", game);
    let table = text(&["replay", &game, "--scheme", "m-20", "--depth", "5", "--disagreements"]);
    let row = table.lines().find(|row| row.contains("39... Qd5+")).unwrap();
    assert!(row.split("instead").next().unwrap().trim().ends_with("mate in 3"), "{row}");
    assert!(!row.contains("within"), "{row}");
}
