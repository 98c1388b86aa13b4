//! Where two searches of one position part. Each pair here has the first search's fact first.

mod census;
mod lines;
mod parting;
mod searched;
#[cfg(test)]
mod tests;

use std::io;

pub use census::Census;
pub use lines::Comparison;
pub use parting::{Act, Parting};
pub use searched::Searched;

use crate::rules::Move;

/// The part of the searches that is counted and compared.
#[derive(Clone, Copy, Default)]
pub struct Scope<'m> {
    /// Only what lies at and below this line from the root.
    pub line: &'m [Move],
    /// Only the trees with this depth constant.
    pub depth: Option<u8>,
}

pub struct Diff {
    /// None if the searches are the same, node for node. It heeds no scope.
    pub parting: Option<Parting>,
    pub censuses: [Census; 2],
    /// None if they have no depth in common.
    pub comparison: Option<Comparison>,
}

impl Diff {
    /// Each list of the comparison has at most `limit` lines.
    pub fn of(searches: [&Searched; 2], scope: Scope, limit: usize) -> io::Result<Self> {
        let censuses = [Census::of(searches[0], scope)?, Census::of(searches[1], scope)?];
        let compare = |depth| {
            let deepest = censuses.iter().map(|it| it.deepest_ply_within(depth, lines::MOST_NODES));
            Comparison::of(searches, scope.line, depth, deepest.flatten().min(), limit)
        };
        let comparison = censuses[0].common_depth(&censuses[1]).map(compare).transpose()?;
        Ok(Self { parting: Parting::of(searches)?, censuses, comparison })
    }
}
