//! The difference between two searches, in words and in JSON.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use serde_json::{Value as Json, json};

use super::console::grouped;
use crate::eval::Value;
use crate::explain::diff::{Act, Comparison, Diff, Searched};
use crate::rules::{Color, Move, Position};
use crate::search::Worth;

const LETTERS: [char; 2] = ['A', 'B'];
const KEYS: [&str; 2] = ["first", "second"];

pub struct Report<'a> {
    pub paths: [&'a Path; 2],
    pub searches: [&'a Searched<'a>; 2],
    /// What is counted lies below it.
    pub line: &'a [Move],
    pub diff: &'a Diff,
}

/// The nodes of both searches, by some key.
type Table<K> = Vec<(K, [u64; 2])>;

impl Report<'_> {
    fn by_depth(&self) -> Table<u8> {
        table(
            self.diff
                .censuses
                .each_ref()
                .map(|it| it.by_depth.iter().map(|(&depth, it)| (depth, it.nodes))),
        )
    }

    fn by_ply(&self) -> Table<u8> {
        table(self.diff.censuses.each_ref().map(|it| it.by_ply.clone()))
    }

    /// The greatest difference comes first.
    fn by_move(&self) -> Table<Option<Move>> {
        let by_bits = self.diff.censuses.each_ref().map(|census| {
            census.by_move.iter().map(|(mv, &nodes)| (mv.map_or(0, Move::bits), nodes))
        });
        let mut rows = Vec::from_iter(
            table(by_bits).into_iter().map(|(bits, nodes)| (Move::from_bits(bits), nodes)),
        );
        rows.sort_by_key(|(_, [first, second])| Reverse(first.abs_diff(*second)));
        rows
    }

    pub fn json(&self) -> Json {
        fn rows<K: serde::Serialize>(name: &str, table: Table<K>) -> Json {
            table
                .iter()
                .map(|(key, nodes)| json!({ name: key, KEYS[0]: nodes[0], KEYS[1]: nodes[1] }))
                .collect()
        }
        let Diff { parting, censuses, comparison } = self.diff;
        let mut json = json!({ "same": parting.is_none(), "fen": self.searches[0].root.to_string(), "line": self.line });
        for (side, search) in self.searches.iter().enumerate() {
            json[KEYS[side]] = json!({
                "search": search.number(),
                "scheme": search.scheme,
                "nodes": censuses[side].nodes,
                "depth": search.result().map(|result| result.depth),
                "best": search.result().map(|result| &result.best),
            });
        }
        json["parting"] = json!(parting.as_ref().map(|parting| {
            let steps =
                parting.line.iter().map(|step| step.map_or("0000".to_owned(), |mv| mv.to_string()));
            let [first, second] = parting.acts.each_ref().map(act_json);
            json!({ "line": Json::from_iter(steps), KEYS[0]: first, KEYS[1]: second })
        }));
        json["by_depth"] = rows("depth", self.by_depth());
        json["by_move"] = rows("move", self.by_move());
        json["by_ply"] = rows("ply", self.by_ply());
        json["depth"] = json!(comparison.as_ref().map(|it| it.depth));
        json["deepest_ply"] = json!(comparison.as_ref().map(|it| it.deepest_ply));
        for (side, name) in ["only_first", "only_second"].into_iter().enumerate() {
            json[name] = json!(comparison.as_ref().map(|comparison| {
                let only = &comparison.only[side];
                let moves = only.first.iter().map(|it| {
                    json!({ "line": it.line, "move": it.line.last(), "id": it.id, "nodes": it.nodes, "reason": it.reason })
                });
                json!({ "count": only.count, "moves": Json::from_iter(moves) })
            }));
        }
        json["values"] =
            json!(comparison.as_ref().and_then(|it| it.values.as_ref()).map(|values| {
                let lines = values.first.iter().map(|it| {
                    let [first, second] =
                        [0, 1].map(|side| proved_json(it.ids[side], it.values[side]));
                    json!({ "line": it.line, KEYS[0]: first, KEYS[1]: second })
                });
                json!({ "count": values.count, "lines": Json::from_iter(lines) })
            }));
        json
    }

    pub fn text(&self) -> String {
        let root = &self.searches[0].root;
        let mut text = format!("{root}\n");
        for (side, search) in self.searches.iter().enumerate() {
            let result = search.result().map_or("unfinished".to_owned(), |result| {
                let best = result.best.as_ref().and_then(|best| root.parse_move(best).ok());
                format!(
                    "depth {}, {}",
                    result.depth,
                    best.map_or("no move".to_owned(), |mv| root.legal_san(mv))
                )
            });
            let (letter, path) = (LETTERS[side], self.paths[side].display());
            let _ = writeln!(
                text,
                "{letter}  {path}, search {}: {}, {result}",
                search.number(),
                search.scheme
            );
        }
        match &self.diff.parting {
            None => text += "\nThe searches are the same, node for node.\n",
            Some(parting) => {
                let _ = writeln!(
                    text,
                    "\nThey first part at {}:",
                    self.name(parting.line.iter().copied())
                );
                for (letter, act) in LETTERS.iter().zip(&parting.acts) {
                    let _ = writeln!(text, "  {letter} {}", self.act_text(&parting.line, act));
                }
            }
        }
        if !self.line.is_empty() {
            let _ = writeln!(text, "\nAll that follows is of {}.", self.line_name(self.line));
        }
        let top = self.line.iter().fold(*root, |position, &mv| position.after(mv));
        let mut by_depth = Vec::from_iter(
            self.by_depth().into_iter().map(|(key, nodes)| (key.to_string(), nodes)),
        );
        by_depth.push(("all".to_owned(), self.diff.censuses.each_ref().map(|census| census.nodes)));
        let san = |mv: Option<Move>| mv.map_or("no move".to_owned(), |mv| san(&top, mv));
        text += &table_text("depth", by_depth);
        text += &table_text("move", self.by_move().into_iter().map(|(mv, nodes)| (san(mv), nodes)));
        text += &table_text("ply", self.by_ply());
        match &self.diff.comparison {
            Some(_) if self.diff.parting.is_none() => {}
            Some(comparison) => text += &self.comparison_text(comparison),
            None => text += "\nThey have no depth in common, so no moves or values are compared.\n",
        }
        text.trim_end().to_owned()
    }

    fn comparison_text(
        &self,
        Comparison { depth, deepest_ply, only, values }: &Comparison,
    ) -> String {
        let within = deepest_ply.map(|ply| format!(", down to ply {ply} (--moves looks deeper)"));
        let mut text = format!("\nAt depth {depth}{}:\n", within.unwrap_or_default());
        for (side, only) in only.iter().enumerate() {
            let rows = only.first.iter().map(|it| {
                let facts = format!(
                    "{:>11} nodes  {}: {}",
                    grouped(it.nodes),
                    LETTERS[1 - side],
                    it.reason
                );
                (self.line_name(&it.line), facts)
            });
            text += &list_text(
                &format!("Moves that only {} searched", LETTERS[side]),
                only.count,
                rows,
            );
        }
        let Some(values) = values else {
            return text + "\nThe values are in different units, and are not compared.\n";
        };
        let rows = values.first.iter().map(|it| {
            let [first, second] = it.values;
            (self.line_name(&it.line), format!("A {first:<16}B {second}"))
        });
        let title = format!("Values that differ, from {}'s side", self.searches[0].root.turn());
        text + &list_text(&title, values.count, rows)
    }

    fn act_text(&self, line: &[Option<Move>], act: &Act) -> String {
        match act {
            Act::Ends => "ends".to_owned(),
            Act::Leaves(node) => {
                let value = node.value().map(|value| format!(", with {value}")).unwrap_or_default();
                let end = node.end().map_or("unfinished".to_owned(), |end| end.to_string());
                format!("leaves #{}: {end}{value}", node.id())
            }
            Act::Enters(node) => {
                let steps = line.iter().copied().chain(node.last_move().map(Some));
                let to =
                    node.last_move().map(|_| format!(", {}", self.name(steps))).unwrap_or_default();
                let ((alpha, beta), id, purpose) = (node.bounds(), node.id(), node.purpose());
                format!(
                    "enters #{id}{to}: {purpose}, {} game, depth {}, {alpha} to {beta}",
                    node.game,
                    node.depth()
                )
            }
        }
    }

    fn line_name(&self, line: &[Move]) -> String {
        self.name(line.iter().copied().map(Some))
    }

    /// A line as a book prints it, with `--` for a pass.
    fn name(&self, steps: impl Iterator<Item = Option<Move>>) -> String {
        let (mut position, mut words) = (self.searches[0].root, Vec::new());
        let mut number = u32::from(position.move_number());
        for step in steps {
            match position.turn() {
                Color::White => words.push(format!("{number}.")),
                Color::Black => {
                    words.extend(words.is_empty().then(|| format!("{number}...")));
                    number += 1;
                }
            }
            words.push(step.map_or("--".to_owned(), |mv| san(&position, mv)));
            position = match step {
                None if !position.in_check() => position.after_pass(),
                _ => step.and_then(|mv| position.play(mv).ok()).unwrap_or(position),
            };
        }
        if words.is_empty() { "the root".to_owned() } else { words.join(" ") }
    }
}

/// In a falsified trace a move need not be legal.
fn san(position: &Position, mv: Move) -> String {
    position.san(mv).unwrap_or_else(|_| mv.to_string())
}

fn table<K: Ord + Copy>(counts: [impl IntoIterator<Item = (K, u64)>; 2]) -> Table<K> {
    let mut rows = BTreeMap::<K, [u64; 2]>::new();
    for (side, counts) in counts.into_iter().enumerate() {
        counts.into_iter().for_each(|(key, nodes)| rows.entry(key).or_default()[side] = nodes);
    }
    rows.into_iter().collect()
}

fn table_text(
    name: &str,
    rows: impl IntoIterator<Item = (impl std::fmt::Display, [u64; 2])>,
) -> String {
    let row = |(key, [first, second]): (_, [u64; 2])| {
        let sign = ["-", "", "+"][(second.cmp(&first) as i8 + 1) as usize];
        let change = format!("{sign}{}", grouped(first.abs_diff(second)));
        format!("{key:<8}{:>15}{:>15}{change:>15}\n", grouped(first), grouped(second))
    };
    let rows = String::from_iter(rows.into_iter().map(row));
    format!("\n{name:<8}{:>15}{:>15}{:>15}\n{rows}", "nodes of A", "nodes of B", "B less A")
}

/// Each row is a line, and what is said of it.
fn list_text(title: &str, count: usize, rows: impl Iterator<Item = (String, String)>) -> String {
    let rows = Vec::from_iter(rows);
    let width = rows.iter().map(|(line, _)| line.len()).max().unwrap_or(0);
    let more = (count > rows.len())
        .then(|| format!("  and {} more (--limit)\n", grouped((count - rows.len()) as u64)));
    let rows =
        String::from_iter(rows.iter().map(|(line, facts)| format!("  {line:<width$}  {facts}\n")));
    format!("\n{title}: {}\n{rows}{}", grouped(count as u64), more.unwrap_or_default())
}

/// With the fields of an exported row.
fn proved_json(id: u64, Worth { value, bound }: Worth) -> Json {
    let pair = Some(value).filter(|value| !value.is_decisive());
    json!({
        "id": id,
        "value": value.bits(),
        "material": pair.map(Value::material),
        "positional": pair.filter(|value| !value.is_edge()).map(Value::positional),
        "mate": value.mate(),
        "bound": bound,
    })
}

fn act_json(act: &Act) -> Json {
    match act {
        Act::Ends => json!({ "act": "ends" }),
        Act::Leaves(node) => {
            json!({ "act": "leaves", "id": node.id(), "value": node.value().map(Value::bits), "end": node.end() })
        }
        Act::Enters(node) => json!({
            "act": "enters",
            "id": node.id(),
            "move": node.last_move(),
            "purpose": node.purpose(),
            "game": node.game,
            "depth": node.depth(),
            "alpha": node.window.alpha.bits(),
            "beta": node.window.beta.bits(),
        }),
    }
}
