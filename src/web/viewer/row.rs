//! A node as the page takes it.

use serde::Serialize;

use crate::eval::Value;
use crate::rules::{Chessbyte, Position};
use crate::trace::filter::FilteredNode;
use crate::trace::index::Index;

/// An array, since names would double the size of a page. `model.js` has the same order.
#[derive(Serialize)]
pub struct Row(
    /// The id.
    u64,
    /// The search's number at the top of what is shown. Below it, minus the step back to the parent's id.
    i64,
    /// The move in standard notation, and in coordinates.
    [String; 2],
    /// What turns the parent's chessbyte into its own, or at the top what turns zeros into it.
    String,
    /// The game, the purpose and the end.
    [Option<u8>; 3],
    /// The depth.
    u8,
    /// The two bounds, the value and the empty move's value.
    [Option<i32>; 4],
    /// The nodes of its subtree.
    u64,
    /// The moves that were skipped.
    Vec<String>,
    /// What is proved: a value, and whether it is exact, a lower bound or an upper one.
    Option<(i32, u8)>,
);

impl Row {
    /// A node whose parent is not admitted stands at the top.
    pub fn of(
        FilteredNode { node, parent, is_parent_admitted, .. }: FilteredNode,
        index: &Index,
    ) -> Self {
        let above = node.parent.zip(parent).filter(|_| is_parent_admitted);
        let san = |(position, mv): (&Position, _)| position.legal_san(mv);
        let names =
            [parent.zip(node.arrival.mv).map(san), node.arrival.mv.map(|mv| mv.to_string())];
        let empty_move = node.outcome.as_ref().and_then(|outcome| outcome.empty_move);
        let skipped = node.outcome.iter().flat_map(|outcome| &outcome.skipped);
        Self(
            node.id,
            above.map_or(node.search as i64, |(parent, _)| parent as i64 - node.id as i64),
            names.map(Option::unwrap_or_default),
            changes(
                above.map(|(_, parent)| parent.chessbyte()).unwrap_or_default(),
                node.position.chessbyte(),
            ),
            [
                Some(node.game as u8),
                Some(node.arrival.purpose as u8),
                node.end().map(|end| end as u8),
            ],
            node.depth,
            [Some(node.window.alpha), Some(node.window.beta), node.value(), empty_move]
                .map(|it| it.map(Value::bits)),
            index.size_of(node),
            skipped.map(|&(mv, _)| node.position.legal_san(mv)).collect(),
            node.worth().map(|worth| (worth.value.bits(), worth.bound as u8)),
        )
    }
}

/// Three hexadecimal digits for each square that differs: two for the square, one for its new digit.
fn changes(from: Chessbyte, to: Chessbyte) -> String {
    from.difference(&to)
        .map(|square| format!("{:02x}{:x}", square.index(), to.digit(square).number()))
        .collect()
}
