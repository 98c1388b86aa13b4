//! Another UCI engine, asked for its `go perft`.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow, bail};

use crate::notation::UciMove;
use crate::support::excerpt;

/// The wait for `uciok`, and the shortest wait for a count.
const LEAST_WAIT: Duration = Duration::from_secs(10);
/// A path may take so many times as long as in the last count before the engine is taken to hang.
const SLOWDOWN: f64 = 10.0;
const LONGEST_LINE: u64 = 4_096;
/// Even an engine that lists every move twice has fewer.
const MOST_MOVES: usize = 4_096;

/// An engine's answer to `go perft`: its count below each move, and its total.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Division {
    pub moves: Vec<(UciMove, u128)>,
    pub total: u128,
}

/// Whether an engine's answer goes on after a line.
#[derive(PartialEq, Eq)]
enum AnswerState {
    Unfinished,
    Complete,
}

pub struct Rival {
    pub name: String,
    process: Child,
    input: Option<ChildStdin>,
    output: Receiver<String>,
    last_line: String,
    time_limit: Option<Duration>,
    /// The number of paths in the engine's largest count so far.
    largest_count: u128,
    /// The engine's speed in that count.
    seconds_per_path: f64,
}

impl Rival {
    /// Without a `time_limit`, the wait for each count is judged from the earlier ones.
    pub fn start(
        program: &Path,
        arguments: &[OsString],
        time_limit: Option<Duration>,
    ) -> anyhow::Result<Self> {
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
        let mut rival = Self {
            name,
            process,
            input,
            output,
            last_line: String::new(),
            time_limit,
            largest_count: 0,
            seconds_per_path: 0.0,
        };
        std::thread::Builder::new().spawn(move || {
            for line in lines_of(printed) {
                if sender.send(line).is_err() {
                    break;
                }
            }
        })?;
        rival.handshake()?;
        Ok(rival)
    }

    /// Waits for `uciok`, and takes the name that the engine gives itself.
    fn handshake(&mut self) -> anyhow::Result<()> {
        let mut own_name = None;
        self.ask("uci", self.time_limit.unwrap_or(LEAST_WAIT), |line| {
            if let Some(name) = line.strip_prefix("id name ") {
                own_name = Some(excerpt(name));
            }
            Ok(if line == "uciok" { AnswerState::Complete } else { AnswerState::Unfinished })
        })?;
        if let Some(name) = own_name {
            self.name = name;
        }
        Ok(())
    }

    /// `position` is a UCI command, and `paths` about how many there are to count.
    pub fn divide(&mut self, position: &str, depth: u8, paths: u128) -> anyhow::Result<Division> {
        let expected = SLOWDOWN * self.seconds_per_path * paths as f64;
        let wait = Duration::try_from_secs_f64(expected).unwrap_or(Duration::MAX);
        let wait = self.time_limit.unwrap_or(wait.saturating_add(LEAST_WAIT));
        let mut division = Division::default();
        let started = Instant::now();
        self.send(position);
        self.ask(&format!("go perft {depth}"), wait, |line| division.read(line))
            .with_context(|| format!("after `{position}`"))?;
        if paths > self.largest_count {
            self.largest_count = paths;
            self.seconds_per_path = started.elapsed().as_secs_f64() / paths as f64;
        }
        Ok(division)
    }

    /// A failed write is ignored: an engine that has stopped reading is found out when it does not answer.
    fn send(&mut self, command: &str) {
        if let Some(input) = &mut self.input {
            let _ = input.write_all(format!("{command}\n").as_bytes());
        }
    }

    /// Sends a command, and gives `read` each line of the answer until that is complete.
    fn ask(
        &mut self,
        command: &str,
        wait: Duration,
        mut read: impl FnMut(&str) -> Result<AnswerState, &'static str>,
    ) -> anyhow::Result<()> {
        self.send(command);
        self.last_line.clear();
        let started = Instant::now();
        loop {
            let received = match wait.checked_sub(started.elapsed()) {
                Some(left) => self.output.recv_timeout(left),
                None => Err(RecvTimeoutError::Timeout),
            };
            self.last_line = match received {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) => return Err(self.timed_out(command, wait)),
                Err(RecvTimeoutError::Disconnected) => return Err(self.ended_early(command)),
            };
            match read(&self.last_line) {
                Ok(AnswerState::Unfinished) => {}
                Ok(AnswerState::Complete) => return Ok(()),
                Err(why) => bail!("{} {why}{}", self.name, self.last_line_clause()),
            }
        }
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
        let status = self.quit().map_or(String::new(), |status| format!(" ({status})"));
        anyhow!(
            "{} ended{status} before it answered `{command}`{}",
            self.name,
            self.last_line_clause()
        )
    }

    /// The end of an error's message, which quotes the engine's last line.
    fn last_line_clause(&self) -> String {
        match self.last_line.as_str() {
            "" => String::new(),
            line => format!("; its last line was `{}`", excerpt(line)),
        }
    }

    /// Tells the engine to quit, and returns its exit status. After half a second it is killed instead.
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

impl Drop for Rival {
    fn drop(&mut self) {
        self.quit();
    }
}

/// The lines that are not blank, trimmed. A very long one comes in pieces.
fn lines_of(printed: impl Read) -> impl Iterator<Item = String> {
    let mut printed = BufReader::new(printed);
    let lines = std::iter::from_fn(move || {
        let mut line = Vec::new();
        match printed.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line) {
            Ok(0) | Err(_) => None,
            Ok(_) => Some(String::from_utf8_lossy(&line).trim().to_owned()),
        }
    });
    lines.filter(|line| !line.is_empty())
}

impl Division {
    /// Takes in a line of the answer. UCI does not define its form, so Stockfish's is read loosely: a
    /// move and its count on each line, and then the total.
    fn read(&mut self, line: &str) -> Result<AnswerState, &'static str> {
        let line = line.to_lowercase().replace(',', "");
        let is_info = line.starts_with("info");
        let words: Vec<_> = line
            .split([' ', '\t', ':', '='])
            .filter(|word| !["", "-"].contains(word))
            .skip_while(|word| ["info", "string"].contains(word))
            .collect();
        let Some((&first, rest)) = words.split_first() else { return Ok(AnswerState::Unfinished) };
        if first == "bestmove" || (is_info && words.contains(&"score")) {
            return Err("searches when told `go perft`, so it seems not to have that command");
        }
        if let Ok(mv) = first.parse()
            && let Some(count) = rest.iter().find_map(|word| word.parse().ok())
        {
            self.moves.push((mv, count));
            if self.moves.len() > MOST_MOVES {
                return Err("lists moves without end");
            }
            return Ok(AnswerState::Unfinished);
        }
        let total = if rest.is_empty() {
            first.parse().ok()
        } else if is_info && self.moves.is_empty() {
            // Before the moves, an `info` line speaks of other nodes, such as a network's.
            None
        } else {
            let mut labelled = words.iter().skip_while(|word| !["nodes", "total"].contains(word));
            labelled.find_map(|word| word.parse().ok())
        };
        let Some(total) = total else { return Ok(AnswerState::Unfinished) };
        if total > 0 && self.moves.is_empty() {
            return Err("gives a total but no count for each move");
        }
        self.total = total;
        Ok(AnswerState::Complete)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(printed: &str) -> Result<Option<Division>, &'static str> {
        let mut division = Division::default();
        for line in lines_of(printed.as_bytes()) {
            if division.read(&line)? == AnswerState::Complete {
                return Ok(Some(division));
            }
        }
        Ok(None)
    }

    #[test]
    fn the_usual_forms_of_an_answer_read_alike() {
        let moves = vec![("e2e4".parse().unwrap(), 1_200), ("a7a8q".parse().unwrap(), 0)];
        let expected = Division { moves, total: 1_200 };
        for printed in [
            "info string NNUE uses 3 nodes\ne2e4: 1200\na7a8q: 0\n\nNodes searched: 1200\n",
            "e2e4 1200\r\na7a8Q 0\r\n\r\n1200\r\n",
            " e2e4 - 1,200\n a7a8q - 0\nTotal: 1,200 (3 ms)",
            "info string e2e4 = 1200\ninfo string a7a8q = 0\ninfo depth 2 time 7 nodes 1200",
        ] {
            assert_eq!(read(printed).unwrap().as_ref(), Some(&expected), "{printed}");
        }
        assert_eq!(read("Nodes searched: 0"), Ok(Some(Division::default())));
        assert_eq!(read("e2e4: 20\nUnknown command"), Ok(None));
    }

    #[test]
    fn an_answer_that_is_no_division_is_refused() {
        for (printed, why) in [
            ("info depth 1 score cp 3 nodes 20 pv e2e4", "searches"),
            ("bestmove e2e4", "searches"),
            ("Nodes: 400", "no count for each move"),
            (&"e2e4: 1\n".repeat(5_000), "without end"),
        ] {
            assert!(read(printed).unwrap_err().contains(why), "{why}");
        }
    }
}
