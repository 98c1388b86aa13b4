//! What a scheme must do to be run, and the one form in which the engine holds any of them.

use std::ops::ControlFlow::{self, Continue};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Mutex;

use super::deepening::{Deepening, Iteration};
use super::general::{
    Child, Listener, ModelGame, Node, Observer, Path, Relay, RootLine, Searcher, SharedContext,
    Silent, Window,
};
use super::vocabulary::{End, GameKind};
use crate::eval::Value;
use crate::rules::{Game, Move};
use crate::support::thread_pool::has_headroom;

/// A scheme's search. A value of the type is what one of its threads remembers from search to search.
pub trait SchemeSearch: Sized + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The memory for one more thread, if the scheme's helpers keep any from search to search.
    fn helper(&self) -> Option<Self> {
        None
    }

    /// Forgets all earlier searches, and whatever the helpers share.
    fn forget(&mut self);

    fn begin_search(&mut self) {}

    /// How full the table is, in thousandths.
    fn table_fill(&self) -> u16;

    /// Searches ever deeper, and records each depth. The root has at least one move.
    fn deepen(search: &mut Searcher<impl Observer, Self>, deepening: &mut Deepening);
}

/// A [`SchemeSearch`] with all its threads, whichever it is.
pub trait SchemeRunner: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Prepares for so many threads, and says for how many there was room.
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

/// The memories of a scheme's threads.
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
            return record_game_over(shared, game, observer, deepening);
        }
        let mut search = Searcher::new(shared, &mut self.lead, observer, Path::new(game));
        search.helpers = &mut self.helpers;
        search.table_fill = M::table_fill;
        M::deepen(&mut search, deepening);
    }
}

impl<M: SchemeSearch + 'static> SchemeRunner for Threads<M> {
    fn set_threads(&mut self, threads: usize) -> usize {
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
            if let Some(fresh) = self.lead.helper() {
                *helper = fresh;
            }
        }
    }

    fn search(
        &mut self,
        shared: SharedContext,
        game: &Game,
        listener: Option<&mut dyn Listener>,
        deepening: &mut Deepening,
    ) {
        for helper in &mut self.helpers {
            helper.begin_search();
        }
        self.lead.begin_search();
        match listener.map(Mutex::new) {
            None => self.deepen(shared, game, Silent, deepening),
            Some(listener) => self.deepen(shared, game, Relay::new(&listener), deepening),
        }
    }
}

/// Mate and stalemate are worth the same in every scheme.
fn record_game_over(
    shared: SharedContext,
    game: &Game,
    observer: impl Observer,
    deepening: &mut Deepening,
) {
    let mut nothing = ();
    let mut search = Searcher::new(shared, &mut nothing, observer, Path::new(game));
    let over = RootAlone { kind: GameKind::Forced, depth: 0, ending: None };
    search.search_root(over, &mut (), game.position(), Window::OPEN);
    // Even with no node to spend.
    let value = if game.position().in_check() { Value::mated(0) } else { Value::DRAW };
    let lines = vec![RootLine { value, moves: Vec::new(), at_least: false, tree: search.tree }];
    deepening.record(&mut search, Iteration { depth: 0, lines, rounds: None });
}

/// The game of a root at which no move is searched.
#[derive(Clone, Copy)]
pub struct RootAlone {
    pub kind: GameKind,
    pub depth: u8,
    /// The root's value, and why it ends there. None if the rules have ended the game.
    pub ending: Option<(Value, End)>,
}

impl ModelGame<()> for RootAlone {
    type NodeState = ();

    fn kind(self) -> GameKind {
        self.kind
    }

    fn depth(self) -> u8 {
        self.depth
    }

    fn open(
        self,
        _: &mut Searcher<impl Observer, ()>,
        node: &mut Node,
        (): &mut (),
    ) -> ControlFlow<End> {
        match self.ending {
            Some((value, end)) => node.end(value, end),
            None => Continue(()),
        }
    }

    fn next_move(
        self,
        _: &mut Searcher<impl Observer, ()>,
        _: &mut Node,
        (): &mut (),
    ) -> Option<Move> {
        None
    }

    fn follow(
        self,
        _: &mut Searcher<impl Observer, ()>,
        _: &Node,
        (): &mut (),
        _: &Child,
    ) -> Value {
        Value::DRAW
    }
}
