//! The Zhegalkin polynomial, or algebraic normal form: a sum modulo 2 of products of variables.

use std::cmp::Reverse;

use super::BooleanFunction;
use super::formula::{Alphabet, Notation};

/// The one polynomial of a function.
#[derive(Clone, Copy)]
pub struct Polynomial {
    /// True on the input whose ones are a term's variables.
    coefficients: BooleanFunction,
}

impl Polynomial {
    /// The Möbius transform: a coefficient is the sum of the values on and below its input.
    pub fn of(function: BooleanFunction) -> Self {
        let mut coefficients = function;
        for variable in 0..8 {
            coefficients = coefficients ^ coefficients.raised(variable);
        }
        Self { coefficients }
    }

    pub fn terms(self) -> usize {
        self.coefficients.weight()
    }

    /// The most variables in a term. It is 0 for both constants.
    pub fn degree(self) -> usize {
        /// The terms of each degree.
        const LAYERS: [BooleanFunction; 9] = {
            let mut layers = [BooleanFunction::FALSE; 9];
            let mut input = 0usize;
            while input < 256 {
                layers[input.count_ones() as usize].0[input / 64] |= 1 << (input % 64);
                input += 1;
            }
            layers
        };
        LAYERS.iter().rposition(|&layer| self.coefficients.meets(layer)).unwrap_or(0)
    }

    /// Writes the terms in order of degree, and then of their variables.
    pub fn write(self, notation: &Notation) -> String {
        if self.coefficients.is_false() {
            return "0".to_owned();
        }
        let mut terms: Vec<_> = self.coefficients.ones().collect();
        terms.sort_by_key(|&term| (term.count_ones(), Reverse(term)));
        let products: Vec<_> = terms.into_iter().map(|term| product(term, notation)).collect();
        products.join(notation.xor)
    }
}

/// Writes a term, whose highest bit stands for x1.
fn product(term: u8, notation: &Notation) -> String {
    if term == 0 {
        return "1".to_owned();
    }
    let variables = (0..8).filter(|variable| term & (0x80 >> variable) != 0);
    let names: Vec<_> =
        variables.map(|variable| notation.name(&Alphabet::X.name(variable))).collect();
    names.join(notation.and)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_textbook_polynomials() {
        let [x1, x2, x8] = [0, 1, 7].map(BooleanFunction::variable);
        for (function, text, degree) in [
            (BooleanFunction::FALSE, "0", 0),
            (BooleanFunction::TRUE, "1", 0),
            (!x8, "1 ^ x8", 1),
            (x1 | x2, "x1 ^ x2 ^ x1 & x2", 2),
            (x1 & x2 | x1 & x8 | x2 & x8, "x1 & x2 ^ x1 & x8 ^ x2 & x8", 2),
        ] {
            let polynomial = Polynomial::of(function);
            assert_eq!(polynomial.write(&Notation::TEXT), text);
            assert_eq!(polynomial.degree(), degree);
        }
    }
}
