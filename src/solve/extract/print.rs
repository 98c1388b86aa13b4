//! An extract as PGN with variations, or as a Graphviz tree.

use std::fmt::Write;

use super::{Exhibit, Extract, Failure, MOST_MOVES, Mark, Remark, Standard, Step};
use crate::notation::numbered_move;
use crate::notation::pgn::{self, PgnWriter};
use crate::rules::{Color, Move, Position};

/// The half-moves in a row of a box.
const PLIES_A_ROW: usize = 6;

impl Exhibit {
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

impl Mark {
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
    fn hero(&self) -> Color {
        self.winner.unwrap_or(self.root.turn())
    }

    /// What the hero does, as a verb.
    fn task(&self) -> String {
        match (&self.aim, self.winner, self.standard) {
            (None, None, _) => "draws".to_owned(),
            (None, _, Standard::Result) => "wins".to_owned(),
            (None, _, Standard::Pace(plies)) => format!("mates in {}", plies.div_ceil(2)),
            (Some(aim), winner, standard) => {
                let verb = if winner == Some(aim.side) { "forces" } else { "prevents" };
                match standard {
                    Standard::Result => format!("{verb} the aim"),
                    Standard::Pace(plies) => format!("{verb} the aim in {plies} plies"),
                }
            }
        }
    }

    fn preface(&self) -> [String; 3] {
        [
            format!("{} {}.", self.hero(), self.task()),
            format!("This is an extract of the strategy, in at most {MOST_MOVES} half-moves."),
            "! marks the only move that succeeds, and ? a try that fails.".to_owned(),
        ]
    }

    /// `before` is the position in which the step's move is made.
    fn remark(&self, step: &Step, before: &Position) -> Option<String> {
        let opponent = !self.hero();
        Some(match step.remark.as_ref()? {
            Remark::SharpestDefence => "the sharpest defence".to_owned(),
            Remark::Also(moves) => {
                let moves = Vec::from_iter(moves.iter().map(|&mv| before.legal_san(mv)));
                format!("or {}", moves.join(" or "))
            }
            Remark::Refuted(Failure::Loses) => match &self.aim {
                None => format!("{opponent} wins"),
                Some(aim) if aim.side == opponent => format!("{opponent} forces the aim"),
                Some(_) => format!("{opponent} prevents the aim"),
            },
            Remark::Refuted(_) if before.after(step.mv?).is_stalemate() => "stalemate".to_owned(),
            Remark::Refuted(Failure::Draws) => "draw".to_owned(),
            Remark::Refuted(Failure::DoesNotWin) => format!("{opponent} draws at least"),
            Remark::Refuted(Failure::TooSlow) => "not in time".to_owned(),
        })
    }

    fn after(&self, step: usize) -> impl Iterator<Item = (usize, Move)> {
        self.steps[step].next.iter().filter_map(|&next| Some((next, self.steps[next].mv?)))
    }

    fn to_pgn(&self) -> String {
        let result = if self.aim.is_some() { "*" } else { pgn::result(self.winner) };
        let mut pgn = PgnWriter::analysis("An extract of the solution", 1, result);
        pgn.start(&self.root);
        self.aim.iter().for_each(|aim| pgn.tag("Aim", aim));
        pgn.comment(&self.preface().join(" "));
        self.write_line(&mut pgn, 0, self.root);
        pgn.finish(result)
    }

    fn write_line(&self, pgn: &mut PgnWriter, mut step: usize, mut position: Position) {
        while let Some((main, mv)) = self.after(step).next() {
            self.write_move(pgn, main, mv, &position);
            for (other, mv) in self.after(step).skip(1) {
                pgn.open_variation();
                self.write_move(pgn, other, mv, &position);
                self.write_line(pgn, other, position.after(mv));
                pgn.close_variation();
            }
            (step, position) = (main, position.after(mv));
        }
    }

    fn write_move(&self, pgn: &mut PgnWriter, step: usize, mv: Move, position: &Position) {
        pgn.play(position, mv);
        self.steps[step].mark.iter().for_each(|mark| pgn.glyph(mark.glyph()));
        self.remark(&self.steps[step], position).iter().for_each(|remark| pgn.comment(remark));
    }

    fn to_dot(&self) -> String {
        let aim = self.aim.iter().map(|aim| format!("The aim: {aim}"));
        let title = Vec::from_iter(self.preface().into_iter().chain(aim)).join("\\n");
        let mut dot = format!(
            "digraph extract {{\n  label=\"{title}\"; labelloc=t; fontname=Helvetica;\n  \
             node [shape=box, fontname=Helvetica, fontsize=10];\n  n0 [label=\"{}\", style=bold];\n",
            self.root
        );
        self.draw_branches(&mut dot, 0, 0, self.root, true);
        dot + "}\n"
    }

    /// Each branch is a box, with the moves as far as the next fork.
    fn draw_branches(
        &self,
        dot: &mut String,
        from_box: usize,
        fork: usize,
        at_fork: Position,
        is_main: bool,
    ) {
        for (place, (first, mut mv)) in self.after(fork).enumerate() {
            let (mut step, mut position, mut label, mut in_row) =
                (first, at_fork, String::new(), 0);
            loop {
                let is_bare = in_row > 0 && position.turn() == Color::Black;
                let word =
                    if is_bare { position.legal_san(mv) } else { numbered_move(&position, mv) };
                let _ = write!(label, "{word}{} ", self.steps[step].mark.map_or("", Mark::sign));
                let remark = self.remark(&self.steps[step], &position);
                in_row += 1;
                if remark.is_some() || in_row == PLIES_A_ROW {
                    label += &remark.map(|remark| format!("({remark})")).unwrap_or_default();
                    (label, in_row) = (label + "\\l", 0);
                }
                position = position.after(mv);
                match self.after(step).next().filter(|_| self.steps[step].next.len() == 1) {
                    Some(next) => (step, mv) = next,
                    None => break,
                }
            }
            let is_main = is_main && place == 0;
            let style = match self.steps[first].mark {
                _ if is_main => "bold",
                Some(Mark::Try) => "dashed",
                _ => "solid",
            };
            let end = if in_row > 0 { "\\l" } else { "" };
            let _ = writeln!(
                dot,
                "  n{first} [label=\"{label}{end}\", tooltip=\"{position}\", style={style}];\n  \
                 n{from_box} -> n{first} [style={style}];"
            );
            self.draw_branches(dot, first, step, position, is_main);
        }
    }
}
