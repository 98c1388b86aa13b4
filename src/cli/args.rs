//! Arguments that several commands share.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, bail};
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};

use super::console::warn;
use super::files::OutputPath;
use crate::notation::text::{InputError, Lines};
use crate::notation::{PositionError, Reading};
use crate::rules::Game;
use crate::search::MAX_DEPTH;
use crate::support::named::Named;
use crate::support::output::{Existing, Output, write_buffered};
use crate::support::slots::MAX_MEGABYTES;
use crate::support::threads::MAX_THREADS;

#[derive(clap::Args)]
pub struct PositionArgs {
    /// A FEN of 4 to 6 fields, a chessbyte, or `startpos`
    #[arg(long, value_name = "P", default_value = "startpos")]
    position: String,
    /// Moves to play from there, in coordinates or SAN
    #[arg(long)]
    moves: Option<String>,
}

impl PositionArgs {
    pub fn game(&self) -> anyhow::Result<Game> {
        let reading = read_position(&self.position).context("--position")?;
        let mut game = reading.game().context("--position")?;
        let played = game.play_text(self.moves.as_deref().unwrap_or_default());
        played.with_context(|| format!("--moves, move {}", game.moves().len() + 1))?;
        Ok(game)
    }
}

/// Reads a position that is given as an argument, and warns of what it has to drop.
pub fn read_position(text: &str) -> Result<Reading, PositionError> {
    let reading = Reading::of(text)?;
    for warning in reading.stale_fields() {
        warn(warning);
    }
    Ok(reading)
}

/// Opens a file, or standard input for `-`. Warnings about its text are shown.
pub fn lines(path: &Path) -> Result<Lines<'static>, InputError> {
    Ok(Lines::open(path)?.telling(warn))
}

#[derive(clap::Args)]
pub struct OverwriteArg {
    /// Replace a file that exists, once the new one is whole
    #[arg(long)]
    overwrite: bool,
}

impl OverwriteArg {
    /// Checks that a result can be written to this path.
    pub fn output(&self, path: &OutputPath) -> anyhow::Result<Output> {
        let existing = if self.overwrite { Existing::Replace } else { Existing::Refuse };
        match Output::new(path, existing) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                bail!("{error}, or give --overwrite")
            }
            output => Ok(output?),
        }
    }
}

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<OutputPath>,
    #[command(flatten)]
    overwrite: OverwriteArg,
}

/// Where a result goes.
pub enum Destination {
    File(Output),
    Stdout,
}

impl OutputArgs {
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    pub fn check(&self) -> anyhow::Result<Destination> {
        match &self.output {
            Some(path) => Ok(Destination::File(self.overwrite.output(path)?)),
            None => Ok(Destination::Stdout),
        }
    }

    /// Checks a second file that the command writes.
    pub fn check_another(&self, path: &OutputPath) -> anyhow::Result<Output> {
        self.overwrite.output(path)
    }
}

impl Destination {
    pub fn write<T>(
        &self,
        contents: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>,
    ) -> anyhow::Result<T> {
        match self {
            Self::File(output) => Ok(output.write(contents)?),
            Self::Stdout => Ok(write_buffered(io::stdout(), contents)?),
        }
    }
}

/// Parses a named enum, and lists its names in the help.
pub fn choice<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::names()).try_map(|name| T::from_name(&name))
}

pub fn between<T: TryFrom<u64> + Clone + Send + Sync>(
    least: u64,
    most: u64,
) -> RangedU64ValueParser<T> {
    RangedU64ValueParser::new().range(least..=most)
}

pub fn depth() -> RangedU64ValueParser<u8> {
    between(1, MAX_DEPTH.into())
}

pub fn threads() -> RangedU64ValueParser<usize> {
    between(1, MAX_THREADS as u64)
}

pub fn megabytes() -> RangedU64ValueParser<usize> {
    between(0, MAX_MEGABYTES as u64)
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    const EXPECTED: &str = "expected a number of seconds";
    let seconds = text.parse().map_err(|_| EXPECTED)?;
    Duration::try_from_secs_f64(seconds).map_err(|_| EXPECTED)
}
