//! The words and signs of formulas, in each notation that is read.

use std::borrow::Cow;

use super::{FunctionError, ReadResult};
use crate::support::excerpt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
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
const SIGNS: &[(TokenKind, &[&str])] = &[
    (TokenKind::Constant(false), &["1'b0", "1'h0"]),
    (TokenKind::Constant(true), &["1'b1", "1'h1"]),
    (TokenKind::Same, &["==", "↔", "∼", "≡"]),
    (TokenKind::Not, &["!", "~", "¬"]),
    (TokenKind::And, &["&&", "&", "*", "∧", "·"]),
    (TokenKind::Or, &["||", "|", "∨"]),
    (TokenKind::Plus, &["+"]),
    (TokenKind::Xor, &["^", "⊕"]),
    (TokenKind::Then, &["?"]),
    (TokenKind::Otherwise, &[":"]),
    (TokenKind::Open, &["("]),
    (TokenKind::Close, &[")"]),
    (TokenKind::Is, &["="]),
    (TokenKind::Comma, &[","]),
    (TokenKind::Semicolon, &[";"]),
];

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub kind: TokenKind,
    pub text: &'t str,
    pub line: usize,
    /// The line from here on, which shows the place in a message.
    pub rest: &'t str,
}

pub fn tokens(text: &str) -> ReadResult<Vec<Token<'_>>> {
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

/// The kind and the length of the token that the text starts with.
pub fn first_token(text: &str) -> Option<(TokenKind, usize)> {
    for &(kind, signs) in SIGNS {
        if let Some(sign) = signs.iter().find(|&sign| text.starts_with(sign)) {
            return Some((kind, sign.len()));
        }
    }
    let ends_name = |letter: char| !letter.is_ascii_alphanumeric() && !"_.[]".contains(letter);
    let length = text.find(ends_name).unwrap_or(text.len());
    match &text[..length] {
        "" => None,
        "0" => Some((TokenKind::Constant(false), length)),
        "1" => Some((TokenKind::Constant(true), length)),
        _ => Some((TokenKind::Name, length)),
    }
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
    let mut text = text.replace('$', "");
    for (latex, plain) in PLAIN {
        text = text.replace(latex, plain);
    }
    text.into()
}
