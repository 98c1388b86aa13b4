//! The indices in which the ends of two lines differ.

use std::cmp::Reverse;
use std::fmt;

use crate::rules::{Move, Position};
use crate::search::Settings;

/// More would not be read.
const MOST_NAMED: usize = 5;

/// Each index by name, and how much more it gives the mover. The largest come first.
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
        let end = |line: &[Move]| {
            let end = line.iter().try_fold(*start, |position, &mv| position.play(mv).ok())?;
            end.has_move().then(|| settings.scheme.rules().breakdown(&end, &settings.parameters))
        };
        let (first, second) =
            end(first).zip(end(second)).filter(|(a, b)| a.material == b.material)?;
        let rows = first.indices.into_iter().zip(second.indices);
        let gains = rows
            .map(|(a, b)| (a.name, (b.white - b.black - a.white + a.black) * start.turn().sign()));
        let mut gains = Vec::from_iter(gains.filter(|gain| gain.1 != 0));
        gains.sort_by_key(|gain| Reverse(gain.1.abs()));
        Some(Self(gains))
    }

    pub fn total(&self) -> i32 {
        self.0.iter().map(|gain| gain.1).sum()
    }
}

impl fmt::Display for Differences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (named, rest) = self.0.split_at(self.0.len().min(MOST_NAMED));
        let mut parts = Vec::from_iter(
            named.iter().map(|(name, gain)| format!("{} {gain:+}", name.replace('_', " "))),
        );
        if !rest.is_empty() {
            parts.push(format!("the rest {:+}", rest.iter().map(|gain| gain.1).sum::<i32>()));
        }
        f.write_str(&parts.join(", "))
    }
}
