//! Which moves each variant selects, and in what order they are searched.

use std::cmp::Reverse;

use super::candidate::{Candidate, Trial};
use super::footprint::FootprintTracker;
use super::memory::{MOST_STORED_MOVES, Memory, StoredSelection, Variant};
use crate::eval::Value;
use crate::rules::{MAX_MOVES, Move};
use crate::search::general::{Node, Observer, Searcher};
use crate::search::settings::Ranking;
use crate::search::vocabulary::Purpose;

/// How many moves answer a threat, when no counter-threat does.
const DEFENCES: usize = 3;

/// A node's moves. Those selected stand first, in the order of search.
#[derive(Default)]
pub struct Selection {
    /// Not on the stack, where 64 plies of them would not fit the megabyte that Windows gives.
    entries: Vec<RankedMove>,
    /// How many moves are selected.
    selected: usize,
    /// How many moves have been handed out.
    searched: usize,
    extent: ListExtent,
}

/// Which of the moves are in the list.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum ListExtent {
    #[default]
    All,
    /// Only the selected moves, which came from the table.
    Selected,
    /// Only the leading move.
    First,
}

#[derive(Clone, Copy)]
pub struct RankedMove {
    candidate: Candidate,
    /// The move's place in the tie order.
    place: u16,
    /// Why the move is searched.
    pub purpose: Purpose,
    /// The lower, the sooner. None for a move that is out of the running.
    rank: Option<Reverse<Value>>,
}

impl RankedMove {
    /// Whether the move is known to be active.
    pub fn threatens(&self) -> bool {
        self.purpose == Purpose::Active || self.candidate.is_known_active()
    }
}

impl Selection {
    pub fn among(moves: &[Move]) -> Self {
        let mut selection = Self::default();
        selection.add(moves);
        selection
    }

    /// Lists the legal moves, but for the root, which comes with its own.
    pub fn list(&mut self, search: &Searcher<impl Observer, Memory>, node: &Node) {
        if node.ply > 0 {
            let order = search.shared.settings.parameters.readings.tie_order;
            self.add(&order.moves(node.position.board()));
        }
    }

    fn add(&mut self, moves: &[Move]) {
        let entry = |(&mv, place)| RankedMove {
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

    /// Makes the tests, and stores what they select.
    pub fn select(
        &mut self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        threatened: bool,
    ) {
        if self.extent != ListExtent::All {
            *self = Self { searched: self.searched, ..Self::default() };
        }
        self.list(search, node);
        search.memory.tracker = FootprintTracker::at(node.ply);
        self.test(search, Trial::at(node), threatened);
        if let Some(stored) = self.to_stored() {
            search.store_selection(Trial::at(node), threatened, stored);
        }
    }

    fn test(
        &mut self,
        search: &mut Searcher<impl Observer, Memory>,
        trial: Trial,
        threatened: bool,
    ) {
        let variant = search.memory.variant;
        if threatened && variant == Variant::Second {
            self.rank_rest(|candidate| {
                candidate.is_safe(search, trial).then(|| candidate.safety(search, trial))
            });
            self.take(DEFENCES, Purpose::Passive);
            return;
        }
        let safety_first = variant == Variant::First;
        self.rank_rest(|candidate| {
            let eligible = !safety_first || candidate.is_safe(search, trial);
            (eligible && candidate.is_active(search, trial) && candidate.is_safe(search, trial))
                .then(|| candidate.safety(search, trial))
        });
        self.take(MAX_MOVES, Purpose::Active);

        let undefended = threatened && variant == Variant::Third && self.selected == 0;
        self.rank_rest(|candidate| {
            let eligible = !safety_first || candidate.is_safe(search, trial);
            (eligible && !candidate.is_active(search, trial))
                .then(|| score(candidate, search, trial))
        });
        let count = if undefended { DEFENCES } else { 1 };
        self.take_if(count, Purpose::Passive, |candidate| candidate.is_safe(search, trial));
    }

    /// What to store of the tests just made, if it is short enough.
    fn to_stored(&self) -> Option<StoredSelection> {
        if let Some(value) = self.value_if_all_lose() {
            return Some(StoredSelection::AllLosing(value));
        }
        let selected = &self.entries[..self.selected];
        if selected.len() > MOST_STORED_MOVES {
            return None;
        }
        let moves = selected.iter().map(|entry| entry.candidate.mv).collect();
        let active = selected.iter().filter(|entry| entry.purpose == Purpose::Active).count();
        Some(StoredSelection::Selected { moves, active: active as u8 })
    }

    /// Takes a stored selection in place of the tests.
    pub fn adopt(&mut self, moves: &[Move], active: usize) {
        self.add(moves);
        for (index, entry) in self.entries.iter_mut().enumerate() {
            entry.purpose = if index < active { Purpose::Active } else { Purpose::Passive };
        }
        self.selected = moves.len();
        self.extent = ListExtent::Selected;
    }

    /// Takes the best active move, and leaves the tests until another is wanted.
    pub fn begin_with(&mut self, mv: Move) {
        self.adopt(&[mv], 1);
        self.extent = ListExtent::First;
    }

    /// With nothing selected, every move has failed the safety test: the best of those values.
    pub fn value_if_all_lose(&self) -> Option<Value> {
        if self.selected > 0 {
            return None;
        }
        self.entries.iter().filter_map(|entry| entry.candidate.known_safety()).max()
    }

    pub fn next_selected(
        &mut self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        threatened: bool,
    ) -> Option<Move> {
        if self.extent == ListExtent::First && self.searched > 0 {
            self.select(search, node, threatened);
        }
        let entry = self.entries[..self.selected].get(self.searched)?;
        if entry.purpose == Purpose::Widening {
            return None;
        }
        self.searched += 1;
        Some(entry.candidate.mv)
    }

    /// The best of the moves passed over: first those that do not lose, then those that do.
    pub fn next_unselected(
        &mut self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        threatened: bool,
    ) -> Option<Move> {
        // Only the tests can rank the other moves. They select the same ones again.
        if self.extent == ListExtent::Selected {
            self.select(search, node, threatened);
        }
        let trial = Trial::at(node);
        if self.selected < self.entries.len() {
            self.rank_rest(|candidate| {
                candidate.is_safe(search, trial).then(|| score(candidate, search, trial))
            });
            self.take(MAX_MOVES, Purpose::Widening);
            self.rank_rest(|candidate| Some(candidate.safety(search, trial)));
            self.take(MAX_MOVES, Purpose::Widening);
        }
        let entry = self.entries.get(self.searched)?;
        self.searched += 1;
        Some(entry.candidate.mv)
    }

    /// The move last handed out.
    pub fn current(&self) -> &RankedMove {
        &self.entries[self.searched - 1]
    }

    /// What the moves that were in the running were ranked by.
    pub fn scores(&self) -> Vec<(Move, Value)> {
        self.entries.iter().filter_map(|entry| Some((entry.candidate.mv, entry.rank?.0))).collect()
    }

    pub fn searched(&self) -> Vec<Move> {
        self.entries[..self.searched].iter().map(|entry| entry.candidate.mv).collect()
    }

    /// Sorts the moves not yet selected by a value, best first. Those with none go last.
    fn rank_rest(&mut self, mut value: impl FnMut(&mut Candidate) -> Option<Value>) {
        let rest = &mut self.entries[self.selected..];
        for entry in rest.iter_mut() {
            entry.rank = value(&mut entry.candidate).map(Reverse);
        }
        rest.sort_unstable_by_key(|entry| (entry.rank.is_none(), entry.rank, entry.place));
    }

    /// Selects the first so many ranked moves.
    fn take(&mut self, count: usize, purpose: Purpose) {
        self.take_if(count, purpose, |_| true);
    }

    /// Selects the first so many ranked moves that `accept` lets through.
    fn take_if(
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

/// What ranks a passive move.
fn score(
    candidate: &mut Candidate,
    search: &mut Searcher<impl Observer, Memory>,
    trial: Trial,
) -> Value {
    let settings = search.shared.settings;
    match (settings.parameters.readings.ranking, search.memory.variant) {
        (Ranking::Safety, _) | (Ranking::FirstTest, Variant::First) => {
            candidate.safety(search, trial)
        }
        _ => candidate.threat(search, trial),
    }
}
