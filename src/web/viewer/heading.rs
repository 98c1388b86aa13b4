//! What the page is told of a search without reading any of its nodes.

use std::io;

use serde::Serialize;

use crate::eval::Value;
use crate::explain::Wording;
use crate::notation::numbered_move;
use crate::rules::{Color, Position};
use crate::search::{Bound, Scheme, Worth};
use crate::trace::index::Search;
use crate::trace::reader::Trace;
use crate::trace::search::{SearchResult, SearchStart};

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SearchHeading {
    search: u64,
    /// The nodes recorded so far.
    size: u64,
    finished: bool,
    scheme: Option<Scheme>,
    plays_rounds: bool,
    sorts_root_moves: bool,
    /// Whether the move was chosen by a rule, and not found in a tree.
    is_from_no_tree: bool,
    /// The chosen move, in coordinates.
    best: Option<String>,
    /// The chosen move, as a book prints it.
    played: Option<String>,
    /// None where the trace does not record it.
    value: Option<HeadingValue>,
}

#[derive(Serialize)]
struct HeadingValue {
    figures: String,
    /// What follows the move's name: "leaves White a pawn up (2, 5)".
    words: String,
    /// The least and the most that it is proved to be for White, in centipawns, for a game's graph.
    least: Option<i32>,
    most: Option<i32>,
}

impl SearchHeading {
    pub fn of(trace: &Trace, search: &Search) -> io::Result<Self> {
        let mut heading = Self {
            search: search.number,
            size: trace.index.nodes_of(search),
            finished: search.result.is_some(),
            is_from_no_tree: search.result.as_ref().is_some_and(is_from_no_tree),
            best: search.result.as_ref().and_then(|result| result.best.clone()),
            ..Self::default()
        };
        let Some(start) = trace.start_of(search)? else { return Ok(heading) };
        heading.scheme = Some(start.scheme);
        heading.plays_rounds = start.scheme.rules().plays_rounds();
        heading.sorts_root_moves = start.scheme.rules().sorts_root_moves();
        if let Some(result) = &search.result
            && let Some(best) = &result.best
            && let Ok(root) = start.fen.parse::<Position>()
            && let Ok(best) = root.parse_move(best)
        {
            heading.played = Some(numbered_move(&root, best));
            heading.value = HeadingValue::of(&root, &start, result);
        }
        Ok(heading)
    }
}

fn is_from_no_tree(result: &SearchResult) -> bool {
    let Some(lines) = &result.lines else { return false };
    lines.first().is_some_and(|line| line.root.is_none())
}

impl HeadingValue {
    fn of(root: &Position, start: &SearchStart, result: &SearchResult) -> Option<Self> {
        let worth = Worth { value: Value::from_bits(result.value?), bound: result.bound? };
        let wording = Wording::new(root, &start.settings()?).at_depth(result.depth);
        let for_white = if root.turn() == Color::White { worth } else { -worth };
        let centipawns = start.scheme.rules().units().centipawns(for_white.value);
        Some(Self {
            figures: wording.figures(worth),
            words: wording.stands(worth),
            least: (for_white.bound != Bound::Upper).then_some(centipawns),
            most: (for_white.bound != Bound::Lower).then_some(centipawns),
        })
    }
}
