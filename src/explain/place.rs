//! A node with all that is known around it.

use std::cell::OnceCell;
use std::io;

use super::setting::Setting;
use super::tree::Tree;
use crate::rules::{Move, Position};
use crate::search::vocabulary::{End, GameKind, Purpose};
use crate::search::{
    Bound, Examiner, Finding, ForcedGame, M20Listing, MAX_PLY, Ranked, Scheme, Worth,
};
use crate::trace::node::Node;

pub struct Place<'a> {
    pub tree: &'a Tree<'a>,
    pub setting: Option<&'a Setting>,
    /// From the root down to the node.
    path: &'a [Node],
    /// Theirs, with the clocks and the castlings that a trace leaves out.
    positions: Vec<Position>,
    pub children: Vec<Node>,
    ranking: OnceCell<Option<Vec<Ranked>>>,
    pub earlier_search: Option<u64>,
}

/// Of these siblings, the search of a move that counted.
pub fn search_of(children: &[Node], mv: Move) -> Option<&Node> {
    children.iter().rfind(|child| child.arrival.mv == Some(mv) && child.offer().is_some())
}

/// What a search of a move showed it to be worth to its mover.
pub fn worth_of(child: &Node) -> Option<Worth> {
    child.offer().and(child.worth()).map(|worth| -worth)
}

/// The move that did best, unless none rose above the lower bound. Of equal ones it is `chosen`.
pub fn best_of(children: &[Node], chosen: Option<Move>) -> Option<&Node> {
    let risen = children.iter().filter(|child| {
        // A mate or a draw has its exact worth even where it falls short of the bound.
        child.offer().and(child.value()).is_some_and(|value| value < child.window.beta)
            && child
                .arrival
                .mv
                .and_then(|mv| search_of(children, mv))
                .is_some_and(|it| it.id == child.id)
    });
    risen.max_by_key(|child| (worth_of(child).map(|it| it.value), child.arrival.mv == chosen))
}

impl<'a> Place<'a> {
    /// `path` leads from a root to the node.
    pub fn new(tree: &'a Tree, setting: Option<&'a Setting>, path: &'a [Node]) -> io::Result<Self> {
        let mut positions = Vec::<Position>::with_capacity(path.len());
        for node in path {
            let reached = match (positions.last(), node.arrival.mv) {
                (None, _) => setting.map(|it| *it.game.position()),
                (Some(parent), None) if node.arrival.purpose.is_in_place() => Some(*parent),
                (Some(parent), None) => (!parent.in_check()).then(|| parent.after_pass()),
                (Some(parent), Some(mv)) => parent.play(mv).ok().map(|next| {
                    let passes = node.arrival.purpose == Purpose::ActivityTest && !next.in_check();
                    if passes { next.after_pass() } else { next }
                }),
            };
            positions.push(
                reached.filter(|it| it.chessbyte() == node.chessbyte()).unwrap_or(node.position),
            );
        }
        let node = &path[path.len() - 1];
        let earlier_search =
            if node.end() == Some(End::Table) { tree.earlier_search(node)? } else { None };
        let (children, ranking) = (tree.children(node)?, OnceCell::new());
        Ok(Self { tree, setting, path, positions, children, ranking, earlier_search })
    }

    pub const fn node(&self) -> &Node {
        &self.path[self.path.len() - 1]
    }

    pub fn position(&self) -> &Position {
        &self.positions[self.path.len() - 1]
    }

    pub fn scheme(&self) -> Option<Scheme> {
        self.setting.map(|it| it.settings.scheme)
    }

    /// Whether the trace has every child that the search gave the node.
    pub fn is_whole(&self) -> bool {
        let size = |node: &Node| node.outcome.as_ref().map(|outcome| outcome.size);
        let below = self.children.iter().try_fold(1u64, |sum, child| sum.checked_add(size(child)?));
        below.is_some() && below == size(self.node())
    }

    pub fn best_child(&self) -> Option<&Node> {
        best_of(
            &self.children,
            self.setting.filter(|_| self.node().ply == 0).and_then(|it| it.chosen),
        )
    }

    /// A searched move's worth, with its whole line if that is exact, and else the reply that settled it.
    pub fn finding(&self, child: &Node) -> io::Result<Option<Finding>> {
        let moves = Vec::from_iter(self.line_from(child)?.iter().filter_map(Node::last_move));
        Ok(worth_of(child).map(|worth| Finding { worth, moves }))
    }

    /// The nodes of that line. Where the table ended it, it goes on below the earlier search.
    pub fn line_from(&self, child: &Node) -> io::Result<Vec<Node>> {
        let mut line = vec![child.clone()];
        let longest = match worth_of(child).map(|it| it.bound) {
            Some(Bound::Exact) => MAX_PLY,
            Some(Bound::Upper) if child.end() == Some(End::CutOff) => 2,
            _ => 1,
        };
        while let Some(last) =
            line.last().filter(|it| line.len() < longest && it.end() != Some(End::EmptyMove))
        {
            let source = self.tree.source(last)?;
            let children = self.tree.children(&source)?;
            let next = best_of(&children, None).filter(|_| source.end() != Some(End::EmptyMove));
            let Some(next) = next.cloned() else { break };
            line.push(next);
        }
        Ok(line)
    }

    /// The quotas of checks are spent on the way from where the forced game began.
    pub fn forced_game(&self) -> Option<ForcedGame> {
        let start = ForcedGame::new(&self.setting?.settings);
        Some(self.path.windows(2).fold(start, |game, step| match step[0].game {
            GameKind::Forced => game.after(&step[1].position),
            _ => start,
        }))
    }

    pub fn m20_listing(&self) -> M20Listing {
        self.path.windows(2).fold(M20Listing::default(), |listing, step| {
            let (Node { position, depth, window, .. }, mv) = (&step[0], step[1].arrival.mv);
            mv.map(|mv| listing.after(position.board(), *depth, window.alpha, mv))
                .unwrap_or_default()
        })
    }

    /// Whether an active scheme selects moves here. On its last ply it searches all.
    pub fn selects(&self) -> bool {
        self.node().game == GameKind::Active && self.node().depth > 1
    }

    pub fn examiner(&self) -> Option<Examiner<'_>> {
        self.examiner_at(self.path.len() - 1)
    }

    fn examiner_at(&self, ply: usize) -> Option<Examiner<'_>> {
        let (Setting { settings, game, .. }, line) = (self.setting?, &self.positions[..=ply]);
        Some(Examiner { settings, game, line, window: self.path[ply].window })
    }

    /// Whether the opponent's last move was known to be active.
    pub fn is_threatened(&self) -> Option<bool> {
        self.is_threatened_at(self.path.len() - 1)
    }

    fn is_threatened_at(&self, ply: usize) -> Option<bool> {
        let arrival = self.path[ply].arrival;
        if arrival.purpose != Purpose::Widening || ply == 0 {
            return Some(arrival.purpose == Purpose::Active);
        }
        // What is known of one move does not depend on which others the root was given.
        let before = self.examiner_at(ply - 1)?.ranking(&[], self.is_threatened_at(ply - 1)?)?;
        before.iter().find(|it| Some(it.mv) == arrival.mv).map(|it| it.threatens)
    }

    /// The moves as the tests rank them. None unless that accounts for the moves that were searched.
    pub fn ranking(&self) -> Option<&[Ranked]> {
        let rank = || {
            let given = Vec::from_iter(self.children.iter().filter_map(Node::last_move));
            let ranking = self.examiner()?.ranking(&given, self.is_threatened()?)?;
            let mut ranked = ranking.iter().map(|it| (Some(it.mv), it.purpose));
            let mut searched =
                self.children.iter().map(|it| it.arrival).filter(|it| !it.purpose.is_test());
            searched.all(|it| ranked.next() == Some((it.mv, it.purpose))).then_some(ranking)
        };
        self.ranking.get_or_init(rank).as_deref()
    }
}
