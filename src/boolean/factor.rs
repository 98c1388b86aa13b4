//! Factoring a normal form into a short formula.
//!
//! The terms are split by the literal whose extraction promises the shortest result. Each part
//! then needs to cover only what the other does not, so it is covered afresh with that freedom, as
//! a sum of products or as a product of sums, whichever promises to be shorter.

use super::BooleanFunction;
use super::cover::{expand, minimise};
use super::formula::Expression;
use super::term::{Literal, Term, sum};

pub fn factor(function: BooleanFunction) -> Expression {
    shorten(minimise(function), function, !function)
}

/// A formula that is true on `on` and false on `off`, as the sum of `terms` is.
fn shorten(terms: Vec<Term>, on: BooleanFunction, off: BooleanFunction) -> Expression {
    let widened = expand(&terms, on, off);
    let opposite = expand(&[], off, on);
    let terms = if estimate(&widened) <= estimate(&terms) { widened } else { terms };
    if estimate(&opposite) < estimate(&terms) {
        !split(&opposite, off, on)
    } else {
        split(&terms, on, off)
    }
}

/// Writes the terms as `literal & quotient | rest`, and shortens the quotient and the rest.
fn split(terms: &[Term], on: BooleanFunction, off: BooleanFunction) -> Expression {
    let Some(literal) = best_divisor(terms) else { return Expression::sum_of(terms) };
    let (quotient, rest) = divide(terms, literal);
    let inner = shorten(quotient, on - sum(&rest), off & literal.function());
    let first = Expression::all([Expression::Literal(literal), inner]);
    let second = shorten(rest, on - first.function(), off);
    Expression::any([first, second])
}

/// The literal to extract: one that all the terms have, or else the one that promises the shortest
/// result. None if no two terms share a literal.
fn best_divisor(terms: &[Term]) -> Option<Literal> {
    let shared = Literal::all().zip(occurrences(terms)).filter(|&(_, count)| count >= 2);
    let (literal, _) = shared.min_by_key(|&(literal, count)| {
        let (quotient, rest) = divide(terms, literal);
        (count < terms.len(), estimate(&quotient) + estimate(&rest))
    })?;
    Some(literal)
}

/// The terms with the literal, less that literal, and the terms without it.
fn divide(terms: &[Term], literal: Literal) -> (Vec<Term>, Vec<Term>) {
    let (mut quotient, rest): (Vec<Term>, _) = terms.iter().partition(|term| term.has(literal));
    for term in &mut quotient {
        *term = term.without(literal);
    }
    (quotient, rest)
}

/// How many terms have each literal, by [`Literal::index`].
fn occurrences(terms: &[Term]) -> [usize; 16] {
    let mut counts = [0; 16];
    for literal in terms.iter().flat_map(|term| term.literals()) {
        counts[usize::from(literal.index())] += 1;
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
