//! Which moves each variant selects, and in what order they are searched.

use std::cmp::Reverse;

use arrayvec::ArrayVec;

use super::candidate::{Candidate, Trial};
use crate::eval::Value;
use crate::rules::{MAX_MOVES, Move};
use crate::search::Scheme;
use crate::search::general::Node;
use crate::search::observer::{Observer, Purpose};
use crate::search::readings::Ranking;
use crate::search::searcher::Searcher;

/// How many moves answer a threat, when no counter-threat does.
const DEFENCES: usize = 3;

/// A node's moves. Those selected stand first, in the order of search.
#[derive(Default)]
pub struct Selection {
    entries: ArrayVec<Entry, MAX_MOVES>,
    selected: usize,
    searched: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    candidate: Candidate,
    /// Its place in the tie order.
    place: u16,
    purpose: Purpose,
    /// The lower, the sooner. None for a move that is out of the running.
    rank: Option<Reverse<Value>>,
}

impl Selection {
    pub fn list(&mut self, moves: &[Move]) {
        let entry = |(&mv, place)| Entry {
            candidate: Candidate::new(mv),
            place,
            purpose: Purpose::Move,
            rank: None,
        };
        self.entries.extend(moves.iter().zip(0..).map(entry));
    }

    pub fn select_all(&mut self) {
        self.selected = self.entries.len();
    }

    pub fn select(&mut self, search: &mut Searcher<impl Observer>, node: &Node, threatened: bool) {
        let (trial, scheme) = (trial(node), search.job.settings.scheme);
        if threatened && scheme == Scheme::Active2 {
            self.rank_rest(|it| it.is_safe(search, trial).then(|| it.safety(search, trial)));
            return self.take(DEFENCES, Purpose::Passive, |_| true);
        }
        let safety_first = scheme == Scheme::Active1;
        self.rank_rest(|it| {
            let eligible = !safety_first || it.is_safe(search, trial);
            (eligible && it.is_active(search, trial) && it.is_safe(search, trial))
                .then(|| it.safety(search, trial))
        });
        self.take(MAX_MOVES, Purpose::Active, |_| true);

        let undefended = threatened && scheme == Scheme::Active3 && self.selected == 0;
        self.rank_rest(|it| {
            let eligible = !safety_first || it.is_safe(search, trial);
            (eligible && !it.is_active(search, trial)).then(|| score(it, search, trial))
        });
        self.take(if undefended { DEFENCES } else { 1 }, Purpose::Passive, |it| {
            it.is_safe(search, trial)
        });
    }

    /// With nothing selected, every move has failed the safety test: the best of those values.
    pub fn value_if_all_lose(&self) -> Option<Value> {
        let values = self.entries.iter().filter_map(|entry| entry.candidate.known_safety());
        if self.selected == 0 { values.max() } else { None }
    }

    pub fn next_selected(&mut self) -> Option<Move> {
        let entry = self.entries[..self.selected]
            .get(self.searched)
            .filter(|it| it.purpose != Purpose::Widening)?;
        self.searched += 1;
        Some(entry.candidate.mv)
    }

    /// The best of the moves passed over: first those that do not lose, then those that do.
    pub fn next_unselected(
        &mut self,
        search: &mut Searcher<impl Observer>,
        node: &Node,
    ) -> Option<Move> {
        let trial = trial(node);
        if self.selected < self.entries.len() {
            self.rank_rest(|it| it.is_safe(search, trial).then(|| score(it, search, trial)));
            self.take(MAX_MOVES, Purpose::Widening, |_| true);
            self.rank_rest(|it| Some(it.safety(search, trial)));
            self.take(MAX_MOVES, Purpose::Widening, |_| true);
        }
        let entry = self.entries.get(self.searched)?;
        self.searched += 1;
        Some(entry.candidate.mv)
    }

    /// Why the move last handed out is searched, and whether it is known to be active.
    pub fn current(&self) -> (Purpose, bool) {
        let entry = &self.entries[self.searched - 1];
        (entry.purpose, entry.candidate.is_known_active())
    }

    pub fn searched(&self) -> Vec<Move> {
        self.entries[..self.searched].iter().map(|entry| entry.candidate.mv).collect()
    }

    /// Sorts the moves not yet selected by a value, best first. Those with none go last.
    fn rank_rest(&mut self, mut value: impl FnMut(&mut Candidate) -> Option<Value>) {
        let rest = &mut self.entries[self.selected..];
        rest.iter_mut().for_each(|entry| entry.rank = value(&mut entry.candidate).map(Reverse));
        rest.sort_unstable_by_key(|entry| (entry.rank.is_none(), entry.rank, entry.place));
    }

    /// Selects the first so many ranked moves that `accept` lets through.
    fn take(
        &mut self,
        count: usize,
        purpose: Purpose,
        mut accept: impl FnMut(&mut Candidate) -> bool,
    ) {
        let enough = self.selected + count;
        for index in self.selected..self.entries.len() {
            let entry = &mut self.entries[index];
            if self.selected == enough || entry.rank.is_none() {
                break;
            }
            if accept(&mut entry.candidate) {
                entry.purpose = purpose;
                self.entries.swap(self.selected, index);
                self.selected += 1;
            }
        }
    }
}

fn trial<'p>(node: &Node<'p>) -> Trial<'p> {
    Trial { position: node.position, ply: node.ply, window: node.entry }
}

/// What ranks a passive move.
fn score(candidate: &mut Candidate, search: &mut Searcher<impl Observer>, trial: Trial) -> Value {
    let settings = search.job.settings;
    match (settings.parameters.readings.ranking, settings.scheme) {
        (Ranking::Safety, _) | (Ranking::FirstTest, Scheme::Active1) => {
            candidate.safety(search, trial)
        }
        _ => candidate.threat(search, trial),
    }
}
