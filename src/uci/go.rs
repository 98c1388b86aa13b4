//! The words after `go`. They are read here, since vampirc-uci panics on large numbers and keeps
//! only one of `ponder`, `movetime` and the clocks.

use std::time::Duration;

use super::options::Options;
use crate::notation::uci_move::read_move;
use crate::rules::Position;
use crate::search::{Clock, Limits, MAX_DEPTH, Timer};
use crate::support::excerpt;

const NUMERIC: [&str; 9] =
    ["wtime", "btime", "winc", "binc", "movestogo", "depth", "nodes", "mate", "movetime"];

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Go {
    pub infinite: bool,
    pub ponder: bool,
    /// By colour.
    times: [Option<Duration>; 2],
    increments: [Duration; 2],
    moves_to_go: Option<u32>,
    depth: Option<u8>,
    nodes: Option<u64>,
    mate: Option<u8>,
    move_time: Option<Duration>,
    search_moves: Vec<String>,
    /// What was ignored, and why.
    faults: Vec<String>,
}

impl Go {
    pub fn read(words: &[&str]) -> Self {
        let mut go = Self::default();
        let mut words = words.iter().map(|word| word.to_ascii_lowercase()).peekable();
        while let Some(word) = words.next() {
            let mut argument = || words.next_if(|next| !is_keyword(next));
            match word.as_str() {
                "infinite" => go.infinite = true,
                "ponder" => go.ponder = true,
                "searchmoves" => go.search_moves.extend(std::iter::from_fn(argument)),
                name if NUMERIC.contains(&name) => {
                    match argument().as_deref().and_then(read_number) {
                        Some(number) => go.set(name, number),
                        None => go.faults.push(format!("`{name}` needs a number")),
                    }
                }
                _ => go.faults.push(format!("`{}` is not a part of `go`", excerpt(&word))),
            }
        }
        go
    }

    fn set(&mut self, name: &str, number: u64) {
        let time = Duration::from_millis(number);
        let plies = number.clamp(1, MAX_DEPTH.into()) as u8;
        let side = usize::from(name.starts_with('b'));
        match name {
            "wtime" | "btime" => self.times[side] = Some(time),
            "winc" | "binc" => self.increments[side] = time,
            "movestogo" => self.moves_to_go = Some(number.try_into().unwrap_or(u32::MAX)),
            "depth" => self.depth = Some(plies),
            "nodes" => self.nodes = Some(number),
            "mate" => self.mate = Some(plies),
            _ => self.move_time = Some(time),
        }
    }

    pub fn start(&self, timer: &Timer) {
        if !self.ponder {
            timer.start_clock();
        }
        timer.start_thinking();
    }

    /// Whether the protocol forbids `bestmove` until `stop`, even if the search is over.
    pub fn holds_answer(&self, timer: &Timer) -> bool {
        self.infinite || timer.is_pondering()
    }

    /// The limits of the search. `warn` hears of each thing that had to be ignored.
    pub fn limits(
        &self,
        position: &Position,
        options: &Options,
        mut warn: impl FnMut(&str),
    ) -> Limits {
        for fault in &self.faults {
            warn(fault);
        }
        let mut limits = Limits {
            depth: self.depth,
            nodes: self.nodes,
            mate: self.mate,
            lines: options.lines,
            ..Limits::default()
        };
        for word in &self.search_moves {
            match read_move(position, word) {
                Ok(mv) => limits.moves.push(mv),
                Err(why) => warn(&why),
            }
        }
        if self.infinite {
            return limits;
        }

        let overhead = options.move_overhead;
        let us = position.turn() as usize;
        limits.time = self.move_time.map(|time| time - overhead.min(time / 2));
        limits.clock = self.times[us].or(self.times[1 - us]).map(|remaining| Clock {
            remaining,
            increment: self.increments[us],
            moves_to_go: self.moves_to_go,
            overhead,
        });
        if self.mate.is_none() {
            limits.depth = self.depth.or(options.depth);
        }
        // A misspelt limit must not turn into a search without end.
        let unlimited =
            Limits { lines: limits.lines, moves: limits.moves.clone(), ..Limits::default() };
        if limits == unlimited && !self.faults.is_empty() {
            limits.depth = Some(1);
        }
        limits
    }
}

fn is_keyword(word: &str) -> bool {
    NUMERIC.contains(&word) || ["infinite", "ponder", "searchmoves"].contains(&word)
}

/// A negative number counts as 0, as an overrun clock does, and a huge one as the largest. Some
/// GUIs send fractions of a millisecond, which are dropped.
fn read_number(word: &str) -> Option<u64> {
    // Without a digit it could be `inf` or `nan`.
    if !word.contains(|letter: char| letter.is_ascii_digit()) {
        return None;
    }
    let number = match word.parse::<u64>() {
        Ok(number) => number,
        Err(_) => word.parse::<f64>().ok()? as u64,
    };
    Some(number.min(u64::MAX / 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn go(words: &str) -> Go {
        Go::read(&words.split_whitespace().collect::<Vec<_>>())
    }

    #[test]
    fn nothing_is_dropped_or_cut() {
        let read = go(
            "ponder movetime 100 wtime -5 btime 1000 nodes 9999999999999 depth 300 mate 999 movestogo 300 ",
        );
        let expected = Go {
            ponder: true,
            move_time: Some(Duration::from_millis(100)),
            times: [Some(Duration::ZERO), Some(Duration::from_secs(1))],
            nodes: Some(9_999_999_999_999),
            depth: Some(MAX_DEPTH),
            mate: Some(MAX_DEPTH),
            moves_to_go: Some(300),
            ..Go::default()
        };
        assert_eq!(read, expected);
    }

    #[test]
    fn a_fractional_clock_is_a_clock() {
        assert_eq!(
            go("wtime 1500.5 btime 2e3 winc 10.0 binc -0.4"),
            go("wtime 1500 btime 2000 winc 10 binc 0")
        );
        assert_eq!(go("wtime nan btime inf").faults.len(), 2);
    }

    #[test]
    fn the_answer_waits_for_stop_or_for_ponderhit() {
        for (words, at_first, after_ponderhit) in [
            ("depth 1", false, false),
            ("infinite", true, true),
            ("ponder movetime 9", true, false),
        ] {
            let timer = Timer::default();
            go(words).start(&timer);
            assert_eq!(go(words).holds_answer(&timer), at_first, "{words}");
            timer.start_clock();
            assert_eq!(go(words).holds_answer(&timer), after_ponderhit, "{words}");
        }
    }

    #[test]
    fn faults_are_reported_and_leave_a_limit() {
        let mut warnings = Vec::new();
        let read = go("searchmoves e2e4 e2e5 depth five");
        let limits = read.limits(&Position::start(), &Options::default(), |warning| {
            warnings.push(warning.to_owned())
        });
        assert_eq!((limits.depth, limits.moves.len(), warnings.len()), (Some(1), 1, 2));
    }
}
