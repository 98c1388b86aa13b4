//! The added columns against what the whole list of nodes says, on traces with many small blocks.

use std::collections::HashMap;

use serde_json::{Value as Json, json};

use super::distinct::PositionCounts;
use super::*;
use crate::rules::testing::{KIWIPETE, game, position};
use crate::search::{Limits, Scheme, Settings};
use crate::trace::Plies;
use crate::trace::set::BlockKey;
use crate::trace::tests::{nodes, open, record, selecting_scheme};

fn recorded(scheme: Scheme) -> Vec<u8> {
    let limits = Limits { nodes: Some(6_000), ..Limits::default() };
    record(&Settings { scheme, ..Settings::default() }, &game(KIWIPETE, ""), &limits).0
}

fn rows(export: &Export) -> Vec<Json> {
    let mut text = Vec::new();
    export.write(Format::JsonLines, &mut text).unwrap();
    serde_json::Deserializer::from_slice(&text).into_iter().map(Result::unwrap).collect()
}

const OF_THE_TREE: &[Extra] = &[Extra::Fen, Extra::San, Extra::Line, Extra::Size, Extra::Round];

#[test]
fn a_row_stands_alone_under_every_scheme() {
    for &scheme in Scheme::ALL {
        let trace = open(&recorded(scheme));
        let all = nodes(&trace);
        let mut sizes = vec![1; all.len()];
        for node in all.iter().rev() {
            if let Some(parent) = node.parent {
                sizes[parent as usize] += sizes[node.id as usize];
            }
        }
        let mut rounds = HashMap::new();
        let export = Export { extras: OF_THE_TREE, ..Export::new(&trace, Filter::default()) };
        let written = rows(&export);
        for (node, row) in all.iter().zip(&written) {
            let line = row["line"].as_str().unwrap().split_whitespace();
            let end = line.fold(position(KIWIPETE), |position, word| match word {
                "0000" => position.after_pass(),
                _ => position.after(position.parse_move(word).unwrap()),
            });
            assert_eq!(end.chessbyte(), node.chessbyte(), "{row}");
            assert_eq!(row["fen"], end.to_string());
            let parent = node.parent.map(|id| all[id as usize].position);
            let played = row["san"].as_str().map(|san| parent.unwrap().parse_move(san).unwrap());
            assert_eq!(played, node.arrival.mv);
            let round = rounds.entry(node.iteration).or_insert(0);
            *round += u64::from(node.ply == 0);
            assert_eq!([&row["size"], &row["round"]], [sizes[node.id as usize], *round], "{row}");
        }
        // A filter changes which rows there are, and nothing in them.
        let top = all.iter().rfind(|node| node.ply == 2).unwrap().id as usize;
        let filter = Filter { subtree: Some(top as u64), ..Filter::default() };
        assert_eq!(rows(&Export { filter, ..export }), written[top..][..sizes[top] as usize]);
    }
}

/// White mates in two by 1. Ra6 bxa6 2. b7.
#[test]
fn a_mate_is_counted_from_the_node() {
    let game = game("kbK5/pp6/1P6/8/8/8/8/R7 w - -", "");
    let mut counting_schemes = 0;
    for &scheme in Scheme::ALL {
        let settings = Settings { scheme, ..Settings::default() };
        let trace = open(&record(&settings, &game, &Limits::depth(5)).0);
        let written =
            rows(&Export { extras: OF_THE_TREE, ..Export::new(&trace, Filter::default()) });
        for row in written.iter().filter(|row| row["value"].is_number()) {
            let is_mate = position(row["fen"].as_str().unwrap()).is_mate();
            assert!(row["mate"] != 0 || is_mate, "{scheme} {row}");
            assert!(row["mate"] == 0 || row["end"] != "mate", "{scheme} {row}");
            assert!(row["mate"].as_i64().is_none_or(|moves| moves.abs() < 20), "{scheme} {row}");
            assert_ne!(row["positional"], -1024, "{scheme} {row}");
        }
        let has = |line: &str, moves: i64| {
            written.iter().any(|row| row["line"] == line && row["mate"] == moves)
        };
        if has("", 2) {
            counting_schemes += 1;
            assert!(has("a1a6", -1) && has("a1a6 b7a6", 1), "{scheme}");
        }
    }
    assert!(counting_schemes > 0);
}

#[test]
fn after_damage_a_column_is_right_or_empty() {
    let mut bytes = recorded(selecting_scheme());
    let by_id = |bytes: &[u8]| {
        let trace = open(bytes);
        let rows = rows(&Export { extras: OF_THE_TREE, ..Export::new(&trace, Filter::default()) });
        rows.into_iter().map(|row| (row["id"].as_u64(), row)).collect::<HashMap<_, _>>()
    };
    let whole = by_id(&bytes);
    let trace = open(&bytes);
    let root = trace.index.entries.iter().rfind(|entry| entry.outline.shallowest == 0).unwrap();
    bytes[root.offset as usize + 15] ^= 1;
    let damaged = by_id(&bytes);
    assert!(damaged.len() < whole.len() && damaged.values().any(|row| row["round"].is_null()));
    for (id, row) in damaged {
        assert_eq!(row["line"], whole[&id]["line"]);
        assert!(row["round"].is_null() || row["round"] == whole[&id]["round"]);
    }
}

#[test]
fn each_position_is_counted_at_its_first_node_in_any_number_of_piles() {
    let game = game("8/8/4k3/8/8/p7/P7/4K3 b - -", "");
    let settings = Settings { scheme: selecting_scheme(), ..Settings::default() };
    let trace = open(&record(&settings, &game, &Limits::depth(6)).0);
    for filter in
        [Filter::default(), Filter { plies: Plies { least: 2, most: 3 }, ..Filter::default() }]
    {
        let mut expected = HashMap::new();
        for row in rows(&Export::new(&trace, filter)) {
            let first = (row["id"].as_u64(), 0);
            let (_, count) = expected.entry(row["chessbyte"].to_string()).or_insert(first);
            *count += 1;
        }
        let mut expected: Vec<_> = expected.into_values().collect();
        expected.sort();
        let distinct = rows(&Export { rows: RowUnit::Positions, ..Export::new(&trace, filter) });
        let found: Vec<_> = distinct.iter().map(|row| [&row["id"], &row["count"]]).collect();
        assert_eq!(json!(found), json!(expected));

        let counts = PositionCounts::of(&trace, filter, 50, &|_| {}).unwrap();
        let mut dealt = Vec::new();
        for entry in filter.entries(&trace.index) {
            let block = trace.block(entry, u8::MAX).unwrap().unwrap();
            let key = BlockKey { member: 0, first_id: block.outline.first_id };
            for (admitted, count) in filter.admitted(&block).zip(counts.in_block(key)) {
                if let Some(count) = count {
                    dealt.push((Some(admitted.node.id), count));
                }
            }
        }
        assert_eq!(dealt, expected);
    }
}
