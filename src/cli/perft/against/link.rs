//! The pipes to another engine.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::Context;

use crate::support::excerpt;

const LONGEST_LINE: u64 = 4_096;

#[derive(Debug, PartialEq, Eq)]
pub enum EngineOutput {
    /// A line that is not blank, trimmed. A very long one comes in pieces.
    Line(String),
    ReadyOk,
    /// Nothing came in time.
    Silence,
    /// The engine has closed its output.
    End,
}

/// An engine and the clock by which it is timed.
pub trait EngineLink {
    fn send(&mut self, command: &str);

    fn receive(&mut self, wait: Duration) -> EngineOutput;

    /// The time since the engine started.
    fn now(&self) -> Duration;

    /// Ends the engine, and returns its exit status unless it had to be killed.
    fn quit(&mut self) -> Option<ExitStatus>;
}

pub struct EngineProcess {
    process: Child,
    input: Option<ChildStdin>,
    output: Receiver<EngineOutput>,
    started: Instant,
}

impl EngineProcess {
    pub fn start(program: &Path, arguments: &[OsString]) -> anyhow::Result<Self> {
        let name = excerpt(&program.to_string_lossy());
        // A bare name may mean a file in this folder, where only Windows would look.
        let program = if program.is_file() { &Path::new(".").join(program) } else { program };
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().with_context(|| {
            if name.contains(' ') {
                format!("cannot start `{name}` (an engine's own arguments go last, after `--`)")
            } else {
                format!("cannot start `{name}`")
            }
        })?;
        let input = process.stdin.take();
        let printed = process.stdout.take().context("the engine has no output")?;
        let (sender, output) = mpsc::sync_channel(256);
        let engine = Self { process, input, output, started: Instant::now() };
        std::thread::Builder::new().spawn(move || {
            for output in outputs_of(printed) {
                if sender.send(output).is_err() {
                    break;
                }
            }
        })?;
        Ok(engine)
    }
}

impl EngineLink for EngineProcess {
    /// A failed write is ignored: an engine that has stopped reading is found out when it does not answer.
    fn send(&mut self, command: &str) {
        if let Some(input) = &mut self.input {
            let _ = input.write_all(format!("{command}\n").as_bytes());
        }
    }

    fn receive(&mut self, wait: Duration) -> EngineOutput {
        match self.output.recv_timeout(wait) {
            Ok(output) => output,
            Err(RecvTimeoutError::Timeout) => EngineOutput::Silence,
            Err(RecvTimeoutError::Disconnected) => EngineOutput::End,
        }
    }

    fn now(&self) -> Duration {
        self.started.elapsed()
    }

    /// The engine has half a second in which to quit.
    fn quit(&mut self) -> Option<ExitStatus> {
        self.send("quit");
        self.input = None;
        for _ in 0..100 {
            if let Ok(Some(status)) = self.process.try_wait() {
                return Some(status);
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        if self.process.kill().is_ok() {
            let _ = self.process.wait();
        }
        None
    }
}

impl Drop for EngineProcess {
    fn drop(&mut self) {
        self.quit();
    }
}

/// One of an engine's threads may print `readyok` in the middle of another's line, which is then joined up.
pub fn outputs_of(printed: impl Read) -> impl Iterator<Item = EngineOutput> {
    const READY_OK: &str = "readyok";
    let mut printed = BufReader::new(printed);
    let mut line = String::new();
    let mut is_whole = false;
    std::iter::from_fn(move || {
        loop {
            if is_whole {
                is_whole = false;
                let line = std::mem::take(&mut line);
                if !line.trim().is_empty() {
                    return Some(EngineOutput::Line(line.trim().to_owned()));
                }
            }
            let mut bytes = Vec::new();
            if printed.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut bytes).ok()? == 0 {
                return None;
            }
            let text = String::from_utf8_lossy(&bytes);
            let Some((before, after)) = text.split_once(READY_OK) else {
                line += &text;
                is_whole = true;
                continue;
            };
            line += before;
            line += after.trim_end();
            is_whole = !after.trim_end().is_empty() || line.len() as u64 > LONGEST_LINE;
            return Some(EngineOutput::ReadyOk);
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_readyok_within_a_line_is_taken_out_of_it() {
        for printed in [
            "readyok\r\n\r\n e2e4: 600\r\n",
            "e2e4: readyok\n600\n",
            "e2e4: 6readyok00\n\n",
            "readyoke2e4: 600\n\n",
            "e2e4: 600readyok\n\n",
        ] {
            let outputs: Vec<_> = outputs_of(printed.as_bytes()).collect();
            let row = EngineOutput::Line("e2e4: 600".to_owned());
            assert_eq!(outputs, [EngineOutput::ReadyOk, row], "{printed}");
        }
    }
}
