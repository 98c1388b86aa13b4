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
    /// None for a draw. With an aim, the side that gets its way.
    pub(crate) winner: Option<Color>,
    pub(crate) aim: Option<Aim>,
    pub(crate) strategies: Vec<Strategy>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Strategy {
    pub side: Color,
    /// The first is the root.
    pub nodes: Vec<Node>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Node {
    pub chessbyte: Chessbyte,
    /// None where a reduced aim is settled, and the model stops.
    pub successors: Vec<usize>,
}

pub fn result_name(winner: Option<Color>) -> &'static str {
    winner.map_or("draw", side_name)
}

impl Model {
    /// The position that it is about.
    pub const fn root(&self) -> Chessbyte {
        self.root
    }

    /// The side that it claims gets its way, or none for a draw.
    pub const fn winner(&self) -> Option<Color> {
        self.winner
    }

    /// The reduced aim that it is about, if it is not about mate.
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
        writeln!(
            out,
            "{HEADER} {VERSION}\nroot {}\nresult {}",
            self.root,
            result_name(self.winner)
        )?;
        self.aim.iter().try_for_each(|aim| writeln!(out, "aim {aim}"))?;
        for strategy in &self.strategies {
            writeln!(out, "strategy {}", side_name(strategy.side))?;
            for (number, node) in strategy.nodes.iter().enumerate() {
                write!(out, "{number} {}", node.chessbyte)?;
                node.successors.iter().try_for_each(|successor| write!(out, " {successor}"))?;
                writeln!(out)?;
            }
        }
        writeln!(out, "end").and_then(|()| out.flush())
    }

    /// Reads the form of the file. Whether what it says is true is for [`check`](Self::check).
    ///
    /// # Errors
    /// If it is not a model. They call the source by its `name`.
    pub fn read(name: impl ToString, bytes: impl Read + Send) -> Result<Self, InputError> {
        Self::from_lines(Lines::new(name, bytes))
    }

    pub(crate) fn from_lines(mut lines: Lines) -> Result<Self, InputError> {
        let mut draft = Draft::default();
        while lines.advance()? {
            if !is_blank(lines.text()) {
                draft.add(lines.text().trim()).map_err(|cause| lines.fault(cause))?;
            }
        }
        match draft {
            Draft {
                root: Some(root), winner: Some(winner), aim, strategies, ended: true, ..
            } => Ok(Self { root, winner, aim, strategies }),
            _ => Err(InputError::whole(
                lines.name(),
                "the model is incomplete: it needs its `root`, `result` and `end` lines",
            )),
        }
    }
}

#[derive(Default)]
struct Draft {
    started: bool,
    root: Option<Chessbyte>,
    winner: Option<Option<Color>>,
    aim: Option<Aim>,
    strategies: Vec<Strategy>,
    ended: bool,
}

impl Draft {
    fn add(&mut self, line: &str) -> Result<(), String> {
        let (keyword, rest) = line
            .split_once(char::is_whitespace)
            .map_or((line, ""), |(word, rest)| (word, rest.trim()));
        let side = || read_side(rest).ok_or_else(|| format!("`{}` is not a side", excerpt(rest)));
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
            "root" if self.root.is_none() => {
                self.root = Some(rest.parse().map_err(|error| format!("{error}"))?)
            }
            "result" if self.winner.is_none() => {
                self.winner = Some((rest != result_name(None)).then(side).transpose()?)
            }
            "aim" if self.aim.is_none() => {
                self.aim = Some(
                    Aim::parse(rest, Color::White)
                        .map_err(|error| format!("in the aim, {error}"))?,
                )
            }
            "strategy" => self.strategies.push(Strategy { side: side()?, nodes: Vec::new() }),
            "end" => self.ended = true,
            number => {
                let nodes = &mut self
                    .strategies
                    .last_mut()
                    .ok_or_else(|| format!("`{}` is out of place", excerpt(number)))?
                    .nodes;
                if number.parse() != Ok(nodes.len()) {
                    return Err(format!(
                        "expected node {}, not `{}`",
                        nodes.len(),
                        excerpt(number)
                    ));
                }
                let mut words = rest.split_whitespace();
                let chessbyte =
                    words.next().unwrap_or_default().parse().map_err(|error| format!("{error}"))?;
                let successors = words.map(|word| {
                    word.parse().map_err(|_| format!("`{}` is not a node's number", excerpt(word)))
                });
                nodes.push(Node { chessbyte, successors: successors.collect::<Result<_, _>>()? });
            }
        }
        Ok(())
    }
}
