//! `chessbyte check-model`

use std::path::PathBuf;

use anyhow::Context;
use serde_json::json;

use super::args;
use super::console::{Console, Status, grouped};
use crate::solve::check::{Shown, Verdict, check};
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
        let (fen, result) =
            (model.root.decode().ok().map(|setup| setup.to_string()), result_name(model.winner));
        let (asked, shown) = (self.formula.as_deref().unwrap_or_default().trim(), checked.iter());
        let worst = shown.flatten().filter_map(|it| Some((it.asked?, it.side))).min();
        let fault = checked.as_ref().err().cloned().or(match worst {
            Some((Verdict::Fails, side)) => Some(format!("{asked} is false of {side}'s strategy")),
            Some((Verdict::Unsettled, side)) => Some(format!(
                "{asked} is not settled by this model: it depends on the play after {side}'s \
                 strategy stops"
            )),
            Some((Verdict::Holds, _)) | None => None,
        });

        if let Ok(shown) = &checked {
            console.text(fen.as_deref().unwrap_or_default())?;
            for Shown { side, aim, asked: verdict } in shown {
                console.text(format!("{side}'s strategy satisfies {aim}"))?;
                if *verdict == Some(Verdict::Holds) {
                    console.text(format!("{side}'s strategy satisfies {asked}"))?;
                }
            }
        }
        let aim = model.aim().map(|aim| {
            let verb = if model.winner == Some(aim.side()) { "forces" } else { "prevents" };
            format!(" {verb} the aim `{aim}`")
        });
        let (aim, nodes) = (aim.unwrap_or_default(), grouped(model.nodes() as u64));
        console.text(match (&fault, worst) {
            (Some(fault), Some((Verdict::Unsettled, _))) => format!("NOT SETTLED: {fault}"),
            (Some(fault), _) => format!("FAILED: {fault}"),
            (None, _) => format!("ok: {result}{aim}, in {nodes} nodes"),
        })?;

        let mut json = json!({
            "ok": fault.is_none(),
            "fen": fen,
            "result": result,
            "nodes": model.nodes(),
            "fault": fault,
        });
        model.aim().iter().for_each(|aim| json["aim"] = aim.to_string().into());
        if let Some((verdict, _)) = worst {
            (json["formula"], json["verdict"]) = (asked.into(), json!(verdict));
        }
        console.value(json)?;
        Ok(Status::of_check(fault.is_none()))
    }
}
