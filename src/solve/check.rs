//! A plain model checker. It knows the rules, the formulas and the model format, and no solver.

use super::logic::{self, Ctl, Paths};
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
        check(self, None).map(drop).map_err(ModelFault)
    }
}

/// Checks Init, Rules and Aim for each strategy that the model's result needs, and returns what has
/// been shown. `extra` must hold of each strategy too.
pub fn check(model: &Model, extra: Option<&Ctl>) -> Result<Vec<String>, String> {
    let root = legal(model.root).map_err(|why| format!("Init: the root {why}"))?;
    let needed = match (&model.aim, model.winner) {
        (None, Some(side)) => vec![(side, Ctl::wins(side))],
        (None, None) => Color::BOTH.map(|side| (side, Ctl::survives(side))).to_vec(),
        (Some(aim), Some(side)) if side == aim.side => vec![(side, aim.formula(Paths::All))],
        (Some(aim), Some(side)) => vec![(side, !aim.formula(Paths::Some))],
        (Some(_), None) => {
            return Err("Aim: a reduced aim is met or prevented, and never drawn".to_owned());
        }
    };
    if !needed
        .iter()
        .map(|(side, _)| side)
        .eq(model.strategies.iter().map(|strategy| &strategy.side))
    {
        let sides = Vec::from_iter(needed.iter().map(|(side, _)| format!("{side}'s")));
        return Err(format!("Aim: the result needs just {} strategy", sides.join(" and then ")));
    }
    let mut shown = Vec::new();
    for (strategy, (side, aim)) in model.strategies.iter().zip(needed) {
        let graph = Graph::of(strategy, root, model.aim.is_some())
            .map_err(|why| format!("Rules: in {side}'s strategy, {why}"))?;
        if !graph.satisfies_at_root(&logic::init(&root)) {
            return Err(format!("Init: {side}'s strategy does not start at the root"));
        }
        for formula in [Some(&aim), extra].into_iter().flatten() {
            if !graph.satisfies_at_root(formula) {
                return Err(format!("Aim: {formula} is false of {side}'s strategy"));
            }
            shown.push(format!("{side}'s strategy satisfies {formula}"));
        }
    }
    Ok(shown)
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

struct Graph<'a> {
    strategy: &'a Strategy,
    root: Position,
    positions: Vec<Position>,
    predecessors: Vec<Vec<usize>>,
}

/// For each node, whether a formula holds there.
type Truth = Vec<bool>;

impl<'a> Graph<'a> {
    /// Builds the graph, if its edges are those that the rules demand.
    fn of(strategy: &'a Strategy, root: Position, may_stop: bool) -> Result<Self, String> {
        let (mut positions, mut predecessors) =
            (Vec::new(), vec![Vec::new(); strategy.nodes.len()]);
        for (number, node) in strategy.nodes.iter().enumerate() {
            let position = legal(node.chessbyte).map_err(|why| format!("node {number} {why}"))?;
            for &successor in &node.successors {
                predecessors
                    .get_mut(successor)
                    .ok_or_else(|| {
                        format!("node {number} leads to node {successor}, which does not exist")
                    })?
                    .push(number);
            }
            if !(may_stop && node.successors.is_empty()) {
                check_moves(strategy, number, &position)
                    .map_err(|why| format!("node {number} ({position}) {why}"))?;
            }
            positions.push(position);
        }
        Ok(Self { strategy, root, positions, predecessors })
    }

    fn satisfies_at_root(&self, formula: &Ctl) -> bool {
        match formula {
            // Init is a long conjunction of atoms, and only the root needs a look.
            Ctl::And(parts) => parts.iter().all(|part| self.satisfies_at_root(part)),
            Ctl::Not(inner) => !self.positions.is_empty() && !self.satisfies_at_root(inner),
            Ctl::Atom(atom) => {
                self.positions.first().is_some_and(|first| atom.holds(first, &self.root))
            }
            _ => self.label(formula).first() == Some(&true),
        }
    }

    /// Where a model stops, anything might come next: there `EX` is true and `AX` false, so that
    /// stopping never helps a strategy.
    fn label(&self, formula: &Ctl) -> Truth {
        let everywhere = |truth| vec![truth; self.positions.len()];
        let negated = |truth: Truth| truth.into_iter().map(|holds| !holds).collect::<Truth>();
        let combine = |parts: &[Ctl], unit: bool| {
            let merge = |all: Truth, part| {
                all.into_iter()
                    .zip(self.label(part))
                    .map(|(old, new)| if old == unit { new } else { old })
                    .collect()
            };
            parts.iter().fold(everywhere(unit), merge)
        };
        match formula {
            Ctl::True => everywhere(true),
            Ctl::Atom(atom) => {
                self.positions.iter().map(|position| atom.holds(position, &self.root)).collect()
            }
            Ctl::Not(inner) => negated(self.label(inner)),
            Ctl::And(parts) => combine(parts, true),
            Ctl::Or(parts) => combine(parts, false),
            Ctl::Next(paths, inner) => {
                let truth = self.label(inner);
                let nodes = self.strategy.nodes.iter().map(|node| &node.successors);
                nodes
                    .map(|next| {
                        next.iter().filter(|&&next| truth[next]).count() >= needed(*paths, next)
                    })
                    .collect()
            }
            Ctl::Until(paths, sides) => {
                self.until(*paths, &self.label(&sides[0]), self.label(&sides[1]))
            }
            Ctl::Eventually(paths, inner) => {
                self.until(*paths, &everywhere(true), self.label(inner))
            }
            Ctl::Always(paths, inner) => {
                let other = if *paths == Paths::All { Paths::Some } else { Paths::All };
                negated(self.until(other, &everywhere(true), negated(self.label(inner))))
            }
        }
    }

    /// The least fixed point: it spreads backwards from where `reached` holds.
    fn until(&self, paths: Paths, held: &[bool], mut reached: Truth) -> Truth {
        let mut missing =
            Vec::from_iter(self.strategy.nodes.iter().map(|node| needed(paths, &node.successors)));
        (0..reached.len()).for_each(|node| reached[node] |= held[node] && missing[node] == 0);
        let mut fresh = Vec::from_iter((0..reached.len()).filter(|&node| reached[node]));
        while let Some(node) = fresh.pop() {
            for &earlier in &self.predecessors[node] {
                missing[earlier] = missing[earlier].saturating_sub(1);
                if missing[earlier] == 0
                    && held[earlier]
                    && !std::mem::replace(&mut reached[earlier], true)
                {
                    fresh.push(earlier);
                }
            }
        }
        reached
    }
}

/// In how many of a node's successors a formula must hold, for it to hold next on these paths.
fn needed(paths: Paths, successors: &[usize]) -> usize {
    if paths == Paths::All { successors.len().max(1) } else { successors.len().min(1) }
}

fn check_moves(strategy: &Strategy, number: usize, position: &Position) -> Result<(), String> {
    let successors = &strategy.nodes[number].successors;
    if !position.has_move() {
        return if successors[..] == [number] {
            Ok(())
        } else {
            Err("has no move, and must loop to itself".to_owned())
        };
    }
    let mut unplayed =
        Vec::from_iter(position.legal_moves().map(|mv| (mv, position.after(mv).chessbyte())));
    for &next in successors {
        let played =
            unplayed.iter().position(|&(_, after)| after == strategy.nodes[next].chessbyte);
        unplayed.swap_remove(played.ok_or_else(|| {
            format!("leads to node {next} by no legal move, or by one move twice")
        })?);
    }
    match unplayed.first() {
        _ if position.turn() == strategy.side && successors.len() != 1 => {
            Err(format!("must have one move, and has {}", successors.len()))
        }
        Some(&(mv, _)) if position.turn() != strategy.side => {
            Err(format!("lacks the defence {}", position.legal_san(mv)))
        }
        _ => Ok(()),
    }
}
