//! `chessbyte trace diff`

use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};

use super::console::{Console, Status, spinner, warn};
use super::diff_report::Report;
use crate::explain::diff::{Diff, Scope, Searched};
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
        let open = |path: &Path| Trace::open(path).with_context(|| path.display().to_string());
        let (paths, traces) =
            ([&*self.first, &self.second], [open(&self.first)?, open(&self.second)?]);
        let compared = self.compare(console, paths, &traces);
        for (path, trace) in paths.iter().zip(&traces) {
            trace.flaws().for_each(|flaw| warn(format!("{}: {flaw}", path.display())));
        }
        compared?;
        Ok(if traces.iter().any(Trace::is_damaged) { Status::BadInput } else { Status::Done })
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
        let (scope, bar) = (Scope { line: game.moves(), depth: self.depth }, spinner());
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
        let report = Report { paths, searches, line: scope.line, diff: &diff };
        console.text(report.text())?;
        Ok(console.value(report.json())?)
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
        let candidates = |side: usize| {
            let is_wanted =
                |it: &&Searched| numbers[side].is_none_or(|number| number == it.number());
            let found = Vec::from_iter(all[side].iter().filter(is_wanted));
            let number = numbers[side].map(|number| format!(" {number}")).unwrap_or_default();
            ensure!(!found.is_empty(), "{} has no search{number}", paths[side].display());
            Ok(found)
        };
        let (firsts, seconds) = (candidates(0)?, candidates(1)?);
        let pair = |&first: &&'s Searched<'t>| {
            Some([first, *seconds.iter().find(|second| second.root.key() == first.root.key())?])
        };
        firsts.iter().find_map(pair).with_context(|| {
            let [first, second] =
                [(paths[0], firsts[0]), (paths[1], seconds[0])].map(|(path, it)| {
                    format!("search {} of {} is of {}", it.number(), path.display(), it.root)
                });
            format!("the searches are not of one position: {first}, and {second}")
        })
    }
}
