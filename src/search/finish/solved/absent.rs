//! Stands in for this module in a build without the `solver` feature, where the scheme plays on.

use crate::rules::Game;
use crate::search::{Limits, Line, Settings};

pub fn lines(_: &Game, _: &Settings, _: &Limits, _is_late: &dyn Fn() -> bool) -> Option<Vec<Line>> {
    None
}
