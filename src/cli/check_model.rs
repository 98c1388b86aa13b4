//! `chessbyte check-model`

use std::path::PathBuf;

use anyhow::Context;
use serde_json::json;

use super::args;
use super::console::{Console, Status, grouped};
use crate::solve::check::check;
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
    /// A CTL formula that must hold of each strategy too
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
        console.text(match &checked {
            Ok(shown) => format!(
                "{}\n{}\nok: {result}, in {} nodes",
                fen.as_deref().unwrap_or_default(),
                shown.join("\n"),
                grouped(model.nodes() as u64)
            ),
            Err(fault) => format!("FAILED: {fault}"),
        })?;
        console.value(json!({ "ok": checked.is_ok(), "fen": fen, "result": result, "nodes": model.nodes(), "fault": checked.as_ref().err() }))?;
        Ok(Status::of_check(checked.is_ok()))
    }
}
