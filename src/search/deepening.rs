//! Iterative deepening: the same scheme at depth 1, 2, 3, … until a limit is reached.

use std::sync::atomic::Ordering;
use std::time::Instant;

use super::absolute::Absolute;
use super::exchange::wins_at_least;
use super::observer::Observer;
use super::root::{Root, RootMoves, Valued};
use super::searcher::{Job, Searcher};
use super::{Line, MAX_DEPTH, Report, Rounds, Scheme, Window};
use crate::eval::{Value, static_value};
use crate::random::Random;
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
        Random::new(job.settings.seed, position.key().stir()).shuffle(&mut moves);
    }
    moves
}

/// The move to play if a limit comes before any has been valued, as it can in the broad forced game.
fn unsearched_choice(job: &Job, position: &Position, moves: &[Move]) -> Option<Move> {
    let weights = &job.settings.parameters.weights;
    moves.iter().copied().min_by_key(|&mv| {
        (!wins_at_least(position.board(), mv, 0), static_value(&position.after(mv), weights))
    })
}

impl<O: Observer> Searcher<'_, O> {
    /// Searches ever deeper, and tells `progress` of each new result.
    pub fn deepen(&mut self, position: &Position, progress: &mut dyn FnMut(&Report)) -> Report {
        let moves = root_moves(self.job, position);
        if self.job.settings.scheme != Scheme::Extended
            || self.helpers.is_empty()
            || moves.is_empty()
        {
            return self.iterate(position, &moves, progress);
        }
        let lead = |search: &mut Self| {
            let report = search.iterate(position, &moves, progress);
            search.job.over.store(true, Ordering::Relaxed);
            report
        };
        let (report, _) = self.with_helpers(lead, |helper| {
            helper.help_extended(position, &moves, helper.last_depth())
        });
        Report { nodes: self.hand_in_nodes(), ..report }
    }

    fn iterate(
        &mut self,
        position: &Position,
        moves: &[Move],
        progress: &mut dyn FnMut(&Report),
    ) -> Report {
        let started = Instant::now();
        let wanted = self.job.limits.lines.min(moves.len()).max(1);
        let mut root = RootMoves::new(moves.to_vec(), wanted);
        let mut report =
            Report { best: unsearched_choice(self.job, position, moves), ..Report::default() };
        let (mut preliminary, mut settled_for) = (None, 0);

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
                Scheme::Extended => Iteration {
                    lines: self.extended_lines(position, &mut root, depth, report.value()),
                    rounds: None,
                },
                Scheme::Active1 | Scheme::Active2 | Scheme::Active3 => {
                    let value =
                        *preliminary.get_or_insert_with(|| self.preliminary_value(position));
                    self.active_lines(position, moves.to_vec(), depth, wanted, value)
                }
            };
            // The last best move is searched first, so even part of a depth improves on the one before.
            let improves = iteration.lines.len() >= report.lines.len().max(1);
            if improves {
                report.lines = iteration.lines.into_iter().map(|line| self.present(line)).collect();
                let best = report.lines[0].moves.first().copied();
                settled_for = if std::mem::replace(&mut report.best, best) == best {
                    settled_for + 1
                } else {
                    0
                };
                report.rounds = iteration.rounds;
                report.depth = if moves.is_empty() { 0 } else { depth };
            }
            report.nodes = self.hand_in_nodes();
            report.elapsed = started.elapsed();
            report.longest_line = self.longest_line;
            report.table_fill = match &self.memory.active {
                Some(memory) => memory.fill(),
                None => self.job.table.map_or(0, |table| table.fill()),
            };
            if improves {
                progress(&report);
            }
            if self.stopped || moves.is_empty() || self.is_enough(&report, moves.len(), settled_for)
            {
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
        // Reductions may hide a mate for several depths more.
        let spare = if self.job.settings.scheme == Scheme::Extended { 16 } else { 0 };
        let for_mate = limits
            .mate
            .map(|moves| moves.saturating_mul(2).saturating_sub(1).saturating_add(spare));
        [limits.depth, for_mate].into_iter().flatten().fold(MAX_DEPTH, u8::min).max(1)
    }

    /// Whether another depth would be a waste of time.
    fn is_enough(&self, report: &Report, moves: usize, settled_for: usize) -> bool {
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
        let percent = match self.job.settings.scheme {
            // The longer the best move has stood, the less likely another depth is to change it.
            Scheme::Extended => [130, 100, 85, 75, 65, 58][settled_for.min(5)],
            // A depth costs several times all those before it, so one begun late would not finish.
            _ => 33,
        };
        (moves == 1 && !job.control.is_pondering())
            || job.control.has_used(Some(share / 100 * percent))
    }

    fn present(&self, Valued { mut value, moves }: Valued) -> Line {
        // Where all mates are equal, the line still shows how far off this one is.
        if self.mate_distance(1) == 0 {
            value = value.rebased(-(moves.len() as i32));
        }
        let in_centipawns = self.job.settings.scheme == Scheme::Extended && !value.is_decisive();
        Line {
            moves,
            value,
            centipawns: if in_centipawns { value.positional() } else { value.centipawns() },
        }
    }
}
