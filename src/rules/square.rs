//! The 64 squares.

use std::fmt::{self, Write};

use super::Color;

/// A square, numbered as both papers do: a1, b1, … h8.
///
/// ```
/// let e4 = chessbyte::Square::from_name("e4").ok_or("no square")?;
/// assert_eq!((e4.file(), e4.rank(), e4.index()), (4, 3, 28));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Square(u8);

impl Square {
    /// The square with this number, taken modulo 64.
    pub(crate) const fn new(index: usize) -> Self {
        Self(index as u8 & 63)
    }

    /// The square on a file and a rank, both counted from 0.
    pub(crate) const fn at(file: u8, rank: u8) -> Self {
        Self((rank * 8 + file) & 63)
    }

    /// The square on a file and a rank, both from 0 to 7.
    ///
    /// ```
    /// # use chessbyte::Square;
    /// assert_eq!(Square::from_coordinates(4, 3), "e4".parse().ok());
    /// assert_eq!(Square::from_coordinates(8, 0), None);
    /// ```
    pub const fn from_coordinates(file: u8, rank: u8) -> Option<Self> {
        if file < 8 && rank < 8 { Some(Self::at(file, rank)) } else { None }
    }

    /// Reads a name such as `e4`.
    ///
    /// ```
    /// # use chessbyte::Square;
    /// assert_eq!(Square::from_name("b1").map(Square::index), Some(1));
    /// assert_eq!(Square::from_name("i9"), None);
    /// ```
    pub fn from_name(name: &str) -> Option<Self> {
        match *name.as_bytes() {
            [file @ b'a'..=b'h', rank @ b'1'..=b'8'] => Some(Self::at(file - b'a', rank - b'1')),
            _ => None,
        }
    }

    /// All squares, a1 first.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> {
        (0..64).map(Self)
    }

    /// The square's number: 0 for a1, 63 for h8.
    pub const fn index(self) -> usize {
        // The mask lets the compiler drop the bounds check on every table look-up.
        (self.0 & 63) as usize
    }

    /// The file: 0 for a, 7 for h.
    pub const fn file(self) -> u8 {
        self.0 & 7
    }

    /// The rank: 0 for the first, 7 for the eighth.
    pub const fn rank(self) -> u8 {
        (self.0 >> 3) & 7
    }

    pub(crate) const fn file_letter(self) -> char {
        (b'a' + self.file()) as char
    }

    /// The square as `color` sees it, with its own men on the first rank.
    pub(crate) const fn seen_by(self, color: Color) -> Self {
        match color {
            Color::White => self,
            Color::Black => Self(self.0 ^ 56),
        }
    }

    pub(crate) const fn offset(self, step: i8) -> Self {
        Self(self.0.wrapping_add_signed(step) & 63)
    }

    /// How many moves a king needs to get from one square to the other.
    pub(crate) fn distance(self, other: Self) -> u8 {
        self.file().abs_diff(other.file()).max(self.rank().abs_diff(other.rank()))
    }
}

impl fmt::Display for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char(self.file_letter())?;
        f.write_char(char::from(b'1' + self.rank()))
    }
}

impl fmt::Debug for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coordinates_stop_at_the_edge() {
        let squares = [(7, 0), (0, 7), (8, 0), (0, 8)]
            .map(|(file, rank)| Square::from_coordinates(file, rank));
        assert_eq!(squares, [Square::from_name("h1"), Square::from_name("a8"), None, None]);
    }
}
