//! What runs in a browser: the server, the viewer of traces, and the game against the engine.

pub(crate) mod game;
pub(crate) mod http;
pub(crate) mod viewer;
