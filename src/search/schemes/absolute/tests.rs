//! The absolute scheme against recorded values, and against plain minimax.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::Memory;
use super::condition_six::Captures;
use super::game::Absolute;
use crate::eval::{Value, Weights, static_value};
use crate::rules::testing::{KIWIPETE, game, games, games_from, mirrored, seeded};
use crate::rules::{Color, Game, Outcome, Position};
use crate::search::general::table::Table;
use crate::search::general::{Path, Searcher, SharedContext, Silent, Supervisor, Window};
use crate::search::runner::Threads;
use crate::search::scheme_rules::SchemeRules;
use crate::search::testing::engine;
use crate::search::vocabulary::Arrival;
use crate::search::{Forced, Limits, Scheme, Settings, Stop, Timer};
use crate::support::Cpu;
use crate::support::thread_pool::ThreadPool;

fn value(settings: Settings, game: &Game, depth: u8) -> Value {
    engine(settings).search(game, &Limits::depth(depth)).value().unwrap()
}

/// The scheme as its definition reads: no bounds, no table, no condition (6).
struct Minimax {
    game: Game,
    /// How many of the game's moves were played before the search.
    root: usize,
    line_limit: usize,
}

impl Minimax {
    /// The value of the game's last position, if the rules end the line there.
    fn final_value(&self, ply: usize) -> Option<Value> {
        let position = self.game.position();
        let outcome = self.game.outcome();
        if outcome.is_some_and(|outcome| outcome.winner().is_some()) {
            return Some(Value::mated(ply));
        }
        if position.legal_moves().len() == 0 {
            return Some(Value::DRAW);
        }
        let positions = self.game.positions();
        let occurrences =
            |among: &[Position]| among.iter().filter(|old| old.key() == position.key()).count();
        let third_time = occurrences(positions) >= 3;
        let recurs = occurrences(&positions[self.root..]) > 1;
        let unclaimed = positions[self.root].halfmove_clock() >= 100;
        if outcome == Some(Outcome::FiftyMoves) && unclaimed && !recurs && !third_time {
            return None;
        }
        if ply > 0 && (outcome.is_some() || recurs) {
            return Some(Value::DRAW);
        }
        None
    }

    /// `quotas` are the checks left to the mover and to its opponent.
    fn value(&mut self, depth: u8, quotas: [u8; 2]) -> Value {
        let position = *self.game.position();
        let ply = self.game.moves().len() - self.root;
        if let Some(value) = self.final_value(ply) {
            return value;
        }
        if depth == 0 && ply >= self.line_limit {
            return static_value(&position, &Weights::default());
        }
        let [ours, theirs] = quotas;
        let broad = depth == 0 && ours > 0;
        let answering = broad && position.in_check();
        let mut best = None;
        if depth == 0 && !answering {
            best = Some(static_value(&position, &Weights::default()));
        }
        for mv in position.legal_moves() {
            let checks = position.after(mv).in_check();
            if depth > 0 || answering || position.board().is_capture(mv) || (broad && checks) {
                self.game.push(mv);
                let spent = u8::from(depth == 0 && checks);
                let value =
                    -self.value(depth.saturating_sub(1), [theirs, ours.saturating_sub(spent)]);
                best = best.max(Some(value));
                self.game = self.game.truncated(self.root + ply);
            }
        }
        best.unwrap()
    }
}

fn minimax(game: &Game, depth: u8, checks: u8) -> Value {
    limited_minimax(game, depth, checks, usize::MAX)
}

fn limited_minimax(game: &Game, depth: u8, checks: u8, line_limit: usize) -> Value {
    Minimax { game: game.clone(), root: game.moves().len(), line_limit }.value(depth, [checks; 2])
}

/// Few enough men for minimax, with stalemates, repetitions and the fifty-move rule near.
const SPARSE: [&str; 6] = [
    "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1",
    "7k/5K2/6P1/8/8/2b5/8/5N2 w - - 0 1",
    "k7/2K5/1p6/1P6/8/8/8/6N1 w - - 92 80",
    "4k2r/6P1/8/8/8/8/1p6/R3K3 w Qk - 0 1",
    "6k1/5ppp/8/8/8/8/1q3PPP/3R2K1 w - - 90 70",
    "8/8/p7/Pp6/1P6/5k2/7p/7K b - - 0 1",
];

#[test]
fn the_recorded_values_match() {
    let rows: Vec<_> =
        include_str!("../../../../tests/data/scheme-values.tsv").lines().skip(1).collect();
    assert_eq!(rows.len(), 40);
    for row in rows {
        let cells: Vec<_> = row.split('\t').collect();
        let [moves, depth, best, material, positional] = cells[..] else { panic!("{row}") };
        let expected = Value::new(material.parse().unwrap(), positional.parse().unwrap());
        let game = game("startpos", moves);
        if depth == "0" {
            let value = static_value(game.position(), &Weights::default());
            let for_white = if game.position().turn() == Color::White { value } else { -value };
            assert_eq!(for_white, expected, "{row}");
            continue;
        }
        let limits = Limits { lines: 5, ..Limits::depth(depth.parse().unwrap()) };
        let report = engine(Settings::default()).search(&game, &limits);
        assert_eq!(report.value(), Some(expected), "{row}");
        let tied = report.lines.iter().filter(|line| line.value == expected);
        let mut tied: Vec<_> = tied.map(|line| line.moves[0].to_string()).collect();
        tied.sort();
        assert_eq!(tied.join(" "), best, "{row}");
    }
}

#[test]
fn a_lost_side_takes_a_third_repetition() {
    let dance = game("6k1/8/8/8/8/8/q7/6NK w - -", "Nf3 Kh8 Ng1 Kg8 Nf3 Kh8 Ng1 Kg8");
    let report = engine(Settings::default()).search(&dance, &Limits::depth(1));
    assert_eq!(report.best.unwrap().to_string(), "g1f3");
    assert_eq!(report.value(), Some(Value::DRAW));
    assert!(value(Settings::default(), &dance.truncated(4), 1).material() < 0);
}

#[test]
fn checks_in_the_forced_game_find_what_captures_cannot() {
    // 1. Qg8+ Rxg8 2. Nf7 is mate, but its last move takes nothing.
    let smothering = game("5r1k/6pp/7N/3Q4/8/8/8/K7 w - -", "");
    let mate = |forced, checks| {
        value(Settings { forced, checks, ..Settings::default() }, &smothering, 1).mate()
    };
    assert_eq!(mate(Forced::Narrow, 0), None);
    assert_eq!(mate(Forced::Limited, 0), None);
    assert_eq!(mate(Forced::Limited, 1), Some(2));
}

/// Whether one search within the narrowest of bounds passes `bar`. Depth 0 is the narrow forced game.
fn is_above(settings: &Settings, memory: &mut Memory, game: &Game, depth: u8, bar: Value) -> bool {
    is_above_at(0, settings, memory, game, depth, bar)
}

fn is_above_at(
    ply: usize,
    settings: &Settings,
    memory: &mut Memory,
    game: &Game,
    depth: u8,
    bar: Value,
) -> bool {
    let supervisor = Supervisor::new(&Limits::default(), Stop::default(), Timer::started());
    let pool = ThreadPool::default();
    let shared = SharedContext::new(settings, super::Rules.scoring(settings), &pool, &supervisor);
    let mut search = Searcher::new(shared, memory, Silent, Path::new(game));
    let position = game.position();
    let window = Window::above(bar);
    let value = if depth == 0 {
        search.search(Captures, position, Arrival::ROOT, ply, window)
    } else {
        search.search(Absolute { depth }, position, Arrival::ROOT, ply, window)
    };
    value > bar
}

/// Compares with minimax at several bounds. Which moves are hopeless depends on the bound, and a
/// whole search meets only a few.
fn check_every_bound(game: &Game, depth: u8, checks: u8) {
    let settings = Settings { forced: Forced::Limited, checks, ..Settings::default() };
    let mut memory = Memory::with_table(Table::with_buckets(64));
    let truth = minimax(game, depth, checks);
    let nearby = [-9, -2, 2].map(|more| Value::new(truth.material() + more, 0));
    let edges = [truth.plus(-1), truth, Value::DRAW.plus(-1), Value::DRAW];
    for bar in edges.into_iter().chain(nearby) {
        let found = is_above(&settings, &mut memory, game, depth, bar);
        assert_eq!(found, truth > bar, "{} at depth {depth}, above {bar}", game.position());
    }
}

#[test]
fn a_move_that_wins_too_little_is_still_tried_if_it_mates_or_draws() {
    let dance = "Nf3 Kh8 Ng1 Kg8 Nf3 Kh8 Ng1 Kg8";
    for (fen, moves, depth, checks, mates) in [
        // Qxh7 takes only a pawn, and O-O-O nothing.
        ("5rk1/5ppp/8/6NQ/8/8/Pq3PPP/5NK1 w - -", "", 0, 0, true),
        ("6b1/8/8/8/2p1p3/2pkp3/8/R3K1N1 w Q -", "", 1, 0, true),
        // Qg8+ must be answered, and the forced game then mates.
        ("5r1k/6pp/7N/3Q4/8/8/8/K7 w - -", "", 1, 1, true),
        // Kxc7 and Kc7 stalemate, and Kxe2 leaves too little to mate.
        ("k7/p1n5/P2K4/p7/p7/p7/P7/8 w - -", "", 0, 0, false),
        ("k7/p7/P2K4/p7/p7/p7/P7/8 w - -", "", 1, 0, false),
        ("4k3/n7/8/8/8/8/4p3/4K3 w - -", "", 0, 0, false),
        // The two stalemates again, where the mover's own pawns are free to step.
        ("k7/p1n5/P2K4/p7/p7/p7/P4PP1/8 w - -", "", 0, 0, false),
        ("k7/p7/P2K4/p6p/p6p/p6p/P2PP2P/8 w - -", "", 1, 0, false),
        // A quiet move repeats a position, or is the fiftieth.
        ("6k1/pp6/8/8/8/8/q7/6NK w - -", dance, 1, 0, false),
        ("6k1/pp6/8/8/8/8/q7/6NK w - - 99 80", "", 1, 0, false),
    ] {
        let game = game(fen, moves);
        let truth = minimax(&game, depth, checks);
        if mates {
            assert!(truth.mate() > Some(0), "{fen}");
        } else {
            assert_eq!(truth, Value::DRAW, "{fen}");
        }
        check_every_bound(&game, depth, checks);
    }
}

#[test]
fn it_takes_fewer_nodes_than_release_0_2_0_did() {
    for (fen, then) in [
        ("r4rk1/5ppp/2q1p1b1/2ppP3/4N1P1/P4N2/1P1Q1P1P/K3R3 w - - 2 28", 88_948),
        ("1r1r4/p1k2ppp/2p2p2/8/2P2P1n/1P1R3N/P2K2PP/R7 b - - 0 24", 35_822),
    ] {
        let now = engine(Settings::default()).search(&game(fen, ""), &Limits::depth(6)).nodes;
        assert!(now < then, "{fen}: {now}");
    }
}

#[test]
fn a_stored_bound_gives_way_to_a_draw_that_only_this_path_has() {
    // White is lost, unless Nf3 makes a position stand for the third time.
    let dance = game("6k1/8/8/8/8/8/q7/6NK w - -", "Nf3 Kh8 Ng1 Kg8 Nf3 Kh8 Ng1 Kg8");
    let settings = Settings::default();
    let bar = Value::new(-1, 0);
    for depth in [1, 2] {
        let mut memory = Memory::with_table(Table::with_buckets(64));
        assert!(!is_above(&settings, &mut memory, &dance.truncated(0), depth, bar));
        assert!(is_above(&settings, &mut memory, &dance, depth, bar));
    }
}

#[test]
fn a_stored_mate_is_further_off_from_a_later_ply() {
    // White mates in three plies.
    let ladder = game("7k/8/8/8/8/8/R7/1R5K w - -", "");
    let settings = Settings::default();
    let mut memory = Memory::with_table(Table::with_buckets(64));
    for (ply, sooner_than, holds) in [(2, 5, false), (0, 4, true), (2, 4, false), (2, 6, true)] {
        let bar = -Value::mated(sooner_than);
        assert_eq!(is_above_at(ply, &settings, &mut memory, &ladder, 3, bar), holds, "{ply}");
    }
}

#[test]
fn a_node_limit_is_exact_even_where_checks_go_on_for_ever() {
    let queens = game("6k1/q7/1q6/8/8/6Q1/7Q/2K5 b - -", "");
    for scheme in [Scheme::Absolute, Scheme::Active3] {
        let settings = Settings { scheme, forced: Forced::Broad, ..Settings::default() };
        let limits = Limits { nodes: Some(20_001), ..Limits::default() };
        let report = engine(settings).search(&queens, &limits);
        assert_eq!(report.nodes, 20_001, "{report:?}");
        assert!(report.best.is_some(), "{report:?}");
    }
}

#[test]
fn a_seed_picks_among_the_equal_moves_only() {
    let best = |seed| {
        engine(Settings { seed, ..Settings::default() })
            .search(&Game::default(), &Limits::depth(3))
            .best
    };
    let chosen: BTreeSet<_> = (1..20).map(|seed| best(seed).unwrap().to_string()).collect();
    assert_eq!(chosen, ["b1c3", "d2d4", "g1f3"].map(String::from).into());
}

#[test]
fn equal_mates_are_still_reported_at_their_distance() {
    let parameters = "[readings]\nnearer_mate_is_better = false".parse().unwrap();
    let ladder = game("7k/8/8/8/8/8/R7/1R5K w - -", "");
    assert_eq!(value(Settings { parameters, ..Settings::default() }, &ladder, 3).mate(), Some(2));
}

#[test]
fn the_portable_path_searches_the_same_tree() {
    let search = |cpu| {
        let mut engine = engine(Settings::default());
        engine.cpu = cpu;
        let report = engine.search(&game(KIWIPETE, ""), &Limits::depth(3));
        (report.lines, report.nodes)
    };
    assert_eq!(search(Cpu::PORTABLE), search(Cpu::detect()));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_limited_line_has_the_value_of_minimax(game in games_from(&SPARSE, 8), limit in 1..6u8) {
        let settings = Settings { forced: Forced::Broad, line_limit: Some(limit), ..Settings::default() };
        prop_assert_eq!(value(settings, &game, 2), limited_minimax(&game, 2, u8::MAX, limit.into()));
    }

    #[test]
    fn the_value_is_that_of_plain_minimax(game in games_from(&SPARSE, 14), depth in 1..=3u8) {
        prop_assert_eq!(value(Settings::default(), &game, depth), minimax(&game, depth, 0));
    }

    #[test]
    fn it_passes_a_bound_just_where_minimax_does(game in games_from(&SPARSE, 14), depth in 0..=2u8) {
        check_every_bound(&game, depth, 0);
    }

    #[test]
    fn the_value_is_that_of_minimax_with_checks_in_the_forced_game(game in games_from(&SPARSE, 14), depth in 1..=2u8) {
        let settings = Settings { forced: Forced::Limited, checks: 1, ..Settings::default() };
        prop_assert_eq!(value(settings, &game, depth), minimax(&game, depth, 1));
    }

    #[test]
    fn swapping_colours_keeps_the_movers_value(game in games(40)) {
        prop_assert_eq!(value(Settings::default(), &game, 2), value(Settings::default(), &mirrored(&game), 2));
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    /// The engines keep their tables from move to move, so entries meet paths they were not found on.
    #[test]
    fn tables_and_threads_change_neither_value_nor_move(game in games_from(&SPARSE, 10), depth in 4..=6u8) {
        let mut tiny = engine(Settings::default());
        tiny.runner = Threads::led_by(Memory::with_table(Table::with_buckets(3)));
        let threaded = engine(Settings { threads: 3, ..Settings::default() });
        let mut others = [tiny, engine(Settings::default()), threaded];
        for plies in game.moves().len().saturating_sub(2)..=game.moves().len() {
            let game = game.truncated(plies);
            let limits = Limits::depth(depth);
            let plain = engine(Settings { hash: 0, ..Settings::default() }).search(&game, &limits);
            for other in &mut others {
                let report = other.search(&game, &limits);
                prop_assert_eq!((report.value(), report.best), (plain.value(), plain.best));
            }
        }
    }
}
