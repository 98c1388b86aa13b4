//! Which moves each variant selects, and in what order they are searched.

use std::cmp::Reverse;

use super::candidate::{Candidate, Trial};
use super::footprint::Tracker;
use super::memory::{Memory, Variant};
use super::table::{MOST_STORED_MOVES, Tested};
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
    selected: usize,
    searched: usize,
    listed: Listed,
}

/// Which of the moves are in the list.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Listed {
    #[default]
    All,
    /// They came from the table.
    Selected,
    First,
}

#[derive(Clone, Copy)]
struct RankedMove {
    candidate: Candidate,
    /// Its place in the tie order.
    place: u16,
    purpose: Purpose,
    /// The lower, the sooner. None for a move that is out of the running.
    rank: Option<Reverse<Value>>,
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

    pub fn select(
        &mut self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        threatened: bool,
    ) {
        if self.listed != Listed::All {
            *self = Self { searched: self.searched, ..Self::default() };
        }
        self.list(search, node);
        search.memory.tracker = Tracker::at(node.ply);
        self.test(search, Trial::at(node), threatened);
        if let Some(tested) = self.tested() {
            search.store_selection(Trial::at(node), threatened, tested);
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
            self.rank_rest(|it| it.is_safe(search, trial).then(|| it.safety(search, trial)));
            return self.take(DEFENCES, Purpose::Passive, |_| true);
        }
        let safety_first = variant == Variant::First;
        self.rank_rest(|it| {
            let eligible = !safety_first || it.is_safe(search, trial);
            (eligible && it.is_active(search, trial) && it.is_safe(search, trial))
                .then(|| it.safety(search, trial))
        });
        self.take(MAX_MOVES, Purpose::Active, |_| true);

        let undefended = threatened && variant == Variant::Third && self.selected == 0;
        self.rank_rest(|it| {
            let eligible = !safety_first || it.is_safe(search, trial);
            (eligible && !it.is_active(search, trial)).then(|| score(it, search, trial))
        });
        self.take(if undefended { DEFENCES } else { 1 }, Purpose::Passive, |it| {
            it.is_safe(search, trial)
        });
    }

    /// What to store of the tests just made, if it is short enough.
    fn tested(&self) -> Option<Tested> {
        if let Some(value) = self.value_if_all_lose() {
            return Some(Tested::AllLosing(value));
        }
        let selected = &self.entries[..self.selected];
        (selected.len() <= MOST_STORED_MOVES).then(|| Tested::Selected {
            moves: selected.iter().map(|entry| entry.candidate.mv).collect(),
            active: selected.iter().filter(|entry| entry.purpose == Purpose::Active).count() as u8,
        })
    }

    /// Takes a stored selection in place of the tests.
    pub fn adopt(&mut self, moves: &[Move], active: usize) {
        self.add(moves);
        for (index, entry) in self.entries.iter_mut().enumerate() {
            entry.purpose = if index < active { Purpose::Active } else { Purpose::Passive };
        }
        (self.selected, self.listed) = (moves.len(), Listed::Selected);
    }

    /// Takes the best active move, and leaves the tests until another is wanted.
    pub fn begin_with(&mut self, mv: Move) {
        self.adopt(&[mv], 1);
        self.listed = Listed::First;
    }

    /// With nothing selected, every move has failed the safety test: the best of those values.
    pub fn value_if_all_lose(&self) -> Option<Value> {
        let values = self.entries.iter().filter_map(|entry| entry.candidate.known_safety());
        if self.selected == 0 { values.max() } else { None }
    }

    pub fn next_selected(
        &mut self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        threatened: bool,
    ) -> Option<Move> {
        if self.listed == Listed::First && self.searched > 0 {
            self.select(search, node, threatened);
        }
        let entry = self.entries[..self.selected]
            .get(self.searched)
            .filter(|it| it.purpose != Purpose::Widening)?;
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
        if self.listed == Listed::Selected {
            self.select(search, node, threatened);
        }
        let trial = Trial::at(node);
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
        (entry.purpose, entry.purpose == Purpose::Active || entry.candidate.is_known_active())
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
