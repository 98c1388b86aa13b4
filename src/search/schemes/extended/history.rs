//! The history tables: how well each move has done so far.

use crate::rules::{Bitboard, Board, Color, Move, Role};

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
}

/// By the squares that a move leaves and reaches, and by whether each is attacked.
type Butterfly = [MoveScore; 4 * 64 * 64];

#[inline(always)]
fn butterfly_index(attacked: Bitboard, mv: Move) -> usize {
    let is_attacked = |square| usize::from(attacked.has(square));
    let squares = 64 * mv.from().index() + mv.to().index();
    4 * squares + 2 * is_attacked(mv.from()) + is_attacked(mv.to())
}

/// One side's scores, by the role that moves and the square that it reaches.
type SideScores = [[MoveScore; 64]; 6];

/// A score for each [`PieceTo`].
#[derive(Clone, Copy)]
#[repr(align(64))]
struct PieceToScores([SideScores; 2]);

impl PieceToScores {
    const ZERO: Self = Self([[[HistoryScore(0); 64]; 6]; 2]);

    #[inline(always)]
    const fn of(&self, us: Color) -> &SideScores {
        &self.0[us as usize]
    }

    #[inline(always)]
    const fn at(&mut self, us: Color, mv: Move) -> &mut MoveScore {
        &mut self.0[us as usize][mv.role() as usize][mv.to().index()]
    }
}

/// The parts of the history that bear on one node's quiet moves.
#[derive(Clone, Copy)]
pub struct QuietScores<'h> {
    attacked: Bitboard,
    butterfly: &'h Butterfly,
    /// After the moves one, two and four plies back.
    continuations: [&'h SideScores; 3],
    pawn: &'h SideScores,
}

impl QuietScores<'_> {
    /// A quiet move's score, within ±32,768.
    #[inline(always)]
    pub fn of(&self, mv: Move) -> i32 {
        let score = |scores: &SideScores| scores[mv.role() as usize][mv.to().index()].get();
        let [one, two, four] = self.continuations;
        self.butterfly[butterfly_index(self.attacked, mv)].get()
            + score(one)
            + score(two)
            + score(four) / 2
            + score(self.pawn) / 2
    }
}

pub struct History {
    /// By the side.
    butterfly: Vec<Butterfly>,
    /// By the pawns' formation.
    pawn: Vec<PieceToScores>,
    /// By an earlier move.
    continuation: Vec<PieceToScores>,
    /// By the move and its victim; a promotion that takes nothing counts as taking a king.
    captures: Vec<[MoveScore; 6]>,
}

impl Default for History {
    fn default() -> Self {
        Self {
            butterfly: vec![[HistoryScore::default(); _]; 2],
            pawn: vec![PieceToScores::ZERO; 1 << FORMATION_BITS],
            continuation: vec![PieceToScores::ZERO; PieceTo::COUNT],
            captures: vec![[HistoryScore::default(); 6]; PieceTo::COUNT],
        }
    }
}

impl History {
    #[inline(always)]
    pub fn in_context(&self, context: &QuietContext) -> QuietScores<'_> {
        let [one, two, four] = context.earlier;
        QuietScores {
            attacked: context.attacked,
            butterfly: &self.butterfly[context.us as usize],
            continuations: [
                self.continuation[one.index()].of(context.us),
                self.continuation[two.index()].of(context.us),
                self.continuation[four.index()].of(context.us),
            ],
            pawn: self.pawn[usize::from(context.formation)].of(context.us),
        }
    }

    /// A quiet move's score, within ±32,768.
    #[inline(always)]
    pub fn quiet(&self, context: &QuietContext, mv: Move) -> i32 {
        self.in_context(context).of(mv)
    }

    #[inline(always)]
    pub fn learn_quiet(&mut self, context: &QuietContext, mv: Move, bonus: i32) {
        self.learn_without_continuation(context, mv, bonus);
        for earlier in context.earlier {
            if earlier != PieceTo::NONE {
                self.continuation[earlier.index()].at(context.us, mv).update(bonus);
            }
        }
    }

    /// Updates the tables that do not depend on the earlier moves.
    #[inline(always)]
    pub fn learn_without_continuation(&mut self, context: &QuietContext, mv: Move, bonus: i32) {
        self.butterfly[context.us as usize][butterfly_index(context.attacked, mv)].update(bonus);
        self.pawn[usize::from(context.formation)].at(context.us, mv).update(bonus);
    }

    /// Ages the butterfly history, since what held a move ago may no longer hold.
    pub fn fade(&mut self) {
        for score in self.butterfly.as_flattened_mut() {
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
