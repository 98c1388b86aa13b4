//! What the page is told of the trace as a whole, and of each search.

use std::io;

use serde_json::{Value as Json, json};

use crate::boolean::cube;
use crate::boolean::forms::Form;
use crate::explain::terms;
use crate::notation::numbered_move;
use crate::rules::{Bitboard, Color, Piece, Position, Role, Square, possibilities};
use crate::search::vocabulary::{End, GameKind, Purpose};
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
        "arrivals": told(terms::arrival),
        "endings": told(terms::ending),
        "glossary": terms::GLOSSARY,
        "rays": rays(),
        "forms": Form::ALL,
        "cube": { "width": cube::WIDTH, "height": cube::HEIGHT, "places": Vec::from_iter((0..=u8::MAX).map(cube::place)) },
    })
}

/// The words for each variant, by its name.
fn told<T: Named>(words: fn(T) -> &'static str) -> Json {
    T::ALL.iter().map(|&it| (it.name(), words(it))).collect()
}

/// By FEN letter and square: the lines along which a man attacks, each from the nearest square on.
fn rays() -> Json {
    let from = |piece: Piece, from: Square| {
        let reach = match piece.role {
            Role::Pawn => possibilities::pawn_captures(piece.color, Bitboard::of(from)),
            role => possibilities::of(role, from, Bitboard::EMPTY),
        };
        let ray_to = |to| possibilities::between(from, to) | Bitboard::of(to);
        let ends = reach
            .into_iter()
            .filter(|&end| reach.into_iter().all(|to| to == end || !ray_to(to).has(end)));
        Vec::from_iter(ends.map(|end| {
            let mut squares = Vec::from_iter(ray_to(end).into_iter().map(Square::index));
            squares.sort_by_key(|square| square.abs_diff(from.index()));
            squares
        }))
    };
    let pieces =
        Color::BOTH.into_iter().flat_map(|color| Role::ALL.map(|role| Piece::new(color, role)));
    let squares = |piece| Vec::from_iter((0..64).map(|square| from(piece, Square::new(square))));
    pieces.map(|piece| (piece.letter().to_string(), json!(squares(piece)))).collect()
}

/// Each in standard notation, and in coordinates.
pub fn legal_moves(position: &Position) -> Json {
    position.legal_moves().map(|mv| json!([position.legal_san(mv), mv])).collect()
}

pub fn search(trace: &Trace, search: &Search) -> io::Result<Json> {
    let (start, result) = (trace.start_of(search)?, search.result.as_ref());
    let root = start.as_ref().and_then(|start| start.fen.parse::<Position>().ok());
    let numbered =
        |mv: &String| root.and_then(|root| Some(numbered_move(&root, root.parse_move(mv).ok()?)));
    let best = result.and_then(|result| result.best.as_ref());
    let instead =
        start.as_ref().and_then(|start| start.recorded.as_ref()).filter(|&it| Some(it) != best);
    let value = match result.and_then(|result| result.value) {
        None if result.is_some() => last_exact_root(trace, search)?,
        value => value,
    };
    Ok(json!({
        "search": search.number,
        "size": trace.index.nodes_of(search),
        "finished": result.is_some(),
        "best": best,
        "played": best.and_then(numbered),
        "instead": instead.map(|mv| json!({ "coordinates": mv, "name": numbered(mv) })),
        "value": value,
        "bound": result.and_then(|result| result.bound),
        "fen": start.as_ref().map(|start| &start.fen),
        "scheme": start.as_ref().map(|start| start.scheme),
        "playsRounds": start.as_ref().is_some_and(|start| start.scheme.rules().plays_rounds()),
        "sortsRootMoves": start.as_ref().is_some_and(|start| start.scheme.rules().sorts_root_moves()),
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
