//! A game against the program in a browser.
//!
//! The page keeps the game, and sends all its moves with each request. So the server has nothing to
//! take back, and several tabs can each have a game.

use std::io;
use std::sync::Mutex;

use serde_json::{Value as Json, json};

use crate::explain::Wording;
use crate::notation::pgn::PgnGame;
use crate::rules::{Color, Game};
use crate::search::{Engine, Hooks, Limits, Scheme, Settings, Stop, Worth};
use crate::support::named::Named;
use crate::support::threads::lock;
use crate::trace::{Recorder, Trace};
use crate::web::http::{Content, Method, Site};
use crate::web::viewer::{self, Api};

/// The largest depth on offer. Only `extended` gets near it in a game.
pub const DEEPEST: u8 = 20;

/// Who plays whom.
#[derive(Clone, Copy)]
pub struct Pairing {
    pub scheme: Scheme,
    pub depth: u8,
    /// The person's.
    pub side: Color,
}

pub struct Opponent {
    /// What the page offers first.
    pairing: Pairing,
    start: Game,
    settings: Settings,
    player: Mutex<(Engine, Recorder)>,
    /// That of the latest search.
    stop: Mutex<Stop>,
    /// The viewer, on the trace of all replies.
    trees: Api,
}

impl Site for Opponent {
    fn answer(&self, method: Method, path: &[&str]) -> io::Result<Option<Content>> {
        let json = match (method, path) {
            (_, ["tree", rest @ ..]) => return self.trees.answer(method, rest),
            (Method::Get, [""]) => return Ok(Some(Content::Page(self.page()?))),
            (Method::Post, ["stop"]) => {
                lock(&self.stop).stop();
                Ok(Json::Null)
            }
            (Method::Post, &["game", scheme, depth, side, moves]) => {
                self.read([scheme, depth, side], moves).map(|(pairing, game)| state(pairing, game))
            }
            (Method::Post, &["reply", scheme, depth, side, moves]) => self
                .read([scheme, depth, side], moves)
                .and_then(|(pairing, game)| self.reply(pairing, &game)),
            _ => return Ok(None),
        };
        Ok(Some(json.map_or_else(Content::Refusal, |json| Content::Json(json.to_string()))))
    }
}

impl Opponent {
    /// `trace` reads what `recorder` writes.
    pub fn new(
        pairing: Pairing,
        start: Game,
        engine: Engine,
        recorder: Recorder,
        trace: Trace,
    ) -> Self {
        Self {
            pairing,
            start,
            settings: engine.settings().clone(),
            player: Mutex::new((engine, recorder)),
            stop: Mutex::default(),
            trees: Api::new("The program's replies".to_owned(), trace),
        }
    }

    fn page(&self) -> serde_json::Result<String> {
        let Pairing { scheme, depth, side } = self.pairing;
        let data = json!({
            "schemes": Scheme::ALL,
            "deepest": DEEPEST,
            "terms": { "scheme": scheme, "depth": depth, "side": side_name(side) },
            // A page that is reloaded keeps its game only while this server runs.
            "server": std::process::id(),
        });
        let (styles, scripts) = (
            [viewer::SHARED_STYLE, include_str!("game.css")],
            [viewer::BOARD_SCRIPT, include_str!("game.js")],
        );
        viewer::assemble(include_str!("game.html"), &styles, &scripts, &data)
    }

    /// `moves` are those since the start, with commas between.
    fn read(
        &self,
        [scheme, depth, side]: [&str; 3],
        moves: &str,
    ) -> Result<(Pairing, Game), String> {
        let depth = depth.parse().ok().filter(|depth| (1..=DEEPEST).contains(depth));
        let side = Color::BOTH.into_iter().find(|&it| side_name(it) == side);
        let pairing = Pairing {
            scheme: Scheme::from_name(scheme).map_err(|error| error.to_string())?,
            depth: depth.ok_or(format!("the depth must be from 1 to {DEEPEST}"))?,
            side: side.ok_or("the side must be white or black")?,
        };
        let mut game = self.start.clone();
        game.play_text(moves).map_err(|error| error.to_string())?;
        Ok((pairing, game))
    }

    fn reply(&self, pairing: Pairing, game: &Game) -> Result<Json, String> {
        if let Some(outcome) = game.outcome() {
            return Err(format!("the game is over: {outcome}"));
        }
        // Whoever waited for the last search has moved on.
        let stop = Stop::default();
        std::mem::replace(&mut *lock(&self.stop), stop.clone()).stop();
        let (engine, recorder) = &mut *lock(&self.player);
        engine
            .configure(Settings { scheme: pairing.scheme, ..self.settings.clone() })
            .map_err(|error| error.to_string())?;
        // So that a move that is taken back and made again gets the same reply.
        engine.new_game();
        let report = recorder.search(
            engine,
            game,
            &Limits::depth(pairing.depth),
            Hooks::default().stopped_by(&stop),
        );
        Ok(json!({
            "move": report.best,
            "value": report.lines.first().map(|line| Wording::new(game.position(), engine.settings()).at_depth(report.depth).value(Worth::from(line))),
            "depth": report.depth,
            "nodes": report.nodes,
            "m20_seconds": report.m20_time.map(|time| time.as_secs_f64()),
            "search": recorder.why_stopped().is_none().then(|| recorder.searches()),
        }))
    }
}

fn side_name(side: Color) -> String {
    side.to_string().to_lowercase()
}

/// All that the page needs to show a game, and to let its player move.
fn state(pairing: Pairing, game: Game) -> Json {
    let position = *game.position();
    let played = game.positions().iter().zip(game.moves()).map(|(position, &mv)| {
        json!({ "number": position.move_number(), "side": side_name(position.turn()), "san": position.legal_san(mv), "coordinates": mv })
    });
    let mut state = json!({
        "fen": position.to_string(),
        "turn": side_name(position.turn()),
        "check": position.in_check(),
        "played": Vec::from_iter(played),
        "moves": viewer::legal_moves(&position),
        "outcome": game.outcome().map(|outcome| outcome.to_string()),
    });
    let program = !pairing.side;
    let pgn = PgnGame::new(game)
        .with_tag("Event", "A game against chessbyte")
        .with_tag("Date", chrono::Local::now().format("%Y.%m.%d"))
        .with_tag(&program.to_string(), format!("chessbyte {}", pairing.scheme))
        .with_tag(&format!("{program}Depth"), pairing.depth);
    state["pgn"] = pgn.to_string().into();
    state
}
