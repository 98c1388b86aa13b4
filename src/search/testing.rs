//! What the search's tests share.

use super::{Engine, Settings};

/// An engine whose table is quick to make.
pub fn engine(settings: Settings) -> Engine {
    Engine::new(Settings { hash: settings.hash.min(1), ..settings }).unwrap()
}
