//! A block's streams back to nodes. Each position is made from its parent by a legal move.

use flate2::{Decompress, FlushDecompress, Status};

use super::head::{Head, MAX_STREAM_BYTES, check_after};
use super::predictor::{
    CHOICE_SHIFT, LEAVE, MAY_STOP, NEW_SHAPE, Predictor, SKIPS, STREAMS, Stream,
};
use crate::eval::Value;
use crate::rules::{MAX_MOVES, Move, MoveList, Position, Scope};
use crate::search::MAX_PLY;
use crate::search::record::{Conclusion, Node};
use crate::search::vocabulary::{Arrival, Purpose, Skip};
use crate::trace::block::{Block, Fault};
use crate::trace::format::bytes::{Bytes, checked_value, unfold, variant};

/// Gives the nodes down to the ply `deepest`. If that is all of them, their chessbytes are checked
/// against the search's. The nodes that a later block leaves have no outcome.
pub fn decode(head: &Head, packed: &[u8], deepest: u8) -> Result<Block, Fault> {
    if crc32fast::hash(packed) != head.checksum {
        return Err("it fails its checksum");
    }
    let (mut streams, open) = (inflate(packed)?, head.positions()?);
    let steps = &mut streams[Stream::Steps as usize];
    let wanted = steps_down_to(deepest, steps, open.len());
    let is_whole = steps.drain(wanted..).len() == 0;
    let earlier =
        head.open.iter().zip(&open).map(|(open, &position)| Open::new(open.id, Some(position)));
    let mut decoder = Decoder {
        head,
        streams: streams.each_ref().map(|stream| Bytes(stream)),
        predictor: Predictor::new(&head.open),
        path: earlier.collect(),
        moves: vec![MoveList::new(); MAX_PLY + 1],
        nodes: Vec::with_capacity(if deepest == u8::MAX { head.count as usize } else { 0 }),
        next_id: head.first_id,
        iteration: head.iteration,
        deepest,
    };
    while let Ok(step) = decoder.stream(Stream::Steps).byte() {
        if step & LEAVE == 0 { decoder.enter(step)? } else { decoder.leave(step)? }
    }
    let (nodes, outline) = (decoder.nodes, head.outline());
    if is_whole && decoder.next_id != outline.end_id() {
        return Err("it has another number of nodes than it says");
    }
    let check =
        || nodes.iter().fold(0, |check, node| check_after(check, &node.position.chessbyte()));
    if nodes.len() as u64 == head.count && check() != head.check {
        return Err("a node is not its parent plus its move");
    }
    Ok(Block { outline, open, nodes })
}

/// How many steps it takes to enter and leave all the nodes down to a ply.
fn steps_down_to(deepest: u8, steps: &[u8], mut open: usize) -> usize {
    let mut wanted = 0;
    for (index, step) in steps.iter().enumerate() {
        let leaves = usize::from(step & LEAVE != 0);
        let ply = open.saturating_sub(leaves);
        wanted = if ply <= deepest.into() { index + 1 } else { wanted };
        open = ply + 1 - leaves;
    }
    wanted
}

fn inflate(packed: &[u8]) -> Result<[Vec<u8>; STREAMS], Fault> {
    const FAULT: Fault = "a stream cannot be unpacked";
    let (mut bytes, mut streams, mut room) =
        (Bytes(packed), <[Vec<u8>; STREAMS]>::default(), MAX_STREAM_BYTES);
    let mut inflater = Decompress::new(false);
    for stream in &mut streams {
        let (length, packed_length) = (bytes.number()? as usize, bytes.number()? as usize);
        let packed;
        (packed, bytes.0) = bytes.0.split_at_checked(packed_length).ok_or(FAULT)?;
        room = room.checked_sub(length).ok_or(FAULT)?;
        stream.reserve_exact(length);
        inflater.reset(false);
        let ended = |status| matches!(status, Ok(Status::StreamEnd));
        if length > 0
            && !(ended(inflater.decompress_vec(packed, stream, FlushDecompress::Finish))
                && stream.len() == length)
        {
            return Err(FAULT);
        }
    }
    Ok(streams)
}

struct Open {
    id: u64,
    /// None below the deepest ply that is wanted.
    position: Option<Position>,
    /// Whether its legal moves have been listed.
    is_listed: bool,
    /// Its place among the nodes, if it is one of them.
    index: Option<usize>,
    empty_move: Option<Value>,
}

impl Open {
    const fn new(id: u64, position: Option<Position>) -> Self {
        Self { id, position, is_listed: false, index: None, empty_move: None }
    }
}

struct Decoder<'a> {
    head: &'a Head,
    streams: [Bytes<'a>; STREAMS],
    predictor: Predictor,
    path: Vec<Open>,
    /// By ply.
    moves: Vec<MoveList>,
    nodes: Vec<Node>,
    next_id: u64,
    iteration: u8,
    deepest: u8,
}

impl<'a> Decoder<'a> {
    #[inline]
    fn stream(&mut self, stream: Stream) -> &mut Bytes<'a> {
        &mut self.streams[stream as usize]
    }

    fn enter(&mut self, step: u8) -> Result<(), Fault> {
        let (purpose, ply, id) =
            (variant::<Purpose>((step & 15).into())?, self.path.len(), self.next_id);
        let is_foreseen =
            ply >= self.head.shallowest.into() && id < self.head.first_id + self.head.count;
        if ply > MAX_PLY || (ply == 0) != (purpose == Purpose::Root) || !is_foreseen {
            return Err("a node is at an impossible place");
        }
        let root = (ply == 0).then(|| self.stream(Stream::Rest).position()).transpose()?;
        let shape = if step & NEW_SHAPE == 0 {
            self.predictor.shape(purpose)
        } else {
            self.stream(Stream::Rest).number()?
        };
        let windows = self.predictor.windows(purpose);
        let window = match windows.get(usize::from(step >> CHOICE_SHIFT & 3)) {
            Some(&expected) => expected,
            None => self.stream(Stream::Rest).window(windows[0].alpha)?,
        };
        let has_move = purpose.has_move();
        let bits = if has_move { self.take_move(Some(purpose), Stream::Guesses)? } else { 0 };
        self.predictor.enter(purpose, bits, shape, window);
        let empty_move = if shape & MAY_STOP == 0 { None } else { self.take_empty_move()? };
        let depth = u8::try_from(shape >> 3).or(Err("a depth is too large"))?;
        (self.next_id, self.iteration) = (id + 1, if ply == 0 { depth } else { self.iteration });

        let mut open = Open { empty_move, ..Open::new(id, None) };
        if ply <= self.deepest.into() {
            let arrival = Arrival { mv: has_move.then(|| self.legal(bits)).transpose()?, purpose };
            let position = root.map_or_else(|| self.position_after(arrival), Ok)?;
            (open.position, open.index) = (Some(position), Some(self.nodes.len()));
            self.nodes.push(Node {
                id,
                parent: self.path.last().map(|parent| parent.id),
                search: self.head.search,
                iteration: self.iteration,
                ply: ply as u8,
                arrival,
                game: variant(shape & 3)?,
                depth,
                window,
                position,
                outcome: None,
            });
        }
        self.path.push(open);
        Ok(())
    }

    fn leave(&mut self, step: u8) -> Result<(), Fault> {
        let &Open { id, index, empty_move, .. } =
            self.path.last().ok_or("a node is left that was never entered")?;
        let mut value = None;
        if id >= self.head.first_id {
            let (values, base) = (self.predictor.values(), self.predictor.base());
            let expected = values.get(usize::from(step >> CHOICE_SHIFT & 3));
            let value = *value.insert(
                expected.map_or_else(|| self.stream(Stream::Rest).value(base), |&it| Ok(it))?,
            );
            let skipped =
                if step & SKIPS == 0 { Vec::new() } else { self.take_skips(index.is_some())? };
            if let Some(index) = index {
                let (end, size) = (variant((step & 15).into())?, self.next_id - id);
                self.nodes[index].outcome =
                    Some(Conclusion { value, end, empty_move, skipped, size });
            }
        }
        self.predictor.leave(value);
        self.path.pop();
        Ok(())
    }

    #[inline]
    fn take_move(&mut self, purpose: Option<Purpose>, stream: Stream) -> Result<u16, Fault> {
        let (context, guess) = (self.predictor.context(purpose), self.stream(stream).byte()?);
        let bits = match self.predictor.guesses(context).get(usize::from(guess)) {
            Some(&bits) => bits,
            None => u16::from_le_bytes([
                self.stream(Stream::LowBytes).byte()?,
                self.stream(Stream::HighBytes).byte()?,
            ]),
        };
        self.predictor.learn_move(context, bits);
        Ok(bits)
    }

    #[inline]
    fn take_empty_move(&mut self) -> Result<Option<Value>, Fault> {
        let (code, [material, positional]) =
            (self.stream(Stream::Materials).number()?, self.predictor.estimate());
        let positional = match code & 3 {
            0 => return Ok(None),
            1 => positional.wrapping_add(unfold(self.stream(Stream::Positionals).number()?) as i32),
            2 => Value::DRAW.floor().bits(),
            _ => Value::DRAW.ceiling().bits(),
        };
        let material = material.wrapping_add(unfold(code >> 2) as i32);
        let value = checked_value((i64::from(material) << 16) + i64::from(positional))?;
        self.predictor.learn_empty_move(value);
        Ok(Some(value))
    }

    fn take_skips(&mut self, are_wanted: bool) -> Result<Vec<(Move, Skip)>, Fault> {
        let (mut skipped, mut more) = (Vec::new(), true);
        self.predictor.begin_skips();
        while more {
            let run = self.stream(Stream::Skips).number()?;
            for _ in 0..run >> 4 {
                let bits = self.take_move(None, Stream::Skips)?;
                if are_wanted {
                    skipped.push((self.legal(bits)?, variant(run >> 1 & 7)?));
                }
            }
            more = run & 1 != 0;
        }
        if skipped.len() <= MAX_MOVES {
            Ok(skipped)
        } else {
            Err("more moves are skipped than there are")
        }
    }

    /// A move of the deepest open node.
    fn legal(&mut self, bits: u16) -> Result<Move, Fault> {
        let ply = self.path.len() - 1;
        let (open, moves) = (&mut self.path[ply], &mut self.moves[ply]);
        if !std::mem::replace(&mut open.is_listed, true) {
            moves.clear();
            open.position
                .iter()
                .for_each(|it| it.board().for_each_move(Scope::All, |mv| moves.push(mv)));
        }
        Move::from_bits(bits).filter(|mv| moves.contains(mv)).ok_or("a move is not legal")
    }

    fn position_after(&self, arrival: Arrival) -> Result<Position, Fault> {
        let parent = self
            .path
            .last()
            .and_then(|parent| parent.position.as_ref())
            .ok_or("a node has no parent")?;
        let position = arrival.mv.map_or(*parent, |mv| parent.after(mv));
        match arrival.purpose {
            Purpose::NullMove | Purpose::ActivityTest if position.in_check() => {
                Err("a side passes while in check")
            }
            Purpose::NullMove | Purpose::ActivityTest => Ok(position.after_pass()),
            _ => Ok(position),
        }
    }
}
