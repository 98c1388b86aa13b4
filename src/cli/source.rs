//! Where `encode`, `decode` and `function` get their positions: one, a stream, or whole games.

use std::io::Write;
use std::path::PathBuf;

use serde_json::Value as Json;

use super::console::{self, Console, Status};
use crate::encoding::EncodingError;
use crate::notation::list::PositionList;
use crate::notation::pgn::PgnReader;
use crate::notation::text::{InputError, Lines, unquote};
use crate::rules::{Chessbyte, Setup};

#[derive(clap::Args)]
pub struct SourceArgs {
    /// A FEN, a chessbyte or `startpos` [default: a position on each line of standard input]
    #[arg(value_name = "P")]
    position: Option<String>,
    /// Take every position of each game in this file
    #[arg(long, value_name = "FILE", conflicts_with = "position")]
    pgn: Option<PathBuf>,
}

/// One position of the source.
pub struct Item<'a> {
    pub setup: Setup,
    /// How the user wrote it, unless it comes from a game.
    text: &'a str,
    /// From 1, unless it is the only one.
    pub number: Option<u64>,
}

impl Item<'_> {
    pub fn chessbyte(&self, clocks: bool) -> Result<Chessbyte, EncodingError> {
        if clocks { self.setup.chessbyte_with_clocks() } else { self.setup.chessbyte() }
    }

    /// The chessbyte, payload and all, if that is how the position was written.
    pub fn written_chessbyte(&self) -> Option<Chessbyte> {
        unquote(self.text.split(';').next()?).parse().ok()
    }
}

/// A sequence on its way to the console: in JSON, one array, written as it goes.
struct Sequence<'a, F> {
    console: &'a mut Console,
    convert: F,
    converted: u64,
    status: Status,
}

impl SourceArgs {
    /// Calls `convert` on each position. It prints its own text, or returns its JSON.
    ///
    /// A position that is bad, or that `convert` cannot encode, is reported; the rest go on.
    pub fn for_each(
        &self,
        console: &mut Console,
        mut convert: impl FnMut(&Item, &mut Console) -> anyhow::Result<Option<Json>>,
    ) -> anyhow::Result<Status> {
        if let Some(text) = self.position.as_deref().filter(|&text| text != "-") {
            let json = convert(&Item { setup: text.parse()?, text, number: None }, console)?;
            console.value(json)?;
            return Ok(Status::Done);
        }
        let mut sequence = Sequence { console, convert, converted: 0, status: Status::Done };
        match &self.pgn {
            Some(path) => sequence.read_games(Lines::open(path)?)?,
            None => sequence.read_list(Lines::stdin())?,
        }
        if sequence.converted == 0 && sequence.status == Status::Done {
            console::warn("the input has no positions");
        }
        if sequence.console.json {
            writeln!(sequence.console, "{}]", if sequence.converted == 0 { "[" } else { "" })?;
        }
        Ok(sequence.status)
    }
}

impl<F: FnMut(&Item, &mut Console) -> anyhow::Result<Option<Json>>> Sequence<'_, F> {
    fn read_list(&mut self, lines: Lines) -> anyhow::Result<()> {
        let mut list = PositionList::new(lines);
        while let Some(read) = list.next() {
            match read {
                Ok(setup) => {
                    self.put(setup, list.lines().text(), |cause| list.lines().fault(cause))?
                }
                Err(error) => self.status = console::fail(error),
            }
            // Whoever types or pipes one line at a time is waiting for the answer.
            if !list.lines().has_more_buffered() {
                self.console.flush()?;
            }
        }
        Ok(())
    }

    fn read_games(&mut self, lines: Lines) -> anyhow::Result<()> {
        let name = lines.name().to_owned();
        for read in PgnReader::from_lines(lines) {
            match read {
                Ok(record) => {
                    let locate = |cause| InputError {
                        line: Some(record.line),
                        ..InputError::whole(&name, cause)
                    };
                    record
                        .game
                        .positions()
                        .iter()
                        .try_for_each(|position| self.put(position.setup(), "", locate))?;
                }
                Err(error) => self.status = console::fail(error),
            }
        }
        Ok(())
    }

    fn put(
        &mut self,
        setup: Setup,
        text: &str,
        locate: impl Fn(EncodingError) -> InputError,
    ) -> anyhow::Result<()> {
        match (self.convert)(&Item { setup, text, number: Some(self.converted + 1) }, self.console)
        {
            Ok(json) => {
                if let Some(json) = json {
                    write!(
                        self.console,
                        "{}{json}",
                        if self.converted == 0 { "[" } else { ",\n" }
                    )?;
                }
                self.converted += 1;
            }
            Err(error) => self.status = console::fail(locate(error.downcast()?)),
        }
        Ok(())
    }
}
