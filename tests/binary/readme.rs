//! Runs the README's examples in order, and checks each line of output that it shows.

use crate::common::{Scratch, binary};

/// Splits at spaces, but not within double quotes.
fn words(command: &str) -> Vec<&str> {
    let parts = command.split('"').enumerate();
    parts
        .flat_map(
            |(index, part)| {
                if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect()
}

#[test]
fn the_examples_print_what_the_readme_shows() {
    let scratch = Scratch::new();
    let blocks = include_str!("../../README.md").split("```console\n").skip(1);
    let examples: Vec<_> = blocks
        .flat_map(|block| block.split("```").next().unwrap().split("$ chessbyte ").skip(1))
        .collect();
    assert!(examples.len() >= 8);
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap();
        let output = binary().args(words(command)).current_dir(scratch.path("")).output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success(), "{command}");
        for line in shown.lines().map(|line| line.trim_end_matches('…')) {
            assert!(printed.contains(line), "{command} does not print `{line}`:\n{printed}");
        }
    }
}
