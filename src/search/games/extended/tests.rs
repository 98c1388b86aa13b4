//! What the scheme's pruning must not hide.

use crate::eval::Value;
use crate::eval::extended::TermWeights;
use crate::rules::testing::{KIWIPETE, game};
use crate::search::settings::Technique;
use crate::search::testing::engine;
use crate::search::vocabulary::{GameKind, Skip};
use crate::search::{Hooks, Limits, Scheme, Settings};
use crate::trace::{Node, Recorder, Trace, verify};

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
    let (mut recorder, limits) = (Recorder::create(&path).unwrap(), Limits::depth(depth));
    recorder.search(&mut engine(extended()), &game(fen, ""), &limits, Hooks::default());
    let trace = Trace::open(&path).unwrap();
    assert_eq!(verify(&trace).unwrap().faults, [""; 0]);
    trace.nodes().map(Result::unwrap).collect()
}

#[test]
fn a_check_may_be_answered_quietly_after_a_capture_has_failed() {
    // White is a bishop and a pawn up. Bb5+ wins no queen, since the king can step aside.
    let value = value(extended(), "4k3/5ppp/1q6/8/P7/8/4BPPP/3Q2K1 w - -", 1);
    assert!((300..900).contains(&value.positional()), "{value}");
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

/// The problem ascribed to Morphy: after 1. Ra6 Black would be safe if it could pass.
const ZUGZWANG: &str = "kbK5/pp6/1P6/8/8/8/8/R7 w - -";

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
