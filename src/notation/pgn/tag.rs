//! Tags, tidy or not.

use crate::notation::text::{unquote, untypeset};
use crate::support::{excerpt, is_invisible};

/// PGN's limit on a string.
const LONGEST_VALUE: usize = 255;

pub struct Tag {
    pub name: String,
    pub value: String,
    /// In the bytes of the line.
    pub length: usize,
    /// Whether its quotes and bracket are there.
    pub is_whole: bool,
}

impl Tag {
    /// Reads what starts with `[`. None if it has no name.
    pub fn read(text: &str) -> Option<Self> {
        let is_gap = |letter: char| letter.is_whitespace() || is_invisible(letter);
        let inner = text[1..].trim_start_matches(is_gap);
        let name_end = inner
            .find(|it: char| !(it.is_alphanumeric() || "_+#=:-".contains(it)))
            .unwrap_or(inner.len());
        let (name, rest) = (&inner[..name_end], inner[name_end..].trim_start_matches(is_gap));
        let quoted = rest.strip_prefix(['"', '“', '„', '”', '«', '\'']);
        if name.is_empty() || (quoted.is_none() && !name.starts_with(char::is_uppercase)) {
            return None;
        }
        let closes = |after: &str| after.trim_start_matches(is_gap).strip_prefix(']').map(str::len);
        let strict = rest
            .strip_prefix('"')
            .and_then(unescaped)
            .and_then(|(value, after)| Some((value, closes(after)?)));
        // Quotes may be typeset or not escaped, and a backslash may be a Windows path's.
        let loose = || {
            let quoted = quoted?;
            let mut quotes = quoted.match_indices(['"', '”', '“', '»', '\'']);
            quotes.find_map(|(at, quote)| {
                Some((quoted[..at].replace("\\\"", "\""), closes(&quoted[at + quote.len()..])?))
            })
        };
        let whole = strict.or_else(loose);
        let is_whole = whole.is_some();
        let (value, left) = whole.unwrap_or_else(|| {
            let (value, after) = rest.split_once(']').unwrap_or((rest, ""));
            (unquote(&untypeset(value)).to_owned(), after.len())
        });
        Some(Self { name: name.to_owned(), value, length: text.len() - left, is_whole })
    }
}

/// The string up to its first quote that is not escaped, and what follows that.
fn unescaped(text: &str) -> Option<(String, &str)> {
    let (mut value, mut letters) = (String::new(), text.chars());
    loop {
        match letters.next()? {
            '\\' if letters.as_str().starts_with(['\\', '"']) => value.push(letters.next()?),
            '"' => return Some((value, letters.as_str())),
            letter => value.push(letter),
        }
    }
}

/// A text as a tag can hold it: on one line, and no longer than PGN allows, escapes included.
pub fn tag_value(text: &str) -> String {
    let mut room = LONGEST_VALUE;
    let fits = |letter: &char| {
        let left = room.checked_sub(if matches!(letter, '"' | '\\') { 2 } else { 1 });
        left.inspect(|&left| room = left).is_some()
    };
    text.chars()
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .take_while(fits)
        .collect()
}

pub fn refuse_variant(variant: &str) -> Option<String> {
    let name = variant.trim().to_lowercase();
    if ["", "?", "standard", "chess", "normal", "classical", "from position"]
        .contains(&name.as_str())
    {
        None
    } else if ["960", "fischer", "frc"].iter().any(|word| name.contains(word)) {
        Some(format!(
            "the game is Chess960 (`{}`), whose castling has no chessbyte",
            excerpt(variant)
        ))
    } else {
        Some(format!("the game is the variant `{}`, not standard chess", excerpt(variant)))
    }
}
