//! Another UCI engine, asked for its `go perft`.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow, bail};

use crate::notation::UciMove;
use crate::support::excerpt;

/// The wait for `uciok`, and the least for a count.
const PATIENCE: Duration = Duration::from_secs(10);
/// A path may take so many times as long as in the last count before the engine is taken to hang.
const SLOWDOWN: f64 = 10.0;
const LONGEST_LINE: u64 = 4_096;
/// Even an engine that lists every move twice has fewer.
const MOST_MOVES: usize = 4_096;

/// What an engine answers.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Division {
    pub moves: Vec<(UciMove, u128)>,
    pub total: u128,
}

pub struct Rival {
    pub name: String,
    process: Child,
    input: Option<ChildStdin>,
    output: Receiver<String>,
    last_line: String,
    time_limit: Option<Duration>,
    /// In its largest count so far, with the size of that.
    seconds_per_path: (f64, u128),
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
        let mut process = command.spawn().with_context(|| match name.contains(' ') {
            true => {
                format!("cannot start `{name}` (an engine's own arguments go last, after `--`)")
            }
            false => format!("cannot start `{name}`"),
        })?;
        let (input, printed) = (process.stdin.take(), process.stdout.take());
        let (sender, output) = mpsc::sync_channel(256);
        let (last_line, seconds_per_path) = (String::new(), (0.0, 0));
        let mut rival =
            Self { name, process, input, output, last_line, time_limit, seconds_per_path };
        std::thread::Builder::new().spawn(move || {
            printed.into_iter().flat_map(lines_of).try_for_each(|line| sender.send(line))
        })?;
        let mut own_name = None;
        rival.ask("uci", time_limit.unwrap_or(PATIENCE), |line| {
            own_name = line.strip_prefix("id name ").map(excerpt).or(own_name.take());
            Ok(line == "uciok")
        })?;
        rival.name = own_name.unwrap_or_else(|| rival.name.clone());
        Ok(rival)
    }

    /// `position` is a UCI command, and `paths` about how many there are to count.
    pub fn divide(&mut self, position: &str, depth: u8, paths: u128) -> anyhow::Result<Division> {
        let expected = SLOWDOWN * self.seconds_per_path.0 * paths as f64;
        let wait = Duration::try_from_secs_f64(expected).unwrap_or(Duration::MAX);
        let (mut division, started) = (Division::default(), Instant::now());
        let wait = self.time_limit.unwrap_or(wait.saturating_add(PATIENCE));
        self.say(position);
        self.ask(&format!("go perft {depth}"), wait, |line| division.read(line))
            .with_context(|| format!("after `{position}`"))?;
        if paths > self.seconds_per_path.1 {
            self.seconds_per_path = (started.elapsed().as_secs_f64() / paths as f64, paths);
        }
        Ok(division)
    }

    /// An engine that has stopped reading is found out when its answer does not come.
    fn say(&mut self, command: &str) {
        if let Some(input) = &mut self.input {
            let _ = input.write_all(format!("{command}\n").as_bytes());
        }
    }

    /// Gives `hear` each line of the answer until it says that the answer is whole.
    fn ask(
        &mut self,
        command: &str,
        wait: Duration,
        mut hear: impl FnMut(&str) -> Result<bool, &'static str>,
    ) -> anyhow::Result<()> {
        self.say(command);
        self.last_line.clear();
        let started = Instant::now();
        loop {
            let left = wait.checked_sub(started.elapsed()).ok_or(RecvTimeoutError::Timeout);
            let line = match left.and_then(|left| self.output.recv_timeout(left)) {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) => {
                    let (seconds, last) = (wait.as_secs_f64(), self.last_words());
                    bail!(
                        "{} did not finish its answer to `{command}` in {seconds:.1} s{last}. \
                        If it is only slow, give a longer --time",
                        self.name
                    )
                }
                Err(RecvTimeoutError::Disconnected) => {
                    let status = self.end().map_or(String::new(), |status| format!(" ({status})"));
                    bail!(
                        "{} ended{status} before it answered `{command}`{}",
                        self.name,
                        self.last_words()
                    )
                }
            };
            self.last_line = line;
            let fault = |why| anyhow!("{} {why}{}", self.name, self.last_words());
            if hear(&self.last_line).map_err(fault)? {
                return Ok(());
            }
        }
    }

    fn last_words(&self) -> String {
        match self.last_line.as_str() {
            "" => String::new(),
            line => format!("; its last line was `{}`", excerpt(line)),
        }
    }

    /// Its exit status, if it ends by itself.
    fn end(&mut self) -> Option<std::process::ExitStatus> {
        self.say("quit");
        self.input = None;
        for _ in 0..100 {
            if let Ok(Some(status)) = self.process.try_wait() {
                return Some(status);
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        let _ = self.process.kill().and_then(|()| self.process.wait());
        None
    }
}

impl Drop for Rival {
    fn drop(&mut self) {
        self.end();
    }
}

/// The lines that are not blank, trimmed. A very long one comes in pieces.
fn lines_of(printed: impl Read) -> impl Iterator<Item = String> {
    let mut printed = BufReader::new(printed);
    let mut next = move || -> io::Result<_> {
        let mut line = Vec::new();
        let length = printed.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)?;
        Ok((length > 0).then(|| String::from_utf8_lossy(&line).trim().to_owned()))
    };
    std::iter::from_fn(move || next().ok()?).filter(|line| !line.is_empty())
}

impl Division {
    /// Takes in a line, and says whether it is the last. UCI does not define them, so Stockfish's
    /// form is read loosely: a move and its count on each line, and then the total.
    pub fn read(&mut self, line: &str) -> Result<bool, &'static str> {
        let line = line.to_lowercase().replace(',', "");
        let words = line.split([' ', '\t', ':', '=']).filter(|word| !["", "-"].contains(word));
        let words = Vec::from_iter(words.skip_while(|word| ["info", "string"].contains(word)));
        let Some((&first, rest)) = words.split_first() else { return Ok(false) };
        let number = rest.iter().find_map(|word| word.parse().ok());
        if first == "bestmove" || (line.starts_with("info") && words.contains(&"score")) {
            return Err("searches when told `go perft`, so it seems not to have that command");
        }
        if let (Ok(mv), Some(count)) = (first.parse(), number) {
            self.moves.push((mv, count));
            return if self.moves.len() > MOST_MOVES {
                Err("lists moves without end")
            } else {
                Ok(false)
            };
        }
        let after_nodes = words.iter().skip_while(|&&word| !["nodes", "total"].contains(&word));
        let is_summary = !line.starts_with("info") || !self.moves.is_empty();
        let total = match rest {
            [] => first.parse().ok(),
            _ => after_nodes.filter(|_| is_summary).find_map(|word| word.parse().ok()),
        };
        self.total = total.unwrap_or_default();
        match total {
            Some(1..) if self.moves.is_empty() => Err("gives a total but no count for each move"),
            _ => Ok(total.is_some()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(printed: &str) -> Result<Option<Division>, &'static str> {
        let mut division = Division::default();
        for line in lines_of(printed.as_bytes()) {
            if division.read(&line)? {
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
