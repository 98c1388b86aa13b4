//! Iterative deepening: the same scheme at depth 1, 2, 3, … until a limit is reached.

use std::time::Instant;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::absolute::Absolute;
use super::observer::Observer;
use super::root::{Root, RootMoves, Valued};
use super::searcher::{Job, Searcher};
use super::{Line, MAX_DEPTH, Report, Rounds, Scheme, Window};
use crate::eval::Value;
use crate::rules::{Move, Position};

/// What one depth found. A depth that was cut short may have found less than was asked, or nothing.
#[derive(Default)]
struct Iteration {
    lines: Vec<Valued>,
    rounds: Option<Rounds>,
}

/// The moves that the root may play, in the order that settles ties.
pub(super) fn root_moves(job: &Job, position: &Position) -> Vec<Move> {
    let mut moves = job.settings.parameters.readings.tie_order.moves(position.board()).to_vec();
    if moves.iter().any(|mv| job.limits.moves.contains(mv)) {
        moves.retain(|mv| job.limits.moves.contains(mv));
    }
    if job.settings.seed != 0 {
        moves.shuffle(&mut ChaCha8Rng::seed_from_u64(job.settings.seed ^ position.key().stir()));
    }
    moves
}

impl<O: Observer> Searcher<'_, O> {
    /// Searches ever deeper, and tells `progress` of each new result.
    pub fn deepen(&mut self, position: &Position, progress: &mut dyn FnMut(&Report)) -> Report {
        let started = Instant::now();
        let moves = root_moves(self.job, position);
        let wanted = self.job.limits.lines.min(moves.len()).max(1);
        let mut root = RootMoves::new(moves.clone(), wanted);
        let mut report = Report { best: moves.first().copied(), ..Report::default() };
        let mut preliminary = None;

        for depth in 1..=self.last_depth() {
            let iteration = match self.job.settings.scheme {
                _ if moves.is_empty() => {
                    let value = self.preliminary_value(position);
                    Iteration { lines: vec![Valued { value, moves: Vec::new() }], rounds: None }
                }
                Scheme::Absolute => {
                    self.search_root(Root(Absolute { depth }), &mut root, position, Window::OPEN);
                    Iteration { lines: std::mem::take(&mut root.best), rounds: None }
                }
                Scheme::Active1 | Scheme::Active2 | Scheme::Active3 => {
                    let value =
                        *preliminary.get_or_insert_with(|| self.preliminary_value(position));
                    self.active_lines(position, moves.clone(), depth, wanted, value)
                }
            };
            // The last best move is searched first, so even part of a depth improves on the one before.
            let improves = iteration.lines.len() >= report.lines.len().max(1);
            if improves {
                report.lines = iteration.lines.into_iter().map(|line| self.present(line)).collect();
                report.best = report.lines[0].moves.first().copied();
                report.rounds = iteration.rounds;
                report.depth = if moves.is_empty() { 0 } else { depth };
            }
            report.nodes = self.hand_in_nodes();
            report.elapsed = started.elapsed();
            report.longest_line = self.longest_line;
            report.table_fill = self.job.table.map_or(0, |table| table.fill());
            if improves {
                progress(&report);
            }
            if self.stopped || moves.is_empty() || self.is_enough(&report, moves.len()) {
                break;
            }
        }
        report
    }

    /// Each further line is the move that the scheme would play if those before it were barred.
    fn active_lines(
        &mut self,
        position: &Position,
        mut moves: Vec<Move>,
        depth: u8,
        wanted: usize,
        preliminary: Value,
    ) -> Iteration {
        let mut iteration = Iteration::default();
        while iteration.lines.len() < wanted
            && let Some((line, rounds)) = self.play_rounds(position, &moves, depth, preliminary)
        {
            moves.retain(|mv| line.moves.first() != Some(mv));
            iteration.lines.push(line);
            iteration.rounds.get_or_insert(rounds);
        }
        iteration
    }

    fn last_depth(&self) -> u8 {
        let limits = self.job.limits;
        let for_mate = limits.mate.map(|moves| moves.saturating_mul(2).saturating_sub(1));
        [limits.depth, for_mate].into_iter().flatten().fold(MAX_DEPTH, u8::min).max(1)
    }

    /// Whether another depth would be a waste of time.
    fn is_enough(&self, report: &Report, moves: usize) -> bool {
        let (job, mate) = (self.job, report.value().and_then(Value::mate));
        if mate
            .zip(job.limits.mate)
            .is_some_and(|(found, asked)| (1..=asked.into()).contains(&found))
        {
            return true;
        }
        let Some(share) = job.budget.share else { return false };
        if job.limits.depth.is_some() {
            return job.control.has_used(Some(share));
        }
        // A depth costs several times all those before it, so one begun late would not finish.
        (moves == 1 && !job.control.is_pondering()) || job.control.has_used(Some(share / 3))
    }

    fn present(&self, Valued { mut value, moves }: Valued) -> Line {
        // Where all mates are equal, the line still shows how far off this one is.
        if self.mate_distance(1) == 0 {
            value = value.rebased(-(moves.len() as i32));
        }
        Line { moves, value, centipawns: value.centipawns() }
    }
}
