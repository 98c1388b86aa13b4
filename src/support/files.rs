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
    let open = || {
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        // Where the file system has no locks, we go on without one.
        if file.metadata()?.is_file() && matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(io::Error::new(
                io::ErrorKind::AlreadyExists,
                "another process is writing the file",
            ));
        }
        Ok(file)
    };
    open().map_err(FileError::at(path))
}

/// Refuses a path that holds something, so that long work need not end in that refusal.
pub(crate) fn check_free(path: &Path) -> Result<(), FileError> {
    if path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) {
        let exists = "the file exists, and was not overwritten: choose another name";
        return Err(FileError::at(path)(io::Error::new(io::ErrorKind::AlreadyExists, exists)));
    }
    Ok(())
}

/// Opens a file that is new or empty. Of two processes that try at once, one fails.
pub(crate) fn create_new(path: &Path) -> Result<File, FileError> {
    // The first look spares a file that we may not write; the second, one written meanwhile.
    let file = check_free(path).and_then(|()| open_locked(path))?;
    check_free(path).map(|()| file)
}

/// As [`create_new`], but where the name is taken it adds `-2`, `-3` and so on.
pub(crate) fn create_beside(path: &Path) -> Result<(File, PathBuf), FileError> {
    let (mut numbered, mut number) = (path.to_owned(), 1);
    loop {
        match create_new(&numbered) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            other => return other.map(|file| (file, numbered)),
        }
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        path.extension().into_iter().for_each(|extension| name.extend([".".as_ref(), extension]));
        numbered.set_file_name(name);
    }
}
