//! Factoring a function into a short formula.
//!
//! The function is covered as a sum of products or as a product of sums, whichever promises to be
//! shorter, and the terms are split by the literal whose extraction promises the most. Each part
//! then needs to cover only what the other does not, so it is covered afresh with that freedom.

use super::BooleanFunction;
use super::cover::{self, Cover};
use super::expression::Expression;
use super::partial::PartialFunction;
use super::term::{Literal, Term};
use crate::support::Cpu;

/// How many of the commonest literals are tried as the one to extract.
const CANDIDATES: usize = 3;
/// A sum that factors into so few literals is not compared with a product of sums.
const SHORT_ENOUGH: usize = 4;

pub fn factor(function: BooleanFunction) -> Expression {
    let whole = PartialFunction { on: function, off: !function, known: Term::EMPTY };
    // The zeros of a sparse function have many covers, and a good one repays its cost.
    let off_seeds = Cpu::detect().run(
        #[inline(always)]
        || cover::greedy(!function),
    );
    shorten(whole, &[], &off_seeds)
}

/// A short formula for the function. The covers of its ones and its zeros grow from the seeds.
fn shorten(function: PartialFunction, on_seeds: &[Term], off_seeds: &[Term]) -> Expression {
    Cpu::detect().run(
        #[inline(always)]
        || {
            let mut on_terms = Cover::new();
            function.expand(on_seeds, &mut on_terms);
            if on_terms.len() <= 1 {
                return Expression::sum_of(&on_terms);
            }
            let sum = Sum::of(&on_terms);
            if sum.estimate() <= SHORT_ENOUGH {
                return sum.split(function, &[]);
            }
            let mut off_terms = Cover::new();
            function.negated().expand(off_seeds, &mut off_terms);
            let opposite = Sum::of(&off_terms);
            if opposite.estimate() <= sum.estimate() {
                !opposite.split(function.negated(), &on_terms)
            } else {
                sum.split(function, &off_terms)
            }
        },
    )
}

/// A sum of products, and what factoring it promises.
struct Sum<'a> {
    terms: &'a [Term],
    matrix: LiteralMatrix,
    literals: usize,
    /// How many literals go from the matrix if the commonest one is always extracted.
    saving: usize,
}

impl<'a> Sum<'a> {
    #[inline(always)]
    fn of(terms: &'a [Term]) -> Self {
        let matrix = LiteralMatrix::of(terms);
        let literals = terms.iter().map(|term| term.len()).sum();
        Self { terms, literals, saving: matrix.saving(&[matrix.rows]), matrix }
    }

    /// About how many literals are left after factoring.
    #[inline(always)]
    fn estimate(&self) -> usize {
        let rows = Rows::BITS as usize;
        self.literals.saturating_sub(self.saving * self.terms.len().max(rows) / rows)
    }

    /// Writes the terms, which cover the function, as `common & rest` or as
    /// `literal & quotient | rest`, and shortens the quotient and the rest.
    #[inline(always)]
    fn split(&self, function: PartialFunction, off_seeds: &[Term]) -> Expression {
        let terms = self.terms;
        if self.saving == 0 {
            return Expression::sum_of(terms);
        }
        let common = terms.iter().fold(terms[0], |common, &term| common & term);
        if !common.is_empty() {
            let rest = shorten(function.within(common), terms, off_seeds);
            return Expression::all([Expression::product(common), rest]);
        }
        let literal = self.best_divisor();
        let mut covered = BooleanFunction::FALSE;
        for term in terms.iter().filter(|term| term.has(literal)) {
            covered = covered | term.function();
        }
        let rest = shorten(function.without(covered), terms, off_seeds);
        let left = function.without(rest.function()).within(Term::of(literal));
        let quotient = shorten(left, terms, off_seeds);
        Expression::any([Expression::all([Expression::Literal(literal), quotient]), rest])
    }

    /// Of the commonest literals, the one whose extraction saves the most.
    #[inline(always)]
    fn best_divisor(&self) -> Literal {
        let LiteralMatrix { columns, rows } = self.matrix;
        let mut counts = self.matrix.counts(rows);
        let mut best = commonest(counts);
        let mut best_saving = self.saving;
        let mut literal = best;
        for _ in 1..CANDIDATES {
            counts[usize::from(literal.index())] = 0;
            literal = commonest(counts);
            let column = columns[usize::from(literal.index())];
            if column.count_ones() < 2 {
                break;
            }
            let saving = self.matrix.saving(&[column, rows & !column]);
            if saving > best_saving {
                best = literal;
                best_saving = saving;
            }
        }
        best
    }
}

/// A set of a [`LiteralMatrix`]'s rows, with a bit for each.
type Rows = u32;

/// A row for each term, and a column for each literal. A sum of more terms than fit is judged by
/// its first ones.
#[derive(Clone, Copy)]
struct LiteralMatrix {
    /// By [`Literal::index`]: the rows that have the literal.
    columns: [Rows; 16],
    rows: Rows,
}

impl LiteralMatrix {
    #[inline(always)]
    fn of(terms: &[Term]) -> Self {
        let mut columns = [0; 16];
        let mut rows = 0;
        for term in terms.iter().take(Rows::BITS as usize) {
            for (column, literal) in columns.iter_mut().zip(Literal::all()) {
                *column = *column << 1 | Rows::from(term.has(literal));
            }
            rows = rows << 1 | 1;
        }
        Self { columns, rows }
    }

    /// By [`Literal::index`]: how many of the rows have the literal.
    #[inline(always)]
    fn counts(&self, rows: Rows) -> [u16; 16] {
        self.columns.map(|column| (column & rows).count_ones() as u16)
    }

    /// How many literals go if each group of rows is split by its commonest literal, and so on down
    /// to single rows. The two halves of a group share the literals that all its rows have.
    #[inline(always)]
    fn saving(&self, groups: &[Rows]) -> usize {
        let mut queue = GroupQueue { groups: [0; _], end: 0 };
        for &group in groups {
            queue.push(group);
        }
        let mut saving = 0;
        let mut next = 0;
        while next < queue.end {
            let group = queue.groups[next];
            next += 1;
            let size = group.count_ones() as u16;
            let counts = self.counts(group);
            saving += counts.iter().map(|&count| u16::from(count == size)).sum::<u16>();
            // A shared literal splits nothing. The wrap makes its count the lowest.
            let divisor = commonest(counts.map(|count| count.wrapping_sub(size)));
            let column = self.columns[usize::from(divisor.index())];
            queue.push(group & column);
            queue.push(group & !column);
        }
        usize::from(saving)
    }
}

/// The groups that are to be split. There are fewer splits than rows.
struct GroupQueue {
    groups: [Rows; Rows::BITS as usize],
    end: usize,
}

impl GroupQueue {
    /// Adds a group unless it is a single row, with no branch for the processor to guess.
    #[inline(always)]
    fn push(&mut self, group: Rows) {
        self.groups[self.end] = group;
        self.end += usize::from(group.count_ones() > 1);
    }
}

/// The first literal of those with the highest count, of which only 12 bits matter.
#[inline(always)]
fn commonest(counts: [u16; 16]) -> Literal {
    let keys: [u16; 16] = std::array::from_fn(|index| counts[index] << 4 | (15 - index as u16));
    let highest = keys.into_iter().fold(0, u16::max);
    Literal::from_index(15 - (highest % 16) as u8)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::boolean::testing::{functions, symmetric};
    use crate::rules::testing::seeded;

    #[test]
    fn sums_of_more_terms_than_the_matrix_has_rows_are_factored() {
        for function in [symmetric(|ones| ones % 2 == 1), symmetric(|ones| ones >= 4)] {
            let expression = factor(function);
            assert_eq!(expression.function(), function);
            assert!(expression.literals() < function.minimised_dnf().literals() / 2);
        }
    }

    #[test]
    fn a_formula_that_needs_each_variable_once_gets_each_once() {
        for text in ["x1 & (x2 | !x3 & (x4 | x5))", "(x1 | x2) & (x3 | !x4) & (x5 | x6 & x7)"] {
            let function = BooleanFunction::from_formula(text).unwrap();
            assert_eq!(factor(function).literals(), text.matches('x').count());
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_formula_has_the_function(function in functions()) {
            prop_assert_eq!(factor(function).function(), function);
            prop_assert_eq!(factor(!function).function(), !function);
        }
    }
}
