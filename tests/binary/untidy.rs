//! Ordinary files that are easy to misread: one of each kind is in `tests/data/untidy/`.

use std::io::Write;

use crate::common::{Run, Scratch, refused, run, run_with_input};
use crate::uci::Gui;

fn path(name: &str) -> String {
    format!("tests/data/untidy/{name}")
}

fn decode(name: &str) -> Run {
    if name.contains(".pgn") || name.ends_with(".zip") {
        run(&["decode", "--pgn", &path(name)])
    } else {
        run_with_input(&["decode"], &std::fs::read(path(name)).unwrap())
    }
}

/// The game with these moves, as `decode` lists it.
fn positions(game: &str) -> String {
    let (start, moves) = game.split_once(": ").unwrap_or(("startpos", game));
    let mut game = chessbyte::Game::new(start.parse().unwrap());
    game.play_text(moves).unwrap();
    game.positions().iter().map(|position| format!("{position}\n")).collect()
}

fn play_from(book: &str) -> (Run, String) {
    let scratch = Scratch::new();
    let players = ["match", "--first", "depth=1", "--second", "depth=2", "--max-moves", "1"];
    let run = run(&[&players[..], &["--openings", book, "--pgn", &scratch.path("games")]].concat());
    (run, std::fs::read_to_string(scratch.path("games")).unwrap_or_default())
}

#[test]
fn each_file_gives_its_positions_and_its_warning() {
    for (name, games, warning) in [
        ("games-without-results-merge.pgn", &["e4 e5", "d4 d5"][..], ""),
        ("percent-line-in-comment-drops-moves.pgn", &["e4 e5 Nf3 Nc6 d4"], ""),
        ("scid-symbols.pgn", &["e4 e5 Qh5 Nc6 Bc4"], ""),
        ("epd-hmvc-fmvn-ignored.epd", &["4k3/8/8/8/8/8/8/R3K3 w - - 98 120: "], ""),
        (
            "bad-first-game-taken-for-title.pgn",
            &["d4 d5"],
            "line 1: `Sf3 d5 *` is taken for a title",
        ),
        ("separator-line-makes-phantom-game.pgn", &["e4", "d4"], ""),
        ("spaced-draw-makes-phantom-game.pgn", &["e4"], ""),
        ("double-forfeit-read-as-castling.pgn", &["e4 e5 Nf3 Nc6 Bc4 Bc5"], ""),
        ("moveless-game-fen-leaks-into-next.pgn", &["4k3/8/8/8/8/8/7P/4K3 w - -: ", "h4"], ""),
        ("null-move-aborts-book.pgn", &["e4 e5 Nf3", "d4 d5"], "line 3: the null move `--`"),
        (
            "stale-castling-right.epd",
            &["4k3/8/8/8/8/8/8/4K2R w K -: "],
            "line 1: dropped a castling right",
        ),
        ("shredder-fen-standard-position.epd", &[""], ""),
        ("lichess-underscore-fen.epd", &[""], ""),
        ("tag-ends-in-backslash.pgn", &["e4"], ""),
        ("glued-evaluation.pgn", &["e4 e5 Nf3"], ""),
        ("king-takes-rook-castling.pgn", &["4k3/8/8/8/8/8/8/4K2R w K -: O-O"], ""),
        ("compressed.pgn.gz", &["e4 e5"], ""),
        ("event-tag-twice.pgn", &["4k3/8/8/8/8/8/4P3/4K3 w - -: e4"], ""),
        ("fen-tag-twice.pgn", &["4k3/8/8/8/8/8/4P3/4K3 w - -: e4"], ""),
        ("moves-after-result.pgn", &["e4 e5"], "line 3: `2. Nf3 Nc6` follows the game's result"),
        ("last-game-cut.pgn", &["e4 e5 Nf3 Nc6 Bb5"], "ends without the result `1-0`"),
        ("dot-member.zip", &["e4", "d4 Nf6"], ""),
        ("padded-move-number.pgn", &["e4 e5 Nf3"], ""),
        (
            "stale-right-taken-for-chess960.epd",
            &["r4rk1/8/8/8/8/8/8/4K2R w K -: "],
            "dropped a castling right",
        ),
        ("result-glued-to-move.pgn", &["e4 e5 Nf3"], ""),
        ("nested-comment.pgn", &["e4 e5"], ""),
        ("tag-line-in-comment.pgn", &["e4 e5"], ""),
        ("move-number-zero.pgn", &["4k3/8/8/8/8/8/4P3/4K3 w - -: e4 Ke7"], ""),
        ("variant-regular.pgn", &["e4 e5"], ""),
        ("promotion-in-brackets.pgn", &["8/4P3/8/8/8/k7/8/K7 w - -: e8=Q"], ""),
    ] {
        let Run { status, stdout, stderr } = decode(name);
        assert_eq!(
            (status, stdout),
            (0, games.iter().map(|game| positions(game)).collect()),
            "{name}"
        );
        assert!(
            stderr.contains(warning) && stderr.is_empty() == warning.is_empty(),
            "{name}: {stderr}"
        );
    }
    let last = |moves| format!("{}\n", positions(moves).lines().last().unwrap());
    assert_eq!(
        decode("moves-after-position-ignored.txt").stdout,
        ["e4", "", "d4"].map(last).concat()
    );
    assert!(
        decode("german-letters.pgn")
            .stderr
            .contains("line 3: `Sf3` is not a move: the piece letters")
    );
}

#[test]
fn a_suite_checks_all_that_it_can() {
    let suite = |name| run(&["perft", "--suite", &path(name)]);
    let wrong = suite("perft-unknown-count-ignored.epd");
    assert!(wrong.status == 1 && wrong.stdout.contains("expected 999, found 400"));
    let shredder = suite("one-shredder-line-aborts-suite.epd");
    assert!(shredder.status == 0 && shredder.stdout.contains("1 of 1 counts"));
    assert!(shredder.stderr.contains("line 2: skipped") && shredder.stderr.contains("Chess960"));
    assert_eq!(suite("nul-at-line-end.epd").status, 0);

    let faulty = run_with_input(&["perft", "--suite", "-"], b"startpos ;D1 2O\nstartpos ;D2 400");
    assert!(
        faulty.status == 2
            && faulty.stdout.contains("1 of 1 counts")
            && faulty.stderr.contains("`D1 2O`")
    );
}

#[test]
fn a_book_keeps_all_that_it_can() {
    let (turned_down, _) = play_from(&path("chess960-book-played-without-castling.epd"));
    assert!(
        turned_down.status == 2 && turned_down.stderr.contains("Chess960"),
        "{}",
        turned_down.stderr
    );
    let (_, games) = play_from(&path("null-move-aborts-book.pgn"));
    assert_eq!(games.matches("[Event ").count(), 4);
    assert!(play_from(&path("epd-hmvc-fmvn-ignored.epd")).1.contains(" w - - 98 120\"]"));

    let scratch = Scratch::new();
    let (run, games) = play_from(
        &scratch
            .file("book", format!("startpos\n{}startpos moves e4", "8/8/8/8 w - -\n".repeat(500))),
    );
    assert_eq!((run.status, games.matches("[Event ").count()), (0, 4));
    assert!(
        run.stderr.contains("line 2: skipped")
            && run.stderr.contains("499 more, the last on line 501")
    );
    assert!(run.stderr.lines().count() < 5, "{}", run.stderr);
}

#[test]
fn every_command_reads_a_position_alike() {
    let scratch = Scratch::new();
    for (text, fen, message) in [
        (
            "7k/8/6K1/8/8/8/8/R7 w k e6 hmvc 7; fmvn 9;",
            "7k/8/6K1/8/8/8/8/R7 w - - 7 9",
            "dropped the en passant",
        ),
        (
            "6k1/8/6K1/8/8/8/8/R7 b q - 0 1 moves g8h8",
            "7k/8/6K1/8/8/8/8/R7 w - - 1 2",
            "dropped a castling",
        ),
        ("3kr3/8/8/8/8/8/8/3KR3 w K - 0 1", "", "Chess960"),
    ] {
        let list = scratch.file("list", text);
        let suite = scratch.file("suite", format!("{text} ;D0 1"));
        let pgn = scratch.file("pgn", format!("[FEN \"{text}\"] *"));
        let (played, games) = play_from(&list);
        let uci = Gui::new().ask(&format!("position fen {text}\nd\nisready"), "readyok");
        for Run { stdout, stderr, .. } in [
            run(&["decode", text]),
            run(&["eval", "--position", text]),
            run(&["decode", "--pgn", &pgn]),
            run(&["solve", "--list", &list]),
            run(&["perft", "--suite", &suite]),
            run_with_input(&["encode", "--json"], text.as_bytes()),
            Run { stdout: games.replace("1... Kh8", fen), ..played },
            Run { status: 0, stdout: uci.clone(), stderr: uci },
        ] {
            assert!(stdout.contains(fen) && stderr.contains(message), "{text}: {stdout}{stderr}");
        }
    }
}

#[test]
fn a_packed_trace_opens_and_a_trace_is_no_book() {
    let stored = "tests/data/seeds/trace/format-1.cbt";
    let scratch = Scratch::new();
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&std::fs::read(stored).unwrap()).unwrap();
    let packed = scratch.file("trace.gz", packer.finish().unwrap());
    assert_eq!(run(&["trace", "export", &packed]).stdout, run(&["trace", "export", stored]).stdout);
    assert!(play_from(&packed).0.stderr.contains("trace.gz: it has zero bytes, so it is not text"));
}

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (name, text) in members {
        let (mut entry, config) = archive.new_file(*name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(text.as_bytes()).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

#[test]
fn each_member_of_an_archive_is_a_file_of_its_own() {
    let name = "members-affect-each-other.zip";
    let piped = run_with_input(&["decode", "--pgn", "-"], &std::fs::read(path(name)).unwrap());
    for Run { status, stdout, stderr } in [decode(name), piped] {
        assert_eq!((status, stdout), (2, positions("d4 d5")));
        assert!(stderr.contains(" (a.pgn), line 3: the comment that opens here"), "{stderr}");
    }

    // Each member has its own title and kind, even where two have one name.
    let scratch = Scratch::new();
    let members = [
        ("a", "Games\n1. e4"),
        ("a", "Positions\nstartpos moves d4"),
        ("__MACOSX/._a", "1. a3"),
        ("README", "1. h3"),
        ("readme.pgn", "More games\n1. c4"),
    ];
    let book = scratch.file("book.zip", zip(&members));
    let (played, games) = play_from(&book);
    assert_eq!(games.matches("[Event ").count(), 6);
    assert!(played.stderr.contains("(README): left out") && !played.stderr.contains("skipped"));
    refused(&["eval", "--weights", &book], "the archive holds several files");
    refused(&["trace", "stats", &book], "the archive holds several files");

    let games =
        scratch.file("games.zip", zip(&[("a", "[WhiteDepth \"0\"] 1. e4 *"), ("b", "1. d4 *")]));
    refused(&["replay", &games], "games.zip (a), line 1: ");
    let suite = zip(&[("a", "startpos ;D1 21"), ("b", "perft 2 400")]);
    let Run { stdout, stderr, .. } = run_with_input(&["perft", "--suite", "-"], &suite);
    assert!(stdout.contains("(a), line 1, depth 1: expected 21"), "{stdout}");
    assert!(stderr.contains("(b), line 1: skipped: the count has no position"), "{stderr}");
}

#[test]
fn errors_are_counted_and_that_of_the_file_is_always_told() {
    let games = "1. e4 e4 *\n".repeat(20_000);
    let level = ruzstd::encoding::CompressionLevel::Fastest;
    let mut packed = ruzstd::encoding::compress_to_vec(games.as_bytes(), level);
    packed.extend(b"not a frame");
    let Run { status, stderr, .. } = run_with_input(&["decode", "--pgn", "-"], &packed);
    let messages: Vec<_> = stderr.lines().collect();
    let [first, file, count] = messages[..] else { panic!("{stderr}") };
    assert!(status == 2 && first.contains("line 1: `e4` is not legal"));
    assert!(file.ends_with("line 20000, it cannot be unpacked, and may be cut short or damaged"));
    assert!(count.ends_with("19999 more, the last on line 20000"), "{count}");
}

#[test]
fn an_unknown_weight_gets_the_nearest_name() {
    let scratch = Scratch::new();
    for (weights, message) in [
        ("[extended]\ntmepo = [[1, 2]]", "line 2: unknown name `tmepo`: the nearest is `tempo`\n"),
        ("[material]\nPown = 3", "line 2: unknown field `Pown`: the nearest is `pawn`\n"),
        ("[postional]", "the nearest is `positional`\n"),
        ("without = ['histroy']", "the nearest is `history`\n"),
        ("[readings]\nranking = 'x'", "`first-test`, `safety`, `activity`"),
    ] {
        refused(&["eval", "--weights", &scratch.file("weights", weights)], message);
    }
}

#[test]
fn untidy_claims_are_read_and_checked() {
    for (name, status, expected) in [
        ("bm-spaced-check.epd", 0, &["bm Ra8 is right", "1 right, 0 wrong"][..]),
        ("bm-dm-no-semicolon.epd", 0, &["bm Ra8# is right", "dm 1 is right", "2 right, 0 wrong"]),
        ("avoid-move.epd", 1, &["am Ra8 is wrong", "0 right, 1 wrong"]),
    ] {
        let run = run(&["solve", "--list", &path(name)]);
        assert_eq!(run.status, status, "{name}: {}", run.stderr);
        assert!(expected.iter().all(|part| run.stdout.contains(part)), "{}", run.stdout);
    }
}

#[test]
fn a_claim_that_cannot_be_read_is_named_and_costs_no_other() {
    let scratch = Scratch::new();
    // Qf7 stalemates, and Qd8 mates.
    let position = "7k/8/6K1/3Q4/8/8/8/8 w - -";
    for claim in ["dm two", "bm resigns", "bm Dd8", "am 12", "bm"] {
        let list = scratch.file("list", format!("# mates\n{position} {claim}; am Qf7; bm Qd8;"));
        let Run { status, stdout, stderr } = run(&["solve", "--list", &list]);
        assert!(status == 2 && stderr.contains(&format!("line 2: {claim} ")), "{stderr}");
        assert!(
            stdout.contains("is unreadable") && stdout.contains("2 right, 0 wrong"),
            "{stdout}"
        );
    }
}
