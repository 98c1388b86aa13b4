//! What became of a move at a node.

use std::io;

use super::place::{Place, search_of};
use crate::eval::Value;
use crate::rules::Move;
use crate::search::vocabulary::{End, GameKind, Purpose, Skip};
use crate::search::{Class, Dropped, Finding, ForcedGame, Scheme, Tests, was_dropped};
use crate::trace::node::{Conclusion, Node};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fate {
    /// No other move did better.
    Best(Finding),
    Worse {
        finding: Finding,
        is_reduced: bool,
        rival: Option<Finding>,
    },
    /// The game allows it, but this move had reached the upper bound.
    CutOff(Move),
    /// The game allows it, but the empty move reached the upper bound.
    EmptyMove,
    NotForced(Forcing),
    Skipped(Skip),
    /// Along with this move, which was skipped for this reason.
    Dropped(Move, Skip),
    Losing,
    Outranked(Outranked),
    /// The node ended before any move was searched.
    Ended(End),
    /// The root was not given it.
    NotGiven,
    /// It has no part in this round of `m-20`, but has this node in another.
    OtherRound(Option<u64>),
    Unknown(Lack),
}

/// Which moves a forced game has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Forcing {
    Captures,
    /// The mover has given all the checks that it may.
    QuotaSpent,
    CapturesAndChecks,
    CapturesAndPromotions,
    M20,
    /// Under `m-20`, in a check that it has not seen.
    M20Unaware,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outranked {
    pub score: Value,
    /// The last of the moves that were selected in its stead, and that one's score.
    pub rival: (Move, Value),
    /// How many were.
    pub taken: usize,
    /// Whether active moves too were ranked with it.
    pub only_defends: bool,
    /// The unselected move at which the search stopped, if it went on to those.
    pub widened_to: Option<Move>,
}

/// What a reason would need.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lack {
    /// The file ends, or is damaged, within the node.
    Nodes,
    Settings,
    Tests,
    /// Whether the move was dropped before the node was cut off.
    Order,
    /// The trace shows nothing that would keep the move from being searched.
    Cause,
}

impl Place<'_> {
    /// `tests` are the move's, if it is a node that selects.
    pub fn fate(&self, mv: Move, tests: Option<&Tests>) -> io::Result<Fate> {
        if let Some(child) = search_of(&self.children, mv) {
            return self.fate_of_searched(child);
        }
        let Some(outcome) = self.node().outcome.as_ref().filter(|_| self.is_whole()) else {
            return Ok(Fate::Unknown(Lack::Nodes));
        };
        let skip = outcome.skipped.iter().rfind(|it| it.0 == mv).map(|it| Fate::Skipped(it.1));
        Ok(match outcome.end {
            End::Draw | End::LineLimit => Fate::Ended(outcome.end),
            _ if self.setting.is_none() => skip.unwrap_or(Fate::Unknown(Lack::Settings)),
            _ if self.node().ply == 0
                && self.scheme() == Some(Scheme::M20)
                && self.node().depth > 0 =>
            {
                self.fate_in_rounds(outcome, mv)?
            }
            _ if self.selects() && outcome.end != End::Stopped => self.fate_by_tests(mv, tests),
            _ => skip
                .or_else(|| self.not_forced(mv))
                .unwrap_or_else(|| self.fate_by_end(outcome, mv)),
        })
    }

    fn fate_of_searched(&self, child: &Node) -> io::Result<Fate> {
        let Some(finding) = self.finding(child)? else { return Ok(Fate::Unknown(Lack::Nodes)) };
        Ok(match self.best_child() {
            Some(best) if best.id == child.id => Fate::Best(finding),
            best => Fate::Worse {
                finding,
                is_reduced: child.arrival.purpose == Purpose::Reduced,
                rival: best.map(|best| self.finding(best)).transpose()?.flatten(),
            },
        })
    }

    /// A root of `m-20` that only sorts the moves, or passes, is no forced game.
    fn is_m20_sorting(&self) -> bool {
        let Node { ply, arrival, .. } = self.node();
        self.scheme() == Some(Scheme::M20) && (*ply == 0 || arrival.purpose == Purpose::NullMove)
    }

    fn not_forced(&self, mv: Move) -> Option<Fate> {
        (self.node().game == GameKind::Forced && !self.is_m20_sorting()).then_some(())?;
        let board = self.position().board();
        let (is_forced, forcing) = match self.scheme()? {
            Scheme::Extended => {
                (board.in_check() || !board.is_quiet(mv), Forcing::CapturesAndPromotions)
            }
            Scheme::M20 => {
                let listing = self.m20_listing();
                let is_forced = listing.is_forced(board, mv);
                if !is_forced && (mv.promotion().is_some() || board.is_capture(mv)) {
                    return Some(Fate::Skipped(Skip::NotListed));
                }
                (
                    is_forced,
                    if listing.misses_check(board) { Forcing::M20Unaware } else { Forcing::M20 },
                )
            }
            _ => {
                let game = self.forced_game()?;
                let forcing = match ForcedGame::new(&self.setting?.settings).is_broad() {
                    true if game.is_broad() => Forcing::CapturesAndChecks,
                    true => Forcing::QuotaSpent,
                    false => Forcing::Captures,
                };
                (game.allows(board, mv), forcing)
            }
        };
        (!is_forced).then_some(Fate::NotForced(forcing))
    }

    /// The move that reached the upper bound.
    fn cutter(&self) -> Option<Move> {
        let reached = |child: &&Node| child.offer() >= Some(self.node().window.beta);
        self.children
            .iter()
            .rfind(reached)
            .filter(|_| self.node().end() == Some(End::CutOff))?
            .last_move()
    }

    /// For a move that the node's game allows.
    fn fate_by_end(&self, outcome: &Conclusion, mv: Move) -> Fate {
        let node = self.node();
        match outcome.end {
            End::EmptyMove if outcome.value >= node.window.beta => Fate::EmptyMove,
            End::Searched | End::CutOff | End::EmptyMove => {
                match (self.dropped(outcome, mv), self.cutter()) {
                    (Dropped::With(with, skip), _) => Fate::Dropped(with, skip),
                    (Dropped::Perhaps, _) => Fate::Unknown(Lack::Order),
                    (Dropped::No, Some(_)) if self.would_fail_condition_six(outcome, mv) => {
                        Fate::Skipped(Skip::ConditionSix)
                    }
                    (Dropped::No, Some(cutter)) => Fate::CutOff(cutter),
                    _ if self.is_m20_sorting() => self.fate_in_sorting(mv),
                    _ if node.ply == 0 && node.game != GameKind::Forced => Fate::NotGiven,
                    _ => Fate::Unknown(Lack::Cause),
                }
            }
            end => Fate::Ended(end),
        }
    }

    fn dropped(&self, outcome: &Conclusion, mv: Move) -> Dropped {
        let Some(setting) = self.setting.filter(|_| self.node().game == GameKind::Extended) else {
            return Dropped::No;
        };
        let first =
            self.children.iter().find(|child| child.offer().is_some()).and_then(Node::last_move);
        let board = self.position().board();
        was_dropped(&setting.settings, board, &outcome.skipped, [first, self.cutter()], mv)
    }

    /// Whether the report's forced game would have skipped the move, had its turn come first.
    fn would_fail_condition_six(&self, outcome: &Conclusion, mv: Move) -> bool {
        let is_reports = !matches!(self.scheme(), Some(Scheme::Extended | Scheme::M20));
        let alpha = outcome.empty_move.into_iter().fold(self.node().window.alpha, Value::max);
        self.setting.filter(|_| is_reports && self.node().game == GameKind::Forced).is_some_and(
            |it| !ForcedGame::meets_condition_six(&it.settings, self.position(), alpha, mv),
        )
    }

    fn fate_in_sorting(&self, mv: Move) -> Fate {
        match self.children.first().map(|child| child.arrival.purpose) {
            Some(Purpose::NullMove) => Fate::OtherRound(None),
            _ if mv.promotion().is_some_and(|role| role != crate::rules::Role::Queen) => {
                Fate::Skipped(Skip::NotListed)
            }
            _ => Fate::NotGiven,
        }
    }

    fn fate_in_rounds(&self, outcome: &Conclusion, mv: Move) -> io::Result<Fate> {
        if mv.promotion().is_some_and(|role| role != crate::rules::Role::Queen) {
            return Ok(Fate::Skipped(Skip::NotListed));
        }
        let node = self.node();
        for round in self.tree.roots(node.search)?.iter().rev().filter(|it| it.depth == node.depth)
        {
            if let Some(child) = search_of(&self.tree.children(round)?, mv) {
                return Ok(Fate::OtherRound(Some(child.id)));
            }
        }
        Ok(if outcome.end == End::Stopped {
            Fate::Ended(End::Stopped)
        } else {
            Fate::OtherRound(None)
        })
    }

    fn fate_by_tests(&self, mv: Move, tests: Option<&Tests>) -> Fate {
        let Some((ranking, tests)) = self.ranking().zip(tests) else {
            return Fate::Unknown(Lack::Tests);
        };
        let Some(ranked) = ranking.iter().find(|it| it.mv == mv) else { return Fate::NotGiven };
        if ranked.purpose != Purpose::Widening {
            return self.cutter().map_or(Fate::Unknown(Lack::Cause), Fate::CutOff);
        } else if tests.class == Class::Losing {
            return Fate::Losing;
        }
        let taken = Vec::from_iter(ranking.iter().filter(|it| it.purpose == Purpose::Passive));
        let rival = taken.last().and_then(|it| Some((it.mv, it.score?)));
        let widened =
            self.children.iter().rfind(|child| child.arrival.purpose == Purpose::Widening);
        let defends = self.examiner().is_some_and(|it| it.only_defends());
        ranked.score.zip(rival).map_or(Fate::Unknown(Lack::Cause), |(score, rival)| {
            Fate::Outranked(Outranked {
                score,
                rival,
                taken: taken.len(),
                only_defends: defends && self.is_threatened() == Some(true),
                widened_to: widened.and_then(Node::last_move),
            })
        })
    }
}
