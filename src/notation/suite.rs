//! Perft suites, as `FEN ;D1 20 ;D2 400` lines or as `id`, `epd` and `perft` records.

use super::epd::{self, Operation};
use super::fen::FenError;
use super::list::{ListItem, PositionList};
use super::position::Reading;
use super::text::{InputError, Lines, untypeset};
use crate::rules::Position;
use crate::rules::perft::MAX_DEPTH;
use crate::support::excerpt;

/// Elsewhere such rights are only dropped, but here that could make a right count look wrong.
const MAY_BE_CHESS960: &str = "its castling rights would hold in Chess960, so its counts may too";

/// A position and the counts expected of it.
#[derive(Debug, PartialEq, Eq)]
pub struct Case {
    /// The name of the case's file, if that is a member of an archive.
    pub member: Option<String>,
    pub line: u64,
    pub position: Position,
    /// Depths and their counts.
    pub counts: Vec<(u8, u128)>,
}

/// What could be read of a suite. The file's warnings say what could not.
#[derive(Debug, Default)]
pub struct Suite {
    pub cases: Vec<Case>,
    /// How many positions were skipped as Chess960.
    pub chess960: usize,
    /// How many lines and counts are faulty.
    pub unread: usize,
}

/// What a line of counts alone belongs to.
#[derive(Clone, Copy)]
enum CountsOwner {
    Nothing,
    LastCase,
    SkippedLine,
}

impl Suite {
    pub fn read(lines: Lines) -> Self {
        let mut suite = Self::default();
        let mut list = PositionList::new(lines);
        suite.read_file(&mut list);
        while list.next_file() {
            suite.read_file(&mut list);
        }
        suite
    }

    fn read_file(&mut self, list: &mut PositionList) {
        let earlier = self.cases.len();
        let mut owner = CountsOwner::Nothing;
        while let Some(entry) = list.next_item().transpose() {
            let lines = &mut list.lines;
            let operations = match entry {
                Ok(ListItem::Counts(counts)) => match owner {
                    CountsOwner::Nothing => Err(lines.fault("the count has no position before it")),
                    CountsOwner::LastCase => Ok(counts),
                    CountsOwner::SkippedLine => continue,
                },
                Ok(ListItem::Position(reading)) => self.add_case(reading, lines),
                Err(fault) => Err(fault),
            };
            match operations {
                Ok(operations) => {
                    owner = CountsOwner::LastCase;
                    self.add_counts(&operations, lines);
                }
                Err(fault) => {
                    owner = CountsOwner::SkippedLine;
                    self.skip(fault, lines);
                }
            }
        }
        for case in self.cases.split_off(earlier) {
            if case.counts.is_empty() {
                let cause = "the position has no counts, such as `;D1 20`";
                self.skip(list.lines.fault_at(case.line, cause), &mut list.lines);
            } else {
                self.cases.push(case);
            }
        }
    }

    /// Starts a case, and returns the operations on its line.
    fn add_case(&mut self, reading: Reading, lines: &Lines) -> Result<String, InputError> {
        if reading.may_be_chess960() {
            return Err(lines.fault(MAY_BE_CHESS960));
        }
        let game = reading.game().map_err(|why| lines.fault(why))?;
        self.cases.push(Case {
            member: lines.member_name().map(str::to_owned),
            line: lines.number(),
            position: *game.position(),
            counts: Vec::new(),
        });
        Ok(reading.operations)
    }

    fn add_counts(&mut self, operations: &str, lines: &mut Lines) {
        for count in epd::operations(&untypeset(operations)).filter_map(read_count) {
            match count {
                Ok(count) => {
                    if let Some(case) = self.cases.last_mut() {
                        case.counts.push(count);
                    }
                }
                Err(why) => self.skip(lines.fault(why), lines),
            }
        }
    }

    fn skip(&mut self, fault: InputError, lines: &mut Lines) {
        let is_chess960 = fault.cause == MAY_BE_CHESS960
            || fault.cause.ends_with(&FenError::Chess960.to_string());
        if is_chess960 {
            self.chess960 += 1;
            lines.skip("Chess960 positions skipped", fault);
        } else {
            self.unread += 1;
            lines.skip("lines and counts skipped", fault);
        }
    }
}

/// Reads `D3 8902`, `perft 3 8902` and the like. Gives `None` for an operation that cannot be a count.
fn read_count(operation: Operation) -> Option<Result<(u8, u128), String>> {
    const NUMERIC_OPCODES: [&str; 10] =
        ["hmvc", "fmvn", "acd", "acn", "acs", "ce", "dm", "rc", "id", "c"];
    let text = operation.text.split('#').next()?.trim_start_matches([',', ' ']);
    let name_end = text.find(|letter: char| !letter.is_alphabetic()).unwrap_or(text.len());
    let name = text[..name_end].to_lowercase();
    let numbers = text[name_end..].trim_start_matches([' ', '\t', '(', '=', ':']);
    if !numbers.starts_with(|first: char| first.is_ascii_digit())
        || NUMERIC_OPCODES.contains(&&*name)
    {
        return None;
    }
    if ["d", "perft", "depth", ""].contains(&&*name)
        && let Some(count) = read_depth_and_count(numbers)
    {
        return Some(Ok(count));
    }
    let text = excerpt(text);
    Some(Err(format!("`{text}` is not a depth up to {MAX_DEPTH} and a count, such as `D1 20`")))
}

/// Reads `3 8902`, with or without separators between the thousands.
fn read_depth_and_count(numbers: &str) -> Option<(u8, u128)> {
    let (depth, count) = numbers.split_once([' ', '\t', ')', '=', ':'])?;
    let depth = depth.parse().ok()?;
    let count = count.trim_start_matches([' ', '=', ':']).replace([',', '_', ' ', '\t', '\''], "");
    if depth > MAX_DEPTH {
        return None;
    }
    Some((depth, count.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq -";

    fn suite(text: &str) -> Suite {
        Suite::read(Lines::new("suite", text.as_bytes()))
    }

    #[test]
    fn every_form_gives_the_same_case() {
        for text in [
            format!("Counts\n{START} 0 1;D1 20 ;D3\t8,902; id \"start;D9 1\"; ce 20"),
            format!("\n{START} hmvc 0 fmvn 1 ;D1 20 id start ;D3 8902 c0 \"a remark\""),
            format!("id start\nepd {START}\nperft 1 20\n\nperft 3 8902\n"),
            format!("\n{START} ;perft(1) = 20\n;d3: 8 902 # a remark"),
        ] {
            let Suite { cases, unread, .. } = suite(&text);
            assert_eq!(
                cases,
                [Case {
                    member: None,
                    line: 2,
                    position: Position::start(),
                    counts: vec![(1, 20), (3, 8902)]
                }]
            );
            assert_eq!(unread, 0);
        }
    }

    #[test]
    fn counts_that_may_be_for_chess960_are_not_checked() {
        let Suite { cases, chess960, unread } = suite("k7/8/8/8/8/8/8/3KR3 w K - ;D1 18");
        assert_eq!((cases.len(), chess960, unread), (0, 1, 0));
    }

    #[test]
    fn what_cannot_be_read_is_counted_and_costs_nothing_else() {
        for bad in [
            format!("{START} ;D1 20 ;D2 many"),
            format!("{START} ;D1 20 ;nodes 400"),
            format!("{START} ;D1 20 ;400"),
            format!("{START} ;D1 20\n{START}"),
            format!("perft 1 7\n{START} ;D1 20"),
            format!("epd {START}\nperft 1 20\nepd 8/8/8/8 w - -\nperft 2 7"),
        ] {
            let Suite { cases, unread, .. } = suite(&format!("{bad}\n{START} ;D1 20"));
            assert!(cases.iter().all(|case| case.counts == [(1, 20)]), "{bad}");
            assert_eq!((cases.len(), unread), (2, 1), "{bad}");
        }
    }
}
