//! The result of `analyse`.

use std::fmt;
use std::time::Duration;

use serde::Serialize;

use super::selection::RootSelection;
use crate::cli::console::{counted, grouped, pace};
use crate::eval::Value;
use crate::explain::{Answer, Reason, Wording};
use crate::rules::{Game, Move};
use crate::search::{Basis, Line, Report, Scheme, Settings, Worth, occasion_for_tables};

/// Room for most values in words.
pub const VALUE_WIDTH: usize = 32;

#[derive(Serialize)]
pub struct Analysis<'a> {
    #[serde(skip)]
    game: &'a Game,
    #[serde(skip)]
    wording: Wording,
    scheme: Scheme,
    depth: u8,
    best: Option<Move>,
    basis: Basis,
    nodes: u64,
    seconds: f64,
    #[serde(flatten)]
    best_line: Option<ValuedLine>,
    #[serde(skip_serializing_if = "Option::is_none")]
    own_choice: Option<Move>,
    #[serde(flatten)]
    m20_work: Option<M20Work>,
    #[serde(skip_serializing_if = "Option::is_none")]
    moves: Option<Vec<ValuedMove>>,
    #[serde(flatten)]
    selection: Option<RootSelection>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<WhyNot>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<String>,
}

#[derive(Serialize)]
struct ValuedLine {
    #[serde(flatten)]
    worth: Worth,
    /// None for a mate.
    #[serde(skip_serializing_if = "Option::is_none")]
    cp: Option<i32>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    doubtful: bool,
    pv: Vec<Move>,
}

#[derive(Serialize)]
struct ValuedMove {
    #[serde(rename = "move")]
    mv: Move,
    #[serde(flatten)]
    line: ValuedLine,
}

#[derive(Serialize)]
struct M20Work {
    m20_moves: u64,
    m20_seconds: f64,
}

#[derive(Serialize)]
pub struct WhyNot {
    node: u64,
    depth: u8,
    #[serde(rename = "move")]
    mv: Move,
    reason: Reason,
    text: String,
    #[serde(flatten)]
    worth: Option<Worth>,
    line: Vec<Move>,
    #[serde(skip_serializing_if = "Option::is_none")]
    worked_out: Option<WorkedOut>,
}

/// What a search of the move alone has shown.
#[derive(Serialize)]
struct WorkedOut {
    #[serde(flatten)]
    worth: Worth,
    line: Vec<Move>,
}

impl<'a> Analysis<'a> {
    pub fn of(game: &'a Game, settings: &Settings, report: &Report) -> Self {
        Self {
            game,
            wording: Wording::new(game.position(), settings).at_depth(report.depth),
            scheme: settings.scheme,
            depth: report.depth,
            best: report.best,
            basis: report.basis,
            nodes: report.nodes,
            seconds: report.elapsed.as_secs_f64(),
            best_line: report.lines.first().map(ValuedLine::from),
            own_choice: report.own_choice,
            m20_work: report.m20_time.map(|time| M20Work {
                m20_moves: report.m20_moves,
                m20_seconds: time.as_secs_f64(),
            }),
            moves: None,
            selection: report
                .rounds
                .as_ref()
                .map(|rounds| RootSelection::of(settings, game, rounds)),
            why: None,
            address: None,
        }
    }

    pub fn list_all_moves(&mut self, report: &Report) {
        let valued = |line: &Line| Some(ValuedMove { mv: *line.moves.first()?, line: line.into() });
        self.moves = Some(report.lines.iter().filter_map(valued).collect());
    }
}

/// All that follows the rows of the depths, but for the answer to `--why`.
impl fmt::Display for Analysis<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position = self.game.position();
        if let Some(moves) = &self.moves
            && !moves.is_empty()
        {
            writeln!(f)?;
            for ValuedMove { line, .. } in moves {
                let value = self.wording.value(line.worth);
                writeln!(f, "       {value:<VALUE_WIDTH$}  {}", self.wording.line(&line.pv))?;
            }
        }
        if let Some(mv) = self.own_choice {
            writeln!(
                f,
                "\nThe scheme's own choice is {}, but with that move barred it found a better line.",
                position.legal_san(mv)
            )?;
        }
        if self.best_line.as_ref().is_some_and(|line| line.doubtful) {
            writeln!(
                f,
                "\nThe mate is not proved: the scheme has left out moves that may avoid it."
            )?;
        }
        if self.basis == Basis::Finish {
            writeln!(
                f,
                "\nSince {}, tables have taken over from the scheme. `--finish false` turns them off.",
                occasion_for_tables(position)
            )?;
            if self.best_line.as_ref().is_some_and(|line| line.worth.value == Value::DRAW) {
                writeln!(f, "With best play it is a draw.")?;
            }
        }
        if let Some(selection) = &self.selection {
            write!(f, "{selection}")?;
        }
        writeln!(f)?;
        if let Some(best) = self.best {
            write!(f, "Best move {}", position.legal_san(best))?;
        } else if let Some(outcome) = self.game.outcome() {
            write!(f, "{outcome}")?;
        }
        let pace = pace(self.nodes, Duration::from_secs_f64(self.seconds));
        write!(f, ". {} in {pace}.", counted(self.nodes, "node", "nodes"))?;
        if let Some(M20Work { m20_moves, m20_seconds }) = self.m20_work {
            write!(
                f,
                "\nThe M-20 would have made {} moves, in about {}.\n\
                 That is the original's own count, for this depth alone. Nodes are chessbyte's, with its table and the lower depths.",
                grouped(m20_moves),
                roughly(m20_seconds)
            )?;
        }
        Ok(())
    }
}

impl From<&Line> for ValuedLine {
    fn from(line: &Line) -> Self {
        let cp = line.value.mate().is_none().then_some(line.centipawns);
        Self { worth: Worth::from(line), cp, doubtful: line.is_doubtful, pv: line.moves.clone() }
    }
}

impl From<Answer> for WhyNot {
    fn from(answer: Answer) -> Self {
        Self {
            node: answer.node,
            depth: answer.depth,
            mv: answer.mv,
            reason: answer.reason,
            text: answer.to_string(),
            worth: answer.value.map(|(value, bound)| Worth { value, bound }),
            line: answer.line,
            worked_out: answer
                .worked_out
                .map(|alone| WorkedOut { worth: alone.worth, line: alone.moves }),
        }
    }
}

/// A time in the largest unit of which there are at least two.
fn roughly(seconds: f64) -> String {
    let units = [("years", 31_557_600.), ("days", 86_400.), ("hours", 3_600.), ("minutes", 60.)];
    let (unit, length) =
        units.into_iter().find(|&(_, length)| seconds >= 2. * length).unwrap_or(("seconds", 1.));
    let amount = seconds / length;
    format!("{amount:.*} {unit}", usize::from(amount < 10.))
}
