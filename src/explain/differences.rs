//! The indices in which the ends of two lines differ.

use std::cmp::Reverse;
use std::fmt;

use super::material::{end_of, pending_captures};
use crate::rules::{Color, Move, Position, Role};
use crate::search::{Settings, Units};

/// More indices than so many would not be read.
const MOST_NAMED: usize = 5;

/// Each index or group of indices by name, and how much more it gives the mover. The largest come first.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Differences(pub Vec<(String, i32)>);

impl Differences {
    /// What the end of `second` has more of than the end of `first`. None unless their material is
    /// the same, and both games go on.
    pub fn between(
        settings: &Settings,
        start: &Position,
        first: &[Move],
        second: &[Move],
    ) -> Option<Self> {
        let ends = [quiet_end(start, first)?, quiet_end(start, second)?];
        let rules = settings.scheme.rules();
        // Where men and position are one number, a knight for a bishop would swamp the rest.
        if rules.units() == Units::Centipawns && imbalance(&ends[0]) != imbalance(&ends[1]) {
            return None;
        }
        let [first, second] =
            ends.map(|end| rules.breakdown_below(start, &end, &settings.parameters));
        if first.material != second.material {
            return None;
        }
        let mut gains: Vec<(String, i32)> = Vec::new();
        for (before, after) in first.indices.iter().zip(&second.indices) {
            let for_white = (after.white - after.black) - (before.white - before.black);
            let gain = for_white * start.turn().sign();
            let group = rules.group_of(&before.name);
            match gains.iter_mut().find(|(name, _)| name == group) {
                Some((_, sum)) => *sum += gain,
                None => gains.push((group.to_owned(), gain)),
            }
        }
        gains.retain(|&(_, gain)| gain != 0);
        gains.sort_by_key(|&(_, gain)| Reverse(gain.abs()));
        Some(Self(gains))
    }

    pub fn total(&self) -> i32 {
        self.0.iter().map(|(_, gain)| gain).sum()
    }
}

/// By role: how many more men White has than Black.
fn imbalance(position: &Position) -> [i32; 6] {
    let count = |side, role| position.board().men(side, role).tally();
    Role::ALL.map(|role| count(Color::White, role) - count(Color::Black, role))
}

/// The position once a line and the captures that it leaves hanging have been played. None if the
/// game is over there.
fn quiet_end(start: &Position, line: &[Move]) -> Option<Position> {
    let mut end = *start;
    for &mv in line {
        end = end.play(mv).ok()?;
    }
    if !line.is_empty() {
        end = end_of(&end, &pending_captures(&end)?);
    }
    end.has_move().then_some(end)
}

impl fmt::Display for Differences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (named, rest) = self.0.split_at(self.0.len().min(MOST_NAMED));
        let mut parts: Vec<String> =
            named.iter().map(|(name, gain)| format!("{name} {gain:+}")).collect();
        if !rest.is_empty() {
            parts.push(format!("the rest {:+}", rest.iter().map(|(_, gain)| gain).sum::<i32>()));
        }
        f.write_str(&parts.join(", "))
    }
}
