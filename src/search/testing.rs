//! What the search's tests share.

use super::{Engine, Settings};

/// An engine whose table is quick to make, and whose scheme plays against a bare king too.
pub fn engine(settings: Settings) -> Engine {
    Engine::new(Settings { hash: settings.hash.min(1), finish: false, ..settings }).unwrap()
}
