//! Sends an engine commands, and knows when each answer has ended.
//!
//! `readyok` alone does not end one, since many engines count on another thread and give it at once.
//! But `isready` brings out what an engine has not flushed, and clears the way for the next answer.

use std::time::Duration;

use anyhow::{anyhow, bail};

use super::layout::AnswerState;
use super::link::{EngineLink, EngineOutput};
use crate::support::excerpt;

/// How long to wait for an answer.
#[derive(Clone, Copy)]
pub struct AnswerWait {
    pub limit: Duration,
    /// A doubtful answer has ended after so long a silence.
    pub silence: Duration,
    /// A complete answer has ended after so long a silence.
    pub afterword: Duration,
}

pub struct Dialogue {
    pub name: String,
    link: Box<dyn EngineLink>,
    last_line: Option<String>,
    /// When the last line came, or the command was sent if none has come since.
    last_line_at: Duration,
    /// When the `isready` that is yet to be answered was sent.
    pinged_at: Option<Duration>,
    answers_pings: bool,
}

impl Dialogue {
    /// Waits for `uciok`. The engine is called `name` unless it names itself.
    pub fn open(link: Box<dyn EngineLink>, name: String, limit: Duration) -> anyhow::Result<Self> {
        let mut dialogue = Self {
            name,
            link,
            last_line: None,
            last_line_at: Duration::ZERO,
            pinged_at: None,
            answers_pings: false,
        };
        dialogue.send("uci");
        while dialogue.last_line.as_deref() != Some("uciok") {
            let Some(left) = limit.checked_sub(dialogue.link.now()) else {
                return Err(dialogue.timed_out("uci", limit));
            };
            match dialogue.link.receive(left) {
                EngineOutput::Line(line) => {
                    if let Some(name) = line.strip_prefix("id name ") {
                        dialogue.name = excerpt(name);
                    }
                    dialogue.last_line = Some(line);
                }
                EngineOutput::ReadyOk => {}
                EngineOutput::Silence => return Err(dialogue.timed_out("uci", limit)),
                EngineOutput::End => return Err(dialogue.ended_early("uci")),
            }
        }
        dialogue.ping();
        Ok(dialogue)
    }

    pub fn send(&mut self, command: &str) {
        self.link.send(command);
    }

    /// Sends a command, and gives `read` each line until the answer has ended. `state` is that of an
    /// answer with no lines. Returns the time to the last line.
    pub fn ask(
        &mut self,
        command: &str,
        wait: AnswerWait,
        mut state: AnswerState,
        mut read: impl FnMut(&str) -> Result<AnswerState, &'static str>,
    ) -> anyhow::Result<Duration> {
        let started = self.link.now();
        self.send(command);
        self.last_line = None;
        self.last_line_at = started;
        loop {
            let pause = (self.link.now() - started) / 8;
            let pause = pause.clamp(Duration::from_millis(2), Duration::from_millis(100));
            let output = self.link.receive(pause);
            if let EngineOutput::Line(line) = &output {
                self.last_line = Some(line.clone());
                self.last_line_at = self.link.now();
                state = match read(line) {
                    Ok(state) => state,
                    Err(why) => bail!("{} {why}{}", self.name, self.last_line_clause()),
                };
            }
            if output == EngineOutput::ReadyOk {
                self.pinged_at = None;
                self.answers_pings = true;
            }
            if self.has_ended(state, &output, wait) {
                return Ok(self.last_line_at - started);
            }
            if output == EngineOutput::End {
                return Err(self.ended_early(command));
            }
            let grace =
                if state == AnswerState::Unfinished { Duration::ZERO } else { wait.silence };
            if self.link.now() - started > wait.limit.saturating_add(grace.saturating_mul(2)) {
                return Err(self.timed_out(command, wait.limit));
            }
            let is_due = match output {
                EngineOutput::Line(_) => state == AnswerState::Complete,
                _ => output == EngineOutput::Silence,
            };
            if is_due && self.may_ping(state) {
                self.ping();
            }
        }
    }

    fn has_ended(&self, state: AnswerState, output: &EngineOutput, wait: AnswerWait) -> bool {
        let silence = match state {
            AnswerState::Unfinished => return false,
            AnswerState::Complete if *output == EngineOutput::End => return true,
            AnswerState::Complete => wait.afterword,
            AnswerState::Doubtful => wait.silence,
        };
        let has_caught_up = if self.answers_pings {
            *output == EngineOutput::ReadyOk
        } else {
            self.last_line.is_some()
        };
        has_caught_up && self.link.now() - self.last_line_at >= silence
    }

    /// An engine may swallow what it is sent while it counts, so the last `isready` may be lost.
    fn may_ping(&self, state: AnswerState) -> bool {
        const LOST_AFTER: Duration = Duration::from_millis(200);
        let Some(pinged_at) = self.pinged_at else { return true };
        self.answers_pings
            && state != AnswerState::Unfinished
            && self.link.now() - pinged_at > LOST_AFTER
    }

    fn ping(&mut self) {
        self.send("isready");
        self.pinged_at = Some(self.link.now());
    }

    fn timed_out(&self, command: &str, wait: Duration) -> anyhow::Error {
        anyhow!(
            "{} did not finish its answer to `{command}` in {:.1} s{}. \
            If it is only slow, give a longer --time",
            self.name,
            wait.as_secs_f64(),
            self.last_line_clause()
        )
    }

    fn ended_early(&mut self, command: &str) -> anyhow::Error {
        let status = self.link.quit().map_or(String::new(), |status| format!(" ({status})"));
        anyhow!(
            "{} ended{status} before it answered `{command}`{}",
            self.name,
            self.last_line_clause()
        )
    }

    /// The end of an error's message, which quotes the engine's last line.
    pub fn last_line_clause(&self) -> String {
        match &self.last_line {
            None => String::new(),
            Some(line) => format!("; its last line was `{}`", excerpt(line)),
        }
    }
}
