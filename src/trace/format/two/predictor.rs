//! What writer and reader both expect of the next node. Prediction starts afresh in each block.

use std::hint::select_unpredictable;

use super::head::OpenNode;
use crate::eval::Value;
use crate::search::record::offer;
use crate::search::vocabulary::Purpose;
use crate::search::{MAX_PLY, Window};

/// The streams of a block, in the order of the file.
#[derive(Clone, Copy)]
pub enum Stream {
    /// A byte for each node entered, and one for each left.
    Steps,
    /// Which of the guesses a move is.
    Guesses,
    /// The two bytes of a move that is none of them.
    LowBytes,
    HighBytes,
    /// How far the empty move's value is from what was expected.
    Materials,
    Positionals,
    /// The runs of skipped moves, and which of the guesses each is.
    Skips,
    /// Shapes, windows, values and roots that were not expected.
    Rest,
}

pub const STREAMS: usize = Stream::Rest as usize + 1;

// The bits of a step. Its low four are the purpose, or the end.
pub const LEAVE: u8 = 0x80;
pub const NEW_SHAPE: u8 = 0x40;
pub const SKIPS: u8 = 0x40;
/// Two bits choose among three expected windows or values. The fourth choice is to write it out.
pub const CHOICE_SHIFT: u8 = 4;
pub const UNEXPECTED: usize = 3;
/// In a shape, above the game: the node may have an empty move.
pub const MAY_STOP: u64 = 4;

// The low two bits of a number in `Stream::Materials`. A floor or a ceiling has no positional part.
pub const NO_EMPTY_MOVE: u64 = 0;
pub const EMPTY_MOVE_EXACT: u64 = 1;
pub const EMPTY_MOVE_FLOOR: u64 = 2;
pub const EMPTY_MOVE_CEILING: u64 = 3;

const GUESS_BITS: u32 = 13;
const CHANGE_BITS: u32 = 12;
pub const GUESSES: usize = 6;
/// Stands for the purpose where a move is skipped.
const SKIPPED: u32 = 15;

/// The two parts of a static value, from the side that moves at the root.
type ValueParts = [i32; 2];

/// An open node.
#[derive(Clone, Copy)]
struct PredictedNode {
    purpose: Purpose,
    mv: u16,
    /// The last child's move, or the last skipped.
    last: u16,
    window: Window,
    /// The best of the empty move and the children's offers.
    best: Option<Value>,
    /// 1 or −1, to turn `estimate` to its mover's side.
    sign: i32,
    /// The node's static value, and for each part whether that is known or only guessed.
    estimate: ValueParts,
    is_known: [bool; 2],
}

pub struct Predictor {
    /// A stand-in for the root's parent, and then the open nodes.
    path: Vec<PredictedNode>,
    /// By ply and purpose: the last shape, and the last window.
    last: Vec<[(u64, Window); 16]>,
    /// By two contexts: the moves that came next, the latest first.
    guesses: [Vec<[u16; 3]>; 2],
    /// By move: how it last changed each part of the static value.
    changes: Vec<[Option<i32>; 2]>,
}

/// The H of `docs/trace-format.md`: an index of so many bits.
#[inline]
const fn hash(first: u32, second: u32, bits: u32) -> usize {
    (first.wrapping_mul(0x9E37_79B1).wrapping_add(second.wrapping_mul(0x85EB_CA77)) >> (32 - bits))
        as usize
}

/// The row of each table that holds the guesses at a move.
#[derive(Clone, Copy)]
pub struct MoveContext([usize; 2]);

impl Predictor {
    pub fn new(open: &[OpenNode]) -> Self {
        let mut node = PredictedNode {
            purpose: Purpose::Root,
            mv: 0,
            last: 0,
            window: Window::OPEN,
            best: None,
            sign: -1,
            estimate: [0; 2],
            is_known: [false; 2],
        };
        let mut path = vec![node];
        for open in open {
            node.window = open.window;
            node.sign = -node.sign;
            path.push(node);
        }
        Self {
            path,
            last: vec![[(0, Window::OPEN); 16]; MAX_PLY + 2],
            guesses: std::array::from_fn(|_| vec![[0; 3]; 1 << GUESS_BITS]),
            changes: vec![[None; 2]; 1 << CHANGE_BITS],
        }
    }

    /// The ply of the next node to be entered.
    #[inline]
    pub fn ply(&self) -> usize {
        self.path.len() - 1
    }

    #[inline]
    fn top(&self) -> &PredictedNode {
        &self.path[self.ply()]
    }

    #[inline]
    pub fn shape(&self, purpose: Purpose) -> u64 {
        self.last[self.ply()][purpose as usize].0
    }

    /// The likely windows of the next child: its parent's as it is now, a null window at the
    /// parent's lower bound, and the last window at this ply and purpose.
    #[inline]
    pub fn windows(&self, purpose: Purpose) -> [Window; 3] {
        let &PredictedNode { window, best, .. } = self.top();
        let alpha = best.map_or(window.alpha, |best| best.max(window.alpha));
        [
            Window { alpha, ..window }.flipped(),
            Window::above(alpha).flipped(),
            self.last[self.ply()][purpose as usize].1,
        ]
    }

    /// The context of the next child's move or, with no purpose, of the next move that the node skips.
    #[inline]
    pub fn context(&self, purpose: Option<Purpose>) -> MoveContext {
        let top = self.top();
        let purpose = purpose.map_or(SKIPPED, |purpose| purpose as u32);
        let after = u32::from(top.last) << 4 | purpose;
        MoveContext([
            hash(after, top.mv.into(), GUESS_BITS),
            hash(after, self.ply() as u32 & 1, GUESS_BITS),
        ])
    }

    #[inline]
    pub fn guesses(&self, MoveContext([near, wide]): MoveContext) -> [u16; GUESSES] {
        let near = self.guesses[0][near];
        let wide = self.guesses[1][wide];
        [near[0], wide[0], near[1], wide[1], near[2], wide[2]]
    }

    /// Brings the move to the front of both its rows.
    #[inline]
    pub fn learn_move(&mut self, MoveContext(rows): MoveContext, mv: u16) {
        for (table, row) in self.guesses.iter_mut().zip(rows) {
            let [first, second, third] = table[row];
            let third = select_unpredictable((mv == first) | (mv == second), third, second);
            table[row] = [mv, select_unpredictable(mv == first, second, first), third];
        }
        let top = self.ply();
        self.path[top].last = mv;
    }

    /// Forgets the node's last move, before its skipped moves are guessed.
    #[inline]
    pub fn begin_skips(&mut self) {
        let top = self.ply();
        self.path[top].last = 0;
    }

    #[inline(always)]
    pub fn enter(&mut self, purpose: Purpose, mv: u16, shape: u64, window: Window) {
        let ply = self.ply();
        let parent = *self.top();
        self.last[ply][purpose as usize] = (shape, window);
        let change = self.changes[hash(mv.into(), 0, CHANGE_BITS)];
        let estimate = |part: usize| parent.estimate[part].wrapping_add(change[part].unwrap_or(0));
        self.path.push(PredictedNode {
            purpose,
            mv,
            last: 0,
            window,
            best: None,
            sign: if purpose == Purpose::ActivityTest || purpose.is_in_place() {
                parent.sign
            } else {
                -parent.sign
            },
            estimate: [estimate(0), estimate(1)],
            is_known: [false; 2],
        });
    }

    /// The parts of the static value of the node just entered, to its mover.
    #[inline]
    pub fn estimate(&self) -> ValueParts {
        self.top().estimate.map(|part| part.wrapping_mul(self.top().sign))
    }

    /// Takes in the empty move of the node just entered.
    #[inline]
    pub fn learn_empty_move(&mut self, value: Value) {
        let [.., parent, node] = &mut self.path[..] else { return };
        let changes = &mut self.changes[hash(node.mv.into(), 0, CHANGE_BITS)];
        let parts = [Some(value.material()), (!is_lazy(value)).then(|| value.positional())];
        for (part, actual) in parts.into_iter().enumerate() {
            let Some(actual) = actual else { continue };
            let actual = actual * node.sign;
            // The surprise is put down to the move, unless the parent's value was the weaker guess.
            if parent.is_known[part] || changes[part].is_none() {
                changes[part] = Some(actual.wrapping_sub(parent.estimate[part]));
            } else {
                parent.estimate[part] =
                    parent.estimate[part].wrapping_add(actual.wrapping_sub(node.estimate[part]));
            }
            node.estimate[part] = actual;
            node.is_known[part] = true;
        }
        node.best = Some(value);
    }

    /// What the node being left may well be worth: its best so far, or one of its bounds.
    #[inline]
    pub fn values(&self) -> [Value; 3] {
        let &PredictedNode { window, best, .. } = self.top();
        [best.unwrap_or(Value::DRAW), window.beta, window.alpha]
    }

    /// What any other value is written against.
    #[inline]
    pub fn base(&self) -> Value {
        let &PredictedNode { window, best, .. } = self.top();
        best.unwrap_or(window.alpha)
    }

    /// Leaves the deepest node. One that was open when the block began comes with no value.
    #[inline]
    pub fn leave(&mut self, value: Option<Value>) {
        if let Some(node) = self.path.pop()
            && let Some(parent) = self.path.last_mut()
        {
            let offer = value.and_then(|value| offer(node.purpose, node.window, value));
            parent.best = parent.best.max(offer);
        }
    }
}

/// Whether the search spared itself the positional part.
#[inline]
pub fn is_lazy(value: Value) -> bool {
    value == value.floor() || value == value.ceiling()
}
