//! The report's weights (Tables 1 and 2), and the readings that bear on them.

use serde::{Deserialize, Serialize};

use crate::rules::Role;

/// Everything that the historical evaluation depends on. The default is the report's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Weights {
    pub material: Material,
    pub positional: Positional,
    pub possibilities: Possibilities,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Material {
    pub pawn: Bounded<0, 1000>,
    pub knight: Bounded<0, 1000>,
    pub bishop: Bounded<0, 1000>,
    pub rook: Bounded<0, 1000>,
    pub queen: Bounded<0, 1000>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            pawn: Bounded(2),
            knight: Bounded(7),
            bishop: Bounded(7),
            rook: Bounded(10),
            queen: Bounded(20),
        }
    }
}

impl Material {
    #[inline]
    pub fn of(&self, role: Role) -> i32 {
        [self.pawn.0, self.knight.0, self.bishop.0, self.rook.0, self.queen.0, 0][role as usize]
    }
}

type Weight = Bounded<-1000, 1000>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Positional {
    pub centre_pawn: Weight,
    pub phalanx: Weight,
    /// Reading: the report's diagram of where a phalanx counts is lost.
    pub phalanx_from_rank: Bounded<2, 7>,
    pub isolated_pawn: Weight,
    /// On the seventh rank.
    pub passed_pawn: Weight,
    /// For each rank short of the seventh.
    pub passed_pawn_per_rank: Weight,
    pub castled: Weight,
    pub castling_lost: Weight,
}

impl Default for Positional {
    fn default() -> Self {
        Self {
            centre_pawn: Bounded(10),
            phalanx: Bounded(4),
            phalanx_from_rank: Bounded(4),
            isolated_pawn: Bounded(-12),
            passed_pawn: Bounded(32),
            passed_pawn_per_rank: Bounded(-4),
            castled: Bounded(11),
            castling_lost: Bounded(-11),
        }
    }
}

/// The worth of each square in a man's mask.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Possibilities {
    pub pawn: Weight,
    pub knight: Weight,
    pub bishop: Weight,
    pub rook: Weight,
    pub queen: Weight,
    pub king: Weight,
    /// Reading: "each square protected" takes in those held by friends.
    pub friends_count: bool,
}

impl Default for Possibilities {
    fn default() -> Self {
        Self {
            pawn: Bounded(0),
            knight: Bounded(5),
            bishop: Bounded(5),
            rook: Bounded(2),
            queen: Bounded(1),
            king: Bounded(0),
            friends_count: true,
        }
    }
}

/// A number from a user's file, checked as it is read so that the error has its line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "i64")]
pub(crate) struct Bounded<const LEAST: i32, const MOST: i32>(pub i32);

impl<const LEAST: i32, const MOST: i32> TryFrom<i64> for Bounded<LEAST, MOST> {
    type Error = String;

    fn try_from(number: i64) -> Result<Self, String> {
        match i32::try_from(number) {
            Ok(number) if (LEAST..=MOST).contains(&number) => Ok(Self(number)),
            _ => Err(format!("{number} is not between {LEAST} and {MOST}")),
        }
    }
}
