//! Checks a search's result against the trees that it names. Formats 1 and 2 name none.

use super::node::{CheckResult, require};
use crate::eval::Value;
use crate::rules::{Move, Position};
use crate::search::record::Node;
use crate::search::{Basis, Bound};
use crate::trace::search::{ResultLine, SearchResult};

/// Whether the node is a root that the result names, or a search of a line's first move at its root.
pub fn is_named_by(result: &SearchResult, node: &Node) -> bool {
    let mut lines = result.lines.iter().flatten();
    match (node.ply, node.last_move()) {
        (0, _) => {
            result.last_finished == Some(node.id) || lines.any(|line| line.root == Some(node.id))
        }
        (1, Some(mv)) => {
            lines.any(|line| line.root == node.parent && line.moves.starts_with(&mv.to_string()))
        }
        _ => false,
    }
}

/// A result, with the position that was searched and the nodes that it [names](is_named_by).
pub struct ResultCheck<'a> {
    pub result: &'a SearchResult,
    pub position: Position,
    pub named: &'a [Node],
}

impl ResultCheck<'_> {
    pub fn faults(&self) -> Vec<String> {
        let Some(lines) = &self.result.lines else { return Vec::new() };
        let search = self.result.search;
        let mut faults = Vec::new();
        let first_move = lines.first().and_then(|line| line.moves.split_whitespace().next());
        if self.result.best.as_deref() != first_move {
            faults.push(format!("search {search}: its best move does not begin its first line"));
        }
        if self.result.last_finished.is_some_and(|id| !self.is_root(id)) {
            faults.push(format!("search {search}: its last finished tree is not one of its own"));
        }
        for (number, line) in (1..).zip(lines) {
            if let Err(why) = self.check_line(line) {
                faults.push(format!("search {search}, line {number}: {why}"));
            }
        }
        faults
    }

    fn is_root(&self, id: u64) -> bool {
        self.named.iter().any(|node| node.id == id && node.ply == 0)
    }

    fn check_line(&self, line: &ResultLine) -> CheckResult {
        let moves = self.legal_moves_of(line).ok_or("its moves are not legal")?;
        let Some(&first) = moves.first() else {
            return require(!self.position.has_move(), "it has no move, and the game is not over");
        };
        require(
            line.root.is_none_or(|id| self.is_root(id)),
            "its root is not one of the search's",
        )?;
        if self.result.basis != Some(Basis::Search) {
            return Ok(());
        }
        let root = line.root.ok_or("it names no tree")?;
        let searches = |node: &&Node| node.parent == Some(root) && node.last_move() == Some(first);
        let mut children = self.named.iter().filter(searches);
        require(
            children.any(|child| bears_out(child, line, moves.len())),
            "no finished search of its first move bears out its value",
        )
    }

    fn legal_moves_of(&self, line: &ResultLine) -> Option<Vec<Move>> {
        let mut position = self.position;
        let mut moves = Vec::new();
        for word in line.moves.split_whitespace() {
            let mv = position.parse_move(word).ok()?;
            position = position.after(mv);
            moves.push(mv);
        }
        Some(moves)
    }
}

/// Whether a child of the root shows what a line of so many plies claims.
fn bears_out(child: &Node, line: &ResultLine, plies: usize) -> bool {
    let Some(mut offer) = child.offer() else { return false };
    let Some(worth) = child.worth() else { return false };
    // Where all mates are equal, the result counts a mate by the length of its line.
    if offer.mate_plies() == Some(0) {
        offer = offer.rebased(-(plies as i32));
    }
    // A window may end at a mate, since there is nothing beyond one.
    let proved = if offer.is_decisive() { Bound::Exact } else { (-worth).bound };
    let claimed = Value::from_bits(line.value);
    match line.bound {
        Bound::Exact => offer == claimed && proved == Bound::Exact,
        Bound::Lower => offer >= claimed && proved != Bound::Upper,
        Bound::Upper => offer <= claimed && proved != Bound::Lower,
    }
}
