//! Format 1, which is only read. Each position is made from its parent by a legal move, and checked
//! against a byte that the search recorded.

use super::bytes::{ByteReader, SkipRun, child_position, legal_move, variant};
use crate::eval::Value;
use crate::rules::{Move, MoveList, Position};
use crate::search::record::{Conclusion, Node};
use crate::search::vocabulary::{Arrival, Purpose, Skip};
use crate::search::{MAX_PLY, Window};
use crate::support::slots::Key;
use crate::trace::block::{Block, DecodeError, LateOutcomes, Outline, Reached};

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

struct DecodedAncestor {
    id: u64,
    reached: Reached,
    /// The legal moves, listed when the first child needs them.
    moves: Option<MoveList>,
    expected: Expectation,
}

impl DecodedAncestor {
    fn new(id: u64, reached: Reached, window: Window) -> Self {
        Self { id, reached, moves: None, expected: Expectation::below(window) }
    }

    fn legal(&mut self, bits: u16) -> Result<Move, DecodeError> {
        let moves = self.moves.get_or_insert_with(|| self.reached.position.board().moves());
        legal_move(bits, moves)
    }
}

struct Decoder<'a> {
    bytes: ByteReader<'a>,
    root: Option<&'a Position>,
    search: u64,
    iteration: u8,
    path: Vec<DecodedAncestor>,
    first_id: u64,
    nodes: Vec<Node>,
    late_outcomes: LateOutcomes,
}

/// Reads a block. The nodes that a later block leaves have no outcome. `root` is the position that
/// the start of the search gives, if that is not lost.
pub fn decode_below(
    root: Option<&Position>,
    contents: &[u8],
) -> Result<(Block, LateOutcomes), DecodeError> {
    let mut bytes = ByteReader(contents);
    let search = bytes.number()?;
    let first_id = bytes.number()?;
    let iteration = bytes.byte()?;
    let path = read_path(&mut bytes, first_id, root)?;
    let (open, positions) = path.iter().map(|open| (open.id, open.reached.position)).unzip();
    // No node takes fewer than six bytes.
    let nodes = Vec::with_capacity(contents.len() / 6);
    let mut decoder = Decoder {
        bytes,
        root,
        search,
        iteration,
        path,
        first_id,
        nodes,
        late_outcomes: Vec::new(),
    };
    while let Ok(tag) = decoder.bytes.byte() {
        if tag & LEAVE == 0 { decoder.enter(tag)? } else { decoder.leave(tag)? }
    }
    let Decoder { nodes, late_outcomes, .. } = decoder;
    let shallowest = nodes.iter().map(|node| node.ply).min().unwrap_or(u8::MAX);
    let outline = Outline { search, first_id, count: nodes.len() as u64, shallowest, open };
    Ok((Block { outline, open: positions, nodes }, late_outcomes))
}

/// Reads the nodes that are open when a block begins.
fn read_path(
    bytes: &mut ByteReader,
    first_id: u64,
    root: Option<&Position>,
) -> Result<Vec<DecodedAncestor>, DecodeError> {
    let mut path: Vec<DecodedAncestor> = Vec::new();
    for _ in 0..bytes.number()? {
        let id = bytes.number()?;
        let recorded = bytes.position()?;
        let is_out_of_order = id >= first_id || path.last().is_some_and(|parent| parent.id >= id);
        if is_out_of_order || path.len() > MAX_PLY {
            return Err("the path of open nodes is impossible");
        }
        let reached = match path.last() {
            Some(parent) => parent.reached.follow(&recorded)?,
            None => Reached::root(recorded, root),
        };
        path.push(DecodedAncestor::new(id, reached, bytes.window(Value::DRAW)?));
    }
    Ok(path)
}

impl Decoder<'_> {
    fn enter(&mut self, tag: u8) -> Result<(), DecodeError> {
        let purpose: Purpose = variant((tag & 15).into())?;
        let ply = self.path.len();
        if ply > MAX_PLY || (ply == 0) != (purpose == Purpose::Root) {
            return Err("a node is at an impossible ply");
        }
        let (mv, reached) = match self.path.last_mut() {
            None => (None, Reached::root(self.bytes.position()?, self.root)),
            Some(parent) => read_child(&mut self.bytes, parent, purpose)?,
        };
        let mut at_root = Expectation::below(Window::OPEN);
        let expected = self.path.last_mut().map_or(&mut at_root, |parent| &mut parent.expected);
        if tag & NEW_SHAPE != 0 {
            expected.shape = self.bytes.number()?;
        }
        let game = variant(expected.shape & 3)?;
        let depth = u8::try_from(expected.shape >> 2).map_err(|_| "a depth is too large")?;
        let window = match expected.windows.get(usize::from(tag >> WINDOW_SHIFT & 3)) {
            Some(&known) => known,
            None => {
                let window = self.bytes.window(expected.windows[1].alpha)?;
                expected.remember(window);
                window
            }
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
            plies_from_root: reached.plies_from_root,
            arrival: Arrival { mv, purpose },
            game,
            depth,
            window,
            position: reached.position,
            has_clocks: reached.has_clocks,
            outcome: None,
        });
        self.path.push(DecodedAncestor::new(id, reached, window));
        Ok(())
    }

    fn leave(&mut self, tag: u8) -> Result<(), DecodeError> {
        let open = self.path.last_mut().ok_or("a node is left that was never entered")?;
        let value = self.bytes.value(open.expected.value)?;
        let empty_move = if tag & EMPTY_MOVE_FOLLOWS != 0 {
            Some(self.bytes.value(value)?)
        } else if tag & EMPTY_MOVE_IS_VALUE != 0 {
            Some(value)
        } else {
            None
        };
        let skipped =
            if tag & SKIPS == 0 { Vec::new() } else { read_skips(&mut self.bytes, open)? };
        let size = self.first_id + self.nodes.len() as u64 - open.id;
        let outcome =
            Conclusion { value, end: variant((tag & 15).into())?, empty_move, skipped, size };
        match open.id.checked_sub(self.first_id) {
            Some(index) => self.nodes[index as usize].outcome = Some(outcome),
            None => self.late_outcomes.push((open.id, outcome)),
        }
        self.path.pop();
        if let Some(parent) = self.path.last_mut() {
            parent.expected.value = -value;
        }
        Ok(())
    }
}

/// Reads the move to a child, and makes it.
fn read_child(
    bytes: &mut ByteReader,
    parent: &mut DecodedAncestor,
    purpose: Purpose,
) -> Result<(Option<Move>, Reached), DecodeError> {
    let bits = u16::from_le_bytes(bytes.array()?);
    let mv = if purpose == Purpose::NullMove { None } else { Some(parent.legal(bits)?) };
    let position = child_position(&parent.reached.position, Arrival { mv, purpose })?;
    if bytes.byte()? != (position.chessbyte().stir() >> 56) as u8 {
        return Err("a node is not its parent plus its move");
    }
    Ok((mv, parent.reached.child(position, purpose)))
}

/// Reads a node's runs of skipped moves.
fn read_skips(
    bytes: &mut ByteReader,
    node: &mut DecodedAncestor,
) -> Result<Vec<(Move, Skip)>, DecodeError> {
    let mut skipped = Vec::new();
    loop {
        let run = SkipRun(bytes.number()?);
        for _ in 0..run.length() {
            let mv = node.legal(u16::from_le_bytes(bytes.array()?))?;
            skipped.push((mv, run.reason()?));
        }
        if run.is_last() {
            return Ok(skipped);
        }
    }
}
