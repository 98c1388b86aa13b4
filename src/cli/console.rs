//! Results on standard output; messages and progress on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use serde::Serialize;

use crate::notation::text::{FaultLog, InputError};
use crate::support::interrupt;

/// The exit status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    CheckFailed = 1,
    BadInput = 2,
    OutOfBudget = 3,
    Interrupted = interrupt::EXIT_STATUS as isize,
}

impl Status {
    pub const fn of_check(passed: bool) -> Self {
        if passed { Self::Done } else { Self::CheckFailed }
    }
}

pub struct Console {
    out: BufWriter<Stdout>,
    pub json: bool,
    errors: FaultLog<'static>,
}

impl Console {
    pub fn new(json: bool) -> Self {
        let errors = FaultLog::new(|error| {
            fail(error);
        });
        Self { out: BufWriter::with_capacity(1 << 16, io::stdout()), json, errors }
    }

    /// Reports a bad line or game, after which the command goes on. Past a few, they are counted.
    pub fn reject(&mut self, error: InputError) -> Status {
        self.errors.add_fault("bad lines and games", error);
        Status::BadInput
    }

    /// Prints a line for people at once, or nothing under `--json`.
    pub fn text(&mut self, line: impl Display) -> io::Result<()> {
        if self.json {
            return Ok(());
        }
        writeln!(self.out, "{line}")?;
        self.out.flush()
    }

    /// Prints a command's result: as JSON under `--json`, and otherwise for people.
    pub fn show(&mut self, result: &(impl Serialize + Display)) -> io::Result<()> {
        self.text(result)?;
        self.value(result)
    }

    /// Prints one result of a sequence for people, without flushing. Under `--json` it returns the
    /// result instead, for the caller to put into the sequence's array.
    pub fn show_item(
        &mut self,
        result: &(impl Serialize + Display),
    ) -> anyhow::Result<Option<serde_json::Value>> {
        if self.json {
            return Ok(Some(serde_json::to_value(result)?));
        }
        writeln!(self.out, "{result}")?;
        Ok(None)
    }

    /// Prints the result under `--json`, or nothing without it.
    pub fn value(&mut self, value: impl Serialize) -> io::Result<()> {
        if self.json {
            serde_json::to_writer(&mut self.out, &value)?;
            writeln!(self.out)?;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.errors.finish();
        self.out.flush()
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

pub fn fail(error: impl Display) -> Status {
    note(format_args!("error: {error:#}"));
    Status::BadInput
}

/// Whether the reader of the output has gone, as `head` does. It wants no more, which is no error.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// A bar that shows only on a terminal, and leaves nothing behind.
pub fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len}  {elapsed}, {eta} left  {msg}");
    ProgressBar::new(length)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}

/// Shows a bar in percent while `work` runs. `work` calls its argument with each further fraction done.
pub fn with_progress<T>(work: impl FnOnce(&(dyn Fn(f64) + Sync)) -> T) -> T {
    const WHOLE: u64 = 1 << 48;
    let style = ProgressStyle::with_template("{bar:30} {percent}%  {elapsed}{left}")
        .unwrap_or_else(|_| ProgressStyle::default_bar())
        .with_key("left", write_time_left);
    let bar = progress_bar(WHOLE).with_style(style);
    if bar.is_hidden() {
        return work(&|_| ());
    }
    bar.enable_steady_tick(Duration::from_millis(250));
    work(&|fraction| bar.inc((fraction * WHOLE as f64) as u64))
}

/// The work comes in large lumps, so only the whole time so far says how long the rest will take.
fn write_time_left(state: &ProgressState, out: &mut dyn std::fmt::Write) {
    let done = f64::from(state.fraction());
    if done < 1e-3 {
        return;
    }
    let seconds = state.elapsed().as_secs_f64() * (1.0 - done) / done;
    if let Ok(left) = Duration::try_from_secs_f64(seconds) {
        let _ = write!(out, ", about {:#} left", HumanDuration(left));
    }
}

/// A spinner, for work of unknown length.
pub fn spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed}  {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(150));
    bar
}

/// A number with commas between its thousands.
pub fn grouped(number: impl Into<u128>) -> String {
    let digits = number.into().to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A number with its noun, such as `1 node` or `1,024 nodes`.
pub fn counted(count: u64, singular: &str, plural: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { singular } else { plural })
}

/// A time and a rate, such as `0.25 s, 12.3 million a second`.
pub fn pace(count: impl Into<u128>, elapsed: Duration) -> String {
    let seconds = elapsed.as_secs_f64().max(1e-6);
    format!("{seconds:.2} s, {:.1} million a second", count.into() as f64 / seconds / 1e6)
}
