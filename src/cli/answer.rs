//! A solver's answer, in words and in JSON.

use std::io;

use serde_json::{Value as Json, json};

use super::console::{Console, grouped};
use crate::notation::{numbered_line, numbered_move};
use crate::rules::{Color, Move, Position};
use crate::solve::logic::{self, Aim, Ctl, PROPOSITIONS, Paths};
use crate::solve::model::result_name;
use crate::solve::{Consequence, Solution, Unknown};

pub struct Answer {
    pub root: Position,
    pub aim: Option<Aim>,
    pub solved: Result<Solution, Unknown>,
    /// If they were asked for.
    pub all_moves: Option<Vec<(Move, Option<Consequence>)>>,
}

impl Answer {
    fn verdict(&self) -> String {
        match &self.solved {
            Ok(solution) => format!("{}.", self.outcome_text(Consequence::of(solution))),
            Err(unknown) => format!("Unknown: {}.", unknown.cause),
        }
    }

    fn outcome_text(&self, Consequence { winner, plies, quickest }: Consequence) -> String {
        let within = if quickest { "in" } else { "in at most" };
        match (&self.aim, winner, plies) {
            (None, Some(winner), Some(0)) => format!("{winner} has mated"),
            (None, Some(winner), Some(plies)) => {
                format!("{winner} wins, with mate {within} {}", plies.div_ceil(2))
            }
            (Some(aim), Some(winner), plies) => {
                let verb = if winner == aim.side { "forces" } else { "prevents" };
                let length = plies.map(|plies| {
                    format!(", {within} {plies} {}", if plies == 1 { "ply" } else { "plies" })
                });
                format!("{winner} {verb} the aim{}", length.unwrap_or_default())
            }
            _ => "Draw".to_owned(),
        }
    }

    fn sans(&self, moves: &[Move]) -> String {
        Vec::from_iter(moves.iter().map(|&mv| self.root.legal_san(mv))).join(" ")
    }

    /// Whether the quickest first move is the only one, where the mover wins.
    fn keys(&self, solution: &Solution) -> Option<String> {
        let best = solution.line.first().filter(|_| solution.winner == Some(self.root.turn()));
        let best = self.root.legal_san(*best.filter(|_| solution.plies.is_some())?);
        Some(match solution.keys.as_deref() {
            Some([_]) => format!("only {best}"),
            Some(keys) => format!("{}, equally quick", self.sans(keys)),
            None => format!("{best}, and perhaps others"),
        })
    }

    fn fifty_moves(&self, solution: &Solution) -> Option<String> {
        let ply = solution.fifty_move_ply(&self.root)?;
        let when =
            solution.line[..ply].split_last().map_or("at once".to_owned(), |(&last, line)| {
                let before = line.iter().fold(self.root, |position, &mv| position.after(mv));
                format!("after {}", numbered_move(&before, last))
            });
        Some(format!("in the main line a draw could be claimed {when}; the verdict ignores that"))
    }

    /// The answer in one line.
    pub fn summary(&self) -> String {
        let Ok(solution) = &self.solved else { return self.verdict() };
        let keys = self.keys(solution).map(|keys| format!(" Quickest: {keys}."));
        let fifty = self.fifty_moves(solution).map(|it| format!(" Fifty-move rule: {it}."));
        [Some(self.verdict()), keys, fifty].into_iter().flatten().collect()
    }

    pub fn table_of_moves(&self) -> Vec<String> {
        let row = |&(mv, outcome): &(Move, Option<Consequence>)| {
            let text = outcome.map_or("Unknown".to_owned(), |it| self.outcome_text(it));
            format!("{:<9}{text}", self.root.legal_san(mv))
        };
        self.all_moves.iter().flatten().map(row).collect()
    }

    /// The formula that is satisfiable.
    fn formula(&self, solution: &Solution) -> String {
        match (&self.aim, solution.winner) {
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
        self.print_facts(console)?;
        let moves = self.table_of_moves();
        if moves.is_empty() { Ok(()) } else { console.text(format!("\n{}", moves.join("\n"))) }
    }

    fn print_facts(&self, console: &mut Console) -> io::Result<()> {
        let solution = match &self.solved {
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
        let moves = self.sans(&solution.keeping);
        let moves = match (solution.keeping.len(), solution.all_keeping) {
            (0, _) => moves,
            (1, true) => format!("only {moves}"),
            (_, true) => moves,
            (_, false) => format!("{moves}, and perhaps others"),
        };
        let facts = [
            ("formula", self.formula(solution)),
            ("keeps the result", moves),
            ("quickest", self.keys(solution).unwrap_or_default()),
            ("main line", numbered_line(&self.root, &solution.line)),
            (
                "sharpest defence",
                solution
                    .sharpest_line
                    .as_ref()
                    .map(|line| numbered_line(&self.root, line))
                    .unwrap_or_default(),
            ),
            ("fifty-move rule", self.fifty_moves(solution).unwrap_or_default()),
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
        let mut result = self.describe_verdict();
        self.aim.iter().for_each(|aim| result["aim"] = aim.to_string().into());
        let row = |&(mv, outcome): &(Move, Option<Consequence>)| {
            let name = outcome.map_or("unknown", |it| result_name(it.winner));
            let mut row = json!({ "move": mv, "result": name, "mate": null });
            outcome.into_iter().for_each(|outcome| self.add_length(&mut row, outcome));
            row
        };
        self.all_moves.iter().for_each(|all| result["all_moves"] = all.iter().map(row).collect());
        result
    }

    fn add_length(&self, json: &mut Json, outcome: Consequence) {
        if let Some(plies) = outcome.plies {
            json[if outcome.quickest { "plies" } else { "plies_at_most" }] = plies.into();
        }
        if let Some(moves) = outcome.mate().filter(|_| self.aim.is_none()) {
            json["mate"] = moves.into();
        }
    }

    fn describe_verdict(&self) -> Json {
        let fen = self.root.to_string();
        let solution = match &self.solved {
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
        self.add_length(&mut result, Consequence::of(solution));
        solution.keys.iter().for_each(|keys| result["keys"] = json!(keys));
        if let Some(ply) = solution.fifty_move_ply(&self.root) {
            result["fifty_move_ply"] = ply.into();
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
                .map(|number| logic::literal(&self.root, number))
                .collect(),
        );
        let mut formulas = vec![
            ("Init", logic::init(&self.root).to_string()),
            ("Rules at the root", mobility.to_string()),
        ];
        let (black_mated, white_mated) =
            ("(p0 & in_check(black) & !p270)", "(!p0 & in_check(white) & !p269)");
        match &self.aim {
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
