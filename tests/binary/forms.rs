//! Every form, parsed back from its printed text and evaluated on all inputs, gives the chessbyte.

use std::collections::HashMap;

use chessbyte::Position;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::common::text;

type Signals = HashMap<String, bool>;
type ToText = fn(&str) -> String;

/// A reader of formulas that owes nothing to the code that writes them.
struct Reader<'a> {
    rest: &'a str,
    signals: &'a Signals,
}

impl Reader<'_> {
    fn eat(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn level(&mut self, signs: &[&str]) -> bool {
        let Some((&sign, tighter)) = signs.split_first() else { return self.atom() };
        let mut value = self.level(tighter);
        while self.eat(sign) {
            let right = self.level(tighter);
            value = match sign {
                "&" => value & right,
                "|" => value | right,
                _ => value == right,
            };
        }
        value
    }

    fn atom(&mut self) -> bool {
        if self.eat("!") || self.eat("~") {
            return !self.atom();
        }
        if self.eat("(") {
            let value = self.level(&["==", "|", "&"]);
            assert!(self.eat(")"));
            return value;
        }
        let rest = self.rest.trim_start();
        let name;
        (name, self.rest) =
            rest.split_at(rest.find(|it: char| !it.is_alphanumeric()).unwrap_or(rest.len()));
        self.signals[name]
    }
}

fn run_equations(text: &str, signals: &mut Signals) {
    for line in text.lines().filter(|line| !line.is_empty()) {
        let (name, expression) = line.split_once(" = ").unwrap_or(("f", line));
        let mut reader = Reader { rest: expression, signals };
        let value = reader.level(&["==", "|", "&"]);
        assert_eq!(reader.rest.trim(), "");
        signals.insert(name.to_owned(), value);
    }
}

fn latex_to_text(latex: &str) -> String {
    let signs = [
        (r"\begin{array}{rcl}", ""),
        (r"\end{array}", ""),
        ("& = &", "="),
        (r"\\", ""),
        (r"\neg", "!"),
        (r"\wedge", "&"),
        (r"\vee", "|"),
        (r"\sim", "=="),
        ("_{", ""),
        ("}", ""),
    ];
    signs.iter().fold(latex.to_owned(), |text, (from, to)| text.replace(from, to))
}

fn verilog_to_text(verilog: &str) -> String {
    verilog
        .lines()
        .filter_map(|line| Some(line.trim().strip_prefix("assign ")?.replace(';', "\n")))
        .collect()
}

fn dot_to_text(dot: &str) -> String {
    let equation = |(name, rest): (&str, &str)| {
        let edge = format!(" -> {name};");
        let operands: Vec<_> =
            dot.lines().filter_map(|line| line.trim().strip_suffix(&edge)).collect();
        let (prefix, sign) = match rest.split('"').next().unwrap() {
            "not" => ("!", ""),
            "or" => ("", "|"),
            _ => ("", "&"),
        };
        format!("{name} = {prefix}{}\n", operands.join(sign))
    };
    dot.lines().filter_map(|line| line.trim().split_once(" [label=\"")).map(equation).collect()
}

/// A PLA file, or a table of a BLIF one, as sums of products.
fn table_to_text(inputs: &[&str], outputs: &[&str], rows: &str) -> String {
    let product = |pattern: &str| {
        let used = pattern.chars().zip(inputs).filter(|(sign, _)| *sign != '-');
        used.map(|(sign, name)| format!("{}{name}", if sign == '0' { "!" } else { "" }))
            .collect::<Vec<_>>()
            .join("&")
    };
    let equation = |(column, name): (usize, &&str)| {
        let rows =
            rows.lines().filter(|row| !row.starts_with('.')).filter_map(|row| row.split_once(' '));
        let products = rows
            .filter(|(_, values)| values.as_bytes()[column] == b'1')
            .map(|(pattern, _)| product(pattern));
        format!(
            "{name} = {}\n",
            products.chain([format!("{0}&!{0}", inputs[0])]).collect::<Vec<_>>().join("|")
        )
    };
    outputs.iter().enumerate().map(equation).collect()
}

fn pla_to_text(pla: &str) -> String {
    let names = |key| {
        pla.lines().find_map(|line| line.strip_prefix(key)).unwrap().split(' ').collect::<Vec<_>>()
    };
    table_to_text(&names(".ilb "), &names(".ob "), pla)
}

fn blif_to_text(blif: &str) -> String {
    let table = |table: &str| {
        let (names, rows) = table.split_once('\n').unwrap();
        let names: Vec<_> = names.split(' ').collect();
        let (inputs, output) = names.split_at(names.len() - 1);
        table_to_text(inputs, output, rows)
    };
    blif.split(".names ").skip(1).map(table).collect()
}

fn check(chessbyte: &str) {
    let bits =
        |digit: char| (0..4).rev().map(move |bit| digit.to_digit(16).unwrap() >> bit & 1 == 1);
    let table: Vec<bool> = chessbyte.chars().flat_map(bits).collect();
    let ones: Vec<_> = (0..256).filter(|&input| table[input]).collect();
    let print = |form, format| text(&["function", chessbyte, "--form", form, "--format", format]);
    let numbers = |words: Vec<&str>| {
        words.into_iter().filter_map(|word| word.parse().ok()).collect::<Vec<usize>>()
    };

    assert_eq!(
        print("table", "text").trim().chars().map(|digit| digit == '1').collect::<Vec<_>>(),
        table
    );
    assert_eq!(numbers(print("ones", "text").split_whitespace().collect()), ones);
    assert_eq!(print("weight", "text").trim(), ones.len().to_string());
    let picture = print("cube", "svg");
    assert_eq!(
        numbers(
            picture
                .split("class=\"one\"")
                .skip(1)
                .map(|rest| rest.split(['<', '>']).nth(3).unwrap())
                .collect()
        ),
        ones
    );

    let formats: [(_, ToText); 6] = [
        ("text", str::to_owned),
        ("latex", latex_to_text),
        ("pla", pla_to_text),
        ("blif", blif_to_text),
        ("verilog", verilog_to_text),
        ("dot", dot_to_text),
    ];
    for (format, to_text) in formats {
        for (form, letter, size) in [
            ("pdnf", 'x', 8),
            ("dnf", 'x', 8),
            ("formula", 'x', 8),
            ("circuit", 'x', 8),
            ("set", 'u', 3),
            ("set-circuit", 'u', 3),
        ] {
            let equations = to_text(&print(form, format));
            for (input, &value) in table.iter().enumerate().take(1 << size) {
                let mut signals = (1..=size)
                    .map(|index| (format!("{letter}{index}"), input >> (size - index) & 1 == 1))
                    .collect();
                run_equations(&equations, &mut signals);
                if size == 8 {
                    assert_eq!(signals["f"], value, "{form} as {format}");
                } else {
                    assert_eq!(
                        signals.keys().filter(|name| name.starts_with('g')).count(),
                        ones.len()
                    );
                    assert!(ones.iter().all(|one| signals[&format!("g{one}")] == (one >> (7 - input) & 1 == 1)), "{form} as {format}");
                }
            }
        }
    }
}

#[test]
fn the_papers_study_and_a_chessbyte_with_a_payload_read_back() {
    check("000000000000000000000000000000000000000C706000000000000000000001");
    check("3DDE10FDDDF0FF000000000000000000000000000000000000000000D0007009");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: RngSeed::Fixed(1967), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn positions_from_random_games_read_back(choices in prop::collection::vec(any::<Index>(), 0..200)) {
        let mut position = Position::start();
        for choice in choices {
            let moves: Vec<_> = position.legal_moves().collect();
            if !moves.is_empty() {
                position = position.play(*choice.get(&moves)).unwrap();
            }
        }
        check(&position.chessbyte().to_string());
    }
}
