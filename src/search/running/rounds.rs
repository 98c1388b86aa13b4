//! What a search in rounds (§6) reports beyond its move.

use crate::rules::Move;
use crate::search::general::Window;

/// How the search came to its move.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rounds {
    /// How many rounds were searched, the open window after the fourth included.
    pub count: u8,
    /// The last round's bounds.
    pub window: Window,
    /// The root's moves that the last round searched.
    pub searched: Vec<Move>,
}

impl Rounds {
    /// After so many the original stopped without a move.
    pub const LIMIT: u8 = 4;

    pub const UNSETTLED: &str = "unsettled after four rounds, where the original stopped without a move; finished with an open window";

    pub const fn is_unsettled(&self) -> bool {
        self.count > Self::LIMIT
    }
}
