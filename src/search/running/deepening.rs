//! Iterative deepening: what is kept of each depth, and whether there is time for another.
//!
//! The loop over the depths is each scheme's own.

use std::cmp::Reverse;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::keeper::{LimitKeeper, Seen};
use super::limits::Limits;
use super::report::{Bound, Line, Report};
use super::rounds::Rounds;
use super::salvage::{Judge, Salvage};
use super::scale::Scale;
use crate::eval::Value;
use crate::rules::{Move, Position};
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

/// What one depth found. A depth that was cut short may have found less than was asked, or nothing.
pub struct Iteration {
    pub depth: u8,
    pub lines: Vec<Valued>,
    pub rounds: Option<Rounds>,
    pub scale: &'static Scale,
}

pub struct Deepening<'a> {
    pub position: &'a Position,
    /// As [`root_moves`] gives them.
    pub moves: Vec<Move>,
    pub limits: &'a Limits,
    pub keeper: &'a LimitKeeper,
    /// For how many depths the best move has stayed the same.
    pub settled_for: usize,
    /// The move to play if the best is a draw by the fifty-move rule, which all quiet moves tie for.
    pub soundest: Option<Move>,
    /// Vouches for a move that is played in place of the search's own.
    pub judge: Judge<'a>,
    report: Report,
    /// What the last finished depth made of the moves.
    finished: Seen,
    progress: &'a mut dyn FnMut(&Report),
}

impl<'a> Deepening<'a> {
    pub fn new(
        position: &'a Position,
        settings: &Settings,
        limits: &'a Limits,
        keeper: &'a LimitKeeper,
        progress: &'a mut dyn FnMut(&Report),
    ) -> Self {
        Self {
            position,
            moves: root_moves(position, settings, limits),
            limits,
            keeper,
            settled_for: 0,
            soundest: None,
            judge: &|_| None,
            report: Report::default(),
            finished: Seen::default(),
            progress,
        }
    }

    /// How many lines each depth should find.
    pub fn wanted(&self) -> usize {
        self.limits.lines.min(self.moves.len()).max(1)
    }

    /// The best move's value so far.
    pub fn value(&self) -> Option<Value> {
        self.report.value()
    }

    /// The depth of that value.
    pub const fn depth(&self) -> u8 {
        self.report.depth
    }

    pub fn depths(&self) -> RangeInclusive<u8> {
        1..=self.limits.depth.unwrap_or(MAX_DEPTH).clamp(1, MAX_DEPTH)
    }

    /// Gives the moves and the time that the M-20 would have spent on the depth that is recorded next.
    pub const fn estimate(&mut self, moves: u64, time: Duration) {
        (self.report.m20_moves, self.report.m20_time) = (moves, Some(time));
    }

    /// Takes in a depth, and tells the caller if it changes the result.
    pub fn record<M>(&mut self, search: &mut Searcher<impl Observer, M>, iteration: Iteration) {
        search.hand_in_nodes();
        let (report, seen) = (&mut self.report, self.keeper.take_seen());
        (report.nodes, report.elapsed) = (self.keeper.nodes(), self.keeper.elapsed());
        report.longest_line = report.longest_line.max(search.longest_line);
        report.table_fill = (search.table_fill)(search.memory);

        let Iteration { depth, mut lines, rounds, scale } = iteration;
        // A selective scheme may find a better line once its own choice is barred.
        let first_move = |lines: &[Valued]| lines.first()?.moves.first().copied();
        let own_choice = first_move(&lines);
        lines.sort_by_key(|line| Reverse(line.value));
        let own_choice = own_choice.filter(|_| own_choice != first_move(&lines));
        let show = |Valued { mut value, moves, at_least }| {
            // Where all mates are equal, the line still shows how far off this one is.
            if search.mate_distance(1) == 0 {
                value = value.rebased(-(moves.len() as i32));
            }
            // A mate whose line is not whole is known only to come no later.
            let is_partial = value.mate_plies().is_some_and(|plies| plies as usize > moves.len());
            let bound = match (at_least, is_partial) {
                (false, false) => Bound::Exact,
                (false, true) if value < Value::DRAW => Bound::Upper,
                _ => Bound::Lower,
            };
            Line { moves, value, centipawns: (scale.centipawns)(value), bound }
        };
        let mut lines = Vec::from_iter(lines.into_iter().map(show));
        if !search.stopped {
            self.finished = seen;
        } else if self.salvage(search.shared.settings, scale, &mut lines, &seen) {
            return self.announce();
        }
        if !lines.is_empty() {
            (self.report.lines, self.report.depth, self.report.rounds) = (lines, depth, rounds);
            self.report.own_choice = own_choice;
            self.announce();
        }
    }

    /// Empties the lines of a depth that was cut short, unless they improve on the report's. Says
    /// whether it has changed the report instead.
    fn salvage(
        &mut self,
        settings: &Settings,
        scale: &Scale,
        lines: &mut Vec<Line>,
        seen: &Seen,
    ) -> bool {
        let (report, parameters) = (&mut self.report, &settings.parameters);
        let (position, moves, judge) = (self.position, &self.moves, self.judge);
        let salvage = Salvage { position, moves, parameters, scale, judge };
        let alone = |mv, value, bound| Line {
            moves: vec![mv],
            value,
            centipawns: (scale.centipawns)(value),
            bound,
        };
        // The last best move is searched first, so even part of a depth improves on the one before.
        if lines.len() < report.lines.len() {
            lines.clear();
        }
        let unsearched = report.lines.is_empty();
        if unsearched {
            report.lines.extend(
                salvage.unsearched_choice().map(|(mv, value)| alone(mv, value, Bound::Exact)),
            );
        }
        let Some(last) = report.lines.first() else { return false };
        let (Some(&chosen), expected) = (lines.first().unwrap_or(last).moves.first(), last.value)
        else {
            return false;
        };
        let Some(other) = salvage.way_out(chosen, expected, seen, &self.finished) else {
            return unsearched && lines.is_empty();
        };
        let known = report.lines.iter().position(|line| line.moves[0] == other);
        let place = known.unwrap_or_else(|| {
            // The finished depth showed only that it is no better than the best.
            report.lines[0] = alone(other, expected, Bound::Upper);
            0
        });
        report.lines[..=place].rotate_right(1);
        true
    }

    fn announce(&mut self) {
        let report = &mut self.report;
        if let Some(soundest) = self.soundest
            && let [best, others @ ..] = &mut report.lines[..]
            && best.value == Value::DRAW
            && self.position.after(best.moves[0]).halfmove_clock() > 0
        {
            let old = std::mem::replace(&mut best.moves, vec![soundest]);
            others
                .iter_mut()
                .filter(|line| line.moves[0] == soundest)
                .for_each(|line| line.moves.clone_from(&old));
        }
        let best = report.lines[0].moves.first().copied();
        self.settled_for = if report.best == best { self.settled_for + 1 } else { 0 };
        report.best = best;
        (self.progress)(report);
    }

    /// Whether the mate that was asked for has been found.
    pub fn has_mate(&self) -> bool {
        let mate = self.value().and_then(Value::mate).zip(self.limits.mate);
        mate.is_some_and(|(found, asked)| (1..=asked.into()).contains(&found))
    }

    pub const fn rule_out_mate(&mut self, moves: u8) {
        self.report.ruled_out_mates = moves;
    }

    /// Whether to stop here. On a clock, no depth begins after so many percent of the move's share.
    pub fn is_enough(&self, percent: u32) -> bool {
        let (LimitKeeper { budget, timer, .. }, limits) = (self.keeper, self.limits);
        if self.keeper.is_over() || self.has_mate() {
            return true;
        }
        let Some(share) = budget.share else { return false };
        let has_used = |time| timer.spent().is_some_and(|spent| spent.reaches(time));
        if limits.depth.is_some() {
            return has_used(share);
        }
        (self.moves.len() == 1 && !timer.is_pondering()) || has_used(share / 100 * percent)
    }

    pub fn finish(self) -> Report {
        Report { nodes: self.keeper.nodes(), ..self.report }
    }
}
