//! A match: openings played in pairs, on several cores, each game kept as it ends.

mod entry;
mod record;
mod tail;

use std::io::Write;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

pub use record::Record;

use super::contest::{Adjudication, Contest, DrawCount, Played};
use super::openings::Opening;
use super::player::Player;
use super::score::{Points, Score};
use super::sprt::{Hypothesis, Sprt};
use crate::notation::text::InputError;
use crate::rules::Color;
use crate::search::{Engine, Stop};
use crate::support::files::{self, FileError};
use crate::support::slots::OutOfMemory;
use crate::support::threads::{join, lock};
use crate::trace::Recorder;

#[derive(Debug, thiserror::Error)]
pub enum MatchError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Memory(#[from] OutOfMemory),
    #[error("cannot resume: {0}")]
    Resume(InputError),
}

/// Not derived, which would make the cause a source too, and print it twice.
impl From<InputError> for MatchError {
    fn from(error: InputError) -> Self {
        Self::Resume(error)
    }
}

pub struct Match {
    pub players: [Player; 2],
    pub openings: Vec<Opening>,
    /// At most two for each opening.
    pub games: usize,
    pub adjudication: Adjudication,
    pub sprt: Option<Sprt>,
    /// Folders for a file for each game.
    pub chessbytes: Option<PathBuf>,
    pub traces: Option<PathBuf>,
    /// Tells the user what a resumed file needs said of it, or that a trace has stopped.
    pub warn: fn(String),
}

/// A game of the match, from 0. The first player has White in the even ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Round(usize);

impl Round {
    const fn opening(self) -> usize {
        self.0 / 2
    }

    /// Which player has this colour.
    const fn player(self, color: Color) -> usize {
        (self.0 + color as usize) % 2
    }
}

/// What is counted of a game.
struct Summary {
    round: Round,
    winner: Option<Color>,
    /// By colour.
    effort: [Effort; 2],
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Effort {
    moves: u64,
    nodes: u64,
}

impl Effort {
    pub const fn nodes_a_move(self) -> Option<u64> {
        self.nodes.checked_div(self.moves)
    }
}

/// The match so far.
#[derive(Debug, Default)]
pub struct Standing {
    pub score: Score,
    /// By player.
    pub effort: [Effort; 2],
    pub accepted: Option<Hypothesis>,
    /// By round.
    played: Vec<bool>,
}

impl Standing {
    fn has(&self, round: Round) -> bool {
        self.played.get(round.0) == Some(&true)
    }

    fn add(&mut self, Summary { round, winner, effort }: &Summary, sprt: Option<Sprt>) {
        let points =
            winner.map_or(Points::Draw, |winner| [Points::Win, Points::Loss][round.player(winner)]);
        self.score.add(round.opening(), points);
        for color in Color::BOTH {
            let (total, added) = (&mut self.effort[round.player(color)], effort[color as usize]);
            *total = Effort {
                moves: total.moves + added.moves,
                nodes: total.nodes.saturating_add(added.nodes),
            };
        }
        self.played.resize(self.played.len().max(round.0 + 1), false);
        self.played[round.0] = true;
        self.accepted = self.accepted.or_else(|| sprt?.accepted(self.score.pairs));
    }
}

impl Match {
    /// Makes the folders for each game's files, and sees that they can be written.
    pub fn make_folders(&self) -> Result<(), FileError> {
        self.chessbytes.iter().chain(&self.traces).try_for_each(|folder| {
            let made = std::fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
            made.map(drop).map_err(FileError::at(folder))
        })
    }

    /// Plays the games that the record lacks, until all are done, the test is settled, or `stop` is set.
    pub fn play(
        &self,
        record: Record,
        concurrency: usize,
        stop: &Stop,
        progress: impl Fn(&Standing) + Sync,
    ) -> Result<Standing, MatchError> {
        progress(&record.standing);
        let draw_count = record.format.draw_count();
        let (record, next) = (Mutex::new(record), AtomicUsize::new(0));
        let is_settled = || lock(&record).standing.accepted.is_some();
        let play_games = || -> Result<(), MatchError> {
            let mut engines = [
                Engine::new(self.players[0].settings.clone())?,
                Engine::new(self.players[1].settings.clone())?,
            ];
            let rounds = std::iter::repeat_with(|| Round(next.fetch_add(1, Ordering::Relaxed)));
            for round in rounds.take_while(|round| round.0 < self.games && !is_settled()) {
                if lock(&record).standing.has(round) {
                    continue;
                }
                let Some(played) = self.play_game(round, draw_count, &mut engines, stop)? else {
                    break;
                };
                let mut record = lock(&record);
                if record.standing.accepted.is_none() {
                    record.append(self, round, &played)?;
                    progress(&record.standing);
                }
            }
            Ok(())
        };
        let work = || play_games().inspect_err(|_| stop.stop());
        thread::scope(|scope| {
            let workers: Vec<_> =
                (0..concurrency.min(self.games)).map(|_| scope.spawn(work)).collect();
            workers.into_iter().try_for_each(join)
        })?;
        Ok(std::mem::take(&mut lock(&record).standing))
    }

    fn play_game(
        &self,
        round: Round,
        draw_count: DrawCount,
        engines: &mut [Engine; 2],
        stop: &Stop,
    ) -> Result<Option<Played>, FileError> {
        let file_in = |folder: &PathBuf, extension| {
            folder.join(format!("game-{:05}.{extension}", round.0 + 1))
        };
        let recorder = self
            .traces
            .as_ref()
            .map(|folder| {
                Recorder::create_beside(&file_in(folder, "cbt")).map(|it| it.telling(self.warn))
            })
            .transpose()?;
        let [first, second] = engines;
        let mut sides = [(first, &self.players[0].limits), (second, &self.players[1].limits)];
        sides.rotate_left(round.player(Color::White));
        let contest = Contest {
            sides,
            adjudication: self.adjudication,
            draw_count,
            recorder,
            interrupt: stop,
        };
        let played = contest.play(self.openings[round.opening()].game());

        if let (Some(played), Some(folder)) = (&played, &self.chessbytes) {
            let lines = String::from_iter(
                played
                    .game
                    .positions()
                    .iter()
                    .map(|position| format!("{}\n", position.chessbyte())),
            );
            let (mut file, path) = files::create_beside(&file_in(folder, "txt"))?;
            file.write_all(lines.as_bytes()).map_err(FileError::at(&path))?;
        }
        Ok(played)
    }
}
