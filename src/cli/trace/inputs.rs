//! The traces that a command reads as one: files, and folders of them.

use std::collections::{BTreeMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, ensure};

use crate::cli::console::{Status, fail, warn};
use crate::cli::files::Files;
use crate::support::threads::{lock, unlocked};
use crate::trace::Trace;
use crate::trace::set::{Member, TraceSet};

#[derive(clap::Args)]
pub struct InputArgs {
    /// The traces, or folders of .cbt files, as `match --traces` writes them
    #[arg(value_name = "TRACE", required = true)]
    paths: Vec<PathBuf>,
}

pub struct TraceFiles {
    paths: Vec<PathBuf>,
    /// A lone trace stays open, since one that is packed is slow to open again.
    only: Option<Trace>,
    /// What reading has found wrong, by the file's place in `paths`.
    troubles: Mutex<BTreeMap<usize, Trouble>>,
}

enum Trouble {
    Unreadable(anyhow::Error),
    Flawed { flaws: Vec<String>, status: Status },
}

impl InputArgs {
    /// A file that is named twice is read once.
    pub fn open(&self, files: &Files) -> anyhow::Result<TraceFiles> {
        let mut paths = Vec::new();
        let mut met = HashSet::new();
        for given in &self.paths {
            let found = if given.is_dir() { traces_in(given)? } else { vec![given.clone()] };
            for path in found {
                files.admit_input(&path)?;
                // A pipe has no canonical name.
                if met.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                    paths.push(path);
                }
            }
        }
        let only = if let [path] = &paths[..] { Some(open(path)?) } else { None };
        Ok(TraceFiles { paths, only, troubles: Mutex::default() })
    }

    /// The arguments, for a message.
    pub fn names(&self) -> String {
        let names: Vec<_> = self.paths.iter().map(|path| path.display().to_string()).collect();
        names.join(", ")
    }
}

pub fn open(file: &Path) -> anyhow::Result<Trace> {
    Trace::open(file).with_context(|| file.display().to_string())
}

/// The traces of a folder, packed or not, in the order of their names.
fn traces_in(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir().with_context(|| folder.display().to_string())? {
        let entry = entry.with_context(|| folder.display().to_string())?;
        if is_name_of_trace(&entry.file_name().to_string_lossy()) {
            paths.push(entry.path());
        }
    }
    ensure!(!paths.is_empty(), "{}: the folder has no .cbt file", folder.display());
    paths.sort();
    Ok(paths)
}

/// Hidden files do not count: macOS leaves `._game.cbt` beside a file that it has copied.
fn is_name_of_trace(name: &str) -> bool {
    let name = name.to_lowercase();
    let endings = [".cbt", ".cbt.gz", ".cbt.zst", ".cbt.zip"];
    !name.starts_with('.') && endings.iter().any(|ending| name.ends_with(ending))
}

/// A path as text. A spreadsheet would run one that begins like a formula.
fn name_of(path: &Path) -> String {
    let name = path.display().to_string();
    if name.starts_with(['=', '+', '-', '@']) { format!("./{name}") } else { name }
}

impl TraceFiles {
    pub const fn count(&self) -> usize {
        self.paths.len()
    }

    /// Whether the traces that have been read hold all that was searched.
    pub fn is_complete(&self) -> bool {
        lock(&self.troubles).is_empty()
    }

    /// Reports the files that could not be opened and the flaws of the others.
    pub fn report(self) -> Status {
        let mut worst = Status::Done;
        for (number, trouble) in unlocked(self.troubles) {
            match trouble {
                Trouble::Unreadable(error) => worst = fail(error),
                Trouble::Flawed { flaws, status } => {
                    warn_of(&self.paths[number], flaws);
                    if status != Status::Done {
                        worst = status;
                    }
                }
            }
        }
        worst
    }

    /// Why each file that could not be opened could not be.
    pub fn into_errors(self) -> Vec<anyhow::Error> {
        let mut errors = Vec::new();
        for trouble in unlocked(self.troubles).into_values() {
            if let Trouble::Unreadable(error) = trouble {
                errors.push(error);
            }
        }
        errors
    }

    /// A pass finds only the damage in the blocks that it reads, so the one that found most counts.
    fn note_flaws(&self, number: usize, trace: &Trace) {
        let flaws: Vec<String> = trace.flaws().collect();
        let mut troubles = lock(&self.troubles);
        let known = match troubles.get(&number) {
            Some(Trouble::Unreadable(_)) => return,
            Some(Trouble::Flawed { flaws, .. }) => flaws.len(),
            None => 0,
        };
        if flaws.len() > known {
            troubles.insert(number, Trouble::Flawed { flaws, status: status_of(trace) });
        }
    }
}

impl TraceSet for TraceFiles {
    fn each(&self, visit: &mut dyn FnMut(Member) -> io::Result<()>) -> io::Result<()> {
        for (number, path) in self.paths.iter().enumerate() {
            let opened;
            let trace = match &self.only {
                Some(trace) => trace,
                None => match open(path) {
                    Ok(trace) => {
                        opened = trace;
                        &opened
                    }
                    Err(error) => {
                        lock(&self.troubles).insert(number, Trouble::Unreadable(error));
                        continue;
                    }
                },
            };
            visit(Member { number, name: &name_of(path), trace })?;
            self.note_flaws(number, trace);
        }
        Ok(())
    }
}

/// Warns of the flaws that reading has found in one trace, and gives the status that they call for.
pub fn report_flaws(file: &Path, trace: &Trace) -> Status {
    warn_of(file, trace.flaws());
    status_of(trace)
}

fn warn_of(file: &Path, flaws: impl IntoIterator<Item = String>) {
    for flaw in flaws {
        warn(format!("{}: {flaw}", file.display()));
    }
}

fn status_of(trace: &Trace) -> Status {
    if trace.is_damaged() { Status::BadInput } else { Status::Done }
}
