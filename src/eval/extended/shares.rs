//! What each term gives each side, for `eval`.

use super::sum::{DANGER_SCALE, LEAST_LEAD, Sum, WHOLE_LEAD};
use super::{Ledger, Part, Term, TermWeights, count_terms};
use crate::rules::{Board, Color};
use crate::support::named::Named;

/// The parts of a centipawn in which shares are worked out.
const FINE: i64 = 64;

/// Centipawns by term and colour, which but for rounding add up to the value. A danger term has
/// its share of the square, and a winning term what it adds to the leader's lead.
pub(crate) fn shares(board: &Board, weights: &TermWeights) -> Vec<(Term, [i32; 2])> {
    let whole = Sum::of(board, weights);
    let mut terms = vec![[Sum::new(weights), Sum::new(weights)]; Term::ALL.len()];
    count_terms(board, &mut |color, term, entry, times| {
        terms[term as usize][color as usize].add(term, entry, times);
    });
    let share = |term: Term, own: &Sum, color: Color, stage: usize| match term.part() {
        Part::Plain => FINE * i64::from(own.totals.plain.parts()[stage]),
        Part::Danger => {
            let all = whole.totals.danger[color as usize].parts()[stage].max(0);
            FINE * i64::from(own.totals.danger[0].parts()[stage]) * i64::from(all)
                / i64::from(DANGER_SCALE)
        }
        Part::Winning => {
            let lead = FINE * (whole.leads()[stage] * i64::from(color.sign())).max(0);
            let (all, floor) =
                (whole.totals.winning[color as usize].parts()[stage], LEAST_LEAD - WHOLE_LEAD);
            let gain =
                lead * i64::from(own.totals.winning[0].parts()[stage]) / i64::from(WHOLE_LEAD);
            if all < floor { gain * i64::from(floor) / i64::from(all) } else { gain }
        }
    };
    // What rounding takes from one term goes to the next, so that it does not mount up.
    let mut carried = [0; 2];
    let row = |(&term, sums): (&Term, &[Sum; 2])| {
        let centipawns = |color: Color| {
            let staged = [0, 1].map(|stage| share(term, &sums[color as usize], color, stage));
            let (fine, carried) = (whole.stage(board).blend(staged), &mut carried[color as usize]);
            let rounded = if fine == 0 { 0 } else { (fine + *carried) / FINE as i32 };
            *carried += fine - rounded * FINE as i32;
            rounded
        };
        (term, Color::BOTH.map(centipawns))
    };
    Term::ALL.iter().zip(&terms).map(row).collect()
}
