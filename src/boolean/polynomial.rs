//! The Zhegalkin polynomial, or algebraic normal form: a sum modulo 2 of products of variables.

use std::cmp::Reverse;
use std::sync::LazyLock;

use arrayvec::ArrayVec;

use super::expression::Expression;
use super::formula::{Alphabet, Notation};
use super::term::Term;
use super::{BooleanFunction, Formula};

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

    pub fn to_text(self) -> String {
        static PRODUCTS: LazyLock<Products> = LazyLock::new(|| Products::of(&Notation::TEXT));
        PRODUCTS.sum(self.coefficients)
    }

    pub fn to_latex(self) -> String {
        static PRODUCTS: LazyLock<Products> = LazyLock::new(|| Products::of(&Notation::LATEX));
        PRODUCTS.sum(self.coefficients)
    }
}

/// The text of every term, in order of degree and then of their variables.
struct Products {
    /// Each term's input, whose highest bit stands for x1, and its text.
    terms: Vec<(u8, String)>,
    plus: &'static str,
}

impl Products {
    fn of(notation: &Notation) -> Self {
        let mut terms = vec![(0, "1".to_owned())];
        for input in 1..=u8::MAX {
            let product = Formula::new(Alphabet::X, Expression::product(Term::product(input)));
            terms.push((input, product.write(notation)));
        }
        terms.sort_by_key(|&(input, _)| (input.count_ones(), Reverse(input)));
        Self { terms, plus: notation.xor }
    }

    fn sum(&self, coefficients: BooleanFunction) -> String {
        if coefficients.is_false() {
            return "0".to_owned();
        }
        let present = self.terms.iter().filter(|&&(input, _)| coefficients.value(input));
        let texts: ArrayVec<_, 256> = present.map(|(_, text)| text.as_str()).collect();
        texts.join(self.plus)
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
            assert_eq!(polynomial.to_text(), text);
            assert_eq!(polynomial.degree(), degree);
        }
    }
}
