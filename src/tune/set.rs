//! The positions of many games with their targets, kept so that they can be fitted again.
//!
//! The file is text. After its heading come lines that say who played the games, and then each game:
//! a line `game`, and for each position its target and its FEN. The last line is `end`.

use std::io::{self, Write};

use super::fit;
use super::sample::Sample;
use crate::notation::text::{InputError, Lines};
use crate::rules::Position;
use crate::search::Parameters;
use crate::support::{excerpt, on_one_line};

const HEADING: &str = "chessbyte positions, format ";
const VERSION: &str = "1";
pub(super) const PLAYED_BY: &str = "played by ";
pub(super) const GAME: &str = "game";
pub(super) const END: &str = "end";

/// One game of so many is kept from the fit, to judge it by.
const UNSEEN_ONE_IN: usize = 10;

#[derive(Default)]
pub struct PositionSet {
    /// Each build that played some of the games, with its recipe. None has a line break.
    pub played_by: Vec<String>,
    pub(super) games: Vec<Vec<Sample>>,
}

/// What a fit did. The errors are mean squares, on the games that it never saw.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub struct Fit {
    pub games: u64,
    pub positions: usize,
    /// With no such positions, the errors are zero and say nothing.
    pub unseen_positions: usize,
    pub error_before: f64,
    pub error_after: f64,
}

impl PositionSet {
    /// Starts from the weights of `parameters`, and leaves the new ones there.
    pub fn fit(&self, parameters: &mut Parameters) -> Fit {
        let mut seen = Vec::new();
        let mut unseen = Vec::new();
        for (number, samples) in (1..).zip(&self.games) {
            if number % UNSEEN_ONE_IN == 0 {
                unseen.extend(samples);
            } else {
                seen.extend(samples);
            }
        }
        let positions = seen.len();
        let error_before = fit::error(parameters.term_weights(), &unseen);
        let fitted = fit::fit(parameters.term_weights(), seen);
        let error_after = fit::error(&fitted, &unseen);
        parameters.extended = Some(fitted);
        Fit {
            games: self.games.len() as u64,
            positions,
            unseen_positions: unseen.len(),
            error_before,
            error_after,
        }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", heading())?;
        for player in &self.played_by {
            writeln!(out, "{PLAYED_BY}{player}")?;
        }
        for game in &self.games {
            write_game(out, game)?;
        }
        writeln!(out, "{END}")
    }

    /// Adds the games of a file. It may hold several sets, one after another.
    pub fn read(&mut self, mut lines: Lines) -> Result<(), InputError> {
        let mut section = Section::Outside;
        let mut sets = 0;
        while lines.advance()? {
            let line = lines.text().trim();
            if !line.is_empty() && !line.starts_with('#') {
                section = self.read_line(line, section).map_err(|cause| lines.fault(cause))?;
                sets += usize::from(section == Section::Outside);
            }
        }
        match section {
            Section::Outside if sets > 0 => Ok(()),
            Section::Outside => Err(InputError::whole(lines.name(), "the file is empty")),
            _ => Err(lines.fault(format!("the file stops before its line `{END}`"))),
        }
    }

    /// Takes in one line of a file, and returns the section that the next is in.
    fn read_line(&mut self, line: &str, section: Section) -> Result<Section, String> {
        match (section, line) {
            (Section::Outside, _) => match line.strip_prefix(HEADING) {
                Some(VERSION) => Ok(Section::Head),
                Some(other) => Err(format!(
                    "the positions are in format {}, and this release reads format {VERSION}",
                    excerpt(other)
                )),
                None => Err(format!("expected `{HEADING}{VERSION}`, as `tune --keep` writes it")),
            },
            (_, END) => Ok(Section::Outside),
            (_, GAME) => {
                self.games.push(Vec::new());
                Ok(Section::Game)
            }
            (Section::Head, _) => {
                let Some(player) = line.strip_prefix(PLAYED_BY) else {
                    return Err(format!("expected `{PLAYED_BY}…` or `{GAME}`"));
                };
                if player.contains(|letter: char| letter.is_control() && !letter.is_whitespace()) {
                    return Err("the build's name has a control character in it".into());
                }
                self.played_by.push(on_one_line(player));
                Ok(Section::Head)
            }
            (Section::Game, _) => {
                let sample = read_sample(line)?;
                if let Some(game) = self.games.last_mut() {
                    game.push(sample);
                }
                Ok(Section::Game)
            }
        }
    }
}

/// Where in a file the reader is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Outside,
    Head,
    Game,
}

pub(super) fn heading() -> String {
    format!("{HEADING}{VERSION}")
}

pub(super) fn write_game(out: &mut dyn Write, game: &[Sample]) -> io::Result<()> {
    writeln!(out, "{GAME}")?;
    for Sample { board, target } in game {
        let fen = Position::new(*board, Position::start().clocks()).to_string();
        writeln!(out, "{target} {}", fen.trim_end_matches(" 0 1"))?;
    }
    Ok(())
}

pub(super) fn read_sample(line: &str) -> Result<Sample, String> {
    let (target, fen) = line.split_once([' ', '\t']).ok_or("expected a target and a FEN")?;
    let target = match target.parse() {
        Ok(number) if (0.0..=1.0).contains(&number) => number,
        _ => return Err(format!("`{}` is not a target from 0 to 1", excerpt(target))),
    };
    let position = fen.parse::<Position>().map_err(|error| error.to_string())?;
    Ok(Sample { board: *position.board(), target })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::testing::{games, position, seeded};

    const FORMAT_1: &str = include_str!("../../tests/data/seeds/positions/format-1.positions");

    fn read(text: &str) -> Result<PositionSet, String> {
        let mut set = PositionSet::default();
        set.read(Lines::new("set", text.as_bytes())).map_err(|error| error.to_string())?;
        Ok(set)
    }

    #[test]
    fn a_format_1_file_opens_alone_and_joined_to_another() {
        let set = read(FORMAT_1).unwrap();
        assert_eq!(set.played_by, ["0.3.0: tune --games 3 --rounds 1 --nodes 100 --seed 0"]);
        assert_eq!(set.games.iter().map(Vec::len).collect::<Vec<_>>(), [2, 0, 1]);
        let board = *position("8/5k2/3b4/1p5P/1P6/3B4/8/4K3 w - -").board();
        assert_eq!(set.games[2], [Sample { board, target: 0.625 }]);
        let joined = read(&FORMAT_1.repeat(2).replace('\n', "\r\n\r\n")).unwrap();
        assert_eq!(joined.games, [&set.games[..]; 2].concat());
    }

    #[test]
    fn a_builds_name_is_read_as_one_line() {
        let set = read(&FORMAT_1.replace("0.3.0", "my\x0Bbuild")).unwrap();
        assert!(set.played_by[0].starts_with("my build: "));
    }

    #[test]
    fn faults_name_the_line_and_the_cause() {
        for (old, new, message) in [
            ("format 1", "format 2", "line 1: the positions are in format 2"),
            ("chessbyte ", "", "line 1: expected `chessbyte positions"),
            ("played by", "by", "line 2: expected `played by"),
            ("0.3.0", "0.3\0.0", "line 2: the build's name has a control character"),
            ("0.625", "NaN", "line 8: `NaN` is not a target"),
            ("0.625", "1.5", "line 8: `1.5` is not a target"),
            ("4K3", "4K4", "line 8: "),
            ("end\n", "", "line 8: the file stops before its line `end`"),
            (FORMAT_1, "", "the file is empty"),
        ] {
            let error = read(&FORMAT_1.replace(old, new)).err().unwrap();
            assert!(error.contains(message), "{error}");
        }
    }

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn a_set_comes_back_to_the_last_bit(game in games(80), target in 0.0..=1.0f32) {
            let samples = game.positions().iter().map(|position| Sample { board: *position.board(), target });
            let set = PositionSet { played_by: vec!["a build".into()], games: vec![samples.collect(), Vec::new()] };
            let mut text = Vec::new();
            set.write(&mut text).unwrap();
            let again = read(str::from_utf8(&text).unwrap()).unwrap();
            prop_assert_eq!((again.played_by, again.games), (set.played_by, set.games));
        }
    }
}
