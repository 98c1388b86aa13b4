//! Several traces that are read as one.

use std::io;

use super::filter::Filter;
use super::reader::Trace;

/// One trace of a set, while it is open.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    /// Its place in the set, from 0.
    pub number: usize,
    /// The path of its file.
    pub name: &'a str,
    pub trace: &'a Trace,
}

/// A match may leave more traces than a process can have open, so they are visited one at a time.
pub trait TraceSet: Sync {
    /// Visits each trace that can be opened, always in the same order.
    fn each(&self, visit: &mut dyn FnMut(Member) -> io::Result<()>) -> io::Result<()>;

    /// How many nodes have to be looked at for a filter.
    fn total_extent(&self, filter: &Filter) -> io::Result<u64> {
        let mut nodes = 0;
        self.each(&mut |member| {
            nodes += member.trace.extent(filter);
            Ok(())
        })?;
        Ok(nodes)
    }
}

/// A trace alone, with no name.
impl TraceSet for Trace {
    fn each(&self, visit: &mut dyn FnMut(Member) -> io::Result<()>) -> io::Result<()> {
        visit(Member { number: 0, name: "", trace: self })
    }
}

/// Tells a block from all others in a set.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockKey {
    pub member: usize,
    pub first_id: u64,
}

impl Member<'_> {
    pub const fn block_key(&self, first_id: u64) -> BlockKey {
        BlockKey { member: self.number, first_id }
    }
}
