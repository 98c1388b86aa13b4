//! The viewer. One page shows either the nodes that are saved in it, or those that it asks a server for.
//!
//! | File | Job |
//! |---|---|
//! | [`page`] | The page, put together from its parts, with what never changes |
//! | [`nodes`], [`heading`], [`games`], [`answers`] | What the page is told of nodes, of a search, of a game, and of a move |
//! | [`api`], [`find`] | The server's answers |
//! | [`saved`] | All that a saved page carries |

mod answers;
mod api;
mod find;
mod games;
mod heading;
mod nodes;
mod page;
mod saved;

pub use api::Api;
pub use page::{BOARD_SCRIPT, SHARED_STYLE, assemble};
pub use saved::{DEFAULT_LIMIT, View};
