//! All that can be said of a move at a node: what became of it, and what further work shows.

use std::io;

use super::context::{DecidedLine, Task};
use super::differences::Differences;
use super::material::{MaterialChange, pending_captures};
use super::tree::search_of;
use super::view::NodeView;
use crate::rules::{Game, Move};
use crate::search::inquiry::{Lack, Omission, Outranked, Tests};
use crate::search::record::Node;
use crate::search::vocabulary::{End, GameKind, Purpose};
use crate::search::{Basis, Bound, Engine, Finding, Settings, Worth};

/// The most nodes to spend on a move that its search gave no exact value.
#[derive(Debug, Clone, Copy)]
pub struct NodeBudget(pub u64);

impl NodeBudget {
    pub const NONE: Self = Self(0);
    /// Some seconds.
    pub const FULL: Self = Self(30_000_000);
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Explanation {
    /// Set if the answer lies in another tree than the one that was asked about.
    pub detour: Option<Detour>,
    pub fate: Fate,
    pub is_capture: bool,
    /// At a node that selects.
    pub tests: Option<Tests>,
    /// The move, searched afterwards with no other to the same depth.
    pub alone: Option<Finding>,
    /// Where the best move offers its man: a capture of it, searched afterwards. The line starts there.
    pub taking: Option<Finding>,
    /// The move that was taken in its stead.
    pub rival: Option<Rival>,
    pub comparison: Option<IndexComparison>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Detour {
    pub root: Node,
    pub cause: DetourCause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DetourCause {
    /// The deciding depth was cut short before it came to the move.
    CutShort,
    /// The move was searched in another tree of the same depth.
    OtherTree,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fate {
    /// The search played the move. The finding is the search's own.
    Chosen(Finding),
    /// No other move did better at this node.
    Best(Finding),
    Worse {
        finding: Finding,
        is_reduced: bool,
    },
    /// The move did best in its tree, but the search then played another.
    Replaced(Finding),
    NotSearched(Omission),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rival {
    pub finding: Finding,
    /// Whether it is the search's result, and not only the best move of this node.
    pub is_chosen: bool,
}

/// Two lines that end with the same material.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct IndexComparison {
    pub rival: Move,
    /// What the rival's line has more of.
    pub differences: Differences,
    /// Whether those are all the difference between the two values.
    pub adds_up: bool,
}

impl Fate {
    pub const fn finding(&self) -> Option<&Finding> {
        match self {
            Self::Chosen(finding)
            | Self::Best(finding)
            | Self::Worse { finding, .. }
            | Self::Replaced(finding) => Some(finding),
            Self::NotSearched(_) => None,
        }
    }
}

impl Explanation {
    /// The search's own finding for the move that it played. For any other, the deepest that is known.
    pub fn finding(&self) -> Option<&Finding> {
        if let Fate::Chosen(finding) = &self.fate {
            return Some(finding);
        }
        let by_test = self.tests.as_ref().map(|tests| &tests.safety);
        self.alone.as_ref().or(self.fate.finding()).or(by_test)
    }
}

impl NodeView<'_> {
    pub fn explain(&self, mv: Move, budget: NodeBudget) -> io::Result<Explanation> {
        let tests = self.tests(mv);
        let fate = self.fate(mv, tests.as_ref())?;
        let Some(detour) = self.detour(mv, &fate)? else {
            return self.complete(mv, fate, tests, self.rival()?, budget);
        };

        let path = [detour.root.clone()];
        let there = NodeView::new(self.tree, self.context, &path)?;
        let tests = there.tests(mv);
        let mut fate = there.fate(mv, tests.as_ref())?;
        let mut rival = there.rival()?;
        // The trees of one depth make one search between them, so the move lost to that one's result.
        if detour.cause == DetourCause::OtherTree
            && let Some(chosen) = self.chosen_rival()
        {
            rival = Some(chosen);
            if let Fate::Best(finding) = fate {
                fate = Fate::Worse { finding, is_reduced: false };
            }
        }
        let explanation = there.complete(mv, fate, tests, rival, budget)?;
        Ok(Explanation { detour: Some(detour), ..explanation })
    }

    fn fate(&self, mv: Move, tests: Option<&Tests>) -> io::Result<Fate> {
        let decided = self.decided_lines();
        if let Some(index) = decided.iter().position(|line| line.finding.moves[0] == mv) {
            let finding = decided[index].finding.clone();
            return Ok(match index {
                0 => Fate::Chosen(finding),
                _ => Fate::Worse { finding, is_reduced: false },
            });
        }
        let Some(child) = search_of(self.children(), mv) else {
            return Ok(Fate::NotSearched(self.omission(mv, tests)));
        };
        let Some(finding) = self.tree.finding(child)? else {
            return Ok(Fate::NotSearched(Omission::Unknown(Lack::Nodes)));
        };
        let is_best = self.best_child().is_some_and(|best| best.id == child.id);
        let is_reduced = child.purpose() == Purpose::Reduced;
        Ok(if !is_best {
            Fate::Worse { finding, is_reduced }
        } else if decided.is_empty() {
            Fate::Best(finding)
        } else if self.context.decision().is_some_and(|decision| decision.basis == Basis::Search) {
            Fate::Worse { finding, is_reduced }
        } else {
            Fate::Replaced(finding)
        })
    }

    /// The lines of the search's result, if this node is the root that questions about it go to.
    fn decided_lines(&self) -> &[DecidedLine] {
        let Some(decision) = self.context.decision() else { return &[] };
        // A result that no tree gave stands beside them all.
        let is_main = self.context.deciding_root().is_none_or(|root| root == self.node().id);
        if self.node().ply == 0 && is_main { &decision.lines } else { &[] }
    }

    fn omission(&self, mv: Move, tests: Option<&Tests>) -> Omission {
        if !self.is_whole() {
            return Omission::Unknown(Lack::Nodes);
        }
        let node = self.node();
        if let Some(end @ (End::Draw | End::LineLimit | End::Finish)) = node.end() {
            return Omission::Ended(end);
        }
        match self.inquiry() {
            Some(inquiry) => inquiry.settings.scheme.rules().why_not_searched(inquiry, mv, tests),
            None => node.skip_of(mv).map_or(Omission::Unknown(Lack::Settings), Omission::Skipped),
        }
    }

    /// The other tree that has the answer for a move that this root did not search.
    fn detour(&self, mv: Move, fate: &Fate) -> io::Result<Option<Detour>> {
        let node = self.node();
        let Fate::NotSearched(omission) = fate else { return Ok(None) };
        let may_be_elsewhere = match omission {
            Omission::NotGiven => true,
            // In a tree that gave no result, being cut off is all there is to say.
            Omission::CutOff(_) | Omission::Ended(End::Stopped) => {
                self.decision_of_tree().is_some() || self.context.decision().is_none()
            }
            _ => false,
        };
        if node.ply > 0 || !may_be_elsewhere {
            return Ok(None);
        }
        let mut roots = self.tree.roots(node.search)?;
        if let Some(finished) = self.decision_of_tree().and_then(|decision| decision.last_finished)
        {
            let root = roots.into_iter().find(|root| root.id == finished);
            return Ok(root.map(|root| Detour { root, cause: DetourCause::CutShort }));
        }
        if !self.inquiry().is_some_and(|inquiry| inquiry.settings.scheme.rules().plays_rounds()) {
            return Ok(None);
        }
        roots.retain(|root| root.depth == node.depth && root.id != node.id);
        let mut found = None;
        for root in roots {
            let is_searched = search_of(&self.tree.children(&root)?, mv).is_some();
            // A move that no round searched was cut off in the last round that had it.
            let may_be_cut_off = *omission == Omission::NotGiven && root.end() == Some(End::CutOff);
            if is_searched || (may_be_cut_off && !matches!(found, Some((_, true)))) {
                found = Some((root, is_searched));
            }
        }
        Ok(found.map(|(root, _)| Detour { root, cause: DetourCause::OtherTree }))
    }

    fn rival(&self) -> io::Result<Option<Rival>> {
        if !self.decided_lines().is_empty() {
            return Ok(self.chosen_rival());
        }
        Ok(self.best_finding()?.map(|finding| Rival { finding, is_chosen: false }))
    }

    /// The search's result, if it is of this tree's depth.
    fn chosen_rival(&self) -> Option<Rival> {
        let decision = self.context.decision()?;
        let finding = decision.lines.first()?.finding.clone();
        let is_of_this_depth =
            decision.depth == self.depth_of_tree() || !self.decided_lines().is_empty();
        is_of_this_depth.then_some(Rival { finding, is_chosen: true })
    }

    /// Adds the work that the trace does not hold.
    fn complete(
        &self,
        mv: Move,
        fate: Fate,
        tests: Option<Tests>,
        mut rival: Option<Rival>,
        budget: NodeBudget,
    ) -> io::Result<Explanation> {
        let alone = match fate.finding() {
            Some(finding) if finding.worth.bound == Bound::Exact => None,
            _ => self.search_alone(mv, budget),
        };
        let deepest = alone.as_ref().or(fate.finding());
        let mut taking = None;
        if matches!(fate, Fate::Chosen(_) | Fate::Best(_)) {
            rival = None;
            taking = deepest.and_then(|best| self.refuted_capture(best, budget));
        }
        let comparison = match (deepest, &rival, &fate, &tests) {
            _ if self.is_handed_over() => None,
            (Some(finding), Some(rival), ..) => self.compare(finding, &rival.finding),
            (None, _, Fate::NotSearched(Omission::Outranked(outranked)), Some(tests)) => {
                self.compare_scores(outranked, tests)
            }
            _ => None,
        };
        Ok(Explanation {
            detour: None,
            fate,
            is_capture: self.position().is_capture(mv),
            tests,
            alone,
            taking,
            rival,
            comparison,
        })
    }

    pub(super) fn search_alone(&self, mv: Move, budget: NodeBudget) -> Option<Finding> {
        self.work_out(&[], mv, budget)
    }

    /// The capture that seems to win the man that a move offers, if it does no better than the reply in
    /// the move's own line.
    pub(super) fn refuted_capture(&self, offer: &Finding, budget: NodeBudget) -> Option<Finding> {
        let [mv, reply, ..] = offer.moves[..] else { return None };
        if reply.to() == mv.to() || offer.worth.bound != Bound::Exact || budget.0 == 0 {
            return None;
        }
        let next = self.position().after(mv);
        let captures = pending_captures(&next)?;
        let capture = *captures.first()?;
        let seems_to_lose =
            MaterialChange::of(self.position(), &[&[mv], &captures[..]].concat()).is_loss();
        if capture.to() != mv.to() || !seems_to_lose {
            return None;
        }
        let taking = self.work_out(&[mv], capture, budget)?;
        (-taking.worth).is_at_least(offer.worth).then_some(taking)
    }

    /// Searches a move alone, after some moves from the node, to the depth that was left there. None if
    /// that would take too many nodes, or it is no place to start a search from.
    fn work_out(&self, before: &[Move], mv: Move, NodeBudget(most): NodeBudget) -> Option<Finding> {
        let node = self.node();
        let depth = self.depth().saturating_sub(before.len() as u8);
        if most == 0 || node.game == GameKind::Forced || depth == 0 {
            return None;
        }
        let Task { settings, game } = self.context.task.as_ref()?;
        let mut game = self.game_to_node(game)?;
        for &mv in before {
            game.push(mv);
        }
        let size = match self.context.decision() {
            Some(decision) if node.ply == 0 => decision.nodes,
            _ => node.outcome.as_ref()?.size,
        };
        let hash = if settings.scheme.rules().table_ends_lines() {
            0
        } else {
            settings.hash.min(if size < 100_000 { 1 } else { 16 })
        };
        let finish = self.is_handed_over();
        let mut engine = Engine::new(Settings { hash, finish, ..settings.clone() }).ok()?;
        let nodes = size.saturating_mul(8).saturating_add(1_000_000).min(most);
        let mut finding = engine.work_out(&game, mv, depth, nodes)?;
        let plies_from_root = self.plies_from_root() + before.len();
        finding.worth.value = finding.worth.value.rebased(-(plies_from_root as i32));
        Some(finding)
    }

    /// The game that leads to the node. None if a test or a pass lies on the way.
    fn game_to_node(&self, to_root: &Game) -> Option<Game> {
        let mut game = to_root.clone();
        for step in &self.path()[1..] {
            if step.purpose().is_test() {
                return None;
            }
            game.play(step.last_move()?).ok()?;
        }
        Some(game)
    }

    fn compare(&self, finding: &Finding, rival: &Finding) -> Option<IndexComparison> {
        let settings = &self.context.task.as_ref()?.settings;
        let has_whole_value = |finding: &Finding| {
            let Worth { value, bound } = finding.worth;
            bound == Bound::Exact
                && !value.is_decisive()
                && !settings.scheme.rules().is_placeholder(value)
        };
        let ours = finding.worth.value;
        let theirs = rival.worth.value;
        if !has_whole_value(finding)
            || !has_whole_value(rival)
            || ours.material() != theirs.material()
        {
            return None;
        }
        // A line that the rules end has no indices to speak of, and men count for more than any.
        let wording = self.wording();
        if wording.outcome(finding) != wording.outcome(rival) || wording.is_drawn(finding) {
            return None;
        }
        let differences =
            Differences::between(settings, self.position(), &finding.moves, &rival.moves)?;
        let adds_up = differences.total() == theirs.positional() - ours.positional();
        Some(IndexComparison { rival: *rival.moves.first()?, differences, adds_up })
    }

    /// A score is the value of the position after the move, or of the end of its safety test, or
    /// else of no line that is known.
    fn compare_scores(&self, outranked: &Outranked, tests: &Tests) -> Option<IndexComparison> {
        let rivals_tests = self.tests(outranked.rival)?;
        for plies in [usize::MAX, 1] {
            let scored = |tests: &Tests, score| Finding {
                worth: Worth::exact(score),
                moves: tests.safety.moves.iter().copied().take(plies).collect(),
            };
            let ours = scored(tests, outranked.score);
            let theirs = scored(&rivals_tests, outranked.rivals_score);
            if let Some(comparison) = self.compare(&ours, &theirs)
                && comparison.adds_up
            {
                return Some(comparison);
            }
        }
        None
    }
}
