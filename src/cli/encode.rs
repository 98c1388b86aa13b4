//! `chessbyte encode` and `chessbyte decode`

use std::fmt;

use serde::{Serialize, Serializer};

use super::args::choice;
use super::console::{Console, Status};
use super::files::Files;
use super::source::{Item, SourceArgs};
use crate::notation::functions::Spelling;
use crate::rules::{Chessbyte, Setup};

/// Print a position's chessbyte
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  chessbyte encode startpos --short\n  chessbyte encode --clocks < positions.epd\n  \
    chessbyte encode --pgn game.pgn"
)]
pub struct EncodeArgs {
    #[command(flatten)]
    source: SourceArgs,
    /// Write FEN's two clocks into the empty squares
    #[arg(long)]
    clocks: bool,
    /// Use the paper's short notation, with exponents
    #[arg(long, conflicts_with = "record")]
    short: bool,
    /// Show one of the paper's two steps on the way to the chessbyte
    #[arg(long)]
    record: Option<RecordKind>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum RecordKind {
    /// 68 values: the squares, the side to move, castling and en passant
    K,
    /// The 64 digits as numbers
    KPrime,
}

impl EncodeArgs {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        self.source.for_each(console, |item, console| console.show_item(&self.encode(item)?))
    }

    fn encode<'a>(&self, item: &'a Item) -> anyhow::Result<EncodedPosition<'a>> {
        let chessbyte = item.chessbyte(self.clocks)?;
        let record = self.record.map(|kind| match kind {
            RecordKind::K => item.setup.k_record().to_vec(),
            RecordKind::KPrime => chessbyte.k_prime_record().to_vec(),
        });
        Ok(EncodedPosition {
            fen: &item.setup,
            chessbyte,
            short: ShortNotation(chessbyte),
            record,
            prints_short: self.short,
        })
    }
}

/// What `encode` gives for a position. The text has one of its notations, and the JSON has them all.
#[derive(Serialize)]
struct EncodedPosition<'a> {
    #[serde(serialize_with = "as_text")]
    fen: &'a Setup,
    chessbyte: Chessbyte,
    #[serde(serialize_with = "as_text")]
    short: ShortNotation,
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<Vec<u8>>,
    #[serde(skip)]
    prints_short: bool,
}

impl fmt::Display for EncodedPosition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(record) = &self.record {
            let values: Vec<_> = record.iter().map(u8::to_string).collect();
            f.write_str(&values.join(" "))
        } else if self.prints_short {
            self.short.fmt(f)
        } else {
            self.chessbyte.fmt(f)
        }
    }
}

/// A chessbyte that prints with exponents.
struct ShortNotation(Chessbyte);

impl fmt::Display for ShortNotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.to_short_string())
    }
}

/// Lets a field hold a value, so that its text is made only if it is printed.
fn as_text<S: Serializer>(value: &impl fmt::Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

/// Print the FEN of a chessbyte, or of a Boolean function
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  chessbyte decode \"0^39 C7060^20 1\"\n  \
    chessbyte decode --form ones \"156 157 161 162 163 169 170 255\"\n  chessbyte decode --form blif circuit.blif")]
pub struct DecodeArgs {
    #[command(flatten)]
    source: SourceArgs,
    /// Read what `function` or `encode --record` prints. P is then that text, or a file of it
    #[arg(long, value_parser = choice::<Spelling>(), conflicts_with = "pgn")]
    form: Option<Spelling>,
}

impl DecodeArgs {
    pub fn run(self, files: &Files, console: &mut Console) -> anyhow::Result<Status> {
        let print = |item: &Item, console: &mut Console| {
            let chessbyte = item.setup.chessbyte()?;
            console.show_item(&DecodedPosition { fen: &item.setup, chessbyte })
        };
        match self.form {
            Some(spelling) => self.source.for_each_function(spelling, files, console, print),
            None => self.source.for_each(console, print),
        }
    }
}

/// What `decode` gives for a position.
#[derive(Serialize)]
struct DecodedPosition<'a> {
    #[serde(serialize_with = "as_text")]
    fen: &'a Setup,
    /// The canonical chessbyte.
    chessbyte: Chessbyte,
}

impl fmt::Display for DecodedPosition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fen.fmt(f)
    }
}
