//! Iterative deepening: what is kept of each depth, and whether there is time for another.
//!
//! The loop over the depths is each scheme's own.

use std::ops::RangeInclusive;
use std::time::Instant;

use super::limits::Limits;
use super::report::{Line, Report};
use super::rounds::Rounds;
use super::watch::Watch;
use crate::eval::{Value, static_value};
use crate::rules::{Move, Position};
use crate::search::general::ordering::exchange::wins_at_least;
use crate::search::general::{MAX_DEPTH, Observer, Searcher, Valued};
use crate::search::settings::Settings;
use crate::support::random::Random;
use crate::support::slots::Key;

/// The moves that the root may play, in the order that settles ties.
pub fn root_moves(position: &Position, settings: &Settings, limits: &Limits) -> Vec<Move> {
    let mut moves = settings.parameters.readings.tie_order.moves(position.board()).to_vec();
    if moves.iter().any(|mv| limits.moves.contains(mv)) {
        moves.retain(|mv| limits.moves.contains(mv));
    }
    if settings.seed != 0 {
        Random::new(settings.seed, position.key().stir()).shuffle(&mut moves);
    }
    moves
}

/// The move to play if a limit comes before any has been valued, as it can in the broad forced game.
fn unsearched_choice(position: &Position, settings: &Settings, moves: &[Move]) -> Option<Move> {
    let weights = &settings.parameters.weights;
    moves.iter().copied().min_by_key(|&mv| {
        (!wins_at_least(position.board(), mv, 0), static_value(&position.after(mv), weights))
    })
}

/// What one depth found. A depth that was cut short may have found less than was asked, or nothing.
pub struct Iteration {
    pub depth: u8,
    pub lines: Vec<Valued>,
    pub rounds: Option<Rounds>,
    /// How full the table is, in thousandths.
    pub table_fill: u16,
    /// How the scheme shows its values.
    pub centipawns: fn(Value) -> i32,
}

pub struct Deepening<'a> {
    pub position: &'a Position,
    /// As [`root_moves`] gives them.
    pub moves: Vec<Move>,
    pub limits: &'a Limits,
    pub watch: &'a Watch,
    /// For how many depths the best move has stayed the same.
    pub settled_for: usize,
    report: Report,
    started: Instant,
    progress: &'a mut dyn FnMut(&Report),
}

impl<'a> Deepening<'a> {
    pub fn new(
        position: &'a Position,
        settings: &Settings,
        limits: &'a Limits,
        watch: &'a Watch,
        progress: &'a mut dyn FnMut(&Report),
    ) -> Self {
        let (moves, started) = (root_moves(position, settings, limits), Instant::now());
        let report =
            Report { best: unsearched_choice(position, settings, &moves), ..Report::default() };
        Self { position, moves, limits, watch, settled_for: 0, report, started, progress }
    }

    /// How many lines each depth should find.
    pub fn wanted(&self) -> usize {
        self.limits.lines.min(self.moves.len()).max(1)
    }

    /// The best move's value so far.
    pub fn value(&self) -> Option<Value> {
        self.report.value()
    }

    /// The depths to search. A mate that is asked for may need `spare` more than its length.
    pub fn depths(&self, spare: u8) -> RangeInclusive<u8> {
        let plies = |moves: u8| moves.saturating_mul(2).saturating_sub(1).saturating_add(spare);
        let limits = [self.limits.depth, self.limits.mate.map(plies)];
        1..=limits.into_iter().flatten().fold(MAX_DEPTH, u8::min).max(1)
    }

    /// Takes in a depth, and tells the caller if it improves on the last.
    pub fn record<M>(&mut self, search: &mut Searcher<impl Observer, M>, iteration: Iteration) {
        search.hand_in_nodes();
        let Iteration { depth, lines, rounds, table_fill, centipawns } = iteration;
        let report = &mut self.report;
        (report.nodes, report.elapsed) = (self.watch.nodes(), self.started.elapsed());
        (report.longest_line, report.table_fill) = (search.longest_line, table_fill);
        // The last best move is searched first, so even part of a depth improves on the one before.
        if lines.len() < report.lines.len().max(1) {
            return;
        }
        let show = |Valued { mut value, moves }| {
            // Where all mates are equal, the line still shows how far off this one is.
            if search.mate_distance(1) == 0 {
                value = value.rebased(-(moves.len() as i32));
            }
            Line { moves, value, centipawns: centipawns(value) }
        };
        report.lines = lines.into_iter().map(show).collect();
        let best = report.lines[0].moves.first().copied();
        self.settled_for = if report.best == best { self.settled_for + 1 } else { 0 };
        (report.best, report.depth, report.rounds) = (best, depth, rounds);
        (self.progress)(report);
    }

    /// Whether to stop here. On a clock, no depth begins after so many percent of the move's share.
    pub fn is_enough(&self, percent: u32) -> bool {
        let (Watch { budget, timer, .. }, limits) = (self.watch, self.limits);
        let mate = self.value().and_then(Value::mate).zip(limits.mate);
        if self.watch.is_over()
            || mate.is_some_and(|(found, asked)| (1..=asked.into()).contains(&found))
        {
            return true;
        }
        let Some(share) = budget.share else { return false };
        if limits.depth.is_some() {
            return timer.has_used(Some(share));
        }
        (self.moves.len() == 1 && !timer.is_pondering())
            || timer.has_used(Some(share / 100 * percent))
    }

    pub fn finish(self) -> Report {
        Report { nodes: self.watch.nodes(), ..self.report }
    }
}
