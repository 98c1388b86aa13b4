//! Berkeley's PLA format, which ABC and Espresso read.

use super::formula::{Alphabet, NO_OUTPUT};
use super::term::{Literal, Term};
use super::{BooleanFunction, cover};

/// The perfect normal form, with a row for each of the function's ones.
pub fn perfect(function: &BooleanFunction) -> String {
    of_terms(function.ones().map(Term::point).collect())
}

pub fn minimised(function: &BooleanFunction) -> String {
    of_terms(cover::minimise(*function).to_vec())
}

/// The truth table of the set of three-variable functions.
pub fn of_set(function: &BooleanFunction) -> String {
    // A PLA must have an output, so the empty set gets one that is never true.
    if function.is_false() {
        return file(Alphabet::U, &[NO_OUTPUT.to_owned()], Vec::new());
    }
    let outputs: Vec<_> = function.ones().map(|one| format!("g{one}")).collect();
    let mut rows = Vec::new();
    for input in 0..8 {
        let mut row = format!("{input:03b} ");
        for column in function.ones() {
            row.push(digit(column >> (7 - input) & 1 == 1));
        }
        rows.push(row);
    }
    file(Alphabet::U, &outputs, rows)
}

fn of_terms(terms: Vec<Term>) -> String {
    file(Alphabet::X, &["f".to_owned()], terms.into_iter().map(row_of_term).collect())
}

fn row_of_term(term: Term) -> String {
    let mut signs = ['-'; 8];
    for Literal { variable, positive } in term.literals() {
        signs[usize::from(variable)] = digit(positive);
    }
    signs.into_iter().chain([' ', '1']).collect()
}

const fn digit(value: bool) -> char {
    if value { '1' } else { '0' }
}

fn file(alphabet: Alphabet, outputs: &[String], mut rows: Vec<String>) -> String {
    // ABC takes no file without a row.
    if rows.is_empty() {
        rows.push(format!("{} 0", "-".repeat(alphabet.size().into())));
    }
    let mut lines = vec![
        format!(".i {}", alphabet.size()),
        format!(".o {}", outputs.len()),
        format!(".ilb {}", alphabet.names().join(" ")),
        format!(".ob {}", outputs.join(" ")),
        format!(".p {}", rows.len()),
    ];
    lines.extend(rows);
    lines.join("\n") + "\n.e\n"
}
