//! Writes a proof out as a strategy, kept small by steering play back to nodes that it already has.
//!
//! A strategy that only holds out must answer everything its opponent can ever do, so its size
//! depends on how few placings of its own men it uses. Which habit keeps them fewest
//! varies, so several are tried.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, Proof, Question, State};
use super::model::{Node, Strategy};
use crate::rules::{Bitboard, Board, Chessbyte, Move, Role, Square};

const BYTES_A_NODE: usize = 300;
/// Each habit is tried up to this size. If none has finished, the first goes on alone.
const TRIAL_NODES: usize = 20_000;

type Placing = (Bitboard, [u8; 6]);

/// How a move is chosen when none leads to a known node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Habit {
    /// Promote early, and return to the placings used most.
    Familiar,
    /// Stay around the square so far in from the nearest corner.
    Home { inset: u8 },
}

struct Builder<'a> {
    question: Question<'a>,
    claim: Claim,
    home: Square,
    habit: Habit,
    /// How many nodes have each placing of our men, with each stock of material.
    placings: FxHashMap<Placing, u32>,
    nodes: Vec<Node>,
    numbers: FxHashMap<(Chessbyte, u8), usize>,
    /// The states of the last nodes, which have no successors yet.
    unexpanded: VecDeque<State>,
}

/// How large a model may grow.
#[derive(Clone, Copy)]
pub struct Allowance<'a> {
    pub nodes: usize,
    /// The nodes of its earlier strategy.
    pub held: usize,
    pub budget: &'a Budget,
}

/// None if the model would have too many nodes.
pub fn write_out(
    proof: &mut dyn Proof,
    question: Question,
    claim: Claim,
    room: Allowance,
) -> Result<Option<Strategy>, Exhausted> {
    let most = room.nodes - room.held;
    let king = question.root.board().king(claim.side());
    let builder = |habit| {
        let inset = if let Habit::Home { inset } = habit { inset } else { 3 };
        let nearer = |line: u8| if line < 4 { inset } else { 7 - inset };
        let home = Square::at(nearer(king.file()), nearer(king.rank()));
        let mut builder = Builder {
            question,
            claim,
            home,
            habit,
            placings: FxHashMap::default(),
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
            unexpanded: VecDeque::new(),
        };
        builder.number(question.start());
        builder
    };
    let mut builders =
        [Habit::Familiar, Habit::Home { inset: 3 }, Habit::Home { inset: 0 }].map(builder);
    for builder in &mut builders {
        builder.grow(proof, TRIAL_NODES.min(most), room)?;
    }
    builders.sort_by_key(|builder| {
        if builder.unexpanded.is_empty() { builder.nodes.len() } else { usize::MAX }
    });
    let [mut best, ..] = builders;
    best.grow(proof, most, room)?;
    let fits = best.unexpanded.is_empty() && best.nodes.len() <= most;
    Ok(fits.then_some(Strategy { side: claim.side(), nodes: best.nodes }))
}

impl Builder<'_> {
    fn grow(
        &mut self,
        proof: &mut dyn Proof,
        size: usize,
        Allowance { held, budget, .. }: Allowance,
    ) -> Result<(), Exhausted> {
        while self.nodes.len() <= size
            && let Some(state) = self.unexpanded.pop_front()
        {
            let number = self.nodes.len() - self.unexpanded.len() - 1;
            budget.check_time().and(budget.check_room(BYTES_A_NODE * (held + self.nodes.len())))?;
            if number.is_multiple_of(1 << 12) {
                budget.tell(format!(
                    "{}'s strategy: {} nodes",
                    self.claim.side(),
                    self.nodes.len()
                ));
            }
            let moves = match state.over {
                Some(_) => Vec::new(),
                None if state.position.turn() == self.claim.side() => {
                    Vec::from_iter(self.choose(proof, &state)?)
                }
                None => {
                    *self.placings.entry(self.placing(state.position.board())).or_default() += 1;
                    state.position.legal_moves().collect()
                }
            };
            let successors =
                moves.into_iter().map(|mv| self.number(self.question.after(&state, mv)));
            self.nodes[number].successors =
                if state.position.has_move() { successors.collect() } else { vec![number] };
        }
        Ok(())
    }

    fn number(&mut self, state: State) -> usize {
        *self.numbers.entry((state.position.chessbyte(), state.stage)).or_insert_with(|| {
            self.unexpanded.push_back(state);
            self.nodes.push(Node { chessbyte: state.position.chessbyte(), successors: Vec::new() });
            self.nodes.len() - 1
        })
    }

    fn placing(&self, board: &Board) -> Placing {
        (board.side(self.claim.side()), Role::ALL.map(|role| board.role(role).len() as u8))
    }

    /// Of the moves that make progress, the one likely to add the fewest nodes.
    fn choose(&self, proof: &mut dyn Proof, state: &State) -> Result<Option<Move>, Exhausted> {
        let ranked = proof.keeping(self.question, self.claim, state)?;
        let growth = |mv: &Move| {
            let next = self.question.after(state, *mv);
            let (board, ends_here) = (next.position.board(), next.over.is_some());
            let is_new =
                !ends_here && !self.numbers.contains_key(&(next.position.chessbyte(), next.stage));
            // A weak defender is chased all over the board.
            let weak = mv.promotion().is_some_and(|role| role != Role::Queen);
            let astray = |square: Square| {
                let [files, ranks] = [
                    square.file().abs_diff(self.home.file()),
                    square.rank().abs_diff(self.home.rank()),
                ]
                .map(u32::from);
                (2 * files * files + 3 * ranks * ranks)
                    * if board.role(Role::King).has(square) { 4 } else { 1 }
            };
            let pieces = board.side(self.claim.side()) - board.role(Role::Pawn);
            let unfamiliarity = || {
                let uses = self.placings.get(&self.placing(board)).copied();
                (self.habit == Habit::Familiar)
                    .then(|| (board.men(self.claim.side(), Role::Pawn).len(), Reverse(uses)))
            };
            is_new.then(|| {
                (
                    board.occupied().len(),
                    weak,
                    unfamiliarity(),
                    pieces.len(),
                    pieces.map(astray).sum::<u32>(),
                )
            })
        };
        Ok(ranked
            .iter()
            .take_while(|(rank, _)| *rank == ranked[0].0)
            .map(|&(_, mv)| mv)
            .min_by_key(growth))
    }
}
