//! Answers to "why not this move?". A saved page carries one for every legal move at every node
//! that it holds whole.

use std::collections::hash_map::Entry;
use std::io::{self, Write};

use base64::Engine;
use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::explain::{Explanation, NodeBudget, NodeView, SearchContext, Summary, TraceTree};
use crate::rules::{Move, Position};
use crate::search::record::Node;

/// A browser unpacks so many nodes' answers at a time.
const NODES_IN_A_PARCEL: usize = 512;
/// What a whole page may spend on searching moves again.
const NODES_FOR_A_PAGE: u64 = 600_000_000;
/// About how many moves of a search get a share of that.
const USUAL_MOVES: u64 = 60;

#[derive(Serialize)]
pub struct NamedMove {
    san: String,
    coordinates: Move,
}

impl NamedMove {
    pub fn new(position: &Position, mv: Move) -> Self {
        Self { san: position.legal_san(mv), coordinates: mv }
    }
}

pub fn legal_moves(position: &Position) -> Vec<NamedMove> {
    position.legal_moves().map(|mv| NamedMove::new(position, mv)).collect()
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct PageAnswer {
    /// A line for each point.
    text: String,
    /// The play to draw on the board.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    line: Vec<Move>,
    /// The root of another tree, if the move was searched there and not here.
    #[serde(skip_serializing_if = "Option::is_none")]
    searched_at: Option<u64>,
}

impl PageAnswer {
    /// `path` leads from a root to the node at which the move is asked about.
    pub fn to(tree: &TraceTree, path: &[Node], mv: Move, budget: NodeBudget) -> io::Result<Self> {
        let context = SearchContext::of(tree, &path[0])?;
        let view = NodeView::new(tree, &context, path)?;
        Self::of(&view, &view.position().legal_san(mv), &view.explain(mv, budget)?)
    }

    fn of(view: &NodeView, name: &str, explanation: &Explanation) -> io::Result<Self> {
        let searched_at = match &explanation.detour {
            Some(detour) if explanation.fate.finding().is_some() => Some(detour.root.id),
            _ => None,
        };
        Ok(Self {
            text: view.sentences(name, explanation)?.join("\n"),
            line: explanation.finding().map(|finding| finding.moves.clone()).unwrap_or_default(),
            searched_at,
        })
    }
}

/// The answers at a run of nodes.
#[derive(Serialize)]
pub struct Parcel {
    /// The first node's id.
    first: u64,
    /// Each node's [`SharedAnswer`]s by its id, as JSON in gzip in base 64.
    packed: String,
}

/// One answer for several moves.
#[derive(Serialize)]
struct SharedAnswer {
    /// Its text has `@` for the move's name.
    #[serde(flatten)]
    answer: PageAnswer,
    /// Each move in standard notation and in coordinates, with spaces between.
    moves: String,
}

/// What a saved page spends on searching moves again. It spends only at the nodes on which a
/// search opens: the root that gave its result, and the position after its move.
pub struct PageBudget {
    searches: u64,
    /// By the id of such a node: the move that the game has there, if it is known.
    nodes: FxHashMap<u64, Option<Move>>,
}

impl PageBudget {
    pub fn for_searches(count: usize) -> Self {
        Self { searches: count.max(1) as u64, nodes: FxHashMap::default() }
    }

    pub fn add_search(&mut self, summary: &Summary, move_of_game: Option<Move>) {
        self.nodes.insert(summary.root, move_of_game);
        if let Some(after_move) = summary.line.first().and_then(|step| step.id) {
            self.nodes.insert(after_move, None);
        }
    }

    /// For the move that a search chose or that a game has, which every reader asks about.
    pub fn for_main_move(&self) -> NodeBudget {
        NodeBudget((NODES_FOR_A_PAGE / self.searches).min(NodeBudget::FULL.0))
    }

    fn for_move(&self, node: u64, mv: Move) -> NodeBudget {
        match self.nodes.get(&node) {
            None => NodeBudget::NONE,
            Some(&move_of_game) if move_of_game == Some(mv) => self.for_main_move(),
            Some(_) => NodeBudget(NODES_FOR_A_PAGE / USUAL_MOVES / self.searches),
        }
    }
}

/// The ids are in order.
pub fn parcels(tree: &TraceTree, ids: &[u64], budget: &PageBudget) -> io::Result<Vec<Parcel>> {
    ids.par_chunks(NODES_IN_A_PARCEL).map(|ids| parcel(tree, ids, budget)).collect()
}

fn parcel(tree: &TraceTree, ids: &[u64], budget: &PageBudget) -> io::Result<Parcel> {
    let mut answers = FxHashMap::default();
    let mut contexts_by_root = FxHashMap::default();
    for &id in ids {
        let Some(path) = tree.path_to(id)? else { continue };
        let root = &path[0];
        let context = match contexts_by_root.entry(root.id) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(SearchContext::of(tree, root)?),
        };
        let view = NodeView::new(tree, context, &path)?;
        if view.is_whole() || !view.children().is_empty() {
            answers.insert(id, shared_answers(&view, budget)?);
        }
    }
    let mut packed = GzEncoder::new(Vec::new(), Compression::new(4));
    packed.write_all(&serde_json::to_vec(&answers)?)?;
    Ok(Parcel { first: ids[0], packed: base64::prelude::BASE64_STANDARD.encode(packed.finish()?) })
}

fn shared_answers(view: &NodeView, budget: &PageBudget) -> io::Result<Vec<SharedAnswer>> {
    let mut explanations: Vec<Explanation> = Vec::new();
    let mut answers: Vec<SharedAnswer> = Vec::new();
    for mv in view.position().legal_moves() {
        let explanation = view.explain(mv, budget.for_move(view.node().id, mv))?;
        let names = format!("{} {mv}", view.position().legal_san(mv));
        if let Some(index) = explanations.iter().position(|other| *other == explanation) {
            answers[index].moves.extend([" ", &names]);
        } else {
            let answer = PageAnswer::of(view, "@", &explanation)?;
            answers.push(SharedAnswer { answer, moves: names });
            explanations.push(explanation);
        }
    }
    Ok(answers)
}
