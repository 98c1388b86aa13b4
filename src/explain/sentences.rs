//! An explanation in sentences.

use std::io;

use super::context::RecordedResult;
use super::explanation::{DetourCause, Explanation, Fate, IndexComparison, Rival};
use super::terms::{ending, skipping};
use super::view::NodeView;
use crate::rules::Move;
use crate::search::inquiry::{Class, Lack, Omission, Outranked, Tests};
use crate::search::vocabulary::{End, Skip};
use crate::search::{Basis, Bound, Finding, Worth, occasion_for_tables};

impl NodeView<'_> {
    /// The points of an answer. `name` is what to call the move.
    pub fn sentences(&self, name: &str, explanation: &Explanation) -> io::Result<Vec<String>> {
        let Some(detour) = &explanation.detour else {
            let mut sentences = self.of_move(name, explanation);
            if !self.is_handed_over() {
                sentences.push(self.of_tree());
            }
            return Ok(sentences);
        };
        let path = [detour.root.clone()];
        let there = NodeView::new(self.tree, self.context, &path)?;
        let mut sentences = there.of_move(name, explanation);
        let depth = self.depth_of_tree();
        sentences.push(match detour.cause {
            DetourCause::CutShort => format!(
                "This answer comes from depth {}, the last that was finished. The search's result is from depth {depth}, which was stopped before it came to {name}.",
                there.depth_of_tree()
            ),
            DetourCause::OtherTree => format!(
                "This answer comes from {}, in the round at node #{}, the last that had {name}.",
                self.name_of_tree(),
                detour.root.id
            ),
        });
        Ok(sentences)
    }

    fn of_move(&self, name: &str, explanation: &Explanation) -> Vec<String> {
        let Explanation { tests, alone, rival, comparison, .. } = explanation;
        let does_as_well = match (alone, rival) {
            (Some(alone), Some(rival)) => alone.worth.is_at_least(rival.finding.worth),
            _ => false,
        };
        let mut sentences = Vec::new();
        if let Some(tests) = tests {
            sentences.push(self.of_tests(name, tests, does_as_well));
        }
        sentences.push(self.of_fate(name, explanation));
        if let Some(alone) = alone {
            sentences.push(self.of_alone(name, alone, rival.as_ref()));
        }
        if let (Some(finding), Some(taking)) = (explanation.finding(), &explanation.taking) {
            sentences.push(self.of_taking(finding.moves[0], taking));
        }
        if let Some(comparison) = comparison {
            sentences.push(self.of_comparison(name, comparison));
        }
        sentences
    }

    fn name_of_tree(&self) -> String {
        match self.depth_of_tree() {
            0 => "the forced game that comes before the depths".to_owned(),
            depth => format!("depth {depth}"),
        }
    }

    /// Which tree the node is in, and what that tree has to do with the search's result.
    fn of_tree(&self) -> String {
        let tree = self.name_of_tree();
        match &self.context.result {
            RecordedResult::Pending => {
                format!("This answer comes from {tree}. The trace has no result of the search yet.")
            }
            RecordedResult::Bare { .. } => format!(
                "This answer comes from {tree}. Whether this tree gave the search's result is not known, since the trace is of an older format."
            ),
            RecordedResult::Whole(_) if self.decision_of_tree().is_some() => {
                format!("This answer comes from {tree}, which gave the search's result.")
            }
            RecordedResult::Whole(_) if self.context.deciding_root().is_none() => {
                format!("This answer comes from {tree}. No tree gave the search's result.")
            }
            RecordedResult::Whole(decision) if decision.depth == self.depth_of_tree() => {
                format!(
                    "This answer comes from {tree}, but another tree of that depth gave the search's result."
                )
            }
            RecordedResult::Whole(decision) => {
                format!(
                    "This answer comes from {tree}. The search's result is from depth {}.",
                    decision.depth
                )
            }
        }
    }

    /// `does_as_well` says that a whole search of the move has belied a failed test of safety.
    fn of_tests(&self, name: &str, tests: &Tests, does_as_well: bool) -> String {
        let wording = self.wording();
        if let Some(threat) = &tests.threat {
            return format!(
                "{name} {}, so it is active.",
                wording.threatens(tests.safety.moves[0], threat)
            );
        }
        if tests.class != Class::Losing {
            return format!(
                "{name} is passive: it keeps the material that the search expects, and threatens to win no more."
            );
        }
        let alpha = self.node().window.alpha;
        let expected = if alpha.is_decisive() {
            "a mate".to_owned()
        } else {
            format!("to be {}", wording.value(Worth { value: alpha.floor(), bound: Bound::Lower }))
        };
        let verdict = if does_as_well {
            "fails the test of safety: in the forced game"
        } else {
            "is losing:"
        };
        format!(
            "{name} {verdict} it {}, where the search expects {expected}.",
            wording.shows(&tests.safety)
        )
    }

    fn of_fate(&self, name: &str, explanation: &Explanation) -> String {
        let wording = self.wording();
        let rival = explanation.rival.as_ref();
        match &explanation.fate {
            Fate::Chosen(finding) => format!(
                "{name} is the search's choice. It {}. {}",
                wording.shows(finding),
                self.grounds_of_choice(finding)
            ),
            Fate::Best(finding) if finding.worth.bound == Bound::Lower => format!(
                "{name} was searched, and {}. That reached the upper bound, so its exact value was not needed.",
                wording.shows(finding)
            ),
            Fate::Best(finding) => {
                format!(
                    "{name} was searched, and no move did better. It {}.",
                    wording.shows(finding)
                )
            }
            Fate::Worse { finding, is_reduced } => {
                let searched = if self.is_handed_over() {
                    "valued by the tables"
                } else if *is_reduced {
                    "searched at less depth"
                } else {
                    "searched"
                };
                // Once the move has been worked out, a bound that only repeats its rival's value is noise.
                if let Some(Rival { finding: rival, .. }) = rival
                    && finding.worth == (Worth { bound: Bound::Upper, ..rival.worth })
                    && explanation.alone.is_some()
                {
                    return format!(
                        "{name} was {searched}, far enough to show that it is no better than {}{}.",
                        wording.san(rival.moves[0]),
                        wording.refutation(finding)
                    );
                }
                format!(
                    "{name} was {searched}, and {}. {}",
                    wording.shows(finding),
                    self.of_rival(finding, rival)
                )
            }
            Fate::Replaced(finding) => {
                let played = rival.map(|rival| {
                    let chosen = &rival.finding;
                    format!(
                        " The search played {}. {}",
                        wording.san(chosen.moves[0]),
                        self.grounds_of_choice(chosen)
                    )
                });
                format!(
                    "{name} did best in this tree, where it {}.{}",
                    wording.shows(finding),
                    played.unwrap_or_default()
                )
            }
            Fate::NotSearched(Omission::Skipped(Skip::ConditionSix)) if !explanation.is_capture => {
                format!(
                    "{name} was skipped as hopeless: it takes nothing, and the material falls short of the lower bound."
                )
            }
            Fate::NotSearched(omission) => self.of_omission(name, omission),
        }
    }

    /// Why the search played the move of its result.
    pub(super) fn grounds_of_choice(&self, chosen: &Finding) -> String {
        let Some(decision) = self.context.decision() else { return String::new() };
        let grounds = match decision.basis {
            Basis::FirstGuess => {
                "The search was stopped before it had valued any move, so this is a guess, with the value of the position after it."
            }
            Basis::Substitute => {
                "The next depth was stopped just after it had seen the best move so far lose, and this one looked the safest of the rest."
            }
            Basis::MateInOne => {
                "The search was stopped before it had come to this mate, which is played all the same."
            }
            Basis::Finish => {
                let occasion = occasion_for_tables(self.position());
                return format!("Since {occasion}, the scheme has handed over to tables.");
            }
            Basis::FiftiethMove => {
                "Every quiet move draws by the fifty-move rule, and this is the best of them if nobody claims the draw."
            }
            Basis::Search if decision.is_partial => {
                "The search was stopped before it had finished this depth, and no move had done better by then."
            }
            Basis::Search if chosen.worth.bound == Bound::Exact => {
                "No other move that was searched did better."
            }
            Basis::Search => {
                "No other move was seen to do better, so the search did not need the exact value."
            }
        };
        grounds.to_owned()
    }

    fn of_omission(&self, name: &str, omission: &Omission) -> String {
        let wording = self.wording();
        let side = self.position().turn();
        match omission {
            Omission::CutOff(cutter) => format!(
                "{name} was cut off: {} had already reached the upper bound, so {side} needed no other move.",
                wording.san(*cutter)
            ),
            Omission::EmptyMove => format!(
                "{name} was not needed: {side} reached the upper bound with the empty move, which leaves the position as it is."
            ),
            Omission::NotForced(its_moves) => {
                format!(
                    "{name} lies beyond the depth, where only the forced game is played. {its_moves}"
                )
            }
            Omission::Skipped(skip) => format!("{name} {}.", skipping(*skip)),
            Omission::Dropped(with, skip) => format!(
                "{name} was dropped with all the quiet moves that were left when {} {}.",
                wording.san(*with),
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
            Omission::Unknown(lack) => {
                format!("Why {name} was not searched is not known: {}.", lacking(*lack))
            }
        }
    }

    fn of_rival(&self, finding: &Finding, rival: Option<&Rival>) -> String {
        let wording = self.wording();
        let Some(Rival { finding: rival, is_chosen }) = rival else {
            let node = self.node();
            return match node.outcome.as_ref().and_then(|outcome| outcome.empty_move) {
                Some(value) if node.window.contains(value) => {
                    format!(
                        "The empty move does as well: it {}.",
                        wording.stands(Worth::exact(value))
                    )
                }
                _ => "No move that was searched here rose above the lower bound.".to_owned(),
            };
        };
        let name = wording.san(rival.moves[0]);
        let stands = wording.stands(rival.worth);
        if stands == wording.stands(finding.worth) {
            format!("The search kept {name}, of which it knew the same.")
        } else if *is_chosen {
            format!("The search chose {name}, which {stands}.")
        } else {
            format!("{} is {name}, which {stands}.", self.title_of_best())
        }
    }

    fn title_of_best(&self) -> &'static str {
        if self.node().ply == 0 { "The best move of this tree" } else { "The best move here" }
    }

    fn of_outranked(&self, name: &str, outranked: &Outranked) -> String {
        let &Outranked { score, rival, rivals_score, taken, only_defends, widened_to } = outranked;
        let wording = self.wording();
        let kind = if only_defends { "safest answer" } else { "best passive move" };
        let rule = if taken == 1 {
            format!("the scheme takes only the {kind}")
        } else if only_defends {
            format!("after a threat the scheme takes only the {taken} {kind}s")
        } else {
            format!("with no threat to answer a threat, the scheme takes only the {taken} {kind}s")
        };
        let rival =
            format!("{}{}", wording.san(rival), if taken > 1 { ", the last of them" } else { "" });
        let [ours, theirs] =
            [score, rivals_score].map(|score| wording.figures(Worth::exact(score)));
        let scores = if score == rivals_score {
            format!(
                "Its score of {ours} ties with that of {rival}, which comes first in the scheme's order."
            )
        } else {
            format!("Its score is {ours}, against {theirs} for {rival}.")
        };
        let widened = widened_to.map(|mv| {
            format!(
                " No selected move held, so the search went on down the list, as far as {}.",
                wording.san(mv)
            )
        });
        format!("{name} was not selected: {rule}. {scores}{}", widened.unwrap_or_default())
    }

    fn of_alone(&self, name: &str, alone: &Finding, rival: Option<&Rival>) -> String {
        let wording = self.wording();
        let mut sentence = self.worked_out(name, alone);
        let Some(Rival { finding: rival, is_chosen }) = rival else { return sentence };
        let title = if *is_chosen { "The search's choice" } else { self.title_of_best() };
        let rivals_name = wording.san(rival.moves[0]);
        sentence += &format!(" {title}, {rivals_name}, {}.", wording.shows(rival));
        if let Some(task) = &self.context.task
            && alone.worth.is_above(rival.worth)
        {
            let cause = task.settings.scheme.rules().why_it_misses_moves();
            sentence += &format!(" So {name} comes out better than {rivals_name}: {cause}.");
        }
        sentence
    }

    /// What a search of one move alone has shown.
    pub(super) fn worked_out(&self, name: &str, alone: &Finding) -> String {
        let means = if self.is_handed_over() {
            "the tables"
        } else {
            "a search of it alone to the same depth"
        };
        format!("Worked out afterwards, by {means}, {name} {}.", self.wording().shows(alone))
    }

    /// Why the opponent does not take the man that `mv` offers.
    pub(super) fn of_taking(&self, mv: Move, taking: &Finding) -> String {
        let next = self.position().after(mv);
        let wording = self.wording().below_root(&next, self.plies_from_root() + 1);
        let capture = wording.san(taking.moves[0]);
        format!("Taking the {} does not help: {capture} {}.", mv.role(), wording.shows(taking))
    }

    fn of_comparison(&self, name: &str, comparison: &IndexComparison) -> String {
        let IndexComparison { rival, differences, adds_up } = comparison;
        let rival = self.wording().san(*rival);
        let mut sentence = if differences.0.is_empty() {
            format!("Where their lines end, {rival} and {name} have the same indices.")
        } else {
            format!("Where their lines end, {rival} differs from {name} by {differences}.")
        };
        if !adds_up {
            sentence += " The search did not take both values straight from those positions, so this is not the whole difference.";
        }
        sentence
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
