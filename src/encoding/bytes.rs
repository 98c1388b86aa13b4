//! Chessbytes as 32 bytes.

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
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn the_bytes_in_hexadecimal_are_the_text(bytes: [u8; 32]) {
            let chessbyte = Chessbyte::from_bytes(bytes);
            prop_assert_eq!(chessbyte.to_string(), bytes.map(|byte| format!("{byte:02X}")).concat());
            prop_assert_eq!(chessbyte.to_bytes(), bytes);
        }
    }
}
