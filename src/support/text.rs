//! Users' text: reading values from it, and quoting it in messages.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::de::{Deserialize, Deserializer, Error};

/// Reads a number that a user has typed.
pub(crate) fn whole_number(text: &str, range: RangeInclusive<u64>) -> Result<u64, String> {
    match text.parse() {
        Ok(number) if range.contains(&number) => Ok(number),
        _ => Err(format!(
            "`{}` is not a whole number from {} to {}",
            excerpt(text),
            range.start(),
            range.end()
        )),
    }
}

/// Deserializes a value that is stored as its text.
pub(crate) fn parsed<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
}

/// A user's text, cut short so that it fits in a message, with what is invisible in it spelt out.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 100;
    let mut letters = text.chars();
    let mut short = String::new();
    for letter in letters.by_ref().take(LONGEST) {
        match letter {
            ' ' | '\t' => short.push(' '),
            _ if letter.is_control() || letter.is_whitespace() || is_invisible(letter) => {
                short += &format!("<U+{:04X}>", u32::from(letter));
            }
            _ => short.push(letter),
        }
    }
    if letters.next().is_some() {
        short.push('…');
    }
    short
}

/// A user's text with a space for each line break or other control character.
pub(crate) fn on_one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Whether a character takes no room: a mark of byte order or direction, a joiner, a soft hyphen.
pub(crate) const fn is_invisible(letter: char) -> bool {
    matches!(
        letter,
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}'
    )
}
