//! The chessbyte as a Boolean function: its 256 bits are the truth table.

use crate::boolean::BooleanFunction;
use crate::rules::{Bitboard, Chessbyte};

impl Chessbyte {
    /// The function in which x1–x3 name the rank, x4–x6 the file, and x7, x8 a bit of the digit.
    pub fn function(&self) -> BooleanFunction {
        let ones = |(plane, bit): (u64, u8)| {
            Bitboard(plane).map(move |square| 4 * square.index() as u8 + bit)
        };
        BooleanFunction::from_ones(self.planes().into_iter().zip(0..).flat_map(ones))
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
        function.ones().for_each(|one| planes[usize::from(one % 4)] |= 1 << (one / 4));
        Self::from_planes(planes)
    }
}

#[cfg(test)]
mod tests {
    use crate::rules::testing::game;

    #[test]
    fn retis_study_has_the_papers_ones_and_no_longer_formulas() {
        let study = game("7K/8/k1P5/7p/8/8/8/8 w - -", "Kg7 h4 Kf6");
        for (plies, ones, literals) in [
            (0, &[156, 157, 161, 162, 163, 169, 170, 255][..], 22),
            (3, &[4, 5, 7, 124, 125, 161, 162, 163, 169, 170, 183][..], 28),
        ] {
            let function = study.positions()[plies].chessbyte().function();
            assert_eq!(Vec::from_iter(function.ones()), ones);
            assert!(function.formula().literals() <= literals, "{}", function.formula());
        }
    }
}
