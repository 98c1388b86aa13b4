//! How an engine lays out its counts.
//!
//! UCI does not define perft, so no wording is assumed. The layout is learnt from an answer whose
//! counts are known, and in later answers only the lines that fit it are read.

use super::line::{AnswerLine, CountPattern};
use crate::notation::UciMove;
use crate::rules::perft::total;
use crate::rules::{Move, Position};
use crate::support::excerpt;

/// A count that an engine is asked for, with its right answer.
pub struct PerftQuestion<'a> {
    pub position: &'a Position,
    pub depth: u8,
    /// The count below each legal move.
    pub rows: &'a [(Move, u128)],
    /// A wrong total that would be no surprise.
    pub other_total: Option<u128>,
}

impl PerftQuestion<'_> {
    pub fn total(&self) -> u128 {
        total(self.rows)
    }

    pub fn count_below(&self, listed: UciMove) -> Option<u128> {
        let row = self.rows.iter().find(|&&(mv, _)| UciMove::from(mv) == listed);
        row.map(|&(_, count)| count)
    }
}

/// What is certain of an engine's answer.
pub struct Division {
    pub total: u128,
    /// Its count below each move, if it gives them and each is beyond doubt.
    pub rows: Option<Vec<(UciMove, u128)>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AnswerState {
    Unfinished,
    /// The answer is complete if nothing more comes for a while.
    Doubtful,
    Complete,
}

/// The default layout reads nothing.
#[derive(Default)]
pub struct AnswerLayout {
    /// The place of the count in a move's row.
    row: Option<CountPattern>,
    /// Each place that had the total. One may be a rate, which was equal to it by chance.
    totals: Vec<TotalLayout>,
}

struct TotalLayout {
    pattern: CountPattern,
    /// Whether other lines fit the pattern too, as when each lesser depth has its total.
    has_lookalikes: bool,
    /// How many of those lines follow the total.
    later_lookalikes: usize,
}

impl AnswerLayout {
    /// Gives `None` if no number in the answer is surely a count.
    pub fn learn(lines: &[AnswerLine], question: &PerftQuestion) -> Option<Self> {
        let row = find_row_pattern(lines, question);
        let mut sum = question.total();
        let mut other_lines: Vec<_> = lines.iter().collect();
        if let Some(row) = &row {
            sum = column_sum(lines, row);
            other_lines.retain(|line| line.count_at(row).is_none());
        }
        let mut totals = find_totals(&other_lines, question.total());
        if totals.is_empty() {
            totals = find_totals(&other_lines, sum);
        }
        if row.is_none() && totals.is_empty() { None } else { Some(Self { row, totals }) }
    }

    pub const fn has_total(&self) -> bool {
        !self.totals.is_empty()
    }
}

fn column_sum(lines: &[AnswerLine], pattern: &CountPattern) -> u128 {
    lines.iter().filter_map(|line| line.count_at(pattern)).fold(0, u128::saturating_add)
}

/// The column beside the moves that has mostly right counts, or failing that, whose sum is printed.
fn find_row_pattern(lines: &[AnswerLine], question: &PerftQuestion) -> Option<CountPattern> {
    let mut patterns = Vec::new();
    for line in lines.iter().filter(|line| line.first_move(question.position).is_some()) {
        for (pattern, _) in line.counts() {
            if pattern.follows_a_move() && !patterns.contains(&pattern) {
                patterns.push(pattern);
            }
        }
    }
    if let Some(pattern) = patterns.iter().find(|pattern| is_mostly_right(lines, pattern, question))
    {
        return Some(pattern.clone());
    }
    patterns.into_iter().find(|pattern| adds_up(lines, pattern, question))
}

fn is_mostly_right(lines: &[AnswerLine], pattern: &CountPattern, question: &PerftQuestion) -> bool {
    let mut rows = 0;
    let mut right = 0;
    for line in lines {
        let Some(count) = line.count_at(pattern) else { continue };
        rows += 1;
        if let Some(mv) = line.first_move(question.position)
            && question.count_below(mv) == Some(count)
        {
            right += 1;
        }
    }
    2 * right > question.rows.len().max(rows)
}

/// A column of times may add up too, but hardly to a number near the right total.
fn adds_up(lines: &[AnswerLine], pattern: &CountPattern, question: &PerftQuestion) -> bool {
    let sum = column_sum(lines, pattern);
    let others: Vec<_> = lines.iter().filter(|line| line.count_at(pattern).is_none()).collect();
    (question.total() / 8..question.total() * 2).contains(&sum)
        && !find_totals(&others, sum).is_empty()
}

fn find_totals(lines: &[&AnswerLine], total: u128) -> Vec<TotalLayout> {
    let mut totals: Vec<TotalLayout> = Vec::new();
    for (index, line) in lines.iter().enumerate().rev() {
        for (pattern, _) in line.counts().filter(|&(_, count)| count == total) {
            let fitting = |lines: &[&AnswerLine]| {
                lines.iter().filter_map(|line| line.count_at(&pattern)).count()
            };
            let has_lookalikes = fitting(lines) > 1;
            let later_lookalikes = fitting(&lines[index + 1..]);
            // A running sum in the rows could pass through the right total on its way to a wrong one.
            let is_running_sum = has_lookalikes && pattern.follows_a_move();
            if !is_running_sum && totals.iter().all(|known| known.pattern != pattern) {
                totals.push(TotalLayout { pattern, has_lookalikes, later_lookalikes });
            }
        }
    }
    totals
}

/// An answer, as far as it has come.
pub struct PerftAnswer<'a> {
    layout: &'a AnswerLayout,
    question: &'a PerftQuestion<'a>,
    rows: Vec<(UciMove, u128)>,
    /// For each of the layout's totals, the number in each line that fits it.
    totals: Vec<Vec<u128>>,
    /// The first line with each move, of those that were not read as rows.
    strays: Vec<(UciMove, String)>,
    /// A row whose move could not be read for certain.
    unclear_row: Option<String>,
}

impl<'a> PerftAnswer<'a> {
    pub fn new(layout: &'a AnswerLayout, question: &'a PerftQuestion) -> Self {
        Self {
            layout,
            question,
            rows: Vec::new(),
            totals: vec![Vec::new(); layout.totals.len()],
            strays: Vec::new(),
            unclear_row: None,
        }
    }

    /// How many numbers have been kept.
    pub fn len(&self) -> usize {
        self.rows.len() + self.totals.iter().map(Vec::len).sum::<usize>()
    }

    pub fn add(&mut self, text: &str) {
        let line = AnswerLine::read(text);
        let mv = line.first_move(self.question.position);
        if let Some(row) = &self.layout.row
            && let Some(count) = line.count_at(row)
        {
            match mv {
                // An illegal move with no paths below it was tried, and rightly taken back.
                Some(mv) if count == 0 && self.question.count_below(mv).is_none() => {}
                Some(mv) if !self.may_be_misspelt(mv) => self.rows.push((mv, count)),
                _ => self.unclear_row = Some(text.to_owned()),
            }
            return;
        }
        for (layout, counts) in self.layout.totals.iter().zip(&mut self.totals) {
            counts.extend(line.count_at(&layout.pattern));
        }
        if let Some(mv) = mv
            && !self.strays.iter().any(|(stray, _)| *stray == mv)
        {
            self.strays.push((mv, text.to_owned()));
        }
    }

    /// Whether this may be a legal move with a flag after it, or one of several promotions that are
    /// written with no letter.
    fn may_be_misspelt(&self, listed: UciMove) -> bool {
        let mut legal = self.question.rows.iter().map(|&(mv, _)| mv);
        self.question.count_below(listed).is_none()
            && legal.any(|mv| mv.from() == listed.from && mv.to() == listed.to)
            && (listed.promotion.is_some() || self.lists(listed))
    }

    fn lists(&self, mv: UciMove) -> bool {
        self.rows.iter().any(|&(listed, _)| listed == mv)
    }

    /// A move with no paths below it need not be listed.
    fn lists_every_move(&self) -> bool {
        self.question.rows.iter().all(|&(mv, count)| count == 0 || self.lists(mv.into()))
    }

    fn sum_of_rows(&self) -> u128 {
        self.rows.iter().map(|&(_, count)| count).fold(0, u128::saturating_add)
    }

    fn has_right_rows(&self) -> bool {
        self.lists_every_move()
            && self.sum_of_rows() == self.question.total()
            && self.rows.iter().all(|&(mv, count)| self.question.count_below(mv) == Some(count))
    }

    /// The number in each of the layout's places for the total, as far as they have come.
    fn possible_totals(&self) -> impl Iterator<Item = u128> {
        let places = self.layout.totals.iter().zip(&self.totals);
        places.filter_map(|(layout, counts)| {
            counts.iter().rev().nth(layout.later_lookalikes).copied()
        })
    }

    /// The engine has the benefit of the doubt: the total is wrong only if each possible one is.
    fn printed_total(&self) -> Option<u128> {
        let sum = self.sum_of_rows();
        self.possible_totals().max_by_key(|&total| {
            (total == self.question.total(), self.is_foreseen(total), total == sum)
        })
    }

    fn is_foreseen(&self, total: u128) -> bool {
        total == self.question.total() || Some(total) == self.question.other_total
    }

    fn is_complete(&self) -> bool {
        let has_rows = !self.rows.is_empty();
        if !self.layout.has_total() {
            return has_rows && self.has_right_rows();
        }
        let Some(total) = self.printed_total() else { return false };
        let has_lookalikes = self.layout.totals.iter().any(|layout| layout.has_lookalikes);
        let adds_up = has_rows && total == self.sum_of_rows() && !has_lookalikes;
        self.possible_totals().count() == self.totals.len() && (adds_up || self.is_foreseen(total))
    }

    pub fn state(&self) -> AnswerState {
        // The rows for one ply take no time, so a pause after some of them is their end.
        let may_be_short = self.question.depth == 1 && !self.layout.has_total();
        if self.is_complete() {
            AnswerState::Complete
        } else if self.printed_total().is_some()
            || self.lists_every_move()
            || self.unclear_row.is_some()
            || may_be_short
        {
            AnswerState::Doubtful
        } else {
            AnswerState::Unfinished
        }
    }

    /// A line that may be a row, though it was not read as one.
    fn doubtful_line(&self) -> Option<&String> {
        let is_unlisted = |mv| self.question.count_below(mv).is_some() && !self.lists(mv);
        let stray = self.strays.iter().find(|&&(mv, _)| is_unlisted(mv));
        self.unclear_row.as_ref().or(stray.map(|(_, text)| text))
    }

    /// Fails with the reason if even the total is in doubt.
    pub fn finish(self) -> Result<Division, String> {
        let Some(total) = self.printed_total() else {
            if let Some(line) = self.doubtful_line() {
                return Err(format!("has a line that cannot be read: `{}`", excerpt(line)));
            }
            if self.rows.is_empty() && self.question.total() > 0 {
                return Err("has no count".to_owned());
            }
            return Ok(Division { total: self.sum_of_rows(), rows: Some(self.rows) });
        };
        let are_rows_sure = self.layout.row.is_some()
            && self.doubtful_line().is_none()
            && (self.sum_of_rows() == total || self.has_right_rows());
        Ok(Division { total, rows: are_rows_sure.then_some(self.rows) })
    }
}
