//! Perft suites, as `FEN ;D1 20 ;D2 400` lines or as `id`, `epd` and `perft` records.

use super::PositionError;
use super::list::is_blank;
use super::position::read_with_operations;
use super::text::{InputError, Lines, untypeset};
use crate::rules::Position;
use crate::rules::perft::MAX_DEPTH;
use crate::support::excerpt;

/// A position and the counts expected of it.
#[derive(Debug, PartialEq, Eq)]
pub struct Case {
    pub line: u64,
    pub position: Position,
    /// Depths and their counts.
    pub counts: Vec<(u8, u128)>,
    /// Its castling rights are those of Chess960, so its counts are not chess's.
    pub is_chess960: bool,
}

pub fn read(mut lines: Lines) -> Result<Vec<Case>, InputError> {
    let mut cases: Vec<Case> = Vec::new();
    let mut may_be_title = true;
    while lines.advance()? {
        let text = untypeset(lines.text());
        if is_blank(&text) {
            continue;
        }
        let first = std::mem::take(&mut may_be_title);
        let (keyword, rest) = text.trim().split_once([' ', '\t']).unwrap_or_default();
        match (keyword, cases.last_mut()) {
            ("id", _) => {}
            ("perft", Some(case)) => {
                case.counts.push(read_count(rest).map_err(|why| lines.fault(why))?)
            }
            _ => match read_with_operations(if keyword == "epd" { rest } else { &text }) {
                Err(PositionError::Unrecognised(_)) if first => {}
                Err(error) => return Err(lines.fault(error)),
                Ok((setup, operations)) => cases.push(Case {
                    line: lines.number(),
                    position: setup
                        .position()
                        .map_err(|why| lines.fault(PositionError::Illegal(why)))?,
                    is_chess960: setup.has_chess960_castling(),
                    counts: read_operations(operations).map_err(|why| lines.fault(why))?,
                }),
            },
        }
    }
    match cases.iter().find(|case| case.counts.is_empty()) {
        Some(case) => {
            Err(lines.fault_at(case.line, "the position has no counts, such as `;D1 20`"))
        }
        None if cases.is_empty() => {
            Err(InputError::whole(lines.name(), "the suite has no positions"))
        }
        None => Ok(cases),
    }
}

fn read_operations(operations: &str) -> Result<Vec<(u8, u128)>, String> {
    let counts =
        operations.split(';').filter_map(|operation| operation.trim().strip_prefix(['D', 'd']));
    counts.filter(|count| !count.starts_with(char::is_alphabetic)).map(read_count).collect()
}

/// Reads `3 8902`, with or without separators between the thousands.
fn read_count(text: &str) -> Result<(u8, u128), String> {
    let read = text.trim().split_once([' ', '\t']).and_then(|(depth, count)| {
        let count = count.split('#').next()?.replace([',', '_', ' ', '\t', '\''], "");
        Some((depth.parse().ok().filter(|&depth| depth <= MAX_DEPTH)?, count.parse().ok()?))
    });
    read.ok_or_else(|| {
        format!("expected a depth up to {MAX_DEPTH} and a count, not `{}`", excerpt(text.trim()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq -";

    fn suite(text: &str) -> Result<Vec<Case>, InputError> {
        read(Lines::new("suite", text.as_bytes()))
    }

    #[test]
    fn both_forms_give_the_same_case() {
        let expected = [Case {
            line: 2,
            position: Position::start(),
            counts: vec![(1, 20), (3, 8902)],
            is_chess960: false,
        }];
        for text in [
            format!("Counts\n{START} 0 1;D1 20 ;D3\t8,902; id \"start\""),
            format!("id start\nepd {START}\nperft 1 20\n\nperft 3 8902\n"),
        ] {
            assert_eq!(suite(&text).unwrap(), expected);
        }
    }

    #[test]
    fn chess960_castling_is_told_from_a_stale_right() {
        let is_chess960 = |fen| suite(&format!("{fen} ;D1 1")).unwrap()[0].is_chess960;
        assert!(
            is_chess960("k7/8/8/8/8/8/8/3KR3 w K -") && !is_chess960("k7/8/8/8/8/8/8/3KR3 w Q -")
        );
    }

    #[test]
    fn a_suite_that_checks_nothing_is_refused() {
        assert_eq!(suite("# nothing").unwrap_err().cause, "the suite has no positions");
        assert_eq!(suite(&format!("\n{START}")).unwrap_err().line, Some(2));
        assert!(suite(&format!("{START} ;D1 twenty")).unwrap_err().cause.contains("`1 twenty`"));
    }
}
