//! The program's replies. Each has a *ticket*, a name that its page gives it so as to stop it alone.

use std::collections::HashMap;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use serde::Serialize;

use crate::explain::Wording;
use crate::rules::{Game, Move};
use crate::search::{Basis, Engine, Hooks, Limits, Report, Settings, Stop, Worth};
use crate::support::slots::OutOfMemory;
use crate::support::threads::lock;
use crate::trace::Recorder;

/// How long a reply waits for the recorder: enough for a search that has been stopped to end.
const RECORDER_WAIT: Duration = Duration::from_secs(2);

/// Searches for any number of pages at once. A trace takes one search at a time, so a search that
/// overlaps a long one is not recorded.
pub struct Replier {
    /// None while a search has it.
    recorded: Mutex<Option<RecordedEngine>>,
    given_back: Condvar,
    /// The searches under way, by ticket.
    stops: Mutex<HashMap<String, Stop>>,
    viewer_address: String,
}

struct RecordedEngine {
    engine: Engine,
    recorder: Recorder,
}

/// The program's move, and what the page says of it.
#[derive(Serialize)]
pub struct ProgramReply {
    #[serde(rename = "move")]
    mv: Option<Move>,
    /// What follows the move's name, such as "leaves Black a pawn up (2, 5)".
    stands: Option<String>,
    /// The depth that was reached.
    depth: u8,
    is_hurried: bool,
    nodes: u64,
    m20_seconds: Option<f64>,
    remark: Option<&'static str>,
    #[serde(flatten)]
    tree: TreeLink,
}

#[derive(Serialize)]
enum TreeLink {
    #[serde(rename = "tree")]
    Address(String),
    /// Why the tree was not kept.
    #[serde(rename = "no_tree")]
    Missing(String),
}

impl Replier {
    pub fn new(engine: Engine, recorder: Recorder, viewer_address: String) -> Self {
        Self {
            recorded: Mutex::new(Some(RecordedEngine { engine, recorder })),
            given_back: Condvar::new(),
            stops: Mutex::default(),
            viewer_address,
        }
    }

    /// Stops the search that has this ticket, if it is under way.
    pub fn stop(&self, ticket: &str) {
        if let Some(stop) = lock(&self.stops).get(ticket) {
            stop.stop();
        }
    }

    pub fn reply(
        &self,
        ticket: &str,
        game: &Game,
        settings: &Settings,
        depth: u8,
    ) -> Result<ProgramReply, OutOfMemory> {
        let stop = Stop::default();
        lock(&self.stops).insert(ticket.to_owned(), stop.clone());
        let hooks = Hooks::default().stopped_by(&stop);
        let searched = self.search(game, settings, &Limits::depth(depth), hooks);
        lock(&self.stops).remove(ticket);
        let (report, tree) = searched?;
        Ok(ProgramReply {
            mv: report.best,
            stands: stands(game, settings, &report),
            depth: report.depth,
            is_hurried: stop.is_stopped(),
            nodes: report.nodes,
            m20_seconds: report.m20_time.map(|time| time.as_secs_f64()),
            remark: remark(game, settings, &report),
            tree,
        })
    }

    fn search(
        &self,
        game: &Game,
        settings: &Settings,
        limits: &Limits,
        hooks: Hooks,
    ) -> Result<(Report, TreeLink), OutOfMemory> {
        let Some(mut recorded) = self.take_recorded() else {
            let report = Engine::new(settings.clone())?.search_with(game, limits, hooks);
            let cause = "another tab's search was being recorded".to_owned();
            return Ok((report, TreeLink::Missing(cause)));
        };
        let report = recorded.search(game, settings, limits, hooks);
        let tree = match recorded.recorder.why_stopped() {
            Some(cause) => TreeLink::Missing(cause.to_owned()),
            None => {
                let search = recorded.recorder.searches();
                TreeLink::Address(format!("{}#search={search}", self.viewer_address))
            }
        };
        *lock(&self.recorded) = Some(recorded);
        self.given_back.notify_one();
        Ok((report?, tree))
    }

    fn take_recorded(&self) -> Option<RecordedEngine> {
        let (mut recorded, _) = self
            .given_back
            .wait_timeout_while(lock(&self.recorded), RECORDER_WAIT, |recorded| recorded.is_none())
            .unwrap_or_else(PoisonError::into_inner);
        recorded.take()
    }
}

impl RecordedEngine {
    fn search(
        &mut self,
        game: &Game,
        settings: &Settings,
        limits: &Limits,
        hooks: Hooks,
    ) -> Result<Report, OutOfMemory> {
        self.engine.configure(settings.clone())?;
        // So that a move that is taken back and made again gets the same reply.
        self.engine.new_game();
        Ok(self.recorder.search(&mut self.engine, game, limits, hooks))
    }
}

fn stands(game: &Game, settings: &Settings, report: &Report) -> Option<String> {
    if report.basis == Basis::FirstGuess {
        return None;
    }
    let wording = Wording::new(game.position(), settings).at_depth(report.depth);
    Some(wording.stands(Worth::from(report.lines.first()?)))
}

/// What would otherwise puzzle the person about a reply.
fn remark(game: &Game, settings: &Settings, report: &Report) -> Option<&'static str> {
    match report.basis {
        Basis::FirstGuess => Some("It was stopped before it had valued any move, so it guessed."),
        Basis::Finish => Some("Tables of the ending have taken over from the scheme."),
        _ if !settings.scheme.rules().knows_draws() && repeats_when_ahead(game, report) => {
            Some("It is ahead, and yet repeats a position: the original knew no repetition.")
        }
        _ => None,
    }
}

fn repeats_when_ahead(game: &Game, report: &Report) -> bool {
    let Some(best) = report.best else { return false };
    let next = game.position().after(best);
    let is_ahead = report.value().is_some_and(|value| value.material() > 0);
    is_ahead && game.reversible_tail().iter().any(|earlier| earlier.key() == next.key())
}
