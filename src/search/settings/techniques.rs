//! The ideas of the selective search. Each can be switched off, to measure what it is worth.

use crate::support::named::{Named, named};

named! {
    pub enum Technique: "technique" {
        /// A stored value of any sufficient depth ends a node, in the forced game too.
        Table = "table",
        NullMove = "null-move",
        /// Far from the leaves, a real move must bear out the null move.
        Verification = "verification",
        StaticMargin = "static-margin",
        Reductions = "reductions",
        Futility = "futility",
        Exchange = "exchange",
        History = "history",
        Aspiration = "aspiration",
        /// The order of quiet moves heeds what is attacked, and checks.
        Threats = "threats",
        CaptureHistory = "capture-history",
        LateMoves = "late-moves",
        HistoryPruning = "history-pruning",
        Singular = "singular",
        Correction = "correction",
        FiftyMoves = "fifty-moves",
        /// The table keeps the static value too.
        StoredStatic = "stored-static",
        /// Pruning leaves checks alone, unless they give up much.
        SparedChecks = "spared-checks",
        /// A check that follows a check is not reduced if it leaves few answers.
        KingHunt = "king-hunt",
        /// In the forced game, a side that has just lost a man and is far below the window is not evaluated.
        LazyEvaluation = "lazy-evaluation",
    }
}

/// The names of techniques that showed no gain and are gone. Stored files may still have them.
pub const RETIRED: [&str; 4] = ["probcut", "razoring", "falling-value", "effort"];

/// The techniques in use: by default, all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Techniques {
    removed: u32,
}

impl Techniques {
    #[inline]
    pub const fn has(self, technique: Technique) -> bool {
        self.removed >> technique as u32 & 1 == 0
    }

    pub const fn remove(&mut self, technique: Technique) {
        self.removed |= 1 << technique as u32;
    }

    pub fn removed(self) -> Vec<Technique> {
        Technique::ALL.iter().copied().filter(|&technique| !self.has(technique)).collect()
    }
}
