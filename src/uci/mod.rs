//! The Universal Chess Interface. All use of vampirc-uci stays in this module.
//!
//! This thread reads. A [`worker`] carries out the commands in order, so that `stop`, `ponderhit`
//! and `isready` are heard while it searches.

pub(crate) mod command;
mod commentary;
mod go;
mod moves;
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

/// A `go` that the worker has not answered yet.
struct Pending {
    stop: Stop,
    timer: Timer,
    /// Whether only the user can end it.
    endless: bool,
}

/// Speaks UCI on standard input and output until `quit` or the end of the input.
pub(crate) fn run() {
    let (tasks, inbox) = mpsc::channel();
    thread::scope(|scope| {
        scope.spawn(|| Worker::default().run(inbox));
        let pending = read_commands(&tasks);
        pending.iter().for_each(|search| search.stop.stop());
        drop(tasks);
    });
}

/// Returns the searches that are still unanswered.
fn read_commands(tasks: &mpsc::Sender<Task>) -> Vec<Pending> {
    let (mut lines, mut pending) = (Lines::stdin().plain(), Vec::<Pending>::new());
    loop {
        let command = match lines.advance() {
            Ok(true) => command::parse(lines.text()),
            Ok(false) => break,
            // The line may have been a position, so the old one cannot be trusted.
            Err(error) => Command::Position(Err(error.cause)),
        };
        // The worker gives a search's stop signal just before it answers.
        pending.retain(|search| !search.stop.is_stopped());
        let task = match command {
            Command::Quit => return pending,
            Command::Stop => {
                pending.iter().for_each(|search| search.stop.stop());
                continue;
            }
            Command::PonderHit => {
                pending.iter().for_each(|search| search.timer.start_clock());
                continue;
            }
            Command::IsReady if !pending.is_empty() => {
                output::ready();
                continue;
            }
            Command::Go(go) => {
                stop_endless(&pending);
                let (stop, timer) = (Stop::default(), Timer::default());
                let endless = go.infinite || go.ponder;
                // The GUI's clock is running, even if the worker is still busy with an option.
                if pending.is_empty() {
                    go.start(&timer);
                }
                pending.push(Pending { stop: stop.clone(), timer: timer.clone(), endless });
                Task::Search(go, stop, timer)
            }
            other => Task::Other(other),
        };
        if tasks.send(task).is_err() {
            break;
        }
    }
    stop_endless(&pending);
    let end_of_input = Instant::now();
    while end_of_input.elapsed() < GRACE && pending.iter().any(|search| !search.stop.is_stopped()) {
        thread::sleep(Duration::from_millis(1));
    }
    pending
}

fn stop_endless(pending: &[Pending]) {
    pending.iter().filter(|search| search.endless).for_each(|search| search.stop.stop());
}
