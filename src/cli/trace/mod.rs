//! `chessbyte trace`

mod diff;
mod diff_report;
mod export;
mod filter;
mod inputs;
mod stats;
mod verify;
mod view;

use super::console::{Console, Status};
use super::files::Files;

/// Read the files made by `analyse --trace`, `match --traces` or the UCI option TraceFile
#[derive(clap::Subcommand)]
#[command(
    after_help = "Example:\n  chessbyte analyse --depth 4 --trace start.cbt\n  chessbyte trace serve start.cbt"
)]
pub enum Command {
    /// Browse the whole tree, also while it is being recorded
    #[command(after_help = "Example:\n  chessbyte trace serve game.cbt --wait")]
    Serve(view::ServeArgs),
    /// Write a row for each node, parents first
    #[command(
        after_help = "Examples:\n  chessbyte trace export start.cbt --format csv --ply 0-2 --form formula\n  \
        chessbyte trace export start.cbt --with fen,measures --distinct --output positions.csv.gz\n  \
        chessbyte trace export traces --with context,costs --sample 10000 --output nodes.parquet"
    )]
    Export(export::Args),
    /// Summarise the nodes
    #[command(after_help = "Example:\n  chessbyte trace stats start.cbt --search 1")]
    Stats(stats::Args),
    /// Say where two searches of one position part
    #[command(after_help = "Example:\n  chessbyte analyse --depth 4 --trace all.cbt\n  \
        chessbyte analyse --depth 4 --scheme active-3 --trace active.cbt\n  chessbyte trace diff all.cbt active.cbt")]
    Diff(diff::Args),
    /// Check that each child is its parent plus its move, and that the values back up to the result
    #[command(after_help = "Example:\n  chessbyte trace verify start.cbt")]
    Verify(verify::Args),
    /// Write the top of the tree as one HTML page, for sharing
    #[command(
        after_help = "Example:\n  chessbyte trace view start.cbt --output start.html --subtree 120"
    )]
    View(view::ViewArgs),
}

impl Command {
    pub fn run(self, files: &Files, console: &mut Console) -> anyhow::Result<Status> {
        match self {
            Self::Serve(args) => args.run(console),
            Self::Export(args) => args.run(files, console),
            Self::Stats(args) => args.run(files, console),
            Self::Diff(args) => args.run(console),
            Self::Verify(args) => args.run(files, console),
            Self::View(args) => args.run(console),
        }
    }
}
