//! One account of a search. Its report, the answer for its move and the page's summary must agree, and
//! whatever is said of material and mate must hold on cozy-chess's board.

use chessbyte::{
    Answer, Engine, Game, Hooks, Limits, Move, PgnReader, Reason, Recorder, Report, Scheme,
    Settings, Stop, Trace,
};
use cozy_chess::util::parse_uci_move;
use cozy_chess::{Board, Color, GameStatus, Piece};
use serde_json::{Value, json};

use crate::common::{Scratch, json, text};
use crate::serve::Served;

const SCHEMES: [(Scheme, u8); 6] = [
    (Scheme::Absolute, 4),
    (Scheme::Active1, 4),
    (Scheme::Active2, 4),
    (Scheme::Active3, 4),
    (Scheme::Extended, 8),
    (Scheme::M20, 2),
];

/// Black wins the queen by Bb5.
const PIN: &str = "r2qkb1r/1ppb1ppp/p7/4p3/P1Q1P3/2P5/5PPP/R1B2KNR b kq -";
const PAWN_RACE: &str = "8/5P1k/5K2/8/8/8/p7/8 w - -";
const MATCH: &str = "data/match-1967.pgn";

/// Some positions of the match, and some with mates, promotions and stalemates at hand.
fn games() -> Vec<Game> {
    let mut games = Vec::new();
    for (record, plies) in PgnReader::open(MATCH).unwrap().zip([21, 40, 28, 30]) {
        let mut game = record.unwrap().game;
        while game.moves().len() > plies {
            game.take_back();
        }
        games.push(game);
    }
    for fen in [
        PIN,
        PAWN_RACE,
        "r5k1/5ppp/8/8/1p6/8/5PPP/1R4K1 w - -",
        "7k/8/5K2/6Q1/8/p7/P7/8 w - - 99 80",
    ] {
        games.push(Game::new(fen.parse().unwrap()));
    }
    games
}

#[derive(Debug, Clone, Copy)]
enum Ending {
    Depth,
    Nodes(u64),
    /// Stopped from outside, as soon as it has reported this depth.
    StopAfter(u8),
}

fn search(
    recorder: &mut Recorder,
    engine: &mut Engine,
    game: &Game,
    depth: u8,
    ending: Ending,
) -> Report {
    let stop = Stop::default();
    let mut limits = Limits::default();
    match ending {
        Ending::Depth => limits.depth = Some(depth),
        Ending::Nodes(nodes) => limits.nodes = Some(nodes),
        Ending::StopAfter(_) => {}
    }
    let hooks = Hooks::default().stopped_by(&stop).on_progress(|report| {
        if matches!(ending, Ending::StopAfter(depth) if report.depth >= depth) {
            stop.stop();
        }
    });
    engine.new_game();
    recorder.search(engine, game, &limits, hooks)
}

#[test]
fn the_report_the_answer_and_the_page_give_one_move_value_bound_and_line() {
    let scratch = Scratch::new();
    let path = scratch.path("searches.cbt");
    let mut recorder = Recorder::create(&path).unwrap();
    let mut reports = Vec::new();
    for (scheme, depth) in SCHEMES {
        for threads in [1, 2] {
            let mut settings = Settings::default();
            settings.scheme = scheme;
            settings.threads = threads;
            settings.hash = 1;
            let mut engine = Engine::new(settings).unwrap();
            if engine.threads() < threads {
                continue;
            }
            for (game, nodes) in
                games().iter().zip([9_000, 30, 2_500, 20_000, 5_000, 700, 260, 1_500])
            {
                for ending in [Ending::Depth, Ending::Nodes(nodes), Ending::StopAfter(depth - 1)] {
                    let report = search(&mut recorder, &mut engine, game, depth, ending);
                    reports.push((report, format!("{scheme}, {ending:?}, {}", game.position())));
                }
            }
        }
    }

    let trace = Trace::open(&path).unwrap();
    let page = Served::by(&["trace", "serve", &path]);
    for ((report, case), number) in reports.iter().zip(1..) {
        let line = &report.lines[0];
        let answer = trace.why_not(number, &report.best.unwrap().to_string()).unwrap();
        assert_eq!(answer.reason, Reason::Best, "{case}");
        assert_eq!(answer.value, Some((line.value, line.bound)), "{case}");
        assert_eq!(answer.line, line.moves, "{case}");
        assert!(report.depth == 0 || answer.depth == report.depth, "{case}");

        let summary: Value =
            serde_json::from_str(&page.post(&format!("/summary/{number}")).1).unwrap();
        let moves: Vec<&Value> =
            summary["line"].as_array().unwrap().iter().map(|step| &step["move"]).collect();
        assert_eq!(json!(moves), json!(line.moves), "{case}");
        assert_eq!(summary["bound"], json!(line.bound), "{case}");
        assert_eq!(summary["root"], answer.node, "{case}");
        match line.value.mate() {
            Some(moves) => assert_eq!(summary["mate"], moves, "{case}"),
            None => assert_eq!(
                [&summary["material"], &summary["positional"]],
                [line.value.material(), line.value.positional()],
                "{case}"
            ),
        }
    }
}

#[test]
fn every_claim_of_material_and_mate_holds_when_its_line_is_played_out() {
    let scratch = Scratch::new();
    let mut claims = 0;
    for (scheme, depth) in SCHEMES {
        let mut settings = Settings::default();
        settings.scheme = scheme;
        settings.hash = 1;
        let mut engine = Engine::new(settings).unwrap();
        let path = scratch.path(&format!("{scheme}.cbt"));
        let mut recorder = Recorder::create(&path).unwrap();
        let games = games();
        for game in &games {
            search(&mut recorder, &mut engine, game, depth.min(6), Ending::Depth);
        }
        let trace = Trace::open(&path).unwrap();
        for (game, number) in games.iter().zip(1..) {
            for mv in game.position().legal_moves().step_by(3) {
                let answer = trace.why_not(number, &mv.to_string()).unwrap();
                claims += check_claims(game, &answer);
            }
        }
    }
    assert!(claims > 300, "{claims}");
}

/// Checks each "…, by LINE" of an answer against the words before it, and counts them.
fn check_claims(game: &Game, answer: &Answer) -> usize {
    let text = answer.to_string();
    let parts: Vec<&str> = text.split(", by ").collect();
    let mut checked = 0;
    for pair in parts.windows(2) {
        let Some((start, end)) = play_out(game, answer.mv, pair[1]) else { continue };
        // Each claim comes after the last full stop, or after "…the same depth, ".
        let claim = pair[0].rsplit(". ").next().unwrap();
        let plies = end.plies;
        let us = start.side_to_move();
        if let Some(moves) = number_after(claim, " mates in ") {
            assert!(end.board.status() == GameStatus::Won && plies == 2 * moves - 1, "{text}");
        } else if let Some(moves) = number_after(claim, " allows mate in ") {
            assert!(end.board.status() == GameStatus::Won && plies == 2 * moves, "{text}");
        } else if claim.contains("stalemate") {
            assert!(
                end.board.checkers().is_empty() && !end.board.generate_moves(|_| true),
                "{text}"
            );
        } else if let Some(change) = claimed_change(claim) {
            assert_eq!(balance(&end.board, us) - balance(&start, us), change, "{text}");
            assert_eq!(still_to_be_won(&end.board), 0, "{text}");
        } else {
            assert!(end.board.generate_moves(|_| true), "the line ends the game, unsaid: {text}");
        }
        checked += 1;
    }
    checked
}

struct PlayedOut {
    board: Board,
    plies: usize,
}

/// Plays the numbered line with which a text begins. None if it begins with none.
fn play_out(game: &Game, asked: Move, text: &str) -> Option<(Board, PlayedOut)> {
    let mut position = *game.position();
    let is_blacks = text.split(' ').next()?.ends_with("...");
    // A line of the opponent's follows the move that was asked about.
    if is_blacks != (position.turn() == chessbyte::Color::Black) {
        position = position.play(asked).unwrap();
    }
    let start: Board = position.to_string().parse().unwrap();
    let mut end = PlayedOut { board: start.clone(), plies: 0 };
    for word in text.split(' ') {
        if word.starts_with(|first: char| first.is_ascii_digit()) || ["and", "then"].contains(&word)
        {
            continue;
        }
        let mv = position.parse_move(word.trim_end_matches(['.', ','])).ok()?;
        position = position.play(mv).unwrap();
        end.board.play(parse_uci_move(&end.board, &mv.to_string()).unwrap());
        end.plies += 1;
        if word.ends_with(['.', ',']) {
            break;
        }
    }
    Some((start, end))
}

fn number_after(text: &str, words: &str) -> Option<usize> {
    text.split_once(words)?.1.parse().ok()
}

/// The report's worths of the men.
const WORTHS: [(Piece, &str, i32); 5] = [
    (Piece::Pawn, "pawn", 2),
    (Piece::Knight, "knight", 7),
    (Piece::Bishop, "bishop", 7),
    (Piece::Rook, "rook", 10),
    (Piece::Queen, "queen", 20),
];

/// What "wins a rook for two pawns and promotes a pawn" adds up to. None if the words name no men.
fn claimed_change(claim: &str) -> Option<i32> {
    let (men, _) = claim.split_once(" and leaves ")?;
    let mut change = 0;
    let mut sign = 0;
    let mut count = 0;
    let mut is_promotion = false;
    for word in men.split([' ', ',']) {
        match word {
            "wins" | "promotes" => sign = 1,
            "loses" | "gives" | "lets" => sign = -1,
            "for" => sign = -sign,
            "a" => count = 1,
            "two" => count = 2,
            _ => count = word.parse().unwrap_or(count),
        }
        is_promotion |= ["promotes", "lets"].contains(&word);
        if let Some((.., worth)) =
            WORTHS.iter().find(|(_, name, _)| word.trim_end_matches('s') == *name)
        {
            change += sign
                * count
                * match word.trim_end_matches('s') {
                    "pawn" if is_promotion => 20 - 2,
                    // "…to a knight", in place of the queen that has been counted.
                    _ if is_promotion => worth - 20,
                    _ => *worth,
                };
        }
    }
    Some(change)
}

fn balance(board: &Board, side: Color) -> i32 {
    let mut balance = 0;
    for (piece, _, worth) in WORTHS {
        let count = |color| board.colored_pieces(color, piece).len() as i32;
        balance += worth * (count(side) - count(!side));
    }
    balance
}

/// What the mover wins by taking a man that nobody can take back, if no check or capture answers it.
fn still_to_be_won(board: &Board) -> i32 {
    let us = board.side_to_move();
    let mut most = 0;
    board.generate_moves(|moves| {
        for mv in moves.into_iter().filter(|mv| board.colors(!us).has(mv.to)) {
            let mut next = board.clone();
            next.play(mv);
            let has_answer = next.generate_moves(|replies| {
                !(replies.to & next.colors(us)).is_empty()
                    || replies.into_iter().any(|reply| reply.promotion.is_some())
            });
            if !has_answer && next.checkers().is_empty() {
                most = most.max(balance(&next, us) - balance(board, us));
            }
        }
        false
    });
    most
}

fn why(args: &[&str], mv: &str) -> Value {
    json(&[&["analyse", "--why", mv], args].concat())
}

#[test]
fn a_depth_that_was_cut_short_leaves_the_answer_to_the_last_finished_one() {
    let mut detours = 0;
    for nodes in ["700", "1500", "3000", "6000", "12000"] {
        let found = why(&["--nodes", nodes], "a3");
        assert_eq!(found["why"]["reason"], "worse", "{found}");
        detours += usize::from(found["why"]["depth"] != found["depth"]);
    }
    assert!(detours > 0);
}

#[test]
fn a_bound_is_worked_out_afterwards_and_no_placeholder_is_shown() {
    let famous = ["--scheme", "m-20", "--depth", "4", "--pgn", MATCH, "--game", "3", "--ply", "28"];
    let answer = &why(&famous, "Rxh7")["why"];
    assert_eq!([&answer["bound"], &answer["worked_out"]["bound"]], ["lower", "exact"]);
    assert!(answer["worked_out"]["line"].as_array().unwrap().len() > 2);
    let shown = text(&[&["analyse", "--why", "Rxh7"], &famous[..]].concat());
    assert!(shown.contains("Worked out afterwards") && shown.contains("Rxh7 wins "), "{shown}");
    // The point of the move: the queen checks on g8, and the bishop mates.
    assert!(shown.contains("Taking the rook does not help") && shown.contains("Qg8+"), "{shown}");
    assert!(!shown.contains("1024") && !shown.contains("1023"), "{shown}");
    // The other moves were searched in another round than the one that Rxh7 passed.
    assert_eq!(why(&famous, "a3")["why"]["reason"], "worse");
}

#[test]
fn the_extended_scheme_shows_no_pair_and_compares_moves_as_a_player_would() {
    let shown = text(&["analyse", "--scheme", "extended", "--depth", "7", "--why", "d4"]);
    assert!(!shown.contains("(0, "), "{shown}");
    assert!(shown.contains("pawn structure") || shown.contains("mobility"), "{shown}");
}
