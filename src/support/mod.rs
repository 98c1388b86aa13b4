//! Small shared tools. None of them knows chess.

#[cfg(feature = "solver")]
pub(crate) mod allocator;
pub(crate) mod buffer_pool;
mod cpu;
mod excerpt;
pub(crate) mod files;
pub(crate) mod named;
#[cfg(feature = "cli")]
mod nearest;
mod number;
#[cfg(feature = "solver")]
pub(crate) mod output;
mod parsed;
pub(crate) mod random;
mod sharing;
pub(crate) mod slots;
#[cfg_attr(not(feature = "threads"), path = "single_thread.rs")]
pub(crate) mod thread_pool;
pub(crate) mod threads;
pub(crate) mod unpack;

pub(crate) use cpu::Cpu;
#[cfg(feature = "pgn")]
pub(crate) use excerpt::on_one_line;
pub(crate) use excerpt::{excerpt, is_invisible};
#[cfg(feature = "cli")]
pub(crate) use nearest::with_nearest_name;
pub(crate) use number::whole_number;
pub(crate) use parsed::parsed;

/// Without the commands, a message keeps its whole list of names.
#[cfg(not(feature = "cli"))]
pub(crate) fn with_nearest_name(message: &str) -> String {
    message.to_owned()
}
