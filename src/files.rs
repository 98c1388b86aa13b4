//! Making files without losing what was there.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// A file that could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {}", path.display(), explain(cause))]
pub(crate) struct FileError {
    path: PathBuf,
    cause: io::Error,
}

fn explain(cause: &io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::AlreadyExists => {
            "the file exists, and is never overwritten: remove it or choose another name".to_owned()
        }
        _ => cause.to_string(),
    }
}

impl FileError {
    /// Ties errors to a path, for `map_err`.
    pub fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        |cause| Self { path: path.to_owned(), cause }
    }

    pub fn kind(&self) -> io::ErrorKind {
        self.cause.kind()
    }
}

/// Creates a file that does not exist yet. Of two processes that try at once, one fails.
pub(crate) fn create_new(path: &Path) -> Result<File, FileError> {
    File::create_new(path).map_err(FileError::at(path))
}
