//! Tags, tidy or not.

use crate::notation::san::could_be_move;
use crate::notation::text::{unquote, untypeset};
use crate::support::{excerpt, is_invisible, on_one_line};

/// PGN's limit on a string.
const LONGEST_VALUE: usize = 255;
/// No game has two of any of these.
const SINGLE_TAGS: [&str; 10] =
    ["Event", "Site", "Date", "Round", "White", "Black", "Result", "SetUp", "FEN", "Variant"];

pub struct Tag {
    pub name: String,
    pub value: String,
    /// In the bytes of the line.
    pub length: usize,
    /// Whether its quotes and bracket are there.
    pub is_whole: bool,
}

impl Tag {
    /// Reads the tag with which a text starts, however untidy it is.
    pub fn read(text: &str) -> Option<Self> {
        let is_gap = |letter: char| letter.is_whitespace() || is_invisible(letter);
        let inner = text.strip_prefix('[')?.trim_start_matches(is_gap);
        let name_end = inner
            .find(|it: char| !(it.is_alphanumeric() || "_+#=:-".contains(it)))
            .unwrap_or(inner.len());
        let (name, rest) = (&inner[..name_end], inner[name_end..].trim_start_matches(is_gap));
        let quoted = rest.strip_prefix(['"', '“', '„', '”', '«', '\'']);
        let is_name = || name.starts_with(char::is_uppercase) && !could_be_move(name);
        if name.is_empty() || (quoted.is_none() && !is_name()) {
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
            // Not the rest of the line for each tag, since a whole file may be one line.
            let near = &quoted[..quoted.floor_char_boundary(4 * LONGEST_VALUE)];
            let mut quotes = near.match_indices(['"', '”', '“', '»', '\'']);
            quotes.find_map(|(at, quote)| {
                let left = closes(&quoted[at + quote.len()..])?;
                Some((quoted[..at].replace("\\\"", "\""), left))
            })
        };
        let whole = strict.or_else(loose);
        let is_whole = whole.is_some();
        let (value, left) = whole.unwrap_or_else(|| {
            let (value, after) = rest.split_once(']').unwrap_or((rest, ""));
            (unquote(&untypeset(value)).to_owned(), after.len())
        });
        // A scrap that stops before its value may have lost part of its name too.
        (!value.is_empty() || rest.contains(']')).then(|| Self {
            name: name.to_owned(),
            value,
            length: text.len() - left,
            is_whole,
        })
    }

    /// The same among moves and comments, where other things stand in brackets too.
    pub fn read_certain(text: &str) -> Option<Self> {
        let is_closed = |tag: &Self| text[..tag.length].ends_with(']');
        let is_quoted = |tag: &Self| text[..tag.length].contains('"');
        Self::read(text).filter(|tag| {
            tag.is_whole || (is_single(&tag.name) && (is_closed(tag) || is_quoted(tag)))
        })
    }
}

pub fn is_single(name: &str) -> bool {
    SINGLE_TAGS.iter().any(|single| single.eq_ignore_ascii_case(name))
}

/// Whether the rest of a line is a tag that has lost its start.
pub fn is_end_of_tag(text: &str) -> bool {
    text.ends_with("\"]") && memchr::memchr3(b'[', b'{', b';', text.as_bytes()).is_none()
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
    on_one_line(text).chars().take_while(fits).collect()
}

pub fn refuse_variant(variant: &str) -> Option<String> {
    /// What sites and programs call the standard rules, less the word `chess`.
    const STANDARD: &str = "standard normal regular orthodox classic classical traditional western \
        fide fromposition setup customposition thematic odds handicap \
        bullet lightning blitz rapid untimed correspondence";
    let name = variant.to_lowercase().replace(|it: char| !it.is_alphanumeric(), "");
    let name = name.replace("chess", "");
    if name.is_empty() || STANDARD.split(' ').any(|standard| standard == name) {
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
