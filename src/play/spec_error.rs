//! A fault in a list of `key=value`.

/// Why text describes no [`Player`](crate::Player), or no [`Sprt`](crate::Sprt).
///
/// ```
/// let error = "depth=0".parse::<chessbyte::Player>().unwrap_err();
/// assert_eq!(error.to_string(), "depth must be a whole number from 1 to 64");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SpecError(pub(super) String);
