//! The terms, each in a position made to show it, and the sum.

use std::collections::BTreeMap;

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

fn count(term: Term, men: &str) -> i32 {
    let mut count = Count(term, 0);
    count_terms(position(&format!("{men} w - -")).board(), &mut count);
    count.1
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
        assert_eq!(count(term, men), expected, "{term} in {men}");
    }
}

#[test]
fn the_classical_terms_are_found_for_white() {
    for (term, men, expected) in [
        // c5 guards d4, and no white pawn can ever support d3's step.
        (Term::BackwardPawn, "4k3/8/8/2p5/4P3/3P4/8/4K3", 1),
        (Term::BackwardPawn, "4k3/8/8/2p5/8/3PP3/8/4K3", 0),
        (Term::RammedPawn, "4k3/8/8/3p4/3PP3/8/8/4K3", 1),
        // Two against one: the b-pawn has a helper for the pawn that bars it.
        (Term::CandidatePawn, "4k3/p7/8/8/PP6/8/8/4K3", 1),
        (Term::CandidatePawn, "4k3/p1p5/8/8/PP6/8/8/4K3", 0),
        (Term::PassedPawnConnected, "4k3/8/8/1P6/P7/8/7P/4K3", 1),
        (Term::PassedPawnStopAttacked, "4k3/8/7r/P7/8/8/8/4K3", 1),
        (Term::PassedPawnBacked, "4k3/8/8/P7/8/8/8/R3K3", 1),
        (Term::StormBlocked, "4k3/8/8/8/8/6pp/7P/6K1", 1),
        (Term::LooseMinor, "4k3/8/8/N7/8/8/8/3BK3", 1),
        (Term::AttackByRook, "4k3/6p1/7b/8/n6R/8/8/4K3", 1),
        (Term::Outnumbered, "3rk3/8/8/3p4/8/2N5/8/3RK3", 1),
        // From c3 and f4.
        (Term::ThreatToQueen, "4k3/8/8/3q4/8/8/4N3/4K3", 2),
        (Term::WeakPointInReach, "4k3/8/8/8/4P3/2N5/8/4K3", 1),
        // Ra8+ and Re1+.
        (Term::DangerSafeCheck, "4k3/8/8/8/8/8/7K/R7", 2),
        (Term::DangerOtherCheck, "4k2r/8/8/8/8/8/4P3/2K3R1", 1),
        (Term::DangerPin, "4k3/8/2n5/1B6/8/8/8/4K3", 1),
        (Term::WinningBothWings, "4k3/8/8/8/8/8/P6P/4K3", 1),
        (Term::WinningOppositeBishops, "2b1k3/8/8/8/8/8/P7/2B1K3", 1),
        (Term::WinningOppositeBishops, "4kb2/8/8/8/8/8/P7/2B1K3", 0),
        (Term::WinningKingInFront, "4k3/8/8/8/8/8/3P1P2/4K3", 1),
        (Term::WinningKingInFront, "4k3/8/8/8/8/8/3P2P1/4K3", 0),
    ] {
        assert_eq!(count(term, men), expected, "{term} in {men}");
    }
}

#[test]
fn danger_to_a_king_is_worth_its_square() {
    let board = *position("4k3/p7/8/8/8/8/P6K/1R6 w - -").board();
    let value = |each: i32| {
        let text =
            format!("[extended]\ndanger_safe_check = [[0, 0], [0, 0], [{each}, {each}], [0, 0]]");
        let file: BTreeMap<String, Overrides> = toml::from_str(&text).unwrap();
        evaluate(&board, &TermWeights::zero().overridden(&file["extended"]).unwrap())
            - mating_drive(&board)
    };
    // The rook has two safe checks.
    assert_eq!([-64, 64, 128, 256].map(value), [0, 32, 128, 512]);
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

    #[test]
    fn remembering_structures_changes_no_value(game in games(200)) {
        let (mut structures, weights) = (Structures::default(), TermWeights::tuned());
        for board in game.positions().iter().map(|position| position.board()) {
            prop_assert_eq!(structures.evaluate(board, weights), evaluate(board, weights));
        }
    }

    #[test]
    fn the_shares_add_up_to_the_value(game in games(200)) {
        let (board, weights) = (game.position().board(), TermWeights::tuned());
        let shares = shares(board, weights);
        let listed: i32 = shares.iter().map(|(_, [white, black])| white - black).sum();
        let value = evaluate(board, weights) * board.turn.sign() - mating_drive(board);
        prop_assert!((listed - value).abs() <= 6, "{listed} {value}");
    }
}
