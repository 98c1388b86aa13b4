//! What a search in rounds (§6) reports beyond its move.

use crate::eval::Value;
use crate::rules::Move;
use crate::search::general::Window;
use crate::support::named::named;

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

named! {
    /// What the two tests say of a move.
    pub enum Class: "class" {
        Active = "active",
        Passive = "passive",
        Losing = "losing",
    }
}

/// How the last round treated one of the root's moves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Explanation {
    pub mv: Move,
    pub class: Class,
    /// The value of the safety test.
    pub safety: Value,
    pub searched: bool,
}
