//! A trace as one self-contained HTML page. The page knows no chess: all it shows is worked out here.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::json;

use super::node::{Item, Node};
use super::{Filter, Trace};
use crate::boolean::cube;
use crate::eval::Value;
use crate::rules::{Chessbyte, Position};
use crate::search::vocabulary::{End, GameKind, Purpose};
use crate::support::named::Named;

pub const DEFAULT_LIMIT: u64 = 250_000;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str =
    concat!(include_str!("model.js"), include_str!("detail.js"), include_str!("tree.js"));

/// The part of a trace that fits on a page.
#[derive(Default)]
pub struct View {
    rows: Vec<Row>,
    searches: Vec<serde_json::Value>,
    /// Each value as text from either side, and as a number. Rows hold indices into this.
    values: Vec<(String, String, i32)>,
    value_indices: FxHashMap<Value, usize>,
    /// The shown ancestors of the last node: their row and position.
    path: Vec<(usize, Position)>,
    pub left_out: u64,
    deepest_ply: u8,
}

/// A node as the page needs it.
struct Row {
    id: u64,
    search: u64,
    /// How many of its ancestors are on the page.
    level: usize,
    /// In standard notation, then in coordinates.
    names: [String; 2],
    changes: String,
    /// The game, the purpose and the end.
    codes: [usize; 3],
    depth: u8,
    /// The two bounds, the value and the empty move's value.
    values: [Option<usize>; 4],
    /// Whether its value counts towards its parent's.
    counts: bool,
    skipped: String,
    left_out: u64,
}

/// An array, since names would double the size of the page. `model.js` has the same order.
impl Serialize for Row {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self {
            id,
            search,
            level,
            names,
            changes,
            codes,
            depth,
            values,
            counts,
            skipped,
            left_out,
        } = self;
        (
            id,
            search,
            level,
            names,
            changes,
            codes,
            depth,
            values,
            u8::from(*counts),
            skipped,
            left_out,
        )
            .serialize(serializer)
    }
}

impl View {
    /// Takes the chosen nodes down to the deepest ply that keeps them within `limit`.
    pub fn of(trace: &mut Trace, filter: &Filter, limit: u64) -> io::Result<Self> {
        let mut by_ply = [0; 256];
        trace.read_nodes(filter.clone(), |node| {
            by_ply[usize::from(node.ply)] += 1;
            Ok(())
        })?;
        let totals =
            by_ply.iter().scan(0, |total, count| Some(*total + count).inspect(|&new| *total = new));
        let fitting = totals.take_while(|&total| total <= limit).count();
        let first = by_ply.iter().position(|&count| count > 0).unwrap_or(0);

        let (mut view, mut filter) = (
            Self { deepest_ply: fitting.saturating_sub(1).max(first) as u8, ..Self::default() },
            filter.clone(),
        );
        trace.read(|item| {
            match item {
                Item::Start(start) => view.searches.push(json!({
                    "search": start.search, "fen": start.fen, "scheme": start.scheme, "forced": start.forced,
                })),
                Item::Node(node) if filter.admits(node) => view.add(node, limit),
                _ => {}
            }
            Ok(())
        })?;
        Ok(view)
    }

    pub fn shown(&self) -> usize {
        self.rows.len()
    }

    fn add(&mut self, node: &Node, limit: u64) {
        if node.ply > self.deepest_ply || self.rows.len() as u64 == limit {
            self.left_out += 1;
            let cut_here = self.rows.last_mut().filter(|_| node.ply > self.deepest_ply);
            return cut_here.into_iter().for_each(|row| row.left_out += 1);
        }
        while self.path.pop_if(|(row, _)| Some(self.rows[*row].id) != node.parent).is_some() {}
        let parent = self.path.last().map(|&(_, position)| position);
        let coordinates = node.arrival.mv.map(|mv| mv.to_string()).unwrap_or_default();
        let san = parent
            .zip(node.arrival.mv)
            .map_or(coordinates.clone(), |(parent, mv)| parent.legal_san(mv));
        let changes = changes(
            parent.map(|parent| parent.chessbyte()).unwrap_or_default(),
            node.position.chessbyte(),
        );
        let codes = [
            node.game as usize,
            node.arrival.purpose as usize,
            node.end().map_or(End::ALL.len(), |end| end as usize),
        ];
        let empty_move = node.outcome.as_ref().and_then(|outcome| outcome.empty_move);
        let values = [Some(node.window.alpha), Some(node.window.beta), node.value(), empty_move]
            .map(|it| Some(self.index_of(it?)));
        let skipped = node.outcome.iter().flat_map(|outcome| &outcome.skipped);
        let skipped = Vec::from_iter(
            skipped.map(|(mv, reason)| format!("{} ({reason})", node.position.legal_san(*mv))),
        )
        .join(", ");
        let (level, counts) = (self.path.len(), node.offer().is_some());
        self.path.push((self.rows.len(), node.position));
        self.rows.push(Row {
            id: node.id,
            search: node.search,
            level,
            names: [san, coordinates],
            changes,
            codes,
            depth: node.depth,
            values,
            counts,
            skipped,
            left_out: 0,
        });
    }

    fn index_of(&mut self, value: Value) -> usize {
        *self.value_indices.entry(value).or_insert_with(|| {
            self.values.push((value.to_string(), (-value).to_string(), value.bits()));
            self.values.len() - 1
        })
    }

    /// `name` is the trace's file name, and `notes` are shown at the top of the page.
    pub fn write(&self, name: &str, notes: &[String], mut out: impl Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Data<'a> {
            about: serde_json::Value,
            rows: &'a [Row],
        }
        let about = json!({
            "name": name,
            "notes": notes,
            "searches": self.searches,
            "values": self.values,
            "games": GameKind::ALL,
            "purposes": Purpose::ALL,
            "ends": End::ALL,
            "cube": { "width": cube::WIDTH, "height": cube::HEIGHT, "places": Vec::from_iter((0..=u8::MAX).map(cube::place)) },
        });
        // With no `<` in it, no text can end the script element or start another.
        let data =
            serde_json::to_string(&Data { about, rows: &self.rows })?.replace('<', "\\u003c");
        let page = PAGE.replace("/*style*/", STYLE).replace("/*script*/", SCRIPT);
        let (before, after) = page.split_once("/*data*/").unwrap_or_default();
        [before, &data, after].iter().try_for_each(|part| out.write_all(part.as_bytes()))?;
        out.flush()
    }

    /// What was left out, and how to see it.
    pub fn omission(&self) -> Option<String> {
        (self.left_out > 0).then(|| {
            let (left_out, shown, ply) = (self.left_out, self.shown(), self.deepest_ply);
            format!("{left_out} nodes are left out: the page holds {shown}, down to ply {ply}. Pick a part with --subtree ID or --search N, or raise --limit.")
        })
    }
}

/// Three hexadecimal digits for each square that differs: two for the square, one for its new digit.
fn changes(from: Chessbyte, to: Chessbyte) -> String {
    from.difference(&to)
        .map(|square| format!("{:02x}{:x}", square.index(), to.digit(square).number()))
        .collect()
}
