//! The game graph, built outwards from the root, and fixed points over as much of it as there is.
//!
//! A state that has not been expanded counts against whatever is claimed, so nothing proved on a
//! part of the graph can be undone by the rest.

use rustc_hash::FxHashMap;

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, Proof, Question, Rank, State};
use super::tables::{Endgames, FEW_MEN};
use crate::rules::{Chessbyte, Color};

/// With room for the lists to have just doubled, and for the fixed point's own.
const BYTES_A_NODE: usize = 260;
const BYTES_AN_EDGE: usize = 12;

struct Node {
    key: Chessbyte,
    stage: u8,
    turn: Color,
    fate: Fate,
    /// Where its successors end in [`Graph::edges`].
    edges_end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Unexpanded,
    Expanded,
    /// Few enough men for the tables, which have not been asked yet.
    Endgame,
    Known {
        winner: Option<Color>,
        plies: Rank,
    },
}

pub struct Graph<'a> {
    question: Question<'a>,
    nodes: Vec<Node>,
    numbers: FxHashMap<(Chessbyte, u8), u32>,
    edges: Vec<u32>,
    /// The nodes before this one have been seen to.
    next: usize,
    /// Every node nearer the root than this has been, and so have those before `layer_end`.
    pub depth: Rank,
    layer_end: usize,
}

impl<'a> Graph<'a> {
    pub fn new(question: Question<'a>) -> Self {
        let mut graph = Self {
            question,
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
            edges: Vec::new(),
            next: 0,
            depth: 0,
            layer_end: 1,
        };
        graph.number(&question.start());
        graph
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        BYTES_A_NODE * self.nodes.len() + BYTES_AN_EDGE * self.edges.len()
    }

    pub fn is_explored(&self) -> bool {
        self.next == self.nodes.len()
    }

    /// Whether the tables have been asked about every node that is theirs.
    pub fn knows_endgames(&self) -> bool {
        self.nodes.iter().all(|node| node.fate != Fate::Endgame)
    }

    fn number(&mut self, state: &State) -> u32 {
        let key = state.position.key();
        *self.numbers.entry((key, state.stage)).or_insert_with(|| {
            let in_tables =
                self.question.aim.is_none() && state.position.board().occupied().len() <= FEW_MEN;
            let fate = state
                .over
                .map_or(if in_tables { Fate::Endgame } else { Fate::Unexpanded }, |winner| {
                    Fate::Known { winner, plies: 0 }
                });
            self.nodes.push(Node {
                key,
                stage: state.stage,
                turn: state.position.turn(),
                fate,
                edges_end: 0,
            });
            self.nodes.len() as u32 - 1
        })
    }

    fn state(&self, node: &Node) -> Option<State> {
        Some(State {
            position: node.key.decode().ok()?.position().ok()?,
            stage: node.stage,
            over: None,
        })
    }

    /// Expands nodes, nearest first, until there are so many.
    pub fn grow(&mut self, size: usize, budget: &Budget) -> Result<(), Exhausted> {
        while !self.is_explored() && self.len() < size {
            if self.next.is_multiple_of(64) {
                budget.check_time().and(budget.check_room(self.bytes()))?;
            }
            if let Some(state) = self
                .state(&self.nodes[self.next])
                .filter(|_| self.nodes[self.next].fate == Fate::Unexpanded)
            {
                for mv in state.position.legal_moves() {
                    let successor = self.number(&self.question.after(&state, mv));
                    self.edges.push(successor);
                }
                self.nodes[self.next].fate = Fate::Expanded;
            }
            self.nodes[self.next].edges_end = self.edges.len();
            self.next += 1;
            if self.next == self.layer_end {
                (self.depth, self.layer_end) = (self.depth.saturating_add(1), self.len());
            }
        }
        Ok(())
    }

    pub fn ask_tables(&mut self, Endgames { tables, budget }: Endgames) -> Result<(), Exhausted> {
        budget.take(self.bytes())?;
        let asked = (0..self.len()).try_for_each(|number| {
            if self.nodes[number].fate == Fate::Endgame
                && let Some(state) = self.state(&self.nodes[number])
            {
                if !tables.has(state.position.board()) {
                    tables.prepare(state.position.board(), budget)?;
                }
                let (winner, plies) = tables.solve(state.position.board(), budget)?.unzip();
                self.nodes[number].fate = Fate::Known { winner, plies: plies.unwrap_or(0) };
            }
            Ok(())
        });
        budget.give_back(self.bytes());
        asked
    }

    fn successors(&self, node: usize) -> &[u32] {
        let start = node.checked_sub(1).map_or(0, |before| self.nodes[before].edges_end);
        if node < self.next { &self.edges[start..self.nodes[node].edges_end] } else { &[] }
    }

    /// For each node, the rank of the claim if it is proved there. Later stages are solved first.
    pub fn solve(&self, claim: Claim, predecessors: &Predecessors) -> Vec<Option<Rank>> {
        let known = |node: &Node| match node.fate {
            Fate::Known { winner, plies } if claim.accepts(winner) => {
                Some(if let Claim::Wins(_) = claim { plies } else { 0 })
            }
            _ => None,
        };
        let mut ranks: Vec<_> = self.nodes.iter().map(known).collect();
        for stage in (0..self.question.stages()).rev() {
            let inside = |node: usize| {
                self.nodes[node].stage == stage && self.nodes[node].fate == Fate::Expanded
            };
            if claim.accepts(self.question.endless_winner(stage)) {
                // The side holds out wherever its opponent cannot force the play to a lost node.
                let lost = (0..self.len())
                    .map(|node| (!inside(node) && ranks[node].is_none()).then_some(0))
                    .collect();
                let forced = self.attract(!claim.side(), lost, inside, predecessors);
                (0..self.len())
                    .filter(|&node| inside(node) && forced[node].is_none())
                    .for_each(|node| ranks[node] = Some(0));
            } else {
                ranks = self.attract(claim.side(), ranks, inside, predecessors);
            }
        }
        ranks
    }

    /// Adds the claims that do not hold at the root, by which a wrong move is refuted.
    pub fn solve_the_other_claims(&self, ranks: &mut Ranks) {
        let predecessors = Predecessors::new(self);
        for claim in Color::BOTH.into_iter().flat_map(|it| [Claim::Wins(it), Claim::Survives(it)]) {
            if ranks.iter().all(|(solved, _)| *solved != claim) {
                ranks.push((claim, self.solve(claim, &predecessors)));
            }
        }
    }

    /// Ranks the nodes `inside` from which `side` can force the play to a ranked one.
    fn attract(
        &self,
        side: Color,
        mut ranks: Vec<Option<Rank>>,
        inside: impl Fn(usize) -> bool,
        predecessors: &Predecessors,
    ) -> Vec<Option<Rank>> {
        let needed = |node: usize| {
            if self.nodes[node].turn == side { 1 } else { self.successors(node).len() as u16 }
        };
        let mut missing: Vec<_> = (0..self.len()).map(needed).collect();
        let mut by_rank = std::collections::BTreeMap::<Rank, Vec<u32>>::new();
        ranks.iter().zip(0..).for_each(|(rank, node)| {
            rank.iter().for_each(|&rank| by_rank.entry(rank).or_default().push(node))
        });
        while let Some((rank, nodes)) = by_rank.pop_first() {
            for &earlier in nodes.into_iter().flat_map(|node| predecessors.of(node)) {
                let node = earlier as usize;
                if ranks[node].is_none() && inside(node) {
                    missing[node] -= 1;
                    if missing[node] == 0 {
                        ranks[node] = Some(rank.saturating_add(1));
                        by_rank.entry(rank.saturating_add(1)).or_default().push(earlier);
                    }
                }
            }
        }
        ranks
    }
}

/// The graph's edges, reversed.
pub struct Predecessors {
    starts: Vec<usize>,
    nodes: Vec<u32>,
}

impl Predecessors {
    pub fn new(graph: &Graph) -> Self {
        let (mut starts, mut nodes) = (vec![0; graph.len() + 1], vec![0; graph.edges.len()]);
        graph.edges.iter().for_each(|&node| starts[node as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        for earlier in 0..graph.next {
            for &node in graph.successors(earlier) {
                starts[node as usize] -= 1;
                nodes[starts[node as usize]] = earlier as u32;
            }
        }
        Self { starts, nodes }
    }

    fn of(&self, node: u32) -> &[u32] {
        &self.nodes[self.starts[node as usize]..self.starts[node as usize + 1]]
    }
}

/// Some claims, each with its rank at every node.
pub type Ranks = Vec<(Claim, Vec<Option<Rank>>)>;

/// A graph with the claims that hold at its root.
pub struct GraphProof<'a> {
    pub graph: &'a Graph<'a>,
    pub ranks: Ranks,
    pub endgames: Endgames<'a>,
}

impl Proof for GraphProof<'_> {
    fn rank(&mut self, claim: Claim, state: &State) -> Result<Option<Rank>, Exhausted> {
        let number = self
            .graph
            .numbers
            .get(&(state.position.key(), state.stage))
            .map(|&number| number as usize);
        match (number, self.ranks.iter().find(|(solved, _)| *solved == claim)) {
            // Play goes on below the nodes that the tables answered.
            _ if self.endgames.tables.has(state.position.board())
                && self.graph.question.aim.is_none() =>
            {
                self.endgames.rank(claim, state)
            }
            (Some(number), Some((_, ranks))) => Ok(ranks[number]),
            _ => Ok(None),
        }
    }
}
