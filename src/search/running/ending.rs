//! The search of a position that has no move.

use std::ops::ControlFlow::{self, Continue};

use super::deepening::{Deepening, Iteration};
use super::scale::Scale;
use crate::eval::Value;
use crate::rules::{Game, Move};
use crate::search::general::{
    Child, ModelGame, Node, Observer, Path, Searcher, SharedContext, Valued, Window,
};
use crate::search::vocabulary::{End, GameKind};

/// Mate and stalemate are worth the same in every scheme.
pub fn record_ending(
    shared: SharedContext,
    game: &Game,
    observer: impl Observer,
    deepening: &mut Deepening,
) {
    let mut nothing = ();
    let mut search = Searcher::new(shared, &mut nothing, observer, Path::new(game));
    search.search_root(Over, &mut (), game.position(), Window::OPEN);
    // Even with no node to spend.
    let value = if game.position().in_check() { Value::mated(0) } else { Value::DRAW };
    let (lines, scale) =
        (vec![Valued { value, moves: Vec::new(), at_least: false }], &Scale::PAIRS);
    deepening.record(&mut search, Iteration { depth: 0, lines, rounds: None, scale });
}

/// The game of a position that the rules have ended.
#[derive(Clone, Copy)]
struct Over;

impl ModelGame<()> for Over {
    type NodeState = ();

    fn kind(self) -> GameKind {
        GameKind::Forced
    }

    fn depth(self) -> u8 {
        0
    }

    fn open(
        self,
        _: &mut Searcher<impl Observer, ()>,
        _: &mut Node,
        (): &mut (),
    ) -> ControlFlow<End> {
        Continue(())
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
