//! A function of 8 variables, and the forms it can take.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Not, Sub};
use std::sync::LazyLock;

use super::expression::Expression;
use super::formula::Alphabet;
use super::polynomial::Polynomial;
use super::term::Term;
use super::{Circuit, Formula, cover, factor, pla, small};

/// A Boolean function of x1 … x8. It prints as its truth table, 256 digits long, and parses from that.
///
/// An input is numbered by reading x1 … x8 as a binary number, x1 highest.
///
/// ```
/// use chessbyte::Position;
///
/// let reti: Position = "7K/8/k1P5/7p/8/8/8/8 w - -".parse()?;
/// let function = reti.chessbyte().function();
/// let ones: Vec<u8> = function.ones().collect();
/// assert_eq!(ones, [156, 157, 161, 162, 163, 169, 170, 255]);
/// assert!(function.formula().literals() <= 22);
/// # Ok::<(), chessbyte::PositionError>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct BooleanFunction(pub(super) [u64; 4]);

impl BooleanFunction {
    pub(super) const FALSE: Self = Self([0; 4]);
    pub(super) const TRUE: Self = Self([!0; 4]);

    /// The function that equals one variable. x1 is variable 0.
    pub(super) const fn variable(variable: u8) -> Self {
        const IN_WORD: [u64; 6] = [
            0xFFFF_FFFF_0000_0000,
            0xFFFF_0000_FFFF_0000,
            0xFF00_FF00_FF00_FF00,
            0xF0F0_F0F0_F0F0_F0F0,
            0xCCCC_CCCC_CCCC_CCCC,
            0xAAAA_AAAA_AAAA_AAAA,
        ];
        match variable {
            0 => Self([0, 0, !0, !0]),
            1 => Self([0, !0, 0, !0]),
            _ => Self([IN_WORD[variable as usize - 2]; 4]),
        }
    }

    /// The function with these values, 64 to a word, from the lowest bit of the first.
    pub(crate) const fn from_words(words: [u64; 4]) -> Self {
        Self(words)
    }

    /// The function that is true on these inputs.
    pub fn from_ones(ones: impl IntoIterator<Item = u8>) -> Self {
        let mut words = [0; 4];
        for one in ones {
            words[usize::from(one / 64)] |= 1 << (one % 64);
        }
        Self(words)
    }

    /// The value on one input.
    pub const fn value(&self, input: u8) -> bool {
        self.0[input as usize / 64] >> (input % 64) & 1 != 0
    }

    /// The inputs on which the function is true, in order.
    pub fn ones(&self) -> impl Iterator<Item = u8> + use<> {
        let words = self.0;
        let mut index = 0;
        let mut word = words[0];
        std::iter::from_fn(move || {
            while word == 0 {
                word = *words.get(index + 1)?;
                index += 1;
            }
            let bit = word.trailing_zeros();
            word &= word - 1;
            Some(64 * index as u8 + bit as u8)
        })
    }

    /// The number of ones.
    pub fn weight(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The perfect disjunctive normal form: a conjunction of all 8 variables for each one.
    pub fn perfect_dnf(&self) -> Formula {
        let terms: Vec<_> = self.ones().map(Term::point).collect();
        Formula::new(Alphabet::X, Expression::sum_of(&terms))
    }

    /// A disjunctive normal form with the fewest terms, and then the fewest literals.
    ///
    /// The search for it has a fixed budget. If that runs out, this is the best form found.
    pub fn minimised_dnf(&self) -> Formula {
        Formula::new(Alphabet::X, Expression::sum_of(&cover::minimise(*self)))
    }

    /// A short factored formula over and, or and not: the paper's U1. It need not be the shortest.
    pub fn formula(&self) -> Formula {
        Formula::new(Alphabet::X, factor::factor(*self))
    }

    /// The paper's U2: for each one `n`, the function of u1, u2, u3 whose value column is `n` in
    /// binary, as a formula over and, or, not and equivalence with the fewest literals possible.
    pub fn formula_set(&self) -> impl Iterator<Item = (u8, &'static Formula)> + use<> {
        self.ones().map(|one| (one, small::formula(one)))
    }

    /// A small circuit with 8 inputs and this function as its output.
    pub fn circuit(&self) -> Circuit {
        self.formula().to_circuit().minimised()
    }

    /// The paper's U3: one small circuit with 3 inputs, and an output for each formula of the set.
    pub fn set_circuit(&self) -> Circuit {
        let outputs = self.formula_set().map(|(one, formula)| (format!("g{one}"), formula));
        Circuit::of(Alphabet::U, outputs).minimised()
    }

    /// The Zhegalkin polynomial, in which `^` adds modulo 2 and binds less tightly than `&`.
    ///
    /// ```
    /// let or = chessbyte::BooleanFunction::from_ones(64..=255);
    /// assert_eq!(or.to_anf(), "x1 ^ x2 ^ x1 & x2");
    /// ```
    pub fn to_anf(&self) -> String {
        Polynomial::of(*self).to_text()
    }

    /// The minimised normal form as a Berkeley PLA file.
    pub fn to_pla(&self) -> String {
        pla::minimised(self)
    }

    /// The 256 values as digits, written a byte's worth at a time.
    pub(super) fn table_as_text(&self) -> String {
        static DIGITS: [[u8; 8]; 256] = {
            let mut digits = [[0; 8]; 256];
            let mut entry = 0;
            while entry < 256 * 8 {
                digits[entry / 8][entry % 8] = b'0' + (entry >> 3 >> (entry % 8) & 1) as u8;
                entry += 1;
            }
            digits
        };
        let bytes = self.0.map(u64::to_le_bytes);
        let digits: Vec<_> =
            bytes.as_flattened().iter().map(|&byte| DIGITS[usize::from(byte)]).collect();
        String::from_utf8(digits.into_flattened()).expect("digits are ASCII")
    }

    /// The ones as numbers, with spaces between them.
    pub(super) fn ones_as_text(&self) -> String {
        /// Each number padded with spaces to four bytes, and its length with one space.
        static NUMERALS: LazyLock<[([u8; 4], u8); 256]> = LazyLock::new(|| {
            std::array::from_fn(|number| {
                let digits = number.to_string();
                let mut padded = [b' '; 4];
                padded[..digits.len()].copy_from_slice(digits.as_bytes());
                (padded, digits.len() as u8 + 1)
            })
        });
        let numerals = &*NUMERALS;
        let mut text = [0; 4 * 256];
        let mut end = 0;
        for one in self.ones() {
            let (padded, length) = numerals[usize::from(one)];
            text[end..end + 4].copy_from_slice(&padded);
            end += usize::from(length);
        }
        str::from_utf8(text[..end].trim_ascii_end()).expect("digits are ASCII").to_owned()
    }

    /// The function's values where the variable is 0, moved to where it is 1, with zeros left behind.
    pub(super) fn raised(self, variable: u8) -> Self {
        let [a, b, c, _] = self.0;
        match variable {
            0 => Self([0, 0, a, b]),
            1 => Self([0, a, 0, c]),
            _ => Self(self.0.map(|word| word << (0x80 >> variable))) & Self::variable(variable),
        }
    }

    /// The function with one variable negated.
    #[inline(always)]
    pub(super) fn flipped(self, variable: u8) -> Self {
        let [a, b, c, d] = self.0;
        match variable {
            0 => Self([c, d, a, b]),
            1 => Self([b, a, d, c]),
            _ => {
                let high = self & Self::variable(variable);
                self.raised(variable) | Self(high.0.map(|word| word >> (0x80 >> variable)))
            }
        }
    }

    pub(super) fn is_false(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub(super) fn meets(self, other: Self) -> bool {
        !(self & other).is_false()
    }

    pub(super) fn implies(self, other: Self) -> bool {
        (self - other).is_false()
    }
}

macro_rules! pointwise {
    ($trait:ident $method:ident, |$left:ident, $right:ident| $word:expr) => {
        impl $trait for BooleanFunction {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                let word = |$left: u64, $right: u64| $word;
                Self(std::array::from_fn(|index| word(self.0[index], other.0[index])))
            }
        }
    };
}
pointwise!(BitAnd bitand, |left, right| left & right);
pointwise!(BitOr bitor, |left, right| left | right);
pointwise!(BitXor bitxor, |left, right| left ^ right);
pointwise!(Sub sub, |left, right| left & !right);

impl Not for BooleanFunction {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

impl fmt::Display for BooleanFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.table_as_text())
    }
}
