//! Quoting users' text in messages.

/// A user's text, cut short so that it fits in a message, with what is invisible in it spelt out.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 100;
    let (mut letters, mut short) = (text.chars(), String::new());
    for letter in letters.by_ref().take(LONGEST) {
        match letter {
            ' ' | '\t' => short.push(' '),
            _ if letter.is_control() || letter.is_whitespace() || is_invisible(letter) => {
                short += &format!("<U+{:04X}>", u32::from(letter));
            }
            _ => short.push(letter),
        }
    }
    short.extend(letters.next().map(|_| '…'));
    short
}

/// A user's text with a space for each line break or other control character.
#[cfg(feature = "pgn")]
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
