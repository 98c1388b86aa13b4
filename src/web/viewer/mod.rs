//! The viewer. One page shows either the nodes that are saved in it, or those that it asks a server for.

mod about;
mod answers;
mod api;
mod page;
mod row;
mod saved;

pub use about::legal_moves;
pub use api::Api;
pub use page::{BOARD_SCRIPT, SHARED_STYLE, assemble};
pub use saved::{DEFAULT_LIMIT, View};
