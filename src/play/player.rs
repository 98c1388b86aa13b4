//! One side of a match, as `scheme=active-3,depth=4` describes it.

use std::fmt::Write;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::{SpecError, weights_file};
use crate::search::{Affects, Forced, Limits, MAX_DEPTH, Setting, Settings};
use crate::support::named::{Named, UnknownName, named};
use crate::support::{excerpt, whole_number};

const DEFAULT_DEPTH: u8 = 4;
/// Small, since it is cleared for every game.
const DEFAULT_HASH: usize = 4;

named! {
    /// The keys that are not in the table of settings.
    enum Key: "setting" {
        Weights = "weights",
        Without = "without",
        Depth = "depth",
        Nodes = "nodes",
        MoveTime = "movetime",
        Name = "name",
    }
}

impl Key {
    const fn help(self) -> &'static str {
        match self {
            Self::Weights => "A TOML file of weights and readings, or the name of a built-in one",
            Self::Without => "A technique of the extended scheme to leave out",
            Self::Depth => "The depth constant in plies",
            Self::Nodes => "The nodes for each move",
            Self::MoveTime => "The milliseconds for each move",
            Self::Name => "What the games call the player",
        }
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
    /// Each key, with what it means.
    pub(crate) fn keys() -> impl Iterator<Item = (String, &'static str)> {
        let settings = Settings::ALL.iter().map(|setting| (setting.name(), setting.summary()));
        settings.chain(Key::ALL.iter().map(|key| (key.to_string(), key.help())))
    }

    fn read(text: &str) -> Result<Self, String> {
        let (mut settings, mut limits) = (default_settings(), Limits::default());
        let (mut name, mut weights_path, mut without) = (None, None, Vec::new());
        for pair in pairs(text) {
            let (key, value) = pair
                .split_once('=')
                .ok_or_else(|| format!("expected key=value, not `{}`", excerpt(&pair)))?;
            let (key, value) = (key.trim(), value.trim());
            let located = |why| format!("{key}: {why}");
            let number = |most| {
                whole_number(value, 1..=most)
                    .map_err(|_| format!("{key} must be a whole number from 1 to {most}"))
            };
            if let Some(setting) =
                Settings::ALL.iter().find(|it| it.name().eq_ignore_ascii_case(key))
            {
                setting.read(value, &mut settings).map_err(located)?;
                continue;
            }
            let unknown = |_| UnknownName::among(Key::WHAT, key, Self::keys().map(|(key, _)| key));
            match Key::from_name(key).map_err(unknown).map_err(|error| error.to_string())? {
                Key::Weights => weights_path = Some(PathBuf::from(value)),
                Key::Without => {
                    without.push(Named::from_name(value).map_err(|error| error.to_string())?)
                }
                Key::Depth => limits.depth = Some(number(MAX_DEPTH.into())? as u8),
                Key::Nodes => limits.nodes = Some(number(u64::MAX)?),
                Key::MoveTime => {
                    limits.time = Some(Duration::from_millis(number(u32::MAX.into())?))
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

fn default_settings() -> Settings {
    Settings { hash: DEFAULT_HASH, ..Settings::default() }
}

/// A setting at its default is left out, so that a new one does not stop stored matches from resuming.
fn describe(settings: &Settings, limits: &Limits) -> String {
    let is_shown = |setting: &&Setting| match &*setting.name() {
        "scheme" => true,
        "checks" => settings.forced == Forced::Limited,
        _ => setting.differs(settings, &default_settings()),
    };
    let shown = |affects| {
        let shown = Settings::ALL.iter().filter(move |it| it.affects == affects).filter(is_shown);
        shown.map(|setting| format!("{}={}", setting.name(), setting.text(settings)))
    };
    let limits = [
        limits.depth.map(|depth| format!("depth={depth}")),
        limits.nodes.map(|nodes| format!("nodes={nodes}")),
        limits.time.map(|time| format!("movetime={}", time.as_millis())),
    ];
    let parts = shown(Affects::Values).chain(limits.into_iter().flatten());
    Vec::from_iter(parts.chain(shown(Affects::Search))).join(",")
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
    fn a_description_keeps_the_order_of_stored_matches() {
        let text = "seed=7,threads=2,hash=16,depth=3,line-limit=14,forced=limited";
        let player: Player = text.parse().unwrap();
        assert_eq!((player.settings.threads, player.settings.seed), (2, 7));
        assert_eq!(
            player.description,
            "scheme=absolute,forced=limited,checks=1,line-limit=14,depth=3,hash=16,threads=2,seed=7"
        );
        let idle: Player = "checks=3,line-limit=0,hash=4,threads=1,seed=0".parse().unwrap();
        assert_eq!(idle.description, "scheme=absolute,depth=4");
    }

    #[test]
    fn faults_are_named() {
        for (text, message) in [
            ("dept=3", "unknown setting `dept`"),
            ("depth=0", "from 1 to 64"),
            ("threads=0", "threads: `0` is not a whole number from 1 to 256"),
            ("absolute", "key=value"),
        ] {
            assert!(Player::read(text).unwrap_err().contains(message), "{text}");
        }
    }
}
