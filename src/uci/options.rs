//! The UCI options.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use vampirc_uci::UciOptionConfig;

use crate::notation::text::unquote;
use crate::play::weights_file;
use crate::search::{MAX_DEPTH, Parameters, Range, Setting, Settings};
use crate::support::named::{Named, UnknownName, named};
use crate::support::{excerpt, whole_number};

/// How GUIs spell an empty string.
const EMPTY: &str = "<empty>";
/// The largest number that every GUI can hold.
const MOST_SPIN: u64 = i32::MAX as u64;

#[derive(Clone, Copy)]
pub enum OptionName {
    Setting(&'static Setting),
    Own(UciOption),
}

named! {
    /// The options that are not in the table of settings.
    pub enum UciOption: "option" {
        ClearHash = "Clear Hash",
        Ponder = "Ponder",
        MultiPv = "MultiPV",
        MoveOverhead = "Move Overhead",
        Depth = "Depth",
        /// Cute Chess offers a file picker for a name that ends so.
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
}

impl Default for Options {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            lines: 1,
            move_overhead: Duration::from_millis(10),
            depth: None,
            trace_file: None,
            trace_limit: 1024,
        }
    }
}

impl OptionName {
    pub fn all() -> impl Iterator<Item = Self> {
        Settings::ALL.iter().map(Self::Setting).chain(UciOption::ALL.iter().copied().map(Self::Own))
    }

    /// What the engine declares in answer to `uci`.
    pub fn declaration(self) -> UciOptionConfig {
        let name = self.to_string();
        let defaults = Options::default();
        let spin = |default: u64, (least, most): (u64, u64)| UciOptionConfig::Spin {
            name: self.to_string(),
            default: Some(default as i64),
            min: Some(least as i64),
            max: Some(most.min(MOST_SPIN) as i64),
        };
        match self {
            Self::Setting(setting) => match setting.range {
                Range::Names { list, .. } => UciOptionConfig::Combo {
                    name,
                    default: Some(setting.text(&defaults.settings)),
                    var: list().into_iter().map(str::to_owned).collect(),
                },
                Range::Numbers { least, most, .. } => {
                    spin((setting.get)(&defaults.settings), (least, most))
                }
                Range::Switch => {
                    let is_on = (setting.get)(&defaults.settings) != 0;
                    UciOptionConfig::Check { name, default: Some(is_on) }
                }
            },
            Self::Own(own) => match own {
                UciOption::MultiPv => spin(defaults.lines as u64, own.bounds()),
                UciOption::MoveOverhead => {
                    spin(defaults.move_overhead.as_millis() as u64, own.bounds())
                }
                UciOption::Depth => spin(0, own.bounds()),
                UciOption::TraceLimit => spin(defaults.trace_limit, own.bounds()),
                UciOption::ClearHash => UciOptionConfig::Button { name },
                UciOption::Ponder => UciOptionConfig::Check { name, default: Some(false) },
                UciOption::WeightsFile | UciOption::TraceFile => {
                    UciOptionConfig::String { name, default: Some(EMPTY.to_owned()) }
                }
            },
        }
    }
}

impl fmt::Display for OptionName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Setting(setting) => setting.option_name().fmt(f),
            Self::Own(own) => own.fmt(f),
        }
    }
}

impl FromStr for OptionName {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let found = Self::all().find(|name| name.to_string().eq_ignore_ascii_case(text.trim()));
        let names = Self::all().map(|name| name.to_string());
        found.ok_or_else(|| UnknownName::among(UciOption::WHAT, text, names))
    }
}

impl UciOption {
    /// The least and the most of a numeric option.
    fn bounds(self) -> (u64, u64) {
        match self {
            Self::MultiPv => (1, 256),
            Self::MoveOverhead => (0, 10_000),
            Self::Depth => (0, MAX_DEPTH.into()),
            _ => (0, MOST_SPIN),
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

impl Options {
    /// Sets an option, or says what is wrong with the value and changes nothing.
    pub fn set(&mut self, name: OptionName, value: &str) -> Result<(), String> {
        match name {
            OptionName::Setting(setting) => setting.read(value, &mut self.settings),
            OptionName::Own(own) => self.set_own(own, value),
        }
    }

    fn set_own(&mut self, name: UciOption, value: &str) -> Result<(), String> {
        let (least, most) = name.bounds();
        let number = || whole_number(value, least..=most);
        let path = match unquote(value) {
            "" | EMPTY => None,
            text => Some(Path::new(text)),
        };
        match name {
            UciOption::MultiPv => self.lines = number()? as usize,
            UciOption::MoveOverhead => self.move_overhead = Duration::from_millis(number()?),
            UciOption::Depth => {
                self.depth = match number()? {
                    0 => None,
                    depth => Some(depth as u8),
                }
            }
            UciOption::TraceFile => self.trace_file = path.map(Path::to_owned),
            UciOption::TraceLimit => self.trace_limit = number()?,
            UciOption::WeightsFile if path == Some(Path::new("-")) => {
                return Err("standard input is in use".to_owned());
            }
            UciOption::WeightsFile => {
                self.settings.parameters = match path {
                    Some(path) => weights_file::load(path).map_err(|error| error.to_string())?,
                    None => Parameters::default(),
                };
            }
            // The GUI decides when to ponder, and the search needs no warning.
            UciOption::Ponder if ["true", "false"].contains(&value.to_lowercase().as_str()) => {}
            UciOption::Ponder => {
                return Err(format!("`{}` is neither true nor false", excerpt(value)));
            }
            UciOption::ClearHash => {}
        }
        Ok(())
    }
}
