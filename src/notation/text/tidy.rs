//! Text as it was before a word processor or a paste got to it.

use std::borrow::Cow;

use crate::support::is_invisible;

/// Drops invisible characters, and turns every kind of space into the ordinary one.
pub fn plain(letter: char) -> Option<char> {
    if is_invisible(letter) || letter == '\x1A' {
        None
    } else if !letter.is_ascii() && letter.is_whitespace() {
        Some(' ')
    } else {
        Some(letter)
    }
}

/// A line without the padding that some programs leave at its end: zero bytes and DOS's end-of-file
/// mark, with any spaces among them.
pub fn unpadded(line: &str) -> &str {
    const PADDING: [char; 2] = ['\0', '\x1A'];
    let body =
        line.trim_end_matches(|letter: char| letter.is_whitespace() || PADDING.contains(&letter));
    match line[body.len()..].find(PADDING) {
        Some(start) => &line[..body.len() + start],
        None => line,
    }
}

/// Notation with plain spaces, dashes and dots.
pub fn untypeset(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let ascii = |letter| match letter {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        '…' => '.',
        '“' | '”' | '„' | '«' | '»' => '"',
        '‘' | '’' => '\'',
        other => other,
    };
    text.chars().filter_map(plain).map(ascii).collect::<String>().into()
}

/// Text without the space and quotes around it.
pub fn unquote(text: &str) -> &str {
    text.trim_matches(|letter: char| {
        letter.is_ascii_whitespace() || matches!(letter, '"' | '\'' | '`')
    })
}
