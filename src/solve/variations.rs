//! Writes a tree of moves as PGN with variations, for a strategy and for an extract alike.

use crate::notation::pgn::PgnWriter;
use crate::rules::{Move, Position};

/// A move, and the number of the node that it leads to.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub mv: Move,
    pub node: usize,
}

/// How a line goes on from a node.
pub enum Continuation {
    /// The first move continues the line, and the others are variations. With none, it ends.
    Moves(Vec<Edge>),
    /// The node's moves have been written elsewhere.
    Transposes,
}

/// Moves between numbered nodes, of which 0 is the root.
pub trait MoveTree {
    fn visit(&mut self, node: usize, position: &Position) -> Continuation;

    /// Writes any marks and comments on the move just played from `before`, which led to `node`.
    fn annotate(&self, _pgn: &mut PgnWriter, _node: usize, _before: &Position) {}
}

/// Writes all the moves from the root, and gives the position in which the main line ends.
pub fn write_tree(pgn: &mut PgnWriter, mut tree: impl MoveTree, root: Position) -> Position {
    write_line(pgn, &mut tree, 0, root)
}

fn write_line(
    pgn: &mut PgnWriter,
    tree: &mut impl MoveTree,
    mut node: usize,
    mut position: Position,
) -> Position {
    loop {
        let Continuation::Moves(edges) = tree.visit(node, &position) else {
            pgn.comment("transposes");
            return position;
        };
        let Some((main, others)) = edges.split_first() else { return position };
        pgn.play(&position, main.mv);
        tree.annotate(pgn, main.node, &position);
        for other in others {
            pgn.open_variation();
            pgn.play(&position, other.mv);
            tree.annotate(pgn, other.node, &position);
            write_line(pgn, tree, other.node, position.after(other.mv));
            pgn.close_variation();
        }
        node = main.node;
        position = position.after(main.mv);
    }
}
