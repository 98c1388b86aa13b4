//! Suggesting the name that was meant.

use super::excerpt;

/// A list of no more choices than this says more than a guess does.
const MOST_LISTED: usize = 5;

/// Shortens serde's "unknown field `x`, expected one of …" to the nearest of its names. Any other
/// message stays as it is.
pub(crate) fn with_nearest_name(message: &str) -> String {
    shortened(message).unwrap_or_else(|| message.to_owned())
}

fn shortened(message: &str) -> Option<String> {
    let (unknown, expected) = message.rsplit_once("`, expected one of ")?;
    let (kind, given) = unknown.strip_prefix("unknown ")?.split_once(" `")?;
    let names: Vec<_> = expected.split('`').skip(1).step_by(2).collect();
    if kind == "variant" && names.len() <= MOST_LISTED {
        return None;
    }
    let given = excerpt(given);
    let likeness = |name: &str| strsim::jaro_winkler(&given.to_lowercase(), name);
    let nearest = names.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    let kind = if kind == "variant" { "name" } else { kind };
    Some(format!("unknown {kind} `{given}`: the nearest is `{nearest}`"))
}
