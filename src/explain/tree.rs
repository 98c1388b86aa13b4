//! A trace as a tree: a node's children, its ancestors, and where its position was met before.

use std::io;
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use crate::rules::{Chessbyte, Move};
use crate::search::record::Node;
use crate::search::vocabulary::{End, GameKind};
use crate::search::{Bound, Finding, MAX_PLY, Worth};
use crate::support::threads::lock;
use crate::trace::filter::{Filter, Plies};
use crate::trace::reader::Trace;

/// How far back a file is read for an earlier search of a position: two million nodes.
const BLOCKS_LOOKED_BACK: usize = 64;

pub struct TraceTree<'t> {
    pub trace: &'t Trace,
    /// The nodes that are kept at hand, where many questions are to be asked.
    loaded: Option<Loaded>,
    /// By search, the roots that have been read.
    roots: Mutex<FxHashMap<u64, Vec<Node>>>,
}

struct Loaded {
    /// In the order of their ids.
    nodes: Vec<Node>,
    /// By the parent's id: indices into `nodes`.
    children: FxHashMap<u64, Vec<usize>>,
    /// By the id of a node that the table ended: the id of its earlier search.
    earlier: FxHashMap<u64, u64>,
    /// By the parent's id: children that had to be read, since many answers share a best line.
    beyond: Mutex<FxHashMap<u64, Vec<Node>>>,
}

/// Two nodes with the same subject could share an entry of the table.
fn subject(node: &Node) -> (Chessbyte, GameKind, u8) {
    (
        node.position.key(),
        node.game,
        if node.game.shares_values_among_depths() { 0 } else { node.depth },
    )
}

fn was_searched(node: &Node) -> bool {
    !matches!(node.end(), None | Some(End::Table | End::Stopped))
}

/// Of these siblings, the search of a move that counted.
pub fn search_of(children: &[Node], mv: Move) -> Option<&Node> {
    children.iter().rfind(|child| child.arrival.mv == Some(mv) && child.offer().is_some())
}

/// What a search of a move showed it to be worth to its mover.
fn worth_of(child: &Node) -> Option<Worth> {
    child.offer()?;
    Some(-child.worth()?)
}

/// The move that did best, unless none rose above the lower bound. Of equal ones it is `chosen`.
pub fn best_of(children: &[Node], chosen: Option<Move>) -> Option<&Node> {
    let has_risen = |child: &&Node| {
        let Some(mv) = child.last_move() else { return false };
        let counted = search_of(children, mv).is_some_and(|search| search.id == child.id);
        // A mate or a draw has its exact worth even where it falls short of the bound.
        counted && child.value().is_some_and(|value| value < child.window.beta)
    };
    let merit =
        |child: &&Node| (worth_of(child).map(|worth| worth.value), child.last_move() == chosen);
    children.iter().filter(has_risen).max_by_key(merit)
}

impl<'t> TraceTree<'t> {
    pub fn of(trace: &'t Trace) -> Self {
        Self { trace, loaded: None, roots: Mutex::default() }
    }

    /// Keeps these nodes at hand. They are in the order of their ids, with all their ancestors.
    pub fn holding(trace: &'t Trace, nodes: Vec<Node>) -> Self {
        let mut children = FxHashMap::<_, Vec<_>>::default();
        let mut latest = FxHashMap::default();
        let mut earlier = FxHashMap::default();
        for (index, node) in nodes.iter().enumerate() {
            if let Some(parent) = node.parent {
                children.entry(parent).or_default().push(index);
            }
            if node.end() == Some(End::Table) {
                let wanted = (subject(node), node.value_within_bounds().is_some());
                if let Some(&id) = latest.get(&wanted) {
                    earlier.insert(node.id, id);
                }
            } else if was_searched(node) {
                latest.insert((subject(node), false), node.id);
                latest.insert((subject(node), node.value_within_bounds().is_some()), node.id);
            }
        }
        let loaded = Loaded { nodes, children, earlier, beyond: Mutex::default() };
        Self { loaded: Some(loaded), ..Self::of(trace) }
    }

    pub fn roots(&self, search: u64) -> io::Result<Vec<Node>> {
        if let Some(roots) = lock(&self.roots).get(&search) {
            return Ok(roots.clone());
        }
        let roots = self.read(Filter { search: Some(search), ..Filter::default() }, 0)?;
        lock(&self.roots).insert(search, roots.clone());
        Ok(roots)
    }

    /// Of loaded nodes, only those on a best line have their children read from the file.
    pub fn children(&self, node: &Node) -> io::Result<Vec<Node>> {
        if node.outcome.as_ref().is_some_and(|outcome| outcome.size == 1) {
            return Ok(Vec::new());
        }
        let Some(loaded) = &self.loaded else { return self.read_children(node) };
        if let Some(indices) = loaded.children.get(&node.id) {
            return Ok(indices.iter().map(|&index| loaded.nodes[index].clone()).collect());
        }
        if node.ply > 0 && node.value_within_bounds().is_none() {
            return Ok(Vec::new());
        }
        if let Some(children) = lock(&loaded.beyond).get(&node.id) {
            return Ok(children.clone());
        }
        let children = self.read_children(node)?;
        lock(&loaded.beyond).insert(node.id, children.clone());
        Ok(children)
    }

    fn read_children(&self, node: &Node) -> io::Result<Vec<Node>> {
        self.read(
            Filter { subtree: Some(node.id), ..Filter::default() },
            node.ply.saturating_add(1),
        )
    }

    /// A searched move's worth, with its whole line if that is exact, and else the reply that settled it.
    pub fn finding(&self, child: &Node) -> io::Result<Option<Finding>> {
        let moves = self.line_from(child)?.iter().filter_map(Node::last_move).collect();
        Ok(worth_of(child).map(|worth| Finding { worth, moves }))
    }

    /// The nodes of a finding's line. Where the table ended it, it goes on below the earlier search.
    pub fn line_from(&self, child: &Node) -> io::Result<Vec<Node>> {
        let longest = match worth_of(child).map(|worth| worth.bound) {
            Some(Bound::Exact) => MAX_PLY,
            Some(Bound::Upper) if child.end() == Some(End::CutOff) => 2,
            _ => 1,
        };
        let mut line = vec![child.clone()];
        while line.len() < longest {
            let source = self.source(&line[line.len() - 1])?;
            if source.end() == Some(End::EmptyMove) {
                break;
            }
            let children = self.children(&source)?;
            let Some(next) = best_of(&children, None) else { break };
            line.push(next.clone());
        }
        Ok(line)
    }

    /// The nodes from a root down to this one. None if one of them cannot be read.
    pub fn path_to(&self, id: u64) -> io::Result<Option<Vec<Node>>> {
        let mut path: Vec<Node> = Vec::new();
        let mut next = Some(id);
        while let Some(id) = next {
            let deepest = path.last().map_or(u8::MAX, |child| child.ply);
            let Some(node) = self.node(id, deepest)? else { return Ok(None) };
            next = node.parent.filter(|&parent| parent < id);
            path.push(node);
        }
        path.reverse();
        Ok(Some(path))
    }

    /// The last node before this one at which its position was searched, if that is not far back.
    /// An exact value can only have come from an exact search.
    pub fn earlier_search(&self, node: &Node) -> io::Result<Option<u64>> {
        if let Some(loaded) = &self.loaded {
            return Ok(loaded.earlier.get(&node.id).copied());
        }
        let wanted = subject(node);
        let needs_exact = node.value_within_bounds().is_some();
        let fits = |earlier: &&Node| {
            let is_enough = earlier.value_within_bounds().is_some() || !needs_exact;
            earlier.id < node.id && was_searched(earlier) && subject(earlier) == wanted && is_enough
        };
        let entries = self.trace.index.entries.iter().rev();
        for entry in
            entries.skip_while(|entry| entry.outline.first_id >= node.id).take(BLOCKS_LOOKED_BACK)
        {
            if let Some(block) = self.trace.block(entry, u8::MAX)?
                && let Some(found) = block.nodes.iter().rfind(fits)
            {
                return Ok(Some(found.id));
            }
        }
        Ok(None)
    }

    /// The node whose children show a node's exact value: itself, or the one that filled the table.
    pub fn source(&self, node: &Node) -> io::Result<Node> {
        if node.end() == Some(End::Table)
            && let Some(now) = node.value_within_bounds()
            && let Some(id) = self.earlier_search(node)?
            && let Some(earlier) = self.node(id, u8::MAX)?
            && let Some(then) = earlier.value()
            // A mate's value depends on its ply.
            && (then == now || (then.is_decisive() && now.is_decisive()))
        {
            return Ok(earlier);
        }
        Ok(node.clone())
    }

    fn node(&self, id: u64, deepest: u8) -> io::Result<Option<Node>> {
        let among = |nodes: &[Node]| {
            let index = nodes.binary_search_by_key(&id, |node| node.id).ok()?;
            Some(nodes[index].clone())
        };
        if let Some(node) = self.loaded.as_ref().and_then(|loaded| among(&loaded.nodes)) {
            return Ok(Some(node));
        }
        let Some(entry) = self.trace.index.starting_at(id).first() else { return Ok(None) };
        Ok(self.trace.block(entry, deepest)?.and_then(|block| among(&block.nodes)))
    }

    /// The nodes of one ply, of what a filter admits.
    fn read(&self, filter: Filter, ply: u8) -> io::Result<Vec<Node>> {
        let filter = Filter { plies: Plies { least: ply, most: ply }, ..filter };
        self.trace.admitted_nodes(filter, filter.entries(&self.trace.index))
    }
}
