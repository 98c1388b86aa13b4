//! Quoting users' text in messages.

/// A user's text, cut short and stripped of control characters so that it fits in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 100;
    let printable = |letter: char| if letter.is_control() { ' ' } else { letter };
    let mut letters = text.chars().map(printable);
    let mut short: String = letters.by_ref().take(LONGEST).collect();
    if letters.next().is_some() {
        short.push('…');
    }
    short
}
