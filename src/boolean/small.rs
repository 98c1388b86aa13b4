//! A shortest formula for each of the 256 functions of three variables.

use std::sync::LazyLock;

use super::Formula;
use super::expression::Expression;
use super::formula::Alphabet;
use super::term::Literal;

/// The value columns of u1, u2 and u3, with the value at 000 in the highest bit.
const COLUMNS: [u8; 3] = [0b0000_1111, 0b0011_0011, 0b0101_0101];

/// The length of a formula. The literals decide, and the negations settle ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FormulaLength {
    literals: usize,
    negations: usize,
}

/// The shortest formula that has been found for a value column.
#[derive(Clone)]
struct Shortest {
    column: u8,
    length: FormulaLength,
    expression: Expression,
}

type Connective = fn([Expression; 2]) -> Expression;

/// The function with this value column, with the fewest literals possible.
pub fn formula(column: u8) -> &'static Formula {
    static SHORTEST: LazyLock<Vec<Formula>> = LazyLock::new(shortest_formulas);
    &SHORTEST[usize::from(column)]
}

/// The parts of a shortest formula are themselves shortest, so joining the best formulas known
/// until nothing improves finds them all.
fn shortest_formulas() -> Vec<Formula> {
    let mut best: Vec<Option<Shortest>> = vec![None; 256];
    for literal in Literal::all().take(2 * COLUMNS.len()) {
        let plain = COLUMNS[usize::from(literal.variable)];
        let column = if literal.positive { plain } else { !plain };
        let length = FormulaLength { literals: 1, negations: usize::from(!literal.positive) };
        let expression = Expression::Literal(literal);
        best[usize::from(column)] = Some(Shortest { column, length, expression });
    }
    let mut improved = true;
    while improved {
        improved = false;
        let known: Vec<Shortest> = best.iter().flatten().cloned().collect();
        for (index, left) in known.iter().enumerate() {
            for right in &known[index + 1..] {
                let length = FormulaLength {
                    literals: left.length.literals + right.length.literals,
                    negations: left.length.negations + right.length.negations,
                };
                for (column, connective) in connectives(left.column, right.column) {
                    let entry = &mut best[usize::from(column)];
                    if entry.as_ref().is_none_or(|old| length < old.length) {
                        let sides = [left.expression.clone(), right.expression.clone()];
                        *entry = Some(Shortest { column, length, expression: connective(sides) });
                        improved = true;
                    }
                }
            }
        }
    }
    best.into_iter().flatten().map(|found| Formula::new(Alphabet::U, found.expression)).collect()
}

/// Each way to join two formulas, with the value column that it gives.
fn connectives(left: u8, right: u8) -> [(u8, Connective); 3] {
    [
        (left & right, Expression::all),
        (left | right, Expression::any),
        (!(left ^ right), Expression::same),
    ]
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn no_formula_of_fewer_literals_gives_the_same_function() {
        // By size: every function that some formula of exactly that many literals gives.
        let mut by_size = vec![BTreeSet::new(); 9];
        by_size[1] = COLUMNS.into_iter().flat_map(|column| [column, !column]).collect();
        for size in 2..=8 {
            let mut columns = BTreeSet::new();
            for left_size in 1..size {
                for &left in &by_size[left_size] {
                    for &right in &by_size[size - left_size] {
                        for column in [left & right, left | right, !(left ^ right)] {
                            columns.extend([column, !column]);
                        }
                    }
                }
            }
            by_size[size] = columns;
        }
        for column in 0..=u8::MAX {
            let fewest = by_size.iter().position(|columns| columns.contains(&column));
            assert_eq!(Some(formula(column).literals()), fewest);
        }
        assert_eq!(formula(170).to_string(), "!u3");
        assert_eq!(formula(255).to_string(), "u1 | !u1");
    }
}
