//! Work that all of a thread pool can do alike.

use std::sync::Mutex;

use super::thread_pool::ThreadPool;
use super::threads::lock;

impl ThreadPool {
    /// Each member takes items until none is left. It has an `Own` from one item to the next.
    pub fn share_out<I, Own: Default>(
        &self,
        items: impl Iterator<Item = I> + Send,
        work: impl Fn(&mut Own, I) + Sync,
    ) {
        let items = Mutex::new(items);
        let next = || lock(&items).next();
        self.all_run(&|| {
            let mut own = Own::default();
            std::iter::from_fn(next).for_each(|item| work(&mut own, item));
        });
    }

    /// Not generic, so that the pool's code is built once.
    fn all_run(&self, work: &(dyn Fn() + Sync)) {
        self.share(vec![work; self.size() - 1], work);
    }

    /// Sorts in place, and may reorder equal items.
    pub fn sort_by_key<T: Send, K: Ord>(&self, items: &mut [T], key: impl Fn(&T) -> K + Sync) {
        const LEAST_SHARED: usize = 4_096;
        let mut parts = vec![items];
        while parts.len() < self.size() && parts[0].len() >= LEAST_SHARED {
            self.share_out(parts.iter_mut(), |(), part| {
                part.select_nth_unstable_by_key(part.len() / 2, &key);
            });
            let halves = parts.into_iter().map(|part| part.split_at_mut(part.len() / 2));
            parts = halves.flat_map(<[_; 2]>::from).collect();
        }
        self.share_out(parts.into_iter(), |(), part| part.sort_unstable_by_key(&key));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_crew_sorts() {
        // Multiplying by an odd number shuffles the numbers below a power of two.
        const COUNT: usize = 1 << 15;
        for size in [1, 2, 5] {
            let mut items = Vec::from_iter((0..COUNT).map(|item| item * 12_345 % COUNT));
            ThreadPool::of(size).sort_by_key(&mut items, |&item| item);
            assert!(items.into_iter().eq(0..COUNT));
        }
    }
}
