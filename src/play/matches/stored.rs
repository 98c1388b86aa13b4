//! One game of a match, as its file holds it.

use super::plan::Match;
use super::standing::{GameSummary, NodeCount};
use crate::eval::Value;
use crate::notation::pgn::{self, Element, PgnGame, PgnWriter};
use crate::play::contest::{Adjudication, Ending, Played};
use crate::play::player::Player;
use crate::play::schedule::Round;
use crate::rules::{Color, Game};
use crate::search::{Line, Report, Settings};
use crate::support::excerpt;
use crate::support::named::named;

pub const EVENT: &str = "chessbyte match";
pub const SITE: &str = "?";
pub const RELEASE: &str = env!("CARGO_PKG_VERSION");
/// The release that played a game with no MatchRelease tag.
const UNRECORDED_RELEASE: &str = "0.2.0 or earlier";
/// All the tags that [`write`] may give a game.
pub const TAGS: [&str; 19] = [
    "Event",
    "Site",
    "Date",
    "Round",
    "White",
    "Black",
    "Result",
    "SetUp",
    "FEN",
    "PlyCount",
    "Termination",
    "MatchFormat",
    "MatchRelease",
    "WhiteSettings",
    "BlackSettings",
    "Adjudication",
    "OpeningPlies",
    "WhiteNodes",
    "BlackNodes",
];

named! {
    /// The version of a match's file. A match keeps the one that it began with, and a change in what
    /// its tags mean makes a new version.
    pub enum MatchFormat: "MatchFormat" {
        /// The games of old releases count draws for `--draw` by a rule of their own.
        One = "1",
        /// Every game names the release that played it. `--draw` ignores a FEN's move number.
        Two = "2",
        /// Draws are counted as fastchess counts them, and a comment gives a mate in plies.
        Three = "3",
    }
}

impl MatchFormat {
    pub const LATEST: Self = Self::Three;

    /// The settings with which a player plays in a match of this format.
    pub fn settings_of(self, player: &Player) -> Settings {
        match self {
            Self::One | Self::Two => player.settings.as_before_0_4(),
            Self::Three => player.settings.clone(),
        }
    }
}

/// A finished game that has been found to belong to the match.
pub(super) struct StoredGame {
    pub summary: GameSummary,
    pub format: MatchFormat,
    pub release: String,
}

impl StoredGame {
    pub fn read(game: &PgnGame, contest: &Match) -> Result<Self, String> {
        let format = read_format(tag(game, "MatchFormat")?)?;
        let release = match format {
            MatchFormat::One => game.tag("MatchRelease").unwrap_or(UNRECORDED_RELEASE),
            MatchFormat::Two | MatchFormat::Three => tag(game, "MatchRelease")?,
        };
        let round = read_round(tag(game, "Round")?, contest)?;
        for (name, expected) in identity(contest, round) {
            check_same(name, tag(game, name)?, &expected)?;
        }
        // The clocks are not compared, since earlier releases did not take them from EPD.
        let outline = |game: &Game| (game.positions()[0].chessbyte(), game.moves().to_vec());
        let opening = contest.openings[round.opening()].game();
        let plies = game.game.moves().len();
        let book = game.game.truncated(number(game, "OpeningPlies")? as usize);
        if outline(&book) != outline(&opening) {
            let cause = "the game has another opening: give the same --openings and --seed";
            return Err(cause.to_owned());
        }
        let winner = read_winner(game)?;
        let searched = &game.game.positions()[opening.moves().len()..plies];
        let count = |color: Color| {
            let moves = searched.iter().filter(|position| position.turn() == color).count() as u64;
            number(game, &format!("{color}Nodes")).map(|nodes| NodeCount { moves, nodes })
        };
        let node_counts = [count(Color::White)?, count(Color::Black)?];
        let ending = read_ending(game, winner, searched.len(), contest.adjudication).kind();
        Ok(Self {
            summary: GameSummary { round, winner, ending, node_counts },
            format,
            release: excerpt(release),
        })
    }
}

/// Checks as far as its tags go that a game which stops short is this match's.
pub fn check_unfinished(game: &PgnGame, contest: &Match) -> Result<(), String> {
    if let Some(format) = game.tag("MatchFormat") {
        read_format(format)?;
    }
    let Some(round) = game.tag("Round") else { return Ok(()) };
    for (name, expected) in identity(contest, read_round(round, contest)?) {
        if let Some(found) = game.tag(name) {
            check_same(name, found, &expected)?;
        }
    }
    Ok(())
}

fn tag<'g>(game: &'g PgnGame, name: &str) -> Result<&'g str, String> {
    game.tag(name).ok_or_else(|| {
        format!("the game has no {name} tag, so no match wrote it, or the tag has been removed")
    })
}

fn number(game: &PgnGame, name: &str) -> Result<u64, String> {
    tag(game, name)?.parse().map_err(|_| format!("the {name} tag is not a number"))
}

fn read_format(text: &str) -> Result<MatchFormat, String> {
    text.parse().map_err(|_| {
        let text = excerpt(text);
        let latest = MatchFormat::LATEST;
        format!("the match is in format {text}, and this release reads formats 1 to {latest}")
    })
}

fn read_round(text: &str, contest: &Match) -> Result<Round, String> {
    let number = text.parse::<usize>().map_err(|_| "the Round tag is not a number")?;
    let round = contest.schedule.round(number.wrapping_sub(1));
    if round.opening() >= contest.openings.len() {
        return Err("its round is beyond these openings".to_owned());
    }
    Ok(round)
}

/// Refuses a game that is not all there, or that gives two results.
fn read_winner(game: &PgnGame) -> Result<Option<Color>, String> {
    let result = tag(game, "Result")?;
    let plies = game.game.moves().len() as u64;
    if game.tag("PlyCount").is_some() {
        let count = number(game, "PlyCount")?;
        if count != plies {
            return Err(format!(
                "the game has {plies} plies, and its PlyCount tag says {count}: mend it, or delete it to have it played again"
            ));
        }
    } else if game.end.is_none() {
        return Err("the game ends without its result".to_owned());
    }
    if let Some(end) = game.end
        && end != result
    {
        let result = excerpt(result);
        return Err(format!("the game ends with `{end}`, and its Result tag is `{result}`"));
    }
    [Some(Color::White), Some(Color::Black), None]
        .into_iter()
        .find(|&winner| pgn::result(winner) == result)
        .ok_or_else(|| "the game has no result".to_owned())
}

/// Why a game ended. Its moves and result tell that, even if an editor has removed the comments,
/// but for a draw that was adjudicated on the very move of the cap.
fn read_ending(
    game: &PgnGame,
    winner: Option<Color>,
    searched_plies: usize,
    adjudication: Adjudication,
) -> Ending {
    if let Some(outcome) = game.game.outcome() {
        return Ending::Rules(outcome);
    }
    let level = Ending::Level.to_string();
    let mut last_notes = game.notes.get(&game.game.moves().len()).into_iter().flatten();
    let is_called_level =
        last_notes.any(|note| matches!(note, Element::Comment(text) if text.contains(&level)));
    match winner {
        Some(winner) => Ending::Resigned { winner },
        None if adjudication.is_at_cap(searched_plies) && !is_called_level => Ending::MoveCap,
        None => Ending::Level,
    }
}

fn check_same(name: &str, found: &str, expected: &str) -> Result<(), String> {
    if pgn::tag_value(&Player::respell_description(found)) == pgn::tag_value(expected) {
        return Ok(());
    }
    Err(format!("the game has {name} `{}`, and this match has `{expected}`", pgn::tag_value(found)))
}

/// The tags that must be the same for a game to belong to this match.
fn identity(contest: &Match, round: Round) -> [(&'static str, String); 3] {
    let description = |color| contest.players[round.player(color)].description.clone();
    [
        ("WhiteSettings", description(Color::White)),
        ("BlackSettings", description(Color::Black)),
        ("Adjudication", describe_adjudication(contest.adjudication)),
    ]
}

fn describe_adjudication(Adjudication { resign, draw, max_moves }: Adjudication) -> String {
    let mut rules = Vec::new();
    if let Some(centipawns) = resign {
        rules.push(format!("resign={centipawns}"));
    }
    if let Some(centipawns) = draw {
        rules.push(format!("draw={centipawns}"));
    }
    if let Some(moves) = max_moves {
        rules.push(format!("max-moves={moves}"));
    }
    if rules.is_empty() { "none".to_owned() } else { rules.join(",") }
}

pub(super) fn write(
    contest: &Match,
    format: MatchFormat,
    summary: &GameSummary,
    played: &Played,
) -> String {
    let game = &played.game;
    let result = pgn::result(summary.winner);
    let mut pgn = PgnWriter::default();
    pgn.tag("Event", EVENT);
    pgn.tag("Site", SITE);
    pgn.tag("Date", chrono::Local::now().format("%Y.%m.%d"));
    pgn.tag("Round", summary.round.number());
    for color in Color::BOTH {
        pgn.tag(&color.to_string(), &contest.players[summary.round.player(color)].name);
    }
    pgn.tag("Result", result);
    pgn.start(&game.positions()[0]);
    pgn.tag("PlyCount", game.moves().len());
    pgn.tag(
        "Termination",
        if matches!(played.ending, Ending::Rules(_)) { "normal" } else { "adjudication" },
    );
    pgn.tag("MatchFormat", format);
    pgn.tag("MatchRelease", RELEASE);
    for (name, value) in identity(contest, summary.round) {
        pgn.tag(name, value);
    }
    pgn.tag("OpeningPlies", played.opening_plies());
    for color in Color::BOTH {
        pgn.tag(&format!("{color}Nodes"), summary.node_counts[color as usize].nodes);
    }

    let mut comments = vec!["book".to_owned(); played.opening_plies()];
    comments.extend(played.reports.iter().map(comment));
    if let Some(last) = comments.last_mut() {
        *last += &format!(", {}", played.ending);
    }
    for (ply, comment) in comments.iter().enumerate() {
        pgn.play(&game.positions()[ply], game.moves()[ply]);
        pgn.comment(comment);
    }
    pgn.finish(result)
}

/// `+0.25/4 1234 nodes`: the mover's value and the depth, as Cute Chess writes them.
fn comment(report: &Report) -> String {
    let value = report.lines.first().map_or("?".to_owned(), pawns_or_mate);
    format!("{value}/{} {} nodes", report.depth, report.nodes)
}

/// `+0.25` in pawns, or `+M3` for a mate in three plies.
fn pawns_or_mate(line: &Line) -> String {
    match line.value.mate_plies() {
        Some(plies) if line.value > Value::DRAW => format!("+M{plies}"),
        Some(plies) => format!("-M{plies}"),
        None => format!("{:+.2}", f64::from(line.centipawns) / 100.0),
    }
}

/// Whether a comment is one that [`write`] gives a move, or the start of one.
pub fn is_own_comment(comment: &str) -> bool {
    let (search, ending) = comment.split_once(',').unwrap_or((comment, ""));
    let is_figure = |letter: char| letter.is_ascii_digit() || "+-M?./ \n".contains(letter);
    let word = search.trim_start_matches(is_figure);
    let first_of_ending = ending.split_whitespace().next().unwrap_or_default();
    ["nodes", "book"].iter().any(|own| own.starts_with(word))
        && ["White", "Black", "Draw"].iter().any(|own| own.starts_with(first_of_ending))
}
