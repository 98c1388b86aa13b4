//! A match: openings played in pairs, on several cores, each game kept as it ends.

mod plan;
mod record;
mod standing;
mod stored;
pub(crate) mod unfinished;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

pub use plan::{Match, MatchError};
pub use record::MatchFile;
pub use standing::Standing;
pub(crate) use stored::MatchFormat;

use super::contest::{Contest, Played};
use super::schedule::{Opponents, Round};
use crate::rules::{Color, Game};
use crate::search::{Engine, Stop};
use crate::support::files::{self, FileError};
use crate::support::slots::OutOfMemory;
use crate::support::threads::{MAX_THREADS, join, lock};
use crate::trace::Recorder;

/// The engines of one pairing, which a thread keeps for as long as it plays that pairing.
struct Engines {
    opponents: Opponents,
    first: Engine,
    second: Engine,
}

impl Match {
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
        mut record: MatchFile,
        stop: &Stop,
        progress: impl Fn(&Standing) + Sync,
    ) -> Result<Standing, MatchError> {
        // A new file does not yet know who plays.
        if record.standing.crosstable.games() == 0 {
            record.standing = Standing::new(self);
        }
        progress(&record.standing);
        let record = Mutex::new(record);
        let next_round = AtomicUsize::new(0);
        let work = || {
            let outcome = self.play_rounds(&next_round, &record, stop, &progress);
            if outcome.is_err() {
                stop.stop();
            }
            outcome
        };
        let threads = self.concurrency.clamp(1, MAX_THREADS).min(self.rounds());
        thread::scope(|scope| -> Result<(), MatchError> {
            let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
            for worker in workers {
                join(worker)?;
            }
            Ok(())
        })?;
        Ok(std::mem::take(&mut lock(&record).standing))
    }

    /// The work of one thread, which takes round after round until the match is over.
    fn play_rounds(
        &self,
        next_round: &AtomicUsize,
        record: &Mutex<MatchFile>,
        stop: &Stop,
        progress: &impl Fn(&Standing),
    ) -> Result<(), MatchError> {
        let format = lock(record).format;
        let mut kept: Option<Engines> = None;
        loop {
            let round = self.schedule.round(next_round.fetch_add(1, Ordering::Relaxed));
            if round.index >= self.rounds() || lock(record).standing.accepted.is_some() {
                return Ok(());
            }
            if lock(record).standing.has(round) {
                continue;
            }
            // Another pairing's tables are freed first, so a thread never has more than two.
            kept.take_if(|engines| engines.opponents != round.opponents);
            let engines = match &mut kept {
                Some(engines) => engines,
                None => kept.insert(self.engines(round.opponents, format)?),
            };
            let Some(played) = self.play_game(round, engines, stop)? else {
                return Ok(());
            };
            let mut record = lock(record);
            if record.standing.accepted.is_none() {
                record.append(self, round, &played)?;
                progress(&record.standing);
            }
        }
    }

    fn engines(&self, opponents: Opponents, format: MatchFormat) -> Result<Engines, OutOfMemory> {
        let engine = |player: usize| Engine::new(format.settings_of(&self.players[player]));
        Ok(Engines {
            opponents,
            first: engine(opponents.first)?,
            second: engine(opponents.second)?,
        })
    }

    /// Gives `None` if the game is stopped before its end.
    fn play_game(
        &self,
        round: Round,
        engines: &mut Engines,
        stop: &Stop,
    ) -> Result<Option<Played>, FileError> {
        let opening = self.openings[round.opening()].game();
        let mut recorder = None;
        if let Some(folder) = &self.traces {
            let path = game_file(folder, round, "cbt");
            let mut started = Recorder::create_beside(&path)?.telling(self.warn);
            started.begin_game(&opening, &self.names(round));
            recorder = Some(started);
        }
        let mut sides = [
            (&mut engines.first, &self.players[round.opponents.first].limits),
            (&mut engines.second, &self.players[round.opponents.second].limits),
        ];
        if round.first_color() == Color::Black {
            sides.reverse();
        }
        let contest = Contest { sides, adjudication: self.adjudication, recorder, interrupt: stop };
        let played = contest.play(opening);

        if let Some(played) = &played
            && let Some(folder) = &self.chessbytes
        {
            write_chessbytes(&played.game, &game_file(folder, round, "txt"))?;
        }
        Ok(played)
    }

    /// The PGN tags by which a game's trace names it.
    fn names(&self, round: Round) -> Vec<(String, String)> {
        let mut tags = vec![("Round".to_owned(), round.number().to_string())];
        for side in Color::BOTH {
            tags.push((side.to_string(), self.players[round.player(side)].name.clone()));
        }
        tags
    }
}

fn game_file(folder: &Path, round: Round, extension: &str) -> PathBuf {
    folder.join(format!("game-{:05}.{extension}", round.number()))
}

fn write_chessbytes(game: &Game, path: &Path) -> Result<(), FileError> {
    let lines: String =
        game.positions().iter().map(|position| format!("{}\n", position.chessbyte())).collect();
    let (mut file, path) = files::create_beside(path)?;
    file.write_all(lines.as_bytes()).map_err(FileError::at(&path))
}
