//! Finishing a won game against a bare king, which the report (§4) leaves as a known method that has
//! only to be programmed. Its value has no term that drives a king to the edge.
//!
//! Every winning force holds one of a few small ones: a queen, a rook, a pawn, a pawn with a helper,
//! two minor pieces or three knights. Each of those has a table, made when a process first needs
//! it. A position's [`Outlook`] is that of its best small force, and a short [`Lookahead`] picks the move.

mod lookahead;
mod outlook;
mod placement;
mod table;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use lookahead::{Coverage, Lookahead, RatedMove};
use outlook::Outlook;
use table::EndingTables;

use crate::eval::Value;
use crate::rules::{Game, Move, Position};
use crate::search::deepening::root_moves;
use crate::search::{Limits, Line, Settings};

static TABLES: LazyLock<EndingTables> = LazyLock::new(EndingTables::default);

/// The method's lines, best first. None unless the mover can win against a bare king.
///
/// Once `is_late` says so, no more time goes into a table, and the move only keeps the win in hand.
pub fn lines(
    game: &Game,
    settings: &Settings,
    limits: &Limits,
    is_late: &dyn Fn() -> bool,
) -> Option<Vec<Line>> {
    let position = game.position();
    if !position.board().has_bare_king(!position.turn()) {
        return None;
    }
    winning_lines(Lookahead::new(game, &TABLES, is_late), position, settings, limits)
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
        lines.push(Line::exact(moves, value, rules.units()));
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
