//! Which of a search's reports the GUI is told.
//!
//! A GUI replays every line on the engine's clock. In a simple ending fifty depths can pass in three
//! milliseconds, and Cute Chess needs thirty to read them.

use std::time::Duration;

use crate::rules::Position;
use crate::search::{Basis, Limits, Report, Rounds, occasion_for_tables};

/// Enough for the first thirteen depths.
const FREE_MOVES: u32 = 100;
/// The search time that earns each further move: several times what a GUI takes over it.
const TIME_A_MOVE: Duration = Duration::from_micros(200);

pub struct Commentary {
    is_timed: bool,
    moves_told: u32,
    /// The nodes of the last report, unless it was held back.
    nodes_told: Option<u64>,
}

impl Commentary {
    pub const fn new(limits: &Limits) -> Self {
        let is_timed = limits.clock.is_some() || limits.time.is_some();
        Self { is_timed, moves_told: 0, nodes_told: Some(0) }
    }

    /// Whether to tell a report of a search that is still running. If so, it counts as told.
    pub fn admits(&mut self, report: &Report) -> bool {
        let owed = TIME_A_MOVE * self.moves_told.saturating_sub(FREE_MOVES);
        if self.is_timed && report.elapsed < owed {
            self.nodes_told = None;
            return false;
        }
        let moves = report.lines.iter().map(|line| line.moves.len() as u32).sum();
        self.moves_told = self.moves_told.saturating_add(moves);
        self.nodes_told = Some(report.nodes);
        true
    }

    /// Whether the search's last report has anything that the GUI has not been told.
    pub fn lacks(&self, last: &Report) -> bool {
        self.nodes_told.is_none_or(|nodes| last.nodes > nodes)
    }
}

/// What a finished search has to say beyond its lines.
pub fn remarks(position: &Position, report: &Report, limits: &Limits) -> Vec<String> {
    let mut remarks = Vec::new();
    if report.basis == Basis::Finish {
        let occasion = occasion_for_tables(position);
        remarks.push(format!("{occasion}, so Finish has taken over from the scheme"));
    }
    if report.rounds.as_ref().is_some_and(Rounds::is_unsettled) {
        remarks.push(Rounds::UNSETTLED.to_owned());
    }
    if report.lines.first().is_some_and(|line| line.is_doubtful) {
        remarks.push("the scheme sees a mate, but has left out moves that may avoid it".to_owned());
    }
    if let Some(mv) = report.own_choice {
        remarks.push(format!(
            "the scheme's own choice is {mv}, but with that move barred it found a better line"
        ));
    }
    if let Some(asked) = limits.mate
        && !report.mates_within(asked)
    {
        let ruled_out = report.ruled_out_mates;
        remarks.push(if report.best.is_none() || ruled_out >= asked {
            format!("there is no mate in {asked}")
        } else if ruled_out == 0 {
            format!("the search ended before it found a mate in {asked}")
        } else {
            format!("there is no mate in {ruled_out}, and the search ended before it found one in {asked}")
        });
    }
    remarks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::Value;
    use crate::rules::Position;
    use crate::search::{Line, Units};

    /// The depths that are told, of 64 that each take so long and have a line as long as their depth,
    /// and whether the last is still owed.
    fn told(limits: &Limits, each: Duration) -> (Vec<u8>, bool) {
        let mv = Position::default().parse_move("e4").unwrap();
        let report = |depth: u8| {
            let line = Line::exact(vec![mv; depth.into()], Value::DRAW, Units::Centipawns);
            Report { lines: vec![line], elapsed: each * depth.into(), ..Report::default() }
        };
        let mut commentary = Commentary::new(limits);
        let depths = (1..=64).filter(|&depth| commentary.admits(&report(depth))).collect();
        (depths, commentary.lacks(&report(64)))
    }

    #[test]
    fn only_a_flood_on_the_clock_is_held_back_and_then_the_last_report_is_owed() {
        let timed = Limits { time: Some(Duration::from_secs(9)), ..Limits::default() };
        let first = |depths| (1..=depths).collect::<Vec<u8>>();
        // 1 + … + 13 is 91 moves, and the next line passes 100.
        assert_eq!(told(&timed, Duration::ZERO), (first(14), true));
        assert_eq!(told(&timed, Duration::from_millis(10)), (first(64), false));
        assert_eq!(told(&Limits::depth(64), Duration::ZERO), (first(64), false));
        // The five moves past 100 are earned after 1 ms, at depth 20, and its twenty only after 5 ms.
        let paced = [first(14), vec![20]].concat();
        assert_eq!(told(&timed, Duration::from_micros(50)), (paced, true));
    }
}
