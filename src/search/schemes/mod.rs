//! The model games. The report's are [`forced`], [`absolute`] and [`active`], and the program that
//! survives is [`m20`].
//!
//! A new scheme is a folder that implements [`SchemeSearch`](super::running::SchemeSearch), and a line here.

mod absolute;
mod active;
mod extended;
mod forced;
mod m20;

pub use absolute::find_mate;
use active::Variant;
pub use active::{Class, Examiner, Ranked, Tests, Threat};
pub use extended::{Dropped, was_dropped};
pub use forced::ForcedGame;
pub use m20::M20Listing;

use super::running::{SchemeRunner, Threads};
use super::settings::Scheme;
use crate::support::slots::OutOfMemory;

/// A scheme with a table of so many megabytes, on one thread.
pub fn runner(scheme: Scheme, hash: usize) -> Result<Box<dyn SchemeRunner>, OutOfMemory> {
    Ok(match scheme {
        Scheme::Absolute => Threads::led_by(absolute::Memory::new(hash)?),
        Scheme::Active1 => Threads::led_by(active::Memory::new(Variant::First, hash)?),
        Scheme::Active2 => Threads::led_by(active::Memory::new(Variant::Second, hash)?),
        Scheme::Active3 => Threads::led_by(active::Memory::new(Variant::Third, hash)?),
        Scheme::Extended => Threads::led_by(extended::Memory::new(hash)?),
        Scheme::M20 => Threads::led_by(m20::Memory::new(hash)?),
    })
}

pub fn without_table(scheme: Scheme) -> Box<dyn SchemeRunner> {
    runner(scheme, 0).expect("only a table can be too large")
}
