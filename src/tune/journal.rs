//! The games of an unfinished run, written as they end, so that the run can be resumed.
//!
//! The file is one of [positions](super::set), and can be fitted as it stands. Comments hold the
//! rest: a checksum of the first weights, and after each trial's games its number and its lead.
//! A resumed run starts again from the top, and plays only the trials that are not here.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::games::Trial;
use super::sample::Sample;
use super::set::{self, END, GAME, PLAYED_BY};
use crate::notation::text::InputError;
use crate::search::Parameters;
use crate::support::files::FileError;
use crate::support::on_one_line;
use crate::support::slots::OutOfMemory;
use crate::support::threads::lock;

const FIRST_WEIGHTS: &str = "# first weights ";
const TRIAL: &str = "# trial ";
const LEAD: &str = " lead ";

/// All that decides the games of a run.
pub struct RunIdentity {
    /// The build and its command.
    played_by: String,
    weights_checksum: u32,
}

impl RunIdentity {
    pub fn new(played_by: String, start: &Parameters) -> Self {
        // The engine's own weights and dials count too, since another build may have others.
        let whole = Parameters {
            extended: Some(start.term_weights().clone()),
            dials: Some(start.dials.unwrap_or_default()),
            ..start.clone()
        };
        Self { played_by, weights_checksum: crc32fast::hash(whole.to_string().as_bytes()) }
    }

    /// A number that tells this run from others.
    pub fn checksum(&self) -> u32 {
        crc32fast::hash(self.head().as_bytes())
    }

    /// The lines with which the run's journal begins.
    fn head(&self) -> String {
        let Self { played_by, weights_checksum } = self;
        let heading = set::heading();
        format!("{heading}\n{PLAYED_BY}{played_by}\n{FIRST_WEIGHTS}{weights_checksum:08x}\n")
    }
}

/// The default journal has no file, and keeps nothing.
#[derive(Default)]
pub struct Journal {
    path: Option<PathBuf>,
    /// The trials of an earlier run that have not been asked for yet, by their numbers.
    recalled: Mutex<HashMap<u64, Trial>>,
    /// None once a write has failed, or the file is deleted.
    writer: Mutex<Option<JournalWriter>>,
}

struct JournalWriter {
    file: File,
    /// Where the next trial goes, which is over the line `end`.
    length: u64,
    warn: Box<dyn Fn(io::Error) + Send>,
}

impl Journal {
    /// Takes over a file that is empty, or that the same run has left. If the file cannot be
    /// written, then or later, `warn` is told and the run goes on without it.
    pub fn open(
        file: File,
        path: &Path,
        run: &RunIdentity,
        warn: impl Fn(io::Error) + Send + 'static,
    ) -> Result<Self, InputError> {
        let head = run.head();
        let stored = StoredTrials::read(BufReader::new(&file), path, &head)?;
        file.set_len(stored.length).map_err(|error| InputError::whole(path.display(), error))?;
        let writer = JournalWriter { file, length: stored.length, warn: Box::new(warn) };
        let journal = Self {
            path: Some(path.to_owned()),
            recalled: Mutex::new(stored.trials),
            writer: Mutex::new(Some(writer)),
        };
        journal.append(|out| if stored.length == 0 { write!(out, "{head}") } else { Ok(()) });
        Ok(journal)
    }

    /// The file, so long as it has every game.
    pub fn path(&self) -> Option<&Path> {
        if lock(&self.writer).is_some() { self.path.as_deref() } else { None }
    }

    /// How many games of an earlier run are still to be recalled.
    pub fn recalled_games(&self) -> usize {
        lock(&self.recalled).values().map(|trial| trial.games.len()).sum()
    }

    /// The trial of this number: from the earlier run, or else played and written down.
    pub(super) fn recall_or_play(
        &self,
        number: u64,
        play: impl FnOnce() -> Result<Trial, OutOfMemory>,
    ) -> Result<Trial, OutOfMemory> {
        if let Some(trial) = lock(&self.recalled).remove(&number) {
            return Ok(trial);
        }
        let trial = play()?;
        self.append(|out| {
            for game in &trial.games {
                set::write_game(out, game)?;
            }
            writeln!(out, "{TRIAL}{number}{LEAD}{}", trial.lead)
        });
        Ok(trial)
    }

    fn append(&self, lines: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let mut text = Vec::new();
        let worded = lines(&mut text);
        let mut slot = lock(&self.writer);
        let Some(writer) = slot.as_mut() else { return };
        if let Err(error) = worded.and_then(|()| writer.append(text)) {
            (writer.warn)(error);
            *slot = None;
        }
    }

    /// Deletes the file, once the run's results are safe.
    pub fn remove(&self) -> Result<(), FileError> {
        *lock(&self.writer) = None;
        let Some(path) = &self.path else { return Ok(()) };
        match fs::remove_file(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed.map_err(FileError::at(path)),
        }
    }
}

impl JournalWriter {
    /// The text and a new line `end` go in one write, so the file is whole between any two.
    fn append(&mut self, mut text: Vec<u8>) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.length))?;
        self.length += text.len() as u64;
        writeln!(text, "{END}")?;
        self.file.write_all(&text)
    }
}

/// What a journal's file holds, less whatever a kill has left after its last whole trial.
#[derive(Default)]
struct StoredTrials {
    trials: HashMap<u64, Trial>,
    /// The bytes up to the end of the last trial, or of the head.
    length: u64,
}

impl StoredTrials {
    fn read(mut file: impl BufRead, path: &Path, head: &str) -> Result<Self, InputError> {
        let head: Vec<_> = head.lines().collect();
        let mut stored = Self::default();
        let mut games = Vec::new();
        // A bad line is a fault only if a whole trial follows it.
        let mut bad_line = None;
        let mut length = 0;
        for index in 0.. {
            let mut bytes = Vec::new();
            let read = file.read_until(b'\n', &mut bytes);
            length += read.map_err(|error| InputError::whole(path.display(), error))? as u64;
            // A last line that is cut short is dropped, unless it shows that the file is not ours.
            let is_ours = head.get(index).is_none_or(|line| line.as_bytes().starts_with(&bytes));
            if !bytes.ends_with(b"\n") && is_ours {
                break;
            }
            let text = String::from_utf8_lossy(&bytes);
            let line = text.trim();
            let fault = |cause: String| InputError {
                line: Some(index as u64 + 1),
                ..InputError::whole(path.display(), cause)
            };
            if let Some(&expected) = head.get(index) {
                check_head_line(line, expected).map_err(fault)?;
                if index + 1 == head.len() {
                    stored.length = length;
                }
            } else if let Some((number, lead)) = read_trial_line(line) {
                if let Some(error) = bad_line {
                    return Err(error);
                }
                stored.trials.insert(number, Trial { lead, games: std::mem::take(&mut games) });
                stored.length = length;
            } else if let Err(cause) = read_game_line(line, &mut games) {
                bad_line.get_or_insert(fault(cause));
            }
        }
        Ok(stored)
    }
}

fn check_head_line(line: &str, expected: &str) -> Result<(), String> {
    if line == expected {
        Ok(())
    } else if line.starts_with(FIRST_WEIGHTS) {
        Err("the run began from other weights".to_owned())
    } else if let Some(player) = line.strip_prefix(PLAYED_BY) {
        let player = on_one_line(player);
        Err(format!("the games are of another run, `{player}`: give the same flags and --build"))
    } else {
        Err(format!("expected `{expected}`"))
    }
}

fn read_game_line(line: &str, games: &mut Vec<Vec<Sample>>) -> Result<(), String> {
    if line == GAME {
        games.push(Vec::new());
        return Ok(());
    }
    let game = games.last_mut().ok_or_else(|| format!("expected `{GAME}`"))?;
    game.push(set::read_sample(line)?);
    Ok(())
}

/// The number and the lead that close a trial.
fn read_trial_line(line: &str) -> Option<(u64, i32)> {
    let (number, lead) = line.strip_prefix(TRIAL)?.split_once(LEAD)?;
    Some((number.parse().ok()?, lead.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::text::Lines;
    use crate::rules::testing::position;
    use crate::support::files::open_locked;
    use crate::tune::PositionSet;

    const FORMAT_1: &str = include_str!("../../tests/data/seeds/positions/format-1.unfinished");

    fn open(path: &Path) -> Result<Journal, InputError> {
        let played_by = "0.4.0: tune --search --games 6 --nodes 100 --seed 0".to_owned();
        let run = RunIdentity { played_by, weights_checksum: 0x0123_abcd };
        Journal::open(open_locked(path).unwrap(), path, &run, |error| panic!("{error}"))
    }

    /// The trials of the stored file, in its order.
    fn trials() -> [(u64, Trial); 2] {
        let board = *position("8/5k2/3b4/1p5P/1P6/3B4/8/4K3 w - -").board();
        let game = |target| vec![Sample { board, target }];
        [
            (2, Trial { lead: -1, games: vec![game(0.625), Vec::new()] }),
            (0, Trial { lead: 2, games: vec![game(0.75), game(0.25)] }),
        ]
    }

    #[test]
    fn a_file_cut_at_any_byte_keeps_its_whole_trials_and_is_made_whole_again() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        for cut in 0..=FORMAT_1.len() {
            let left = &FORMAT_1[..cut];
            fs::write(&path, left).unwrap();
            let journal = open(&path).unwrap();
            for (number, trial) in trials() {
                let is_stored = left.contains(&format!("# trial {number} lead {}\n", trial.lead));
                let mut is_played = false;
                let found = journal.recall_or_play(number, || {
                    is_played = true;
                    Ok(trial.clone())
                });
                assert_eq!(found, Ok(trial));
                assert_eq!(is_played, !is_stored, "{left}");
            }
            drop(journal);
            assert_eq!(fs::read_to_string(&path).unwrap(), FORMAT_1);
        }
    }

    #[test]
    fn a_journal_is_a_file_of_positions() {
        let mut set = PositionSet::default();
        set.read(Lines::new("journal", FORMAT_1.as_bytes())).unwrap();
        assert_eq!(set.games, trials().map(|(_, trial)| trial.games).concat());
    }

    #[test]
    fn a_damaged_file_or_another_runs_is_refused_and_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        for (old, new, message) in [
            ("chessbyte", "my", "line 1: expected `chessbyte positions, format 1`"),
            (FORMAT_1, "precious", "line 1: expected"),
            ("--seed 0", "--seed 1", "line 2: the games are of another run, `0.4.0: tune --search"),
            ("0123abcd", "0123abce", "line 3: the run began from other weights"),
            ("abcd\ngame\n", "abcd\n", "line 4: expected `game`"),
            ("0.625", "0.6?5", "line 5: `0.6?5` is not a target"),
        ] {
            let text = FORMAT_1.replace(old, new);
            fs::write(&path, &text).unwrap();
            let error = open(&path).err().unwrap().to_string();
            assert!(error.contains(message), "{error}");
            assert_eq!(fs::read_to_string(&path).unwrap(), text);
        }
    }
}
