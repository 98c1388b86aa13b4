//! A small model for people: as a Graphviz graph, or as PGN with variations.

use std::fmt::Write;

use super::{Model, Strategy};
use crate::notation::pgn::{self, PgnWriter};
use crate::rules::{Game, Position};
use crate::solve::variations::{Continuation, Edge, MoveTree, write_tree};

const DOT_HEADER: &str = "digraph model {
  rankdir=LR;
  node [shape=box, fontname=Helvetica, fontsize=10];
  edge [fontname=Helvetica];
";

impl Model {
    /// The most nodes that either form shows. A larger model gives way to an extract.
    pub(crate) const MOST_EXPORTED: usize = 2_000;

    pub(crate) fn to_dot(&self) -> String {
        let mut dot = DOT_HEADER.to_owned();
        if let Some(aim) = &self.aim {
            let _ = writeln!(dot, "  label=\"The aim: {aim}\"; labelloc=t; fontname=Helvetica;");
        }
        for strategy in &self.strategies {
            strategy.draw(&mut dot);
        }
        dot + "}\n"
    }

    /// A game for each strategy. `root` supplies the move number.
    pub(crate) fn to_pgn(&self, root: &Position) -> String {
        let mut games = String::new();
        for (strategy, round) in self.strategies.iter().zip(1..) {
            // The result is that of the main line, which has to be walked once to find it.
            let end = strategy.write_moves(&mut PgnWriter::default(), root);
            let result = match Game::new(end).outcome() {
                Some(outcome) => pgn::result(outcome.winner()),
                None => "*",
            };
            let event = format!("{}'s strategy", strategy.side);
            let mut pgn = PgnWriter::analysis(&event, round, result);
            pgn.start(root);
            if let Some(aim) = &self.aim {
                pgn.tag("Aim", aim);
            }
            strategy.write_moves(&mut pgn, root);
            games += &pgn.finish(result);
        }
        games
    }
}

impl Strategy {
    fn position(&self, node: usize) -> Option<Position> {
        self.nodes[node].chessbyte.decode().ok()?.position().ok()
    }

    /// The moves to a node's successors. The loop at a mate or a stalemate is no move.
    fn edges(&self, node: usize, position: &Position) -> Vec<Edge> {
        let mut edges = Vec::new();
        for &next in &self.nodes[node].successors {
            let target = self.nodes[next].chessbyte;
            let mut moves = position.legal_moves();
            if let Some(mv) = moves.find(|&mv| position.after(mv).chessbyte() == target) {
                edges.push(Edge { mv, node: next });
            }
        }
        edges
    }

    fn draw(&self, dot: &mut String) {
        let side = self.side;
        let _ = writeln!(dot, "  subgraph cluster_{side} {{");
        let _ = writeln!(dot, "    label=\"{side}'s strategy\"; fontname=Helvetica;");
        for number in 0..self.nodes.len() {
            let Some(position) = self.position(number) else { continue };
            let fen = position.to_string();
            let label = fen.trim_end_matches(" 0 1");
            let chessbyte = position.chessbyte();
            let style = if position.turn() == side { "bold" } else { "solid" };
            let _ = writeln!(
                dot,
                "    {side}{number} [label=\"{label}\", tooltip=\"{chessbyte}\", style={style}];"
            );
            for Edge { mv, node } in self.edges(number, &position) {
                let san = position.legal_san(mv);
                let _ = writeln!(dot, "    {side}{number} -> {side}{node} [label=\"{san}\"];");
            }
        }
        dot.push_str("  }\n");
    }

    /// Writes the movetext, and gives the position in which the main line ends.
    fn write_moves(&self, pgn: &mut PgnWriter, root: &Position) -> Position {
        let tree = StrategyWalk { strategy: self, is_written: vec![false; self.nodes.len()] };
        write_tree(pgn, tree, *root)
    }
}

/// A strategy's graph as a tree, in which each node's moves come only once.
struct StrategyWalk<'a> {
    strategy: &'a Strategy,
    is_written: Vec<bool>,
}

impl MoveTree for StrategyWalk<'_> {
    fn visit(&mut self, node: usize, position: &Position) -> Continuation {
        if self.is_written[node] {
            return Continuation::Transposes;
        }
        let edges = self.strategy.edges(node, position);
        self.is_written[node] = !edges.is_empty();
        Continuation::Moves(edges)
    }
}
