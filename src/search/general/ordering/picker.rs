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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::Index;

    use super::*;
    use crate::rules::testing::{games, position, seeded};
    use crate::search::general::ordering::capture_priority;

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
        let (board, mv) = (position.board(), |san| position.parse_move(san).ok());
        let (mut picker, killers) = (Picker::default(), [mv("Rc1"), mv("Rd1")]);
        picker.suggest(mv("Ra1"));
        picker.drop_quiet_moves(|_| false);
        for san in ["Ra1", "Kxh2", "Rc1", "Rd1", "Kg2"] {
            assert_eq!((picker.any_quiet(), next(&mut picker, board, killers)), (None, mv(san)));
        }
        picker.drop_quiet_moves(|it| Some(it) == mv("Re1"));
        assert_eq!((picker.any_quiet(), picker.is_at_losing_captures()), (mv("Re1"), false));
        assert_eq!(next(&mut picker, board, killers), mv("Rxb3"));
        assert!(picker.is_at_losing_captures() && next(&mut picker, board, killers).is_none());
        picker.put_back(["Rg1", "Rb2"].into_iter().filter_map(mv));
        assert_eq!(
            [(); 3].map(|()| next(&mut picker, board, killers)),
            [mv("Rg1"), mv("Rb2"), None]
        );
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn each_legal_move_comes_once(game in games(100), early: [Index; 3]) {
            for board in game.positions().iter().map(|position| position.board()) {
                let mut legal = board.moves().to_vec();
                let [suggested, killers @ ..] =
                    early.map(|index| legal.get(index.index(legal.len().max(1))).copied());
                let (mut picker, killers) =
                    (Picker::default(), killers.map(|it| it.filter(|&mv| board.is_quiet(mv))));
                picker.suggest(suggested);
                let mut picked = Vec::from_iter(std::iter::from_fn(|| next(&mut picker, board, killers)));
                [&mut legal, &mut picked].into_iter().for_each(|moves| moves.sort_by_key(|mv| mv.bits()));
                prop_assert_eq!(picked, legal);
            }
        }
    }
}
