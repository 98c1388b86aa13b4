//! The search for a mate in so many moves, whatever the scheme.
//!
//! The absolute scheme misses none at depth 2N − 1, and is quick there if only a mate will do.

use std::ops::RangeInclusive;
use std::sync::Mutex;

use super::game::search_depth;
use super::memory::Memory;
use super::rules::Rules;
use crate::eval::Value;
use crate::rules::Game;
use crate::search::deepening::Deepening;
use crate::search::general::{
    Listener, Observer, Path, Relay, RootMoves, Searcher, SharedContext, Silent, Window,
};
use crate::search::runner::SchemeRunner;
use crate::search::scheme_rules::SchemeRules;
use crate::search::settings::Settings;
use crate::support::thread_pool::ThreadPool;

/// A mate of up to so many moves takes seconds at most, so no selective search is tried first.
const LONGEST_SHORT_MATE: u8 = 5;
const TABLE_MEGABYTES: usize = 16;

/// Looks for a mate in at most so many moves. If there is none, some move is still recorded.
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
    let Ok(mut memory) = Memory::new(TABLE_MEGABYTES).or_else(|_| Memory::new(0)) else { return };
    let settings = &Settings::default();
    let scoring = Rules.scoring(settings);
    let plain = SharedContext { settings, scoring, pool: &ThreadPool::default(), ..shared };

    let short_mates = 1..=moves.min(LONGEST_SHORT_MATE);
    let long_mates = LONGEST_SHORT_MATE + 1..=moves;
    for lengths in [short_mates, long_mates] {
        if lengths.is_empty() || deepening.has_mate() || deepening.supervisor.is_over() {
            break;
        }
        if *lengths.start() > LONGEST_SHORT_MATE
            && let Some(runner) = &mut selective
        {
            runner.search(shared, game, reborrow(&mut listener), deepening);
        }
        let path = Path::new(game);
        if let Some(listener) = reborrow(&mut listener) {
            let listener = Mutex::new(listener);
            let relay = Relay::new(&listener);
            prove(Searcher::new(plain, &mut memory, relay, path), deepening, lengths);
        } else {
            prove(Searcher::new(plain, &mut memory, Silent, path), deepening, lengths);
        }
    }
}

/// Lends the listener to one search. `as_deref_mut` cannot shorten a trait object's lifetime.
fn reborrow<'a>(
    listener: &'a mut Option<&mut (dyn Listener + '_)>,
) -> Option<&'a mut dyn Listener> {
    match listener {
        Some(listener) => Some(&mut **listener),
        None => None,
    }
}

/// Finds or rules out a mate of each of these lengths in moves, the shortest first.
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
