//! A proof search for what can be forced within a number of plies, with any number of men.

use std::sync::atomic::{AtomicU64, Ordering};

use arrayvec::ArrayVec;
use rayon::prelude::*;

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, Proof, Question, Rank, State, rank_moves};
use crate::rules::{Color, MAX_MOVES, Move, MoveList, Scope};
use crate::support::Cpu;
use crate::support::slots::Slots;

pub const MOST_PLIES: Rank = 99;
/// Nearer the leaves than this, the table costs more than it saves.
const LEAST_STORED_PLIES: Rank = 3;
const NODES_BETWEEN_CLOCK_CHECKS: u64 = 1 << 12;

/// What is known of one side's prospects in a state.
#[derive(Clone, Copy)]
struct Known {
    /// It cannot win in fewer plies.
    least: Rank,
    /// It can win in so many.
    most: Rank,
    /// The move that wins, or the last defence that held.
    mv: Option<Move>,
}

pub struct Prover<'a> {
    question: Question<'a>,
    budget: &'a Budget,
    table: Slots<1>,
    pub nodes: AtomicU64,
    /// The plies within which the root's claim has been proved.
    horizon: Rank,
}

impl<'a> Prover<'a> {
    pub fn new(
        question: Question<'a>,
        budget: &'a Budget,
        megabytes: usize,
    ) -> Result<Self, Exhausted> {
        let table = Slots::new(megabytes).or(Err(Exhausted::Memory))?;
        Ok(Self { question, budget, table, nodes: 0.into(), horizon: 0 })
    }

    /// Whether `side` wins from the root within so many plies. The first moves are shared among threads.
    pub fn proves(&mut self, side: Color, plies: Rank) -> Result<bool, Exhausted> {
        self.horizon = plies;
        let root = self.question.start();
        if root.over.is_none() && root.position.turn() == side && plies > LEAST_STORED_PLIES {
            let attempt = |mv| {
                Search::new(self, side)
                    .wins(&self.question.after(&root, mv), plies - 1)
                    .map(|won| won.then_some(mv))
                    .transpose()
            };
            let moves = Search::new(self, side).ordered_moves(&root, plies, None);
            let key = moves.iter().copied().par_bridge().find_map_any(attempt).transpose()?;
            key.into_iter().for_each(|mv| {
                self.store(side, &root, Known { least: 0, most: plies, mv: Some(mv) })
            });
            return Ok(key.is_some());
        }
        Search::new(self, side).wins(&root, plies)
    }

    fn variant(side: Color, state: &State) -> u64 {
        u64::from(state.stage) << 1 | side as u64
    }

    #[inline(always)]
    fn probe(&self, side: Color, state: &State) -> Option<Known> {
        let (key, variant) = (state.position.key(), Self::variant(side, state));
        let [word] = self
            .table
            .bucket(&key, variant)
            .iter()
            .filter_map(|slot| slot.read(&key))
            .find(|[word]| word >> 48 == variant)?;
        Some(Known {
            least: word as u16,
            most: (word >> 16) as u16,
            mv: Move::from_bits((word >> 32) as u16),
        })
    }

    #[inline(always)]
    fn store(&self, side: Color, state: &State, Known { least, most, mv }: Known) {
        let (key, variant) = (state.position.key(), Self::variant(side, state));
        let word = variant << 48
            | u64::from(mv.map_or(0, Move::bits)) << 32
            | u64::from(most) << 16
            | u64::from(least);
        // The first slot keeps the deepest work, and the second the newest.
        let [deepest, newest] = self.table.bucket(&key, variant);
        (if least >= deepest.peek()[0] as u16 || deepest.read(&key).is_some() {
            deepest
        } else {
            newest
        })
        .write(&key, [word]);
    }
}

/// One thread's search.
struct Search<'p> {
    prover: &'p Prover<'p>,
    side: Color,
    cpu: Cpu,
    /// By the plies left: the last two moves that settled a node.
    killers: [[Option<Move>; 2]; MOST_PLIES as usize + 1],
    nodes: u64,
}

impl<'p> Search<'p> {
    fn new(prover: &'p Prover<'p>, side: Color) -> Self {
        Self {
            prover,
            side,
            cpu: Cpu::detect(),
            killers: [[None; 2]; MOST_PLIES as usize + 1],
            nodes: 0,
        }
    }

    fn wins(&mut self, state: &State, plies: Rank) -> Result<bool, Exhausted> {
        if state.over.is_some() || plies == 0 {
            return Ok(state.over == Some(Some(self.side)));
        }
        self.nodes += 1;
        if self.nodes.is_multiple_of(NODES_BETWEEN_CLOCK_CHECKS) {
            self.prover.budget.check_time()?;
        }
        self.cpu.run(
            #[inline(always)]
            || self.expand(state, plies),
        )
    }

    #[inline(always)]
    fn expand(&mut self, state: &State, plies: Rank) -> Result<bool, Exhausted> {
        let (question, attacking) = (self.prover.question, state.position.turn() == self.side);
        if plies == 1 && question.aim.is_none() {
            return Ok(attacking && mates_at_once(state));
        }
        let stored =
            (plies >= LEAST_STORED_PLIES).then(|| self.prover.probe(self.side, state)).flatten();
        let mut known = stored.unwrap_or(Known { least: 0, most: Rank::MAX, mv: None });
        if plies < known.least || plies >= known.most {
            return Ok(plies >= known.most);
        }
        let mut wins = !attacking;
        for mv in self.ordered_moves(state, plies, known.mv) {
            if self.wins(&question.after(state, mv), plies - 1)? == attacking {
                let killers = &mut self.killers[usize::from(plies)];
                *killers = if killers[0] == Some(mv) { *killers } else { [Some(mv), killers[0]] };
                (wins, known.mv) = (attacking, Some(mv));
                break;
            }
        }
        *(if wins { &mut known.most } else { &mut known.least }) = plies + Rank::from(!wins);
        if plies >= LEAST_STORED_PLIES {
            self.prover.store(self.side, state, known);
        }
        Ok(wins)
    }

    /// What has worked before comes first. Far from the leaves it pays to try next the moves that
    /// leave the opponent the fewest replies.
    #[inline(always)]
    fn ordered_moves(&self, state: &State, plies: Rank, suggested: Option<Move>) -> MoveList {
        let (board, killers) = (state.position.board(), self.killers[usize::from(plies)]);
        let mut moves = MoveList::new();
        board.for_each_move(Scope::All, |mv| moves.push(mv));
        if plies > LEAST_STORED_PLIES {
            let mut keyed: ArrayVec<_, MAX_MOVES> =
                moves.iter().map(|&mv| (board.after(mv).count_moves(), mv)).collect();
            keyed.sort_unstable_by_key(|&(replies, mv)| (replies, mv.bits()));
            moves = keyed.into_iter().map(|(_, mv)| mv).collect();
        }
        for favourite in [killers[1], killers[0], suggested] {
            if let Some(index) = moves.iter().position(|&mv| Some(mv) == favourite) {
                moves[..=index].rotate_right(1);
            }
        }
        moves
    }
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        self.prover.nodes.fetch_add(self.nodes, Ordering::Relaxed);
    }
}

#[inline(always)]
fn mates_at_once(state: &State) -> bool {
    let (board, mut moves) = (state.position.board(), MoveList::new());
    board.for_each_move(Scope::All, |mv| moves.push(mv));
    for mv in moves {
        let next = board.after(mv);
        if next.in_check() && next.count_moves() == 0 {
            return true;
        }
    }
    false
}

impl Proof for Prover<'_> {
    fn rank(&mut self, claim: Claim, state: &State) -> Result<Option<Rank>, Exhausted> {
        let mut search = Search::new(self, claim.side());
        (0..=self.horizon)
            .find_map(|plies| {
                search.wins(state, plies).map(|wins| wins.then_some(plies)).transpose()
            })
            .transpose()
    }

    fn wins_within(&mut self, side: Color, state: &State, plies: Rank) -> Result<bool, Exhausted> {
        Search::new(self, side).wins(state, plies)
    }

    fn winning_within(
        &mut self,
        question: Question,
        state: &State,
        plies: Rank,
    ) -> Result<Vec<Move>, Exhausted> {
        let attempt = |mv| {
            let mut search = Search::new(self, state.position.turn());
            search.wins(&question.after(state, mv), plies - 1).map(|won| won.then_some(mv))
        };
        let moves = Vec::from_iter(state.position.legal_moves());
        moves.into_par_iter().with_max_len(1).filter_map(|mv| attempt(mv).transpose()).collect()
    }

    /// For the winner, one quickest move: to refute each of the others would cost more than the proof.
    fn keeping(
        &mut self,
        question: Question,
        claim: Claim,
        state: &State,
    ) -> Result<Vec<(Rank, Move)>, Exhausted> {
        let Some(plies @ 1..) =
            self.rank(claim, state)?.filter(|_| state.position.turn() == claim.side())
        else {
            return rank_moves(self, question, claim, state);
        };
        let mut search = Search::new(self, claim.side());
        for mv in search.ordered_moves(
            state,
            plies,
            self.probe(claim.side(), state).and_then(|known| known.mv),
        ) {
            if search.wins(&question.after(state, mv), plies - 1)? {
                return Ok(vec![(plies - 1, mv)]);
            }
        }
        Ok(Vec::new())
    }
}
