//! The checker against false models, and against the whole game graph.

use std::collections::HashMap;
use std::sync::LazyLock;

use proptest::prelude::*;

use super::{Verdict, check};
use crate::rules::Color::White;
use crate::rules::Position;
use crate::rules::testing::{position, seeded};
use crate::solve::Model;
use crate::solve::logic::{Ctl, Paths};
use crate::solve::tests::{LADDER, WALL, solve};

fn verdict(model: &Model, formula: &str) -> Verdict {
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
    assert!(
        fault(&|model| _ = model.strategies[0].nodes[0].successors.pop())
            .contains("lacks the defence")
    );
    assert!(
        fault(&|model| model.strategies[0].nodes[1].successors = vec![0])
            .contains("by no legal move")
    );
    assert!(
        fault(&|model| model.strategies[0].nodes[1].successors.clear())
            .contains("must have one move")
    );
    assert!(fault(&|model| model.root = position(LADDER).chessbyte()).starts_with("Init"));
    assert!(fault(&|model| model.strategies[0].nodes.clear()).starts_with("Init"));
    assert!(fault(&|model| model.winner = None).contains("the result needs"));

    // A lawful strategy that goes round and round is no win.
    let (_, mut cycle) = solve("8/4k3/8/4K3/4P3/8/8/8 w - -", None);
    (cycle.winner, _) = (Some(White), cycle.strategies.pop());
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
        ("EX at(k, g8) & EX at(k, h7) & AX !at(k, h8)", Verdict::Holds),
        ("AX at(k, g8)", Verdict::Fails),
        ("EF at(k, h7) & !AF at(k, a1)", Verdict::Holds),
        ("AG (mate -> AX mate & !p270)", Verdict::Holds),
        ("EG !mate", Verdict::Fails),
        ("EG men(white) == 2", Verdict::Holds),
        ("A[!mate U mated(black)]", Verdict::Holds),
        ("E[at(k, h8) U at(k, g8)]", Verdict::Holds),
        ("A[at(k, h8) U at(k, g8)]", Verdict::Fails),
    ] {
        assert_eq!(verdict(&model, formula), expected, "{formula}");
    }
}

#[test]
fn nothing_is_claimed_of_the_play_after_a_model_stops() {
    // The rook checks at once, and there the model ends.
    let (_, model) = solve("8/8/8/4k3/8/8/4P3/R3K3 w - -", Some("eventually in_check(black)"));
    for (formula, expected) in [
        ("EF false", Verdict::Fails),
        ("AG EX true", Verdict::Holds),
        ("EF in_check(black)", Verdict::Holds),
        ("AG !in_check(black)", Verdict::Fails),
        ("EF mated(white)", Verdict::Unsettled),
        ("!EF mated(white)", Verdict::Unsettled),
        ("EX EX turn(black)", Verdict::Unsettled),
        ("EG men(white) == 3", Verdict::Unsettled),
    ] {
        assert_eq!(verdict(&model, formula), expected, "{formula}");
    }
}

/// A model's first strategy, carried on from each of its ends with every move of both sides.
struct Whole {
    model: Model,
    positions: Vec<Position>,
    successors: Vec<Vec<usize>>,
}

impl Whole {
    fn of(model: Model) -> Self {
        let nodes = &model.strategies[0].nodes;
        let mut positions = Vec::from_iter(
            nodes.iter().map(|node| node.chessbyte.decode().unwrap().position().unwrap()),
        );
        let (mut successors, mut numbers) = (Vec::new(), HashMap::new());
        while let Some(&position) = positions.get(successors.len()) {
            let mut next = nodes.get(successors.len()).map_or(vec![], |it| it.successors.clone());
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

    /// Straight from the definitions: each fixed point is iterated until it stands still.
    fn truth(&self, formula: &Ctl) -> Vec<bool> {
        let each = |holds: &dyn Fn(usize) -> bool| (0..self.positions.len()).map(holds).collect();
        let next = |paths: Paths, truth: &[bool], node: usize| match paths {
            Paths::All => self.successors[node].iter().all(|&next| truth[next]),
            Paths::Some => self.successors[node].iter().any(|&next| truth[next]),
        };
        let fixed_point = |start: bool, step: &dyn Fn(&[bool], usize) -> bool| {
            let mut truth: Vec<bool> = each(&|_| start);
            loop {
                let stepped: Vec<bool> = each(&|node| step(&truth, node));
                if stepped == std::mem::replace(&mut truth, stepped.clone()) {
                    break truth;
                }
            }
        };
        let all = |parts: &[Ctl]| Vec::from_iter(parts.iter().map(|part| self.truth(part)));
        let parts = match formula {
            Ctl::True | Ctl::Atom(_) => Vec::new(),
            Ctl::And(parts) | Ctl::Or(parts) => all(parts),
            Ctl::Until(_, sides) => all(&sides[..]),
            Ctl::Not(it) | Ctl::Next(_, it) | Ctl::Always(_, it) | Ctl::Eventually(_, it) => {
                vec![self.truth(it)]
            }
        };
        match *formula {
            Ctl::True => each(&|_| true),
            Ctl::Atom(atom) => each(&|node| atom.holds(&self.positions[node], &self.positions[0])),
            Ctl::Not(_) => each(&|node| !parts[0][node]),
            Ctl::And(_) => each(&|node| parts.iter().all(|part| part[node])),
            Ctl::Or(_) => each(&|node| parts.iter().any(|part| part[node])),
            Ctl::Next(paths, _) => each(&|node| next(paths, &parts[0], node)),
            Ctl::Always(paths, _) => {
                fixed_point(true, &|truth, node| parts[0][node] && next(paths, truth, node))
            }
            Ctl::Eventually(paths, _) => {
                fixed_point(false, &|truth, node| parts[0][node] || next(paths, truth, node))
            }
            Ctl::Until(paths, _) => fixed_point(false, &|truth, node| {
                parts[1][node] || (parts[0][node] && next(paths, truth, node))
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
            2 => (prefix, inner.clone()).prop_map(|(prefix, it)| format!("{prefix} ({it})")),
            1 => (infix, inner.clone(), inner)
                .prop_map(|(form, p, q)| form.replace('P', &p).replace('Q', &q)),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_settled_formula_is_the_same_on_the_whole_game_graph(text in formulas()) {
        static WHOLES: LazyLock<[Whole; 4]> = LazyLock::new(|| {
            let aims = [
                "eventually at(K, e3)",
                "always !at(k, e7)",
                "black: eventually at(k, h8)",
                "always men(white) == 5",
            ];
            aims.map(|aim| Whole::of(solve(WALL, Some(aim)).1))
        });
        for whole in WHOLES.iter() {
            let stops = whole.positions.len() > whole.model.nodes();
            let holds = whole.truth(&Ctl::parse(&text).unwrap())[0];
            match verdict(&whole.model, &text) {
                Verdict::Unsettled => prop_assert!(stops),
                settled => prop_assert_eq!(settled == Verdict::Holds, holds),
            }
        }
    }
}
