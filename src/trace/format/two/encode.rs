//! A batch to the bytes of a block.

use flate2::{Compress, Compression, FlushCompress, Status};

use super::batch::{NodeRecord, RecordBatch};
use super::predictor::{
    CHOICE_SHIFT, EMPTY_MOVE_CEILING, EMPTY_MOVE_EXACT, EMPTY_MOVE_FLOOR, GUESSES, LEAVE, MAY_STOP,
    NEW_SHAPE, NO_EMPTY_MOVE, Predictor, SKIPS, STREAMS, Stream, UNEXPECTED, is_lazy,
};
use crate::eval::Value;
use crate::rules::Move;
use crate::search::Skipped;
use crate::search::vocabulary::{GameKind, Purpose};
use crate::trace::format::bytes::{ByteWriter, SkipRun, zigzag};
use crate::trace::format::{BlockKind, frame};

/// Level 1 gives files 40% larger. Higher ones save a tenth at most, and take more of the other core.
const LEVEL: u32 = 2;

pub struct Encoder {
    streams: [ByteWriter; STREAMS],
    deflater: Compress,
}

impl Default for Encoder {
    fn default() -> Self {
        Self {
            streams: Default::default(),
            deflater: Compress::new(Compression::new(LEVEL), false),
        }
    }
}

impl Encoder {
    /// The head in its frame, and the streams after it.
    pub fn encode(&mut self, batch: &mut RecordBatch) -> Vec<u8> {
        self.fill_streams(batch);
        let mut packed = ByteWriter::default();
        let mut stream = Vec::new();
        for ByteWriter(bytes) in &mut self.streams {
            deflate(&mut self.deflater, bytes, &mut stream);
            packed.number(bytes.len() as u64);
            packed.number(stream.len() as u64);
            packed.0.append(&mut stream);
            bytes.clear();
        }
        let head = &mut batch.head;
        head.count = batch.records.len() as u64;
        head.shallowest = batch.records.iter().map(|record| record.ply).min().unwrap_or(u8::MAX);
        head.length = packed.0.len() as u64;
        head.checksum = crc32fast::hash(&packed.0);
        [frame(BlockKind::Nodes, &head.write()), packed.0].concat()
    }

    fn fill_streams(&mut self, batch: &RecordBatch) {
        let mut predictor = Predictor::new(&batch.head.open);
        // The open nodes' records, with None for a node of an earlier block.
        let mut path: Vec<Option<&NodeRecord>> = vec![None; batch.head.open.len()];
        for record in &batch.records {
            while path.len() > record.ply.into() {
                self.leave(&mut predictor, path.pop().flatten(), batch);
            }
            if record.ply == 0 {
                self.out(Stream::Rest).chessbyte(&batch.root.chessbyte());
            }
            self.enter(&mut predictor, record);
            path.push(Some(record));
        }
        while let Some(Some(record)) = path.pop()
            && record.end.is_some()
        {
            self.leave(&mut predictor, Some(record), batch);
        }
    }

    #[inline]
    fn out(&mut self, stream: Stream) -> &mut ByteWriter {
        &mut self.streams[stream as usize]
    }

    #[inline]
    fn enter(&mut self, predictor: &mut Predictor, record: &NodeRecord) {
        let &NodeRecord { arrival, game, depth, window, empty_move, .. } = record;
        let purpose = arrival.purpose;
        let mv = arrival.mv.map_or(0, Move::bits);
        let may_stop = game == GameKind::Forced || empty_move.is_some();
        let shape = u64::from(depth) << 3 | if may_stop { MAY_STOP } else { 0 } | game as u64;
        let is_new_shape = shape != predictor.shape(purpose);
        let windows = predictor.windows(purpose);
        let choice = index_among(window, windows);
        let shape_flag = if is_new_shape { NEW_SHAPE } else { 0 };
        self.out(Stream::Steps).0.push(purpose as u8 | (choice as u8) << CHOICE_SHIFT | shape_flag);
        if is_new_shape {
            self.out(Stream::Rest).number(shape);
        }
        if choice == UNEXPECTED {
            self.out(Stream::Rest).window(window, windows[0].alpha);
        }
        if purpose.has_move() {
            self.put_move(predictor, Some(purpose), mv, Stream::Guesses);
        }
        predictor.enter(purpose, mv, shape, window);
        if may_stop {
            self.put_empty_move(predictor, empty_move);
        }
    }

    #[inline(always)]
    fn put_move(
        &mut self,
        predictor: &mut Predictor,
        purpose: Option<Purpose>,
        mv: u16,
        stream: Stream,
    ) {
        let context = predictor.context(purpose);
        let guess = index_among(mv, predictor.guesses(context));
        self.out(stream).0.push(guess as u8);
        if guess == GUESSES {
            let [low, high] = mv.to_le_bytes();
            self.out(Stream::LowBytes).0.push(low);
            self.out(Stream::HighBytes).0.push(high);
        }
        predictor.learn_move(context, mv);
    }

    #[inline]
    fn put_empty_move(&mut self, predictor: &mut Predictor, empty_move: Option<Value>) {
        let Some(value) = empty_move else {
            self.out(Stream::Materials).number(NO_EMPTY_MOVE);
            return;
        };
        let [material, positional] = predictor.estimate();
        let kind = if !is_lazy(value) {
            EMPTY_MOVE_EXACT
        } else if value == value.ceiling() {
            EMPTY_MOVE_CEILING
        } else {
            EMPTY_MOVE_FLOOR
        };
        let material_error = zigzag(value.material().wrapping_sub(material));
        self.out(Stream::Materials).number(material_error << 2 | kind);
        if kind == EMPTY_MOVE_EXACT {
            let positional_error = zigzag(value.positional().wrapping_sub(positional));
            self.out(Stream::Positionals).number(positional_error);
        }
        predictor.learn_empty_move(value);
    }

    #[inline]
    fn leave(
        &mut self,
        predictor: &mut Predictor,
        record: Option<&NodeRecord>,
        batch: &RecordBatch,
    ) {
        let Some(&NodeRecord { end: Some(end), value, ref skipped, .. }) = record else {
            self.out(Stream::Steps).0.push(LEAVE);
            predictor.leave(None);
            return;
        };
        let choice = index_among(value, predictor.values());
        let skips = if skipped.is_empty() { 0 } else { SKIPS };
        self.out(Stream::Steps).0.push(LEAVE | end as u8 | (choice as u8) << CHOICE_SHIFT | skips);
        if choice == UNEXPECTED {
            self.out(Stream::Rest).value(value, predictor.base());
        }
        if skips != 0 {
            self.put_skips(predictor, &batch.skipped[skipped.start as usize..skipped.end as usize]);
        }
        predictor.leave(Some(value));
    }

    fn put_skips(&mut self, predictor: &mut Predictor, skipped: &[Skipped]) {
        predictor.begin_skips();
        let mut runs = skipped.chunk_by(share_a_run).peekable();
        while let Some(members) = runs.next() {
            let (mut run, set_byte) = match members[0] {
                Skipped::Move(_, reason) => (SkipRun::last(members.len(), reason), None),
                Skipped::Set(set) => {
                    let (run, byte) = SkipRun::of_set(set);
                    (run, Some(byte))
                }
            };
            if runs.peek().is_some() {
                run = run.followed_by_another();
            }
            self.out(Stream::Skips).number(run.0);
            if let Some(byte) = set_byte {
                self.out(Stream::Skips).0.push(byte);
            }
            for member in members {
                if let Skipped::Move(mv, _) = member {
                    self.put_move(predictor, None, mv.bits(), Stream::Skips);
                }
            }
        }
    }
}

/// Whether both are single moves, skipped for one reason.
#[inline]
fn share_a_run(first: &Skipped, second: &Skipped) -> bool {
    matches!((first, second), (Skipped::Move(_, reason), Skipped::Move(_, next)) if reason == next)
}

/// The first index of `actual` among the expected, or else their number. A loop that stopped early
/// would be mispredicted.
#[inline]
fn index_among<T: PartialEq, const N: usize>(actual: T, expected: [T; N]) -> usize {
    let mut matches: u32 = 1 << N;
    for (index, candidate) in expected.iter().enumerate() {
        matches |= u32::from(*candidate == actual) << index;
    }
    matches.trailing_zeros() as usize
}

/// An empty stream takes no bytes.
fn deflate(deflater: &mut Compress, bytes: &[u8], packed: &mut Vec<u8>) {
    deflater.reset();
    let mut status = if bytes.is_empty() { Status::StreamEnd } else { Status::Ok };
    while status != Status::StreamEnd {
        packed.reserve(bytes.len() + 64);
        let rest = &bytes[deflater.total_in() as usize..];
        status = deflater
            .compress_vec(rest, packed, FlushCompress::Finish)
            .expect("any bytes can be deflated");
    }
}
