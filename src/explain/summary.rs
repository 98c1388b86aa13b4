//! A whole search in a few sentences: what it chose, and why.

use std::io;

use serde::Serialize;

use super::context::{RecordedResult, SearchContext};
use super::differences::Differences;
use super::explanation::NodeBudget;
use super::tree::{TraceTree, search_of};
use super::view::NodeView;
use crate::notation::numbered_move;
use crate::rules::{Color, Move};
use crate::search::inquiry::Threat;
use crate::search::{Basis, Bound, Finding, Worth};

#[derive(Serialize)]
pub struct Summary {
    pub text: String,
    /// The root of the tree in which questions about the search are answered.
    pub root: u64,
    /// The value of the search's move, if the trace has it.
    #[serde(flatten)]
    pub worth: Option<Worth>,
    /// The main line, from the chosen move on.
    pub line: Vec<MainLineMove>,
}

#[derive(Serialize)]
pub struct MainLineMove {
    /// The node that the move leads to. None where the line goes on beyond what the trace holds.
    pub id: Option<u64>,
    /// The move as a book prints it.
    pub name: String,
    #[serde(rename = "move")]
    pub mv: Move,
}

impl TraceTree<'_> {
    /// None if the trace has no node of that search. `budget` is for a move with no exact value.
    pub fn summary(&self, search: u64, budget: NodeBudget) -> io::Result<Option<Summary>> {
        let Some(root) = self.main_root(search)? else { return Ok(None) };
        let context = SearchContext::of(self, &root)?;
        let path = [root];
        let view = NodeView::new(self, &context, &path)?;
        let mut summary =
            Summary { text: String::new(), root: path[0].id, worth: None, line: Vec::new() };
        match &context.result {
            _ if !view.position().has_move() => {
                summary.text = "The game is over, so there is no move to choose.".to_owned();
            }
            RecordedResult::Whole(decision) if !decision.lines.is_empty() => {
                let chosen = &decision.lines[0].finding;
                summary.text = view.of_decision(decision.depth, decision.basis, chosen, budget);
                summary.worth = Some(chosen.worth);
                summary.line = view.main_line(&chosen.moves)?;
            }
            &RecordedResult::Bare { depth, best: Some(best), worth } => {
                summary.text = format!(
                    "{} Which tree and which line gave that result is not known, since the trace is of an older format.",
                    view.of_choice(depth, best, worth)
                );
                summary.worth = worth;
            }
            _ => match view.best_finding()? {
                Some(best) => {
                    summary.text = view.of_best_so_far(&best);
                    summary.line = view.main_line(&best.moves)?;
                }
                None => summary.text = "The trace shows no choice of move.".to_owned(),
            },
        }
        Ok(Some(summary))
    }
}

impl NodeView<'_> {
    fn main_line(&self, moves: &[Move]) -> io::Result<Vec<MainLineMove>> {
        let mut line = Vec::new();
        let mut position = *self.position();
        let mut node = Some(self.node().clone());
        for &mv in moves {
            if let Some(parent) = &node {
                let children = self.tree.children(&self.tree.source(parent)?)?;
                node = search_of(&children, mv).cloned();
            }
            let name = if line.is_empty() || position.turn() == Color::White {
                numbered_move(&position, mv)
            } else {
                position.legal_san(mv)
            };
            line.push(MainLineMove { id: node.as_ref().map(|node| node.id), name, mv });
            position = position.after(mv);
        }
        Ok(line)
    }

    fn of_choice(&self, depth: u8, best: Move, worth: Option<Worth>) -> String {
        let reach = match depth {
            _ if self.is_handed_over() => "With no search".to_owned(),
            0 => "Before it had finished a depth".to_owned(),
            _ => format!("At depth {depth}"),
        };
        let chooser = match &self.context.task {
            Some(task) => format!("the scheme {}", task.settings.scheme),
            None => "the search".to_owned(),
        };
        let stands = worth.map(|worth| format!(", which {}", self.wording().stands(worth)));
        format!(
            "{reach}, {chooser} chose {}{}.",
            numbered_move(self.position(), best),
            stands.unwrap_or_default()
        )
    }

    fn of_best_so_far(&self, best: &Finding) -> String {
        format!(
            "The trace has no result of this search yet. In its tree of depth {}, the best move so far is {}, which {}.",
            self.node().depth,
            numbered_move(self.position(), best.moves[0]),
            self.wording().stands(best.worth)
        )
    }

    fn of_decision(&self, depth: u8, basis: Basis, chosen: &Finding, budget: NodeBudget) -> String {
        let wording = self.wording();
        let best = chosen.moves[0];
        let mut sentences = vec![self.of_choice(depth, best, Some(chosen.worth))];
        if let Some(threat @ Threat::Wins(_)) = self.tests(best).and_then(|tests| tests.threat) {
            sentences.push(format!("It {}.", wording.threatens(best, &threat)));
        }
        sentences.push(self.grounds_of_choice(chosen));
        if chosen.worth.bound != Bound::Exact {
            if let Some(alone) = self.search_alone(best, budget) {
                sentences.push(self.worked_out(&wording.san(best), &alone));
                if let Some(taking) = self.refuted_capture(&alone, budget) {
                    sentences.push(self.of_taking(best, &taking));
                }
            }
        } else if matches!(basis, Basis::Search | Basis::Finish) {
            sentences.extend(self.of_main_line(chosen));
        }
        sentences.join(" ")
    }

    /// What the main line gains: men, or else position.
    fn of_main_line(&self, chosen: &Finding) -> Option<String> {
        let wording = self.wording();
        let side = self.position().turn();
        if chosen.worth.value.is_decisive() {
            return Some(format!("The main line is {}.", wording.line(&chosen.moves)));
        }
        if let Some(outcome) = wording.outcome(chosen) {
            let subject = if wording.is_drawn(chosen) {
                "The main line".to_owned()
            } else {
                format!("Along the main line {side}")
            };
            return Some(format!("{subject} {outcome}."));
        }
        if self.is_handed_over() {
            return None;
        }
        let settings = &self.context.task.as_ref()?.settings;
        let gains = Differences::between(settings, self.position(), &[], &chosen.moves)?;
        (!gains.0.is_empty())
            .then(|| format!("Along the main line the indices change for {side} by {gains}."))
    }
}
