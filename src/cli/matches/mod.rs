//! `chessbyte match`

mod players;
mod result;

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

use anyhow::bail;

use self::result::{MatchResult, TextForm};
use super::args;
use super::console::{Console, Status, note, progress_bar, warn};
use super::files::OutputPath;
use crate::play::contest::Adjudication;
use crate::play::matches::{Match, MatchFile};
use crate::play::openings::Openings;
use crate::play::player::Player;
use crate::play::schedule::Schedule;
use crate::play::score::Score;
use crate::play::sprt::Sprt;
use crate::search::Stop;
use crate::support::interrupt;

/// Play settings of the engine against each other: two, or a round robin
#[derive(clap::Args)]
#[command(after_help = after_help())]
pub struct Args {
    /// The player whose score is reported
    #[arg(long, value_name = "SPEC", required_unless_present = "players")]
    first: Option<Player>,
    /// Its opponent
    #[arg(long, value_name = "SPEC", required_unless_present = "players")]
    second: Option<Player>,
    /// A player in a round robin: give two or more, instead of --first and --second
    #[arg(long = "player", value_name = "SPEC", conflicts_with_all = ["first", "second"])]
    players: Vec<Player>,
    /// Play only the first --player against each of the others
    #[arg(long, conflicts_with_all = ["first", "second"])]
    gauntlet: bool,
    /// How many games in each pairing, two for each opening [default: 100, or with --sprt all that the openings allow]
    #[arg(long, value_name = "N", value_parser = args::between::<usize>(1, u32::MAX.into()))]
    games: Option<usize>,
    /// The new file to which each game is written as it ends
    #[arg(long, value_name = "FILE")]
    pgn: OutputPath,
    /// Carry on the match that the file holds
    #[arg(long)]
    resume: bool,
    /// EPD, FEN, chessbytes or PGN [default: a built-in balanced set]
    #[arg(long, value_name = "FILE")]
    openings: Option<PathBuf>,
    /// The most plies to take from each game of a PGN file of openings
    #[arg(long, value_name = "N", default_value_t = 24)]
    opening_plies: usize,
    /// Shuffle the openings by this seed; 0 keeps their order
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many games are played at once [default: as many as fill the cores]
    #[arg(long, value_name = "N", value_parser = args::threads())]
    concurrency: Option<usize>,
    /// Stop when one of two hypotheses is accepted: elo0, elo1, alpha, beta, model (normalized or logistic)
    #[arg(long, value_name = "TEST", num_args = 0..=1, default_missing_value = "elo0=0,elo1=10")]
    sprt: Option<Sprt>,
    /// Adjudicate a win when both sides see this many centipawns for 3 moves
    #[arg(long, value_name = "CP", value_parser = clap::value_parser!(i32).range(1..))]
    resign: Option<i32>,
    /// Adjudicate a draw when both sides see no more than this for 8 moves since a capture or pawn move, after move 40
    #[arg(long, value_name = "CP", value_parser = clap::value_parser!(i32).range(0..))]
    draw: Option<i32>,
    /// Adjudicate a draw after this many moves by each side
    #[arg(long, value_name = "N", value_parser = args::between::<usize>(1, u32::MAX.into()))]
    max_moves: Option<usize>,
    /// Write each game's chessbytes to a file in this folder
    #[arg(long, value_name = "FOLDER")]
    chessbytes: Option<PathBuf>,
    /// Write each game's trace to a file in this folder
    #[arg(long, value_name = "FOLDER")]
    traces: Option<PathBuf>,
}

fn after_help() -> String {
    let keys: String = Player::keys().map(|(key, help)| format!("  {key:<12}{help}\n")).collect();
    format!(
        "A SPEC is a list of key=value. With no limit the depth is 4.\n{keys}\nExamples:\n  \
        chessbyte match --first depth=4 --second scheme=active-3,depth=4 --games 100 --pgn games.pgn\n  \
        chessbyte match --player depth=2 --player depth=3 --player scheme=m-20,depth=3 --pgn all.pgn"
    )
}

/// Turns `--sprt -5,0` into `--sprt=-5,0`. If clap let the test begin with a hyphen, a bare `--sprt`
/// would swallow the next flag.
pub fn attach_negative_test(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut attached: Vec<OsString> = Vec::new();
    for word in words {
        let is_negative = matches!(word.as_encoded_bytes(), [b'-', b'0'..=b'9' | b'.', ..]);
        match attached.last_mut() {
            Some(flag) if is_negative && flag == "--sprt" => flag.extend(["=".into(), word]),
            _ => attached.push(word),
        }
    }
    attached
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let contest = self.plan()?;
        contest.make_folders()?;
        let record = self.open_file(&contest)?;
        let stop = Stop::default();
        let signalled = stop.clone();
        interrupt::respond_with(move || signalled.stop());

        let bar = progress_bar(contest.rounds() as u64);
        let standing = contest.play_with(record, &stop, |standing| {
            if contest.players.len() == 2 {
                let Score { wins, draws, losses, .. } = standing.score;
                bar.set_message(format!("+{wins} ={draws} -{losses}"));
            }
            bar.set_position(standing.crosstable.games());
        })?;
        bar.finish_and_clear();
        let form = if self.players.is_empty() { TextForm::Lead } else { TextForm::Crosstable };
        console.show(&MatchResult::new(&contest, &standing, form))?;
        if stop.is_stopped() {
            note("Interrupted. Every finished game is saved: add --resume to carry on.");
            return Ok(Status::Interrupted);
        }
        Ok(Status::Done)
    }

    fn open_file(&self, contest: &Match) -> anyhow::Result<MatchFile> {
        if self.resume && self.pgn.exists() {
            return Ok(MatchFile::resume(&*self.pgn, contest)?);
        }
        match MatchFile::create(&*self.pgn) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                bail!("{error}, or give --resume")
            }
            created => Ok(created?),
        }
    }

    fn all_players(&self) -> anyhow::Result<Vec<Player>> {
        let players: Vec<_> =
            self.first.iter().chain(&self.second).chain(&self.players).cloned().collect();
        if players.len() < 2 {
            bail!("a match needs two players or more: give --player once for each");
        }
        if players.len() > 2 && self.sprt.is_some() {
            bail!("--sprt compares two players, and there are {}", players.len());
        }
        Ok(players)
    }

    fn plan(&self) -> anyhow::Result<Match> {
        let players = self.all_players()?;
        let lines = match &self.openings {
            Some(path) => args::lines(path)?,
            None => Openings::built_in(),
        };
        let mut openings = Openings::read(lines, self.opening_plies)?;
        for note in openings.notes() {
            warn(note);
        }
        openings.shuffle(self.seed);
        let possible = 2 * openings.list.len();
        let games =
            self.games.unwrap_or(if self.sprt.is_some() { possible } else { Match::DEFAULT_GAMES });
        if games > possible {
            let each = if players.len() > 2 { " of each pairing" } else { "" };
            warn(format!(
                "the openings run out after {possible} games{each}, and more would be duplicates; `chessbyte openings` makes larger sets"
            ));
        }
        let mut contest = Match::from_openings(players, openings);
        if self.gauntlet {
            contest.schedule = Schedule::gauntlet(contest.players.len());
        }
        warn_of_equal_players(&contest);
        contest.games = games.min(possible);
        contest.concurrency = self.concurrency.unwrap_or(contest.concurrency);
        contest.adjudication =
            Adjudication { resign: self.resign, draw: self.draw, max_moves: self.max_moves };
        contest.chessbytes = self.chessbytes.clone();
        contest.traces = self.traces.clone();
        contest.sprt = self.sprt;
        contest.warn = warn;
        Ok(contest)
    }
}

fn warn_of_equal_players(contest: &Match) {
    for pairing in &contest.schedule.pairings {
        let first = &contest.players[pairing.first];
        let second = &contest.players[pairing.second];
        if first.description == second.description {
            warn(format!(
                "`{}` and `{}`: the players are the same, so each pair is one game played twice and says nothing of strength",
                first.name, second.name
            ));
        }
    }
}
