//! Disjunctive normal forms with few terms: sets of faces that cover the ones.

use std::cmp::Reverse;

use arrayvec::ArrayVec;

use super::BooleanFunction;
use super::term::Term;

/// How many pairs of primes the exact search may compare. It keeps the worst case to milliseconds.
const BUDGET: usize = 4_000_000;

/// The terms of a normal form. Each covers some input that the earlier ones do not, so 256 will do.
pub type Cover = ArrayVec<Term, 256>;

/// A prime implicant: a term that implies the function, and from which no literal can go.
#[derive(Clone, Copy)]
struct Prime {
    term: Term,
    /// The cost of a term outweighs that of any number of literals.
    cost: u32,
    /// The ones that it covers. [`Remainder::drop_useless`] leaves only those that are uncovered.
    covers: BooleanFunction,
}

impl Prime {
    fn new(term: Term) -> Self {
        Self { term, cost: 2048 + term.len() as u32, covers: term.function() }
    }

    fn dominates(&self, other: &Self) -> bool {
        other.covers.implies(self.covers) && self.cost <= other.cost
    }
}

/// The cheapest cover by primes, found by branch and bound.
pub fn minimise(function: BooleanFunction) -> Cover {
    let mut search = CoverSearch {
        chosen: Cover::new(),
        best: Cover::new(),
        best_cost: u32::MAX,
        budget: BUDGET,
    };
    search.extend(Remainder::of(function));
    let mut cover = search.best;
    cover.sort_by_cached_key(|term| term.function().ones().next());
    // A search that ran out of budget may have chosen a term that later ones make needless.
    drop_redundant(&mut cover, function);
    cover
}

/// A cheap cover by primes: the best prime for the hardest one, and so on with those left.
#[inline(always)]
pub fn greedy(function: BooleanFunction) -> Cover {
    let mut rest = Remainder::of(function);
    let hardest_first = rest.hardest_first();
    let mut cover = Cover::new();
    for ones in hardest_first {
        while let Some(one) = (ones & rest.uncovered).ones().next() {
            let best = rest.best_prime(one).expect("each one lies in a prime");
            rest.take(rest.primes[best], &mut cover);
        }
    }
    drop_redundant(&mut cover, function);
    cover
}

/// Finds all at once the primes that lack just the `free` variables, which are bits as in an input,
/// and recursively those that lack earlier variables too. `inside` is the union of the implicants
/// that lack the `free` variables.
fn collect_primes(inside: BooleanFunction, free: u8, primes: &mut Vec<Prime>) {
    let mut unexpandable = inside;
    let wider: [_; 8] = std::array::from_fn(|variable| inside & inside.flipped(variable as u8));
    for (variable, wider) in wider.into_iter().enumerate() {
        let bit = 0x80 >> variable;
        if free & bit == 0 {
            unexpandable = unexpandable - wider;
            if bit > free && !wider.is_false() {
                collect_primes(wider, free | bit, primes);
            }
        }
    }
    // A face is found by its lowest input.
    let lowest = Term::product(free).opposites();
    for input in (unexpandable & lowest.function()).ones() {
        primes.push(Prime::new(Term::point(input) - lowest));
    }
}

/// What is left of the problem once some primes are chosen.
#[derive(Clone)]
struct Remainder {
    uncovered: BooleanFunction,
    primes: Vec<Prime>,
    /// The cost of the chosen primes.
    cost: u32,
}

impl Remainder {
    fn of(function: BooleanFunction) -> Self {
        let mut primes = Vec::with_capacity(128);
        collect_primes(function, 0, &mut primes);
        Self { uncovered: function, primes, cost: 0 }
    }

    fn take(&mut self, prime: Prime, chosen: &mut Cover) {
        chosen.push(prime.term);
        self.cost += prime.cost;
        self.uncovered = self.uncovered - prime.covers;
    }

    fn drop_useless(&mut self) {
        self.primes.retain_mut(|prime| {
            prime.covers = prime.covers & self.uncovered;
            !prime.covers.is_false()
        });
    }

    /// Drops each prime for which another does as much at no more cost.
    fn drop_dominated(&mut self) {
        for index in (0..self.primes.len()).rev() {
            let prime = self.primes.swap_remove(index);
            if !self.primes.iter().any(|other| other.dominates(&prime)) {
                self.primes.push(prime);
            }
        }
    }

    /// The uncovered ones that no prime covers, those that at most one does, at most two, and so on.
    #[inline(always)]
    fn scarce_ones<const LEVELS: usize>(&self) -> [BooleanFunction; LEVELS] {
        let mut levels = [self.uncovered; LEVELS];
        for prime in &self.primes {
            for level in (1..LEVELS).rev() {
                levels[level] = (levels[level] - prime.covers) | levels[level - 1];
            }
            levels[0] = levels[0] - prime.covers;
        }
        levels
    }

    /// Growing sets of the uncovered ones, by how few primes cover them. The last has them all.
    #[inline(always)]
    fn hardest_first(&self) -> [BooleanFunction; 7] {
        let mut levels = self.scarce_ones();
        levels[6] = self.uncovered;
        levels
    }

    /// The index of the prime that covers this one, and the most others.
    #[inline(always)]
    fn best_prime(&self, one: u8) -> Option<usize> {
        let mut best = None;
        for (index, prime) in self.primes.iter().enumerate() {
            if prime.covers.value(one) {
                let gain = (prime.covers & self.uncovered).weight();
                best = best.max(Some((gain, Reverse(prime.cost), index)));
            }
        }
        best.map(|(_, _, index)| index)
    }

    /// Takes the essential primes, each of which alone covers some one, and drops the dominated
    /// primes, until neither is left.
    fn reduce(&mut self, chosen: &mut Cover) {
        loop {
            self.drop_useless();
            let [_, mut lonely] = self.scarce_ones();
            if lonely.is_false() {
                self.drop_dominated();
                [_, lonely] = self.scarce_ones();
            }
            let before = chosen.len();
            for index in 0..self.primes.len() {
                if self.primes[index].covers.meets(lonely) {
                    self.take(self.primes[index], chosen);
                }
            }
            if chosen.len() == before {
                return;
            }
        }
    }

    /// The least that a cover can cost, since ones that share no prime each need their own.
    /// None if the primes cannot cover them.
    fn lower_bound(&self, hardest_first: &[BooleanFunction]) -> Option<u32> {
        let mut independent = self.uncovered;
        let mut bound = self.cost;
        for &ones in hardest_first {
            while let Some(one) = (ones & independent).ones().next() {
                let mut cheapest = u32::MAX;
                for prime in self.primes.iter().filter(|prime| prime.covers.value(one)) {
                    independent = independent - prime.covers;
                    cheapest = cheapest.min(prime.cost);
                }
                if cheapest == u32::MAX {
                    return None;
                }
                bound += cheapest;
            }
        }
        Some(bound)
    }
}

/// The branch and bound. Once its budget is spent it tries only the first choice at each branch.
struct CoverSearch {
    chosen: Cover,
    best: Cover,
    best_cost: u32,
    budget: usize,
}

impl CoverSearch {
    fn extend(&mut self, mut rest: Remainder) {
        self.budget = self.budget.saturating_sub(rest.primes.len().pow(2));
        rest.reduce(&mut self.chosen);
        if !rest.uncovered.is_false() {
            self.branch(rest);
        } else if rest.cost < self.best_cost {
            self.best = self.chosen.clone();
            self.best_cost = rest.cost;
        }
    }

    /// Some prime must cover the hardest one. Each that has been tried is left out of the later
    /// branches.
    fn branch(&mut self, mut rest: Remainder) {
        let hardest_first = rest.hardest_first();
        let Some(bound) = rest.lower_bound(&hardest_first) else { return };
        let hardest = hardest_first.iter().find_map(|ones| ones.ones().next());
        let hardest = hardest.expect("some one is uncovered");
        let depth = self.chosen.len();
        while bound < self.best_cost
            && let Some(index) = rest.best_prime(hardest)
        {
            let prime = rest.primes.swap_remove(index);
            let mut with_prime = rest.clone();
            with_prime.take(prime, &mut self.chosen);
            self.extend(with_prime);
            self.chosen.truncate(depth);
            if self.budget == 0 {
                return;
            }
        }
    }
}

/// Drops each term that `on` can do without, from the last to the first.
#[inline(always)]
pub fn drop_redundant(cover: &mut Cover, on: BooleanFunction) {
    let mut left_by_earlier = ArrayVec::<_, 256>::new();
    let mut left = on;
    for term in cover.iter() {
        left_by_earlier.push(left);
        left = left - term.function();
    }
    let mut later = BooleanFunction::FALSE;
    for (index, left) in left_by_earlier.iter().enumerate().rev() {
        if left.implies(later) {
            cover.remove(index);
        } else {
            later = later | cover[index].function();
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::boolean::term::Literal;
    use crate::boolean::testing::{functions, symmetric};
    use crate::rules::testing::seeded;

    /// Every term over the first so many variables.
    fn all_terms(variables: u8) -> Vec<Term> {
        let mut terms = vec![Term::EMPTY];
        for variable in 0..variables {
            for term in terms.clone() {
                terms.push(term.with(Literal { variable, positive: false }));
                terms.push(term.with(Literal { variable, positive: true }));
            }
        }
        terms
    }

    fn sum(terms: &[Term]) -> BooleanFunction {
        terms.iter().fold(BooleanFunction::FALSE, |any, term| any | term.function())
    }

    /// The values of a function of x1 to x4.
    fn column(function: BooleanFunction) -> usize {
        (0..16).map(|input| usize::from(function.value(input << 4)) << input).sum()
    }

    /// By column: the fewest terms and then literals, found by adding every term to every sum.
    fn cheapest_sums() -> Vec<(usize, usize)> {
        let terms: Vec<_> =
            all_terms(4).into_iter().map(|term| (column(term.function()), term.len())).collect();
        let mut cheapest = vec![(usize::MAX, 0); 1 << 16];
        cheapest[0] = (0, 0);
        for sum in 0..1 << 16 {
            let (count, literals) = cheapest[sum];
            for &(term, length) in &terms {
                cheapest[sum | term] = cheapest[sum | term].min((count + 1, literals + length));
            }
        }
        cheapest
    }

    #[test]
    fn functions_of_four_variables_get_the_fewest_terms_and_then_literals() {
        for (column, cheapest) in cheapest_sums().into_iter().enumerate().step_by(7) {
            let ones = (0..=u8::MAX).filter(|input| column >> (input >> 4) & 1 == 1);
            let function = BooleanFunction::from_ones(ones);
            let terms = minimise(function);
            assert_eq!(sum(&terms), function);
            assert_eq!((terms.len(), terms.iter().map(|term| term.len()).sum()), cheapest);
        }
    }

    #[test]
    fn a_function_with_hundreds_of_primes_is_covered_within_the_budget() {
        let function = symmetric(|ones| (3..=5).contains(&ones));
        assert_eq!(sum(&minimise(function)), function);
    }

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn both_covers_have_the_function_and_the_search_finds_no_more_terms(function in functions()) {
            let least = minimise(function);
            let quick = greedy(function);
            prop_assert_eq!(sum(&least), function);
            prop_assert_eq!(sum(&quick), function);
            prop_assert!(least.len() <= quick.len());
        }

        #[test]
        fn the_primes_are_the_implicants_that_can_lose_no_literal(function in functions()) {
            let implies = |term: Term| term.function().implies(function);
            let mut expected = all_terms(8);
            expected.retain(|&term| {
                implies(term) && !term.literals().any(|literal| implies(term.without(literal)))
            });
            let primes = Remainder::of(function).primes;
            prop_assert_eq!(primes.len(), expected.len());
            for prime in primes {
                prop_assert!(expected.contains(&prime.term));
            }
        }
    }
}
