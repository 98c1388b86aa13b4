//! How a term's weights are laid out.

/// How many weights a term has, and which of them are neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Unrelated weights, such as one for each role.
    List(usize),
    /// Unrelated scales, one to a row. A scale has a weight for each step along it, such as ranks.
    Scales { rows: usize, width: usize },
    /// Unrelated grids, one after another. In a grid, places side by side are alike.
    Grids { grids: usize, rows: usize, width: usize },
}

/// One scale of so many steps.
pub(crate) const fn scale(steps: usize) -> Shape {
    Shape::Scales { rows: 1, width: steps }
}

impl Shape {
    /// Ranks 1 to 8 from the man's own side, each with files a to d; the other files mirror them.
    pub const HALF_BOARD: Self = Self::Grids { grids: 1, rows: 8, width: 4 };
    /// From 7 ranks behind a king to 7 ahead, as the man sees it, each from 0 to 7 files away.
    pub const AROUND_KING: Self = Self::Grids { grids: 1, rows: 15, width: 8 };

    pub const fn len(self) -> usize {
        match self {
            Self::List(len) => len,
            Self::Scales { rows, width } => rows * width,
            Self::Grids { grids, rows, width } => grids * rows * width,
        }
    }

    /// The pairs of entries that should be alike: steps of a scale, and places side by side.
    pub fn neighbours(self) -> Vec<(usize, usize)> {
        // A scale is a grid of one row.
        let (rows, width) = match self {
            Self::List(_) => return Vec::new(),
            Self::Scales { width, .. } => (1, width),
            Self::Grids { rows, width, .. } => (rows, width),
        };
        let beside = (0..self.len()).filter(|entry| entry % width > 0);
        let above = (0..self.len()).filter(|entry| entry / width % rows > 0);
        let mut pairs: Vec<_> = beside.map(|entry| (entry - 1, entry)).collect();
        pairs.extend(above.map(|entry| (entry - width, entry)));
        pairs
    }
}

/// An entry of a term that has a weight for each combination of some facts. The last fact varies fastest.
#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub entry: usize,
    /// How many cases the facts have in all.
    pub cases: usize,
}

impl Case {
    /// The one case of no facts.
    pub const ANY: Self = Self { entry: 0, cases: 1 };

    /// Narrows the case by a fact that has so many values. A greater value counts as the last.
    #[inline(always)]
    pub fn by(self, value: usize, values: usize) -> Self {
        Self { entry: self.entry * values + value.min(values - 1), cases: self.cases * values }
    }

    #[inline(always)]
    pub fn by_whether(self, holds: bool) -> Self {
        self.by(holds.into(), 2)
    }

    /// By one of the six ranks on which a pawn can stand. The first rank is 0.
    #[inline(always)]
    pub fn by_pawn_rank(self, rank: usize) -> Self {
        self.by(rank - 1, 6)
    }
}

#[cfg(test)]
mod tests {
    use super::Shape::*;
    use super::{Case, scale};

    #[test]
    fn no_neighbours_are_at_the_two_ends_of_a_row() {
        assert_eq!(List(3).neighbours(), []);
        assert_eq!(scale(3).neighbours(), [(0, 1), (1, 2)]);
        assert_eq!(Scales { rows: 2, width: 2 }.neighbours(), [(0, 1), (2, 3)]);
        assert_eq!(
            Grids { grids: 1, rows: 2, width: 2 }.neighbours(),
            [(0, 1), (2, 3), (0, 2), (1, 3)]
        );
        assert_eq!(Grids { grids: 2, rows: 2, width: 1 }.neighbours(), [(0, 1), (2, 3)]);
    }

    #[test]
    fn the_last_fact_varies_fastest_and_a_large_value_is_the_last() {
        let case = Case::ANY.by(2, 3).by_whether(true).by(9, 4);
        assert_eq!((case.entry, case.cases), (2 * 8 + 4 + 3, 24));
    }
}
