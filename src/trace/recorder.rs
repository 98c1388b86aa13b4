//! Writes searches to a trace file as they run.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::mpsc::{self, SyncSender};
use std::thread;

use super::format::two::{Batch, Batcher, Encoder};
use super::format::{Kind, frame};
use super::search::{SearchResult, SearchStart};
use super::writer::Writer;
use crate::rules::{Game, Move};
use crate::search::{Engine, Event, Hooks, Limits, Listener, Parameters, Report, Settings};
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
    pub(crate) writer: Writer,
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
    batches: BufferPool<Batch>,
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
        Ok(Self::start(files::create_new(path.as_ref())?, path.as_ref())?)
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
        let Self { writer, encoder, searches, nodes, block_nodes, spare, .. } = self;
        let ((full, to_write), spare) = (mpsc::sync_channel::<Batch>(1), &*spare);
        let searched = thread::scope(|scope| {
            let writing = thread::Builder::new().spawn_scoped(scope, move || {
                for mut batch in to_write {
                    writer.append(&encoder.encode(&mut batch));
                    spare.batches.give_back(batch);
                    if writer.has_stopped() {
                        break;
                    }
                }
            });
            if let Err(refusal) = writing {
                return Err((refusal, hooks));
            }
            let batcher = Batcher::new(*searches, *nodes, spare.batches.take());
            let mut intake = Intake { batcher, block_nodes: *block_nodes, full: Some(full), spare };
            let report = engine.search_with(game, limits, hooks.heard_by(&mut intake));
            intake.pass_on(Batch::default());
            *nodes = intake.batcher.next_id();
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
        let writer = Writer::new(file, path.to_owned()).map_err(FileError::at(path))?;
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

    /// How many searches it has begun.
    pub(crate) const fn searches(&self) -> u64 {
        self.searches
    }

    pub(crate) fn path(&self) -> &Path {
        &self.writer.path
    }

    fn begin(&mut self, game: &Game, settings: &Settings, limits: &Limits) {
        self.searches += 1;
        // The search for a mate has the default settings, unless the scheme joins in.
        let plain = Settings::default();
        let is_plain = limits.mate.is_some() && !settings.scheme.rules().finds_long_mates();
        let settings = if is_plain { &Settings { seed: settings.seed, ..plain } } else { settings };
        let start = SearchStart {
            search: self.searches,
            engine: concat!("chessbyte ", env!("CARGO_PKG_VERSION")).to_owned(),
            fen: game.position().to_string(),
            start: game.positions()[0].to_string(),
            moves: Vec::from_iter(game.moves().iter().map(ToString::to_string)).join(" "),
            scheme: settings.scheme,
            forced: settings.forced,
            checks: settings.checks,
            line_limit: settings.line_limit,
            hash: settings.hash,
            threads: settings.threads,
            seed: settings.seed,
            weights: (settings.parameters != Parameters::default())
                .then(|| settings.parameters.to_string()),
            depth_limit: limits.depth,
            node_limit: limits.nodes,
            lines: limits.lines.max(1),
            recorded: self.recorded.take().map(|mv| mv.to_string()),
        };
        self.writer.append(&frame(Kind::Search, serde_json::json!(start).to_string().as_bytes()));
    }

    fn finish(&mut self, report: &Report) {
        let result = SearchResult {
            search: self.searches,
            nodes: report.nodes,
            depth: report.depth,
            best: report.best.map(|best| best.to_string()),
            value: report.value().map(|value| value.bits()),
            bound: report.lines.first().map(|line| line.bound),
        };
        self.writer.append(&frame(Kind::Result, serde_json::json!(result).to_string().as_bytes()));
        self.writer.close();
    }
}

/// The search's side of a recording. Another thread codes and writes what this gathers.
struct Intake<'a> {
    batcher: Batcher,
    block_nodes: usize,
    /// None once that thread has stopped.
    full: Option<SyncSender<Batch>>,
    spare: &'a SpareBuffers,
}

impl Intake<'_> {
    fn pass_on(&mut self, next: Batch) {
        let batch = self.batcher.take(next);
        self.full = self.full.take().filter(|full| full.send(batch).is_ok());
    }
}

impl Listener for Intake<'_> {
    fn hear(&mut self, events: &[Event]) {
        if self.full.is_none() {
            return;
        }
        for event in events {
            if self.batcher.batch.records.len() == self.block_nodes
                && matches!(event, Event::Enter { .. })
            {
                self.pass_on(self.spare.batches.take());
            }
            self.batcher.push(event);
        }
    }

    fn backlogs(&self) -> BufferPool<Vec<Event>> {
        self.spare.backlogs.clone()
    }
}
