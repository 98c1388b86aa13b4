//! The viewer. One page shows either the nodes that are saved in it, or those that it asks a server for.

mod about;
mod api;
mod http;
mod page;
mod row;
mod saved;

#[cfg(feature = "internals")]
pub use api::Api;
pub use http::Server;
#[cfg(feature = "internals")]
pub use http::respond;
pub use saved::{DEFAULT_LIMIT, View};
