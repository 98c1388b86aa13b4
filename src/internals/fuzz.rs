//! What must hold of each parser on any bytes at all. `.ci/fuzz/` and a seeded test both call these.

use std::io::{self, Cursor};

use crate::boolean::{BooleanFunction, FunctionError};
use crate::cli::perft::against::layout::{AnswerLayout, PerftAnswer, PerftQuestion};
use crate::cli::perft::against::line::AnswerLine;
use crate::eval::extended::evaluate;
use crate::explain::diff::{Diff, DiffScope, Searched};
use crate::notation::functions::{FunctionList, Spelling};
use crate::notation::list::PositionList;
use crate::notation::pgn::PgnReader;
use crate::notation::suite::Suite;
use crate::notation::text::Lines;
use crate::play::matches::unfinished::read_unfinished;
use crate::play::score::Pairs;
use crate::play::suite::TestPosition;
use crate::play::{Player, Sprt};
use crate::rules::{Chessbyte, Color, Game, Position, Setup};
use crate::search::Parameters;
use crate::solve::check::check;
use crate::solve::logic::{Aim, Ctl};
use crate::solve::model::Model;
use crate::solve::tables::{Signature, file};
use crate::trace::export::{Export, Extra, Format};
use crate::trace::{self, Filter, Stats, Trace};
use crate::tune::PositionSet;
use crate::uci::command::{self, Command};
use crate::web::http::{Method, Site, respond};
use crate::web::viewer::{Api, View};

/// A check of one parser, which panics if it finds a fault.
pub type Target = fn(&[u8]);

pub const TARGETS: &[(&str, Target)] = &[
    ("fen", fen),
    ("san", san),
    ("pgn", pgn),
    ("chessbyte", chessbyte),
    ("values", values),
    ("formula", formula),
    ("pla", pla),
    ("blif", blif),
    ("uci", uci),
    ("trace", trace),
    ("request", request),
    ("aim", aim),
    ("model", model),
    ("table", table),
    ("positions", positions),
    ("weights", weights),
    ("player", player),
    ("sprt", sprt),
    ("divide", divide),
];

fn lines(bytes: &[u8]) -> Lines<'_> {
    Lines::new("fuzz", bytes)
}

fn legal_position(fen: &str) -> Position {
    let Ok(position) = fen.parse() else { unreachable!("{fen} is legal") };
    position
}

/// A setup that is accepted prints as it reads, and can be played from if it is legal.
fn check_setup(setup: Setup) {
    assert_eq!(setup.to_string().parse(), Ok(setup));
    if let Ok(chessbyte) = setup.chessbyte_with_clocks() {
        assert_eq!(chessbyte.decode(), Ok(setup));
    }
    if let Ok(position) = setup.position() {
        let replies = |mv| {
            let next = position.after(mv);
            assert_eq!(next.setup().chessbyte(), Ok(next.chessbyte()));
            next.legal_moves().len() as u128
        };
        assert_eq!(crate::perft(&position, 2), position.legal_moves().map(replies).sum());
    }
}

fn fen(bytes: &[u8]) {
    if let Ok(setup) = String::from_utf8_lossy(bytes).parse() {
        check_setup(setup);
    }
    for reading in PositionList::new(lines(bytes)).flatten() {
        check_setup(reading.setup());
        if let Ok(test) = TestPosition::new(&reading, &lines(bytes)) {
            let mut claimed = test.best.iter().chain(&test.avoid);
            assert!(claimed.all(|&mv| test.game.position().play(mv).is_ok()));
        }
    }
    let cases = Suite::read(lines(bytes)).cases;
    assert!(cases.iter().all(|case| !case.counts.is_empty()));
}

fn san(bytes: &[u8]) {
    let busy = legal_position("r3k2r/1P6/8/3pP3/8/Q7/6pN/Q1Q1K2R w Kkq d6 0 1");
    for start in [busy, Position::start()] {
        let mut game = Game::new(start);
        // The moves before a bad one are played, and must be sound too.
        let _ = game.play_text(&String::from_utf8_lossy(bytes));
        check_game(&game);
    }
}

fn check_game(game: &Game) {
    for (position, &mv) in game.positions().iter().zip(game.moves()) {
        assert_eq!(position.san(mv).map(|text| position.parse_move(&text)), Ok(Ok(mv)));
    }
}

/// A game that is written back with its notes has the same moves.
fn pgn(bytes: &[u8]) {
    for record in PgnReader::from_lines(lines(bytes)).keeping_notes().flatten() {
        check_game(&record.game);
        let written = record.to_string();
        let again: Vec<_> = PgnReader::from_lines(lines(written.as_bytes())).collect();
        assert!(matches!(&again[..], [Ok(again)] if again.game == record.game), "{written}");
    }
    if let Some(record) = read_unfinished(&String::from_utf8_lossy(bytes)) {
        check_game(&record.game);
    }
}

fn chessbyte(bytes: &[u8]) {
    if let Ok(chessbyte) = String::from_utf8_lossy(bytes).parse::<Chessbyte>() {
        assert_eq!(chessbyte.to_short_string().parse(), Ok(chessbyte));
        if let Ok(setup) = chessbyte.decode() {
            check_setup(setup);
        }
    }
}

fn values(bytes: &[u8]) {
    use Spelling::{Cube, K, KPrime, Ones, Table};
    check_functions(bytes, &[Table, Ones, Cube, K, KPrime], str::parse);
}

fn formula(bytes: &[u8]) {
    use Spelling::{Anf, Formula, Verilog};
    check_functions(bytes, &[Formula, Anf, Verilog], BooleanFunction::from_formula);
}

fn pla(bytes: &[u8]) {
    check_functions(bytes, &[Spelling::Pla], BooleanFunction::from_pla);
}

fn blif(bytes: &[u8]) {
    check_functions(bytes, &[Spelling::Blif], BooleanFunction::from_blif);
}

/// A function that is read is its own polynomial, and a fault lies on a line of the text.
fn check_functions(
    bytes: &[u8],
    spellings: &[Spelling],
    read: fn(&str) -> Result<BooleanFunction, FunctionError>,
) {
    let text = String::from_utf8_lossy(bytes);
    match read(&text) {
        Ok(function) => assert_eq!(BooleanFunction::from_formula(&function.to_anf()), Ok(function)),
        Err(error) => assert!((1..=text.lines().count().max(1)).contains(&error.line)),
    }
    for &spelling in spellings {
        for (setup, _) in FunctionList::new(lines(bytes), spelling).flatten() {
            check_setup(setup);
        }
    }
}

fn uci(bytes: &[u8]) {
    let mut lines = lines(bytes).plain();
    while lines.advance() == Ok(true) {
        match command::parse(lines.text()) {
            Command::Position(Ok(new)) => check_game(&new.game),
            Command::Go(go) => {
                let limits = go.limits(&Position::start(), &Default::default(), |_| {});
                assert!(limits.moves.iter().all(|&mv| Position::start().play(mv).is_ok()));
            }
            _ => {}
        }
    }
}

/// Reads the bytes as a whole file, and again with each block's checksum made right.
fn trace(bytes: &[u8]) {
    for bytes in [bytes.to_vec(), trace::with_right_checksums(bytes)] {
        let Ok(trace) = Trace::new(Cursor::new(bytes)) else { return };
        let filter = Filter::default();
        let verified = trace.verify().map(|verdict| verdict.nodes).ok();
        assert_eq!(Stats::of(&trace, filter).map(|stats| stats.nodes).ok(), verified);
        let extras = &[Extra::Fen, Extra::San, Extra::Line, Extra::Size, Extra::Round];
        let export = Export { extras, ..Export::new(&trace, filter) };
        assert_eq!(export.write(Format::Dot, io::sink()).ok(), verified);
        assert!(View::of(&trace, filter, 50).is_ok_and(|view| view.shown() <= 50));
        for search in Searched::all_of(&trace).into_iter().flatten() {
            let diff = Diff::of([&search; 2], DiffScope::default(), 1);
            assert!(diff.is_ok_and(|diff| diff.parting.is_none()));
        }
        let api = Api::new(String::new(), trace);
        for path in
            ["searches/0", "roots/1", "children/1/0", "children/2/30", "summary/1", "why/e2e4/0"]
        {
            let segments: Vec<_> = path.split('/').collect();
            assert!(api.answer(Method::Post, &segments).is_ok(), "{path}");
        }
    }
}

/// A request that is whole gets a whole response, and only this machine's name gets the trace.
fn request(bytes: &[u8]) {
    let stored = include_bytes!("../../tests/data/seeds/trace/format-1.cbt");
    let Ok(trace) = Trace::new(Cursor::new(stored)) else { unreachable!("the stored trace opens") };
    let Ok(response) = respond(&Api::new(String::new(), trace), bytes) else { return };
    let request = String::from_utf8_lossy(bytes).to_lowercase();
    let response = String::from_utf8_lossy(&response);
    let (head, body) = response.split_once("\r\n\r\n").unwrap_or_default();
    if request.trim_start().starts_with("head ") && body.is_empty() {
        assert!(head.contains("Content-Length: "));
    } else {
        assert!(head.contains(&format!("Content-Length: {}\r", body.len())));
    }
    assert!(
        !head.contains("200 OK") || request.contains("localhost") || request.contains("127.0.0.1")
    );
}

fn aim(bytes: &[u8]) {
    // Printing adds brackets, which may take a formula past the limit on nesting.
    let text = String::from_utf8_lossy(bytes);
    let shallow = text.len() < 100;
    if let Ok(aim) = Aim::parse(&text, Color::White) {
        match Aim::parse(&aim.to_string(), Color::Black) {
            Ok(again) => assert_eq!(again, aim),
            Err(error) => assert!(!shallow, "{error}"),
        }
    }
    if let Ok(formula) = Ctl::parse(&text) {
        match Ctl::parse(&formula.to_string()) {
            Ok(again) => assert_eq!(again, formula),
            Err(error) => assert!(!shallow, "{error}"),
        }
    }
}

fn model(bytes: &[u8]) {
    if let Ok(model) = Model::from_lines(lines(bytes))
        && check(&model, None).is_ok()
    {
        assert!(model.strategies.iter().all(|strategy| strategy.nodes[0].chessbyte == model.root));
    }
}

/// Whatever block is read from a damaged copy of a table is the one that was written.
fn table(bytes: &[u8]) {
    const CODES: usize = 2 * 462 * 64;
    let signature = Signature::of(legal_position("k7/8/8/8/8/8/8/KR6 w - -").board());
    let blocks = |bytes: &[u8]| {
        let index = file::BlockIndex::read(Cursor::new(bytes), &signature, CODES).ok();
        [0, 1].map(|number| index.as_ref()?.block(Cursor::new(bytes), number).ok())
    };
    let sound = blocks(include_bytes!("../../tests/data/seeds/table/KRvK.table"));
    for (read, written) in blocks(bytes).into_iter().zip(sound) {
        assert!(written.is_some() && (read.is_none() || read == written));
    }
}

/// A set that is read is written as one that reads the same.
fn positions(bytes: &[u8]) {
    let rewritten = |bytes: &[u8]| {
        let mut set = PositionSet::default();
        set.read(lines(bytes)).ok()?;
        let mut text = Vec::new();
        set.write(&mut text).ok()?;
        Some(text)
    };
    if let Some(text) = rewritten(bytes) {
        assert_eq!(rewritten(&text), Some(text));
    }
}

/// Weights that are read print as they read, and give a value. A fault lies on a line of the text.
fn weights(bytes: &[u8]) {
    let Ok(text) = lines(bytes).into_string() else { return };
    match text.parse::<Parameters>() {
        Ok(parameters) => {
            assert_eq!(parameters.to_string().parse().as_ref(), Ok(&parameters));
            let crowded = legal_position("QQQQ1rk1/QQQQ1ppp/8/8/8/8/8/RNBQKBNR b - -");
            assert!(evaluate(crowded.board(), parameters.term_weights()).abs() <= 100_000_000);
        }
        Err(error) => {
            assert!(error.line.is_none_or(|line| line <= text.split('\n').count() as u64));
        }
    }
}

/// A player's description, by which a match is resumed, reads as the same player.
fn player(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    // A path could name any file, or a device that never ends.
    if !text.contains(['/', '\\'])
        && let Ok(player) = text.parse::<Player>()
        && player.weights_path.is_none()
    {
        let again = player.description.parse::<Player>();
        assert_eq!(
            again.map(|again| (again.description, again.limits)),
            Ok((player.description, player.limits))
        );
    }
}

/// Any test that is accepted can be decided, whatever the games have been.
fn sprt(bytes: &[u8]) {
    if let Ok(sprt) = String::from_utf8_lossy(bytes).parse::<Sprt>() {
        let [lower, upper] = sprt.bounds();
        assert!(lower.is_finite() && lower <= 0.0 && 0.0 <= upper && upper.is_finite());
        for pairs in [[0; 5], [0, 0, 0, 0, 900], [0, 0, 7, 0, 0], [3, 40, 90, 50, 6]] {
            assert!(sprt.log_likelihood_ratio(Pairs(pairs)).is_finite(), "{pairs:?}");
        }
    }
}

/// An engine's answer to a perft teaches a layout. Read by that, its moves are listed only with a
/// total that is their sum, or with the right counts.
fn divide(bytes: &[u8]) {
    let position = legal_position("4k3/8/8/8/8/8/p7/4K3 w - -");
    let count_below = |mv| (mv, crate::perft(&position.after(mv), 2));
    let rows: Vec<_> = position.legal_moves().map(count_below).collect();
    let question = PerftQuestion { position: &position, depth: 3, rows: &rows, other_total: None };

    let text = String::from_utf8_lossy(bytes);
    let answer_lines: Vec<_> = text.lines().map(AnswerLine::read).collect();
    let Some(layout) = AnswerLayout::learn(&answer_lines, &question) else { return };
    let mut answer = PerftAnswer::new(&layout, &question);
    for line in text.lines() {
        answer.add(line);
    }
    if let Ok(division) = answer.finish()
        && let Some(listed) = division.rows
    {
        let sum = listed.iter().fold(0u128, |sum, &(_, count)| sum.saturating_add(count));
        let is_right = |&(mv, count)| question.count_below(mv) == Some(count);
        assert!(sum == division.total || listed.iter().all(is_right));
    }
}
