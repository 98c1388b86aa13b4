//! A position as the fit sees it: its counts, and how the game turned out.

use crate::eval::extended::{Ledger, Stage, Sum, Term, TermWeights, count_terms, mating_drive};
use crate::play::contest::Played;
use crate::rules::{Color, Position};

/// The result's share in the target. The rest is the search's value, which is far less noisy.
const RESULT_SHARE: f32 = 0.4;

/// The advantage, in centipawns, at which the odds of winning are e to 1.
pub const SCALE: f32 = 170.0;

pub fn expected_score(centipawns: f32) -> f32 {
    1.0 / (1.0 + libm::expf(-centipawns / SCALE))
}

pub struct Sample {
    /// A weight's index, and White's count less Black's.
    pub counts: Box<[(u16, i16)]>,
    /// Of the middlegame and the endgame weights.
    pub shares: [f32; 2],
    /// White's score, from 0 to 1.
    pub target: f32,
}

struct Counts([i16; Term::WEIGHTS]);

impl Ledger for Counts {
    fn add(&mut self, color: Color, term: Term, entry: usize, times: i32) {
        self.0[term.weights().start + entry] += (times * color.sign()) as i16;
    }
}

impl Sample {
    /// The quiet positions: those in which the static value is not about to be overturned.
    pub fn of_game(played: &Played, weights: &TermWeights) -> Vec<Self> {
        let result = played.ending.winner().map_or(0.5, |winner| f32::from(winner == Color::White));
        let searched =
            played.game.positions()[played.opening_plies()..].iter().zip(&played.reports);
        let samples = searched.filter_map(|(position, report)| {
            let (line, board) = (report.lines.first()?, position.board());
            let quiet =
                !position.in_check() && board.is_quiet(report.best?) && !line.value.is_decisive();
            let searched = expected_score((line.centipawns * position.turn().sign()) as f32);
            (quiet && mating_drive(board) == 0).then(|| {
                Self::new(
                    position,
                    weights,
                    RESULT_SHARE * result + (1.0 - RESULT_SHARE) * searched,
                )
            })
        });
        samples.collect()
    }

    pub fn new(position: &Position, weights: &TermWeights, target: f32) -> Self {
        let (mut counts, mut sum) = (Counts([0; Term::WEIGHTS]), Sum::new(weights));
        count_terms(position.board(), &mut counts);
        count_terms(position.board(), &mut sum);
        let counts = (0..).zip(counts.0).filter(|&(_, count)| count != 0).collect();
        Self { counts, shares: Stage::of(position.board(), sum.total).shares(), target }
    }
}
