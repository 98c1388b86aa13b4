//! `chessbyte encode` and `chessbyte decode`

use std::io::Write;

use serde_json::json;

use super::args::choice;
use super::console::{Console, Status};
use super::files::Files;
use super::source::{Item, SourceArgs};
use crate::notation::functions::Spelling;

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
    record: Option<Record>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Record {
    /// 68 values: the squares, the side to move, castling and en passant
    K,
    /// The 64 digits as numbers
    KPrime,
}

impl EncodeArgs {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        self.source.for_each(console, |item, console| {
            let chessbyte = item.chessbyte(self.clocks)?;
            let record = self.record.map(|record| match record {
                Record::K => item.setup.k_record().to_vec(),
                Record::KPrime => chessbyte.k_prime_record().to_vec(),
            });
            if console.json {
                let mut json = json!({ "fen": item.setup.to_string(), "chessbyte": chessbyte, "short": chessbyte.to_short_string() });
                record.into_iter().for_each(|record| json["record"] = record.into());
                return Ok(Some(json));
            }
            match record {
                Some(values) => write!(console, "{}", Vec::from_iter(values.iter().map(u8::to_string)).join(" "))?,
                None if self.short => write!(console, "{}", chessbyte.to_short_string())?,
                None => console.write_all(&chessbyte.hex_digits())?,
            }
            console.write_all(b"\n")?;
            Ok(None)
        })
    }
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
            let chessbyte = item.chessbyte(false)?;
            if console.json {
                return Ok(Some(json!({ "fen": item.setup.to_string(), "chessbyte": chessbyte })));
            }
            writeln!(console, "{}", item.setup)?;
            Ok(None)
        };
        match self.form {
            Some(spelling) => self.source.for_each_function(spelling, files, console, print),
            None => self.source.for_each(console, print),
        }
    }
}
