//! A model: one or two strategies, each a graph of chessbytes. `docs/solver.md` specifies the file.

mod export;

use std::io::{self, Read, Write};

use super::logic::{Aim, read_side, side_name};
use crate::notation::list::is_blank;
use crate::notation::text::{InputError, Lines};
use crate::rules::{Chessbyte, Color};
use crate::support::excerpt;

const HEADER: &str = "chessbyte-model";
const VERSION: &str = "1";

/// A proof that needs no solver: the winner's strategy, or both sides' for a draw.
///
/// ```
/// use std::time::Duration;
/// use chessbyte::{Model, Solver};
///
/// let mut solver = Solver::new(Duration::from_secs(60), 100).with_models();
/// let solution = solver.solve(&"7k/8/5K2/8/8/8/8/R7 w - -".parse()?)?;
/// let mut file = Vec::new();
/// solution.model().ok_or("too large")?.write(&mut file)?;
/// Model::read("ladder.model", &file[..])?.check()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Model {
    pub(crate) root: Chessbyte,
    /// The side that wins or gets its way in an aim, or None for a draw.
    pub(crate) winner: Option<Color>,
    pub(crate) aim: Option<Aim>,
    pub(crate) strategies: Vec<Strategy>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Strategy {
    pub side: Color,
    /// The first node is the root.
    pub nodes: Vec<StrategyNode>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StrategyNode {
    pub chessbyte: Chessbyte,
    /// Empty where a reduced aim is settled, and the model stops.
    pub successors: Vec<usize>,
}

pub fn result_name(winner: Option<Color>) -> &'static str {
    winner.map_or("draw", side_name)
}

impl Model {
    /// The position that the model is about.
    pub const fn root(&self) -> Chessbyte {
        self.root
    }

    /// The side that the model claims gets its way, or none for a draw.
    pub const fn winner(&self) -> Option<Color> {
        self.winner
    }

    /// The reduced aim that the model is about, if it is not about mate.
    pub const fn aim(&self) -> Option<&Aim> {
        self.aim.as_ref()
    }

    /// The number of positions in its strategies.
    pub fn nodes(&self) -> usize {
        self.strategies.iter().map(|strategy| strategy.nodes.len()).sum()
    }

    /// Writes the file that `chessbyte check-model` reads.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "{HEADER} {VERSION}")?;
        writeln!(out, "root {}", self.root)?;
        writeln!(out, "result {}", result_name(self.winner))?;
        if let Some(aim) = &self.aim {
            writeln!(out, "aim {aim}")?;
        }
        for strategy in &self.strategies {
            writeln!(out, "strategy {}", side_name(strategy.side))?;
            for (number, node) in strategy.nodes.iter().enumerate() {
                write!(out, "{number} {}", node.chessbyte)?;
                for successor in &node.successors {
                    write!(out, " {successor}")?;
                }
                writeln!(out)?;
            }
        }
        writeln!(out, "end")?;
        out.flush()
    }

    /// Reads the form of the file. Whether what it says is true is for [`check`](Self::check).
    ///
    /// # Errors
    /// If the bytes are not a model. The error calls the source by its `name`.
    pub fn read(name: impl ToString, bytes: impl Read + Send) -> Result<Self, InputError> {
        Self::from_lines(Lines::new(name, bytes))
    }

    pub(crate) fn from_lines(mut lines: Lines) -> Result<Self, InputError> {
        let mut partial = PartialModel::default();
        while lines.advance()? {
            if !is_blank(lines.text()) {
                partial.add(lines.text().trim()).map_err(|cause| lines.fault(cause))?;
            }
        }
        match partial {
            PartialModel {
                root: Some(root),
                winner: Some(winner),
                aim,
                strategies,
                ended: true,
                ..
            } => Ok(Self { root, winner, aim, strategies }),
            _ => Err(InputError::whole(
                lines.name(),
                "the model is incomplete: it needs its `root`, `result` and `end` lines",
            )),
        }
    }
}

/// The lines of a model that have been read so far.
#[derive(Default)]
struct PartialModel {
    started: bool,
    root: Option<Chessbyte>,
    winner: Option<Option<Color>>,
    aim: Option<Aim>,
    strategies: Vec<Strategy>,
    ended: bool,
}

impl PartialModel {
    fn add(&mut self, line: &str) -> Result<(), String> {
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let rest = rest.trim();
        match keyword {
            HEADER if rest == VERSION => self.started = true,
            HEADER => {
                return Err(format!(
                    "the model is in format {}, and this release reads format {VERSION}",
                    excerpt(rest)
                ));
            }
            _ if !self.started => return Err(format!("a model starts with `{HEADER} {VERSION}`")),
            _ if self.ended => return Err("there is more after `end`".to_owned()),
            "root" if self.root.is_none() => self.root = Some(parse_chessbyte(rest)?),
            "result" if self.winner.is_none() => self.winner = Some(parse_result(rest)?),
            "aim" if self.aim.is_none() => {
                let aim = Aim::parse(rest, Color::White);
                self.aim = Some(aim.map_err(|error| format!("in the aim, {error}"))?);
            }
            "strategy" => {
                self.strategies.push(Strategy { side: parse_side(rest)?, nodes: Vec::new() });
            }
            "end" => self.ended = true,
            number => self.add_node(number, rest)?,
        }
        Ok(())
    }

    fn add_node(&mut self, number: &str, rest: &str) -> Result<(), String> {
        let Some(Strategy { nodes, .. }) = self.strategies.last_mut() else {
            return Err(format!("`{}` is out of place", excerpt(number)));
        };
        if number.parse() != Ok(nodes.len()) {
            return Err(format!("expected node {}, not `{}`", nodes.len(), excerpt(number)));
        }
        let mut words = rest.split_whitespace();
        let chessbyte = parse_chessbyte(words.next().unwrap_or_default())?;
        let successors = words.map(parse_successor).collect::<Result<_, _>>()?;
        nodes.push(StrategyNode { chessbyte, successors });
        Ok(())
    }
}

fn parse_chessbyte(word: &str) -> Result<Chessbyte, String> {
    word.parse::<Chessbyte>().map_err(|error| error.to_string())
}

fn parse_side(word: &str) -> Result<Color, String> {
    read_side(word).ok_or_else(|| format!("`{}` is not a side", excerpt(word)))
}

/// The winner, or None for a draw.
fn parse_result(word: &str) -> Result<Option<Color>, String> {
    if word == result_name(None) { Ok(None) } else { parse_side(word).map(Some) }
}

fn parse_successor(word: &str) -> Result<usize, String> {
    word.parse().map_err(|_| format!("`{}` is not a node's number", excerpt(word)))
}
