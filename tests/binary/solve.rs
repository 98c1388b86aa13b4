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
    assert_eq!(
        run(&[
            "check-model",
            &scratch.file("false", whole.replace("result white", "result black"))
        ])
        .status,
        1
    );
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
    let run = run(&["solve", "--time", "0.2", "--json"]);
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
