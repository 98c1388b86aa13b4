//! Perfect play with four men or fewer, from the solver's tables.
//!
//! The tables are made when a process first needs them, on a thread of their own. A move that cannot
//! wait for them is left to the scheme, and the work goes on for the sake of the next move.

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{LazyLock, Mutex};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::eval::Value;
use crate::rules::{Game, Move, Position};
use crate::search::deepening::root_moves;
use crate::search::general::Path;
use crate::search::{Limits, Line, Settings};
use crate::solve::tables::Tables;
use crate::solve::{Budget, Exhausted};
use crate::support::threads::lock;

/// Room for the tables of any one ending. Those of earlier endings give way.
const MEGABYTES: usize = 96;
/// How often a search that waits for the tables looks at its clock.
const PATIENCE: Duration = Duration::from_millis(1);

/// One thread, since the solver would otherwise take every core, whatever `Threads` says. A panic
/// there only leaves the move to the scheme.
static MAKER: LazyLock<Option<ThreadPool>> =
    LazyLock::new(|| ThreadPoolBuilder::new().num_threads(1).panic_handler(|_| {}).build().ok());

static ORACLE: LazyLock<Mutex<Oracle>> = LazyLock::new(|| {
    Mutex::new(Oracle { tables: Tables::default(), budget: Budget::new(Duration::MAX, MEGABYTES) })
});

/// The best lines, best first. None if there are more men, if the tables are not ready before
/// `is_late` says so, or if a draw by the rules might come before their mate.
pub fn lines(
    game: &Game,
    settings: &Settings,
    limits: &Limits,
    is_late: &dyn Fn() -> bool,
) -> Option<Vec<Line>> {
    if !game.position().board().has_few_men() {
        return None;
    }
    let (sender, receiver) = mpsc::channel();
    let game = game.clone();
    let settings = settings.clone();
    let limits = limits.clone();
    MAKER.as_ref()?.spawn(move || {
        if let Ok(Some(lines)) = lock(&ORACLE).lines(&game, &settings, &limits) {
            // The search may have stopped waiting.
            let _ = sender.send(lines);
        }
    });
    loop {
        match receiver.recv_timeout(PATIENCE) {
            Ok(lines) => return Some(lines),
            Err(RecvTimeoutError::Timeout) if !is_late() => {}
            Err(_) => return None,
        }
    }
}

struct Oracle {
    tables: Tables,
    budget: Budget,
}

impl Oracle {
    fn lines(
        &mut self,
        game: &Game,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Option<Vec<Line>>, Exhausted> {
        let position = game.position();
        self.tables.begin_query();
        self.tables.prepare(position.board(), &self.budget)?;

        let mut rated = Vec::new();
        for mv in root_moves(position, settings, limits) {
            let value = self.value_of(position, mv)?;
            let is_draw = value == Value::DRAW;
            let prospects = if is_draw { self.prospects(position, mv, settings)? } else { value };
            rated.push((mv, value, prospects));
        }
        rated.sort_by_key(|&(_, value, prospects)| Reverse((value, prospects)));
        rated.truncate(limits.lines.max(1));

        let mut lines = Vec::new();
        for (mv, value, _) in rated {
            let mut moves = vec![mv];
            moves.extend(self.tables.mating_line(&position.after(mv), &self.budget)?);
            if value != Value::DRAW && self.may_be_drawn(game, moves.len())? {
                return Ok(None);
            }
            lines.push(Line::exact(moves, value, settings.scheme.rules().units()));
        }
        Ok(Some(lines))
    }

    /// What a move is worth to its mover, with a mate counted from before it.
    fn value_of(&mut self, position: &Position, mv: Move) -> Result<Value, Exhausted> {
        let Some(mate) = self.tables.solve(&position.board().after(mv), &self.budget)? else {
            return Ok(Value::DRAW);
        };
        let mated = Value::mated(usize::from(mate.plies) + 1);
        Ok(if mate.winner == position.turn() { -mated } else { mated })
    }

    /// The static value after a drawing move and the best reply that keeps the draw. Choosing by it
    /// keeps the men, and leaves an opponent room to go wrong.
    fn prospects(
        &mut self,
        position: &Position,
        mv: Move,
        settings: &Settings,
    ) -> Result<Value, Exhausted> {
        let after = position.after(mv);
        let mut values = Vec::new();
        for reply in after.legal_moves() {
            if self.value_of(&after, reply)? == Value::DRAW {
                let rules = settings.scheme.rules();
                values.push(rules.static_value(&after.after(reply), &settings.parameters));
            }
        }
        Ok(values.into_iter().min().unwrap_or(Value::DRAW))
    }

    /// Whether the game so far could cut short a mate of so many plies. Every ply comes nearer to the
    /// mate, so of the positions that have stood twice, only a nearer one could stand again.
    fn may_be_drawn(&mut self, game: &Game, plies: usize) -> Result<bool, Exhausted> {
        let path = Path::new(game);
        if path.reaches_fifty_moves(game.position(), plies as u8 - 1) {
            return Ok(true);
        }
        for position in game.reversible_tail() {
            if path.has_stood_twice(position)
                && let Some(mate) = self.tables.solve(position.board(), &self.budget)?
                && usize::from(mate.plies) < plies
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
