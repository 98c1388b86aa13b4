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
            // An edge has two ends, of 256.
            sensitivity: edges.iter().sum::<usize>() as f64 / 128.0,
            bdd_nodes: self.bdd_nodes(),
        }
    }

    /// The variables that the value depends on: x1 is 1.
    pub fn essential_variables(&self) -> impl Iterator<Item = u8> + use<> {
        let function = *self;
        (1..=8).filter(move |number| function.changing_edges(number - 1) > 0)
    }

    /// The edges of the cube along one variable whose ends have different values.
    fn changing_edges(self, variable: u8) -> usize {
        (self & Self::variable(variable) ^ self.raised(variable)).weight()
    }

    /// By the Walsh transform, which gives the agreement with every linear function at once.
    fn nonlinearity(self) -> usize {
        /// The transform of each function of three variables.
        static OF_BYTE: [[i16; 8]; 256] = {
            let (mut table, mut entry) = ([[0; 8]; 256], 0usize);
            while entry < 256 * 64 {
                let (byte, linear, input) = (entry / 64, entry / 8 % 8, entry % 8);
                let differs = (byte >> input ^ (linear & input).count_ones() as usize) & 1;
                table[byte][linear] += 1 - 2 * differs as i16;
                entry += 1;
            }
            table
        };
        let bytes = self.0.map(u64::to_le_bytes);
        let mut rows: [_; 32] =
            std::array::from_fn(|at| OF_BYTE[usize::from(bytes[at / 8][at % 8])]);
        for step in [1, 2, 4, 8, 16] {
            for pairs in rows.chunks_exact_mut(2 * step) {
                let (lows, highs) = pairs.as_flattened_mut().split_at_mut(8 * step);
                for (low, high) in lows.iter_mut().zip(highs) {
                    (*low, *high) = (*low + *high, *low - *high);
                }
            }
        }
        let closest = rows.as_flattened().iter().fold(0, |most, sum| sum.abs().max(most));
        128 - closest as usize / 2
    }

    /// A variable has a node for each different function that depends on it, of those that are left
    /// once the variables above it have values.
    fn bdd_nodes(self) -> usize {
        let [a, b, c, d] = self.0;
        let mut nodes = usize::from([a, b] != [c, d])
            + usize::from(a != b)
            + usize::from(c != d && [a, b] != [c, d]);
        let mut left = ArrayVec::<u64, 32>::new();
        let keep = |left: &mut ArrayVec<u64, 32>, table| {
            if !left.contains(&table) {
                left.push(table);
            }
        };
        self.0.into_iter().for_each(|table| keep(&mut left, table));
        for half in [32, 16, 8] {
            for table in left.take() {
                let (low, high) = (table & ((1 << half) - 1), table >> half);
                nodes += usize::from(low != high);
                keep(&mut left, low);
                keep(&mut left, high);
            }
        }
        // Below a byte there are few enough functions for a set of them to be a word.
        let (mut tables, mut halves) = (0u32, 0);
        for byte in left {
            nodes += usize::from(byte & 15 != byte >> 4);
            tables |= 1 << (byte & 15) | 1 << (byte >> 4);
        }
        for table in (0..16).filter(|table| tables >> table & 1 == 1) {
            nodes += usize::from(table & 3 != table >> 2);
            halves |= 1 << (table & 3) | 1 << (table >> 2);
        }
        nodes + u32::count_ones(halves & 0b0110) as usize
    }
}

/// A line for each, by its field's name.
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
        measures.iter().try_for_each(|(name, measure)| writeln!(f, "{name:<14}{measure}"))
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

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn each_measure_is_what_its_definition_says(function in functions()) {
            let (inputs, f) = (|| 0..=u8::MAX, |input| function.value(input));
            let has_term = |&term: &u8| inputs().filter(|&it| it & !term == 0 && f(it)).count() % 2 == 1;
            let terms = Vec::from_iter(inputs().filter(has_term));
            let flips = |bit: u8| inputs().filter(|&it| f(it) != f(it ^ 0x80 >> bit)).count();
            let distance = |linear: u8| inputs().filter(|&it| f(it) != ((it & linear).count_ones() % 2 == 1)).count();
            let table = function.to_string();
            let pieces = (1..=8).flat_map(|level| table.as_bytes().chunks(1 << level));
            let nodes: HashSet<_> = pieces.filter(|it| it[..it.len() / 2] != it[it.len() / 2..]).collect();
            let essential = Vec::from_iter((1..=8).filter(|number| flips(number - 1) > 0));
            let expected = Measures {
                weight: inputs().filter(|&it| f(it)).count(),
                degree: terms.iter().map(|term| term.count_ones() as usize).max().unwrap_or(0),
                anf_terms: terms.len(),
                essential: essential.len(),
                nonlinearity: inputs().map(distance).map(|it| it.min(256 - it)).min().unwrap(),
                sensitivity: (0..8).map(flips).sum::<usize>() as f64 / 256.0,
                bdd_nodes: nodes.len(),
            };
            prop_assert_eq!(function.measures(), expected);
            prop_assert_eq!(Vec::from_iter(function.essential_variables()), essential);
        }
    }
}
