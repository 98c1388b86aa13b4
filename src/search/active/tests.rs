//! Small positions whose classification follows by reasoning.

use super::rounds::Class;
use crate::rules::Game;
use crate::rules::testing::game;
use crate::search::observer::{Event, Listener, Purpose};
use crate::search::tests::engine;
use crate::search::{Control, Hooks, Limits, Report, Scheme, Settings};

const VARIANTS: [Scheme; 3] = [Scheme::Active1, Scheme::Active2, Scheme::Active3];

/// White's rook can attack a loose knight from d1.
const ROOK_AND_KNIGHT: &str = "6k1/p4ppp/1p6/3n4/8/7P/5PP1/R5K1 w - -";

fn search(scheme: Scheme, game: &Game, depth: u8) -> Report {
    engine(Settings { scheme, ..Settings::default() }).search(game, &Limits::depth(depth))
}

/// A move's class, and whether it was searched.
fn explain(settings: Settings, game: &Game, mv: &str) -> (Class, bool) {
    let (mut engine, limits) = (engine(settings), Limits::depth(2));
    let report = engine.search(game, &limits);
    let mv = game.position().parse_move(mv).unwrap();
    let found = engine.explain(game, &limits, &report).into_iter().find(|it| it.mv == mv).unwrap();
    (found.class, found.searched)
}

/// The answers selected at ply 1 of a depth-3 search.
#[derive(Default)]
struct Answers {
    ply: usize,
    depth: u8,
    found: Vec<(String, Purpose)>,
}

impl Listener for Answers {
    fn hear(&mut self, events: &[Event]) {
        for event in events {
            match *event {
                Event::Enter { arrival, depth, .. } => {
                    if self.ply == 0 {
                        (self.depth, self.found) = (depth, Vec::new());
                    }
                    if self.ply == 2
                        && matches!(arrival.purpose, Purpose::Active | Purpose::Passive)
                    {
                        self.found.push((arrival.mv.unwrap().to_string(), arrival.purpose));
                    }
                    self.ply += 1;
                }
                Event::Leave { .. } => self.ply -= 1,
                Event::Skipped { .. } => {}
            }
        }
    }
}

fn answers(scheme: Scheme, fen: &str, mv: &str) -> Vec<(String, Purpose)> {
    let (game, mut answers) = (game(fen, ""), Answers::default());
    let limits =
        Limits { moves: vec![game.position().parse_move(mv).unwrap()], ..Limits::depth(3) };
    let hooks =
        Hooks { control: &Control::started(), progress: &mut |_| {}, listener: Some(&mut answers) };
    engine(Settings { scheme, ..Settings::default() }).search_with(&game, &limits, hooks);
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
