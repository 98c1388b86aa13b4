//! A match's PGN file, which is also all that is needed to resume it.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::plan::{Match, MatchError};
use super::standing::{GameSummary, NodeCount, Standing};
use super::stored::{self, MatchFormat, RELEASE, StoredGame};
use super::unfinished::read_unfinished;
use crate::notation::pgn::{self, PgnGame, PgnReader};
use crate::notation::text::{InputError, LineEnding, Lines, MAX_LINE_BYTES, Storage};
use crate::play::contest::Played;
use crate::play::player::Player;
use crate::play::schedule::Round;
use crate::search::Limits;
use crate::support::files::{self, FileError};
use crate::support::unpack::Packing;

const NEW_DRAW_RULE: &str = "the match is in an older format, but its new games follow today's rule \
    for --draw: 8 moves since a capture or a pawn's move, once the move number is past 40";

/// The PGN file to which a [`Match`] writes each game as it ends.
pub struct MatchFile {
    path: PathBuf,
    /// Locked, so that two matches cannot write to it.
    file: File,
    /// How an editor has left the file, so that what is added can match.
    storage: Storage,
    newline: &'static str,
    /// What the file lacks before another game can follow.
    separator: String,
    /// The format of the first game, which a match keeps to its end.
    pub(super) format: MatchFormat,
    pub(super) standing: Standing,
}

/// What the finished games of a file come to.
#[derive(Default)]
struct FinishedGames {
    standing: Standing,
    format: Option<MatchFormat>,
    /// The releases that played the games, other than this one.
    releases: BTreeSet<String>,
    /// The result of the last game, if only its tag gives it.
    unwritten_result: Option<&'static str>,
}

/// How a file is laid out, and where its finished games end.
struct Layout {
    storage: Storage,
    newline: &'static str,
    /// The length of the file, less any unfinished game.
    kept_bytes: u64,
    /// Whether the kept part has no text.
    is_blank: bool,
    /// How many line breaks the kept part lacks to end with an empty line.
    missing_newlines: usize,
    unfinished: Option<PgnGame>,
}

impl MatchFile {
    /// The file for a new match.
    ///
    /// # Errors
    /// If it cannot be made, or holds something already.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        Ok(Self {
            path: path.to_owned(),
            file: files::create_new(path)?,
            storage: Storage::default(),
            newline: "\n",
            separator: String::new(),
            format: MatchFormat::LATEST,
            standing: Standing::default(),
        })
    }

    /// Counts the games in the file. Only if it understands them all does it change the file, by
    /// cutting off a last game that was not written to its end.
    ///
    /// # Errors
    /// If it cannot be opened, or its games have other players, openings or adjudication.
    pub fn resume(path: impl AsRef<Path>, contest: &Match) -> Result<Self, MatchError> {
        let path = path.as_ref();
        let mut file = files::open_locked(path)?;
        let refusal = |cause: &str| InputError::whole(path.display(), cause);
        let layout = Layout::read(&file, path)?;
        let finished = FinishedGames::read(lines_of(&file, path, layout.kept_bytes)?, contest)?;
        if finished.format.is_none() && !layout.is_blank {
            return Err(refusal("it has text but no game, so no match wrote it").into());
        }
        if let Some(game) = &layout.unfinished {
            stored::check_unfinished(game, contest)
                .map_err(|cause| refusal(&format!("in its unfinished last game, {cause}")))?;
            file.set_len(layout.kept_bytes).map_err(FileError::at(path))?;
            warn(contest, path, "the last game was not written to its end, and has been cut off");
        }
        file.seek(SeekFrom::End(0)).map_err(FileError::at(path))?;
        warn_of_releases(&finished.releases, path, contest);
        let format = finished.format.unwrap_or(MatchFormat::LATEST);
        if matches!(format, MatchFormat::One | MatchFormat::Two)
            && contest.adjudication.draw.is_some()
        {
            warn(contest, path, NEW_DRAW_RULE);
        }
        Ok(Self {
            path: path.to_owned(),
            file,
            storage: layout.storage,
            newline: layout.newline,
            separator: match finished.unwritten_result {
                Some(result) => format!("\n{result}\n\n"),
                None => "\n".repeat(layout.missing_newlines),
            },
            format,
            standing: finished.standing,
        })
    }

    /// Writes the game in one piece, and counts it.
    pub(super) fn append(
        &mut self,
        contest: &Match,
        round: Round,
        played: &Played,
    ) -> Result<(), FileError> {
        let mut node_counts = [NodeCount::default(); 2];
        let searched = &played.game.positions()[played.opening_plies()..];
        for (position, report) in searched.iter().zip(&played.reports) {
            let count = &mut node_counts[position.turn() as usize];
            count.moves += 1;
            count.nodes += report.nodes;
        }
        let summary = GameSummary {
            round,
            winner: played.ending.winner(),
            ending: played.ending.kind(),
            node_counts,
        };
        let game = stored::write(contest, self.format, &summary, played);
        let text = std::mem::take(&mut self.separator) + &game;
        let bytes = self.storage.encode(&text.replace('\n', self.newline));
        self.file.write_all(&bytes).map_err(FileError::at(&self.path))?;
        self.standing.add(&summary, contest.sprt);
        Ok(())
    }
}

impl Layout {
    fn read(mut file: &File, path: &Path) -> Result<Self, MatchError> {
        let length = file.metadata().map_err(FileError::at(path))?.len();
        let mut start = Vec::new();
        Read::take(&mut file, length.min(4))
            .read_to_end(&mut start)
            .map_err(FileError::at(path))?;
        if Packing::of(&start).is_some() {
            return Err(InputError::whole(path.display(), "it is packed: unpack it first").into());
        }
        if let Some(offset) = pgn::last_game_offset(lines_of(file, path, length)?)
            && let Some(game) = read_unfinished(&text_from(offset, lines_of(file, path, length)?)?)
        {
            let layout = Self::of_start(file, path, offset)?;
            return Ok(Self { unfinished: Some(game), ..layout });
        }
        let layout = Self::of_start(file, path, length)?;
        if !length.is_multiple_of(layout.storage.unit_bytes()) {
            return Err(InputError::whole(path.display(), "it ends with half a character").into());
        }
        Ok(layout)
    }

    /// The layout of the file's first `kept_bytes`.
    fn of_start(file: &File, path: &Path, kept_bytes: u64) -> Result<Self, MatchError> {
        let mut lines = lines_of(file, path, kept_bytes)?;
        let mut newline = "\n";
        let mut is_blank = true;
        let mut missing_newlines = 0_usize;
        while lines.advance()? {
            let has_text = !lines.text().trim().is_empty();
            is_blank &= !has_text;
            missing_newlines = match lines.ending() {
                None => 2,
                Some(_) if has_text => 1,
                Some(_) => 0,
            };
            if lines.ending() == Some(LineEnding::CarriageReturn) {
                newline = "\r\n";
            }
        }
        let storage = lines.storage();
        Ok(Self { storage, newline, kept_bytes, is_blank, missing_newlines, unfinished: None })
    }
}

/// The lines in the first `length` bytes of a file.
fn lines_of<'f>(mut file: &'f File, path: &Path, length: u64) -> Result<Lines<'f>, FileError> {
    file.rewind().map_err(FileError::at(path))?;
    Ok(Lines::new(path.display(), file.take(length)))
}

/// The text of a file's last game, which starts at `offset`.
fn text_from(offset: u64, mut lines: Lines) -> Result<String, InputError> {
    let mut text = String::new();
    while lines.advance()? {
        if lines.offset() < offset {
            continue;
        }
        text += lines.verbatim();
        if lines.ending().is_some() {
            text.push('\n');
        }
        if text.len() > MAX_LINE_BYTES {
            return Err(lines.fault("the game is longer than any that a match writes"));
        }
    }
    // The file may stop in the middle of a character.
    Ok(text.trim_end_matches(char::REPLACEMENT_CHARACTER).to_owned())
}

impl FinishedGames {
    fn read(lines: Lines, contest: &Match) -> Result<Self, InputError> {
        let mut finished = Self { standing: Standing::new(contest), ..Self::default() };
        let name = lines.name().to_owned();
        let warn = contest.warn;
        let lines = lines.telling(move |warning| warn(warning.to_string()));
        for game in PgnReader::from_lines(lines).keeping_notes() {
            let game = game?;
            let StoredGame { summary, format, release } =
                StoredGame::read(&game, contest).map_err(|cause| game.fault(&name, cause))?;
            if finished.format.is_some_and(|first| first != format) {
                return Err(game.fault(&name, "the game's MatchFormat is not that of the first"));
            }
            if finished.standing.has(summary.round) {
                return Err(game.fault(&name, "the file has this round twice"));
            }
            finished.format = Some(format);
            finished.standing.add(&summary, contest.sprt);
            if release != RELEASE {
                finished.releases.insert(release);
            }
            finished.unwritten_result = game.end.is_none().then(|| pgn::result(summary.winner));
        }
        Ok(finished)
    }
}

fn warn(contest: &Match, path: &Path, message: &str) {
    (contest.warn)(format!("{}: {message}", path.display()));
}

fn warn_of_releases(releases: &BTreeSet<String>, path: &Path, contest: &Match) {
    let changed = contest.players.iter().filter(|player| !plays_alike_in_every_release(player));
    let changed: Vec<_> = changed.map(|player| format!("`{}`", player.name)).collect();
    if releases.is_empty() || changed.is_empty() {
        return;
    }
    let releases: Vec<_> = releases.iter().map(String::as_str).collect();
    let message = format!(
        "it has games by release {}, and in this one, {RELEASE}, {} may play differently",
        releases.join(" and "),
        changed.join(" and ")
    );
    warn(contest, path, &message);
}

/// The historical schemes are defined by their moves at a depth. What they reach in so many nodes may change.
fn plays_alike_in_every_release(Player { settings, limits, .. }: &Player) -> bool {
    settings.scheme.rules().is_historical()
        && limits.depth.is_some_and(|depth| *limits == Limits::depth(depth))
}
