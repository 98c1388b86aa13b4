//! Opening sets, read from EPD, FEN, chessbyte or PGN files.

use rustc_hash::FxHashSet;

use crate::notation::list::PositionList;
use crate::notation::pgn::{self, PgnGame, PgnReader};
use crate::notation::text::{InputError, Lines};
use crate::rules::{Chessbyte, Game, Move, Position};
use crate::support::random::Random;

const BUILT_IN: &str = include_str!("../../openings/balanced.epd");

/// A start and the moves from it: a [`Game`], without the room that its positions take.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Opening {
    start: Position,
    moves: Box<[Move]>,
}

impl Opening {
    pub fn game(&self) -> Game {
        let mut game = Game::new(self.start);
        for &mv in &self.moves {
            game.push(mv);
        }
        game
    }
}

/// Openings that all end in different positions. The engine is deterministic, so a repeated opening
/// would only repeat a game.
#[derive(Debug, Default)]
pub struct Openings {
    pub list: Vec<Opening>,
    seen: FxHashSet<Chessbyte>,
    repeated: usize,
    finished: usize,
    shortened: usize,
}

impl Openings {
    pub fn built_in() -> Lines<'static> {
        Lines::new("the built-in openings", BUILT_IN.as_bytes())
    }

    /// Reads a file of any kind. Of a game in PGN it takes up to so many plies. What is faulty is
    /// skipped with a warning.
    pub fn read(lines: Lines, plies: usize) -> Result<Self, InputError> {
        let mut openings = Self::default();
        let name = lines.name().to_owned();
        let mut lines = lines.of_each_member();
        loop {
            lines = if pgn::is_pgn(&mut lines) {
                openings.add_games(PgnReader::from_lines(lines), plies)
            } else {
                openings.add_list(PositionList::new(lines))
            };
            if !lines.next_file() {
                break;
            }
        }
        if openings.list.is_empty() {
            Err(InputError::whole(name, "there is no opening to play from"))
        } else {
            Ok(openings)
        }
    }

    /// Adds the games of one file, and hands back the lines, which may go on to another.
    fn add_games<'a>(&mut self, mut reader: PgnReader<'a>, plies: usize) -> Lines<'a> {
        while let Some(read) = reader.next_in_file() {
            match read {
                Ok(PgnGame { game, .. }) => {
                    self.shortened += usize::from(game.moves().len() > plies);
                    self.add(&game.truncated(plies));
                }
                Err(fault) => reader.lines.skip("games skipped", fault),
            }
        }
        reader.lines
    }

    /// As [`Self::add_games`], for a list of positions.
    fn add_list<'a>(&mut self, mut list: PositionList<'a>) -> Lines<'a> {
        while let Some(read) = list.next_game_in_file() {
            match read {
                Ok(game) => self.add(&game),
                Err(fault) => list.lines.skip("lines skipped", fault),
            }
        }
        list.lines
    }

    /// Adds the game as an opening, unless it is over or ends where another does.
    pub fn add(&mut self, game: &Game) {
        if game.outcome().is_some() {
            self.finished += 1;
        } else if self.seen.insert(game.position().key()) {
            self.list.push(Opening { start: game.positions()[0], moves: game.moves().into() });
        } else {
            self.repeated += 1;
        }
    }

    /// Seed 0 keeps the order of the file.
    pub fn shuffle(&mut self, seed: u64) {
        if seed != 0 {
            Random::new(seed, 0).shuffle(&mut self.list);
        }
    }

    /// What the user should know of how the file was read.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let notes = [
            (self.repeated, "duplicate openings left out"),
            (self.finished, "openings left out because the game is already over"),
            (self.shortened, "games cut to --opening-plies"),
        ];
        notes
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, what)| format!("{what}: {count}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Openings, InputError> {
        Openings::read(Lines::new("book", text.as_bytes()), 4)
    }

    #[test]
    fn transpositions_and_finished_games_are_left_out() {
        let openings = read(
            "My book\n1. d4 d5 2. c4 e6 3. Nc3 *\n1. c4 e6 2. d4 d5 *\n1. f3 e5 2. g4 Qh4# 0-1",
        )
        .unwrap();
        assert_eq!(
            (openings.list.len(), openings.repeated, openings.finished, openings.shortened),
            (1, 1, 1, 1)
        );
    }

    #[test]
    fn lists_load_and_a_bad_line_costs_no_other() {
        let list =
            "Title\nstartpos\nid reti\nepd 7K/8/k1P5/7p/8/8/8/8 w - -\nperft 1 4\n0^39 C7060^20 1";
        assert_eq!(read(list).unwrap().list.len(), 2);
        assert_eq!(
            read("8/8/8/8/8/8/8/8 w - -\nstartpos\nnonsense\nstartpos moves e4")
                .unwrap()
                .list
                .len(),
            2
        );
        assert!(read("").is_err());
    }

    #[test]
    fn the_shipped_sets_are_distinct() {
        let classical =
            Lines::new("classical", &include_bytes!("../../openings/classical.pgn")[..]);
        for (lines, least) in [(Openings::built_in(), 1_000), (classical, 20)] {
            let openings = Openings::read(lines, usize::MAX).unwrap();
            assert!(openings.list.len() >= least && openings.notes().count() == 0);
        }
    }
}
