//! All that can be said of a move at a node: its fate, and what further work shows.

use std::io;

use super::differences::Differences;
use super::fate::Fate;
use super::place::Place;
use super::setting::Setting;
use crate::rules::Move;
use crate::search::inquiry::{Omission, Outranked, Tests};
use crate::search::vocabulary::GameKind;
use crate::search::{Bound, Engine, Finding, Limits, Settings, Worth};

/// The most nodes to spend on a root's move that its search gave no exact value.
#[derive(Debug, Clone, Copy)]
pub struct Effort(pub u64);

impl Effort {
    pub const NONE: Self = Self(0);
    /// Some seconds.
    pub const FULL: Self = Self(30_000_000);
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Verdict {
    pub fate: Fate,
    /// At a node that selects.
    pub tests: Option<Tests>,
    pub alone: Option<Alone>,
    pub comparison: Option<Comparison>,
}

/// A root's move, searched with no other to the same depth.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Alone {
    pub finding: Finding,
    /// The root's best move.
    pub rival: Option<Finding>,
}

/// Two lines that end with the same material.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Comparison {
    pub rival: Move,
    /// What the rival's line has more of.
    pub differences: Differences,
    /// Whether those are all the difference between the two values.
    pub adds_up: bool,
}

impl Place<'_> {
    pub fn verdict(&self, mv: Move, effort: Effort) -> io::Result<Verdict> {
        let tests = self.tests(mv);
        let fate = self.fate(mv, tests.as_ref())?;
        let alone = match &fate {
            Fate::Best(_) => None,
            Fate::Worse { finding, .. } if finding.worth.bound == Bound::Exact => None,
            _ => self.alone(mv, effort)?,
        };
        let comparison = match (&alone, &fate, &tests) {
            (Some(Alone { finding, rival: Some(rival) }), ..)
            | (None, Fate::Worse { finding, rival: Some(rival), .. }, _) => {
                self.compare(finding, rival)
            }
            (None, Fate::NotSearched(Omission::Outranked(outranked)), Some(tests)) => {
                self.compare_scores(outranked, tests)
            }
            _ => None,
        };
        Ok(Verdict { fate, tests, alone, comparison })
    }

    fn alone(&self, mv: Move, Effort(most): Effort) -> io::Result<Option<Alone>> {
        let node = self.node();
        let is_root = node.ply == 0 && node.game != GameKind::Forced && most > 0;
        let size = node.value().and(node.outcome.as_ref()).map(|outcome| outcome.size);
        let Some((Setting { settings, game, .. }, size)) =
            self.setting.zip(size).filter(|_| is_root)
        else {
            return Ok(None);
        };
        let hash = if settings.scheme.rules().table_ends_lines() {
            0
        } else {
            settings.hash.min(if size < 100_000 { 1 } else { 16 })
        };
        let Ok(mut engine) = Engine::new(Settings { hash, ..settings.clone() }) else {
            return Ok(None);
        };
        let nodes = size.saturating_mul(8).saturating_add(1_000_000).min(most);
        let report = engine.search(
            game,
            &Limits { moves: vec![mv], nodes: Some(nodes), ..Limits::depth(node.depth) },
        );
        let Some(line) = report.lines.first().filter(|_| report.nodes < nodes) else {
            return Ok(None);
        };
        let finding = Finding { worth: Worth::from(line), moves: line.moves.clone() };
        let rival = self.best_child().map(|best| self.finding(best)).transpose()?.flatten();
        Ok(Some(Alone { finding, rival }))
    }

    fn compare(&self, finding: &Finding, rival: &Finding) -> Option<Comparison> {
        let (ours, theirs) = (finding.worth.value, rival.worth.value);
        let are_exact = [finding, rival].iter().all(|it| it.worth.bound == Bound::Exact);
        (are_exact && ours.material() == theirs.material() && !ours.is_decisive()).then_some(())?;
        let differences = Differences::between(
            &self.setting?.settings,
            self.position(),
            &finding.moves,
            &rival.moves,
        )?;
        let adds_up = differences.total() == theirs.positional() - ours.positional();
        Some(Comparison { rival: *rival.moves.first()?, differences, adds_up })
    }

    /// A score is the value of the position after the move, or of the end of its safety test, or
    /// else of no line that is known.
    fn compare_scores(&self, outranked: &Outranked, tests: &Tests) -> Option<Comparison> {
        let Outranked { rival, rivals_score, .. } = *outranked;
        let rivals_tests = self.tests(rival)?;
        [usize::MAX, 1].into_iter().find_map(|plies| {
            let scored = |tests: &Tests, score| Finding {
                worth: Worth::exact(score),
                moves: tests.safety.moves.iter().copied().take(plies).collect(),
            };
            self.compare(&scored(tests, outranked.score), &scored(&rivals_tests, rivals_score))
                .filter(|it| it.adds_up)
        })
    }
}
