//! Who plays a match, from which openings, and by what rules.

use std::io;
use std::path::PathBuf;

use crate::notation::pgn;
use crate::notation::text::InputError;
use crate::play::contest::Adjudication;
use crate::play::openings::{Opening, Openings};
use crate::play::player::Player;
use crate::play::schedule::Schedule;
use crate::play::sprt::Sprt;
use crate::rules::Game;
use crate::support::files::FileError;
use crate::support::slots::OutOfMemory;
use crate::support::threads;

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

/// Deriving this conversion would make the cause a source too, and print it twice.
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
/// contest.games = 2;
/// contest.adjudication.max_moves = Some(3);
/// let score = contest.play(MatchFile::create(&path)?)?.score;
/// assert_eq!((score.draws, score.strength().elo), (2, Some(0.0)));
///
/// contest.games = 4;
/// let standing = contest.play(MatchFile::resume(&path, &contest)?)?;
/// assert_eq!(standing.score.pairs(), [0, 0, 2, 0, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Match {
    pub(crate) players: Vec<Player>,
    pub(crate) schedule: Schedule,
    pub(super) openings: Vec<Opening>,
    /// How many games two players are to play in all, if the openings last. The default is 100.
    pub games: usize,
    /// How many games are played at once. The default is as many as give each thread a core.
    pub concurrency: usize,
    /// How games end early.
    pub adjudication: Adjudication,
    /// The test that ends the match early.
    pub sprt: Option<Sprt>,
    /// The folder for each game's chessbytes.
    pub(crate) chessbytes: Option<PathBuf>,
    /// The folder for each game's trace.
    pub(crate) traces: Option<PathBuf>,
    /// Hears what the user should know of a resumed file, such as that a game was cut off.
    pub warn: fn(String),
}

impl Match {
    pub(crate) const DEFAULT_GAMES: usize = 100;

    /// A match from the 2,000 built-in openings. The score is the first player's.
    pub fn new(first: Player, second: Player) -> Self {
        let openings = Openings::read(Openings::built_in(), 0).unwrap_or_default();
        Self::from_openings(vec![first, second], openings)
    }

    /// Plays from the ends of these games instead, less those that are over or end alike.
    #[must_use]
    pub fn with_openings(self, games: impl IntoIterator<Item = Game>) -> Self {
        let mut openings = Openings::default();
        for game in games {
            openings.add(&game);
        }
        Self { openings: openings.list, ..self }
    }

    /// A round robin of two or more players.
    pub(crate) fn from_openings(mut players: Vec<Player>, openings: Openings) -> Self {
        tell_apart(&mut players);
        let threads = players.iter().map(|player| player.settings.threads).fold(1, usize::max);
        Self {
            schedule: Schedule::round_robin(players.len()),
            players,
            openings: openings.list,
            games: Self::DEFAULT_GAMES,
            concurrency: (threads::available() / threads).max(1),
            adjudication: Adjudication::default(),
            sprt: None,
            chessbytes: None,
            traces: None,
            warn: |_| {},
        }
    }

    /// How many games the match has, if no test ends it.
    pub(crate) fn rounds(&self) -> usize {
        self.games.min(2 * self.openings.len()) * self.schedule.pairings.len()
    }

    /// Makes the folders for each game's files, and sees that they can be written.
    pub(crate) fn make_folders(&self) -> Result<(), FileError> {
        for folder in self.chessbytes.iter().chain(&self.traces) {
            std::fs::create_dir_all(folder).map_err(FileError::at(folder))?;
            tempfile::tempfile_in(folder).map_err(FileError::at(folder))?;
        }
        Ok(())
    }
}

/// Renames each player whose tags would give it the name of an earlier one.
fn tell_apart(players: &mut [Player]) {
    /// So many characters leave room in a tag for the mark, even if all need escaping.
    const LONGEST_STEM: usize = 120;
    let is_among = |name: &str, players: &[Player]| {
        players.iter().any(|player| pgn::tag_value(&player.name) == pgn::tag_value(name))
    };
    for index in 1..players.len() {
        if !is_among(&players[index].name, &players[..index]) {
            continue;
        }
        let stem: String = players[index].name.chars().take(LONGEST_STEM).collect();
        let mut name = format!("{stem} (second)");
        let mut count = 2;
        while is_among(&name, players) {
            count += 1;
            name = format!("{stem} ({count})");
        }
        players[index].name = name;
    }
}
