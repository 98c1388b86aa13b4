//! The solution as a study is printed: a few lines out of a strategy that is too large to read.

mod author;
mod print;

use super::claim::Rank;
use super::logic::Aim;
use super::model::Model;
use crate::rules::{Color, Move, Position};

/// The most half-moves of an extract.
pub const MOST_MOVES: usize = 600;

/// A solution in a size that people can read.
#[derive(Debug)]
pub enum Exhibit {
    Whole(Model),
    Extract(Extract),
}

/// What a move of the hero must do to succeed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standard {
    /// Keep the result, as in a study.
    Result,
    /// Win within so many plies of the root, as in a problem.
    Pace(Rank),
}

/// A tree of moves. Its *hero* is the winner, or in a draw the side to move.
#[derive(Debug)]
pub struct Extract {
    root: Position,
    aim: Option<Aim>,
    winner: Option<Color>,
    standard: Standard,
    /// The first stands for the root.
    steps: Vec<Step>,
}

#[derive(Debug, Default)]
struct Step {
    mv: Option<Move>,
    mark: Option<Mark>,
    remark: Option<Remark>,
    /// The line goes on with the first.
    next: Vec<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mark {
    /// Every other move is proved to fail.
    Only,
    /// It is proved to fail.
    Try,
}

#[derive(Debug)]
enum Remark {
    SharpestDefence,
    /// These moves succeed as well.
    Also(Vec<Move>),
    /// What a try comes to.
    Refuted(Failure),
}

#[derive(Debug, Clone, Copy)]
enum Failure {
    /// The opponent gets its way.
    Loses,
    Draws,
    /// It draws at best.
    DoesNotWin,
    TooSlow,
}

impl Extract {
    /// The half-moves in all its lines.
    pub fn moves(&self) -> usize {
        self.steps.len() - 1
    }

    /// The step that follows another by a move. It is added if there is room.
    fn step(&mut self, from: usize, mv: Move) -> Option<usize> {
        let known = self.steps[from].next.iter().find(|&&next| self.steps[next].mv == Some(mv));
        known.copied().or_else(|| {
            let new = Some(self.steps.len()).filter(|&new| new <= MOST_MOVES)?;
            self.steps.push(Step { mv: Some(mv), ..Step::default() });
            self.steps[from].next.push(new);
            Some(new)
        })
    }

    /// Adds a whole line or none of it, and gives its first and last steps.
    fn branch(&mut self, from: usize, line: &[Move]) -> Option<[usize; 2]> {
        let first = Some(self.steps.len()).filter(|_| self.moves() + line.len() <= MOST_MOVES)?;
        Some([first, line.iter().try_fold(from, |step, &mv| self.step(step, mv))?])
    }
}
