//! `chessbyte match`

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

use anyhow::bail;
use serde_json::json;

use super::args;
use super::console::{Console, Status, grouped, note, progress_bar, warn};
use super::files::OutputPath;
use crate::play::contest::Adjudication;
use crate::play::matches::{Match, MatchFile, Standing};
use crate::play::openings::Openings;
use crate::play::player::Player;
use crate::play::score::{Score, Strength};
use crate::play::sprt::{Hypothesis, Sprt};
use crate::search::Stop;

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
    /// Adjudicate a draw when both sides see no more than this for 8 moves since a capture or pawn move, after 40 moves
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
    let keys = String::from_iter(Player::keys().map(|(key, help)| format!("  {key:<12}{help}\n")));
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
        let record = match self.resume && self.pgn.exists() {
            true => MatchFile::resume(&*self.pgn, &contest)?,
            false => match MatchFile::create(&*self.pgn) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                    bail!("{error}, or give --resume")
                }
                record => record?,
            },
        };
        let stop = Stop::default();
        let signalled = stop.clone();
        ctrlc::set_handler(move || signalled.stop())?;

        let bar = progress_bar(contest.games as u64);
        let standing = contest.play_with(record, &stop, |standing| {
            let Score { wins, draws, losses, .. } = standing.score;
            bar.set_message(format!("+{wins} ={draws} -{losses}"));
            bar.set_position(standing.score.games());
        })?;
        drop(bar);
        print_standing(console, &contest, &standing)?;
        if stop.is_stopped() {
            note("Interrupted. Every finished game is saved: add --resume to carry on.");
            return Ok(Status::Interrupted);
        }
        Ok(Status::Done)
    }

    fn plan(&self) -> anyhow::Result<Match> {
        let lines =
            self.openings.as_deref().map_or_else(|| Ok(Openings::built_in()), args::lines)?;
        let mut openings = Openings::read(lines, self.opening_plies)?;
        openings.notes().for_each(warn);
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
        (contest.chessbytes, contest.traces) = (self.chessbytes.clone(), self.traces.clone());
        (contest.sprt, contest.warn) = (self.sprt, warn);
        Ok(contest)
    }
}

fn print_standing(console: &mut Console, contest: &Match, standing: &Standing) -> io::Result<()> {
    let (score, strength) = (&standing.score, standing.score.strength());
    let (Score { wins, draws, losses, pairs, .. }, [first, second]) = (score, &contest.players);
    let nodes = standing.effort.map(|effort| effort.nodes_a_move());
    let percent =
        |share: Option<f64>| share.map_or("-".to_owned(), |share| format!("{:.1}%", 100.0 * share));
    console.text(format!("{}  against  {}\n", first.name, second.name))?;
    console.text(format!(
        "games          {}: {wins} won, {draws} drawn, {losses} lost ({})",
        score.games(),
        percent(score.share())
    ))?;
    console.text(format!("pairs          {:?} with 0, ½, 1, 1½ and 2 points", pairs.0))?;
    console.text(format!("Elo            {}", describe_elo(&strength)))?;
    console.text(format!("superiority    {}", percent(strength.los)))?;
    console.text(format!(
        "nodes a move   {}",
        nodes.map(|nodes| nodes.map_or("-".to_owned(), grouped)).join(" against ")
    ))?;

    let mut result = json!(strength);
    let side = |index: usize| json!({ "name": contest.players[index].name, "settings": contest.players[index].description, "nodes_per_move": nodes[index] });
    let counts = json!({ "games": score.games(), "wins": wins, "draws": draws, "losses": losses, "pairs": pairs, "first": side(0), "second": side(1) });
    counts.as_object().into_iter().flatten().for_each(|(name, value)| result[name] = value.clone());
    if let Some(sprt) = contest.sprt {
        let (ratio, [lower, upper]) = (sprt.log_likelihood_ratio(*pairs), sprt.bounds());
        let verdict = match standing.accepted {
            Some(Hypothesis::H0) => format!("H0 accepted: {} rather than {}", sprt.elo0, sprt.elo1),
            Some(Hypothesis::H1) => format!("H1 accepted: {} rather than {}", sprt.elo1, sprt.elo0),
            None => format!("not settled between {} and {}", sprt.elo0, sprt.elo1),
        };
        console.text(format!(
            "SPRT           LLR {ratio:.2} ({lower:.2}, {upper:.2}), {verdict} {} Elo",
            sprt.model
        ))?;
        result["sprt"] = json!({ "test": sprt, "llr": ratio, "lower": lower, "upper": upper, "accepted": standing.accepted });
    }
    console.value(result)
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
