//! A block's streams back to nodes. Each position is made from its parent by a legal move.

use flate2::{Decompress, FlushDecompress, Status};

use super::head::{BlockHead, MAX_STREAM_BYTES, check_after};
use super::predictor::{
    CHOICE_SHIFT, EMPTY_MOVE_EXACT, EMPTY_MOVE_FLOOR, LEAVE, MAY_STOP, NEW_SHAPE, NO_EMPTY_MOVE,
    Predictor, SKIPS, STREAMS, Stream,
};
use crate::eval::Value;
use crate::rules::{Bitboard, MAX_MOVES, Move, MoveList, Position, Scope, Square};
use crate::search::MAX_PLY;
use crate::search::record::{Conclusion, Node};
use crate::search::vocabulary::{Arrival, Purpose, Skip};
use crate::support::Cpu;
use crate::support::slots::Key;
use crate::trace::block::{Block, DecodeError, Reached};
use crate::trace::format::bytes::{
    ByteReader, SkipRun, checked_value, child_position, legal_move, unzigzag, variant,
};

/// Gives the nodes down to the ply `deepest`. If that is all of them, their chessbytes are checked
/// against the search's. The nodes that a later block leaves have no outcome. `root` is the
/// position that the start of the search gives, if that is not lost.
pub fn decode(
    head: &BlockHead,
    packed: &[u8],
    root: Option<&Position>,
    deepest: u8,
) -> Result<Block, DecodeError> {
    if crc32fast::hash(packed) != head.checksum {
        return Err("it fails its checksum");
    }
    let mut streams = inflate(packed)?;
    let open = Reached::along(&head.positions()?, root)?;
    let steps = &mut streams[Stream::Steps as usize];
    let wanted = steps_down_to(deepest, steps, open.len());
    let is_whole = wanted == steps.len();
    steps.truncate(wanted);
    let earlier = head
        .open
        .iter()
        .zip(&open)
        .map(|(open, &reached)| DecodedAncestor::new(open.id, Some(reached)));
    let mut decoder = Decoder {
        head,
        root,
        streams: streams.each_ref().map(|stream| ByteReader(stream)),
        predictor: Predictor::new(&head.open),
        path: earlier.collect(),
        moves: vec![MoveList::new(); MAX_PLY + 1],
        skipped: Vec::new(),
        nodes: Vec::with_capacity(if deepest == u8::MAX { head.count as usize } else { 0 }),
        next_id: head.first_id,
        iteration: head.iteration,
        deepest,
    };
    Cpu::detect().run(
        #[inline(always)]
        || decoder.take_steps(),
    )?;
    let nodes = decoder.nodes;
    let outline = head.outline();
    if is_whole && decoder.next_id != outline.end_id() {
        return Err("it has another number of nodes than it says");
    }
    if nodes.len() as u64 == head.count && check_of(&nodes) != head.check {
        return Err("a node is not its parent plus its move");
    }
    let open = open.iter().map(|reached| reached.position).collect();
    Ok(Block { outline, open, nodes })
}

fn check_of(nodes: &[Node]) -> u64 {
    nodes.iter().fold(0, |check, node| check_after(check, node.position.chessbyte().stir()))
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

fn inflate(packed: &[u8]) -> Result<[Vec<u8>; STREAMS], DecodeError> {
    const FAULT: DecodeError = "a stream cannot be unpacked";
    let mut bytes = ByteReader(packed);
    let mut streams: [Vec<u8>; STREAMS] = Default::default();
    let mut room = MAX_STREAM_BYTES;
    let mut inflater = Decompress::new(false);
    for stream in &mut streams {
        let length = bytes.number()? as usize;
        let packed_length = bytes.number()? as usize;
        let packed = bytes.0.split_off(..packed_length).ok_or(FAULT)?;
        room = room.checked_sub(length).ok_or(FAULT)?;
        if length == 0 {
            continue;
        }
        stream.reserve_exact(length);
        inflater.reset(false);
        let status = inflater.decompress_vec(packed, stream, FlushDecompress::Finish);
        if !matches!(status, Ok(Status::StreamEnd)) || stream.len() != length {
            return Err(FAULT);
        }
    }
    Ok(streams)
}

struct DecodedAncestor {
    id: u64,
    /// None below the deepest ply that is wanted.
    reached: Option<Reached>,
    /// How many of its moves have been checked. Its legal moves are listed for the second.
    moves_checked: u32,
    /// The node's index in [`Decoder::nodes`], if it is one of them.
    index: Option<usize>,
    empty_move: Option<Value>,
}

impl DecodedAncestor {
    const fn new(id: u64, reached: Option<Reached>) -> Self {
        Self { id, reached, moves_checked: 0, index: None, empty_move: None }
    }
}

struct Decoder<'a> {
    head: &'a BlockHead,
    root: Option<&'a Position>,
    streams: [ByteReader<'a>; STREAMS],
    predictor: Predictor,
    path: Vec<DecodedAncestor>,
    /// By ply: the open node's legal moves, once they have been listed.
    moves: Vec<MoveList>,
    /// Where a node's skipped moves are gathered, so that its own list is allocated once.
    skipped: Vec<(Move, Skip)>,
    nodes: Vec<Node>,
    next_id: u64,
    iteration: u8,
    deepest: u8,
}

impl<'a> Decoder<'a> {
    #[inline]
    fn stream(&mut self, stream: Stream) -> &mut ByteReader<'a> {
        &mut self.streams[stream as usize]
    }

    #[inline(always)]
    fn take_steps(&mut self) -> Result<(), DecodeError> {
        while let Ok(step) = self.stream(Stream::Steps).byte() {
            if step & LEAVE == 0 { self.enter(step)? } else { self.leave(step)? }
        }
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self, step: u8) -> Result<(), DecodeError> {
        let purpose: Purpose = variant((step & 15).into())?;
        let ply = self.path.len();
        let id = self.next_id;
        let is_foreseen =
            ply >= self.head.shallowest.into() && id < self.head.first_id + self.head.count;
        if ply > MAX_PLY || (ply == 0) != (purpose == Purpose::Root) || !is_foreseen {
            return Err("a node is at an impossible place");
        }
        let root = if ply == 0 { Some(self.stream(Stream::Rest).position()?) } else { None };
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
        let depth = u8::try_from(shape >> 3).map_err(|_| "a depth is too large")?;
        self.next_id += 1;
        if ply == 0 {
            self.iteration = depth;
        }

        let mut open = DecodedAncestor { empty_move, ..DecodedAncestor::new(id, None) };
        if ply <= self.deepest.into() {
            let mv = if has_move { Some(self.legal(bits)?) } else { None };
            let arrival = Arrival { mv, purpose };
            let reached = match root {
                Some(recorded) => Reached::root(recorded, self.root),
                None => self.reach(arrival)?,
            };
            open.reached = Some(reached);
            open.index = Some(self.nodes.len());
            self.nodes.push(Node {
                id,
                parent: self.path.last().map(|parent| parent.id),
                search: self.head.search,
                iteration: self.iteration,
                ply: ply as u8,
                plies_from_root: reached.plies_from_root,
                arrival,
                game: variant(shape & 3)?,
                depth,
                window,
                position: reached.position,
                has_clocks: reached.has_clocks,
                outcome: None,
            });
        }
        self.path.push(open);
        Ok(())
    }

    #[inline(always)]
    fn leave(&mut self, step: u8) -> Result<(), DecodeError> {
        let &DecodedAncestor { id, index, empty_move, .. } =
            self.path.last().ok_or("a node is left that was never entered")?;
        // The head gives the outcome of a node that was open when the block began.
        if id < self.head.first_id {
            self.predictor.leave(None);
            self.path.pop();
            return Ok(());
        }
        let value = match self.predictor.values().get(usize::from(step >> CHOICE_SHIFT & 3)) {
            Some(&expected) => expected,
            None => {
                let base = self.predictor.base();
                self.stream(Stream::Rest).value(base)?
            }
        };
        let skipped = if step & SKIPS == 0 { Vec::new() } else { self.take_skips()? };
        if let Some(index) = index {
            let end = variant((step & 15).into())?;
            let size = self.next_id - id;
            self.nodes[index].outcome = Some(Conclusion { value, end, empty_move, skipped, size });
        }
        self.predictor.leave(Some(value));
        self.path.pop();
        Ok(())
    }

    #[inline(always)]
    fn take_move(&mut self, purpose: Option<Purpose>, stream: Stream) -> Result<u16, DecodeError> {
        let context = self.predictor.context(purpose);
        let guess = self.stream(stream).byte()?;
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

    #[inline(always)]
    fn take_empty_move(&mut self) -> Result<Option<Value>, DecodeError> {
        let code = self.stream(Stream::Materials).number()?;
        let [material, positional] = self.predictor.estimate();
        let positional = match code & 3 {
            NO_EMPTY_MOVE => return Ok(None),
            EMPTY_MOVE_EXACT => {
                let error = unzigzag(self.stream(Stream::Positionals).number()?);
                positional.wrapping_add(error as i32)
            }
            EMPTY_MOVE_FLOOR => Value::DRAW.floor().bits(),
            _ => Value::DRAW.ceiling().bits(),
        };
        let material = material.wrapping_add(unzigzag(code >> 2) as i32);
        let value = checked_value((i64::from(material) << 16) + i64::from(positional))?;
        self.predictor.learn_empty_move(value);
        Ok(Some(value))
    }

    /// The moves that the deepest open node skipped. Those of a node that is not wanted are read,
    /// for the predictor's sake, and not kept.
    fn take_skips(&mut self) -> Result<Vec<(Move, Skip)>, DecodeError> {
        let is_wanted = self.path.last().is_some_and(|open| open.index.is_some());
        self.skipped.clear();
        self.predictor.begin_skips();
        loop {
            let run = SkipRun(self.stream(Stream::Skips).number()?);
            if run.length() == 0 {
                self.take_set(run)?;
            }
            for _ in 0..run.length() {
                let bits = self.take_move(None, Stream::Skips)?;
                if is_wanted {
                    let mv = self.legal(bits)?;
                    self.skipped.push((mv, run.reason()?));
                }
            }
            if self.skipped.len() > MAX_MOVES {
                return Err("more moves are skipped than there are");
            }
            if run.is_last() {
                return Ok(self.skipped.clone());
            }
        }
    }

    /// Names the moves of a set that the deepest open node skipped, if that node is wanted.
    fn take_set(&mut self, run: SkipRun) -> Result<(), DecodeError> {
        let set = run.set(self.stream(Stream::Skips).byte()?)?;
        if let Some(DecodedAncestor { reached: Some(reached), .. }) = self.path.last() {
            set.name(reached.position.board(), &mut self.skipped);
        }
        Ok(())
    }

    /// The move with these bits, if it is legal at the deepest open node.
    fn legal(&mut self, bits: u16) -> Result<Move, DecodeError> {
        let ply = self.path.len() - 1;
        let open = &mut self.path[ply];
        let moves = &mut self.moves[ply];
        let board = open.reached.as_ref().ok_or("a node has no parent")?.position.board();
        open.moves_checked += 1;
        // Most nodes have only one move to check, and listing all of theirs would take longer.
        if open.moves_checked == 1 {
            return legal_move(bits, &board.moves_onto(Bitboard::of(Square::new(bits.into()))));
        }
        if open.moves_checked == 2 {
            moves.clear();
            Cpu::detect().run(
                #[inline(always)]
                || board.for_each_move(Scope::All, |mv| moves.push(mv)),
            );
        }
        legal_move(bits, moves)
    }

    /// The position of a child of the deepest open node.
    #[inline(always)]
    fn reach(&self, arrival: Arrival) -> Result<Reached, DecodeError> {
        let Some(DecodedAncestor { reached: Some(parent), .. }) = self.path.last() else {
            return Err("a node has no parent");
        };
        Ok(parent.child(child_position(&parent.position, arrival)?, arrival.purpose))
    }
}
