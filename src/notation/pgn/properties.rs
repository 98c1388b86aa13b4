//! Known games are written in every spelling that the reader claims, whole or with one of them damaged.

use std::io::Write;

use proptest::prelude::*;

use super::{PgnGame, PgnReader};
use crate::notation::text::{InputError, Storage};
use crate::rules::testing::{games, games_from, seeded};
use crate::rules::{Color, Game, Move, MoveKind, Position, Wing};
use crate::support::random::Random;

/// Positions with a late move number, as studies have, so that moves which have lost their FEN are no game's first.
const LATE_STARTS: [&str; 2] = [
    "r3k2r/1P4P1/8/2pP4/5pP1/8/1p4p1/R3K2R w KQkq c6 0 25",
    "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R b KQkq - 0 37",
];
const RESULTS: [(&str, &[&str]); 4] = [
    ("1-0", &["1-0", "1–0", "1 - 0", "1:0"]),
    ("0-1", &["0-1", "0 : 1"]),
    ("1/2-1/2", &["1/2-1/2", "1/2 - 1/2", "½-½", "0.5-0.5"]),
    ("*", &["*"]),
];

/// How much a game may leave out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Completeness {
    /// It may lack its result, and the number that its FEN gives its first move.
    Loose,
    /// It has both, which is what lets damage be seen.
    Whole,
}

struct RandomWriter {
    random: Random,
    completeness: Completeness,
}

/// A game as text.
#[derive(Clone, Debug)]
struct GameText {
    tags: String,
    moves: String,
}

impl RandomWriter {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.below(choices.len())].clone()
    }

    fn one_in(&mut self, times: usize) -> bool {
        self.random.below(times) == 0
    }

    fn write(&mut self, game: &Game, name: usize, needs_tags: bool) -> GameText {
        let start = game.positions()[0];
        let (result, spellings) = self.pick(&RESULTS);
        let has_result = self.completeness == Completeness::Whole || !self.one_in(4);
        let has_tags = needs_tags || start != Position::start() || !self.one_in(3);
        let tags = self.tags(&start, name, has_result.then_some(result));
        let mut number = u32::from(start.clocks().fullmove);
        if has_tags && self.completeness == Completeness::Loose && has_result {
            number = self.pick(&[number, number, 1, 0]);
        }
        let mut moves = String::new();
        for (ply, (position, &mv)) in game.positions().iter().zip(game.moves()).enumerate() {
            let written = if self.one_in(6) { format!("{number:02}") } else { number.to_string() };
            // With no dot, zeros are castling.
            let dots = if number == 0 { [". ", ".", ". "] } else { [". ", ".", " "] };
            match position.turn() {
                Color::White => moves.extend([&*written, self.pick(&dots)]),
                Color::Black if ply == 0 || self.one_in(2) => {
                    moves.extend([&*written, self.pick(&["... ", "…", ". ... "])])
                }
                Color::Black => {}
            }
            number += u32::from(position.turn() == Color::Black);
            moves += &self.spell(position, mv);
            if !(has_result && ply + 1 == game.moves().len() && self.one_in(4)) {
                moves += self.aside();
            }
        }
        if has_result {
            moves.extend([self.pick(spellings), self.pick(&["", "", " ; a note", " {a note}"])]);
        }
        GameText { tags: if has_tags { tags } else { String::new() }, moves }
    }

    fn tags(&mut self, start: &Position, name: usize, result: Option<&str>) -> String {
        let event = self.pick(&["[Event \"a\"]", "[Event “a”]", "[Event a]", "[ Event \"a\" ]"]);
        let mut tags = vec![format!("[Round \"{name}\"]")];
        if let Some(result) = result {
            tags.push(format!("[Result \"{result}\"]"));
        }
        if *start != Position::start() {
            let fen = start.to_string().replace(' ', self.pick(&[" ", "_", "\u{A0}"]));
            tags.extend(["[SetUp \"1\"]".to_owned(), format!("[FEN \"{fen}\"]")]);
        }
        for other in [
            "[Site \"C:\\a\\\"]",
            "[White \"\"b\" {x} (y\"]",
            "[Black \"1. e4} 1-0\"]",
            self.pick(&["[Variant \"Regular\"]", "[Variant \"Odds Chess\"]"]),
        ] {
            if self.one_in(3) {
                tags.push(other.to_owned());
            }
        }
        self.random.shuffle(&mut tags);
        tags.insert(0, event.to_owned());
        let between = self.pick(&["\n", "\n", "\r\n", " ", "", "\n\n"]);
        if between != "\n\n" && self.one_in(3) {
            let again = self.pick(&tags);
            tags.push(again);
        }
        tags.join(between) + self.pick(&["\n\n", "\n", " ", "\n\n{before 1. e4} "])
    }

    fn spell(&mut self, position: &Position, mv: Move) -> String {
        let san = position.legal_san(mv);
        let takes_rook = format!("{}{}", mv.from(), Wing::of(mv.to()).rook_from(position.turn()));
        let bracketed = match san.split_once('=') {
            Some((to, piece)) => format!("{to}({}){}", &piece[..1], &piece[1..]),
            None => san.replace('N', "♘").replace('x', ":"),
        };
        self.pick(&[
            san.clone(),
            san.replace('O', "0").replace('=', ""),
            san.replace('=', "/"),
            bracketed,
            if mv.kind() == MoveKind::Castling { takes_rook } else { mv.to_string() },
        ])
    }

    fn aside(&mut self) -> &'static str {
        if self.one_in(2) {
            return self.pick(&[" ", " ", "\n", "\n\n", "\0\r\n", "\t", "\u{A0}"]);
        }
        self.pick(&[
            "!? ",
            "+- ",
            "± ",
            " $1 ",
            "{(}",
            " {[\n%clk 0:01]} ",
            " {a {nested} one} ",
            " {a {nested\nover} lines\n} ",
            " {see\n[Event \"b\"]\nabove} ",
            " {a plan:\n\n1. Attack} ",
            " (1. e4 --) ",
            "(9... Nf6 {)} (9... e5 1-0)\n10. d4)",
            " ; e4 (\n",
            "\n% e4\n",
        ])
    }

    /// The text as an editor, and perhaps a packer, would leave it.
    fn save(&mut self, text: &str) -> Vec<u8> {
        let text = text.replace("\r\n", "\n").replace('\n', self.pick(&["\n", "\r\n", "\r"]));
        let marked = format!("\u{FEFF}{text}");
        let little = Storage::Utf16LittleEndian.encode(&marked);
        let big = Storage::Utf16BigEndian.encode(&marked);
        let bytes = self.pick(&[text.into_bytes(), marked.into_bytes(), little, big]);
        if !self.one_in(8) {
            return bytes;
        }
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(&bytes).unwrap();
        packer.finish().unwrap()
    }

    /// A place in the text, but not between a number's digits, where a cut leaves another number.
    fn place(&mut self, text: &str) -> usize {
        let is_digit = |at: usize| text.as_bytes()[at].is_ascii_digit();
        let places = text.char_indices().skip(1).map(|(at, _)| at);
        let places: Vec<_> = places.filter(|&at| !(is_digit(at - 1) && is_digit(at))).collect();
        self.pick(&places)
    }

    /// Damage that no game could be mistaken for: a lost start or end, or a stray mark.
    fn cut_or_mark(&mut self, GameText { tags, moves }: &GameText) -> String {
        let text = [&**tags, moves].concat();
        let (before, after) = text.split_at(self.place(&text));
        match self.pick(&["no end", "no end", "no start", "(", ")", "{", "}", "qq"]) {
            "no end" => before.to_owned(),
            // A comment that quotes the start of a game is one, once its own brace is lost.
            "no start" if after.contains("[Event \"b") || after.contains("1. Attack") => {
                String::new()
            }
            "{" | "}" if text.contains("[Event \"b") => before.to_owned(),
            // This makes a sound comment, with a result after it.
            "{" if after.contains("e4} 1-0") => before.to_owned(),
            "no start" => after.to_owned(),
            mark => [before, mark, after].concat(),
        }
    }

    /// Any damage: some stretches give way to scraps of PGN.
    fn mangle(&mut self, GameText { tags, moves }: &GameText) -> String {
        // With no quotes it cannot spell a whole tag, which would be the next game's.
        let mut moves = moves.replace('"', "");
        for _ in 0..3 {
            let padded = format!("{moves}  ");
            let from = self.place(&padded).min(moves.len());
            let to = self.place(&padded).min(moves.len());
            let scraps = ["", "{", "}", "(", ")", "[", "]", ";", "*", "\n\n", "1.", "--"];
            moves.replace_range(from..to.max(from), self.pick(&scraps));
        }
        [&**tags, &moves].concat()
    }
}

fn read(file: impl AsRef<[u8]>) -> (Vec<Result<PgnGame, InputError>>, Vec<String>) {
    let mut warnings = Vec::new();
    let reader = PgnReader::new("games", file.as_ref());
    (reader.on_warning(|warning| warnings.push(warning.cause)).collect(), warnings)
}

fn with_moves(games: impl Strategy<Value = Game>) -> impl Strategy<Value = Game> {
    games.prop_filter("no moves", |game| !game.moves().is_empty())
}

/// What is read of the third of five games when it is damaged. Fails if any of the others changes.
fn read_damaged(
    games: &[Game; 5],
    seed: u64,
    damage: fn(&mut RandomWriter, &GameText) -> String,
) -> Result<(Vec<Game>, String), TestCaseError> {
    let mut writer =
        RandomWriter { random: Random::new(seed, 0), completeness: Completeness::Whole };
    // Tags that have lost their moves take the next ones, unless those have tags of their own.
    let written = [0, 1, 2, 3, 4].map(|name| writer.write(&games[name], name, name % 3 == 0));
    let mut texts = written.clone().map(|GameText { tags, moves }| tags + &moves);
    let (sound, _) = read(texts.join("\n\n"));
    texts[2] = damage(&mut writer, &written[2]);
    let text = texts.join("\n\n");
    let (read, _) = read(&text);
    prop_assert!(sound.len() == 5 && read.len() >= 4, "{text}");
    for (was, now) in [(0, 0), (1, 1), (3, read.len() - 2), (4, read.len() - 1)] {
        let was = sound[was].clone().map(|record| (record.tags, record.game));
        let now = read[now].clone().map(|record| (record.tags, record.game));
        prop_assert!(was.is_ok() && was == now, "{text}\n{:?}", now.map(|(tags, _)| tags));
    }
    Ok((read[2..read.len() - 2].iter().flatten().map(|record| record.game.clone()).collect(), text))
}

fn five_games() -> impl Strategy<Value = [Game; 5]> {
    let game = prop_oneof![games_from(&LATE_STARTS, 8), games_from(&["startpos"], 8)];
    prop::array::uniform5(with_moves(game))
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn games_in_any_spelling_read_back_as_they_were(
        games in prop::collection::vec(
            with_moves(prop_oneof![games(12), games_from(&LATE_STARTS, 8), games_from(&["startpos"], 5)]),
            1..5,
        ),
        seed: u64,
    ) {
        let mut writer = RandomWriter { random: Random::new(seed, 0), completeness: Completeness::Loose };
        let mut text = writer.pick(&["", "My games\n"]).to_owned();
        let mut names = Vec::new();
        for (name, game) in games.iter().enumerate() {
            let GameText { tags, moves } = writer.write(game, name, false);
            names.push((!tags.is_empty()).then(|| name.to_string()));
            text.extend([&*tags, &moves, writer.pick(&["\n", "\n\n", "\n-----\n", "\n\n***\n\n"])]);
        }
        let (read, warnings) = read(writer.save(&text));
        let read: Result<Vec<_>, _> = read.into_iter().collect();
        prop_assert!(read.is_ok(), "{}\n{:?}", text, read.err());
        let read = read?.into_iter().map(|record| (record.tag("Round").map(str::to_owned), record.game));
        prop_assert!(read.eq(names.into_iter().zip(games)), "{}", text);
        let expected = ["is read as [Event", "untidy tags", "FEN"];
        let is_due = |warning: &String| expected.iter().any(|words| warning.contains(words));
        prop_assert!(warnings.iter().all(is_due), "{}\n{:?}", text, warnings);
    }

    #[test]
    fn a_cut_or_a_stray_mark_changes_no_other_game_and_invents_none(games in five_games(), seed: u64) {
        let (remains, text) = read_damaged(&games, seed, RandomWriter::cut_or_mark)?;
        let written = &games[2];
        prop_assert!(remains.len() <= 1, "{}", text);
        for game in remains {
            // Not the clocks, which a FEN that is cut short does without.
            let same_start = game.positions()[0].chessbyte() == written.positions()[0].chessbyte();
            prop_assert!(same_start && written.moves().starts_with(game.moves()), "{}", text);
        }
    }

    #[test]
    fn no_damage_to_a_games_moves_changes_another(games in five_games(), seed: u64) {
        read_damaged(&games, seed, RandomWriter::mangle)?;
    }
}
