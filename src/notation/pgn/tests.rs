//! PGN as it is really written.

use super::draft::MAX_NESTING;
use super::*;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::notation::text::InputError;
use crate::rules::testing::{game, games, games_from, seeded};
use crate::rules::{Color, Game, MoveKind, Position, Wing};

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
    let deep = "(".repeat(MAX_NESTING + 1);
    for (bad, cause) in [
        ("1. e4 e4 2. d4 *", "`e4` is not legal"),
        ("1. e4 {open", "comment that opens here"),
        ("1. e4 (1. d4", "variation that opens here"),
        ("1. e4 ) *", "closes nothing"),
        ("1. e4 Sf6 *", "not to be English"),
        ("[FEN \"nrk5/8/8/8/8/8/8/NRK5 w Qq -\"] *", "Chess960"),
        ("[Variant \"fischerandom\"] *", "Chess960"),
        (&deep, "nested more than"),
    ] {
        let games = read(&format!("[Event \"bad\"]\n{bad}\n[Event \"good\"]\n1. d4 *"));
        let [Err(error), Ok(good)] = &games[..] else { panic!("{bad}: {games:?}") };
        assert!(error.line == Some(2) && error.cause.contains(cause), "{error}");
        assert_eq!((good.line, good.game.moves().len()), (3, 1));
    }
}

/// The moves of each game, or its fault, and the warnings.
fn outline(text: &str) -> (Vec<String>, String) {
    let mut warnings = String::new();
    let reader =
        PgnReader::new("games", text.as_bytes()).on_warning(|warning| warnings += &warning.cause);
    let moves = |game: Game| Vec::from_iter(game.moves().iter().map(ToString::to_string)).join(" ");
    (
        reader
            .map(|read| read.map_or_else(|fault| fault.cause, |record| moves(record.game)))
            .collect(),
        warnings,
    )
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
        ("[A \"1\"][A \"2\"] 1. e4 [Site \"x\"][Site \"y\"] 1. d4", &["e2e4", "", "d2d4"]),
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
        ("1. e4 {open e5 2. d4 {shut} e6 *", "e2e4 e7e6", "a comment has a `{`"),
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
fn a_line_that_is_too_long_costs_only_its_game() {
    let (games, _) = outline(&format!("1. e4\n{}\ne5 *\n1. d4 *", "x".repeat(5 << 20)));
    assert_eq!(games, ["the line is longer than 4 MB", "d2d4"]);
}

/// Writes games with each choice of spelling made by `pick`.
fn untidy(games: &[Game], mut pick: impl FnMut(&[&str]) -> String) -> String {
    let mut text = pick(&["", "My games\n", "\u{FEFF}"]);
    for game in games {
        let start = game.positions()[0];
        let is_usual = start == Position::start();
        let tagged = !is_usual || pick(&["", "tags"]) == "tags";
        if tagged {
            text += &pick(&[
                "[Event \"a\"]\n",
                "[Event “a”] ",
                "[Event \"C:\\a\\\"]\n",
                "[Event a]\n",
                "[White \"\"b\"\"]\n",
            ]);
        }
        if !is_usual {
            text += &format!(
                "[FEN \"{}\"]\n",
                start.to_string().replace(' ', &pick(&[" ", "_", "\u{A0}"]))
            );
        }
        for (ply, (position, &mv)) in game.positions().iter().zip(game.moves()).enumerate() {
            let number = position.move_number();
            match position.turn() {
                Color::White => text += &format!("{number}{}", pick(&[". ", ".", " "])),
                Color::Black if ply == 0 || pick(&["", "again"]) == "again" => {
                    text += &format!("{number}{}", pick(&["... ", "…", ". ... "]))
                }
                Color::Black => {}
            }
            let takes_rook =
                format!("{}{}", mv.from(), Wing::of(mv.to()).rook_from(position.turn()));
            let odd = if mv.kind() == MoveKind::Castling { takes_rook } else { mv.to_string() };
            text +=
                &pick(&[&position.legal_san(mv), &position.legal_san(mv).replace('O', "0"), &odd]);
            text += &pick(&[
                " ",
                "\n",
                "!? ",
                "+- ",
                "± ",
                " $1 ",
                " {[\n%clk 0:01]} ",
                " (1. e4 --) ",
                "\0\r\n",
                " ; e4\n",
                "\n\n",
            ]);
        }
        text += &pick(&["*", "1/2 - 1/2", "1–0", "0 : 1", "½-½", ""]);
        text += &pick(&["\n", "\n\n", "\n-----\n", "\n\n***\n\n"]);
    }
    text
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn untidy_games_give_the_same_positions(
        games in prop::collection::vec(prop_oneof![games(12), games_from(&["startpos"], 5)], 1..5),
        choices in prop::collection::vec(any::<Index>(), 97),
    ) {
        let games = Vec::from_iter(games.into_iter().filter(|game| !game.moves().is_empty()));
        let mut choices = choices.iter().cycle();
        let text = untidy(&games, |spellings| (*choices.next().unwrap().get(spellings)).to_owned());
        let read: Result<Vec<_>, _> = read(&text).into_iter().map(|record| record.map(|it| it.game)).collect();
        prop_assert!(read == Ok(games), "{}\n{:?}", text, read.err());
    }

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
        let (value, one_line) = (record.tag("White").unwrap(), text.replace(char::is_control, " "));
        prop_assert!(value == one_line || (one_line.starts_with(value) && value.chars().count() > 126));
        prop_assert!(pgn.lines().next().unwrap().chars().count() <= 255 + "[White \"\"]".len());
        prop_assert_eq!(only_game(&record.to_string()).to_string(), record.to_string());
    }
}
