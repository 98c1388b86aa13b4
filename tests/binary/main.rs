//! The real binary, driven as users drive it.

mod analyse;
mod common;
mod encode;
mod forms;
mod perft;
mod replay;
mod trace;
mod uci;
