//! A node, with what its columns need beyond the node itself.

use std::sync::OnceLock;

use super::memo::Memo;
use super::rounds::RoundNumbers;
use crate::boolean::Measures;
use crate::boolean::forms::{Costs, Form, Format};
use crate::rules::Chessbyte;
use crate::trace::filter::Seen;
use crate::trace::index::Index;

/// What all the rows of an export draw on.
pub struct Sources<'t> {
    pub index: &'t Index,
    pub form: Option<Form>,
    /// Empty unless that column is wanted.
    pub rounds: RoundNumbers,
    pub formulas: Memo<String>,
    pub costs: Memo<Costs>,
}

pub struct Row<'r> {
    pub seen: Seen<'r>,
    pub sources: &'r Sources<'r>,
    /// The moves from the root, if that column is wanted.
    pub line: Option<String>,
    /// How many nodes have its position, if there is one row for them all.
    pub count: Option<u64>,
    measures: OnceLock<Measures>,
}

impl<'r> Row<'r> {
    pub const fn new(
        seen: Seen<'r>,
        sources: &'r Sources<'r>,
        line: Option<String>,
        count: Option<u64>,
    ) -> Self {
        Self { seen, sources, line, count, measures: OnceLock::new() }
    }

    pub const fn chessbyte(&self) -> Chessbyte {
        self.seen.node.chessbyte()
    }

    pub fn san(&self) -> Option<String> {
        Some(self.seen.parent?.legal_san(self.seen.node.arrival.mv?))
    }

    pub fn measures(&self) -> &Measures {
        self.measures.get_or_init(|| self.chessbyte().function().measures())
    }

    pub fn costs(&self) -> Costs {
        self.sources.costs.get(self.chessbyte(), || (self.chessbyte().function().costs(), 0))
    }

    /// On one line.
    pub fn formula(&self) -> Option<String> {
        let form = self.sources.form?;
        Some(self.sources.formulas.get(self.chessbyte(), || {
            let text = self.chessbyte().function().write(form, Format::Text, "").text;
            (text.trim_end().replace('\n', "; "), text.len())
        }))
    }
}
