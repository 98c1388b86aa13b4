//! Checks that a trace's values back up as alpha-beta requires.
//!
//! That each child is its parent plus its move is checked whenever a block is read.

use std::io::{self};

use super::Trace;
use super::draws::Line;
use super::node::{Item, Node};
use super::reader::Flaw;
use crate::eval::Value;
use crate::rules::Move;
use crate::search::Window;
use crate::search::vocabulary::{End, GameKind, Purpose};

const MOST_FAULTS: usize = 20;

#[derive(Debug, Default, serde::Serialize)]
pub struct Verdict {
    pub nodes: u64,
    pub searches: u64,
    /// The first few.
    pub faults: Vec<String>,
}

impl Verdict {
    fn fault(&mut self, fault: String) {
        if self.faults.len() < MOST_FAULTS {
            self.faults.push(fault);
        }
    }

    fn check(&mut self, id: u64, check: Check) {
        check.unwrap_or_else(|why| self.fault(format!("node {id}: {why}")));
    }
}

type Check = Result<(), &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Check {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub fn verify(trace: &mut Trace) -> io::Result<Verdict> {
    let flaws = trace.flaws.iter().filter(|&flaw| *flaw != Flaw::AtLimit);
    let mut verdict =
        Verdict { faults: flaws.map(Flaw::to_string).collect(), ..Verdict::default() };
    // With blocks missing, a value cannot be held against the children that are left.
    let whole = !trace.is_damaged();
    let (mut path, mut search_began_at) = (Vec::<Tally>::new(), 0);
    let mut line = Line::default();
    trace.read(|item| {
        match item {
            Item::Start(start) => {
                (verdict.searches, search_began_at) = (verdict.searches + 1, verdict.nodes);
                line = Line::of(start).unwrap_or_else(|| {
                    verdict.fault(format!("search {}: its game cannot be played", start.search));
                    Line::default()
                });
            }
            Item::Result(result) if whole && result.nodes != verdict.nodes - search_began_at => {
                verdict.fault(format!(
                    "search {} counted {} nodes, and the trace has {}",
                    result.search,
                    result.nodes,
                    verdict.nodes - search_began_at
                ));
            }
            Item::Result(_) => {}
            Item::Node(node) => {
                verdict.nodes += 1;
                while let Some(done) = path.pop_if(|open| Some(open.node.id) != node.parent) {
                    verdict.check(done.node.id, done.close());
                }
                path.last_mut()
                    .into_iter()
                    .for_each(|parent| verdict.check(node.id, parent.add(node)));
                line.enter(node);
                if whole && node.end() == Some(End::Draw) {
                    verdict.check(node.id, require(line.is_drawn(), "no rule makes it a draw"));
                }
                let tally = whole.then(|| Tally::new(node, path.last()));
                path.extend(tally);
            }
        }
        Ok(())
    })?;
    path.into_iter().for_each(|done| verdict.check(done.node.id, done.close()));
    Ok(verdict)
}

/// A node, and what its children have shown so far.
struct Tally {
    node: Node,
    /// The best of the empty move and the children's offers.
    best: Option<Value>,
    offered: Vec<Move>,
    /// The moves that passed a first look and have not been searched again.
    owed: Vec<Move>,
    best_safety: Option<Value>,
    after_null_move: Option<Value>,
    children: usize,
    /// Whether the node is a part of one of the active scheme's tests, which need no line.
    in_test: bool,
}

impl Tally {
    fn new(node: &Node, parent: Option<&Self>) -> Self {
        let best = node.outcome.as_ref().and_then(|outcome| outcome.empty_move);
        let (offered, owed) = (Vec::new(), Vec::new());
        Self {
            node: node.clone(),
            best,
            offered,
            owed,
            best_safety: None,
            after_null_move: None,
            children: 0,
            in_test: node.arrival.purpose.is_test() || parent.is_some_and(|parent| parent.in_test),
        }
    }

    fn add(&mut self, child: &Node) -> Check {
        let Window { alpha, beta } = self.node.window;
        let now = Window { alpha: self.best.map_or(alpha, |best| best.max(alpha)), beta };
        let (asked, value) = (child.window.flipped(), child.value().map(|value| -value));
        self.children += 1;
        self.best = self.best.max(child.offer());
        self.owed.retain(|&mv| Some(mv) != child.arrival.mv);
        self.offered.extend(child.offer().and(child.arrival.mv));
        let fits = match child.arrival.purpose {
            Purpose::SafetyTest => {
                self.best_safety = self.best_safety.max(value);
                // With an open window, the first move to search is found as the bounds close in.
                let closing_in = alpha.material() != beta.material() && asked.alpha > alpha.floor();
                asked.beta == beta.ceiling() && (asked.alpha == alpha.floor() || closing_in)
            }
            Purpose::ActivityTest => child.window == Window::above(alpha.ceiling()),
            Purpose::NullMove => {
                self.after_null_move = value;
                asked == Window::above(beta.plus(-1))
            }
            Purpose::Scout | Purpose::Reduced => {
                self.owed.extend(child.arrival.mv.filter(|_| child.offer().is_none()));
                asked == Window::above(asked.alpha) && asked.alpha <= now.alpha
            }
            // A root that keeps several lines, or settles a tie, asks about lower values too.
            _ => {
                asked == now
                    || (self.node.ply == 0 && asked.beta == beta && asked.alpha < now.alpha)
            }
        };
        require(
            self.node.value().is_none() || value.is_some(),
            "its search was not finished, but its parent's was",
        )?;
        require(now.alpha < beta, "it was searched after a cut-off")?;
        require(fits || self.node.outcome.is_none(), "its bounds do not follow from its parent's")
    }

    fn close(&self) -> Check {
        let (node, window) = (&self.node, self.node.window);
        let Some((value, outcome)) = node.value().zip(node.outcome.as_ref()) else { return Ok(()) };
        let leaf = require(self.children == 0, "it ended at once, yet has children");
        let backed_up =
            require(Some(value) == self.best, "its value is not the best of its children's");
        match outcome.end {
            End::CutOff => {
                backed_up.and(require(value >= window.beta, "it was cut off below its upper bound"))
            }
            End::EmptyMove => backed_up.and(require(
                Some(value) == outcome.empty_move,
                "its value is not the empty move's",
            )),
            End::Searched => {
                let all_moves = node.game == GameKind::Absolute && node.ply > 0;
                backed_up?;
                require(value < window.beta, "it reached its upper bound with no cut-off")?;
                require(
                    self.owed.is_empty(),
                    "a move that passed a first look was not searched again",
                )?;
                require(
                    !all_moves || self.offered.len() == node.position.legal_moves().len(),
                    "not every move was searched",
                )
            }
            End::Mate => leaf.and(require(
                node.position.is_mate() && value.is_decisive() && value < Value::DRAW,
                "it is not mate",
            )),
            End::Draw => leaf.and(require(value == Value::DRAW, "it has not the value of a draw")),
            End::Table if self.in_test => leaf,
            End::Table | End::MateDistance => {
                leaf.and(require(!window.contains(value), "its value settles nothing"))
            }
            End::StaticMargin => {
                leaf.and(require(value >= window.beta, "it was pruned below its upper bound"))
            }
            End::NullMove => require(
                self.after_null_move >= Some(value) && value >= window.beta,
                "the null move did not reach the bound",
            ),
            End::AllLosing => require(
                Some(value) == self.best_safety && value.material() < window.alpha.material(),
                "not all its moves lose",
            ),
            End::Stopped => Ok(()),
        }
    }
}
