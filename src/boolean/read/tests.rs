use proptest::prelude::*;

use super::*;
use crate::boolean::forms::{Form, Format};
use crate::boolean::testing::functions;
use crate::rules::testing::seeded;
use crate::support::named::Named;

type Reader = fn(&str) -> ReadResult<BooleanFunction>;

const FORMULA: Reader = BooleanFunction::from_formula;
const PLA: Reader = BooleanFunction::from_pla;
const BLIF: Reader = BooleanFunction::from_blif;
const TABLE: Reader = BooleanFunction::from_str;
const ONES: Reader = BooleanFunction::from_list;

fn check_every_form(function: BooleanFunction) {
    for &form in Form::ALL {
        for &format in form.formats() {
            let read = match (form, format) {
                // Numbers about the function, and pictures of it.
                (Form::Weight | Form::Measures, _) | (_, Format::Dot | Format::Svg) => continue,
                // The empty set has no equation at all.
                (Form::Set | Form::SetCircuit, Format::Text | Format::Latex)
                    if function.is_false() =>
                {
                    continue;
                }
                (_, Format::Pla) => PLA,
                (_, Format::Blif) => BLIF,
                (Form::Table, _) => TABLE,
                (Form::Ones | Form::Cube, _) => ONES,
                (Form::Anf, _) => BooleanFunction::from_polynomial,
                _ => FORMULA,
            };
            let text = function.write(form, format, "model").text;
            assert_eq!(read(&text), Ok(function), "{form} as {format}: {text}");
        }
    }
}

#[test]
fn the_simplest_functions_read_back() {
    check_every_form(BooleanFunction::FALSE);
    check_every_form(BooleanFunction::variable(2));
    check_every_form(BooleanFunction::from_ones([0]));
    check_every_form(BooleanFunction::from_ones([255]));
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn every_form_reads_back(function in functions()) {
        check_every_form(function);
    }
}

#[test]
fn other_programs_spellings_read_alike() {
    // x1 and not x8.
    let expected = BooleanFunction::from_ones((128..=255).filter(|input| input % 2 == 0));
    let pla = |rest: &str| format!(".i 8\n.o 1\n{rest}");
    let blif = |rest: &str| {
        format!("# Made by hand\n.model m\n.inputs a b c d \\\n e f g h\n.outputs y\n{rest}")
    };
    for (read, text) in [
        (FORMULA, "X1 ∧ ¬X8".to_owned()),
        (FORMULA, "!(x1 == x8) && ~~x1".to_owned()),
        (FORMULA, "x1 ^ x1 & x8 | 0".to_owned()),
        (FORMULA, "f = (x1&!x8&x2) | (x1\n    &!x8&!x2);\n".to_owned()),
        (
            FORMULA,
            "INORDER = a b c d\n e f g h;\nOUTORDER = y;\ny = !n;\nn = !a + h * 1;".to_owned(),
        ),
        (
            FORMULA,
            "module m (x8, x1, y); input x8, x1; output y;\nassign y = x8 ? 1'b0 : x1;\nendmodule"
                .to_owned(),
        ),
        (BooleanFunction::from_polynomial, "x1*x8 + x1".to_owned()),
        (PLA, pla("1--- ---0|1 # spaced")),
        (PLA, pla(".ilb x8 x7 x6 x5 x4 x3 x2 x1\n0------1 1\n.end")),
        (PLA, pla("#.phase 0\n0------- 1\n-------1 1")),
        (PLA, pla(".phase 0\n1------0 1")),
        (PLA, pla(".type r\n0------- 0\n-------1 0")),
        (PLA, pla(".type fr\n1------0 1\n0------- 0\n-------1 0")),
        (PLA, pla(".type esop\n1------- 1\n1------1 1")),
        (BLIF, blif(".names n one y\n11 1\n.names a h n\n0- 0\n-1 0\n.names one\n 1\n.end")),
        (BLIF, blif(".default_input_arrival 0 0\n.names a h zero y\n100 1\n.names zero")),
    ] {
        assert_eq!(read(&text), Ok(expected), "{text}");
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    let pla = |rest: &str| format!(".i 8\n.o 1\n{rest}");
    let blif = |rest: &str| format!(".inputs x1 x2\n.outputs f\n{rest}");
    for (read, text, message) in [
        (TABLE, "01".repeat(127), "line 1: a table has 256 values, and this has 254"),
        (TABLE, "0012".to_owned(), "input 3 is `2`"),
        (ONES, "1 256".to_owned(), "`256` is not a number from 0 to 255"),
        (ONES, "7, 7".to_owned(), "7 is listed twice"),
        (ONES, "lower left: 1".to_owned(), "one `lower right:`"),
        (FORMULA, String::new(), "expected a variable at the end"),
        (FORMULA, "x1 x2 | x3".to_owned(), "expected a sign such as & or | at `x2 | x3`"),
        (FORMULA, "(x1 | x2".to_owned(), "or ) at the end"),
        (FORMULA, "x1 - x2".to_owned(), "no name or sign starts `- x2`"),
        (FORMULA, "x0 & x1".to_owned(), "`x0` is not defined"),
        (FORMULA, "f = a\na = !f".to_owned(), "line 2: `f` depends on itself"),
        (FORMULA, "f = x1\nf = x2".to_owned(), "line 2: `f` is defined twice"),
        (FORMULA, "a = x1\nb = x2".to_owned(), "no output"),
        (FORMULA, "g3 = u1".to_owned(), "g3 has the value column of 15"),
        (FORMULA, "(".repeat(100_000), "no more than 200 deep"),
        (PLA, "1------0 1".to_owned(), "needs `.i` and `.o`"),
        (PLA, ".i 7\n.o 1".to_owned(), "it has 7 inputs"),
        (PLA, ".i 8\n.o 2".to_owned(), "it has 2 outputs"),
        (PLA, ".i 3\n.o 99999999999".to_owned(), "from 1 to 256"),
        (PLA, pla(".p 2\n1------0 1"), "promises 2 rows, and there are 1"),
        (PLA, pla("1-----0 1"), "line 3: a row is 8 and then 1"),
        (PLA, pla("1------0 -"), "input 128 is left open"),
        (PLA, pla(".type fr\n-------- 1\n00000011 0"), "input 3 is both 0 and 1"),
        (PLA, pla(".ilb x1 x1 x3 x4 x5 x6 x7 x8"), "`x1` is given twice"),
        (BLIF, blif(".names x1 n f\n11 1"), "line 3: `n` is not defined"),
        (BLIF, blif(".names x1 x2 f\n11 1\n00 0"), "line 5: a table lists its ones or its zeros"),
        (BLIF, blif(".names x1 x2 f\n1 1"), "line 4: a row here is 2 of"),
        (BLIF, blif(".names x1\n1\n.names f"), "`x1` is an input"),
        (BLIF, blif(".gate inv a=x1 O=f"), "run `unmap`"),
        (BLIF, blif(".latch x1 f 0"), "has a state"),
    ] {
        let error = read(&text).unwrap_err().to_string();
        assert!(error.contains(message), "{text:.80}: {error}");
    }
}

#[test]
fn a_chain_of_gates_may_be_of_any_length() {
    let chain: String = (1..=20_000).map(|link| format!("n{link} = !n{}\n", link - 1)).collect();
    assert_eq!(FORMULA(&format!("f = n20000\n{chain}n0 = x1")), Ok(BooleanFunction::variable(0)));
}
