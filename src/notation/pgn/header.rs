//! The tags of one game, and the start that they give it.

use super::scan::{Location, Spacing};
use super::tag::{Tag, is_single, refuse_variant};
use crate::notation::Reading;
use crate::notation::text::{InputError, Lines};
use crate::rules::Game;
use crate::support::excerpt;

const MAX_TAGS: usize = 1_000;

#[derive(Default)]
pub struct Header {
    /// Each tag with its line.
    tags: Vec<(Tag, u64)>,
    /// How many tags come before the block that is being read.
    earlier: usize,
    fault: Option<InputError>,
}

impl Header {
    pub fn is_empty(&self) -> bool {
        self.tags.is_empty() && self.fault.is_none()
    }

    pub fn line(&self) -> Option<u64> {
        self.tags.first().map(|&(_, line)| line)
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.find(name).map(|index| self.tags[index].0.value.as_str())
    }

    /// Takes in a tag. If that shows its block to be the next game's, returns that game's header.
    pub fn add(&mut self, tag: Tag, location: Location, lines: &mut Lines) -> Option<Self> {
        let after_gap = location.spacing == Spacing::EmptyLine;
        if after_gap {
            self.earlier = self.tags.len();
        }
        let is_first = self.tags.is_empty() || tag.name.eq_ignore_ascii_case("Event");
        let follows_scrap = after_gap && is_first && self.is_damaged();
        let repeated = self.find(&tag.name);
        if follows_scrap || repeated.is_some_and(|index| index < self.earlier) {
            let mut next = Self { tags: self.tags.split_off(self.earlier), ..Self::default() };
            next.tags.push((tag, location.line));
            return Some(next);
        }
        match repeated {
            Some(index) if is_single(&tag.name) => self.replace(index, tag, location.line, lines),
            _ if self.tags.len() < MAX_TAGS => self.tags.push((tag, location.line)),
            _ => {
                let cause = format!("the game has more than {MAX_TAGS} tags");
                self.fault.get_or_insert_with(|| lines.fault_at(location.line, cause));
            }
        }
        None
    }

    /// Takes in the end of a tag, which is harmless only where a long value has been wrapped.
    pub fn add_end(&mut self, fault: InputError, lines: &mut Lines) {
        match self.tags.last() {
            Some((tag, _)) if !tag.is_whole => lines.skip("ends of tags skipped", fault),
            _ => {
                self.fault.get_or_insert(fault);
            }
        }
    }

    /// Takes in a fault, which also ends the block.
    pub fn interrupt(&mut self, fault: InputError) {
        self.fault.get_or_insert(fault);
        self.earlier = self.tags.len();
    }

    /// The game before its first move, if the tags give a position.
    pub fn start(&self, lines: &mut Lines) -> Result<Option<Game>, InputError> {
        let tag = |name| self.find(name).map(|index| &self.tags[index]);
        if let Some((variant, line)) = tag("Variant")
            && let Some(refusal) = refuse_variant(&variant.value)
        {
            return Err(lines.fault_at(*line, refusal));
        }
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        let Some((fen, line)) = tag("FEN").filter(|(fen, _)| is_given(&fen.value)) else {
            if let Some((set_up, line)) = tag("SetUp")
                && set_up.value == "1"
            {
                let cause = "the SetUp tag has no FEN with it, so the game has the standard start";
                lines.warn_at(*line, "SetUp tags with no FEN", cause);
            }
            return Ok(None);
        };
        let reading = Reading::of(&fen.value).map_err(|error| lines.fault_at(*line, error))?;
        for field in reading.stale_fields() {
            lines.warn_at(*line, "stale castling and en passant fields dropped", field);
        }
        let game = reading.game().map_err(|error| lines.fault_at(*line, error))?;
        Ok(Some(game))
    }

    pub fn into_tags(self) -> Vec<(String, String)> {
        self.tags.into_iter().map(|(tag, _)| (tag.name, tag.value)).collect()
    }

    fn is_damaged(&self) -> bool {
        self.fault.is_some() || self.tags.last().is_some_and(|(tag, _)| !tag.is_whole)
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.tags.iter().position(|(tag, _)| tag.name.eq_ignore_ascii_case(name))
    }

    /// Takes in a repeated tag. The later value holds, unless it says nothing.
    fn replace(&mut self, index: usize, tag: Tag, line: u64, lines: &mut Lines) {
        let (old, old_line) = &mut self.tags[index];
        if old.value == tag.value || !is_given(&tag.value) {
            return;
        }
        if is_given(&old.value) {
            let cause = format!(
                "the game has two {} tags: `{}` is read, and `{}` is not",
                tag.name,
                excerpt(&tag.value),
                excerpt(&old.value)
            );
            lines.warn_at(line, "tags with two values", cause);
        }
        *old = tag;
        // The first tag's line is the game's.
        if index > 0 {
            *old_line = line;
        }
    }
}

fn is_given(value: &str) -> bool {
    !["", "?", "-"].contains(&value.trim())
}
