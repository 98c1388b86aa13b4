//! A trace as a tree: a node's children, its ancestors, and where its position was met before.

use std::io;
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use crate::rules::Chessbyte;
use crate::search::record::Node;
use crate::search::vocabulary::{End, GameKind};
use crate::support::threads::lock;
use crate::trace::block::Block;
use crate::trace::filter::{Filter, Plies};
use crate::trace::reader::Trace;

/// How far back a file is read for an earlier search of a position: two million nodes.
const BLOCKS_LOOKED_BACK: usize = 64;

pub struct Tree<'t> {
    pub trace: &'t Trace,
    /// Where many questions are to be asked, their nodes.
    loaded: Option<Loaded>,
}

struct Loaded {
    /// In the order of their ids.
    nodes: Vec<Node>,
    /// By the parent's id: places among the nodes.
    children: FxHashMap<u64, Vec<usize>>,
    /// By the id of a node that the table ended.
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

impl<'t> Tree<'t> {
    pub const fn of(trace: &'t Trace) -> Self {
        Self { trace, loaded: None }
    }

    /// Keeps these nodes at hand. They are in the order of their ids, with all their ancestors.
    pub fn holding(trace: &'t Trace, nodes: Vec<Node>) -> Self {
        let mut children = FxHashMap::<_, Vec<_>>::default();
        let (mut latest, mut earlier) = (FxHashMap::default(), FxHashMap::default());
        for (place, node) in nodes.iter().enumerate() {
            node.parent.into_iter().for_each(|it| children.entry(it).or_default().push(place));
            if node.end() == Some(End::Table) {
                let wanted = (subject(node), node.value_within_bounds().is_some());
                earlier.extend(latest.get(&wanted).map(|&id| (node.id, id)));
            } else if was_searched(node) {
                latest.insert((subject(node), false), node.id);
                latest.insert((subject(node), node.value_within_bounds().is_some()), node.id);
            }
        }
        Self { trace, loaded: Some(Loaded { nodes, children, earlier, beyond: Mutex::default() }) }
    }

    pub fn roots(&self, search: u64) -> io::Result<Vec<Node>> {
        self.read(Filter { search: Some(search), ..Filter::default() }, 0)
    }

    /// Of loaded nodes, only those on a best line have their children read from the file.
    pub fn children(&self, node: &Node) -> io::Result<Vec<Node>> {
        let is_exact = node.value_within_bounds().is_some();
        match self.loaded.as_ref().map(|it| (&it.nodes, it.children.get(&node.id))) {
            _ if node.outcome.as_ref().is_some_and(|it| it.size == 1) => Ok(Vec::new()),
            Some((nodes, Some(places))) => Ok(places.iter().map(|&at| nodes[at].clone()).collect()),
            Some(_) if !is_exact && node.ply > 0 => Ok(Vec::new()),
            _ => self.read_children(node),
        }
    }

    fn read_children(&self, node: &Node) -> io::Result<Vec<Node>> {
        let kept = self.loaded.as_ref().map(|loaded| &loaded.beyond);
        if let Some(children) = kept.and_then(|kept| lock(kept).get(&node.id).cloned()) {
            return Ok(children);
        }
        let filter = Filter { subtree: Some(node.id), ..Filter::default() };
        let children = self.read(filter, node.ply.saturating_add(1))?;
        kept.inspect(|kept| _ = lock(kept).insert(node.id, children.clone()));
        Ok(children)
    }

    /// The nodes from a root down to this one. None if one of them cannot be read.
    pub fn path_to(&self, id: u64) -> io::Result<Option<Vec<Node>>> {
        let (mut path, mut next) = (Vec::<Node>::new(), Some(id));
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
        let (entries, wanted) = (self.trace.index.entries.iter().rev(), subject(node));
        let before = entries.skip_while(|entry| entry.outline.first_id >= node.id);
        for entry in before.take(BLOCKS_LOOKED_BACK) {
            let nodes = self.trace.block(entry, u8::MAX)?.map(|it| it.nodes).unwrap_or_default();
            let fits = |it: &&Node| {
                let is_enough =
                    it.value_within_bounds().is_some() || node.value_within_bounds().is_none();
                it.id < node.id && was_searched(it) && subject(it) == wanted && is_enough
            };
            if let Some(found) = nodes.iter().rfind(fits) {
                return Ok(Some(found.id));
            }
        }
        Ok(None)
    }

    /// The node whose children show a node's exact value: itself, or the one that filled the table.
    pub fn source(&self, node: &Node) -> io::Result<Node> {
        let is_recalled = node.end() == Some(End::Table) && node.value_within_bounds().is_some();
        let id = if is_recalled { self.earlier_search(node)? } else { None };
        // A mate's value depends on its ply.
        let agrees = |it: &Node| {
            it.value()
                .zip(node.value())
                .is_some_and(|(then, now)| then == now || (then.is_decisive() && now.is_decisive()))
        };
        let earlier = id.map(|id| self.node(id, u8::MAX)).transpose()?.flatten();
        Ok(earlier.filter(agrees).unwrap_or_else(|| node.clone()))
    }

    fn node(&self, id: u64, deepest: u8) -> io::Result<Option<Node>> {
        let among = |nodes: &[Node]| {
            nodes.binary_search_by_key(&id, |node| node.id).ok().map(|at| nodes[at].clone())
        };
        if let Some(node) = self.loaded.as_ref().and_then(|it| among(&it.nodes)) {
            return Ok(Some(node));
        }
        let Some(entry) = self.trace.index.starting_at(id).first() else { return Ok(None) };
        Ok(self.trace.block(entry, deepest)?.and_then(|block| among(&block.nodes)))
    }

    /// The nodes of one ply, of what a filter admits.
    fn read(&self, filter: Filter, ply: u8) -> io::Result<Vec<Node>> {
        let (filter, mut nodes) =
            (Filter { plies: Plies { least: ply, most: ply }, ..filter }, Vec::new());
        let admitted =
            |block: Block| Vec::from_iter(filter.admitted(&block).map(|it| it.node.clone()));
        self.trace.map_blocks(filter.entries(&self.trace.index), ply, admitted, |mut more| {
            nodes.append(&mut more);
            Ok(())
        })?;
        Ok(nodes)
    }
}
