//! `chessbyte tune`

use std::fmt;
use std::path::PathBuf;

use anyhow::ensure;
use serde::Serialize;

use super::args::{self, OutputArgs};
use super::console::{Console, Status, grouped, note, progress_bar, spinner};
use super::files::OutputPath;
use crate::play::weights_file;
use crate::search::{Dials, Parameters};
use crate::support::output::Output;
use crate::support::{excerpt, on_one_line};
use crate::tune::{DialTuning, Fit, PositionSet, Recipe};

/// Tune the extended scheme by self-play: the weights of its evaluation, or the dials of its search
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  chessbyte tune --games 2000 --rounds 2 --seed 1 --keep games.positions --output mine.toml\n  \
    chessbyte match --first scheme=extended,nodes=5000,weights=mine.toml --second scheme=extended,nodes=5000 --pgn mine.pgn\n  \
    chessbyte tune --positions games.positions --weights untuned --output again.toml\n  \
    chessbyte tune --search --games 20000 --nodes 10000 --output dials.toml"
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
    /// Keep the positions of the last fit, or of the games of --search, to fit them with --positions
    #[arg(long, value_name = "FILE")]
    keep: Option<OutputPath>,
    /// Play nothing, and fit the positions that --keep wrote
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["games", "rounds", "nodes", "seed", "keep", "search", "build"])]
    positions: Vec<PathBuf>,
    /// Tune the search's margins and reductions, and leave the evaluation as it is
    #[arg(long, conflicts_with = "rounds")]
    search: bool,
    /// What the files call the build that plays, such as its commit
    #[arg(long, value_name = "NAME", default_value = env!("CARGO_PKG_VERSION"))]
    build: String,
    #[command(flatten)]
    output: OutputArgs,
}

/// What tuning made. It prints as a weights file, and serialises as its summary.
#[derive(Serialize)]
struct Tuned {
    /// The command, less the flags that only say where its results go.
    #[serde(skip)]
    command: String,
    /// Each build that played some of the games.
    #[serde(skip)]
    played_by: Vec<String>,
    #[serde(skip)]
    parameters: Parameters,
    #[serde(flatten)]
    summary: TuningSummary,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum TuningSummary {
    Rounds(Vec<Fit>),
    Dials(Dials),
}

impl fmt::Display for Tuned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# Made by: chessbyte {}", self.command)?;
        for build in &self.played_by {
            writeln!(f, "# Games played by: {build}")?;
        }
        if self.parameters.extended.is_some() {
            writeln!(f, "# Each pair is centipawns in the middlegame and in the endgame.")?;
        }
        writeln!(f, "version = {}", Parameters::FORMAT)?;
        f.write_str(&self.parameters.tuned_tables())
    }
}

impl Args {
    pub fn run(mut self, console: &mut Console) -> anyhow::Result<Status> {
        ensure!(self.output.path().is_some() || !console.json, "give --output FILE");
        self.build = on_one_line(&self.build);
        let start = match &self.weights {
            Some(path) => weights_file::load(path)?,
            None => Parameters::default(),
        };
        let destination = self.output.check()?;
        let tuned = if self.search {
            self.tune_dials(start)?
        } else if self.positions.is_empty() {
            self.play_and_fit(start)?
        } else {
            self.fit_kept_positions(start)?
        };
        destination.write(|out| write!(out, "{tuned}"))?;
        console.value(&tuned)?;
        Ok(Status::Done)
    }

    fn play_and_fit(&self, mut parameters: Parameters) -> anyhow::Result<Tuned> {
        let keep = self.check_keep()?;
        let recipe =
            Recipe { games: self.games, rounds: self.rounds, nodes: self.nodes, seed: self.seed };
        let bar = progress_bar(recipe.games_by_round().sum());
        let mut fits = Vec::new();
        let report = |fit| {
            bar.suspend(|| note_fit(&fit));
            fits.push(fit);
        };
        let set = recipe.tune(&mut parameters, || bar.inc(1), report)?;
        let command = self.command(&recipe.to_string());
        if let Some(file) = keep {
            self.write_positions(file, set, &command)?;
        }
        let played_by = vec![self.build.clone()];
        Ok(Tuned { command, played_by, parameters, summary: TuningSummary::Rounds(fits) })
    }

    fn fit_kept_positions(&self, mut parameters: Parameters) -> anyhow::Result<Tuned> {
        let waiting = spinner().with_message("reading");
        let mut set = PositionSet::default();
        for path in &self.positions {
            set.read(args::lines(path)?)?;
        }
        waiting.set_message("fitting");
        let fit = set.fit(&mut parameters);
        waiting.finish_and_clear();
        ensure!(fit.positions > 0, "there are no positions to fit");
        note_fit(&fit);
        let names: Vec<_> =
            self.positions.iter().map(|path| excerpt(&path.to_string_lossy())).collect();
        let command = self.command(&format!("--positions {}", names.join(" ")));
        let summary = TuningSummary::Rounds(vec![fit]);
        Ok(Tuned { command, played_by: set.played_by, parameters, summary })
    }

    fn tune_dials(&self, mut parameters: Parameters) -> anyhow::Result<Tuned> {
        let keep = self.check_keep()?;
        let Self { games, nodes, seed, .. } = *self;
        let tuning =
            DialTuning { trials: games.div_ceil(2), nodes, seed, keeps_positions: keep.is_some() };
        let bar = progress_bar(2 * tuning.trials);
        let (dials, set) = tuning.tune(&parameters, || bar.inc(1))?;
        parameters.dials = Some(dials);
        let command =
            self.command(&format!("--search --games {games} --nodes {nodes} --seed {seed}"));
        if let Some(file) = keep {
            self.write_positions(file, set, &command)?;
        }
        let played_by = vec![self.build.clone()];
        Ok(Tuned { command, played_by, parameters, summary: TuningSummary::Dials(dials) })
    }

    /// The command with these flags, and with the weights that it starts from.
    fn command(&self, flags: &str) -> String {
        match &self.weights {
            Some(path) => format!("tune --weights {} {flags}", excerpt(&path.to_string_lossy())),
            None => format!("tune {flags}"),
        }
    }

    /// The file of `--keep`, which is checked before any game is played.
    fn check_keep(&self) -> anyhow::Result<Option<Output>> {
        let Some(path) = &self.keep else { return Ok(None) };
        Ok(Some(self.output.check_another(path)?))
    }

    fn write_positions(
        &self,
        file: Output,
        mut set: PositionSet,
        command: &str,
    ) -> anyhow::Result<()> {
        set.played_by.push(format!("{}: {command}", self.build));
        Ok(file.write(|out| set.write(out))?)
    }
}

fn note_fit(fit: &Fit) {
    let games = grouped(fit.games);
    let positions = grouped(fit.positions as u64);
    let verdict = if fit.unseen_positions == 0 {
        "too few to judge the fit by".to_owned()
    } else {
        format!("error on unseen games {:.5} to {:.5}", fit.error_before, fit.error_after)
    };
    note(format!("{games} games, {positions} positions: {verdict}"));
}
