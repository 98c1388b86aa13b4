//! Which tables a position needs, in what order, and how much memory that takes.

use rustc_hash::FxHashSet;

use super::layout::TableLayout;
use super::retrograde::working_bytes;
use super::signature::Signature;

/// The tables that one move from this table leads to, each once.
pub fn subtables(signature: &Signature) -> Vec<Signature> {
    let mut seen = FxHashSet::default();
    let mut subtables = Vec::new();
    for successor in signature.successors() {
        if let Some((table, _)) = successor.canonical()
            && seen.insert(table)
        {
            subtables.push(table);
        }
    }
    subtables
}

/// The table and all that it leads to, each before any that needs it. A table of which `is_done`
/// holds is left out, and not looked beyond.
pub fn reachable(root: Signature, mut is_done: impl FnMut(&Signature) -> bool) -> Vec<Signature> {
    let mut order = Vec::new();
    visit(root, &mut is_done, &mut FxHashSet::default(), &mut order);
    order
}

fn visit(
    table: Signature,
    is_done: &mut impl FnMut(&Signature) -> bool,
    seen: &mut FxHashSet<Signature>,
    order: &mut Vec<Signature>,
) {
    if !seen.insert(table) || is_done(&table) {
        return;
    }
    for subtable in subtables(&table) {
        visit(subtable, is_done, seen, order);
    }
    order.push(table);
}

pub fn bytes(signature: &Signature) -> usize {
    TableLayout::new(signature).len()
}

/// The bytes that it takes to make some tables in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MemoryNeed {
    /// The size of all the new tables together.
    pub new: u64,
    /// The peak if every table must stay in memory.
    pub in_memory: usize,
    /// The peak if a table need only be in memory while one that leads to it is made.
    pub with_folder: usize,
}

impl MemoryNeed {
    /// `held` is the bytes of the needed tables that are in memory already.
    pub fn of(order: &[Signature], mut held: usize) -> Self {
        let mut need = Self { new: 0, in_memory: held, with_folder: 0 };
        for signature in order {
            let layout = TableLayout::new(signature);
            let making = layout.len() + working_bytes(&layout);
            let inputs: usize = subtables(signature).iter().map(bytes).sum();
            need.in_memory = need.in_memory.max(held.saturating_add(making));
            need.with_folder = need.with_folder.max(inputs + making);
            need.new += layout.len() as u64;
            held = held.saturating_add(layout.len());
        }
        need
    }
}
