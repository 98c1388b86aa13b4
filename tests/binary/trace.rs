use serde_json::Value;

use crate::common::{Scratch, json, refused, run, text};
use crate::uci::Gui;

pub fn rows(args: &[&str]) -> Vec<Value> {
    text(&[&["trace", "export"], args].concat())
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn rows_equal_the_node_count_and_filters_choose_among_them() {
    let scratch = Scratch::new();
    let trace = scratch.path("start.cbt");
    let nodes =
        json(&["analyse", "--depth", "2", "--trace", &trace])["nodes"].as_u64().unwrap() as usize;
    let all = rows(&[&trace]);
    assert_eq!(all.len(), nodes);
    assert_eq!(text(&["trace", "export", &trace, "--format", "csv"]).lines().count(), nodes + 1);
    assert_eq!(
        text(&["trace", "export", &trace, "--format", "dot"]).matches(" -> ").count(),
        nodes - 2
    );
    assert_eq!(json(&["trace", "stats", &trace])["nodes"], nodes);

    // At depth 1 the root has twenty children, and the best is 1. e4 at 33.
    assert!(all[0]["parent"].is_null() && all[0]["positional"] == 33);
    assert_eq!(rows(&[&trace, "--subtree", "0"]).len(), 21);
    assert_eq!(rows(&[&trace, "--ply", "0"]).len(), 2);
    assert_eq!(rows(&[&trace, "--search", "2"]).len(), 0);
    let after_e4 = "D542145D6^4 D6^3 0^4 D0^7 60^19 C^8 DBA87ABD";
    let found = rows(&[&trace, "--chessbyte", after_e4, "--form", "dnf"]);
    assert_eq!(
        found.iter().map(|row| row["move"].as_str().unwrap()).collect::<Vec<_>>(),
        ["e2e4"; 2]
    );
    assert_eq!(found[0]["formula"], text(&["function", after_e4, "--form", "dnf"]).trim());
}

#[test]
fn a_graph_is_labelled_in_the_words_of_its_scheme() {
    let scratch = Scratch::new();
    let graph = |scheme, position| {
        let trace = scratch.path(scheme);
        text(&[
            "analyse",
            "--scheme",
            scheme,
            "--position",
            position,
            "--depth",
            "3",
            "--trace",
            &trace,
        ]);
        text(&["trace", "export", &trace, "--format", "dot"])
    };
    let mating = graph("extended", "6k1/5ppp/8/8/8/8/8/R3K3 w - -");
    assert!(mating.contains(r"Black to move\lValue: checkmated\lEnd: the mover is mated\l"));
    assert!(mating.contains(r"\lValue: mate in 1\l"));
    let mut labels = mating.lines().filter_map(|line| line.split('"').nth(1));
    assert!(labels.all(|label| !label.contains("(0, ")), "{mating}");
    let bounded = graph("m-20", "r1bqkbnr/pppp1ppp/2n5/4p3/4P3/5N2/PPPP1PPP/RNBQKB1R w KQkq -");
    assert!(bounded.contains(r"\lValue: no worse than ") && !bounded.contains("1024)"));
}

#[test]
fn a_trace_of_each_format_still_opens() {
    for version in [1, 2, 3] {
        let stored = &format!("tests/data/seeds/trace/format-{version}.cbt");
        let expected =
            std::fs::read_to_string(format!("tests/data/trace-format-{version}.jsonl")).unwrap();
        for (row, old) in rows(&[stored]).iter().zip(expected.lines()) {
            let old: serde_json::Map<_, _> = serde_json::from_str(old).unwrap();
            assert!(old.iter().all(|(name, value)| row[name] == *value), "{row}");
        }
        assert_eq!(json(&["trace", "verify", stored])["nodes"], expected.lines().count());
        assert_eq!(json(&["trace", "stats", stored])["nodes"], expected.lines().count());
    }
    // Long enough that any change to the predictions would garble it.
    assert_eq!(json(&["trace", "verify", "tests/data/trace-format-2-long.cbt"])["nodes"], 9_000);
}

/// The game was drawn by `--max-moves 1`.
#[test]
fn a_stored_match_game_keeps_its_result() {
    let roots = rows(&["tests/data/trace-format-3-match.cbt", "--ply", "0", "--with", "context"]);
    let context: Vec<_> = roots.iter().map(|row| [&row["game_ply"], &row["result"]]).collect();
    assert_eq!(serde_json::json!(context), serde_json::json!([[0, "1/2-1/2"], [1, "1/2-1/2"]]));
}

/// The counts are those that release 0.2.0 gave, which still had these techniques.
#[test]
fn an_old_trace_with_razoring_and_probcut_verifies_and_is_explained() {
    let stored = "tests/data/trace-format-2-razored.cbt";
    assert_eq!(json(&["trace", "verify", stored])["nodes"], 8_375);
    let ends = &json(&["trace", "stats", stored])["by_end"];
    assert_eq!([&ends["razoring"], &ends["probcut"]], [111, 2]);
    assert!(
        text(&["trace", "stats", stored]).contains("2  a capture passed the upper bound by far")
    );
}

#[test]
fn a_node_takes_three_bytes_at_most_and_five_under_extended() {
    let scratch = Scratch::new();
    for (scheme, most) in [("absolute", 3), ("active-1", 3), ("active-3", 3), ("extended", 5)] {
        let trace = scratch.path(scheme);
        text(&[
            "analyse",
            "--moves",
            "e4 e5 Nf3 Nc6 Bb5",
            "--nodes",
            "200000",
            "--scheme",
            scheme,
            "--trace",
            &trace,
        ]);
        assert!(std::fs::metadata(&trace).unwrap().len() <= most * 200_000, "{scheme}");
    }
}

#[test]
fn no_file_is_overwritten_unasked() {
    let scratch = Scratch::new();
    let precious = scratch.file("precious", "notes");
    let trace = scratch.path("trace");
    refused(&["analyse", "--trace", &precious], "not overwritten");
    text(&["analyse", "--depth", "1", "--trace", &trace]);
    refused(&["trace", "view", &trace, "--output", &precious], "not overwritten");
    refused(&["trace", "export", &trace, "--output", &trace, "--overwrite"], "the file being read");
    refused(&["trace", "stats", &precious], "not a chessbyte trace");
    assert_eq!(std::fs::read_to_string(&precious).unwrap(), "notes");
}

#[test]
fn two_engines_given_one_path_each_keep_a_whole_game() {
    let scratch = Scratch::new();
    let option = format!("setoption name TraceFile value {}", scratch.path("a game.cbt"));
    let mut guis = [Gui::new(), Gui::new()];
    for moves in ["", "e2e4", "e2e4 e7e5"] {
        for gui in &mut guis {
            gui.go(&format!("{option}\nposition startpos moves {moves}\ngo depth 3"));
        }
    }
    drop(guis);
    for name in ["a game.cbt", "a game-2.cbt"] {
        assert_eq!(json(&["trace", "verify", &scratch.path(name)])["searches"], 3);
    }
}

#[test]
fn at_the_limit_recording_stops_and_the_game_goes_on() {
    let scratch = Scratch::new();
    let trace = scratch.path("trace");
    let mut gui = Gui::new();
    let answer = gui.go(&format!(
        "setoption name TraceLimit value 1\nsetoption name TraceFile value {trace}\ngo nodes 1500000"
    ));
    assert!(
        answer.contains("reached its limit of 1 MB") && answer.contains("nodes 1500000 "),
        "{answer}"
    );
    assert!(!gui.go("go depth 2").contains("info string"));
    assert!(std::fs::metadata(&trace).unwrap().len() <= 1 << 20);
    let verified = run(&["trace", "verify", &trace]);
    assert!(verified.status == 0 && verified.stderr.contains("size limit"), "{}", verified.stdout);
}

#[test]
fn a_killed_search_is_readable_and_said_to_be_cut_short() {
    let scratch = Scratch::new();
    let trace = scratch.path("trace");
    Gui::new()
        .ask(&format!("setoption name TraceFile value {trace}\ngo infinite"), "info depth 8 ");
    let stats = run(&["trace", "stats", &trace, "--json"]);
    assert!(stats.stderr.contains("cut short"));
    let stats: Value = serde_json::from_str(&stats.stdout).unwrap();
    assert!(stats["nodes"].as_u64() > Some(5_000));
    assert_eq!(run(&["trace", "verify", &trace]).status, 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_does_not_stop_the_game() {
    let answer = Gui::new().go("setoption name TraceFile value /dev/full\ngo depth 1");
    assert!(answer.contains("No space left") && answer.contains("bestmove e2e4"), "{answer}");
}

#[test]
fn a_page_says_what_it_leaves_out() {
    let scratch = Scratch::new();
    let trace = scratch.path("trace");
    let page = scratch.path("page.html");
    let nodes = json(&["analyse", "--depth", "3", "--trace", &trace])["nodes"].as_u64().unwrap();
    let view = json(&["trace", "view", &trace, "--output", &page, "--limit", "100"]);
    assert_eq!(view["nodes"].as_u64().unwrap() + view["left_out"].as_u64().unwrap(), nodes);
    assert!(
        std::fs::read_to_string(page)
            .unwrap()
            .contains("down to ply 1. Pick a part with --subtree")
    );
}

#[test]
fn rows_take_more_columns_on_request_and_positions_are_counted() {
    let scratch = Scratch::new();
    let trace = scratch.path("start.cbt");
    text(&["analyse", "--depth", "2", "--trace", &trace]);
    let after_e4 = "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq e3 0 1";
    let with = "fen,san,line,size,round,bound,measures,costs";
    let found = rows(&[&trace, "--chessbyte", after_e4, "--with", with, "--distinct"]);
    let [row] = &found[..] else { panic!("{found:?}") };
    // It is the best move at depth 1, and is met once more at depth 2.
    let expected = serde_json::json!({ "fen": after_e4, "san": "e4", "line": "e2e4", "size": 1, "round": 1, "bound": "exact", "count": 2 });
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(row[name], *value, "{name}");
    }
    for (form, name) in [
        ("measures", "anf_terms"),
        ("measures", "sensitivity"),
        ("formula", "literals"),
        ("circuit", "gates"),
    ] {
        assert!(row[name].is_number(), "{name}");
        assert_eq!(row[name], json(&["function", after_e4, "--form", form])[name]);
    }
    refused(&["trace", "export", &trace, "--with", "fen,colour"], "possible values: fen, san");
    refused(&["trace", "export", &trace, "--distinct", "--format", "dot"], "no tree");
}

#[test]
fn two_searches_are_compared_if_they_are_of_one_position() {
    let scratch = Scratch::new();
    let record = |name, options: &[&str]| {
        let trace = scratch.path(name);
        let report = json(&[&["analyse", "--depth", "2", "--trace", &trace], options].concat());
        (trace, report["nodes"].clone())
    };
    let (all, nodes) = record("all", &[]);
    let (active, _) = record("active", &["--scheme", "active-1"]);
    let diff = json(&["trace", "diff", &all, &active, "--limit", "3"]);
    assert!(diff["same"] == false && diff["first"]["nodes"] == nodes, "{diff}");
    assert_eq!(diff["by_move"].as_array().unwrap().len(), 20);
    assert_eq!(diff["only_first"]["moves"].as_array().unwrap().len(), 3);
    assert!(text(&["trace", "diff", &all, &active]).contains("B: not-selected"));
    assert!(
        text(&["trace", "diff", &all, &all, "--moves", "e4"]).contains("the same, node for node")
    );
    refused(&["trace", "diff", &all, &record("e4", &["--moves", "e4"]).0], "not of one position");
    refused(&["trace", "diff", &all, &active, "--search", "1,2"], "active has no search 2");
    refused(&["trace", "diff", &all, &active, "--depth", "7"], "a tree of depth 7");
}
