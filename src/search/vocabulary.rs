//! The words in which the search says what it did at a node. Traces store them by their place.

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

named! {
    /// Why the search came to a node.
    ///
    /// ```
    /// assert_eq!(chessbyte::Purpose::SafetyTest.to_string(), "safety-test");
    /// ```
    #[non_exhaustive]
    pub enum Purpose: "purpose" {
        /// It is where the search begins.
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
    }
}

impl Purpose {
    /// Whether this is one of the active scheme's two tests.
    pub(crate) const fn is_test(self) -> bool {
        matches!(self, Self::SafetyTest | Self::ActivityTest)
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
        /// The table had its value.
        Table = "table",
        /// The mover is mated.
        Mate = "mate",
        /// The rules make it a draw.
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
    }
}

named! {
    /// Why a move was not searched.
    pub enum Skip: "reason" {
        /// The material after it is below the bound's.
        ConditionSix = "condition-6",
        /// It loses the exchange on its square.
        Exchange = "exchange",
        /// The static value is too far below the bound for it to matter. Later quiet moves go too.
        Futility = "futility",
        /// The extended forced game does not try it: a lesser promotion.
        NotForced = "not-forced",
    }
}

/// How the search came to a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Arrival {
    /// None at a root and after a null move.
    pub mv: Option<Move>,
    pub purpose: Purpose,
}

impl Arrival {
    pub const ROOT: Self = Self { mv: None, purpose: Purpose::Root };

    pub const fn by(mv: Move, purpose: Purpose) -> Self {
        Self { mv: Some(mv), purpose }
    }
}
