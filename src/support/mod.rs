//! Small shared tools. None of them knows chess.

#[cfg(feature = "solver")]
pub(crate) mod allocator;
pub(crate) mod buffer_pool;
mod cpu;
pub(crate) mod files;
#[cfg(feature = "cli")]
pub(crate) mod interrupt;
pub(crate) mod named;
#[cfg(feature = "cli")]
mod nearest;
#[cfg(feature = "solver")]
pub(crate) mod output;
pub(crate) mod random;
pub(crate) mod slots;
mod text;
pub(crate) mod thread_pool;
pub(crate) mod threads;
pub(crate) mod unpack;

pub(crate) use cpu::{CacheLine, Cpu};
#[cfg(feature = "cli")]
pub(crate) use nearest::with_nearest_name;
pub(crate) use text::{excerpt, is_invisible, on_one_line, parsed, whole_number};

/// Without the commands, a message keeps its whole list of names.
#[cfg(not(feature = "cli"))]
pub(crate) fn with_nearest_name(message: &str) -> String {
    message.to_owned()
}
