//! From a method's proof to the solution that was asked for.

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, Detail, Proof, Query, Rank};
use super::extract::{Criterion, Extract, Printout};
use super::lines::LineFinder;
use super::model::Model;
use super::solution::{ProofMethod, Solution};
use super::strategy::{self, Allowance};

/// What is wanted beside the verdict and its lines. Each can cost more than the verdict.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub model: bool,
    /// Every first move that wins as quickly as any.
    pub keys: bool,
    /// The solution in a size that people can read.
    pub printout: bool,
}

/// What a method has proved of the root.
pub struct Proved {
    /// One claim for a win, and both sides' for a draw.
    pub claims: Vec<Claim>,
    pub method: ProofMethod,
    pub positions: u64,
    /// Ranks up to this are exact.
    pub exact_to: Rank,
}

impl Proved {
    pub fn solution(
        self,
        proof: &mut dyn Proof,
        query: Query,
        budget: &Budget,
        extras: Extras,
    ) -> Result<Solution, Exhausted> {
        let mut solution = self.value_only(proof, query)?;
        if query.detail == Detail::ValueOnly {
            return Ok(solution);
        }
        let start = query.start();
        let mut lines = LineFinder { proof, query, claims: &self.claims };
        if start.over.is_none() {
            solution.keeping = lines.keeping(&start)?;
        }
        solution.line = lines.main_line(start)?;
        if self.method == ProofMethod::Tables && solution.winner.is_some() {
            let sharpest = lines.sharpest_line(start)?;
            if sharpest != solution.line {
                solution.sharpest_line = Some(sharpest);
            }
        }

        // From here on the verdict stands, whatever runs out.
        if extras.model {
            let model = self.model(proof, query, budget, usize::MAX);
            solution.model = Some(model.and_then(|model| model.ok_or(Exhausted::Memory)));
        }
        if extras.printout {
            solution.printout = Some(self.printout(proof, query, budget, &solution));
        }
        if extras.keys
            && solution.quickest
            && solution.winner == Some(start.position.turn())
            && let Some(plies @ 1..) = solution.plies
        {
            budget.tell("looking for a second key".to_owned());
            solution.keys = proof.winning_within(query, &start, plies).ok();
            for &key in solution.keys.iter().flatten() {
                if !solution.keeping.contains(&key) {
                    solution.keeping.push(key);
                }
            }
        }
        solution.all_keeping = self.knows_every_move()
            || start.over.is_some()
            || solution.keeping.len() == start.position.legal_moves().len();
        Ok(solution)
    }

    fn knows_every_move(&self) -> bool {
        self.exact_to == Rank::MAX && self.method != ProofMethod::ProofSearch
    }

    fn value_only(&self, proof: &mut dyn Proof, query: Query) -> Result<Solution, Exhausted> {
        let start = query.start();
        let claim = self.claims[0];
        let rank = proof.rank(claim, &start)?;
        let has_end = !claim.accepts(query.endless_winner(start.stage))
            || self.method == ProofMethod::ProofSearch;
        let plies = if has_end { rank } else { None };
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
            printout: None,
        })
    }

    /// The model, or None if it would have more than so many nodes.
    fn model(
        &self,
        proof: &mut dyn Proof,
        query: Query,
        budget: &Budget,
        most_nodes: usize,
    ) -> Result<Option<Model>, Exhausted> {
        let mut model = Model {
            root: query.root.chessbyte(),
            winner: Claim::winner(&self.claims),
            aim: query.aim.cloned(),
            strategies: Vec::new(),
        };
        for &claim in &self.claims {
            let allowance = Allowance { nodes: most_nodes, held: model.nodes(), budget };
            let Some(strategy) = strategy::build(proof, query, claim, allowance)? else {
                return Ok(None);
            };
            model.strategies.push(strategy);
        }
        Ok(Some(model))
    }

    fn printout(
        &self,
        proof: &mut dyn Proof,
        query: Query,
        budget: &Budget,
        solution: &Solution,
    ) -> Result<Printout, Exhausted> {
        let small_model = match solution.model() {
            Some(model) if model.nodes() <= Model::MOST_EXPORTED => Some(model.clone()),
            Some(_) => None,
            None => self.model(proof, query, budget, Model::MOST_EXPORTED)?,
        };
        if let Some(model) = small_model {
            return Ok(Printout::Whole(model));
        }
        let criterion = match solution.plies {
            Some(plies) if solution.quickest && !self.knows_every_move() => {
                Criterion::WinsWithin(plies)
            }
            _ => Criterion::KeepsResult,
        };
        let lines = LineFinder { proof, query, claims: &self.claims };
        Ok(Printout::Extract(Extract::of(lines, solution, criterion)?))
    }
}
