//! Chessbytes as text: 64 digits, or the paper's short notation with exponents.

use std::fmt::{self, Write};
use std::iter::Peekable;
use std::str::{Chars, FromStr};

use crate::rules::{Bitboard, Chessbit, Chessbyte, Square};
use crate::support::parsed;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Text that is not a chessbyte.
///
/// ```
/// use chessbyte::{Chessbyte, ChessbyteSyntaxError};
///
/// assert_eq!("10^9 7".parse::<Chessbyte>(), Err(ChessbyteSyntaxError::TooShort(11)));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChessbyteSyntaxError {
    /// A character that is not a hexadecimal digit, and the square it would describe.
    #[error("{0:?} is not a hexadecimal digit (at square {1})")]
    NotADigit(char, Square),
    /// An exponent that is missing, zero or over 64, and the square of its digit.
    #[error("the exponent at square {0} must be a number from 1 to 64, followed by a space")]
    BadExponent(Square),
    /// Fewer than 64 digits.
    #[error("a chessbyte has 64 digits, and this has {0}")]
    TooShort(usize),
    /// More than 64 digits.
    #[error("a chessbyte has 64 digits, and this has more")]
    TooLong,
}

impl Chessbyte {
    /// The 64 digits in capitals.
    pub(crate) fn hex_digits(&self) -> [u8; 64] {
        /// Moves each bit of a rank into a byte of its own.
        fn spread(rank: u8) -> u64 {
            let isolated = (u64::from(rank) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
            (isolated + 0x7F7F_7F7F_7F7F_7F7F) >> 7 & 0x0101_0101_0101_0101
        }
        let planes = self.planes().map(u64::to_le_bytes);
        let mut digits = [0; 64];
        for (rank, eight) in digits.chunks_exact_mut(8).enumerate() {
            let numbers = planes.iter().fold(0, |high, plane| high << 1 | spread(plane[rank]));
            eight.copy_from_slice(&numbers.to_le_bytes());
        }
        digits.map(|number| number + if number < 10 { b'0' } else { b'A' - 10 })
    }

    /// The paper's short notation, in which a run of one digit has an exponent.
    ///
    /// ```
    /// let start = chessbyte::Position::start().chessbyte();
    /// assert_eq!(start.to_short_string(), "D542145D6^8 0^32 C^8 DBA87ABD");
    /// ```
    pub fn to_short_string(&self) -> String {
        let mut text = String::new();
        for run in self.hex_digits().chunk_by(|a, b| a == b) {
            text.push(run[0].into());
            if run.len() > 1 {
                let _ = write!(text, "^{} ", run.len());
            }
        }
        text.trim_end().to_owned()
    }
}

impl fmt::Display for Chessbyte {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(str::from_utf8(&self.hex_digits()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Chessbyte {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_short_string())
    }
}

impl serde::Serialize for Chessbyte {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Chessbyte {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parsed(deserializer)
    }
}

impl FromStr for Chessbyte {
    type Err = ChessbyteSyntaxError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim_start_matches(is_decoration);
        let mut letters = text.strip_prefix("0x").unwrap_or(text).chars().peekable();
        let mut chessbyte = Self::default();
        let mut count = 0;
        while let Some(letter) = letters.find(|&letter| !is_decoration(letter)) {
            if count == 64 {
                return Err(ChessbyteSyntaxError::TooLong);
            }
            let square = Square::new(count);
            let digit =
                letter.to_digit(16).ok_or(ChessbyteSyntaxError::NotADigit(letter, square))?;
            let run =
                read_exponent(&mut letters).ok_or(ChessbyteSyntaxError::BadExponent(square))?;
            if count + run > 64 {
                return Err(ChessbyteSyntaxError::TooLong);
            }
            let squares = Bitboard(u64::MAX >> (64 - run) << count);
            chessbyte.write(squares, Chessbit::new(digit as u8));
            count += run;
        }
        if count == 64 { Ok(chessbyte) } else { Err(ChessbyteSyntaxError::TooShort(count)) }
    }
}

#[inline]
fn is_decoration(letter: char) -> bool {
    letter.is_whitespace() || "$,⟨⟩〈〉<>".contains(letter)
}

/// Reads `^12`, `^{12}` or `¹²`. With none of them there, the exponent is 1.
fn read_exponent(letters: &mut Peekable<Chars>) -> Option<usize> {
    if letters.next_if_eq(&'^').is_some() {
        let braced = letters.next_if_eq(&'{').is_some();
        let run = read_run(letters, |letter| letter.to_digit(10).map(|digit| digit as usize))?;
        if braced && letters.next() != Some('}') {
            return None;
        }
        return Some(run);
    }
    let superscript = |letter| SUPERSCRIPTS.iter().position(|&digit| digit == letter);
    match letters.peek() {
        Some(&next) if !next.is_ascii() && superscript(next).is_some() => {
            read_run(letters, superscript)
        }
        _ => Some(1),
    }
}

/// Reads a number from 1 to 64, in the digits to which `value` gives a value.
fn read_run(letters: &mut Peekable<Chars>, value: impl Fn(char) -> Option<usize>) -> Option<usize> {
    let mut run = 0usize;
    while let Some(&letter) = letters.peek()
        && let Some(digit) = value(letter)
    {
        run = run.saturating_mul(10).saturating_add(digit);
        letters.next();
    }
    (1..=64).contains(&run).then_some(run)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{game, position, seeded};

    #[test]
    fn the_short_notation_is_the_papers() {
        let spanish = game("startpos", "e4 e5 Nf3 Nc6 Bb5 a6 Ba4 Nf6 O-O Be7");
        for (plies, printed) in [
            (1, "D542145D6^4 D6^3 0^4 D0^7 60^19 C^8 DBA87ABD"),
            (10, "354203106^4 06^3 0^5 50^2 40^3 60^7 C0^3 C0B0^2 B0^3 C^3 AC^3 D0A870^2 D"),
        ] {
            assert_eq!(spanish.positions()[plies].chessbyte().to_short_string(), printed);
        }
    }

    #[test]
    fn every_spelling_reads_alike() {
        let reti = position("7K/8/k1P5/7p/8/8/8/8 w - -").chessbyte();
        for text in
            ["0^39 C7060^20 1", "⟨0³⁹c7060²⁰1⟩", "$0^{39}C7060^{20}1", "<0^39, $C,7,0,6,0^20 1>"]
        {
            assert_eq!(text.parse(), Ok(reti), "{text}");
        }
    }

    #[test]
    fn bad_text_is_refused() {
        use ChessbyteSyntaxError::*;
        let b1 = Square::new(1);
        for (text, error) in [
            ("10^62", TooShort(63)),
            ("10^64", TooLong),
            ("0^64 0", TooLong),
            ("1G", NotADigit('G', b1)),
            ("10^0", BadExponent(b1)),
            ("10^", BadExponent(b1)),
            ("10^{3", BadExponent(b1)),
            ("10^99999999999999999999999", BadExponent(b1)),
        ] {
            assert_eq!(text.parse::<Chessbyte>(), Err(error), "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn both_notations_read_back(dense: [u64; 4], sparse: u64, sparser: u64) {
            let chessbyte = Chessbyte::from_planes(dense.map(|plane| plane & sparse & sparser));
            prop_assert_eq!(chessbyte.to_string().parse(), Ok(chessbyte));
            prop_assert_eq!(chessbyte.to_short_string().parse(), Ok(chessbyte));
            let stored = serde_json::to_string(&chessbyte).unwrap();
            prop_assert_eq!(serde_json::from_str::<Chessbyte>(&stored).unwrap(), chessbyte);
        }
    }
}
