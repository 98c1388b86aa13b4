//! What the rest of the program asks of the extended scheme.

use super::memory::Memory;
use super::static_value::static_value;
use crate::eval::extended::{Group, Term, TermWeights};
use crate::eval::{Breakdown, Material, Value};
use crate::rules::{Move, Position};
use crate::search::general::Units;
use crate::search::general::ordering::Checks;
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::inquiry::{Inquiry, Lack, Omission, Tests};
use crate::search::record::Node;
use crate::search::runner::{SchemeRunner, Threads};
use crate::search::scheme_rules::{SchemeRules, SettingGroup};
use crate::search::settings::{Parameters, Technique};
use crate::search::vocabulary::{GameKind, Skip};
use crate::support::named::Named;
use crate::support::slots::OutOfMemory;

pub struct Rules;

impl SchemeRules for Rules {
    fn runner(&self, megabytes: usize) -> Result<Box<dyn SchemeRunner>, OutOfMemory> {
        // Reading the weights takes milliseconds, which the first move should not pay.
        TermWeights::tuned();
        Ok(Threads::led_by(Memory::new(megabytes)?))
    }

    fn model_game(&self) -> GameKind {
        GameKind::Extended
    }

    fn uses_threads(&self) -> bool {
        true
    }

    fn finds_long_mates(&self) -> bool {
        true
    }

    fn ratings(&self) -> &'static [u16] {
        &[1550, 1700, 1750, 1900, 2000, 2150, 2250, 2350, 2400, 2500]
    }

    fn heeds(&self, group: SettingGroup) -> bool {
        matches!(group, SettingGroup::Weights | SettingGroup::Finish)
    }

    fn solves_endings(&self) -> bool {
        true
    }

    fn static_value(&self, position: &Position, parameters: &Parameters) -> Value {
        static_value(position, parameters.term_weights())
    }

    fn breakdown(&self, position: &Position, parameters: &Parameters) -> Breakdown {
        Breakdown::extended(position, parameters.term_weights())
    }

    fn group_of<'n>(&self, index: &'n str) -> &'n str {
        // The one index that is no term is the drive to mate.
        Term::from_name(index).map_or(Group::WinningChances, Term::group).name()
    }

    fn material(&self, _parameters: &Parameters) -> Material {
        Material::default()
    }

    fn why_it_misses_moves(&self) -> &'static str {
        "the search gives most moves only a quick look, at less depth, and alone a move gets the whole depth"
    }

    fn units(&self) -> Units {
        Units::Centipawns
    }

    fn why_not_searched(&self, inquiry: Inquiry, mv: Move, _tests: Option<&Tests>) -> Omission {
        if let Some(skipped) = inquiry.skip_of(mv) {
            return skipped;
        }
        let board = inquiry.position().board();
        let by_its_end = inquiry.by_its_end();
        if inquiry.node().game == GameKind::Forced {
            if board.is_quiet(mv) && !board.in_check() {
                let moves = "That has only captures, promotions and answers to check.";
                return Omission::NotForced(moves.to_owned());
            }
            return by_its_end;
        }
        match by_its_end {
            Omission::EmptyMove | Omission::Ended(_) => by_its_end,
            _ => dropped(inquiry, mv).unwrap_or(by_its_end),
        }
    }
}

/// Reads from a node's record whether a quiet move was dropped with others, which leaves no mark.
fn dropped(inquiry: Inquiry, mv: Move) -> Option<Omission> {
    let board = inquiry.position().board();
    let spares_checks = inquiry.settings.parameters.techniques.has(Technique::SparedChecks);
    let spared = if spares_checks { Checks::of(board) } else { Checks::NONE };
    if !board.is_quiet(mv) || spared.include(mv) {
        return None;
    }

    let may_drop = |(_, skip): &(Move, Skip)| matches!(skip, Skip::Late | Skip::Futility);
    let skips: Vec<(Move, Skip)> = inquiry.skipped().iter().copied().filter(may_drop).collect();
    // After a drop only spared moves are left, so no skip before the last other one can have made it.
    let last_unspared = skips.iter().rposition(|&(skipped, _)| !spared.include(skipped));
    let skips = &skips[last_unspared.unwrap_or(0)..];
    let &(with, skip) = skips.first()?;

    if let Some(cutter) = inquiry.cutter() {
        // The skip may have been a killer's, which drops nothing.
        if board.is_quiet(cutter) && spared.include(cutter) {
            return Some(Omission::Unknown(Lack::Order));
        }
        // Only losing captures come after the quiet moves.
        let first = inquiry.around.children.iter().find(|child| child.offer().is_some());
        let came_first = first.and_then(Node::last_move) == Some(cutter);
        if board.is_quiet(cutter) || came_first || wins_at_least(board, cutter, 0) {
            return None;
        }
    }
    if skips.iter().all(|&(_, other)| other == skip) {
        Some(Omission::Dropped(with, skip))
    } else {
        Some(Omission::Unknown(Lack::Order))
    }
}
