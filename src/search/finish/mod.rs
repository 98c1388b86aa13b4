//! Finishing a won game against a bare king, which the report (§4) leaves as a known method that has
//! only to be programmed. Its value has no term that drives a king to the edge.
//!
//! Every winning force holds one of a few small ones: a queen, a rook, a pawn, a pawn with a helper,
//! two minor pieces or three knights. Each of those has a [`table`], made when a process first needs
//! it. A position's [`outlook`] is that of its best small force, and a short [`lookahead`] picks the move.

mod lookahead;
mod outlook;
mod placement;
mod table;
#[cfg(test)]
mod tests;

use std::sync::{LazyLock, Mutex};

use lookahead::{Coverage, Lookahead, RatedMove};
use outlook::Outlook;
use table::EndingTables;

use super::deepening::root_moves;
use super::general::{
    Listener, MAX_DEPTH, Observer, Path, Relay, Searcher, SharedContext, Silent, TreeNumber, Window,
};
use super::limits::Limits;
use super::report::{Basis, Bound, Line, Report};
use super::runner::RootAlone;
use super::scheme_rules::SettingGroup;
use super::settings::Settings;
use super::vocabulary::End;
use crate::eval::Value;
use crate::rules::{Game, Move, Position};

/// The depth of the root, and of the report unless another was asked for. The move does not depend on it.
const DEPTH: u8 = 1;

static TABLES: LazyLock<EndingTables> = LazyLock::new(EndingTables::default);

/// The method's lines, best first. None if the position is left to the scheme.
///
/// Once `is_late` says so, no more time goes into a table, and the move only keeps the win in hand.
pub fn lines(
    game: &Game,
    settings: &Settings,
    limits: &Limits,
    is_late: &dyn Fn() -> bool,
) -> Option<Vec<Line>> {
    let position = game.position();
    let is_wanted = settings.finish && settings.scheme.rules().heeds(SettingGroup::Finish);
    if !is_wanted || position.board().side(!position.turn()).has_several() || !position.has_move() {
        return None;
    }
    let lines = winning_lines(Lookahead::new(game, &TABLES, is_late), position, settings, limits)?;

    // Only a mate that the method has seen to its end is the shortest.
    if limits.mate.is_some() && lines[0].value.mate().is_none() {
        return None;
    }
    Some(lines)
}

/// None if no move wins, whether or not the limits allow that move.
fn winning_lines(
    mut lookahead: Lookahead,
    position: &Position,
    settings: &Settings,
    limits: &Limits,
) -> Option<Vec<Line>> {
    let coverage = lookahead.coverage;
    let moves = root_moves(position, settings, limits);
    let mut best = lookahead.best_by_tables(&moves, limits.lines.clamp(1, moves.len()));
    if !promises_win(best[0], coverage) {
        let all_moves: Vec<Move> = position.legal_moves().collect();
        let is_barred = all_moves.len() > moves.len();
        if !is_barred || !promises_win(lookahead.best_by_tables(&all_moves, 1)[0], coverage) {
            return None;
        }
    }
    if coverage != Coverage::ToMate {
        lookahead.add_short_mates(&moves, &mut best);
    }

    let rules = settings.scheme.rules();
    let material = rules.static_value(position, &settings.parameters).material();
    let mut lines = Vec::new();
    for rated in best {
        let moves = lookahead.line(rated);
        let end = moves.iter().fold(*position, |position, &mv| position.after(mv));
        let value = if end.is_mate() {
            -Value::mated(moves.len())
        } else if promises_win(rated, coverage) {
            Value::new(material, 0)
        } else {
            Value::DRAW
        };
        let centipawns = rules.units().centipawns(value);
        lines.push(Line { moves, value, centipawns, bound: Bound::Exact, tree: None });
    }
    Some(lines)
}

fn promises_win(rated: RatedMove, coverage: Coverage) -> bool {
    match rated.outlook {
        Outlook::Mate(_) | Outlook::Won { .. } | Outlook::Enough { .. } => true,
        // The men that the table leaves out may make up the time.
        Outlook::TooSlow(_) => coverage == Coverage::Partial,
        Outlook::Draw => false,
    }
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
        ruled_out_mates: lines[0].value.mate().map_or(0, |moves| moves as u8 - 1),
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
