//! Writes a proof out as a strategy, kept small by steering play back to nodes that it already has.
//!
//! A strategy that only holds out must answer everything its opponent can ever do, so its size
//! depends on how few formations of its own men it uses. Which heuristic keeps them fewest varies,
//! so several are tried.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, GameState, Proof, Query};
use super::model::{Strategy, StrategyNode};
use crate::rules::{Bitboard, Board, Chessbyte, Move, Role, Square};

const BYTES_PER_NODE: usize = 300;
/// Each heuristic is tried up to this size. If none has finished, the first goes on alone.
const TRIAL_NODES: usize = 20_000;
const NODES_BETWEEN_REPORTS: usize = 1 << 12;

/// How a move is chosen when none leads to a known node.
#[derive(Clone, Copy)]
struct Heuristic {
    /// The men stay around the square that is so far in from the king's nearest corner.
    home_inset: u8,
    /// Whether it matters more to promote early, and to return to the formations used most.
    prefers_familiar: bool,
}

const HEURISTICS: [Heuristic; 3] = [
    Heuristic { home_inset: 3, prefers_familiar: true },
    Heuristic { home_inset: 3, prefers_familiar: false },
    Heuristic { home_inset: 0, prefers_familiar: false },
];

/// Where the strategy's own men stand, and what material is on the board.
#[derive(PartialEq, Eq, Hash)]
struct Formation {
    squares: Bitboard,
    men_by_role: [u8; 6],
}

/// A guess at how many nodes a new one will bring after it. The earlier fields count for more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Growth {
    men: u32,
    /// A weak defender is chased all over the board.
    underpromotes: bool,
    unfamiliarity: Option<Unfamiliarity>,
    own_pieces: u32,
    distance_from_home: u32,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Unfamiliarity {
    own_pawns: u32,
    uses_of_formation: Reverse<u32>,
}

struct StrategyBuilder<'a> {
    query: Query<'a>,
    claim: Claim,
    heuristic: Heuristic,
    home: Square,
    /// How many nodes have each formation.
    formations: FxHashMap<Formation, u32>,
    nodes: Vec<StrategyNode>,
    numbers: FxHashMap<(Chessbyte, u8), usize>,
    /// The states of the last nodes, which have no successors yet.
    unexpanded: VecDeque<GameState>,
}

/// How large a model may grow.
#[derive(Clone, Copy)]
pub struct Allowance<'a> {
    pub nodes: usize,
    /// The nodes of the model's earlier strategy.
    pub held: usize,
    pub budget: &'a Budget,
}

/// The strategy for a proved claim, or None if the model would have too many nodes.
pub fn build(
    proof: &mut dyn Proof,
    query: Query,
    claim: Claim,
    allowance: Allowance,
) -> Result<Option<Strategy>, Exhausted> {
    let most = allowance.nodes - allowance.held;
    let mut builders = HEURISTICS.map(|heuristic| StrategyBuilder::new(query, claim, heuristic));
    for builder in &mut builders {
        builder.grow(proof, TRIAL_NODES.min(most), allowance)?;
    }
    builders.sort_by_key(|builder| {
        if builder.unexpanded.is_empty() { builder.nodes.len() } else { usize::MAX }
    });
    let [mut best, ..] = builders;
    best.grow(proof, most, allowance)?;
    if !best.unexpanded.is_empty() || best.nodes.len() > most {
        return Ok(None);
    }
    Ok(Some(Strategy { side: claim.side(), nodes: best.nodes }))
}

impl<'a> StrategyBuilder<'a> {
    fn new(query: Query<'a>, claim: Claim, heuristic: Heuristic) -> Self {
        let king = query.root.board().king(claim.side());
        let inset = heuristic.home_inset;
        let from_nearer_edge = |line: u8| if line < 4 { inset } else { 7 - inset };
        let mut builder = Self {
            query,
            claim,
            heuristic,
            home: Square::at(from_nearer_edge(king.file()), from_nearer_edge(king.rank())),
            formations: FxHashMap::default(),
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
            unexpanded: VecDeque::new(),
        };
        builder.number(query.start());
        builder
    }

    /// Expands nodes until none is left, or there are more than `size`.
    fn grow(
        &mut self,
        proof: &mut dyn Proof,
        size: usize,
        allowance: Allowance,
    ) -> Result<(), Exhausted> {
        let budget = allowance.budget;
        while self.nodes.len() <= size
            && let Some(state) = self.unexpanded.pop_front()
        {
            let nodes = self.nodes.len();
            let number = nodes - self.unexpanded.len() - 1;
            budget.check_time()?;
            budget.check_room(BYTES_PER_NODE * (allowance.held + nodes))?;
            if number.is_multiple_of(NODES_BETWEEN_REPORTS) {
                budget.tell(format!("{}'s strategy: {nodes} nodes", self.claim.side()));
            }
            self.nodes[number].successors =
                if state.position.has_move() { self.expand(proof, &state)? } else { vec![number] };
        }
        Ok(())
    }

    /// The successors of a node that has a move: one for our side, and all for the opponent.
    fn expand(
        &mut self,
        proof: &mut dyn Proof,
        state: &GameState,
    ) -> Result<Vec<usize>, Exhausted> {
        if state.over.is_some() {
            return Ok(Vec::new());
        }
        if state.position.turn() == self.claim.side() {
            let Some(mv) = self.choose(proof, state)? else { return Ok(Vec::new()) };
            return Ok(vec![self.number(self.query.after(state, mv))]);
        }
        *self.formations.entry(self.formation(state.position.board())).or_default() += 1;
        Ok(state
            .position
            .legal_moves()
            .map(|mv| self.number(self.query.after(state, mv)))
            .collect())
    }

    /// The number of a state's node, which is added if it is new.
    fn number(&mut self, state: GameState) -> usize {
        let chessbyte = state.position.chessbyte();
        *self.numbers.entry((chessbyte, state.stage)).or_insert_with(|| {
            self.unexpanded.push_back(state);
            self.nodes.push(StrategyNode { chessbyte, successors: Vec::new() });
            self.nodes.len() - 1
        })
    }

    fn formation(&self, board: &Board) -> Formation {
        Formation {
            squares: board.side(self.claim.side()),
            men_by_role: Role::ALL.map(|role| board.role(role).len() as u8),
        }
    }

    /// Of the moves that make progress, the one likely to add the fewest nodes.
    fn choose(&self, proof: &mut dyn Proof, state: &GameState) -> Result<Option<Move>, Exhausted> {
        let ranked = proof.keeping(self.query, self.claim, state)?;
        let quickest = ranked.iter().take_while(|(rank, _)| *rank == ranked[0].0);
        Ok(quickest.map(|&(_, mv)| mv).min_by_key(|&mv| self.growth(state, mv)))
    }

    /// None, which is the least, if the move ends the game or leads to a known node.
    fn growth(&self, state: &GameState, mv: Move) -> Option<Growth> {
        let next = self.query.after(state, mv);
        if next.over.is_some()
            || self.numbers.contains_key(&(next.position.chessbyte(), next.stage))
        {
            return None;
        }
        let board = next.position.board();
        let pieces = board.side(self.claim.side()) - board.role(Role::Pawn);
        Some(Growth {
            men: board.occupied().len(),
            underpromotes: mv.promotion().is_some_and(|role| role != Role::Queen),
            unfamiliarity: self.heuristic.prefers_familiar.then(|| self.unfamiliarity(board)),
            own_pieces: pieces.len(),
            distance_from_home: pieces.map(|square| self.distance_from_home(board, square)).sum(),
        })
    }

    fn unfamiliarity(&self, board: &Board) -> Unfamiliarity {
        let uses = self.formations.get(&self.formation(board)).copied().unwrap_or(0);
        Unfamiliarity {
            own_pawns: board.men(self.claim.side(), Role::Pawn).len(),
            uses_of_formation: Reverse(uses),
        }
    }

    /// A squared distance, in which ranks weigh more than files and the king more than a piece.
    fn distance_from_home(&self, board: &Board, square: Square) -> u32 {
        let files = u32::from(square.file().abs_diff(self.home.file()));
        let ranks = u32::from(square.rank().abs_diff(self.home.rank()));
        let weight = if board.role(Role::King).has(square) { 4 } else { 1 };
        weight * (2 * files * files + 3 * ranks * ranks)
    }
}
