//! From a method's proof to the answer that was asked for.

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, Proof, Question, Rank};
use super::extract::{Exhibit, Extract, Standard};
use super::lines::Lines;
use super::model::Model;
use super::solution::{Means, Solution};
use super::strategy;

/// What is wanted beside the verdict and its lines. Each can cost more than the verdict.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub model: bool,
    /// Every first move that wins as quickly as any.
    pub keys: bool,
    /// The solution in a size that people can read.
    pub exhibit: bool,
}

/// What a method has established.
pub struct Established {
    pub claims: Vec<Claim>,
    pub method: Means,
    pub positions: u64,
    /// Ranks up to this are exact.
    pub exact_to: Rank,
}

impl Established {
    pub fn answer(
        self,
        proof: &mut dyn Proof,
        question: Question,
        budget: &Budget,
        extras: Extras,
    ) -> Result<Solution, Exhausted> {
        let mut solution = self.verdict(proof, question)?;
        if question.first_move.is_some() {
            return Ok(solution);
        }
        let (start, claims) = (question.start(), &self.claims[..]);
        let mut lines = Lines { proof, question, claims };
        if start.over.is_none() {
            solution.keeping = lines.keeping(&start)?;
        }
        solution.line = lines.main_line(start)?;
        if self.method == Means::Tables && solution.winner.is_some() {
            let sharpest = lines.sharpest_line(start)?;
            solution.sharpest_line = Some(sharpest).filter(|sharpest| *sharpest != solution.line);
        }

        // From here on the verdict stands, whatever runs out.
        let whole_model = |proof: &mut dyn Proof| {
            self.model(proof, question, budget, usize::MAX)?.ok_or(Exhausted::Memory)
        };
        solution.model = extras.model.then(|| whole_model(proof));
        solution.exhibit = extras.exhibit.then(|| self.exhibit(proof, question, budget, &solution));
        if let Some(plies @ 1..) = solution.plies.filter(|_| extras.keys && solution.quickest)
            && solution.winner == Some(start.position.turn())
        {
            budget.tell("looking for a second key".to_owned());
            solution.keys = proof.winning_within(question, &start, plies).ok();
            for &key in solution.keys.iter().flatten() {
                solution.keeping.extend((!solution.keeping.contains(&key)).then_some(key));
            }
        }
        solution.all_keeping = self.knows_every_move()
            || start.over.is_some()
            || solution.keeping.len() == start.position.legal_moves().len();
        Ok(solution)
    }

    fn knows_every_move(&self) -> bool {
        self.exact_to == Rank::MAX && self.method != Means::ProofSearch
    }

    fn verdict(&self, proof: &mut dyn Proof, question: Question) -> Result<Solution, Exhausted> {
        let (start, claim) = (question.start(), self.claims[0]);
        let has_end = !claim.accepts(question.endless_winner(start.stage))
            || self.method == Means::ProofSearch;
        let plies = proof.rank(claim, &start)?.filter(|_| has_end);
        Ok(Solution {
            winner: Claim::winner(&self.claims),
            plies,
            quickest: plies.is_none_or(|plies| plies <= self.exact_to),
            keeping: Vec::new(),
            all_keeping: false,
            keys: None,
            line: Vec::new(),
            sharpest_line: None,
            method: self.method,
            positions: self.positions,
            model: None,
            exhibit: None,
        })
    }

    /// None if it would have more than so many nodes.
    fn model(
        &self,
        proof: &mut dyn Proof,
        question: Question,
        budget: &Budget,
        most_nodes: usize,
    ) -> Result<Option<Model>, Exhausted> {
        let (root, aim) = (question.root.chessbyte(), question.aim.cloned());
        let mut model =
            Model { root, winner: Claim::winner(&self.claims), aim, strategies: vec![] };
        for &claim in &self.claims {
            let room = strategy::Allowance { nodes: most_nodes, held: model.nodes(), budget };
            let Some(strategy) = strategy::write_out(proof, question, claim, room)? else {
                return Ok(None);
            };
            model.strategies.push(strategy);
        }
        Ok(Some(model))
    }

    fn exhibit(
        &self,
        proof: &mut dyn Proof,
        question: Question,
        budget: &Budget,
        solution: &Solution,
    ) -> Result<Exhibit, Exhausted> {
        if let Some(model) = self.model(proof, question, budget, Model::MOST_EXPORTED)? {
            return Ok(Exhibit::Whole(model));
        }
        let standard = match solution.plies {
            Some(plies) if solution.quickest && !self.knows_every_move() => Standard::Pace(plies),
            _ => Standard::Result,
        };
        Extract::of(Lines { proof, question, claims: &self.claims }, solution, standard)
            .map(Exhibit::Extract)
    }
}
