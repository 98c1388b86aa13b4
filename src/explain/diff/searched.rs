//! One search of a trace, read from start to end.

use std::io;

use crate::explain::Wording;
use crate::rules::{Move, Position};
use crate::search::Scheme;
use crate::search::record::Node;
use crate::search::vocabulary::Purpose;
use crate::trace::index::{IndexedBlock, Search};
use crate::trace::reader::Trace;
use crate::trace::search::SearchResult;

/// The part of the searches that is counted and compared.
#[derive(Clone, Copy, Default)]
pub struct DiffScope<'m> {
    /// Only what lies at and below this line from the root.
    pub line: &'m [Move],
    /// Only the trees with this depth constant.
    pub depth: Option<u8>,
}

pub struct Searched<'t> {
    pub(super) trace: &'t Trace,
    search: &'t Search,
    pub root: Position,
    pub scheme: Scheme,
    /// For the root.
    pub wording: Wording,
}

/// Where a node stands to the scope of a walk.
#[derive(Clone, Copy)]
enum Relation<S> {
    /// On the line that leads to the scope.
    Before,
    Within(S),
    Outside,
}

/// Whether the node is a search of a move, and no test or pass.
pub fn is_play(node: &Node) -> bool {
    use Purpose::{ActivityTest, ProbCutTest, SafetyTest};
    node.arrival.mv.is_some() && !matches!(node.purpose(), SafetyTest | ActivityTest | ProbCutTest)
}

impl<'t> Searched<'t> {
    /// The searches whose starts can be read.
    pub fn all_of(trace: &'t Trace) -> io::Result<Vec<Self>> {
        let mut all = Vec::new();
        for search in &trace.index.searches {
            if let Some(start) = trace.start_of(search)?
                && let Ok(root) = start.fen.parse()
            {
                let settings = start.settings().unwrap_or_default();
                let wording = Wording::new(&root, &settings);
                all.push(Self { trace, search, root, scheme: start.scheme, wording });
            }
        }
        Ok(all)
    }

    pub const fn number(&self) -> u64 {
        self.search.number
    }

    pub const fn result(&self) -> Option<&SearchResult> {
        self.search.result.as_ref()
    }

    fn entries(&self) -> &'t [IndexedBlock] {
        &self.trace.index.entries[self.search.blocks.clone()]
    }

    /// The nodes in order, as far as the first gap.
    pub(super) fn nodes(&self) -> impl Iterator<Item = io::Result<Node>> {
        let entries = self.entries();
        let mut next_id = match entries.first() {
            Some(entry) if entry.outline.open.is_empty() => Some(entry.outline.first_id),
            _ => None,
        };
        self.trace.nodes_in(entries).take_while(move |node| {
            let Ok(node) = node else { return true };
            let follows = next_id == Some(node.id);
            next_id = Some(node.id + 1);
            follows
        })
    }

    /// Visits the nodes of a scope down to a ply. `enter` is given what it gave for the node's
    /// parent, or None at the top. Where it gives None, the node's subtree is passed over.
    pub(super) fn walk<S: Copy + Send>(
        &self,
        scope: DiffScope,
        deepest: u8,
        mut enter: impl FnMut(&Node, Option<S>) -> Option<S> + Send,
    ) -> io::Result<()> {
        let mut path: Vec<(u64, Relation<S>)> = Vec::new();
        let mut visit = |node: &Node| {
            let ply = usize::from(node.ply);
            path.truncate(ply);
            let parent = match path.last() {
                Some(&(id, relation)) if Some(id) == node.parent => Some(relation),
                _ => None,
            };
            let is_on_line = match parent {
                None => ply == 0 && scope.depth.is_none_or(|depth| depth == node.iteration),
                Some(Relation::Before) => {
                    is_play(node) && node.arrival.mv == Some(scope.line[ply - 1])
                }
                Some(_) => false,
            };
            let mut enter = |above| enter(node, above).map_or(Relation::Outside, Relation::Within);
            let relation = match parent {
                Some(Relation::Within(above)) => enter(Some(above)),
                _ if !is_on_line => Relation::Outside,
                _ if ply == scope.line.len() => enter(None),
                _ => Relation::Before,
            };
            path.push((node.id, relation));
        };
        let entries = self.entries().iter().filter(|entry| entry.outline.shallowest <= deepest);
        self.trace.map_blocks(
            entries,
            deepest,
            |block| block.nodes,
            |nodes| {
                for node in nodes.iter().filter(|node| node.ply <= deepest) {
                    visit(node);
                }
                Ok(())
            },
        )
    }
}
