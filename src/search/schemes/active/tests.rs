//! Small positions whose classification follows by reasoning, and the table against none.

use proptest::prelude::*;

use super::memory::{ActiveTable, Memory, Variant};
use crate::rules::Game;
use crate::rules::testing::{game, seeded, shuffling_games};
use crate::search::inquiry::Class;
use crate::search::runner::Threads;
use crate::search::testing::engine;
use crate::search::vocabulary::Purpose;
use crate::search::{Event, Forced, Hooks, Limits, Listener, Report, Scheme, Settings};
use crate::support::named::Named;

const VARIANTS: [Scheme; 3] = [Scheme::Active1, Scheme::Active2, Scheme::Active3];

/// White's rook can attack a loose knight from d1.
const ROOK_AND_KNIGHT: &str = "6k1/p4ppp/1p6/3n4/8/7P/5PP1/R5K1 w - -";

fn search(scheme: Scheme, game: &Game, depth: u8) -> Report {
    engine(Settings { scheme, ..Settings::default() }).search(game, &Limits::depth(depth))
}

/// A move's class, and whether it was searched.
fn explain(settings: Settings, game: &Game, mv: &str) -> (Class, bool) {
    let rounds = engine(settings.clone()).search(game, &Limits::depth(2)).rounds.unwrap();
    let mv = game.position().parse_move(mv).unwrap();
    let tested = settings.scheme.rules().root_tests(&settings, game, rounds.window);
    let (_, tests) = tested.iter().find(|(other, _)| *other == mv).unwrap();
    (tests.class, rounds.searched.contains(&mv))
}

/// The answers selected at ply 1 of a depth-3 search.
#[derive(Default)]
struct AnswerListener {
    ply: usize,
    found: Vec<(String, Purpose)>,
}

impl Listener for AnswerListener {
    fn hear(&mut self, events: &[Event]) {
        for event in events {
            match *event {
                Event::Enter { arrival, .. } => {
                    if self.ply == 0 {
                        self.found.clear();
                    }
                    if self.ply == 2
                        && matches!(arrival.purpose, Purpose::Active | Purpose::Passive)
                    {
                        self.found.push((arrival.mv.unwrap().to_string(), arrival.purpose));
                    }
                    self.ply += 1;
                }
                Event::Leave { .. } => self.ply -= 1,
                Event::Tree(_) | Event::Skipped { .. } => {}
            }
        }
    }
}

fn answers(scheme: Scheme, fen: &str, mv: &str) -> Vec<(String, Purpose)> {
    let game = game(fen, "");
    let mut answers = AnswerListener::default();
    let limits =
        Limits { moves: vec![game.position().parse_move(mv).unwrap()], ..Limits::depth(3) };
    let hooks = Hooks::default().heard_by(&mut answers);
    engine(Settings { scheme, hash: 0, ..Settings::default() }).search_with(&game, &limits, hooks);
    answers.found
}

fn count(answers: &[(String, Purpose)], purpose: Purpose) -> usize {
    answers.iter().filter(|(_, why)| *why == purpose).count()
}

#[test]
fn a_threat_is_active_and_a_hanging_piece_is_losing() {
    let game = game("6k1/5pp1/1p5p/3n4/8/7P/5PP1/R5K1 w - -", "");
    for scheme in VARIANTS {
        let explain = |mv| explain(Settings { scheme, ..Settings::default() }, &game, mv);
        assert_eq!(explain("Rd1"), (Class::Active, true));
        assert_eq!(explain("Ra5"), (Class::Losing, false));
        assert_eq!(explain("Kh1"), (Class::Passive, false));
        assert_eq!(explain("Ra8+"), (Class::Active, true));
    }
}

#[test]
fn a_check_is_passive_under_the_other_reading() {
    let parameters = "[readings]\ncheck_is_active = false".parse().unwrap();
    let settings = Settings { scheme: Scheme::Active3, parameters, ..Settings::default() };
    assert_eq!(
        explain(settings, &game("6k1/5pp1/7p/8/8/7P/5PP1/R5K1 w - -", ""), "Ra8+").0,
        Class::Passive
    );
}

#[test]
fn variants_two_and_three_differ_after_a_threat() {
    // Rd1 attacks the knight, and Nc3 attacks the rook in turn.
    let second = answers(Scheme::Active2, ROOK_AND_KNIGHT, "Rd1");
    assert_eq!((count(&second, Purpose::Active), count(&second, Purpose::Passive)), (0, 3));
    let third = answers(Scheme::Active3, ROOK_AND_KNIGHT, "Rd1");
    assert!(third.contains(&("d5c3".to_owned(), Purpose::Active)), "{third:?}");
    assert_eq!(count(&third, Purpose::Passive), 1);
}

#[test]
fn with_no_counter_threat_variant_three_takes_three_passive_answers() {
    // A check, which Black's bare king can answer in three ways and with no threat.
    let fen = "8/8/8/7k/8/8/8/K5R1 w - -";
    assert_eq!(count(&answers(Scheme::Active3, fen, "Rh1+"), Purpose::Passive), 3);
    assert_eq!(count(&answers(Scheme::Active1, fen, "Rh1+"), Purpose::Passive), 1);
}

#[test]
fn a_fork_takes_a_second_round() {
    // No capture is on, so the first round expects the material there is: a knight and a pawn
    // against a rook. Nc7+ then wins the rook.
    let fork = game("r3k3/8/8/3N4/8/8/7P/7K w - -", "");
    for scheme in VARIANTS {
        let report = search(scheme, &fork, 3);
        assert_eq!(report.best.unwrap().to_string(), "d5c7");
        assert_eq!(
            (report.rounds.as_ref().unwrap().count, report.value().unwrap().material()),
            (2, 9)
        );
    }
    assert_eq!(search(Scheme::Active3, &Game::default(), 3).rounds.unwrap().count, 1);
}

#[test]
fn four_rounds_fail_and_a_move_is_still_played() {
    // After h8=Q, Black's pawn falls and White is 30 ahead. But White takes the empty move as soon
    // as it beats the window, so the rounds see only what is left after h1=R, after h1=N, and after a
    // king move: they expect 10, 20, 23 and 28.
    let report = search(Scheme::Active3, &game("8/5K1P/4R3/8/8/8/k6p/8 w - -", ""), 2);
    assert_eq!(
        (report.best.unwrap().to_string(), report.value().unwrap().material()),
        ("h7h8q".to_owned(), 30)
    );
    assert!(report.rounds.unwrap().is_unsettled());
}

#[test]
fn the_table_spares_a_third_of_the_nodes_and_serves_the_next_move() {
    let mut game = game("startpos", "e4 e5 Nf3 Nc6 Bb5 a6 Ba4 Nf6 O-O Be7 Re1 b5 Bb3 d6");
    for scheme in VARIANTS {
        let with = |hash| engine(Settings { scheme, hash, ..Settings::default() });
        let mut kept = with(1);
        let limits = Limits::depth(6);
        let report = kept.search(&game, &limits);
        assert!(3 * report.nodes < 2 * with(0).search(&game, &limits).nodes, "{scheme}");
        game.push(report.best.unwrap());
        assert!(kept.search(&game, &limits).nodes < with(1).search(&game, &limits).nodes);
    }
}

/// Checks, mates, promotions and the fifty-move rule are near, and some searches are unsettled.
const STARTS: [&str; 9] = [
    "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1",
    "8/5K1P/4R3/8/8/8/k6p/8 w - - 0 1",
    "6k1/5ppp/8/8/8/8/1q3PPP/3R2K1 w - - 88 70",
    "4k2r/6P1/8/8/8/8/1p6/R3K3 w Qk - 0 1",
    "6k1/6p1/8/7Q/8/8/qr6/7K w - - 0 1",
    "7k/7p/5N2/8/8/8/1r6/4K1R1 w - - 0 1",
    "r5k1/1R3p2/2p4p/p7/2P3r1/1P4p1/P3R2P/6K1 w - - 0 39",
    "1rb4r/p1k2ppp/2p2pn1/8/2P2P2/1P5N/P2KB1PP/R6R w - - 1 20",
    ROOK_AND_KNIGHT,
];

const READINGS: [&str; 7] = [
    "",
    "",
    "nearer_mate_is_better = false",
    "empty_move_in_check = true",
    "cut_spares_checks_and_draws = false",
    "check_is_active = false\nranking = 'activity'",
    "ranking = 'safety'\ntie_order = 'h8-first'",
];

proptest! {
    #![proptest_config(seeded(40))]

    /// The engines keep their tables along the game, so answers meet paths they were not found on.
    #[test]
    fn the_table_changes_no_move_value_line_or_round(
        game in shuffling_games(&STARTS, 12),
        depth in 2..=6u8,
        lines in 1..=2usize,
        readings in prop::sample::select(&READINGS[..]),
    ) {
        let cases = VARIANTS.into_iter().flat_map(|scheme| Forced::ALL.iter().map(move |&forced| (scheme, forced)));
        for (scheme, forced) in cases {
            let parameters = format!("[readings]\n{readings}").parse().unwrap();
            let settings = Settings { scheme, forced, parameters, ..Settings::default() };
            let mut plain = engine(Settings { hash: 0, ..settings.clone() });
            let mut others = [engine(settings.clone()), engine(settings)];
            let variant = [Variant::First, Variant::Second, Variant::Third][scheme as usize - 1];
            let tiny = Memory { table: Some(ActiveTable::tiny()), ..Memory::new(variant, 0).unwrap() };
            others[0].runner = Threads::led_by(tiny);
            for plies in game.moves().len().saturating_sub(4)..=game.moves().len() {
                // The broad game may have no end in sight. A search cut short must leave the table true.
                let limits = Limits { lines, nodes: Some(30_000), ..Limits::depth(depth) };
                let game = game.truncated(plies);
                let expected = plain.search(&game, &limits);
                let whole = expected.nodes < 30_000;
                for other in &mut others {
                    let nodes = if whole { None } else { limits.nodes };
                    let found = other.search(&game, &Limits { nodes, ..limits.clone() });
                    if whole {
                        prop_assert_eq!(
                            (found.best, &found.lines, &found.rounds),
                            (expected.best, &expected.lines, &expected.rounds),
                            "{} {}", scheme, forced
                        );
                    }
                }
            }
        }
    }
}
