//! The search for a mate in so many moves, whatever the scheme.
//!
//! The absolute scheme misses none at depth 2N − 1, and is quick there if only a mate will do.

use std::ops::RangeInclusive;
use std::sync::Mutex;

use super::depth::search_depth;
use super::memory::Memory;
use super::rules::Rules;
use crate::eval::Value;
use crate::rules::Game;
use crate::search::deepening::Deepening;
use crate::search::general::table::Table;
use crate::search::general::{
    Listener, Observer, Path, Relay, RootMoves, Searcher, SharedContext, Silent, Window,
};
use crate::search::runner::SchemeRunner;
use crate::search::scheme_rules::SchemeRules;
use crate::search::settings::Settings;
use crate::support::thread_pool::ThreadPool;

/// A mate of up to so many moves takes seconds at most, so no selective search is tried first.
const SHORT: u8 = 5;
const TABLE_MEGABYTES: usize = 16;

/// Looks for the mate that the limits ask for. If there is none, some move is still recorded.
///
/// `selective` is a search that sees long mates sooner, if the engine has one.
pub fn find_mate(
    moves: u8,
    mut selective: Option<&mut (dyn SchemeRunner + '_)>,
    shared: SharedContext,
    game: &Game,
    mut listener: Option<&mut (dyn Listener + '_)>,
    deepening: &mut Deepening,
) {
    let moves = moves.min(deepening.depths().end().div_ceil(2)).max(1);
    let table = Table::new(TABLE_MEGABYTES).or_else(|_| Table::new(0));
    let Ok(mut memory) = table.map(Memory::with) else { return };
    let settings = &Settings::default();
    let scoring = Rules.scoring(settings);
    let plain = SharedContext { settings, scoring, pool: &ThreadPool::default(), ..shared };
    for lengths in [1..=moves.min(SHORT), SHORT + 1..=moves] {
        if lengths.is_empty() || deepening.has_mate() || deepening.supervisor.is_over() {
            break;
        }
        if *lengths.start() > SHORT
            && let Some(runner) = &mut selective
        {
            runner.search(shared, game, listener.as_deref_mut().map(|it| it as _), deepening);
        }
        match listener.as_deref_mut().map(|it| Mutex::new(it as &mut dyn Listener)) {
            None => prove(
                Searcher::new(plain, &mut memory, Silent, Path::new(game)),
                deepening,
                lengths,
            ),
            Some(listener) => {
                let observer = Relay::new(&listener);
                prove(
                    Searcher::new(plain, &mut memory, observer, Path::new(game)),
                    deepening,
                    lengths,
                );
            }
        }
    }
}

fn prove(
    mut search: Searcher<impl Observer, Memory>,
    deepening: &mut Deepening,
    lengths: RangeInclusive<u8>,
) {
    search.table_fill = |memory| memory.table.fill();
    let mut root = RootMoves::new(deepening.moves.clone(), deepening.wanted());
    for moves in lengths {
        let plies = 2 * moves - 1;
        if deepening.value().is_some() && deepening.is_enough(100) {
            break;
        }
        // A shallow search gives the move to play meanwhile.
        if moves > deepening.depth() {
            search_depth(&mut search, deepening, &mut root, moves, Window::OPEN);
        }
        if !deepening.has_mate() {
            let only_mate = Window { alpha: -Value::mated(usize::from(plies) + 1), ..Window::OPEN };
            search_depth(&mut search, deepening, &mut root, plies, only_mate);
            if !deepening.has_mate() && !search.stopped {
                deepening.rule_out_mate(moves);
            }
            // The other lines that are wanted need not mate.
            if deepening.has_mate() && deepening.wanted() > 1 {
                search_depth(&mut search, deepening, &mut root, plies, Window::OPEN);
            }
        }
    }
}
