//! Hands out a node's moves in stages, so that an early cut-off spares generating the rest.

use super::exchange::wins_at_least;
use super::queue::Queue;
use crate::rules::{Board, Move, MoveList, Scope};
use crate::search::general::path::MAX_PLY;

/// For each ply, the last two quiet moves to do well there.
#[derive(Clone)]
pub struct Killers([[Option<Move>; 2]; MAX_PLY + 1]);

impl Default for Killers {
    fn default() -> Self {
        Self([[None; 2]; MAX_PLY + 1])
    }
}

impl Killers {
    #[inline]
    pub fn add(&mut self, ply: usize, mv: Move) {
        let killers = &mut self.0[ply];
        if killers[0] != Some(mv) {
            *killers = [Some(mv), killers[0]];
        }
    }

    #[inline]
    pub fn clear(&mut self, ply: usize) {
        self.0[ply] = [None; 2];
    }

    #[inline]
    pub fn at(&self, ply: usize) -> [Option<Move>; 2] {
        self.0[ply]
    }
}

/// The moves of one node that have yet to be tried.
#[derive(Default)]
pub struct Picker {
    stage: Stage,
    /// The moves handed out before their turn: the table's, and the two killers.
    early: [Option<Move>; 3],
    queue: Queue,
    /// The captures that lose their exchange, the next to be tried last in the list.
    losing_captures: MoveList,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    #[default]
    Suggested,
    GenerateCaptures,
    /// The captures and promotions that do not lose their exchange.
    Captures,
    FirstKiller,
    SecondKiller,
    GenerateQuiet,
    Quiet,
    LosingCaptures,
    /// Only the moves given to [`Picker::offer`].
    Offered,
}

impl Picker {
    /// Sets the move to try first, which must be legal.
    pub fn suggest(&mut self, mv: Option<Move>) {
        self.early[0] = mv;
    }

    /// The next move to try. `quiet_priority` makes the function that ranks the quiet moves, and is
    /// called only if they are reached.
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
                    #[expect(clippy::redundant_closure, reason = "a reference is not inlined")]
                    self.queue.add(
                        board,
                        Scope::Material,
                        #[inline(always)]
                        |mv| capture_priority(mv),
                    );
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

    /// If the quiet moves' turn has come, drops those that are left and not spared.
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
        for (mv, priority) in moves.zip((0..i16::MAX).rev()) {
            self.offer(mv, priority);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::Index;

    use super::*;
    use crate::rules::Position;
    use crate::rules::testing::{games, position, seeded};
    use crate::search::general::ordering::capture_priority;

    #[test]
    fn a_ply_keeps_its_last_two_different_killers() {
        let [a3, b3, c3] = ["a3", "b3", "c3"].map(|san| Position::start().parse_move(san).unwrap());
        let mut killers = Killers::default();
        for mv in [a3, b3, c3, c3] {
            killers.add(MAX_PLY, mv);
        }
        assert_eq!(killers.at(0), [None; 2]);
        assert_eq!(killers.at(MAX_PLY), [Some(c3), Some(b3)]);
        killers.clear(MAX_PLY);
        assert_eq!(killers.at(MAX_PLY), [None; 2]);
    }

    /// The quiet moves go by their target squares, the highest first.
    fn next(picker: &mut Picker, board: &Board, killers: [Option<Move>; 2]) -> Option<Move> {
        picker.next(
            board,
            killers,
            |mv| capture_priority(board, mv),
            || |mv| mv.to().index() as i16,
        )
    }

    #[test]
    fn moves_come_by_stage_and_the_quiet_ones_can_be_dropped() {
        // The pawn on h2 can be taken for nothing, and the one on b3 is defended.
        let position = position("7k/8/8/8/p7/1p6/7p/1R5K w - -");
        let board = position.board();
        let mv = |san| position.parse_move(san).ok();
        let killers = [mv("Rc1"), mv("Rd1")];
        let mut picker = Picker::default();
        picker.suggest(mv("Ra1"));
        picker.drop_quiet_moves(|_| false);
        for san in ["Ra1", "Kxh2", "Rc1", "Rd1", "Kg2"] {
            assert_eq!(picker.any_quiet(), None);
            assert_eq!(next(&mut picker, board, killers), mv(san));
        }
        picker.drop_quiet_moves(|quiet| Some(quiet) == mv("Re1"));
        assert_eq!(picker.any_quiet(), mv("Re1"));
        assert!(!picker.is_at_losing_captures());
        assert_eq!(next(&mut picker, board, killers), mv("Rxb3"));
        assert!(picker.is_at_losing_captures());
        assert_eq!(next(&mut picker, board, killers), None);
        picker.put_back(["Rg1", "Rb2"].into_iter().filter_map(mv));
        for expected in [mv("Rg1"), mv("Rb2"), None] {
            assert_eq!(next(&mut picker, board, killers), expected);
        }
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn each_legal_move_comes_once(game in games(100), early: [Index; 3]) {
            for board in game.positions().iter().map(|position| position.board()) {
                let mut legal = board.moves().to_vec();
                let [suggested, killers @ ..] =
                    early.map(|index| legal.get(index.index(legal.len().max(1))).copied());
                let killers = killers.map(|killer| killer.filter(|&mv| board.is_quiet(mv)));
                let mut picker = Picker::default();
                picker.suggest(suggested);
                let mut picked = Vec::new();
                while let Some(mv) = next(&mut picker, board, killers) {
                    picked.push(mv);
                }
                legal.sort_by_key(|mv| mv.bits());
                picked.sort_by_key(|mv| mv.bits());
                prop_assert_eq!(picked, legal);
            }
        }
    }
}
