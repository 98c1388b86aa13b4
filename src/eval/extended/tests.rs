//! Each of the report's unused indices, in a position made to show it.

use proptest::prelude::*;

use super::*;
use crate::rules::testing::{games, mirrored, position, seeded};

struct Count(Term, i32);

impl Ledger for Count {
    fn add(&mut self, color: Color, term: Term, entry: usize, times: i32) {
        assert!(entry < term.shape().len(), "{term}");
        self.1 += if (color, term) == (Color::White, self.0) { times } else { 0 };
    }
}

#[test]
fn the_reports_indices_are_found_for_white() {
    for (term, men, expected) in [
        // b2 and d4 still guard the c-file and e5, which leaves 14 of the 18 squares.
        (Term::WeakPointBroad, "4k3/8/8/8/3P4/8/1P6/4K3", 14),
        // c5 attacks b4 and d4, and the a-pawn can guard only b4.
        (Term::WeakPointNarrow, "4k3/8/8/2p5/8/8/P7/4K3", 1),
        (Term::DetainedPawn, "4k3/8/8/2p5/4P3/3P4/8/4K3", 1),
        (Term::DetainedPawn, "4k3/3p4/8/2p5/4P3/3P4/8/4K3", 0),
        (Term::Pin, "4k3/8/2n5/1B6/8/8/8/4K3", 1),
        (Term::Pin, "4k3/3p4/2n5/1B6/8/8/8/4K3", 0),
        (Term::MaskedAttack, "3qk3/8/8/8/3N4/8/8/3RK3", 1),
        (Term::GoodBishop, "4k3/8/8/8/3P4/4P3/8/4KB2", 2),
        (Term::BadBishop, "4k3/8/8/8/3P4/4P3/8/2B1K3", 2),
        (Term::LineOpenOnKing, "r3k3/5p2/8/8/8/8/7P/6K1", 2),
        (Term::LineOpenOnKing, "n3k3/5p2/8/8/8/8/7P/6K1", 0),
        (Term::MajorOnOpenLine, "4k3/8/8/8/8/8/7P/R3K2R", 1),
        (Term::MajorOnSeventh, "4k3/R7/8/8/8/8/8/4K3", 1),
        (Term::MajorOnSeventh, "2n1k3/R7/8/8/8/8/8/4K3", 0),
        (Term::MajorOnEighth, "R7/4k3/8/8/8/8/8/4K3", 1),
        (Term::PieceOnWeakPoint, "4k3/8/3p4/3Np3/8/8/8/4K3", 1),
        (Term::PieceOnWeakPoint, "4k3/2p5/3p4/3Np3/8/8/8/4K3", 0),
        (Term::Battery, "4k3/8/8/8/8/8/R1Q5/RB2K3", 2),
        (Term::Battery, "4k3/8/8/8/8/8/8/RR2K3", 0),
        (Term::AttackOnSenior, "4k3/8/8/2r1n3/3P4/8/8/4K3", 2),
        (Term::AttackOnUnprotected, "4k3/8/8/2r1n3/3P4/8/8/4K3", 1),
        (Term::DoubleAttack, "4k3/8/8/2r1n3/3P4/8/8/4K3", 1),
        (Term::DelayedBishop, "4k3/8/8/8/8/3B4/1P1P4/2B1K3", 1),
        (Term::DelayedBishop, "4k3/8/8/8/8/1P1B4/3P4/2B1K3", 0),
    ] {
        let mut count = Count(term, 0);
        count_terms(position(&format!("{men} w - -")).board(), &mut count);
        assert_eq!(count.1, expected, "{term} in {men}");
    }
}

#[test]
fn endings_that_cannot_be_won_are_near_a_draw() {
    let value = |men| evaluate(position(&format!("{men} w - -")).board(), TermWeights::tuned());
    assert!(value("7k/8/8/8/8/8/8/KNN5") < 80 && value("7k/8/7P/8/8/8/8/KB6") < 80);
    assert!(value("7k/8/8/8/8/8/8/KNB5") > 500 && value("7k/8/7P/8/8/8/8/K1B5") > 300);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn swapping_colours_keeps_the_movers_value(game in games(100)) {
        for (position, mirror) in game.positions().iter().zip(mirrored(&game).positions()) {
            let [ours, theirs] = [position, mirror].map(|it| evaluate(it.board(), TermWeights::tuned()));
            prop_assert_eq!(ours, theirs, "{}", position);
        }
    }
}
