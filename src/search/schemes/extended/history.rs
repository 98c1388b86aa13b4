//! The history tables: how well each move has done so far.

use crate::rules::{Bitboard, Board, Color, Move, Role, Square};

/// A side's man of one role arriving on one square.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PieceTo(u16);

impl PieceTo {
    /// A pass, or whatever came before the root.
    pub const NONE: Self = Self(2 * 6 * 64);
    pub const COUNT: usize = Self::NONE.index() + 1;

    #[inline]
    pub const fn of(us: Color, mv: Move) -> Self {
        Self(((us as usize * 6 + mv.role() as usize) * 64 + mv.to().index()) as u16)
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A running score, which moves the less the nearer it is to its limit.
#[derive(Clone, Copy, Default)]
pub struct HistoryScore<const LIMIT: i32>(i16);

impl<const LIMIT: i32> HistoryScore<LIMIT> {
    #[inline]
    pub fn get(self) -> i32 {
        self.0.into()
    }

    /// `bonus` must be within the limit.
    #[inline]
    pub fn update(&mut self, bonus: i32) {
        self.0 += (bonus - bonus.abs() * self.get() / LIMIT) as i16;
    }
}

type MoveScore = HistoryScore<8_192>;

/// The size of the pawn history's index. Different formations may collide, at little cost.
const FORMATION_BITS: u32 = 9;

/// The circumstances under which a node's quiet moves are remembered.
#[derive(Clone, Copy)]
pub struct QuietContext {
    us: Color,
    attacked: Bitboard,
    /// The moves one, two and four plies back.
    earlier: [PieceTo; 3],
    /// A hash of the pawns' squares.
    formation: u16,
}

impl Default for QuietContext {
    fn default() -> Self {
        Self {
            us: Color::White,
            attacked: Bitboard::EMPTY,
            earlier: [PieceTo::NONE; 3],
            formation: 0,
        }
    }
}

impl QuietContext {
    #[inline]
    pub fn new(board: &Board, attacked: Bitboard, earlier: [PieceTo; 3]) -> Self {
        let pawns = board.role(Role::Pawn);
        let formation = pawns.place_with(pawns, FORMATION_BITS) as u16;
        Self { us: board.turn, attacked, earlier, formation }
    }

    /// The index into the butterfly history: by side, by the squares left and reached, and by
    /// whether each is attacked.
    #[inline(always)]
    fn butterfly_index(&self, mv: Move) -> usize {
        let index = |square: Square| 2 * square.index() + usize::from(self.attacked.has(square));
        (self.us as usize * 128 + index(mv.from())) * 128 + index(mv.to())
    }
}

pub struct History {
    /// By the squares that the move leaves and reaches.
    butterfly: Vec<MoveScore>,
    /// By the pawns' formation, and the move.
    pawn: Vec<[MoveScore; PieceTo::COUNT]>,
    /// By an earlier move, and this one.
    continuation: Vec<[MoveScore; PieceTo::COUNT]>,
    /// By the move and its victim; a promotion that takes nothing counts as taking a king.
    captures: Vec<[MoveScore; 6]>,
}

impl Default for History {
    fn default() -> Self {
        Self {
            butterfly: vec![HistoryScore::default(); 2 * 128 * 128],
            pawn: vec![[HistoryScore::default(); PieceTo::COUNT]; 1 << FORMATION_BITS],
            continuation: vec![[HistoryScore::default(); PieceTo::COUNT]; PieceTo::COUNT],
            captures: vec![[HistoryScore::default(); 6]; PieceTo::COUNT],
        }
    }
}

impl History {
    /// A quiet move's score, within ±32,768.
    #[inline(always)]
    pub fn quiet(&self, context: &QuietContext, mv: Move) -> i32 {
        let piece_to = PieceTo::of(context.us, mv).index();
        let [one, two, four] = context.earlier;
        self.butterfly[context.butterfly_index(mv)].get()
            + self.continuation[one.index()][piece_to].get()
            + self.continuation[two.index()][piece_to].get()
            + self.continuation[four.index()][piece_to].get() / 2
            + self.pawn[usize::from(context.formation)][piece_to].get() / 2
    }

    #[inline(always)]
    pub fn learn_quiet(&mut self, context: &QuietContext, mv: Move, bonus: i32) {
        self.learn_without_continuation(context, mv, bonus);
        for earlier in context.earlier {
            if earlier != PieceTo::NONE {
                self.continuation[earlier.index()][PieceTo::of(context.us, mv).index()]
                    .update(bonus);
            }
        }
    }

    /// Updates the tables that do not depend on the earlier moves.
    #[inline(always)]
    pub fn learn_without_continuation(&mut self, context: &QuietContext, mv: Move, bonus: i32) {
        self.butterfly[context.butterfly_index(mv)].update(bonus);
        let piece_to = PieceTo::of(context.us, mv).index();
        self.pawn[usize::from(context.formation)][piece_to].update(bonus);
    }

    /// Ages the butterfly history, since what held a move ago may no longer hold.
    pub fn fade(&mut self) {
        for score in &mut self.butterfly {
            score.0 -= score.0 / 4;
        }
    }

    /// A capture's score, within ±8,192.
    #[inline(always)]
    pub fn capture(&self, board: &Board, mv: Move) -> i32 {
        self.captures[PieceTo::of(board.turn, mv).index()][victim(board, mv)].get()
    }

    #[inline]
    pub fn learn_capture(&mut self, board: &Board, mv: Move, bonus: i32) {
        self.captures[PieceTo::of(board.turn, mv).index()][victim(board, mv)].update(bonus);
    }
}

#[inline(always)]
fn victim(board: &Board, mv: Move) -> usize {
    board.victim(mv).map_or(Role::King as usize, |role| role as usize)
}
