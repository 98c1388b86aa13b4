//! `chessbyte analyse --list`: a search of each position in a test suite, and the score.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::ensure;
use serde::Serialize;

use super::analysis::{Analysis, VALUE_WIDTH};
use crate::cli::args;
use crate::cli::console::{Console, Status, progress_bar, warn};
use crate::explain::Wording;
use crate::notation::list::PositionList;
use crate::play::suite::{Attempt, TestPosition};
use crate::rules::Move;
use crate::search::{Engine, Hooks, Limits, Pulse, Report, Settings, Stop, Worth};
use crate::support::{on_one_line, threads};

pub fn analyse_list(
    console: &mut Console,
    path: &Path,
    settings: &Settings,
    limits: &Limits,
) -> anyhow::Result<Status> {
    let mut result = SuiteResult::default();
    let mut suite = Vec::new();
    let mut list = PositionList::new(args::lines(path)?);
    while let Some(read) = list.next() {
        match read.and_then(|reading| TestPosition::new(&reading, &list.lines)) {
            Ok(test) => suite.push(test),
            Err(error) => {
                console.reject(error);
                result.skipped += 1;
            }
        }
    }
    ensure!(!suite.is_empty(), "{}: there is no position to search", list.lines.name());

    let width = suite.iter().map(|test| label(test).chars().count()).fold(0, usize::max);
    let bar = progress_bar(suite.len() as u64);
    search_in_order(&suite, settings, limits, |test, report| {
        let position = PositionResult::new(test, settings, report);
        bar.suspend(|| console.text(format!("{:<width$}  {position}", label(test))))?;
        bar.inc(1);
        result.add(position);
        Ok(())
    })?;
    bar.finish_and_clear();
    console.show(&result)?;
    Ok(if result.skipped > 0 { Status::BadInput } else { Status::Done })
}

fn label(test: &TestPosition) -> String {
    test.id.as_deref().map_or(format!("line {}", test.line_number), on_one_line)
}

/// Searches on all cores, and hands each report to `take` in the order of the suite. The engines
/// forget between positions, so no result depends on which of them took it.
fn search_in_order<'s>(
    suite: &'s [TestPosition],
    settings: &Settings,
    limits: &Limits,
    mut take: impl FnMut(&'s TestPosition, &Report) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let engines = engines_for_all_cores(settings, suite.len())?;
    let next_to_search = &AtomicUsize::new(0);
    let stop = &Stop::default();
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for mut engine in engines {
            let sender = sender.clone();
            scope.spawn(move || {
                loop {
                    let index = next_to_search.fetch_add(1, Ordering::Relaxed);
                    let Some(test) = suite.get(index) else { return };
                    engine.new_game();
                    let hooks = Hooks { pulse: Some(warn_of_runaway), ..Hooks::default() };
                    let report = engine.search_with(&test.game, limits, hooks.abandoned_by(stop));
                    if sender.send((index, report)).is_err() {
                        return;
                    }
                }
            });
        }
        // The loop below ends with the last sender.
        drop(sender);
        let mut early = BTreeMap::new();
        let mut next_to_take = 0;
        for (index, report) in receiver {
            early.insert(index, report);
            while let Some(report) = early.remove(&next_to_take) {
                if let Err(error) = take(&suite[next_to_take], &report) {
                    stop.stop();
                    return Err(error);
                }
                next_to_take += 1;
            }
        }
        Ok(())
    })
}

/// As many engines as give each thread a core, while there are positions and memory for them.
fn engines_for_all_cores(settings: &Settings, positions: usize) -> anyhow::Result<Vec<Engine>> {
    let first = Engine::new(settings.clone())?;
    if let Some(warning) = first.lack_of_threads() {
        warn(warning);
    }
    let wanted = (threads::available() / first.threads()).min(positions);
    let mut engines = vec![first];
    while engines.len() < wanted
        && let Ok(engine) = Engine::new(settings.clone())
    {
        engines.push(engine);
    }
    Ok(engines)
}

fn warn_of_runaway(pulse: &Pulse) {
    if let Some(warning) = pulse.runaway_warning("--line-limit") {
        warn(warning);
    }
}

#[derive(Default, Serialize)]
struct SuiteResult<'a> {
    solved: usize,
    /// How many positions ask for something.
    total: usize,
    /// How many lines could not be read.
    skipped: usize,
    positions: Vec<PositionResult<'a>>,
}

#[derive(Serialize)]
struct PositionResult<'a> {
    id: Option<&'a str>,
    fen: String,
    solved: Option<bool>,
    bm: &'a [Move],
    am: &'a [Move],
    dm: Option<i32>,
    #[serde(flatten)]
    analysis: Analysis<'a>,
    #[serde(skip)]
    attempt: Attempt,
    /// The move and its value in words, and what the suite asks for.
    #[serde(skip)]
    details: String,
}

impl<'a> SuiteResult<'a> {
    fn add(&mut self, position: PositionResult<'a>) {
        if let Some(is_solved) = position.solved {
            self.total += 1;
            self.solved += usize::from(is_solved);
        }
        self.positions.push(position);
    }
}

impl<'a> PositionResult<'a> {
    fn new(test: &'a TestPosition, settings: &Settings, report: &Report) -> Self {
        let position = test.game.position();
        let wording = Wording::new(position, settings).at_depth(report.depth);
        let best = report.best.map_or("-".to_owned(), |best| wording.san(best));
        let value = report.lines.first().map(|line| wording.value(Worth::from(line)));
        let details = format!("{best:<7}  {:<VALUE_WIDTH$}  {test}", value.unwrap_or_default());
        let attempt = test.judge(report);
        Self {
            id: test.id.as_deref(),
            fen: position.to_string(),
            solved: attempt.is_solved(),
            bm: &test.best,
            am: &test.avoid,
            dm: test.mate,
            analysis: Analysis::of(&test.game, settings, report),
            attempt,
            details,
        }
    }
}

impl fmt::Display for PositionResult<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = match self.solved {
            Some(true) => "solved",
            Some(false) => "missed",
            None => "-",
        };
        write!(f, "{word:<6}  {}", self.details.trim_end())
    }
}

/// All that follows the rows of the positions.
impl fmt::Display for SuiteResult<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\nSolved {} of {}.", self.solved, self.total)?;
        let has_move_only = |position: &&PositionResult| position.attempt == Attempt::MoveOnly;
        for (count, what) in [
            (self.positions.iter().filter(has_move_only).count(), "Right move, but not the mate"),
            (self.positions.len() - self.total, "Not counted, with no bm, am or dm"),
            (self.skipped, "Bad lines skipped"),
        ] {
            if count > 0 {
                write!(f, " {what}: {count}.")?;
            }
        }
        Ok(())
    }
}
