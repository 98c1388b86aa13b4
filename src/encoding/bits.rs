//! A chessbyte's 256 bits as 32 bytes, and as the truth table of a Boolean function.

use crate::boolean::BooleanFunction;
use crate::rules::{Bitboard, Chessbit, Chessbyte, Square};

impl Chessbyte {
    /// The 64 digits in the order in which they print, two to a byte: a1 is the high half of the first.
    ///
    /// ```
    /// use chessbyte::{Chessbyte, Position};
    ///
    /// let start = Position::start().chessbyte();
    /// assert_eq!(start.to_bytes()[..4], [0xD5, 0x42, 0x14, 0x5D]);
    /// assert_eq!(Chessbyte::from_bytes(start.to_bytes()), start);
    /// ```
    pub fn to_bytes(&self) -> [u8; 32] {
        let digit = |index| self.digit(Square::new(index)).number();
        std::array::from_fn(|byte| digit(2 * byte) << 4 | digit(2 * byte + 1))
    }

    /// The reverse of [`to_bytes`](Self::to_bytes). Any bytes will do, though they need not decode.
    pub fn from_bytes(bytes: [u8; 32]) -> Self {
        let mut chessbyte = Self::default();
        let digits = bytes.into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
        for (square, digit) in Square::all().zip(digits) {
            chessbyte.write(Bitboard::of(square), Chessbit::new(digit));
        }
        chessbyte
    }

    /// The function in which x1–x3 name the rank, x4–x6 the file, and x7, x8 a bit of the digit.
    pub fn function(&self) -> BooleanFunction {
        let mut words = [0; 4];
        // The first plane holds each digit's highest bit.
        for (bit, plane) in self.planes().into_iter().enumerate() {
            for (index, word) in words.iter_mut().enumerate() {
                *word |= spread((plane >> (16 * index)) as u16) << bit;
            }
        }
        BooleanFunction::from_words(words)
    }

    /// The reverse of [`function`](Self::function). Any function will do, though it need not
    /// [`decode`](Self::decode).
    ///
    /// ```
    /// use chessbyte::{BooleanFunction, Chessbyte};
    ///
    /// let function = BooleanFunction::from_ones([156, 157, 161, 162, 163, 169, 170, 255]);
    /// let reti = Chessbyte::from_function(function).decode()?;
    /// assert_eq!(reti.to_string(), "7K/8/k1P5/7p/8/8/8/8 w - - 0 1");
    /// # Ok::<(), chessbyte::EncodingError>(())
    /// ```
    pub fn from_function(function: BooleanFunction) -> Self {
        let mut planes = [0; 4];
        for one in function.ones() {
            planes[usize::from(one % 4)] |= 1 << (one / 4);
        }
        Self::from_planes(planes)
    }
}

/// Moves bit n to bit 4n.
const fn spread(bits: u16) -> u64 {
    let mut word = bits as u64;
    word = (word | word << 24) & 0x0000_00FF_0000_00FF;
    word = (word | word << 12) & 0x000F_000F_000F_000F;
    word = (word | word << 6) & 0x0303_0303_0303_0303;
    (word | word << 3) & 0x1111_1111_1111_1111
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{game, seeded};

    #[test]
    fn retis_study_has_the_papers_ones_and_no_longer_formulas() {
        let study = game("7K/8/k1P5/7p/8/8/8/8 w - -", "Kg7 h4 Kf6");
        for (plies, ones, literals) in [
            (0, &[156, 157, 161, 162, 163, 169, 170, 255][..], 22),
            (3, &[4, 5, 7, 124, 125, 161, 162, 163, 169, 170, 183][..], 28),
        ] {
            let function = study.positions()[plies].chessbyte().function();
            assert_eq!(function.ones().collect::<Vec<_>>(), ones);
            assert!(function.formula().literals() <= literals, "{}", function.formula());
        }
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn the_bytes_in_hexadecimal_are_the_text(bytes: [u8; 32]) {
            let chessbyte = Chessbyte::from_bytes(bytes);
            prop_assert_eq!(chessbyte.to_string(), bytes.map(|byte| format!("{byte:02X}")).concat());
            prop_assert_eq!(chessbyte.to_bytes(), bytes);
        }

        #[test]
        fn the_bytes_in_binary_are_the_truth_table(bytes: [u8; 32]) {
            let table = Chessbyte::from_bytes(bytes).function().to_string();
            prop_assert_eq!(table, bytes.map(|byte| format!("{byte:08b}")).concat());
        }
    }
}
