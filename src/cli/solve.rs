//! `chessbyte solve`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Context;
use serde_json::Value as Json;

use super::answer::Answer;
use super::args::{self, OverwriteArg, PositionArgs};
use super::console::{self, Console, Status, grouped, spinner};
use super::files::{Files, OutputPath};
use super::solve_list::solve_list;
use crate::rules::Position;
use crate::solve::extract::Exhibit;
use crate::solve::logic::Aim;
use crate::solve::{Extras, News, Solution, Solver, tables};
use crate::support::output::Output;

const TIME: Duration = Duration::from_secs(120);
/// Most moves of a crowded position are never settled, and would use all the time that they had.
const TIME_FOR_MOVES: Duration = Duration::from_secs(10);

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
    /// Solve each position of a list, and check its `dm` and `bm`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["position", "moves", "model", "dot", "pgn", "formulas"])]
    list: Option<PathBuf>,
    /// A nearer aim than mate, for the side to move unless it names one
    #[arg(long)]
    aim: Option<String>,
    /// Give every legal move its result, the best first
    #[arg(long)]
    all_moves: bool,
    /// Write the strategy to this file, for `check-model`
    #[arg(long, value_name = "FILE")]
    model: Option<OutputPath>,
    /// Write the strategy as a Graphviz graph, or an extract if it is large
    #[arg(long, value_name = "FILE")]
    dot: Option<OutputPath>,
    /// Write the strategy as PGN with variations, or an extract if it is large
    #[arg(long, value_name = "FILE")]
    pgn: Option<OutputPath>,
    #[command(flatten)]
    overwrite: OverwriteArg,
    /// Show Init and the aim as formulas over the paper's propositions
    #[arg(long)]
    formulas: bool,
    /// The most seconds for one position, and again for its other moves [default: 120, and 10]
    #[arg(long, value_name = "S", value_parser = args::seconds)]
    time: Option<Duration>,
    /// The most memory
    #[arg(long, value_name = "MB", value_parser = args::between::<usize>(1, 1 << 20), default_value_t = 2048)]
    memory: usize,
    /// Keep the tables in this folder, and use those that are there
    #[arg(long, value_name = "FOLDER")]
    tables: Option<PathBuf>,
}

impl Args {
    pub fn run(self, files: &Files, console: &mut Console) -> anyhow::Result<Status> {
        let bar = spinner();
        let outputs = self.outputs()?;
        let shown = bar.clone();
        let mut solver =
            Solver::new(self.time.unwrap_or(TIME), self.memory).telling(move |news| match news {
                News::Doing(doing) => shown.set_message(doing),
                News::Warning(warning) => shown.suspend(|| console::warn(warning)),
            });
        if let Some(folder) = &self.tables {
            files.reserve(folder, tables::file::EXTENSION).context("--tables")?;
            solver = solver.keeping_tables(folder).context("--tables")?;
        }
        let mut solver = solver.with(Extras {
            model: self.model.is_some(),
            keys: true,
            exhibit: self.dot.is_some() || self.pgn.is_some(),
        });
        if let Some(path) = &self.list {
            return solve_list(console, path, &bar, |root| self.solve(&mut solver, root));
        }
        let started = Instant::now();
        let answer = self.solve(&mut solver, *self.position.game()?.position())?;
        bar.finish_and_clear();

        let mut result = answer.describe();
        result["seconds"] = started.elapsed().as_secs_f64().into();
        answer.print(console)?;
        if self.formulas {
            for (name, formula) in answer.formulas() {
                console.text(format!("\n{name}: {formula}"))?;
                result["formulas"][name] = formula.into();
            }
        }
        let status = match &answer.solved {
            Ok(solution) => save(console, &outputs, solution, &answer.root, &mut result),
            Err(_) => Ok(Status::OutOfBudget),
        };
        console.value(result)?;
        status
    }

    fn solve(&self, solver: &mut Solver, root: Position) -> anyhow::Result<Answer> {
        let aim = self.aim.as_deref().map(|aim| Aim::parse(aim, root.turn()));
        let aim = aim.transpose().context("--aim")?;
        let solved = solver.pursue(&root, aim.as_ref());
        let all_moves = self.all_moves.then(|| {
            let time = self.time.unwrap_or(TIME_FOR_MOVES);
            solver.solve_moves(&root, aim.as_ref(), solved.as_ref().ok(), time)
        });
        Ok(Answer { root, aim, solved, all_moves })
    }

    /// For the model, the graph and the PGN.
    fn outputs(&self) -> anyhow::Result<[Option<Output>; 3]> {
        let [model, dot, pgn] = [&self.model, &self.dot, &self.pgn]
            .map(|path| path.as_ref().map(|path| self.overwrite.output(path)).transpose());
        Ok([model?, dot?, pgn?])
    }
}

fn save(
    console: &mut Console,
    [file, dot, pgn]: &[Option<Output>; 3],
    solution: &Solution,
    root: &Position,
    result: &mut Json,
) -> anyhow::Result<Status> {
    let exhibit = solution.exhibit.as_ref().and_then(|exhibit| exhibit.as_ref().ok());
    if let Some((file, model)) = file.as_ref().zip(solution.model()) {
        file.write(|out| model.write(out))?;
    }
    let whole = if let Some(Exhibit::Whole(model)) = exhibit { Some(model) } else { None };
    if let Some(model) = solution.model().or(whole) {
        console.text(format!("The strategy has {} nodes.", grouped(model.nodes() as u64)))?;
        result["model_nodes"] = model.nodes().into();
    }
    if let Some(exhibit) = exhibit {
        dot.iter().try_for_each(|dot| dot.write(|out| write!(out, "{}", exhibit.to_dot())))?;
        pgn.iter().try_for_each(|pgn| pgn.write(|out| write!(out, "{}", exhibit.to_pgn(root))))?;
    }
    if let Some(Exhibit::Extract(extract)) = exhibit {
        let moves = extract.moves();
        console.text(format!(
            "The strategy is too large to show, so an extract of {moves} half-moves was written."
        ))?;
        result["extract_moves"] = moves.into();
    }
    let lost = [
        solution.model.as_ref().and_then(|it| it.as_ref().err()).map(|cause| (cause, "strategy")),
        solution.exhibit.as_ref().and_then(|it| it.as_ref().err()).map(|cause| (cause, "lines")),
    ];
    for (cause, what) in lost.iter().flatten() {
        console::warn(format!(
            "the verdict stands, but {cause} before its {what} could be written"
        ));
    }
    Ok(if lost.iter().any(Option::is_some) { Status::OutOfBudget } else { Status::Done })
}
