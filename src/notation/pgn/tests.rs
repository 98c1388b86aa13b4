//! PGN as it is really written.

use super::*;
use proptest::prelude::*;

use crate::notation::text::{InputError, Lines};
use crate::rules::Game;
use crate::rules::testing::{game, games, seeded};

fn read(text: &str) -> Vec<Result<PgnGame, InputError>> {
    PgnReader::new("games", text.as_bytes()).collect()
}

fn only_game(text: &str) -> PgnGame {
    let mut games = read(text);
    assert_eq!(games.len(), 1, "{text}");
    games.remove(0).unwrap()
}

#[test]
fn only_the_main_line_is_played() {
    let expected = game("startpos", "e4 a6 e5 d5 exd6 e6 Nf3 Be7 Be2 Nf6 O-O");
    for text in [
        "[Event \"x\"]\n\n1.e4$1 a6!? (1...e5 (1...c5 {a ) b}) 2. Nf3 1-0) 2. e5 {one\n[%clk 1:00] two} d5 ; (rest\n%skip\n3. exd6 e.p. +- e6 4. ♘f3 4… ♗e7 5 Bf1–e2 g8f6 6. 0-0 ½–½",
        "Games of 2024\r\r1. e4 a6 2. e5 d5 3. ed6 e6 4. Nf3 Be7 5. Be2 Nf6 6. O-O",
        "e2e4 a7a6 e4e5 d7d5 e5d6 e7e6 g1f3 f8e7 f1e2 g8f6 e1g1 * {after}",
    ] {
        assert_eq!(only_game(text).game, expected);
    }
}

#[test]
fn tags_keep_their_text_and_a_fen_sets_the_start() {
    let read = only_game(
        "[White \"A \\\"B\\\" \\\\ ]\"] [Black \"the \"C\" side\"]\n[FEN \"7K/8/k1P5/7p/8/8/8/8 b - - 0 9\"]\n9... h4 *",
    );
    assert_eq!(
        (read.tag("White"), read.tag("Black")),
        (Some("A \"B\" \\ ]"), Some("the \"C\" side"))
    );
    assert_eq!(read.game.position().to_string(), "7K/8/k1P5/8/7p/8/8/8 w - - 0 10");
}

#[test]
fn a_bad_game_is_reported_and_the_next_one_read() {
    let deep = "(".repeat(100_000);
    for (bad, cause) in [
        ("1. e4 e4 2. d4 *", "`e4` is not legal"),
        ("1. e4 {open", "comment that opens here"),
        ("1. e4 (1. d4", "variation that opens here"),
        ("1. e4 ) *", "closes nothing"),
        ("1. e4 Sf6 *", "not to be English"),
        ("[FEN \"nrk5/8/8/8/8/8/8/NRK5 w Qq -\"] *", "Chess960"),
        ("[Variant \"fischerandom\"] *", "Chess960"),
        (&deep, "variation that opens here"),
        ("1. e4 (1. d4 }) e5 *", "closes nothing"),
        ("1. e4 {open e5 2. d4 {shut} e6 *", "comment that opens here"),
        ("1. e4 {open e5 2. d4 {shut} e6 3. c4 *", "comment that opens here"),
        ("1. e4 e5 2. {d4 {shut} d3 *", "comment that opens here"),
        ("1. e4 e5 {2. d4 {shut} 2... d3 *", "comment that opens here"),
        ("1. e4 (1. d4 {open) e5 2. d4 (2. c4 {shut}) d5 *", "comment that opens here"),
        ("{[FEN \"k7/8/8/8/8/8/8/K7 w - -\"] 1. Kb1 {shut} *", "comment that opens here"),
        ("1. ♘ f3 *", "`♘` is not a move"),
        ("1. e4 [e5 2. d4", "bracket that opens here"),
        ("23. Nf3 Nf6 *", "`23.`, but the earlier moves are missing"),
        ("Nf3 Nf6 24. d4 *", "`24.`, but the earlier moves are missing"),
        ("FEN \"4k3/8/8/8/8/8/4P3/4K3 w - -\"]", "only the end of a tag"),
        ("[Variant \"Atomic\"] 1. e4 *", "not standard chess"),
    ] {
        let games = read(&format!("[Event \"bad\"]\n{bad}\n\n[Event \"good\"]\n1. d4 *"));
        let [Err(error), Ok(good)] = &games[..] else { panic!("{bad}: {games:?}") };
        assert!(error.line == Some(2) && error.cause.contains(cause), "{error}");
        assert_eq!((good.line, good.game.moves().len()), (4, 1));
    }
}

/// The moves of each game, or its fault, and the warnings.
fn outline(text: &str) -> (Vec<String>, String) {
    let mut warnings = String::new();
    let reader =
        PgnReader::new("games", text.as_bytes()).on_warning(|warning| warnings += &warning.cause);
    let games = reader.map(|read| match read {
        Ok(record) => coordinates(&record.game),
        Err(fault) => fault.cause,
    });
    (games.collect(), warnings)
}

fn coordinates(game: &Game) -> String {
    let moves: Vec<_> = game.moves().iter().map(ToString::to_string).collect();
    moves.join(" ")
}

#[test]
fn games_part_where_people_mean_them_to() {
    for (text, games) in [
        ("1. e4\n1. d4\n1.c4 c5 1.Nf3", &["e2e4", "d2d4", "c2c4 c7c5", "g1f3"][..]),
        ("1. e4 1. e5 2. d4 {x} 2... d5 1. c4 1. ... c5", &["e2e4 e7e5 d2d4 d7d5", "c2c4 c7c5"]),
        ("e4 e5\n\nd4 d5\nd4", &["e2e4 e7e5", "d2d4 d7d5", "d2d4"]),
        (
            "1. e4 1 - 0 1. d4 0:1\n* * *\n=====\n--\n1. c4 ½ – ½ 1. f3 e5 2. g4 Qh4#0-1 1. a3*",
            &["e2e4", "d2d4", "c2c4", "f2f3 e7e5 g2g4 d8h4", "a2a3"],
        ),
        ("[A \"1\"][A \"2\"] 1. e4 [Site \"x\"][Site \"x\"] 1. d4", &["e2e4", "d2d4"]),
        ("1. e4 1…e5 1. d4\n1…d5", &["e2e4 e7e5", "d2d4 d7d5"]),
        ("1. e4 {as in\n[a \"b} e5 {c\"]} *", &["e2e4 e7e5"]),
        ("1. e4 {as in\n[FEN \"b} e5 {c\nd} *", &["e2e4 e7e5"]),
        ("[Event \"book\"]\n1. e4 e5\n1. d4 d5", &["e2e4 e7e5", "d2d4 d7d5"]),
        ("e4 e5 * d4 d5 *\n1. c4 *\nNf3 *", &["e2e4 e7e5", "d2d4 d7d5", "c2c4", "g1f3"]),
        // The second block is the next game's from its start, not from the tag that it repeats.
        (
            "[Site \"a\"][FEN \"4k3/8/8/8/8/8/8/4K3 w - -\"]\n\n[Round \"1\"]\n[Site \"b\"] 1. e4",
            &["", "e2e4"],
        ),
        ("1. e4 (\n1. d4 d5) e5 {or\n\n1. c4} *", &["e2e4 e7e5"]),
        (
            "[Result \"0-0\"][FEN \"4k2r/8/8/8/8/8/8/4K2R w Kk -\"] 1. 0-0 Ke7 2. Kg2 0-0",
            &["e1g1 e8e7 g1g2"],
        ),
    ] {
        assert_eq!(
            outline(text),
            (games.iter().map(ToString::to_string).collect(), String::new()),
            "{text}"
        );
    }
}

#[test]
fn whatever_is_doubtful_gets_a_warning() {
    for (text, moves, warning) in [
        ("1. e4 Z0 2. d4 *", "e2e4", "null move `Z0`"),
        ("1. e4 {a {b} e5 *", "e2e4 e7e5", "a comment has a `{`"),
        ("1. e4 {or d4 {b} e5 2. d4 *", "e2e4 e7e5 d2d4", "a comment has a `{`"),
        ("1. e4 {see\n\n[Event \"b\"]\n1. d4 *} e5 *", "e2e4 e7e5", "a comment has tags"),
        ("1. e4 {a {b} e5 2. d4 {c}} *", "e2e4", "part of the outer one"),
        ("1. e4 e5 3. d4 *", "e2e4 e7e5 d2d4", "White's move 2 is numbered `3.`"),
        ("1. e4 e5 2... d4 *", "e2e4 e7e5 d2d4", "White's move 2 is numbered `2...`"),
        ("1. e4 1-0 e5", "e2e4", "`e5` follows the game's result"),
        ("[A \"a\"] 1. e4 *\ne5 2. d4 *", "e2e4", "`e5 2. d4` follows the game's result"),
        ("[Result \"1-0\"] 1. e4 0-1", "e2e4", "its Result tag gives `1-0`"),
        ("[Site \"a\"]\n\n[Site \"b\"] 1. e4 *", "e2e4", "no moves, result or FEN"),
        ("[Site \"a long\nname\"]\n1. e4 *", "e2e4", "only the end of a tag"),
        ("[SetUp \"1\"] 1. e4 *", "e2e4", "has no FEN"),
        (
            "[FEN \"startpos\"]\n[FEN \"4k3/8/8/8/8/8/8/4K3 w - -\"]\n1. Kd1 *",
            "e1d1",
            "two FEN tags",
        ),
        (
            "[Result \"*\"][FEN \"4k3/8/8/8/8/8/8/R3K2R b KQ -\"] 1... Ke7 2. O-O",
            "e8e7",
            "either castling",
        ),
        ("e4 e5\nd4 d5", "e2e4 e7e5 d2d4 d7d5", "read as the same game"),
        ("[Site Moscow]\n[Round \"1\"\n1. e4 *", "e2e4", "is read as [Site \"Moscow\"]"),
        ("1. e4 [1. d4] e5 *", "e2e4 e7e5", "`[1. d4]` is not a tag"),
        ("[FEN \"4k3/8/8/8/8/8/8/4K3 w K -\"] 1. Kd1 *", "e1d1", "dropped a castling right"),
        ("Cf3 Cf6\n1. e4 *", "e2e4", "`Cf3 Cf6` is taken for a title"),
    ] {
        let (games, warnings) = outline(text);
        assert!(games == [moves] && warnings.contains(warning), "{text}: {games:?} {warnings}");
    }
}

#[test]
fn a_letter_after_a_move_is_an_annotation_and_one_before_a_square_is_not() {
    let annotated = outline("1. e4 D e5 TN 2. Qh5 N Nc6 RR D 3. Bc4 += N *");
    assert_eq!(annotated, (vec!["e2e4 e7e5 d1h5 b8c6 f1c4".to_owned()], String::new()));
    for spaced in ["1. e4 e5 2. N f3 *", "e4 e5 N f3 *"] {
        assert_eq!(outline(spaced).0, ["`N` is not a move"]);
    }
}

#[test]
fn text_outside_any_game_is_a_fault() {
    let (games, _) = outline("[Site \"a\"] 1. e4 *\n\nNf3 d5 24. d4 *\n\n1. d4 *");
    let stray = "`Nf3 d5 24. d4` is part of no game: one starts with tags or with move 1";
    assert_eq!(games, ["e2e4", stray, "d2d4"]);
}

#[test]
fn an_open_comment_is_given_up_however_much_follows_and_a_long_one_is_read() {
    let filler = format!("%{}\n", "x".repeat(1_000)).repeat(3_000);
    let (games, _) = outline(&format!("1. e4 {{open\n[Site \"b\"] 1. d4\n{filler}d5 *"));
    assert_eq!(games, ["the comment that opens here is never closed", "d2d4 d7d5"]);
    let (games, _) = outline(&format!("1. e4 (\n1. d4\n{filler}) {{\n{filler}}} e5 *"));
    assert_eq!(games, ["e2e4 e7e5"]);
}

#[test]
fn a_line_that_is_too_long_costs_only_its_game() {
    let (games, _) = outline(&format!("1. e4\n{}\ne5 *\n1. d4 *", "x".repeat(5 << 20)));
    assert_eq!(games, ["the line is longer than 4 MB", "d2d4"]);
}

#[test]
fn the_last_game_starts_at_its_first_tag_or_a_scrap_of_it() {
    let before = "[Event \"a\"]\n\n1. e4 {see\n[Event \"b\"]} *\n{a note}\n\n";
    for last in [
        "[",
        "[Event \"c",
        "[Event \"c\"]\n[Si",
        "[Event \"c\"]\n[Site \"d\"]\n\n1. d4 [%clk 1] {op",
    ] {
        let text = format!("{before}{last}");
        let offset = last_game_offset(Lines::new("games", text.as_bytes()));
        assert_eq!(offset, Some(before.len() as u64), "{last}");
    }
    assert_eq!(last_game_offset(Lines::new("games", &b"1. e4 *"[..])), None);
}

#[test]
fn no_line_of_a_written_comment_starts_like_a_tag() {
    let game = game("startpos", "e4 e5");
    for padding in 0..80 {
        let mut writer = PgnWriter::default();
        writer.play(&game.positions()[0], game.moves()[0]);
        writer.comment(&format!("{} [Site \"a", "x".repeat(padding)));
        writer.play(&game.positions()[1], game.moves()[1]);
        writer.comment("b\"]");
        let pgn = writer.finish("*");
        assert!(!pgn.contains("\n["), "{pgn}");
        assert_eq!(only_game(&pgn).game, game);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn whatever_is_written_reads_back_the_same(
        game in games(40),
        text in prop_oneof![r#"[a "\\\[\]{}();%\n“”„'\u{A0}\u{200D}]{0,30}"#, ".{0,300}"],
    ) {
        let mut writer = PgnWriter::default();
        writer.tag("White", &text);
        writer.start(&game.positions()[0]);
        for (position, &mv) in game.positions().iter().zip(game.moves()) {
            writer.play(position, mv);
            writer.comment(&text);
        }
        let pgn = writer.finish("*");
        let record = only_game(&pgn);
        prop_assert_eq!(&record.game, &game);
        let value = record.tag("White").unwrap();
        let one_line = text.replace(char::is_control, " ");
        prop_assert!(value == one_line || (one_line.starts_with(value) && value.chars().count() > 126));
        prop_assert!(pgn.lines().next().unwrap().chars().count() <= 255 + "[White \"\"]".len());
        prop_assert_eq!(only_game(&record.to_string()).to_string(), record.to_string());
    }
}
