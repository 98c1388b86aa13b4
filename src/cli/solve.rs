//! `chessbyte solve`

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use indicatif::ProgressBar;

use super::answer::Answer;
use super::args::{self, OverwriteArg, PositionArgs};
use super::console::{self, Console, Status, grouped, spinner};
use super::files::{Files, OutputPath};
use crate::notation::list::PositionList;
use crate::rules::Position;
use crate::solve::logic::Aim;
use crate::solve::model::Model;
use crate::solve::{News, Solution, Solver, Unknown, tables};
use crate::support::output::Output;

/// Prove a win or a draw, or whether an aim can be forced
#[derive(clap::Args)]
#[command(
    after_help = "An AIM is `[white:|black:] GOAL [then GOAL]...`, and a GOAL is `eventually P`, `always P` or `P until Q`. \
    P and Q join these with !, &, | and ->: mated(white), in_check(black), stalemate, turn(white), has_captured(white), \
    material(white) >= 5, lead(black) > 0, men(white) == 3, at(Q, c8), controls(white, e4), position(FEN).\n\n\
    Examples:\n  chessbyte solve --position \"8/8/1KP5/3r4/8/8/8/k7 w - -\" --model saavedra.model\n  \
    chessbyte solve --position \"8/k7/3p4/p2P1p2/P2P1P2/8/8/K7 w - -\" --aim \"!has_captured(black) until has_captured(white)\""
)]
pub struct Args {
    #[command(flatten)]
    position: PositionArgs,
    /// Solve each position of a list, with one set of tables
    #[arg(long, value_name = "FILE", conflicts_with_all = ["position", "moves", "model", "dot", "pgn", "formulas"])]
    list: Option<PathBuf>,
    /// A nearer aim than mate, for the side to move unless it names one
    #[arg(long)]
    aim: Option<String>,
    /// Write the strategy to this file, for `check-model`
    #[arg(long, value_name = "FILE")]
    model: Option<OutputPath>,
    /// Write a small strategy as a Graphviz graph
    #[arg(long, value_name = "FILE")]
    dot: Option<OutputPath>,
    /// Write a small strategy as PGN with variations
    #[arg(long, value_name = "FILE")]
    pgn: Option<OutputPath>,
    #[command(flatten)]
    overwrite: OverwriteArg,
    /// Show Init and the aim as formulas over the paper's propositions
    #[arg(long)]
    formulas: bool,
    /// The most seconds for one position
    #[arg(long, value_name = "S", value_parser = read_seconds, default_value = "120")]
    time: Duration,
    /// The most memory
    #[arg(long, value_name = "MB", value_parser = args::between::<usize>(1, 1 << 20), default_value_t = 2048)]
    memory: usize,
    /// Keep the tables in this folder, and use those that are there
    #[arg(long, value_name = "FOLDER")]
    tables: Option<PathBuf>,
}

fn read_seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

impl Args {
    pub fn run(self, files: &Files, console: &mut Console) -> anyhow::Result<Status> {
        let bar = spinner();
        let outputs = self.outputs()?;
        let shown = bar.clone();
        let mut solver = Solver::new(self.time, self.memory).telling(move |news| match news {
            News::Doing(doing) => shown.set_message(doing),
            News::Warning(warning) => shown.suspend(|| console::warn(warning)),
        });
        if let Some(folder) = &self.tables {
            files.reserve(folder, tables::file::EXTENSION).context("--tables")?;
            solver = solver.keeping_tables(folder).context("--tables")?;
        }
        if outputs.iter().any(Option::is_some) {
            solver = solver.with_models();
        }
        if let Some(path) = &self.list {
            let status = self.solve_list(console, path, solver, &bar);
            bar.finish_and_clear();
            return status;
        }
        let (root, started) = (*self.position.game()?.position(), Instant::now());
        let aim = self.aim(&root)?;
        let solved = solve(&mut solver, &root, aim.as_ref());
        bar.finish_and_clear();

        let answer = Answer { root: &root, aim: aim.as_ref(), solved: &solved };
        let mut result = answer.describe();
        result["seconds"] = started.elapsed().as_secs_f64().into();
        answer.print(console)?;
        if self.formulas {
            for (name, formula) in answer.formulas() {
                console.text(format!("\n{name}: {formula}"))?;
                result["formulas"][name] = formula.into();
            }
        }
        let status = match solved.map(|solution| solution.model) {
            Err(_) => Ok(Status::OutOfBudget),
            Ok(None) => Ok(Status::Done),
            Ok(Some(Ok(model))) => save(console, &outputs, &model, &root)
                .inspect(|_| result["model_nodes"] = model.nodes().into()),
            Ok(Some(Err(cause))) => {
                console::warn(format!(
                    "the verdict stands, but {cause} before its strategy was written"
                ));
                Ok(Status::OutOfBudget)
            }
        };
        console.value(result)?;
        status
    }

    fn aim(&self, root: &Position) -> anyhow::Result<Option<Aim>> {
        self.aim.as_deref().map(|aim| Aim::parse(aim, root.turn())).transpose().context("--aim")
    }

    /// For the model, the graph and the PGN.
    fn outputs(&self) -> anyhow::Result<[Option<Output>; 3]> {
        let [model, dot, pgn] = [&self.model, &self.dot, &self.pgn]
            .map(|path| path.as_ref().map(|path| self.overwrite.output(path)).transpose());
        Ok([model?, dot?, pgn?])
    }

    fn solve_list(
        &self,
        console: &mut Console,
        path: &Path,
        mut solver: Solver,
        bar: &ProgressBar,
    ) -> anyhow::Result<Status> {
        let (mut list, mut status, mut results) =
            (PositionList::new(args::lines(path)?), Status::Done, Vec::new());
        while let Some(read) = list.next_game() {
            let root = match read {
                Ok(game) => *game.position(),
                Err(error) => {
                    status = bar.suspend(|| console.reject(error));
                    continue;
                }
            };
            let aim = self.aim(&root)?;
            let answer = Answer {
                root: &root,
                aim: aim.as_ref(),
                solved: &solve(&mut solver, &root, aim.as_ref()),
            };
            if answer.solved.is_err() && status == Status::Done {
                status = Status::OutOfBudget;
            }
            bar.suspend(|| console.text(format!("{root}  {}", answer.verdict())))?;
            results.extend(console.json.then(|| answer.describe()));
        }
        console.value(results)?;
        Ok(status)
    }
}

fn solve(solver: &mut Solver, root: &Position, aim: Option<&Aim>) -> Result<Solution, Unknown> {
    match aim {
        Some(aim) => solver.solve_aim(root, aim),
        None => solver.solve(root),
    }
}

fn save(
    console: &mut Console,
    [file, dot, pgn]: &[Option<Output>; 3],
    model: &Model,
    root: &Position,
) -> anyhow::Result<Status> {
    file.iter().try_for_each(|file| file.write(|out| model.write(out)))?;
    console.text(format!("The strategy has {} nodes.", grouped(model.nodes() as u64)))?;
    ensure!(
        model.nodes() <= Model::MOST_EXPORTED || (dot.is_none() && pgn.is_none()),
        "--dot and --pgn take strategies of up to {} nodes; --model takes any",
        Model::MOST_EXPORTED
    );
    dot.iter().try_for_each(|dot| dot.write(|out| write!(out, "{}", model.to_dot())))?;
    pgn.iter().try_for_each(|pgn| pgn.write(|out| write!(out, "{}", model.to_pgn(root))))?;
    Ok(Status::Done)
}
