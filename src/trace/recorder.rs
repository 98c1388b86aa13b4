//! Writes searches to a trace file as they run.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use serde::Serialize;

use super::format::two::{Batcher, Encoder, RecordBatch};
use super::format::{BlockKind, frame};
use super::game::GameScore;
use super::search::{SearchResult, SearchStart};
use super::writer::TraceWriter;
use crate::rules::{Game, Move};
use crate::search::{Engine, Event, Hooks, Limits, Listener, Report, Settings};
use crate::support::buffer_pool::BufferPool;
use crate::support::files::{self, FileError};

/// Three blocks are under way at most, and a killed process loses no more.
const BLOCK_NODES: usize = 1 << 15;

/// Records every node of some searches in a trace file, for [`Trace`](crate::Trace) to read.
///
/// The file is whole after each search. If it cannot be written, or reaches its limit, recording
/// stops and the search goes on.
///
/// ```
/// use chessbyte::{Engine, Game, Hooks, Limits, Recorder, Settings};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("start.cbt");
/// let mut recorder = Recorder::create(&path)?.limited_to(100);
/// let mut engine = Engine::new(Settings::default())?;
/// recorder.search(&mut engine, &Game::default(), &Limits::depth(3), Hooks::default());
/// assert_eq!(recorder.why_stopped(), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Recorder {
    pub(crate) writer: TraceWriter,
    encoder: Encoder,
    searches: u64,
    nodes: u64,
    pub(super) block_nodes: usize,
    /// The move that a recorded game has at the root of the next search.
    pub(crate) recorded: Option<Move>,
    spare: SpareBuffers,
}

/// The buffers that serve one search after another.
#[derive(Default)]
struct SpareBuffers {
    batches: BufferPool<RecordBatch>,
    backlogs: BufferPool<Vec<Event>>,
}

/// Runs a search, and records it if there is a recorder.
pub fn search(
    recorder: Option<&mut Recorder>,
    engine: &mut Engine,
    game: &Game,
    limits: &Limits,
    hooks: Hooks,
) -> Report {
    match recorder {
        Some(recorder) => recorder.search(engine, game, limits, hooks),
        None => engine.search_with(game, limits, hooks),
    }
}

impl Recorder {
    /// Starts a trace in a new file.
    ///
    /// # Errors
    /// If the file cannot be made, or already has contents.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        Ok(Self::start(files::create_new(path)?, path)?)
    }

    /// As [`Self::create`], but under a numbered name if the path is taken.
    pub(crate) fn create_beside(path: &Path) -> Result<Self, FileError> {
        let (file, path) = files::create_beside(path)?;
        Self::start(file, &path)
    }

    /// Stops recording before the file passes so many megabytes; 0 for no limit.
    #[must_use]
    pub fn limited_to(mut self, megabytes: u64) -> Self {
        self.writer.limit = megabytes;
        self
    }

    /// Sets the function that tells the user when recording stops.
    pub(crate) fn telling(mut self, tell: fn(String)) -> Self {
        self.writer.tell = tell;
        self
    }

    /// [`Engine::search_with`], recorded. That changes no move, value or node count.
    pub fn search(
        &mut self,
        engine: &mut Engine,
        game: &Game,
        limits: &Limits,
        hooks: Hooks,
    ) -> Report {
        if self.writer.has_stopped() {
            return engine.search_with(game, limits, hooks);
        }
        self.begin(game, engine.settings(), limits);
        let (sender, receiver) = mpsc::sync_channel(1);
        let searched = thread::scope(|scope| {
            let writing = thread::Builder::new().spawn_scoped(scope, || {
                write_batches(receiver, &mut self.encoder, &mut self.writer, &self.spare);
            });
            if let Err(refusal) = writing {
                return Err((refusal, hooks));
            }
            let mut listener = BatchSender {
                batcher: Batcher::new(self.searches, self.nodes, self.spare.batches.take()),
                block_nodes: self.block_nodes,
                sender: Some(sender),
                spare: &self.spare,
            };
            let report = engine.search_with(game, limits, hooks.heard_by(&mut listener));
            listener.send_batch(RecordBatch::default());
            self.nodes = listener.batcher.next_id();
            Ok((report, listener.batcher.tree_roots))
        });
        let (report, tree_roots) = match searched {
            Ok(recorded) => recorded,
            Err((refusal, hooks)) => {
                self.writer.fail(format!("the system refuses it a thread: {refusal}"));
                (engine.search_with(game, limits, hooks), Vec::new())
            }
        };
        self.finish(&report, &tree_roots);
        report
    }

    /// Why recording has stopped, if it has.
    pub fn why_stopped(&self) -> Option<&str> {
        self.writer.why_stopped.as_deref()
    }

    /// Starts a trace in an empty file, which messages call `path`.
    pub(crate) fn start(file: File, path: &Path) -> Result<Self, FileError> {
        let writer = TraceWriter::new(file, path.to_owned()).map_err(FileError::at(path))?;
        Ok(Self {
            writer,
            encoder: Encoder::default(),
            searches: 0,
            nodes: 0,
            block_nodes: BLOCK_NODES,
            recorded: None,
            spare: SpareBuffers::default(),
        })
    }

    /// Names the game that the next searches belong to, by its PGN tags.
    pub(crate) fn begin_game(&mut self, game: &Game, tags: &[(String, String)]) {
        self.writer.append(&json_frame(BlockKind::Game, &GameScore::new(game, tags)));
        self.writer.close();
    }

    /// How many searches the recorder has begun.
    pub(crate) const fn searches(&self) -> u64 {
        self.searches
    }

    pub(crate) fn path(&self) -> &Path {
        &self.writer.path
    }

    fn begin(&mut self, game: &Game, settings: &Settings, limits: &Limits) {
        self.searches += 1;
        let mut start = SearchStart::new(self.searches, game, settings, limits);
        start.recorded = self.recorded.take().map(|mv| mv.to_string());
        self.writer.append(&json_frame(BlockKind::Search, &start));
    }

    fn finish(&mut self, report: &Report, tree_roots: &[u64]) {
        let result = SearchResult::new(self.searches, report, tree_roots);
        self.writer.append(&json_frame(BlockKind::Result, &result));
        self.writer.close();
    }
}

fn json_frame(kind: BlockKind, contents: &impl Serialize) -> Vec<u8> {
    let json = serde_json::to_vec(contents).expect("a struct of numbers and text is valid JSON");
    frame(kind, &json)
}

/// The writing thread's side of a recording. It ends with the search, or when recording stops.
fn write_batches(
    batches: Receiver<RecordBatch>,
    encoder: &mut Encoder,
    writer: &mut TraceWriter,
    spare: &SpareBuffers,
) {
    for mut batch in batches {
        writer.append(&encoder.encode(&mut batch));
        spare.batches.give_back(batch);
        if writer.has_stopped() {
            break;
        }
    }
}

/// The search's side of a recording: gathers events into batches for the writing thread.
struct BatchSender<'a> {
    batcher: Batcher,
    block_nodes: usize,
    /// None once the writing thread has stopped.
    sender: Option<SyncSender<RecordBatch>>,
    spare: &'a SpareBuffers,
}

impl BatchSender<'_> {
    /// Sends the batch in hand, and begins another in the buffers of `next`.
    fn send_batch(&mut self, next: RecordBatch) {
        let batch = self.batcher.take(next);
        if let Some(sender) = &self.sender
            && sender.send(batch).is_err()
        {
            self.sender = None;
        }
    }
}

impl Listener for BatchSender<'_> {
    fn hear(&mut self, events: &[Event]) {
        if self.sender.is_none() {
            return;
        }
        for event in events {
            if self.batcher.batch.records.len() == self.block_nodes
                && matches!(event, Event::Enter { .. })
            {
                self.send_batch(self.spare.batches.take());
            }
            self.batcher.push(event);
        }
    }

    fn backlogs(&self) -> BufferPool<Vec<Event>> {
        self.spare.backlogs.clone()
    }
}
