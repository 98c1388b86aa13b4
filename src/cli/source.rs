//! Where `encode`, `decode` and `function` get their positions: one, a stream, or whole games.

use std::io::Write;
use std::path::PathBuf;

use serde_json::Value as Json;

use super::args;
use super::console::{self, Console, Status};
use crate::encoding::EncodingError;
use crate::notation::Reading;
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
    /// From 1, unless it is the only one.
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
    /// Calls `convert` on each position. It prints its own text, or returns its JSON.
    ///
    /// A position that is bad, or that `convert` cannot encode, is reported; the rest go on.
    pub fn for_each(
        &self,
        console: &mut Console,
        mut convert: impl FnMut(&Item, &mut Console) -> anyhow::Result<Option<Json>>,
    ) -> anyhow::Result<Status> {
        if let Some(text) = self.position.as_deref().filter(|&text| text != "-") {
            let reading = Reading::of(text)?.keeping_marks();
            reading.stale_fields().for_each(console::warn);
            let json = convert(&Item::of(&reading), console)?;
            console.value(json)?;
            return Ok(Status::Done);
        }
        let mut sequence = Sequence { console, convert, converted: 0, status: Status::Done };
        match &self.pgn {
            Some(path) => sequence.read_games(args::lines(path)?)?,
            None => sequence.read_list(Lines::stdin().telling(console::warn))?,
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
        list.keeps_marks = true;
        while let Some(read) = list.next() {
            match read {
                Ok(reading) => self.put(Item::of(&reading), |cause| list.lines.fault(cause))?,
                Err(error) => self.status = self.console.reject(error),
            }
            // Whoever types or pipes one line at a time is waiting for the answer.
            if !list.lines.has_more_buffered() {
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
                    let locate = |cause| record.fault(&name, cause);
                    record.game.positions().iter().try_for_each(|position| {
                        self.put(
                            Item { setup: position.setup(), written: None, number: None },
                            locate,
                        )
                    })?;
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
                    write!(
                        self.console,
                        "{}{json}",
                        if self.converted == 0 { "[" } else { ",\n" }
                    )?;
                }
                self.converted += 1;
            }
            Err(error) => self.status = self.console.reject(locate(error.downcast()?)),
        }
        Ok(())
    }
}
