//! Other threads, given work at a node and waited for there.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::observer::Observer;
use super::searcher::Searcher;

impl<O: Observer, M: Send> Searcher<'_, O, M> {
    /// Runs `own` here while a thread for each of these memories runs `work` at this same node.
    pub fn with_helpers<S, T: Send>(
        &mut self,
        helpers: &mut [M],
        own: impl FnOnce(&mut Self) -> S,
        work: impl Fn(&mut Searcher<O, M>) -> T + Sync,
    ) -> (S, Vec<T>) {
        self.observer.release();
        let (shared, table_fill, work) = (self.shared, self.table_fill, &work);
        let task = |memory| {
            let (observer, path) = (self.observer.twin(), self.path.clone());
            move || {
                let mut helper = Searcher::new(shared, memory, observer(), path);
                (helper.leads, helper.table_fill) = (false, table_fill);
                let result = helper.freeing_the_others(work);
                helper.hand_in_nodes();
                (result, helper.path, helper.stopped, helper.longest_line)
            }
        };
        let tasks = helpers.iter_mut().map(task).collect();
        let (own, done) = shared.pool.share(tasks, || self.freeing_the_others(own));
        let mut results = Vec::new();
        for (result, path, stopped, longest_line) in done {
            results.push(result);
            self.path.merge(&path);
            self.stopped |= stopped;
            self.longest_line = self.longest_line.max(longest_line);
        }
        (own, results)
    }

    /// A panic is passed on only when all threads are done, so none may search on or wait for this one.
    fn freeing_the_others<S>(&mut self, work: impl FnOnce(&mut Self) -> S) -> S {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|panic| {
            self.observer.abandon();
            self.shared.supervisor.end();
            resume_unwind(panic)
        })
    }
}
