//! Hands out a node's moves in stages, so that an early cut-off spares generating the rest.

use super::exchange::wins_at_least;
use super::queue::Queue;
use crate::rules::{Board, Move, MoveList, Scope};

#[derive(Default)]
pub struct Picker {
    stage: Stage,
    /// The moves handed out before their turn: the table's, and the two killers.
    early: [Option<Move>; 3],
    queue: Queue,
    losing_captures: MoveList,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    #[default]
    Suggested,
    GenerateCaptures,
    /// With promotions.
    Captures,
    FirstKiller,
    SecondKiller,
    GenerateQuiet,
    Quiet,
    LosingCaptures,
    Offered,
}

impl Picker {
    /// Sets the move to try first, which must be legal.
    pub fn suggest(&mut self, mv: Option<Move>) {
        self.early[0] = mv;
    }

    /// `quiet_priority` is made only if the quiet moves are reached.
    #[inline(always)]
    pub fn next<P: Fn(Move) -> i16>(
        &mut self,
        board: &Board,
        killers: [Option<Move>; 2],
        capture_priority: impl Fn(Move) -> i16,
        quiet_priority: impl Fn() -> P,
    ) -> Option<Move> {
        loop {
            match self.stage {
                Stage::Suggested => {
                    self.stage = Stage::GenerateCaptures;
                    if self.early[0].is_some() {
                        return self.early[0];
                    }
                }
                Stage::GenerateCaptures => {
                    self.queue.add(board, Scope::Material, &capture_priority);
                    self.stage = Stage::Captures;
                }
                Stage::Captures => match self.queue.pop_best() {
                    Some(mv) if self.early[0] == Some(mv) => {}
                    Some(mv) if wins_at_least(board, mv, 0) => return Some(mv),
                    Some(mv) => self.losing_captures.insert(0, mv),
                    None => self.stage = Stage::FirstKiller,
                },
                Stage::FirstKiller | Stage::SecondKiller => {
                    let index = usize::from(self.stage == Stage::SecondKiller);
                    self.stage = [Stage::SecondKiller, Stage::GenerateQuiet][index];
                    if let Some(mv) = killers[index]
                        && !self.early.contains(&Some(mv))
                        && board.allows_quiet(mv)
                    {
                        self.early[1 + index] = Some(mv);
                        return Some(mv);
                    }
                }
                Stage::GenerateQuiet => {
                    self.queue.add(board, Scope::Quiet, quiet_priority());
                    self.stage = Stage::Quiet;
                }
                Stage::Quiet => match self.queue.pop_best() {
                    Some(mv) if self.early.contains(&Some(mv)) => {}
                    Some(mv) => return Some(mv),
                    None => self.stage = Stage::LosingCaptures,
                },
                Stage::LosingCaptures => return self.losing_captures.pop(),
                Stage::Offered => return self.queue.pop_best(),
            }
        }
    }

    /// Some quiet move, if their turn has come, without the cost of finding the best.
    #[inline]
    pub fn any_quiet(&mut self) -> Option<Move> {
        while self.stage == Stage::Quiet {
            let mv = self.queue.pop_any()?;
            if !self.early.contains(&Some(mv)) {
                return Some(mv);
            }
        }
        None
    }

    #[inline]
    pub fn is_at_losing_captures(&self) -> bool {
        self.stage == Stage::LosingCaptures
    }

    /// Drops the quiet moves that are still to come, if their turn has come, but for those spared.
    #[inline]
    pub fn drop_quiet_moves(&mut self, is_spared: impl Fn(Move) -> bool) {
        if self.stage == Stage::Quiet {
            self.queue.retain(is_spared);
        }
    }

    /// From now on only the moves given to [`Self::offer`] are handed out.
    #[inline]
    pub fn restrict(&mut self) {
        self.stage = Stage::Offered;
    }

    #[inline]
    pub fn offer(&mut self, mv: Move, priority: i16) {
        self.queue.push(mv, priority);
    }

    /// Returns moves to a picker that has run out, to be handed out in this order.
    pub fn put_back(&mut self, moves: impl Iterator<Item = Move>) {
        self.restrict();
        moves.zip((0..i16::MAX).rev()).for_each(|(mv, priority)| self.offer(mv, priority));
    }
}
