//! `chessbyte tune`

use std::path::PathBuf;

use anyhow::ensure;
use serde_json::{Value, json};

use super::args::{self, OutputArgs};
use super::console::{Console, Status, grouped, note, progress_bar, spinner};
use super::files::OutputPath;
use crate::play::weights_file;
use crate::search::{Dial, Parameters};
use crate::support::named::Named;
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

/// How some weights came to be.
struct Provenance {
    /// The flags of the command, but for those of its start and its results.
    flags: String,
    /// Each build that played some of the games.
    played_by: Vec<String>,
    json: Value,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        ensure!(self.output.path().is_some() || !console.json, "give --output FILE");
        let mut parameters =
            self.weights.as_deref().map(weights_file::load).transpose()?.unwrap_or_default();
        let destination = self.output.check()?;
        let Provenance { flags, played_by, json } = if self.search {
            self.tune_dials(&mut parameters)?
        } else if self.positions.is_empty() {
            self.play_and_fit(&mut parameters)?
        } else {
            self.fit(&mut parameters)?
        };
        destination.write(|out| {
            writeln!(out, "# Made by: chessbyte {}", self.command(&flags))?;
            played_by
                .iter()
                .try_for_each(|it| writeln!(out, "# Games played by: {}", on_one_line(it)))?;
            if parameters.extended.is_some() {
                writeln!(out, "# Each pair is centipawns in the middlegame and in the endgame.")?;
            }
            write!(out, "version = {}\n{}", parameters.version(), parameters.tuned_tables())
        })?;
        console.value(json)?;
        Ok(Status::Done)
    }

    fn command(&self, flags: &str) -> String {
        let start = self.weights.as_ref().map(|path| excerpt(&path.to_string_lossy()));
        format!("tune{} {flags}", start.map(|it| format!(" --weights {it}")).unwrap_or_default())
    }

    /// Checked before any game is played.
    fn kept(&self) -> anyhow::Result<Option<Output>> {
        self.keep.as_ref().map(|path| self.output.check_another(path)).transpose()
    }

    fn keep(&self, kept: Option<Output>, mut set: PositionSet, flags: &str) -> anyhow::Result<()> {
        set.played_by.push(on_one_line(&format!("{}: {}", self.build, self.command(flags))));
        Ok(kept.map_or(Ok(()), |file| file.write(|out| set.write(out)))?)
    }

    fn play_and_fit(&self, parameters: &mut Parameters) -> anyhow::Result<Provenance> {
        let kept = self.kept()?;
        let Self { games, rounds, nodes, seed, .. } = *self;
        let (recipe, mut fits) = (Recipe { games, rounds, nodes, seed }, Vec::new());
        let bar = progress_bar(recipe.games_by_round().sum());
        let report = |fit| {
            bar.suspend(|| tell(&fit));
            fits.push(fit);
        };
        let (set, flags) = (recipe.tune(parameters, || bar.inc(1), report)?, recipe.to_string());
        self.keep(kept, set, &flags)?;
        Ok(Provenance {
            flags,
            played_by: vec![self.build.clone()],
            json: json!({ "rounds": fits }),
        })
    }

    fn fit(&self, parameters: &mut Parameters) -> anyhow::Result<Provenance> {
        let (mut set, waiting) = (PositionSet::default(), spinner().with_message("reading"));
        self.positions.iter().try_for_each(|path| set.read(args::lines(path)?))?;
        waiting.set_message("fitting");
        let fit = set.fit(parameters);
        drop(waiting);
        ensure!(fit.positions > 0, "there are no positions to fit");
        tell(&fit);
        let names = self.positions.iter().map(|path| excerpt(&path.to_string_lossy()));
        let flags = format!("--positions {}", Vec::from_iter(names).join(" "));
        Ok(Provenance { flags, played_by: set.played_by, json: json!({ "rounds": [fit] }) })
    }

    fn tune_dials(&self, parameters: &mut Parameters) -> anyhow::Result<Provenance> {
        let (kept, &Self { games, nodes, seed, .. }) = (self.kept()?, self);
        let tuning =
            DialTuning { trials: games.div_ceil(2), nodes, seed, keeps_positions: kept.is_some() };
        let bar = progress_bar(2 * tuning.trials);
        let (dials, set) = tuning.tune(parameters, || bar.inc(1))?;
        let flags = format!("--search --games {games} --nodes {nodes} --seed {seed}");
        self.keep(kept, set, &flags)?;
        parameters.dials = Some(dials);
        let by_name = Dial::ALL.iter().map(|&dial| (dial.to_string(), dials[dial].into()));
        Ok(Provenance {
            flags,
            played_by: vec![self.build.clone()],
            json: json!({ "dials": Value::Object(by_name.collect()) }),
        })
    }
}

fn tell(&Fit { games, positions, unseen_positions, error_before, error_after }: &Fit) {
    let (games, positions) = (grouped(games), grouped(positions as u64));
    let verdict = match unseen_positions {
        0 => "too few to judge the fit by".into(),
        _ => format!("error on unseen games {error_before:.5} to {error_after:.5}"),
    };
    note(format!("{games} games, {positions} positions: {verdict}"));
}
