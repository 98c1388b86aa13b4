//! `chessbyte bench`

use std::fmt;

use serde::Serialize;

use super::args;
use super::console::{Console, Status, grouped, warn};
use super::setting_args::SearchArgs;
use crate::play::replay::GameSet;
use crate::search::{Engine, Limits, Report};
use crate::support::Cpu;

/// Every so many plies of the report's games give a position.
const STRIDE: usize = 19;

/// Search fixed positions; on one thread the node count is the build's signature
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chessbyte bench --scheme active-3 --depth 7")]
pub struct Args {
    /// The depth constant in plies
    #[arg(long, value_name = "D", value_parser = args::depth(), default_value_t = 7)]
    depth: u8,
    #[command(flatten)]
    search: SearchArgs,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let mut engine = Engine::new(self.search.settings()?)?;
        if let Some(warning) = engine.lack_of_threads() {
            warn(warning);
        }
        let mut total = Report::default();
        for record in GameSet::Report.games() {
            for plies in (STRIDE..record.game.moves().len()).step_by(STRIDE) {
                let game = record.game.truncated(plies);
                engine.new_game();
                let report = engine.search(&game, &Limits::depth(self.depth));
                total.nodes += report.nodes;
                total.elapsed += report.elapsed;
                console.text(format!("{:>13}  {}", grouped(report.nodes), game.position()))?;
            }
        }
        console.show(&BenchTotal {
            nodes: total.nodes,
            nps: total.nodes_per_second(),
            seconds: total.elapsed.as_secs_f64(),
            code_path: Cpu::detect().to_string(),
        })?;
        Ok(Status::Done)
    }
}

#[derive(Serialize)]
struct BenchTotal {
    nodes: u64,
    nps: u64,
    seconds: f64,
    code_path: String,
}

impl fmt::Display for BenchTotal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "code path {}", self.code_path)?;
        write!(f, "{} nodes {} nps", self.nodes, self.nps)
    }
}
