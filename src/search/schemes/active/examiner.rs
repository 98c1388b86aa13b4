//! Makes a node's tests again, to say what they show.
//!
//! They depend only on the line, the bounds and the settings. So this also serves where the search
//! took its selection from the table, and made no test.

use super::candidate::{Candidate, Trial};
use super::forced::{CachedForcedGame, ForcedUsage};
use super::memory::{Memory, Variant};
use super::selection::Selection;
use crate::eval::material_balance;
use crate::rules::{Game, Move, Position};
use crate::search::deepening::root_moves;
use crate::search::general::{
    Node, Path, Scoring, Searcher, SharedContext, Silent, Supervisor, Window,
};
use crate::search::inquiry::{Class, Ranked, Tests, Threat};
use crate::search::settings::Settings;
use crate::search::vocabulary::Arrival;
use crate::search::{Bound, Finding, Limits, Stop, Timer, Worth};
use crate::support::thread_pool::ThreadPool;

/// The most nodes for a node's tests, since a broad forced game may never end.
const NODES_FOR_TESTS: u64 = 5_000_000;
/// The most nodes for the exact value of one test.
const NODES_FOR_A_VALUE: u64 = 200_000;

/// A node of an active scheme's tree.
#[derive(Clone, Copy)]
pub struct Examiner<'a> {
    pub variant: Variant,
    pub settings: &'a Settings,
    pub scoring: Scoring,
    /// The game up to the root.
    pub game: &'a Game,
    /// The positions from the root to the node.
    pub line: &'a [Position],
    pub window: Window,
}

impl Examiner<'_> {
    /// The root's moves that are given, or else all, in the order that settles ties.
    pub fn root_moves(self, given: &[Move]) -> Vec<Move> {
        let limits = Limits { moves: given.to_vec(), ..Limits::default() };
        root_moves(self.game.position(), self.settings, &limits)
    }

    /// All the node's moves, as the tests rank them. At the root those are the `given` ones.
    pub fn ranking(self, given: &[Move], threatened: bool) -> Option<Vec<Ranked>> {
        self.run(NODES_FOR_TESTS, |search, Trial { position, ply, .. }| {
            let mut selection = if ply == 0 {
                Selection::among(&self.root_moves(given))
            } else {
                Selection::default()
            };
            let node = Node::new(position, ply, self.window);
            selection.select(search, &node, threatened);
            let scores = selection.scores();
            let mut ranking = Vec::new();
            while let Some(mv) = selection
                .next_selected(search, &node, threatened)
                .or_else(|| selection.next_unselected(search, &node, threatened))
            {
                let current = selection.current();
                let score =
                    scores.iter().find(|&&(scored, _)| scored == mv).map(|&(_, score)| score);
                ranking.push(Ranked {
                    mv,
                    purpose: current.purpose,
                    threatens: current.threatens(),
                    score,
                });
            }
            ranking
        })
    }

    pub fn tests(self, mv: Move) -> Option<Tests> {
        let (class, worth) = self.run(NODES_FOR_TESTS, |search, trial| {
            let mut candidate = Candidate::new(mv);
            let class = if !candidate.is_safe(search, trial) {
                Class::Losing
            } else if candidate.is_active(search, trial) {
                Class::Active
            } else {
                Class::Passive
            };
            (class, Worth::proved(candidate.safety(search, trial), trial.window))
        })?;
        let next = self.line.last()?.after(mv);
        let safety = match self.forced_game(&next) {
            Some(Finding { worth, moves }) => {
                Finding { worth: -worth, moves: [&[mv], &moves[..]].concat() }
            }
            None => Finding { worth, moves: vec![mv] },
        };
        let threat = (class == Class::Active).then(|| self.threat(&next));
        Some(Tests { class, safety, threat })
    }

    fn threat(self, next: &Position) -> Threat {
        if next.in_check() {
            return Threat::Check;
        }
        let again = next.after_pass();
        let in_hand = material_balance(again.board(), &self.settings.parameters.weights);
        if let Some(finding) = self.forced_game(&again)
            && finding.worth.value.material() > in_hand
            && !finding.moves.is_empty()
        {
            Threat::Wins(finding)
        } else if in_hand > self.window.alpha.material() {
            Threat::InHand
        } else {
            Threat::Unnamed
        }
    }

    /// The exact value to its mover of a position one ply below the node.
    fn forced_game(self, position: &Position) -> Option<Finding> {
        // Under the other reading the value depends on the bounds, so none is the exact one.
        if !self.settings.parameters.readings.cut_spares_checks_and_draws {
            return None;
        }
        self.run(NODES_FOR_A_VALUE, |search, Trial { ply, .. }| {
            let game = CachedForcedGame::new(self.settings, ForcedUsage::Ending);
            let value = search.search(game, position, Arrival::ROOT, ply + 1, Window::OPEN);
            let worth = Worth { value, bound: Bound::Exact };
            Finding { worth, moves: search.lines.starting_at(ply + 1).to_vec() }
        })
    }

    /// Does some work at the node with a searcher of its own. None if it takes more than so many nodes.
    fn run<T>(
        self,
        nodes: u64,
        work: impl FnOnce(&mut Searcher<Silent, Memory>, Trial) -> T,
    ) -> Option<T> {
        let limits = Limits { nodes: Some(nodes), ..Limits::default() };
        let supervisor = Supervisor::new(&limits, Stop::default(), Timer::started());
        let pool = ThreadPool::default();
        let shared = SharedContext::new(self.settings, self.scoring, &pool, &supervisor);
        let mut memory = Memory::new(self.variant, 0).ok()?;
        let mut search = Searcher::new(shared, &mut memory, Silent, Path::new(self.game));
        for (ply, position) in self.line.iter().enumerate() {
            search.path.enter(position, ply);
        }
        let trial = Trial::new(self.line.last()?, self.line.len() - 1, self.window);
        let result = work(&mut search, trial);
        if search.stopped { None } else { Some(result) }
    }
}
