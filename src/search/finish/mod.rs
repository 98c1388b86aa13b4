//! The endings in which tables answer in place of the scheme.
//!
//! [`bare_king`] serves the report's schemes, and [`solved`] the extended one. The first has small
//! tables of its own, so that every build plays the same moves and no move has to wait.

mod bare_king;
#[cfg_attr(not(feature = "solver"), path = "solved/absent.rs")]
mod solved;

use std::sync::Mutex;

use super::clock::Timer;
use super::general::{
    Listener, MAX_DEPTH, Observer, Path, Relay, Searcher, SharedContext, Silent, TreeNumber, Window,
};
use super::limits::{Limits, Stop};
use super::report::{Basis, Line, Report};
use super::runner::RootAlone;
use super::scheme_rules::SettingGroup;
use super::settings::Settings;
use super::vocabulary::End;
use crate::rules::{Game, Position};

/// The depth of the root, and of the report unless another was asked for. The move does not depend on it.
const DEPTH: u8 = 1;

/// The tables' lines, best first. None if the position is left to the scheme.
pub fn lines(
    game: &Game,
    settings: &Settings,
    limits: &Limits,
    stop: &Stop,
    timer: &Timer,
) -> Option<Vec<Line>> {
    let rules = settings.scheme.rules();
    if !settings.finish || !rules.heeds(SettingGroup::Finish) || !game.position().has_move() {
        return None;
    }
    let lines = if rules.solves_endings() {
        solved::lines(game, settings, limits, &|| stop.is_stopped() || limits.must_begin(timer))?
    } else {
        let is_late = || stop.is_stopped() || limits.is_nearly_out_of_time(timer);
        bare_king::lines(game, settings, limits, &is_late)?
    };

    // Only a mate that has been seen to its end is the shortest.
    if limits.mate.is_some() && moves_to_mate(&lines[0]).is_none() {
        return None;
    }
    Some(lines)
}

/// Why tables have answered in a position, as a clause.
pub fn occasion(position: &Position) -> &'static str {
    if position.board().has_bare_king(!position.turn()) {
        "the opponent has a bare king"
    } else {
        "four men or fewer are left"
    }
}

/// None unless it is the mover who mates.
fn moves_to_mate(line: &Line) -> Option<u8> {
    u8::try_from(line.value.mate()?).ok()
}

/// The result of a search that these lines answer. Its tree is the root alone.
pub fn report(
    mut lines: Vec<Line>,
    shared: SharedContext,
    game: &Game,
    limits: &Limits,
    listener: Option<&mut dyn Listener>,
) -> Report {
    let root = RootAlone {
        kind: shared.settings.scheme.rules().model_game(),
        depth: DEPTH,
        ending: Some((lines[0].value, End::Finish)),
    };
    let tree = match listener.map(Mutex::new) {
        None => enter(root, shared, game, Silent),
        Some(listener) => enter(root, shared, game, Relay::new(&listener)),
    };
    for line in &mut lines {
        line.tree = tree;
    }
    Report {
        best: Some(lines[0].moves[0]),
        depth: limits.depth.map_or(DEPTH, |depth| depth.clamp(1, MAX_DEPTH)),
        nodes: shared.supervisor.nodes(),
        elapsed: shared.supervisor.elapsed(),
        ruled_out_mates: moves_to_mate(&lines[0]).map_or(0, |moves| moves - 1),
        longest_line: lines[0].moves.len(),
        basis: Basis::Finish,
        lines,
        ..Report::default()
    }
}

fn enter(
    root: RootAlone,
    shared: SharedContext,
    game: &Game,
    observer: impl Observer,
) -> Option<TreeNumber> {
    let mut nothing = ();
    let mut search = Searcher::new(shared, &mut nothing, observer, Path::new(game));
    search.search_root(root, &mut (), game.position(), Window::OPEN);
    search.hand_in_nodes();
    search.tree
}
