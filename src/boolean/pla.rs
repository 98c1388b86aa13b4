//! Berkeley's PLA format, which ABC and Espresso read.

use super::formula::Alphabet;
use super::term::{Literal, Term};
use super::{BooleanFunction, cover};

/// A row for each one.
pub fn perfect(function: &BooleanFunction) -> String {
    of_terms(function.ones().map(Term::point).collect())
}

pub fn minimised(function: &BooleanFunction) -> String {
    of_terms(cover::minimise(*function))
}

/// The truth table of the set of three-variable functions.
pub fn of_set(function: &BooleanFunction) -> String {
    // A PLA must have an output, so the empty set gets one that is never true.
    if function.weight() == 0 {
        return file(Alphabet::U, vec!["none".to_owned()], Vec::new());
    }
    let row = |input: u8| {
        let values: String =
            function.ones().map(|one| char::from(b'0' + (one >> (7 - input) & 1))).collect();
        format!("{input:03b} {values}")
    };
    file(
        Alphabet::U,
        function.ones().map(|one| format!("g{one}")).collect(),
        (0..8).map(row).collect(),
    )
}

fn of_terms(terms: Vec<Term>) -> String {
    let row = |term: Term| {
        let mut row = *b"-------- 1";
        term.literals().for_each(|Literal { variable, positive }| {
            row[usize::from(variable)] = b'0' + u8::from(positive)
        });
        String::from_utf8_lossy(&row).into_owned()
    };
    file(Alphabet::X, vec!["f".to_owned()], terms.into_iter().map(row).collect())
}

fn file(alphabet: Alphabet, outputs: Vec<String>, mut rows: Vec<String>) -> String {
    // ABC takes no file without a row.
    if rows.is_empty() {
        rows.push(format!("{} 0", "-".repeat(alphabet.names().len())));
    }
    let head = [
        format!(".i {}\n.o {}", alphabet.size(), outputs.len()),
        format!(".ilb {}\n.ob {}", alphabet.names().join(" "), outputs.join(" ")),
        format!(".p {}", rows.len()),
    ];
    [&head[..], &rows, &[".e\n".to_owned()]].concat().join("\n")
}
