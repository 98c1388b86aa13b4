//! `chessbyte trace verify`

use std::fmt;

use serde::Serialize;

use super::inputs::InputArgs;
use crate::cli::console::{Console, Status, counted, fail, progress_bar, warn};
use crate::cli::files::Files;
use crate::trace::TraceVerdict;
use crate::trace::set::TraceSet;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: InputArgs,
}

#[derive(Serialize)]
struct TraceVerification {
    #[serde(flatten)]
    verdict: TraceVerdict,
    ok: bool,
    files: usize,
}

impl fmt::Display for TraceVerification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = &self.verdict;
        for fault in &verdict.faults {
            writeln!(f, "{fault}")?;
        }
        let word = if self.ok { "ok" } else { "FAILED" };
        let nodes = counted(verdict.nodes, "node", "nodes");
        let searches = counted(verdict.searches, "search", "searches");
        write!(f, "{word}: {nodes}, {searches}")?;
        if self.files > 1 {
            write!(f, ", {}", counted(self.files as u64, "file", "files"))?;
        }
        Ok(())
    }
}

impl Args {
    pub fn run(self, files: &Files, console: &mut Console) -> anyhow::Result<Status> {
        let traces = self.inputs.open(files)?;
        let files = traces.count();
        let bar = progress_bar(files as u64);
        let mut total = TraceVerdict::default();
        traces.each(&mut |member| {
            let place = if files > 1 { format!("{}: ", member.name) } else { String::new() };
            let verdict = member.trace.verify()?;
            // A sound trace may still have stopped at its size limit.
            if verdict.faults.is_empty() {
                for flaw in member.trace.flaws() {
                    bar.suspend(|| warn(format!("{place}{flaw}")));
                }
            }
            total.nodes += verdict.nodes;
            total.searches += verdict.searches;
            total.faults.extend(verdict.faults.iter().map(|fault| format!("{place}{fault}")));
            bar.inc(1);
            Ok(())
        })?;
        bar.finish_and_clear();

        let mut status = Status::Done;
        for error in traces.into_errors() {
            status = fail(error);
        }
        if !total.faults.is_empty() {
            status = Status::CheckFailed;
        }
        console.show(&TraceVerification { verdict: total, ok: status == Status::Done, files })?;
        Ok(status)
    }
}
