//! What the search has learnt about moves.

use super::steps::{Landing, Steps};
use crate::rules::{Bitboard, Board, Color, Move, Role, Square};

/// A running score, which moves the less the nearer it is to its limit.
#[derive(Clone, Copy, Default)]
pub struct Score<const LIMIT: i32>(i16);

impl<const LIMIT: i32> Score<LIMIT> {
    #[inline]
    pub fn get(self) -> i32 {
        self.0.into()
    }

    /// `bonus` must be within the limit.
    #[inline]
    pub fn nudge(&mut self, bonus: i32) {
        self.0 += (bonus - bonus.abs() * self.get() / LIMIT) as i16;
    }
}

type MoveScore = Score<8_192>;

/// Unlike pawn formations may share a place, at little cost.
const FORMATION_BITS: u32 = 9;

/// The circumstances under which a node's quiet moves are remembered.
#[derive(Clone, Copy)]
pub struct Context {
    us: Color,
    attacked: Bitboard,
    /// The moves one, two and four plies back.
    earlier: [Landing; 3],
    /// The place of the pawns' formation.
    formation: u16,
}

impl Default for Context {
    fn default() -> Self {
        Self {
            us: Color::White,
            attacked: Bitboard::EMPTY,
            earlier: [Landing::NONE; 3],
            formation: 0,
        }
    }
}

impl Context {
    #[inline]
    pub fn new(steps: &Steps, ply: usize, board: &Board, attacked: Bitboard) -> Self {
        let played = |back| steps.before(ply, back).played;
        let pawns = board.role(Role::Pawn);
        let formation = pawns.place_with(pawns, FORMATION_BITS) as u16;
        Self { us: board.turn, attacked, earlier: [played(1), played(2), played(4)], formation }
    }

    /// By side, by the squares left and reached, and by whether each is attacked.
    #[inline(always)]
    fn plain(&self, mv: Move) -> usize {
        let place = |square: Square| 2 * square.index() + usize::from(self.attacked.has(square));
        (self.us as usize * 128 + place(mv.from())) * 128 + place(mv.to())
    }
}

pub struct History {
    plain: Vec<MoveScore>,
    /// By the pawns' formation, and the move.
    among_pawns: Vec<[MoveScore; Landing::COUNT]>,
    /// By an earlier move, and this one.
    following: Vec<[MoveScore; Landing::COUNT]>,
    /// By the move and its victim; a promotion that takes nothing counts as taking a king.
    captures: Vec<[MoveScore; 6]>,
}

impl Default for History {
    fn default() -> Self {
        Self {
            plain: vec![Score::default(); 2 * 128 * 128],
            among_pawns: vec![[Score::default(); Landing::COUNT]; 1 << FORMATION_BITS],
            following: vec![[Score::default(); Landing::COUNT]; Landing::COUNT],
            captures: vec![[Score::default(); 6]; Landing::COUNT],
        }
    }
}

impl History {
    /// Within ±32,768.
    #[inline(always)]
    pub fn quiet(&self, context: &Context, mv: Move) -> i32 {
        let (landing, [one, two, four]) = (Landing::of(context.us, mv).index(), context.earlier);
        self.plain[context.plain(mv)].get()
            + self.following[one.index()][landing].get()
            + self.following[two.index()][landing].get()
            + self.following[four.index()][landing].get() / 2
            + self.among_pawns[usize::from(context.formation)][landing].get() / 2
    }

    #[inline(always)]
    pub fn learn_quiet(&mut self, context: &Context, mv: Move, bonus: i32) {
        self.learn_plain(context, mv, bonus);
        for earlier in context.earlier {
            if earlier != Landing::NONE {
                self.following[earlier.index()][Landing::of(context.us, mv).index()].nudge(bonus);
            }
        }
    }

    /// For a lesson that owes nothing to the earlier moves.
    #[inline(always)]
    pub fn learn_plain(&mut self, context: &Context, mv: Move, bonus: i32) {
        self.plain[context.plain(mv)].nudge(bonus);
        let landing = Landing::of(context.us, mv).index();
        self.among_pawns[usize::from(context.formation)][landing].nudge(bonus);
    }

    /// What held a move ago may no longer hold.
    pub fn fade(&mut self) {
        self.plain.iter_mut().for_each(|score| score.0 -= score.0 / 4);
    }

    /// Within ±8,192.
    #[inline(always)]
    pub fn capture(&self, board: &Board, mv: Move) -> i32 {
        self.captures[Landing::of(board.turn, mv).index()][victim(board, mv)].get()
    }

    #[inline]
    pub fn learn_capture(&mut self, board: &Board, mv: Move, bonus: i32) {
        self.captures[Landing::of(board.turn, mv).index()][victim(board, mv)].nudge(bonus);
    }
}

#[inline(always)]
fn victim(board: &Board, mv: Move) -> usize {
    board.victim(mv).map_or(5, |role| role as usize)
}
