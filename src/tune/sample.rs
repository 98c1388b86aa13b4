//! A position as the fit sees it, and what the rest of its game says that it was worth.

use crate::eval::extended::mating_drive;
use crate::play::contest::Played;
use crate::rules::{Board, Color};

/// The search's own value is biased and the result is noisy. So the former is this share of a target,
const VALUE_SHARE: f32 = 0.45;
/// and the rest is a mean of the later values and the result, each ply counting so much of the last.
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
    /// The quiet positions: those in which the static value is not about to be overturned.
    pub fn of_game(played: &Played) -> Vec<Self> {
        let mut outcome =
            played.ending.winner().map_or(0.5, |winner| f32::from(winner == Color::White));
        let searched =
            played.game.positions()[played.opening_plies()..].iter().zip(&played.reports);
        let samples = searched.rev().filter_map(|(position, report)| {
            let (line, &board) = (report.lines.first()?, position.board());
            let found = expected_score((line.centipawns * position.turn().sign()) as f32);
            outcome = PERSISTENCE * outcome + (1.0 - PERSISTENCE) * found;
            let target = VALUE_SHARE * found + (1.0 - VALUE_SHARE) * outcome;
            let is_quiet =
                !position.in_check() && board.is_quiet(report.best?) && !line.value.is_decisive();
            (is_quiet && mating_drive(&board) == 0).then_some(Self { board, target })
        });
        samples.collect()
    }
}
