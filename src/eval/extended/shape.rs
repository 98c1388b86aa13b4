//! How the weights of a term are laid out.

/// How many weights a term has, and which of them are neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Unrelated weights, such as one for each role.
    List(usize),
    /// A weight for each step along a scale, such as ranks.
    Scale(usize),
    /// Several unrelated scales, one to a row.
    Scales { rows: usize, width: usize },
    /// A weight for each place in rows of so many, where those side by side are alike.
    Grid { rows: usize, width: usize },
}

impl Shape {
    /// Ranks 1 to 8 from the man's own side, each with files a to d; the other files mirror them.
    pub const HALF_BOARD: Self = Self::Grid { rows: 8, width: 4 };
    /// From 7 ranks behind a king to 7 ahead, as the man sees it, each from 0 to 7 files away.
    pub const AROUND_KING: Self = Self::Grid { rows: 15, width: 8 };

    pub const fn len(self) -> usize {
        match self {
            Self::List(len) | Self::Scale(len) => len,
            Self::Scales { rows, width } | Self::Grid { rows, width } => rows * width,
        }
    }

    /// The pairs of entries that should be alike: steps of a scale, and places side by side.
    pub fn neighbours(self) -> Vec<(usize, usize)> {
        let along = |width| (0..self.len()).filter(move |it| it % width > 0).map(|it| (it - 1, it));
        let across = |width| (width..self.len()).map(move |it| (it - width, it));
        match self {
            Self::List(_) => Vec::new(),
            Self::Scale(len) => along(len).collect(),
            Self::Scales { width, .. } => along(width).collect(),
            Self::Grid { width, .. } => along(width).chain(across(width)).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Shape::*;

    #[test]
    fn no_neighbours_are_at_the_two_ends_of_a_row() {
        assert_eq!(List(3).neighbours(), []);
        assert_eq!(Scale(3).neighbours(), [(0, 1), (1, 2)]);
        assert_eq!(Scales { rows: 2, width: 2 }.neighbours(), [(0, 1), (2, 3)]);
        assert_eq!(Grid { rows: 2, width: 2 }.neighbours(), [(0, 1), (2, 3), (0, 2), (1, 3)]);
    }
}
