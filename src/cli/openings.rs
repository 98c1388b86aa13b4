//! `chessbyte openings`

use clap::ValueEnum;
use serde_json::json;

use super::args::{self, OutputArgs};
use super::console::{Console, Status, progress_bar, warn};
use crate::notation::pgn::PgnGame;
use crate::play::generate::generate;
use crate::rules::Game;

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
    /// A six-field FEN on each line
    Epd,
    /// With their moves
    Pgn,
    /// A chessbyte on each line
    Chessbyte,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let out = (self.output.path().is_some() || !console.json)
            .then(|| self.output.check())
            .transpose()?;
        let implied = || Format::from_str(self.output.path()?.extension()?.to_str()?, true).ok();
        let format = self.format.or_else(implied).unwrap_or(Format::Epd);
        let bar = progress_bar(self.count as u64);
        let openings =
            generate(self.count, self.plies, self.seed, |found| bar.set_position(found as u64))
                .list;
        drop(bar);
        if openings.len() < self.count {
            warn(format!(
                "only {} balanced openings of {} plies were found: raise --plies",
                openings.len(),
                self.plies
            ));
        }
        if let Some(destination) = out {
            destination.write(|out| {
                openings.iter().zip(1..).try_for_each(|(opening, number)| {
                    write!(out, "{}", format.write(&opening.game(), number))
                })
            })?;
        }
        let describe =
            |game: Game| json!({ "fen": game.position().to_string(), "moves": game.moves() });
        if console.json {
            console
                .value(Vec::from_iter(openings.iter().map(|opening| describe(opening.game()))))?;
        }
        Ok(Status::Done)
    }
}

impl Format {
    fn write(self, game: &Game, number: usize) -> String {
        match self {
            Self::Epd => format!("{}\n", game.position()),
            Self::Chessbyte => format!("{}\n", game.position().chessbyte()),
            Self::Pgn => {
                let record = PgnGame::new(game.clone()).with_tag("Event", "Balanced opening");
                record.with_tag("Round", number).to_string()
            }
        }
    }
}
