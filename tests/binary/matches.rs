//! `chessbyte match`, and the openings that it plays from.

use std::collections::BTreeSet;
use std::process::Stdio;

use chessbyte::{Match, MatchFile, PgnReader, Position};

use crate::common::{Scratch, binary, json, refused, run, text};

const PLAYERS: [&str; 5] =
    ["match", "--first", "depth=2,name=A \"quoted\" name", "--second", "scheme=active-3,nodes=300"];

fn match_with<'a>(more: &[&'a str]) -> Vec<&'a str> {
    [&PLAYERS[..], more].concat()
}

/// The games in a file, whatever their order and date.
fn games(path: &str) -> Vec<String> {
    let pgn = std::fs::read_to_string(path).unwrap();
    let mut games: Vec<_> = pgn
        .split("[Round ")
        .skip(1)
        .map(|game| game.split("[Event ").next().unwrap().to_owned())
        .collect();
    games.sort();
    games
}

#[test]
fn the_same_seed_gives_the_same_games_at_any_concurrency() {
    let scratch = Scratch::new();
    let play = |name, seed, concurrency| {
        let result = json(&match_with(&[
            "--games",
            "6",
            "--seed",
            seed,
            "--concurrency",
            concurrency,
            "--pgn",
            &scratch.path(name),
        ]));
        (result, games(&scratch.path(name)))
    };
    let (result, alone) = play("a", "5", "1");
    let (result_together, together) = play("b", "5", "3");
    let (_, other_seed) = play("c", "6", "3");
    assert_eq!(result, result_together);
    assert_eq!(alone, together);
    assert_ne!(alone, other_seed);
    assert_eq!(alone.len(), 6);
    let counts = ["wins", "draws", "losses"].map(|key| result[key].as_u64().unwrap());
    assert_eq!(counts.iter().sum::<u64>(), 6);
    assert!(alone[0].contains(r#"[White "A \"quoted\" name"]"#));
    assert!(alone[1].contains(r#"[Black "A \"quoted\" name"]"#));
}

#[test]
fn a_player_searches_as_the_same_flags_do() {
    let scratch = Scratch::new();
    // Nothing tells the king's moves apart, so the seed decides.
    let fen = "7k/8/8/p7/P7/8/4K3/8 w - - 0 1";
    let openings = scratch.file("openings.epd", fen);
    let first_moves = ["1", "2", "3", "4"].map(|seed| {
        let pgn = scratch.path(seed);
        let player = format!("depth=1,threads=2,seed={seed}");
        let players = ["match", "--first", &player, "--second", "depth=1", "--games", "1"];
        text(
            &[&players[..], &["--openings", &openings, "--max-moves", "1", "--pgn", &pgn]].concat(),
        );
        let played = PgnReader::open(&pgn).unwrap().next().unwrap().unwrap().game.moves()[0];
        let flags =
            ["analyse", "--position", fen, "--depth", "1", "--threads", "2", "--seed", seed];
        assert_eq!(json(&flags)["best"], played.to_string());
        played
    });
    assert!(first_moves.iter().any(|&mv| mv != first_moves[0]));
}

#[test]
fn tags_are_in_the_standards_order_and_a_mate_counts_plies() {
    let scratch = Scratch::new();
    let mate_in_two = scratch.file("book", "kbK5/pp6/1P6/8/8/8/8/R7 w - -");
    let pgn = scratch.path("games");
    let players = ["match", "--first", "depth=4", "--second", "depth=4", "--games", "1"];
    text(&[&players[..], &["--openings", &mate_in_two, "--pgn", &pgn]].concat());

    let record = PgnReader::open(&pgn).unwrap().next().unwrap().unwrap();
    let names: Vec<_> = record.tags.iter().map(|(name, _)| name.as_str()).collect();
    let (roster, others) = names.split_at(7);
    assert_eq!(roster, ["Event", "Site", "Date", "Round", "White", "Black", "Result"]);
    assert!(others.is_sorted() && others.contains(&"FEN"), "{others:?}");

    let written = std::fs::read_to_string(&pgn).unwrap();
    let comments = written.split('{').skip(1);
    let values: Vec<_> = comments.map(|comment| comment.split('/').next().unwrap()).collect();
    assert_eq!(values, ["+M3", "-M2", "+M1"]);
}

#[test]
fn a_killed_match_loses_no_finished_game() {
    let scratch = Scratch::new();
    let pgn = scratch.path("games");
    let mut running = binary()
        .args(match_with(&["--games", "4000", "--pgn", &pgn]))
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while std::fs::metadata(&pgn).map_or(0, |file| file.len()) < 10_000 {
        assert!(running.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    running.kill().unwrap();
    running.wait().unwrap();
    let finished = std::fs::read_to_string(&pgn).unwrap().matches("\n\n").count() / 2;
    let resumed = json(&match_with(&["--games", "1", "--pgn", &pgn, "--resume"]));
    let counted = resumed["games"].as_u64().unwrap() as usize;
    assert!(counted >= finished, "{counted} of {finished}");
    assert_eq!(counted, games(&pgn).len());
}

#[test]
fn the_extension_gives_the_format_of_openings() {
    let scratch = Scratch::new();
    let written = |name: &str, more: &[&str]| {
        text(&[&["openings", "--count", "1", "--output", &scratch.path(name)], more].concat());
        std::fs::read_to_string(scratch.path(name)).unwrap()
    };
    assert!(written("a.PGN", &[]).starts_with("[Event "));
    assert_eq!(written("a.chessbyte", &[]).trim().len(), 64);
    assert_eq!(written("a.txt", &[]).matches('/').count(), 7);
    assert_eq!(written("b.pgn", &["--format", "epd"]).matches('/').count(), 7);
}

#[test]
fn openings_in_epd_have_their_clocks_as_operations() {
    let command = ["openings", "--count", "3", "--plies", "5"];
    let listed = json(&command);
    let written = text(&command);
    assert_eq!(written.lines().count(), 3);
    for (index, line) in written.lines().enumerate() {
        let fen = listed[index]["fen"].as_str().unwrap();
        let fields: Vec<_> = fen.split(' ').collect();
        assert_eq!(line, format!("{} hmvc {}; fmvn 3;", fields[..4].join(" "), fields[4]));
        assert_eq!(line.parse::<Position>().unwrap().to_string(), fen);
    }
}

#[test]
fn openings_that_run_out_are_not_repeated() {
    let scratch = Scratch::new();
    let book = scratch.file("book", "1. e4 e5 *\n1. e3 e6 2. e4 e5 *\n");
    let folder = scratch.path("each");
    let run = run(&match_with(&[
        "--games",
        "10",
        "--openings",
        &book,
        "--pgn",
        &scratch.path("games"),
        "--chessbytes",
        &folder,
        "--traces",
        &folder,
    ]));
    assert!(
        run.stderr.contains("duplicate openings left out: 1")
            && run.stderr.contains("run out after 2 games"),
        "{}",
        run.stderr
    );
    let chessbytes = std::fs::read_to_string(scratch.path("each/game-00002.txt")).unwrap();
    assert_eq!(
        json(&["trace", "verify", &scratch.path("each/game-00002.cbt")])["searches"],
        chessbytes.lines().count() - 3
    );
}

#[test]
fn an_opening_is_drawn_alike_as_a_fen_and_as_a_game() {
    let scratch = Scratch::new();
    let [from_fen, from_game] = ["late-opening.epd", "late-opening.pgn"].map(|name| {
        let book = format!("tests/data/untidy/{name}");
        let pgn = scratch.path(name);
        let players = ["match", "--first", "depth=3", "--second", "depth=4", "--games", "1"];
        let rest = ["--opening-plies", "200", "--draw", "150", "--openings", &book, "--pgn", &pgn];
        text(&[&players[..], &rest].concat());
        *PgnReader::open(&pgn).unwrap().next().unwrap().unwrap().game.position()
    });
    assert_eq!(from_fen.to_string(), from_game.to_string());
}

#[test]
fn a_clean_sweep_settles_the_test_and_is_valid_json() {
    let scratch = Scratch::new();
    let result = json(&[
        "match",
        "--first",
        "scheme=extended,nodes=3000",
        "--second",
        "nodes=1",
        "--resign",
        "600",
        "--sprt",
        "0,200",
        "--pgn",
        &scratch.path("games"),
    ]);
    let games = result["games"].as_u64().unwrap();
    assert!(result["sprt"]["accepted"] == "H1" && (2..40).contains(&games), "{result}");
    assert!(result["elo"].is_null() && result["elo_low"].as_f64() > Some(0.0), "{result}");
}

#[test]
fn a_test_may_begin_with_a_minus_or_be_left_out() {
    for (test, hypotheses) in [
        (&["--sprt", "-5,0"][..], [-5.0, 0.0]),
        (&["--sprt", "-.5,elo1=2"], [-0.5, 2.0]),
        (&["--sprt=-3,-1"], [-3.0, -1.0]),
        (&["--sprt", "-5"], [-5.0, 10.0]),
        (&["--sprt"], [0.0, 10.0]),
    ] {
        let scratch = Scratch::new();
        let rest = ["--pgn", &scratch.path("games"), "--games", "2", "--max-moves", "1"];
        let result = json(&match_with(&[test, &rest].concat()));
        let found = ["elo0", "elo1"].map(|key| result["sprt"]["test"][key].as_f64().unwrap());
        assert_eq!(found, hypotheses);
    }
}

#[test]
fn the_library_plays_the_games_of_the_command_until_the_openings_run_out() {
    let scratch = Scratch::new();
    let book = "1. e4 e5 *\n1. e3 e6 2. e4 e5 *\n1. d4 *";
    let by_command = scratch.path("command");
    let by_library = scratch.path("library");
    text(&match_with(&["--openings", &scratch.file("book", book), "--pgn", &by_command]));

    let openings = PgnReader::new("book", book.as_bytes()).map(|record| record.unwrap().game);
    let first = PLAYERS[2].parse().unwrap();
    let second = PLAYERS[4].parse().unwrap();
    let mut contest = Match::new(first, second).with_openings(openings);
    contest.concurrency = 0;
    let standing = contest.play(MatchFile::create(&by_library).unwrap()).unwrap();
    assert_eq!((standing.score.games(), games(&by_library)), (4, games(&by_command)));
}

#[test]
fn the_shipped_openings_come_from_their_command() {
    let made = text(&["openings", "--count", "30", "--seed", "1967"]);
    assert!(
        made.lines().count() == 30
            && include_str!("../../openings/balanced.epd").starts_with(&made)
    );
}

const THREE: [&str; 7] = [
    "match",
    "--player",
    "depth=1",
    "--player",
    "depth=2",
    "--player",
    "scheme=active-3,nodes=200",
];

/// The games without their numbers, which depend on who else plays.
fn unnumbered(path: &str) -> Vec<String> {
    games(path).iter().map(|game| game.split_once('\n').unwrap().1.to_owned()).collect()
}

#[test]
fn a_round_robin_has_the_games_and_the_scores_of_its_matches() {
    let scratch = Scratch::new();
    let rules = ["--games", "3", "--seed", "4", "--resign", "300", "--max-moves", "25", "--pgn"];
    let all = json(&[&THREE[..], &rules, &[&scratch.path("all"), "--concurrency", "3"]].concat());
    let mut expected = Vec::new();
    let mut points = [0.0; 3];
    for (index, (first, second)) in [(0, 1), (0, 2), (1, 2)].into_iter().enumerate() {
        let pgn = scratch.path(&index.to_string());
        let players = ["match", "--first", THREE[2 + 2 * first], "--second", THREE[2 + 2 * second]];
        let alone = json(&[&players[..], &rules, &[&pgn]].concat());
        for key in ["wins", "draws", "losses", "pairs", "elo", "elo_low"] {
            assert_eq!(all["pairings"][index][key], alone[key], "{key}");
        }
        let won = alone["wins"].as_f64().unwrap() + alone["draws"].as_f64().unwrap() / 2.0;
        points[first] += won;
        points[second] += 3.0 - won;
        expected.extend(unnumbered(&pgn));
    }
    let mut played = unnumbered(&scratch.path("all"));
    played.sort();
    expected.sort();
    assert_eq!(played, expected);
    assert_eq!(all["games"], 9);
    for (player, points) in all["players"].as_array().unwrap().iter().zip(points) {
        let elos = ["elo_low", "elo", "elo_high"].map(|key| player[key].as_f64().unwrap());
        assert!(player["points"] == points && elos.is_sorted(), "{player}");
    }
}

#[test]
fn a_gauntlet_has_only_the_first_players_games_and_prints_a_crosstable() {
    let scratch = Scratch::new();
    // Whoever has White mates at once.
    let book = scratch.file("book", "k7/8/1K6/8/8/8/8/7R w - -");
    let players = ["depth=2,name=A", "depth=3,name=B", "depth=2,hash=1,name=C"];
    let players = players.map(|player| ["--player", player]).concat();
    let pgn = scratch.path("games");
    let rest =
        ["--gauntlet", "--openings", &book, "--pgn", &pgn, "--traces", &scratch.path("each")];
    let printed = text(&[&["match"], &players[..], &rest].concat());
    let rows: Vec<Vec<_>> = printed.lines().map(|row| row.split_whitespace().collect()).collect();
    for (row, (start, end)) in rows[1..].iter().zip([
        (["1", "A", "+0"], ["-", "1.0", "1.0"]),
        (["2", "B", "+0"], ["1.0", "-", "-"]),
        (["3", "C", "+0"], ["1.0", "-", "-"]),
    ]) {
        assert!(row.starts_with(&start) && row.ends_with(&end), "{printed}");
    }
    assert!(printed.ends_with("games          4\nendings        mate 4\n"), "{printed}");
    assert_eq!(json(&["trace", "verify", &scratch.path("each/game-00004.cbt")])["searches"], 1);
}

#[test]
fn players_of_one_name_are_told_apart() {
    let long = "x".repeat(300);
    for names in [
        ["A", "A", "A", "A (second)"].map(str::to_owned),
        [1, 2, 3, 4].map(|n| format!("{long}{n}")),
    ] {
        let scratch = Scratch::new();
        let pgn = scratch.path("games");
        let specs = names.map(|name| format!("--player=depth=1,name={name}"));
        let mut command = vec!["match", "--games", "1", "--max-moves", "1", "--pgn", &pgn];
        command.extend(specs.iter().map(String::as_str));
        assert!(run(&command).stderr.contains("the players are the same"));
        let mut tagged = BTreeSet::new();
        for game in PgnReader::open(&pgn).unwrap() {
            let game = game.unwrap();
            tagged.extend(["White", "Black"].map(|side| game.tag(side).unwrap().to_owned()));
        }
        assert_eq!(tagged.len(), 4, "{tagged:?}");
    }
}

#[test]
fn endings_are_counted_alike_when_played_and_when_resumed() {
    const KNIGHTS: &str = "1n2k1n1/8/8/8/8/8/8/1N2K1N1 w - - 0 80";
    for (fen, rules, ending) in [
        ("k7/8/1K6/8/8/8/8/7R w - -", "", "mate"),
        ("k7/2Q5/8/8/8/8/8/6qK w - -", "", "stalemate"),
        // White is lost, but for perpetual check from e8 and h5.
        ("6k1/6p1/8/7Q/8/8/qr6/6K1 w - - 0 1", "", "repetition"),
        (KNIGHTS, "--draw 900", "adjudicated_draw"),
        (KNIGHTS, "--draw 900 --max-moves 8", "adjudicated_draw"),
        ("k7/P7/8/8/8/8/8/6rK w - -", "", "insufficient_material"),
        ("k7/8/8/p7/P7/8/8/K7 w - - 99 80", "", "fifty_moves"),
        ("rnb1kbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w - -", "--resign 500", "adjudicated_win"),
        ("startpos", "--max-moves 2", "move_cap"),
    ] {
        let scratch = Scratch::new();
        let files = ["--openings", &scratch.file("book", fen), "--pgn", &scratch.path("games")];
        let rules: Vec<_> = rules.split_whitespace().collect();
        let players = ["match", "--first", "depth=3", "--second", "depth=3", "--resume"];
        let command = [&players[..], &files, &rules].concat();
        let played = json(&command);
        assert_eq!(played["endings"][ending], 2, "{fen}: {played}");
        assert_eq!(json(&command), played);
    }
}

#[test]
fn players_are_given_in_one_way_and_a_test_takes_two() {
    let scratch = Scratch::new();
    let pgn = scratch.path("games");
    for (command, message) in [
        (THREE[..3].to_vec(), "two players or more"),
        ([&THREE[..], &["--sprt"]].concat(), "--sprt compares two players"),
        ([&THREE[..], &["--first", "depth=1"]].concat(), "cannot be used with"),
        (match_with(&["--gauntlet"]), "cannot be used with"),
        (PLAYERS[..3].to_vec(), "--second"),
    ] {
        refused(&[&command[..], &["--pgn", &pgn]].concat(), message);
    }
    assert!(!std::fs::exists(pgn).unwrap());
}
