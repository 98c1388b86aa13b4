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
    /// How many bytes of the line the tag takes.
    pub length: usize,
    /// Whether the tag's quotes and bracket are there.
    pub is_whole: bool,
}

impl Tag {
    /// Reads the tag with which a text starts, however untidy it is.
    pub fn read(text: &str) -> Option<Self> {
        let inner = text.strip_prefix('[')?.trim_start_matches(is_gap);
        let name_end = inner
            .find(|letter: char| !(letter.is_alphanumeric() || "_+#=:-".contains(letter)))
            .unwrap_or(inner.len());
        let name = &inner[..name_end];
        let rest = inner[name_end..].trim_start_matches(is_gap);
        let quoted = rest.strip_prefix(['"', '“', '„', '”', '«', '\'']);
        let is_name = || name.starts_with(char::is_uppercase) && !could_be_move(name);
        if name.is_empty() || (quoted.is_none() && !is_name()) {
            return None;
        }
        let whole = strict_value(rest).or_else(|| loose_value(quoted?));
        let is_whole = whole.is_some();
        let (value, after) = whole.unwrap_or_else(|| damaged_value(rest));
        // A scrap that stops before its value may have lost part of its name too.
        if value.is_empty() && !rest.contains(']') {
            return None;
        }
        Some(Self { name: name.to_owned(), value, length: text.len() - after.len(), is_whole })
    }

    /// Reads a tag among moves and comments, where other things stand in brackets too.
    pub fn read_certain(text: &str) -> Option<Self> {
        let tag = Self::read(text)?;
        let written = &text[..tag.length];
        let is_certain = tag.is_whole
            || (is_single(&tag.name) && (written.ends_with(']') || written.contains('"')));
        is_certain.then_some(tag)
    }
}

fn is_gap(letter: char) -> bool {
    letter.is_whitespace() || is_invisible(letter)
}

/// What follows the `]` with which a text starts.
fn after_bracket(text: &str) -> Option<&str> {
    text.trim_start_matches(is_gap).strip_prefix(']')
}

/// A value as the standard writes it, and what follows its tag.
fn strict_value(text: &str) -> Option<(String, &str)> {
    let (value, after) = unescaped(text.strip_prefix('"')?)?;
    Some((value, after_bracket(after)?))
}

/// A value from after its opening quote, and what follows its tag. Quotes may be typeset or not
/// escaped, and a backslash may be a Windows path's.
fn loose_value(quoted: &str) -> Option<(String, &str)> {
    // A whole file may be one line, which must not be searched once for each tag.
    let near = &quoted[..quoted.floor_char_boundary(4 * LONGEST_VALUE)];
    for (at, quote) in near.match_indices(['"', '”', '“', '»', '\'']) {
        if let Some(after) = after_bracket(&quoted[at + quote.len()..]) {
            return Some((quoted[..at].replace("\\\"", "\""), after));
        }
    }
    None
}

/// A value that lacks a quote or its bracket, and what follows its tag.
fn damaged_value(text: &str) -> (String, &str) {
    let (value, after) = text.split_once(']').unwrap_or((text, ""));
    (unquote(&untypeset(value)).to_owned(), after)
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
    let mut value = String::new();
    let mut letters = text.chars();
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
    let mut value = on_one_line(text);
    let mut length = 0;
    for (at, letter) in value.char_indices() {
        length += if matches!(letter, '"' | '\\') { 2 } else { 1 };
        if length > LONGEST_VALUE {
            value.truncate(at);
            break;
        }
    }
    value
}

/// Why a game with this Variant tag cannot be read, unless the tag names the standard rules.
pub fn refuse_variant(variant: &str) -> Option<String> {
    /// What sites and programs call the standard rules, less the word `chess`.
    const STANDARD: &str = "standard normal regular orthodox classic classical traditional western \
        fide fromposition setup customposition thematic odds handicap \
        bullet lightning blitz rapid untimed correspondence";
    let name = variant.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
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
