//! A plain model checker. It knows the rules, the formulas and the model format, and no solver.

mod labels;
#[cfg(test)]
mod tests;

use labels::Labeller;
pub use labels::TruthValue;

use super::logic::{self, Ctl, Quantifier};
use super::model::{Model, Strategy};
use crate::rules::{Chessbyte, Color, Position};

/// Why a model does not prove what it claims.
///
/// ```
/// let boast = "chessbyte-model 1\nroot 0^39 C7060^20 1\nresult white\nend";
/// let fault = chessbyte::Model::read("boast", boast.as_bytes())?.check().unwrap_err();
/// assert_eq!(fault.to_string(), "Aim: the result needs just White's strategy");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ModelFault(String);

impl Model {
    /// Checks, by the rules of chess alone, that the strategies prove the result.
    ///
    /// # Errors
    /// At the first fault in Init, Rules or Aim.
    pub fn check(&self) -> Result<(), ModelFault> {
        check(self, None).map_err(ModelFault)?;
        Ok(())
    }
}

/// One side's strategy, and the formula that it has been shown to satisfy.
pub struct CheckedStrategy {
    pub side: Color,
    pub aim: Ctl,
    /// The value of the further formula, if one was asked about.
    pub asked: Option<TruthValue>,
}

/// Checks Init, Rules and Aim for each strategy that the model's result needs.
pub fn check(model: &Model, asked: Option<&Ctl>) -> Result<Vec<CheckedStrategy>, String> {
    let root = legal(model.root).map_err(|why| format!("Init: the root {why}"))?;
    let needed = match (&model.aim, model.winner) {
        (None, Some(side)) => vec![(side, Ctl::wins(side))],
        (None, None) => Color::BOTH.map(|side| (side, Ctl::survives(side))).to_vec(),
        (Some(aim), Some(side)) if side == aim.side => vec![(side, aim.formula(Quantifier::All))],
        (Some(aim), Some(side)) => vec![(side, !aim.formula(Quantifier::Some))],
        (Some(_), None) => {
            return Err("Aim: a reduced aim is met or prevented, and never drawn".to_owned());
        }
    };
    let sides = model.strategies.iter().map(|strategy| strategy.side);
    if !sides.eq(needed.iter().map(|&(side, _)| side)) {
        let sides: Vec<_> = needed.iter().map(|(side, _)| format!("{side}'s")).collect();
        return Err(format!("Aim: the result needs just {} strategy", sides.join(" and then ")));
    }
    let mut checked = Vec::new();
    for (strategy, (side, aim)) in model.strategies.iter().zip(needed) {
        let positions = lawful_positions(model, strategy)
            .map_err(|why| format!("Rules: in {side}'s strategy, {why}"))?;
        if !positions.first().is_some_and(|first| logic::init(&root).holds_in(first, &root)) {
            return Err(format!("Init: {side}'s strategy does not start at the root"));
        }
        let labeller = Labeller::new(strategy, root, positions);
        match labeller.evaluate(&aim) {
            TruthValue::Holds => {}
            TruthValue::Fails => return Err(format!("Aim: {aim} is false of {side}'s strategy")),
            TruthValue::Unsettled => {
                return Err(format!("Aim: {aim} is not settled by {side}'s strategy"));
            }
        }
        checked.push(CheckedStrategy {
            side,
            aim,
            asked: asked.map(|formula| labeller.evaluate(formula)),
        });
    }
    Ok(checked)
}

fn legal(chessbyte: Chessbyte) -> Result<Position, String> {
    let setup = chessbyte.decode().map_err(|why| format!("is not a position: {why}"))?;
    let position = setup.position().map_err(|why| format!("is impossible: {why}"))?;
    if position.chessbyte() == chessbyte {
        Ok(position)
    } else {
        Err("is not a canonical chessbyte of a legal position".to_owned())
    }
}

/// The position at each node, if the edges are those that the rules demand.
fn lawful_positions(model: &Model, strategy: &Strategy) -> Result<Vec<Position>, String> {
    let mut positions = Vec::new();
    for (number, node) in strategy.nodes.iter().enumerate() {
        let position = legal(node.chessbyte).map_err(|why| format!("node {number} {why}"))?;
        if let Some(next) = node.successors.iter().find(|&&next| next >= strategy.nodes.len()) {
            return Err(format!("node {number} leads to node {next}, which does not exist"));
        }
        // Only the model of a reduced aim may stop before the game does.
        let stops_here = model.aim.is_some() && node.successors.is_empty();
        if !stops_here {
            check_moves(strategy, number, &position)
                .map_err(|why| format!("node {number} ({position}) {why}"))?;
        }
        positions.push(position);
    }
    Ok(positions)
}

fn check_moves(strategy: &Strategy, number: usize, position: &Position) -> Result<(), String> {
    let successors = &strategy.nodes[number].successors;
    if !position.has_move() {
        if successors[..] != [number] {
            return Err("has no move, and must loop to itself".to_owned());
        }
        return Ok(());
    }
    let mut unplayed: Vec<_> =
        position.legal_moves().map(|mv| (mv, position.after(mv).chessbyte())).collect();
    for &next in successors {
        let target = strategy.nodes[next].chessbyte;
        let Some(played) = unplayed.iter().position(|&(_, after)| after == target) else {
            return Err(format!("leads to node {next} by no legal move, or by one move twice"));
        };
        unplayed.swap_remove(played);
    }
    if position.turn() == strategy.side {
        if successors.len() != 1 {
            return Err(format!("must have one move, and has {}", successors.len()));
        }
    } else if let Some(&(mv, _)) = unplayed.first() {
        return Err(format!("lacks the defence {}", position.legal_san(mv)));
    }
    Ok(())
}
