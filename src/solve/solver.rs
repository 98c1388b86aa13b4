//! Chooses a method, and runs it.

use std::io;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::budget::{Budget, Exhausted, News};
use super::claim::{Claim, Question, Rank};
use super::established::{Established, Extras};
use super::graph::{Graph, GraphProof, Predecessors, Ranks};
use super::logic::{Aim, Goal};
use super::prover::{self, Prover};
use super::solution::{Means, Shortfall, Solution, Unknown};
use super::tables::{Endgames, FEW_MEN, Folder, MOST_MEN, Tables};
use crate::rules::{Color, Position};

/// The graph may have so many nodes at first, and one more for every so many of the prover's.
const FIRST_GRAPH: usize = 30_000;
const PROVER_NODES_A_GRAPH_NODE: u64 = 20;
/// Tables take seconds, so a growing graph asks for them only after the prover has had this long.
const PROVER_NODES_BEFORE_TABLES: u64 = 20_000_000;
const PROVER_MEGABYTES: usize = 64;
/// The search may have this long, and a quarter of the time at most, before tables of five men begin.
const FIRST_LOOK: Duration = Duration::from_secs(1);
/// Tables no larger than this are made sooner than that.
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

    pub(crate) fn with(self, extras: Extras) -> Self {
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

    pub(crate) fn telling(mut self, listener: impl Fn(News) + Send + Sync + 'static) -> Self {
        self.budget.listener = Box::new(listener);
        self
    }

    /// Solves a position. Its clocks do not count.
    ///
    /// # Errors
    /// If the time or the memory runs out first. An answer is never a guess.
    pub fn solve(&mut self, root: &Position) -> Result<Solution, Unknown> {
        self.pursue(root, None)
    }

    /// Proves whether an aim can be forced. The winner is its side if so, and otherwise the other.
    ///
    /// # Errors
    /// If the time or the memory runs out first.
    pub fn solve_aim(&mut self, root: &Position, aim: &Aim) -> Result<Solution, Unknown> {
        self.pursue(root, Some(aim))
    }

    /// As [`Self::solve`], or for a reduced aim.
    pub(crate) fn pursue(
        &mut self,
        root: &Position,
        aim: Option<&Aim>,
    ) -> Result<Solution, Unknown> {
        self.pursue_for(Question::new(root, aim), self.budget.time)
    }

    pub(super) fn pursue_for(
        &mut self,
        question: Question,
        time: Duration,
    ) -> Result<Solution, Unknown> {
        let usual_time = std::mem::replace(&mut self.budget.time, time);
        self.budget.restart_clock();
        self.tables.begin_question();
        let mut unknown = Unknown::new();
        let solved = match is_for_tables(question) {
            true => self.by_tables_if_possible(question, &mut unknown),
            false => self.by_search(question, &mut unknown),
        };
        self.budget.time = usual_time;
        solved.map_err(|cause| Unknown { cause, tables: self.tables.count(), ..unknown })
    }

    pub(super) fn has_room_for_tables(&mut self, question: Question) -> bool {
        self.tables.begin_question();
        is_for_tables(question)
            && self.tables.foresee(question.start().position.board(), &self.budget).is_ok()
    }

    /// Tables of five men are costly, so the search answers what it can where they do not fit.
    fn by_tables_if_possible(
        &mut self,
        question: Question,
        unknown: &mut Unknown,
    ) -> Result<Solution, Exhausted> {
        let board = *question.start().position.board();
        let is_small = board.occupied().len() <= FEW_MEN;
        match self.tables.foresee(&board, &self.budget) {
            Ok(need) if is_small || need.new <= BYTES_MADE_AT_ONCE => self.by_tables(question),
            Ok(_) => {
                let time = self.budget.time;
                self.budget.time = FIRST_LOOK.min(time / 4);
                let found = self.search_in_the_room_left(question, &mut Unknown::new());
                self.budget.time = time;
                match found {
                    Ok(solution) if solution.is_whole() => Ok(solution),
                    Ok(solution) if solution.quickest && question.first_move.is_some() => {
                        Ok(solution)
                    }
                    _ => self.by_tables(question).or_else(|cause| found.or(Err(cause))),
                }
            }
            Err(need) => {
                let shortfall =
                    *unknown.shortfall.insert(Shortfall::of(need, self.tables.folder.is_some()));
                if is_small {
                    return Err(Exhausted::Memory);
                }
                if question.first_move.is_none() {
                    self.budget.warn(format!("{shortfall}, so only a search is tried"));
                }
                self.by_search(question, unknown)
            }
        }
    }

    fn by_search(
        &mut self,
        question: Question,
        unknown: &mut Unknown,
    ) -> Result<Solution, Exhausted> {
        self.tables.begin_question();
        self.tables.shed(&self.budget);
        self.search_in_the_room_left(question, unknown)
    }

    /// The prover's table comes out of the budget for as long as it lives.
    fn search_in_the_room_left(
        &mut self,
        question: Question,
        unknown: &mut Unknown,
    ) -> Result<Solution, Exhausted> {
        let megabytes = PROVER_MEGABYTES.min((self.budget.free_bytes() / 4) >> 20);
        self.budget.take(megabytes << 20)?;
        let solved = self.search(question, megabytes, unknown);
        self.budget.give_back(megabytes << 20);
        solved
    }

    fn by_tables(&mut self, question: Question) -> Result<Solution, Exhausted> {
        let board = *question.start().position.board();
        self.tables.prepare(&board, &self.budget)?;
        if self.extras.model {
            self.tables.shed(&self.budget);
        }
        let claims = match self.tables.solve(&board, &self.budget)? {
            Some((winner, _)) => vec![Claim::Wins(winner)],
            None => Color::BOTH.map(Claim::Survives).to_vec(),
        };
        let finding = Established {
            claims,
            method: Means::Tables,
            positions: self.tables.positions(),
            exact_to: Rank::MAX,
        };
        finding.answer(
            &mut Endgames { tables: &mut self.tables, budget: &self.budget },
            question,
            &self.budget,
            self.extras,
        )
    }

    /// The prover goes one ply deeper and the graph grows, turn about, until one of them knows.
    fn search(
        &mut self,
        question: Question,
        megabytes: usize,
        unknown: &mut Unknown,
    ) -> Result<Solution, Exhausted> {
        let budget = &self.budget;
        let (mut prover, mut graph) =
            (Prover::new(question, budget, megabytes)?, Graph::new(question));
        let (mut solved_at, mut out_of_room) = (0, false);
        for plies in 0..Rank::MAX {
            let searching = plies <= prover::MOST_PLIES;
            if searching {
                budget.tell(format!("proof search: {plies} plies"));
                if let Some(side) = winner_within(&mut prover, question, plies)? {
                    let positions = prover.nodes.load(Ordering::Relaxed);
                    let finding = Established {
                        claims: vec![Claim::Wins(side)],
                        method: Means::ProofSearch,
                        positions,
                        exact_to: Rank::MAX,
                    };
                    return finding.answer(&mut prover, question, budget, self.extras);
                }
                unknown.plies_searched = plies;
            } else if out_of_room {
                break;
            }
            let effort = if searching { prover.nodes.load(Ordering::Relaxed) } else { u64::MAX };
            let size = (FIRST_GRAPH + (effort / PROVER_NODES_A_GRAPH_NODE) as usize)
                .min(4 * graph.len().max(FIRST_GRAPH));
            if out_of_room || size < 2 * solved_at {
                continue;
            }
            budget.tell(format!("graph: {} positions", graph.len()));
            let mut grown = graph.grow(size, budget);
            (unknown.graph_positions, solved_at) = (graph.len(), graph.len());
            let mut found = solve_graph(&graph, question);
            if found.is_none()
                && (graph.is_explored() || effort > PROVER_NODES_BEFORE_TABLES)
                && !graph.knows_endgames()
            {
                grown = grown.and(graph.ask_tables(Endgames { tables: &mut self.tables, budget }));
                found = solve_graph(&graph, question);
            }
            // A win that may not be the quickest waits a while for the prover to find its length.
            if let Some((finding, mut ranks)) = found.filter(|(finding, ranks)| {
                ranks[0].1[0] <= Some(finding.exact_to) || effort > PROVER_NODES_BEFORE_TABLES
            }) {
                if self.extras.exhibit {
                    graph.solve_the_other_claims(&mut ranks);
                }
                let held = graph.bytes().min(budget.free_bytes());
                budget.take(held)?;
                let mut proof = GraphProof {
                    graph: &graph,
                    ranks,
                    endgames: Endgames { tables: &mut self.tables, budget },
                };
                let answer = finding.answer(&mut proof, question, budget, self.extras);
                budget.give_back(held);
                return answer;
            }
            budget.check_time()?;
            out_of_room = grown.is_err();
        }
        Err(Exhausted::Memory)
    }
}

fn is_for_tables(question: Question) -> bool {
    question.aim.is_none() && question.start().position.board().occupied().len() <= MOST_MEN
}

/// The side that can force its win within so many plies, given that neither can in fewer.
fn winner_within(
    prover: &mut Prover,
    question: Question,
    plies: Rank,
) -> Result<Option<Color>, Exhausted> {
    let mover = question.start().position.turn();
    for side in Color::BOTH {
        let possible = match question.aim {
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

/// The result at the root, if the graph so far proves one.
fn solve_graph(graph: &Graph, question: Question) -> Option<(Established, Ranks)> {
    let predecessors = Predecessors::new(graph);
    let prove = |claim| {
        Some((claim, graph.solve(claim, &predecessors))).filter(|(_, ranks)| ranks[0].is_some())
    };
    let win = Color::BOTH.into_iter().find_map(|side| prove(Claim::Wins(side)));
    let draw = || {
        Color::BOTH
            .into_iter()
            .map(|side| prove(Claim::Survives(side)).filter(|_| question.aim.is_none()))
            .collect()
    };
    let ranks: Ranks = win.map(|win| vec![win]).or_else(draw)?;
    let exact_to = match (graph.knows_endgames(), graph.is_explored()) {
        (true, true) => Rank::MAX,
        (true, false) => graph.depth,
        (false, _) => 0,
    };
    let claims = ranks.iter().map(|&(claim, _)| claim).collect();
    Some((
        Established { claims, method: Means::Graph, positions: graph.len() as u64, exact_to },
        ranks,
    ))
}
