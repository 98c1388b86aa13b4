//! Format 1, which is only read. Each position is made from its parent by a legal move, and checked
//! against a byte that the search recorded.

use super::bytes::{Bytes, variant};
use crate::eval::Value;
use crate::rules::{Move, MoveList, Position};
use crate::search::record::{Conclusion, Node};
use crate::search::vocabulary::{Arrival, Purpose};
use crate::search::{MAX_PLY, Window};
use crate::support::slots::Key;
use crate::trace::block::{Block, Fault, LateOutcomes, Outline};

// The bits of a record's first byte. Its low four are the purpose, or the end.
const LEAVE: u8 = 0x80;
const NEW_SHAPE: u8 = 0x40;
const WINDOW_SHIFT: u8 = 4;
const SKIPS: u8 = 0x40;
const EMPTY_MOVE_IS_VALUE: u8 = 0x10;
const EMPTY_MOVE_FOLLOWS: u8 = 0x20;

/// What is expected at a node, and so is not written.
#[derive(Clone, Copy)]
struct Expectation {
    /// The node's own window flipped, and the last two others used, the later first.
    windows: [Window; 3],
    /// The last child's game and depth.
    shape: u64,
    /// What the node's own value is written against: its lower bound, then its last child's value.
    value: Value,
}

impl Expectation {
    fn below(window: Window) -> Self {
        Self { windows: [window.flipped(); 3], shape: 0, value: window.alpha }
    }

    fn remember(&mut self, window: Window) {
        self.windows = [self.windows[0], window, self.windows[1]];
    }
}

struct Open {
    id: u64,
    position: Position,
    /// Listed when the first child needs them.
    moves: Option<MoveList>,
    expected: Expectation,
}

impl Open {
    fn new(id: u64, position: Position, window: Window) -> Self {
        Self { id, position, moves: None, expected: Expectation::below(window) }
    }

    fn legal(&mut self, bits: u16) -> Result<Move, Fault> {
        let moves = self.moves.get_or_insert_with(|| self.position.board().moves());
        Move::from_bits(bits).filter(|mv| moves.contains(mv)).ok_or("a move is not legal")
    }
}

struct Decoder<'a> {
    bytes: Bytes<'a>,
    search: u64,
    iteration: u8,
    path: Vec<Open>,
    first_id: u64,
    nodes: Vec<Node>,
    late_outcomes: LateOutcomes,
}

/// The nodes that a later block leaves have no outcome.
pub fn decode(contents: &[u8]) -> Result<(Block, LateOutcomes), Fault> {
    let mut bytes = Bytes(contents);
    let (search, first_id, iteration) = (bytes.number()?, bytes.number()?, bytes.byte()?);
    // No node takes fewer than six bytes.
    let (path, nodes) = (Vec::new(), Vec::with_capacity(contents.len() / 6));
    let mut decoder =
        Decoder { bytes, search, iteration, path, first_id, nodes, late_outcomes: Vec::new() };
    for _ in 0..decoder.bytes.number()? {
        let (id, position) = (decoder.bytes.number()?, decoder.bytes.position()?);
        if id >= first_id
            || decoder.path.len() > MAX_PLY
            || decoder.path.last().is_some_and(|parent| parent.id >= id)
        {
            return Err("the path of open nodes is impossible");
        }
        let window = decoder.bytes.window(Value::DRAW)?;
        decoder.path.push(Open::new(id, position, window));
    }
    let (open, positions) = decoder.path.iter().map(|open| (open.id, open.position)).unzip();
    while let Ok(tag) = decoder.bytes.byte() {
        if tag & LEAVE == 0 { decoder.enter(tag)? } else { decoder.leave(tag)? }
    }
    let Decoder { nodes, late_outcomes, .. } = decoder;
    let shallowest = nodes.iter().map(|node| node.ply).min().unwrap_or(u8::MAX);
    let outline = Outline { search, first_id, count: nodes.len() as u64, shallowest, open };
    Ok((Block { outline, open: positions, nodes }, late_outcomes))
}

impl Decoder<'_> {
    fn enter(&mut self, tag: u8) -> Result<(), Fault> {
        let (purpose, ply) = (variant::<Purpose>((tag & 15).into())?, self.path.len());
        if ply > MAX_PLY || (ply == 0) != (purpose == Purpose::Root) {
            return Err("a node is at an impossible ply");
        }
        let (mv, position) = match self.path.last_mut() {
            None => (None, self.bytes.position()?),
            Some(parent) => child(parent, purpose, &mut self.bytes)?,
        };
        let mut at_root = Expectation::below(Window::OPEN);
        let expected = self.path.last_mut().map_or(&mut at_root, |parent| &mut parent.expected);
        if tag & NEW_SHAPE != 0 {
            expected.shape = self.bytes.number()?;
        }
        let (game, depth) = (
            variant(expected.shape & 3)?,
            u8::try_from(expected.shape >> 2).or(Err("a depth is too large"))?,
        );
        let window = match expected.windows.get(usize::from(tag >> WINDOW_SHIFT & 3)) {
            Some(&known) => known,
            None => self
                .bytes
                .window(expected.windows[1].alpha)
                .inspect(|&new| expected.remember(new))?,
        };
        if ply == 0 {
            self.iteration = depth;
        }
        let id = self.first_id + self.nodes.len() as u64;
        self.nodes.push(Node {
            id,
            parent: self.path.last().map(|parent| parent.id),
            search: self.search,
            iteration: self.iteration,
            ply: ply as u8,
            arrival: Arrival { mv, purpose },
            game,
            depth,
            window,
            position,
            outcome: None,
        });
        self.path.push(Open::new(id, position, window));
        Ok(())
    }

    fn leave(&mut self, tag: u8) -> Result<(), Fault> {
        let open = self.path.last_mut().ok_or("a node is left that was never entered")?;
        let value = self.bytes.value(open.expected.value)?;
        let empty_move = match tag & EMPTY_MOVE_FOLLOWS {
            0 => (tag & EMPTY_MOVE_IS_VALUE != 0).then_some(value),
            _ => Some(self.bytes.value(value)?),
        };
        let (mut skipped, mut more) = (Vec::new(), tag & SKIPS != 0);
        while more {
            let run = self.bytes.number()?;
            for _ in 0..run >> 4 {
                skipped.push((
                    open.legal(u16::from_le_bytes(self.bytes.array()?))?,
                    variant(run >> 1 & 7)?,
                ));
            }
            more = run & 1 != 0;
        }
        let size = self.first_id + self.nodes.len() as u64 - open.id;
        let outcome =
            Conclusion { value, end: variant((tag & 15).into())?, empty_move, skipped, size };
        match open.id.checked_sub(self.first_id) {
            Some(index) => self.nodes[index as usize].outcome = Some(outcome),
            None => self.late_outcomes.push((open.id, outcome)),
        }
        self.path.truncate(self.path.len() - 1);
        if let Some(parent) = self.path.last_mut() {
            parent.expected.value = -value;
        }
        Ok(())
    }
}

fn child(
    parent: &mut Open,
    purpose: Purpose,
    bytes: &mut Bytes,
) -> Result<(Option<Move>, Position), Fault> {
    let bits = u16::from_le_bytes(bytes.array()?);
    let mv = (purpose != Purpose::NullMove).then(|| parent.legal(bits)).transpose()?;
    let mut position = mv.map_or(parent.position, |mv| parent.position.after(mv));
    if matches!(purpose, Purpose::NullMove | Purpose::ActivityTest) {
        position = (!position.in_check())
            .then(|| position.after_pass())
            .ok_or("a side passes while in check")?;
    }
    let matches = bytes.byte()? == (position.chessbyte().stir() >> 56) as u8;
    matches.then_some((mv, position)).ok_or("a node is not its parent plus its move")
}
