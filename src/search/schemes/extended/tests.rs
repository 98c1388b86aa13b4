//! What the scheme's pruning must not hide.

use proptest::prelude::*;

use crate::eval::Value;
use crate::eval::extended::TermWeights;
use crate::rules::Role;
use crate::rules::testing::{KIWIPETE, game, seeded};
use crate::search::settings::Technique;
use crate::search::testing::engine;
use crate::search::vocabulary::{End, GameKind, Purpose, Skip};
use crate::search::{Dial, Dials, Hooks, Limits, Scheme, Settings};
use crate::support::named::Named;
use crate::trace::{Node, Recorder, Trace};

const MIDDLEGAME: &str = "r2q1rk1/pb1nbppp/1p2pn2/2pp4/2PP4/1PNBPN2/PB3PPP/R2Q1RK1 w - -";

fn extended() -> Settings {
    Settings { scheme: Scheme::Extended, ..Settings::default() }
}

fn value(settings: Settings, fen: &str, depth: u8) -> Value {
    engine(settings).search(&game(fen, ""), &Limits::depth(depth)).value().unwrap()
}

/// The nodes of a search, whose trace must verify.
fn nodes(fen: &str, depth: u8) -> Vec<Node> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trace");
    let mut recorder = Recorder::create(&path).unwrap();
    let limits = Limits::depth(depth);
    recorder.search(&mut engine(extended()), &game(fen, ""), &limits, Hooks::default());
    let trace = Trace::open(&path).unwrap();
    assert_eq!(trace.verify().unwrap().faults, [""; 0]);
    trace.nodes().map(Result::unwrap).collect()
}

#[test]
fn a_check_may_be_answered_quietly_after_a_capture_has_failed() {
    // White is a bishop and a pawn up. Bb5+ wins no queen, since the king can step aside.
    let value = value(extended(), "4k3/5ppp/1q6/8/P7/8/4BPPP/3Q2K1 w - -", 1);
    let queen = TermWeights::tuned().most_worth(Role::Queen);
    assert!((300..queen).contains(&value.positional()), "{value}");
}

#[test]
fn a_futile_capture_leaves_room_in_the_value_for_the_man_it_takes() {
    let mut futile = 0;
    for node in nodes(KIWIPETE, 8).iter().filter(|node| node.game == GameKind::Forced) {
        let outcome = node.outcome.as_ref().unwrap();
        for &(mv, _) in outcome.skipped.iter().filter(|(_, reason)| *reason == Skip::Futility) {
            let worth = TermWeights::tuned().most_worth(node.position.board().victim(mv).unwrap());
            assert!(outcome.value >= outcome.empty_move.unwrap().plus(worth), "node {}", node.id);
            futile += 1;
        }
    }
    assert!(futile > 100);
}

/// The problem ascribed to Morphy: after 1. Ra6 Black would be safe if it could pass. A walled-in
/// bishop is added, so that Black is far enough ahead to try a pass.
const ZUGZWANG: &str = "kbK3b1/pp3p1p/1P3P1P/8/8/8/8/R7 w - -";

#[test]
fn a_mate_by_zugzwang_is_found_by_verifying_the_null_move() {
    assert_eq!(value(extended(), ZUGZWANG, 20).mate(), Some(2));
    let mut trusting = extended();
    trusting.parameters.techniques.remove(Technique::Verification);
    assert_ne!(value(trusting, ZUGZWANG, 20).mate(), Some(2));
}

#[test]
fn the_trace_of_a_failed_verification_verifies() {
    assert!(nodes(ZUGZWANG, 20).iter().any(|node| node.value().and_then(Value::mate) == Some(2)));
}

#[test]
fn more_mates_by_zugzwang_are_found() {
    for (fen, moves) in [
        // Morphy's as it was printed, and for Black.
        ("kbK5/pp6/1P6/8/8/8/8/R7 w - -", 2),
        ("7r/8/8/8/8/6p1/6PP/5kBK b - -", 2),
        // Stamma's: after Nb4+ Ka1 Kc1 the pawn must wall in its king.
        ("8/8/8/8/8/p2N4/k1K5/8 w - -", 3),
    ] {
        assert_eq!(value(extended(), fen, 22).mate(), Some(moves), "{fen}");
    }
}

/// Each is the finish of a well-known game, and Stockfish agrees that no other move comes near.
#[test]
fn combinations_are_found() {
    for (fen, winning) in [
        ("4kb1r/p2n1ppp/4q3/4p1B1/4P3/1Q6/PPP2PPP/2KR4 w k -", "Qb8+"),
        ("1r2k1r1/pbppnp1p/1b3P2/8/Q7/B1PB1q2/P4PPP/3R2K1 w - -", "Qxd7+"),
        ("r1b2k1r/ppp1bppp/8/1B1Q4/5q2/2P5/PPP2PPP/R3R1K1 w - -", "Qd8+"),
        ("rnb1kb1r/pp3ppp/2p5/4q3/4n3/3Q4/PPPB1PPP/2KR1BNR w kq -", "Qd8+"),
        ("3r2k1/p4ppp/1q6/8/8/2R1P3/P3QPPP/6K1 b - -", "Qb2"),
    ] {
        let game = game(fen, "");
        let limits = Limits { nodes: Some(300_000), ..Limits::default() };
        let best = engine(extended()).search(&game, &limits).best;
        assert_eq!(best, game.position().parse_move(winning).ok(), "{fen}");
    }
}

/// Réti–Tartakower, 1910: a queen is given up, and the double check goes to an attacked square.
#[test]
fn a_short_mate_by_checks_is_not_pruned_away() {
    let fen = "rnb1kb1r/pp3ppp/2p5/4q3/4n3/3Q4/PPPB1PPP/2KR1BNR w kq -";
    assert_eq!(value(extended(), fen, 9).mate(), Some(3));
}

/// Lasker–Thomas, 1912: the queen is given up, and checks drive the king across the board.
#[test]
fn a_long_king_hunt_is_seen_because_its_checks_are_not_reduced() {
    let game = game("rn3rk1/pbppq1pp/1p2pb2/4N2Q/3PN3/3B4/PPP2PPP/R3K2R w KQ -", "");
    let limits = Limits { nodes: Some(1_000_000), ..Limits::default() };
    let sacrifice = game.position().parse_move("Qxh7+").ok();
    let mut reducing = extended();
    reducing.parameters.techniques.remove(Technique::KingHunt);
    assert_eq!(engine(extended()).search(&game, &limits).best, sacrifice);
    assert_ne!(engine(reducing).search(&game, &limits).best, sacrifice);
}

#[test]
fn a_trace_shows_the_reason_for_each_kind_of_pruning_and_extension() {
    let nodes = nodes(MIDDLEGAME, 12);
    for purpose in [Purpose::Reduced, Purpose::SingularTest, Purpose::Singular] {
        assert!(nodes.iter().any(|node| node.purpose() == purpose), "{purpose}");
    }
    for end in [End::StaticMargin, End::NullMove, End::MultiCut] {
        assert!(nodes.iter().any(|node| node.end() == Some(end)), "{end}");
    }
    let skipped = || nodes.iter().flat_map(|node| &node.outcome.as_ref().unwrap().skipped);
    for reason in [Skip::Late, Skip::History, Skip::Futility, Skip::Exchange, Skip::LeftOut] {
        assert!(skipped().any(|&(_, given)| given == reason), "{reason}");
    }
}

#[test]
fn a_singular_test_never_searches_the_move_that_it_is_about() {
    let nodes = nodes(MIDDLEGAME, 12);
    for test in nodes.iter().filter(|node| node.purpose() == Purpose::SingularTest) {
        let Some(&(left_out, Skip::LeftOut)) = test.outcome.as_ref().unwrap().skipped.first()
        else {
            assert_eq!(test.end(), Some(End::MateDistance));
            continue;
        };
        let below = &nodes[test.id as usize..][..test.outcome.as_ref().unwrap().size as usize];
        assert!(
            below
                .iter()
                .all(|node| node.parent != Some(test.id) || node.arrival.mv != Some(left_out))
        );
    }
}

fn nodes_without(removed: Option<Technique>) -> u64 {
    let mut settings = extended();
    if let Some(technique) = removed {
        settings.parameters.techniques.remove(technique);
    }
    engine(settings).search(&game(MIDDLEGAME, ""), &Limits::depth(9)).nodes
}

#[test]
fn each_technique_of_the_tree_changes_it_when_switched_off() {
    let whole = nodes_without(None);
    let tested_apart = [Technique::Verification, Technique::KingHunt];
    for &technique in Technique::ALL.iter().filter(|technique| !tested_apart.contains(technique)) {
        assert_ne!(nodes_without(Some(technique)), whole, "{technique}");
    }
}

fn with_dials(setting: impl Fn(Dial) -> i32) -> Settings {
    let mut settings = extended();
    settings.parameters.dials = Some(Dials::nearest_to(setting));
    settings
}

#[test]
fn each_dial_changes_the_tree() {
    let nodes = |dial, end, depth| {
        let settings =
            with_dials(|other| if other == dial { end } else { Dials::default()[other] });
        engine(settings).search(&game(MIDDLEGAME, ""), &Limits::depth(depth)).nodes
    };
    for &dial in Dial::ALL {
        let changes = |depth| nodes(dial, i32::MIN, depth) != nodes(dial, i32::MAX, depth);
        assert!(changes(9) || changes(13), "{dial}");
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    /// A test build would panic on an overflow.
    #[test]
    fn the_search_is_sound_with_the_dials_at_their_ends(ends: u64) {
        let settings = with_dials(|dial| if ends >> dial as u32 & 1 == 0 { i32::MIN } else { i32::MAX });
        let mut engine = engine(settings);
        let limits = Limits { nodes: Some(30_000), ..Limits::default() };
        prop_assert!(engine.search(&game(KIWIPETE, ""), &limits).best.is_some());
        let ladder = engine.search(&game("7k/8/8/8/8/8/R7/1R5K w - -", ""), &limits);
        prop_assert_eq!(ladder.value().and_then(Value::mate), Some(2));
    }
}

#[test]
fn an_advantage_fades_as_the_fifty_move_rule_comes_near() {
    let at = |clock| {
        value(extended(), &format!("3nk3/8/8/8/8/8/8/RN2K2R w - - {clock} 90"), 1).positional()
    };
    assert!((50..70).contains(&(100 * at(80) / at(0))));
}
