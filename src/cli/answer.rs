//! A solver's answer, in words and in JSON.

use std::io;

use serde_json::{Value as Json, json};

use super::console::{Console, grouped};
use crate::notation::numbered_line;
use crate::rules::{Color, Position};
use crate::solve::logic::{self, Aim, Ctl, PROPOSITIONS, Paths};
use crate::solve::model::result_name;
use crate::solve::{Solution, Unknown};

pub struct Answer<'a> {
    pub root: &'a Position,
    pub aim: Option<&'a Aim>,
    pub solved: &'a Result<Solution, Unknown>,
}

impl Answer<'_> {
    pub fn verdict(&self) -> String {
        let solution = match self.solved {
            Ok(solution) => solution,
            Err(unknown) => return format!("Unknown: {}.", unknown.cause),
        };
        let within = if solution.quickest { "in" } else { "in at most" };
        match (self.aim, solution.winner, solution.plies) {
            (None, Some(winner), Some(0)) => format!("{winner} has mated."),
            (None, Some(winner), Some(plies)) => {
                format!("{winner} wins, with mate {within} {}.", plies.div_ceil(2))
            }
            (Some(aim), Some(winner), plies) => {
                let verb = if winner == aim.side { "forces" } else { "prevents" };
                format!(
                    "{winner} {verb} the aim{}.",
                    plies.map(|plies| format!(", {within} {plies} plies")).unwrap_or_default()
                )
            }
            _ => "Draw.".to_owned(),
        }
    }

    /// The formula that is satisfiable.
    fn formula(&self, solution: &Solution) -> String {
        match (self.aim, solution.winner) {
            (Some(aim), Some(winner)) if winner == aim.side => {
                format!("{}, by {winner}'s strategy", aim.formula(Paths::All))
            }
            (Some(aim), _) => format!("{}, by {}'s strategy", !aim.formula(Paths::Some), !aim.side),
            (None, Some(winner)) => format!("Θ{}: {}", 1 + 2 * winner as u8, Ctl::wins(winner)),
            (None, None) => format!(
                "Θ2 and Θ4: {}, and {}",
                Ctl::survives(Color::White),
                Ctl::survives(Color::Black)
            ),
        }
    }

    pub fn print(&self, console: &mut Console) -> io::Result<()> {
        console.text(format!("{}\n\n{}\n", self.root, self.verdict()))?;
        let solution = match self.solved {
            Ok(solution) => solution,
            Err(Unknown { plies_searched, graph_positions, tables, shortfall, .. }) => {
                let searched = (*graph_positions > 0).then(|| format!("Nothing is forced within {plies_searched} plies, and {} positions of the graph settle nothing. ", grouped(*graph_positions as u64)));
                let made = (*tables > 0 || (searched.is_none() && shortfall.is_none()))
                    .then(|| format!("{tables} tables were made. "));
                let remedy = shortfall.map_or(
                    "Try more --time or --memory, or a nearer --aim.".to_owned(),
                    |shortfall| format!("To be solved, {shortfall}."),
                );
                return console.text(format!(
                    "{}{}{remedy}",
                    searched.unwrap_or_default(),
                    made.unwrap_or_default()
                ));
            }
        };
        let moves =
            Vec::from_iter(solution.keeping.iter().map(|&mv| self.root.legal_san(mv))).join(" ");
        let moves = match (solution.keeping.len(), solution.all_keeping) {
            (0, _) => moves,
            (1, true) => format!("only {moves}"),
            (_, true) => moves,
            (_, false) => format!("{moves}, and perhaps others"),
        };
        let facts = [
            ("formula", self.formula(solution)),
            ("keeps the result", moves),
            ("main line", numbered_line(self.root, &solution.line)),
            (
                "sharpest defence",
                solution
                    .sharpest_line
                    .as_ref()
                    .map(|line| numbered_line(self.root, line))
                    .unwrap_or_default(),
            ),
            (
                "proved by",
                format!("{}, over {} positions", solution.method, grouped(solution.positions)),
            ),
        ];
        facts
            .iter()
            .filter(|(_, fact)| !fact.is_empty())
            .try_for_each(|(name, fact)| console.text(format!("{name:<18}{fact}")))
    }

    pub fn describe(&self) -> Json {
        let fen = self.root.to_string();
        let solution = match self.solved {
            Ok(solution) => solution,
            Err(Unknown { cause, plies_searched, graph_positions, tables, shortfall }) => {
                let progress = json!({ "plies_searched": plies_searched, "graph_positions": graph_positions, "tables": tables });
                return json!({ "fen": fen, "result": "unknown", "best": null, "reason": cause.to_string(), "progress": progress, "needs": shortfall });
            }
        };
        let mut result = json!({
            "fen": fen,
            "result": result_name(solution.winner),
            "best": solution.line.first(),
            "formula": self.formula(solution),
            "moves": solution.keeping,
            "moves_complete": solution.all_keeping,
            "line": solution.line,
            "method": solution.method,
        });
        if let Some(plies) = solution.plies {
            result[if solution.quickest { "plies" } else { "plies_at_most" }] = plies.into();
        }
        if let Some(moves) = solution.mate().filter(|_| self.aim.is_none()) {
            result["mate"] = moves.into();
        }
        solution.sharpest_line.iter().for_each(|line| result["sharpest_line"] = json!(line));
        self.aim
            .iter()
            .for_each(|aim| result["holds"] = (solution.winner == Some(aim.side)).into());
        result
    }

    /// Init and the aims over the paper's propositions, by name.
    pub fn formulas(&self) -> Vec<(&'static str, String)> {
        let mobility = Ctl::And(
            (PROPOSITIONS - 2..PROPOSITIONS)
                .map(|number| logic::literal(self.root, number))
                .collect(),
        );
        let mut formulas = vec![
            ("Init", logic::init(self.root).to_string()),
            ("Rules at the root", mobility.to_string()),
        ];
        let (black_mated, white_mated) =
            ("(p0 & in_check(black) & !p270)", "(!p0 & in_check(white) & !p269)");
        match self.aim {
            Some(aim) => formulas.push(("Aim", aim.formula(Paths::All).to_string())),
            None => formulas.extend([
                ("Aim1", format!("AF {black_mated}")),
                ("Aim2", format!("AG !{white_mated} & AG EX true & !AF {black_mated}")),
                ("Aim3", format!("AF {white_mated}")),
                ("Aim4", format!("AG !{black_mated} & AG EX true & !AF {white_mated}")),
            ]),
        }
        formulas
    }
}
