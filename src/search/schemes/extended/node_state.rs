//! How far the search has got with a node's moves.

use arrayvec::ArrayVec;

use super::history::QuietContext;
use super::table_entry::EntryExtras;
use super::threats::Threats;
use crate::rules::Move;
use crate::search::general::ordering::{Checks, Picker};
use crate::search::vocabulary::Purpose;

#[derive(Default)]
pub struct NodeState {
    pub picker: Picker,
    pub table_move: Option<Move>,
    /// The extension of the first move.
    pub extension: Extension,
    pub extras: EntryExtras,
    /// What the correction history has added to the static value, in centipawns.
    pub correction: i32,
    /// Whether an earlier search, of whatever depth, found the node no better than its lower bound.
    pub has_failed: bool,
    pub threats: Threats,
    pub checks: Checks,
    pub context: QuietContext,
    /// The depth that the node's value stands for, which may be less than was asked.
    pub full_depth: u8,
    /// The depth that the moves are being searched to: less still while they verify a pass.
    pub depth: u8,
    /// Whether the mover stands better than at its last move or, once it must move, above the bound.
    pub improving: bool,
    /// How many moves have been handed out, pruned ones included.
    pub picked: u32,
    pub quiet_moves_searched: ArrayVec<Move, 32>,
    pub captures_searched: ArrayVec<Move, 16>,
}

impl NodeState {
    #[inline]
    pub fn begin(&mut self, depth: u8, table_move: Option<Move>) {
        self.full_depth = depth;
        self.depth = depth;
        self.table_move = table_move;
        self.picker.suggest(table_move);
    }

    /// Whether the moves are being searched at less depth, to verify a null move.
    #[inline]
    pub const fn is_verifying(&self) -> bool {
        self.depth < self.full_depth
    }

    /// Starts the moves again, after none has done as well as the null move.
    #[inline]
    pub fn restart_at_full_depth(&mut self) {
        self.picker = Picker::default();
        self.picked = 0;
        self.quiet_moves_searched.clear();
        self.captures_searched.clear();
        self.begin(self.full_depth, self.table_move);
    }
}

/// Why a node's first move is searched deeper than its due, or less deep.
#[derive(Clone, Copy, Default)]
pub enum Extension {
    #[default]
    None,
    /// No other move comes near the first.
    Singular,
    /// The other moves fall far short.
    Double,
    /// The move has held a bound that the static value is well short of, so it is probably singular.
    Presumed,
    /// With a rival to fall back on, the move needs less proof.
    Rivalled,
    /// A cut-off is expected, but no search has recommended this move for it.
    Unproved,
}

impl Extension {
    #[inline]
    pub const fn plies(self) -> i8 {
        match self {
            Self::Double => 2,
            Self::Singular | Self::Presumed => 1,
            Self::None => 0,
            Self::Unproved => -1,
            Self::Rivalled => -2,
        }
    }

    #[inline]
    pub const fn purpose(self) -> Purpose {
        match self {
            Self::Singular | Self::Double => Purpose::Singular,
            _ => Purpose::Move,
        }
    }
}
