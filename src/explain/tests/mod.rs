//! Answers that can be worked out at the board, and in [`claims`] a check of all others.

mod claims;
mod truth;

use std::io::Cursor;

use super::{NodeBudget, Reason, TraceTree};
use crate::eval::Value;
use crate::rules::Game;
use crate::rules::testing::game;
use crate::search::vocabulary::{GameKind, Purpose, Skip};
use crate::search::{Bound, Engine, Forced, Hooks, Limits, Scheme, Settings};
use crate::trace::{Node, Recorder, Trace};

const SPANISH: &str = "e4 e5 Nf3 Nc6 Bb5";

fn recorded(settings: &Settings, game: &Game, limits: &Limits) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let mut recorder = Recorder::create(folder.path().join("trace")).unwrap();
    recorder.search(&mut Engine::new(settings.clone()).unwrap(), game, limits, Hooks::default());
    std::fs::read(recorder.path()).unwrap()
}

fn traced(settings: &Settings, game: &Game, limits: &Limits) -> Trace {
    Trace::new(Cursor::new(recorded(settings, game, limits))).unwrap()
}

fn spanish(scheme: Scheme, depth: u8) -> Trace {
    let settings = Settings { scheme, forced: Forced::Limited, hash: 1, ..Settings::default() };
    traced(&settings, &game("startpos", SPANISH), &Limits::depth(depth))
}

fn nodes(trace: &Trace) -> Vec<Node> {
    trace.nodes().map(Result::unwrap).collect()
}

#[test]
fn a_selection_from_the_table_is_explained_by_its_tests() {
    let trace = spanish(Scheme::Active1, 5);
    let answer = trace.why_not(1, "Nd4 a3").unwrap();
    let is_test_there = |node: &Node| node.parent == Some(answer.node) && node.purpose().is_test();
    assert!(!nodes(&trace).iter().any(is_test_there));
    // The knight attacks the bishop.
    assert_eq!(answer.reason, Reason::Losing);
    assert!(
        answer.to_string().contains("loses a bishop") && answer.to_string().contains("4. a3 Nxb5"),
        "{answer}"
    );

    let queen = trace.why_not(1, "Qh4").unwrap().to_string();
    assert!(
        queen.starts_with("Qh4 is losing: it loses a queen") && queen.contains("Nxh4"),
        "{queen}"
    );
    let threat = trace.why_not(1, "Nd4").unwrap().to_string();
    assert!(threat.starts_with("Nd4 threatens Nxb5, which wins a bishop"), "{threat}");
}

#[test]
fn a_quiet_move_is_never_cut_off_in_a_forced_game() {
    let trace = spanish(Scheme::Active1, 3);
    let by_check = nodes(&trace)
        .into_iter()
        .filter(|node| node.game == GameKind::Forced && node.end() == Some(crate::End::CutOff));
    let mut asked = 0;
    for node in by_check.filter(|node| !node.position.in_check()).take(20) {
        let is_idle =
            |&mv: &_| node.position.board().is_quiet(mv) && !node.position.after(mv).in_check();
        let mv = node.position.legal_moves().find(is_idle).unwrap();
        assert_eq!(trace.why_not_at(node.id, &mv.to_string()).unwrap().reason, Reason::NotForced);
        asked += 1;
    }
    assert_eq!(asked, 20);
}

#[test]
fn moves_of_equal_material_are_compared_index_by_index() {
    // A pawn in the centre is 10, and a bishop's square 5. After 1. e4 the bishop has e2 to a6 for
    // its own e2, which was one of its possibilities already.
    let trace = traced(&Settings::default(), &Game::default(), &Limits::depth(1));
    let answer = trace.why_not(1, "h3").unwrap();
    assert_eq!(answer.value.map(|(_, bound)| bound), Some(Bound::Exact));
    let text = answer.to_string();
    assert!(
        text.contains("e4 differs from h3 by bishop possibilities +20")
            && text.contains("pawns in the centre +10"),
        "{text}"
    );
}

#[test]
fn a_dropped_move_is_blamed_on_no_technique_that_is_turned_off() {
    for (off, absent, present) in
        [("late-moves", "as late", "as futile"), ("futility", "as futile", "as late")]
    {
        let mut settings = Settings { scheme: Scheme::Extended, hash: 1, ..Settings::default() };
        settings.parameters.techniques.remove(off.parse().unwrap());
        let trace = traced(&settings, &game("startpos", SPANISH), &Limits::depth(6));
        let drops = |node: &Node| {
            let skipped = &node.outcome.as_ref().unwrap().skipped;
            skipped.iter().any(|(_, skip)| matches!(skip, Skip::Late | Skip::Futility))
        };
        let mut answers = String::new();
        for node in nodes(&trace)
            .iter()
            .filter(|node| node.game == GameKind::Extended && drops(node))
            .take(5)
        {
            answers.extend(
                node.position
                    .legal_moves()
                    .map(|mv| trace.why_not_at(node.id, &mv.to_string()).unwrap().to_string()),
            );
        }
        assert!(
            answers.contains("was dropped")
                && answers.contains(present)
                && !answers.contains(absent)
        );
    }
}

#[test]
fn the_table_is_followed_back_to_the_search() {
    let trace = spanish(Scheme::M20, 2);
    let nodes = nodes(&trace);
    let from_table = |node: &Node| {
        let mut answers = node
            .position
            .legal_moves()
            .map(|mv| trace.why_not_at(node.id, &mv.to_string()).unwrap());
        answers.find(|answer| answer.reason == Reason::Table)
    };
    let mut ended = nodes.iter().filter(|node| node.end() == Some(crate::End::Table));
    let answer = ended.find_map(from_table).unwrap();
    let node = &nodes[answer.node as usize];
    let text = answer.to_string();
    let earlier = &nodes
        [text.rsplit_once('#').unwrap().1.split('.').next().unwrap().parse::<usize>().unwrap()];
    assert!(earlier.id < node.id && earlier.position.key() == node.position.key());
}

#[test]
fn what_a_trace_lacks_is_said_to_be_unknown() {
    let settings = Settings { scheme: Scheme::Active1, hash: 1, ..Settings::default() };
    let mut bytes = recorded(&settings, &game("startpos", SPANISH), &Limits::depth(3));
    let start = bytes.windows(8).position(|bytes| bytes == b"\"scheme\"").unwrap();
    bytes[start] ^= 1;
    let trace = Trace::new(Cursor::new(bytes)).unwrap();
    let answer = trace.why_not(1, "Qh4").unwrap();
    assert_eq!((answer.reason, answer.value), (Reason::Unknown, None::<(Value, Bound)>));
    assert!(answer.to_string().contains("lacks the settings"));
}

#[test]
fn a_trace_of_the_first_format_is_explained_too() {
    let trace = Trace::open("tests/data/seeds/trace/format-1.cbt").unwrap();
    for node in nodes(&trace).iter().filter(|node| node.purpose() == Purpose::Root) {
        for mv in node.position.legal_moves() {
            assert_ne!(trace.why_not_at(node.id, &mv.to_string()).unwrap().reason, Reason::Unknown);
        }
    }
}

#[test]
fn an_old_trace_of_the_surviving_program_is_the_revivals() {
    // The start, at the twentieth move. Release 0.3.0 gave e3 this value, with nothing for the queen.
    let trace = Trace::open("tests/data/trace-format-2-revival.cbt").unwrap();
    assert_eq!(trace.why_not(1, "e3").unwrap().value, Some((Value::new(0, 12), Bound::Exact)));
}

#[test]
fn an_old_trace_says_that_it_does_not_know_which_of_several_trees_decided() {
    let summary = |path| {
        let trace = Trace::open(path).unwrap();
        TraceTree::of(&trace).summary(1, NodeBudget::NONE).unwrap().unwrap()
    };
    // Its last depth was tried within three windows.
    let several = summary("tests/data/trace-format-2-razored.cbt");
    assert!(several.text.contains("is not known") && several.line.is_empty(), "{}", several.text);
    let one = summary("tests/data/seeds/trace/format-2.cbt");
    assert!(!one.text.contains("not known") && one.line.len() == 2, "{}", one.text);
}

#[test]
fn a_pawn_that_has_just_taken_a_knight_is_no_offer() {
    let game = game("r1bqk2r/pppp2pp/5p2/3QPPn1/7P/2P5/P1P3P1/R1B1KB1R w KQkq - 0 14", "");
    let answer = traced(&Settings::default(), &game, &Limits::depth(4)).why_not(1, "hxg5").unwrap();
    assert_eq!(answer.reason, Reason::Best);
    assert!(!answer.to_string().contains("Taking the"), "{answer}");
}

#[test]
fn the_method_for_a_bare_king_is_said_to_have_taken_over() {
    let game = game("8/8/8/4k3/8/8/4P3/R3K3 w - -", "");
    let trace = traced(&Settings::default(), &game, &Limits::depth(4));
    for mv in game.position().legal_moves() {
        let text = trace.why_not(1, &mv.to_string()).unwrap().to_string();
        assert!(text.contains("tables"), "{text}");
        assert!(!text.contains("depth") && !text.contains("differs from"), "{text}");
    }
}
