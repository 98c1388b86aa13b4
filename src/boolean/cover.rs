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
    /// The cost of a term outweighs that of any number of literals.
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

/// Grows a term, which is true on `covers`, by the variables from `next` on until it implies the function.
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

/// The branch and bound. Once its budget is spent it tries only the first choice at each branch.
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
                self.best = self.chosen.clone();
                self.best_cost = cost;
            }
            return;
        }
        primes.retain(|prime| prime.covers.meets(uncovered));
        self.budget = self.budget.saturating_sub(primes.len() * (1 + uncovered.weight() / 8));
        let ones = hardest_first(uncovered, &primes);
        let Some(bound) = lower_bound(uncovered, &ones, &primes) else { return };
        if cost + bound >= self.best_cost {
            return;
        }
        // Some prime must cover the hardest one. The best candidates sort last, and each that has
        // been tried is left out of the later branches.
        let hardest = ones[0];
        primes.sort_by_cached_key(|prime| {
            let gain = (prime.covers & uncovered).weight();
            (prime.covers.value(hardest), gain, Reverse(prime.cost()))
        });
        let mut tried: Vec<Prime> = Vec::new();
        while let Some(prime) = primes.pop_if(|prime| prime.covers.value(hardest)) {
            let dominates = |other: &Prime| {
                other.cost() <= prime.cost() && (prime.covers & uncovered).implies(other.covers)
            };
            if tried.is_empty() || (self.budget > 0 && !tried.iter().any(dominates)) {
                self.chosen.push(prime.term);
                self.extend(uncovered - prime.covers, primes.clone(), cost + prime.cost());
                self.chosen.pop();
                tried.push(prime);
            }
        }
    }
}

/// The uncovered ones, in order of how many primes cover each.
fn hardest_first(uncovered: BooleanFunction, primes: &[Prime]) -> Vec<u8> {
    let mut choices = [0u16; 256];
    for prime in primes {
        for one in (prime.covers & uncovered).ones() {
            choices[usize::from(one)] += 1;
        }
    }
    let mut ones: Vec<_> = uncovered.ones().collect();
    ones.sort_by_key(|&one| choices[usize::from(one)]);
    ones
}

/// The least that a cover can cost, since ones that share no prime each need their own.
/// None if the primes cannot cover them.
fn lower_bound(uncovered: BooleanFunction, ones: &[u8], primes: &[Prime]) -> Option<usize> {
    let mut independent = uncovered;
    let mut bound = 0;
    for &one in ones {
        if !independent.value(one) {
            continue;
        }
        let mut cheapest = usize::MAX;
        for prime in primes.iter().filter(|prime| prime.covers.value(one)) {
            independent = independent - prime.covers;
            cheapest = cheapest.min(prime.cost());
        }
        if cheapest == usize::MAX {
            return None;
        }
        bound += cheapest;
    }
    Some(bound)
}

/// A quick cover of `on` that avoids `off`, grown from the `seeds` and then from the ones left.
pub fn expand(seeds: &[Term], on: BooleanFunction, off: BooleanFunction) -> Vec<Term> {
    let mut seeds = seeds.iter().copied();
    let mut terms = Vec::new();
    let mut uncovered = on;
    while let Some(one) = uncovered.ones().next() {
        let seed = seeds.find(|seed| seed.function().meets(uncovered));
        let mut term = seed.unwrap_or_else(|| Term::point(one));
        while let Some(wider) = widened(term, uncovered, off) {
            term = wider;
        }
        uncovered = uncovered - term.function();
        terms.push(term);
    }
    irredundant(terms, on)
}

/// Of the terms with one literal less that still avoid `off`, the one that covers the most.
fn widened(term: Term, uncovered: BooleanFunction, off: BooleanFunction) -> Option<Term> {
    let mut best = None;
    let mut best_gain = 0;
    for literal in term.literals() {
        let wider = term.without(literal);
        let covers = wider.function();
        if covers.meets(off) {
            continue;
        }
        let gain = (covers & uncovered).weight();
        if gain >= best_gain {
            best = Some(wider);
            best_gain = gain;
        }
    }
    best
}

/// Drops each term that `on` can do without, from the last to the first.
fn irredundant(terms: Vec<Term>, on: BooleanFunction) -> Vec<Term> {
    let mut sums_before = Vec::with_capacity(terms.len());
    let mut sum_so_far = BooleanFunction::FALSE;
    for term in &terms {
        sums_before.push(sum_so_far);
        sum_so_far = sum_so_far | term.function();
    }
    let mut kept = Vec::with_capacity(terms.len());
    let mut sum_after = BooleanFunction::FALSE;
    for (term, sum_before) in terms.into_iter().zip(sums_before).rev() {
        if !on.implies(sum_before | sum_after) {
            sum_after = sum_after | term.function();
            kept.push(term);
        }
    }
    kept.reverse();
    debug_assert!(on.implies(sum(&kept)));
    kept
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    /// The fewest terms, by trying every set of the 27 terms over three variables.
    fn fewest_terms(function: BooleanFunction) -> usize {
        let mut terms = vec![Term::default()];
        for variable in 0..3 {
            for term in terms.clone() {
                terms.push(term.with(Literal { variable, positive: false }));
                terms.push(term.with(Literal { variable, positive: true }));
            }
        }
        let mut sums = HashSet::from([BooleanFunction::FALSE]);
        let mut count = 0;
        while !sums.contains(&function) {
            for sum in std::mem::take(&mut sums) {
                sums.extend(terms.iter().map(|term| sum | term.function()));
            }
            count += 1;
        }
        count
    }

    #[test]
    fn every_function_of_three_variables_gets_the_fewest_terms() {
        for column in 0..=u8::MAX {
            let function = BooleanFunction::from_ones(
                (0..=u8::MAX).filter(|input| column >> (input >> 5) & 1 == 1),
            );
            let terms = minimise(function);
            assert_eq!(sum(&terms), function);
            assert_eq!(terms.len(), fewest_terms(function));
        }
    }
}
