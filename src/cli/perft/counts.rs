//! The counts that `perft` prints: of paths, of different positions, and of kinds of move.

use std::fmt;
use std::time::Instant;

use anyhow::ensure;
use serde::Serialize;

use crate::cli::console::{Console, grouped, note, pace, with_progress};
use crate::rules::perft::{DividedCount, Perft, PerftCounter, PerftKinds, Progress};
use crate::rules::{Move, Position};

pub struct CountRequest<'a> {
    pub perft: &'a PerftCounter,
    pub position: &'a Position,
    pub depth: u8,
    /// Whether the count below each first move is wanted.
    pub divide: bool,
}

impl CountRequest<'_> {
    pub fn show_paths(&self, console: &mut Console) -> anyhow::Result<()> {
        let started = Instant::now();
        let count = count_paths(self.perft, self.position, self.depth)?;
        let elapsed = started.elapsed();
        let nodes = count.total;
        let moves = count.by_move.into_iter().map(|(mv, nodes)| MovePaths { mv, nodes }).collect();
        console.show(&PathCount {
            depth: self.depth,
            nodes,
            seconds: elapsed.as_secs_f64(),
            moves: self.divide.then_some(moves),
        })?;
        if !console.json {
            note(format!("{} paths in {}", grouped(nodes), pace(nodes, elapsed)));
        }
        Ok(())
    }

    pub fn show_kinds(&self, console: &mut Console) -> anyhow::Result<()> {
        let started = Instant::now();
        let count = self.count_kinds(self.depth);
        ensure_fits(count.total.nodes)?;
        let shallower = if console.json || self.divide {
            Vec::new()
        } else {
            (1..self.depth).map(|depth| self.count_kinds(depth).total).collect()
        };
        let moves = count.by_move.into_iter().map(|(mv, kinds)| MoveKinds { mv, kinds }).collect();
        console.show(&KindsCount {
            depth: self.depth,
            kinds: count.total,
            seconds: started.elapsed().as_secs_f64(),
            moves: self.divide.then_some(moves),
            shallower,
        })?;
        Ok(())
    }

    fn count_kinds(&self, depth: u8) -> DividedCount<PerftKinds> {
        with_progress(|listener| {
            self.perft.kinds_with_progress(self.position, depth, Progress::heard_by(listener))
        })
    }
}

pub fn show_distinct(
    console: &mut Console,
    perft: &Perft,
    position: &Position,
    depth: u8,
) -> anyhow::Result<()> {
    let started = Instant::now();
    let census =
        with_progress(|listener| perft.census(position, depth, Progress::heard_by(listener)));
    ensure_fits(census.paths)?;
    let seconds = started.elapsed().as_secs_f64();
    console.show(&DistinctCount {
        depth,
        nodes: census.paths,
        distinct: census.positions,
        seconds,
    })?;
    if !console.json {
        let positions = grouped(census.positions);
        let paths = grouped(census.paths);
        note(format!("{positions} positions at the ends of {paths} paths, in {seconds:.2} s"));
    }
    Ok(())
}

/// Counts with a progress bar, and refuses a count that does not fit.
pub fn count_paths(
    perft: &PerftCounter,
    position: &Position,
    depth: u8,
) -> anyhow::Result<DividedCount<u128>> {
    let count = with_progress(|listener| {
        perft.count_with_progress(position, depth, Progress::heard_by(listener))
    });
    ensure_fits(count.total)?;
    Ok(count)
}

fn ensure_fits(total: u128) -> anyhow::Result<()> {
    ensure!(total < u128::MAX, "the count does not fit 128 bits");
    Ok(())
}

#[derive(Serialize)]
struct PathCount {
    depth: u8,
    nodes: u128,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    moves: Option<Vec<MovePaths>>,
}

#[derive(Serialize)]
struct MovePaths {
    #[serde(rename = "move")]
    mv: Move,
    nodes: u128,
}

impl fmt::Display for PathCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(moves) = &self.moves {
            for MovePaths { mv, nodes } in moves {
                writeln!(f, "{mv}: {nodes}")?;
            }
            writeln!(f)?;
        }
        write!(f, "{}", self.nodes)
    }
}

#[derive(Serialize)]
struct DistinctCount {
    depth: u8,
    nodes: u128,
    distinct: u64,
    seconds: f64,
}

impl fmt::Display for DistinctCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.distinct)
    }
}

#[derive(Serialize)]
struct KindsCount {
    depth: u8,
    #[serde(flatten)]
    kinds: PerftKinds,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    moves: Option<Vec<MoveKinds>>,
    /// The counts at each lesser depth from 1, which only the table by depth shows.
    #[serde(skip)]
    shallower: Vec<PerftKinds>,
}

#[derive(Serialize)]
struct MoveKinds {
    #[serde(rename = "move")]
    mv: Move,
    #[serde(flatten)]
    kinds: PerftKinds,
}

/// A row of the table of kinds.
struct KindsRow {
    label: String,
    cells: [String; 7],
}

impl KindsRow {
    fn headings(label: &str) -> Self {
        let headings =
            ["nodes", "captures", "en passant", "castles", "promotions", "checks", "checkmates"];
        Self { label: label.to_owned(), cells: headings.map(String::from) }
    }

    fn counts(label: impl ToString, kinds: PerftKinds) -> Self {
        Self { label: label.to_string(), cells: kinds.counts().map(grouped) }
    }
}

impl KindsCount {
    /// A row for each first move if the count is divided, and otherwise for each depth.
    fn rows(&self) -> Vec<KindsRow> {
        let mut rows = Vec::new();
        if let Some(moves) = &self.moves {
            rows.push(KindsRow::headings("move"));
            for MoveKinds { mv, kinds } in moves {
                rows.push(KindsRow::counts(mv, *kinds));
            }
            rows.push(KindsRow::counts("total", self.kinds));
        } else {
            rows.push(KindsRow::headings("depth"));
            for (depth, &kinds) in (1..).zip(&self.shallower) {
                rows.push(KindsRow::counts(depth, kinds));
            }
            rows.push(KindsRow::counts(self.depth, self.kinds));
        }
        rows
    }
}

impl fmt::Display for KindsCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.rows();
        for (index, row) in rows.iter().enumerate() {
            if index > 0 {
                writeln!(f)?;
            }
            write!(f, "{:>5}", row.label)?;
            for (column, cell) in row.cells.iter().enumerate() {
                let width = rows.iter().map(|row| row.cells[column].len()).max().unwrap_or(0);
                write!(f, "  {cell:>width$}")?;
            }
        }
        Ok(())
    }
}
