//! Which moves come first, and what a node teaches about that.

use super::memory::Memory;
use super::node_state::NodeState;
use crate::rules::{Board, Move};
use crate::search::general::ordering::{Checks, capture_priority};
use crate::search::general::{Node, Observer, Searcher};
use crate::search::settings::{Dial, Technique};

/// The most that a change in the static value adds to a move's history, or takes from it.
const MOST_FOR_GAIN: i32 = 1_200;

impl<O: Observer> Searcher<'_, O, Memory> {
    /// The move picker's next move.
    #[inline(always)]
    pub fn pick(&self, node: &Node, state: &mut NodeState) -> Option<Move> {
        let board = node.position.board();
        let history = &self.memory.history;
        let threats = &state.threats;
        let checks = &state.checks;
        let context = &state.context;
        state.picker.next(
            board,
            self.memory.killers.at(node.ply),
            #[inline(always)]
            |mv| self.capture_priority(board, mv),
            #[inline(always)]
            || {
                let checks = if self.uses(Technique::Threats) { checks } else { &Checks::NONE };
                let urgency = threats.urgency(checks);
                let scores = history.in_context(context);
                #[inline(always)]
                move |mv| urgency.of(mv).saturating_add((scores.of(mv) / 2) as i16)
            },
        )
    }

    /// A capture is ranked mostly by its victim, and a little by its history.
    #[inline(always)]
    pub fn capture_priority(&self, board: &Board, mv: Move) -> i16 {
        128 * capture_priority(board, mv) + (self.memory.history.capture(board, mv) / 6) as i16
    }

    /// Rewards the best move, at the cost of those that were tried in vain.
    #[inline(always)]
    pub fn learn_order(&mut self, node: &Node, state: &NodeState, best: Move) {
        let board = node.position.board();
        // A move that the static value gave no hope of is worth remembering the more.
        let is_surprise =
            self.memory.stack[node.ply].static_value.is_some_and(|value| value <= node.entry.alpha);
        let plies = i32::from(state.depth) + i32::from(is_surprise);
        let bonus = self.history_bonus(plies);
        let earned = |mv| if mv == best { bonus } else { -bonus };
        if board.is_quiet(best) {
            self.memory.killers.add(node.ply, best);
            if self.uses(Technique::History) {
                for &mv in &state.quiet_moves_searched {
                    self.memory.history.learn_quiet(&state.context, mv, earned(mv));
                }
            }
        }
        if self.uses(Technique::CaptureHistory) {
            for &mv in &state.captures_searched {
                self.memory.history.learn_capture(board, mv, earned(mv));
            }
        }
    }

    /// Credits the quiet move that led here, after no answer to it has held.
    #[inline(always)]
    pub fn learn_from_failure(&mut self, node: &Node, depth: u8) {
        if let Some((context, mv)) = self.memory.stack[node.ply - 1].quiet
            && self.uses(Technique::History)
        {
            let bonus =
                self.history_bonus(depth.into()) * self.dial(Dial::HistoryShareIfUnanswered) / 16;
            self.memory.history.learn_quiet(&context, mv, bonus);
        }
    }

    /// What the move that led to `ply` has added to its mover's static value, if neither side was
    /// in check. The turn, which every move hands over, is not counted against it.
    #[inline(always)]
    pub fn static_gain(&self, ply: usize) -> Option<i32> {
        let stack = &self.memory.stack;
        let before = stack[ply - 1].static_value?;
        let after = -stack[ply].static_value?;
        Some(after.bits() - before.bits() + self.dial(Dial::WorthOfTheMove))
    }

    /// Credits the quiet move that led here with what it did to the static value.
    #[inline(always)]
    pub fn learn_from_static_value(&mut self, node: &Node) {
        if let Some((context, mv)) = self.memory.stack[node.ply - 1].quiet
            && let Some(gain) = self.static_gain(node.ply)
            && self.uses(Technique::History)
        {
            let bonus = gain * self.dial(Dial::HistoryBonusPerCentipawn);
            let bonus = bonus.clamp(-MOST_FOR_GAIN, MOST_FOR_GAIN);
            self.memory.history.learn_without_continuation(&context, mv, bonus);
        }
    }

    #[inline]
    fn history_bonus(&self, plies: i32) -> i32 {
        (self.dial(Dial::HistoryBonusPerPly) * plies - 70).min(self.dial(Dial::MostHistoryBonus))
    }
}
