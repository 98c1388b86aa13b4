//! A verdict in sentences.

use super::fate::Fate;
use super::phrases::Phrases;
use super::place::Place;
use super::terms::{ending, skipping};
use super::verdict::{Alone, Comparison, Verdict};
use crate::search::inquiry::{Class, Lack, Omission, Outranked, Tests};
use crate::search::vocabulary::End;
use crate::search::{Bound, Finding, Worth};

impl Place<'_> {
    pub fn phrases(&self) -> Phrases<'_> {
        Phrases { position: self.position(), scheme: self.scheme() }
    }

    /// `name` is what to call the move.
    pub fn words(
        &self,
        name: &str,
        Verdict { fate, tests, alone, comparison }: &Verdict,
    ) -> Vec<String> {
        let sentences = [
            tests.as_ref().map(|tests| self.of_tests(name, tests)),
            Some(self.of_fate(name, fate)),
            alone.as_ref().map(|alone| self.of_alone(name, alone)),
            comparison.as_ref().map(|comparison| self.of_comparison(name, comparison)),
        ];
        sentences.into_iter().flatten().collect()
    }

    fn of_tests(&self, name: &str, Tests { class, safety, threat }: &Tests) -> String {
        let (phrases, alpha) = (self.phrases(), self.node().window.alpha);
        match (class, threat) {
            (_, Some(threat)) => {
                format!("{name} {}, so it is active.", phrases.threatens(safety.moves[0], threat))
            }
            (Class::Losing, _) => {
                let expected = match alpha.is_decisive() {
                    true => "a mate".to_owned(),
                    false => format!("material of {} or more", alpha.material()),
                };
                format!(
                    "{name} is losing: it {}, where the search expects {expected}.",
                    phrases.shows(safety)
                )
            }
            _ => format!(
                "{name} is passive: it keeps the material that the search expects, and threatens to win no more."
            ),
        }
    }

    fn of_fate(&self, name: &str, fate: &Fate) -> String {
        let phrases = self.phrases();
        match fate {
            Fate::Best(finding) if finding.worth.bound == Bound::Lower => format!(
                "{name} was searched, and {}. That reached the upper bound, so its exact value was not needed.",
                phrases.shows(finding)
            ),
            Fate::Best(finding) => format!(
                "{name} was searched, and no move did better. It {}.",
                phrases.shows(finding)
            ),
            Fate::Worse { finding, is_reduced, rival } => format!(
                "{name} was searched{}, and {}. {}",
                if *is_reduced { " at less depth" } else { "" },
                phrases.shows(finding),
                self.of_rival(finding, rival.as_ref())
            ),
            Fate::NotSearched(omission) => self.of_omission(name, omission),
        }
    }

    fn of_omission(&self, name: &str, omission: &Omission) -> String {
        let phrases = self.phrases();
        let side = self.position().turn();
        match omission {
            Omission::CutOff(cutter) => format!(
                "{name} was cut off: {} had already reached the upper bound, so {side} needed no other move.",
                phrases.san(*cutter)
            ),
            Omission::EmptyMove => format!(
                "{name} was not needed: {side} reached the upper bound with the empty move, which leaves the position as it is."
            ),
            Omission::NotForced(its_moves) => format!(
                "{name} lies beyond the depth, where only the forced game is played. {its_moves}"
            ),
            Omission::Skipped(skip) => format!("{name} {}.", skipping(*skip)),
            Omission::Dropped(with, skip) => format!(
                "{name} was dropped with all the quiet moves that were left when {} {}.",
                phrases.san(*with),
                skipping(*skip)
            ),
            Omission::Losing => format!("So {name} was not selected."),
            Omission::Outranked(outranked) => self.of_outranked(name, outranked),
            Omission::Ended(End::Stopped) => {
                format!("The search was stopped before it had a value for {name}.")
            }
            Omission::Ended(End::Table) => format!(
                "{name} was not searched here: the position had been met before, and the table had what was needed of its value.{}",
                self.earlier_search
                    .map(|id| format!(" It was searched at node #{id}."))
                    .unwrap_or_default()
            ),
            Omission::Ended(end) => {
                format!("{name} was not searched, nor any move here: {}.", ending(*end))
            }
            Omission::NotGiven => format!(
                "{name} was not among the moves that this tree was given: it was barred, or had been taken for an earlier line."
            ),
            Omission::OtherTree(node) => format!(
                "{name} was not searched in this tree, which is one of several for its depth.{}",
                node.map(|id| format!(" It was at node #{id}.")).unwrap_or_default()
            ),
            Omission::Unknown(lack) => {
                format!("Why {name} was not searched is not known: {}.", lacking(*lack))
            }
        }
    }

    fn of_rival(&self, finding: &Finding, rival: Option<&Finding>) -> String {
        let (phrases, node) = (self.phrases(), self.node());
        let empty_move = node
            .outcome
            .as_ref()
            .and_then(|it| it.empty_move)
            .filter(|&it| node.window.contains(it));
        match (rival, empty_move) {
            (Some(rival), _) if rival.worth == finding.worth => format!(
                "The search kept {}, of which it knew the same.",
                phrases.san(rival.moves[0])
            ),
            (Some(rival), _) => format!(
                "The search preferred {}, which {}.",
                phrases.san(rival.moves[0]),
                phrases.stands(rival.worth)
            ),
            (None, Some(value)) => {
                format!("The empty move does as well: it {}.", phrases.stands(Worth::exact(value)))
            }
            (None, None) => "No move that was searched here rose above the lower bound.".to_owned(),
        }
    }

    fn of_outranked(&self, name: &str, outranked: &Outranked) -> String {
        let &Outranked { score, rival, rivals_score, taken, only_defends, widened_to } = outranked;
        let (phrases, kind) =
            (self.phrases(), if only_defends { "safest answer" } else { "best passive move" });
        let rule = match (taken, only_defends) {
            (1, _) => format!("the scheme takes only the {kind}"),
            (_, true) => format!("after a threat the scheme takes only the {taken} {kind}s"),
            (_, false) => format!(
                "with no threat to answer a threat, the scheme takes only the {taken} {kind}s"
            ),
        };
        let rival =
            format!("{}{}", phrases.san(rival), if taken > 1 { ", the last of them" } else { "" });
        let scores = match score == rivals_score {
            true => format!(
                "Its score of {score} ties with that of {rival}, which comes first in the scheme's order."
            ),
            false => format!("Its score is {score}, against {rivals_score} for {rival}."),
        };
        let widened = widened_to.map(|mv| {
            format!(
                " No selected move held, so the search went on down the list, as far as {}.",
                phrases.san(mv)
            )
        });
        format!("{name} was not selected: {rule}. {scores}{}", widened.unwrap_or_default())
    }

    fn of_alone(&self, name: &str, Alone { finding, rival }: &Alone) -> String {
        let phrases = self.phrases();
        let rival = rival.as_ref().map(|it| {
            format!(" The search's choice, {}, {}.", phrases.san(it.moves[0]), phrases.shows(it))
        });
        format!(
            "Searched alone to the same depth, {name} {}.{}",
            phrases.shows(finding),
            rival.unwrap_or_default()
        )
    }

    fn of_comparison(
        &self,
        name: &str,
        Comparison { rival, differences, adds_up }: &Comparison,
    ) -> String {
        let rival = self.phrases().san(*rival);
        let compared = match differences.0.is_empty() {
            true => format!("Where their lines end, {rival} and {name} have the same indices."),
            false => {
                format!("Where their lines end, {rival} differs from {name} by {differences}.")
            }
        };
        let caveat = " The search did not take both values straight from those positions, so this is not the whole difference.";
        compared + if *adds_up { "" } else { caveat }
    }
}

const fn lacking(lack: Lack) -> &'static str {
    match lack {
        Lack::Nodes => "the trace does not hold all of this node",
        Lack::Settings => "the trace lacks the settings of this search",
        Lack::Tests => "the tests of this node cannot be made again",
        Lack::Order => {
            "it was pruned with other quiet moves or it was cut off, and the trace does not show which"
        }
        Lack::Cause => "the trace shows no cause",
    }
}
