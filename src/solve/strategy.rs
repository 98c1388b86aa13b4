//! Writes a proof out as a strategy, kept small by steering play back to nodes that it already has.

use rustc_hash::FxHashMap;

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, Proof, Question, State};
use super::model::{Node, Strategy};
use crate::rules::{Chessbyte, Move};

const BYTES_A_NODE: usize = 600;

struct Builder<'a> {
    question: Question<'a>,
    nodes: Vec<Node>,
    numbers: FxHashMap<(Chessbyte, u8), usize>,
    unexpanded: Vec<(usize, State)>,
}

pub fn extract(
    proof: &mut dyn Proof,
    question: Question,
    claim: Claim,
    budget: &Budget,
) -> Result<Strategy, Exhausted> {
    let mut builder = Builder {
        question,
        nodes: Vec::new(),
        numbers: FxHashMap::default(),
        unexpanded: Vec::new(),
    };
    builder.number(question.start());
    while let Some((number, state)) = builder.unexpanded.pop() {
        budget.check_time().and(budget.check_room(BYTES_A_NODE * builder.nodes.len()))?;
        if number.is_multiple_of(1 << 12) {
            (budget.progress)(format!(
                "{}'s strategy: {} nodes",
                claim.side(),
                builder.nodes.len()
            ));
        }
        let moves = match state.over {
            Some(_) => Vec::new(),
            None if state.position.turn() == claim.side() => {
                Vec::from_iter(builder.choose(proof, claim, &state)?)
            }
            None => state.position.legal_moves().collect(),
        };
        let successors = moves.into_iter().map(|mv| builder.number(question.after(&state, mv)));
        builder.nodes[number].successors =
            if state.position.has_move() { successors.collect() } else { vec![number] };
    }
    Ok(Strategy { side: claim.side(), nodes: builder.nodes })
}

impl Builder<'_> {
    fn number(&mut self, state: State) -> usize {
        *self.numbers.entry((state.position.chessbyte(), state.stage)).or_insert_with(|| {
            self.unexpanded.push((self.nodes.len(), state));
            self.nodes.push(Node { chessbyte: state.position.chessbyte(), successors: Vec::new() });
            self.nodes.len() - 1
        })
    }

    fn is_new(&self, state: &State) -> bool {
        !self.numbers.contains_key(&(state.position.chessbyte(), state.stage))
    }

    /// Of the moves that make progress, the one likely to add the fewest nodes.
    fn choose(
        &self,
        proof: &mut dyn Proof,
        claim: Claim,
        state: &State,
    ) -> Result<Option<Move>, Exhausted> {
        let ranked = proof.keeping(self.question, claim, state)?;
        let growth = |mv: &Move| {
            let next = self.question.after(state, *mv);
            if !self.is_new(&next) || next.over.is_some() {
                return (0, 0, 0);
            }
            // Fewer men mean fewer positions to come, and so does keeping our own men where they were.
            let men = next.position.board().occupied().len();
            let from_root = next
                .position
                .board()
                .side(claim.side())
                .map(|square| square.distance(self.question.root.board().king(claim.side())));
            let replies = next
                .position
                .legal_moves()
                .filter(|&reply| self.is_new(&self.question.after(&next, reply)))
                .count();
            (men, replies, from_root.map(u32::from).sum())
        };
        Ok(ranked
            .iter()
            .take_while(|(rank, _)| *rank == ranked[0].0)
            .map(|&(_, mv)| mv)
            .min_by_key(growth))
    }
}
