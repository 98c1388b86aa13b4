//! Reads from a node's record whether a quiet move was dropped with others, which leaves no mark.

use crate::rules::{Board, Move};
use crate::search::general::ordering::Checks;
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::settings::{Settings, Technique};
use crate::search::vocabulary::Skip;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dropped {
    No,
    /// Along with this move, which was skipped for this reason.
    With(Move, Skip),
    /// The record fits either.
    Perhaps,
}

/// For a move that was neither searched nor skipped. `first` is the first move searched, and `cutter`
/// the one that ended the node.
pub fn was_dropped(
    settings: &Settings,
    board: &Board,
    skipped: &[(Move, Skip)],
    [first, cutter]: [Option<Move>; 2],
    mv: Move,
) -> Dropped {
    let spares = settings.parameters.techniques.has(Technique::SparedChecks);
    let checks = if spares { Checks::of(board) } else { Checks::NONE };
    let may_drop = |(_, skip): &&(Move, Skip)| matches!(skip, Skip::Late | Skip::Futility);
    let skips = Vec::from_iter(skipped.iter().filter(may_drop));
    // After a drop only spared moves are left, so none before the last other one can have made it.
    let skips = &skips[skips.iter().rposition(|it| !checks.include(it.0)).unwrap_or(0)..];
    let Some(&&(with, skip)) = skips.first().filter(|_| board.is_quiet(mv) && !checks.include(mv))
    else {
        return Dropped::No;
    };
    match cutter {
        // The skip may have been a killer's, which drops nothing.
        Some(it) if board.is_quiet(it) && checks.include(it) => Dropped::Perhaps,
        // Only losing captures come after the quiet moves.
        Some(it) if board.is_quiet(it) || cutter == first || wins_at_least(board, it, 0) => {
            Dropped::No
        }
        _ if skips.iter().all(|it| it.1 == skip) => Dropped::With(with, skip),
        _ => Dropped::Perhaps,
    }
}
