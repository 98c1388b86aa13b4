//! The one reader of EPD's operations, such as `bm Qd1+; id "BK.01";`.

use std::fmt;

use super::san::{could_be_move, is_remark, split_number};
use super::text::unquote;
use crate::support::excerpt;

/// An opcode and its operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Operation<'a> {
    /// The operation as it is written, without its semicolon.
    pub text: &'a str,
}

/// What a line says of the play in its position, with the operand as it is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EpdClaim<'a> {
    /// `dm`: the mover mates in so many moves and no fewer, or if negative is mated.
    Mate(&'a str),
    /// One move of `bm`.
    Best(&'a str),
    /// One move of `am`.
    Avoid(&'a str),
}

/// What one of the standard's opcodes takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum OperandKind {
    Moves,
    Number,
    Name,
    Comment,
}

impl<'a> Operation<'a> {
    pub fn opcode(self) -> &'a str {
        self.text.split([' ', '\t', ':', '"']).next().unwrap_or_default()
    }

    /// Whether the operation has this opcode, in either case.
    pub fn is(self, opcode: &str) -> bool {
        self.opcode().eq_ignore_ascii_case(opcode)
    }

    /// All that follows the opcode, without the quotes around it.
    pub fn operand(self) -> &'a str {
        unquote(self.quoted_operand())
    }

    /// Whether the opcode is one of the standard's, with the kind of operand that it takes.
    pub fn is_standard(self) -> bool {
        let operand = self.quoted_operand();
        let first = operand.split([' ', '\t', ',', ';']).next().unwrap_or_default();
        match OperandKind::of(self.opcode()) {
            Some(OperandKind::Moves) => {
                first.starts_with('#') || first.ends_with('.') || could_be_move(bare_move(first))
            }
            Some(OperandKind::Number) => unquote(first).parse::<i64>().is_ok(),
            Some(OperandKind::Name) => !first.is_empty(),
            // Only the quote tells `c3 "a comment"` from two moves.
            Some(OperandKind::Comment) => operand.starts_with('"'),
            None => false,
        }
    }

    /// The moves, without the numbers and signs among them. If there are none, the operand stands
    /// for one, so that it can be named as unreadable.
    fn moves(self) -> Vec<&'a str> {
        let words = self.operand().split([' ', '\t', ',']).map(bare_move);
        let moves: Vec<_> = words.filter(|word| !is_remark(word)).collect();
        if moves.is_empty() { vec![self.operand()] } else { moves }
    }

    fn quoted_operand(self) -> &'a str {
        self.text[self.opcode().len()..].trim_start_matches([' ', '\t', ':'])
    }
}

impl OperandKind {
    fn of(opcode: &str) -> Option<Self> {
        match opcode {
            "am" | "bm" | "pm" | "pv" | "sm" => Some(Self::Moves),
            "acd" | "acn" | "acs" | "ce" | "dm" | "fmvn" | "hmvc" | "rc" => Some(Self::Number),
            "eco" | "id" | "nic" => Some(Self::Name),
            _ if matches!(opcode.as_bytes(), [b'c' | b'v', b'0'..=b'9']) => Some(Self::Comment),
            _ => None,
        }
    }
}

/// The operations in what follows a position. One ends at a semicolon, or where that has been
/// forgotten, at the next of the standard's. What is within quotes is only text.
pub fn operations(text: &str) -> impl Iterator<Item = Operation<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches([' ', '\t', '\r', '\n', ';']);
        if rest.is_empty() {
            return None;
        }
        let (first, after) = rest.split_at(operation_length(rest));
        rest = after;
        Some(Operation { text: first.trim_ascii_end() })
    })
}

/// The name that the operations give their position.
pub fn id(text: &str) -> Option<&str> {
    operations(text).find(|operation| operation.is("id")).map(Operation::operand)
}

/// The claims of `dm`, `bm` and `am`, in their order.
pub fn claims(text: &str) -> Vec<EpdClaim<'_>> {
    let mut claims = Vec::new();
    for operation in operations(text) {
        if operation.is("dm") {
            claims.push(EpdClaim::Mate(operation.operand()));
        } else if operation.is("am") {
            claims.extend(operation.moves().into_iter().map(EpdClaim::Avoid));
        } else if operation.is("bm") {
            for word in operation.moves() {
                // Collections of mates write `bm #3` for `dm 3`.
                claims.push(match word.strip_prefix('#') {
                    Some(moves) => EpdClaim::Mate(moves),
                    None => EpdClaim::Best(word),
                });
            }
        }
    }
    claims
}

impl fmt::Display for EpdClaim<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mate(moves) => write!(f, "dm {}", excerpt(moves)),
            Self::Best(mv) => write!(f, "bm {}", excerpt(mv)),
            Self::Avoid(mv) => write!(f, "am {}", excerpt(mv)),
        }
    }
}

/// The length of the operation with which a text starts.
fn operation_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut at = 0;
    while at < bytes.len() && bytes[at] != b';' {
        let starts_word =
            at > 0 && bytes[at - 1].is_ascii_whitespace() && bytes[at].is_ascii_lowercase();
        if starts_word && (Operation { text: &text[at..] }).is_standard() {
            break;
        }
        at += string_length(&bytes[at..]).unwrap_or(1);
    }
    at
}

/// The length of the quoted string with which a text starts. A quote that is never closed starts none.
fn string_length(bytes: &[u8]) -> Option<usize> {
    if bytes[0] != b'"' {
        return None;
    }
    // python-chess writes `\"` within a string, and other programs end a path with a backslash.
    let closes = |at: usize| {
        let ends_operation = matches!(bytes.get(at + 1), None | Some(b';'));
        bytes[at] == b'"' && (bytes[at - 1] != b'\\' || ends_operation)
    };
    Some((1..bytes.len()).find(|&at| closes(at))? + 1)
}

/// A word without any quotes or move number, as in `1...Qd1+`.
fn bare_move(word: &str) -> &str {
    let word = unquote(word);
    if word.contains('.') { split_number(word).1 } else { word }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Vec<String> {
        let shown =
            |operation: Operation| format!("{}={}", operation.opcode(), operation.operand());
        operations(text).map(shown).collect()
    }

    #[test]
    fn an_operation_ends_at_its_semicolon_or_at_the_next_one() {
        for (text, expected) in [
            ("; bm Ra8 + ;; id one", &["bm=Ra8 +", "id=one"][..]),
            ("bm Ra8# dm 1", &["bm=Ra8#", "dm=1"]),
            (
                "hmvc 2\tfmvn: 5 am 1... e5 id WAC.001",
                &["hmvc=2", "fmvn=5", "am=1... e5", "id=WAC.001"],
            ),
            ("bm c3 c4 c5 \"a note\" ce -20", &["bm=c3 c4", "c5=a note", "ce=-20"]),
            ("id I am here; ep; 00:00;", &["id=I am here", "ep=", "00=00"]),
        ] {
            assert_eq!(read(text), expected, "{text}");
        }
    }

    #[test]
    fn signs_and_move_numbers_are_no_claims() {
        use EpdClaim::{Avoid, Best, Mate};
        for (text, expected) in [
            ("bm Ra8 + , exd6 e.p. !; id one", [Best("Ra8"), Best("exd6")]),
            ("BM 1...Qd1+; am 1... 0-0", [Best("Qd1+"), Avoid("0-0")]),
            ("bm #-3 dm 2", [Mate("-3"), Mate("2")]),
            ("bm +; am 12", [Best("+"), Avoid("12")]),
        ] {
            assert_eq!(claims(text), expected, "{text}");
        }
    }

    #[test]
    fn quotes_keep_text_together_unless_they_are_never_closed() {
        for (text, expected) in [
            (r#"id "Réti; dm 3" bm Kg7"#, ["id=Réti; dm 3", "bm=Kg7"]),
            (r#"c0 "a \" b; dm 3 c"; bm Kg7"#, [r#"c0=a \" b; dm 3 c"#, "bm=Kg7"]),
            (r#"c0 "C:\"; id"one";"#, [r"c0=C:\", "id=one"]),
            (r#"id "one; bm Kg7;"#, ["id=one", "bm=Kg7"]),
        ] {
            assert_eq!(read(text), expected, "{text}");
        }
    }
}
