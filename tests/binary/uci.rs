use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use chessbyte::Game;

use crate::common::{Scratch, binary, run_with_input};

/// Far longer than any answer takes: reaching it means a hang.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Gui {
    engine: Child,
    lines: Receiver<String>,
}

impl Gui {
    pub fn new() -> Self {
        Self::of(binary())
    }

    fn of(mut command: Command) -> Self {
        let mut engine = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(engine.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            for line in output.lines().map_while(Result::ok) {
                if sender.send(line).is_err() {
                    break;
                }
            }
        });
        Self { engine, lines }
    }

    pub fn send(&mut self, commands: &str) {
        writeln!(self.engine.stdin.as_ref().unwrap(), "{commands}").unwrap();
    }

    /// Sends commands, and reads up to and including the line that starts so.
    pub fn ask(&mut self, commands: &str, last: &str) -> String {
        self.send(commands);
        let mut answer = String::new();
        loop {
            let line = self
                .lines
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|_| panic!("no `{last}` after: {answer}"));
            answer += &format!("{line}\n");
            if line.starts_with(last) {
                return answer;
            }
        }
    }

    pub fn go(&mut self, commands: &str) -> String {
        self.ask(commands, "bestmove")
    }
}

impl Drop for Gui {
    fn drop(&mut self) {
        let _ = self.engine.kill();
        let _ = self.engine.wait();
    }
}

fn best(answer: &str) -> &str {
    answer.lines().last().unwrap().split(' ').nth(1).unwrap()
}

#[test]
fn the_handshake_lists_the_options() {
    let answer = Gui::new().ask("\u{FEFF}uci\r", "uciok");
    for line in [
        "id name chessbyte",
        "option name Hash type spin default 16 min 0 max 65536",
        "option name Clear Hash type button",
        "option name Scheme type combo default absolute var absolute var active-1",
        "option name Checks type spin default 1 min 0 max 64",
        "option name LineLimit type spin default 0 min 0 max 126",
        "option name Finish type check default true",
        "option name Threads type spin default 1 min 1 max 256",
        "option name Seed type spin default 0 min 0 max 2147483647",
        "option name WeightsFile type string default <empty>",
    ] {
        assert!(answer.contains(line), "{line} in {answer}");
    }
}

#[test]
fn every_go_gets_one_legal_move_and_legal_lines() {
    let mut gui = Gui::new();
    for scheme in ["absolute", "active-3", "extended"] {
        gui.send(&format!("setoption name Scheme value {scheme}\nposition startpos moves e2e4"));
        for limit in [
            "depth 3 ",
            "nodes 1",
            "nodes 5000",
            "movetime 1",
            "wtime 1 btime 1",
            "wtime -9 btime -9 movestogo 300",
            "mate 2",
            "depth x",
        ] {
            let answer = gui.go(&format!("go {limit}"));
            let lines = answer.lines().filter_map(|line| Some(line.split_once(" pv ")?.1));
            assert!(answer.contains(" score ") && answer.contains(" pv "), "{answer}");
            for line in lines.chain([best(&answer)]) {
                Game::default().play_text(&format!("e4 {line}")).unwrap();
            }
            assert_eq!(gui.ask("isready", "readyok"), "readyok\n");
        }
    }
}

#[test]
fn a_mate_is_announced_only_if_every_defence_fails() {
    let mut gui = Gui::new();
    gui.send("setoption name Scheme value active-2");
    // The scheme plays g4 for the sake of Qf5 mate, and never tries the answer g6.
    gui.send("position fen r1b5/p2p2pp/1p3k2/3Q4/8/2P5/P1P2PPP/4R1K1 w - - 4 23");
    let answer = gui.go("go depth 4");
    assert!(best(&answer) == "g2g4" && !answer.contains("score mate"), "{answer}");
    assert!(answer.contains("score cp 20000") && answer.contains("may avoid it"), "{answer}");

    // Morphy's Qb8+ Nxb8 Rd8 leaves no choice, for either side.
    let opera = "position fen 4kb1r/p2n1ppp/4q3/4p1B1/4P3/1Q6/PPP2PPP/2KR4 w k -";
    gui.send(opera);
    assert!(gui.go("go depth 4 searchmoves b3b8").contains("score mate 2 "));
    gui.send(&format!("{opera} moves b3b8"));
    assert!(gui.go("go depth 4").contains("score mate -1 "));
}

#[test]
fn the_engine_says_once_that_it_has_taken_over_against_a_bare_king() {
    let mut gui = Gui::new();
    // Kc7 Ka7 Ra1 is the only mate in two.
    gui.send("position fen k7/8/2K5/8/8/8/8/1R6 w - -");
    for go in ["go depth 1", "go movetime 600000", "go mate 2", "go infinite\nstop"] {
        let answer = gui.go(go);
        assert_eq!(answer.matches("info string the opponent has a bare king").count(), 1);
        assert!(answer.contains(" score mate 2 ") && best(&answer) == "c6c7", "{answer}");
    }
    assert!(gui.go("go mate 1").contains("there is no mate in 1"));
    assert!(!gui.go("setoption name Finish value false\ngo depth 1").contains("bare king"));
}

#[test]
fn a_timed_search_that_races_through_the_depths_still_gives_the_last() {
    let mut gui = Gui::new();
    gui.send("setoption name Scheme value active-2\nposition fen 8/8/8/2p5/2k5/1p6/p7/1K6 w - -");
    let answer = gui.go("go movetime 600000 depth 40");
    let last = answer.lines().rfind(|line| line.contains(" pv ")).unwrap();
    assert!(last.starts_with("info depth 40 "), "{answer}");
    assert!(last.contains(&format!(" pv {} ", best(&answer))), "{answer}");
}

#[test]
fn infinite_and_ponder_wait_even_when_the_search_is_over() {
    let mut gui = Gui::new();
    for (go, release) in [
        ("go infinite", "stop"),
        ("go ponder wtime 1000 btime 1000", "ponderhit"),
        ("go ponder depth 1", "stop"),
    ] {
        let searched =
            gui.ask(&format!("position startpos moves f2f3 e7e5 g2g4\n{go}"), "info depth 1 ");
        assert!(searched.contains("score mate 1"));
        assert!(!gui.ask("isready", "readyok").contains("bestmove"));
        assert_eq!(best(&gui.go(release)), "d8h4");
    }
}

#[test]
fn stop_and_the_clock_end_a_forced_game_of_endless_checks() {
    let mut gui = Gui::new();
    gui.send("setoption name Forced value broad\nposition fen 6k1/q7/1q6/8/8/6Q1/7Q/2K5 b - -");
    assert_ne!(best(&gui.go("go movetime 30")), "0000");
    gui.ask("go infinite\nisready", "readyok");
    assert_ne!(best(&gui.go("stop")), "0000");
}

#[test]
fn multipv_and_searchmoves_choose_the_lines() {
    let mut gui = Gui::new();
    let answer = gui.go("setoption name multipv value 3\ngo depth 3 searchmoves a2a3 d2d4");
    assert!(answer.contains("multipv 2") && !answer.contains("multipv 3"));
    assert_eq!(best(&answer), "d2d4");
}

#[test]
fn a_bad_position_is_never_replaced_by_another() {
    let mut gui = Gui::new();
    for bad in [
        "position startpos moves e2e4 e7e9",
        "position fen 8/8/8/8/8/8/8/8 w - -",
        "position chessbyte 123",
    ] {
        let answer = gui.go(&format!("{bad}\ngo depth 1"));
        assert!(answer.starts_with("info string") && best(&answer) == "0000", "{answer}");
        assert_eq!(best(&gui.go("position startpos\ngo depth 1")), "e2e4");
    }
}

#[test]
fn stale_fields_and_bad_options_are_reported_and_play_goes_on() {
    let answer = Gui::new().go("setoption name Hash value -1\nsetoption name Depth value 2\nposition fen 4k3/p7/8/8/8/8/4P3/4K3 w K e6\ngo");
    for expected in [
        "Hash is unchanged",
        "dropped a castling right",
        "dropped the en passant square e6",
        "info depth 2",
    ] {
        assert!(answer.contains(expected), "{answer}");
    }
}

#[test]
fn an_unsettled_search_says_so() {
    let answer = Gui::new().go("setoption name Scheme value active-3\nposition fen 8/5K1P/4R3/8/8/8/k6p/8 w - -\ngo depth 2");
    assert!(answer.contains("info string unsettled after four rounds") && best(&answer) == "h7h8q");
}

#[test]
fn legal_extremes_work() {
    let mut gui = Gui::new();
    let moves = "g1f3 g8f6 f3g1 f6g8 ".repeat(2500);
    assert_ne!(best(&gui.go(&format!("position startpos moves {moves}\ngo depth 3"))), "0000");
    let nine_queens = "position fen R6R/3Q4/1Q4Q1/4Q3/2Q4Q/Q4Q2/pp1Q4/kBNN1KB1 w - -";
    assert!(
        gui.ask(&format!("{nine_queens}\ngo perft 1"), "Nodes")
            .ends_with("\nNodes searched: 218\n")
    );
    assert!(gui.go("setoption name MultiPV value 256\ngo depth 2").contains("multipv 218"));
}

#[test]
fn quit_and_the_end_of_input_end_the_process() {
    for script in
        ["go infinite\nquit\n", "go infinite\n", "go depth 60", "go ponder\ngo infinite\n"]
    {
        let run = run_with_input(&[], script.as_bytes());
        assert_eq!(
            (run.status, run.stdout.matches("bestmove").count()),
            (0, script.matches("go ").count())
        );
    }
}

#[test]
fn the_board_and_its_value_can_be_shown() {
    let run = run_with_input(&[], b"position startpos moves e2e4\nd\neval\n\xFF\xFE\n");
    assert!(
        run.stdout.contains("Chessbyte: D542145D6666D6660000D")
            && run.stdout.contains("positional 33")
    );
}

#[test]
fn a_bound_is_called_one() {
    let mut gui = Gui::new();
    gui.send("position fen r5k1/5ppp/8/8/1p6/8/5PPP/1R4K1 w - -");
    let answer = gui.go("go nodes 255");
    assert!(!answer.contains("mate") && best(&answer) != "b1b4", "{answer}");
    assert!(answer.contains(" upperbound "), "{answer}");
    assert!(gui.go("position startpos\ngo nodes 5").contains(" lowerbound "));
}

#[test]
fn a_long_depth_is_not_silent() {
    let mut gui = Gui::new();
    gui.send("setoption name Forced value broad\nposition fen 6k1/q7/1q6/8/8/6Q1/7Q/2K5 b - -");
    let answer = gui.ask("go infinite", "info depth 1 currmove ");
    for word in [" currmovenumber ", " nodes ", " nps ", " hashfull "] {
        assert!(answer.lines().last().unwrap().contains(word), "{answer}");
    }
}

#[test]
fn a_crowd_of_threads_still_gives_a_line() {
    let setup = "setoption name Scheme value extended\nsetoption name Threads value 64";
    assert!(Gui::new().go(&format!("{setup}\ngo movetime 5")).contains(" pv "));
}

#[test]
fn castling_may_be_sent_as_king_takes_rook() {
    let moves = "position fen r3k2r/8/8/8/8/8/8/R3K2R w KQkq - moves e1h1 e8a8\nd";
    assert!(Gui::new().ask(moves, "Fen").ends_with("2kr3r/8/8/8/8/8/8/R4RK1 w - - 2 2\n"));
}

#[test]
fn the_protocols_own_options_are_taken_without_complaint() {
    let mut gui = Gui::new();
    for option in [
        "UCI_Chess960 value False",
        "UCI_AnalyseMode value true",
        "UCI_Opponent value GM 2800 human Tal",
    ] {
        assert_eq!(gui.ask(&format!("setoption name {option}\nisready"), "readyok"), "readyok\n");
    }
    assert!(
        gui.ask("setoption name UCI_Chess960 value true\nisready", "readyok").contains("Chess960")
    );
}

#[test]
fn a_weights_file_is_in_force_until_the_option_is_emptied() {
    let mut gui = Gui::new();
    let scratch = Scratch::new();
    let file = scratch.file("mine.toml", "positional.centre_pawn = 110");
    gui.send("position startpos moves e2e4");
    for (value, expected) in [(&*file, 133), ("<empty>", 33), (&file, 133), ("", 33)] {
        let answer =
            gui.ask(&format!("setoption name WeightsFile value {value}\neval"), "From White");
        assert!(answer.contains(&format!("positional {expected}")), "{answer}");
    }
}

#[test]
fn the_table_is_made_when_its_option_is_set() {
    let mut gui = Gui::new();
    gui.go("setoption name Hash value 1\ngo nodes 200000");
    // Nothing of the old table is left after a change of scheme and back, with no search between.
    gui.send("setoption name Scheme value extended\nsetoption name Scheme value absolute");
    let nodes = |answer: String| {
        answer.rsplit(" nodes ").next().unwrap().split(' ').next().unwrap().to_owned()
    };
    assert_eq!(
        nodes(gui.go("go depth 5")),
        nodes(Gui::new().go("setoption name Hash value 1\ngo depth 5"))
    );
}

#[test]
fn the_depth_option_limits_play_but_not_analysis() {
    let mut gui = Gui::new();
    let played = gui.go("setoption name Depth value 2\ngo wtime 600000 btime 600000");
    assert!(played.contains("info depth 2") && !played.contains("info depth 3"), "{played}");
    gui.ask("go infinite", "info depth 4");
    gui.go("stop");
}

#[test]
fn a_deep_perft_hears_isready_and_stop_and_a_short_one_is_answered_first() {
    let mut gui = Gui::new();
    assert_eq!(gui.ask("go perft 10\nisready", "readyok"), "readyok\n");
    assert_eq!(gui.ask("stop", "info"), "info string perft was stopped before it had a count\n");
    gui.ask("go perft 5", "Nodes searched: 4865609");
    let script = run_with_input(&[], b"go perft 5\nquit\n");
    assert!(script.stdout.contains("Nodes searched: 4865609"));
}

#[test]
fn a_mate_that_is_not_found_is_said_to_be_missing_only_if_that_was_proved() {
    let mut gui = Gui::new();
    assert!(gui.go("go mate 2").contains("info string there is no mate in 2\n"));
    let cut = gui.go("go mate 9 nodes 20000");
    assert!(cut.contains("the search ended before it found one in 9"), "{cut}");
    assert!(!gui.go("position startpos moves f2f3 e7e5 g2g4\ngo mate 2").contains("info string"));
}

#[test]
fn a_better_second_line_is_played_and_the_schemes_own_choice_is_named() {
    let mut gui = Gui::new();
    gui.send("setoption name Scheme value active-1");
    gui.send("position fen 1rkq1b1r/pp1n2p1/7p/2pp1B2/Q4B1P/P4P2/1P4P1/RN2R1K1 w - - 8 24");
    let alone = gui.go("go depth 5");
    let two = gui.go("setoption name MultiPV value 2\ngo depth 5");
    assert!(two.contains(&format!("own choice is {}", best(&alone))), "{two}");
    let first = two.lines().rfind(|line| line.contains(" multipv 1 ")).unwrap();
    assert!(
        first.contains("score mate") && first.contains(&format!(" pv {}", best(&two))),
        "{two}"
    );
}

/// An emulator's own memory would count against the limit.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn threads_that_the_system_refuses_are_done_without() {
    // The stacks of 64 threads fit, and those of 256 do not.
    for (scheme, threads) in [("absolute", 64), ("absolute", 256), ("extended", 256)] {
        let mut capped = Command::new("sh");
        capped.args(["-c", "ulimit -v 500000 && exec \"$0\"", env!("CARGO_BIN_EXE_chessbyte")]);
        let mut gui = Gui::of(capped);
        gui.send(&format!(
            "setoption name Scheme value {scheme}\nsetoption name Threads value {threads}"
        ));
        let answer = gui.go("go depth 6");
        let complaints = answer.matches("info string the system allows only").count();
        assert_eq!(complaints, usize::from(threads == 256), "{answer}");
        assert!(answer.contains("info depth 6") && !answer.contains("fault"), "{answer}");
        gui.ask("go perft 4", "Nodes searched: 197281");
    }
}
