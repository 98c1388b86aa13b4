//! Nodes as the page takes them, with their values already in words.

use std::collections::BTreeMap;
use std::io;

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

use crate::eval::Value;
use crate::explain::{Task, TraceTree, Wording};
use crate::rules::{Chessbyte, Position};
use crate::search::record::Node;
use crate::search::vocabulary::{End, Purpose};
use crate::search::{Settings, Worth};
use crate::trace::filter::FilteredNode;
use crate::trace::index::Index;

/// Some nodes, parents before children.
#[derive(Default, Serialize)]
pub struct PageNodes {
    phrases: Phrases,
    nodes: Vec<PageNode>,
}

/// Every text that the nodes have, once each.
#[derive(Default)]
struct Phrases(FxHashMap<String, Phrase>);

/// A text's place in the list of phrases.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
struct Phrase(u32);

struct PageNode {
    id: u64,
    /// At the top of what is shown, the search's number. Below it, minus the step back to the parent's id.
    above: i64,
    /// The nodes of its subtree.
    size: u64,
    depth: u8,
    /// The game, the purpose, the end and the bound, each by its place in its list.
    codes: [Option<u8>; 4],
    /// Whether its value counts towards its parent's.
    counts: bool,
    /// Packed, for the page to compare but never to show.
    beta: i32,
    value: Option<i32>,
    phrases: [Phrase; NodeText::PARTS],
}

/// All that the page prints of a node. A part that does not apply is empty.
#[derive(Default)]
struct NodeText {
    san: String,
    coordinates: String,
    /// What turns the parent's chessbyte into its own, or at the top what turns zeros into it.
    changes: String,
    /// The last two fields of the FEN.
    clocks: String,
    /// "White to move", "Black is checkmated".
    turn: String,
    /// The value for the side that made the move, in as few signs as will do.
    figures: String,
    /// The value, the window, the estimate and the empty move are for the side to move.
    value: String,
    window: String,
    estimate: String,
    empty_move: String,
    skipped: String,
}

/// How each tree of some searches is worded, by the id of its root.
#[derive(Default)]
pub struct TreeWordings(BTreeMap<u64, Wording>);

impl PageNodes {
    pub const fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn ids(&self) -> Vec<u64> {
        self.nodes.iter().map(|node| node.id).collect()
    }

    /// A node whose parent is not admitted stands at the top.
    pub fn add(&mut self, filtered: FilteredNode, wordings: &TreeWordings, index: &Index) {
        let node = filtered.node;
        let above = match node.parent {
            Some(parent) if filtered.is_parent_admitted => parent as i64 - node.id as i64,
            _ => node.search as i64,
        };
        let text = NodeText::of(filtered, wordings.of_tree_with(node));
        self.nodes.push(PageNode {
            id: node.id,
            above,
            size: index.size_of(node),
            depth: node.depth,
            codes: [
                Some(node.game as u8),
                Some(node.purpose() as u8),
                node.end().map(|end| end as u8),
                node.worth().map(|worth| worth.bound as u8),
            ],
            counts: node.offer().is_some(),
            beta: node.window.beta.bits(),
            value: node.value().map(Value::bits),
            phrases: text.into_parts().map(|part| self.phrases.share(part)),
        });
    }
}

/// An array, since names would double the size of a page. `model.js` has the same order.
impl Serialize for PageNode {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { id, above, size, depth, codes, counts, beta, value, phrases } = self;
        (id, above, size, depth, codes, u8::from(*counts), beta, value, phrases)
            .serialize(serializer)
    }
}

impl Phrases {
    fn share(&mut self, text: String) -> Phrase {
        let next = Phrase(self.0.len() as u32);
        *self.0.entry(text).or_insert(next)
    }
}

impl Serialize for Phrases {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut texts: Vec<_> = self.0.keys().collect();
        texts.sort_by_cached_key(|&text| self.0[text]);
        texts.serialize(serializer)
    }
}

impl NodeText {
    const PARTS: usize = 11;

    /// In the order of `model.js`.
    fn into_parts(self) -> [String; Self::PARTS] {
        [
            self.san,
            self.coordinates,
            self.changes,
            self.clocks,
            self.turn,
            self.figures,
            self.value,
            self.window,
            self.estimate,
            self.empty_move,
            self.skipped,
        ]
    }

    fn of(filtered: FilteredNode, at_root: Wording) -> Self {
        let FilteredNode { node, parent, is_parent_admitted, .. } = filtered;
        let position = &node.position;
        let wording =
            at_root.below_root(position, node.plies_from_root.into()).at_depth(node.depth);
        let before = match parent {
            Some(parent) if is_parent_admitted => parent.chessbyte(),
            _ => Chessbyte::default(),
        };
        let mut text = Self {
            changes: changes(before, position.chessbyte()),
            turn: turn(position),
            window: wording.window(node.window),
            skipped: skipped(node),
            ..Self::default()
        };
        if node.has_clocks {
            text.clocks = format!("{} {}", position.halfmove_clock(), position.move_number());
        }
        if let Some(mv) = node.last_move()
            && let Some(parent) = parent
        {
            text.san = parent.legal_san(mv);
            text.coordinates = mv.to_string();
        }
        if let Some(worth) = node.worth() {
            text.figures = figures(node, worth, parent, wording);
            text.value = wording.value(worth);
        }
        if let Some(estimate) = estimate(node) {
            text.estimate = wording.value(Worth::exact(estimate));
        }
        if let Some(value) = node.outcome.as_ref().and_then(|outcome| outcome.empty_move) {
            text.empty_move = wording.value(Worth::exact(value));
        }
        text
    }
}

/// Three hexadecimal digits for each square that differs: two for the square, one for its new digit.
fn changes(from: Chessbyte, to: Chessbyte) -> String {
    from.difference(&to)
        .map(|square| format!("{:02x}{:x}", square.index(), to.digit(square).number()))
        .collect()
}

fn turn(position: &Position) -> String {
    let state = if position.has_move() {
        "to move"
    } else if position.in_check() {
        "is checkmated"
    } else {
        "is stalemated"
    };
    format!("{} {state}", position.turn())
}

fn skipped(node: &Node) -> String {
    let Some(outcome) = &node.outcome else { return String::new() };
    let mut names = Vec::new();
    for &(mv, _) in &outcome.skipped {
        let name = node.position.legal_san(mv);
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names.join(", ")
}

/// The value for the side that made the move, as a reader of a list of moves expects.
fn figures(node: &Node, worth: Worth, parent: Option<&Position>, wording: Wording) -> String {
    // At a root, and in these tests, the side to move is already that side.
    let keeps_turn = node.purpose().is_in_place() || node.purpose() == Purpose::ActivityTest;
    match parent {
        _ if node.end() == Some(End::Mate) && node.position.is_mate() => "checkmate".to_owned(),
        _ if worth == Worth::exact(Value::DRAW) && node.position.is_stalemate() => {
            "stalemate".to_owned()
        }
        Some(parent) if !keeps_turn => wording
            .below_root(parent, node.plies_from_root.saturating_sub(1).into())
            .at_depth(node.depth.saturating_add(1))
            .figures(-worth),
        _ => wording.figures(worth),
    }
}

/// The value that the search gave back, if that is more than it proved. Past a bound, a mate may
/// be only a mark for "no move was found", so none is given.
fn estimate(node: &Node) -> Option<Value> {
    let value = node.value()?;
    let is_estimate = value != node.worth()?.value && !value.is_decisive();
    is_estimate.then_some(value)
}

impl TreeWordings {
    pub fn add_search(&mut self, tree: &TraceTree, number: u64) -> io::Result<()> {
        let Some(search) = tree.trace.index.search_numbered(number) else { return Ok(()) };
        let start = tree.trace.start_of(search)?;
        for root in tree.roots(number)? {
            let task = start.as_ref().and_then(|start| Task::read(start, &root));
            let settings = task.map(|task| task.settings).unwrap_or_default();
            self.0.insert(root.id, Wording::new(&root.position, &settings));
        }
        Ok(())
    }

    fn of_tree_with(&self, node: &Node) -> Wording {
        match self.0.range(..=node.id).next_back() {
            Some((_, &wording)) => wording,
            // Damage has taken the root.
            None => Wording::new(&node.position, &Settings::default()),
        }
    }
}
