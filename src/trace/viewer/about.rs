//! What the page is told of the trace as a whole, and of each search.

use std::io;

use serde_json::{Value as Json, json};

use crate::boolean::cube;
use crate::boolean::forms::Form;
use crate::notation::numbered_move;
use crate::rules::Position;
use crate::search::vocabulary::{End, GameKind, Purpose, Skip};
use crate::support::named::Named;
use crate::trace::index::Search;
use crate::trace::reader::Trace;

/// What never changes. `name` is the trace's file name.
pub fn constants(name: &str) -> Json {
    json!({
        "name": name,
        "games": GameKind::ALL,
        "purposes": Purpose::ALL,
        "ends": End::ALL,
        "reasons": Skip::ALL,
        "forms": Form::ALL,
        "cube": { "width": cube::WIDTH, "height": cube::HEIGHT, "places": Vec::from_iter((0..=u8::MAX).map(cube::place)) },
    })
}

pub fn search(trace: &Trace, search: &Search) -> io::Result<Json> {
    let (start, result) = (trace.start_of(search)?, search.result.as_ref());
    let root = start.as_ref().and_then(|start| start.fen.parse::<Position>().ok());
    let played = root.zip(result.and_then(|result| result.best.as_ref()));
    let played =
        played.and_then(|(root, best)| Some(numbered_move(&root, root.parse_move(best).ok()?)));
    let value = match result.and_then(|result| result.value) {
        None if result.is_some() => last_exact_root(trace, search)?,
        value => value,
    };
    Ok(json!({
        "search": search.number,
        "size": trace.index.nodes_of(search),
        "finished": result.is_some(),
        "played": played,
        "value": value,
        "bound": result.and_then(|result| result.bound),
        "fen": start.as_ref().map(|start| &start.fen),
        "scheme": start.as_ref().map(|start| start.scheme),
        "forced": start.as_ref().map(|start| start.forced),
    }))
}

/// The value of a search in format 1, which does not record it.
fn last_exact_root(trace: &Trace, search: &Search) -> io::Result<Option<i32>> {
    let entries = trace.index.entries[search.blocks.clone()].iter();
    for entry in entries.rev().filter(|entry| entry.outline.shallowest == 0) {
        let nodes = trace.block(entry, 0)?.map(|block| block.nodes).unwrap_or_default();
        let mut roots = nodes.iter().rev().filter(|node| node.ply == 0);
        if let Some(value) =
            roots.find_map(|root| root.value().filter(|&value| root.window.contains(value)))
        {
            return Ok(Some(value.bits()));
        }
    }
    Ok(None)
}
