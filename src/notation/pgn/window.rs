//! The lines of one file around the place that is being read, so that it can look ahead and go back.

use std::collections::VecDeque;

use crate::notation::text::{InputError, Lines};

/// How far back a [`Bookmark`] may lie, in bytes of memory.
const REACH: u64 = 1 << 20;

/// A line that is not empty.
#[derive(Default)]
pub struct TextLine {
    pub number: u64,
    /// The byte of the file at which the line starts.
    pub offset: u64,
    pub text: String,
    /// Whether an empty line comes before it.
    pub after_gap: bool,
    /// Why the line has no text.
    pub fault: Option<InputError>,
    /// The memory that all the lines so far have taken.
    total: u64,
}

/// A place in the window to which reading can go back.
#[derive(Clone, Copy, Default)]
pub struct Bookmark {
    /// The line's index among all that have been in the window.
    index: usize,
    column: usize,
}

pub struct LineWindow {
    /// Never empty: a line with no text stands before the first.
    kept: VecDeque<TextLine>,
    forgotten: usize,
    here: Bookmark,
    /// The text of a forgotten line, for its memory.
    spare: String,
    is_exhausted: bool,
    /// Whether lines are kept until [`Self::forget`], however far back they lie.
    pub keeps_all: bool,
    /// Why the file could not be read to its end.
    pub failure: Option<InputError>,
}

impl Default for LineWindow {
    fn default() -> Self {
        Self {
            kept: [TextLine::default()].into(),
            forgotten: 0,
            here: Bookmark::default(),
            spare: String::new(),
            is_exhausted: false,
            keeps_all: false,
            failure: None,
        }
    }
}

impl LineWindow {
    pub fn line(&self) -> &TextLine {
        &self.kept[self.here.index - self.forgotten]
    }

    /// What is left of the line.
    pub fn rest(&self) -> &str {
        &self.line().text[self.here.column..]
    }

    pub fn skip(&mut self, bytes: usize) {
        self.here.column += bytes;
    }

    pub fn skip_rest(&mut self) {
        self.here.column = self.line().text.len();
    }

    /// Moves to the start of the next line, if the file has one.
    pub fn next_line(&mut self, lines: &mut Lines) -> bool {
        self.skip_rest();
        let index = self.here.index + 1;
        let found = index - self.forgotten < self.kept.len() || self.read_line(lines);
        if found {
            self.here = Bookmark { index, column: 0 };
        }
        found
    }

    pub fn mark(&self) -> Bookmark {
        self.here
    }

    /// The end of the line before this one.
    pub fn mark_before_line(&self) -> Bookmark {
        let index = self.here.index - 1;
        Bookmark { index, column: self.kept[index - self.forgotten].text.len() }
    }

    /// Whether the window could still go back there after one more line.
    pub fn reaches(&self, mark: Bookmark) -> bool {
        if mark.index < self.forgotten {
            return false;
        }
        let marked = self.kept.get(mark.index - self.forgotten);
        marked.is_some_and(|marked| marked.total + REACH >= self.line().total)
    }

    /// Goes back to the mark, unless its line has been forgotten.
    pub fn go_back(&mut self, mark: Bookmark) {
        if mark.index >= self.forgotten {
            self.here = mark;
        }
    }

    /// The text from a mark, whose line must still be kept, up to here.
    pub fn text_since(&self, mark: Bookmark) -> String {
        let mut text = String::new();
        for line in self.kept.range(mark.index - self.forgotten..self.here.index - self.forgotten) {
            text.extend([&line.text, "\n"]);
        }
        text += &self.line().text[..self.here.column];
        text.split_off(mark.column)
    }

    /// Gives up the lines before this one.
    pub fn forget(&mut self) {
        while self.forgotten < self.here.index {
            self.forget_first();
        }
    }

    fn forget_first(&mut self) {
        self.spare = self.kept.pop_front().unwrap_or_default().text;
        self.forgotten += 1;
    }

    fn read_line(&mut self, lines: &mut Lines) -> bool {
        let total = self.line().total;
        while !self.keeps_all && self.kept[0].total + REACH < total {
            self.forget_first();
        }
        let mut line = TextLine { text: std::mem::take(&mut self.spare), ..TextLine::default() };
        line.text.clear();
        while line.text.is_empty() && line.fault.is_none() {
            if self.is_exhausted {
                return false;
            }
            match lines.advance() {
                Ok(true) => line.text.push_str(significant(lines)),
                Ok(false) => self.is_exhausted = true,
                Err(fault) if fault.line.is_some() => line.fault = Some(fault),
                Err(failure) => {
                    self.failure = Some(failure);
                    self.is_exhausted = true;
                }
            }
            line.after_gap |= line.text.is_empty();
        }
        line.number = lines.number();
        line.offset = lines.offset();
        line.total = total + (size_of::<TextLine>() + line.text.len()) as u64;
        self.kept.push_back(line);
        true
    }
}

/// The line last read, trimmed. A line of tags keeps the odd characters in their values.
fn significant<'l>(lines: &'l Lines) -> &'l str {
    let text = lines.text().trim();
    if !(text.starts_with('[') && text.ends_with(']')) {
        return text;
    }
    let verbatim = lines.verbatim();
    verbatim.find('[').map_or(text, |start| verbatim[start..].trim_end())
}
