//! `chessbyte play`

use anyhow::Context;
use serde::Serialize;

use super::args::{self, PositionArgs};
use super::console::{Console, Status};
use super::files::OutputPath;
use super::recording::Recording;
use super::setting_args::SchemeArgs;
use super::viewing::Viewing;
use crate::rules::Color;
use crate::search::Engine;
use crate::support::output::{Existing, Output};
use crate::web::game::{Conditions, DEEPEST, Opponent, Pairing};

/// The trees of a long evening at a high depth should not fill the disk.
const TRACE_MEGABYTES: u64 = 1_000;

/// Play a game against the program in a browser
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  chessbyte play --scheme m-20\n  chessbyte play --scheme active-1 --depth 5 --side black"
)]
pub struct Args {
    /// The depth constant in plies
    #[arg(long, value_name = "D", value_parser = args::between::<u8>(1, DEEPEST.into()), default_value_t = 3)]
    depth: u8,
    /// Your side: white or black
    #[arg(long, value_name = "SIDE", default_value = "white")]
    side: Color,
    #[command(flatten)]
    scheme: SchemeArgs,
    #[command(flatten)]
    position: PositionArgs,
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Keep the trees of the program's replies in this new file
    #[arg(long, value_name = "FILE")]
    trace: Option<OutputPath>,
}

#[derive(Serialize)]
struct Served {
    address: String,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let start = self.position.game()?;
        let (settings, weights) = self.scheme.settings_with_checksum()?;
        let pairing = Pairing { scheme: settings.scheme, depth: self.depth, side: self.side };
        let engine = Engine::new(settings.clone())?;
        let conditions = Conditions { start, settings, weights };
        let viewing = Viewing::on(self.port).context("--port")?;
        let output =
            self.trace.as_ref().map(|path| Output::new(path, Existing::Refuse)).transpose()?;
        let recording = Recording::start(output.as_ref())?;
        let trace = recording.read()?;
        let recorder = recording.recorder.limited_to(TRACE_MEGABYTES);
        console.value(Served { address: viewing.address() })?;
        viewing.open_browser();
        let opponent = Opponent::new(pairing, conditions, engine, recorder, trace);
        viewing.serve(console, "The game", &opponent)?;
        Ok(Status::Done)
    }
}
