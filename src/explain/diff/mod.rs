//! Where two searches of one position part. Each pair here has the first search's fact first.

mod census;
mod lines;
mod parting;
mod searched;
#[cfg(test)]
mod tests;

use std::io;

pub use census::Census;
pub use lines::{Disagreement, LineComparison, Listing, OnlyInOne};
pub use parting::{Act, Parting};
pub use searched::{DiffScope, Searched};

pub struct Diff {
    /// None if the searches are the same, node for node. The parting heeds no scope.
    pub parting: Option<Parting>,
    pub censuses: [Census; 2],
    /// None if the searches have no depth in common.
    pub comparison: Option<LineComparison>,
}

impl Diff {
    /// Each list of the comparison has at most `limit` lines.
    pub fn of(searches: [&Searched; 2], scope: DiffScope, limit: usize) -> io::Result<Self> {
        let censuses = [Census::of(searches[0], scope)?, Census::of(searches[1], scope)?];
        let mut comparison = None;
        if let Some(depth) = censuses[0].common_depth(&censuses[1]) {
            let deepest_ply = censuses
                .iter()
                .filter_map(|census| census.deepest_ply_within(depth, lines::MOST_NODES))
                .min();
            comparison = Some(LineComparison::of(searches, scope.line, depth, deepest_ply, limit)?);
        }
        Ok(Self { parting: Parting::of(searches)?, censuses, comparison })
    }
}
