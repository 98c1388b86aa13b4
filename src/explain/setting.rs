//! What a recorded search was given, in the form in which it can be given again.

use std::io;

use crate::rules::{Game, Move};
use crate::search::record::Node;
use crate::search::vocabulary::GameKind;
use crate::search::{Parameters, Settings};
use crate::trace::reader::Trace;
use crate::trace::search::SearchStart;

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
        // Only the search for a mate gives a scheme a tree of another's game, and it heeds no setting.
        let is_mate_search = ![GameKind::Forced, scheme.rules().model_game()].contains(&root.game);
        let settings = if is_mate_search {
            Settings::default()
        } else {
            Settings { scheme, forced, checks, line_limit, parameters, hash, seed, threads: 1 }
        };
        let chosen = best.and_then(|best| game.position().parse_move(best).ok());
        (game.position().chessbyte() == root.chessbyte()).then_some(Self { settings, game, chosen })
    }
}
