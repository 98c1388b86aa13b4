//! Which tables a position needs, in what order, and how much memory that takes.

use rustc_hash::FxHashSet;

use super::retrograde::working_bytes;
use super::slice::Slice;
use super::stock::Stock;

/// The tables that one leads to directly, each once.
pub fn next_tables(stock: &Stock) -> Vec<Stock> {
    let mut seen = FxHashSet::default();
    let tables = stock.exits().into_iter().filter_map(|exit| Some(exit.table()?.0));
    tables.filter(|&table| seen.insert(table)).collect()
}

/// The table and all that it leads to, each before any that needs it. Where `is_final` holds, a
/// table is left out and not looked beyond.
pub fn reachable(root: Stock, mut is_final: impl FnMut(&Stock) -> bool) -> Vec<Stock> {
    fn visit(stock: Stock, is_new: &mut impl FnMut(&Stock) -> bool, order: &mut Vec<Stock>) {
        if is_new(&stock) {
            next_tables(&stock).into_iter().for_each(|next| visit(next, is_new, order));
            order.push(stock);
        }
    }
    let (mut seen, mut order) = (FxHashSet::default(), Vec::new());
    visit(root, &mut |stock| seen.insert(*stock) && !is_final(stock), &mut order);
    order
}

pub fn bytes(stock: &Stock) -> usize {
    Slice::new(stock).len()
}

/// The most bytes in use at one time, while some tables are made in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Need {
    /// Of the new tables, all told.
    pub new: u64,
    /// If every table must stay in memory, with so many bytes of them there already.
    pub in_memory: usize,
    /// If a table need only be there while one that leads to it is made.
    pub with_folder: usize,
}

impl Need {
    pub fn of(order: &[Stock], mut held: usize) -> Self {
        let mut need = Self { new: 0, in_memory: held, with_folder: 0 };
        for stock in order {
            let making = bytes(stock) + working_bytes(&Slice::new(stock));
            need.in_memory = need.in_memory.max(held.saturating_add(making));
            need.with_folder =
                need.with_folder.max(next_tables(stock).iter().map(bytes).sum::<usize>() + making);
            need.new += bytes(stock) as u64;
            held = held.saturating_add(bytes(stock));
        }
        need
    }
}
