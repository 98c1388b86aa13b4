//! `chessbyte trace serve` and `trace view`

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use serde::Serialize;

use super::filter::FilterArgs;
use super::inputs::{open, report_flaws};
use crate::cli::args::{self, OutputArgs};
use crate::cli::console::{Console, Status, counted, note, warn};
use crate::cli::viewing::Viewing;
use crate::web::viewer::{DEFAULT_LIMIT, View};

#[derive(clap::Args)]
pub struct ServeArgs {
    /// The trace
    file: PathBuf,
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Wait for the file, which an engine makes only at its first search
    #[arg(long)]
    wait: bool,
}

#[derive(Serialize)]
struct ViewerAddress {
    address: String,
}

impl ServeArgs {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        if self.wait {
            await_file(&self.file);
        }
        let trace = open(&self.file)?;
        let viewing = Viewing::on(self.port).context("--port")?;
        console.value(ViewerAddress { address: viewing.address() })?;
        viewing.show(console, &file_name(&self.file), trace)?;
        Ok(Status::Done)
    }
}

fn await_file(file: &Path) {
    let is_there = || file.metadata().is_ok_and(|metadata| metadata.len() > 0);
    if !is_there() {
        note(format!("Waiting for {}", file.display()));
    }
    while !is_there() {
        std::thread::sleep(Duration::from_millis(100));
    }
}

#[derive(clap::Args)]
pub struct ViewArgs {
    /// The trace
    file: PathBuf,
    /// The most nodes to put on the page; the deepest plies are left out first
    #[arg(long, value_name = "N", value_parser = args::between::<u64>(1, 1_000_000), default_value_t = DEFAULT_LIMIT)]
    limit: u64,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Serialize)]
struct SavedPage<'a> {
    nodes: u64,
    left_out: u64,
    #[serde(skip)]
    path: &'a Path,
}

impl fmt::Display for SavedPage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nodes = counted(self.nodes, "node is", "nodes are");
        write!(f, "{nodes} on the page {}", self.path.display())
    }
}

impl ViewArgs {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let trace = open(&self.file)?;
        let path = self.output.path().context("give --output PAGE.html")?;
        let destination = self.output.check()?;
        let view = View::of(&trace, self.filter.filter()?, self.limit)?;
        if view.shown() == 0 {
            let flaws: String = trace.flaws().map(|flaw| format!("; {flaw}")).collect();
            bail!("{}: there is no node to show{flaws}", self.file.display());
        }
        let notes: Vec<String> = trace.flaws().chain(view.omission()).collect();
        destination.write(|out| view.write(&file_name(&self.file), &notes, out))?;
        console.show(&SavedPage { nodes: view.shown() as u64, left_out: view.left_out, path })?;
        let status = report_flaws(&self.file, &trace);
        if let Some(omission) = view.omission() {
            warn(format!("{}: {omission}", self.file.display()));
        }
        Ok(status)
    }
}

fn file_name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
