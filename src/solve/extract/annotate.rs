//! Chooses the lines of an extract, and its marks.

use super::{Criterion, Extract, ExtractNode, MoveComment, MoveMark, TryResult};
use crate::rules::{Move, Position};
use crate::solve::budget::Exhausted;
use crate::solve::claim::{Claim, GameState, Rank};
use crate::solve::lines::{LineFinder, captures_or_queens};
use crate::solve::solution::Solution;
use crate::solve::variations::Edge;

/// Side lines branch off within so many plies, which is where a study's point lies.
const ANNOTATED_PLIES: usize = 24;
/// A choice is hard if no more than so many moves succeed, and some fail.
const FEW_GOOD_MOVES: usize = 3;
const TRIES_PER_MOVE: usize = 2;
const DEFENCES_PER_MOVE: usize = 2;
const REFUTATION_PLIES: usize = 5;

/// A state, and the plies that lead to it from the root.
#[derive(Clone, Copy)]
struct LinePoint {
    ply: usize,
    state: GameState,
}

/// The legal moves at a point, by whether the player is proved to fall short after them.
#[derive(Default)]
struct SplitMoves {
    failing: Vec<Move>,
    others: Vec<Move>,
}

/// The player's moves at a point.
struct Alternatives {
    good: Vec<Move>,
    failing: Vec<Move>,
    has_only_move: bool,
    is_hard: bool,
}

/// A move of the player that fails.
struct Try {
    mv: Move,
    is_tempting: bool,
    refutations: Vec<Move>,
}

struct Annotator<'a> {
    lines: LineFinder<'a>,
    extract: Extract,
}

impl Extract {
    pub fn of(
        lines: LineFinder,
        solution: &Solution,
        criterion: Criterion,
    ) -> Result<Self, Exhausted> {
        let extract = Self {
            root: *lines.query.root,
            aim: lines.query.aim.cloned(),
            winner: solution.winner,
            criterion,
            nodes: vec![ExtractNode::default()],
        };
        let mut annotator = Annotator { lines, extract };
        for (node, point) in annotator.add_principal_lines(solution) {
            if point.state.position.turn() == annotator.extract.player() {
                annotator.annotate_choice(node, point)?;
            } else if point.ply < ANNOTATED_PLIES {
                annotator.add_defences(node, point)?;
            }
        }
        Ok(annotator.extract)
    }
}

impl Annotator<'_> {
    /// Adds the main line and the sharpest defence. Gives the nodes from which they go on, each
    /// with its point, the nearest to the root first.
    fn add_principal_lines(&mut self, solution: &Solution) -> Vec<(usize, LinePoint)> {
        let mut points = self.add_line(&solution.line);
        if let Some(sharpest) = &solution.sharpest_line {
            let first_new = self.extract.nodes.len();
            points
                .extend(self.add_line(sharpest).into_iter().filter(|&(node, _)| node >= first_new));
            if let Some(node) = self.extract.nodes.get_mut(first_new) {
                node.comment = Some(MoveComment::SharpestDefence);
            }
        }
        points.sort_by_key(|(_, point)| point.ply);
        points
    }

    /// Adds as much of a line from the root as there is room for. Gives the nodes before its moves.
    fn add_line(&mut self, line: &[Move]) -> Vec<(usize, LinePoint)> {
        let mut node = 0;
        let mut point = LinePoint { ply: 0, state: self.lines.query.start() };
        let mut points = Vec::new();
        for &mv in line {
            let Some(next) = self.extract.add_move(node, mv) else { break };
            points.push((node, point));
            node = next;
            point = self.after(point, mv);
        }
        points
    }

    fn after(&self, point: LinePoint, mv: Move) -> LinePoint {
        LinePoint { ply: point.ply + 1, state: self.lines.query.after(&point.state, mv) }
    }

    fn is_proved(&mut self, claim: Claim, point: LinePoint) -> Result<bool, Exhausted> {
        Ok(self.lines.proof.rank(claim, &point.state)?.is_some())
    }

    /// Whether the player is proved to fall short here.
    fn fails(&mut self, point: LinePoint) -> Result<bool, Exhausted> {
        let player = self.extract.player();
        let only_a_win_will_do = self.extract.winner.is_some() && self.extract.aim.is_none();
        match self.extract.criterion {
            Criterion::WinsWithin(plies) => match plies.checked_sub(point.ply as Rank) {
                Some(left) => Ok(!self.lines.proof.wins_within(player, &point.state, left)?),
                None => Ok(true),
            },
            Criterion::KeepsResult if only_a_win_will_do => {
                self.is_proved(Claim::Survives(!player), point)
            }
            Criterion::KeepsResult => self.is_proved(Claim::Wins(!player), point),
        }
    }

    fn split_moves(&mut self, point: LinePoint) -> Result<SplitMoves, Exhausted> {
        let mut moves = SplitMoves::default();
        if point.state.over.is_some() {
            return Ok(moves);
        }
        for mv in point.state.position.legal_moves() {
            if self.fails(self.after(point, mv))? {
                moves.failing.push(mv);
            } else {
                moves.others.push(mv);
            }
        }
        Ok(moves)
    }

    fn alternatives(&mut self, point: LinePoint) -> Result<Alternatives, Exhausted> {
        let SplitMoves { failing, others } = self.split_moves(point)?;
        let has_only_move = !failing.is_empty() && others.len() == 1;
        let is_hard = !failing.is_empty() && others.len() <= FEW_GOOD_MOVES;
        let good = match self.extract.criterion {
            // Where the graph is not whole, some moves are proved neither way.
            Criterion::KeepsResult => self.lines.keeping(&point.state)?,
            Criterion::WinsWithin(_) => others,
        };
        Ok(Alternatives { good, failing, has_only_move, is_hard })
    }

    /// Marks the player's move as the only one, or names the few others that succeed.
    fn mark(&mut self, played: Edge, alternatives: &Alternatives) {
        let node = &mut self.extract.nodes[played.node];
        let others: Vec<_> =
            alternatives.good.iter().copied().filter(|&mv| mv != played.mv).collect();
        if alternatives.has_only_move {
            node.mark = Some(MoveMark::Only);
        } else if alternatives.is_hard && !others.is_empty() && node.comment.is_none() {
            node.comment = Some(MoveComment::Also(others));
        }
    }

    /// Marks the player's move, and adds the most tempting of those that fail.
    fn annotate_choice(&mut self, node: usize, point: LinePoint) -> Result<(), Exhausted> {
        let alternatives = self.alternatives(point)?;
        let position = point.state.position;
        let played = self.extract.nodes[node].edges[0];
        self.mark(played, &alternatives);
        let is_puzzle = alternatives.is_hard && !is_obvious(&position, played.mv);
        let is_first_move = point.ply < 2;
        if point.ply >= ANNOTATED_PLIES || !(is_puzzle || is_first_move) {
            return Ok(());
        }
        let mut tries = Vec::new();
        for mv in alternatives.failing {
            let tried = self.after(point, mv);
            let refutations = self.split_moves(tried)?.failing;
            let hangs = refutations.iter().any(|&reply| tried.state.position.is_capture(reply));
            let is_tempting = is_obvious(&position, mv);
            if is_tempting || !(hangs || mv.promotion().is_some()) {
                tries.push(Try { mv, is_tempting, refutations });
            }
        }
        // The fewer its refutations, the nearer a try comes to succeeding.
        tries.sort_by_key(|attempt| (!attempt.is_tempting, attempt.refutations.len()));
        for attempt in tries.iter().take(TRIES_PER_MOVE) {
            self.add_try(node, point, attempt)?;
        }
        Ok(())
    }

    fn add_try(&mut self, node: usize, point: LinePoint, attempt: &Try) -> Result<(), Exhausted> {
        let tried = self.after(point, attempt.mv);
        let player = self.extract.player();
        let (result, claims) = if self.extract.criterion != Criterion::KeepsResult {
            (TryResult::TooSlow, vec![])
        } else if self.is_proved(Claim::Wins(!player), tried)? {
            (TryResult::Loses, vec![Claim::Wins(!player)])
        } else if self.is_proved(Claim::Survives(player), tried)? {
            (TryResult::Draws, vec![Claim::Survives(player), Claim::Survives(!player)])
        } else {
            (TryResult::DoesNotWin, vec![])
        };
        let mut line = vec![attempt.mv];
        if claims.is_empty() {
            line.extend(attempt.refutations.first());
        } else {
            let mut lines =
                LineFinder { proof: self.lines.proof, query: self.lines.query, claims: &claims };
            let refutation = lines.main_line(tried.state)?;
            line.extend(cut_to_the_point(&tried.state.position, &refutation));
        }
        if let Some(added) = self.extract.add_side_line(node, &line) {
            let end = line.iter().fold(point.state.position, |position, &mv| position.after(mv));
            let is_stalemate = end.is_stalemate();
            self.extract.nodes[added.first].mark = Some(MoveMark::Try);
            self.extract.nodes[added.last].comment =
                Some(MoveComment::Refuted { result, is_stalemate });
        }
        Ok(())
    }

    /// Adds other defences to which the answer is hard to find.
    fn add_defences(&mut self, node: usize, point: LinePoint) -> Result<(), Exhausted> {
        let mut defences = Vec::new();
        for defence in point.state.position.legal_moves() {
            if self.extract.nodes[node].edges.iter().any(|edge| edge.mv == defence) {
                continue;
            }
            let defended = self.after(point, defence);
            let answers = self.alternatives(defended)?;
            if answers.is_hard
                && !answers.good.is_empty()
                && !answers.good.iter().any(|&mv| is_obvious(&defended.state.position, mv))
            {
                defences.push((defence, answers));
            }
        }
        defences.sort_by_key(|(_, answers)| answers.good.len());
        for (defence, answers) in defences.into_iter().take(DEFENCES_PER_MOVE) {
            let answer = answers.good[0];
            if let Some(added) = self.extract.add_side_line(node, &[defence, answer]) {
                self.mark(Edge { mv: answer, node: added.last }, &answers);
            }
        }
        Ok(())
    }
}

/// Whether a move is a capture, a new queen or a mate.
fn is_obvious(position: &Position, mv: Move) -> bool {
    captures_or_queens(position, mv) || position.after(mv).is_mate()
}

/// A refutation has made its point once the refuter has taken a man or made a queen, and any
/// recapture has been played.
fn cut_to_the_point<'a>(start: &Position, line: &'a [Move]) -> &'a [Move] {
    let line = &line[..line.len().min(REFUTATION_PLIES)];
    let mut position = *start;
    let mut point_is_made = false;
    for (ply, &mv) in line.iter().enumerate() {
        if point_is_made && !position.is_capture(mv) {
            return &line[..ply];
        }
        if ply % 2 == 0 && is_obvious(&position, mv) {
            point_is_made = true;
        }
        position = position.after(mv);
    }
    line
}
