//! `chessbyte match`

use std::ffi::OsString;
use std::fmt;
use std::io;
use std::path::PathBuf;

use anyhow::bail;
use serde::Serialize;

use super::args;
use super::console::{Console, Status, grouped, note, progress_bar, warn};
use super::files::OutputPath;
use crate::play::contest::Adjudication;
use crate::play::matches::{Match, MatchFile, Standing};
use crate::play::openings::Openings;
use crate::play::player::Player;
use crate::play::score::{Pairs, Score, Strength};
use crate::play::sprt::{Hypothesis, Sprt};
use crate::search::Stop;
use crate::support::interrupt;

/// Play two settings of the engine against each other
#[derive(clap::Args)]
#[command(after_help = after_help())]
pub struct Args {
    /// The player whose score is reported
    #[arg(long, value_name = "SPEC")]
    first: Player,
    /// Its opponent
    #[arg(long, value_name = "SPEC")]
    second: Player,
    /// How many games, two for each opening [default: 100, or with --sprt all that the openings allow]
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
        "A SPEC is a list of key=value. With no limit the depth is 4.\n{keys}\nExample:\n  \
        chessbyte match --first depth=4 --second scheme=active-3,depth=4 --games 100 --pgn games.pgn"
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

        let bar = progress_bar(contest.games as u64);
        let standing = contest.play_with(record, &stop, |standing| {
            let Score { wins, draws, losses, .. } = standing.score;
            bar.set_message(format!("+{wins} ={draws} -{losses}"));
            bar.set_position(standing.score.games());
        })?;
        bar.finish_and_clear();
        console.show(&MatchResult::new(&contest, &standing))?;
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

    fn plan(&self) -> anyhow::Result<Match> {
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
            warn(format!(
                "the openings run out after {possible} games, and more would be duplicates; `chessbyte openings` makes larger sets"
            ));
        }
        if self.first.description == self.second.description {
            warn(
                "the players are the same, so each pair is one game played twice and says nothing of strength",
            );
        }
        let mut contest = Match::from_openings([self.first.clone(), self.second.clone()], openings);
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

/// The result of a match, from the first player's side.
#[derive(Serialize)]
struct MatchResult<'a> {
    #[serde(flatten)]
    strength: Strength,
    games: u64,
    wins: u64,
    draws: u64,
    losses: u64,
    #[serde(skip)]
    share_of_points: Option<f64>,
    pairs: Pairs,
    first: PlayerResult<'a>,
    second: PlayerResult<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sprt: Option<SprtResult>,
}

#[derive(Serialize)]
struct PlayerResult<'a> {
    name: &'a str,
    settings: &'a str,
    nodes_per_move: Option<u64>,
}

#[derive(Serialize)]
struct SprtResult {
    test: Sprt,
    llr: f64,
    lower: f64,
    upper: f64,
    accepted: Option<Hypothesis>,
}

impl<'a> MatchResult<'a> {
    fn new(contest: &'a Match, standing: &Standing) -> Self {
        let score = &standing.score;
        let player = |index: usize| PlayerResult {
            name: &contest.players[index].name,
            settings: &contest.players[index].description,
            nodes_per_move: standing.node_counts[index].nodes_a_move(),
        };
        Self {
            strength: score.strength(),
            games: score.games(),
            wins: score.wins,
            draws: score.draws,
            losses: score.losses,
            share_of_points: score.share(),
            pairs: score.pairs,
            first: player(0),
            second: player(1),
            sprt: contest.sprt.map(|test| SprtResult::new(test, standing)),
        }
    }
}

impl SprtResult {
    fn new(test: Sprt, standing: &Standing) -> Self {
        let [lower, upper] = test.bounds();
        let llr = test.log_likelihood_ratio(standing.score.pairs);
        Self { test, llr, lower, upper, accepted: standing.accepted }
    }
}

impl fmt::Display for MatchResult<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { games, wins, draws, losses, first, second, .. } = self;
        let share = percent(self.share_of_points);
        let nodes = |player: &PlayerResult| player.nodes_per_move.map_or("-".to_owned(), grouped);
        writeln!(f, "{}  against  {}\n", first.name, second.name)?;
        writeln!(f, "games          {games}: {wins} won, {draws} drawn, {losses} lost ({share})")?;
        writeln!(f, "pairs          {:?} with 0, ½, 1, 1½ and 2 points", self.pairs.0)?;
        writeln!(f, "Elo            {}", describe_elo(&self.strength))?;
        writeln!(f, "superiority    {}", percent(self.strength.los))?;
        write!(f, "nodes a move   {} against {}", nodes(first), nodes(second))?;
        if let Some(sprt) = &self.sprt {
            write!(f, "\nSPRT           {sprt}")?;
        }
        Ok(())
    }
}

impl fmt::Display for SprtResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Sprt { elo0, elo1, model, .. } = self.test;
        write!(f, "LLR {:.2} ({:.2}, {:.2}), ", self.llr, self.lower, self.upper)?;
        match self.accepted {
            Some(Hypothesis::H0) => write!(f, "H0 accepted: {elo0} rather than {elo1}")?,
            Some(Hypothesis::H1) => write!(f, "H1 accepted: {elo1} rather than {elo0}")?,
            None => write!(f, "not settled between {elo0} and {elo1}")?,
        }
        write!(f, " {model} Elo")
    }
}

fn percent(share: Option<f64>) -> String {
    share.map_or("-".to_owned(), |share| format!("{:.1}%", 100.0 * share))
}

fn describe_elo(strength: &Strength) -> String {
    match (strength.elo, strength.elo_low, strength.elo_high, strength.elo_error) {
        (Some(elo), Some(low), Some(high), Some(error)) => {
            format!("{elo:+.1} ± {error:.1} (95%: {low:+.1} to {high:+.1})")
        }
        (Some(elo), Some(low), ..) => format!("{elo:+.1} (95%: at least {low:+.1})"),
        (Some(elo), _, Some(high), _) => format!("{elo:+.1} (95%: at most {high:+.1})"),
        (Some(elo), ..) => format!("{elo:+.1}, from too few pairs for an interval"),
        (None, Some(low), ..) => format!("every pair won: at least {low:+.0} (95%)"),
        (None, _, Some(high), _) => format!("every pair lost: at most {high:+.0} (95%)"),
        (None, ..) => "unknown until a pair of games is complete".to_owned(),
    }
}
