//! The rule for every command: no output is one of its inputs, and no two outputs are one file.
//!
//! The files are found among the arguments by their types, so a new flag comes under the rule as it
//! is declared: an [`OutputPath`] is written, and any other path is read.

use std::any::Any;
use std::fmt;
use std::fs::{self, File};
use std::ops::Deref;
use std::path::{Path, PathBuf};

use anyhow::bail;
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
    inputs: Vec<Endpoint>,
    outputs: Vec<Endpoint>,
}

/// Something that is read or written. The shell may have put a file behind a standard stream.
enum Endpoint {
    Path(PathBuf),
    Stdin,
    Stdout,
}

impl Files {
    /// Gathers the files of a command line, and holds them to the rule.
    pub fn of(mut arguments: &ArgMatches) -> anyhow::Result<Self> {
        while let Some((_, subcommand)) = arguments.subcommand() {
            arguments = subcommand;
        }
        let weights = values::<Player>(arguments).filter_map(|player| player.weights_path.as_ref());
        let paths = values::<PathBuf>(arguments).chain(weights);
        let mut inputs: Vec<_> = paths.cloned().map(Endpoint::Path).collect();
        inputs.push(Endpoint::Stdin);

        let mut outputs: Vec<_> = values::<OutputPath>(arguments).map(Endpoint::from).collect();
        if !outputs.iter().any(Endpoint::is_stdout_by_name) {
            outputs.push(Endpoint::Stdout);
        }

        let mut files = Self { inputs, outputs: Vec::new() };
        for output in outputs {
            files.check_output(&output)?;
            files.outputs.push(output);
        }
        Ok(files)
    }

    /// Holds to the rule an output whose name the command makes up.
    pub fn admit(&self, path: PathBuf) -> anyhow::Result<OutputPath> {
        let path = OutputPath(path);
        self.check_output(&Endpoint::from(&path))?;
        Ok(path)
    }

    /// Holds to the rule an argument that has turned out to be the name of a file.
    pub fn admit_input(&self, path: &Path) -> anyhow::Result<()> {
        let input = Endpoint::Path(path.to_owned());
        for output in &self.outputs {
            check_apart(&input, output)?;
        }
        Ok(())
    }

    /// Holds to the rule a folder in which the command may write any file with this extension.
    pub fn reserve(&self, folder: &Path, extension: &str) -> anyhow::Result<()> {
        for endpoint in self.inputs.iter().chain(&self.outputs) {
            let Endpoint::Path(path) = endpoint else { continue };
            let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
            if path.extension() == Some(extension.as_ref())
                && let Some(parent) = path.parent()
                && same_file::is_same_file(parent, folder).unwrap_or(false)
            {
                bail!(
                    "{endpoint} could be written over, as one of the .{extension} files of its folder"
                );
            }
        }
        Ok(())
    }

    fn check_output(&self, output: &Endpoint) -> anyhow::Result<()> {
        for input in &self.inputs {
            check_apart(input, output)?;
        }
        for other in &self.outputs {
            if other.is_same_file(output) || other.will_be_same_file(output) {
                bail!("{other} and {output} are one file, which is given for two results");
            }
        }
        Ok(())
    }
}

fn check_apart(input: &Endpoint, output: &Endpoint) -> anyhow::Result<()> {
    if input.is_same_file(output) {
        bail!("{output} is the file being read as {input}: choose another name for the result");
    }
    Ok(())
}

/// The values of all the arguments of this type.
fn values<T: Any + Clone + Send + Sync>(arguments: &ArgMatches) -> impl Iterator<Item = &T> {
    arguments.ids().filter_map(|id| arguments.try_get_many(id.as_str()).ok()?).flatten()
}

impl Endpoint {
    /// The regular file behind it. A device, a pipe or a folder has no contents to lose.
    fn file(&self) -> Option<Handle> {
        let handle = match self {
            // Opening a named pipe would wait for its other end.
            Self::Path(path) if !path.is_file() => return None,
            Self::Path(path) => Handle::from_path(path),
            Self::Stdin => Handle::stdin(),
            Self::Stdout => Handle::stdout(),
        };
        let handle = handle.ok()?;
        let metadata = handle.as_file().metadata().ok()?;
        if metadata.is_file() { Some(handle) } else { None }
    }

    /// Whether both are one file, by whatever name or link.
    fn is_same_file(&self, other: &Self) -> bool {
        // Windows takes a pipe for a file, and promises no way to tell two of them apart.
        if cfg!(windows) && matches!((self, other), (Self::Stdin, Self::Stdout)) {
            return false;
        }
        let Some(file) = self.file() else { return false };
        other.file() == Some(file)
    }

    /// Whether both name one file that is yet to be made.
    fn will_be_same_file(&self, other: &Self) -> bool {
        let (Self::Path(first), Self::Path(second)) = (self, other) else { return false };
        appears_on_making(first, second) || appears_on_making(second, first)
    }

    fn is_stdout_by_name(&self) -> bool {
        let Self::Path(path) = self else { return false };
        path == Path::new("/dev/stdout") || path == Path::new("/dev/fd/1")
    }
}

/// Makes a file for a moment, since only that shows which other names lead to it.
fn appears_on_making(made: &Path, watched: &Path) -> bool {
    if watched.exists() || File::create_new(made).is_err() {
        return false;
    }
    let appeared = watched.exists();
    let _ = fs::remove_file(made);
    appeared
}

impl From<&OutputPath> for Endpoint {
    fn from(path: &OutputPath) -> Self {
        Self::Path(path.0.clone())
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.display().fmt(f),
            Self::Stdin => f.write_str("standard input"),
            Self::Stdout => f.write_str("standard output"),
        }
    }
}
