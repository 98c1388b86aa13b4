//! Arguments that several commands share.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};

use super::console::warn;
use crate::notation::PositionError;
use crate::play::weights_file;
use crate::rules::{Game, Setup};
use crate::search::{Forced, MAX_DEPTH, Scheme, Settings};
use crate::support::files::{self, FileError};
use crate::support::named::Named;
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
        let setup: Setup = self.position.parse().context("--position")?;
        let mut game =
            Game::new(setup.position().map_err(PositionError::Illegal).context("--position")?);
        setup.stale_fields().for_each(warn);
        let played = game.play_text(self.moves.as_deref().unwrap_or_default());
        played.with_context(|| format!("--moves, move {}", game.moves().len() + 1))?;
        Ok(game)
    }
}

#[derive(clap::Args)]
pub struct SchemeArgs {
    /// Which moves the search considers
    #[arg(long, value_parser = choice::<Scheme>(), default_value_t)]
    scheme: Scheme,
    /// Which moves are forced beyond the depth
    #[arg(long, value_parser = choice::<Forced>(), default_value_t)]
    forced: Forced,
    /// Each side's quota of checks in the limited forced game
    #[arg(long, value_name = "N", value_parser = between::<u8>(0, MAX_DEPTH.into()), default_value_t = Settings::default().checks)]
    checks: u8,
    /// A TOML file of weights and readings, or the name of a built-in one
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
}

impl SchemeArgs {
    pub fn settings(&self) -> anyhow::Result<Settings> {
        let parameters =
            self.weights.as_deref().map(weights_file::load).transpose()?.unwrap_or_default();
        Ok(Settings {
            scheme: self.scheme,
            forced: self.forced,
            checks: self.checks,
            parameters,
            ..Settings::default()
        })
    }
}

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long, requires = "output")]
    overwrite: bool,
}

impl OutputArgs {
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    /// The file, which is never the command's `input`, or else standard output.
    pub fn open(&self, input: Option<&Path>) -> anyhow::Result<Box<dyn Write + Send>> {
        let Some(path) = self.path() else { return Ok(Box::new(io::stdout())) };
        if self.overwrite && path.is_file() {
            let same =
                input.is_some_and(|input| input.canonicalize().ok() == path.canonicalize().ok());
            ensure!(!same, "{} is the file being read", path.display());
            std::fs::remove_file(path).map_err(FileError::at(path))?;
        }
        Ok(Box::new(files::create_new(path)?))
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
