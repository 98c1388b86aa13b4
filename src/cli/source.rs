//! Where `encode`, `decode` and `function` get their positions: one, a stream, or whole games.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::bail;
use serde::Serialize;

use super::args;
use super::console::{self, Console, Status};
use super::files::Files;
use crate::encoding::EncodingError;
use crate::notation::Reading;
use crate::notation::functions::{FunctionList, Spelling};
use crate::notation::list::PositionList;
use crate::notation::pgn::PgnReader;
use crate::notation::text::{InputError, Lines};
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
pub struct Item {
    pub setup: Setup,
    /// The chessbyte, payload and all, if that is how the position was written.
    pub written: Option<Chessbyte>,
    /// The position's number from 1, unless it is the only one.
    pub number: Option<u64>,
}

impl Item {
    fn of(reading: &Reading) -> Self {
        Self { setup: reading.setup(), written: reading.chessbyte(), number: None }
    }

    pub fn chessbyte(&self, clocks: bool) -> Result<Chessbyte, EncodingError> {
        if clocks { self.setup.chessbyte_with_clocks() } else { self.setup.chessbyte() }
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
    /// Calls `convert` on each position, to print its text or to return its JSON.
    ///
    /// A position that is bad, or that `convert` cannot encode, is reported; the rest go on.
    pub fn for_each<Json: Serialize>(
        &self,
        console: &mut Console,
        mut convert: impl FnMut(&Item, &mut Console) -> anyhow::Result<Option<Json>>,
    ) -> anyhow::Result<Status> {
        if let Some(text) = &self.position
            && text != "-"
        {
            let reading = Reading::of(text)?.keeping_marks();
            for field in reading.stale_fields() {
                console::warn(field);
            }
            let json = convert(&Item::of(&reading), console)?;
            console.value(json)?;
            return Ok(Status::Done);
        }
        let mut sequence = Sequence { console, convert, converted: 0, status: Status::Done };
        match &self.pgn {
            Some(path) => sequence.read_games(args::lines(path)?)?,
            None => sequence.read_list(Lines::stdin().telling(console::warn))?,
        }
        sequence.finish()
    }

    /// As [`Self::for_each`], for positions that are written as functions: in the argument, in the
    /// file that it names, or on standard input.
    pub fn for_each_function<Json: Serialize>(
        &self,
        spelling: Spelling,
        files: &Files,
        console: &mut Console,
        mut convert: impl FnMut(&Item, &mut Console) -> anyhow::Result<Option<Json>>,
    ) -> anyhow::Result<Status> {
        let item = |(setup, chessbyte)| Item { setup, written: Some(chessbyte), number: None };
        let text = self.position.as_deref().unwrap_or("-");
        let path = Path::new(text);
        let is_one_line = !text.contains('\n');
        let names_file =
            text == "-" || (!path.is_dir() && path.exists()) || (spelling.is_file() && is_one_line);
        if !names_file {
            let function = match spelling.read(text) {
                Ok(function) => function,
                Err(error) if is_one_line => bail!(error.cause),
                Err(error) => return Err(error.into()),
            };
            let json = convert(&item(function), console)?;
            console.value(json)?;
            return Ok(Status::Done);
        }
        files.admit_input(path)?;
        let mut list = FunctionList::new(args::lines(path)?, spelling);
        let mut sequence = Sequence { console, convert, converted: 0, status: Status::Done };
        while let Some(read) = list.next() {
            sequence.take(read.map(item), &list.lines)?;
        }
        sequence.finish()
    }
}

impl<F, Json> Sequence<'_, F>
where
    F: FnMut(&Item, &mut Console) -> anyhow::Result<Option<Json>>,
    Json: Serialize,
{
    fn read_list(&mut self, lines: Lines) -> anyhow::Result<()> {
        let mut list = PositionList::new(lines);
        list.keeps_marks = true;
        while let Some(read) = list.next() {
            self.take(read.map(|reading| Item::of(&reading)), &list.lines)?;
        }
        Ok(())
    }

    fn take(&mut self, read: Result<Item, InputError>, lines: &Lines) -> anyhow::Result<()> {
        match read {
            Ok(item) => self.put(item, |cause| lines.fault(cause))?,
            Err(error) => self.status = self.console.reject(error),
        }
        // Whoever types or pipes one line at a time is waiting for the answer.
        if !lines.has_more_buffered() {
            self.console.flush()?;
        }
        Ok(())
    }

    fn finish(self) -> anyhow::Result<Status> {
        if self.converted == 0 && self.status == Status::Done {
            console::warn("the input has no positions");
        }
        if self.console.json {
            writeln!(self.console, "{}]", if self.converted == 0 { "[" } else { "" })?;
        }
        Ok(self.status)
    }

    fn read_games(&mut self, lines: Lines) -> anyhow::Result<()> {
        let name = lines.name().to_owned();
        for read in PgnReader::from_lines(lines) {
            match read {
                Ok(record) => {
                    let locate = |cause| record.fault(&name, cause);
                    for position in record.game.positions() {
                        let item = Item { setup: position.setup(), written: None, number: None };
                        self.put(item, locate)?;
                    }
                }
                Err(error) => self.status = self.console.reject(error),
            }
        }
        Ok(())
    }

    fn put(
        &mut self,
        item: Item,
        locate: impl Fn(EncodingError) -> InputError,
    ) -> anyhow::Result<()> {
        match (self.convert)(&Item { number: Some(self.converted + 1), ..item }, self.console) {
            Ok(json) => {
                if let Some(json) = json {
                    let separator = if self.converted == 0 { "[" } else { ",\n" };
                    self.console.write_all(separator.as_bytes())?;
                    serde_json::to_writer(&mut *self.console, &json).map_err(io::Error::from)?;
                }
                self.converted += 1;
            }
            Err(error) => self.status = self.console.reject(locate(error.downcast()?)),
        }
        Ok(())
    }
}
