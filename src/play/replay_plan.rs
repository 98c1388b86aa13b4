//! Who replays each move of a recorded game: what its tags say, and what the user has said instead.

use super::matches::MatchFormat;
use super::player::Player;
use super::weights_file;
use crate::notation::pgn::{Element, PgnGame};
use crate::rules::{Color, Game};
use crate::search::{Limits, MAX_DEPTH, Scheme, Setting, Settings};
use crate::support::excerpt;

/// Small, since each move gets a fresh table.
const TABLE_MEGABYTES: usize = 2;
/// The largest table that a game's tags can ask for.
const MOST_MEGABYTES: usize = 16;
/// The depths for a game that names none. The modern scheme needs less time for its own.
const HISTORICAL_DEPTH: u8 = 5;
const MODERN_DEPTH: u8 = 12;

/// What the user has asked for, whatever a game's tags say.
#[derive(Default)]
pub struct Overrides {
    pub settings: Settings,
    /// Which of the settings were asked for. The others are only defaults.
    pub given: Vec<&'static Setting>,
    pub has_weights: bool,
    pub limits: Option<Limits>,
}

/// A game, and how to search in place of each of its moves.
pub struct ReplayPlan {
    pub game: Game,
    /// By colour. A person's moves are searched as the program's are.
    sides: [Replayer; 2],
    /// By colour: whether a program played it. In a game that does not say, both count.
    pub is_program: [bool; 2],
    /// The moves that a match took from its book.
    opening_plies: usize,
    /// By ply: the depth that the move's own comment gives.
    depths: Vec<Option<u8>>,
}

#[derive(Clone)]
pub struct Replayer {
    pub settings: Settings,
    pub limits: Limits,
}

impl ReplayPlan {
    pub fn new(record: &PgnGame, overrides: &Overrides) -> Result<Self, String> {
        let mut is_program = Color::BOTH.map(|color| has_program(record, color));
        if is_program == [false; 2] {
            is_program = [true; 2];
        }
        let replayer = |color: Color| {
            let tagged = if is_program[color as usize] { color } else { !color };
            Replayer::of(record, tagged, overrides)
        };
        let sides = [replayer(Color::White)?, replayer(Color::Black)?];

        let mut depths = vec![None; record.game.moves().len()];
        if overrides.limits.is_none() {
            for (ply, depth) in depths.iter_mut().enumerate() {
                *depth = record.notes_after(ply + 1).iter().find_map(commented_depth);
            }
        }
        let opening_plies = record.tag("OpeningPlies").and_then(|plies| plies.parse().ok());
        Ok(Self {
            game: record.game.clone(),
            sides,
            is_program,
            opening_plies: opening_plies.unwrap_or(0),
            depths,
        })
    }

    pub const fn side(&self, color: Color) -> &Replayer {
        &self.sides[color as usize]
    }

    /// Whether a program chose the move, so that it counts towards the agreement.
    pub fn is_counted(&self, ply: usize) -> bool {
        ply >= self.opening_plies && self.is_program[self.mover(ply) as usize]
    }

    pub fn settings(&self, ply: usize) -> &Settings {
        &self.side(self.mover(ply)).settings
    }

    pub fn limits(&self, ply: usize) -> Limits {
        match self.depths[ply] {
            Some(depth) => Limits::depth(depth),
            None => self.side(self.mover(ply)).limits.clone(),
        }
    }

    /// The scheme, or White's and then Black's if they differ: "m-20", "absolute/m-20".
    pub fn schemes(&self) -> String {
        let [white, black] = Color::BOTH.map(|color| self.side(color).settings.scheme);
        if white == black { white.to_string() } else { format!("{white}/{black}") }
    }

    fn mover(&self, ply: usize) -> Color {
        self.game.positions()[ply].turn()
    }
}

fn has_program(record: &PgnGame, color: Color) -> bool {
    ["Depth", "Settings"].iter().any(|name| record.tag(&format!("{color}{name}")).is_some())
}

impl Replayer {
    fn of(record: &PgnGame, color: Color, overrides: &Overrides) -> Result<Self, String> {
        let player = tagged_player(record, color, overrides)?;
        let mut settings = Settings { hash: TABLE_MEGABYTES, ..overrides.settings.clone() };
        if !overrides.has_scheme() {
            if let Some(player) = &player {
                let format = record.tag("MatchFormat").and_then(|format| format.parse().ok());
                let tagged = format.unwrap_or(MatchFormat::LATEST).settings_of(player);
                settings = overrides.applied_to(&tagged);
            } else if let Some(scheme) = named_scheme(record, color) {
                let tagged = Settings { scheme, hash: TABLE_MEGABYTES, ..Settings::default() };
                settings = overrides.applied_to(&tagged.as_before_0_4());
            }
        }
        if let Some(limits) = &overrides.limits {
            return Ok(Self { settings, limits: limits.clone() });
        }

        let mut limits = player.map(|player| player.limits).unwrap_or_default();
        let name = format!("{color}Depth");
        if let Some(text) = record.tag(&name) {
            let Some(depth) = read_depth(text) else {
                return Err(format!("the tag {name} must be a depth from 1 to {MAX_DEPTH}"));
            };
            limits.depth = Some(depth);
        }
        if limits == Limits::default() {
            let is_historical = settings.scheme.rules().is_historical();
            limits.depth = Some(if is_historical { HISTORICAL_DEPTH } else { MODERN_DEPTH });
        }
        Ok(Self { settings, limits })
    }
}

impl Overrides {
    /// Another scheme is another player, and takes no settings from the tags.
    fn has_scheme(&self) -> bool {
        self.given.iter().any(|setting| setting.name() == "scheme")
    }

    fn applied_to(&self, tagged: &Settings) -> Settings {
        // The cores are busy with the other moves.
        let mut settings =
            Settings { hash: tagged.hash.min(MOST_MEGABYTES), threads: 1, ..tagged.clone() };
        for setting in &self.given {
            (setting.set)(&mut settings, (setting.get)(&self.settings));
        }
        if self.has_weights {
            let techniques = settings.parameters.techniques;
            settings.parameters = self.settings.parameters.clone();
            settings.parameters.techniques = techniques;
        }
        settings
    }
}

/// The player that a side's `Settings` tag describes, if the overrides leave any use for it.
fn tagged_player(
    record: &PgnGame,
    color: Color,
    overrides: &Overrides,
) -> Result<Option<Player>, String> {
    let name = format!("{color}Settings");
    let Some(description) = record.tag(&name) else { return Ok(None) };
    if overrides.has_scheme() && overrides.limits.is_some() {
        return Ok(None);
    }
    // A description has the checksum of its weights, where a player's keys have the name of a file.
    let mut pairs = Vec::new();
    for pair in Player::respell_description(description).split(',') {
        match pair.split_once('=') {
            Some((key, checksum)) if key.trim().eq_ignore_ascii_case("weights") => {
                if overrides.has_weights || overrides.has_scheme() {
                    continue;
                }
                let Some(weights) = built_in_weights(checksum) else {
                    let checksum = excerpt(checksum);
                    return Err(format!("the tag {name} has weights `{checksum}`: give --weights"));
                };
                pairs.push(format!("weights={weights}"));
            }
            _ => pairs.push(pair.to_owned()),
        }
    }
    pairs.join(",").parse().map(Some).map_err(|error| format!("the tag {name}: {error}"))
}

/// The name of the built-in weights that have this checksum.
fn built_in_weights(checksum: &str) -> Option<&'static str> {
    weights_file::built_in_name(u32::from_str_radix(checksum, 16).ok()?)
}

/// A game that `play` saved before 0.4 has no `Settings` tag, but the scheme in the program's name.
fn named_scheme(record: &PgnGame, color: Color) -> Option<Scheme> {
    record.tag(&color.to_string())?.strip_prefix("chessbyte ")?.parse().ok()
}

fn read_depth(text: &str) -> Option<u8> {
    let depth = text.trim().parse().ok()?;
    (1..=MAX_DEPTH).contains(&depth).then_some(depth)
}

/// The depth in a comment's `[%depth N]`. A search that had not finished one ply is replayed at one.
fn commented_depth(note: &Element) -> Option<u8> {
    let Element::Comment(text) = note else { return None };
    let (_, rest) = text.split_once("[%depth ")?;
    let (depth, _) = rest.split_once(']')?;
    if depth == "0" { Some(1) } else { read_depth(depth) }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::notation::pgn::PgnReader;
    use crate::search::Forced;

    fn plan(tags: &str, overrides: &Overrides) -> Result<ReplayPlan, String> {
        let pgn = format!("{tags} 1. e4 e5 {{[%depth 2]}} 2. Nf3 Nc6 *");
        let record = PgnReader::new("test", pgn.as_bytes()).keeping_notes().next().unwrap();
        ReplayPlan::new(&record.unwrap(), overrides)
    }

    fn giving(name: &str, settings: Settings) -> Overrides {
        let given = Settings::ALL.iter().filter(|setting| setting.name() == name).collect();
        Overrides { settings, given, ..Overrides::default() }
    }

    #[test]
    fn a_saved_game_is_replayed_by_the_program_that_played_it() {
        for tags in [
            r#"[BlackSettings "scheme=m-20,depth=3"] [BlackDepth "3"]"#,
            r#"[Black "chessbyte m-20"] [BlackDepth "3"]"#,
        ] {
            let plan = plan(tags, &Overrides::default()).unwrap();
            assert_eq!(plan.schemes(), "m-20");
            assert_eq!([0, 1, 2, 3].map(|ply| plan.is_counted(ply)), [false, true, false, true]);
            assert_eq!([0, 1, 2, 3].map(|ply| plan.limits(ply)), [3, 2, 3, 3].map(Limits::depth));
        }
    }

    #[test]
    fn a_match_is_replayed_by_its_players_from_the_end_of_the_book() {
        let tags = r#"[WhiteSettings "scheme=active-3,nodes=500,weights=b996528c"]
            [BlackSettings "scheme=extended,depth=6,hash=999,threads=9"] [OpeningPlies "2"]"#;
        let plan = plan(tags, &Overrides::default()).unwrap();
        assert_eq!(plan.schemes(), "active-3/extended");
        assert_eq!([1, 2, 3].map(|ply| plan.is_counted(ply)), [false, true, true]);
        assert_eq!(plan.limits(2), Limits { nodes: Some(500), ..Limits::default() });
        assert_eq!(plan.settings(2).parameters, weights_file::load(Path::new("fitted")).unwrap());
        assert_eq!((plan.settings(3).hash, plan.settings(3).threads), (16, 1));
    }

    #[test]
    fn a_game_of_an_older_release_is_replayed_as_that_release_played() {
        let settings = r#"[BlackSettings "scheme=m-20,depth=3"]"#;
        let revival = weights_file::load(Path::new("revival")).unwrap();
        for (tags, is_old) in [
            (r#"[Black "chessbyte m-20"] [BlackDepth "3"]"#.to_owned(), true),
            (format!(r#"{settings} [MatchFormat "2"]"#), true),
            (format!(r#"{settings} [MatchFormat "3"]"#), false),
            (settings.to_owned(), false),
        ] {
            let plan = plan(&tags, &Overrides::default()).unwrap();
            assert_eq!(plan.settings(1).parameters == revival, is_old, "{tags}");
            assert_eq!(plan.settings(1).finish, !is_old, "{tags}");
        }
    }

    #[test]
    fn what_the_user_gives_comes_before_the_tags() {
        let tags = r#"[BlackSettings "scheme=active-1,forced=broad,depth=3"]"#;
        let shape = |overrides| {
            let plan = plan(tags, &overrides).unwrap();
            (plan.settings(1).scheme, plan.settings(1).forced, plan.limits(1).depth)
        };
        let absolute = giving("scheme", Settings::default());
        assert_eq!(shape(absolute), (Scheme::Absolute, Forced::Narrow, Some(2)));
        let narrow = giving("forced", Settings::default());
        assert_eq!(shape(narrow), (Scheme::Active1, Forced::Narrow, Some(2)));
        let deeper = Overrides { limits: Some(Limits::depth(7)), ..Overrides::default() };
        assert_eq!(shape(deeper), (Scheme::Active1, Forced::Broad, Some(7)));
    }

    #[test]
    fn a_bad_tag_is_named_and_opens_no_file() {
        for (tags, message) in [
            (r#"[WhiteDepth "deep"]"#, "WhiteDepth must be a depth"),
            (r#"[WhiteSettings "dept=3"]"#, "WhiteSettings: unknown setting `dept`"),
            (r#"[WhiteSettings "Weights=weights/fitted.toml"]"#, "give --weights"),
        ] {
            let error = plan(tags, &Overrides::default()).err().unwrap();
            assert!(error.contains(message), "{error}");
        }
    }
}
