//! What a recorded search was given, in the form in which it can be given again.

use std::io;

use crate::rules::{Game, Move};
use crate::search::vocabulary::GameKind;
use crate::search::{Parameters, Scheme, Settings};
use crate::trace::node::{Node, SearchStart};
use crate::trace::reader::Trace;

#[derive(Clone)]
pub struct Setting {
    pub settings: Settings,
    pub game: Game,
    /// The move that the search came to.
    pub chosen: Option<Move>,
}

impl Setting {
    /// None if the trace lacks the start of the root's search, or has one that does not fit.
    pub fn of(trace: &Trace, root: &Node) -> io::Result<Option<Self>> {
        let Some(search) = trace.index.search_numbered(root.search) else { return Ok(None) };
        let best = search.result.as_ref().and_then(|result| result.best.as_deref());
        Ok(trace.start_of(search)?.and_then(|start| Self::read(&start, root, best)))
    }

    fn read(start: &SearchStart, root: &Node, best: Option<&str>) -> Option<Self> {
        let mut game = Game::new(start.start.parse().ok()?);
        game.play_text(&start.moves).ok()?;
        let parameters =
            start.weights.as_deref().map_or(Ok(Parameters::default()), str::parse).ok()?;
        let SearchStart { scheme, forced, checks, line_limit, hash, seed, .. } = *start;
        let settings = match (scheme, root.game) {
            // Only the search for a mate gives other schemes such a tree, and it heeds no setting.
            (Scheme::Absolute | Scheme::M20, _)
            | (_, GameKind::Forced | GameKind::Active | GameKind::Extended) => {
                Settings { scheme, forced, checks, line_limit, parameters, hash, seed, threads: 1 }
            }
            (_, GameKind::Absolute) => Settings::default(),
        };
        let chosen = best.and_then(|best| game.position().parse_move(best).ok());
        (game.position().chessbyte() == root.chessbyte()).then_some(Self { settings, game, chosen })
    }
}
