//! The margins and reductions of the selective search, which `tune --search` sets by play.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Index, RangeInclusive};
use std::sync::LazyLock;

use serde::{Serialize, Serializer};

use crate::support::named::{Named, named};

macro_rules! dials {
    ($($(#[$doc:meta])* $dial:ident = $name:literal: $range:expr,)+) => {
        named! {
            /// A number that the search goes by. It is in centipawns unless it says otherwise.
            pub enum Dial: "dial" {
                $($(#[$doc])* $dial = $name,)+
            }
        }

        const RANGES: &[RangeInclusive<i32>] = &[$($range),+];
    };
}

dials! {
    /// A depth's first window lies so far either side of the last depth's value.
    FirstWindow = "first_window": 4..=36,
    /// A node is cut off if it stands so far above the bound.
    StaticMargin = "static_margin": -40..=120,
    /// What the static margin grows by for each ply left.
    StaticMarginPerPly = "static_margin_per_ply": 20..=200,
    /// The static margin cuts off no node whose stored move is quiet and has less history than this.
    TrustedHistory = "trusted_history": -8_000..=12_000,
    /// A pass is tried only so far above the bound, for each ply by which the depth is short of nine.
    NullMoveMarginPerPly = "null_move_margin_per_ply": 0..=30,
    /// In 48ths of a ply: how much less depth a pass gets.
    NullMoveReduction = "null_move_reduction": 96..=336,
    /// In 48ths of a ply: what a pass's reduction grows by for each ply left.
    NullMoveReductionPerPly = "null_move_reduction_per_ply": 4..=32,
    /// A pass gets a ply less, up to two, for each such surplus over the bound.
    NullMoveSurplus = "null_move_surplus": 60..=500,
    /// In sixteenths of a centipawn: how far the other moves must fall short of the stored one.
    SingularMarginPerPly = "singular_margin_per_ply": 4..=80,
    /// The stored move gets two plies more if the others fall so much shorter still.
    SingularWideGap = "singular_wide_gap": 4..=100,
    /// Near the leaves there is no singular test, and a static value so far short of the bound will do.
    PresumedSingularGap = "presumed_singular_gap": -20..=120,
    /// The most that a quiet move is thought to gain.
    FutilityMargin = "futility_margin": 0..=300,
    /// What the futility margin grows by for each ply that the move would get.
    FutilityMarginPerPly = "futility_margin_per_ply": 30..=220,
    /// The most that a capture in the forced game is thought to gain beyond its victim.
    CaptureMargin = "capture_margin": 50..=400,
    /// What a check may lose in the exchange on its square.
    CheckLossPerPly = "check_loss_per_ply": 40..=400,
    /// What a capture may lose in the exchange on its square.
    CaptureLossPerPly = "capture_loss_per_ply": 30..=220,
    /// What a quiet move may lose in the exchange on its square.
    QuietLoss = "quiet_loss": 0..=100,
    /// What a quiet move may lose besides, for the square of the plies that it would get.
    QuietLossPerSquaredPly = "quiet_loss_per_squared_ply": 5..=70,
    /// In sixteenths of a move: how many quiet moves an improving side tries. Another tries half.
    LateMoves = "late_moves": 16..=160,
    /// In sixteenths of a move: how many more are tried for the square of the plies left.
    LateMovesPerSquaredPly = "late_moves_per_squared_ply": 6..=36,
    /// A quiet move is skipped if its history is so far below zero.
    BadHistoryPerPly = "bad_history_per_ply": 500..=8_000,
    /// The reduction of any late move. Each reduction and relief is in sixteenths of a ply.
    Reduction = "reduction": -8..=48,
    /// How fast the reduction grows with the move's lateness and the depth.
    ReductionGrowth = "reduction_growth": 24..=100,
    /// More reduction if the stored move is a capture.
    ReductionAfterCapture = "reduction_after_capture": -8..=36,
    /// More reduction if a cut-off is expected.
    ReductionAtCutNode = "reduction_at_cut_node": -8..=48,
    /// More reduction if the mover stands no better than at its last move.
    ReductionIfNotImproving = "reduction_if_not_improving": -8..=32,
    /// More reduction if three moves at this ply have lately been refuted.
    ReductionAfterRefutations = "reduction_after_refutations": -8..=40,
    /// More reduction if the node has been on the principal variation and has failed since.
    ReductionIfFallen = "reduction_if_fallen": -8..=36,
    /// More reduction for each pawn, up to two, by which the static value is short of the bound.
    ReductionPerPawnShort = "reduction_per_pawn_short": -8..=28,
    /// Less reduction for each pawn by which the static value has had to be corrected.
    ReliefPerPawnCorrected = "relief_per_pawn_corrected": 0..=64,
    /// Less reduction for a capture.
    ReliefForCapture = "relief_for_capture": -8..=48,
    /// Less reduction for a check.
    ReliefForCheck = "relief_for_check": -8..=40,
    /// Less reduction on the principal variation.
    ReliefIfPrincipal = "relief_if_principal": -8..=36,
    /// Less reduction where the principal variation has ever been.
    ReliefIfOncePrincipal = "relief_if_once_principal": -8..=36,
    /// Less reduction at the root.
    ReliefAtRoot = "relief_at_root": -8..=48,
    /// So much of a quiet move's history earns it a sixteenth of a ply.
    QuietHistoryPerRelief = "quiet_history_per_relief": 160..=1_200,
    /// So much of a capture's history earns it a sixteenth of a ply.
    CaptureHistoryPerRelief = "capture_history_per_relief": 100..=900,
    /// A much reduced move gets a ply back if it adds more than this to the static value.
    RedeemingGain = "redeeming_gain": -40..=60,
    /// A reduced move that beats the best by so much gets a ply more the second time.
    DeeperLead = "deeper_lead": 10..=120,
    /// A reduced move that beats the best by less than this gets a ply less the second time.
    ShallowerLead = "shallower_lead": 0..=30,
    /// What the best move's history gains, and that of the others loses.
    HistoryBonusPerPly = "history_bonus_per_ply": 70..=400,
    /// The most that the history bonus can be.
    MostHistoryBonus = "most_history_bonus": 500..=3_500,
    /// In sixteenths: the share of the bonus for a move that met no answer where one was expected.
    HistoryShareIfUnanswered = "history_share_if_unanswered": 0..=32,
    /// What a quiet move's history gains for each centipawn that it adds to the static value.
    HistoryBonusPerCentipawn = "history_bonus_per_centipawn": 0..=32,
    /// The allowance for handing over the turn, in what a quiet move adds to the static value.
    WorthOfTheMove = "worth_of_the_move": -20..=100,
    /// In sixteenths: how fast the corrections learn.
    CorrectionRate = "correction_rate": 16..=128,
    /// In sixteenths: how much each correction counts.
    CorrectionWeight = "correction_weight": 8..=36,
}

impl Dial {
    /// The settings at which the search is sound: no divisor is zero, and no sum overflows.
    pub fn range(self) -> RangeInclusive<i32> {
        RANGES[self as usize].clone()
    }
}

/// Some dials' settings, as a file gives them.
pub type DialOverrides = BTreeMap<Dial, toml::Spanned<i64>>;

/// A setting for each dial, within its range. The default is the engine's own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dials([i32; RANGES.len()]);

/// A setting that is out of range.
#[derive(Debug)]
pub struct OutOfRange {
    /// Where the setting is, in the file's bytes.
    pub offset: usize,
    pub cause: String,
}

impl Dials {
    /// The dials with these settings, each brought within its range.
    pub fn nearest_to(setting: impl Fn(Dial) -> i32) -> Self {
        let within = |dial: Dial| setting(dial).clamp(*dial.range().start(), *dial.range().end());
        Self(std::array::from_fn(|index| within(Dial::ALL[index])))
    }

    /// These dials, with the settings of some replaced.
    pub fn overridden(mut self, overrides: &DialOverrides) -> Result<Self, OutOfRange> {
        for (&dial, given) in overrides {
            let number = *given.get_ref();
            let (least, most) = dial.range().into_inner();
            if number < least.into() || number > most.into() {
                let cause = format!("{number} is not between {least} and {most}");
                return Err(OutOfRange { offset: given.span().start, cause });
            }
            self.0[dial as usize] = number as i32;
        }
        Ok(self)
    }
}

impl Default for Dials {
    fn default() -> Self {
        static OWN: LazyLock<Dials> = LazyLock::new(|| {
            #[derive(serde::Deserialize)]
            struct File {
                search: DialOverrides,
            }
            let file: File = toml::from_str(include_str!("../../../weights/search.toml"))
                .expect("a test reads this file");
            Dials::nearest_to(|_| 0).overridden(&file.search).expect("a test reads this file")
        });
        *OWN
    }
}

impl Index<Dial> for Dials {
    type Output = i32;

    #[inline]
    fn index(&self, dial: Dial) -> &i32 {
        &self.0[dial as usize]
    }
}

/// A map from each dial's name to its setting.
impl Serialize for Dials {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(Dial::ALL.iter().map(|&dial| (dial, self[dial])))
    }
}

/// The `[search]` table of a weights file.
impl fmt::Display for Dials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[search]\n")?;
        for &dial in Dial::ALL {
            writeln!(f, "{dial} = {}", self[dial])?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shipped_file_sets_every_dial() {
        let shipped = include_str!("../../../weights/search.toml");
        assert!(shipped.ends_with(&Dials::default().to_string()));
    }
}
