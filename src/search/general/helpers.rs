//! Other threads, started at a node and joined there.

use std::thread;

use super::observer::Observer;
use super::searcher::Searcher;
use crate::support::threads::join;

impl<O: Observer, M: Send> Searcher<'_, O, M> {
    /// Runs `own` here while a thread for each of these memories runs `work` at this same node.
    pub fn with_helpers<S, T: Send>(
        &mut self,
        helpers: &mut [M],
        own: impl FnOnce(&mut Self) -> S,
        work: impl Fn(&mut Searcher<O, M>) -> T + Sync,
    ) -> (S, Vec<T>) {
        self.observer.release();
        let (job, table_fill, work) = (self.job, self.table_fill, &work);
        thread::scope(|scope| {
            let start = |memory| {
                let (observer, path) = (self.observer.twin(), self.path.clone());
                scope.spawn(move || {
                    let mut helper = Searcher::new(job, memory, observer(), path);
                    (helper.leads, helper.table_fill) = (false, table_fill);
                    let result = work(&mut helper);
                    helper.hand_in_nodes();
                    (result, helper.path, helper.stopped, helper.longest_line)
                })
            };
            let threads: Vec<_> = helpers.iter_mut().map(start).collect();
            let (own, mut results) = (own(self), Vec::new());
            for (result, path, stopped, longest_line) in threads.into_iter().map(join) {
                results.push(result);
                self.path.merge(&path);
                self.stopped |= stopped;
                self.longest_line = self.longest_line.max(longest_line);
            }
            (own, results)
        })
    }
}
