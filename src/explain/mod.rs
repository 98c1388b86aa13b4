//! All that the program says of a search, for the commands, the pages and the library alike.
//!
//! | File | Job |
//! |---|---|
//! | [`material`], [`differences`] | What a line wins and loses, and the indices in which two lines differ |
//! | [`wording`], [`terms`] | The words for a value, a bound and a line, and for what a node did |
//! | [`tree`], [`context`], [`view`] | A trace as a tree; what one search was given and decided; one node |
//! | [`explanation`], [`sentences`] | What became of a move at a node, as facts and then as prose |
//! | [`answer`], [`summary`], [`diff`] | "Why not this move?", a search in brief, and two searches compared |

mod answer;
mod context;
#[cfg(feature = "cli")]
pub(crate) mod diff;
mod differences;
mod explanation;
mod material;
mod sentences;
mod summary;
pub(crate) mod terms;
#[cfg(test)]
mod tests;
mod tree;
mod view;
mod wording;

pub use answer::{Answer, QuestionError, Reason};
pub(crate) use context::{SearchContext, Task};
pub(crate) use explanation::{Explanation, NodeBudget};
pub(crate) use summary::Summary;
pub(crate) use tree::TraceTree;
pub(crate) use view::NodeView;
pub(crate) use wording::Wording;
