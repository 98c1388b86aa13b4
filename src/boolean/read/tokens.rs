//! The words and signs of formulas, in each notation that is read.

use std::borrow::Cow;

use super::{FunctionError, Read};
use crate::support::excerpt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    Constant(bool),
    Not,
    And,
    Or,
    Plus,
    Xor,
    Same,
    Then,
    Otherwise,
    Open,
    Close,
    Is,
    Comma,
    Semicolon,
}

/// A sign comes before any other that it starts with.
const SIGNS: &[(Kind, &[&str])] = &[
    (Kind::Constant(false), &["1'b0", "1'h0"]),
    (Kind::Constant(true), &["1'b1", "1'h1"]),
    (Kind::Same, &["==", "↔", "∼", "≡"]),
    (Kind::Not, &["!", "~", "¬"]),
    (Kind::And, &["&&", "&", "*", "∧", "·"]),
    (Kind::Or, &["||", "|", "∨"]),
    (Kind::Plus, &["+"]),
    (Kind::Xor, &["^", "⊕"]),
    (Kind::Then, &["?"]),
    (Kind::Otherwise, &[":"]),
    (Kind::Open, &["("]),
    (Kind::Close, &[")"]),
    (Kind::Is, &["="]),
    (Kind::Comma, &[","]),
    (Kind::Semicolon, &[";"]),
];

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub line: usize,
    /// The line from here on, which shows the place in a message.
    pub rest: &'t str,
}

pub fn tokens(text: &str) -> Read<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let mut rest = text.trim();
        while !(rest.is_empty() || rest.starts_with(['#', '%']) || rest.starts_with("//")) {
            let (kind, length) = first_token(rest).ok_or_else(|| {
                FunctionError::new(line, format!("no name or sign starts `{}`", excerpt(rest)))
            })?;
            tokens.push(Token { kind, text: &rest[..length], line, rest });
            rest = rest[length..].trim_start();
        }
    }
    Ok(tokens)
}

pub fn first_token(text: &str) -> Option<(Kind, usize)> {
    let sign = SIGNS.iter().find_map(|&(kind, signs)| {
        signs.iter().find(|&sign| text.starts_with(sign)).map(|sign| (kind, sign.len()))
    });
    let is_in_name = |letter: char| letter.is_ascii_alphanumeric() || "_.[]".contains(letter);
    sign.or_else(|| match &text[..text.find(|it| !is_in_name(it)).unwrap_or(text.len())] {
        "" => None,
        digit @ ("0" | "1") => Some((Kind::Constant(digit == "1"), 1)),
        name => Some((Kind::Name, name.len())),
    })
}

/// The LaTeX that the forms are written in, as plain text with the same lines.
pub fn without_latex(text: &str) -> Cow<'_, str> {
    const PLAIN: [(&str, &str); 17] = [
        (r"\begin{array}{rcl}", ""),
        (r"\end{array}", ""),
        ("& = &", "="),
        (r"\\", ""),
        (r"\allowbreak", ""),
        (r"\ ", " "),
        (r"\langle", ""),
        (r"\rangle", ""),
        (r"\neg", "!"),
        (r"\wedge", "&"),
        (r"\vee", "|"),
        (r"\oplus", "^"),
        (r"\sim", "=="),
        (r"\{", ""),
        (r"\}", ""),
        ("_{", ""),
        ("}", ""),
    ];
    if !text.contains('\\') && !text.contains("_{") {
        return text.into();
    }
    PLAIN
        .iter()
        .fold(text.replace('$', ""), |text, (latex, plain)| text.replace(latex, plain))
        .into()
}
