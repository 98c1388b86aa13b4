//! Several traces read as one: a match's folder, its samples and its packed exports.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io::Read;

use chessbyte::PgnReader;
use serde_json::Value;

use crate::common::{Scratch, json, refused, run, text};
use crate::trace::rows;

/// Plays four short games, and gives the folder of their traces. The PGN lies in it too.
fn play(scratch: &Scratch) -> String {
    let folder = scratch.path("traces");
    fs::create_dir(&folder).unwrap();
    let players = ["--first", "depth=2", "--second", "scheme=extended,depth=1"];
    let rules = ["--games", "4", "--max-moves", "12", "--resign", "60"];
    let files = ["--pgn", &scratch.path("traces/games.pgn"), "--traces", &folder];
    text(&[&["match"], &players[..], &rules, &files].concat());
    folder
}

fn game_file(scratch: &Scratch, round: &str) -> String {
    let name = format!("game-{round:0>5}.cbt");
    std::path::Path::new(&scratch.path("traces")).join(name).to_str().unwrap().to_owned()
}

#[test]
fn a_folder_is_its_files_one_after_another() {
    let scratch = Scratch::new();
    let folder = play(&scratch);
    let files = ["1", "2", "3", "4"].map(|round| game_file(&scratch, round));
    let all = rows(&[&folder]);
    assert_eq!(all, files.iter().flat_map(|file| rows(&[file])).collect::<Vec<_>>());
    assert_eq!(rows(&[&folder, &files[2]]), all);

    let stats = json(&["trace", "stats", &folder]);
    let each = files.each_ref().map(|file| json(&["trace", "stats", file]));
    let positions: HashSet<_> = all.iter().map(|row| &row["chessbyte"]).collect();
    assert_eq!(stats["nodes"], all.len());
    for figure in ["/bytes", "/by_ply/0/children", "/by_ply/1/parents", "/by_end/cut-off"] {
        let of = |stats: &Value| stats.pointer(figure).unwrap().as_u64().unwrap();
        assert_eq!(of(&stats), each.iter().map(of).sum::<u64>(), "{figure}");
    }
    let verdict = json(&["trace", "verify", &folder]);
    assert!(verdict["ok"] == true && verdict["files"] == 4 && verdict["nodes"] == all.len());
    assert_eq!(verdict["searches"], stats["searches"].as_array().unwrap().len());

    // The two games of an opening begin alike, so some positions are in two files.
    let distinct = rows(&[&folder, "--distinct"]);
    assert_eq!(distinct.len(), positions.len());
    assert!(distinct.len() < files.iter().map(|file| rows(&[file, "--distinct"]).len()).sum());
    let counts = distinct.iter().map(|row| row["count"].as_u64().unwrap());
    assert_eq!(counts.sum::<u64>(), all.len() as u64);

    let graph = text(&["trace", "export", &folder, "--ply", "0", "--format", "dot"]);
    let names: HashSet<_> =
        graph.lines().filter_map(|line| line.split_once(" [label")).map(|(name, _)| name).collect();
    assert_eq!(names.len(), all.iter().filter(|row| row["ply"] == 0).count());
}

#[test]
fn a_rows_context_is_what_the_pgn_says_of_its_game() {
    let scratch = Scratch::new();
    let folder = play(&scratch);
    let roots = rows(&[&folder, "--ply", "0", "--with", "context,fen"]);
    let mut checked = 0;
    let mut results = HashSet::new();
    for record in PgnReader::open(scratch.path("traces/games.pgn")).unwrap() {
        let record = record.unwrap();
        let tag = |name: &str| record.tag(name).unwrap();
        for row in roots.iter().filter(|row| row["file"] == game_file(&scratch, tag("Round"))) {
            let position = record.game.positions()[row["game_ply"].as_u64().unwrap() as usize];
            assert_eq!(row["fen"], position.to_string());
            assert!(tag(&position.turn().to_string()).starts_with(row["scheme"].as_str().unwrap()));
            assert_eq!(row["result"], tag("Result"));
            checked += 1;
        }
        results.insert(tag("Result").to_owned());
    }
    assert!(checked == roots.len() && results.len() > 1, "{results:?}");

    let lone = scratch.path("lone.cbt");
    text(&["analyse", "--depth", "1", "--moves", "f3 e5 g4", "--trace", &lone]);
    let root = &rows(&[&lone, "--with", "context"])[0];
    assert!(root["game_ply"] == 3 && root["result"].is_null());
}

#[test]
fn a_sample_is_so_many_of_the_rows_that_would_be_written() {
    let scratch = Scratch::new();
    let folder = play(&scratch);
    for choice in [&[][..], &["--ply", "1-2"], &["--distinct"], &["--search", "2"]] {
        let export =
            |more: &[&str]| rows(&[&[&folder, "--with", "context,line"], choice, more].concat());
        let all = export(&[]);
        let sample = export(&["--sample", "60", "--seed", "1"]);
        assert_eq!(sample.len(), 60, "{choice:?}");
        let mut rest = all.iter();
        assert!(sample.iter().all(|row| rest.any(|other| other == row)), "{choice:?}");
        assert_eq!(export(&["--sample", "60", "--seed", "1"]), sample);
        assert_ne!(export(&["--sample", "60", "--seed", "2"]), sample);
        assert_eq!(export(&["--sample", "1000000"]), all);
    }
    refused(&["trace", "export", &folder, "--seed", "1"], "--sample");
    refused(&["trace", "export", &folder, "--sample", "5", "--format", "dot"], "no tree");
}

#[test]
fn an_output_named_gz_is_packed() {
    let scratch = Scratch::new();
    let trace = "tests/data/seeds/trace/format-2.cbt";
    for (name, format) in [("a.csv.gz", "csv"), ("b.jsonl.gz", "jsonl"), ("C.CSV.GZ", "csv")] {
        text(&["trace", "export", trace, "--output", &scratch.path(name)]);
        let mut unpacked = String::new();
        let file = fs::File::open(scratch.path(name)).unwrap();
        flate2::read::GzDecoder::new(file).read_to_string(&mut unpacked).unwrap();
        assert_eq!(unpacked, text(&["trace", "export", trace, "--format", format]));
    }
    refused(&["trace", "export", trace, "--output", &scratch.path("a.csv.zst")], "only as .gz");
}

#[test]
fn a_bad_file_is_named_and_the_others_are_read() {
    let scratch = Scratch::new();
    let folder = play(&scratch);
    let mut rows_by_file: BTreeMap<String, usize> = BTreeMap::new();
    for row in rows(&[&folder, "--with", "context"]) {
        *rows_by_file.entry(row["file"].as_str().unwrap().to_owned()).or_default() += 1;
    }
    let emptied = game_file(&scratch, "2");
    fs::write(&emptied, "").unwrap();
    scratch.file("traces/._game-00001.cbt", "what macOS keeps beside a file");
    rows_by_file.remove(&emptied);
    let left: usize = rows_by_file.values().sum();

    let output = scratch.path("rows.csv");
    for command in [&["stats"][..], &["verify"], &["export", "--sample", "999999", "-o", &output]] {
        let done = run(&[&["trace"], command, &[&folder, "--json"]].concat());
        assert_eq!(done.stderr, format!("error: {emptied}: it is not a chessbyte trace\n"));
        let result: Value = serde_json::from_str(&done.stdout).unwrap();
        assert!(done.status == 2 && result["nodes"] == left, "{command:?}");
        assert!(result["ok"] != true && result["complete"] != true);
    }

    let cut = game_file(&scratch, "3");
    let bytes = fs::read(&cut).unwrap();
    fs::write(&cut, &bytes[..bytes.len() / 2]).unwrap();
    let done = run(&["trace", "verify", &folder]);
    assert!(
        done.status == 1 && done.stdout.starts_with(&format!("{cut}: the trace was cut short"))
    );

    refused(&["trace", "export", &folder, "-o", &cut, "--overwrite"], "is the file being read");
    refused(&["trace", "stats", &scratch.path("")], "the folder has no .cbt file");
}

#[cfg(unix)]
#[test]
fn a_files_name_stays_text_in_a_cell_and_a_label() {
    let scratch = Scratch::new();
    let name = r#"=1+1,"a\N&lt;.cbt"#;
    fs::copy("tests/data/seeds/trace/format-2.cbt", scratch.path(name)).unwrap();
    let export = |format| {
        let mut command = crate::common::binary();
        command.args(["trace", "export", name, "--with", "context", "--format", format]);
        String::from_utf8(command.current_dir(scratch.path("")).output().unwrap().stdout).unwrap()
    };
    assert!(export("csv").contains(r#","./=1+1,""a\N&lt;.cbt","#));
    assert!(export("dot").contains(r#"\lfile: ./=1+1,\"a\\N&amp;lt;.cbt\l"#));
}
