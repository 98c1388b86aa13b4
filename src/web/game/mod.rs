//! A game against the program in a browser.
//!
//! The page keeps the game, and sends all its moves with each request. So the server has nothing to
//! take back, several tabs can each have a game, and a game outlives the server.

mod reply;
mod state;

use std::collections::BTreeMap;
use std::io;

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE;
use serde::{Serialize, Serializer};

use self::reply::{ProgramReply, Replier};
use self::state::{GameState, PageGame};
use crate::play::Player;
use crate::rules::{Color, Game};
use crate::search::{Affects, Engine, Scheme, Setting, Settings};
use crate::solve::logic::{read_side, side_name};
use crate::support::named::Named;
use crate::support::whole_number;
use crate::trace::{Recorder, Trace};
use crate::web::http::{Content, Method, Site};
use crate::web::viewer::{self, Api};

/// The largest depth on offer. Only `extended` gets near it in a game.
pub const DEEPEST: u8 = 20;

/// Who plays whom.
#[derive(Clone, Copy, Serialize)]
pub struct Pairing {
    pub scheme: Scheme,
    pub depth: u8,
    /// The person's side.
    #[serde(serialize_with = "serialize_side")]
    pub side: Color,
}

impl Pairing {
    fn read(scheme: &str, depth: &str, side: &str) -> Result<Self, String> {
        let depth = whole_number(depth, 1..=DEEPEST.into());
        Ok(Self {
            scheme: Scheme::from_name(scheme).map_err(|error| error.to_string())?,
            depth: depth.map_err(|cause| format!("the depth: {cause}"))? as u8,
            side: read_side(side).ok_or("the side must be white or black")?,
        })
    }
}

fn serialize_side<S: Serializer>(side: &Color, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(side_name(*side))
}

/// What all the games of a server share, and a page cannot change.
pub struct Conditions {
    pub start: Game,
    /// The program's settings. Each game has its own scheme.
    pub settings: Settings,
    /// The checksum of the file of weights, if one was given.
    pub weights: Option<u32>,
}

impl Conditions {
    /// Tells a page whether a server that has been started again can go on with its game.
    fn fingerprint(&self) -> String {
        let settings = self.settings_for(Scheme::default());
        let conditions = format!("{:?} {settings:?}", self.start);
        format!("{:08x}", crc32fast::hash(conditions.as_bytes()))
    }

    fn settings_for(&self, scheme: Scheme) -> Settings {
        Settings { scheme, ..self.settings.clone() }
    }

    /// Each scheme's rating by depth. Settings that change its values leave a scheme with none.
    fn ratings(&self) -> BTreeMap<Scheme, &'static [u16]> {
        let mut ratings = BTreeMap::new();
        for &scheme in Scheme::ALL {
            let settings = self.settings_for(scheme);
            let measured = Settings { scheme, ..Settings::default() };
            let is_changed = |setting: &Setting| {
                setting.affects == Affects::Values && setting.differs(&settings, &measured)
            };
            if settings.parameters == measured.parameters && !Settings::ALL.iter().any(is_changed) {
                ratings.insert(scheme, scheme.rules().ratings());
            }
        }
        ratings
    }

    /// The program, as a match describes a player.
    fn describe_program(&self, pairing: Pairing) -> Result<String, String> {
        let settings = self.settings_for(pairing.scheme);
        let mut pairs = vec![format!("depth={}", pairing.depth)];
        for setting in Settings::ALL {
            // The size of the table changes no move of a historical scheme.
            if setting.affects == Affects::Values || !pairing.scheme.rules().is_historical() {
                pairs.push(format!("{}={}", setting.name(), setting.text(&settings)));
            }
        }
        let player = pairs.join(",").parse::<Player>().map_err(|error| error.to_string())?;
        Ok(match self.weights {
            Some(checksum) => format!("{},weights={checksum:08x}", player.description),
            None => player.description,
        })
    }
}

/// What the page is given to start with.
#[derive(Serialize)]
struct GameOffer<'a> {
    schemes: &'a [Scheme],
    deepest: u8,
    ratings: BTreeMap<Scheme, &'a [u16]>,
    pairing: Pairing,
    fingerprint: &'a str,
}

pub struct Opponent {
    /// What the page offers first.
    pairing: Pairing,
    conditions: Conditions,
    fingerprint: String,
    replier: Replier,
    /// The viewer, on the trace of all replies.
    trees: Api,
    /// Starts each link to a tree, since a later server on this port numbers its searches afresh.
    run: String,
}

impl Site for Opponent {
    fn answer(&self, method: Method, path: &[&str]) -> io::Result<Option<Content>> {
        let content = match (method, path) {
            (Method::Get, [""]) => Content::Page(self.page()?),
            (_, ["tree", rest @ ..]) => return self.trees.answer(method, rest),
            (_, [run, "tree", rest @ ..]) if *run == self.run => {
                return self.trees.answer(method, rest);
            }
            (_, [_, "tree", ..]) => Content::Refusal(
                "This tree is gone: chessbyte has been started again since it made that move."
                    .to_owned(),
            ),
            (Method::Post, ["state", game @ ..]) => json_or_refusal(self.state(game))?,
            (Method::Post, ["typed", text, game @ ..]) => json_or_refusal(self.typed(text, game))?,
            (Method::Post, ["reply", ticket, game @ ..]) => {
                json_or_refusal(self.reply(ticket, game))?
            }
            (Method::Post, ["stop", ticket]) => {
                self.replier.stop(ticket);
                Content::Json("null".to_owned())
            }
            _ => return Ok(None),
        };
        Ok(Some(content))
    }

    fn abandon(&self, path: &[&str]) {
        if let ["reply", ticket, ..] = path {
            self.replier.stop(ticket);
        }
    }
}

fn json_or_refusal(answer: Result<impl Serialize, String>) -> serde_json::Result<Content> {
    match answer {
        Ok(value) => serde_json::to_string(&value).map(Content::Json),
        Err(cause) => Ok(Content::Refusal(cause)),
    }
}

impl Opponent {
    /// `trace` reads what `recorder` writes.
    pub fn new(
        pairing: Pairing,
        conditions: Conditions,
        engine: Engine,
        recorder: Recorder,
        trace: Trace,
    ) -> Self {
        let run = format!("{:x}", chrono::Utc::now().timestamp_millis());
        Self {
            pairing,
            fingerprint: conditions.fingerprint(),
            conditions,
            replier: Replier::new(engine, recorder, format!("{run}/tree/")),
            trees: Api::new("The program's replies".to_owned(), trace),
            run,
        }
    }

    fn page(&self) -> serde_json::Result<String> {
        let offer = GameOffer {
            schemes: Scheme::ALL,
            deepest: DEEPEST,
            ratings: self.conditions.ratings(),
            pairing: self.pairing,
            fingerprint: &self.fingerprint,
        };
        let styles = [viewer::SHARED_STYLE, include_str!("game.css")];
        let scripts = [viewer::BOARD_SCRIPT, include_str!("game.js")];
        viewer::assemble(include_str!("game.html"), &styles, &scripts, &offer)
    }

    /// Reads the game with which a request's path ends.
    fn read(&self, path: &[&str]) -> Result<(Pairing, PageGame), String> {
        let &[fingerprint, scheme, depth, side, moves] = path else {
            return Err("expected a fingerprint, a scheme, a depth, a side and moves".to_owned());
        };
        if fingerprint != self.fingerprint {
            return Err("chessbyte has been started again with another position or other settings. Save this game, and then reload the page.".to_owned());
        }
        Ok((Pairing::read(scheme, depth, side)?, PageGame::read(&self.conditions.start, moves)?))
    }

    fn state(&self, path: &[&str]) -> Result<GameState, String> {
        let (pairing, page_game) = self.read(path)?;
        let description = self.conditions.describe_program(pairing)?;
        let program = !pairing.side;
        let tags = [
            (format!("{program}Depth"), pairing.depth.to_string()),
            (format!("{program}Settings"), description),
        ];
        let pgn = page_game.pgn(program, &format!("chessbyte {}", pairing.scheme), &tags);
        Ok(GameState::new(&page_game.game, pgn))
    }

    /// The move that a person has typed, in coordinates. The text comes in base 64, to fit in a path.
    fn typed(&self, text: &str, path: &[&str]) -> Result<String, String> {
        let (_, page_game) = self.read(path)?;
        let bytes = URL_SAFE.decode(text).map_err(|error| error.to_string())?;
        let mv = page_game.read_typed(&String::from_utf8_lossy(&bytes))?;
        Ok(mv.to_string())
    }

    fn reply(&self, ticket: &str, path: &[&str]) -> Result<ProgramReply, String> {
        let (pairing, PageGame { game, .. }) = self.read(path)?;
        if let Some(outcome) = game.outcome() {
            return Err(format!("the game is over: {outcome}"));
        }
        let settings = self.conditions.settings_for(pairing.scheme);
        let reply = self.replier.reply(ticket, &game, &settings, pairing.depth);
        reply.map_err(|error| error.to_string())
    }
}
