//! One search of a trace, read from start to end.

use std::io;

use super::Scope;
use crate::rules::Position;
use crate::search::Scheme;
use crate::search::record::Node;
use crate::search::vocabulary::Purpose;
use crate::trace::index::{IndexedBlock, Search};
use crate::trace::reader::Trace;
use crate::trace::search::SearchResult;

pub struct Searched<'t> {
    pub(super) trace: &'t Trace,
    search: &'t Search,
    pub root: Position,
    pub scheme: Scheme,
}

/// Where a node stands to the scope of a walk.
#[derive(Clone, Copy)]
enum Standing<S> {
    /// On the line that leads to it.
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
        let read = |search| {
            let start = trace.start_of(search)?;
            let root = start.as_ref().and_then(|start| start.fen.parse().ok());
            Ok(start.zip(root).map(|(start, root)| Self {
                trace,
                search,
                root,
                scheme: start.scheme,
            }))
        };
        trace.index.searches.iter().map(read).filter_map(Result::transpose).collect()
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

    /// In order, as far as the first gap.
    pub(super) fn nodes(&self) -> impl Iterator<Item = io::Result<Node>> {
        let entries = self.entries();
        let mut next_id =
            entries.first().filter(|it| it.outline.open.is_empty()).map(|it| it.outline.first_id);
        self.trace.nodes_in(entries).take_while(move |node| {
            node.as_ref().map_or(true, |node| next_id.replace(node.id + 1) == Some(node.id))
        })
    }

    /// Visits the nodes of a scope down to a ply. `enter` is given what it gave for the node's
    /// parent, or None at the top. Where it gives None, the node's subtree is passed over.
    pub(super) fn walk<S: Copy + Send>(
        &self,
        scope: Scope,
        deepest: u8,
        mut enter: impl FnMut(&Node, Option<S>) -> Option<S> + Send,
    ) -> io::Result<()> {
        let mut path: Vec<(u64, Standing<S>)> = Vec::new();
        let mut visit = |node: &Node| {
            let ply = usize::from(node.ply);
            path.truncate(ply);
            let parent = path.last().filter(|(id, _)| Some(*id) == node.parent).map(|it| it.1);
            let is_on_line = match parent {
                None => ply == 0 && scope.depth.is_none_or(|depth| depth == node.iteration),
                Some(Standing::Before) => {
                    is_play(node) && node.arrival.mv == Some(scope.line[ply - 1])
                }
                Some(_) => false,
            };
            let mut enter = |above| enter(node, above).map_or(Standing::Outside, Standing::Within);
            let standing = match parent {
                Some(Standing::Within(above)) => enter(Some(above)),
                _ if !is_on_line => Standing::Outside,
                _ if ply == scope.line.len() => enter(None),
                _ => Standing::Before,
            };
            path.push((node.id, standing));
        };
        let entries = self.entries().iter().filter(|entry| entry.outline.shallowest <= deepest);
        self.trace.map_blocks(
            entries,
            deepest,
            |block| block.nodes,
            |nodes| {
                nodes.iter().filter(|node| node.ply <= deepest).for_each(&mut visit);
                Ok(())
            },
        )
    }
}
