//! Writes searches to a trace file as they run.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::block::{self, Kind};
use super::encode::Encoder;
use super::node::{SearchResult, SearchStart};
use crate::files::{self, FileError};
use crate::rules::Game;
use crate::search::observer::{Event, Listener};
use crate::search::{Engine, Hooks, Limits, Parameters, Report, Settings};

/// A block is written once it is this large. A killed process loses no more.
const BLOCK_BYTES: usize = 256 << 10;

pub struct Recorder {
    path: PathBuf,
    /// None once recording has stopped.
    file: Option<File>,
    /// The length of the file without its closing block.
    length: u64,
    /// The most megabytes to write; 0 for no limit.
    pub limit: u64,
    /// Whether recording stopped because the file could not be written.
    pub failed: bool,
    encoder: Encoder,
    pub(super) block_bytes: usize,
    /// Tells the user that recording has stopped.
    tell: fn(String),
}

/// Runs a search, and records it if there is a recorder that has not stopped.
pub fn search(
    recorder: Option<&mut Recorder>,
    engine: &mut Engine,
    game: &Game,
    limits: &Limits,
    hooks: Hooks,
) -> Report {
    let Some(recorder) = recorder.filter(|recorder| recorder.file.is_some()) else {
        return engine.search_with(game, limits, hooks);
    };
    recorder.begin(game, engine.settings(), limits);
    let report = engine.search_with(
        game,
        limits,
        Hooks { listener: Some(recorder), progress: hooks.progress, control: hooks.control },
    );
    recorder.finish(&report);
    report
}

impl Recorder {
    /// Starts a trace in a new file.
    pub fn create(path: &Path, limit: u64, tell: fn(String)) -> Result<Self, FileError> {
        Self::start(files::create_new(path)?, path, limit, tell)
    }

    /// As [`Self::create`], but under a numbered name if the path is taken.
    pub fn create_beside(path: &Path, limit: u64, tell: fn(String)) -> Result<Self, FileError> {
        let (file, path) = files::create_beside(path)?;
        Self::start(file, &path, limit, tell)
    }

    fn start(mut file: File, path: &Path, limit: u64, tell: fn(String)) -> Result<Self, FileError> {
        file.write_all(&block::header()).map_err(FileError::at(path))?;
        // No longer empty, the file is safe from other writers, and readers on Windows need it free.
        let _ = file.unlock();
        let (path, length, encoder) = (path.to_owned(), block::HEADER_BYTES, Encoder::default());
        let mut recorder = Self {
            path,
            file: Some(file),
            length,
            limit,
            failed: false,
            encoder,
            block_bytes: BLOCK_BYTES,
            tell,
        };
        recorder.close(false);
        Ok(recorder)
    }

    pub fn path(&self) -> &Path {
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
