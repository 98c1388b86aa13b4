//! Every move at every node is asked about, and each claim of the answer is checked by other means.

use std::panic::{AssertUnwindSafe, catch_unwind};

use proptest::prelude::*;

use super::super::explanation::Fate;
use super::super::tree::search_of;
use super::super::{Explanation, NodeBudget, NodeView, SearchContext, TraceTree};
use super::truth::Truth;
use super::{nodes, traced};
use crate::eval::{Value, material_balance};
use crate::rules::testing::{games_from, seeded};
use crate::rules::{Game, Move};
use crate::search::inquiry::{Class, Lack, Omission, Tests, Threat};
use crate::search::record::Node;
use crate::search::vocabulary::{End, GameKind, Purpose, Skip};
use crate::search::{Basis, Bound, Finding, Forced, Limits, Scheme, SettingGroup, Settings, Worth};
use crate::support::named::Named;

/// Few men, so that the plain search is quick, but with checks, promotions and draws at hand.
const STARTS: [&str; 6] = [
    "r1b1k2r/ppp2ppp/2n5/3pp3/1b2P3/2N2N2/PPP2PPP/R1B1K2R w KQkq - 0 7",
    "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1",
    "4k2r/6P1/8/2pP4/8/8/1p6/R3K3 w Qk c6 0 1",
    "8/5k2/8/3q4/8/2R5/1K3N2/8 w - - 0 1",
    "7k/5K2/6P1/8/8/2b5/8/5N2 w - - 0 1",
    "6k1/5ppp/2n5/8/8/1B6/1q3PPP/3R2K1 w - - 90 70",
];

struct Case<'a> {
    view: &'a NodeView<'a>,
    settings: &'a Settings,
    /// The node as the plain search has it. None in the schemes that are not the report's.
    truth: Option<Truth<'a>>,
}

fn truth_of<'a>(settings: &'a Settings, game: &'a Game, path: &[Node]) -> Option<Truth<'a>> {
    if !settings.scheme.rules().heeds(SettingGroup::ForcedGame) {
        return None;
    }
    let mut truth = Truth::at_root(settings, game, path[0].depth);
    for node in &path[1..] {
        let mv = node.last_move().unwrap();
        truth = match node.purpose() {
            Purpose::SafetyTest => truth.safety_test(mv),
            Purpose::ActivityTest => truth.activity_test(mv),
            _ => truth.after(mv),
        };
    }
    Some(truth)
}

impl Case<'_> {
    fn selects(&self) -> bool {
        let node = self.view.node();
        node.game == GameKind::Active && node.depth > 1
    }

    /// What an active scheme finds above its last ply depends on the bounds, so has no true value.
    fn exact_truth(&self) -> Option<&Truth<'_>> {
        if self.selects() { None } else { self.truth.as_ref() }
    }

    fn check(&self, mv: Move, explanation: &Explanation) {
        let Explanation { fate, tests, alone, rival, comparison, .. } = explanation;
        assert_eq!(tests.is_some(), self.selects());
        if let Some(tests) = tests {
            self.check_tests(mv, tests);
        }
        let rival = rival.as_ref().filter(|rival| self.is_of_this_tree(rival.is_chosen));
        let rival = rival.map(|rival| &rival.finding);
        for finding in alone.iter().chain(rival) {
            self.check_finding(finding);
        }
        match fate {
            Fate::NotSearched(omission) => self.check_omission(mv, omission, tests.as_ref()),
            Fate::Chosen(_) if !self.is_of_this_tree(true) => {}
            _ => self.check_searched(mv, fate, rival),
        }
        // The report's values are those of the positions where their lines end, unless a line draws.
        if let (Some(comparison), Some(finding), Some(rival)) = (comparison, fate.finding(), rival)
            && self.truth.is_some()
            && alone.is_none()
        {
            let is_apart = |finding: &Finding| {
                finding.worth.value == Value::DRAW || self.ends_at_table(finding.moves[0])
            };
            assert!(comparison.adds_up || is_apart(finding) || is_apart(rival));
        }
    }

    /// The search's result is no claim about this tree if it rests on another, or on none.
    fn is_of_this_tree(&self, is_result: bool) -> bool {
        !is_result
            || self.view.decision_of_tree().is_some_and(|decision| decision.basis == Basis::Search)
    }

    fn check_searched(&self, mv: Move, fate: &Fate, rival: Option<&Finding>) {
        assert!(search_of(self.view.children(), mv).is_some());
        let finding = fate.finding().unwrap();
        assert_eq!(finding.moves[0], mv);
        self.check_finding(finding);
        if let Some(rival) = rival {
            assert_ne!(rival.worth.bound, Bound::Upper);
            assert!(rival.worth.value >= finding.worth.value || self.truth.is_none());
        }
    }

    /// Whether the node's game has the move.
    fn allows(&self, mv: Move, tests: Option<&Tests>) -> bool {
        if let Some(truth) = &self.truth {
            return truth.allows(mv) && tests.is_none_or(|tests| tests.class != Class::Losing);
        }
        let position = self.view.position();
        self.view.node().game != GameKind::Forced
            || position.in_check()
            || !position.board().is_quiet(mv)
            || (self.settings.scheme == Scheme::M20 && position.after(mv).in_check())
    }

    fn check_omission(&self, mv: Move, omission: &Omission, tests: Option<&Tests>) {
        assert!(search_of(self.view.children(), mv).is_none());
        let node = self.view.node();
        let position = self.view.position();
        let is_allowed = self.allows(mv, tests);
        match omission {
            Omission::CutOff(cutter) => {
                assert!(is_allowed);
                let reached = Worth { value: node.window.beta, bound: Bound::Lower };
                assert!(
                    self.exact_truth().is_none_or(|truth| truth.after(*cutter).bears_out(-reached))
                );
            }
            Omission::EmptyMove => {
                assert!(is_allowed);
                assert!(
                    self.truth.as_ref().is_none_or(|truth| truth.standing() >= node.window.beta)
                );
            }
            // What `m-20` does not see to be a check is still one.
            Omission::NotForced(_) => {
                assert!(
                    !is_allowed
                        || (self.settings.scheme == Scheme::M20 && position.board().is_quiet(mv))
                );
            }
            Omission::Skipped(Skip::ConditionSix) => {
                let Some(value) = node.value() else { return };
                let bar = value.max(node.window.alpha);
                let weights = &self.settings.parameters.weights;
                assert!(-material_balance(position.after(mv).board(), weights) < bar.material());
                let hopeless = Worth { value: bar, bound: Bound::Upper };
                assert!(
                    self.exact_truth().is_none_or(|truth| truth.after(mv).bears_out(-hopeless))
                );
            }
            Omission::Dropped(..) => assert!(position.board().is_quiet(mv)),
            Omission::Losing => assert_eq!(tests.unwrap().class, Class::Losing),
            Omission::Outranked(outranked) => {
                assert!(outranked.score <= outranked.rivals_score && is_allowed);
                assert!(outranked.only_defends || tests.unwrap().class == Class::Passive);
            }
            Omission::Unknown(lack) => {
                assert_eq!((*lack, self.settings.scheme), (Lack::Order, Scheme::Extended));
            }
            // Only a round of `m-20` lacks moves, and another has them unless the search was stopped.
            Omission::NotGiven => {
                let roots = self.view.tree.roots(node.search).unwrap();
                assert_eq!(self.settings.scheme, Scheme::M20);
                assert_eq!(roots.last().unwrap().end(), Some(End::Stopped));
            }
            Omission::Skipped(_) | Omission::Ended(_) => {}
        }
    }

    fn check_finding(&self, finding: &Finding) {
        let mut position = *self.view.position();
        for &mv in &finding.moves {
            position = position.play(mv).unwrap();
        }
        let mv = finding.moves[0];
        match self.exact_truth().map(|truth| truth.after(mv)) {
            Some(truth) if self.ends_at_table(mv) => assert!(truth.bears_out(-finding.worth)),
            Some(truth) => check_line(&truth, -finding.worth, &finding.moves[1..]),
            None => {}
        }
    }

    /// Whether a move's line stops at a value from the table that no one earlier search accounts for.
    fn ends_at_table(&self, mv: Move) -> bool {
        let tree = self.view.tree;
        search_of(self.view.children(), mv).is_some_and(|child| {
            let last = tree.line_from(child).unwrap().pop().unwrap();
            tree.source(&last).unwrap().end() == Some(End::Table)
        })
    }

    fn check_tests(&self, mv: Move, Tests { class, safety, threat }: &Tests) {
        let truth = self.truth.as_ref().unwrap();
        let alpha = self.view.node().window.alpha;
        let after = truth.safety_test(mv);
        assert_eq!(safety.worth.bound, Bound::Exact);
        check_line(&after, -safety.worth, &safety.moves[1..]);
        let expected = if safety.worth.value.material() < alpha.material() {
            Class::Losing
        } else if after.position().in_check()
            || truth.activity_test(mv).reaches(alpha.ceiling().plus(1))
        {
            Class::Active
        } else {
            Class::Passive
        };
        assert_eq!(*class, expected);
        match threat {
            Some(Threat::Wins(gain)) => {
                check_line(&truth.activity_test(mv), gain.worth, &gain.moves)
            }
            Some(Threat::Check) => assert!(after.position().in_check()),
            Some(Threat::InHand) => {
                let weights = &self.settings.parameters.weights;
                assert!(-material_balance(after.position().board(), weights) > alpha.material());
            }
            // A draw is worth no material, which may be more than the mover has.
            Some(Threat::Unnamed) => assert!(alpha.material() < 0),
            None => assert_ne!(*class, Class::Active),
        }
    }
}

/// The worth is true, and the line bears it out: to its end if it is exact, and else by its first move.
fn check_line(truth: &Truth, worth: Worth, moves: &[Move]) {
    assert!(truth.bears_out(worth), "{worth:?} in {}", truth.position());
    let Some((&mv, rest)) = moves.split_first() else {
        return assert!(worth.bound != Bound::Exact || truth.standing() == worth.value);
    };
    assert!(truth.position().play(mv).is_ok() && truth.allows(mv));
    check_line(&truth.after(mv), -worth, rest);
}

fn check_every_answer(settings: &Settings, game: &Game, limits: &Limits) {
    let trace = traced(settings, game, limits);
    let nodes = nodes(&trace);
    let tree = TraceTree::holding(&trace, nodes.clone());
    let context = SearchContext::of(&tree, &nodes[0]).unwrap();
    let main_root = tree.main_root(1).unwrap().unwrap();
    for node in &nodes {
        let path = tree.path_to(node.id).unwrap().unwrap();
        let view = NodeView::new(&tree, &context, &path).unwrap();
        let case = Case { view: &view, settings, truth: truth_of(settings, game, &path) };
        let budget = if node.id == main_root.id { NodeBudget(5_000) } else { NodeBudget::NONE };
        for mv in view.position().legal_moves() {
            let explanation = view.explain(mv, budget).unwrap();
            let checked = catch_unwind(AssertUnwindSafe(|| {
                let Some(detour) = &explanation.detour else { return case.check(mv, &explanation) };
                let path = [detour.root.clone()];
                let view = &NodeView::new(&tree, &context, &path).unwrap();
                Case { view, settings, truth: truth_of(settings, game, &path) }
                    .check(mv, &explanation);
            }));
            let words = view.sentences("it", &explanation).unwrap().join(" ");
            assert!(
                checked.is_ok(),
                "{}: {mv} at node {}, {}: {words}",
                settings.scheme,
                node.id,
                view.position()
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(16) })]

    #[test]
    fn every_claim_is_true(game in games_from(&STARTS, 10), is_limited: bool, hash in 0..2usize) {
        for &scheme in Scheme::ALL {
            let forced = if is_limited { Forced::Limited } else { Forced::Narrow };
            let depth = match scheme {
                Scheme::Extended => 6,
                Scheme::Absolute | Scheme::M20 => 3,
                _ => 4,
            };
            let limits = Limits { nodes: Some(3_000), ..Limits::depth(depth) };
            check_every_answer(&Settings { scheme, forced, hash, ..Settings::default() }, &game, &limits);
        }
    }
}
