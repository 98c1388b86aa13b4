//! The answers that a saved page carries: one for every legal move at every node that it holds whole.

use std::io::{self, Write};

use base64::Engine;
use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::explain::{Explanation, NodeBudget, NodeView, SearchContext, TraceTree};
use crate::rules::Move;

/// A browser unpacks so many nodes' answers at a time.
const NODES_IN_A_PARCEL: usize = 512;
/// What a whole page may spend on searching roots' moves again.
const NODES_FOR_A_PAGE: u64 = 600_000_000;
/// About how many moves a root has.
const USUAL_MOVES: u64 = 30;

/// The first node's id, and the nodes' groups by id, as JSON in gzip in base 64.
#[derive(Serialize)]
pub struct Parcel(u64, String);

/// Moves with one answer.
#[derive(Serialize)]
struct Group {
    /// With `@` for the move's name.
    text: String,
    /// Each in standard notation and in coordinates, with spaces between.
    moves: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    line: Vec<Move>,
}

/// What a page of so many searches may spend on one of a root's moves.
pub fn budget_for_a_move(searches: usize) -> NodeBudget {
    NodeBudget(NODES_FOR_A_PAGE / USUAL_MOVES / searches.max(1) as u64)
}

/// `deciding` are the roots whose moves are worth searching again. Both lists are in order.
pub fn parcels(tree: &TraceTree, ids: &[u64], deciding: &[u64]) -> io::Result<Vec<Parcel>> {
    ids.par_chunks(NODES_IN_A_PARCEL).map(|ids| parcel(tree, ids, deciding)).collect()
}

fn parcel(tree: &TraceTree, ids: &[u64], deciding: &[u64]) -> io::Result<Parcel> {
    let mut answers = FxHashMap::default();
    // The nodes of one tree come together, and share what is known of their search.
    let mut known: Option<(u64, SearchContext)> = None;
    for &id in ids {
        let Some(path) = tree.path_to(id)? else { continue };
        let root = &path[0];
        let (_, context) = match &mut known {
            Some(known) if known.0 == root.id => known,
            other => other.insert((root.id, SearchContext::of(tree, root)?)),
        };
        let view = NodeView::new(tree, context, &path)?;
        if view.is_whole() || !view.children().is_empty() {
            let is_deciding = deciding.binary_search(&id).is_ok();
            let budget =
                if is_deciding { budget_for_a_move(deciding.len()) } else { NodeBudget::NONE };
            answers.insert(id, groups(&view, budget)?);
        }
    }
    let mut packed = GzEncoder::new(Vec::new(), Compression::new(4));
    packed.write_all(&serde_json::to_vec(&answers)?)?;
    Ok(Parcel(ids[0], base64::prelude::BASE64_STANDARD.encode(packed.finish()?)))
}

fn groups(view: &NodeView, budget: NodeBudget) -> io::Result<Vec<Group>> {
    let mut explanations: Vec<Explanation> = Vec::new();
    let mut groups: Vec<Group> = Vec::new();
    for mv in view.position().legal_moves() {
        let explanation = view.explain(mv, budget)?;
        let names = format!("{} {mv}", view.position().legal_san(mv));
        if let Some(index) = explanations.iter().position(|other| *other == explanation) {
            groups[index].moves.extend([" ", &names]);
            continue;
        }
        groups.push(Group {
            text: view.sentences("@", &explanation)?.join("\n"),
            moves: names,
            line: explanation.finding().map(|finding| finding.moves.clone()).unwrap_or_default(),
        });
        explanations.push(explanation);
    }
    Ok(groups)
}
