//! The choice of forced game (§4).

use crate::support::named::named;

named! {
    /// Which moves are forced, once a historical scheme has reached its depth.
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
