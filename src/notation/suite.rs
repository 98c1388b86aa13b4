//! Perft suites, as `FEN ;D1 20 ;D2 400` lines or as `id`, `epd` and `perft` records.

use super::list::{ListItem, PositionList};
use super::position::split_operations;
use super::text::{InputError, Lines, untypeset};
use crate::rules::Position;
use crate::rules::perft::MAX_DEPTH;
use crate::support::excerpt;

/// Elsewhere such rights are only dropped, but here that could make a right count look wrong.
const MAY_BE_CHESS960: &str = "its castling rights would hold in Chess960, so its counts may too";

/// A position and the counts expected of it.
#[derive(Debug, PartialEq, Eq)]
pub struct Case {
    /// The name of its file, if that is a member of an archive.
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
    pub chess960: usize,
    /// The lines and counts that are faulty.
    pub unread: usize,
}

impl Suite {
    pub fn read(lines: Lines) -> Self {
        let (mut suite, mut list) = (Self::default(), PositionList::new(lines));
        suite.read_file(&mut list);
        while list.next_file() {
            suite.read_file(&mut list);
        }
        suite
    }

    fn read_file(&mut self, list: &mut PositionList) {
        let earlier = self.cases.len();
        // Whether counts belong to the last case, or to a line that was skipped.
        let mut open = None;
        while let Some(entry) = list.next_item().transpose() {
            let lines = &mut list.lines;
            let operations = match entry {
                Ok(ListItem::Counts(_)) if open == Some(false) => continue,
                Ok(ListItem::Counts(counts)) if open.is_some() => Ok(counts),
                Ok(ListItem::Counts(_)) => Err(lines.fault("the count has no position before it")),
                Ok(ListItem::Position(reading)) if reading.may_be_chess960() => {
                    Err(lines.fault(MAY_BE_CHESS960))
                }
                Ok(ListItem::Position(reading)) => {
                    reading.game().map_err(|why| lines.fault(why)).map(|game| {
                        self.cases.push(Case {
                            member: lines.member_name().map(str::to_owned),
                            line: lines.number(),
                            position: *game.position(),
                            counts: Vec::new(),
                        });
                        reading.operations
                    })
                }
                Err(fault) => Err(fault),
            };
            open = Some(operations.is_ok());
            match operations {
                Ok(operations) => self.add_counts(&operations, lines),
                Err(fault) => self.skip(fault, lines),
            }
        }
        for case in self.cases.split_off(earlier) {
            match case.counts.is_empty() {
                true => self.skip(
                    list.lines.fault_at(case.line, "the position has no counts, such as `;D1 20`"),
                    &mut list.lines,
                ),
                false => self.cases.push(case),
            }
        }
    }

    fn add_counts(&mut self, operations: &str, lines: &mut Lines) {
        for count in split_operations(&untypeset(operations)).filter_map(read_count) {
            match count {
                Ok(count) => {
                    self.cases.last_mut().into_iter().for_each(|case| case.counts.push(count))
                }
                Err(why) => self.skip(lines.fault(why), lines),
            }
        }
    }

    fn skip(&mut self, fault: InputError, lines: &mut Lines) {
        let is_chess960 = fault.cause == MAY_BE_CHESS960
            || fault.cause.ends_with(&super::FenError::Chess960.to_string());
        *(if is_chess960 { &mut self.chess960 } else { &mut self.unread }) += 1;
        lines.skip(
            if is_chess960 { "Chess960 positions skipped" } else { "lines and counts skipped" },
            fault,
        );
    }
}

/// Reads `D3 8902`, `perft 3 8902` and the like, with or without separators between the thousands.
/// None for an operation that cannot be a count.
fn read_count(operation: &str) -> Option<Result<(u8, u128), String>> {
    const NUMERIC_OPCODES: [&str; 9] =
        ["hmvc", "fmvn", "acd", "acn", "acs", "ce", "dm", "rc", "id"];
    let text = operation.split('#').next()?.trim_start_matches([',', ' ']);
    let (name, numbers) =
        text.split_at(text.find(|letter: char| !letter.is_alphabetic()).unwrap_or(text.len()));
    let (name, numbers) =
        (name.to_lowercase(), numbers.trim_start_matches([' ', '\t', '(', '=', ':']));
    if !numbers.starts_with(|first: char| first.is_ascii_digit())
        || NUMERIC_OPCODES.contains(&&*name)
        || name == "c"
    {
        return None;
    }
    let read = numbers.split_once([' ', '\t', ')', '=', ':']).and_then(|(depth, count)| {
        let count =
            count.trim_start_matches([' ', '=', ':']).replace([',', '_', ' ', '\t', '\''], "");
        Some((depth.parse().ok().filter(|&depth| depth <= MAX_DEPTH)?, count.parse().ok()?))
    });
    let read = read.filter(|_| ["d", "perft", "depth", ""].contains(&&*name));
    Some(read.ok_or_else(|| {
        format!("`{}` is not a depth up to {MAX_DEPTH} and a count, such as `D1 20`", excerpt(text))
    }))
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
