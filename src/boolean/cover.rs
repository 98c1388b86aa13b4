//! Disjunctive normal forms with few terms: sets of faces that cover the ones.

use std::cmp::Reverse;

use super::BooleanFunction;
use super::term::{Literal, Term, sum};

/// How many primes the exact search may look at in all. It keeps the worst case to milliseconds.
const BUDGET: usize = 400_000;

/// A prime implicant: a term that implies the function, and from which no literal can go.
#[derive(Clone, Copy)]
struct Prime {
    term: Term,
    covers: BooleanFunction,
}

impl Prime {
    /// One term outweighs any number of literals.
    const fn cost(&self) -> usize {
        2048 + self.term.len()
    }
}

/// The cheapest cover by primes, found by branch and bound.
pub fn minimise(function: BooleanFunction) -> Vec<Term> {
    let mut primes = Vec::new();
    collect_primes(function, Term::default(), BooleanFunction::TRUE, 0, &mut primes);
    let mut search =
        CoverSearch { chosen: Vec::new(), best: Vec::new(), best_cost: usize::MAX, budget: BUDGET };
    search.extend(function, primes, 0);
    search.best.sort_by_key(|term| term.function().ones().next());
    irredundant(search.best, function)
}

/// Grows a term one variable at a time until it implies the function.
fn collect_primes(
    function: BooleanFunction,
    term: Term,
    covers: BooleanFunction,
    next: u8,
    primes: &mut Vec<Prime>,
) {
    if covers.implies(function) {
        if term.literals().all(|literal| !term.without(literal).function().implies(function)) {
            primes.push(Prime { term, covers });
        }
    } else if covers.meets(function) {
        for literal in Literal::all().skip(2 * usize::from(next)) {
            collect_primes(
                function,
                term.with(literal),
                covers & literal.function(),
                literal.variable + 1,
                primes,
            );
        }
    }
}

struct CoverSearch {
    chosen: Vec<Term>,
    best: Vec<Term>,
    best_cost: usize,
    budget: usize,
}

impl CoverSearch {
    fn extend(&mut self, uncovered: BooleanFunction, mut primes: Vec<Prime>, cost: usize) {
        if uncovered.is_false() {
            if cost < self.best_cost {
                (self.best, self.best_cost) = (self.chosen.clone(), cost);
            }
            return;
        }
        primes.retain(|prime| prime.covers.meets(uncovered));
        self.budget = self.budget.saturating_sub(primes.len() * (1 + uncovered.weight() / 8));
        let Some((hardest, bound)) = assess(uncovered, &primes) else { return };
        if cost + bound >= self.best_cost {
            return;
        }
        // Some prime must cover the hardest one. Those already tried for it are left out below.
        primes.sort_by_cached_key(|it| {
            (it.covers.value(hardest), (it.covers & uncovered).weight(), Reverse(it.cost()))
        });
        let mut tried: Vec<Prime> = Vec::new();
        while let Some(prime) = primes.pop_if(|prime| prime.covers.value(hardest)) {
            let outdone = |other: &Prime| {
                other.cost() <= prime.cost() && (prime.covers & uncovered).implies(other.covers)
            };
            if tried.is_empty() || (self.budget > 0 && !tried.iter().any(outdone)) {
                self.chosen.push(prime.term);
                self.extend(uncovered - prime.covers, primes.clone(), cost + prime.cost());
                self.chosen.pop();
                tried.push(prime);
            }
        }
    }
}

/// The one that the fewest primes cover, and a lower bound on the cost of covering all.
fn assess(uncovered: BooleanFunction, primes: &[Prime]) -> Option<(u8, usize)> {
    let mut choices = [0u16; 256];
    primes
        .iter()
        .flat_map(|prime| (prime.covers & uncovered).ones())
        .for_each(|one| choices[usize::from(one)] += 1);
    let mut ones: Vec<_> = uncovered.ones().collect();
    ones.sort_by_key(|&one| choices[usize::from(one)]);
    // Ones that share no prime each need their own.
    let (mut apart, mut bound) = (uncovered, 0);
    for &one in &ones {
        if apart.value(one) {
            let covering = primes.iter().filter(|prime| prime.covers.value(one));
            bound +=
                covering.inspect(|prime| apart = apart - prime.covers).map(Prime::cost).min()?;
        }
    }
    Some((*ones.first()?, bound))
}

/// A quick cover of `on` that avoids `off`, grown from the `seeds` and then from the ones left.
pub fn expand(seeds: &[Term], on: BooleanFunction, off: BooleanFunction) -> Vec<Term> {
    let (mut terms, mut uncovered, mut seeds) = (Vec::new(), on, seeds.iter().copied());
    while let Some(one) = uncovered.ones().next() {
        let mut term =
            seeds.find(|seed| seed.function().meets(uncovered)).unwrap_or_else(|| Term::point(one));
        loop {
            let wider =
                term.literals().map(|literal| term.without(literal)).map(|it| (it, it.function()));
            match wider
                .filter(|(_, covers)| !covers.meets(off))
                .max_by_key(|&(_, covers)| (covers & uncovered).weight())
            {
                Some((widest, _)) => term = widest,
                None => break,
            }
        }
        uncovered = uncovered - term.function();
        terms.push(term);
    }
    irredundant(terms, on)
}

/// Drops each term that `on` can do without.
fn irredundant(mut terms: Vec<Term>, on: BooleanFunction) -> Vec<Term> {
    let mut kept = Vec::with_capacity(terms.len());
    let mut earlier: Vec<_> = terms
        .iter()
        .scan(BooleanFunction::FALSE, |any, term| {
            Some(std::mem::replace(any, *any | term.function()))
        })
        .collect();
    let mut later = BooleanFunction::FALSE;
    while let Some((term, earlier)) = terms.pop().zip(earlier.pop()) {
        if !on.implies(earlier | later) {
            later = later | term.function();
            kept.push(term);
        }
    }
    kept.reverse();
    debug_assert!(on.implies(sum(&kept)));
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The fewest terms, by trying every set of the 27 terms over three variables.
    fn fewest_terms(function: BooleanFunction) -> usize {
        let mut terms = vec![Term::default()];
        for variable in 0..3 {
            let literals = [false, true].map(|positive| Literal { variable, positive });
            terms.extend(
                terms
                    .clone()
                    .into_iter()
                    .flat_map(|term| literals.map(|literal| term.with(literal))),
            );
        }
        let mut reached = std::collections::HashSet::from([BooleanFunction::FALSE]);
        let grows = |_: &usize| {
            let found = reached.contains(&function);
            reached = reached
                .iter()
                .flat_map(|&sum| terms.iter().map(move |term| sum | term.function()))
                .collect();
            !found
        };
        (0..).take_while(grows).count()
    }

    #[test]
    fn every_function_of_three_variables_gets_the_fewest_terms() {
        for column in 0..=u8::MAX {
            let function = BooleanFunction::from_ones(
                (0..=u8::MAX).filter(|input| column >> (input >> 5) & 1 == 1),
            );
            let terms = minimise(function);
            assert_eq!((sum(&terms), terms.len()), (function, fewest_terms(function)));
        }
    }
}
