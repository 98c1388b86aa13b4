//! What the served page may ask about its trace. Each answer reads only the blocks that it needs.

use std::convert::identity;
use std::io;
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE;
use serde::Serialize;

use super::answers::{NamedMove, PageAnswer, legal_moves};
use super::find::{FoundNodes, Sought};
use super::games::{ScoreSheet, TracedGames};
use super::heading::SearchHeading;
use super::nodes::{PageNodes, TreeWordings};
use super::page::page;
use crate::boolean::forms::{Form, Format};
use crate::explain::{NodeBudget, TraceTree};
use crate::notation::MoveError;
use crate::rules::{Chessbyte, Position};
use crate::search::record::Node;
use crate::support::threads::lock;
use crate::trace::filter::{Filter, Plies};
use crate::trace::index::Flaw;
use crate::trace::reader::Trace;
use crate::web::http::{Content, Method, Site};

/// The most searches in one answer.
const MOST_SEARCHES: usize = 500;

pub struct Api {
    name: String,
    trace: RwLock<Trace>,
    games: Mutex<TracedGames>,
    /// Only one look through whole blocks at a time, to bound the memory.
    finding: Mutex<()>,
}

enum Question {
    Page,
    /// The searches from this number on.
    Searches(u64),
    Roots {
        search: u64,
    },
    /// `ply` is that of the children.
    Children {
        ply: u8,
        node: u64,
    },
    /// The nodes from a root down to this one.
    PathTo(u64),
    Find {
        sought: Sought,
        first: u64,
    },
    Form(Chessbyte, Form),
    LegalMoves(Position),
    /// What a typed move means.
    Reading(Position, String),
    Summary {
        search: u64,
        budget: NodeBudget,
    },
    WhyNot {
        mv: String,
        node: u64,
        budget: NodeBudget,
    },
}

#[derive(Serialize)]
struct SearchList {
    searches: Vec<SearchHeading>,
    /// The games that those belong to.
    sheets: Vec<ScoreSheet>,
    /// Whether later searches had to be left out.
    more: bool,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct NodePath {
    search: u64,
    ids: Vec<u64>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum MoveReading {
    Meant(NamedMove),
    Fault(String),
}

impl Question {
    /// None if the path asks nothing.
    fn read(method: Method, path: &[&str]) -> Option<Self> {
        Some(match (method, path) {
            (_, [""]) => Self::Page,
            (_, ["searches", first]) => Self::Searches(first.parse().ok()?),
            (_, ["roots", search]) => Self::Roots { search: search.parse().ok()? },
            (_, ["children", ply, node]) => {
                Self::Children { ply: ply.parse().ok()?, node: node.parse().ok()? }
            }
            (_, ["line", node]) => Self::PathTo(node.parse().ok()?),
            (_, ["find", text, first]) => {
                Self::Find { sought: Sought::read(&typed_text(text)?)?, first: first.parse().ok()? }
            }
            (_, ["form", chessbyte, form]) => {
                Self::Form(chessbyte.parse().ok()?, form.parse().ok()?)
            }
            (_, ["moves", chessbyte]) => Self::LegalMoves(chessbyte.parse().ok()?),
            (_, ["read", chessbyte, text]) => {
                Self::Reading(chessbyte.parse().ok()?, typed_text(text)?)
            }
            (Method::Post, ["summary", search, haste @ ..]) => {
                Self::Summary { search: search.parse().ok()?, budget: budget(haste)? }
            }
            (Method::Post, ["why", mv, node, haste @ ..]) => Self::WhyNot {
                mv: (*mv).to_owned(),
                node: node.parse().ok()?,
                budget: budget(haste)?,
            },
            _ => return None,
        })
    }
}

/// What a user typed may hold any character, so it comes in base 64.
fn typed_text(encoded: &str) -> Option<String> {
    String::from_utf8(BASE64_URL_SAFE.decode(encoded).ok()?).ok()
}

/// The page first asks for what the trace alone says, and then for what takes a search.
fn budget(end_of_path: &[&str]) -> Option<NodeBudget> {
    match end_of_path {
        [] => Some(NodeBudget::FULL),
        ["at-once"] => Some(NodeBudget::NONE),
        _ => None,
    }
}

impl Site for Api {
    fn answer(&self, method: Method, path: &[&str]) -> io::Result<Option<Content>> {
        let Some(question) = Question::read(method, path) else { return Ok(None) };
        match question {
            Question::Page => Ok(Some(Content::Page(page(&self.name, None::<()>)?))),
            Question::Searches(first) => json(self.searches(first)?),
            Question::Roots { search } => {
                json(self.nodes(Filter { search: Some(search), ..Filter::default() }, 0)?)
            }
            Question::Children { ply, node } => {
                json(self.nodes(Filter { subtree: Some(node), ..Filter::default() }, ply)?)
            }
            Question::PathTo(node) => self.path_to(node)?.map_or(Ok(None), json),
            Question::Find { sought, first } => json(self.find(&sought, first)?),
            Question::Form(chessbyte, form) => {
                json(chessbyte.function().write(form, Format::Text, "").text)
            }
            Question::LegalMoves(position) => json(legal_moves(&position)),
            Question::Reading(position, text) => json(MoveReading::of(&position, &text)),
            Question::Summary { search, budget } => {
                TraceTree::of(&self.trace()).summary(search, budget)?.map_or(Ok(None), json)
            }
            Question::WhyNot { mv, node, budget } => self.why_not(&mv, node, budget),
        }
    }
}

fn json(answer: impl Serialize) -> io::Result<Option<Content>> {
    Ok(Some(Content::Json(serde_json::to_string(&answer)?)))
}

impl Api {
    /// `name` is the trace's file name.
    pub fn new(name: String, trace: Trace) -> Self {
        Self { name, trace: RwLock::new(trace), games: Mutex::default(), finding: Mutex::new(()) }
    }

    fn trace(&self) -> RwLockReadGuard<'_, Trace> {
        self.trace.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// The searches from one number on, after a fresh look at the file.
    fn searches(&self, first: u64) -> io::Result<SearchList> {
        // While another answer is being read, the look can wait for the page's next question.
        if let Ok(mut trace) = self.trace.try_write() {
            trace.refresh()?;
        }
        let trace = self.trace();
        let index = &trace.index;
        let from = index.searches.partition_point(|search| search.number < first);
        let to = index.searches.len().min(from + MOST_SEARCHES);
        let mut games = lock(&self.games);
        games.read(&trace, &index.searches[..to])?;

        let listed = &index.searches[from..to];
        let numbers: Vec<u64> = listed.iter().map(|search| search.number).collect();
        let headings = listed.iter().map(|search| SearchHeading::of(&trace, search));
        // A file that is being written always looks cut short.
        let flaws = trace.known_flaws().into_iter().filter(|flaw| *flaw != Flaw::CutShort);
        Ok(SearchList {
            searches: headings.collect::<io::Result<_>>()?,
            sheets: games.sheets(index, &numbers),
            more: to < index.searches.len(),
            notes: flaws.map(|flaw| flaw.to_string()).collect(),
        })
    }

    /// The nodes of one ply, of what a filter admits. They all belong to one search.
    fn nodes(&self, filter: Filter, ply: u8) -> io::Result<PageNodes> {
        let trace = self.trace();
        let filter = Filter { plies: Plies { least: 0, most: ply }, ..filter };
        let mut wordings = TreeWordings::default();
        if let Some(entry) = filter.entries(&trace.index).next() {
            wordings.add_search(&TraceTree::of(&trace), entry.outline.search)?;
        }
        let mut nodes = PageNodes::default();
        trace.map_blocks(filter.entries(&trace.index), ply, identity, |block| {
            for filtered in filter.admitted(&block).filter(|filtered| filtered.node.ply == ply) {
                nodes.add(filtered, &wordings, &trace.index);
            }
            Ok(())
        })?;
        Ok(nodes)
    }

    fn path_to(&self, node: u64) -> io::Result<Option<NodePath>> {
        let Some(path) = TraceTree::of(&self.trace()).path_to(node)? else { return Ok(None) };
        Ok(Some(NodePath { search: path[0].search, ids: path.iter().map(Node::id).collect() }))
    }

    fn find(&self, sought: &Sought, first: u64) -> io::Result<FoundNodes> {
        let _alone = lock(&self.finding);
        sought.look_in(&self.trace(), first)
    }

    fn why_not(&self, mv: &str, node: u64, budget: NodeBudget) -> io::Result<Option<Content>> {
        let trace = self.trace();
        let tree = TraceTree::of(&trace);
        let Some(path) = tree.path_to(node)? else { return Ok(None) };
        match path[path.len() - 1].position.parse_move(mv) {
            Ok(mv) => json(PageAnswer::to(&tree, &path, mv, budget)?),
            Err(error) => Ok(Some(Content::Refusal(error.to_string()))),
        }
    }
}

impl MoveReading {
    fn of(position: &Position, text: &str) -> Self {
        match position.parse_move(text) {
            Ok(mv) => Self::Meant(NamedMove::new(position, mv)),
            // The board is in sight, so its FEN is not needed.
            Err(MoveError::Illegal(text, _)) => {
                Self::Fault(format!("{text} is not a legal move here."))
            }
            Err(MoveError::Ambiguous(text, choices)) => {
                Self::Fault(format!("{text} may be {choices}."))
            }
            Err(error) => Self::Fault(format!("{}.", error.to_string().replace('`', ""))),
        }
    }
}
