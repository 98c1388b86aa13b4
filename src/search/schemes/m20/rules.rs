//! What the rest of the program asks of `m-20`.

use super::bounds::{OFFSET, shortfall};
use super::generate::Wanted;
use super::list::PricedList;
use super::listed::{ListedMove, PieceSlots};
use super::machine::Machine;
use super::memory::Memory;
use crate::eval::{Breakdown, Material, Value, m20};
use crate::rules::{Board, Color, Move, Position, Role, Square};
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

    fn ratings(&self) -> &'static [u16] {
        &[1450, 1500, 1650, 1700, 1800]
    }

    fn heeds(&self, _group: SettingGroup) -> bool {
        false
    }

    fn line_limit(
        &self,
        _setting: Option<u8>,
        parameters: &Parameters,
        mover: Color,
    ) -> Option<u8> {
        Some(parameters.m20.last_ply(mover))
    }

    fn static_value(&self, position: &Position, parameters: &Parameters) -> Value {
        parameters.m20.valuation(position).static_value(position)
    }

    fn breakdown(&self, position: &Position, parameters: &Parameters) -> Breakdown {
        self.breakdown_below(position, position, parameters)
    }

    /// The count of moves does not change within a search.
    fn breakdown_below(
        &self,
        root: &Position,
        position: &Position,
        parameters: &Parameters,
    ) -> Breakdown {
        Breakdown::m20(position, &parameters.m20.valuation(root))
    }

    fn group_of<'n>(&self, index: &'n str) -> &'n str {
        match index.parse() {
            Ok(m20::Index::Castled | m20::Index::CastlingLost) => "castling",
            _ => index,
        }
    }

    fn material(&self, _parameters: &Parameters) -> Material {
        Material::default()
    }

    fn is_placeholder(&self, value: Value) -> bool {
        value.positional().abs() >= OFFSET - 1
    }

    fn why_it_misses_moves(&self) -> &'static str {
        "the program's values depend on the bounds and on the order of search"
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
            return if is_lesser_promotion(mv) { NOT_LISTED } else { inquiry.by_its_end() };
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
    if is_lesser_promotion(mv) { NOT_LISTED } else { Omission::NotGiven }
}

/// Why the node's forced game lacks a move. None if it has the move.
fn why_not_forced(inquiry: Inquiry, mv: Move) -> Option<Omission> {
    let mut seen = SeenCheck::default();
    for pair in inquiry.around.path.windows(2) {
        let parent = &pair[0];
        seen = match pair[1].last_move() {
            Some(mv) => seen.after(parent.position.board(), parent.depth, parent.window.alpha, mv),
            None => SeenCheck::default(),
        };
    }
    let board = inquiry.position().board();
    if seen.is_forced(board, mv) {
        return None;
    }
    if mv.promotion().is_some() || board.is_capture(mv) {
        return Some(NOT_LISTED);
    }
    let explanation = if seen.misses_check(board) {
        format!(
            "The program has not seen that {} is in check, and looks only for captures, promotions and checks.",
            inquiry.position().turn()
        )
    } else {
        "That has only captures, promotions, checks that the moving man gives, and answers to them."
            .to_owned()
    };
    Some(Omission::NotForced(explanation))
}

/// What the program knows of a check on entering a recorded node, worked out from the line that leads
/// to it. The default is for a root, and after the pass.
#[derive(Clone, Copy, Default)]
struct SeenCheck {
    /// The square of the man that gives check, if the last move was seen to give it.
    checker: Option<Square>,
}

impl SeenCheck {
    /// What is known after a move from a node with this depth and lower bound.
    fn after(self, board: &Board, depth: u8, alpha: Value, mv: Move) -> Self {
        let seeks_material = depth == 1 && shortfall(m20::material(board), alpha) > 0;
        // An answer to a check is never seen to give one.
        let is_answer = self.checker.is_some() && !seeks_material;
        let checks =
            !is_answer && find(board, Wanted::All, mv).is_some_and(|listed| listed.checks());
        Self { checker: checks.then_some(mv.to()) }
    }

    /// Whether the forced game has the move, were there no shortfall.
    fn is_forced(self, board: &Board, mv: Move) -> bool {
        let answers = self.checker.map(|checker| Wanted::Answers { checker, least: 0 });
        find(board, answers.unwrap_or(Wanted::Forcing { least: 0 }), mv).is_some()
    }

    /// Whether the mover is in a check that the program has not seen.
    fn misses_check(self, board: &Board) -> bool {
        board.in_check() && self.checker.is_none()
    }
}

fn find(board: &Board, wanted: Wanted, mv: Move) -> Option<ListedMove> {
    let mut list = PricedList::default();
    list.fill(&mut Machine::default(), board, PieceSlots::of(board), wanted);
    list.moves().find(|listed| listed.mv() == mv)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::game;

    /// What is known after these moves, each made in the forced game.
    fn after(fen: &str, moves: &str) -> (SeenCheck, Position) {
        let game = game(fen, moves);
        let mut seen = SeenCheck::default();
        for (position, &mv) in game.positions().iter().zip(game.moves()) {
            seen = seen.after(position.board(), 0, -Value::INFINITE, mv);
        }
        (seen, *game.position())
    }

    #[test]
    fn a_check_makes_its_answers_forced_unless_it_was_itself_an_answer() {
        let fen = "4k3/8/8/3b4/8/7K/8/R7 w - -";
        for (moves, is_missed, reply, is_forced) in [
            ("Rb1", false, "Kd8", false),
            ("Re1+", false, "Kd8", true),
            ("Re1+ Be6+", true, "Kh2", false),
        ] {
            let (seen, position) = after(fen, moves);
            let reply = position.parse_move(reply).unwrap();
            assert_eq!(seen.misses_check(position.board()), is_missed, "{moves}");
            assert_eq!(seen.is_forced(position.board(), reply), is_forced, "{moves}");
        }
    }
}
