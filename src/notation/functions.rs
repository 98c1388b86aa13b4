//! A position that is written as its Boolean function, or as one of the paper's records, and files
//! with many of them.

use rustc_hash::FxHashSet;

use super::list::is_blank;
use super::text::{InputError, Lines, MAX_LINE_BYTES, unquote, untypeset};
use crate::boolean::read::{defined_name, numbers, without_latex};
use crate::boolean::{BooleanFunction, FunctionError, cube};
use crate::rules::{Chessbyte, Setup};
use crate::support::excerpt;
use crate::support::named::named;

named! {
    /// How a position is written, other than as a FEN or a chessbyte.
    pub enum Spelling: "form" {
        Table = "table",
        Ones = "ones",
        PerfectDnf = "pdnf",
        Dnf = "dnf",
        Formula = "formula",
        Anf = "anf",
        Set = "set",
        Circuit = "circuit",
        SetCircuit = "set-circuit",
        Cube = "cube",
        Pla = "pla",
        Blif = "blif",
        Verilog = "verilog",
        K = "k",
        KPrime = "k-prime",
    }
}

impl Spelling {
    /// Whether the spelling is a format of files, which no one would give as an argument.
    pub const fn is_file(self) -> bool {
        matches!(self, Self::Pla | Self::Blif | Self::Verilog)
    }

    /// Whether the empty board is written as nothing at all.
    const fn may_be_empty(self) -> bool {
        matches!(self, Self::Ones | Self::Set | Self::SetCircuit)
    }

    /// The position, and the chessbyte as it is written, payload and all.
    pub fn read(self, text: &str) -> Result<(Setup, Chessbyte), FunctionError> {
        let text = untypeset(text);
        let text = if text.contains('\n') { &text } else { unquote(&text) };
        let whole = |cause| FunctionError::new(1, cause);
        let function = match self {
            _ if self.may_be_empty() && without_latex(text).trim().is_empty() => Default::default(),
            Self::K => Chessbyte::from_k_record(&numbers(text)?).map_err(whole)?.function(),
            Self::KPrime => {
                Chessbyte::from_k_prime_record(&numbers(text)?).map_err(whole)?.function()
            }
            Self::Table => text.parse()?,
            Self::Ones | Self::Cube => BooleanFunction::from_list(text)?,
            Self::Anf => BooleanFunction::from_polynomial(text)?,
            Self::Pla => BooleanFunction::from_pla(text)?,
            Self::Blif => BooleanFunction::from_blif(text)?,
            _ => BooleanFunction::from_formula(text)?,
        };
        let chessbyte = Chessbyte::from_function(function);
        let setup = chessbyte.decode().map_err(|why| whole(format!("it is no position: {why}")))?;
        Ok((setup, chessbyte))
    }
}

/// Reads one function after another. A bad one is an error, and those after it are still read.
pub struct FunctionList<'a> {
    pub lines: Lines<'a>,
    spelling: Spelling,
    /// Whether this file has had more than comments.
    started: bool,
}

/// The lines of one function, as far as they have been read.
#[derive(Default)]
struct Passage {
    text: String,
    first_line: u64,
    /// The names that the passage defines, or for a file's format the command that opens it.
    opened: FxHashSet<String>,
    has_output: bool,
    has_semicolon: bool,
}

/// How a line belongs to the passage that is being read.
#[derive(PartialEq, Eq)]
enum LineRole {
    Within,
    Last,
    /// The line starts the next passage.
    Beyond,
}

impl<'a> FunctionList<'a> {
    pub fn new(lines: Lines<'a>, spelling: Spelling) -> Self {
        Self { lines: lines.of_each_member(), spelling, started: false }
    }

    /// The lines of the next function, or `None` at the end of each file.
    fn next_passage(&mut self) -> Result<Option<Passage>, InputError> {
        let mut passage = Passage::default();
        let mut is_all_white = true;
        while self.lines.advance()? {
            let line = self.lines.text();
            if passage.text.is_empty() {
                let plain = without_latex(line);
                is_all_white &= plain.trim().is_empty();
                if is_blank(&plain) {
                    continue;
                }
                passage.first_line = self.lines.number();
                let is_first = !self.started;
                self.started = true;
                if is_first && is_title(line) {
                    self.skip_title(&mut passage)?;
                    if passage.text.is_empty() {
                        continue;
                    }
                    break;
                }
            }
            let role = passage.role(self.spelling, line);
            if role == LineRole::Beyond {
                self.lines.put_back();
                break;
            }
            if passage.text.len() <= MAX_LINE_BYTES {
                passage.text.extend([line, "\n"]);
            } else {
                passage.opened.clear();
            }
            if role == LineRole::Last {
                break;
            }
        }
        // All that is printed of the empty board may be a blank line.
        let is_empty_board = !self.started
            && self.spelling.may_be_empty()
            && is_all_white
            && self.lines.number() > 0;
        self.started = true;
        Ok((is_empty_board || !passage.text.is_empty()).then_some(passage))
    }

    /// Words are a title only if something follows them. Otherwise they are a faulty function.
    fn skip_title(&mut self, passage: &mut Passage) -> Result<(), InputError> {
        let title = self.lines.text().to_owned();
        while self.lines.advance()? {
            if !is_blank(self.lines.text()) {
                self.lines.put_back();
                let cause = format!("`{}` is taken for a title", excerpt(&title));
                self.lines.warn_at(passage.first_line, "titles", cause);
                return Ok(());
            }
        }
        passage.text = title;
        Ok(())
    }

    fn read(
        &self,
        Passage { text, first_line, .. }: Passage,
    ) -> Result<(Setup, Chessbyte), InputError> {
        if text.len() > MAX_LINE_BYTES {
            let cause = format!("the function is longer than {} MB", MAX_LINE_BYTES >> 20);
            return Err(self.lines.fault_at(first_line, cause));
        }
        let locate = |FunctionError { line, cause }| {
            self.lines.fault_at(first_line + line as u64 - 1, cause)
        };
        self.spelling.read(text.trim_end()).map_err(locate)
    }
}

impl Iterator for FunctionList<'_> {
    type Item = Result<(Setup, Chessbyte), InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(passage) = self.next_passage().transpose() {
                return Some(passage.and_then(|passage| self.read(passage)));
            }
            if !self.lines.next_file() {
                return None;
            }
            self.started = false;
        }
    }
}

impl Passage {
    fn role(&mut self, spelling: Spelling, line: &str) -> LineRole {
        let first_word = line.split_whitespace().next().unwrap_or_default();
        let (opening, endings): (_, &[_]) = match spelling {
            Spelling::Table | Spelling::Ones | Spelling::K | Spelling::KPrime => {
                return LineRole::Last;
            }
            Spelling::Cube if line.contains(cube::CORNERS[3]) => return LineRole::Last,
            Spelling::Cube => return LineRole::Within,
            Spelling::Pla => (".i", &[".e", ".end"]),
            Spelling::Blif => (".model", &[".end"]),
            Spelling::Verilog => ("module", &["endmodule"]),
            _ => return self.role_among_equations(&without_latex(line)),
        };
        if first_word == opening {
            let is_repeated = !self.opened.insert(first_word.to_owned());
            if is_repeated {
                return LineRole::Beyond;
            }
        }
        if endings.contains(&first_word) { LineRole::Last } else { LineRole::Within }
    }

    /// A formula has a line to itself. Equations run on until a name is defined again, or, unless
    /// they end with semicolons, to the first blank line after an output.
    fn role_among_equations(&mut self, line: &str) -> LineRole {
        let name = defined_name(line);
        let line = line.trim();
        let is_row_of_export = line.contains("; ") && !line.ends_with(';');
        if self.text.is_empty() && (name.is_none() || is_row_of_export) {
            return LineRole::Last;
        }
        if let Some(name) = name {
            let is_repeated = !self.opened.insert(name.to_owned());
            if is_repeated {
                return LineRole::Beyond;
            }
        } else if line.is_empty() && self.has_output && !self.has_semicolon {
            return LineRole::Last;
        }
        self.has_output |= name.is_some_and(|name| name.starts_with(['f', 'g']));
        self.has_semicolon |= line.ends_with(';');
        LineRole::Within
    }
}

/// Whether a first line is words, and has nothing that starts any of the spellings.
fn is_title(line: &str) -> bool {
    let line = line.trim_start();
    let words = || line.split(|letter: char| !letter.is_alphanumeric());
    let is_variable = |word: &str| matches!(word.as_bytes(), [b'x' | b'X', b'0'..=b'9', ..]);
    line.starts_with(char::is_alphabetic)
        && !line.contains(['=', '\\', '{'])
        && !words().any(is_variable)
        && !["module", cube::CORNERS[0]].iter().any(|start| line.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ones of each function, or the line of its fault.
    fn read(spelling: Spelling, text: &str) -> Vec<Result<Vec<u8>, u64>> {
        let ones = |(_, chessbyte): (Setup, Chessbyte)| chessbyte.function().ones().collect();
        let list = FunctionList::new(Lines::new("list", text.as_bytes()), spelling);
        list.map(|read| read.map(ones).map_err(|error| error.line.unwrap())).collect()
    }

    #[test]
    fn a_bad_function_costs_no_other() {
        let ones = "My positions\n\n# Kings\n3\n3 x\n0 1 2 3\n\"255\"";
        assert_eq!(read(Spelling::Ones, ones), [Ok(vec![3]), Err(5), Err(6), Ok(vec![255])]);
        let files = ".i 8\n.o 1\n00000011 1\n.i 8\n.o 1\n\n0 1\n.e\n.i 8\n.o 1\n11111111 1\n.e\n";
        assert_eq!(read(Spelling::Pla, files), [Ok(vec![3]), Err(7), Ok(vec![255])]);
    }

    #[test]
    fn equations_end_where_the_next_begin() {
        let three = "g3 = u1 & u2";
        let fifteen = "g15 = u1";
        for (text, expected) in [
            (format!("{three}\n{fifteen}\n"), vec![vec![3, 15]]),
            (format!("{three}\n\n{fifteen}\n"), vec![vec![3], vec![15]]),
            (format!("{three};\n\n{fifteen};\n"), vec![vec![3, 15]]),
            (format!("{three};\n{three};\n"), vec![vec![3], vec![3]]),
            (format!("{three}; {fifteen}\n{fifteen}\n"), vec![vec![3, 15], vec![15]]),
        ] {
            let expected: Vec<_> = expected.into_iter().map(Ok).collect();
            assert_eq!(read(Spelling::Set, &text), expected, "{text}");
        }
    }

    #[test]
    fn words_alone_are_no_title_and_a_blank_line_alone_is_the_empty_board() {
        assert_eq!(read(Spelling::Ones, "rubbish\n"), [Err(1)]);
        assert_eq!(read(Spelling::Ones, "\n"), [Ok(Vec::new())]);
        assert_eq!(read(Spelling::Ones, "# none\n"), []);
        assert_eq!(read(Spelling::Ones, ""), []);
    }

    #[test]
    fn a_function_past_the_limit_is_passed_over_whole() {
        let rows = format!("{:1000}\n", "00000011 1").repeat(MAX_LINE_BYTES / 1000);
        let files = format!(".i 8\n.o 1\n{rows}.e\n.i 8\n.o 1\n11111111 1");
        assert_eq!(read(Spelling::Pla, &files), [Err(1), Ok(vec![255])]);
    }
}
