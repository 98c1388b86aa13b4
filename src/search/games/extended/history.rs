//! What the search has learnt about quiet moves, and what it knows of the line it is on.

use crate::eval::Value;
use crate::rules::{Color, Move};
use crate::search::general::MAX_PLY;

/// No score goes beyond this, so that three add up to a priority.
const LIMIT: i32 = 8_192;

/// A side's man of one role arriving on one square.
#[derive(Clone, Copy)]
pub struct Landing(u16);

impl Landing {
    const COUNT: usize = 2 * 6 * 64;

    #[inline(always)]
    pub const fn of(us: Color, mv: Move) -> Self {
        Self(((us as usize * 6 + mv.role() as usize) * 64 + mv.to().index()) as u16)
    }
}

/// One ply of the line being searched.
#[derive(Clone, Copy, Default)]
pub struct Step {
    /// None in check.
    pub static_value: Option<Value>,
    /// The move being searched from here; none for a null move.
    pub played: Option<Landing>,
}

pub struct History {
    pub line: [Step; MAX_PLY + 1],
    /// By side, and the squares left and reached.
    plain: Vec<i16>,
    /// By a move one or two plies back, and this one.
    following: Vec<[i16; Landing::COUNT]>,
}

impl Default for History {
    fn default() -> Self {
        Self {
            line: [Step::default(); MAX_PLY + 1],
            plain: vec![0; 2 * 64 * 64],
            following: vec![[0; Landing::COUNT]; Landing::COUNT],
        }
    }
}

impl History {
    /// Whether the mover stands better than it did a move ago.
    #[inline(always)]
    pub fn is_improving(&self, ply: usize) -> bool {
        let earlier = ply.checked_sub(2).and_then(|ply| self.line[ply].static_value);
        self.line[ply].static_value > earlier
    }

    #[inline(always)]
    pub fn score(&self, ply: usize, us: Color, mv: Move) -> i16 {
        let after = |back| {
            self.earlier(ply, back)
                .map_or(0, |earlier| self.following[earlier][usize::from(Landing::of(us, mv).0)])
        };
        self.plain[Self::plain_index(us, mv)] + after(1) + after(2)
    }

    /// Moves each score towards the limit on the side of `bonus`, the more the further it is from it.
    #[inline(always)]
    pub fn learn(&mut self, ply: usize, us: Color, mv: Move, bonus: i32) {
        let nudge =
            |score: &mut i16| *score += (bonus - bonus.abs() * i32::from(*score) / LIMIT) as i16;
        nudge(&mut self.plain[Self::plain_index(us, mv)]);
        for back in [1, 2] {
            if let Some(earlier) = self.earlier(ply, back) {
                nudge(&mut self.following[earlier][usize::from(Landing::of(us, mv).0)]);
            }
        }
    }

    #[inline(always)]
    fn earlier(&self, ply: usize, back: usize) -> Option<usize> {
        Some(self.line[ply.checked_sub(back)?].played?.0.into())
    }

    #[inline(always)]
    const fn plain_index(us: Color, mv: Move) -> usize {
        (us as usize * 64 + mv.from().index()) * 64 + mv.to().index()
    }
}
