//! One block of bytes back to nodes. Each position is made from its parent by a legal move, and
//! checked against the digest that the search recorded.

use super::encode::{
    self, EMPTY_MOVE_FOLLOWS, EMPTY_MOVE_IS_VALUE, Expectation, LEAVE, MATERIAL_BITS,
    MATERIAL_FOLLOWS, NEW_SHAPE, SKIPS, WINDOW_SHIFT,
};
use super::node::{Node, Outcome};
use crate::eval::Value;
use crate::rules::{Chessbyte, Move, MoveList, Position};
use crate::search::vocabulary::{Arrival, Purpose};
use crate::search::{MAX_PLY, Window};
use crate::support::named::Named;

/// Why a block that passed its checksum still cannot be read.
pub type Fault = &'static str;

pub struct Decoded {
    pub first_id: u64,
    /// The nodes entered in the block. Those left in a later one have no outcome.
    pub nodes: Vec<Node>,
    /// The outcomes of nodes that were entered in earlier blocks, by id.
    pub late_outcomes: Vec<(u64, Outcome)>,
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
    decoded: Decoded,
}

pub fn decode(contents: &[u8]) -> Result<Decoded, Fault> {
    let mut bytes = Bytes(contents);
    let (search, first_id, iteration) = (bytes.number()?, bytes.number()?, bytes.byte()?);
    // No node takes fewer than six bytes.
    let decoded = Decoded {
        first_id,
        nodes: Vec::with_capacity(contents.len() / 6),
        late_outcomes: Vec::new(),
    };
    let mut decoder = Decoder { bytes, search, iteration, path: Vec::new(), decoded };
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
    while let Ok(tag) = decoder.bytes.byte() {
        if tag & LEAVE == 0 { decoder.enter(tag)? } else { decoder.leave(tag)? }
    }
    Ok(decoder.decoded)
}

fn variant<T: Named>(code: u64) -> Result<T, Fault> {
    T::ALL.get(code as usize).copied().ok_or("a code is unknown")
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
        let id = self.decoded.first_id + self.decoded.nodes.len() as u64;
        self.decoded.nodes.push(Node {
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
        let outcome = Outcome { value, end: variant((tag & 15).into())?, empty_move, skipped };
        match open.id.checked_sub(self.decoded.first_id) {
            Some(index) => self.decoded.nodes[index as usize].outcome = Some(outcome),
            None => self.decoded.late_outcomes.push((open.id, outcome)),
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
    let matches = bytes.byte()? == encode::digest(&position.chessbyte());
    matches.then_some((mv, position)).ok_or("a node is not its parent plus its move")
}

struct Bytes<'a>(&'a [u8]);

impl Bytes<'_> {
    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let (first, rest) = self.0.split_first_chunk().ok_or("a record is incomplete")?;
        self.0 = rest;
        Ok(*first)
    }

    fn byte(&mut self) -> Result<u8, Fault> {
        self.array().map(|[byte]| byte)
    }

    fn number(&mut self) -> Result<u64, Fault> {
        let mut number = 0;
        for shift in (0..56).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err("a number is too large")
    }

    fn value(&mut self, base: Value) -> Result<Value, Fault> {
        let unfold = |folded: u64| (folded >> 1) as i64 ^ -(folded as i64 & 1);
        let number = self.number()?;
        let material = if number & MATERIAL_FOLLOWS == MATERIAL_FOLLOWS {
            self.number()?.min(1 << 20)
        } else {
            number & MATERIAL_FOLLOWS
        };
        let positional = match number >> MATERIAL_BITS {
            0 => Value::DRAW.floor().bits().into(),
            1 => Value::DRAW.ceiling().bits().into(),
            code => i64::from(encode::positional_base(base)) + unfold(code - 2),
        };
        let bits = ((i64::from(base.material()) + unfold(material)) << 16) + positional;
        // A test's bounds lie just outside those it starts from, even when they are infinite.
        let possible = bits.abs() <= Value::INFINITE.ceiling().plus(1).bits().into();
        possible.then(|| Value::from_bits(bits as i32)).ok_or("a value is out of range")
    }

    fn window(&mut self, base: Value) -> Result<Window, Fault> {
        let alpha = self.value(base)?;
        Ok(Window { alpha, beta: self.value(alpha)? })
    }

    fn position(&mut self) -> Result<Position, Fault> {
        let planes = [self.array()?, self.array()?, self.array()?, self.array()?];
        let chessbyte = Chessbyte::from_planes(planes.map(u64::from_le_bytes));
        let position = chessbyte.decode().ok().and_then(|setup| setup.position().ok());
        position
            .filter(|position| position.chessbyte() == chessbyte)
            .ok_or("a chessbyte is not a legal position")
    }
}
