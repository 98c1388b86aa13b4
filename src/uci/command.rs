//! Reads a line from the GUI.
//!
//! vampirc-uci panics on some lines and silently drops parts of others, so it is given only pieces
//! that it reads correctly: a command word, or a `setoption` line.

use vampirc_uci::{UciMessage, parse_one};

use super::go::Go;
use crate::notation::uci_move::read_move;
use crate::notation::{MAX_GAME_PLIES, MoveError, Reading};
use crate::rules::{Game, Position};
use crate::support::excerpt;

/// Analysis GUIs send this in place of a move, to show what is threatened.
const PASS: &str = "0000";

pub enum Command {
    Uci,
    IsReady,
    NewGame,
    SetOption {
        name: String,
        value: String,
    },
    Position(Result<NewPosition, String>),
    Go(Go),
    Stop,
    PonderHit,
    Quit,
    /// `go perft N`
    Perft(String),
    /// `d`
    Display,
    /// `eval`
    Evaluate,
    /// Understood, with nothing to do.
    Nothing,
    /// Not understood, and why.
    Fault(String),
}

pub struct NewPosition {
    pub game: Game,
    pub warnings: Vec<String>,
}

/// As the protocol asks, words before the first known command are passed over.
pub fn parse(line: &str) -> Command {
    let words: Vec<_> = line.split_whitespace().collect();
    for (index, word) in words.iter().enumerate() {
        let rest = &words[index + 1..];
        match word.to_ascii_lowercase().as_str() {
            "position" => return Command::Position(read_position(rest)),
            "go" if rest.first() == Some(&"perft") => return Command::Perft(rest[1..].join(" ")),
            "go" => return Command::Go(Go::read(rest)),
            "setoption" => {
                // The value keeps its own spacing: it may be a path.
                let offset = word.as_ptr().addr() - line.as_ptr().addr();
                return read_option(&line[offset..]);
            }
            "d" if index == 0 => return Command::Display,
            "eval" => return Command::Evaluate,
            "debug" | "register" => return Command::Nothing,
            other => {
                if let Some(command) = read_bare_word(other) {
                    return command;
                }
            }
        }
    }
    if words.is_empty() {
        return Command::Nothing;
    }
    Command::Fault(format!("unknown command `{}`", excerpt(line.trim())))
}

fn read_bare_word(word: &str) -> Option<Command> {
    let message = parse_one(word);
    // The crate accepts any word that merely starts with `isready`.
    if message.to_string() != word {
        return None;
    }
    let command = match message {
        UciMessage::Uci => Command::Uci,
        UciMessage::IsReady => Command::IsReady,
        UciMessage::UciNewGame => Command::NewGame,
        UciMessage::Stop => Command::Stop,
        UciMessage::PonderHit => Command::PonderHit,
        UciMessage::Quit => Command::Quit,
        _ => return None,
    };
    Some(command)
}

fn read_option(line: &str) -> Command {
    match parse_one(line.trim()) {
        UciMessage::SetOption { name, value } => {
            let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
            Command::SetOption { name, value: value.unwrap_or_default().trim().to_owned() }
        }
        _ => Command::Fault("expected `setoption name NAME value VALUE`".to_owned()),
    }
}

fn read_position(words: &[&str]) -> Result<NewPosition, String> {
    let mut parts = words.splitn(2, |word| word.eq_ignore_ascii_case("moves"));
    let start = parts.next().unwrap_or_default();
    let moves = parts.next().unwrap_or_default();
    if start.is_empty() {
        return Err(
            "expected `position startpos`, `position fen …` or `position chessbyte …`".to_owned()
        );
    }
    let reading = Reading::of(&start.join(" ")).map_err(|error| error.to_string())?;
    let mut game = reading.game().map_err(|error| error.to_string())?;
    for (word, number) in moves.iter().zip(1..) {
        if number > MAX_GAME_PLIES {
            return Err(MoveError::GameTooLong.to_string());
        }
        let fault = |why| format!("move {number}: {why}");
        match *word {
            PASS => game = after_pass(game.position()).map_err(fault)?,
            _ => game.push(read_move(game.position(), word).map_err(fault)?),
        }
    }
    Ok(NewPosition {
        game,
        warnings: reading.stale_fields().map(|field| field.to_string()).collect(),
    })
}

/// No position from before a pass can recur, so the game starts afresh.
fn after_pass(position: &Position) -> Result<Game, String> {
    if position.in_check() {
        return Err(format!("`{PASS}` is a pass, but {} is in check", position.turn()));
    }
    Ok(Game::new(position.after_pass()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::game;

    fn position(line: &str) -> Result<Game, String> {
        let Command::Position(read) = parse(line) else { panic!("{line}") };
        read.map(|new| new.game)
    }

    #[test]
    fn positions_that_the_crate_misreads_are_read_whole() {
        let expected = game("startpos", "e4 e5");
        for line in [
            "position startpos moves  e2e4 e7e5 ",
            "position fen rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - moves e2e4\te7e5",
            "joho position chessbyte D542145D6^8 0^32 C^8 DBA87ABD moves E2E4 e7e5",
        ] {
            assert_eq!(position(line).as_ref(), Ok(&expected), "{line}");
        }
    }

    #[test]
    fn a_bad_move_spoils_the_whole_position() {
        for bad in ["e7e9", "000", "e7e4", "e7e5x", "e5"] {
            let error = position(&format!("position startpos moves e2e4 {bad} g1f3")).unwrap_err();
            assert!(error.starts_with(&format!("move 2: `{bad}`")), "{error}");
        }
        assert!(position("position startpos e2e4").is_err());
    }

    #[test]
    fn a_side_may_pass_unless_it_is_in_check() {
        let passed = position("position startpos moves e2e4 0000 d2d4").unwrap();
        let expected = "rnbqkbnr/pppppppp/8/8/3PP3/8/PPP2PPP/RNBQKBNR b KQkq ";
        assert!(passed.position().to_string().starts_with(expected));
        let error = position("position startpos moves e2e4 f7f5 d1h5 0000").unwrap_err();
        assert_eq!(error, "move 4: `0000` is a pass, but Black is in check");
    }

    #[test]
    fn an_option_keeps_the_spaces_in_its_value() {
        for (line, expected) in [
            ("setoption  name Move  Overhead value 5 ", ("Move Overhead", "5")),
            (
                "setoption name TraceFile value C:\\My  games\\é value.cbt",
                ("TraceFile", "C:\\My  games\\é value.cbt"),
            ),
            ("setoption name TraceFile value", ("TraceFile", "")),
            ("setoption name Clear Hash", ("Clear Hash", "")),
        ] {
            let Command::SetOption { name, value } = parse(line) else { panic!("{line}") };
            assert_eq!((&*name, &*value), expected);
        }
    }

    #[test]
    fn only_whole_words_are_commands() {
        assert!(matches!(parse("joho isready"), Command::IsReady));
        assert!(matches!(parse("isreadyyet"), Command::Fault(_)));
        assert!(matches!(parse("joho debug on"), Command::Nothing));
    }
}
