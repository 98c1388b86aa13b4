//! The limits in `docs/limits.md`: each can be reached, and not passed.

use crate::common::{Run, Scratch, json, run, run_with_input};

const MATED: &str = "R6k/8/6K1/8/8/8/8/8 b - -";

/// Checks that an attempt succeeds at the limit, and is refused with the message just past it.
fn check_limit(limit: usize, message: &str, attempt: impl Fn(usize) -> Run) {
    let at = attempt(limit);
    let past = attempt(limit + 1);
    assert_eq!(at.status, 0, "{limit}: {}", at.stderr);
    assert!(past.status == 2 && past.stderr.contains(message), "{limit}: {}", past.stderr);
}

fn game(text: String) -> Run {
    run_with_input(&["decode", "--pgn", "-"], text.as_bytes())
}

#[test]
fn a_game_has_so_many_plies_and_tags() {
    check_limit(50_000, "longer than 50000 plies", |plies| {
        let moves = ["Nf3 ", "Nf6 ", "Ng1 ", "Ng8\n"].into_iter().cycle().take(plies);
        game(format!("[Event \"long\"]\n{} *", moves.collect::<String>()))
    });
    check_limit(1_000, "more than 1000 tags", |tags| {
        let header: String = (0..tags).map(|tag| format!("[Tag{tag} \"\"]\n")).collect();
        game(header + "e4 *")
    });
}

#[test]
fn a_position_has_so_many_men_and_so_late_a_clock() {
    check_limit(16, "more than 16", |men| {
        let third_rank = ["8", "N7"][men - 16];
        run(&["eval", "--position", &format!("4k3/8/8/8/8/{third_rank}/PPPPPPPP/RNBQKBNR w - -")])
    });
    check_limit(65_535, "65536", |clock| {
        run(&["eval", "--position", &format!("{MATED} {clock} 1")])
    });
    check_limit(65_535, "65536", |clock| {
        run(&["eval", "--position", &format!("{MATED} 0 {clock}")])
    });
}

#[test]
fn depths_threads_and_pages_have_their_bounds() {
    let trace = "tests/data/seeds/trace/format-1.cbt";
    let page = Scratch::new();
    for (limit, command) in [
        (64, &["perft", "--position", MATED][..]),
        (64, &["analyse", "--position", MATED, "--depth"]),
        (256, &["analyse", "--depth", "4", "--threads"]),
        (1_000_000, &["trace", "view", trace, "--output", &page.path("page"), "--limit"]),
    ] {
        check_limit(limit, &limit.to_string(), |value| {
            run(&[command, &[&value.to_string()]].concat())
        });
    }
    assert!(run(&["analyse", "--hash", "65537"]).stderr.contains("65536"));
}

#[test]
fn an_aim_has_so_many_goals_and_brackets() {
    let solve = |aim: String| run(&["solve", "--position", MATED, "--aim", &aim]);
    check_limit(16, "up to 16 goals", |goals| solve(vec!["eventually mate"; goals].join(" then ")));
    check_limit(100, "100 levels", |depth| {
        solve(format!("eventually {}mate{}", "(".repeat(depth), ")".repeat(depth)))
    });
}

#[test]
fn a_weights_file_and_a_zstd_window_have_their_sizes() {
    let scratch = Scratch::new();
    check_limit(4, "4 MB", |megabytes| {
        let comment = format!("#{}\n", "-".repeat(1022));
        run(&["eval", "--weights", &scratch.file("weights", comment.repeat(1024 * megabytes - 1))])
    });
    // RFC 8878: a frame whose window has 2^`power` bytes, with one raw block.
    check_limit(27, "window", |power| {
        let head = [0x28, 0xB5, 0x2F, 0xFD, 0, (power as u8 - 10) << 3, 9 << 3 | 1, 0, 0];
        run_with_input(&["encode"], &[&head[..], b"startpos\n"].concat())
    });
}

#[test]
fn a_written_tag_is_cut_to_255_characters() {
    let scratch = Scratch::new();
    let player = format!("depth=1,name={}", "é".repeat(300));
    let pgn = scratch.path("games");
    let short = ["--second", "depth=1", "--games", "1", "--max-moves", "1", "--pgn", &pgn];
    json(&[&["match", "--first", &player], &short[..]].concat());
    let written = std::fs::read_to_string(pgn).unwrap();
    assert!(written.contains(&format!("[White \"{}\"]", "é".repeat(255))), "{written}");
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn play_goes_on_if_the_system_refuses_the_table() {
    let script =
        r#"ulimit -v 2000000; printf 'setoption name Hash value 8192\ngo depth 1\n' | "$0""#;
    let shell = std::process::Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_chessbyte")])
        .output();
    let said = String::from_utf8(shell.unwrap().stdout).unwrap();
    assert!(said.contains("8192 MB") && said.contains("bestmove e2e4"), "{said}");
}
