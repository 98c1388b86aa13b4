//! Enums whose variants have a name that users type and read.

use std::borrow::Borrow;

use super::excerpt;

/// A word that names nothing of the kind that was expected, such as a scheme or a square.
///
/// ```
/// let error = "wide".parse::<chessbyte::Forced>().unwrap_err();
/// assert_eq!(error.to_string(), "unknown forced game `wide`: expected narrow, broad, limited");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("unknown {what} `{given}`: expected {expected}")]
pub struct UnknownName {
    what: &'static str,
    given: String,
    expected: String,
}

impl UnknownName {
    pub(crate) fn among(
        what: &'static str,
        given: &str,
        names: impl Iterator<Item = impl Borrow<str>>,
    ) -> Self {
        let names: Vec<_> = names.collect();
        Self::new(what, given, names.join(", "))
    }

    pub(crate) fn new(what: &'static str, given: &str, expected: impl Into<String>) -> Self {
        Self { what, given: excerpt(given), expected: expected.into() }
    }
}

/// What the [`named!`] macro gives an enum.
pub(crate) trait Named: Copy + 'static {
    /// What the enum is called in messages.
    const WHAT: &'static str;
    /// The variants in order. File formats store an index into this list, so it only ever grows.
    const ALL: &'static [Self];

    fn name(self) -> &'static str;

    fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|variant| variant.name())
    }

    fn from_name(text: &str) -> Result<Self, UnknownName> {
        for &variant in Self::ALL {
            if variant.name().eq_ignore_ascii_case(text.trim()) {
                return Ok(variant);
            }
        }
        Err(UnknownName::among(Self::WHAT, text, Self::names()))
    }
}

/// Declares an enum that prints, parses and serialises by the given names.
macro_rules! named {
    (
        $(#[$meta:meta])*
        $vis:vis enum $enum:ident: $what:literal {
            $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        $vis enum $enum {
            $($(#[$variant_meta])* #[serde(rename = $name)] $variant,)+
        }

        impl $crate::support::named::Named for $enum {
            const WHAT: &'static str = $what;
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $enum {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad($crate::support::named::Named::name(*self))
            }
        }

        impl std::str::FromStr for $enum {
            type Err = $crate::support::named::UnknownName;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::support::named::Named::from_name(text)
            }
        }
    };
}
pub(crate) use named;
