//! `chessbyte eval`

use std::fmt;

use serde::Serialize;

use super::console::{Console, Status};
use super::game_source::GameArgs;
use super::setting_args::SchemeArgs;
use crate::eval::Breakdown;
use crate::notation::diagram;
use crate::rules::{Board, Mask, Position, Square};
use crate::search::{Engine, Settings};

const MASKS_IN_A_ROW: usize = 4;

/// Show the static value from White's side, index by index
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  chessbyte eval --moves \"e4 Nf6\" --masks\n  \
    chessbyte eval --pgn games.pgn --game 2 --ply 20")]
pub struct Args {
    #[command(flatten)]
    start: GameArgs,
    #[command(flatten)]
    scheme: SchemeArgs,
    /// Draw the possibility masks
    #[arg(long)]
    masks: bool,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let position = *self.start.game()?.position();
        let engine = Engine::new(Settings { hash: 0, ..self.scheme.settings()? })?;
        let mut masks = Vec::new();
        if self.masks {
            masks
                .extend(position.masks().iter().map(|mask| ShownMask::new(position.board(), mask)));
        }
        console.show(&Evaluation { position, breakdown: engine.breakdown(&position), masks })?;
        Ok(Status::Done)
    }
}

#[derive(Serialize)]
struct Evaluation {
    #[serde(skip)]
    position: Position,
    #[serde(flatten)]
    breakdown: Breakdown,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    masks: Vec<ShownMask>,
}

impl fmt::Display for Evaluation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n\n{}\n", diagram::board(self.position.board()), self.position)?;
        for side_by_side in self.masks.chunks(MASKS_IN_A_ROW) {
            for row in 0..side_by_side[0].picture.len() {
                let line: String =
                    side_by_side.iter().map(|mask| format!("{:<24}", mask.picture[row])).collect();
                writeln!(f, "{}", line.trim_end())?;
            }
            writeln!(f)?;
        }
        self.breakdown.fmt(f)
    }
}

#[derive(Serialize)]
struct ShownMask {
    name: String,
    squares: Vec<String>,
    /// The name over a diagram: `x` for a square in the mask, and the letters of the men it belongs to.
    #[serde(skip)]
    picture: Vec<String>,
}

impl ShownMask {
    fn new(board: &Board, mask: &Mask) -> Self {
        let cell = |square: Square| {
            if mask.squares.has(square) {
                return 'x';
            }
            match board.piece_at(square) {
                Some(piece) if mask.owners.has(square) => piece.letter(),
                _ => '.',
            }
        };
        let mut picture = vec![mask.name().to_owned()];
        picture.extend(diagram::rows(cell));
        Self {
            name: mask.name().to_owned(),
            squares: mask.squares().map(|square| square.to_string()).collect(),
            picture,
        }
    }
}
