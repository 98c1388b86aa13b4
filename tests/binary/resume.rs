//! `match --resume`, on files that have been cut, edited or written by another release.

use chessbyte::{Game, PgnReader};

use crate::common::{Run, Scratch, refused, run, text};

/// The settings with which the stored matches were played.
const MATCH: [&str; 7] = ["match", "--first", "depth=2", "--second", "depth=1", "--max-moves", "3"];
const FORMAT_1: &str = include_str!("../data/match-format-1.pgn");
const FORMAT_2: &str = include_str!("../data/match-format-2.pgn");
const FORMAT_3: &str = include_str!("../data/match-format-3.pgn");

/// What the command says, and the file after it.
fn resume(contents: impl AsRef<[u8]>, games: &str) -> (Run, Vec<u8>) {
    let scratch = Scratch::new();
    let pgn = scratch.file("games", contents);
    let more = ["--games", games, "--concurrency", "1", "--json", "--resume", "--pgn", &pgn];
    (run(&[&MATCH[..], &more].concat()), std::fs::read(&pgn).unwrap())
}

fn undated(file: &[u8]) -> Vec<&str> {
    str::from_utf8(file).unwrap().lines().filter(|line| !line.starts_with("[Date ")).collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

#[test]
fn a_match_cut_off_anywhere_resumes_to_the_same_games_and_says_so() {
    let (expected, whole) = resume("", "2");
    let second = 1 + whole[1..].windows(7).position(|bytes| bytes == b"[Event ").unwrap();
    let last_comment = whole.len() - "} 1/2-1/2\n\n".len();
    let result = whole.len() - 2;
    let ends = (second - 2..second + 3).chain(last_comment..whole.len());
    for length in (1..last_comment).step_by(11).chain(ends) {
        let (run, file) = resume(&whole[..length], "2");
        assert_eq!(run.stdout, expected.stdout, "{length}: {}", run.stderr);
        let kept = &whole[..length];
        if [&b"}"[..], b"1/2-1/2"].iter().any(|end| kept.trim_ascii_end().ends_with(end))
            && (length.abs_diff(second) < 13 || length > last_comment)
        {
            assert!(file.starts_with(kept) && !run.stderr.contains("cut off"), "{length}");
        } else {
            assert!(length < result && run.stderr.contains("cut off"), "{length}: {}", run.stderr);
            assert_eq!(undated(&file), undated(&whole), "{length}");
        }
    }
}

#[test]
fn a_game_that_an_older_release_left_among_its_tags_is_cut_off() {
    for stored in [FORMAT_1, FORMAT_2] {
        let (run, file) = resume(&stored[..stored.rfind("Nodes ").unwrap()], "2");
        assert!(
            run.stdout.contains("\"draws\":2") && run.stderr.contains("cut off"),
            "{}",
            run.stderr
        );
        assert!(file.starts_with(&stored.as_bytes()[..stored.rfind("[Event ").unwrap()]));
    }
}

#[test]
fn an_edited_match_resumes_and_keeps_every_byte() {
    let (expected, _) = resume(FORMAT_2, "4");
    assert!(expected.stdout.contains("\"draws\":4") && expected.stderr.is_empty());
    let bare: String = FORMAT_2.split(['{', '}']).step_by(2).collect();
    let windows = FORMAT_2.replace('\n', "\r\n");
    for edited in [
        FORMAT_2.replace("1/2-1/2\n", "1/2-1/2 ; worth a look\n").trim_end().into(),
        FORMAT_2.replace("1/2-1/2\n", "1/2-1/2 {worth a look}\n").into(),
        FORMAT_2.replace("1/2-1/2\n", "1/2-1/2 worth a look\n").into(),
        FORMAT_2.replace("} 1/2-1/2\n", "}\n½-½\n").replace(" nodes", "\n[%clk 0:01]").into(),
        FORMAT_2.replace("5... e5", "(5. e4 {1-0}) 5... e5!? $14").into(),
        format!("My match\n{}", bare.replace('\n', " ")).into(),
        bare.replace(" 1/2-1/2\n", "").into(),
        FORMAT_2.replace(", Draw by the move cap} 1/2-1/2", "}").into(),
        format!("\u{FEFF}{windows}").into(),
        FORMAT_2.replace('\n', "\r").into(),
        utf16(&windows, u16::to_le_bytes),
        utf16(FORMAT_2, u16::to_be_bytes),
    ] {
        let shown = String::from_utf8_lossy(&edited);
        let (run, file) = resume(&edited, "4");
        assert_eq!(run.stdout, expected.stdout, "{shown}{}", run.stderr);
        assert!(file.starts_with(&edited) && !run.stderr.contains("cut off"), "{shown}");
        // What was added reads back, and a finished match is left alone.
        let (again, unchanged) = resume(&file, "4");
        assert!(again.stdout == expected.stdout && unchanged == file, "{shown}{}", again.stderr);
    }
    let cut = utf16(&windows[..windows.len() - 50], u16::to_le_bytes);
    let (run, _) = resume(&cut[..cut.len() - 1], "4");
    // The second game is played again, and need not take the nodes that it once took.
    let (expected, _) = resume(&FORMAT_2[..FORMAT_2.rfind("[Event ").unwrap()], "4");
    assert!(run.stdout == expected.stdout && run.stderr.contains("cut off"), "{}", run.stderr);
}

#[test]
fn a_cut_keeps_the_notes_before_the_unfinished_game_in_any_encoding() {
    let (first, second) = FORMAT_2.split_at(FORMAT_2.rfind("[Event ").unwrap());
    let kept = format!("{first}{{Réti would smile}}\n\n");
    let whole = format!("{kept}{}\0\0\0", &second[..second.len() - 50]);
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").replace('\n', "\r\n").into(),
        |text| text.chars().map(|latin_1| latin_1 as u8).collect(),
        |text| utf16(text, u16::to_be_bytes),
    ];
    for encode in encodings {
        let (run, file) = resume(encode(&whole), "1");
        assert!(run.status == 0 && run.stderr.contains("cut off"), "{}", run.stderr);
        assert_eq!(file, encode(&kept));
    }
}

#[test]
fn a_file_that_is_not_understood_is_refused_and_left_as_it_is() {
    let cut = &FORMAT_2[..FORMAT_2.rfind("7. ").unwrap()];
    let first_cut = &FORMAT_2[..FORMAT_2.find("7. ").unwrap()];
    let noted = FORMAT_2.replace("1/2-1/2\n", "1/2-1/2 ; worth a look\n");
    for (contents, message) in [
        ("[Event \"Mine\"]\n1. e4 *".to_owned(), "no match wrote it"),
        ("Shopping list".to_owned(), "no match wrote it"),
        ("; only a note".to_owned(), "no match wrote it"),
        (format!("{FORMAT_2}Some thoughts\n"), "part of no game"),
        (format!("{FORMAT_2}{{never closed"), "never closed"),
        (format!("{FORMAT_2}{FORMAT_2}"), "this round twice"),
        (format!("{cut}; what now?"), "PlyCount tag says 6"),
        (format!("{cut}{{what now?}}"), "PlyCount tag says 6"),
        (format!("{cut}7. Ra8"), "not legal"),
        (first_cut.replace("Qd7", "Qd7!?"), "PlyCount tag says 6"),
        (first_cut.replace("97 nodes", "97 nodes, too few"), "PlyCount tag says 6"),
        (first_cut.replace("5... Qd7", "(5. e4) 5... Qd7"), "PlyCount tag says 6"),
        (first_cut.replace("[Round", "[Annotator \"I\"]\n[Round"), "PlyCount tag says 6"),
        (first_cut.replace("[Site \"?", "[Site \"Moscow"), "PlyCount tag says 6"),
        (format!("{cut}1/2-1/2"), "PlyCount tag says 6"),
        (FORMAT_2.replace("} 1/2-1/2", "} 1-0"), "ends with `1-0`"),
        (FORMAT_2.replace("[MatchFormat \"2", "[MatchFormat \"99"), "in format 99"),
        (FORMAT_2.replacen("[MatchFormat \"2", "[MatchFormat \"1", 1), "not that of the first"),
        (noted.replace("depth=1", "depth=3"), "this match has"),
        (first_cut.replace("depth=1", "depth=3"), "unfinished last game, the game has"),
    ] {
        let (Run { status, stderr, .. }, file) = resume(&contents, "4");
        assert!(status == 2 && stderr.contains(message), "{contents}\n{stderr}");
        assert_eq!(file, contents.as_bytes());
    }
    let scratch = Scratch::new();
    let stored = [&MATCH[..], &["--pgn"]].concat();
    let pgn = scratch.file("games", FORMAT_2);
    let packed = scratch.file("gz", b"\x1F\x8B\x08\0");
    refused(&[&stored[..], &[&pgn]].concat(), "--resume");
    refused(&[&stored[..], &[&pgn, "--resume", "--seed", "9"]].concat(), "another opening");
    refused(&[&stored[..], &[&packed, "--resume"]].concat(), "unpack it first");
}

#[test]
fn a_match_of_each_format_resumes_in_that_format() {
    for (stored, format) in [
        (FORMAT_1, "[MatchFormat \"1\"]"),
        (FORMAT_2, "[MatchFormat \"2\"]"),
        (FORMAT_3, "[MatchFormat \"3\"]"),
    ] {
        let (run, file) = resume(stored, "4");
        assert!(run.stdout.contains("\"draws\":4") && run.stderr.is_empty(), "{}", run.stderr);
        let added = str::from_utf8(&file).unwrap().strip_prefix(stored).unwrap();
        let release = concat!("[MatchRelease \"", env!("CARGO_PKG_VERSION"), "\"]");
        assert_eq!([format, release].map(|tag| added.matches(tag).count()), [2, 2]);
        assert_eq!(resume(&file, "4").0.stdout, run.stdout);
    }
}

#[test]
fn a_match_of_an_older_format_goes_on_by_todays_rule_for_draws_and_says_so() {
    let scratch = Scratch::new();
    let pgn = scratch.path("games");
    let play = |games| {
        let players = ["match", "--first", "depth=2", "--second", "nodes=500"];
        let rest = ["--draw", "99999", "--resume", "--pgn", &pgn, "--games", games];
        let Run { status, stderr, .. } = run(&[&players[..], &rest].concat());
        assert_eq!(status, 0, "{stderr}");
        stderr
    };
    play("1");
    let first_game = std::fs::read_to_string(&pgn).unwrap();
    assert_eq!(play("12"), "");
    let draws = adjudicated_draws(&pgn);
    // A game in which a side has seen a mate goes on past its first chance.
    assert!(draws.iter().all(|draw| matches!(draw, (41.., 15..))), "{draws:?}");
    assert!(draws.iter().any(|draw| matches!(draw, (42.., 15))), "{draws:?}");

    for older in ["[MatchFormat \"1", "[MatchFormat \"2"] {
        scratch.file("games", first_game.replace("[MatchFormat \"3", older));
        let warning = play("12");
        assert!(warning.contains("its new games follow today's rule for --draw"), "{warning}");
        assert_eq!(adjudicated_draws(&pgn), draws);
    }
}

/// The move number at which each game is adjudicated, and the plies since its last capture or pawn
/// move, in order.
fn adjudicated_draws(path: &str) -> Vec<(u16, u16)> {
    let mut draws = Vec::new();
    for record in chessbyte::PgnReader::open(path).unwrap() {
        let record = record.unwrap();
        if record.tag("Termination") == Some("adjudication") {
            let end = record.game.position();
            draws.push((end.move_number(), end.halfmove_clock()));
        }
    }
    draws.sort_unstable();
    draws
}

#[test]
fn another_release_gets_a_warning_that_names_the_players_who_may_differ() {
    let scratch = Scratch::new();
    let pgn = scratch.path("games");
    let players = ["--first", "depth=1,name=Fixed", "--second", "nodes=50,name=Counted"];
    let rest = ["--max-moves", "1", "--games", "2", "--resume", "--pgn", &pgn];
    let command = [&["match"][..], &players, &rest].concat();
    text(&command);
    assert_eq!(run(&command).stderr, "");
    let games = std::fs::read_to_string(&pgn).unwrap();
    let release = concat!("[MatchRelease \"", env!("CARGO_PKG_VERSION"), "\"]\n");
    for (older, message) in [
        (games.replacen(release, "[MatchRelease \"0.0.1\"]\n", 1), "release 0.0.1,"),
        (games.replace(release, "").replace("Format \"3", "Format \"1"), "0.2.0 or earlier"),
    ] {
        scratch.file("games", older);
        let Run { status, stderr, .. } = run(&command);
        assert!(status == 0 && stderr.contains(message), "{stderr}");
        assert!(stderr.contains("`Counted` may play differently") && !stderr.contains("Fixed"));
    }
}

#[test]
fn a_match_whose_player_went_without_a_retired_technique_resumes() {
    let stored = FORMAT_2.replace("depth=2\"]", "depth=2,without=probcut\"]");
    assert!(stored.contains("Settings \"scheme=absolute,depth=2,without=probcut"));
    let (run, file) = resume(&stored, "4");
    assert!(run.stdout.contains("\"draws\":4"), "{}", run.stderr);
    assert!(file.starts_with(stored.as_bytes()));
    assert_eq!(resume(&file, "4").0.stdout, run.stdout);
}

#[test]
fn an_old_match_goes_on_with_the_revival_and_with_no_finish() {
    // Release 0.3.0 played it, from a rook against a bare king and from the twelfth move of a game.
    let whole = include_str!("../data/match-format-2-revival.pgn");
    let scratch = Scratch::new();
    let openings = scratch.file(
        "openings.epd",
        "8/8/8/4k3/8/8/8/R3K3 w - -\nr1bqk2r/pppp1ppp/2n2n2/2b1p3/2B1P3/2NP1N2/PPP2PPP/R1BQK2R b KQkq - 0 12\n",
    );
    let second_game = 1 + whole[1..].find("[Event ").unwrap();
    let pgn = scratch.file("games.pgn", &whole[..second_game]);
    let players =
        ["match", "--first", "scheme=m-20,depth=1", "--second", "depth=2", "--max-moves", "12"];
    let more =
        ["--games", "4", "--concurrency", "1", "--openings", &openings, "--resume", "--pgn", &pgn];
    text(&[&players[..], &more].concat());
    let games = |file: &[u8]| -> Vec<Game> {
        PgnReader::new("games", file).map(|record| record.unwrap().game).collect()
    };
    assert_eq!(games(&std::fs::read(&pgn).unwrap()), games(whole.as_bytes()));
}

#[test]
fn a_round_robin_resumes_and_grows_but_keeps_its_players() {
    let scratch = Scratch::new();
    let command = |depths: &[u8], games: &str, more: &[&str], name: &str| {
        let pgn = scratch.path(name);
        let players: Vec<_> =
            depths.iter().map(|depth| format!("--player=depth={depth}")).collect();
        let mut command = vec!["match", "--max-moves", "3", "--concurrency", "1", "--resume"];
        command.extend(players.iter().map(String::as_str));
        command.extend(["--json", "--games", games, "--pgn", &pgn].iter().chain(more));
        (run(&command), std::fs::read(&pgn).unwrap())
    };
    let (expected, whole) = command(&[1, 2, 3], "4", &[], "whole");
    let (_, half) = command(&[1, 2, 3], "2", &[], "half");
    for length in [half.len() / 4, half.len() - 40, half.len()] {
        scratch.file("cut", &half[..length]);
        let (run, file) = command(&[1, 2, 3], "4", &[], "cut");
        assert_eq!((&run.stdout, undated(&file)), (&expected.stdout, undated(&whole)));
    }
    for (depths, more) in [
        (&[1, 3, 2][..], &[][..]),
        (&[1, 2], &[]),
        (&[1, 2, 3, 4], &[]),
        (&[1, 2, 3], &["--gauntlet"]),
    ] {
        let (run, file) = command(depths, "4", more, "half");
        assert!(run.status == 2 && run.stderr.contains("this match has"), "{}", run.stderr);
        assert_eq!(file, half);
    }
}
