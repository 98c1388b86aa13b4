//! The solution as a study is printed: a few lines out of a strategy that is too large to read.

mod annotate;
mod print;

use super::claim::Rank;
use super::logic::Aim;
use super::model::Model;
use super::variations::Edge;
use crate::rules::{Color, Move, Position};

/// The most half-moves of an extract.
pub const MOST_MOVES: usize = 600;

/// A solution in a size that people can read.
#[derive(Debug)]
pub enum Printout {
    Whole(Model),
    Extract(Extract),
}

/// What a move of the player must do to succeed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Criterion {
    /// Keep the result, as in a study.
    KeepsResult,
    /// Win within so many plies of the root, as in a problem.
    WinsWithin(Rank),
}

/// A tree of moves that shows how one side, the [player](Self::player), gets its result.
#[derive(Debug)]
pub struct Extract {
    root: Position,
    aim: Option<Aim>,
    winner: Option<Color>,
    criterion: Criterion,
    /// The first node is the root.
    nodes: Vec<ExtractNode>,
}

/// A position of the tree, with the notes on the move that leads to it.
#[derive(Debug, Default)]
struct ExtractNode {
    mark: Option<MoveMark>,
    comment: Option<MoveComment>,
    /// The line goes on with the first edge.
    edges: Vec<Edge>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum MoveMark {
    /// Every other move is proved to fail.
    Only,
    /// The move is proved to fail.
    Try,
}

#[derive(Debug)]
enum MoveComment {
    SharpestDefence,
    /// These moves succeed as well.
    Also(Vec<Move>),
    /// The refutation of a try ends here, in stalemate or not.
    Refuted {
        result: TryResult,
        is_stalemate: bool,
    },
}

#[derive(Debug, Clone, Copy)]
enum TryResult {
    /// The opponent gets its way.
    Loses,
    Draws,
    /// The try draws at best.
    DoesNotWin,
    TooSlow,
}

/// The nodes after the first and the last move of a side line.
struct SideLine {
    first: usize,
    last: usize,
}

impl Extract {
    /// The half-moves in all its lines.
    pub fn moves(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The side whose task is shown: the winner, or in a draw the side to move.
    fn player(&self) -> Color {
        self.winner.unwrap_or(self.root.turn())
    }

    /// The node that a move leads to. A new one is added if there is room.
    fn add_move(&mut self, from: usize, mv: Move) -> Option<usize> {
        if let Some(edge) = self.nodes[from].edges.iter().find(|edge| edge.mv == mv) {
            return Some(edge.node);
        }
        if self.moves() >= MOST_MOVES {
            return None;
        }
        let node = self.nodes.len();
        self.nodes.push(ExtractNode::default());
        self.nodes[from].edges.push(Edge { mv, node });
        Some(node)
    }

    /// Adds a whole line that starts with a new move, or none of it if there is no room.
    fn add_side_line(&mut self, from: usize, line: &[Move]) -> Option<SideLine> {
        if self.moves() + line.len() > MOST_MOVES {
            return None;
        }
        let first = self.nodes.len();
        let mut last = from;
        for &mv in line {
            last = self.add_move(last, mv)?;
        }
        Some(SideLine { first, last })
    }
}
