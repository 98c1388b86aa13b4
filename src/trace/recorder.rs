//! Writes searches to a trace file as they run.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use serde::Serialize;

use super::format::two::{Batcher, Encoder};
use super::format::{BlockKind, frame};
use super::game::{GameEnd, GameScore};
use super::search::{SearchResult, SearchStart};
use super::writer::TraceWriter;
use crate::rules::{Game, Move};
use crate::search::{Engine, Event, Hooks, Limits, Listener, Report, Settings};
use crate::support::buffer_pool::BufferPool;
use crate::support::files::{self, FileError};

const BLOCK_NODES: usize = 1 << 15;
/// The search passes on its events in parcels of so many. It must wake the writing thread for each.
const PARCEL_EVENTS: usize = 1 << 14;
/// Enough for the search to go on while a block is packed. A node has two events or more, so a killed
/// process loses less than three blocks.
const WAITING_PARCELS: usize = 5;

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
    batcher: Batcher,
    encoder: Encoder,
    searches: u64,
    pub(super) block_nodes: usize,
    /// The move that a recorded game has at the root of the next search.
    pub(crate) recorded: Option<Move>,
    spare: SpareBuffers,
}

/// The buffers that serve one search after another.
#[derive(Clone, Default)]
struct SpareBuffers {
    parcels: BufferPool<Vec<Event>>,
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
        let (sender, receiver) = mpsc::sync_channel(WAITING_PARCELS);
        let spare = self.spare.clone();
        let searched = thread::scope(|scope| {
            let writing = thread::Builder::new().spawn_scoped(scope, || self.write_nodes(receiver));
            if let Err(refusal) = writing {
                return Err((refusal, hooks));
            }
            let mut listener = ParcelSender { parcel: None, sender: Some(sender), spare };
            let report = engine.search_with(game, limits, hooks.heard_by(&mut listener));
            listener.send_parcel();
            Ok(report)
        });
        let report = searched.unwrap_or_else(|(refusal, hooks)| {
            self.writer.fail(format!("the system refuses it a thread: {refusal}"));
            engine.search_with(game, limits, hooks)
        });
        self.finish(&report);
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
            batcher: Batcher::default(),
            encoder: Encoder::default(),
            searches: 0,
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

    /// Gives that game its result, as PGN writes it.
    pub(crate) fn end_game(&mut self, result: &str) {
        self.writer.append(&json_frame(BlockKind::GameEnd, &GameEnd { result: result.to_owned() }));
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
        self.batcher.begin_search(self.searches, game.position());
        let mut start = SearchStart::new(self.searches, game, settings, limits);
        start.recorded = self.recorded.take().map(|mv| mv.to_string());
        self.writer.append(&json_frame(BlockKind::Search, &start));
    }

    /// The writing thread's side of a recording. It ends with the search, or when recording stops.
    fn write_nodes(&mut self, parcels: Receiver<Vec<Event>>) {
        for mut parcel in parcels {
            for event in &parcel {
                let is_full = self.batcher.batch.records.len() == self.block_nodes;
                if is_full && matches!(event, Event::Enter { .. }) {
                    self.write_block();
                }
                self.batcher.push(event);
            }
            parcel.clear();
            self.spare.parcels.give_back(parcel);
            if self.writer.has_stopped() {
                return;
            }
        }
        self.write_block();
    }

    fn write_block(&mut self) {
        self.writer.append(&self.encoder.encode(&mut self.batcher.batch));
        self.batcher.begin_batch();
    }

    fn finish(&mut self, report: &Report) {
        let result = SearchResult::new(self.searches, report, &self.batcher.tree_roots);
        self.writer.append(&json_frame(BlockKind::Result, &result));
        self.writer.close();
    }
}

fn json_frame(kind: BlockKind, contents: &impl Serialize) -> Vec<u8> {
    let json = serde_json::to_vec(contents).expect("a struct of numbers and text is valid JSON");
    frame(kind, &json)
}

/// The search's side of a recording. It only copies the events, and leaves all else to the writing thread.
struct ParcelSender {
    parcel: Option<Vec<Event>>,
    /// None once the writing thread has stopped.
    sender: Option<SyncSender<Vec<Event>>>,
    spare: SpareBuffers,
}

impl ParcelSender {
    fn send_parcel(&mut self) {
        if let Some(parcel) = self.parcel.take()
            && let Some(sender) = &self.sender
            && sender.send(parcel).is_err()
        {
            self.sender = None;
        }
    }
}

impl Listener for ParcelSender {
    fn hear(&mut self, mut events: &[Event]) {
        while !events.is_empty() && self.sender.is_some() {
            let parcel = self.parcel.get_or_insert_with(|| self.spare.parcels.take());
            let room = PARCEL_EVENTS - parcel.len();
            let (now, later) = events.split_at(room.min(events.len()));
            parcel.reserve_exact(room);
            parcel.extend_from_slice(now);
            events = later;
            if parcel.len() == PARCEL_EVENTS {
                self.send_parcel();
            }
        }
    }

    fn backlogs(&self) -> BufferPool<Vec<Event>> {
        self.spare.backlogs.clone()
    }
}
