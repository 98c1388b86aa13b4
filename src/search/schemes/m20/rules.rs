//! What the rest of the program asks of `m-20`.

use super::listing::Listing;
use super::memory::Memory;
use crate::eval::{Breakdown, Value, m20};
use crate::rules::{Color, Move, Position, Role};
use crate::search::inquiry::{Inquiry, Lack, Omission, Tests};
use crate::search::runner::{SchemeRunner, Threads};
use crate::search::scheme_rules::{BackingUp, SchemeRules, SettingGroup};
use crate::search::settings::Parameters;
use crate::search::vocabulary::{GameKind, Purpose, Skip};
use crate::support::slots::OutOfMemory;

pub struct Rules;

impl SchemeRules for Rules {
    fn runner(&self, megabytes: usize) -> Result<Box<dyn SchemeRunner>, OutOfMemory> {
        Ok(Threads::led_by(Memory::new(megabytes)?))
    }

    fn model_game(&self) -> GameKind {
        GameKind::Absolute
    }

    fn knows_draws(&self) -> bool {
        false
    }

    fn is_historical(&self) -> bool {
        true
    }

    fn heeds(&self, _group: SettingGroup) -> bool {
        false
    }

    fn line_limit(&self, _setting: Option<u8>, mover: Color) -> Option<u8> {
        Some(14 - u8::from(mover == Color::Black))
    }

    fn static_value(&self, position: &Position, _parameters: &Parameters) -> Value {
        m20::static_value(position.board())
    }

    fn breakdown(&self, position: &Position, _parameters: &Parameters) -> Breakdown {
        Breakdown::m20(position)
    }

    /// The distance is only shown, and decides nothing.
    fn counts_plies_to_mate(&self, _parameters: &Parameters) -> bool {
        true
    }

    fn backing_up(&self) -> BackingUp {
        BackingUp::FailHard
    }

    fn plays_rounds(&self) -> bool {
        true
    }

    fn sorts_root_moves(&self) -> bool {
        true
    }

    fn table_ends_lines(&self) -> bool {
        true
    }

    fn why_not_searched(&self, inquiry: Inquiry, mv: Move, _tests: Option<&Tests>) -> Omission {
        let node = inquiry.node();
        if node.ply == 0 && node.depth > 0 {
            return if is_lesser_promotion(mv) { NOT_LISTED } else { Omission::OtherTree(None) };
        }
        if let Some(skipped) = inquiry.skip_of(mv) {
            return skipped;
        }
        // A root that only sorts the moves, or passes, is no forced game.
        if node.ply == 0 || node.purpose() == Purpose::NullMove {
            return why_not_sorted(inquiry, mv);
        }
        if node.game == GameKind::Forced
            && let Some(omission) = why_not_forced(inquiry, mv)
        {
            return omission;
        }
        inquiry.by_its_end()
    }
}

const NOT_LISTED: Omission = Omission::Skipped(Skip::NotListed);

fn is_lesser_promotion(mv: Move) -> bool {
    mv.promotion().is_some_and(|role| role != Role::Queen)
}

fn why_not_sorted(inquiry: Inquiry, mv: Move) -> Omission {
    let by_its_end = inquiry.by_its_end();
    if !matches!(by_its_end, Omission::NotGiven | Omission::Unknown(Lack::Cause)) {
        return by_its_end;
    }
    let first_child = inquiry.around.children.first();
    if first_child.is_some_and(|child| child.purpose() == Purpose::NullMove) {
        Omission::OtherTree(None)
    } else if is_lesser_promotion(mv) {
        NOT_LISTED
    } else {
        Omission::NotGiven
    }
}

/// None if the node's forced game has the move.
fn why_not_forced(inquiry: Inquiry, mv: Move) -> Option<Omission> {
    let mut listing = Listing::default();
    for step in inquiry.around.path.windows(2) {
        let parent = &step[0];
        listing = match step[1].last_move() {
            Some(mv) => {
                listing.after(parent.position.board(), parent.depth, parent.window.alpha, mv)
            }
            None => Listing::default(),
        };
    }
    let board = inquiry.position().board();
    if listing.is_forced(board, mv) {
        return None;
    }
    if mv.promotion().is_some() || board.is_capture(mv) {
        return Some(NOT_LISTED);
    }
    Some(Omission::NotForced(if listing.misses_check(board) {
        format!(
            "The program has not seen that {} is in check, and looks only for captures, promotions and checks.",
            inquiry.position().turn()
        )
    } else {
        "That has only captures, promotions, checks that the moving man gives, and answers to them."
            .to_owned()
    }))
}
