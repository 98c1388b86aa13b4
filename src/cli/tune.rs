//! `chessbyte tune`

use std::path::PathBuf;

use anyhow::ensure;
use serde_json::json;

use super::args::{self, OutputArgs};
use super::console::{Console, Status, grouped, note, progress_bar};
use crate::play::tune::Recipe;
use crate::play::weights_file;
use crate::search::WEIGHTS_VERSION;

/// Fit the extended scheme's weights to the results of self-play
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chessbyte tune --games 2000 --rounds 2 --seed 1 --output mine.toml\n  \
    chessbyte match --first scheme=extended,nodes=5000,weights=mine.toml --second scheme=extended,nodes=5000 --pgn mine.pgn"
)]
pub struct Args {
    /// How many games the last round plays; each earlier round plays half as many as the next
    #[arg(long, value_name = "N", value_parser = args::between::<u64>(1, 1_000_000), default_value_t = 2_000)]
    games: u64,
    /// How many times to play and fit
    #[arg(long, value_name = "N", value_parser = args::between::<u32>(1, 16), default_value_t = 1)]
    rounds: u32,
    /// The nodes for each move
    #[arg(long, value_name = "N", value_parser = args::between::<u64>(100, u64::MAX), default_value_t = 3_000)]
    nodes: u64,
    /// The same seed gives the same weights
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The weights to start from, such as `untuned` [default: the engine's own]
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        ensure!(self.output.path().is_some() || !console.json, "give --output FILE");
        let start =
            self.weights.as_deref().map(weights_file::load).transpose()?.unwrap_or_default();
        let destination = self.output.check()?;
        let Self { games, rounds, nodes, seed, .. } = self;
        let (recipe, mut reports) = (Recipe { games, rounds, nodes, seed }, Vec::new());

        let bar = progress_bar(recipe.games_by_round().sum());
        let weights = recipe.tune(start, || bar.inc(1), |round| {
            let (games, positions) = (grouped(round.games), grouped(round.positions as u64));
            bar.suspend(|| note(format!("{games} games, {positions} positions: error on unseen games {:.5} to {:.5}", round.error_before, round.error_after)));
            reports.push(round);
        })?;
        drop(bar);

        let from = self
            .weights
            .map(|path| format!(" --weights {}", crate::support::excerpt(&path.to_string_lossy())))
            .unwrap_or_default();
        destination.write(|out| {
            let recipe = format!("--games {games} --rounds {rounds} --nodes {nodes} --seed {seed}");
            writeln!(out, "# Made by: chessbyte tune{from} {recipe}")?;
            writeln!(out, "# Each pair is centipawns in the middlegame and in the endgame.")?;
            write!(out, "version = {WEIGHTS_VERSION}\n\n{weights}")
        })?;
        console.value(json!({ "rounds": reports }))?;
        Ok(Status::Done)
    }
}
