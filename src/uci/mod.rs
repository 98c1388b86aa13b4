//! The Universal Chess Interface. All use of vampirc-uci stays in this module.
//!
//! This thread reads. A [`worker`] carries out the commands in order, so that `stop`, `ponderhit`
//! and `isready` are heard while it searches.

pub(crate) mod command;
mod commentary;
mod go;
mod options;
mod output;
mod worker;

use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use command::Command;
use worker::{Task, Worker};

use crate::notation::text::Lines;
use crate::search::{Stop, Timer};

/// How long a search with a limit may go on after the input has ended, so that
/// `echo go depth 5 | chessbyte` gives its answer.
const GRACE: Duration = Duration::from_secs(1);

/// How long `isready` waits for a perft, so that scripts which ask it after a short one get the count first.
const PERFT_PATIENCE: Duration = Duration::from_millis(200);

/// A `go` that the worker has not answered yet.
struct Pending {
    stop: Stop,
    timer: Timer,
    kind: GoKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum GoKind {
    Limited,
    /// A search that only the user can end.
    Endless,
    /// Only `stop` ends a perft early, so that a script may send `quit` right behind it.
    Perft,
}

impl Pending {
    fn is_answered(&self) -> bool {
        self.stop.is_stopped()
    }
}

/// Speaks UCI on standard input and output until `quit` or the end of the input.
pub(crate) fn run() {
    let (tasks, inbox) = mpsc::channel();
    thread::scope(|scope| {
        scope.spawn(|| Worker::default().run(inbox));
        let pending = read_commands(&tasks);
        stop_all(&pending, |kind| kind != GoKind::Perft);
        drop(tasks);
    });
}

/// Returns the searches that are still unanswered.
fn read_commands(tasks: &mpsc::Sender<Task>) -> Vec<Pending> {
    let mut lines = Lines::stdin().plain();
    let mut pending: Vec<Pending> = Vec::new();
    loop {
        let command = match lines.advance() {
            Ok(true) => command::parse(lines.text()),
            Ok(false) => break,
            // The line may have been a position, so the old one cannot be trusted.
            Err(error) => Command::Position(Err(error.cause)),
        };
        // The worker gives a search's stop signal just before it answers.
        pending.retain(|search| !search.is_answered());
        let task = match command {
            Command::Quit => return pending,
            Command::Stop => {
                stop_all(&pending, |_| true);
                continue;
            }
            Command::PonderHit => {
                for search in &pending {
                    search.timer.start_clock();
                }
                continue;
            }
            Command::IsReady if !pending.is_empty() => {
                if pending.iter().all(|search| search.kind == GoKind::Perft) {
                    wait_for(&pending, PERFT_PATIENCE);
                }
                output::ready();
                continue;
            }
            Command::Perft(depth) => {
                stop_all(&pending, |kind| kind == GoKind::Endless);
                let stop = Stop::default();
                pending.push(Pending {
                    stop: stop.clone(),
                    timer: Timer::default(),
                    kind: GoKind::Perft,
                });
                Task::Perft(depth, stop)
            }
            Command::Go(go) => {
                stop_all(&pending, |kind| kind == GoKind::Endless);
                let stop = Stop::default();
                let timer = Timer::default();
                let kind = if go.infinite || go.ponder { GoKind::Endless } else { GoKind::Limited };
                // The GUI's clock is running, even if the worker is still busy with an option.
                if pending.is_empty() {
                    go.start(&timer);
                }
                pending.push(Pending { stop: stop.clone(), timer: timer.clone(), kind });
                Task::Search(go, stop, timer)
            }
            other => Task::Other(other),
        };
        if tasks.send(task).is_err() {
            break;
        }
    }
    stop_all(&pending, |kind| kind == GoKind::Endless);
    wait_for(&pending, GRACE);
    pending
}

fn stop_all(pending: &[Pending], is_meant: impl Fn(GoKind) -> bool) {
    for search in pending {
        if is_meant(search.kind) {
            search.stop.stop();
        }
    }
}

fn wait_for(pending: &[Pending], longest: Duration) {
    let start = Instant::now();
    while start.elapsed() < longest && !pending.iter().all(Pending::is_answered) {
        thread::sleep(Duration::from_millis(1));
    }
}
