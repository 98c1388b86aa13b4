//! Factoring a normal form into a short formula.
//!
//! The terms are split by the literal whose extraction promises the shortest result. Each part
//! then needs to cover only what the other does not, so it is covered afresh with that freedom, as
//! a sum of products or as a product of sums, whichever promises to be shorter.

use super::BooleanFunction;
use super::cover::{expand, minimise};
use super::formula::Tree;
use super::term::{Literal, Term, sum};

pub fn factor(function: BooleanFunction) -> Tree {
    shorten(minimise(function), function, !function)
}

/// A formula that is true on `on` and false on `off`, as the sum of `terms` is.
fn shorten(terms: Vec<Term>, on: BooleanFunction, off: BooleanFunction) -> Tree {
    let (widened, opposite) = (expand(&terms, on, off), expand(&[], off, on));
    let terms = if estimate(&widened) <= estimate(&terms) { widened } else { terms };
    if estimate(&opposite) < estimate(&terms) {
        !split(&opposite, off, on)
    } else {
        split(&terms, on, off)
    }
}

fn split(terms: &[Term], on: BooleanFunction, off: BooleanFunction) -> Tree {
    let counts = occurrences(terms);
    let shared = Literal::all().zip(counts).filter(|&(_, count)| count >= 2);
    let promise = |&(literal, count): &(Literal, usize)| {
        let (quotient, rest) = divide(terms, literal);
        (count < terms.len(), estimate(&quotient) + estimate(&rest))
    };
    let Some((literal, _)) = shared.min_by_key(promise) else { return Tree::sum_of(terms) };

    let (quotient, rest) = divide(terms, literal);
    let inner = shorten(quotient, on - sum(&rest), off & literal.function());
    let first = Tree::all([Tree::Literal(literal), inner]);
    let second = shorten(rest, on - first.function(), off);
    Tree::any([first, second])
}

/// The terms with the literal, less that literal, and the terms without it.
fn divide(terms: &[Term], literal: Literal) -> (Vec<Term>, Vec<Term>) {
    let (mut quotient, rest): (Vec<Term>, _) = terms.iter().partition(|term| term.has(literal));
    quotient.iter_mut().for_each(|term| *term = term.without(literal));
    (quotient, rest)
}

/// In the order of [`Literal::all`].
fn occurrences(terms: &[Term]) -> [usize; 16] {
    let mut counts = [0; 16];
    for literal in terms.iter().flat_map(|term| term.literals()) {
        counts[2 * usize::from(literal.variable) + usize::from(literal.positive)] += 1;
    }
    counts
}

/// How many literals are left after always extracting the commonest one.
fn estimate(terms: &[Term]) -> usize {
    match Literal::all().zip(occurrences(terms)).max_by_key(|&(_, count)| count) {
        Some((literal, 2..)) => {
            let (quotient, rest) = divide(terms, literal);
            1 + estimate(&quotient) + estimate(&rest)
        }
        _ => terms.iter().map(|term| term.len()).sum(),
    }
}
