//! Every move at every node is asked about, and each claim of the answer is checked by other means.

use proptest::prelude::*;

use super::super::fate::Fate;
use super::super::place::search_of;
use super::super::verdict::Alone;
use super::super::{Effort, Place, Setting, Tree, Verdict};
use super::traced;
use super::truth::Truth;
use crate::eval::{Value, material_balance};
use crate::rules::testing::{games_from, seeded};
use crate::rules::{Game, Move};
use crate::search::inquiry::{Class, Lack, Omission, Tests, Threat};
use crate::search::record::Node;
use crate::search::vocabulary::{End, GameKind, Purpose, Skip};
use crate::search::{Bound, Finding, Forced, Limits, Scheme, SettingGroup, Settings, Worth};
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
    place: &'a Place<'a>,
    settings: &'a Settings,
    /// The node as the plain search has it. None in the schemes that are not the report's.
    truth: Option<Truth<'a>>,
}

fn truth_of<'a>(settings: &'a Settings, game: &'a Game, path: &[Node]) -> Option<Truth<'a>> {
    settings.scheme.rules().heeds(SettingGroup::ForcedGame).then_some(())?;
    Some(path[1..].iter().fold(
        Truth::at_root(settings, game, path[0].depth),
        |truth, node| match (node.arrival.mv.unwrap(), node.arrival.purpose) {
            (mv, Purpose::SafetyTest) => truth.test(mv, false),
            (mv, Purpose::ActivityTest) => truth.test(mv, true),
            (mv, _) => truth.after(mv),
        },
    ))
}

impl Case<'_> {
    fn selects(&self) -> bool {
        let node = self.place.node();
        node.game == GameKind::Active && node.depth > 1
    }

    /// What an active scheme finds above its last ply depends on the bounds, so has no true value.
    fn exact_truth(&self) -> Option<&Truth<'_>> {
        self.truth.as_ref().filter(|_| !self.selects())
    }

    fn check(&self, mv: Move, Verdict { fate, tests, alone, comparison }: &Verdict) {
        assert_eq!(tests.is_some(), self.selects());
        tests.iter().for_each(|tests| self.check_tests(mv, tests));
        self.check_fate(mv, fate, tests.as_ref());
        if let Some(Alone { finding, rival }) = alone {
            self.check_finding(mv, finding);
            rival.iter().for_each(|rival| self.check_finding(rival.moves[0], rival));
        }
        // The report's values are those of the positions where their lines end, unless a line draws.
        if let (Some(it), Some(_), Fate::Worse { finding, rival: Some(rival), .. }) =
            (comparison, &self.truth, fate)
        {
            assert!(
                it.adds_up
                    || [finding, rival].iter().any(|it| it.worth.value == Value::DRAW)
                    || alone.is_some()
                    || [finding, rival].iter().any(|it| self.ends_at_table(it.moves[0]))
            );
        }
    }

    fn check_fate(&self, mv: Move, fate: &Fate, tests: Option<&Tests>) {
        let (node, position) = (self.place.node(), self.place.position());
        let was_searched = self
            .place
            .children()
            .iter()
            .any(|it| it.last_move() == Some(mv) && it.offer().is_some());
        assert_eq!(was_searched, matches!(fate, Fate::Best(_) | Fate::Worse { .. }));
        let is_allowed = match (&self.truth, self.settings.scheme) {
            (Some(truth), _) => {
                truth.allows(mv) && tests.is_none_or(|it| it.class != Class::Losing)
            }
            _ if node.game != GameKind::Forced
                || position.in_check()
                || !position.board().is_quiet(mv) =>
            {
                true
            }
            (_, scheme) => scheme == Scheme::M20 && position.after(mv).in_check(),
        };
        match fate {
            Fate::Best(finding) => self.check_finding(mv, finding),
            Fate::Worse { finding, rival, .. } => {
                self.check_finding(mv, finding);
                if let Some(rival) = rival {
                    self.check_finding(rival.moves[0], rival);
                    assert!(rival.worth.bound != Bound::Upper);
                    assert!(rival.worth.value >= finding.worth.value || self.truth.is_none());
                }
            }
            Fate::NotSearched(Omission::CutOff(cutter)) => {
                assert!(is_allowed);
                let reached = Worth { value: node.window.beta, bound: Bound::Lower };
                assert!(self.exact_truth().is_none_or(|it| it.after(*cutter).bears_out(-reached)));
            }
            Fate::NotSearched(Omission::EmptyMove) => assert!(
                is_allowed
                    && self.truth.as_ref().is_none_or(|it| it.standing() >= node.window.beta)
            ),
            // What `m-20` does not see to be a check is still one.
            Fate::NotSearched(Omission::NotForced(_)) => assert!(
                !is_allowed
                    || (self.settings.scheme == Scheme::M20 && position.board().is_quiet(mv))
            ),
            Fate::NotSearched(Omission::Skipped(Skip::ConditionSix)) => {
                let bar = node.value().into_iter().fold(node.window.alpha, Value::max);
                let material = -material_balance(
                    position.after(mv).board(),
                    &self.settings.parameters.weights,
                );
                assert!(node.value().is_none() || material < bar.material());
                let hopeless = Worth { value: bar, bound: Bound::Upper };
                assert!(
                    node.value().is_none()
                        || self.exact_truth().is_none_or(|it| it.after(mv).bears_out(-hopeless))
                );
            }
            Fate::NotSearched(Omission::Dropped(..)) => assert!(position.board().is_quiet(mv)),
            Fate::NotSearched(Omission::Losing) => assert_eq!(tests.unwrap().class, Class::Losing),
            Fate::NotSearched(Omission::Outranked(it)) => {
                assert!(it.score <= it.rivals_score && is_allowed);
                assert!(it.only_defends || tests.unwrap().class == Class::Passive);
            }
            Fate::NotSearched(Omission::Unknown(lack)) => {
                assert_eq!((*lack, self.settings.scheme), (Lack::Order, Scheme::Extended))
            }
            Fate::NotSearched(Omission::NotGiven) => panic!("the root had every move"),
            Fate::NotSearched(Omission::OtherTree(_)) => {
                assert_eq!((self.settings.scheme, node.ply), (Scheme::M20, 0))
            }
            Fate::NotSearched(Omission::Skipped(_)) | Fate::NotSearched(Omission::Ended(_)) => {}
        }
    }

    fn check_finding(&self, mv: Move, finding: &Finding) {
        assert_eq!(finding.moves[0], mv);
        finding
            .moves
            .iter()
            .fold(*self.place.position(), |position, &mv| position.play(mv).unwrap());
        match self.exact_truth().map(|truth| truth.after(mv)) {
            Some(truth) if self.ends_at_table(mv) => assert!(truth.bears_out(-finding.worth)),
            Some(truth) => check_line(&truth, -finding.worth, &finding.moves[1..]),
            None => {}
        }
    }

    /// Whether a move's line stops at a value from the table that no one earlier search accounts for.
    fn ends_at_table(&self, mv: Move) -> bool {
        search_of(self.place.children(), mv).is_some_and(|child| {
            let last = self.place.line_from(child).unwrap().pop().unwrap();
            self.place.tree.source(&last).unwrap().end() == Some(End::Table)
        })
    }

    fn check_tests(&self, mv: Move, Tests { class, safety, threat }: &Tests) {
        let (truth, alpha) = (self.truth.as_ref().unwrap(), self.place.node().window.alpha);
        let after = truth.test(mv, false);
        assert_eq!(safety.worth.bound, Bound::Exact);
        check_line(&after, -safety.worth, &safety.moves[1..]);
        let is_active =
            || after.position().in_check() || truth.test(mv, true).reaches(alpha.ceiling().plus(1));
        let expected = match safety.worth.value.material() < alpha.material() {
            true => Class::Losing,
            false if is_active() => Class::Active,
            false => Class::Passive,
        };
        assert_eq!(*class, expected);
        match threat {
            Some(Threat::Wins(it)) => check_line(&truth.test(mv, true), it.worth, &it.moves),
            Some(Threat::Check) => assert!(after.position().in_check()),
            Some(Threat::InHand) => {
                assert!(
                    -material_balance(after.position().board(), &self.settings.parameters.weights)
                        > alpha.material()
                )
            }
            // A draw is worth no material, which may be more than the mover has.
            Some(Threat::Unnamed) => assert!(alpha.material() < 0),
            None => assert_ne!(*class, Class::Active),
        }
    }
}

/// The worth is true, and the line bears it out: to its end if it is exact, and else by its first move.
fn check_line(truth: &Truth, worth: Worth, moves: &[Move]) {
    assert!(truth.bears_out(worth), "{worth} in {}", truth.position());
    let Some((&mv, rest)) = moves.split_first() else {
        return assert!(worth.bound != Bound::Exact || truth.standing() == worth.value);
    };
    assert!(truth.position().play(mv).is_ok() && truth.allows(mv));
    check_line(&truth.after(mv), -worth, rest);
}

fn check_every_answer(settings: &Settings, game: &Game, limits: &Limits) {
    let trace = traced(settings, game, limits);
    let nodes = Vec::from_iter(trace.nodes().map(Result::unwrap));
    let (tree, setting) =
        (Tree::holding(&trace, nodes.clone()), Setting::of(&trace, &nodes[0]).unwrap());
    let summary = tree.summary(1).unwrap().unwrap();
    for node in &nodes {
        let path = tree.path_to(node.id).unwrap().unwrap();
        let place = Place::new(&tree, setting.as_ref(), &path).unwrap();
        let case = Case { place: &place, settings, truth: truth_of(settings, game, &path) };
        let effort = if node.id == summary.root { Effort(5_000) } else { Effort::NONE };
        for mv in place.position().legal_moves() {
            let verdict = place.verdict(mv, effort).unwrap();
            let checked =
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| case.check(mv, &verdict)));
            let words = place.words("it", &verdict).join(" ");
            assert!(
                checked.is_ok(),
                "{}: {mv} at node {}, {}: {words}",
                settings.scheme,
                node.id,
                place.position()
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
