//! The words in which the search says what it did at a node. Traces store each by its index.

use crate::rules::Move;
use crate::support::named::named;

named! {
    /// The model game that a node belongs to.
    pub enum GameKind: "game" {
        Forced = "forced",
        Absolute = "absolute",
        Active = "active",
        Extended = "extended",
    }
}

impl GameKind {
    /// Whether the table may give a node of this game a value that was found at another depth.
    pub const fn shares_values_among_depths(self) -> bool {
        matches!(self, Self::Extended)
    }
}

named! {
    /// Why the search came to a node.
    ///
    /// ```
    /// assert_eq!(chessbyte::Purpose::SafetyTest.to_string(), "safety-test");
    /// ```
    #[non_exhaustive]
    pub enum Purpose: "purpose" {
        /// The node where the search begins.
        Root = "root",
        /// A move that the game allows.
        Move = "move",
        /// A first look with no room in the window. A move that passes is searched again.
        Scout = "scout",
        /// A first look at less depth. A move that passes is searched again.
        Reduced = "reduced",
        /// Selected as active and not losing.
        Active = "active",
        /// Selected as one of the best of the moves that do not lose.
        Passive = "passive",
        /// Not selected, but searched at ply 0 or 1 because no selected move held.
        Widening = "widening",
        /// The forced game that decides whether the move loses.
        SafetyTest = "safety-test",
        /// The forced game, with the mover to move again, that decides whether the move is active.
        ActivityTest = "activity-test",
        /// The mover passes, to see if it stands well enough even so.
        NullMove = "null-move",
        /// The parent's own position without its stored move, to see if any other comes near it.
        SingularTest = "singular-test",
        /// Searched deeper, since no other move came near it.
        Singular = "singular",
        /// The forced game in the parent's own position, whose static value is far below the bound.
        RazorTest = "razor-test",
        /// A capture at less depth, to see if it passes the upper bound by a wide margin.
        ProbCutTest = "probcut-test",
        /// The forced game after the move, by which `m-20` sorts the moves before it searches.
        Preliminary = "preliminary",
    }
}

impl Purpose {
    /// Whether this is one of the active scheme's two tests.
    pub(crate) const fn is_test(self) -> bool {
        matches!(self, Self::SafetyTest | Self::ActivityTest)
    }

    /// Whether the node has its parent's position, with the same side to move.
    pub(crate) const fn is_in_place(self) -> bool {
        matches!(self, Self::SingularTest | Self::RazorTest)
    }

    /// Whether a move leads to the node.
    pub(crate) const fn has_move(self) -> bool {
        !self.is_in_place() && !matches!(self, Self::Root | Self::NullMove)
    }
}

named! {
    /// Why the search left a node.
    ///
    /// ```
    /// assert_eq!("cut-off".parse(), Ok(chessbyte::End::CutOff));
    /// ```
    #[non_exhaustive]
    pub enum End: "end" {
        /// Every move that the game allows was searched.
        Searched = "searched",
        /// A move reached the upper bound.
        CutOff = "cut-off",
        /// The empty move reached the upper bound, or no forced move was better.
        EmptyMove = "empty-move",
        /// The table had the node's value.
        Table = "table",
        /// The mover is mated.
        Mate = "mate",
        /// The rules make the position a draw.
        Draw = "draw",
        /// The search was told to stop, and the value means nothing.
        Stopped = "stopped",
        /// Every move failed the safety test, whose best value stands.
        AllLosing = "all-losing",
        /// A nearer mate is already known.
        MateDistance = "mate-distance",
        /// The static value is far above the upper bound.
        StaticMargin = "static-margin",
        /// Even a pass reached the upper bound.
        NullMove = "null-move",
        /// The static value is far below the lower bound, and the forced game did not lift it.
        Razoring = "razoring",
        /// A capture passed the upper bound by a wide margin at less depth.
        ProbCut = "probcut",
        /// Even without the stored move, the upper bound was reached at less depth.
        MultiCut = "multi-cut",
        /// The line is as long as it may be, so the empty move is taken.
        LineLimit = "line-limit",
        /// Tables of the ending have valued the root.
        Finish = "finish",
    }
}

named! {
    /// Why a move was not searched.
    pub enum Skip: "reason" {
        /// The material after the move is below the bound's.
        ConditionSix = "condition-6",
        /// The move loses the exchange on its square.
        Exchange = "exchange",
        /// The static value is too far below the bound for the move to matter. Later quiet moves go
        /// too, but for checks.
        Futility = "futility",
        /// A lesser promotion, which the extended forced game does not try.
        NotForced = "not-forced",
        /// Enough moves have been tried for the depth. Later quiet moves go too, but for checks.
        Late = "late",
        /// The move has nearly always failed elsewhere.
        History = "history",
        /// The move whose rivals a singular test is looking for.
        LeftOut = "left-out",
        /// A move that `m-20` never lists: a lesser promotion, or taking a checking pawn en passant.
        NotListed = "not-listed",
    }
}

/// How the search came to a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Arrival {
    /// None at a root, after a null move, and where the parent's position is searched again.
    pub mv: Option<Move>,
    pub purpose: Purpose,
}

impl Arrival {
    pub const ROOT: Self = Self { mv: None, purpose: Purpose::Root };

    pub const fn by(mv: Move, purpose: Purpose) -> Self {
        Self { mv: Some(mv), purpose }
    }
}
