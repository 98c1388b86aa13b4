//! Making files without losing what was there.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

/// A file that could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub(crate) struct FileError {
    path: PathBuf,
    cause: io::Error,
}

impl FileError {
    pub(super) fn new(path: &Path, kind: io::ErrorKind, cause: &str) -> Self {
        Self { path: path.to_owned(), cause: io::Error::new(kind, cause) }
    }

    /// Ties errors to a path, for `map_err`.
    pub fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        |cause| Self { path: path.to_owned(), cause }
    }

    pub fn kind(&self) -> io::ErrorKind {
        self.cause.kind()
    }
}

impl From<FileError> for io::Error {
    fn from(error: FileError) -> Self {
        Self::new(error.kind(), error)
    }
}

/// Opens a file to read and write, and keeps other processes from doing the same.
pub(crate) fn open_locked(path: &Path) -> Result<File, FileError> {
    let mut options = File::options();
    options.read(true).write(true).create(true).truncate(false);
    let file = options.open(path).map_err(FileError::at(path))?;
    let is_regular = file.metadata().map_err(FileError::at(path))?.is_file();
    // Where the file system has no locks, we go on without one.
    if is_regular && matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
        let cause = "another process is writing the file";
        return Err(FileError::new(path, io::ErrorKind::AlreadyExists, cause));
    }
    Ok(file)
}

/// Refuses a path that holds something, so that long work need not end in that refusal.
pub(crate) fn check_free(path: &Path) -> Result<(), FileError> {
    if path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0) {
        let cause = "the file exists, and was not overwritten: choose another name";
        return Err(FileError::new(path, io::ErrorKind::AlreadyExists, cause));
    }
    Ok(())
}

/// Opens a file that is new or empty. Of two processes that try at once, one fails.
pub(crate) fn create_new(path: &Path) -> Result<File, FileError> {
    check_free(path)?;
    let file = open_locked(path)?;
    // Another process may have written the file before we had the lock.
    check_free(path)?;
    Ok(file)
}

/// As [`create_new`], but where the name is taken it adds `-2`, `-3` and so on.
pub(crate) fn create_beside(path: &Path) -> Result<(File, PathBuf), FileError> {
    let mut numbered = path.to_owned();
    let mut number = 1;
    loop {
        match create_new(&numbered) {
            Ok(file) => return Ok((file, numbered)),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(error),
        }
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        if let Some(extension) = path.extension() {
            name.push(".");
            name.push(extension);
        }
        numbered.set_file_name(name);
    }
}
