//! A match's PGN file, which is also all that is needed to resume it.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::stored::{self, Format, RELEASE, StoredGame};
use super::tail::{Saving, Tail};
use super::{Effort, Match, MatchError, Round, Standing, Summary};
use crate::notation::pgn::{self, PgnReader};
use crate::notation::text::{InputError, Lines};
use crate::play::contest::Played;
use crate::play::player::Player;
use crate::search::{Limits, Scheme};
use crate::support::files::{self, FileError};

/// The PGN file to which a [`Match`] writes each game as it ends.
pub struct MatchFile {
    path: PathBuf,
    /// Locked, so that two matches cannot write to it.
    file: File,
    saving: Saving,
    /// What the file lacks before another game can follow.
    separator: String,
    /// That of its first game, which a match keeps to its end.
    pub(super) format: Format,
    pub(super) standing: Standing,
}

/// What the finished games of a file come to.
#[derive(Default)]
struct Stored {
    standing: Standing,
    format: Option<Format>,
    /// Those that played them, other than this one.
    releases: BTreeSet<String>,
    /// The result of the last, if only its tag gives it.
    unwritten_result: Option<&'static str>,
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
            saving: Saving::default(),
            separator: String::new(),
            format: Format::LATEST,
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
        let (mut file, failed) = (files::open_locked(path)?, FileError::at(path));
        let refused = |cause: &str| InputError::whole(path.display(), cause);
        let tail = Tail::read(&mut file).map_err(&failed)?.map_err(refused)?;
        file.rewind().map_err(&failed)?;
        let lines = Lines::new(path.display(), (&file).take(tail.kept)).plain();
        let stored = Stored::read(lines, contest)?;
        if stored.format.is_none() && !tail.is_blank {
            return Err(refused("it has text but no game, so no match wrote it").into());
        }
        if let Some(tags) = &tail.unfinished {
            stored::check_unfinished(tags, contest)
                .map_err(|cause| refused(&format!("in its unfinished last game, {cause}")))?;
            file.set_len(tail.kept).map_err(&failed)?;
            (contest.warn)(format!(
                "{}: the last game was not written to its end, and has been cut off",
                path.display()
            ));
        }
        file.seek(SeekFrom::End(0)).map_err(&failed)?;
        warn_of_releases(&stored.releases, path, contest);
        Ok(Self {
            path: path.to_owned(),
            file,
            saving: tail.saving,
            separator: match stored.unwritten_result {
                Some(result) => format!("\n{result}\n\n"),
                None => "\n".repeat(tail.missing_newlines),
            },
            format: stored.format.unwrap_or(Format::LATEST),
            standing: stored.standing,
        })
    }

    /// Writes the game in one piece, and counts it.
    pub(super) fn append(
        &mut self,
        contest: &Match,
        round: Round,
        played: &Played,
    ) -> Result<(), FileError> {
        let mut effort = [Effort::default(); 2];
        for (position, report) in
            played.game.positions()[played.opening_plies()..].iter().zip(&played.reports)
        {
            effort[position.turn() as usize].moves += 1;
            effort[position.turn() as usize].nodes += report.nodes;
        }
        let summary = Summary { round, winner: played.ending.winner(), effort };
        let game = stored::write(contest, self.format, &summary, played);
        let bytes = self.saving.encode(&(std::mem::take(&mut self.separator) + &game));
        self.file.write_all(&bytes).map_err(FileError::at(&self.path))?;
        self.standing.add(&summary, contest.sprt);
        Ok(())
    }
}

impl Stored {
    fn read(lines: Lines, contest: &Match) -> Result<Self, InputError> {
        let (mut stored, name, warn) = (Self::default(), lines.name().to_owned(), contest.warn);
        for game in PgnReader::from_lines(lines.telling(move |it| warn(it.to_string()))) {
            let game = game?;
            let StoredGame { summary, format, release } =
                StoredGame::read(&game, contest).map_err(|cause| game.fault(&name, cause))?;
            if *stored.format.get_or_insert(format) != format {
                return Err(game.fault(&name, "the game's MatchFormat is not that of the first"));
            }
            if stored.standing.has(summary.round) {
                return Err(game.fault(&name, "the file has this round twice"));
            }
            stored.standing.add(&summary, contest.sprt);
            stored.releases.extend((release != RELEASE).then_some(release));
            stored.unwritten_result = game.end.is_none().then(|| pgn::result(summary.winner));
        }
        Ok(stored)
    }
}

fn warn_of_releases(releases: &BTreeSet<String>, path: &Path, contest: &Match) {
    let changed = contest.players.iter().filter(|player| !plays_alike_in_every_release(player));
    let changed = Vec::from_iter(changed.map(|player| format!("`{}`", player.name)));
    if !releases.is_empty() && !changed.is_empty() {
        (contest.warn)(format!(
            "{}: it has games by release {}, and in this one, {RELEASE}, {} may play differently",
            path.display(),
            Vec::from_iter(releases.iter().map(String::as_str)).join(" and "),
            changed.join(" and ")
        ));
    }
}

/// The historical schemes are defined by their moves at a depth. What they reach in so many nodes may change.
fn plays_alike_in_every_release(Player { settings, limits, .. }: &Player) -> bool {
    settings.scheme != Scheme::Extended
        && limits.depth.is_some_and(|depth| *limits == Limits::depth(depth))
}
