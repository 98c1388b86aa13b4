//! What a scheme must do to be run, and the one form in which the engine holds any of them.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Mutex;

use super::deepening::Deepening;
use super::ending::record_ending;
use crate::rules::{Game, Position};
use crate::search::general::{Listener, Observer, Path, Relay, Searcher, SharedContext, Silent};
use crate::support::thread_pool::has_headroom;
use crate::support::threads::MAX_THREADS;

/// A scheme. A value of the type is what one of its threads remembers from search to search.
pub trait SchemeSearch: Sized + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Whether every mate that it reports is forced, and it sees long ones sooner than a search of
    /// all moves does.
    const FINDS_LONG_MATES: bool = false;

    /// Whether more than one thread can search.
    const USES_THREADS: bool = false;

    /// The memory for one more thread, if the scheme's helpers keep any from search to search.
    fn helper(&self) -> Option<Self> {
        None
    }

    /// Forgets all earlier searches, and whatever the helpers share.
    fn forget(&mut self);

    fn begin_search(&mut self, _root: &Position) {}

    /// How full its table is, in thousandths.
    fn table_fill(&self) -> u16;

    /// Searches ever deeper, and records each depth. The root has at least one move.
    fn deepen(search: &mut Searcher<impl Observer, Self>, deepening: &mut Deepening);
}

/// A [`SchemeSearch`] with all its threads, whichever it is.
pub trait SchemeRunner: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn finds_long_mates(&self) -> bool;

    fn most_threads(&self) -> usize;

    /// Prepares for so many threads, and says how many it can use.
    fn set_threads(&mut self, threads: usize) -> usize;

    fn forget(&mut self);

    fn search(
        &mut self,
        shared: SharedContext,
        game: &Game,
        listener: Option<&mut dyn Listener>,
        deepening: &mut Deepening,
    );
}

pub struct Threads<M> {
    lead: M,
    helpers: Vec<M>,
}

impl<M: SchemeSearch + 'static> Threads<M> {
    pub fn led_by(lead: M) -> Box<dyn SchemeRunner> {
        Box::new(Self { lead, helpers: Vec::new() })
    }

    fn deepen(
        &mut self,
        shared: SharedContext,
        game: &Game,
        observer: impl Observer,
        deepening: &mut Deepening,
    ) {
        if deepening.moves.is_empty() {
            return record_ending(shared, game, observer, deepening);
        }
        let mut search = Searcher::new(shared, &mut self.lead, observer, Path::new(game));
        (search.helpers, search.table_fill) = (&mut self.helpers, M::table_fill);
        M::deepen(&mut search, deepening);
    }
}

impl<M: SchemeSearch + 'static> SchemeRunner for Threads<M> {
    fn finds_long_mates(&self) -> bool {
        M::FINDS_LONG_MATES
    }

    fn most_threads(&self) -> usize {
        if M::USES_THREADS { MAX_THREADS } else { 1 }
    }

    fn set_threads(&mut self, threads: usize) -> usize {
        let threads = threads.min(self.most_threads());
        self.helpers.truncate(threads - 1);
        while self.helpers.len() + 1 < threads {
            if !has_headroom() {
                return self.helpers.len() + 1;
            }
            let Some(helper) = self.lead.helper() else { break };
            self.helpers.push(helper);
        }
        threads
    }

    fn forget(&mut self) {
        self.lead.forget();
        for helper in &mut self.helpers {
            self.lead.helper().into_iter().for_each(|fresh| *helper = fresh);
        }
    }

    fn search(
        &mut self,
        shared: SharedContext,
        game: &Game,
        listener: Option<&mut dyn Listener>,
        deepening: &mut Deepening,
    ) {
        for memory in self.helpers.iter_mut().chain([&mut self.lead]) {
            memory.begin_search(game.position());
        }
        match listener.map(Mutex::new) {
            None => self.deepen(shared, game, Silent, deepening),
            Some(listener) => self.deepen(shared, game, Relay::new(&listener), deepening),
        }
    }
}
