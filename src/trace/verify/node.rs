//! Whether one node's value and its children's bounds are as alpha-beta requires.

use std::borrow::Cow;

use crate::eval::Value;
use crate::rules::{Color, Move};
use crate::search::record::{Conclusion, Node};
use crate::search::vocabulary::{End, GameKind, Purpose, Skip};
use crate::search::{BackingUp, Window};
use crate::trace::search::SearchStart;

/// An error says what is wrong with a node.
pub type CheckResult = Result<(), &'static str>;

pub fn require(holds: bool, otherwise: &'static str) -> CheckResult {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// What a search's scheme and settings decide of the shape of its trees.
#[derive(Clone, Copy, Default)]
pub struct TreeShape {
    backing_up: BackingUp,
    sorts_root_moves: bool,
    table_ends_lines: bool,
    /// The first ply at which a line may have been ended for its length.
    line_limit: Option<u8>,
}

impl TreeShape {
    pub fn of(start: &SearchStart) -> Self {
        let rules = start.scheme.rules();
        let is_black = start.fen.split_whitespace().nth(1) == Some("b");
        let mover = if is_black { Color::Black } else { Color::White };
        let parameters = start.settings().unwrap_or_default().parameters;
        Self {
            backing_up: rules.backing_up(),
            sorts_root_moves: rules.sorts_root_moves(),
            table_ends_lines: rules.table_ends_lines(),
            line_limit: rules.line_limit(start.line_limit, &parameters, mover),
        }
    }

    /// Whether the table gave the node a value within its bounds, although the scheme keeps its
    /// best lines whole. That is allowed only within a test, which needs no line.
    pub fn has_line_cut_by_table(self, node: &Node) -> bool {
        !self.table_ends_lines
            && node.end() == Some(End::Table)
            && node.value_within_bounds().is_some()
    }
}

/// A node, and what its children have shown so far.
pub struct NodeCheck<'n> {
    pub node: Cow<'n, Node>,
    shape: TreeShape,
    /// The best of the empty move and the children's offers.
    best: Option<Value>,
    offers: usize,
    /// The moves that passed a first look and have not been searched again.
    owed: Vec<Move>,
    best_safety: Option<Value>,
    /// The latest of the tests that may end or extend the node, and its value to this node's mover.
    last_test: Option<(Purpose, Value)>,
    /// Whether a singular test has found no rival.
    has_singular_move: bool,
    /// The bounds of the first preliminary forced game.
    preliminary: Option<Window>,
    children: usize,
}

impl<'n> NodeCheck<'n> {
    pub fn new(node: Cow<'n, Node>, shape: TreeShape) -> Self {
        let best = node.outcome.as_ref().and_then(|outcome| outcome.empty_move);
        Self {
            node,
            shape,
            best,
            offers: 0,
            owed: Vec::new(),
            best_safety: None,
            last_test: None,
            has_singular_move: false,
            preliminary: None,
            children: 0,
        }
    }

    /// Takes in the next child. An error is the child's.
    pub fn add_child(&mut self, child: &Node) -> CheckResult {
        let current = self.current_window();
        self.note(child);
        if child.arrival.purpose == Purpose::Singular {
            require(self.has_singular_move, "no test found it singular")?;
        }
        require(
            self.node.value().is_none() || child.value().is_some(),
            "its search was not finished, but its parent's was",
        )?;
        require(current.alpha < current.beta, "it was searched after a cut-off")?;
        require(
            self.node.outcome.is_none() || self.bounds_follow(child, current),
            "its bounds do not follow from its parent's",
        )
    }

    /// The node's bounds, with the lower one raised to the best value so far.
    fn current_window(&self) -> Window {
        let Window { alpha, beta } = self.node.window;
        Window { alpha: self.best.map_or(alpha, |best| best.max(alpha)), beta }
    }

    /// Keeps what later children, and the node's own value, are checked against.
    fn note(&mut self, child: &Node) {
        let purpose = child.arrival.purpose;
        let offer = child.offer();
        let negated = child.value().map(|value| -value);
        self.children += 1;
        self.offers += usize::from(offer.is_some());
        self.best = self.best.max(offer);
        self.owed.retain(|&mv| Some(mv) != child.arrival.mv);
        match purpose {
            Purpose::SafetyTest => self.best_safety = self.best_safety.max(negated),
            Purpose::Preliminary if self.preliminary.is_none() => {
                self.preliminary = Some(child.window.flipped());
            }
            // A search that sorts its root's moves also tries a pass there, as one more move.
            Purpose::NullMove if self.shape.sorts_root_moves => self.best = self.best.max(negated),
            Purpose::NullMove | Purpose::ProbCutTest => {
                self.last_test = negated.map(|value| (purpose, value));
            }
            // Razor and singular tests keep the side to move, so their values are not negated.
            Purpose::RazorTest => self.last_test = child.value().map(|value| (purpose, value)),
            Purpose::SingularTest => {
                self.last_test = child.value().map(|value| (purpose, value));
                self.has_singular_move = child.value() <= Some(child.window.alpha);
            }
            Purpose::Scout | Purpose::Reduced if offer.is_none() => {
                self.owed.extend(child.arrival.mv);
            }
            _ => {}
        }
    }

    /// Whether a child has the bounds that its purpose calls for, when the node's are `current`.
    fn bounds_follow(&self, child: &Node, current: Window) -> bool {
        let Window { alpha, beta } = self.node.window;
        let asked = child.window.flipped();
        let is_root = self.node.ply == 0;
        match child.arrival.purpose {
            Purpose::SafetyTest => {
                // With an open window, the first move to search is found as the bounds close in.
                let closing_in = alpha.material() != beta.material() && asked.alpha > alpha.floor();
                asked.beta == beta.ceiling() && (asked.alpha == alpha.floor() || closing_in)
            }
            Purpose::ActivityTest => child.window == Window::above(alpha.ceiling()),
            // Every move gets the same bounds, one of them open, whatever the others came to.
            Purpose::Preliminary => {
                self.shape.sorts_root_moves
                    && Some(asked) == self.preliminary
                    && asked.beta.is_decisive()
            }
            Purpose::NullMove if self.shape.sorts_root_moves => is_root && asked == current,
            Purpose::NullMove => asked == Window::above(beta.plus(-1)),
            Purpose::ProbCutTest => !asked.is_wide() && asked.alpha >= beta,
            Purpose::RazorTest => child.window == current,
            Purpose::SingularTest => !child.window.is_wide(),
            Purpose::Singular => asked == current,
            Purpose::Scout | Purpose::Reduced => {
                asked == Window::above(asked.alpha) && asked.alpha <= current.alpha
            }
            // A root that keeps several lines, or settles a tie, asks about lower values too.
            _ => asked == current || (is_root && asked.beta == beta && asked.alpha < current.alpha),
        }
    }

    /// Checks the node's own value and end, once all its children have been added.
    pub fn close(&self) -> CheckResult {
        let node = &self.node;
        let Some(outcome) = &node.outcome else { return Ok(()) };
        let value = outcome.value;
        let Window { alpha, beta } = node.window;
        if outcome.end != End::Stopped {
            self.check_skips(outcome)?;
        }
        match outcome.end {
            End::Stopped => Ok(()),
            End::Searched => self.check_searched(outcome),
            End::EmptyMove => self.check_empty_move(outcome),
            End::CutOff => {
                self.check_backed_up(outcome)?;
                require(value >= beta, "it was cut off below its upper bound")
            }
            End::Mate => {
                self.check_leaf()?;
                let is_lost = value.is_decisive() && value < Value::DRAW;
                require(node.position.is_mate() && is_lost, "it is not mate")
            }
            End::Draw => {
                self.check_leaf()?;
                require(value == Value::DRAW, "it has not the value of a draw")
            }
            End::Table => self.check_leaf(),
            End::Finish => {
                self.check_leaf()?;
                let board = node.position.board();
                let has_tables = board.has_bare_king(!board.turn) || board.has_few_men();
                require(node.ply == 0 && has_tables, "it is no root of an ending that has tables")
            }
            End::MateDistance => {
                self.check_leaf()?;
                require(!node.window.contains(value), "its value settles nothing")
            }
            End::StaticMargin => {
                self.check_leaf()?;
                require(value >= beta, "it was pruned below its upper bound")
            }
            End::LineLimit => {
                self.check_leaf()?;
                self.check_backed_up(outcome)?;
                let is_at_limit = self.shape.line_limit.is_some_and(|limit| node.ply >= limit);
                require(is_at_limit, "its line has not reached the limit")
            }
            End::NullMove => require(
                self.is_cut_by(Purpose::NullMove, value),
                "the null move did not reach the bound",
            ),
            End::ProbCut => {
                require(self.is_cut_by(Purpose::ProbCutTest, value), "no capture passed the bound")
            }
            End::MultiCut => require(
                self.is_cut_by(Purpose::SingularTest, value),
                "no other move reached the bound",
            ),
            End::Razoring => require(
                self.value_of_test(Purpose::RazorTest) == Some(value) && value <= alpha,
                "the forced game did not stay below the bound",
            ),
            End::AllLosing => require(
                Some(value) == self.best_safety && value.material() < alpha.material(),
                "not all its moves lose",
            ),
        }
    }

    /// Before its last ply, a game of all moves skips only those that sorting left off a list.
    fn check_skips(&self, outcome: &Conclusion) -> CheckResult {
        if self.node.game != GameKind::Absolute || self.node.depth == 1 {
            return Ok(());
        }
        for &(_, reason) in &outcome.skipped {
            let is_unlisted = self.shape.sorts_root_moves && reason == Skip::NotListed;
            require(is_unlisted, "it skipped a move before the last ply")?;
        }
        Ok(())
    }

    fn check_leaf(&self) -> CheckResult {
        require(self.children == 0, "it ended at once, yet has children")
    }

    fn check_searched(&self, outcome: &Conclusion) -> CheckResult {
        let node = &self.node;
        self.check_backed_up(outcome)?;
        require(outcome.value < node.window.beta, "it reached its upper bound with no cut-off")?;
        require(self.owed.is_empty(), "a move that passed a first look was not searched again")?;
        if node.game == GameKind::Absolute && node.ply > 0 {
            let moves = node.position.board().count_moves() as usize;
            require(self.offers + outcome.skipped.len() == moves, "not every move was searched")?;
        }
        Ok(())
    }

    fn check_empty_move(&self, outcome: &Conclusion) -> CheckResult {
        const WRONG: &str = "its value is not the empty move's";
        let value = outcome.value;
        // Material alone has passed the upper bound, and a node that fails hard gives that bound.
        if self.shape.backing_up == BackingUp::FailHard && outcome.empty_move > Some(value) {
            self.check_leaf()?;
            return require(value == self.node.window.beta, WRONG);
        }
        self.check_backed_up(outcome)?;
        require(outcome.empty_move == Some(value), WRONG)
    }

    fn check_backed_up(&self, outcome: &Conclusion) -> CheckResult {
        let is_backed_up = match self.shape.backing_up {
            BackingUp::FailHard => self.is_fail_hard_value(outcome.value),
            BackingUp::FailSoft => {
                Some(outcome.value) == self.best || self.is_bound_on_skipped_moves(outcome)
            }
        };
        require(is_backed_up, "its value is not the best of its children's")
    }

    /// A node that fails hard has its best offer, or else its lower bound. Where that bound is
    /// itself a mate's value, the node may also have a mate below it.
    fn is_fail_hard_value(&self, value: Value) -> bool {
        let alpha = self.node.window.alpha;
        match self.best {
            Some(best) if best > alpha => value == best,
            _ if alpha.is_decisive() => value <= alpha && Some(value) >= self.best,
            _ => value == alpha,
        }
    }

    /// A move that is skipped as futile counts as the most that it could be worth. So the node
    /// may be worth more than any child, up to its lower bound.
    fn is_bound_on_skipped_moves(&self, outcome: &Conclusion) -> bool {
        let has_futile_move = outcome.skipped.iter().any(|&(_, reason)| {
            self.node.game == GameKind::Absolute || matches!(reason, Skip::Futility | Skip::LeftOut)
        });
        has_futile_move
            && Some(outcome.value) > self.best
            && outcome.value <= self.node.window.alpha
    }

    /// The latest test's value, if that test had this purpose.
    fn value_of_test(&self, purpose: Purpose) -> Option<Value> {
        let (latest, value) = self.last_test?;
        (latest == purpose).then_some(value)
    }

    fn is_cut_by(&self, test: Purpose, value: Value) -> bool {
        self.value_of_test(test) >= Some(value) && value >= self.node.window.beta
    }
}
