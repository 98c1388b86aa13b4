//! The game graph, built outwards from the root, and fixed points over as much of it as there is.
//!
//! A state that has not been expanded counts against whatever is claimed, so nothing proved on a
//! part of the graph can be undone by the rest.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::budget::{Budget, Exhausted};
use super::claim::{Claim, GameOver, GameState, Proof, Query, Rank};
use super::tables::{TableProof, Tables};
use crate::rules::{Chessbyte, Color};

/// A node's bytes, with room for the lists to have just doubled and for the fixed point's own.
const BYTES_PER_NODE: usize = 260;
const BYTES_PER_EDGE: usize = 12;

struct GraphNode {
    key: Chessbyte,
    stage: u8,
    turn: Color,
    status: NodeStatus,
    /// Where the node's successors end in [`GameGraph::edges`].
    edges_end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum NodeStatus {
    Unexpanded,
    Expanded,
    /// Few enough men for the tables, which have not been asked yet.
    Endgame,
    Known {
        winner: Option<Color>,
        plies: Rank,
    },
}

pub struct GameGraph<'a> {
    query: Query<'a>,
    nodes: Vec<GraphNode>,
    numbers: FxHashMap<(Chessbyte, u8), u32>,
    edges: Vec<u32>,
    /// The first node that has not been visited.
    next: usize,
    /// Every node nearer the root than this has been visited.
    pub depth: Rank,
    /// The first node that is further from the root than `depth`.
    layer_end: usize,
}

impl<'a> GameGraph<'a> {
    pub fn new(query: Query<'a>) -> Self {
        let mut graph = Self {
            query,
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
            edges: Vec::new(),
            next: 0,
            depth: 0,
            layer_end: 1,
        };
        graph.number(&query.start());
        graph
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        BYTES_PER_NODE * self.nodes.len() + BYTES_PER_EDGE * self.edges.len()
    }

    pub fn is_explored(&self) -> bool {
        self.next == self.nodes.len()
    }

    /// Whether the tables have been asked about every node that is theirs.
    pub fn knows_endgames(&self) -> bool {
        self.nodes.iter().all(|node| node.status != NodeStatus::Endgame)
    }

    /// The number of a state's node, which is added if it is new.
    fn number(&mut self, state: &GameState) -> u32 {
        let key = state.position.key();
        *self.numbers.entry((key, state.stage)).or_insert_with(|| {
            let in_tables = self.query.aim.is_none() && state.position.board().has_few_men();
            let status = match state.over {
                Some(GameOver { winner }) => NodeStatus::Known { winner, plies: 0 },
                None if in_tables => NodeStatus::Endgame,
                None => NodeStatus::Unexpanded,
            };
            let turn = state.position.turn();
            self.nodes.push(GraphNode { key, stage: state.stage, turn, status, edges_end: 0 });
            self.nodes.len() as u32 - 1
        })
    }

    /// The state of a node at which the game is not over.
    fn state(&self, number: usize) -> Option<GameState> {
        let node = &self.nodes[number];
        let position = node.key.decode().ok()?.position().ok()?;
        Some(GameState { position, stage: node.stage, over: None })
    }

    /// Expands nodes, nearest first, until there are so many.
    pub fn grow(&mut self, size: usize, budget: &Budget) -> Result<(), Exhausted> {
        while !self.is_explored() && self.len() < size {
            if self.next.is_multiple_of(64) {
                budget.check_time()?;
                budget.check_room(self.bytes())?;
            }
            if self.nodes[self.next].status == NodeStatus::Unexpanded
                && let Some(state) = self.state(self.next)
            {
                for mv in state.position.legal_moves() {
                    let successor = self.number(&self.query.after(&state, mv));
                    self.edges.push(successor);
                }
                self.nodes[self.next].status = NodeStatus::Expanded;
            }
            self.nodes[self.next].edges_end = self.edges.len();
            self.next += 1;
            if self.next == self.layer_end {
                self.depth = self.depth.saturating_add(1);
                self.layer_end = self.len();
            }
        }
        Ok(())
    }

    /// Has the tables settle each node of few men, in the memory that the graph leaves them.
    pub fn ask_tables(&mut self, tables: &mut Tables, budget: &Budget) -> Result<(), Exhausted> {
        budget.take(self.bytes())?;
        let settled = self.settle_endgames(tables, budget);
        budget.give_back(self.bytes());
        settled
    }

    fn settle_endgames(&mut self, tables: &mut Tables, budget: &Budget) -> Result<(), Exhausted> {
        for number in 0..self.len() {
            if self.nodes[number].status == NodeStatus::Endgame
                && let Some(state) = self.state(number)
            {
                let board = state.position.board();
                if !tables.has(board) {
                    tables.prepare(board, budget)?;
                }
                self.nodes[number].status = match tables.solve(board, budget)? {
                    Some(mate) => {
                        NodeStatus::Known { winner: Some(mate.winner), plies: mate.plies }
                    }
                    None => NodeStatus::Known { winner: None, plies: 0 },
                };
            }
        }
        Ok(())
    }

    fn successors(&self, node: usize) -> &[u32] {
        if node >= self.next {
            return &[];
        }
        let start = if node == 0 { 0 } else { self.nodes[node - 1].edges_end };
        &self.edges[start..self.nodes[node].edges_end]
    }

    /// The claims that make up the root's result, if the graph so far proves one.
    pub fn solve_root(&self, predecessors: &Predecessors) -> Option<Vec<RankedClaim>> {
        for side in Color::BOTH {
            let wins = self.solve(Claim::Wins(side), predecessors);
            if wins.at_root().is_some() {
                return Some(vec![wins]);
            }
        }
        // An aim is met or prevented, and never drawn.
        if self.query.aim.is_some() {
            return None;
        }
        let mut draw = Vec::new();
        for side in Color::BOTH {
            let survives = self.solve(Claim::Survives(side), predecessors);
            survives.at_root()?;
            draw.push(survives);
        }
        Some(draw)
    }

    /// The highest rank that the graph so far shows to be the least possible.
    pub fn exact_to(&self) -> Rank {
        if !self.knows_endgames() {
            0
        } else if self.is_explored() {
            Rank::MAX
        } else {
            self.depth
        }
    }

    /// Adds the claims that are not part of the root's result, by which a wrong move is refuted.
    pub fn solve_other_claims(&self, solved: &mut Vec<RankedClaim>, predecessors: &Predecessors) {
        for side in Color::BOTH {
            for claim in [Claim::Wins(side), Claim::Survives(side)] {
                if solved.iter().all(|ranked| ranked.claim != claim) {
                    solved.push(self.solve(claim, predecessors));
                }
            }
        }
    }

    /// Ranks a claim at every node. Later stages are solved first.
    fn solve(&self, claim: Claim, predecessors: &Predecessors) -> RankedClaim {
        let known = |node: &GraphNode| match node.status {
            NodeStatus::Known { winner, plies } => claim.rank_of(winner, plies),
            _ => None,
        };
        let mut ranks: Vec<_> = self.nodes.iter().map(known).collect();
        for stage in (0..self.query.stages()).rev() {
            if !claim.accepts(self.query.endless_winner(stage)) {
                ranks = self.attractor(claim.side(), ranks, stage, predecessors);
                continue;
            }
            // The side holds out wherever its opponent cannot force the play to a lost node.
            let is_lost = |node| !self.is_expanded_in(node, stage) && ranks[node].is_none();
            let lost = (0..self.len()).map(|node| is_lost(node).then_some(0)).collect();
            let forced = self.attractor(!claim.side(), lost, stage, predecessors);
            for (node, rank) in ranks.iter_mut().enumerate() {
                if self.is_expanded_in(node, stage) && forced[node].is_none() {
                    *rank = Some(0);
                }
            }
        }
        RankedClaim { claim, ranks }
    }

    fn is_expanded_in(&self, node: usize, stage: u8) -> bool {
        self.nodes[node].stage == stage && self.nodes[node].status == NodeStatus::Expanded
    }

    /// Ranks the expanded nodes of a stage from which `side` can force the play to a ranked node.
    fn attractor(
        &self,
        side: Color,
        mut ranks: Vec<Option<Rank>>,
        stage: u8,
        predecessors: &Predecessors,
    ) -> Vec<Option<Rank>> {
        let needed = |node: usize| {
            if self.nodes[node].turn == side { 1 } else { self.successors(node).len() as u16 }
        };
        // For each node, how many more of its successors must be ranked before it is.
        let mut missing: Vec<_> = (0..self.len()).map(needed).collect();
        let mut by_rank = BTreeMap::<Rank, Vec<u32>>::new();
        for (&rank, node) in ranks.iter().zip(0..) {
            if let Some(rank) = rank {
                by_rank.entry(rank).or_default().push(node);
            }
        }
        while let Some((rank, nodes)) = by_rank.pop_first() {
            let next_rank = rank.saturating_add(1);
            for &earlier in nodes.into_iter().flat_map(|node| predecessors.of(node)) {
                let node = earlier as usize;
                if ranks[node].is_none() && self.is_expanded_in(node, stage) {
                    missing[node] -= 1;
                    if missing[node] == 0 {
                        ranks[node] = Some(next_rank);
                        by_rank.entry(next_rank).or_default().push(earlier);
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
    pub fn new(graph: &GameGraph) -> Self {
        let mut starts = vec![0; graph.len() + 1];
        for &node in &graph.edges {
            starts[node as usize] += 1;
        }
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }
        // Each list is filled from its end, which leaves `starts` at its beginning.
        let mut nodes = vec![0; graph.edges.len()];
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

pub struct RankedClaim {
    pub claim: Claim,
    /// For each node, the claim's rank if it is proved there.
    ranks: Vec<Option<Rank>>,
}

impl RankedClaim {
    pub fn at_root(&self) -> Option<Rank> {
        self.ranks[0]
    }
}

/// A graph with the claims that have been solved on it.
pub struct GraphProof<'a> {
    pub graph: &'a GameGraph<'a>,
    pub solved: Vec<RankedClaim>,
    pub endgames: TableProof<'a>,
}

impl Proof for GraphProof<'_> {
    fn rank(&mut self, claim: Claim, state: &GameState) -> Result<Option<Rank>, Exhausted> {
        // Play goes on below the nodes that the tables answered.
        if self.graph.query.aim.is_none() && self.endgames.tables.has(state.position.board()) {
            return self.endgames.rank(claim, state);
        }
        let number = self.graph.numbers.get(&(state.position.key(), state.stage));
        let ranked = self.solved.iter().find(|ranked| ranked.claim == claim);
        match (number, ranked) {
            (Some(&number), Some(ranked)) => Ok(ranked.ranks[number as usize]),
            _ => Ok(None),
        }
    }
}
