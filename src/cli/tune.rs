//! `chessbyte tune`

use std::fmt;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{bail, ensure};
use serde::Serialize;

use super::args::{self, Destination, OutputArgs};
use super::console::{
    Console, Status, fail, grouped, is_closed_pipe, note, progress_bar, spinner, warn,
};
use super::files::{Files, OutputPath};
use crate::play::weights_file;
use crate::search::{Dials, Parameters};
use crate::support::files::{create_new, open_locked};
use crate::support::{excerpt, interrupt, on_one_line};
use crate::tune::{DialTuning, Fit, Journal, PositionSet, Recipe, RunIdentity};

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
    /// Carry on an interrupted run of the same command, from its `.unfinished` file
    #[arg(long)]
    resume: bool,
    /// Play nothing, and fit the positions that --keep wrote
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["games", "rounds", "nodes", "seed", "keep", "resume", "search", "build"])]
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
    pub fn run(mut self, files: &Files, console: &mut Console) -> anyhow::Result<Status> {
        ensure!(self.output.path().is_some() || !console.json, "give --output FILE");
        self.build = on_one_line(&self.build);
        let start = match &self.weights {
            Some(path) => weights_file::load(path)?,
            None => Parameters::default(),
        };
        let destination = self.output.check()?;
        if self.positions.is_empty() {
            return self.play_and_save(start, &destination, files, console);
        }
        let tuned = self.fit_kept_positions(start)?;
        destination.write(|out| write!(out, "{tuned}"))?;
        console.value(&tuned)?;
        Ok(Status::Done)
    }

    fn play_and_save(
        &self,
        mut parameters: Parameters,
        destination: &Destination,
        files: &Files,
        console: &mut Console,
    ) -> anyhow::Result<Status> {
        let keep = match &self.keep {
            Some(path) => Some(self.output.check_another(path)?),
            None => None,
        };
        let command = self.command(&self.playing_flags());
        let played_by = format!("{}: {command}", self.build);
        let run = RunIdentity::new(played_by.clone(), &parameters);
        let journal = Arc::new(self.open_journal(&run, files)?);
        let interrupted = Arc::clone(&journal);
        interrupt::respond_with(move || {
            note("Interrupted.");
            note_saved_games(&interrupted);
            interrupt::end_process();
        });

        let (summary, mut set) = if self.search {
            self.tune_dials(&mut parameters, &journal)?
        } else {
            self.tune_evaluation(&mut parameters, &journal)?
        };
        set.played_by.push(played_by);
        let tuned = Tuned { command, played_by: vec![self.build.clone()], parameters, summary };

        // Each result is written whatever becomes of the other.
        let mut status = Status::Done;
        match destination.write(|out| write!(out, "{tuned}")) {
            Err(error) if !is_closed_pipe(&error) => status = fail(error),
            _ => {}
        }
        if let Some(file) = keep
            && let Err(error) = file.write(|out| set.write(out))
        {
            status = fail(format_args!("the positions were not written: {error}"));
        }
        if status == Status::Done {
            journal.remove()?;
        } else {
            note_saved_games(&journal);
        }
        console.value(&tuned)?;
        Ok(status)
    }

    fn open_journal(&self, run: &RunIdentity, files: &Files) -> anyhow::Result<Journal> {
        let path = files.admit(self.journal_path(run))?;
        let name = path.display().to_string();
        let opened = if self.resume { open_locked(&path) } else { create_new(&path) };
        let warn_unsaved = |cause: &dyn fmt::Display| {
            warn(format_args!(
                "the games are not being saved, and Ctrl-C would lose them: {cause}"
            ));
        };
        let file = match opened {
            Ok(file) => file,
            Err(error) if !path.exists() => {
                warn_unsaved(&error);
                return Ok(Journal::default());
            }
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists && !self.resume => {
                bail!("{name} is of an unfinished run: give --resume, or delete it")
            }
            Err(error) => return Err(error.into()),
        };
        let on_failure = move |error| warn_unsaved(&format_args!("{name}: {error}"));
        let journal = Journal::open(file, &path, run, on_failure)?;
        if self.resume {
            note(format!("Resuming after {} games.", grouped(journal.recalled_games() as u64)));
        }
        Ok(journal)
    }

    /// Beside the first result that is a file. With none, it is in the current folder.
    fn journal_path(&self, run: &RunIdentity) -> PathBuf {
        let mut results = self.keep.as_deref().into_iter().chain(self.output.path());
        let result = match results.find(|path| path.is_file() || !path.exists()) {
            Some(link) if link.is_symlink() => link.canonicalize().unwrap_or(link.to_owned()),
            Some(path) => path.to_owned(),
            None => format!("tune-{:08x}", run.checksum()).into(),
        };
        result.with_added_extension("unfinished")
    }

    fn recipe(&self) -> Recipe {
        Recipe { games: self.games, rounds: self.rounds, nodes: self.nodes, seed: self.seed }
    }

    /// The flags that decide which games are played.
    fn playing_flags(&self) -> String {
        let Self { games, nodes, seed, .. } = self;
        if self.search {
            format!("--search --games {games} --nodes {nodes} --seed {seed}")
        } else {
            self.recipe().to_string()
        }
    }

    fn tune_evaluation(
        &self,
        parameters: &mut Parameters,
        journal: &Journal,
    ) -> anyhow::Result<(TuningSummary, PositionSet)> {
        let recipe = self.recipe();
        let bar = progress_bar(recipe.games_by_round().sum());
        let mut fits = Vec::new();
        let report = |fit| {
            bar.suspend(|| note_fit(&fit));
            fits.push(fit);
        };
        let set = recipe.tune(parameters, journal, || bar.inc(1), report)?;
        Ok((TuningSummary::Rounds(fits), set))
    }

    fn tune_dials(
        &self,
        parameters: &mut Parameters,
        journal: &Journal,
    ) -> anyhow::Result<(TuningSummary, PositionSet)> {
        let Self { games, nodes, seed, .. } = *self;
        let keeps_positions = self.keep.is_some();
        let tuning = DialTuning { trials: games.div_ceil(2), nodes, seed, keeps_positions };
        let bar = progress_bar(2 * tuning.trials);
        let (dials, set) = tuning.tune(parameters, journal, || bar.inc(2))?;
        parameters.dials = Some(dials);
        Ok((TuningSummary::Dials(dials), set))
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

    /// The command with these flags, and with the weights that it starts from.
    fn command(&self, flags: &str) -> String {
        match &self.weights {
            Some(path) => format!("tune --weights {} {flags}", excerpt(&path.to_string_lossy())),
            None => format!("tune {flags}"),
        }
    }
}

fn note_saved_games(journal: &Journal) {
    if let Some(path) = journal.path() {
        note(format!("The games are saved in {}: add --resume to carry on.", path.display()));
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
