use std::io::{BufRead, BufReader};
use std::process::Stdio;

use chessbyte::{Engine, Game, Limits, PgnReader, Scheme, Settings};
use serde_json::json;

use crate::common::{Scratch, binary, json, refused, text};

#[test]
fn eval_is_from_whites_side_and_analyse_from_the_movers() {
    let value = json(&["eval", "--moves", "e4"]);
    assert_eq!([&value["material"], &value["positional"]], [0, 33]);
    let result = json(&["analyse", "--depth", "4", "--moves", "1. e4", "--hash", "0"]);
    assert_eq!(
        [&result["best"], &result["material"], &result["positional"]],
        [&json!("d7d5"), &json!(0), &json!(-19)]
    );
}

#[test]
fn a_search_that_is_handed_over_says_so_and_has_a_sound_trace() {
    let scratch = Scratch::new();
    let trace = scratch.path("rook.cbt");
    let analyse = ["analyse", "--scheme", "active-1", "--position", "8/8/8/4k3/R7/8/8/4K3 w - -"];
    let result = json(&[&analyse[..], &["--why", "Rd4", "--trace", &trace]].concat());
    assert_eq!(result["basis"], "finish");
    assert_eq!(result["why"]["line"], json!(["a4d4", "e5d4"]));
    assert!(result["why"]["text"].as_str().unwrap().contains("tables"));
    assert_eq!(json(&["trace", "verify", &trace])["faults"], json!([]));

    assert!(text(&analyse).contains("have taken over from the scheme"));
    assert_eq!(json(&[&analyse[..], &["--finish", "false"]].concat())["basis"], "search");
}

#[test]
fn the_masks_are_drawn() {
    let masks = json(&["eval", "--masks"]);
    let knight = masks["masks"]
        .as_array()
        .unwrap()
        .iter()
        .find(|mask| mask["name"] == "White knight g1")
        .unwrap();
    assert_eq!(knight["squares"], json!(["e2", "f3", "h3"]));
    assert!(text(&["eval", "--masks"]).contains("3  . . . . . x . x"));
}

#[test]
fn all_moves_get_a_value_under_every_scheme() {
    // The error lists them, so a new scheme cannot be left out.
    let listed = "?".parse::<Scheme>().unwrap_err().to_string();
    for scheme in listed.split_once("expected ").unwrap().1.split(", ") {
        let result = json(&["analyse", "--depth", "3", "--all-moves", "--scheme", scheme]);
        let moves = result["moves"].as_array().unwrap();
        assert!(moves.len() == 20 && moves.iter().all(|entry| entry["material"] == 0), "{scheme}");
        assert!(moves.iter().all(|entry| entry["positional"].is_i64()), "{scheme}");
        assert_eq!(moves[0]["move"], result["best"]);
    }
}

#[test]
fn mates_and_finished_games_are_reported() {
    assert_eq!(json(&["analyse", "--depth", "2", "--moves", "f3 e5 g4"])["mate"], 1);
    let over = json(&["analyse", "--depth", "2", "--moves", "f3 e5 g4 Qh4"]);
    assert!(over["best"].is_null() && over["mate"] == 0);
    let stalemate =
        json(&["analyse", "--position", "k7/8/1Q6/8/8/8/8/K7 b - -", "--scheme", "active-2"]);
    assert!(stalemate["best"].is_null() && stalemate["material"] == 0);
}

#[test]
fn a_weights_file_changes_the_value() {
    let scratch = Scratch::new();
    let weights = scratch.file("weights.toml", "\u{FEFF}[positional]\r\ncentre_pawn = 110\r\n");
    assert_eq!(json(&["eval", "--moves", "e4", "--weights", &weights])["positional"], 133);
    refused(
        &["eval", "--weights", &scratch.file("bad.toml", "\n[pawns]")],
        "bad.toml, line 2: unknown field `pawns`",
    );
}

#[test]
fn bad_input_names_its_place() {
    refused(&["analyse", "--moves", "e4 e5 Ke3"], "--moves, move 3: `Ke3` is not legal");
    refused(
        &["analyse", "--position", "8/8/8/8/8/8/8/K7 w - -"],
        "--position: impossible position: Black has no king",
    );
    refused(&["analyse", "--scheme", "active"], "possible values");
}

#[test]
fn bench_ends_with_the_nodes_of_fresh_searches_at_every_nineteenth_ply() {
    let mut expected = 0;
    for record in PgnReader::open("data/itep-games.pgn").unwrap() {
        let mut game = Game::default();
        let record = record.unwrap().game;
        for &mv in record.moves() {
            if !game.moves().is_empty() && game.moves().len().is_multiple_of(19) {
                let mut engine = Engine::new(Settings::default()).unwrap();
                expected += engine.search(&game, &Limits::depth(2)).nodes;
            }
            game.play(mv).unwrap();
        }
    }
    let output = text(&["bench", "--depth", "2"]);
    let last: Vec<_> = output.lines().last().unwrap().split(' ').collect();
    assert_eq!([last[0], last[1], last[3]], [&expected.to_string(), "nodes", "nps"]);
    assert_eq!(json(&["bench", "--depth", "2"])["nodes"].to_string(), last[0]);
}

#[test]
fn the_surviving_program_gives_its_move_its_time_and_its_indices() {
    // Its revivers count 9,682,460 instructions for this search, which is 484 seconds.
    let found = json(&["analyse", "--scheme", "m-20", "--weights", "revival", "--depth", "3"]);
    assert_eq!((found["best"].as_str(), found["m20_moves"].as_u64()), (Some("e2e4"), Some(4_003)));
    assert!((440.0..530.0).contains(&found["m20_seconds"].as_f64().unwrap()), "{found}");
    // A passed pawn on the sixth rank, alone on an open file, attacks two holes and no centre.
    let value = json(&["eval", "--scheme", "m-20", "--position", "4k3/8/2P5/8/8/8/8/4K3 w - -"]);
    assert_eq!(value["positional"], 5 * 32 - 8 - 16 + 2 * 16);
}

#[test]
fn a_forced_game_that_runs_away_names_the_setting_that_ends_it() {
    let broad = ["analyse", "--forced", "broad", "--depth", "3", "--moves", "e4 e5"];
    let mut stuck =
        binary().args(broad).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let first_message = BufReader::new(stuck.stderr.take().unwrap()).lines().next();
    stuck.kill().unwrap();
    stuck.wait().unwrap();
    assert!(first_message.unwrap().unwrap().contains("set --line-limit to 14 or 16"));
    assert_eq!(json(&[&broad[..], &["--line-limit", "14"]].concat())["depth"], 3);
}

const SPANISH: [&str; 7] =
    ["analyse", "--scheme", "active-1", "--forced", "limited", "--moves", "e4 e5 Nf3 Nc6 Bb5"];

#[test]
fn a_losing_move_has_the_value_that_the_absolute_scheme_gives_it_at_depth_one() {
    let selection = &json(&SPANISH)["selection"];
    let absolute = json(&[&["analyse", "--depth", "1", "--all-moves"], &SPANISH[3..]].concat());
    let worth = |rows: &serde_json::Value, mv: &serde_json::Value| {
        let row = rows.as_array().unwrap().iter().find(|row| row["move"] == *mv).unwrap();
        serde_json::json!([row["material"], row["positional"], row["bound"]])
    };
    assert_eq!(worth(selection, &"f7f5".into()), serde_json::json!([-2, 5, "exact"]));
    assert_eq!(worth(selection, &"d7d5".into()), serde_json::json!([-2, 15, "exact"]));
    for row in absolute["moves"].as_array().unwrap() {
        assert_eq!(worth(selection, &row["move"]), worth(&absolute["moves"], &row["move"]));
    }
}

#[test]
fn why_answers_for_a_move_or_a_line_and_refuses_a_slip() {
    let why = &json(&[&SPANISH[..], &["--why", "3... Nd4 4. a4 Qh4"]].concat())["why"];
    assert_eq!(why["reason"], "losing");
    assert!(
        text(&[&SPANISH[..], &["--why", "Qh4"]].concat())
            .contains("Qh4 is losing: it loses a queen")
    );
    refused(&["analyse", "--why", "e5"], "--why");
    refused(&["analyse", "--why", " "], "--why");
}

#[test]
fn a_position_from_a_game_comes_with_its_history() {
    let scratch = Scratch::new();
    // A queen down, Black can repeat the position for the third time.
    let shuffle = "1. e4 e5 2. Nf3 Qh4 3. Nxh4 Nf6 4. Nf3 Ng8 5. Nh4 Nf6 6. Nf3 Ng8 7. Nh4 Nc6 *";
    let pgn = scratch
        .file("games.pgn", format!("[Round \"1\"]\n\n1. d4 *\n\n[Round \"2\"]\n\n{shuffle}\n"));
    let from = ["analyse", "--depth", "2", "--pgn", &pgn];
    let drawn = json(&[&from[..], &["--game", "2", "--ply", "13"]].concat());
    assert_eq!((&drawn["best"], &drawn["material"]), (&"g8f6".into(), &0.into()));
    assert!(text(&from).starts_with("rnbqkbnr/pppppppp/8/8/3P4/"));
    refused(&[&from[..], &["--game", "3"]].concat(), "has 2 games");
    refused(&[&from[..], &["--ply", "2"]].concat(), "only 1 half-move");
    refused(&["analyse", "--ply", "2"], "--pgn");
}
