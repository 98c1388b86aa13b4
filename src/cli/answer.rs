//! A solver's answer, in words and in JSON.

use std::fmt;

use serde::{Serialize, Serializer};

use super::console::grouped;
use crate::notation::{numbered_line, numbered_move};
use crate::rules::{Color, Move, Position};
use crate::solve::logic::{Aim, Ctl, Quantifier};
use crate::solve::model::result_name;
use crate::solve::{
    FiftyMoveDraw, GameValue, ProofMethod, Shortfall, Solution, SolvedMove, Unknown,
};

pub struct SolverAnswer {
    pub root: Position,
    pub aim: Option<Aim>,
    pub solved: Result<Solution, Unknown>,
    /// Every legal move with its value, if that was asked for.
    pub all_moves: Option<Vec<SolvedMove>>,
}

impl SolverAnswer {
    /// The answer in one line.
    pub fn summary(&self) -> String {
        let mut summary = self.verdict();
        let Ok(solution) = &self.solved else { return summary };
        if let Some(keys) = self.keys(solution) {
            summary += &format!(" Quickest: {keys}.");
        }
        if let Some(draw) = solution.fifty_move_draw(&self.root) {
            summary += &format!(" Fifty-move rule: {}.", fifty_move_text(draw));
        }
        summary
    }

    pub fn table_of_moves(&self) -> Vec<String> {
        let mut rows = Vec::new();
        for &SolvedMove { mv, value } in self.all_moves.iter().flatten() {
            let text = match value {
                Some(value) => self.value_text(value),
                None => "Unknown".to_owned(),
            };
            rows.push(format!("{:<9}{text}", self.root.legal_san(mv)));
        }
        rows
    }

    fn verdict(&self) -> String {
        match &self.solved {
            Ok(solution) => format!("{}.", self.value_text(solution.value())),
            Err(unknown) => format!("Unknown: {}.", unknown.cause),
        }
    }

    fn value_text(&self, value: GameValue) -> String {
        let Some(winner) = value.winner else { return "Draw".to_owned() };
        let within = if value.quickest { "in" } else { "in at most" };
        if let Some(aim) = &self.aim {
            let verb = aim.verb(winner);
            return match value.plies {
                None => format!("{winner} {verb} the aim"),
                Some(1) => format!("{winner} {verb} the aim, {within} 1 ply"),
                Some(plies) => format!("{winner} {verb} the aim, {within} {plies} plies"),
            };
        }
        match value.mate_at_most() {
            Some(moves @ 1..) => format!("{winner} wins, with mate {within} {moves}"),
            _ => format!("{winner} has mated"),
        }
    }

    fn sans(&self, moves: &[Move]) -> String {
        let sans: Vec<_> = moves.iter().map(|&mv| self.root.legal_san(mv)).collect();
        sans.join(" ")
    }

    /// The moves that keep the result, if there are any.
    fn keeping(&self, solution: &Solution) -> Option<String> {
        let moves = self.sans(&solution.keeping);
        match solution.keeping.len() {
            0 => None,
            _ if !solution.all_keeping => Some(format!("{moves}, and perhaps others")),
            1 => Some(format!("only {moves}")),
            _ => Some(moves),
        }
    }

    /// The quickest first moves, where the mover wins in a number of plies.
    fn keys(&self, solution: &Solution) -> Option<String> {
        if solution.winner != Some(self.root.turn()) || solution.plies.is_none() {
            return None;
        }
        let best = self.root.legal_san(*solution.line.first()?);
        Some(match solution.keys.as_deref() {
            Some([_]) => format!("only {best}"),
            Some(keys) => format!("{}, equally quick", self.sans(keys)),
            None => format!("{best}, and perhaps others"),
        })
    }

    /// The formula that the solution shows to be satisfiable.
    fn formula(&self, solution: &Solution) -> String {
        match (&self.aim, solution.winner) {
            (Some(aim), Some(winner)) if winner == aim.side => {
                format!("{}, by {winner}'s strategy", aim.formula(Quantifier::All))
            }
            (Some(aim), _) => {
                format!("{}, by {}'s strategy", !aim.formula(Quantifier::Some), !aim.side)
            }
            (None, Some(Color::White)) => format!("Θ1: {}", Ctl::wins(Color::White)),
            (None, Some(Color::Black)) => format!("Θ3: {}", Ctl::wins(Color::Black)),
            (None, None) => format!(
                "Θ2 and Θ4: {}, and {}",
                Ctl::survives(Color::White),
                Ctl::survives(Color::Black)
            ),
        }
    }

    fn write_solution(&self, f: &mut fmt::Formatter<'_>, solution: &Solution) -> fmt::Result {
        write_fact(f, "formula", &self.formula(solution))?;
        if let Some(moves) = self.keeping(solution) {
            write_fact(f, "keeps the result", &moves)?;
        }
        if let Some(keys) = self.keys(solution) {
            write_fact(f, "quickest", &keys)?;
        }
        if !solution.line.is_empty() {
            write_fact(f, "main line", &numbered_line(&self.root, &solution.line))?;
        }
        if let Some(line) = &solution.sharpest_line {
            write_fact(f, "sharpest defence", &numbered_line(&self.root, line))?;
        }
        if let Some(draw) = solution.fifty_move_draw(&self.root) {
            write_fact(f, "fifty-move rule", &fifty_move_text(draw))?;
        }
        let proof = format!("{}, over {} positions", solution.method, grouped(solution.positions));
        write_fact(f, "proved by", &proof)
    }
}

fn fifty_move_text(draw: FiftyMoveDraw) -> String {
    let when = match draw.last_move {
        Some((before, mv)) => format!("after {}", numbered_move(&before, mv)),
        None => "at once".to_owned(),
    };
    format!("in the main line a draw could be claimed {when}; the verdict ignores that")
}

fn write_fact(f: &mut fmt::Formatter<'_>, name: &str, fact: &str) -> fmt::Result {
    write!(f, "\n{name:<18}{fact}")
}

/// Says how far the solver got, and what would help.
fn write_unknown(f: &mut fmt::Formatter<'_>, unknown: &Unknown) -> fmt::Result {
    writeln!(f)?;
    let has_searched = unknown.graph_positions > 0;
    if has_searched {
        write!(
            f,
            "Nothing is forced within {} plies, and {} positions of the graph settle nothing. ",
            unknown.plies_searched,
            grouped(unknown.graph_positions as u64)
        )?;
    }
    if unknown.tables > 0 || (!has_searched && unknown.shortfall.is_none()) {
        write!(f, "{} tables were made. ", unknown.tables)?;
    }
    match unknown.shortfall {
        Some(shortfall) => write!(f, "To be solved, {shortfall}."),
        None => write!(f, "Try more --time or --memory, or a nearer --aim."),
    }
}

impl fmt::Display for SolverAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n\n{}", self.root, self.verdict())?;
        match &self.solved {
            Ok(solution) => self.write_solution(f, solution)?,
            Err(unknown) => write_unknown(f, unknown)?,
        }
        let moves = self.table_of_moves();
        if !moves.is_empty() {
            write!(f, "\n\n{}", moves.join("\n"))?;
        }
        Ok(())
    }
}

#[derive(Serialize)]
struct AnswerJson<'a> {
    fen: String,
    result: &'static str,
    best: Option<Move>,
    #[serde(flatten)]
    solution: Option<SolutionJson<'a>>,
    #[serde(flatten)]
    unknown: Option<UnknownJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    aim: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    all_moves: Option<Vec<SolvedMoveJson>>,
}

#[derive(Serialize)]
struct SolutionJson<'a> {
    formula: String,
    moves: &'a [Move],
    moves_complete: bool,
    line: &'a [Move],
    method: ProofMethod,
    #[serde(flatten)]
    length: Option<LengthJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mate: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    keys: Option<&'a [Move]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fifty_move_ply: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sharpest_line: Option<&'a [Move]>,
    /// Whether the aim's own side gets its way.
    #[serde(skip_serializing_if = "Option::is_none")]
    holds: Option<bool>,
}

#[derive(Serialize)]
struct UnknownJson {
    reason: String,
    progress: ProgressJson,
    needs: Option<Shortfall>,
}

#[derive(Serialize)]
struct ProgressJson {
    plies_searched: u16,
    graph_positions: usize,
    tables: usize,
}

#[derive(Serialize)]
struct SolvedMoveJson {
    #[serde(rename = "move")]
    mv: Move,
    result: &'static str,
    mate: Option<u16>,
    #[serde(flatten)]
    length: Option<LengthJson>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum LengthJson {
    Plies(u16),
    PliesAtMost(u16),
}

impl LengthJson {
    fn of(value: GameValue) -> Option<Self> {
        let plies = value.plies?;
        Some(if value.quickest { Self::Plies(plies) } else { Self::PliesAtMost(plies) })
    }
}

impl UnknownJson {
    fn of(unknown: &Unknown) -> Self {
        let &Unknown { cause, plies_searched, graph_positions, tables, shortfall } = unknown;
        Self {
            reason: cause.to_string(),
            progress: ProgressJson { plies_searched, graph_positions, tables },
            needs: shortfall,
        }
    }
}

fn result_or_unknown(value: Option<GameValue>) -> &'static str {
    value.map_or("unknown", |value| result_name(value.winner))
}

impl SolverAnswer {
    /// The moves to mate. The end of an aim is no mate.
    fn mate(&self, value: GameValue) -> Option<u16> {
        if self.aim.is_none() { value.mate() } else { None }
    }

    fn solution_json<'a>(&self, solution: &'a Solution) -> SolutionJson<'a> {
        SolutionJson {
            formula: self.formula(solution),
            moves: &solution.keeping,
            moves_complete: solution.all_keeping,
            line: &solution.line,
            method: solution.method,
            length: LengthJson::of(solution.value()),
            mate: self.mate(solution.value()),
            keys: solution.keys.as_deref(),
            fifty_move_ply: solution.fifty_move_draw(&self.root).map(|draw| draw.ply),
            sharpest_line: solution.sharpest_line.as_deref(),
            holds: self.aim.as_ref().map(|aim| solution.winner == Some(aim.side)),
        }
    }

    fn moves_json(&self, moves: &[SolvedMove]) -> Vec<SolvedMoveJson> {
        let describe = |&SolvedMove { mv, value }| SolvedMoveJson {
            mv,
            result: result_or_unknown(value),
            mate: value.and_then(|value| self.mate(value)),
            length: value.and_then(LengthJson::of),
        };
        moves.iter().map(describe).collect()
    }
}

impl Serialize for SolverAnswer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let solution = self.solved.as_ref().ok();
        let json = AnswerJson {
            fen: self.root.to_string(),
            result: result_or_unknown(solution.map(Solution::value)),
            best: solution.and_then(|solution| solution.line.first().copied()),
            solution: solution.map(|solution| self.solution_json(solution)),
            unknown: self.solved.as_ref().err().map(UnknownJson::of),
            aim: self.aim.as_ref().map(Aim::to_string),
            all_moves: self.all_moves.as_deref().map(|moves| self.moves_json(moves)),
        };
        json.serialize(serializer)
    }
}
