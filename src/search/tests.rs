//! What must hold of a search under every scheme, however it is cut short.

use proptest::prelude::*;
use proptest::sample::select;

use super::settings::{Ranking, TieOrder};
use super::testing::engine;
use super::vocabulary::End;
use super::{
    Bound, Engine, Event, Forced, Hooks, Limits, Listener, Parameters, Report, Scheme, Settings,
    without_search,
};
use crate::eval::Value;
use crate::rules::Game;
use crate::rules::testing::{KIWIPETE, game, games_from, seeded};
use crate::support::named::Named;

fn engines() -> impl Iterator<Item = Engine> {
    Scheme::ALL.iter().map(|&scheme| engine(Settings { scheme, ..Settings::default() }))
}

fn nodes(nodes: u64) -> Limits {
    Limits { nodes: Some(nodes), ..Limits::default() }
}

/// Checks that an exact mate has its whole line, and that no line goes on past the end of the game.
fn check_lines(game: &Game, report: &Report) {
    assert_eq!(report.lines[0].moves.first(), report.best.as_ref());
    for line in &report.lines {
        let mut game = game.clone();
        for &mv in &line.moves {
            game.play(mv).unwrap();
        }
        if line.bound == Bound::Exact
            && let Some(plies) = line.value.mate_plies()
        {
            assert_eq!(line.moves.len() as i32, plies, "{line:?}");
            assert!(game.position().is_mate(), "{line:?}");
        }
    }
}

#[test]
fn the_reports_schemes_give_the_moves_and_values_that_they_were_released_with() {
    let rows: Vec<_> =
        include_str!("../../tests/data/searches-0.2.0.tsv").lines().skip(2).collect();
    assert_eq!(rows.len(), 400);
    for row in rows {
        let cells: Vec<_> =
            row.split('\t').map(|cell| if cell == "-" { "" } else { cell }).collect();
        let [start, moves, scheme, forced, reading, depth, best, value] = cells[..] else {
            panic!("{row}")
        };
        let settings = Settings {
            scheme: scheme.parse().unwrap(),
            forced: forced.parse().unwrap(),
            parameters: format!("[readings]\n{reading}").parse().unwrap(),
            ..Settings::default()
        };
        let report =
            engine(settings).search(&game(start, moves), &Limits::depth(depth.parse().unwrap()));
        let found = report.value().unwrap();
        let found = match found.mate() {
            Some(moves) => format!("mate {moves}"),
            None => format!("{} {}", found.material(), found.positional()),
        };
        assert_eq!([report.best.unwrap().to_string(), found], [best, value], "{row}");
    }
}

#[test]
fn with_no_table_a_search_owes_no_node_to_one() {
    struct Hits(usize);
    impl Listener for Hits {
        fn hear(&mut self, events: &[Event]) {
            let is_hit = |event: &&Event| matches!(event, Event::Leave { end: End::Table, .. });
            self.0 += events.iter().filter(is_hit).count();
        }
    }
    for &scheme in Scheme::ALL {
        for hash in [0, 1] {
            let mut engine = engine(Settings { scheme, hash, ..Settings::default() });
            let mut hits = Hits(0);
            let hooks = Hooks::default().heard_by(&mut hits);
            engine.search_with(&game(KIWIPETE, ""), &nodes(30_000), hooks);
            assert_eq!(hits.0 > 0, hash > 0, "{scheme}");
        }
    }
}

#[test]
fn the_table_serves_the_next_search_until_a_new_game_begins() {
    let game = game("startpos", "e4 e5 Nf3 Nc6 Bb5 Nf6");
    for mut engine in engines() {
        let scheme = engine.settings().scheme;
        let limits = Limits::depth(match scheme {
            Scheme::M20 => 2,
            Scheme::Extended => 8,
            _ => 5,
        });
        let first = engine.search(&game, &limits);
        assert!((2..1_000).contains(&first.table_fill), "{scheme}: {}", first.table_fill);
        assert!(engine.search(&game, &limits).nodes < first.nodes, "{scheme}");
        engine.new_game();
        assert_eq!(engine.search(&game, &limits).nodes, first.nodes, "{scheme}");
    }
}

#[test]
fn a_move_that_has_been_seen_to_lose_is_not_kept() {
    // Rxb4 wins a pawn, and leaves the first rank to Ra1+ and mate.
    let game = game("r5k1/5ppp/8/8/1p6/8/5PPP/1R4K1 w - -", "");
    for mut engine in engines() {
        let scheme = engine.settings().scheme;
        let mut gave_up_unfinished = false;
        for limit in 0..1_200 {
            engine.new_game();
            let report = engine.search(&game, &nodes(limit));
            let line = &report.lines[0];
            assert!(line.value.mate().is_none(), "{scheme}, {limit} nodes: {line:?}");
            if line.bound == Bound::Upper {
                assert_ne!(line.moves[0].to_string(), "b1b4");
                gave_up_unfinished = true;
            }
        }
        // The other schemes find the mate before they choose the move at all.
        if matches!(scheme, Scheme::Absolute | Scheme::Extended) {
            assert!(gave_up_unfinished, "{scheme}");
        }
    }
}

#[test]
fn a_search_that_is_cut_short_plays_a_mate_in_one() {
    for (fen, mate) in [
        ("4R3/1qp3pk/7p/1pPn1P1Q/1P5P/r7/8/2R3K1 w - - 7 42", "h5g6"),
        // The pawn that could take the knight is pinned.
        ("r2qkb1r/pp1nppp1/2p2n1p/8/3PN3/8/PPP1QPPP/R1B1KBNR w KQkq -", "e4d6"),
        // A lesser promotion, which `m-20` does not list.
        ("6nb/5Ppk/7p/8/8/8/8/K5R1 w - -", "f7f8n"),
    ] {
        let game = game(fen, "");
        assert_eq!(without_search(&game, &nodes(0)).best.unwrap().to_string(), mate);
        for mut engine in engines() {
            for (limit, lines) in [(0, 1), (3, 2), (40, 1), (500, 3), (6_000, 1), (300_000, 1)] {
                let mut told = None;
                let hooks = Hooks::default().on_progress(|report| told = report.best);
                let report = engine.search_with(&game, &Limits { lines, ..nodes(limit) }, hooks);
                let scheme = engine.settings().scheme;
                assert_eq!(report.best.unwrap().to_string(), mate, "{scheme}, {limit} nodes");
                assert_eq!(told, report.best);
                assert!(report.lines[1..].iter().all(|line| Some(line.moves[0]) != report.best));
                check_lines(&game, &report);
            }
        }
    }
}

#[test]
fn a_mate_in_one_overrules_neither_a_finished_depth_nor_the_moves_that_are_given() {
    let game = game("6nb/5Ppk/7p/8/8/8/8/K5R1 w - -", "");
    let mut engine = engine(Settings { scheme: Scheme::M20, ..Settings::default() });
    let finished = engine.search(&game, &Limits { depth: Some(2), ..nodes(1_000_000) });
    assert_ne!(finished.best.unwrap().to_string(), "f7f8n");

    let moves = vec![game.position().parse_move("Kb1").unwrap()];
    let given = engine.search(&game, &Limits { moves, ..nodes(2) });
    assert_eq!(given.best.unwrap().to_string(), "a1b1");
}

#[test]
fn a_substitute_does_not_give_up_the_queen() {
    // The knight on g4 is all that stands between the bishop on h3 and the queen.
    let pinned = game("2r1k2r/p2q1pp1/1p6/1p1pb2p/3P2n1/1P2P1PB/3Q1P1P/R3K1NR b KQk - 2 19", "");
    for mut engine in engines() {
        for limit in [0, 30, 300, 3_000, 10_000, 20_000, 40_000] {
            engine.new_game();
            let best = engine.search(&pinned, &nodes(limit)).best.unwrap().to_string();
            assert!(!best.starts_with("g4"), "{}, {limit} nodes: {best}", engine.settings().scheme);
        }
    }
}

#[test]
fn a_loss_that_a_round_has_only_estimated_brings_no_worse_move() {
    // Stockfish finds the move that is kept better by two pawns or more than Rh6 and Qb8.
    for (fen, limit, kept) in [
        ("8/p7/5R2/2Pk2N1/1K3P2/1P6/7r/3n4 b - - 4 38", 1_913, "a7a5"),
        ("7k/8/r1nq1p1p/1pR1p1p1/p1bP4/P1P1Q3/2PR1PPP/6K1 b - - 1 32", 16_327, "e5d4"),
    ] {
        let mut engine = engine(Settings { scheme: Scheme::Active1, ..Settings::default() });
        assert_eq!(engine.search(&game(fen, ""), &nodes(limit)).best.unwrap().to_string(), kept);
    }
}

#[test]
fn lines_come_best_first_and_the_schemes_own_choice_is_kept_apart() {
    let game = game("1rkq1b1r/pp1n2p1/7p/2pp1B2/Q4B1P/P4P2/1P4P1/RN2R1K1 w - - 8 24", "");
    let mut overruled = 0;
    for mut engine in engines() {
        if !engine.settings().scheme.rules().can_be_unsettled() {
            continue;
        }
        let alone = engine.search(&game, &Limits::depth(5));
        let report = engine.search(&game, &Limits { lines: 3, ..Limits::depth(5) });
        assert!(report.lines.is_sorted_by(|first, second| first.value >= second.value));
        check_lines(&game, &report);
        assert_eq!(report.own_choice.or(report.best), alone.best);
        assert_eq!(alone.own_choice, None);
        overruled += usize::from(report.own_choice.is_some());
    }
    assert!(overruled > 0);
}

#[test]
fn the_table_changes_no_value_where_condition_six_may() {
    let game = game("r5k1/5ppp/4p3/1qppP3/6P1/P2b1NNP/1P1Q1P2/K7 w - - 3 35", "");
    let parameters = "[readings]\ncut_spares_checks_and_draws = false".parse().unwrap();
    let settings = Settings { forced: Forced::Limited, parameters, ..Settings::default() };
    for (hash, threads) in [(0, 1), (16, 1), (16, 3)] {
        let mut engine = Engine::new(Settings { hash, threads, ..settings.clone() }).unwrap();
        assert_eq!(engine.search(&game, &Limits::depth(4)).best.unwrap().to_string(), "d2c1");
    }
}

#[test]
fn a_capture_that_costs_the_queen_is_given_up_within_the_first_depth() {
    let tempting = game("4k3/8/2p5/3p4/8/8/8/3QK3 w - -", "");
    for limit in 0..40 {
        for mut engine in engines() {
            let report = engine.search(&tempting, &nodes(limit));
            check_lines(&tempting, &report);
            assert_ne!(report.best.unwrap().to_string(), "d1d5", "{limit}");
        }
    }
}

#[test]
fn a_mate_that_is_asked_for_is_found() {
    let mate = |moves| Limits { mate: Some(moves), ..Limits::default() };
    let broad = Settings { scheme: Scheme::Active2, forced: Forced::Broad, ..Settings::default() };
    for mut engine in engines().chain([engine(broad)]) {
        for (fen, moves, key) in [
            ("n1N3br/2p1Bpkr/1pP2R1b/pP3Pp1/P5P1/1P1p4/p2P4/K7 w - -", 2, Some("e7a3")),
            ("8/3p4/2pP4/4P3/1k6/3RN2p/2PP3K/3R4 w - -", 2, None),
            // Morphy's problem, which rests on zugzwang.
            ("kbK5/pp6/1P6/8/8/8/8/R7 w - -", 2, Some("a1a6")),
            ("1r5k/6pp/8/6N1/2Q5/8/8/7K w - -", 4, Some("g5f7")),
        ] {
            let game = game(fen, "");
            for asked in [moves, 9] {
                let report = engine.search(&game, &mate(asked));
                assert_eq!(report.value().and_then(Value::mate), Some(moves.into()), "{fen}");
                if let Some(key) = key {
                    assert_eq!(report.best.unwrap().to_string(), key);
                }
                check_lines(&game, &report);
            }
            let too_soon = engine.search(&game, &mate(moves - 1));
            let claimed = too_soon.value().and_then(Value::mate);
            assert!(too_soon.best.is_some(), "{fen}");
            assert!(claimed.is_none_or(|claimed| claimed >= moves.into()), "{fen}: {claimed:?}");
        }
    }
}

#[test]
fn where_a_draw_is_not_claimed_the_queen_is_not_given_away() {
    for clock in [99, 100, 149, 65_535] {
        let game = game(&format!("8/8/8/8/8/8/2k4K/Q7 w - - {clock} 90"), "");
        for mut engine in engines() {
            let report = engine.search(&game, &Limits::depth(4));
            let next = game.position().after(report.best.unwrap());
            assert!(next.legal_moves().all(|mv| !next.board().is_capture(mv)), "{report:?}");
            let knows_the_rule = engine.settings().scheme != Scheme::M20;
            assert_eq!(report.value() == Some(Value::DRAW), clock == 99 && knows_the_rule);
        }
    }
}

#[test]
fn the_deepest_lines_fit_the_stack_that_windows_gives() {
    let search = || {
        let checks =
            Settings { scheme: Scheme::Active1, forced: Forced::Broad, ..Settings::default() };
        let queens = game("8/8/6Q1/8/K7/5Q2/2k5/8 b - - 100 90", "");
        assert_eq!(engine(checks).search(&queens, &nodes(300_000)).longest_line, super::MAX_PLY);
        // Neither king can get past the pawns, so a depth costs little.
        let wall = game("4k3/8/8/p1p1p1p1/P1P1P1P1/8/8/4K3 w - -", "");
        for scheme in [Scheme::Active1, Scheme::Extended] {
            let limits = Limits { nodes: Some(3_000_000), ..Limits::depth(64) };
            let report = engine(Settings { scheme, ..Settings::default() }).search(&wall, &limits);
            assert!(report.depth >= 30, "{scheme}: {}", report.depth);
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(search).unwrap().join().unwrap();
}

#[test]
fn a_limit_on_the_line_ends_a_forced_game_of_checks() {
    let game = game("startpos", "e4 e5");
    for scheme in [Scheme::Absolute, Scheme::Active1] {
        let broad = Settings { scheme, forced: Forced::Broad, ..Settings::default() };
        let report =
            engine(Settings { line_limit: Some(8), ..broad }).search(&game, &Limits::depth(3));
        assert_eq!(report.depth, 3);
        assert_eq!(report.longest_line, 8);
    }
}

/// Positions with a short mate at hand.
const MATING: [&str; 4] = [
    "8/5N2/6r1/7k/1P5N/5P2/1P3Q2/K7 w - -",
    "r5k1/5ppp/8/8/1p6/8/5PPP/1R4K1 w - -",
    "7k/8/8/8/8/8/R7/1R5K w - -",
    "1r5k/6pp/8/6N1/2Q5/8/8/7K w - -",
];

/// Any combination of the readings.
fn readings() -> impl Strategy<Value = Parameters> {
    let rankings: Vec<_> = Ranking::names().collect();
    let orders: Vec<_> = TieOrder::names().collect();
    (any::<[bool; 5]>(), select(rankings), select(orders)).prop_map(|(flags, ranking, order)| {
        let [mate, empty, spares, check, friends] = flags;
        let text = format!(
            "[readings]\nnearer_mate_is_better = {mate}\nempty_move_in_check = {empty}\n\
             cut_spares_checks_and_draws = {spares}\ncheck_is_active = {check}\n\
             ranking = '{ranking}'\ntie_order = '{order}'\n[possibilities]\nfriends_count = {friends}"
        );
        text.parse().unwrap()
    })
}

const TACTICAL: [&str; 5] = [
    "r5k1/5ppp/4p3/1qppP3/6P1/P2b1NNP/1P1Q1P2/K7 w - - 3 35",
    "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1",
    "6k1/5ppp/8/8/8/8/1q3PPP/3R2K1 w - - 90 70",
    MATING[0],
    MATING[3],
];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_report_has_a_line_and_an_exact_mate_is_whole(
        game in games_from(&MATING, 4), limit in 0..17u32, part in 100..200u64, lines in 1..3usize,
    ) {
        for mut engine in engines() {
            let limits = Limits { lines, ..nodes((part << limit) / 200) };
            let hooks = Hooks::default().on_progress(|report| check_lines(&game, report));
            check_lines(&game, &engine.search_with(&game, &limits, hooks));
        }
    }

    /// The engine with the speed-ups has also searched the position before.
    #[test]
    fn under_any_readings_tables_and_threads_change_no_move_or_value(
        game in games_from(&TACTICAL, 4), parameters in readings(), depth in 3..=4u8,
        forced in select(&[Forced::Narrow, Forced::Limited][..]),
    ) {
        for scheme in [Scheme::Absolute, Scheme::Active1, Scheme::Active2, Scheme::Active3] {
            let settings = Settings { scheme, forced, parameters: parameters.clone(), ..Settings::default() };
            let limits = Limits::depth(depth);
            let mut quick = engine(Settings { threads: 2, ..settings.clone() });
            quick.search(&game.truncated(game.moves().len().saturating_sub(2)), &limits);
            let found = quick.search(&game, &limits);
            let plain = engine(Settings { hash: 0, ..settings }).search(&game, &limits);
            prop_assert_eq!((found.best, found.value()), (plain.best, plain.value()), "{}", scheme);
        }
    }

    /// The second search of each engine meets the first one's positions at other plies.
    #[test]
    fn under_a_limit_on_the_line_the_table_changes_no_value(
        game in games_from(&[KIWIPETE, MATING[0]], 6), limit in 3..7u8,
    ) {
        for scheme in [Scheme::Absolute, Scheme::Active1] {
            let settings = Settings { scheme, forced: Forced::Limited, line_limit: Some(limit), ..Settings::default() };
            let mut warm = engine(settings.clone());
            warm.search(&game.truncated(game.moves().len().saturating_sub(1)), &Limits::depth(4));
            let cold = engine(Settings { hash: 0, ..settings }).search(&game, &Limits::depth(3));
            prop_assert_eq!(warm.search(&game, &Limits::depth(3)).value(), cold.value());
        }
    }

    /// The absolute scheme has one true value at each depth, so its bounds can be held to it.
    #[test]
    fn a_bound_is_on_the_right_side(game in games_from(&MATING, 4), limit in 20..4_000u64) {
        let report = engine(Settings::default()).search(&game, &nodes(limit));
        let line = &report.lines[0];
        if report.depth > 0 {
            let moves = if line.bound == Bound::Upper { vec![line.moves[0]] } else { Vec::new() };
            let limits = Limits { moves, ..Limits::depth(report.depth) };
            let truth = engine(Settings::default()).search(&game, &limits).value().unwrap();
            let holds = match line.bound {
                Bound::Exact => truth == line.value,
                Bound::Lower => truth >= line.value,
                Bound::Upper => truth <= line.value,
            };
            prop_assert!(holds, "{:?} against {}", line, truth);
        }
    }
}
