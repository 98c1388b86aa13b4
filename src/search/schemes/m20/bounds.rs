//! The program's values at the edges: a position that was not evaluated, mate, and the windows.

use crate::eval::Value;
use crate::eval::m20::MOST_POSITIONAL;
use crate::search::general::Window;

/// The program adds this to the positional part, so that no word is negative.
pub const OFFSET: i32 = 1024;

/// A value just above every mate, however far off. No window reaches past it, so all mates are equal.
pub const LOST: Value = Value::mated(256);

/// The window that a search falls back on.
pub const OPEN: Window = Window { alpha: LOST, beta: Value::from_bits(-LOST.bits()) };

/// What a position is worth if only its material is counted: the least that such material can be.
#[inline]
pub fn unevaluated(material: i32) -> Value {
    Value::new(material, -OFFSET)
}

/// The window of a round: the values with the material of this one.
pub fn around(value: Value) -> Window {
    // The bounds are made by setting the value's low bits. Where the opponent's position was not
    // evaluated the next bit is set already, and that lets in a unit of material more.
    let lift = if value.positional() >= OFFSET { 2 * OFFSET } else { 0 };
    Window {
        alpha: Value::new(value.material() - 1, OFFSET - 1 + lift),
        beta: Value::new(value.material() + 1, 1 - OFFSET + lift),
    }
}

/// One value for all the bounds that lie on the same side of every draw, mate and [`unevaluated`] value.
#[inline(always)]
pub fn coarse(bound: Value) -> Value {
    let positional = bound.positional();
    if bound.is_decisive() || positional.abs() >= OFFSET {
        return bound;
    }
    let side_of_draw = if bound.material() == 0 { positional.signum() } else { 0 };
    bound.plus(side_of_draw - positional)
}

/// A positional amount far from any that a position has, and from the edge of a unit of material.
const BEYOND_POSITION: i32 = 2 * MOST_POSITIONAL;

/// How much material the mover must win to reach its lower bound's.
#[inline]
pub fn shortfall(material: i32, alpha: Value) -> i32 {
    (alpha.plus(-BEYOND_POSITION).material() - material).max(0)
}

/// Whether no positional part could lift this material to the lower bound.
#[inline]
pub fn is_hopeless(material: i32, alpha: Value) -> bool {
    Value::new(material, BEYOND_POSITION) < alpha
}
