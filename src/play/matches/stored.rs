//! One game of a match, as its file holds it.

use super::{Effort, Match, Round, Summary};
use crate::notation::pgn::{self, PgnGame, PgnWriter};
use crate::play::contest::{Adjudication, Ending, Played};
use crate::rules::{Color, Game};
use crate::search::Report;
use crate::support::excerpt;
use crate::support::named::named;

pub const EVENT: &str = "chessbyte match";
pub const RELEASE: &str = env!("CARGO_PKG_VERSION");
/// What a game with no MatchRelease tag was played by.
const UNRECORDED_RELEASE: &str = "0.2.0 or earlier";
/// All that [`write`] may give a game.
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
    /// The version of a match's file. A match keeps the one that it began with, so a change in what
    /// its tags mean, such as a rule of adjudication, is a new one.
    pub enum Format: "MatchFormat" {
        One = "1",
        /// Every game names the release that played it, and draws are counted as other runners do.
        Two = "2",
    }
}

impl Format {
    pub const LATEST: Self = Self::Two;
}

/// A finished game that has been found to belong to the match.
pub(super) struct StoredGame {
    pub summary: Summary,
    pub format: Format,
    pub release: String,
}

impl StoredGame {
    pub fn read(game: &PgnGame, contest: &Match) -> Result<Self, String> {
        let format = read_format(tag(game, "MatchFormat")?)?;
        let release = match format {
            Format::One => game.tag("MatchRelease").unwrap_or(UNRECORDED_RELEASE),
            Format::Two => tag(game, "MatchRelease")?,
        };
        let round = read_round(tag(game, "Round")?, contest)?;
        for (name, expected) in identity(contest, round) {
            check_same(name, tag(game, name)?, &expected)?;
        }
        // Not the clocks, which earlier releases did not take from EPD.
        let outline = |game: &Game| (game.positions()[0].chessbyte(), game.moves().to_vec());
        let (opening, plies) = (contest.openings[round.opening()].game(), game.game.moves().len());
        let book = game.game.truncated(number(game, "OpeningPlies")? as usize);
        if outline(&book) != outline(&opening) {
            let cause = "the game has another opening: give the same --openings and --seed";
            return Err(cause.to_owned());
        }
        let winner = read_winner(game)?;
        let searched = &game.game.positions()[opening.moves().len()..plies];
        let effort = |color: Color| {
            let moves = searched.iter().filter(|position| position.turn() == color).count() as u64;
            number(game, &format!("{color}Nodes")).map(|nodes| Effort { moves, nodes })
        };
        let effort = [effort(Color::White)?, effort(Color::Black)?];
        Ok(Self { summary: Summary { round, winner, effort }, format, release: excerpt(release) })
    }
}

/// Checks as far as its tags go that a game which stops short is this match's.
pub fn check_unfinished(tags: &[(String, String)], contest: &Match) -> Result<(), String> {
    let tag = |name| tags.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str());
    tag("MatchFormat").map(read_format).transpose()?;
    let Some(round) = tag("Round") else { return Ok(()) };
    identity(contest, read_round(round, contest)?).into_iter().try_for_each(|(name, expected)| {
        tag(name).map_or(Ok(()), |found| check_same(name, found, &expected))
    })
}

fn tag<'g>(game: &'g PgnGame, name: &str) -> Result<&'g str, String> {
    game.tag(name).ok_or_else(|| {
        format!("the game has no {name} tag, so no match wrote it, or the tag has been removed")
    })
}

fn number(game: &PgnGame, name: &str) -> Result<u64, String> {
    tag(game, name)?.parse().map_err(|_| format!("the {name} tag is not a number"))
}

fn read_format(text: &str) -> Result<Format, String> {
    text.parse().map_err(|_| {
        let (text, latest) = (excerpt(text), Format::LATEST);
        format!("the match is in format {text}, and this release reads formats 1 to {latest}")
    })
}

fn read_round(text: &str, contest: &Match) -> Result<Round, String> {
    let number = text.parse::<usize>().map_err(|_| "the Round tag is not a number")?;
    Some(Round(number.wrapping_sub(1)))
        .filter(|round| round.opening() < contest.openings.len())
        .ok_or_else(|| "its round is beyond these openings".to_owned())
}

/// Refuses a game that is not all there, or that gives two results.
fn read_winner(game: &PgnGame) -> Result<Option<Color>, String> {
    let (result, plies) = (tag(game, "Result")?, game.game.moves().len() as u64);
    match (game.tag("PlyCount").map(|_| number(game, "PlyCount")).transpose()?, game.end) {
        (Some(count), _) if count != plies => Err(format!(
            "the game has {plies} plies, and its PlyCount tag says {count}: mend it, or delete it to have it played again"
        )),
        (None, None) => Err("the game ends without its result".to_owned()),
        (_, Some(end)) if end != result => {
            Err(format!("the game ends with `{end}`, and its Result tag is `{}`", excerpt(result)))
        }
        _ => [Some(Color::White), Some(Color::Black), None]
            .into_iter()
            .find(|&winner| pgn::result(winner) == result)
            .ok_or_else(|| "the game has no result".to_owned()),
    }
}

fn check_same(name: &str, found: &str, expected: &str) -> Result<(), String> {
    if pgn::tag_value(found) == pgn::tag_value(expected) {
        return Ok(());
    }
    Err(format!("the game has {name} `{}`, and this match has `{expected}`", pgn::tag_value(found)))
}

/// The tags that must be the same for a game to belong to this match.
fn identity(contest: &Match, round: Round) -> [(&'static str, String); 3] {
    let Adjudication { resign, draw, max_moves } = contest.adjudication;
    let rules = [
        ("resign", resign.map(i64::from)),
        ("draw", draw.map(i64::from)),
        ("max-moves", max_moves.map(|moves| moves as i64)),
    ];
    let rules = Vec::from_iter(
        rules.iter().filter_map(|(name, value)| Some(format!("{name}={}", (*value)?))),
    );
    let description = |color| contest.players[round.player(color)].description.clone();
    [
        ("WhiteSettings", description(Color::White)),
        ("BlackSettings", description(Color::Black)),
        ("Adjudication", if rules.is_empty() { "none".to_owned() } else { rules.join(",") }),
    ]
}

pub(super) fn write(contest: &Match, format: Format, summary: &Summary, played: &Played) -> String {
    let (mut pgn, game, result) = (PgnWriter::default(), &played.game, pgn::result(summary.winner));
    pgn.tag("Event", EVENT);
    pgn.tag("Site", "?");
    pgn.tag("Date", chrono::Local::now().format("%Y.%m.%d"));
    pgn.tag("Round", summary.round.0 + 1);
    Color::BOTH.into_iter().for_each(|color| {
        pgn.tag(&color.to_string(), &contest.players[summary.round.player(color)].name)
    });
    pgn.tag("Result", result);
    pgn.start(&game.positions()[0]);
    pgn.tag("PlyCount", game.moves().len());
    pgn.tag(
        "Termination",
        if matches!(played.ending, Ending::Rules(_)) { "normal" } else { "adjudication" },
    );
    pgn.tag("MatchFormat", format);
    pgn.tag("MatchRelease", RELEASE);
    identity(contest, summary.round).iter().for_each(|(name, value)| pgn.tag(name, value));
    pgn.tag("OpeningPlies", played.opening_plies());
    Color::BOTH
        .into_iter()
        .for_each(|color| pgn.tag(&format!("{color}Nodes"), summary.effort[color as usize].nodes));

    let comments = std::iter::repeat_n("book".to_owned(), played.opening_plies())
        .chain(played.reports.iter().map(comment));
    for (ply, ((position, &mv), comment)) in
        game.positions().iter().zip(game.moves()).zip(comments).enumerate()
    {
        pgn.play(position, mv);
        pgn.comment(&if ply + 1 < game.moves().len() {
            comment
        } else {
            format!("{comment}, {}", played.ending)
        });
    }
    pgn.finish(result)
}

/// `+0.25/4 1234 nodes`: pawns for the mover and the depth, as other match runners write them.
fn comment(report: &Report) -> String {
    let value = report.lines.first().map_or("?".to_owned(), |line| match line.value.mate() {
        Some(moves) => format!("{}M{}", if moves > 0 { '+' } else { '-' }, moves.abs()),
        None => format!("{:+.2}", f64::from(line.centipawns) / 100.0),
    });
    format!("{value}/{} {} nodes", report.depth, report.nodes)
}
