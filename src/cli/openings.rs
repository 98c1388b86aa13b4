//! `chessbyte openings`

use std::fmt;
use std::path::Path;

use clap::ValueEnum;
use serde::{Serialize, Serializer};

use super::args::{self, OutputArgs};
use super::console::{Console, Status, progress_bar, warn};
use crate::notation::pgn::PgnGame;
use crate::play::generate::generate;
use crate::play::openings::Opening;
use crate::rules::{Clocks, Move, Position};

/// Write a seeded set of distinct, balanced openings
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chessbyte openings --count 500 --seed 7 --output mine.epd")]
pub struct Args {
    /// How many
    #[arg(long, value_name = "N", value_parser = args::between::<usize>(1, 10_000_000), default_value_t = 100)]
    count: usize,
    /// The same seed gives the same set
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The length of each
    #[arg(long, value_name = "N", value_parser = args::between::<usize>(1, 40), default_value_t = 8)]
    plies: usize,
    /// How to write them [default: by the extension of --output, or epd]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A position on each line, with its clocks as hmvc and fmvn
    Epd,
    /// With their moves
    Pgn,
    /// A chessbyte on each line
    Chessbyte,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        // Under --json the JSON has standard output to itself.
        let destination = if self.output.path().is_some() || !console.json {
            Some(self.output.check()?)
        } else {
            None
        };
        let implied = self.output.path().and_then(Format::of_extension);
        let format = self.format.or(implied).unwrap_or(Format::Epd);
        let set = OpeningSet { openings: self.generate(), format };
        let found = set.openings.len();
        if found < self.count {
            let plies = self.plies;
            warn(format!(
                "only {found} balanced openings of {plies} plies were found: raise --plies"
            ));
        }
        if let Some(destination) = destination {
            destination.write(|out| write!(out, "{set}"))?;
        }
        console.value(&set)?;
        Ok(Status::Done)
    }

    fn generate(&self) -> Vec<Opening> {
        let bar = progress_bar(self.count as u64);
        generate(self.count, self.plies, self.seed, |found| bar.set_position(found as u64)).list
    }
}

impl Format {
    fn of_extension(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?;
        Self::from_str(extension, true).ok()
    }
}

/// The openings, which print as a file of this format and serialise as a list.
struct OpeningSet {
    openings: Vec<Opening>,
    format: Format,
}

impl fmt::Display for OpeningSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (opening, number) in self.openings.iter().zip(1..) {
            let game = opening.game();
            match self.format {
                Format::Epd => writeln!(f, "{}", epd(game.position()))?,
                Format::Chessbyte => writeln!(f, "{}", game.position().chessbyte())?,
                Format::Pgn => {
                    let record = PgnGame::new(game).with_tag("Event", "Balanced opening");
                    write!(f, "{}", record.with_tag("Round", number))?;
                }
            }
        }
        Ok(())
    }
}

/// EPD has only the first four fields of a FEN, and gives the clocks as operations.
fn epd(position: &Position) -> String {
    let fen = position.to_string();
    let fields: Vec<_> = fen.split(' ').take(4).collect();
    let Clocks { halfmove, fullmove } = position.clocks();
    format!("{} hmvc {halfmove}; fmvn {fullmove};", fields.join(" "))
}

#[derive(Serialize)]
struct ListedOpening {
    fen: String,
    moves: Vec<Move>,
}

impl Serialize for OpeningSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.openings.iter().map(|opening| {
            let game = opening.game();
            ListedOpening { fen: game.position().to_string(), moves: game.moves().to_vec() }
        }))
    }
}
