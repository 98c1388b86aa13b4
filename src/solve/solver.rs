//! Chooses a method, and runs it.

use std::io;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::budget::{Budget, Exhausted, Notice};
use super::claim::{Claim, Detail, Query, Rank};
use super::graph::{GameGraph, GraphProof, Predecessors, RankedClaim};
use super::logic::{Aim, Goal};
use super::proved::{Extras, Proved};
use super::prover::{self, Prover};
use super::solution::{ProofMethod, Shortfall, Solution, Unknown};
use super::tables::{Folder, MOST_MEN, TableProof, Tables};
use crate::rules::{Color, Position};

/// The graph may have so many nodes at first, and one more for every so many of the prover's.
const FIRST_GRAPH: usize = 30_000;
const PROVER_NODES_PER_GRAPH_NODE: u64 = 20;
/// A graph that has so many nodes within so many plies will hardly ever be whole. It grows no further
/// until the prover has looked that far, which takes much less time.
const WIDE_GRAPH: usize = 1_000;
const WIDE_GRAPH_PLIES: Rank = 3;
/// Tables take seconds, so a growing graph asks for them only after the prover has had this long.
const PROVER_NODES_BEFORE_TABLES: u64 = 20_000_000;
const PROVER_MEGABYTES: usize = 64;
/// The search may have this long, and a quarter of the time at most, before tables of five men begin.
const FIRST_LOOK: Duration = Duration::from_secs(1);
/// Tables no larger than this are made at once, since they take less time than that first look.
const BYTES_MADE_AT_ONCE: u64 = 50_000_000;

/// Proves who wins a position. Endless play is a draw, and there is no fifty-move rule.
///
/// It solves any position of up to five men, and larger ones that have a short mate or few moves.
///
/// ```
/// use std::time::Duration;
/// use chessbyte::{Color, Solver};
///
/// let mut solver = Solver::new(Duration::from_secs(60), 100);
/// let solution = solver.solve(&"7k/8/6K1/8/8/8/8/R7 w - -".parse()?)?;
/// assert_eq!(solution.winner, Some(Color::White));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Solver {
    /// Kept from one position to the next, while there is room.
    tables: Tables,
    budget: Budget,
    extras: Extras,
}

impl Solver {
    /// A solver that may take so long over each position, and use so many megabytes.
    pub fn new(time: Duration, megabytes: usize) -> Self {
        Self {
            tables: Tables::default(),
            budget: Budget::new(time, megabytes),
            extras: Extras::default(),
        }
    }

    /// Makes each [`Solution`] carry its [`Model`](crate::Model), which can take far longer than the verdict.
    #[must_use]
    pub fn with_models(self) -> Self {
        Self { extras: Extras { model: true, ..self.extras }, ..self }
    }

    pub(crate) fn with_extras(self, extras: Extras) -> Self {
        Self { extras, ..self }
    }

    /// Keeps the tables in a folder, and uses those that it finds there. A damaged one is made again.
    ///
    /// # Errors
    /// If the folder is not there and cannot be made.
    pub fn keeping_tables(mut self, folder: impl AsRef<Path>) -> io::Result<Self> {
        self.tables.folder = Some(Folder::open(folder.as_ref())?);
        Ok(self)
    }

    pub(crate) fn with_listener(
        mut self,
        listener: impl Fn(Notice) + Send + Sync + 'static,
    ) -> Self {
        self.budget.listener = Box::new(listener);
        self
    }

    /// Solves a position. Its clocks do not count.
    ///
    /// # Errors
    /// If the time or the memory runs out first. An answer is never a guess.
    pub fn solve(&mut self, root: &Position) -> Result<Solution, Unknown> {
        self.solve_for(root, None)
    }

    /// Proves whether an aim can be forced. The winner is its side if so, and otherwise the other.
    ///
    /// # Errors
    /// If the time or the memory runs out first.
    pub fn solve_aim(&mut self, root: &Position, aim: &Aim) -> Result<Solution, Unknown> {
        self.solve_for(root, Some(aim))
    }

    /// Solves a position for a reduced aim, or for mate if there is none.
    pub(crate) fn solve_for(
        &mut self,
        root: &Position,
        aim: Option<&Aim>,
    ) -> Result<Solution, Unknown> {
        self.solve_within(Query::new(root, aim), self.budget.time)
    }

    pub(super) fn solve_within(
        &mut self,
        query: Query,
        time: Duration,
    ) -> Result<Solution, Unknown> {
        let usual_time = std::mem::replace(&mut self.budget.time, time);
        self.budget.restart_clock();
        self.tables.begin_query();
        let mut progress = Unknown::new();
        let solved = if is_for_tables(query) {
            self.by_tables_if_possible(query, &mut progress)
        } else {
            self.by_search(query, &mut progress)
        };
        self.budget.time = usual_time;
        solved.map_err(|cause| Unknown { cause, tables: self.tables.count(), ..progress })
    }

    pub(super) fn has_room_for_tables(&mut self, query: Query) -> bool {
        self.tables.begin_query();
        is_for_tables(query)
            && self.tables.memory_need(query.start().position.board(), &self.budget).is_ok()
    }

    /// Tables of five men are costly, so the search answers what it can where they do not fit.
    fn by_tables_if_possible(
        &mut self,
        query: Query,
        progress: &mut Unknown,
    ) -> Result<Solution, Exhausted> {
        let board = *query.start().position.board();
        let is_small = board.has_few_men();
        match self.tables.memory_need(&board, &self.budget) {
            Ok(need) if is_small || need.new <= BYTES_MADE_AT_ONCE => self.by_tables(query),
            Ok(_) => match self.first_look(query) {
                Ok(found) => self.complete_by_tables(query, found),
                Err(_) => self.by_tables(query),
            },
            Err(need) => {
                let shortfall = Shortfall::of(need, self.tables.folder.is_some());
                progress.shortfall = Some(shortfall);
                if is_small {
                    return Err(Exhausted::Memory);
                }
                if query.detail == Detail::Full {
                    self.budget.warn(format!("{shortfall}, so only a search is tried"));
                }
                self.by_search(query, progress)
            }
        }
    }

    /// A short search, which may spare the making of large tables.
    fn first_look(&mut self, query: Query) -> Result<Solution, Exhausted> {
        let time = self.budget.time;
        self.budget.time = FIRST_LOOK.min(time / 4);
        let found = self.search_in_the_room_left(query, &mut Unknown::new());
        self.budget.time = time;
        found
    }

    /// Has the tables add what a search's solution lacks. It stands if they run out of budget.
    fn complete_by_tables(&mut self, query: Query, found: Solution) -> Result<Solution, Exhausted> {
        let is_enough = match query.detail {
            Detail::ValueOnly => found.quickest,
            Detail::Full => found.is_complete(),
        };
        if is_enough { Ok(found) } else { self.by_tables(query).or(Ok(found)) }
    }

    fn by_tables(&mut self, query: Query) -> Result<Solution, Exhausted> {
        let board = *query.start().position.board();
        self.tables.prepare(&board, &self.budget)?;
        if self.extras.model {
            self.tables.free_spare_memory(&self.budget);
        }
        let claims = match self.tables.solve(&board, &self.budget)? {
            Some(mate) => vec![Claim::Wins(mate.winner)],
            None => Color::BOTH.map(Claim::Survives).to_vec(),
        };
        let proved = Proved {
            claims,
            method: ProofMethod::Tables,
            positions: self.tables.positions(),
            exact_to: Rank::MAX,
        };
        let mut proof = TableProof { tables: &mut self.tables, budget: &self.budget };
        proved.solution(&mut proof, query, &self.budget, self.extras)
    }

    fn by_search(&mut self, query: Query, progress: &mut Unknown) -> Result<Solution, Exhausted> {
        self.tables.begin_query();
        self.tables.free_spare_memory(&self.budget);
        self.search_in_the_room_left(query, progress)
    }

    /// The prover's table comes out of the budget for as long as it lives.
    fn search_in_the_room_left(
        &mut self,
        query: Query,
        progress: &mut Unknown,
    ) -> Result<Solution, Exhausted> {
        let megabytes = PROVER_MEGABYTES.min((self.budget.free_bytes() / 4) >> 20);
        self.budget.take(megabytes << 20)?;
        let solved = self.search(query, megabytes, progress);
        self.budget.give_back(megabytes << 20);
        solved
    }

    /// The prover goes one ply deeper and the graph grows, in turn, until one has the result.
    fn search(
        &mut self,
        query: Query,
        megabytes: usize,
        progress: &mut Unknown,
    ) -> Result<Solution, Exhausted> {
        let budget = &self.budget;
        let mut prover = Prover::new(query, budget, megabytes)?;
        let mut graph = GameGraph::new(query);
        let mut last_solved_size = 0;
        let mut graph_is_full = false;
        let is_wide = graph.grow(WIDE_GRAPH, budget).is_ok()
            && !graph.is_explored()
            && graph.depth < WIDE_GRAPH_PLIES;
        for plies in 0..Rank::MAX {
            let prover_nodes = if plies <= prover::MOST_PLIES {
                budget.tell(format!("proof search: {plies} plies"));
                let winner = winner_within(&mut prover, query, plies)?;
                let nodes = prover.nodes.load(Ordering::Relaxed);
                if let Some(side) = winner {
                    let proved = Proved {
                        claims: vec![Claim::Wins(side)],
                        method: ProofMethod::ProofSearch,
                        positions: nodes,
                        exact_to: Rank::MAX,
                    };
                    return proved.solution(&mut prover, query, budget, self.extras);
                }
                progress.plies_searched = plies;
                nodes
            } else if graph_is_full {
                break;
            } else {
                // The prover has stopped, so the graph need not wait for it.
                u64::MAX
            };

            let share = FIRST_GRAPH + (prover_nodes / PROVER_NODES_PER_GRAPH_NODE) as usize;
            let size = if is_wide && plies < WIDE_GRAPH_PLIES {
                WIDE_GRAPH
            } else {
                share.min(4 * graph.len().max(FIRST_GRAPH))
            };
            if graph_is_full || size < 2 * last_solved_size {
                continue;
            }
            budget.tell(format!("graph: {} positions", graph.len()));
            graph_is_full = graph.grow(size, budget).is_err();
            last_solved_size = graph.len();
            progress.graph_positions = graph.len();

            let has_waited = prover_nodes > PROVER_NODES_BEFORE_TABLES;
            let predecessors = Predecessors::new(&graph);
            let mut solved = graph.solve_root(&predecessors);
            if solved.is_none() && (graph.is_explored() || has_waited) && !graph.knows_endgames() {
                graph_is_full |= graph.ask_tables(&mut self.tables, budget).is_err();
                solved = graph.solve_root(&predecessors);
            }
            // A win that may not be the quickest waits a while for the prover to find its length.
            if let Some(solved) = solved
                && (solved[0].at_root() <= Some(graph.exact_to()) || has_waited)
            {
                let endgames = TableProof { tables: &mut self.tables, budget };
                return graph_solution(&graph, &predecessors, solved, endgames, query, self.extras);
            }
            budget.check_time()?;
        }
        Err(Exhausted::Memory)
    }
}

fn is_for_tables(query: Query) -> bool {
    query.aim.is_none() && query.start().position.board().occupied().len() <= MOST_MEN
}

/// The side that can force its win within so many plies, given that neither can in fewer.
fn winner_within(
    prover: &mut Prover,
    query: Query,
    plies: Rank,
) -> Result<Option<Color>, Exhausted> {
    let mover = query.start().position.turn();
    for side in Color::BOTH {
        let possible = match query.aim {
            // Only the side that makes the last move can mate with it.
            None => (side == mover) == (plies % 2 == 1),
            Some(aim) => side != aim.side || !matches!(aim.goals.last(), Some(Goal::Always(_))),
        };
        if possible && prover.proves(side, plies)? {
            return Ok(Some(side));
        }
    }
    Ok(None)
}

/// The solution from a graph on which the claims of the root's result have been solved.
fn graph_solution(
    graph: &GameGraph,
    predecessors: &Predecessors,
    mut solved: Vec<RankedClaim>,
    endgames: TableProof,
    query: Query,
    extras: Extras,
) -> Result<Solution, Exhausted> {
    let proved = Proved {
        claims: solved.iter().map(|ranked| ranked.claim).collect(),
        method: ProofMethod::Graph,
        positions: graph.len() as u64,
        exact_to: graph.exact_to(),
    };
    if extras.printout {
        graph.solve_other_claims(&mut solved, predecessors);
    }
    let budget = endgames.budget;
    let held = graph.bytes().min(budget.free_bytes());
    budget.take(held)?;
    let solution =
        proved.solution(&mut GraphProof { graph, solved, endgames }, query, budget, extras);
    budget.give_back(held);
    solution
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::position;

    #[test]
    fn a_mate_in_one_or_two_is_proved_without_a_large_graph() {
        for (fen, moves) in [
            ("4R3/1qp3pk/7p/1pPn1P1Q/1P5P/r7/8/2R3K1 w - -", 1),
            // Morphy's opera game: 16. Qb8+ Nxb8 17. Rd8#.
            ("4kb1r/p2n1ppp/4q3/4p1B1/4P3/1Q6/PPP2PPP/2KR4 w k -", 2),
        ] {
            let root = position(fen);
            let mut progress = Unknown::new();
            let mut solver = Solver::new(Duration::MAX, 2_048);
            let found = solver.by_search(Query::new(&root, None), &mut progress).unwrap();
            assert_eq!(found.mate(), Some(moves));
            assert!(progress.graph_positions < FIRST_GRAPH / 10, "{fen}");
        }
    }

    #[test]
    fn a_short_mate_stands_if_the_time_runs_out_on_the_tables() {
        // The pawn promotes with mate.
        let root = position("k7/2P5/1K6/8/8/8/7r/2R5 w - -");
        let query = Query::new(&root, None);
        let mut solver = Solver::new(Duration::MAX, 2_048);
        let found = solver.by_search(query, &mut Unknown::new()).unwrap();
        assert!(!found.is_complete());

        solver.budget.time = Duration::ZERO;
        assert_eq!(solver.by_tables(query).err(), Some(Exhausted::Time));
        assert_eq!(solver.complete_by_tables(query, found).unwrap().mate(), Some(1));
    }
}
