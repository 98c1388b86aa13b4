//! Every form, parsed back from its printed text and evaluated on all inputs, gives the chessbyte.

use std::collections::HashMap;

use chessbyte::Position;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::common::{run_with_input, text};

type Signals = HashMap<String, bool>;
type ToText = fn(&str) -> String;

/// The binary signs, from the loosest to the tightest.
const SIGNS: [&str; 3] = ["==", "|", "&"];

/// A reader of formulas that owes nothing to the code that writes them.
struct Reader<'a> {
    rest: &'a str,
    signals: &'a Signals,
}

impl Reader<'_> {
    fn eat(&mut self, sign: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(sign) else { return false };
        self.rest = rest;
        true
    }

    /// The value of operands joined by these signs.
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
            let value = self.level(&SIGNS);
            assert!(self.eat(")"));
            return value;
        }
        let text = self.rest.trim_start();
        let length = text.find(|letter: char| !letter.is_alphanumeric()).unwrap_or(text.len());
        let (name, rest) = text.split_at(length);
        self.rest = rest;
        self.signals[name]
    }
}

fn run_equations(text: &str, signals: &mut Signals) {
    for line in text.lines().filter(|line| !line.is_empty()) {
        let (name, expression) = line.split_once(" = ").unwrap_or(("f", line));
        let mut reader = Reader { rest: expression, signals };
        let value = reader.level(&SIGNS);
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
    let mut text = latex.to_owned();
    for (from, to) in signs {
        text = text.replace(from, to);
    }
    text
}

fn verilog_to_text(verilog: &str) -> String {
    let assignments = verilog.lines().filter_map(|line| line.trim().strip_prefix("assign "));
    assignments.map(|assignment| assignment.replace(';', "\n")).collect()
}

fn dot_to_text(dot: &str) -> String {
    let mut text = String::new();
    for line in dot.lines() {
        let Some((name, rest)) = line.trim().split_once(" [label=\"") else { continue };
        let (label, _) = rest.split_once('"').unwrap();
        let edge = format!(" -> {name};");
        let operands: Vec<_> =
            dot.lines().filter_map(|line| line.trim().strip_suffix(&edge)).collect();
        let expression = match label {
            "not" => format!("!{}", operands.concat()),
            "or" => operands.join("|"),
            _ => operands.join("&"),
        };
        text += &format!("{name} = {expression}\n");
    }
    text
}

/// A PLA file, or a table of a BLIF one, as sums of products.
fn table_to_text(inputs: &[&str], outputs: &[&str], rows: &str) -> String {
    let mut text = String::new();
    for (column, name) in outputs.iter().enumerate() {
        // A product that is never true gives a sum of no rows something to say.
        let mut products = vec![format!("{0}&!{0}", inputs[0])];
        for row in rows.lines().filter(|row| !row.starts_with('.')) {
            if let Some((pattern, values)) = row.split_once(' ')
                && values.as_bytes()[column] == b'1'
            {
                products.push(product(inputs, pattern));
            }
        }
        text += &format!("{name} = {}\n", products.join("|"));
    }
    text
}

fn product(inputs: &[&str], pattern: &str) -> String {
    let mut literals = Vec::new();
    for (&name, sign) in inputs.iter().zip(pattern.chars()) {
        match sign {
            '-' => {}
            '0' => literals.push(format!("!{name}")),
            _ => literals.push(name.to_owned()),
        }
    }
    literals.join("&")
}

fn pla_to_text(pla: &str) -> String {
    let names = |command| {
        let names = pla.lines().find_map(|line| line.strip_prefix(command)).unwrap();
        names.split(' ').collect::<Vec<_>>()
    };
    table_to_text(&names(".ilb "), &names(".ob "), pla)
}

fn blif_to_text(blif: &str) -> String {
    let mut text = String::new();
    for table in blif.split(".names ").skip(1) {
        let (names, rows) = table.split_once('\n').unwrap();
        let names: Vec<_> = names.split(' ').collect();
        let (inputs, output) = names.split_at(names.len() - 1);
        text += &table_to_text(inputs, output, rows);
    }
    text
}

/// Every signal's value on one input, whose highest bit is the first of so many variables.
fn evaluate(equations: &str, letter: char, variables: usize, input: usize) -> Signals {
    let mut signals = Signals::new();
    for number in 1..=variables {
        signals.insert(format!("{letter}{number}"), input >> (variables - number) & 1 == 1);
    }
    run_equations(equations, &mut signals);
    signals
}

fn check_function(equations: &str, table: &[bool], what: &str) {
    for (input, &value) in table.iter().enumerate() {
        assert_eq!(evaluate(equations, 'x', 8, input)["f"], value, "{what}");
    }
}

/// A set has an output for each of the ones, whose value column is that number in binary.
fn check_set(equations: &str, ones: &[usize], what: &str) {
    for input in 0..8 {
        let signals = evaluate(equations, 'u', 3, input);
        assert_eq!(signals.keys().filter(|name| name.starts_with('g')).count(), ones.len());
        for one in ones {
            assert_eq!(signals[&format!("g{one}")], one >> (7 - input) & 1 == 1, "{what}");
        }
    }
}

/// The number that is written on each circle of class `one`.
fn ones_of_picture(svg: &str) -> Vec<usize> {
    let circles = svg.split("class=\"one\"").skip(1);
    circles.map(|rest| rest.split(['<', '>']).nth(3).unwrap().parse().unwrap()).collect()
}

fn truth_table(chessbyte: &str) -> Vec<bool> {
    let mut table = Vec::new();
    for digit in chessbyte.chars() {
        let number = digit.to_digit(16).unwrap();
        table.extend([8, 4, 2, 1].map(|bit| number & bit != 0));
    }
    table
}

fn check(chessbyte: &str) {
    let table = truth_table(chessbyte);
    let ones: Vec<_> = (0..256).filter(|&input| table[input]).collect();
    let print = |form, format| text(&["function", chessbyte, "--form", form, "--format", format]);

    let printed_table: Vec<_> =
        print("table", "text").trim().chars().map(|digit| digit == '1').collect();
    assert_eq!(printed_table, table);
    let printed_ones: Vec<usize> =
        print("ones", "text").split_whitespace().map(|word| word.parse().unwrap()).collect();
    assert_eq!(printed_ones, ones);
    assert_eq!(print("weight", "text").trim(), ones.len().to_string());
    assert_eq!(ones_of_picture(&print("cube", "svg")), ones);

    let formats: [(_, ToText); 6] = [
        ("text", str::to_owned),
        ("latex", latex_to_text),
        ("pla", pla_to_text),
        ("blif", blif_to_text),
        ("verilog", verilog_to_text),
        ("dot", dot_to_text),
    ];
    for (format, to_text) in formats {
        for form in ["pdnf", "dnf", "formula", "circuit"] {
            check_function(&to_text(&print(form, format)), &table, &format!("{form} as {format}"));
        }
        for form in ["set", "set-circuit"] {
            check_set(&to_text(&print(form, format)), &ones, &format!("{form} as {format}"));
        }
    }
}

#[test]
fn the_papers_study_and_a_chessbyte_with_a_payload_read_back() {
    check("000000000000000000000000000000000000000C706000000000000000000001");
    check("3DDE10FDDDF0FF000000000000000000000000000000000000000000D0007009");
}

#[test]
fn the_forms_of_the_reports_games_stay_small() {
    let chessbytes = text(&["encode", "--pgn", "data/itep-games.pgn"]);
    let sample: Vec<_> = chessbytes.split_whitespace().step_by(8).collect();
    // The totals of an earlier and slower method, which a faster one may exceed by 2% at most.
    for (form, measure, earlier) in [
        ("dnf", "literals", 9_615),
        ("formula", "literals", 4_197),
        ("circuit", "gates", 3_226),
        ("set-circuit", "gates", 2_538),
    ] {
        let run =
            run_with_input(&["function", "--json", "--form", form], sample.join("\n").as_bytes());
        let functions: Vec<serde_json::Value> = serde_json::from_str(&run.stdout).unwrap();
        assert_eq!(functions.len(), 60);
        let total: u64 = functions.iter().map(|function| function[measure].as_u64().unwrap()).sum();
        assert!(100 * total <= 102 * earlier, "{form}: {total} {measure}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 6,
        rng_seed: RngSeed::Fixed(1967),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    })]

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
