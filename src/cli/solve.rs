//! `chessbyte solve`

use std::fmt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Context;
use indicatif::ProgressBar;
use serde::{Serialize, Serializer};

use super::answer::SolverAnswer;
use super::args::{self, OverwriteArg, PositionArgs};
use super::console::{self, Console, Status, counted, spinner};
use super::files::{Files, OutputPath};
use super::solve_list::solve_list;
use crate::rules::Position;
use crate::solve::extract::Printout;
use crate::solve::logic::{self, Aim, Ctl, PROPOSITIONS, Quantifier};
use crate::solve::{Extras, Notice, Solver, tables};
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
        let outputs = SolutionFiles {
            model: self.output(self.model.as_ref())?,
            dot: self.output(self.dot.as_ref())?,
            pgn: self.output(self.pgn.as_ref())?,
        };
        let mut solver = self.solver(files, bar.clone())?;
        if let Some(path) = &self.list {
            return solve_list(console, path, &bar, |root| self.solve(&mut solver, root));
        }
        let started = Instant::now();
        let answer = self.solve(&mut solver, *self.position.game()?.position())?;
        bar.finish_and_clear();

        let mut report = SolveReport {
            seconds: started.elapsed().as_secs_f64(),
            formulas: self.formulas.then(|| PaperFormulas::of(&answer.root, answer.aim.as_ref())),
            answer,
            model_nodes: None,
            extract_moves: None,
        };
        // The verdict is shown first, since writing a strategy may take long or fail.
        console.text(&report)?;
        let status = outputs.save(console, &mut report);
        console.value(&report)?;
        status
    }

    fn output(&self, path: Option<&OutputPath>) -> anyhow::Result<Option<Output>> {
        let Some(path) = path else { return Ok(None) };
        Ok(Some(self.overwrite.output(path)?))
    }

    fn solver(&self, files: &Files, bar: ProgressBar) -> anyhow::Result<Solver> {
        let extras = Extras {
            model: self.model.is_some(),
            keys: true,
            printout: self.dot.is_some() || self.pgn.is_some(),
        };
        let solver = Solver::new(self.time.unwrap_or(TIME), self.memory)
            .with_extras(extras)
            .with_listener(move |notice| match notice {
                Notice::Doing(doing) => bar.set_message(doing),
                Notice::Warning(warning) => bar.suspend(|| console::warn(warning)),
            });
        let Some(folder) = &self.tables else { return Ok(solver) };
        files.reserve(folder, tables::file::EXTENSION).context("--tables")?;
        solver.keeping_tables(folder).context("--tables")
    }

    fn solve(&self, solver: &mut Solver, root: Position) -> anyhow::Result<SolverAnswer> {
        let aim = match &self.aim {
            Some(text) => Some(Aim::parse(text, root.turn()).context("--aim")?),
            None => None,
        };
        let solved = solver.solve_for(&root, aim.as_ref());
        let all_moves = self.all_moves.then(|| {
            let time = self.time.unwrap_or(TIME_FOR_MOVES);
            solver.solve_moves(&root, aim.as_ref(), solved.as_ref().ok(), time)
        });
        Ok(SolverAnswer { root, aim, solved, all_moves })
    }
}

#[derive(Serialize)]
struct SolveReport {
    #[serde(flatten)]
    answer: SolverAnswer,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    formulas: Option<PaperFormulas>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model_nodes: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    extract_moves: Option<usize>,
}

impl fmt::Display for SolveReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.answer)?;
        if let Some(PaperFormulas(formulas)) = &self.formulas {
            for (name, formula) in formulas {
                write!(f, "\n\n{name}: {formula}")?;
            }
        }
        Ok(())
    }
}

/// Init and the aims over the paper's propositions, each after its name.
struct PaperFormulas(Vec<(&'static str, String)>);

impl PaperFormulas {
    fn of(root: &Position, aim: Option<&Aim>) -> Self {
        const BLACK_MATED: &str = "(p0 & in_check(black) & !p270)";
        const WHITE_MATED: &str = "(!p0 & in_check(white) & !p269)";
        // The last two propositions say whether the mover has a move.
        let mobility = (PROPOSITIONS - 2..PROPOSITIONS).map(|number| logic::literal(root, number));
        let mut formulas = vec![
            ("Init", logic::init(root).to_string()),
            ("Rules at the root", Ctl::And(mobility.collect()).to_string()),
        ];
        match aim {
            Some(aim) => formulas.push(("Aim", aim.formula(Quantifier::All).to_string())),
            None => formulas.extend([
                ("Aim1", format!("AF {BLACK_MATED}")),
                ("Aim2", format!("AG !{WHITE_MATED} & AG EX true & !AF {BLACK_MATED}")),
                ("Aim3", format!("AF {WHITE_MATED}")),
                ("Aim4", format!("AG !{BLACK_MATED} & AG EX true & !AF {WHITE_MATED}")),
            ]),
        }
        Self(formulas)
    }
}

impl Serialize for PaperFormulas {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, formula)| (name, formula)))
    }
}

struct SolutionFiles {
    model: Option<Output>,
    dot: Option<Output>,
    pgn: Option<Output>,
}

impl SolutionFiles {
    /// Writes the files that were asked for. Their sizes are printed, and added to the report.
    fn save(&self, console: &mut Console, report: &mut SolveReport) -> anyhow::Result<Status> {
        let Ok(solution) = &report.answer.solved else { return Ok(Status::OutOfBudget) };
        if let Some(file) = &self.model
            && let Some(model) = solution.model()
        {
            file.write(|out| model.write(out))?;
        }
        report.model_nodes = match (solution.model(), &solution.printout) {
            (Some(model), _) | (None, Some(Ok(Printout::Whole(model)))) => Some(model.nodes()),
            _ => None,
        };
        if let Some(nodes) = report.model_nodes {
            let size = counted(nodes as u64, "node", "nodes");
            console.text(format!("The strategy has {size}."))?;
        }
        if let Some(Ok(printout)) = &solution.printout {
            if let Some(file) = &self.dot {
                file.write(|out| write!(out, "{}", printout.to_dot()))?;
            }
            if let Some(file) = &self.pgn {
                file.write(|out| write!(out, "{}", printout.to_pgn(&report.answer.root)))?;
            }
            if let Printout::Extract(extract) = printout {
                let moves = extract.moves();
                report.extract_moves = Some(moves);
                console.text(format!(
                    "The strategy is too large to show, so an extract of {moves} half-moves was written."
                ))?;
            }
        }
        let mut status = Status::Done;
        if let Some(Err(cause)) = &solution.model {
            status = warn_unwritten(cause, "strategy");
        }
        if let Some(Err(cause)) = &solution.printout {
            status = warn_unwritten(cause, "lines");
        }
        Ok(status)
    }
}

fn warn_unwritten(cause: impl fmt::Display, what: &str) -> Status {
    console::warn(format!("the verdict stands, but {cause} before its {what} could be written"));
    Status::OutOfBudget
}
