//! The game that a command starts from: one that is typed, or one out of a PGN file.

use std::fmt::Display;
use std::path::PathBuf;

use anyhow::{bail, ensure};

use super::args::{self, PositionArgs};
use super::console::{counted, warn};
use crate::notation::pgn::{PgnGame, PgnReader};
use crate::notation::text::InputError;
use crate::rules::Game;

#[derive(clap::Args)]
pub struct GameArgs {
    #[command(flatten)]
    typed: PositionArgs,
    /// Take the position, and the moves that led to it, from a game in this file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["position", "moves"])]
    pgn: Option<PathBuf>,
    /// Which of its games, counted from 1 [default: 1]
    #[arg(long, value_name = "K", requires = "pgn", value_parser = args::between::<u64>(1, u64::MAX))]
    game: Option<u64>,
    /// The position after so many half-moves [default: the last]
    #[arg(long, value_name = "N", requires = "pgn")]
    ply: Option<usize>,
}

impl GameArgs {
    pub fn game(&self) -> anyhow::Result<Game> {
        let Some(path) = &self.pgn else { return self.typed.game() };
        let number = self.game.unwrap_or(1);
        let records = PgnReader::open(path)?.on_warning(warn);
        let game = numbered_game(records, path.display(), number)?.game;
        let plies = game.moves().len();
        let ply = self.ply.unwrap_or(plies);
        ensure!(
            ply <= plies,
            "--ply {ply}: game {number} of {} has only {}",
            path.display(),
            counted(plies as u64, "half-move", "half-moves")
        );
        Ok(game.truncated(ply))
    }
}

/// The game that `--game` asks for, among the records of the source of this name. A faulty game keeps
/// its place in the count, so that the number is the one that other programs show.
pub fn numbered_game(
    records: impl Iterator<Item = Result<PgnGame, InputError>>,
    name: impl Display,
    number: u64,
) -> anyhow::Result<PgnGame> {
    let mut count = 0;
    let mut last_fault = None;
    for record in records {
        count += 1;
        if count == number {
            return Ok(record?);
        }
        last_fault = record.err();
    }
    match last_fault {
        Some(fault) => bail!("--game {number}: {name} ends with a fault: {fault}"),
        None => bail!("--game {number}: {name} has {}", counted(count, "game", "games")),
    }
}
