//! The checker against false models, and against the whole game graph.

use std::collections::HashMap;
use std::sync::LazyLock;

use proptest::prelude::*;

use super::{TruthValue, check};
use crate::rules::Color::White;
use crate::rules::Position;
use crate::rules::testing::{position, seeded};
use crate::solve::Model;
use crate::solve::logic::{Ctl, Quantifier};
use crate::solve::tests::{LADDER, WALL, solve};

fn value(model: &Model, formula: &str) -> TruthValue {
    check(model, Some(&Ctl::parse(formula).unwrap())).unwrap()[0].asked.unwrap()
}

#[test]
fn each_kind_of_false_model_is_rejected() {
    let (_, model) = solve("7k/8/5K2/8/8/8/8/R7 b - -", None);
    let fault = |spoil: &dyn Fn(&mut Model)| {
        let mut model = model.clone();
        spoil(&mut model);
        model.check().unwrap_err().to_string()
    };
    let no_defence = fault(&|model| {
        model.strategies[0].nodes[0].successors.pop();
    });
    assert!(no_defence.contains("lacks the defence"));
    let leap = fault(&|model| model.strategies[0].nodes[1].successors = vec![0]);
    assert!(leap.contains("by no legal move"));
    let no_move = fault(&|model| model.strategies[0].nodes[1].successors.clear());
    assert!(no_move.contains("must have one move"));
    assert!(fault(&|model| model.root = position(LADDER).chessbyte()).starts_with("Init"));
    assert!(fault(&|model| model.strategies[0].nodes.clear()).starts_with("Init"));
    assert!(fault(&|model| model.winner = None).contains("the result needs"));

    // A lawful strategy that goes round and round is no win.
    let (_, mut cycle) = solve("8/4k3/8/4K3/4P3/8/8/8 w - -", None);
    cycle.winner = Some(White);
    cycle.strategies.pop();
    assert_eq!(
        cycle.check().unwrap_err().to_string(),
        "Aim: AF mated(black) is false of White's strategy"
    );
    // Nor may a model of a reduced aim stop before the aim is settled.
    let (_, mut early) = solve(WALL, Some("always men(white) == 5"));
    early.strategies[0].nodes[1].successors.clear();
    assert!(early.check().unwrap_err().to_string().contains("is not settled by"));
}

#[test]
fn it_has_all_the_papers_operators() {
    // Black plays Kg8 or Kh7, and is mated within three moves.
    let (_, model) = solve("7k/8/5K2/8/8/8/8/R7 b - -", None);
    for (formula, expected) in [
        ("EX at(k, g8) & EX at(k, h7) & AX !at(k, h8)", TruthValue::Holds),
        ("AX at(k, g8)", TruthValue::Fails),
        ("EF at(k, h7) & !AF at(k, a1)", TruthValue::Holds),
        ("AG (mate -> AX mate & !p270)", TruthValue::Holds),
        ("EG !mate", TruthValue::Fails),
        ("EG men(white) == 2", TruthValue::Holds),
        ("A[!mate U mated(black)]", TruthValue::Holds),
        ("E[at(k, h8) U at(k, g8)]", TruthValue::Holds),
        ("A[at(k, h8) U at(k, g8)]", TruthValue::Fails),
    ] {
        assert_eq!(value(&model, formula), expected, "{formula}");
    }
}

#[test]
fn nothing_is_claimed_of_the_play_after_a_model_stops() {
    // The rook checks at once, and there the model ends.
    let (_, model) = solve("8/8/8/4k3/8/8/4P3/R3K3 w - -", Some("eventually in_check(black)"));
    for (formula, expected) in [
        ("EF false", TruthValue::Fails),
        ("AG EX true", TruthValue::Holds),
        ("EF in_check(black)", TruthValue::Holds),
        ("AG !in_check(black)", TruthValue::Fails),
        ("EF mated(white)", TruthValue::Unsettled),
        ("!EF mated(white)", TruthValue::Unsettled),
        ("EX EX turn(black)", TruthValue::Unsettled),
        ("EG men(white) == 3", TruthValue::Unsettled),
    ] {
        assert_eq!(value(&model, formula), expected, "{formula}");
    }
}

/// A model's first strategy, carried on from each of its ends with every move of both sides.
struct WholeGraph {
    model: Model,
    positions: Vec<Position>,
    successors: Vec<Vec<usize>>,
}

impl WholeGraph {
    fn of(model: Model) -> Self {
        let nodes = &model.strategies[0].nodes;
        let mut positions: Vec<_> =
            nodes.iter().map(|node| node.chessbyte.decode().unwrap().position().unwrap()).collect();
        let mut successors = Vec::new();
        let mut numbers = HashMap::new();
        while let Some(&position) = positions.get(successors.len()) {
            let mut next = match nodes.get(successors.len()) {
                Some(node) => node.successors.clone(),
                None => Vec::new(),
            };
            if next.is_empty() {
                for after in position.legal_moves().map(|mv| position.after(mv)) {
                    next.push(*numbers.entry(after.chessbyte()).or_insert_with(|| {
                        positions.push(after);
                        positions.len() - 1
                    }));
                }
            }
            successors.push(if next.is_empty() { vec![successors.len()] } else { next });
        }
        Self { model, positions, successors }
    }

    fn label(&self, holds: impl Fn(usize) -> bool) -> Vec<bool> {
        (0..self.positions.len()).map(holds).collect()
    }

    fn holds_next(&self, paths: Quantifier, truth: &[bool], node: usize) -> bool {
        match paths {
            Quantifier::All => self.successors[node].iter().all(|&next| truth[next]),
            Quantifier::Some => self.successors[node].iter().any(|&next| truth[next]),
        }
    }

    fn fixed_point(
        &self,
        mut truth: Vec<bool>,
        step: impl Fn(&[bool], usize) -> bool,
    ) -> Vec<bool> {
        loop {
            let stepped = self.label(|node| step(&truth, node));
            if stepped == truth {
                return truth;
            }
            truth = stepped;
        }
    }

    /// Straight from the definitions: each fixed point is iterated until it stands still.
    fn truth(&self, formula: &Ctl) -> Vec<bool> {
        let operands = match formula {
            Ctl::True | Ctl::Atom(_) => &[],
            Ctl::And(parts) | Ctl::Or(parts) => &parts[..],
            Ctl::Until(_, sides) => &sides[..],
            Ctl::Not(inner)
            | Ctl::Next(_, inner)
            | Ctl::Always(_, inner)
            | Ctl::Eventually(_, inner) => std::slice::from_ref(&**inner),
        };
        let parts: Vec<_> = operands.iter().map(|operand| self.truth(operand)).collect();
        let everywhere = self.label(|_| true);
        let nowhere = self.label(|_| false);
        match *formula {
            Ctl::True => everywhere,
            Ctl::Atom(atom) => {
                self.label(|node| atom.holds(&self.positions[node], &self.positions[0]))
            }
            Ctl::Not(_) => self.label(|node| !parts[0][node]),
            Ctl::And(_) => self.label(|node| parts.iter().all(|part| part[node])),
            Ctl::Or(_) => self.label(|node| parts.iter().any(|part| part[node])),
            Ctl::Next(paths, _) => self.label(|node| self.holds_next(paths, &parts[0], node)),
            Ctl::Always(paths, _) => self.fixed_point(everywhere, |truth, node| {
                parts[0][node] && self.holds_next(paths, truth, node)
            }),
            Ctl::Eventually(paths, _) => self.fixed_point(nowhere, |truth, node| {
                parts[0][node] || self.holds_next(paths, truth, node)
            }),
            Ctl::Until(paths, _) => self.fixed_point(nowhere, |truth, node| {
                parts[1][node] || (parts[0][node] && self.holds_next(paths, truth, node))
            }),
        }
    }
}

fn formulas() -> impl Strategy<Value = String> {
    let atoms = [
        "true",
        "false",
        "turn(white)",
        "at(K, e2)",
        "at(K, e3)",
        "at(K, a1)",
        "at(K, a8)",
        "at(k, e7)",
        "at(k, h8)",
        "controls(black, d7)",
        "mate",
    ];
    prop::sample::select(atoms.to_vec()).prop_map(String::from).prop_recursive(4, 12, 2, |inner| {
        let prefix = prop::sample::select(&["!", "AX", "EX", "AF", "EF", "AG", "EG"][..]);
        let infix = prop::sample::select(&["(P & Q)", "(P | Q)", "A[P U Q]", "E[P U Q]"][..]);
        prop_oneof![
            2 => (prefix, inner.clone()).prop_map(|(prefix, p)| format!("{prefix} ({p})")),
            1 => (infix, inner.clone(), inner)
                .prop_map(|(form, p, q)| form.replace('P', &p).replace('Q', &q)),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_settled_formula_is_the_same_on_the_whole_game_graph(text in formulas()) {
        static GRAPHS: LazyLock<[WholeGraph; 4]> = LazyLock::new(|| {
            let aims = [
                "eventually at(K, e3)",
                "always !at(k, e7)",
                "black: eventually at(k, h8)",
                "always men(white) == 5",
            ];
            aims.map(|aim| WholeGraph::of(solve(WALL, Some(aim)).1))
        });
        for graph in GRAPHS.iter() {
            let stops = graph.positions.len() > graph.model.nodes();
            let holds = graph.truth(&Ctl::parse(&text).unwrap())[0];
            match value(&graph.model, &text) {
                TruthValue::Unsettled => prop_assert!(stops),
                settled => prop_assert_eq!(settled == TruthValue::Holds, holds),
            }
        }
    }
}
