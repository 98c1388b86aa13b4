//! Searches recorded, read back, damaged and falsified.

use std::io::Cursor;

use proptest::prelude::*;

use super::export::{Export, Extra, Format};
use super::format::two::{Batcher, Encoder};
use super::format::{self, Closing};
use super::index::Flaw;
use super::search::{ResultLine, SearchResult};
use super::*;
use crate::eval::Value;
use crate::rules::Game;
use crate::rules::testing::{KIWIPETE, game, games, seeded};
use crate::search::record::{Conclusion, Node};
use crate::search::vocabulary::{End, GameKind, Purpose};
use crate::search::{Bound, Engine, Forced, Hooks, Limits, Report, Scheme, Settings};
use crate::search::{Event, Listener};
use crate::support::named::Named;
use crate::support::slots::Key;

const BLOCK_NODES: usize = 150;

fn search_with(
    settings: &Settings,
    game: &Game,
    limits: &Limits,
    recorder: Option<&mut Recorder>,
    listener: Option<&mut dyn Listener>,
) -> Report {
    let mut engine = Engine::new(Settings { hash: 1, ..settings.clone() }).unwrap();
    let listener = listener.map(|listener| listener as &mut dyn Listener);
    search(recorder, &mut engine, game, limits, Hooks { listener, ..Hooks::default() })
}

/// The bytes of a trace with small blocks, so that many nodes cross their edges.
pub(crate) fn record(settings: &Settings, game: &Game, limits: &Limits) -> (Vec<u8>, Report) {
    let folder = tempfile::tempdir().unwrap();
    let mut recorder =
        Recorder::create(folder.path().join("trace")).unwrap().telling(|why| panic!("{why}"));
    recorder.block_nodes = BLOCK_NODES;
    let report = search_with(settings, game, limits, Some(&mut recorder), None);
    (std::fs::read(recorder.path()).unwrap(), report)
}

pub(crate) fn nodes(trace: &Trace) -> Vec<Node> {
    trace.nodes().map(Result::unwrap).collect()
}

pub(crate) fn open(bytes: &[u8]) -> Trace {
    Trace::new(Cursor::new(bytes.to_vec())).unwrap()
}

/// The first scheme that selects its moves by tests.
pub(super) fn selecting_scheme() -> Scheme {
    *Scheme::ALL.iter().find(|scheme| scheme.rules().model_game() == GameKind::Active).unwrap()
}

impl Listener for Vec<Event> {
    fn hear(&mut self, events: &[Event]) {
        self.extend(events);
    }
}

fn events(settings: &Settings, game: &Game, limits: &Limits) -> Vec<Event> {
    let mut events = Vec::new();
    search_with(settings, game, limits, None, Some(&mut events));
    events
}

#[test]
fn every_scheme_records_every_node_and_searches_as_if_unobserved() {
    for &scheme in Scheme::ALL {
        for (forced, start, limits) in [
            (Forced::Narrow, KIWIPETE, Limits::depth(3)),
            (
                Forced::Limited,
                "7k/5K2/6P1/8/8/2b5/8/5N2 w - - 96 90",
                Limits { lines: 3, ..Limits::depth(5) },
            ),
            (Forced::Broad, KIWIPETE, Limits { nodes: Some(5_000), ..Limits::default() }),
        ] {
            let settings = Settings { scheme, forced, ..Settings::default() };
            let game = game(start, "");
            let (bytes, traced) = record(&settings, &game, &limits);
            let plain = search_with(&settings, &game, &limits, None, None);
            assert_eq!((&traced.lines, traced.nodes), (&plain.lines, plain.nodes));

            let verdict = open(&bytes).verify().unwrap();
            assert_eq!(
                (verdict.nodes, verdict.faults),
                (plain.nodes, Vec::new()),
                "{scheme} {forced}"
            );
            let entered =
                events(&settings, &game, &limits).into_iter().filter_map(|event| match event {
                    Event::Enter { stir, window, arrival, .. } => Some((stir, window, arrival)),
                    _ => None,
                });
            let read = nodes(&open(&bytes));
            let read = read.iter().map(|node| (node.chessbyte().stir(), node.window, node.arrival));
            assert!(entered.eq(read));
        }
    }
}

/// Plays the way to every node again with cozy-chess, from the root's FEN, and compares.
fn assert_true_clocks(nodes: &[Node], root_fen: &str, root_castled: [bool; 2]) {
    let mut path: Vec<(cozy_chess::Board, [bool; 2], u8)> = Vec::new();
    for node in nodes {
        path.truncate(node.ply.into());
        let at_root = || (root_fen.parse().unwrap(), root_castled, 0);
        let (mut board, mut castled, mut plies) = path.last().cloned().unwrap_or_else(at_root);
        if let Some(mv) = node.last_move() {
            let mv = cozy_chess::util::parse_uci_move(&board, &mv.to_string()).unwrap();
            let mover = board.side_to_move();
            castled[mover as usize] |= board.colors(mover).has(mv.to);
            board.play(mv);
        }
        let passes = matches!(node.purpose(), Purpose::NullMove | Purpose::ActivityTest);
        if passes {
            let move_number = board.fullmove_number();
            board = board.null_move().unwrap();
            board.set_halfmove_clock(0);
            board.set_fullmove_number(move_number);
        }
        plies += u8::from(passes || node.last_move().is_some());
        let position = node.position().unwrap();
        assert_eq!(position.to_string(), board.to_string(), "node {}", node.id);
        assert_eq!((position.castled(), node.plies_from_root), (castled, plies), "{}", node.id);
        path.push((board, castled, plies));
    }
}

#[test]
fn every_node_has_its_clocks_wherever_its_block_begins() {
    let game = game("startpos", "e4 e5 Nf3 Nc6 Bc4 Bc5 O-O Nf6 Re1");
    let fen = "r1bqk2r/pppp1ppp/2n2n2/2b1p3/2B1P3/5N2/PPPP1PPP/RNBQR1K1 b kq - 7 5";
    let mut open_purposes = Vec::new();
    for &scheme in Scheme::ALL {
        let limits = Limits { nodes: Some(40_000), ..Limits::default() };
        let trace = open(&record(&Settings { scheme, ..Settings::default() }, &game, &limits).0);
        let read = nodes(&trace);
        assert_eq!(trace.known_flaws(), []);
        assert_true_clocks(&read, fen, [true, false]);
        let open_ids = trace.index.entries.iter().flat_map(|entry| &entry.outline.open);
        open_purposes.extend(open_ids.map(|&id| read[id as usize].purpose()));
    }
    assert!(open_purposes.contains(&Purpose::NullMove));
    assert!(open_purposes.contains(&Purpose::ActivityTest));
    assert!(open_purposes.iter().any(|purpose| purpose.is_in_place()));
}

#[test]
fn the_nodes_of_older_formats_have_their_clocks() {
    for version in [1, 2] {
        let trace = Trace::open(format!("tests/data/seeds/trace/format-{version}.cbt")).unwrap();
        for search in &trace.index.searches {
            let fen = trace.start_of(search).unwrap().unwrap().fen;
            let mut read = nodes(&trace);
            read.retain(|node| node.search == search.number);
            assert_true_clocks(&read, &fen, read[0].position.castled());
        }
    }
}

#[test]
fn a_search_whose_start_is_lost_claims_no_clocks() {
    let game = game("4k3/8/8/8/8/8/8/R3K3 b - - 31 70", "");
    let (mut bytes, report) = record(&Settings::default(), &game, &Limits::depth(2));
    bytes[format::HEADER_BYTES as usize + 20] ^= 1;
    let trace = open(&bytes);
    let read = nodes(&trace);
    assert_eq!(read.len() as u64, report.nodes);
    assert!(read.iter().all(|node| node.position().is_none()));
    let mut rows = Vec::new();
    let export = Export { extras: &[Extra::Fen], ..Export::new(&trace, Filter::default()) };
    export.write(Format::Csv, &mut rows).unwrap();
    let rows = String::from_utf8(rows).unwrap();
    assert!(rows.lines().nth(1).unwrap().ends_with(",4k3/8/8/8/8/8/8/R3K3 b - -"), "{rows}");
}

#[test]
fn table_hits_and_recalled_selections_show_and_verify_in_an_open_window_too() {
    let settings = Settings { scheme: selecting_scheme(), ..Settings::default() };
    let game = game("2R5/5pk1/2p4p/p3r3/2P5/1P6/P7/3K4 b - -", "");
    let (bytes, _) = record(&settings, &game, &Limits::depth(5));
    let stats = Stats::of(&open(&bytes), Filter::default()).unwrap();
    let opens = |node: &Node| node.ply == 1 && node.depth > 1 && node.window.alpha.is_decisive();
    assert!(stats.table_hits > 0 && stats.selections_recalled > 0);
    assert!(nodes(&open(&bytes)).iter().any(opens));
    assert_eq!(open(&bytes).verify().unwrap().faults, [""; 0]);
}

#[test]
fn each_kind_of_draw_verifies() {
    for (start, moves) in [
        ("k7/2K5/8/1P6/8/8/8/6N1 w - - 0 1", ""),
        ("k7/8/8/8/8/8/1r6/KN6 w - - 0 1", ""),
        ("6k1/8/8/8/8/8/q7/6NK w - - 98 90", ""),
        ("6k1/8/8/8/8/8/q7/6NK w - - 0 1", "Nf3 Kh8 Ng1 Kg8 Nf3 Kh8 Ng1"),
    ] {
        for &scheme in Scheme::ALL {
            let settings = Settings { scheme, finish: false, ..Settings::default() };
            let trace = open(&record(&settings, &game(start, moves), &Limits::depth(4)).0);
            let mut draws = nodes(&trace).into_iter().filter(|node| node.end() == Some(End::Draw));
            if scheme.rules().knows_draws() {
                assert!(draws.next().is_some(), "{start} {scheme}");
            } else {
                assert!(draws.all(|node| !node.position.has_move()), "{start} {scheme}");
            }
            assert_eq!(trace.verify().unwrap().faults, [""; 0], "{start} {scheme}");
        }
    }
}

#[test]
fn a_last_ply_that_leaves_no_move_out_has_the_value_of_its_best() {
    // After ...Qxf1+ White is behind, and both its legal moves take the queen.
    let game = game("r3k1nr/p1pp1Nb1/Bn2p1p1/3P4/1p2P3/2N2q2/PPPB1P1P/R3KR2 b Qkq -", "");
    let trace = open(&record(&Settings::default(), &game, &Limits::depth(4)).0);
    assert_eq!(trace.verify().unwrap().faults, [""; 0]);
}

#[test]
fn threads_lose_no_node() {
    for &scheme in Scheme::ALL {
        for limits in [Limits::depth(6), Limits { nodes: Some(60_000), ..Limits::default() }] {
            let (bytes, report) = record(
                &Settings { scheme, threads: 3, ..Settings::default() },
                &Game::default(),
                &limits,
            );
            let verdict = open(&bytes).verify().unwrap();
            assert_eq!((verdict.nodes, verdict.faults), (report.nodes, Vec::new()), "{scheme}");
        }
    }
}

#[test]
fn a_cut_or_corrupt_file_says_so_and_gives_no_wrong_row() {
    let (bytes, _) = record(&Settings::default(), &Game::default(), &Limits::depth(3));
    let truth = nodes(&open(&bytes));
    let check = |bytes: &[u8]| {
        let Ok(trace) = Trace::new(Cursor::new(bytes.to_vec())) else { return (0, Vec::new()) };
        let read = nodes(&trace);
        for node in &read {
            // The search is of a game's first position, so lost clocks come out the same.
            let right = Node { has_clocks: node.has_clocks, ..truth[node.id as usize].clone() };
            assert!(*node == right || *node == Node { outcome: None, ..right });
        }
        assert!(!trace.verify().unwrap().faults.is_empty());
        (read.len(), trace.known_flaws())
    };
    for offset in (0..bytes.len())
        .filter(|&offset| offset % 13 == 0 || offset < 40 || offset + 40 > bytes.len())
    {
        let in_blocks = offset >= format::HEADER_BYTES as usize;
        assert_eq!(check(&bytes[..offset]).1 == [Flaw::CutShort], in_blocks);

        let mut corrupt = bytes.clone();
        corrupt[offset] ^= 1 << (offset % 8);
        // Only the one block is lost.
        assert_eq!(check(&corrupt).0 + BLOCK_NODES >= truth.len(), in_blocks);
    }
}

#[test]
fn verification_catches_a_falsified_search() {
    let honest = events(&Settings::default(), &Game::default(), &Limits::depth(2));
    let faults = |events: &[Event]| {
        let mut batcher = Batcher::default();
        batcher.begin_search(0, Game::default().position());
        for event in events {
            batcher.push(event);
        }
        let bytes = [
            format::header(),
            Encoder::default().encode(&mut batcher.batch),
            format::closing_frame(Closing::Whole),
        ]
        .concat();
        open(&bytes).verify().unwrap().faults.join("\n")
    };
    assert_eq!(faults(&honest), "");
    let falsified = |change: fn(&mut Event)| {
        let mut events = honest.clone();
        // These are the events of the root's last move, which is refuted.
        for event in events.iter_mut().rev().take(5).skip(1) {
            change(event);
        }
        faults(&events)
    };
    let wrong_value = falsified(|event| {
        if let Event::Leave { value, end: End::CutOff, .. } = event {
            *value = value.plus(1);
        }
    });
    assert!(wrong_value.contains("not the best of its children's"), "{wrong_value}");
    let wrong_bound = falsified(|event| {
        if let Event::Enter { window, .. } = event {
            window.alpha = Value::new(-9, 0);
        }
    });
    assert!(wrong_bound.contains("bounds do not follow"), "{wrong_bound}");
    let false_draw = falsified(|event| {
        if let Event::Leave { value, end: end @ End::EmptyMove, .. } = event {
            *value = Value::DRAW;
            *end = End::Draw;
        }
    });
    assert!(false_draw.contains("no rule makes it a draw"), "{false_draw}");
    let wrong_position = falsified(|event| {
        if let Event::Enter { stir, .. } = event {
            *stir = Game::default().position().chessbyte().stir();
        }
    });
    assert!(wrong_position.contains("not its parent plus its move"), "{wrong_position}");
}

#[test]
fn verification_catches_a_falsified_result() {
    let (bytes, _) = record(&Settings::default(), &Game::default(), &Limits::depth(3));
    let faults = |change: fn(&mut SearchResult)| {
        let mut trace = open(&bytes);
        change(trace.index.searches[0].result.as_mut().unwrap());
        trace.verify().unwrap().faults.join("\n")
    };
    fn line(result: &mut SearchResult) -> &mut ResultLine {
        &mut result.lines.as_mut().unwrap()[0]
    }
    assert_eq!(faults(|_| {}), "");
    assert!(faults(|result| line(result).moves += " a1a8").contains("not legal"));
    assert!(faults(|result| line(result).root = Some(1)).contains("root is not one"));
    assert!(faults(|result| line(result).root = None).contains("names no tree"));
    assert!(faults(|result| line(result).value -= 1).contains("bears out"));
    assert!(faults(|result| line(result).moves = "a2a3".into()).contains("bears out"));
    assert!(faults(|result| result.best = Some("a2a3".into())).contains("does not begin"));
    assert!(faults(|result| result.last_finished = Some(1)).contains("last finished"));
    // The tree of depth 1 has the move, with another value.
    assert!(faults(|result| line(result).root = Some(0)).contains("bears out"));
    let too_high = faults(|result| {
        line(result).bound = Bound::Lower;
        line(result).value += 1;
    });
    assert!(too_high.contains("bears out"), "{too_high}");
}

#[test]
fn values_and_skipped_moves_come_back_as_the_search_gave_them() {
    for &scheme in Scheme::ALL {
        let settings = Settings { scheme, ..Settings::default() };
        let game = game(KIWIPETE, "");
        let read = nodes(&open(&record(&settings, &game, &Limits::depth(3)).0));
        let mut path = Vec::new();
        let mut next = 0;
        for event in events(&settings, &game, &Limits::depth(3)) {
            match event {
                Event::Enter { game, depth, .. } => {
                    assert_eq!((read[next].game, read[next].depth), (game, depth));
                    path.push((next, Vec::new()));
                    next += 1;
                }
                Event::Tree(_) => {}
                Event::Skipped(skipped) => {
                    let (id, named) = path.last_mut().unwrap();
                    skipped.name(read[*id].position.board(), named);
                }
                Event::Leave { value, end, empty_move } => {
                    let (id, skipped) = path.pop().unwrap();
                    let size = (next - id) as u64;
                    let outcome = Conclusion { value, end, empty_move, skipped, size };
                    assert_eq!(read[id].outcome, Some(outcome));
                }
            }
        }
    }
}

fn exported_ids(trace: &Trace, filter: Filter) -> Vec<u64> {
    let mut rows = Vec::new();
    Export::new(trace, filter).write(Format::JsonLines, &mut rows).unwrap();
    let rows = serde_json::Deserializer::from_slice(&rows).into_iter::<serde_json::Value>();
    rows.map(|row| row.unwrap()["id"].as_u64().unwrap()).collect()
}

#[test]
fn a_subtree_is_its_nodes_descendants_and_needs_only_their_blocks() {
    let trace = open(&record(&Settings::default(), &game(KIWIPETE, ""), &Limits::depth(3)).0);
    let all = nodes(&trace);
    for top in all.iter().filter(|node| node.ply < 2 || node.id % 97 == 0) {
        let is_below = |node: &&Node| {
            std::iter::successors(Some(node.id), |&id| all[id as usize].parent)
                .any(|id| id == top.id)
        };
        let below: Vec<u64> = all.iter().filter(is_below).map(|node| node.id).collect();
        let filter = Filter { subtree: Some(top.id), ..Filter::default() };
        assert_eq!(exported_ids(&trace, filter), below);
        let children: Vec<u64> =
            all.iter().filter(|node| node.parent == Some(top.id)).map(|node| node.id).collect();
        let one_ply = Filter { plies: Plies { least: top.ply + 1, most: top.ply + 1 }, ..filter };
        assert_eq!(exported_ids(&trace, one_ply), children);
        let read = trace.admitted_nodes(one_ply, one_ply.entries(&trace.index)).unwrap();
        assert!(read.iter().map(Node::id).eq(children));
        assert!(filter.entries(&trace.index).count() <= below.len() / BLOCK_NODES + 2);
    }
}

#[test]
fn a_file_followed_as_it_grows_reads_as_one_opened_afresh() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trace");
    let copy = folder.path().join("copy");
    let mut recorder = Recorder::create(&path).unwrap();
    recorder.block_nodes = BLOCK_NODES;
    let mut earlier = std::fs::read(&path).unwrap();
    std::fs::write(&copy, &earlier).unwrap();
    let mut followed = Trace::open(&copy).unwrap();
    for moves in ["", "e4", "e4 e5"] {
        let game = game(&Game::default().position().to_string(), moves);
        search_with(&Settings::default(), &game, &Limits::depth(3), Some(&mut recorder), None);
        let whole = std::fs::read(&path).unwrap();
        for length in (earlier.len()..whole.len()).step_by(211).chain([whole.len()]) {
            std::fs::write(&copy, &whole[..length]).unwrap();
            followed.refresh().unwrap();
            let afresh = open(&whole[..length]);
            assert_eq!(
                (nodes(&followed), followed.known_flaws()),
                (nodes(&afresh), afresh.known_flaws())
            );
        }
        earlier = whole;
    }
    let verdict = followed.verify().unwrap();
    assert_eq!((verdict.searches, verdict.faults), (3, Vec::new()));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_search_verifies(game in games(80), scheme in prop::sample::select(Scheme::ALL)) {
        let settings = Settings { scheme, ..Settings::default() };
        let limits = Limits { nodes: Some(8_000), ..Limits::default() };
        let trace = open(&record(&settings, &game, &limits).0);
        prop_assert_eq!(trace.verify().unwrap().faults, [""; 0], "{}", game.position());
    }
}
