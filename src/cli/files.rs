//! The rule for every command: no output is one of its inputs, and no two outputs are one file.
//!
//! The files are found among the arguments by their types, so a new flag comes under the rule as it
//! is declared: an [`OutputPath`] is written, and any other path is read.

use std::any::Any;
use std::fmt;
use std::fs::{self, File};
use std::ops::Deref;
use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use clap::ArgMatches;
use clap::builder::{PathBufValueParser, TypedValueParser, ValueParser, ValueParserFactory};
use same_file::Handle;

use crate::play::player::Player;

/// The path of a file that a command writes.
#[derive(Clone)]
pub struct OutputPath(PathBuf);

impl Deref for OutputPath {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl ValueParserFactory for OutputPath {
    type Parser = ValueParser;

    fn value_parser() -> ValueParser {
        PathBufValueParser::new().map(Self).into()
    }
}

/// What a command reads and writes.
pub struct Files {
    inputs: Vec<Place>,
    outputs: Vec<Place>,
}

enum Place {
    Path(PathBuf),
    /// The shell may have put a file behind either.
    Stdin,
    Stdout,
}

impl Files {
    /// Gathers the files of a command line, and holds them to the rule.
    pub fn of(mut arguments: &ArgMatches) -> anyhow::Result<Self> {
        while let Some((_, subcommand)) = arguments.subcommand() {
            arguments = subcommand;
        }
        let weights = values::<Player>(arguments).filter_map(|it| it.weights_path.as_ref());
        let read = values::<PathBuf>(arguments).chain(weights).cloned().map(Place::Path);
        let mut files = Self { inputs: read.chain([Place::Stdin]).collect(), outputs: Vec::new() };
        let mut written = Vec::from_iter(values::<OutputPath>(arguments).map(Place::from));
        if !written.iter().any(Place::is_stdout_by_name) {
            written.push(Place::Stdout);
        }
        for output in written {
            files.check(&output)?;
            files.outputs.push(output);
        }
        Ok(files)
    }

    /// Holds to the rule an output whose name the command makes up.
    pub fn admit(&self, path: PathBuf) -> anyhow::Result<OutputPath> {
        let path = OutputPath(path);
        self.check(&Place::from(&path)).map(|()| path)
    }

    /// Holds to the rule an argument that has turned out to be the name of a file.
    pub fn admit_input(&self, path: &Path) -> anyhow::Result<()> {
        let reading = Self { inputs: vec![Place::Path(path.to_owned())], outputs: Vec::new() };
        self.outputs.iter().try_for_each(|output| reading.check(output))
    }

    /// Holds to the rule a folder in which the command may write any file with this extension.
    pub fn reserve(&self, folder: &Path, extension: &str) -> anyhow::Result<()> {
        for place in self.inputs.iter().chain(&self.outputs) {
            let Place::Path(path) = place else { continue };
            let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
            let is_folder = |it| same_file::is_same_file(it, folder).unwrap_or(false);
            ensure!(
                !(path.extension() == Some(extension.as_ref())
                    && path.parent().is_some_and(is_folder)),
                "{place} could be written over, as one of the .{extension} files of its folder"
            );
        }
        Ok(())
    }

    fn check(&self, output: &Place) -> anyhow::Result<()> {
        if let Some(input) = self.inputs.iter().find(|input| input.is(output)) {
            bail!("{output} is the file being read as {input}: choose another name for the result");
        }
        if let Some(other) = self.outputs.iter().find(|it| it.is(output) || it.will_be(output)) {
            bail!("{other} and {output} are one file, which is given for two results");
        }
        Ok(())
    }
}

fn values<T: Any + Clone + Send + Sync>(arguments: &ArgMatches) -> impl Iterator<Item = &T> {
    arguments.ids().filter_map(|id| arguments.try_get_many(id.as_str()).ok()?).flatten()
}

impl Place {
    /// None for a device, a pipe or a folder, which have no contents to lose.
    fn file(&self) -> Option<Handle> {
        let handle = match self {
            // Opening a named pipe would wait for its other end.
            Self::Path(path) if !path.is_file() => return None,
            Self::Path(path) => Handle::from_path(path),
            Self::Stdin => Handle::stdin(),
            Self::Stdout => Handle::stdout(),
        };
        handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|it| it.is_file()))
    }

    /// Whether both are one file, by whatever name or link.
    fn is(&self, other: &Self) -> bool {
        // Windows takes a pipe for a file, and promises no way to tell two of them apart.
        let may_be_pipes = cfg!(windows) && matches!((self, other), (Self::Stdin, Self::Stdout));
        !may_be_pipes && self.file().is_some_and(|file| Some(file) == other.file())
    }

    /// The same of files that are yet to be made. Only making one shows which names lead to it.
    fn will_be(&self, other: &Self) -> bool {
        [(self, other), (other, self)].into_iter().any(|pair| {
            let (Self::Path(made), Self::Path(watched)) = pair else { return false };
            if watched.exists() || File::create_new(made).is_err() {
                return false;
            }
            let appeared = watched.exists();
            let _ = fs::remove_file(made);
            appeared
        })
    }

    fn is_stdout_by_name(&self) -> bool {
        matches!(self, Self::Path(path) if ["/dev/stdout", "/dev/fd/1"].map(Path::new).contains(&&**path))
    }
}

impl From<&OutputPath> for Place {
    fn from(path: &OutputPath) -> Self {
        Self::Path(path.0.clone())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.display().fmt(f),
            Self::Stdin => f.write_str("standard input"),
            Self::Stdout => f.write_str("standard output"),
        }
    }
}
