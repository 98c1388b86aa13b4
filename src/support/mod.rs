//! Small shared tools. None of them knows chess.

mod cpu;
pub(crate) mod crew;
mod excerpt;
pub(crate) mod files;
pub(crate) mod named;
mod nearest;
mod number;
#[cfg(feature = "solver")]
pub(crate) mod output;
mod parsed;
pub(crate) mod pool;
pub(crate) mod random;
pub(crate) mod slots;
pub(crate) mod threads;
pub(crate) mod unpack;

pub(crate) use cpu::Cpu;
pub(crate) use excerpt::{excerpt, is_invisible};
pub(crate) use nearest::with_nearest_name;
pub(crate) use number::whole_number;
pub(crate) use parsed::parsed;
