//! What `chessbyte match` prints.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::players::{PlayerResult, PlayerTable};
use crate::cli::console::grouped;
use crate::play::contest::EndingKind;
use crate::play::matches::{Match, Standing};
use crate::play::score::{Pairs, Score, Strength};
use crate::play::sprt::{Hypothesis, Sprt};

/// What the text leads with. The JSON is the same for both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextForm {
    Lead,
    Crosstable,
}

#[derive(Serialize)]
pub struct MatchResult<'a> {
    #[serde(flatten)]
    overall: Overall<'a>,
    players: PlayerTable<'a>,
    pairings: Vec<PairingResult<'a>>,
    endings: &'a BTreeMap<EndingKind, u64>,
    #[serde(skip)]
    form: TextForm,
}

/// What is said of the whole match: of two players, the first one's lead.
#[derive(Serialize)]
#[serde(untagged)]
enum Overall<'a> {
    Lead(Box<Lead<'a>>),
    Games { games: u64 },
}

#[derive(Serialize)]
struct Lead<'a> {
    #[serde(flatten)]
    score: ScoreResult,
    first: PlayerResult<'a>,
    second: PlayerResult<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sprt: Option<SprtResult>,
}

#[derive(Serialize)]
struct PairingResult<'a> {
    first: &'a str,
    second: &'a str,
    #[serde(flatten)]
    score: ScoreResult,
}

/// The result of a pairing, from its first player's side.
#[derive(Serialize)]
struct ScoreResult {
    #[serde(flatten)]
    strength: Strength,
    games: u64,
    wins: u64,
    draws: u64,
    losses: u64,
    #[serde(skip)]
    share_of_points: Option<f64>,
    pairs: Pairs,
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
    pub fn new(contest: &'a Match, standing: &'a Standing, form: TextForm) -> Self {
        let overall = if contest.players.len() == 2 {
            Overall::Lead(Box::new(Lead {
                score: ScoreResult::new(&standing.score),
                first: PlayerResult::new(contest, standing, 0),
                second: PlayerResult::new(contest, standing, 1),
                sprt: contest.sprt.map(|test| SprtResult::new(test, standing)),
            }))
        } else {
            Overall::Games { games: standing.crosstable.games() }
        };
        let pairings = standing.crosstable.scores.iter().map(|(opponents, score)| PairingResult {
            first: &contest.players[opponents.first].name,
            second: &contest.players[opponents.second].name,
            score: ScoreResult::new(score),
        });
        Self {
            overall,
            players: PlayerTable::new(contest, standing),
            pairings: pairings.collect(),
            endings: &standing.endings,
            form,
        }
    }
}

impl ScoreResult {
    fn new(score: &Score) -> Self {
        Self {
            strength: score.strength(),
            games: score.games(),
            wins: score.wins,
            draws: score.draws,
            losses: score.losses,
            share_of_points: score.share(),
            pairs: score.pairs,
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
        if self.form == TextForm::Crosstable {
            writeln!(f, "{}", self.players)?;
        }
        match &self.overall {
            Overall::Lead(lead) => writeln!(f, "{lead}")?,
            Overall::Games { games } => writeln!(f, "games          {games}")?,
        }
        write!(f, "endings        {}", describe_endings(self.endings))
    }
}

impl fmt::Display for Lead<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { score, first, second, .. } = self;
        let ScoreResult { games, wins, draws, losses, .. } = score;
        let share = percent(score.share_of_points);
        let nodes = |player: &PlayerResult| player.nodes_per_move.map_or("-".to_owned(), grouped);
        writeln!(f, "{}  against  {}\n", first.name, second.name)?;
        writeln!(f, "games          {games}: {wins} won, {draws} drawn, {losses} lost ({share})")?;
        writeln!(f, "pairs          {:?} with 0, ½, 1, 1½ and 2 points", score.pairs.0)?;
        writeln!(f, "Elo            {}", describe_elo(&score.strength))?;
        writeln!(f, "superiority    {}", percent(score.strength.los))?;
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

fn describe_endings(endings: &BTreeMap<EndingKind, u64>) -> String {
    let mut parts = Vec::new();
    for (kind, &count) in endings {
        if count > 0 {
            parts.push(format!("{} {count}", kind.to_string().replace('_', " ")));
        }
    }
    if parts.is_empty() { "-".to_owned() } else { parts.join(", ") }
}
