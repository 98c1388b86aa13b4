//! What the active scheme holds from node to node.

use super::footprint::Tracker;
use super::table::Table;
use crate::support::slots::OutOfMemory;

/// The report's three programs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variant {
    /// Tests safety first.
    First,
    /// Tests activity first. After a threat it takes the three safest answers.
    Second,
    /// Tests activity first. After a threat it takes counter-threats too.
    Third,
}

pub struct Memory {
    pub variant: Variant,
    /// With none, every test is made, as in the original.
    pub table: Option<Table>,
    pub tracker: Tracker,
}

impl Memory {
    pub fn new(variant: Variant, megabytes: usize) -> Result<Self, OutOfMemory> {
        let table = (megabytes > 0).then(|| Table::new(megabytes)).transpose()?;
        Ok(Self { variant, table, tracker: Tracker::default() })
    }
}
