//! A position of a test suite, and whether a search has solved it.

use std::fmt;

use crate::notation::Reading;
use crate::notation::epd::{self, EpdClaim};
use crate::notation::text::{InputError, Lines};
use crate::rules::{Game, Move};
use crate::search::{Bound, Line, Report};

/// A line of EPD, with what its `bm`, `am` and `dm` ask of a search.
pub struct TestPosition {
    pub id: Option<String>,
    pub line_number: u64,
    pub game: Game,
    /// The move must be one of these, if there are any.
    pub best: Vec<Move>,
    pub avoid: Vec<Move>,
    /// The search must see a mate within so many moves: the opponent's, unless this is positive.
    pub mate: Option<i32>,
}

/// What a search has made of a [`TestPosition`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Attempt {
    Solved,
    /// The move is one of the best, but the search has not seen the mate that is asked for too.
    MoveOnly,
    Missed,
    NothingAsked,
}

impl Attempt {
    pub const fn is_solved(self) -> Option<bool> {
        match self {
            Self::Solved => Some(true),
            Self::MoveOnly | Self::Missed => Some(false),
            Self::NothingAsked => None,
        }
    }
}

impl TestPosition {
    /// The position on the present line of `lines`. A claim that is no legal move or number is a fault.
    pub fn new(reading: &Reading, lines: &Lines) -> Result<Self, InputError> {
        let mut test = Self {
            id: epd::id(&reading.operations).map(str::to_owned),
            line_number: lines.number(),
            game: reading.game().map_err(|why| lines.fault(why))?,
            best: Vec::new(),
            avoid: Vec::new(),
            mate: None,
        };
        for claim in epd::claims(&reading.operations) {
            test.add(claim).map_err(|why| lines.fault(format!("{claim}: {why}")))?;
        }
        Ok(test)
    }

    fn add(&mut self, claim: EpdClaim) -> Result<(), String> {
        let position = self.game.position();
        let read_move = |word| position.parse_move(word).map_err(|why| why.to_string());
        match claim {
            EpdClaim::Best(word) => self.best.push(read_move(word)?),
            EpdClaim::Avoid(word) => self.avoid.push(read_move(word)?),
            EpdClaim::Mate(moves) => {
                self.mate = Some(moves.parse().map_err(|_| "that is not a number of moves")?);
            }
        }
        Ok(())
    }

    pub fn judge(&self, report: &Report) -> Attempt {
        if self.best.is_empty() && self.avoid.is_empty() && self.mate.is_none() {
            return Attempt::NothingAsked;
        }
        let is_among = |moves: &[Move]| report.best.is_some_and(|best| moves.contains(&best));
        let is_best = is_among(&self.best);
        if is_among(&self.avoid) || (!self.best.is_empty() && !is_best) {
            return Attempt::Missed;
        }
        let Some(moves) = self.mate else { return Attempt::Solved };
        if report.lines.first().is_some_and(|line| shows_mate_within(line, moves)) {
            Attempt::Solved
        } else if is_best {
            Attempt::MoveOnly
        } else {
            Attempt::Missed
        }
    }
}

fn shows_mate_within(line: &Line, moves: i32) -> bool {
    let Some(found) = line.sure_mate() else { return false };
    if moves > 0 {
        (1..=moves).contains(&found) && line.bound != Bound::Upper
    } else {
        (moves..=0).contains(&found) && line.bound != Bound::Lower
    }
}

/// What is asked, in EPD: `bm Qg6 Qh4; dm 2`.
impl fmt::Display for TestPosition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position = self.game.position();
        let mut operations = Vec::new();
        for (opcode, moves) in [("bm", &self.best), ("am", &self.avoid)] {
            if !moves.is_empty() {
                let moves: Vec<_> = moves.iter().map(|&mv| position.legal_san(mv)).collect();
                operations.push(format!("{opcode} {}", moves.join(" ")));
            }
        }
        if let Some(moves) = self.mate {
            operations.push(format!("dm {moves}"));
        }
        f.write_str(&operations.join("; "))
    }
}
