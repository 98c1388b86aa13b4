//! Iterative deepening: what each depth has found, and whether there is time for another.
//!
//! The loop over the depths is each scheme's own.

use std::cmp::Reverse;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::general::{MAX_DEPTH, Observer, RootLine, RootValues, Scoring, Searcher, Supervisor};
use super::limits::Limits;
use super::report::{Basis, Bound, Line, Report, Rounds};
use super::settings::Settings;
use crate::eval::Value;
use crate::rules::{Move, Position};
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

/// What a scheme found at one depth. A depth that was cut short may have fewer lines than were wanted.
pub struct Iteration {
    pub depth: u8,
    pub lines: Vec<RootLine>,
    pub rounds: Option<Rounds>,
}

/// A depth as it is handed to whoever chooses the move.
pub struct SearchedDepth<'a> {
    /// The depth's own lines, best first, and the counts of the whole search so far.
    pub report: Report,
    pub root_values: RootValues,
    pub is_finished: bool,
    /// The settings that it was searched with, which the search for a mate changes.
    pub settings: &'a Settings,
}

/// Gives the search's new result, from its result so far and another depth. None if the old one stands.
pub type Choose<'a> = dyn FnMut(&Report, SearchedDepth) -> Option<Report> + 'a;

pub struct Deepening<'a> {
    pub position: &'a Position,
    /// As [`root_moves`] gives them.
    pub moves: Vec<Move>,
    pub limits: &'a Limits,
    pub supervisor: &'a Supervisor,
    /// For how many depths the best move has stayed the same.
    pub settled_for: usize,
    /// Whether anything but the last depth may be of use. If not, a scheme whose depths do not help
    /// each other can leave out the rest.
    pub wants_every_depth: bool,
    /// The time that the move had taken before the search began, which is no part of its share.
    waited: Duration,
    report: Report,
    choose: &'a mut Choose<'a>,
}

impl<'a> Deepening<'a> {
    pub fn new(
        position: &'a Position,
        settings: &Settings,
        limits: &'a Limits,
        supervisor: &'a Supervisor,
        choose: &'a mut Choose<'_>,
    ) -> Self {
        Self {
            position,
            moves: root_moves(position, settings, limits),
            limits,
            supervisor,
            settled_for: 0,
            wants_every_depth: limits.nodes.is_some()
                || limits.time.is_some()
                || limits.clock.is_some(),
            waited: supervisor.timer.elapsed(),
            report: Report::default(),
            choose,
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

    /// The depth at which the best move has its value.
    pub const fn depth(&self) -> u8 {
        self.report.depth
    }

    pub fn depths(&self) -> RangeInclusive<u8> {
        1..=self.limits.depth.unwrap_or(MAX_DEPTH).clamp(1, MAX_DEPTH)
    }

    /// Gives the moves and the time that the M-20 would have spent on the depth that is recorded next.
    pub const fn estimate(&mut self, moves: u64, time: Duration) {
        self.report.m20_moves = moves;
        self.report.m20_time = Some(time);
    }

    /// Takes in a depth, finished or not.
    pub fn record<M>(&mut self, search: &mut Searcher<impl Observer, M>, iteration: Iteration) {
        search.hand_in_nodes();
        self.report.nodes = self.supervisor.nodes();
        self.report.elapsed = self.supervisor.elapsed();
        self.report.longest_line = self.report.longest_line.max(search.longest_line);
        self.report.table_fill = (search.table_fill)(search.memory);

        let searched = SearchedDepth {
            report: self.report_of(iteration, search.shared.scoring),
            root_values: self.supervisor.take_root_values(),
            is_finished: !search.stopped,
            settings: search.shared.settings,
        };
        if let Some(report) = (self.choose)(&self.report, searched) {
            self.settled_for =
                if report.best == self.report.best { self.settled_for + 1 } else { 0 };
            self.report = report;
        }
    }

    fn report_of(&self, iteration: Iteration, scoring: Scoring) -> Report {
        let Iteration { depth, mut lines, rounds } = iteration;
        let first_move = |lines: &[RootLine]| lines.first()?.moves.first().copied();
        let own_choice = first_move(&lines);
        // A selective scheme may find a better line once its own choice is barred.
        lines.sort_by_key(|line| Reverse(line.value));
        Report {
            own_choice: if own_choice == first_move(&lines) { None } else { own_choice },
            lines: lines.into_iter().map(|line| reported_line(line, scoring)).collect(),
            depth,
            rounds,
            basis: Basis::Search,
            is_partial: false,
            last_finished: None,
            ..self.report
        }
    }

    /// Whether the mate that was asked for has been found.
    pub fn has_mate(&self) -> bool {
        self.limits.mate.is_some_and(|moves| self.report.mates_within(moves))
    }

    pub const fn rule_out_mate(&mut self, moves: u8) {
        self.report.ruled_out_mates = moves;
    }

    /// Whether to stop here. On a clock, no depth begins after so many percent of the move's share.
    pub fn is_enough(&self, percent: u32) -> bool {
        if self.supervisor.is_over() || self.has_mate() {
            return true;
        }
        let Some(clock) = self.limits.clock else { return false };
        let timer = &self.supervisor.timer;
        let has_searched_for = |time| timer.has_used(self.waited + time);
        if self.limits.depth.is_some() {
            return has_searched_for(clock.share());
        }
        let has_no_choice = self.moves.len() == 1 && !timer.is_pondering();
        has_no_choice || has_searched_for(clock.share() / 100 * percent)
    }

    /// Whether the search has ended for any other reason than that it reached a given depth.
    pub fn is_cut_short(&self) -> bool {
        let is_left_for_the_clock =
            self.limits.clock.is_some() && self.report.depth < *self.depths().end();
        self.limits.depth.is_none() || self.supervisor.is_over() || is_left_for_the_clock
    }

    pub fn finish(self) -> Report {
        Report { nodes: self.supervisor.nodes(), ..self.report }
    }
}

fn reported_line(line: RootLine, scoring: Scoring) -> Line {
    let RootLine { mut value, moves, at_least, tree } = line;
    // Where all mates are equal, the line still shows how far off this one is.
    if !scoring.counts_plies_to_mate {
        value = value.rebased(-(moves.len() as i32));
    }
    // A mate whose line is not whole is known only to come no later.
    let is_partial = value.mate_plies().is_some_and(|plies| plies as usize > moves.len());
    let bound = if !at_least && !is_partial {
        Bound::Exact
    } else if !at_least && value < Value::DRAW {
        Bound::Upper
    } else {
        Bound::Lower
    };
    Line {
        moves,
        value,
        centipawns: scoring.units.centipawns(value),
        bound,
        tree,
        is_doubtful: false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::{Clock, Stop, Timer};

    #[test]
    fn a_wait_before_the_search_is_no_part_of_its_share() {
        // A share is a millisecond.
        let clock = Clock::new(Duration::from_millis(24), Duration::ZERO);
        let limits = Limits { clock: Some(clock), ..Limits::default() };
        let supervisor = Supervisor::new(&Limits::default(), Stop::default(), Timer::started());
        let wait = Duration::from_millis(3);
        std::thread::sleep(wait);

        let position = Position::start();
        let mut choose = |_: &Report, _: SearchedDepth| None;
        let mut deepening =
            Deepening::new(&position, &Settings::default(), &limits, &supervisor, &mut choose);
        assert!(deepening.waited >= wait);
        deepening.waited = Duration::from_secs(3_600);
        assert!(!deepening.is_enough(100));
        deepening.waited = Duration::ZERO;
        assert!(deepening.is_enough(100));
    }
}
