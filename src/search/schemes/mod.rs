//! A folder for each scheme. The report's are [`absolute`] and [`active`], which share its [`forced`]
//! game, and the program that survives is [`m20`].
//!
//! A new scheme is a folder that implements [`SchemeRules`], a name in [`Scheme`], and a line here.

mod absolute;
mod active;
mod extended;
mod forced;
mod m20;

pub use absolute::find_mate;

use super::runner::SchemeRunner;
use super::scheme_rules::SchemeRules;
use super::settings::Scheme;

impl Scheme {
    /// All that is particular to the scheme.
    pub(crate) fn rules(self) -> &'static dyn SchemeRules {
        match self {
            Self::Absolute => &absolute::Rules,
            Self::Active1 => &active::Variant::First,
            Self::Active2 => &active::Variant::Second,
            Self::Active3 => &active::Variant::Third,
            Self::Extended => &extended::Rules,
            Self::M20 => &m20::Rules,
        }
    }
}

pub fn without_table(scheme: Scheme) -> Box<dyn SchemeRunner> {
    scheme.rules().runner(0).expect("only a table can be too large")
}
