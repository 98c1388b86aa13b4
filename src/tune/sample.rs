//! A position as the fit sees it, and what the rest of its game says that it was worth.

use crate::eval::extended::mating_drive;
use crate::play::contest::Played;
use crate::rules::{Board, Color};

/// The share of a target that comes from the search's own value, which is biased. The rest is a mean
/// of the later values and of the result, which is noisy.
const VALUE_SHARE: f32 = 0.45;
/// In the mean of the later values, each ply counts so much of the ply before it.
const PERSISTENCE: f32 = 0.96;

/// The advantage, in centipawns, at which the odds of winning are e to 1.
pub const SCALE: f32 = 170.0;

pub fn expected_score(centipawns: f32) -> f32 {
    1.0 / (1.0 + libm::expf(-centipawns / SCALE))
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sample {
    pub board: Board,
    /// White's score, from 0 to 1.
    pub target: f32,
}

impl Sample {
    /// A game's quiet positions, last first: those whose static value is not about to be overturned.
    pub fn of_game(played: &Played) -> Vec<Self> {
        let mut later_mean = match played.ending.winner() {
            Some(Color::White) => 1.0,
            Some(Color::Black) => 0.0,
            None => 0.5,
        };
        let mut samples = Vec::new();
        let searched = &played.game.positions()[played.opening_plies()..];
        for (position, report) in searched.iter().zip(&played.reports).rev() {
            let Some(line) = report.lines.first() else { continue };
            let found = expected_score((line.centipawns * position.turn().sign()) as f32);
            later_mean = PERSISTENCE * later_mean + (1.0 - PERSISTENCE) * found;

            let board = *position.board();
            let is_quiet = !position.in_check()
                && report.best.is_some_and(|best| board.is_quiet(best))
                && !line.value.is_decisive();
            if is_quiet && mating_drive(&board) == 0 {
                let target = VALUE_SHARE * found + (1.0 - VALUE_SHARE) * later_mean;
                samples.push(Self { board, target });
            }
        }
        samples
    }
}
