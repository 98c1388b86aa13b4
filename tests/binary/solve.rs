//! `solve` and `check-model`.

use crate::common::{Scratch, json, refused, run, text};

const MATE_IN_TWO: &str = "8/k1P5/2K5/8/8/8/8/8 w - -";

#[test]
fn a_win_is_solved_exported_and_checked() {
    let scratch = Scratch::new();
    let [model, dot, pgn] = ["model", "dot", "pgn"].map(|name| scratch.path(name));
    let result = json(&[
        "solve",
        "--position",
        MATE_IN_TWO,
        "--model",
        &model,
        "--dot",
        &dot,
        "--pgn",
        &pgn,
        "--formulas",
    ]);
    assert!(
        result["result"] == "white" && result["best"] == "c7c8r" && result["mate"] == 2,
        "{result}"
    );
    assert_eq!(result["formulas"]["Init"].as_str().unwrap().matches('p').count(), 269);
    assert!(std::fs::read_to_string(pgn).unwrap().contains("1. c8=R Ka6 2. Ra8# 1-0"));
    assert_eq!(std::fs::read_to_string(dot).unwrap().matches(" -> ").count(), 3);

    assert_eq!(json(&["check-model", &model, "--position", MATE_IN_TWO])["nodes"], 4);
    assert_eq!(run(&["check-model", &model, "--position", "startpos"]).status, 1);
    let whole = std::fs::read_to_string(&model).unwrap();
    let false_model = scratch.file("false", whole.replace("result white", "result black"));
    assert_eq!(run(&["check-model", &false_model]).status, 1);
    refused(&["check-model", &scratch.file("cut", whole.replace("end", ""))], "incomplete");
    refused(&["solve", "--position", MATE_IN_TWO, "--model", &model], "not overwritten");
}

#[test]
fn format_1_models_still_check() {
    assert!(
        text(&["check-model", "tests/data/seeds/model/format-1-win.model"]).contains("ok: white")
    );
    assert!(
        text(&["check-model", "tests/data/seeds/model/format-1-aim.model"]).contains("ok: black")
    );
}

#[test]
fn out_of_budget_the_answer_is_unknown() {
    let run = run(&["solve", "--time", "0", "--json"]);
    assert!(run.status == 3 && run.stdout.contains(r#""result":"unknown""#), "{}", run.stdout);
    refused(&["solve", "--aim", "eventually mated(green)"], "--aim: at column 18, `green`");
}

#[test]
fn a_list_is_solved_line_by_line() {
    let scratch = Scratch::new();
    let list = scratch.file("list", "8/4k3/8/4K3/4P3/8/8/8 w - -\n8/8/8/4p3/4k3/8/4K3/8 w - -\n");
    let results = json(&["solve", "--list", &list]);
    assert_eq!([&results[0]["result"], &results[1]["result"]], ["draw", "black"]);
}

#[test]
fn a_formula_holds_fails_or_is_not_settled_and_the_aim_is_named() {
    let scratch = Scratch::new();
    let model = scratch.path("model");
    let position = "8/8/8/4k3/8/8/4P3/R3K3 w - -";
    let aim = "eventually in_check(black)";
    let solved = json(&["solve", "--position", position, "--aim", aim, "--model", &model]);
    assert_eq!(solved["aim"], "white: AF in_check(black)");
    assert_eq!(json(&["check-model", &model])["aim"], solved["aim"]);
    for (formula, verdict, status) in
        [("EF check", "holds", 0), ("EF  false", "fails", 1), ("EF mate", "unsettled", 1)]
    {
        let plain = run(&["check-model", &model, "--formula", formula]);
        assert!(plain.status == status && plain.stdout.contains(formula), "{}", plain.stdout);
        let run = run(&["check-model", &model, "--formula", formula, "--json"]);
        let json: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
        assert!(json["verdict"] == verdict && json["ok"] == (status == 0), "{json}");
    }
}

#[test]
fn all_the_moves_come_best_first_and_an_unsettled_one_is_unknown() {
    let moves = &json(&["solve", "--position", MATE_IN_TWO, "--all-moves"])["all_moves"];
    assert!(moves[0]["move"] == "c7c8r" && moves[0]["result"] == "white" && moves[0]["mate"] == 2);
    assert!(moves[8]["result"] == "draw" && moves[8]["mate"].is_null() && moves[9].is_null());

    let crowded = "rnbqkbnr/pppp1ppp/8/4p3/6P1/5P2/PPPPP2P/RNBQKBNR b KQkq -";
    let moves = &json(&["solve", "--position", crowded, "--all-moves", "--time", "1"])["all_moves"];
    assert!(moves[0]["move"] == "d8h4" && moves[0]["result"] == "black" && moves[0]["mate"] == 1);
    assert!(moves[1]["result"] == "unknown" && moves.as_array().unwrap().len() == 30);
}

#[test]
fn a_line_that_runs_into_the_fifty_move_rule_says_so() {
    let solve =
        |clock| json(&["solve", "--position", &format!("8/8/8/8/8/2k5/8/KR6 w - - {clock} 90")]);
    let plies = solve(0)["plies"].as_u64().unwrap();
    // A mate on the hundredth half-move stands.
    assert!(solve(100 - plies)["fifty_move_ply"].is_null());
    let late = solve(101 - plies);
    assert!(late["fifty_move_ply"] == plies - 1 && late["result"] == "white", "{late}");
    let said = text(&["solve", "--position", "8/8/8/8/8/2k5/8/KR6 w - - 98 90"]);
    assert!(said.contains("fifty-move rule") && said.contains("claimed after 90..."), "{said}");
}

#[test]
fn a_large_strategy_gives_an_extract_that_reads_as_a_game() {
    let scratch = Scratch::new();
    let [dot, pgn] = ["dot", "pgn"].map(|name| scratch.path(name));
    let saavedra = "8/8/1KP5/3r4/8/8/8/k7 w - -";
    let result = json(&["solve", "--position", saavedra, "--pgn", &pgn, "--dot", &dot]);
    let game = chessbyte::PgnReader::open(&pgn).unwrap().next().unwrap().unwrap().game;
    assert!(game.position().is_mate() && result["line"] == serde_json::json!(game.moves()));
    let dot = std::fs::read_to_string(dot).unwrap();
    assert!(
        dot.contains("an extract") && dot.contains("6. c8=Q? Rc4+ 7. Qxc4 (stalemate)"),
        "{dot}"
    );
}

#[test]
fn a_list_keeps_its_names_and_has_its_claims_checked() {
    let scratch = Scratch::new();
    // Either rook mates on the back rank.
    let two_keys = "7k/5ppp/8/8/8/8/8/RR5K w - -";
    for (position, claim, verdict) in [
        (MATE_IN_TWO, "dm 2", "right"),
        (MATE_IN_TWO, "bm #2", "right"),
        (MATE_IN_TWO, "dm 3", "wrong"),
        (MATE_IN_TWO, "dm -2", "wrong"),
        (MATE_IN_TWO, "bm c8=R", "right"),
        (MATE_IN_TWO, "bm Kd7", "right"),
        (MATE_IN_TWO, "bm Kd7; dm 2", "wrong"),
        (MATE_IN_TWO, "bm c8=Q", "wrong"),
        (MATE_IN_TWO, "bm Ra1", "wrong"),
        ("7k/8/6K1/8/8/8/8/R7 b - -", "dm -1", "right"),
        (two_keys, "bm Rb8#", "right"),
        (two_keys, "bm Ra8#", "right"),
        (two_keys, "bm Kg1", "wrong"),
    ] {
        let list = scratch.file("list", format!("{position} {claim}; id \"No. 1; Loyd\";"));
        let run = run(&["solve", "--list", &list, "--json"]);
        let json: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
        assert!(
            json[0]["id"] == "No. 1; Loyd" && json[0]["claims"][0]["verdict"] == verdict,
            "{json}"
        );
        assert_eq!(run.status, i32::from(verdict == "wrong"));
    }
    let list = scratch.file("list", format!("{two_keys} dm 1; id \"cook\";\n{MATE_IN_TWO} dm 1;"));
    let said = run(&["solve", "--list", &list]).stdout;
    for part in ["cook: 7k", "equally quick", "only c8=R", "mates in 2", "1 right, 1 wrong"] {
        assert!(said.contains(part), "{part} in {said}");
    }
}
