//! A shortest formula for each of the 256 functions of three variables.

use std::sync::LazyLock;

use super::Formula;
use super::formula::{Alphabet, Tree};
use super::term::Literal;

/// The value columns of u1, u2 and u3, with the value at 000 in the highest bit.
const COLUMNS: [u8; 3] = [0b0000_1111, 0b0011_0011, 0b0101_0101];

/// Literals first; negations settle ties.
type Size = (usize, usize);

type Join = fn([Tree; 2]) -> Tree;

/// The function with this value column, with the fewest literals possible.
pub fn formula(column: u8) -> &'static Formula {
    static SHORTEST: LazyLock<Vec<Formula>> = LazyLock::new(shortest);
    &SHORTEST[usize::from(column)]
}

/// The parts of a shortest formula are themselves shortest, so joining the best formulas known
/// until nothing improves finds them all.
fn shortest() -> Vec<Formula> {
    let mut best: Vec<Option<(Size, Tree)>> = vec![None; 256];
    for literal in Literal::all().take(2 * COLUMNS.len()) {
        let column = COLUMNS[usize::from(literal.variable)];
        let (column, negations) = if literal.positive { (column, 0) } else { (!column, 1) };
        best[usize::from(column)] = Some(((1, negations), Tree::Literal(literal)));
    }
    let mut improved = true;
    while std::mem::take(&mut improved) {
        let known: Vec<_> = (0..=u8::MAX)
            .zip(best.clone())
            .filter_map(|(column, it)| Some((column, it?)))
            .collect();
        for (index, (left, (left_size, left_tree))) in known.iter().enumerate() {
            for (right, (right_size, right_tree)) in &known[index + 1..] {
                let size = (left_size.0 + right_size.0, left_size.1 + right_size.1);
                let joins: [(u8, Join); 3] = [
                    (left & right, Tree::all),
                    (left | right, Tree::any),
                    (!(left ^ right), |sides| Tree::Same(sides.into())),
                ];
                for (column, join) in joins {
                    let entry = &mut best[usize::from(column)];
                    if entry.as_ref().is_none_or(|(old, _)| size < *old) {
                        (*entry, improved) =
                            (Some((size, join([left_tree.clone(), right_tree.clone()]))), true);
                    }
                }
            }
        }
    }
    best.into_iter().flatten().map(|(_, tree)| Formula::new(Alphabet::U, tree)).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn no_formula_of_fewer_literals_gives_the_same_function() {
        // By size: every function that some formula of exactly that many literals gives.
        let mut sized =
            vec![BTreeSet::new(), COLUMNS.into_iter().flat_map(|it| [it, !it]).collect()];
        for size in 2..=8 {
            let pairs = (1..size).flat_map(|left| {
                let (lefts, rights) = (&sized[left], &sized[size - left]);
                lefts.iter().flat_map(move |&a| rights.iter().map(move |&b| (a, b)))
            });
            sized.push(
                pairs
                    .flat_map(|(a, b): (u8, u8)| [a & b, a | b, !(a ^ b)])
                    .flat_map(|it| [it, !it])
                    .collect(),
            );
        }
        for column in 0..=u8::MAX {
            assert_eq!(
                Some(formula(column).literals()),
                sized.iter().position(|set| set.contains(&column))
            );
        }
        assert_eq!([formula(170).to_string(), formula(255).to_string()], ["!u3", "u1 | !u1"]);
    }
}
