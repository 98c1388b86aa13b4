//! The UCI options.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use vampirc_uci::UciOptionConfig;

use crate::notation::text::unquote;
use crate::play::weights_file;
use crate::search::{Forced, MAX_DEPTH, MAX_LINE_LIMIT, Parameters, Scheme, Settings};
use crate::support::excerpt;
use crate::support::named::{Named, named};
use crate::support::slots::MAX_MEGABYTES;
use crate::support::threads::MAX_THREADS;

/// How GUIs spell an empty string.
const EMPTY: &str = "<empty>";

named! {
    pub enum Name: "option" {
        Hash = "Hash",
        ClearHash = "Clear Hash",
        Threads = "Threads",
        Ponder = "Ponder",
        MultiPv = "MultiPV",
        MoveOverhead = "Move Overhead",
        Scheme = "Scheme",
        Forced = "Forced",
        Checks = "Checks",
        LineLimit = "LineLimit",
        Depth = "Depth",
        Seed = "Seed",
        Weights = "Weights",
        /// The same, under a name for which Cute Chess offers a file picker.
        WeightsFile = "WeightsFile",
        TraceFile = "TraceFile",
        TraceLimit = "TraceLimit",
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Options {
    pub settings: Settings,
    pub lines: usize,
    pub move_overhead: Duration,
    pub depth: Option<u8>,
    pub trace_file: Option<PathBuf>,
    /// In megabytes; 0 for none.
    pub trace_limit: u64,
    /// What the two names for the weights hold, the one in force last. GUIs send both, so an empty
    /// one must not undo the other.
    weights: Vec<(Name, Parameters)>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            lines: 1,
            move_overhead: Duration::from_millis(20),
            depth: None,
            trace_file: None,
            trace_limit: 1024,
            weights: Vec::new(),
        }
    }
}

impl Name {
    /// What the engine declares in answer to `uci`.
    pub fn declaration(self) -> UciOptionConfig {
        let (name, defaults) = (self.to_string(), Options::default());
        let spin = |default: u64| {
            let (least, most) = self.range().into_inner();
            UciOptionConfig::Spin {
                name: self.to_string(),
                default: Some(default as i64),
                min: Some(least as i64),
                max: Some(most as i64),
            }
        };
        match self {
            Self::Hash => spin(defaults.settings.hash as u64),
            Self::Threads | Self::MultiPv => spin(1),
            Self::MoveOverhead => spin(defaults.move_overhead.as_millis() as u64),
            Self::Checks => spin(defaults.settings.checks.into()),
            Self::LineLimit | Self::Depth | Self::Seed => spin(0),
            Self::ClearHash => UciOptionConfig::Button { name },
            Self::Ponder => UciOptionConfig::Check { name, default: Some(false) },
            Self::Scheme => combo::<Scheme>(name),
            Self::Forced => combo::<Forced>(name),
            Self::TraceLimit => spin(defaults.trace_limit),
            Self::Weights | Self::WeightsFile | Self::TraceFile => {
                UciOptionConfig::String { name, default: Some(EMPTY.to_owned()) }
            }
        }
    }

    /// The values of a numeric option.
    fn range(self) -> RangeInclusive<u64> {
        match self {
            Self::Hash => 0..=MAX_MEGABYTES as u64,
            Self::Threads => 1..=MAX_THREADS as u64,
            Self::MultiPv => 1..=256,
            Self::MoveOverhead => 0..=10_000,
            Self::Checks | Self::Depth => 0..=MAX_DEPTH.into(),
            Self::LineLimit => 0..=MAX_LINE_LIMIT.into(),
            _ => 0..=i32::MAX as u64,
        }
    }
}

/// The answer to one of the protocol's own options, which GUIs send whether or not it is declared.
pub fn take_standard(name: &str, value: &str) -> Option<Result<(), String>> {
    match (name.to_lowercase().as_str(), value.to_lowercase().as_str()) {
        ("uci_analysemode" | "uci_opponent", _)
        | ("uci_chess960" | "uci_limitstrength" | "uci_showwdl", "false")
        | ("uci_variant", "chess" | "standard") => Some(Ok(())),
        ("uci_chess960", _) => {
            Some(Err("Chess960 is not supported: its castling has no chessbyte".to_owned()))
        }
        _ => None,
    }
}

fn combo<T: Named + Default>(name: String) -> UciOptionConfig {
    let default = Some(T::default().name().to_owned());
    UciOptionConfig::Combo { name, default, var: T::names().map(str::to_owned).collect() }
}

impl Options {
    /// Sets an option, or says what is wrong with the value and changes nothing.
    pub fn set(&mut self, name: Name, value: &str) -> Result<(), String> {
        let number = || {
            let (least, most) = name.range().into_inner();
            let number = value.parse().ok().filter(|number: &u64| name.range().contains(number));
            number.ok_or_else(|| {
                format!("`{}` is not a whole number from {least} to {most}", excerpt(value))
            })
        };
        let path =
            Some(unquote(value)).filter(|&text| !text.is_empty() && text != EMPTY).map(Path::new);
        match name {
            Name::Hash => self.settings.hash = number()? as usize,
            Name::Threads => self.settings.threads = number()? as usize,
            Name::MultiPv => self.lines = number()? as usize,
            Name::MoveOverhead => self.move_overhead = Duration::from_millis(number()?),
            Name::Scheme => {
                self.settings.scheme =
                    Scheme::from_name(value).map_err(|error| error.to_string())?
            }
            Name::Forced => {
                self.settings.forced =
                    Forced::from_name(value).map_err(|error| error.to_string())?
            }
            Name::Checks => self.settings.checks = number()? as u8,
            Name::LineLimit => {
                self.settings.line_limit = Some(number()? as u8).filter(|&plies| plies > 0)
            }
            Name::Depth => self.depth = Some(number()? as u8).filter(|&depth| depth > 0),
            Name::Seed => self.settings.seed = number()?,
            Name::TraceFile => self.trace_file = path.map(Path::to_owned),
            Name::TraceLimit => self.trace_limit = number()?,
            Name::Weights | Name::WeightsFile if path == Some(Path::new("-")) => {
                return Err("standard input is in use".to_owned());
            }
            Name::Weights | Name::WeightsFile => {
                let loaded =
                    path.map(weights_file::load).transpose().map_err(|error| error.to_string())?;
                self.weights.retain(|(other, _)| *other != name);
                self.weights.extend(loaded.map(|parameters| (name, parameters)));
                self.settings.parameters =
                    self.weights.last().map(|(_, last)| last.clone()).unwrap_or_default();
            }
            // The GUI decides when to ponder, and the search needs no warning.
            Name::Ponder if ["true", "false"].contains(&value.to_lowercase().as_str()) => {}
            Name::Ponder => return Err(format!("`{}` is neither true nor false", excerpt(value))),
            Name::ClearHash => {}
        }
        Ok(())
    }
}
