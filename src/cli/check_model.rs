//! `chessbyte check-model`

use std::fmt;
use std::path::PathBuf;

use anyhow::Context;
use serde::Serialize;

use super::args;
use super::console::{Console, Status, counted};
use crate::rules::Color;
use crate::solve::check::{CheckedStrategy, TruthValue, check};
use crate::solve::logic::Ctl;
use crate::solve::model::{Model, result_name};

/// Check a strategy without the solver
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chessbyte check-model saavedra.model --formula \"EF at(R, c8)\""
)]
pub struct Args {
    /// What `solve --model` wrote
    file: PathBuf,
    /// The position that the model must be about
    #[arg(long, value_name = "P")]
    position: Option<String>,
    /// A CTL formula to ask of each strategy: it holds, fails, or is not settled by this model
    #[arg(long, value_name = "CTL")]
    formula: Option<String>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let formula = self.formula.as_deref().map(Ctl::parse).transpose().context("--formula")?;
        let game = self.position.as_deref().map(|text| args::read_position(text)?.game());
        let game = game.transpose().context("--position")?;
        let model = Model::from_lines(args::lines(&self.file)?)?;
        let checked = match game {
            Some(game) if game.position().chessbyte() != model.root => {
                Err("Init: the model is about another position".to_owned())
            }
            _ => check(&model, formula.as_ref()),
        };
        let asked = self.formula.as_deref().unwrap_or_default().trim();
        let report = ModelReport::new(&model, checked, asked);
        console.show(&report)?;
        Ok(Status::of_check(report.ok))
    }
}

#[derive(Serialize)]
struct ModelReport<'a> {
    ok: bool,
    fen: Option<String>,
    result: &'static str,
    nodes: usize,
    fault: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    aim: Option<String>,
    #[serde(flatten)]
    asked: Option<AskedFormula<'a>>,
    #[serde(skip)]
    model: &'a Model,
    /// Empty if the model does not prove its result.
    #[serde(skip)]
    strategies: Vec<CheckedStrategy>,
}

/// The formula of `--formula`, with its worst value in any strategy.
#[derive(Serialize)]
struct AskedFormula<'a> {
    formula: &'a str,
    verdict: TruthValue,
    /// The side whose strategy gives that value.
    #[serde(skip)]
    side: Color,
}

impl<'a> AskedFormula<'a> {
    fn worst(formula: &'a str, strategies: &[CheckedStrategy]) -> Option<Self> {
        let values =
            strategies.iter().filter_map(|strategy| Some((strategy.asked?, strategy.side)));
        let (verdict, side) = values.min()?;
        Some(Self { formula, verdict, side })
    }

    fn fault(&self) -> Option<String> {
        let Self { formula, verdict, side } = self;
        match verdict {
            TruthValue::Holds => None,
            TruthValue::Fails => Some(format!("{formula} is false of {side}'s strategy")),
            TruthValue::Unsettled => Some(format!(
                "{formula} is not settled by this model: it depends on the play after {side}'s \
                 strategy stops"
            )),
        }
    }
}

impl<'a> ModelReport<'a> {
    fn new(
        model: &'a Model,
        checked: Result<Vec<CheckedStrategy>, String>,
        formula: &'a str,
    ) -> Self {
        let (strategies, mut fault) = match checked {
            Ok(strategies) => (strategies, None),
            Err(fault) => (Vec::new(), Some(fault)),
        };
        let asked = AskedFormula::worst(formula, &strategies);
        if let Some(asked) = &asked {
            fault = asked.fault();
        }
        Self {
            ok: fault.is_none(),
            fen: model.root.decode().ok().map(|setup| setup.to_string()),
            result: result_name(model.winner),
            nodes: model.nodes(),
            fault,
            aim: model.aim().map(ToString::to_string),
            asked,
            model,
            strategies,
        }
    }
}

impl fmt::Display for ModelReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.strategies.is_empty() {
            writeln!(f, "{}", self.fen.as_deref().unwrap_or_default())?;
        }
        for strategy in &self.strategies {
            writeln!(f, "{}'s strategy satisfies {}", strategy.side, strategy.aim)?;
            if let Some(asked) = &self.asked
                && strategy.asked == Some(TruthValue::Holds)
            {
                writeln!(f, "{}'s strategy satisfies {}", strategy.side, asked.formula)?;
            }
        }
        if let Some(fault) = &self.fault {
            return match &self.asked {
                Some(asked) if asked.verdict == TruthValue::Unsettled => {
                    write!(f, "NOT SETTLED: {fault}")
                }
                _ => write!(f, "FAILED: {fault}"),
            };
        }
        write!(f, "ok: {}", self.result)?;
        if let Some(aim) = self.model.aim()
            && let Some(winner) = self.model.winner
        {
            write!(f, " {} the aim `{aim}`", aim.verb(winner))?;
        }
        write!(f, ", in {}", counted(self.nodes as u64, "node", "nodes"))
    }
}
