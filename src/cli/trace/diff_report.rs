//! The result of `trace diff`.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};
use std::path::Path;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::cli::console::grouped;
use crate::eval::Value;
use crate::explain::Wording;
use crate::explain::diff::{
    Act, Census, Diff, Disagreement, Listing, OnlyInOne, Parting, Searched,
};
use crate::rules::{Color, Move, Position};
use crate::search::vocabulary::{End, GameKind, Purpose};
use crate::search::{Bound, Scheme, Window, Worth};

const LETTERS: [char; 2] = ['A', 'B'];

#[derive(Serialize)]
pub struct DiffReport<'a> {
    #[serde(skip)]
    root: Position,
    same: bool,
    fen: String,
    /// What is counted lies below this line.
    line: &'a [Move],
    first: SearchHeading<'a>,
    second: SearchHeading<'a>,
    parting: Option<PartingReport>,
    by_depth: Vec<NodeCounts<u8>>,
    /// The greatest difference comes first.
    by_move: Vec<NodeCounts<Option<Move>>>,
    by_ply: Vec<NodeCounts<u8>>,
    /// The depth at which lines are compared. Without one, the fields below are null too.
    depth: Option<u8>,
    deepest_ply: Option<u8>,
    only_first: Option<OnlyMoves>,
    only_second: Option<OnlyMoves>,
    values: Option<DifferingValues>,
}

#[derive(Serialize)]
struct SearchHeading<'a> {
    #[serde(skip)]
    path: &'a Path,
    #[serde(skip)]
    wording: Wording,
    search: u64,
    scheme: Scheme,
    nodes: u64,
    /// None if the search is unfinished.
    depth: Option<u8>,
    best: Option<String>,
}

#[derive(Serialize)]
struct PartingReport {
    /// None is a pass.
    #[serde(serialize_with = "with_passes")]
    line: Vec<Option<Move>>,
    first: ActReport,
    second: ActReport,
}

#[derive(Serialize)]
#[serde(tag = "act", rename_all = "lowercase")]
enum ActReport {
    Ends,
    Leaves {
        id: u64,
        value: Option<i32>,
        end: Option<End>,
        #[serde(skip)]
        worth: Option<Worth>,
    },
    Enters {
        id: u64,
        #[serde(rename = "move")]
        mv: Option<Move>,
        purpose: Purpose,
        game: GameKind,
        depth: u8,
        alpha: i32,
        beta: i32,
    },
}

/// The nodes of both searches that have one depth, move or ply.
struct NodeCounts<K> {
    name: &'static str,
    key: K,
    nodes: [u64; 2],
}

#[derive(Serialize)]
struct OnlyMoves {
    count: usize,
    moves: Vec<OnlyMove>,
}

#[derive(Serialize)]
struct OnlyMove {
    line: Vec<Move>,
    #[serde(rename = "move")]
    mv: Option<Move>,
    id: u64,
    nodes: u64,
    reason: &'static str,
}

#[derive(Serialize)]
struct DifferingValues {
    count: usize,
    lines: Vec<DifferingLine>,
}

#[derive(Serialize)]
struct DifferingLine {
    line: Vec<Move>,
    first: ProvedValue,
    second: ProvedValue,
}

/// With the fields of an exported row.
#[derive(Serialize)]
struct ProvedValue {
    #[serde(skip)]
    worth: Worth,
    id: u64,
    value: i32,
    material: Option<i32>,
    positional: Option<i32>,
    mate: Option<i32>,
    bound: Bound,
}

impl<'a> DiffReport<'a> {
    pub fn of(
        paths: [&'a Path; 2],
        searches: [&Searched; 2],
        line: &'a [Move],
        diff: Diff,
    ) -> Self {
        let Diff { parting, censuses, comparison } = diff;
        let heading = |side: usize| SearchHeading {
            path: paths[side],
            wording: searches[side].wording,
            search: searches[side].number(),
            scheme: searches[side].scheme,
            nodes: censuses[side].nodes,
            depth: searches[side].result().map(|result| result.depth),
            best: searches[side].result().and_then(|result| result.best.clone()),
        };
        let mut report = Self {
            root: searches[0].root,
            same: parting.is_none(),
            fen: searches[0].root.to_string(),
            line,
            first: heading(0),
            second: heading(1),
            parting: parting.map(PartingReport::from),
            by_depth: side_by_side("depth", &censuses, |census| {
                census.by_depth.iter().map(|(&depth, trees)| (depth, trees.nodes)).collect()
            }),
            by_move: by_move(&censuses),
            by_ply: side_by_side("ply", &censuses, |census| census.by_ply.clone()),
            depth: None,
            deepest_ply: None,
            only_first: None,
            only_second: None,
            values: None,
        };
        if let Some(comparison) = comparison {
            let [only_first, only_second] = comparison.only;
            report.depth = Some(comparison.depth);
            report.deepest_ply = comparison.deepest_ply;
            report.only_first = Some(only_first.into());
            report.only_second = Some(only_second.into());
            report.values = comparison.values.map(DifferingValues::from);
        }
        report
    }
}

fn side_by_side<K: Ord>(
    name: &'static str,
    censuses: &[Census; 2],
    counts_of: impl Fn(&Census) -> BTreeMap<K, u64>,
) -> Vec<NodeCounts<K>> {
    let mut rows: BTreeMap<K, [u64; 2]> = BTreeMap::new();
    for (side, census) in censuses.iter().enumerate() {
        for (key, nodes) in counts_of(census) {
            rows.entry(key).or_default()[side] = nodes;
        }
    }
    rows.into_iter().map(|(key, nodes)| NodeCounts { name, key, nodes }).collect()
}

fn by_move(censuses: &[Census; 2]) -> Vec<NodeCounts<Option<Move>>> {
    // Moves have no order, but their bits do.
    let by_bits = side_by_side("move", censuses, |census| {
        census.by_move.iter().map(|(mv, &nodes)| (mv.map_or(0, Move::bits), nodes)).collect()
    });
    let mut rows = Vec::new();
    for NodeCounts { name, key, nodes } in by_bits {
        rows.push(NodeCounts { name, key: Move::from_bits(key), nodes });
    }
    rows.sort_by_key(|row| Reverse(row.nodes[0].abs_diff(row.nodes[1])));
    rows
}

impl<K: Serialize> Serialize for NodeCounts<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(Some(3))?;
        fields.serialize_entry(self.name, &self.key)?;
        fields.serialize_entry("first", &self.nodes[0])?;
        fields.serialize_entry("second", &self.nodes[1])?;
        fields.end()
    }
}

fn with_passes<S: Serializer>(line: &[Option<Move>], serializer: S) -> Result<S::Ok, S::Error> {
    serializer
        .collect_seq(line.iter().map(|step| step.map_or("0000".to_owned(), |mv| mv.to_string())))
}

impl From<Parting> for PartingReport {
    fn from(parting: Parting) -> Self {
        let [first, second] = parting.acts.map(ActReport::from);
        Self { line: parting.line, first, second }
    }
}

impl From<Act> for ActReport {
    fn from(act: Act) -> Self {
        match act {
            Act::Ends => Self::Ends,
            Act::Leaves(node) => Self::Leaves {
                id: node.id,
                value: node.value().map(Value::bits),
                end: node.end(),
                worth: node.worth(),
            },
            Act::Enters(node) => Self::Enters {
                id: node.id,
                mv: node.last_move(),
                purpose: node.purpose(),
                game: node.game,
                depth: node.depth,
                alpha: node.window.alpha.bits(),
                beta: node.window.beta.bits(),
            },
        }
    }
}

impl From<Listing<OnlyInOne>> for OnlyMoves {
    fn from(listing: Listing<OnlyInOne>) -> Self {
        let mut moves = Vec::new();
        for OnlyInOne { line, id, nodes, reason } in listing.first {
            moves.push(OnlyMove { mv: line.last().copied(), line, id, nodes, reason });
        }
        Self { count: listing.count, moves }
    }
}

impl From<Listing<Disagreement>> for DifferingValues {
    fn from(listing: Listing<Disagreement>) -> Self {
        let mut lines = Vec::new();
        for Disagreement { line, ids, values } in listing.first {
            let first = ProvedValue::new(ids[0], values[0]);
            let second = ProvedValue::new(ids[1], values[1]);
            lines.push(DifferingLine { line, first, second });
        }
        Self { count: listing.count, lines }
    }
}

impl ProvedValue {
    fn new(id: u64, worth: Worth) -> Self {
        let Worth { value, bound } = worth;
        let is_pair = !value.is_decisive();
        Self {
            worth,
            id,
            value: value.bits(),
            material: is_pair.then(|| value.material()),
            positional: (is_pair && !value.is_edge()).then(|| value.positional()),
            mate: value.mate(),
            bound,
        }
    }
}

impl Display for DiffReport<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.fen)?;
        self.write_heading(f, LETTERS[0], &self.first)?;
        self.write_heading(f, LETTERS[1], &self.second)?;
        match &self.parting {
            None => write!(f, "\n\nThe searches are the same, node for node.")?,
            Some(PartingReport { line, first, second }) => {
                write!(f, "\n\nThey first part at {}:", self.name_with_passes(line))?;
                self.write_act(f, 0, line, first)?;
                self.write_act(f, 1, line, second)?;
            }
        }
        if !self.line.is_empty() {
            write!(f, "\n\nAll that follows is of {}.", self.name(self.line))?;
        }
        self.write_counts(f)?;
        match self.depth {
            None => {
                write!(f, "\n\nThey have no depth in common, so no moves or values are compared.")
            }
            Some(_) if self.same => Ok(()),
            Some(depth) => self.write_comparison(f, depth),
        }
    }
}

impl DiffReport<'_> {
    fn write_heading(
        &self,
        f: &mut Formatter<'_>,
        letter: char,
        heading: &SearchHeading,
    ) -> fmt::Result {
        let SearchHeading { path, search, scheme, depth, best, .. } = heading;
        write!(f, "\n{letter}  {}, search {search}: {scheme}, ", path.display())?;
        let Some(depth) = depth else { return write!(f, "unfinished") };
        match best.as_ref().and_then(|best| self.root.parse_move(best).ok()) {
            Some(mv) => write!(f, "depth {depth}, {}", self.root.legal_san(mv)),
            None => write!(f, "depth {depth}, no move"),
        }
    }

    fn write_act(
        &self,
        f: &mut Formatter<'_>,
        side: usize,
        line: &[Option<Move>],
        act: &ActReport,
    ) -> fmt::Result {
        write!(f, "\n  {} ", LETTERS[side])?;
        match *act {
            ActReport::Ends => write!(f, "ends"),
            ActReport::Leaves { id, end, worth, .. } => {
                let end = end.map_or("unfinished".to_owned(), |end| end.to_string());
                write!(f, "leaves #{id}: {end}")?;
                match worth {
                    Some(worth) => {
                        write!(f, ", {} for its mover", self.wording(side, line).value(worth))
                    }
                    None => Ok(()),
                }
            }
            ActReport::Enters { id, mv, purpose, game, depth, alpha, beta } => {
                write!(f, "enters #{id}")?;
                let mut line = line.to_vec();
                if mv.is_some() {
                    line.push(mv);
                    write!(f, ", {}", self.name_with_passes(&line))?;
                }
                let [alpha, beta] = [alpha, beta].map(Value::from_bits);
                let bounds = self.wording(side, &line).window(Window { alpha, beta });
                write!(f, ": {purpose}, {game} game, depth {depth}, bounds {bounds}")
            }
        }
    }

    fn write_counts(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_table_head(f, "depth")?;
        for row in &self.by_depth {
            write_table_row(f, row.key, row.nodes)?;
        }
        write_table_row(f, "all", [self.first.nodes, self.second.nodes])?;

        let top = self.line.iter().fold(self.root, |position, &mv| position.after(mv));
        write_table_head(f, "move")?;
        for row in &self.by_move {
            write_table_row(
                f,
                row.key.map_or("no move".to_owned(), |mv| san(&top, mv)),
                row.nodes,
            )?;
        }

        write_table_head(f, "ply")?;
        for row in &self.by_ply {
            write_table_row(f, row.key, row.nodes)?;
        }
        Ok(())
    }

    fn write_comparison(&self, f: &mut Formatter<'_>, depth: u8) -> fmt::Result {
        write!(f, "\n\nAt depth {depth}")?;
        if let Some(ply) = self.deepest_ply {
            write!(f, ", down to ply {ply} (--moves looks deeper)")?;
        }
        write!(f, ":")?;
        for (side, only) in self.only_first.iter().chain(&self.only_second).enumerate() {
            let mut rows = Vec::new();
            for OnlyMove { line, nodes, reason, .. } in &only.moves {
                let facts =
                    format!("{:>11} nodes  {}: {reason}", grouped(*nodes), LETTERS[1 - side]);
                rows.push((self.name(line), facts));
            }
            write_list(
                f,
                &format!("Moves that only {} searched", LETTERS[side]),
                only.count,
                &rows,
            )?;
        }
        let Some(values) = &self.values else {
            return write!(f, "\n\nThe values are in different units, and are not compared.");
        };
        let mut rows = Vec::new();
        for DifferingLine { line, first, second } in &values.lines {
            // The values are the root's mover's, and so are the mates, counted from the root.
            let first = self.first.wording.value(first.worth);
            let second = self.second.wording.value(second.worth);
            rows.push((self.name(line), format!("A {first:<30} B {second}")));
        }
        let title = format!("Values that differ, for {} at the root", self.root.turn());
        write_list(f, &title, values.count, &rows)
    }

    /// For one search's values in the position at the end of a line.
    fn wording(&self, side: usize, line: &[Option<Move>]) -> Wording {
        let position = line.iter().fold(self.root, after_step);
        [self.first.wording, self.second.wording][side].below_root(&position, line.len())
    }

    fn name(&self, line: &[Move]) -> String {
        let steps: Vec<Option<Move>> = line.iter().copied().map(Some).collect();
        self.name_with_passes(&steps)
    }

    /// A line as a book prints it, with `--` for a pass.
    fn name_with_passes(&self, steps: &[Option<Move>]) -> String {
        let mut position = self.root;
        let mut number = u32::from(position.move_number());
        let mut words = Vec::new();
        for &step in steps {
            if position.turn() == Color::White {
                words.push(format!("{number}."));
            } else {
                if words.is_empty() {
                    words.push(format!("{number}..."));
                }
                number += 1;
            }
            words.push(step.map_or("--".to_owned(), |mv| san(&position, mv)));
            position = after_step(position, &step);
        }
        if words.is_empty() { "the root".to_owned() } else { words.join(" ") }
    }
}

/// None is a pass. A step that cannot be made changes nothing.
fn after_step(position: Position, step: &Option<Move>) -> Position {
    match *step {
        Some(mv) => position.play(mv).unwrap_or(position),
        None if position.in_check() => position,
        None => position.after_pass(),
    }
}

/// In a falsified trace a move need not be legal.
fn san(position: &Position, mv: Move) -> String {
    position.san(mv).unwrap_or_else(|_| mv.to_string())
}

fn write_table_head(f: &mut Formatter<'_>, name: &str) -> fmt::Result {
    write!(f, "\n\n{name:<8}{:>15}{:>15}{:>15}", "nodes of A", "nodes of B", "B less A")
}

fn write_table_row(
    f: &mut Formatter<'_>,
    key: impl Display,
    [first, second]: [u64; 2],
) -> fmt::Result {
    let sign = match second.cmp(&first) {
        Ordering::Less => "-",
        Ordering::Equal => "",
        Ordering::Greater => "+",
    };
    let change = format!("{sign}{}", grouped(first.abs_diff(second)));
    write!(f, "\n{key:<8}{:>15}{:>15}{change:>15}", grouped(first), grouped(second))
}

/// Each row is a line of play, and what is said of it. `count` includes those that are left out.
fn write_list(
    f: &mut Formatter<'_>,
    title: &str,
    count: usize,
    rows: &[(String, String)],
) -> fmt::Result {
    write!(f, "\n\n{title}: {}", grouped(count as u64))?;
    let width = rows.iter().map(|(line, _)| line.len()).max().unwrap_or(0);
    for (line, facts) in rows {
        write!(f, "\n  {line:<width$}  {facts}")?;
    }
    if count > rows.len() {
        write!(f, "\n  and {} more (--limit)", grouped((count - rows.len()) as u64))?;
    }
    Ok(())
}
