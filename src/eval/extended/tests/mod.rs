//! The terms, each in a position made to show it, and the sum.

mod definitions;
mod endings;
mod mailbox;

use proptest::prelude::*;

use super::counting::count_terms;
use super::*;
use crate::rules::testing::{game, games, games_from, mirrored, position, seeded};
use crate::rules::{Board, Color, Role};

fn counts_of(side: Color, board: &Board) -> definitions::Counts {
    let mut counts = definitions::Counts::default();
    count_terms(board, &mut |color, term, entry, times| {
        assert!(entry < term.shape().len(), "{term}");
        counts.add(term, entry as i32, if color == side { times } else { 0 });
    });
    counts
}

/// No weights but those of an `[extended]` table.
fn weights_of(table: &str) -> TermWeights {
    TermWeights::zero().overridden(&toml::from_str(table).unwrap()).unwrap()
}

fn count(term: Term, men: &str) -> i32 {
    let counts = counts_of(Color::White, position(&format!("{men} w - -")).board()).0;
    counts.range((term, 0)..(term, usize::MAX)).map(|(_, times)| times).sum()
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
        (Term::DelayedBishop, "4k3/8/8/8/8/3B4/1P1P4/4K3", 0),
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
        (Term::RookOnGranite, "4k3/1p6/2p5/8/8/8/8/2R1K3", 1),
        (Term::RookOnGranite, "4k3/8/2p5/8/8/8/8/2R1K3", 0),
        (Term::ShutInRook, "4k3/8/8/8/8/8/5PPP/5K1R", 1),
        (Term::ShutInRook, "4k3/8/8/8/8/8/5PPP/5RK1", 0),
        // Through the knight to f6, g7 and h8.
        (Term::BishopAimed, "6k1/8/8/8/8/2N5/1B6/4K3", 3),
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
        let table = format!("danger_safe_check = [[0, 0], [0, 0], [{each}, {each}], [0, 0]]");
        evaluate(&board, &weights_of(&table)) - mating_drive(&board)
    };
    // The rook has two safe checks.
    assert_eq!([-64, 64, 128, 256].map(value), [0, 32, 128, 512]);
}

#[test]
fn a_lead_is_changed_by_the_winning_terms_of_its_own_side() {
    let value = |men: &str, change: i32| {
        let material = "material = [[0, 256], [0, 0], [0, 0], [0, 0], [0, 0]]";
        let weights = weights_of(&format!("{material}\nwinning_both_wings = [[0, {change}]]"));
        let game = game(&format!("{men} w - -"), "");
        let [ours, theirs] =
            [&game, &mirrored(&game)].map(|game| evaluate(game.position().board(), &weights));
        let listed: i32 = contributions(game.position().board(), &weights)
            .iter()
            .map(|(_, [white, black])| white - black)
            .sum();
        assert!(ours == theirs && ours == listed, "{men}: {ours} {theirs} {listed}");
        ours
    };
    // Four pawns more are 1,024, and a change counts in 128ths, of which 8 are always left.
    let both_wings = "4k3/3p4/8/8/8/8/PPP3PP/4K3";
    assert_eq!([0, 64, -64, -500].map(|change| value(both_wings, change)), [1_024, 1_536, 512, 64]);
    assert_eq!(value("4k3/p6p/8/8/8/P7/PPPPP3/4K3", 64), 1_024);
}

#[test]
fn the_tuned_weights_print_as_their_file_has_them() {
    let printed = TermWeights::tuned().to_string();
    assert!(include_str!("../../../../weights/extended.toml").contains(&printed));
    assert!(printed.len() > 10_000);
}

#[test]
fn a_man_is_at_most_worth_the_greater_of_his_weights() {
    let weights = weights_of("material = [[80, 120], [330, 300], [0, 0], [0, 0], [0, 0]]");
    assert_eq!([Role::Pawn, Role::Knight].map(|role| weights.most_worth(role)), [120, 330]);
}

#[test]
fn endings_that_cannot_be_won_are_near_a_draw() {
    let value = |men| evaluate(position(&format!("{men} w - -")).board(), TermWeights::tuned());
    assert!(value("7k/8/8/8/8/8/8/KNN5") < 80 && value("7k/8/7P/8/8/8/8/KB6") < 80);
    assert!(value("7k/8/8/8/8/8/8/KNB5") > 500 && value("7k/8/7P/8/8/8/8/K1B5") > 150);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn swapping_colours_keeps_the_movers_value(game in games(100)) {
        for (position, mirror) in game.positions().iter().zip(mirrored(&game).positions()) {
            let [ours, theirs] = [position, mirror].map(|position| evaluate(position.board(), TermWeights::tuned()));
            prop_assert_eq!(ours, theirs, "{}", position);
        }
    }

    #[test]
    fn the_pawn_hash_and_material_hash_change_no_value(game in prop_oneof![games(200), games_from(&VARIED, 100)]) {
        let mut structures = EvalCache::default();
        let weights = TermWeights::tuned();
        for board in game.positions().iter().map(|position| position.board()) {
            prop_assert_eq!(structures.evaluate(board, weights), evaluate(board, weights));
        }
    }

    #[test]
    fn the_contributions_add_up_to_the_value(game in games(200)) {
        let board = game.position().board();
        let weights = TermWeights::tuned();
        let contributions = contributions(board, weights);
        let listed: i32 = contributions.iter().map(|(_, [white, black])| white - black).sum();
        let value = evaluate(board, weights) * board.turn.sign() - mating_drive(board);
        prop_assert!((listed - value).abs() <= 6, "{listed} {value}");
    }
}

/// Middlegames and endings that reach the rarer terms within a few moves.
const VARIED: [&str; 10] = [
    "startpos",
    "r1bq1rk1/pp1nbppp/2n1p3/2ppP3/3P4/2PB1N2/PP1NQPPP/R1B2RK1 w - -",
    "2kr3r/pp1q1pb1/2n1b1pp/3Np3/P1B1P1Pn/1Q3P1P/1P1P2B1/R1B2RK1 b - -",
    "3r1r1k/RR4pp/2q5/1Q2n3/5pP1/2N4P/5P1K/8 w - -",
    "8/p4k2/1p3p1p/1P1p4/P2P2PP/5K2/8/8 w - -",
    "7k/8/1P6/P5p1/7p/8/4P3/K7 w - -",
    "8/3b1k2/p3n3/1p6/1P3P2/2B3P1/4N2P/6K1 w - -",
    "6k1/3b4/p7/1p6/1P3P2/2B3P1/7P/6K1 w - -",
    "r5k1/P4p2/6p1/7p/7P/1p4P1/5P2/R5K1 w - -",
    "6k1/q4p2/6p1/8/8/6P1/1Q3P1P/6K1 w - -",
];

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn every_term_is_counted_as_it_is_defined(game in games_from(&VARIED, 60)) {
        for (position, mirror) in game.positions().iter().zip(mirrored(&game).positions()).step_by(3) {
            for (color, as_white) in [(Color::White, position), (Color::Black, mirror)] {
                let counted = counts_of(color, position.board()).0;
                let defined = definitions::of_white(&mailbox::Mailbox::of(as_white)).0;
                let wrong = counted.keys().chain(defined.keys()).find(|key| counted.get(key) != defined.get(key));
                prop_assert_eq!(wrong, None, "{} in {}", color, position);
            }
        }
    }
}
