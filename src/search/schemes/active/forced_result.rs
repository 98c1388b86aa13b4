//! What one search of a forced game tells of another, under other bounds.
//!
//! A bound is either an *edge*, which a round or a test began with, or a value that some earlier
//! node has in hand. So a result is of one of three kinds:
//!
//! - Inside the bounds it is the minimax value, whatever they are.
//! - Past an edge it is a pseudo-evaluation, which may rank a move or set the next round. It comes
//!   from the first moves in the fixed order to pass that edge, whatever the other bound is.
//! - Past any other bound it goes back to the node with the value in hand, which discards it. Only
//!   the passing matters, and by condition (6) only the passing is proved.

use crate::eval::Value;
use crate::search::general::Window;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ForcedResult {
    Exact(Value),
    AtLeast { bound: Value, pseudo: Value },
    AtMost { bound: Value, pseudo: Value },
}

impl ForcedResult {
    #[inline]
    pub fn of(value: Value, window: Window) -> Self {
        if value >= window.beta {
            Self::AtLeast { bound: window.beta, pseudo: value }
        } else if value <= window.alpha {
            Self::AtMost { bound: window.alpha, pseudo: value }
        } else {
            Self::Exact(value)
        }
    }

    /// Counts the result's mates from another ply. An edge lies beyond the mates of every ply, and stays.
    #[inline(always)]
    pub fn rebased(self, rebase: impl Fn(Value) -> Value) -> Self {
        let rebase = |value: Value| if value.is_edge() { value } else { rebase(value) };
        match self {
            Self::Exact(value) => Self::Exact(rebase(value)),
            Self::AtLeast { bound, pseudo } => {
                Self::AtLeast { bound: rebase(bound), pseudo: rebase(pseudo) }
            }
            Self::AtMost { bound, pseudo } => {
                Self::AtMost { bound: rebase(bound), pseudo: rebase(pseudo) }
            }
        }
    }

    /// A value that serves as well as a search within these bounds.
    #[inline(always)]
    pub fn within(self, window: Window) -> Option<Value> {
        let Window { alpha, beta } = window;
        let above = |least| least >= beta && !beta.is_edge();
        let below = |most| most <= alpha && !alpha.is_edge();
        match self {
            Self::Exact(value) => {
                (window.contains(value) || above(value) || below(value)).then_some(value)
            }
            Self::AtLeast { bound, pseudo } if bound == beta => Some(pseudo),
            Self::AtMost { bound, pseudo } if bound == alpha => Some(pseudo),
            Self::AtLeast { bound, .. } => above(bound).then_some(beta),
            Self::AtMost { bound, .. } => below(bound).then_some(alpha),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_past_an_edge_serves_only_that_edge_and_any_other_only_as_a_bound() {
        let value = |material| Value::new(material, 0);
        let window = |alpha, beta| Window { alpha, beta };
        let round = Window::of_material(value(0));
        let inner = window(value(-2), value(2));
        for (found, first, asked, answer) in [
            (value(0), round, round, Some(value(0))),
            (value(0), round, window(value(0), value(2)), Some(value(0))),
            (value(0), round, window(value(-2), value(0)), Some(value(0))),
            (value(0), round, Window::of_material(value(2)), None),
            (value(0), round, Window::of_material(value(-2)), None),
            (value(7), round, window(value(-9), round.beta), Some(value(7))),
            (value(-7), round, window(round.alpha, value(9)), Some(value(-7))),
            (value(7), round, Window::of_material(value(-2)), None),
            (value(-7), round, Window::of_material(value(2)), None),
            (value(2), inner, window(value(-2), value(1)), Some(value(1))),
            (value(-2), inner, window(value(-1), value(2)), Some(value(-1))),
            (value(2), inner, window(value(-2), value(3)), None),
            (value(-2), inner, window(value(-3), value(2)), None),
        ] {
            assert_eq!(
                ForcedResult::of(found, first).within(asked),
                answer,
                "{found} {first:?} {asked:?}"
            );
        }
    }
}
