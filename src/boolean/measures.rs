//! Numbers that say how complex a function is. Each is cheap enough to take at every node of a trace.

use std::fmt;

use arrayvec::ArrayVec;

use super::BooleanFunction;
use super::polynomial::Polynomial;

/// The usual measures of a function's complexity.
///
/// ```
/// let parity = chessbyte::BooleanFunction::from_formula("x1 ^ x2 ^ x3")?.measures();
/// assert_eq!((parity.degree, parity.essential, parity.nonlinearity), (1, 3, 0));
/// assert_eq!((parity.sensitivity, parity.bdd_nodes), (3.0, 5));
/// # Ok::<(), chessbyte::FunctionError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Measures {
    /// The number of ones.
    pub weight: usize,
    /// The most variables in a term of the Zhegalkin polynomial. It is 0 for both constants.
    pub degree: usize,
    /// The number of that polynomial's terms.
    pub anf_terms: usize,
    /// How many variables the value depends on.
    pub essential: usize,
    /// The fewest values that must change to make the degree 1 or less.
    pub nonlinearity: usize,
    /// How many of an input's 8 neighbours have the other value, on average.
    pub sensitivity: f64,
    /// The decision nodes of the reduced ordered binary decision diagram, with x1 at the top. It has
    /// no complemented edges, and its two leaves are not counted.
    pub bdd_nodes: usize,
}

impl BooleanFunction {
    /// All the measures at once.
    pub fn measures(&self) -> Measures {
        let polynomial = Polynomial::of(*self);
        let edges: [_; 8] = std::array::from_fn(|variable| self.changing_edges(variable as u8));
        Measures {
            weight: self.weight(),
            degree: polynomial.degree(),
            anf_terms: polynomial.terms(),
            essential: edges.iter().filter(|&&count| count > 0).count(),
            nonlinearity: self.nonlinearity(),
            // Each edge counts for both of its ends, and the mean is over 256 inputs.
            sensitivity: edges.iter().sum::<usize>() as f64 / 128.0,
            bdd_nodes: self.bdd_nodes(),
        }
    }

    /// The variables that the value depends on: x1 is 1.
    pub fn essential_variables(&self) -> impl Iterator<Item = u8> + use<> {
        let function = *self;
        (1..=8).filter(move |number| function.changing_edges(number - 1) > 0)
    }

    /// How many of the cube's edges along one variable have different values at their ends.
    fn changing_edges(self, variable: u8) -> usize {
        ((self & Self::variable(variable)) ^ self.raised(variable)).weight()
    }

    /// The distance to the nearest affine function. The Walsh transform gives the agreement with
    /// every linear function at once.
    fn nonlinearity(self) -> usize {
        /// The transform of each function of three variables.
        static OF_BYTE: [[i16; 8]; 256] = {
            let mut table = [[0; 8]; 256];
            let mut entry = 0usize;
            while entry < 256 * 64 {
                let byte = entry / 64;
                let linear = entry / 8 % 8;
                let input = entry % 8;
                let differs = (byte >> input ^ (linear & input).count_ones() as usize) & 1;
                table[byte][linear] += 1 - 2 * differs as i16;
                entry += 1;
            }
            table
        };
        let bytes = self.0.map(u64::to_le_bytes);
        let mut rows: [_; 32] =
            std::array::from_fn(|index| OF_BYTE[usize::from(bytes[index / 8][index % 8])]);
        for step in [1, 2, 4, 8, 16] {
            for pairs in rows.chunks_exact_mut(2 * step) {
                let (lows, highs) = pairs.as_flattened_mut().split_at_mut(8 * step);
                for (low, high) in lows.iter_mut().zip(highs) {
                    let difference = *low - *high;
                    *low += *high;
                    *high = difference;
                }
            }
        }
        let closest = rows.as_flattened().iter().fold(0, |most, sum| sum.abs().max(most));
        128 - closest as usize / 2
    }

    /// Giving values to the variables above one leaves a set of cofactors. The variable has a node
    /// for each different cofactor that depends on it: whose truth table has two different halves.
    fn bdd_nodes(self) -> usize {
        // x1 and x2 choose among whole words.
        let [a, b, c, d] = self.0;
        let depends_on_x1 = [a, b] != [c, d];
        let mut nodes =
            usize::from(depends_on_x1) + usize::from(a != b) + usize::from(c != d && depends_on_x1);

        // x3 to x5 halve those down to bytes.
        let mut cofactors = ArrayVec::new();
        for table in self.0 {
            push_if_new(&mut cofactors, table);
        }
        for half in [32, 16, 8] {
            for table in cofactors.take() {
                let low = table & ((1 << half) - 1);
                let high = table >> half;
                nodes += usize::from(low != high);
                push_if_new(&mut cofactors, low);
                push_if_new(&mut cofactors, high);
            }
        }

        // From x6 on there are so few functions that a set of them is a word, with a bit for each.
        let mut four_bit_tables = 0u32;
        for byte in cofactors {
            nodes += usize::from(byte & 15 != byte >> 4);
            four_bit_tables |= 1 << (byte & 15) | 1 << (byte >> 4);
        }
        let mut two_bit_tables = 0u32;
        for table in 0..16 {
            if four_bit_tables >> table & 1 == 1 {
                nodes += usize::from(table & 3 != table >> 2);
                two_bit_tables |= 1 << (table & 3) | 1 << (table >> 2);
            }
        }
        // Only the tables 01 and 10 depend on x8.
        nodes + (two_bit_tables & 0b0110).count_ones() as usize
    }
}

#[inline]
fn push_if_new(tables: &mut ArrayVec<u64, 32>, table: u64) {
    if !tables.contains(&table) {
        tables.push(table);
    }
}

/// A line for each measure, under its field's name.
impl fmt::Display for Measures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let measures: [(_, &dyn fmt::Display); _] = [
            ("weight", &self.weight),
            ("degree", &self.degree),
            ("anf_terms", &self.anf_terms),
            ("essential", &self.essential),
            ("nonlinearity", &self.nonlinearity),
            ("sensitivity", &self.sensitivity),
            ("bdd_nodes", &self.bdd_nodes),
        ];
        for (name, measure) in measures {
            writeln!(f, "{name:<14}{measure}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;

    use super::*;
    use crate::boolean::testing::functions;
    use crate::rules::testing::seeded;

    fn measures(formula: &str) -> Measures {
        BooleanFunction::from_formula(formula).unwrap().measures()
    }

    #[test]
    fn a_bent_function_is_as_far_from_linear_as_can_be() {
        // 2^7 − 2^3, by Rothaus's bound.
        let bent = measures("x1 & x2 ^ x3 & x4 ^ x5 & x6 ^ x7 & x8");
        assert_eq!((bent.nonlinearity, bent.degree, bent.anf_terms), (120, 2, 4));
        assert_eq!(bent.sensitivity, 4.0);
    }

    #[test]
    fn the_order_of_variables_decides_the_diagrams_size() {
        // Bryant's example: 2n nodes with the n pairs together, and 2^(n+1) − 2 with them apart.
        assert_eq!(measures("x1 & x2 | x3 & x4 | x5 & x6 | x7 & x8").bdd_nodes, 8);
        assert_eq!(measures("x1 & x5 | x2 & x6 | x3 & x7 | x4 & x8").bdd_nodes, 30);
    }

    fn count_inputs(condition: impl Fn(u8) -> bool) -> usize {
        (0..=u8::MAX).filter(|&input| condition(input)).count()
    }

    /// The polynomial has a term if the function has an odd number of ones on and below it.
    fn anf_terms(function: BooleanFunction) -> Vec<u8> {
        let ones_below =
            |term: u8| count_inputs(|input| input & !term == 0 && function.value(input));
        (0..=u8::MAX).filter(|&term| ones_below(term) % 2 == 1).collect()
    }

    /// On how many inputs a change of this variable changes the value.
    fn flips(function: BooleanFunction, variable: u8) -> usize {
        count_inputs(|input| function.value(input) != function.value(input ^ (0x80 >> variable)))
    }

    /// The distance to a linear function or to its negation, whichever is nearer.
    fn distance(function: BooleanFunction, linear: u8) -> usize {
        let parity = |input: u8| (input & linear).count_ones() % 2 == 1;
        let differences = count_inputs(|input| function.value(input) != parity(input));
        differences.min(256 - differences)
    }

    /// How many different aligned pieces of the truth table have two different halves.
    fn bdd_nodes(function: BooleanFunction) -> usize {
        let table = function.to_string();
        let mut nodes = HashSet::new();
        for level in 1..=8 {
            for piece in table.as_bytes().chunks(1 << level) {
                let (low, high) = piece.split_at(piece.len() / 2);
                if low != high {
                    nodes.insert(piece);
                }
            }
        }
        nodes.len()
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn each_measure_is_what_its_definition_says(function in functions()) {
            let terms = anf_terms(function);
            let essential: Vec<_> = (1..=8).filter(|x| flips(function, x - 1) > 0).collect();
            let all_flips: usize = (0..8).map(|variable| flips(function, variable)).sum();
            let expected = Measures {
                weight: count_inputs(|input| function.value(input)),
                degree: terms.iter().map(|term| term.count_ones() as usize).max().unwrap_or(0),
                anf_terms: terms.len(),
                essential: essential.len(),
                nonlinearity: (0..=u8::MAX).map(|linear| distance(function, linear)).min().unwrap(),
                sensitivity: all_flips as f64 / 256.0,
                bdd_nodes: bdd_nodes(function),
            };
            prop_assert_eq!(function.measures(), expected);
            prop_assert_eq!(function.essential_variables().collect::<Vec<_>>(), essential);
        }
    }
}
