//! Making files without losing what was there.

use std::fs::{File, TryLockError};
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
            "the file exists, and was not overwritten: remove it or choose another name".to_owned()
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

/// Opens a file that is new or empty, and locks it: of two processes that try at once, one fails.
pub(crate) fn create_new(path: &Path) -> Result<File, FileError> {
    let open = || {
        let file = File::options().write(true).create(true).truncate(false).open(path)?;
        // Where the file system has no locks, the test for contents still stands.
        let taken =
            file.metadata()?.is_file() && matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        if taken || file.metadata()?.len() > 0 {
            Err(io::ErrorKind::AlreadyExists.into())
        } else {
            Ok(file)
        }
    };
    open().map_err(FileError::at(path))
}
