//! Text as it was before a word processor or a paste got to it.

use crate::support::is_invisible;

/// Drops invisible characters, and turns every kind of space into the ordinary one.
pub fn plain(letter: char) -> Option<char> {
    match letter {
        _ if is_invisible(letter) || letter == '\x1A' => None,
        _ if !letter.is_ascii() && letter.is_whitespace() => Some(' '),
        _ => Some(letter),
    }
}

/// Notation with plain spaces, dashes and dots.
pub fn untypeset(text: &str) -> std::borrow::Cow<'_, str> {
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
