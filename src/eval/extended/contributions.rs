//! What each term gives each side, for `eval`.

use super::counting::count_terms;
use super::sum::{DANGER_SCALE, LEAST_LEAD, Totals, WHOLE_LEAD, WeightedSum};
use super::terms::{Part, Term, TermSink};
use super::weights::TermWeights;
use crate::rules::{Board, Color};
use crate::support::named::Named;

/// Contributions are worked out in so many parts of a centipawn.
const PRECISION: i32 = 64;

/// Centipawns by term and colour, which but for rounding add up to the value.
pub(crate) fn contributions(board: &Board, weights: &TermWeights) -> Vec<(Term, [i32; 2])> {
    let whole = WeightedSum::of(board, weights);
    let taper = whole.taper(board);
    let mut sums = vec![[WeightedSum::new(weights), WeightedSum::new(weights)]; Term::ALL.len()];
    count_terms(board, &mut |color, term, entry, times| {
        sums[term as usize][color as usize].add(term, entry, times);
    });

    let mut rows = Vec::new();
    let mut remainders = [0; 2];
    for &term in Term::ALL {
        let centipawns = Color::BOTH.map(|color| {
            let own = &sums[term as usize][color as usize].totals;
            let phases = [0, 1].map(|phase| contribution(term.part(), own, &whole, color, phase));
            to_centipawns(taper.blend(phases), &mut remainders[color as usize])
        });
        rows.push((term, centipawns));
    }
    rows
}

/// What one term, whose totals for `color` are `own`, gives in one phase. A danger term has its share
/// of the square, and a winning term what it adds to the leader's lead.
fn contribution(part: Part, own: &Totals, whole: &WeightedSum, color: Color, phase: usize) -> i64 {
    let precision = i64::from(PRECISION);
    match part {
        Part::Plain => precision * i64::from(own.plain.phases()[phase]),
        Part::Danger => {
            let danger = own.danger[0].phases()[phase];
            let all_danger = whole.totals.danger[color as usize].phases()[phase].max(0);
            precision * i64::from(danger) * i64::from(all_danger) / i64::from(DANGER_SCALE)
        }
        Part::Winning => {
            let lead = precision * (whole.leads()[phase] * i64::from(color.sign())).max(0);
            let gain = lead * i64::from(own.winning[0].phases()[phase]) / i64::from(WHOLE_LEAD);
            let change = whole.totals.winning[color as usize].phases()[phase];
            let least_change = LEAST_LEAD - WHOLE_LEAD;
            if change < least_change {
                gain * i64::from(least_change) / i64::from(change)
            } else {
                gain
            }
        }
    }
}

/// What rounding takes from one term goes to the next, so that it does not mount up.
fn to_centipawns(precise: i32, remainder: &mut i32) -> i32 {
    if precise == 0 {
        return 0;
    }
    let total = precise + *remainder;
    *remainder = total % PRECISION;
    total / PRECISION
}
