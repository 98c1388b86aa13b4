//! A proof search for what can be forced within a number of plies, with any number of men.

use std::sync::atomic::{AtomicU64, Ordering};

use arrayvec::ArrayVec;
use rayon::prelude::*;

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, GameOver, GameState, Proof, Query, Rank, rank_moves};
use crate::rules::{Color, MAX_MOVES, Move, MoveList, Scope};
use crate::support::Cpu;
use crate::support::slots::Slots;

pub const MOST_PLIES: Rank = 99;
/// Nearer the leaves than this, the table costs more than it saves.
const LEAST_STORED_PLIES: Rank = 3;
/// Up to so many plies a table of a megabyte will do. Clearing the whole one would take longer than the proof.
const MOST_PLIES_WITH_SMALL_TABLE: Rank = 5;
const NODES_BETWEEN_CLOCK_CHECKS: u64 = 1 << 12;

/// What is known of how soon one side can win in a state.
#[derive(Clone, Copy)]
struct WinBounds {
    /// The side cannot win in fewer plies.
    least: Rank,
    /// The side can win in so many plies.
    most: Rank,
    /// The move that wins, or the last defence that held.
    mv: Option<Move>,
}

pub struct Prover<'a> {
    query: Query<'a>,
    budget: &'a Budget,
    table: Slots<1>,
    /// The size that the table is still to grow to.
    later_megabytes: Option<usize>,
    pub nodes: AtomicU64,
    /// The plies within which the root's claim has been proved.
    horizon: Rank,
}

impl<'a> Prover<'a> {
    pub fn new(query: Query<'a>, budget: &'a Budget, megabytes: usize) -> Result<Self, Exhausted> {
        let table = Slots::new(megabytes.min(1)).or(Err(Exhausted::Memory))?;
        Ok(Self {
            query,
            budget,
            table,
            later_megabytes: Some(megabytes),
            nodes: 0.into(),
            horizon: 0,
        })
    }

    /// Whether `side` wins from the root within so many plies. Threads share the first moves.
    pub fn proves(&mut self, side: Color, plies: Rank) -> Result<bool, Exhausted> {
        self.horizon = plies;
        if plies > MOST_PLIES_WITH_SMALL_TABLE
            && let Some(megabytes) = self.later_megabytes.take()
        {
            self.table = Slots::new(megabytes).or(Err(Exhausted::Memory))?;
        }
        let root = self.query.start();
        if root.over.is_some() || root.position.turn() != side || plies <= LEAST_STORED_PLIES {
            return ProofSearch::new(self, side).wins(&root, plies);
        }
        let moves = ProofSearch::new(self, side).ordered_moves(&root, plies, None);
        let attempts = moves.iter().par_bridge();
        let key = attempts.find_map_any(|&mv| self.try_move(&root, mv, plies).transpose());
        let Some(key) = key.transpose()? else { return Ok(false) };
        self.store(side, &root, WinBounds { least: 0, most: plies, mv: Some(key) });
        Ok(true)
    }

    /// Gives the move back if the mover wins with it within so many plies, itself included.
    fn try_move(
        &self,
        state: &GameState,
        mv: Move,
        plies: Rank,
    ) -> Result<Option<Move>, Exhausted> {
        let mut search = ProofSearch::new(self, state.position.turn());
        let wins = search.wins(&self.query.after(state, mv), plies - 1)?;
        Ok(wins.then_some(mv))
    }

    /// Tells apart the table's entries for one position.
    fn variant(side: Color, state: &GameState) -> u64 {
        u64::from(state.stage) << 1 | side as u64
    }

    #[inline(always)]
    fn probe(&self, side: Color, state: &GameState) -> Option<WinBounds> {
        let key = state.position.key();
        let variant = Self::variant(side, state);
        let [word] = self
            .table
            .bucket(&key, variant)
            .iter()
            .filter_map(|slot| slot.read(&key))
            .find(|[word]| word >> 48 == variant)?;
        Some(WinBounds {
            least: word as u16,
            most: (word >> 16) as u16,
            mv: Move::from_bits((word >> 32) as u16),
        })
    }

    #[inline(always)]
    fn store(&self, side: Color, state: &GameState, WinBounds { least, most, mv }: WinBounds) {
        let key = state.position.key();
        let variant = Self::variant(side, state);
        let word = variant << 48
            | u64::from(mv.map_or(0, Move::bits)) << 32
            | u64::from(most) << 16
            | u64::from(least);
        // The first slot keeps the deepest work, and the second the newest.
        let [deepest, newest] = self.table.bucket(&key, variant);
        let replaces_deepest = least >= deepest.peek()[0] as u16 || deepest.read(&key).is_some();
        let slot = if replaces_deepest { deepest } else { newest };
        slot.write(&key, [word]);
    }
}

/// One thread's search.
struct ProofSearch<'p> {
    prover: &'p Prover<'p>,
    side: Color,
    cpu: Cpu,
    /// By the plies left: the last two moves that settled a node.
    killers: [[Option<Move>; 2]; MOST_PLIES as usize + 1],
    nodes: u64,
}

impl<'p> ProofSearch<'p> {
    fn new(prover: &'p Prover<'p>, side: Color) -> Self {
        Self {
            prover,
            side,
            cpu: Cpu::detect(),
            killers: [[None; 2]; MOST_PLIES as usize + 1],
            nodes: 0,
        }
    }

    fn wins(&mut self, state: &GameState, plies: Rank) -> Result<bool, Exhausted> {
        if state.over.is_some() || plies == 0 {
            return Ok(state.over == Some(GameOver::won_by(self.side)));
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
    fn expand(&mut self, state: &GameState, plies: Rank) -> Result<bool, Exhausted> {
        let query = self.prover.query;
        let attacking = state.position.turn() == self.side;
        if plies == 1 && query.aim.is_none() {
            return Ok(attacking && mates_at_once(state));
        }
        let stored =
            if plies >= LEAST_STORED_PLIES { self.prover.probe(self.side, state) } else { None };
        let mut bounds = stored.unwrap_or(WinBounds { least: 0, most: Rank::MAX, mv: None });
        if plies < bounds.least || plies >= bounds.most {
            return Ok(plies >= bounds.most);
        }
        let mut wins = !attacking;
        for mv in self.ordered_moves(state, plies, bounds.mv) {
            if self.wins(&query.after(state, mv), plies - 1)? == attacking {
                let killers = &mut self.killers[usize::from(plies)];
                if killers[0] != Some(mv) {
                    *killers = [Some(mv), killers[0]];
                }
                wins = attacking;
                bounds.mv = Some(mv);
                break;
            }
        }
        if wins {
            bounds.most = plies;
        } else {
            bounds.least = plies + 1;
        }
        if plies >= LEAST_STORED_PLIES {
            self.prover.store(self.side, state, bounds);
        }
        Ok(wins)
    }

    /// What has worked before comes first. Far from the leaves it pays to try next the moves that
    /// leave the opponent the fewest replies.
    #[inline(always)]
    fn ordered_moves(&self, state: &GameState, plies: Rank, suggested: Option<Move>) -> MoveList {
        let board = state.position.board();
        let killers = self.killers[usize::from(plies)];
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

impl Drop for ProofSearch<'_> {
    fn drop(&mut self) {
        self.prover.nodes.fetch_add(self.nodes, Ordering::Relaxed);
    }
}

#[inline(always)]
fn mates_at_once(state: &GameState) -> bool {
    let board = state.position.board();
    let mut moves = MoveList::new();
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
    fn rank(&mut self, claim: Claim, state: &GameState) -> Result<Option<Rank>, Exhausted> {
        let mut search = ProofSearch::new(self, claim.side());
        for plies in 0..=self.horizon {
            if search.wins(state, plies)? {
                return Ok(Some(plies));
            }
        }
        Ok(None)
    }

    fn wins_within(
        &mut self,
        side: Color,
        state: &GameState,
        plies: Rank,
    ) -> Result<bool, Exhausted> {
        ProofSearch::new(self, side).wins(state, plies)
    }

    fn winning_within(
        &mut self,
        _: Query,
        state: &GameState,
        plies: Rank,
    ) -> Result<Vec<Move>, Exhausted> {
        let moves: Vec<_> = state.position.legal_moves().collect();
        let attempts = moves.into_par_iter().with_max_len(1);
        attempts.filter_map(|mv| self.try_move(state, mv, plies).transpose()).collect()
    }

    /// For the winner, one quickest move: to refute each of the others would cost more than the proof.
    fn keeping(
        &mut self,
        query: Query,
        claim: Claim,
        state: &GameState,
    ) -> Result<Vec<(Rank, Move)>, Exhausted> {
        let plies = match self.rank(claim, state)? {
            Some(plies @ 1..) if state.position.turn() == claim.side() => plies,
            _ => return rank_moves(self, query, claim, state),
        };
        let suggested = self.probe(claim.side(), state).and_then(|bounds| bounds.mv);
        let mut search = ProofSearch::new(self, claim.side());
        for mv in search.ordered_moves(state, plies, suggested) {
            if search.wins(&query.after(state, mv), plies - 1)? {
                return Ok(vec![(plies - 1, mv)]);
            }
        }
        Ok(Vec::new())
    }
}
