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
        let add_below = |sums: BooleanFunction, variable| sums ^ sums.raised(variable);
        Self { coefficients: (0..8).fold(function, add_below) }
    }

    pub fn terms(self) -> usize {
        self.coefficients.weight()
    }

    /// The most variables in a term. It is 0 for both constants.
    pub fn degree(self) -> usize {
        const BY_ONES: [BooleanFunction; 9] = {
            let (mut layers, mut input) = ([BooleanFunction::FALSE; 9], 0usize);
            while input < 256 {
                layers[input.count_ones() as usize].0[input / 64] |= 1 << (input % 64);
                input += 1;
            }
            layers
        };
        BY_ONES.iter().rposition(|&layer| self.coefficients.meets(layer)).unwrap_or(0)
    }

    /// The terms by degree, and then by their variables.
    pub fn write(self, notation: &Notation) -> String {
        let mut terms = Vec::from_iter(self.coefficients.ones());
        terms.sort_by_key(|&term| (term.count_ones(), Reverse(term)));
        let product = |&term: &u8| {
            let variables = (0..8).filter(|variable| term << variable >= 0x80);
            let names = Vec::from_iter(variables.map(|it| notation.name(&Alphabet::X.name(it))));
            if names.is_empty() { "1".to_owned() } else { names.join(notation.and) }
        };
        match Vec::from_iter(terms.iter().map(product)) {
            products if products.is_empty() => "0".to_owned(),
            products => products.join(notation.xor),
        }
    }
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
            assert_eq!((&*polynomial.write(&Notation::TEXT), polynomial.degree()), (text, degree));
        }
    }
}
