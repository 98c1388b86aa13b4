//! `chessbyte trace diff`

use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};

use super::diff_report::DiffReport;
use super::inputs::{open, report_flaws};
use crate::cli::console::{Console, Status, spinner};
use crate::explain::diff::{Diff, DiffScope, Searched};
use crate::rules::Game;
use crate::trace::Trace;

#[derive(clap::Args)]
pub struct Args {
    /// The first trace
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The second, which may be the same file
    #[arg(value_name = "B")]
    second: PathBuf,
    /// Which search of both, or of each, counted from 1 [default: the first two of one position]
    #[arg(long, value_name = "N[,M]", value_delimiter = ',')]
    search: Vec<u64>,
    /// Only the trees of this depth [default: count all, and compare the greatest that both finished]
    #[arg(long, value_name = "D")]
    depth: Option<u8>,
    /// Only what lies below these moves from the root, in coordinates or SAN
    #[arg(long)]
    moves: Option<String>,
    /// The most lines in each list of moves or values
    #[arg(long, value_name = "N", default_value_t = 20)]
    limit: usize,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> anyhow::Result<Status> {
        let paths = [&*self.first, &self.second];
        let traces = [open(&self.first)?, open(&self.second)?];
        let compared = self.compare(console, paths, &traces);
        let mut status = Status::Done;
        for (path, trace) in paths.iter().zip(&traces) {
            if report_flaws(path, trace) == Status::BadInput {
                status = Status::BadInput;
            }
        }
        compared?;
        Ok(status)
    }

    fn compare(
        &self,
        console: &mut Console,
        paths: [&Path; 2],
        traces: &[Trace; 2],
    ) -> anyhow::Result<()> {
        let all = [Searched::all_of(&traces[0])?, Searched::all_of(&traces[1])?];
        let searches = self.choose(paths, &all)?;
        let mut game = Game::new(searches[0].root);
        let played = game.play_text(self.moves.as_deref().unwrap_or_default());
        played.with_context(|| format!("--moves, move {}", game.moves().len() + 1))?;
        let scope = DiffScope { line: game.moves(), depth: self.depth };
        let bar = spinner();
        let diff = Diff::of(searches, scope, self.limit)?;
        drop(bar);
        ensure!(
            diff.censuses.iter().any(|census| census.nodes > 0),
            "neither search has {}",
            match (self.depth, scope.line) {
                (None, []) => "any nodes".to_owned(),
                (None, _) => "that line".to_owned(),
                (Some(depth), []) => format!("a tree of depth {depth}"),
                (Some(depth), _) => format!("that line at depth {depth}"),
            }
        );
        Ok(console.show(&DiffReport::of(paths, searches, scope.line, diff))?)
    }

    fn choose<'s, 't>(
        &self,
        paths: [&Path; 2],
        all: &'s [Vec<Searched<'t>>; 2],
    ) -> anyhow::Result<[&'s Searched<'t>; 2]> {
        let numbers = match self.search[..] {
            [] => [None; 2],
            [both] => [Some(both); 2],
            [first, second] => [Some(first), Some(second)],
            _ => bail!("--search takes one number, or one for each trace"),
        };
        let firsts = numbered(paths[0], &all[0], numbers[0])?;
        let seconds = numbered(paths[1], &all[1], numbers[1])?;
        for &first in &firsts {
            if let Some(second) =
                seconds.iter().find(|second| second.root.key() == first.root.key())
            {
                return Ok([first, second]);
            }
        }
        let describe = |path: &Path, search: &Searched| {
            format!("search {} of {} is of {}", search.number(), path.display(), search.root)
        };
        bail!(
            "the searches are not of one position: {}, and {}",
            describe(paths[0], firsts[0]),
            describe(paths[1], seconds[0])
        )
    }
}

/// A file's search with this number, or all its searches. There is at least one.
fn numbered<'s, 't>(
    path: &Path,
    searches: &'s [Searched<'t>],
    number: Option<u64>,
) -> anyhow::Result<Vec<&'s Searched<'t>>> {
    let is_wanted = |search: &&Searched| number.is_none_or(|number| number == search.number());
    let found: Vec<_> = searches.iter().filter(is_wanted).collect();
    let number = number.map(|number| format!(" {number}")).unwrap_or_default();
    ensure!(!found.is_empty(), "{} has no search{number}", path.display());
    Ok(found)
}
