//! Whether one node's value and its children's bounds are as alpha-beta requires.

use std::borrow::Cow;

use super::search::SearchStart;
use crate::eval::Value;
use crate::rules::{Color, Move};
use crate::search::record::Node;
use crate::search::vocabulary::{End, GameKind, Purpose, Skip};
use crate::search::{BackingUp, Window};

pub type Check = Result<(), &'static str>;

pub fn require(holds: bool, otherwise: &'static str) -> Check {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// What a search's scheme and settings decide of the shape of its trees.
#[derive(Clone, Copy, Default)]
pub struct TreeShape {
    backing_up: BackingUp,
    sorts_root_moves: bool,
    pub table_ends_lines: bool,
    /// The first ply at which a line may have been ended for its length.
    line_limit: Option<u8>,
}

impl TreeShape {
    pub fn of(start: &SearchStart) -> Self {
        let rules = start.scheme.rules();
        let is_black = start.fen.split_whitespace().nth(1) == Some("b");
        let mover = if is_black { Color::Black } else { Color::White };
        Self {
            backing_up: rules.backing_up(),
            sorts_root_moves: rules.sorts_root_moves(),
            table_ends_lines: rules.table_ends_lines(),
            line_limit: rules.line_limit(start.line_limit, mover),
        }
    }
}

/// A node, and what its children have shown so far.
pub struct Tally<'n> {
    pub node: Cow<'n, Node>,
    shape: TreeShape,
    /// The best of the empty move and the children's offers.
    best: Option<Value>,
    offers: usize,
    /// The moves that passed a first look and have not been searched again.
    owed: Vec<Move>,
    best_safety: Option<Value>,
    /// The latest of the tests that may end or extend the node, and its value to this node's mover.
    tested: Option<(Purpose, Value)>,
    /// Whether a singular test has found no rival.
    has_singular_move: bool,
    /// The bounds of the first preliminary forced game.
    preliminary: Option<Window>,
    children: usize,
}

impl<'n> Tally<'n> {
    pub fn new(node: Cow<'n, Node>, shape: TreeShape) -> Self {
        let best = node.outcome.as_ref().and_then(|outcome| outcome.empty_move);
        Self {
            node,
            shape,
            best,
            offers: 0,
            owed: Vec::new(),
            best_safety: None,
            tested: None,
            has_singular_move: false,
            preliminary: None,
            children: 0,
        }
    }

    pub fn add(&mut self, child: &Node) -> Check {
        let Window { alpha, beta } = self.node.window;
        let now = Window { alpha: self.best.map_or(alpha, |best| best.max(alpha)), beta };
        let (asked, value) = (child.window.flipped(), child.value().map(|value| -value));
        self.children += 1;
        self.best = self.best.max(child.offer());
        self.owed.retain(|&mv| Some(mv) != child.arrival.mv);
        self.offers += usize::from(child.offer().is_some());
        let purpose = child.arrival.purpose;
        let fits = match purpose {
            Purpose::SafetyTest => {
                self.best_safety = self.best_safety.max(value);
                // With an open window, the first move to search is found as the bounds close in.
                let closing_in = alpha.material() != beta.material() && asked.alpha > alpha.floor();
                asked.beta == beta.ceiling() && (asked.alpha == alpha.floor() || closing_in)
            }
            Purpose::ActivityTest => child.window == Window::above(alpha.ceiling()),
            // Every move gets the same bounds, one of them open, whatever the others came to.
            Purpose::Preliminary => {
                let first = *self.preliminary.get_or_insert(asked);
                self.shape.sorts_root_moves && asked == first && asked.beta.is_decisive()
            }
            Purpose::NullMove if self.shape.sorts_root_moves => {
                self.best = self.best.max(value);
                self.node.ply == 0 && asked == now
            }
            Purpose::NullMove => {
                self.tested = value.map(|value| (purpose, value));
                asked == Window::above(beta.plus(-1))
            }
            Purpose::ProbCutTest => {
                self.tested = value.map(|value| (purpose, value));
                !asked.is_wide() && asked.alpha >= beta
            }
            Purpose::RazorTest => {
                self.tested = child.value().map(|value| (purpose, value));
                child.window == now
            }
            Purpose::SingularTest => {
                self.tested = child.value().map(|value| (purpose, value));
                self.has_singular_move = child.value() <= Some(child.window.alpha);
                !child.window.is_wide()
            }
            Purpose::Singular => {
                require(self.has_singular_move, "no test found it singular")?;
                asked == now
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

    /// Whether a node that fails hard could have this value: the best offer, or else the lower bound, or below a
    /// bound that only a mate fails to pass, any mate.
    fn is_held_to_bounds(&self, value: Value) -> bool {
        let alpha = self.node.window.alpha;
        match self.best.filter(|&best| best > alpha) {
            Some(best) => value == best,
            None if alpha.is_decisive() => value <= alpha && Some(value) >= self.best,
            None => value == alpha,
        }
    }

    pub fn close(&self) -> Check {
        let (node, window) = (&self.node, self.node.window);
        let Some((value, outcome)) = node.value().zip(node.outcome.as_ref()) else { return Ok(()) };
        let leaf = require(self.children == 0, "it ended at once, yet has children");
        // A futile move is given the most that it could have been worth, and no move at all the bound.
        let has_hoped = outcome.skipped.iter().any(|&(_, reason)| {
            node.game == GameKind::Absolute || matches!(reason, Skip::Futility | Skip::LeftOut)
        });
        let is_hope = has_hoped && Some(value) > self.best && value <= window.alpha;
        let is_backed_up = match self.shape.backing_up {
            BackingUp::FailHard => self.is_held_to_bounds(value),
            BackingUp::FailSoft => Some(value) == self.best || is_hope,
        };
        let backed_up = require(is_backed_up, "its value is not the best of its children's");
        let is_unlisted =
            |&(_, reason): &(Move, Skip)| self.shape.sorts_root_moves && reason == Skip::NotListed;
        require(
            node.game != GameKind::Absolute
                || node.depth == 1
                || outcome.skipped.iter().all(is_unlisted),
            "it skipped a move before the last ply",
        )?;
        let found_by =
            |test| self.tested.filter(|&(purpose, _)| purpose == test).map(|(_, value)| value);
        let is_cut_by = |test| found_by(test) >= Some(value) && value >= window.beta;
        match outcome.end {
            End::CutOff => {
                backed_up.and(require(value >= window.beta, "it was cut off below its upper bound"))
            }
            // Material alone has passed the upper bound, and the node gives that bound.
            End::EmptyMove
                if self.shape.backing_up == BackingUp::FailHard
                    && outcome.empty_move > Some(value) =>
            {
                leaf.and(require(value == window.beta, "its value is not the empty move's"))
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
                    !all_moves
                        || self.offers + outcome.skipped.len()
                            == node.position.board().count_moves() as usize,
                    "not every move was searched",
                )
            }
            End::Mate => leaf.and(require(
                node.position.is_mate() && value.is_decisive() && value < Value::DRAW,
                "it is not mate",
            )),
            End::Draw => leaf.and(require(value == Value::DRAW, "it has not the value of a draw")),
            End::Table => leaf,
            End::MateDistance => {
                leaf.and(require(!window.contains(value), "its value settles nothing"))
            }
            End::StaticMargin => {
                leaf.and(require(value >= window.beta, "it was pruned below its upper bound"))
            }
            End::NullMove => {
                require(is_cut_by(Purpose::NullMove), "the null move did not reach the bound")
            }
            End::ProbCut => require(is_cut_by(Purpose::ProbCutTest), "no capture passed the bound"),
            End::MultiCut => {
                require(is_cut_by(Purpose::SingularTest), "no other move reached the bound")
            }
            End::Razoring => require(
                found_by(Purpose::RazorTest) == Some(value) && value <= window.alpha,
                "the forced game did not stay below the bound",
            ),
            End::AllLosing => require(
                Some(value) == self.best_safety && value.material() < window.alpha.material(),
                "not all its moves lose",
            ),
            End::LineLimit => leaf.and(backed_up).and(require(
                self.shape.line_limit.is_some_and(|limit| node.ply >= limit),
                "its line has not reached the limit",
            )),
            End::Stopped => Ok(()),
        }
    }
}
