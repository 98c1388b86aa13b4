//! A small model for people: as a Graphviz graph, or as PGN with variations.

use std::fmt::Write;

use super::{Model, Strategy};
use crate::notation::pgn::{self, PgnWriter};
use crate::rules::{Game, Move, Position};

impl Model {
    /// The most nodes that either form shows. A larger model gives way to an extract.
    pub(crate) const MOST_EXPORTED: usize = 2_000;

    pub(crate) fn to_dot(&self) -> String {
        let mut dot = "digraph model {\n  rankdir=LR;\n  node [shape=box, fontname=Helvetica, fontsize=10];\n  edge [fontname=Helvetica];\n".to_owned();
        if let Some(aim) = &self.aim {
            let _ = writeln!(dot, "  label=\"The aim: {aim}\"; labelloc=t; fontname=Helvetica;");
        }
        for strategy in &self.strategies {
            let side = strategy.side;
            let _ = writeln!(
                dot,
                "  subgraph cluster_{side} {{\n    label=\"{side}'s strategy\"; fontname=Helvetica;"
            );
            for (number, position) in (0..strategy.nodes.len())
                .filter_map(|number| Some((number, strategy.position(number)?)))
            {
                let (fen, style) =
                    (position.to_string(), if position.turn() == side { "bold" } else { "solid" });
                let label = fen.trim_end_matches(" 0 1");
                let _ = writeln!(
                    dot,
                    "    {side}{number} [label=\"{label}\", tooltip=\"{}\", style={style}];",
                    position.chessbyte()
                );
                for (mv, next) in strategy.moves(number, &position) {
                    let _ = writeln!(
                        dot,
                        "    {side}{number} -> {side}{next} [label=\"{}\"];",
                        position.legal_san(mv)
                    );
                }
            }
            dot += "  }\n";
        }
        dot + "}\n"
    }

    /// A game for each strategy. `root` supplies the move number.
    pub(crate) fn to_pgn(&self, root: &Position) -> String {
        let game = |(strategy, round): (&Strategy, usize)| {
            let write = |pgn: &mut PgnWriter| {
                strategy.write_line(pgn, 0, *root, &mut vec![false; strategy.nodes.len()])
            };
            // The result is that of the main line, which has to be walked once to find it.
            let outcome = Game::new(write(&mut PgnWriter::default())).outcome();
            let result = outcome.map_or("*", |outcome| pgn::result(outcome.winner()));
            let mut pgn =
                PgnWriter::analysis(&format!("{}'s strategy", strategy.side), round, result);
            pgn.start(root);
            self.aim.iter().for_each(|aim| pgn.tag("Aim", aim));
            write(&mut pgn);
            pgn.finish(result)
        };
        self.strategies.iter().zip(1..).map(game).collect()
    }
}

impl Strategy {
    fn position(&self, node: usize) -> Option<Position> {
        self.nodes[node].chessbyte.decode().ok()?.position().ok()
    }

    /// Each move that the node has, and the node it leads to.
    fn moves(&self, node: usize, position: &Position) -> Vec<(Move, usize)> {
        let leading_to = |&next: &usize| {
            Some((
                position
                    .legal_moves()
                    .find(|&mv| position.after(mv).chessbyte() == self.nodes[next].chessbyte)?,
                next,
            ))
        };
        self.nodes[node].successors.iter().filter_map(leading_to).collect()
    }

    /// Returns the position in which the line ends.
    fn write_line(
        &self,
        pgn: &mut PgnWriter,
        mut node: usize,
        mut position: Position,
        shown: &mut [bool],
    ) -> Position {
        while let [(main, next), others @ ..] = &self.moves(node, &position)[..] {
            if std::mem::replace(&mut shown[node], true) {
                pgn.comment("transposes");
                break;
            }
            pgn.play(&position, *main);
            for &(mv, other) in others {
                pgn.open_variation();
                pgn.play(&position, mv);
                self.write_line(pgn, other, position.after(mv), shown);
                pgn.close_variation();
            }
            (node, position) = (*next, position.after(*main));
        }
        position
    }
}
