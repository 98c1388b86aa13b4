//! One side of a match, as `scheme=active-3,depth=4` describes it.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::{SpecError, weights_file};
use crate::search::{Affects, Forced, Limits, MAX_DEPTH, Parameters, Settings};
use crate::support::named::{Named, UnknownName, named};
use crate::support::{excerpt, whole_number};

const DEFAULT_DEPTH: u8 = 4;
/// In megabytes. The table is small, since it is cleared for every game.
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
    /// The name that the games' tags give.
    pub name: String,
    pub(crate) settings: Settings,
    pub(crate) limits: Limits,
    /// All that decides how the player plays, in one spelling. A resumed match must have the same.
    pub(crate) description: String,
    /// Where the player's weights were read from, if it has its own.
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

    /// A stored match's description of a player, as it is spelt today: with no retired technique.
    pub(crate) fn respell_description(stored: &str) -> String {
        let is_retired = |part: &str| {
            part.strip_prefix("without=").is_some_and(Parameters::is_retired_technique)
        };
        let kept: Vec<_> = stored.split(',').filter(|part| !is_retired(part)).collect();
        kept.join(",")
    }

    fn read(text: &str) -> Result<Self, String> {
        let mut spec = PlayerSpec::new();
        for pair in pairs(text) {
            let Some((key, value)) = pair.split_once('=') else {
                return Err(format!("expected key=value, not `{}`", excerpt(&pair)));
            };
            spec.set(key.trim(), value.trim())?;
        }
        spec.into_player()
    }
}

/// What the pairs read so far say of a player.
struct PlayerSpec {
    settings: Settings,
    limits: Limits,
    name: Option<String>,
    weights_path: Option<PathBuf>,
    /// The names of techniques.
    without: Vec<String>,
}

impl PlayerSpec {
    fn new() -> Self {
        Self {
            settings: default_settings(),
            limits: Limits::default(),
            name: None,
            weights_path: None,
            without: Vec::new(),
        }
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let setting = Settings::ALL.iter().find(|setting| setting.name().eq_ignore_ascii_case(key));
        if let Some(setting) = setting {
            return setting.read(value, &mut self.settings).map_err(|why| format!("{key}: {why}"));
        }
        let Ok(own_key) = Key::from_name(key) else {
            let known = Player::keys().map(|(name, _)| name);
            return Err(UnknownName::among(Key::WHAT, key, known).to_string());
        };
        let number = |most| {
            whole_number(value, 1..=most)
                .map_err(|_| format!("{key} must be a whole number from 1 to {most}"))
        };
        match own_key {
            Key::Weights => self.weights_path = Some(PathBuf::from(value)),
            Key::Without => self.without.push(value.to_owned()),
            Key::Depth => self.limits.depth = Some(number(MAX_DEPTH.into())? as u8),
            Key::Nodes => self.limits.nodes = Some(number(u64::MAX)?),
            Key::MoveTime => {
                self.limits.time = Some(Duration::from_millis(number(u32::MAX.into())?))
            }
            Key::Name => self.name = Some(value.to_owned()),
        }
        Ok(())
    }

    fn into_player(self) -> Result<Player, String> {
        let Self { mut settings, mut limits, name, weights_path, without } = self;
        if limits == Limits::default() {
            limits.depth = Some(DEFAULT_DEPTH);
        }
        let mut description = describe(&settings, &limits);
        if let Some(path) = &weights_path {
            let (parameters, checksum) =
                weights_file::load_with_checksum(path).map_err(|error| error.to_string())?;
            description += &format!(",weights={checksum:08x}");
            settings.parameters = parameters;
        }
        for name in without {
            if Parameters::is_retired_technique(&name) {
                return Err(format!(
                    "the search no longer has `{name}`: leave out `without={name}`, even to resume a match that has it"
                ));
            }
            let technique = Named::from_name(&name).map_err(|error| error.to_string())?;
            settings.parameters.techniques.remove(technique);
            description += &format!(",without={technique}");
        }
        let name =
            name.unwrap_or_else(|| description.trim_start_matches("scheme=").replace(',', " "));
        Ok(Player { name, settings, limits, description, weights_path })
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

/// The settings and limits, in the order that stored matches have them.
fn describe(settings: &Settings, limits: &Limits) -> String {
    let mut parts = describe_settings(settings, Affects::Values);
    if let Some(depth) = limits.depth {
        parts.push(format!("depth={depth}"));
    }
    if let Some(nodes) = limits.nodes {
        parts.push(format!("nodes={nodes}"));
    }
    if let Some(time) = limits.time {
        parts.push(format!("movetime={}", time.as_millis()));
    }
    parts.extend(describe_settings(settings, Affects::Search));
    parts.join(",")
}

/// A setting at its default is left out, so that a new one does not stop stored matches from resuming.
fn describe_settings(settings: &Settings, affects: Affects) -> Vec<String> {
    let mut parts = Vec::new();
    for setting in Settings::ALL {
        let is_shown = match setting.name().as_str() {
            "scheme" => true,
            "checks" => settings.forced == Forced::Limited,
            _ => setting.differs(settings, &default_settings()),
        };
        if is_shown && setting.affects == affects {
            parts.push(format!("{}={}", setting.name(), setting.text(settings)));
        }
    }
    parts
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
    fn a_stored_player_with_retired_techniques_is_todays_without_them() {
        let stored = "scheme=extended,depth=2,without=probcut,without=history,without=effort";
        let player: Player = "scheme=extended,depth=2,without=history".parse().unwrap();
        assert_eq!(Player::respell_description(stored), player.description);
    }

    #[test]
    fn faults_are_named() {
        for (text, message) in [
            ("dept=3", "unknown setting `dept`"),
            ("depth=0", "from 1 to 64"),
            ("threads=0", "threads: `0` is not a whole number from 1 to 256"),
            ("absolute", "key=value"),
            ("without=probcut", "no longer has `probcut`"),
            ("without=Razoring", "no longer has `Razoring`"),
            ("without=falling-value", "no longer has `falling-value`"),
            ("without=effort", "no longer has `effort`"),
        ] {
            assert!(Player::read(text).unwrap_err().contains(message), "{text}");
        }
    }
}
