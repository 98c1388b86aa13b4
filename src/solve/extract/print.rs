//! An extract as PGN with variations, or as a Graphviz tree.

use std::fmt::Write;

use super::{Criterion, Extract, MOST_MOVES, MoveComment, MoveMark, Printout, TryResult};
use crate::notation::numbered_move;
use crate::notation::pgn::{self, PgnWriter};
use crate::rules::{Color, Position};
use crate::solve::variations::{Continuation, Edge, MoveTree, write_tree};

/// The half-moves in a row of a box.
const PLIES_PER_ROW: usize = 6;

impl Printout {
    pub fn to_pgn(&self, root: &Position) -> String {
        match self {
            Self::Whole(model) => model.to_pgn(root),
            Self::Extract(extract) => extract.to_pgn(),
        }
    }

    pub fn to_dot(&self) -> String {
        match self {
            Self::Whole(model) => model.to_dot(),
            Self::Extract(extract) => extract.to_dot(),
        }
    }
}

impl MoveMark {
    const fn sign(self) -> &'static str {
        match self {
            Self::Only => "!",
            Self::Try => "?",
        }
    }

    /// PGN's number for the sign.
    const fn glyph(self) -> u8 {
        match self {
            Self::Only => 1,
            Self::Try => 2,
        }
    }
}

impl Extract {
    /// What the player does, such as "wins" or "mates in 3".
    fn task(&self) -> String {
        if let Some(aim) = &self.aim {
            let verb = aim.verb(self.player());
            return match self.criterion {
                Criterion::KeepsResult => format!("{verb} the aim"),
                Criterion::WinsWithin(plies) => format!("{verb} the aim in {plies} plies"),
            };
        }
        match self.criterion {
            _ if self.winner.is_none() => "draws".to_owned(),
            Criterion::KeepsResult => "wins".to_owned(),
            Criterion::WinsWithin(plies) => format!("mates in {}", plies.div_ceil(2)),
        }
    }

    fn preface(&self) -> Vec<String> {
        vec![
            format!("{} {}.", self.player(), self.task()),
            format!("This is an extract of the strategy, in at most {MOST_MOVES} half-moves."),
            "! marks the only move that succeeds, and ? a try that fails.".to_owned(),
        ]
    }

    /// The comment on the move that leads from `before` to the node.
    fn comment(&self, node: usize, before: &Position) -> Option<String> {
        let opponent = !self.player();
        Some(match self.nodes[node].comment.as_ref()? {
            MoveComment::SharpestDefence => "the sharpest defence".to_owned(),
            MoveComment::Also(moves) => {
                let moves: Vec<_> = moves.iter().map(|&mv| before.legal_san(mv)).collect();
                format!("or {}", moves.join(" or "))
            }
            MoveComment::Refuted { result, is_stalemate } => match result {
                TryResult::Loses => match &self.aim {
                    Some(aim) => format!("{opponent} {} the aim", aim.verb(opponent)),
                    None => format!("{opponent} wins"),
                },
                _ if *is_stalemate => "stalemate".to_owned(),
                TryResult::Draws => "draw".to_owned(),
                TryResult::DoesNotWin => format!("{opponent} draws at least"),
                TryResult::TooSlow => "not in time".to_owned(),
            },
        })
    }

    fn to_pgn(&self) -> String {
        let result = if self.aim.is_some() { "*" } else { pgn::result(self.winner) };
        let mut pgn = PgnWriter::analysis("An extract of the solution", 1, result);
        pgn.start(&self.root);
        if let Some(aim) = &self.aim {
            pgn.tag("Aim", aim);
        }
        pgn.comment(&self.preface().join(" "));
        write_tree(&mut pgn, self, self.root);
        pgn.finish(result)
    }

    fn to_dot(&self) -> String {
        let mut title = self.preface();
        if let Some(aim) = &self.aim {
            title.push(format!("The aim: {aim}"));
        }
        let title = title.join("\\n");
        let mut dot = format!(
            "digraph extract {{\n  label=\"{title}\"; labelloc=t; fontname=Helvetica;\n  \
             node [shape=box, fontname=Helvetica, fontsize=10];\n  n0 [label=\"{}\", style=bold];\n",
            self.root
        );
        let root = DotBox { number: 0, last_node: 0, end: self.root, is_main_line: true };
        self.draw_branches(&mut dot, &root);
        dot + "}\n"
    }

    /// Draws a box for each move that follows `parent`, and all the boxes below them.
    fn draw_branches(&self, dot: &mut String, parent: &DotBox) {
        for (order, &edge) in self.nodes[parent.last_node].edges.iter().enumerate() {
            let mut child = DotBox {
                number: edge.node,
                last_node: parent.last_node,
                end: parent.end,
                is_main_line: parent.is_main_line && order == 0,
            };
            let label = self.fill_box(&mut child, edge);
            let style = if child.is_main_line {
                "bold"
            } else if self.nodes[edge.node].mark == Some(MoveMark::Try) {
                "dashed"
            } else {
                "solid"
            };
            let DotBox { number, end, .. } = child;
            let _ =
                writeln!(dot, "  n{number} [label=\"{label}\", tooltip=\"{end}\", style={style}];");
            let _ = writeln!(dot, "  n{} -> n{number} [style={style}];", parent.number);
            self.draw_branches(dot, &child);
        }
    }

    /// Extends a box by the moves from `edge` as far as the next fork, and gives them as its label.
    fn fill_box(&self, dot_box: &mut DotBox, mut edge: Edge) -> String {
        let mut label = String::new();
        let mut in_row = 0;
        loop {
            let before = dot_box.end;
            let node = &self.nodes[edge.node];
            let word = if in_row > 0 && before.turn() == Color::Black {
                before.legal_san(edge.mv)
            } else {
                numbered_move(&before, edge.mv)
            };
            let _ = write!(label, "{word}{} ", node.mark.map_or("", MoveMark::sign));
            in_row += 1;
            let comment = self.comment(edge.node, &before);
            if let Some(comment) = &comment {
                let _ = write!(label, "({comment})");
            }
            if comment.is_some() || in_row == PLIES_PER_ROW || node.edges.len() != 1 {
                label += "\\l";
                in_row = 0;
            }
            dot_box.last_node = edge.node;
            dot_box.end = before.after(edge.mv);
            let [only] = node.edges[..] else { return label };
            edge = only;
        }
    }
}

/// A box of the Graphviz tree: a run of moves with no fork.
struct DotBox {
    /// The node after the box's first move, which names the box.
    number: usize,
    last_node: usize,
    /// The position at the last node.
    end: Position,
    is_main_line: bool,
}

impl MoveTree for &Extract {
    fn visit(&mut self, node: usize, _: &Position) -> Continuation {
        Continuation::Moves(self.nodes[node].edges.clone())
    }

    fn annotate(&self, pgn: &mut PgnWriter, node: usize, before: &Position) {
        if let Some(mark) = self.nodes[node].mark {
            pgn.glyph(mark.glyph());
        }
        if let Some(comment) = self.comment(node, before) {
            pgn.comment(&comment);
        }
    }
}
