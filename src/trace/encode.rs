//! Events to bytes. A node costs about eight: its chessbyte follows from its parent's and its move.

use crate::eval::Value;
use crate::rules::{Chessbyte, Move};
use crate::search::Event;
use crate::search::Window;
use crate::search::vocabulary::{Arrival, End, GameKind, Skip};
use crate::support::slots::Key;

// The bits of a record's first byte. Its low four are the purpose, or the end.
pub const LEAVE: u8 = 0x80;
pub const NEW_SHAPE: u8 = 0x40;
pub const WINDOW_SHIFT: u8 = 4;
pub const SKIPS: u8 = 0x40;
pub const EMPTY_MOVE_IS_VALUE: u8 = 0x10;
pub const EMPTY_MOVE_FOLLOWS: u8 = 0x20;

pub const MATERIAL_BITS: u32 = 5;
pub const MATERIAL_FOLLOWS: u64 = (1 << MATERIAL_BITS) - 1;

pub const fn positional_base(base: Value) -> i32 {
    if base.is_edge() { 0 } else { base.positional() }
}

/// What both ends expect at a node, so that it need not be written.
#[derive(Clone, Copy)]
pub struct Expectation {
    /// The node's own window flipped, and the last two others used, the later first.
    pub windows: [Window; 3],
    /// The last child's game and depth, as [`shape`] packs them.
    pub shape: u64,
    /// What the node's own value is written against: its lower bound, then its last child's value.
    pub value: Value,
}

impl Expectation {
    pub fn below(window: Window) -> Self {
        Self { windows: [window.flipped(); 3], shape: 0, value: window.alpha }
    }

    pub fn remember(&mut self, window: Window) {
        self.windows = [self.windows[0], window, self.windows[1]];
    }
}

pub const fn shape(game: GameKind, depth: u8) -> u64 {
    (depth as u64) << 2 | game as u64
}

/// One byte of the chessbyte that the search held, against which a reader checks its own.
pub fn digest(chessbyte: &Chessbyte) -> u8 {
    (chessbyte.stir() >> 56) as u8
}

/// A node that has been entered and not left.
struct Open {
    id: u64,
    chessbyte: Chessbyte,
    window: Window,
    depth: u8,
    expected: Expectation,
    /// Where its skipped moves begin in [`Encoder::skipped`].
    first_skip: usize,
}

#[derive(Default)]
pub struct Encoder {
    pub search: u64,
    next_id: u64,
    path: Vec<Open>,
    skipped: Vec<(Move, Skip)>,
    /// The block being filled.
    pub bytes: Bytes,
}

impl Encoder {
    /// Starts a block with all that is needed to read it alone.
    pub fn begin_block(&mut self) {
        self.bytes.0.clear();
        let iteration = self.path.first().map_or(0, |root| root.depth);
        for number in [self.search, self.next_id, iteration.into(), self.path.len() as u64] {
            self.bytes.number(number);
        }
        for open in &mut self.path {
            self.bytes.number(open.id);
            self.bytes.chessbyte(&open.chessbyte);
            self.bytes.window(open.window, Value::DRAW);
            open.expected = Expectation::below(open.window);
        }
    }

    #[inline]
    pub fn push(&mut self, event: &Event) {
        match *event {
            Event::Enter { arrival, game, depth, window, ref chessbyte } => {
                self.enter(arrival, game, depth, window, chessbyte)
            }
            Event::Skipped { mv, reason } => self.skipped.push((mv, reason)),
            Event::Leave { value, end, empty_move } => self.leave(value, end, empty_move),
        }
    }

    #[inline]
    fn enter(
        &mut self,
        arrival: Arrival,
        game: GameKind,
        depth: u8,
        window: Window,
        chessbyte: &Chessbyte,
    ) {
        let (mut at_root, bytes, shape) =
            (Expectation::below(Window::OPEN), &mut self.bytes, shape(game, depth));
        let is_root = self.path.is_empty();
        let expected = self.path.last_mut().map_or(&mut at_root, |parent| &mut parent.expected);
        let known = expected.windows.iter().position(|&known| known == window);
        let new_shape = std::mem::replace(&mut expected.shape, shape) != shape;

        bytes.0.push(
            arrival.purpose as u8
                | (known.unwrap_or(3) as u8) << WINDOW_SHIFT
                | if new_shape { NEW_SHAPE } else { 0 },
        );
        if is_root {
            bytes.chessbyte(chessbyte);
        } else {
            let [low, high] = arrival.mv.map_or(0, Move::bits).to_le_bytes();
            bytes.0.extend_from_slice(&[low, high, digest(chessbyte)]);
        }
        if new_shape {
            bytes.number(shape);
        }
        if known.is_none() {
            bytes.window(window, expected.windows[1].alpha);
            expected.remember(window);
        }
        let (expected, first_skip) = (Expectation::below(window), self.skipped.len());
        self.path.push(Open {
            id: self.next_id,
            chessbyte: *chessbyte,
            window,
            depth,
            expected,
            first_skip,
        });
        self.next_id += 1;
    }

    #[inline]
    fn leave(&mut self, value: Value, end: End, empty_move: Option<Value>) {
        let Some(open) = self.path.pop() else { return };
        let (bytes, skipped) = (&mut self.bytes, &self.skipped[open.first_skip..]);
        let empty = empty_move.map_or(0, |empty| {
            if empty == value { EMPTY_MOVE_IS_VALUE } else { EMPTY_MOVE_FOLLOWS }
        });
        bytes.0.push(LEAVE | end as u8 | empty | if skipped.is_empty() { 0 } else { SKIPS });
        bytes.value(value, open.expected.value);
        if let Some(parent) = self.path.last_mut() {
            parent.expected.value = -value;
        }
        if let Some(empty_move) = empty_move.filter(|_| empty == EMPTY_MOVE_FOLLOWS) {
            bytes.value(empty_move, value);
        }
        let mut runs = skipped.chunk_by(|a, b| a.1 == b.1).peekable();
        while let Some(run) = runs.next() {
            bytes.number(
                (run.len() as u64) << 4 | (run[0].1 as u64) << 1 | u64::from(runs.peek().is_some()),
            );
            run.iter().for_each(|(mv, _)| bytes.0.extend_from_slice(&mv.bits().to_le_bytes()));
        }
        self.skipped.truncate(open.first_skip);
    }
}

#[derive(Default)]
pub struct Bytes(pub Vec<u8>);

impl Bytes {
    /// Seven bits a byte, lowest first.
    #[inline]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    /// Both parts of the value in one number, each as its difference from that of `base`.
    #[inline]
    fn value(&mut self, value: Value, base: Value) {
        let fold = |difference: i32| u64::from((difference << 1 ^ difference >> 31) as u32);
        let material = fold(value.material() - base.material());
        let positional =
            match [value.floor(), value.ceiling()].iter().position(|&edge| edge == value) {
                Some(edge) => edge as u64,
                None => 2 + fold(value.positional() - positional_base(base)),
            };
        self.number(positional << MATERIAL_BITS | material.min(MATERIAL_FOLLOWS));
        if material >= MATERIAL_FOLLOWS {
            self.number(material);
        }
    }

    fn window(&mut self, window: Window, base: Value) {
        self.value(window.alpha, base);
        self.value(window.beta, window.alpha);
    }

    fn chessbyte(&mut self, chessbyte: &Chessbyte) {
        self.0.extend(chessbyte.planes().into_iter().flat_map(u64::to_le_bytes));
    }
}
