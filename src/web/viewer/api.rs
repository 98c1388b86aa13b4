//! What the served page may ask about its trace. Each answer reads only the blocks that it needs.

use std::io;
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

use serde_json::{Value as Json, json};

use super::about;
use super::page::page;
use super::row::Row;
use crate::boolean::forms::{Form, Format};
use crate::explain::{NodeBudget, QuestionError, TraceTree};
use crate::rules::Chessbyte;
use crate::search::record::Node;
use crate::support::threads::lock;
use crate::trace::block::Block;
use crate::trace::filter::{Filter, Plies};
use crate::trace::index::Flaw;
use crate::trace::reader::Trace;
use crate::web::http::{Content, Method, Site};

/// The most searches in one answer.
const MOST_SEARCHES: usize = 500;
/// A look for a chessbyte pauses after so long, or with so many found.
const FIND_TIME: Duration = Duration::from_secs(1);
const MOST_FOUND: usize = 1_000;

pub struct Api {
    name: String,
    trace: RwLock<Trace>,
    /// Only one look through whole blocks at a time, to bound the memory.
    finding: Mutex<()>,
}

impl Site for Api {
    fn answer(&self, method: Method, path: &[&str]) -> io::Result<Option<Content>> {
        let number = path.last().and_then(|last| last.parse::<u64>().ok());
        let chessbyte = path.get(1).and_then(|text| text.parse::<Chessbyte>().ok());
        let json = match (path, number, chessbyte) {
            ([""], ..) => {
                return Ok(Some(Content::Page(page(&json!({ "about": about::constants(&self.name) }))?)));
            }
            (["searches", _], Some(first), _) => Some(self.searches(first)?),
            (["roots", _], Some(search), _) => {
                Some(self.rows(Filter { search: Some(search), ..Filter::default() }, 0)?)
            }
            (["children", ply, _], Some(id), _) => {
                let filter = Filter { subtree: Some(id), ..Filter::default() };
                ply.parse().ok().map(|ply| self.rows(filter, ply)).transpose()?
            }
            (["line", _], Some(id), _) => TraceTree::of(&self.trace()).path_to(id)?.map(|path| {
                json!({ "search": path[0].search, "ids": Vec::from_iter(path.iter().map(Node::id)) })
            }),
            (["find", _, _], Some(first), Some(chessbyte)) => Some(self.find(chessbyte, first)?),
            (["form", _, form], _, Some(chessbyte)) => form
                .parse::<Form>()
                .ok()
                .map(|form| chessbyte.function().write(form, Format::Text, "").text.into()),
            (["moves", text], _, Some(_)) => text.parse().ok().map(|it| about::legal_moves(&it)),
            (["summary", _], Some(search), _) if method == Method::Post => {
                TraceTree::of(&self.trace()).summary(search, NodeBudget::FULL)?.map(|summary| json!(summary))
            }
            (["why", mv, _], Some(id), _) if method == Method::Post => match self.trace().why_not_at(id, mv) {
                Ok(answer) => Some(json!({ "text": format!("{answer:#}"), "line": answer.line })),
                Err(QuestionError::Io(error)) => return Err(error),
                Err(error) => return Ok(Some(Content::Refusal(error.to_string()))),
            },
            _ => None,
        };
        Ok(json.map(|json| Content::Json(json.to_string())))
    }
}

impl Api {
    /// `name` is the trace's file name.
    pub fn new(name: String, trace: Trace) -> Self {
        Self { name, trace: RwLock::new(trace), finding: Mutex::new(()) }
    }

    fn trace(&self) -> RwLockReadGuard<'_, Trace> {
        self.trace.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// The searches from one number on, after a fresh look at the file.
    fn searches(&self, first: u64) -> io::Result<Json> {
        // While another answer is being read, the look can wait for the page's next question.
        if let Ok(mut trace) = self.trace.try_write() {
            trace.refresh()?;
        }
        let trace = self.trace();
        let searches = &trace.index.searches;
        let later = &searches[searches.partition_point(|search| search.number < first)..];
        let listed = later.iter().take(MOST_SEARCHES).map(|search| about::search(&trace, search));
        let notes = trace.known_flaws().into_iter().filter(|flaw| *flaw != Flaw::CutShort);
        Ok(json!({
            "searches": listed.collect::<io::Result<Vec<_>>>()?,
            "more": later.len() > MOST_SEARCHES,
            "notes": Vec::from_iter(notes.map(|flaw| flaw.to_string())),
        }))
    }

    /// The rows of one ply, of what a filter admits.
    fn rows(&self, filter: Filter, ply: u8) -> io::Result<Json> {
        let (trace, mut rows) = (self.trace(), Vec::new());
        let filter = Filter { plies: Plies { least: 0, most: ply }, ..filter };
        let rows_of = |block: Block| {
            let nodes = filter.admitted(&block).filter(|seen| seen.node.ply == ply);
            Vec::from_iter(nodes.map(|seen| Row::of(seen, &trace.index)))
        };
        trace.map_blocks(filter.entries(&trace.index), ply, rows_of, |mut more| {
            rows.append(&mut more);
            Ok(())
        })?;
        Ok(json!(rows))
    }

    /// The ids and plies of some nodes with a chessbyte, from one id on, and the id to go on from.
    fn find(&self, chessbyte: Chessbyte, first: u64) -> io::Result<Json> {
        let (_alone, trace, started) = (lock(&self.finding), self.trace(), Instant::now());
        let (filter, mut found) =
            (Filter { chessbyte: Some(chessbyte), ..Filter::default() }, Vec::new());
        let matches = |block: Block| {
            Vec::from_iter(filter.admitted(&block).map(|seen| (seen.node.id, seen.node.ply)))
        };
        for entries in trace.index.starting_at(first).chunks(16) {
            if started.elapsed() > FIND_TIME || found.len() >= MOST_FOUND {
                return Ok(json!({ "found": found, "next": entries[0].outline.first_id }));
            }
            trace.map_blocks(entries.iter(), u8::MAX, matches, |mut more| {
                found.append(&mut more);
                Ok(())
            })?;
        }
        Ok(json!({ "found": found }))
    }
}
