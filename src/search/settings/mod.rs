//! How the engine plays.

mod forced;
mod parameters;
mod readings;
mod techniques;

pub use forced::Forced;
pub(crate) use parameters::VERSION as WEIGHTS_VERSION;
pub use parameters::{Parameters, ParametersError};
pub use readings::Ranking;
#[cfg(test)]
pub use readings::TieOrder;
pub use techniques::{Technique, Techniques};

use crate::support::named::named;

named! {
    /// Which moves the search considers.
    ///
    /// ```
    /// assert_eq!("active-1".parse(), Ok(chessbyte::Scheme::Active1));
    /// ```
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Scheme: "scheme" {
        /// All moves to the given depth, then the forced game.
        #[default]
        Absolute = "absolute",
        /// Threats and the best passive move, testing safety first.
        Active1 = "active-1",
        /// Testing activity first; after a threat, the three safest answers.
        Active2 = "active-2",
        /// Testing activity first; after a threat, counter-threats too.
        Active3 = "active-3",
        /// A modern selective search with a tuned evaluation: no part of the 1960s program.
        ///
        /// Its values have no material part. The positional part is the whole, in centipawns.
        Extended = "extended",
        /// The program that survives in the M-20's machine code, move for move and value for value.
        ///
        /// It has its own forced game and weights, and heeds no setting of them.
        M20 = "m-20",
    }
}

impl Scheme {
    pub(crate) const fn is_active(self) -> bool {
        matches!(self, Self::Active1 | Self::Active2 | Self::Active3)
    }
}

/// An engine's settings. Start from the default and change the fields you need.
///
/// ```
/// use chessbyte::{Engine, Forced, Scheme, Settings};
///
/// let mut settings = Settings::default();
/// (settings.scheme, settings.forced) = (Scheme::Active1, Forced::Limited);
/// assert_eq!(Engine::new(settings)?.settings().checks, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The scheme.
    pub scheme: Scheme,
    /// The forced game.
    pub forced: Forced,
    /// Each side's quota of checks in the limited forced game.
    pub checks: u8,
    /// The ply at which a forced game of the absolute and active schemes ends, whatever moves are left.
    pub line_limit: Option<u8>,
    /// The weights and readings.
    pub parameters: Parameters,
    /// The size of the transposition table in megabytes, up to 65,536. 0 turns it off.
    pub hash: usize,
    /// How many threads search, up to 256. The active schemes and `m-20` use one.
    pub threads: usize,
    /// 0 settles ties by a fixed order; any other number shuffles it.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            scheme: Scheme::default(),
            forced: Forced::default(),
            checks: 1,
            line_limit: None,
            parameters: Parameters::default(),
            hash: 16,
            threads: 1,
            seed: 0,
        }
    }
}

impl Settings {
    /// Whether a forced game can go on checking for longer than anyone would wait.
    pub(super) fn may_run_away(&self) -> bool {
        (self.scheme == Scheme::Absolute || self.scheme.is_active()) && self.line_limit.is_none()
    }

    /// Whether a mate's value says how far off it is. Under `m-20` that decides nothing.
    #[inline(always)]
    pub(super) fn counts_plies_to_mate(&self) -> bool {
        self.parameters.readings.nearer_mate_is_better || self.scheme == Scheme::M20
    }

    /// Whether values found under one of these settings hold under the other.
    pub(super) fn values_agree(&self, other: &Self) -> bool {
        (self.scheme, self.forced, self.checks) == (other.scheme, other.forced, other.checks)
            && self.line_limit == other.line_limit
            && self.parameters == other.parameters
    }
}
