//! A node, with what its columns need beyond the node itself.

use std::fmt::Write;
use std::sync::{Arc, OnceLock};

use super::context::SearchContext;
use super::memo::Memo;
use crate::boolean::Measures;
use crate::boolean::forms::{Costs, Form, Format};
use crate::rules::{Chessbyte, Color, Move, Position};
use crate::search::record::Node;
use crate::trace::block::{Block, move_between};
use crate::trace::filter::FilteredNode;

pub struct ExportRow<'e> {
    pub node: Node,
    pub is_parent_admitted: bool,
    pub context: Arc<SearchContext>,
    /// The nodes of the subtree.
    pub size: u64,
    /// None unless that column is wanted, as are the next three.
    pub round: Option<u64>,
    /// The move from the parent.
    pub san: Option<String>,
    /// The moves from the root.
    pub line: Option<String>,
    /// How many nodes have its position.
    pub count: Option<u64>,
    functions: &'e Functions,
    measures: OnceLock<Measures>,
}

impl<'e> ExportRow<'e> {
    /// A row that has yet to be told its size, round, move, line and count.
    pub fn new(
        filtered: FilteredNode,
        context: Arc<SearchContext>,
        functions: &'e Functions,
    ) -> Self {
        Self {
            node: filtered.node.clone(),
            is_parent_admitted: filtered.is_parent_admitted,
            context,
            size: 1,
            round: None,
            san: None,
            line: None,
            count: None,
            functions,
            measures: OnceLock::new(),
        }
    }

    pub fn measures(&self) -> &Measures {
        self.measures.get_or_init(|| self.node.chessbyte().function().measures())
    }

    pub fn costs(&self) -> Costs {
        self.functions.costs(self.node.chessbyte())
    }

    pub fn formula(&self) -> Option<String> {
        self.functions.formula(self.node.chessbyte())
    }
}

pub fn san(filtered: FilteredNode) -> Option<String> {
    Some(filtered.parent?.legal_san(filtered.node.arrival.mv?))
}

/// What all the rows of an export ask of their positions' Boolean functions.
pub struct Functions {
    form: Option<Form>,
    formulas: Memo<String>,
    costs: Memo<Costs>,
}

impl Functions {
    pub fn new(form: Option<Form>) -> Self {
        Self { form, formulas: Memo::default(), costs: Memo::default() }
    }

    fn costs(&self, chessbyte: Chessbyte) -> Costs {
        self.costs.get(chessbyte, || (chessbyte.function().costs(), 0))
    }

    /// The function in the export's form. Only the slow forms are worth keeping.
    fn formula(&self, chessbyte: Chessbyte) -> Option<String> {
        let form = self.form?;
        if !matches!(form, Form::Formula | Form::Circuit | Form::SetCircuit) {
            return Some(form_as_cell(chessbyte, form));
        }
        Some(self.formulas.get(chessbyte, || {
            let text = form_as_cell(chessbyte, form);
            let bytes = text.capacity();
            (text, bytes)
        }))
    }
}

fn form_as_cell(chessbyte: Chessbyte, form: Form) -> String {
    let text = chessbyte.function().write(form, Format::Text, "").text;
    // Only a text of several lines ends in a line break.
    if text.ends_with('\n') { text.trim_end().replace('\n', "; ") } else { text }
}

/// A pass, as UCI writes it.
const PASS: &str = "0000";

/// The line to the node that was entered last, in coordinates.
pub struct LineText {
    text: String,
    /// By ply: where the text of the line to that node ends, and who is to move there.
    path: Vec<(usize, Color)>,
}

impl LineText {
    /// A block has only the positions of the nodes that are open, so their moves are found again.
    pub fn at_start_of(block: &Block) -> Self {
        let mut line = Self { text: String::new(), path: Vec::new() };
        for (ply, position) in block.open.iter().enumerate() {
            let mv = if ply == 0 { None } else { move_between(&block.open[ply - 1], position) };
            line.enter(ply, mv, position);
        }
        line
    }

    pub fn text(&self) -> &str {
        self.text.trim_ascii_start()
    }

    pub fn enter(&mut self, ply: usize, mv: Option<Move>, position: &Position) {
        self.path.truncate(ply);
        let (end, mover) = self.path.last().copied().unwrap_or((0, position.turn()));
        self.text.truncate(end);
        if let Some(mv) = mv {
            write!(self.text, " {mv}").expect("a string takes any text");
        }
        // A move changes the side to move, and a pass changes it too.
        if mv.is_some() == (mover == position.turn()) {
            self.text.extend([" ", PASS]);
        }
        self.path.push((self.text.len(), position.turn()));
    }
}
