//! The flags that choose some of a trace's nodes.

use anyhow::Context;

use crate::cli::args;
use crate::rules::Chessbyte;
use crate::trace::{Filter, Plies};

#[derive(clap::Args)]
pub struct FilterArgs {
    /// Only this search, counted from 1
    #[arg(long, value_name = "N")]
    search: Option<u64>,
    /// Only this ply, or a range such as 0-3
    #[arg(long)]
    ply: Option<Plies>,
    /// Only this node and those below it
    #[arg(long, value_name = "ID")]
    subtree: Option<u64>,
    /// Only the nodes with this position, as a chessbyte or a FEN
    #[arg(long, value_name = "P")]
    chessbyte: Option<String>,
}

impl FilterArgs {
    pub fn filter(&self) -> anyhow::Result<Filter> {
        let chessbyte = match &self.chessbyte {
            Some(text) => Some(read_chessbyte(text).context("--chessbyte")?),
            None => None,
        };
        Ok(Filter {
            search: self.search,
            plies: self.ply.unwrap_or_default(),
            subtree: self.subtree,
            chessbyte,
        })
    }
}

fn read_chessbyte(text: &str) -> anyhow::Result<Chessbyte> {
    Ok(args::read_position(text)?.setup().chessbyte()?)
}
