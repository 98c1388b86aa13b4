//! A match's PGN file, which is also all that is needed to resume it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::{Effort, Match, MatchError, Round, Standing, Summary};
use crate::notation::pgn::{self, PgnGame, PgnReader, PgnWriter};
use crate::notation::text::{InputError, Lines, MAX_LINE_BYTES};
use crate::play::contest::{Adjudication, Ending, Played};
use crate::rules::{Color, Game};
use crate::search::Report;
use crate::support::files::{self, FileError};

const EVENT: &str = "chessbyte match";
const FORMAT: &str = "1";

pub struct Record {
    path: PathBuf,
    /// Locked, so that two matches cannot write to it.
    file: File,
    pub(super) standing: Standing,
}

impl Record {
    pub fn create(path: &Path) -> Result<Self, FileError> {
        Ok(Self {
            path: path.to_owned(),
            file: files::create_new(path)?,
            standing: Standing::default(),
        })
    }

    /// Counts the games in the file, and drops a last one that was only partly written.
    pub fn resume(path: &Path, contest: &Match) -> Result<Self, MatchError> {
        let (mut file, failed) = (files::open_locked(path)?, FileError::at(path));
        let whole = whole_games_length(&file).map_err(&failed)?;
        let (mut standing, mut rest) = (Standing::default(), Vec::new());
        file.rewind().map_err(&failed)?;
        for game in PgnReader::from_lines(Lines::new(path.display(), (&file).take(whole)).plain()) {
            let game = game?;
            let located = |cause| InputError {
                line: Some(game.line),
                ..InputError::whole(path.display(), cause)
            };
            let summary = read_summary(&game, contest).map_err(located)?;
            if standing.has(summary.round) {
                return Err(located("the file has this round twice".to_owned()).into());
            }
            standing.add(&summary, contest.sprt);
        }
        (&file).take(MAX_LINE_BYTES as u64).read_to_end(&mut rest).map_err(&failed)?;
        let (rest, opening_tag) = (rest.trim_ascii(), format!("[Event \"{EVENT}\"]"));
        if !(rest.starts_with(opening_tag.as_bytes()) || opening_tag.as_bytes().starts_with(rest)) {
            return Err(InputError::whole(
                path.display(),
                "it ends with text that no match wrote, or is no longer in UTF-8",
            )
            .into());
        }
        let separator = if whole > 0 { "\n\n" } else { "" };
        let mend = file.set_len(whole).and_then(|()| file.seek(io::SeekFrom::End(0)));
        mend.and_then(|_| file.write_all(separator.as_bytes())).map_err(&failed)?;
        Ok(Self { path: path.to_owned(), file, standing })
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
        self.file
            .write_all(write_game(contest, &summary, played).as_bytes())
            .map_err(FileError::at(&self.path))?;
        self.standing.add(&summary, contest.sprt);
        Ok(())
    }
}

/// The length of the file up to the end of its last result.
fn whole_games_length(file: &File) -> io::Result<u64> {
    let (mut reader, mut line, mut offset, mut whole) = (BufReader::new(file), Vec::new(), 0, 0);
    while reader.by_ref().take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut line)? > 0 {
        let text = line.trim_ascii_end();
        let results = [Some(Color::White), Some(Color::Black), None].map(pgn::result);
        if !text.starts_with(b"[") && results.iter().any(|result| text.ends_with(result.as_bytes()))
        {
            whole = offset + text.len() as u64;
        }
        offset += line.len() as u64;
        line.clear();
    }
    Ok(whole)
}

/// The tags that must be the same for a game to belong to this match.
fn identity(contest: &Match, round: Round) -> [(&'static str, String); 4] {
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
        ("MatchFormat", FORMAT.to_owned()),
        ("WhiteSettings", description(Color::White)),
        ("BlackSettings", description(Color::Black)),
        ("Adjudication", if rules.is_empty() { "none".to_owned() } else { rules.join(",") }),
    ]
}

fn write_game(contest: &Match, summary: &Summary, played: &Played) -> String {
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

fn read_summary(game: &PgnGame, contest: &Match) -> Result<Summary, String> {
    let tag = |name: &str| {
        game.tag(name).ok_or_else(|| format!("the game has no {name} tag, so no match wrote it"))
    };
    let number = |name: &str| {
        tag(name)?.parse::<u64>().map_err(|_| format!("the {name} tag is not a number"))
    };
    tag("MatchFormat")?;
    let round = Round((number("Round")? as usize).wrapping_sub(1));
    let opening =
        contest.openings.get(round.opening()).ok_or("its round is beyond these openings")?.game();
    for (name, expected) in identity(contest, round) {
        if pgn::tag_value(tag(name)?) != pgn::tag_value(&expected) {
            return Err(format!(
                "the game has {name} `{}`, and this match has `{expected}`",
                tag(name)?
            ));
        }
    }
    // Not the clocks, which earlier releases did not take from EPD.
    let outline = |game: &Game| (game.positions()[0].chessbyte(), game.moves().to_vec());
    if outline(&game.game.truncated(number("OpeningPlies")? as usize)) != outline(&opening) {
        return Err("the game has another opening: give the same --openings and --seed".to_owned());
    }
    let result = tag("Result")?;
    let winner = [Some(Color::White), Some(Color::Black), None]
        .into_iter()
        .find(|&winner| pgn::result(winner) == result);
    let searched = &game.game.positions()[opening.moves().len()..game.game.moves().len()];
    let effort = |color: Color| {
        let moves = searched.iter().filter(|position| position.turn() == color).count() as u64;
        number(&format!("{color}Nodes")).map(|nodes| Effort { moves, nodes })
    };
    Ok(Summary {
        round,
        winner: winner.ok_or("the game has no result")?,
        effort: [effort(Color::White)?, effort(Color::Black)?],
    })
}
