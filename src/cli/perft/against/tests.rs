//! Mock engines of every layout and habit, on a clock of their own.

use std::collections::{HashSet, VecDeque};
use std::process::ExitStatus;

use super::link::{EngineLink, EngineOutput, outputs_of};
use super::*;
use crate::rules::testing::{KIWIPETE, game, position};
use crate::rules::{Color, Move, Role};

const PROMOTION: &str = "4k3/8/8/8/8/8/p7/4K3 w - -";

/// Spoils a list of moves, given the game and how many plies deep the count is.
type Bug = fn(&Game, usize, &mut Vec<Move>);

const SOUND: Bug = |_, _, _| ();
const ONLY_QUEENS: Bug =
    |_, _, moves| moves.retain(|mv| matches!(mv.promotion(), None | Some(Role::Queen)));

/// The text of an answer. `{move}`, `{san}`, `{index}`, `{count}` and `{sum}` are filled in for each
/// row, and `{depth}` and `{total}` in the rest. `{lesser}` is a line for each lesser depth.
#[derive(Debug, Clone, Copy)]
struct MockLayout {
    row: &'static str,
    end: &'static str,
}

const STOCKFISH: MockLayout =
    MockLayout { row: "{move}: {count}\n", end: "Nodes searched: {total}\n" };
const TOTAL_ONLY: MockLayout = MockLayout { row: "", end: "info nodes {total} nps 20 time 1\n" };

const LAYOUTS: [MockLayout; 16] = [
    STOCKFISH,
    TOTAL_ONLY,
    MockLayout { row: "{move}: {count}\n", end: "Total time (ms) : 7\nNodes: {total}\n" },
    MockLayout { row: "{move} {count}\r\n", end: "{total} nodes in 12 ms\r\n" },
    MockLayout { row: "{move} - {count}\n", end: "Nodes: {total}\nNodes per second: 9\n" },
    MockLayout { row: "info string {move} = {count}\n", end: "{total}\nbestmove e1e2\n" },
    MockLayout { row: "move: {move} nodes: {count}\n", end: "Depth: {depth}\nNodes: {total}\n" },
    MockLayout { row: "move {index} : {move} : {count}\n", end: "Done : {total} nodes in 3ms\n" },
    MockLayout { row: "{index} {move} {count} 0.001s inf kN/s\n", end: "Total {total} 0.020s\n" },
    MockLayout { row: "{san}: {count}\n", end: "perft({depth}) = {total}\n" },
    MockLayout { row: "{move} {sum} {count}\n", end: "" },
    MockLayout { row: "{move} {sum}\n", end: "Nodes {total}\n" },
    MockLayout { row: "", end: "{total}\n7\n" },
    MockLayout { row: "{move} {count}\n", end: "Rate 8902\nNodes {total}\nPeak 8902\n" },
    MockLayout { row: "", end: "{lesser}depth {depth} nodes {total}\n" },
    MockLayout { row: "", end: "Time : 1ms\nNPS  : 20\nNodes: {total}\n" },
];

/// How an engine treats `isready`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Readiness {
    AfterCounting,
    /// It counts on another thread, which prints a line every few milliseconds.
    AtOnce,
    /// As `AtOnce`, and only `readyok` flushes the lines.
    Flushing,
    Never,
}

struct MockEngine {
    layout: MockLayout,
    readiness: Readiness,
    bug: Bug,
    command: &'static str,
    /// Whether it takes any legal move in `position`, even one that it does not list.
    is_trusting: bool,
    heeds_position: bool,
    game: Game,
    now: Duration,
    /// The output, each with the time at which it is printed.
    queue: VecDeque<(Duration, EngineOutput)>,
    flushed_at: Duration,
}

impl MockEngine {
    fn new(layout: MockLayout, bug: Bug) -> Self {
        Self {
            layout,
            readiness: Readiness::AfterCounting,
            bug,
            command: "go perft ",
            is_trusting: false,
            heeds_position: true,
            game: game("startpos", ""),
            now: Duration::ZERO,
            queue: VecDeque::new(),
            flushed_at: Duration::ZERO,
        }
    }

    fn moves(&self, game: &Game, ply: usize) -> Vec<Move> {
        let mut moves = game.position().legal_moves().collect();
        (self.bug)(game, ply, &mut moves);
        moves
    }

    fn divide(&self, game: &mut Game, ply: usize, depth: u8) -> Vec<(Move, u128)> {
        let mut rows = Vec::new();
        for mv in self.moves(game, ply) {
            let mut paths = 1;
            if depth > 1 {
                game.push(mv);
                paths = self.divide(game, ply + 1, depth - 1).iter().map(|(_, count)| count).sum();
                game.take_back();
            }
            rows.push((mv, paths));
        }
        rows
    }

    fn answer(&self, depth: u8) -> String {
        let mut text = String::new();
        let mut sum = 0;
        for (index, (mv, count)) in self.divide(&mut self.game.clone(), 0, depth).iter().enumerate()
        {
            sum += count;
            text += &(self.layout.row.replace("{move}", &mv.to_string()))
                .replace("{san}", &self.game.position().san(*mv).unwrap_or_default())
                .replace("{index}", &(index + 1).to_string())
                .replace("{count}", &count.to_string())
                .replace("{sum}", &sum.to_string());
        }
        let mut end = self.layout.end.to_owned();
        if end.contains("{lesser}") {
            end = end.replace(
                "{lesser}",
                &if depth > 1 { self.answer(depth - 1) } else { String::new() },
            );
        }
        text + &end.replace("{depth}", &depth.to_string()).replace("{total}", &sum.to_string())
    }

    fn set_up(&mut self, words: &str) {
        let (start, moves) = words.split_once(" moves ").unwrap_or((words, ""));
        self.game = game(start.trim_start_matches("fen "), "");
        for text in moves.split_whitespace() {
            let mut known = self.moves(&self.game, 0);
            if self.is_trusting {
                known.extend(self.game.position().legal_moves());
            }
            let Some(mv) = known.into_iter().find(|mv| mv.to_string() == text) else { return };
            self.game.push(mv);
        }
    }

    fn print(&mut self, text: &str) {
        for output in outputs_of(text.as_bytes()) {
            let last = self.queue.back().map_or(self.now, |(time, _)| *time);
            self.queue.push_back((last.max(self.now) + Duration::from_millis(5), output));
        }
    }
}

impl EngineLink for MockEngine {
    fn send(&mut self, command: &str) {
        if command == "uci" {
            self.print("id name It\nuciok\n");
            self.flushed_at = Duration::MAX;
        } else if command == "isready" {
            match self.readiness {
                Readiness::AfterCounting => self.print("readyok\n"),
                Readiness::AtOnce | Readiness::Flushing => {
                    let printed = self.queue.partition_point(|(time, _)| *time <= self.now);
                    self.queue.insert(printed, (self.now, EngineOutput::ReadyOk));
                    self.flushed_at = self.now;
                }
                Readiness::Never => {}
            }
        } else if let Some(words) = command.strip_prefix("position ") {
            if self.heeds_position {
                self.set_up(words);
            }
        } else if let Some(words) = command.strip_prefix(self.command) {
            let (depth, fen) = words.split_once(' ').unwrap_or((words, ""));
            if !fen.is_empty() {
                self.set_up(fen);
            }
            self.print(&self.answer(depth.parse().unwrap()));
        }
    }

    fn receive(&mut self, wait: Duration) -> EngineOutput {
        let mut latest = self.now + wait;
        if self.readiness == Readiness::Flushing {
            latest = latest.min(self.flushed_at);
        }
        if let Some((time, output)) = self.queue.pop_front_if(|(time, _)| *time <= latest) {
            self.now = self.now.max(time);
            return output;
        }
        self.now += wait;
        EngineOutput::Silence
    }

    fn now(&self) -> Duration {
        self.now
    }

    fn quit(&mut self) -> Option<ExitStatus> {
        None
    }
}

/// Compares at each depth in turn, and describes the first difference, the error or the agreement.
fn report_by(engine: MockEngine, command: &str, mut set: ComparedGames) -> String {
    let compare = || {
        let rival = Rival::meet(Box::new(engine), String::new(), command.parse().unwrap(), None)?;
        let mut engines = BothEngines { perft: &PerftCounter::default(), rival };
        let mut result = RivalResult { engine: "It".to_owned(), ..RivalResult::default() };
        while result.depth < set.games[0].deepest && result.difference.is_none() {
            result.go_deeper(&mut engines, &mut set)?;
        }
        anyhow::Ok(result.to_string())
    };
    compare().unwrap_or_else(|error| format!("error: {error:#}"))
}

fn report(engine: MockEngine, start: &str, depth: u8) -> String {
    report_by(engine, "go perft", ComparedGames::one(game(start, ""), depth))
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{text}");
}

fn every_engine(bug: Bug) -> impl Iterator<Item = MockEngine> {
    use Readiness::{AfterCounting, AtOnce, Flushing, Never};
    LAYOUTS.into_iter().flat_map(move |layout| {
        [AfterCounting, AtOnce, Flushing, Never]
            .map(|readiness| MockEngine { readiness, ..MockEngine::new(layout, bug) })
    })
}

#[test]
fn a_sound_engine_agrees_whatever_its_layout_and_habits() {
    for engine in every_engine(SOUND) {
        let name = format!("{:?} {:?}", engine.layout, engine.readiness);
        assert_eq!(report(engine, KIWIPETE, 2), "depth 2: 2,039 paths, and It agrees", "{name}");
    }
}

#[test]
fn a_missing_move_is_named_whatever_the_layout_and_habits() {
    for engine in every_engine(ONLY_QUEENS) {
        let name = format!("{:?} {:?}", engine.layout, engine.readiness);
        let text = report(engine, PROMOTION, 3);
        let missed: HashSet<_> =
            text.lines().filter_map(|line| line.strip_prefix("It misses ")?.get(..5)).collect();
        assert_eq!(missed, HashSet::from(["a2a1r", "a2a1b", "a2a1n"]), "{name}: {text}");
    }
}

#[test]
fn a_missing_move_is_named_with_the_way_to_it() {
    let engine = MockEngine::new(STOCKFISH, |_, _, moves| moves.retain(|mv| !mv.is_en_passant()));
    let text = report(engine, KIWIPETE, 2);
    assert_has(&text, "\nmoves     a2a4\nposition  r3k2r/");
    assert_has(&text, "It misses b4a3 (bxa3).\n\n");
    assert!(text.ends_with(" moves a2a4\n  go perft 1"), "{text}");
}

#[test]
fn an_extra_move_is_illegal_or_listed_twice() {
    let repeats: Bug =
        |_, _, moves| moves.extend(moves.clone().iter().find(|mv| mv.castling().is_some()));
    assert_has(
        &report(MockEngine::new(STOCKFISH, repeats), KIWIPETE, 1),
        "it lists that move again",
    );
    let castles_through_check: Bug = |game, _, moves| {
        if game.position().turn() == Color::White && game.position().to_string().contains(" K ") {
            let castling = position("4k3/8/8/8/8/8/8/4K2R w K -").parse_move("O-O").unwrap();
            moves.push(castling);
        }
    };
    for layout in [STOCKFISH, TOTAL_ONLY] {
        let engine = MockEngine::new(layout, castles_through_check);
        let text = report(engine, "4kr2/8/8/8/8/8/8/4K2R w K -", 1);
        assert_has(&text, "0 1\nIt has an extra e1g1, which is not legal.\n\n");
    }
}

#[test]
fn a_fault_that_needs_the_moves_is_put_down_to_making_them() {
    let forgets: Bug =
        |game, _, moves| moves.retain(|mv| !mv.is_en_passant() || game.moves().is_empty());
    for layout in [STOCKFISH, TOTAL_ONLY] {
        let text = report(MockEngine::new(layout, forgets), KIWIPETE, 2);
        assert_has(&text, "It misses b4a3 (bxa3).\nGiven only the FEN");
    }
}

#[test]
fn a_fault_that_shows_only_within_a_count_is_reported_as_a_wrong_count() {
    let bug: Bug = |_, ply, moves| moves.truncate(if ply == 1 { 19 } else { usize::MAX });
    let text = report(MockEngine::new(STOCKFISH, bug), "startpos", 2);
    assert_has(&text, "It counts 19 paths through the last move, and there are 20");
    assert!(text.ends_with("position startpos\n  go perft 2"), "{text}");
    let text = report(MockEngine::new(TOTAL_ONLY, bug), "startpos", 2);
    assert_has(&text, "gives their total as 380, not 400");
}

#[test]
fn no_move_is_named_if_the_engine_does_not_show_which() {
    let engine = MockEngine { is_trusting: true, ..MockEngine::new(TOTAL_ONLY, ONLY_QUEENS) };
    assert_has(
        &report(engine, PROMOTION, 2),
        "It counts 6 moves, and does not show which. There are 9:",
    );
}

#[test]
fn another_command_may_take_the_position_too() {
    let engine = || MockEngine {
        command: "divide ",
        heeds_position: false,
        ..MockEngine::new(STOCKFISH, ONLY_QUEENS)
    };
    let report = |command| report_by(engine(), command, ComparedGames::one(game(PROMOTION, ""), 2));
    let text = report("divide {depth} {fen}");
    assert_has(&text, "It misses a2a1n");
    assert_has(&text, "\n  divide 1 4k3/");
    assert_has(&report("divide"), "error: It ignores `position fen`");
    assert_has(
        &report("go perft"),
        "no total of 8902, and no count for each move. If it has another",
    );
    assert!("divide {ply}".parse::<PerftCommand>().is_err());
}

#[test]
fn an_answer_that_is_not_understood_blames_nobody() {
    for (row, end, message) in [
        ("", "info depth 1 score cp 3 nodes 20 pv e2e4\n", "searches"),
        ("", "bestmove e2e4\n", "its last line was `bestmove e2e4`"),
        ("", "Unknown command\n", "--command"),
        ("{move}: {index}\n", "Time: 7\n", "no count for each move"),
    ] {
        let text = report(MockEngine::new(MockLayout { row, end }, SOUND), KIWIPETE, 2);
        assert!(text.starts_with("error: ") && text.contains(message), "{text}");
    }
}

#[test]
fn silence_at_one_ply_is_not_taken_for_an_empty_list() {
    let rows_only = MockLayout { row: "{move}: {count}\n", end: "" };
    let silent: Bug = |game, _, moves| moves.retain(|_| *game.position() != position(PROMOTION));
    let text = report(MockEngine::new(rows_only, silent), PROMOTION, 1);
    assert!(text.starts_with("error: ") && text.ends_with("has no count"), "{text}");
}

#[test]
fn rows_in_doubt_are_left_unread() {
    use layout::{AnswerLayout, PerftAnswer, PerftQuestion};
    let start = Position::start();
    let counter = PerftCounter::default();
    let known = counter.divide(&start, 3);
    let sample = PerftQuestion { position: &start, depth: 3, rows: &known, other_total: None };
    let text = MockEngine::new(STOCKFISH, SOUND).answer(3);
    let lines: Vec<_> = text.lines().map(line::AnswerLine::read).collect();
    let layout = AnswerLayout::learn(&lines, &sample).unwrap();

    let position = position("8/P7/8/8/8/8/2k5/K7 w - -");
    let rows = counter.divide(&position, 1);
    let question = PerftQuestion { position: &position, depth: 1, rows: &rows, other_total: None };
    let promotions = "a7a8q: 1|a7a8r: 1|a7a8b: 1|a7a8n: 1";
    for (printed, are_rows_read) in [
        (format!("{promotions}|a1a2: 1"), true),
        (format!("{promotions}|a1a2: 1|a1b1: 0"), true),
        (format!("{promotions}|a1a2: 1 (forced)"), false),
        (format!("{promotions}|a1a2k: 1"), false),
        (format!("{}a1a2: 1", "a7a8: 1|".repeat(4)), false),
        (String::new(), false),
    ] {
        let mut answer = PerftAnswer::new(&layout, &question);
        for line in printed.split('|').chain(["Nodes searched: 5"]) {
            answer.add(line);
        }
        let division = answer.finish().unwrap();
        assert_eq!(division.total, 5);
        assert_eq!(division.rows.map(|rows| rows.len()), are_rows_read.then_some(5), "{printed}");
    }
}

#[test]
fn the_built_in_set_has_every_kind_of_move_for_both_sides_at_the_first_ply() {
    let mut kinds = HashSet::new();
    for ComparedGame { game, deepest, .. } in ComparedGames::built_in(1).games {
        assert_eq!(deepest, 1);
        let position = game.position();
        for mv in position.legal_moves() {
            let is_double_step = mv.role() == Role::Pawn && mv.from().distance(mv.to()) == 2;
            let oddity = (mv.promotion(), mv.castling(), mv.is_en_passant(), is_double_step);
            kinds.insert((position.turn(), mv.role(), position.is_capture(mv), oddity));
        }
    }
    // Six men and four promotions, with and without a capture; two castlings, en passant, a double step.
    assert_eq!(kinds.len(), 2 * ((6 + 4) * 2 + 4));
    let engine = MockEngine::new(STOCKFISH, ONLY_QUEENS);
    assert_has(&report_by(engine, "go perft", ComparedGames::built_in(1)), "It misses d7c8");
}
