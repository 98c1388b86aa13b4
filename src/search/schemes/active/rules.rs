//! What the rest of the program asks of an active scheme.

use super::examiner::Examiner;
use super::memory::{Memory, Variant};
use crate::eval::{Breakdown, Value, static_value};
use crate::rules::{Game, Move, Position};
use crate::search::general::Window;
use crate::search::inquiry::{Class, Inquiry, Lack, Omission, Outranked, Ranked, Tests};
use crate::search::record::Node;
use crate::search::runner::{SchemeRunner, Threads};
use crate::search::scheme_rules::{SchemeRules, SettingGroup};
use crate::search::schemes::forced;
use crate::search::settings::{Parameters, Settings};
use crate::search::vocabulary::{End, GameKind, Purpose};
use crate::support::slots::OutOfMemory;

impl SchemeRules for Variant {
    fn runner(&self, megabytes: usize) -> Result<Box<dyn SchemeRunner>, OutOfMemory> {
        Ok(Threads::led_by(Memory::new(*self, megabytes)?))
    }

    fn model_game(&self) -> GameKind {
        GameKind::Active
    }

    fn is_historical(&self) -> bool {
        true
    }

    fn may_overlook_defences(&self) -> bool {
        true
    }

    fn ratings(&self) -> &'static [u16] {
        match self {
            Self::First => &[1200, 1350, 1450, 1600, 1650],
            Self::Second => &[1200, 1350, 1500, 1550, 1650],
            Self::Third => &[1200, 1350, 1500, 1550, 1650],
        }
    }

    fn heeds(&self, _group: SettingGroup) -> bool {
        true
    }

    fn static_value(&self, position: &Position, parameters: &Parameters) -> Value {
        static_value(position, &parameters.weights)
    }

    fn breakdown(&self, position: &Position, parameters: &Parameters) -> Breakdown {
        Breakdown::historical(position, &parameters.weights)
    }

    fn why_it_misses_moves(&self) -> &'static str {
        "the scheme selects its moves by tests that see no further than the forced game"
    }

    fn plays_rounds(&self) -> bool {
        true
    }

    fn can_be_unsettled(&self) -> bool {
        true
    }

    fn why_not_searched(&self, inquiry: Inquiry, mv: Move, tests: Option<&Tests>) -> Omission {
        let node = inquiry.node();
        if selects(node) && node.end() != Some(End::Stopped) {
            self.why_not_selected(inquiry, mv, tests)
        } else {
            forced::why_not_searched(inquiry, mv)
        }
    }

    fn tests(&self, inquiry: Inquiry, mv: Move) -> Option<Tests> {
        if !selects(inquiry.node()) {
            return None;
        }
        self.examiner_at(inquiry, last_ply(inquiry)).tests(mv)
    }

    fn root_tests(&self, settings: &Settings, game: &Game, window: Window) -> Vec<(Move, Tests)> {
        let line = &[*game.position()];
        let scoring = self.scoring(settings);
        let examiner = Examiner { variant: *self, settings, scoring, game, line, window };
        let moves = examiner.root_moves(&[]);
        let mut tested = Vec::new();
        for mv in moves {
            let Some(tests) = examiner.tests(mv) else { break };
            tested.push((mv, tests));
        }
        tested
    }
}

/// Whether a node selects its moves. On the last ply all are searched.
fn selects(node: &Node) -> bool {
    node.game == GameKind::Active && node.depth > 1
}

/// Where the node that is asked about stands in its path.
const fn last_ply(inquiry: Inquiry) -> usize {
    inquiry.around.path.len() - 1
}

impl Variant {
    fn why_not_selected(self, inquiry: Inquiry, mv: Move, tests: Option<&Tests>) -> Omission {
        let ranking = inquiry.around.ranking.get_or_init(|| self.ranking(inquiry));
        let Some(ranking) = ranking else {
            return Omission::Unknown(Lack::Tests);
        };
        let Some(tests) = tests else {
            return Omission::Unknown(Lack::Tests);
        };
        let Some(ranked) = ranking.iter().find(|ranked| ranked.mv == mv) else {
            return Omission::NotGiven;
        };
        if ranked.purpose != Purpose::Widening {
            return inquiry.cutter().map_or(Omission::Unknown(Lack::Cause), Omission::CutOff);
        }
        if tests.class == Class::Losing {
            return Omission::Losing;
        }
        self.outranking(inquiry, ranking, ranked)
            .map_or(Omission::Unknown(Lack::Cause), Omission::Outranked)
    }

    fn outranking(self, inquiry: Inquiry, ranking: &[Ranked], loser: &Ranked) -> Option<Outranked> {
        let taken: Vec<&Ranked> =
            ranking.iter().filter(|ranked| ranked.purpose == Purpose::Passive).collect();
        let rival = taken.last()?;
        let children = &inquiry.around.children;
        let widened = children.iter().rfind(|child| child.purpose() == Purpose::Widening);
        Some(Outranked {
            score: loser.score?,
            rival: rival.mv,
            rivals_score: rival.score?,
            taken: taken.len(),
            only_defends: self == Self::Second
                && self.is_threatened(inquiry, last_ply(inquiry)) == Some(true),
            widened_to: widened.and_then(Node::last_move),
        })
    }

    /// The node's moves as the tests rank them. None unless that accounts for those that were searched.
    fn ranking(self, inquiry: Inquiry) -> Option<Vec<Ranked>> {
        let children = &inquiry.around.children;
        let given: Vec<Move> = children.iter().filter_map(Node::last_move).collect();
        let ply = last_ply(inquiry);
        let threatened = self.is_threatened(inquiry, ply)?;
        let ranking = self.examiner_at(inquiry, ply).ranking(&given, threatened)?;

        let mut ranked = ranking.iter();
        for child in children.iter().filter(|child| !child.purpose().is_test()) {
            let next = ranked.next()?;
            if child.last_move() != Some(next.mv) || child.purpose() != next.purpose {
                return None;
            }
        }
        Some(ranking)
    }

    /// Whether the move that led to this ply of the path was known to be active.
    fn is_threatened(self, inquiry: Inquiry, ply: usize) -> Option<bool> {
        let arrival = inquiry.around.path[ply].arrival;
        if arrival.purpose != Purpose::Widening || ply == 0 {
            return Some(arrival.purpose == Purpose::Active);
        }
        // What is known of one move does not depend on which others the root was given.
        let was_threatened = self.is_threatened(inquiry, ply - 1)?;
        let before = self.examiner_at(inquiry, ply - 1).ranking(&[], was_threatened)?;
        let ranked = before.iter().find(|ranked| Some(ranked.mv) == arrival.mv)?;
        Some(ranked.threatens)
    }

    fn examiner_at(self, inquiry: Inquiry, ply: usize) -> Examiner {
        Examiner {
            variant: self,
            settings: inquiry.settings,
            scoring: self.scoring(inquiry.settings),
            game: inquiry.game,
            line: &inquiry.around.positions[..=ply],
            window: inquiry.around.path[ply].window,
        }
    }
}
