//! How the engine plays.

mod catalogue;
mod dials;
mod parameters;
mod readings;
mod techniques;

pub use catalogue::{Affects, Range, Setting};
pub use dials::{Dial, Dials};
pub use parameters::{Parameters, ParametersError};
pub use readings::Ranking;
#[cfg(test)]
pub use readings::TieOrder;
pub use techniques::Technique;

use crate::support::named::named;
use crate::support::slots::MAX_MEGABYTES;
use crate::support::threads::MAX_THREADS;

/// The largest quota of checks.
const MAX_CHECKS: u64 = 64;
/// The largest limit that can be put on a line.
pub const MAX_LINE_LIMIT: u8 = 126;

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

named! {
    /// Which moves are forced (§4), once a historical scheme has reached its depth.
    ///
    /// ```
    /// assert_eq!(chessbyte::Forced::default().to_string(), "narrow");
    /// ```
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Forced: "forced game" {
        /// Captures.
        #[default]
        Narrow = "narrow",
        /// Captures, checks and answers to check.
        Broad = "broad",
        /// As `Broad` for a side that has not used its quota of checks.
        Limited = "limited",
    }
}

catalogue::settings! {
    /// An engine's settings. Start from the default and change the fields you need.
    ///
    /// ```
    /// use chessbyte::{Engine, Forced, Scheme, Settings};
    ///
    /// let mut settings = Settings::default();
    /// settings.scheme = Scheme::Active1;
    /// settings.forced = Forced::Limited;
    /// assert_eq!(Engine::new(settings)?.settings().checks, 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[derive(Debug, Clone, PartialEq, Eq)]
    #[non_exhaustive]
    pub struct Settings {
        /// Which moves the search considers.
        scheme: Scheme = Scheme::default(), Range::names::<Scheme>(), Affects::Values;
        /// Which moves are forced beyond the depth.
        forced: Forced = Forced::default(), Range::names::<Forced>(), Affects::Values;
        /// Each side's quota of checks in the limited forced game.
        checks: u8 = 1, Range::count(0, MAX_CHECKS), Affects::Values;
        /// The ply at which a forced game of the absolute and active schemes ends, whatever moves
        /// are left. The surviving program has 14, and its authors' paper 16. By default there is none.
        line_limit: Option<u8> = None, Range::count(0, MAX_LINE_LIMIT as u64), Affects::Values;
        /// Whether tables take over in an ending: under the absolute and active schemes in a won game
        /// against a bare king, and under `extended` with four men or fewer.
        finish: bool = true, Range::Switch, Affects::Values;
        /// The size of the transposition table in megabytes; 0 turns it off.
        hash: usize = 16, Range::megabytes(MAX_MEGABYTES as u64), Affects::Search;
        /// How many threads search. The active schemes and `m-20` use one.
        threads: usize = 1, Range::count(1, MAX_THREADS as u64), Affects::Search;
        /// Picks among equal moves; 0 always picks the same one.
        seed: u64 = 0, Range::count(0, u64::MAX), Affects::Search;
    }
}

impl Settings {
    /// What these settings meant in the files of releases before 0.4. No bare king was finished, and
    /// the surviving program was the revival's.
    pub(crate) fn as_before_0_4(&self) -> Self {
        Self { finish: false, parameters: self.parameters.clone().with_revival(), ..self.clone() }
    }

    /// Whether values found under one of these settings hold under the other.
    pub(super) fn values_agree(&self, other: &Self) -> bool {
        let changes_values =
            |setting: &Setting| setting.affects == Affects::Values && setting.differs(self, other);
        !Self::ALL.iter().any(changes_values) && self.parameters == other.parameters
    }
}
