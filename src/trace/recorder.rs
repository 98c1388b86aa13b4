//! Writes searches to a trace file as they run.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::block::{self, Kind};
use super::encode::Encoder;
use super::node::{SearchResult, SearchStart};
use crate::rules::Game;
use crate::search::{Event, Listener};
use crate::support::files::{self, FileError};

use crate::search::{Engine, Hooks, Limits, Parameters, Report, Settings};

/// A block is written once it is this large. A killed process loses no more.
const BLOCK_BYTES: usize = 256 << 10;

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
    path: PathBuf,
    /// None once recording has stopped.
    file: Option<File>,
    /// The length of the file without its closing block.
    length: u64,
    /// The most megabytes to write; 0 for no limit.
    pub(crate) limit: u64,
    /// Whether recording stopped because the file could not be written.
    pub(crate) failed: bool,
    why_stopped: Option<String>,
    encoder: Encoder,
    pub(super) block_bytes: usize,
    /// Tells the user that recording has stopped.
    tell: fn(String),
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
    pub fn limited_to(self, megabytes: u64) -> Self {
        Self { limit: megabytes, ..self }
    }

    pub(crate) fn telling(self, tell: fn(String)) -> Self {
        Self { tell, ..self }
    }

    /// [`Engine::search_with`], recorded. That changes no move, value or node count.
    pub fn search(
        &mut self,
        engine: &mut Engine,
        game: &Game,
        limits: &Limits,
        hooks: Hooks,
    ) -> Report {
        if self.file.is_none() {
            return engine.search_with(game, limits, hooks);
        }
        self.begin(game, engine.settings(), limits);
        let report = engine.search_with(game, limits, hooks.heard_by(self));
        self.finish(&report);
        report
    }

    /// Why recording has stopped, if it has.
    pub fn why_stopped(&self) -> Option<&str> {
        self.why_stopped.as_deref()
    }

    /// Starts a trace in an empty file, which messages call `path`.
    pub(crate) fn start(mut file: File, path: &Path) -> Result<Self, FileError> {
        file.write_all(&block::header()).map_err(FileError::at(path))?;
        // No longer empty, the file is safe from other writers, and readers on Windows need it free.
        let _ = file.unlock();
        let (path, length, encoder) = (path.to_owned(), block::HEADER_BYTES, Encoder::default());
        let mut recorder = Self {
            path,
            file: Some(file),
            length,
            limit: 0,
            why_stopped: None,
            failed: false,
            encoder,
            block_bytes: BLOCK_BYTES,
            tell: drop,
        };
        recorder.close(false);
        Ok(recorder)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    fn begin(&mut self, game: &Game, settings: &Settings, limits: &Limits) {
        self.encoder.search += 1;
        let start = SearchStart {
            search: self.encoder.search,
            engine: concat!("chessbyte ", env!("CARGO_PKG_VERSION")).to_owned(),
            fen: game.position().to_string(),
            start: game.positions()[0].to_string(),
            moves: Vec::from_iter(game.moves().iter().map(ToString::to_string)).join(" "),
            scheme: settings.scheme,
            forced: settings.forced,
            checks: settings.checks,
            hash: settings.hash,
            threads: settings.threads,
            seed: settings.seed,
            weights: (settings.parameters != Parameters::default())
                .then(|| settings.parameters.to_string()),
            depth_limit: limits.depth,
            node_limit: limits.nodes,
            lines: limits.lines.max(1),
        };
        self.append(block::frame(Kind::Search, serde_json::json!(start).to_string().as_bytes()));
        self.encoder.begin_block();
    }

    fn finish(&mut self, report: &Report) {
        self.write_nodes();
        let best = report.best.map(|best| best.to_string());
        let result = SearchResult {
            search: self.encoder.search,
            nodes: report.nodes,
            depth: report.depth,
            best,
        };
        self.append(block::frame(Kind::Result, serde_json::json!(result).to_string().as_bytes()));
        self.close(false);
    }

    fn write_nodes(&mut self) {
        self.append(block::frame(Kind::Nodes, &self.encoder.bytes.0));
        self.encoder.begin_block();
    }

    fn append(&mut self, block: Vec<u8>) {
        let length = self.length + block.len() as u64;
        let closed_length = length + block::frame(Kind::Close, &[1]).len() as u64;
        if self.limit > 0 && closed_length > self.limit.saturating_mul(1 << 20) {
            self.close(true);
            self.stop(format!("it has reached its limit of {} MB", self.limit));
        } else {
            self.write_at_end(&block);
            self.length = length;
        }
    }

    /// Marks the file as whole. The next search writes over the mark, so a GUI may kill the engine
    /// between moves and lose nothing.
    fn close(&mut self, at_limit: bool) {
        self.write_at_end(&block::frame(Kind::Close, &[at_limit.into()]));
    }

    fn write_at_end(&mut self, block: &[u8]) {
        let Some(file) = &mut self.file else { return };
        if let Err(error) =
            file.seek(SeekFrom::Start(self.length)).and_then(|_| file.write_all(block))
        {
            self.failed = true;
            self.stop(error);
        }
    }

    fn stop(&mut self, why: impl std::fmt::Display) {
        if self.file.take().is_some() {
            (self.tell)(format!("recording to {} has stopped: {why}", self.path.display()));
            self.why_stopped = Some(why.to_string());
        }
    }
}

impl Listener for Recorder {
    fn hear(&mut self, events: &[Event]) {
        for event in events {
            if self.file.is_none() {
                return;
            }
            self.encoder.push(event);
            if self.encoder.bytes.0.len() >= self.block_bytes {
                self.write_nodes();
            }
        }
    }
}
