//! One side of a match, as `scheme=active-3,depth=4` describes it.

use std::fmt::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::{SpecError, weights_file};
use crate::search::{Forced, Limits, MAX_DEPTH, MAX_LINE_LIMIT, Settings};
use crate::support::excerpt;
use crate::support::named::{Named, named};
use crate::support::slots::MAX_MEGABYTES;

const DEFAULT_DEPTH: u8 = 4;
/// Small, since it is cleared for every game.
const DEFAULT_HASH: usize = 4;

named! {
    enum Key: "setting" {
        Scheme = "scheme",
        Forced = "forced",
        Checks = "checks",
        LineLimit = "line-limit",
        Weights = "weights",
        Depth = "depth",
        Nodes = "nodes",
        MoveTime = "movetime",
        Hash = "hash",
        Without = "without",
        Name = "name",
    }
}

/// One side of a [`Match`](crate::Match). It parses from what `chessbyte match --first` takes.
///
/// ```
/// let player: chessbyte::Player = "scheme=active-3,nodes=5000".parse()?;
/// assert_eq!(player.name, "active-3 nodes=5000");
/// # Ok::<(), chessbyte::SpecError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Player {
    /// As the games' tags give it.
    pub name: String,
    pub(crate) settings: Settings,
    pub(crate) limits: Limits,
    /// All that decides how it plays, in one spelling. A resumed match must have the same.
    pub(crate) description: String,
    /// Where its weights were read from, if it has its own.
    pub(crate) weights_path: Option<PathBuf>,
}

impl FromStr for Player {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        Self::read(text).map_err(SpecError)
    }
}

impl Player {
    fn read(text: &str) -> Result<Self, String> {
        let (mut settings, mut limits) =
            (Settings { hash: DEFAULT_HASH, ..Settings::default() }, Limits::default());
        let (mut name, mut weights_path, mut without) = (None, None, Vec::new());
        for pair in pairs(text) {
            let (key, value) = pair
                .split_once('=')
                .ok_or_else(|| format!("expected key=value, not `{}`", excerpt(&pair)))?;
            let (key, value) =
                (Key::from_name(key).map_err(|error| error.to_string())?, value.trim());
            let number = |range: RangeInclusive<u64>| {
                let number = value.parse().ok().filter(|number| range.contains(number));
                number.ok_or_else(|| {
                    format!(
                        "{key} must be a whole number from {} to {}",
                        range.start(),
                        range.end()
                    )
                })
            };
            match key {
                Key::Scheme => {
                    settings.scheme = Named::from_name(value).map_err(|error| error.to_string())?
                }
                Key::Forced => {
                    settings.forced = Named::from_name(value).map_err(|error| error.to_string())?
                }
                Key::Checks => settings.checks = number(0..=MAX_DEPTH.into())? as u8,
                Key::LineLimit => {
                    settings.line_limit = Some(number(1..=MAX_LINE_LIMIT.into())? as u8)
                }
                Key::Weights => weights_path = Some(PathBuf::from(value)),
                Key::Depth => limits.depth = Some(number(1..=MAX_DEPTH.into())? as u8),
                Key::Nodes => limits.nodes = Some(number(1..=u64::MAX)?),
                Key::MoveTime => {
                    limits.time = Some(Duration::from_millis(number(1..=u32::MAX.into())?))
                }
                Key::Hash => settings.hash = number(0..=MAX_MEGABYTES as u64)? as usize,
                Key::Without => {
                    without.push(Named::from_name(value).map_err(|error| error.to_string())?)
                }
                Key::Name => name = Some(value.to_owned()),
            }
        }
        if limits == Limits::default() {
            limits.depth = Some(DEFAULT_DEPTH);
        }
        let mut description = describe(&settings, &limits);
        if let Some(path) = &weights_path {
            let (parameters, text) = weights_file::read(path).map_err(|error| error.to_string())?;
            let _ = write!(description, ",weights={:08x}", crc32fast::hash(text.as_bytes()));
            settings.parameters = parameters;
        }
        for technique in without {
            let _ = write!(description, ",without={technique}");
            settings.parameters.techniques.remove(technique);
        }
        let name =
            name.unwrap_or_else(|| description.trim_start_matches("scheme=").replace(',', " "));
        Ok(Self { name, settings, limits, description, weights_path })
    }
}

/// Splits at commas, but for those inside a value such as a name or a path.
fn pairs(text: &str) -> Vec<String> {
    let mut pairs: Vec<String> = Vec::new();
    for part in text.split(',').filter(|part| !part.trim().is_empty()) {
        match pairs.last_mut() {
            Some(last) if !part.contains('=') => last.extend([",", part]),
            _ => pairs.push(part.to_owned()),
        }
    }
    pairs
}

fn describe(settings: &Settings, limits: &Limits) -> String {
    let parts = [
        Some(format!("scheme={}", settings.scheme)),
        (settings.forced != Forced::Narrow).then(|| format!("forced={}", settings.forced)),
        (settings.forced == Forced::Limited).then(|| format!("checks={}", settings.checks)),
        settings.line_limit.map(|plies| format!("line-limit={plies}")),
        limits.depth.map(|depth| format!("depth={depth}")),
        limits.nodes.map(|nodes| format!("nodes={nodes}")),
        limits.time.map(|time| format!("movetime={}", time.as_millis())),
        (settings.hash != DEFAULT_HASH).then(|| format!("hash={}", settings.hash)),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_player_has_one_description_however_it_is_spelt() {
        let player: Player =
            "nodes=500, name=Doe, J.,Scheme=ACTIVE-2,forced=narrow".parse().unwrap();
        assert_eq!((&*player.name, &*player.description), ("Doe, J.", "scheme=active-2,nodes=500"));
        assert_eq!("".parse::<Player>().unwrap().name, "absolute depth=4");
    }

    #[test]
    fn faults_are_named() {
        for (text, message) in [
            ("dept=3", "unknown setting `dept`"),
            ("depth=0", "from 1 to 64"),
            ("absolute", "key=value"),
        ] {
            assert!(Player::read(text).unwrap_err().contains(message), "{text}");
        }
    }
}
