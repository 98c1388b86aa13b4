//! Runs the examples of the README and the walk-through, and checks each line of output that they show.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::common::{Scratch, binary};

/// Splits at spaces, but not within double quotes.
fn words(command: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for (index, part) in command.split('"').enumerate() {
        let is_quoted = index % 2 == 1;
        if is_quoted {
            words.push(part);
        } else {
            words.extend(part.split_whitespace());
        }
    }
    words
}

/// What a command prints until it succeeds, or until it begins to serve a page.
fn output(command: &str, scratch: &Scratch) -> String {
    let mut child = binary()
        .args(words(command))
        .current_dir(scratch.path(""))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut printed = String::new();
    let mut serves = false;
    for line in BufReader::new(child.stdout.take().unwrap()).lines() {
        printed += &(line.unwrap() + "\n");
        serves = printed.ends_with("until Ctrl-C\n");
        if serves {
            child.kill().unwrap();
        }
    }
    assert!(child.wait().unwrap().success() || serves, "{command}");
    printed
}

#[test]
fn the_examples_print_what_the_readme_shows() {
    check(include_str!("../../README.md"), 8);
}

#[test]
fn the_examples_print_what_the_walk_through_shows() {
    check(include_str!("../../docs/one-move.md"), 3);
}

fn check(page: &str, least_examples: usize) {
    let scratch = Scratch::new();
    let mut examples = Vec::new();
    for rest in page.split("```console\n").skip(1) {
        let (block, _) = rest.split_once("```").unwrap();
        examples.extend(block.split("$ chessbyte ").skip(1));
    }
    assert!(examples.len() >= least_examples);
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap();
        let printed = output(command, &scratch);
        for line in shown.lines().map(|line| line.trim_end_matches('…')) {
            assert!(printed.contains(line), "{command} does not print `{line}`:\n{printed}");
        }
    }
}
