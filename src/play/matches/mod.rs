//! A match: openings played in pairs, on several cores, each game kept as it ends.

mod record;
mod stored;
mod tail;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

pub use record::MatchFile;

use super::contest::{Adjudication, Contest, Played};
use super::openings::{Opening, Openings};
use super::player::Player;
use super::score::{Points, Score};
use super::sprt::{Hypothesis, Sprt};
use crate::notation::text::InputError;
use crate::rules::{Color, Game};
use crate::search::{Engine, Stop};
use crate::support::files::{self, FileError};
use crate::support::slots::OutOfMemory;
use crate::support::threads::{self, MAX_THREADS, join, lock};
use crate::trace::Recorder;

/// Why a [`Match`] cannot begin or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MatchError {
    /// A file cannot be read or written. The message names it.
    #[error(transparent)]
    File(io::Error),
    /// There is no room for the players' tables.
    #[error(transparent)]
    Memory(#[from] OutOfMemory),
    /// The file holds something other than this match, and has been left as it is.
    #[error("cannot resume: {0}")]
    Resume(InputError),
}

/// Not derived, which would make the cause a source too, and print it twice.
impl From<InputError> for MatchError {
    fn from(error: InputError) -> Self {
        Self::Resume(error)
    }
}

impl From<FileError> for MatchError {
    fn from(error: FileError) -> Self {
        Self::File(error.into())
    }
}

/// A match between two settings of the engine, as `chessbyte match` plays it. Each opening is played
/// twice, with colours swapped.
///
/// ```
/// use chessbyte::{Match, MatchFile};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("games.pgn");
/// let mut contest = Match::new("depth=2".parse()?, "scheme=active-1,depth=1".parse()?);
/// (contest.games, contest.adjudication.max_moves) = (2, Some(3));
/// let score = contest.play(MatchFile::create(&path)?)?.score;
/// assert_eq!((score.draws, score.strength().elo), (2, Some(0.0)));
///
/// contest.games = 4;
/// let standing = contest.play(MatchFile::resume(&path, &contest)?)?;
/// assert_eq!(standing.score.pairs(), [0, 0, 2, 0, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Match {
    pub(crate) players: [Player; 2],
    openings: Vec<Opening>,
    /// How many games there are to be in all, if the openings last. The default is 100.
    pub games: usize,
    /// How many are played at once. The default is as many as give each thread a core.
    pub concurrency: usize,
    /// How games end early.
    pub adjudication: Adjudication,
    /// The test that ends the match early.
    pub sprt: Option<Sprt>,
    /// Folders for a file for each game.
    pub(crate) chessbytes: Option<PathBuf>,
    pub(crate) traces: Option<PathBuf>,
    /// Hears what the user should know of a resumed file, such as that a game was cut off.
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

/// A [`Match`] so far.
#[derive(Debug, Default)]
pub struct Standing {
    /// The first player's.
    pub score: Score,
    /// By player.
    pub(crate) effort: [Effort; 2],
    /// Once the match's test is settled.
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
    pub(crate) const DEFAULT_GAMES: usize = 100;

    /// A match from the 2,000 built-in openings. The score is the first player's.
    pub fn new(first: Player, second: Player) -> Self {
        let openings = Openings::read(Openings::built_in(), 0).unwrap_or_default();
        Self::from_openings([first, second], openings)
    }

    /// Plays from the ends of these games instead, less those that are over or end alike.
    #[must_use]
    pub fn with_openings(self, games: impl IntoIterator<Item = Game>) -> Self {
        let mut openings = Openings::default();
        games.into_iter().for_each(|game| openings.add(&game));
        Self { openings: openings.list, ..self }
    }

    pub(crate) fn from_openings(mut players: [Player; 2], openings: Openings) -> Self {
        if players[0].name == players[1].name {
            players[1].name += " (second)";
        }
        let threads = players[0].settings.threads.max(players[1].settings.threads);
        Self {
            players,
            openings: openings.list,
            games: Self::DEFAULT_GAMES,
            concurrency: (threads::available() / threads).max(1),
            adjudication: Adjudication::default(),
            sprt: None,
            chessbytes: None,
            traces: None,
            warn: drop,
        }
    }

    /// Makes the folders for each game's files, and sees that they can be written.
    pub(crate) fn make_folders(&self) -> Result<(), FileError> {
        self.chessbytes.iter().chain(&self.traces).try_for_each(|folder| {
            let made = std::fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
            made.map(drop).map_err(FileError::at(folder))
        })
    }

    /// Plays the games that the file lacks, until all are done or the test is settled.
    ///
    /// # Errors
    /// If a game cannot be written, or there is no room for the tables. Finished games are kept.
    pub fn play(&self, file: MatchFile) -> Result<Standing, MatchError> {
        self.play_with(file, &Stop::default(), |_| ())
    }

    /// As [`play`](Self::play), but ends once `stop` is set. `progress` hears the standing at the
    /// start and after each game.
    ///
    /// # Errors
    /// As [`play`](Self::play). An error sets `stop`.
    pub fn play_with(
        &self,
        record: MatchFile,
        stop: &Stop,
        progress: impl Fn(&Standing) + Sync,
    ) -> Result<Standing, MatchError> {
        progress(&record.standing);
        let games = self.games.min(2 * self.openings.len());
        let (record, next) = (Mutex::new(record), AtomicUsize::new(0));
        let is_settled = || lock(&record).standing.accepted.is_some();
        let play_games = || -> Result<(), MatchError> {
            let mut engines = [
                Engine::new(self.players[0].settings.clone())?,
                Engine::new(self.players[1].settings.clone())?,
            ];
            let rounds = std::iter::repeat_with(|| Round(next.fetch_add(1, Ordering::Relaxed)));
            for round in rounds.take_while(|round| round.0 < games && !is_settled()) {
                if lock(&record).standing.has(round) {
                    continue;
                }
                let Some(played) = self.play_game(round, &mut engines, stop)? else {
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
            let workers: Vec<_> = (0..self.concurrency.clamp(1, MAX_THREADS).min(games))
                .map(|_| scope.spawn(work))
                .collect();
            workers.into_iter().try_for_each(join)
        })?;
        Ok(std::mem::take(&mut lock(&record).standing))
    }

    fn play_game(
        &self,
        round: Round,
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
        let contest = Contest { sides, adjudication: self.adjudication, recorder, interrupt: stop };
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
