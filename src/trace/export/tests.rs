//! The added columns against what the whole list of nodes says, on traces with many small blocks.

use std::collections::HashMap;

use serde_json::{Value as Json, json};

use super::*;
use crate::rules::testing::{KIWIPETE, game, position};
use crate::search::{Limits, Scheme, Settings};
use crate::trace::Plies;
use crate::trace::tests::{nodes, open, record};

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
        let (mut sizes, mut rounds) = (vec![1; all.len()], HashMap::new());
        for node in all.iter().rev() {
            node.parent.into_iter().for_each(|it| sizes[it as usize] += sizes[node.id as usize]);
        }
        let export = Export { extras: OF_THE_TREE, ..Export::new(&trace, Filter::default()) };
        let written = rows(&export);
        for (node, row) in all.iter().zip(&written) {
            let line = row["line"].as_str().unwrap().split_whitespace();
            let end = line.fold(position(KIWIPETE), |position, word| match word {
                "0000" => position.after_pass(),
                _ => position.after(position.parse_move(word).unwrap()),
            });
            assert_eq!(end.chessbyte(), node.chessbyte(), "{row}");
            assert_eq!(row["fen"], node.chessbyte().decode().unwrap().to_string());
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

#[test]
fn after_damage_a_column_is_right_or_empty() {
    let mut bytes = recorded(Scheme::Active1);
    let by_id = |bytes: &[u8]| {
        let trace = open(bytes);
        let rows = rows(&Export { extras: OF_THE_TREE, ..Export::new(&trace, Filter::default()) });
        HashMap::<_, _>::from_iter(rows.into_iter().map(|row| (row["id"].as_u64(), row)))
    };
    let (whole, trace) = (by_id(&bytes), open(&bytes));
    let root = trace.index.entries.iter().rfind(|it| it.outline.shallowest == 0).unwrap();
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
    let (game, limits) = (game("8/8/4k3/8/8/p7/P7/4K3 b - -", ""), Limits::depth(6));
    let trace = open(
        &record(&Settings { scheme: Scheme::Active1, ..Settings::default() }, &game, &limits).0,
    );
    for filter in
        [Filter::default(), Filter { plies: Plies { least: 2, most: 3 }, ..Filter::default() }]
    {
        let mut expected = HashMap::new();
        for row in rows(&Export::new(&trace, filter)) {
            expected.entry(row["chessbyte"].to_string()).or_insert((row["id"].as_u64(), 0)).1 += 1;
        }
        let mut expected = Vec::from_iter(expected.into_values());
        expected.sort();
        let distinct = rows(&Export { rows: Rows::Positions, ..Export::new(&trace, filter) });
        let found = Vec::from_iter(distinct.iter().map(|row| [&row["id"], &row["count"]]));
        assert_eq!(json!(found), json!(expected));

        let (counts, mut dealt) = (Counts::of(&trace, filter, 50, &drop).unwrap(), Vec::new());
        for entry in filter.entries(&trace.index) {
            let block = trace.block(entry, u8::MAX).unwrap().unwrap();
            let firsts = filter.admitted(&block).zip(counts.in_block(&block));
            dealt.extend(firsts.filter_map(|(seen, count)| Some((Some(seen.node.id), count?))));
        }
        assert_eq!(dealt, expected);
    }
}
