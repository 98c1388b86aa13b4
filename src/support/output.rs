//! A result's file. It is written beside its place and renamed, so that it is whole or as it was.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::TempPath;

use super::files::{self, FileError};
use super::threads::lock;

/// The temporary file of each draft in the process. Dropping an entry deletes its file. The lock is
/// held while one is made or renamed, so an interrupted process can delete them all and end.
pub(super) static DRAFTS: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

/// What to do about a file that has contents.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Existing {
    Refuse,
    Replace,
}

/// A path that has been found writable, so that long work will not be in vain.
pub(crate) struct Output {
    /// The path as the user gave it.
    path: PathBuf,
    /// Where the path leads, through any link.
    target: PathBuf,
    existing: Existing,
}

/// A file that is being written. Unless it is committed, nothing is left of it.
pub(crate) struct Draft<'a> {
    output: &'a Output,
    pub file: File,
    /// The file's name until it is committed. None for a device or a pipe, which is written directly.
    temporary: Option<DraftName>,
}

/// The name of a file in [`DRAFTS`].
struct DraftName(PathBuf);

impl DraftName {
    fn create_in(folder: &Path) -> io::Result<(File, Self)> {
        let mut drafts = lock(&DRAFTS);
        let (file, temporary) = tempfile::Builder::new()
            .prefix("chessbyte-")
            .suffix(".part")
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        let name = Self(temporary.to_path_buf());
        drafts.push(temporary);
        Ok((file, name))
    }

    /// Lets `rename` move the file, which from then on is not deleted even if that fails.
    fn keep(&self, rename: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
        let mut drafts = lock(&DRAFTS);
        if let Some(temporary) = drafts.iter_mut().find(|temporary| self.0 == ***temporary) {
            temporary.disable_cleanup(true);
        }
        rename(&self.0)
    }
}

impl Drop for DraftName {
    fn drop(&mut self) {
        lock(&DRAFTS).retain(|temporary| self.0 != **temporary);
    }
}

impl Output {
    pub fn new(path: &Path, existing: Existing) -> Result<Self, FileError> {
        if existing == Existing::Refuse {
            files::check_free(path)?;
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let output = Self { path: path.to_owned(), target, existing };
        output.check_writable()?;
        Ok(output)
    }

    fn check_writable(&self) -> Result<(), FileError> {
        let path = &self.path;
        let Ok(found) = path.metadata() else {
            // Only making the file shows that its name is one that the system takes.
            File::create_new(path).map_err(FileError::at(path))?;
            return fs::remove_file(path).map_err(FileError::at(path));
        };
        if found.is_dir() {
            return Err(FileError::new(path, io::ErrorKind::IsADirectory, "it is a folder"));
        }
        if found.is_file() {
            if found.permissions().readonly() {
                let cause = "the file is read-only";
                return Err(FileError::new(path, io::ErrorKind::PermissionDenied, cause));
            }
            // A trial draft shows that the folder can be written too.
            self.draft()?;
        }
        Ok(())
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn draft(&self) -> Result<Draft<'_>, FileError> {
        self.open_draft().map_err(FileError::at(&self.path))
    }

    fn open_draft(&self) -> io::Result<Draft<'_>> {
        let old = self.path.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            let file = File::options().write(true).open(&self.path)?;
            return Ok(Draft { output: self, file, temporary: None });
        }
        let folder = self.target.parent().unwrap_or(Path::new(""));
        let (file, temporary) = DraftName::create_in(folder)?;
        if let Some(old) = old {
            // Some file systems have no permissions to copy.
            let _ = file.set_permissions(old.permissions());
        }
        Ok(Draft { output: self, file, temporary: Some(temporary) })
    }

    /// Writes the whole file.
    pub fn write<T>(
        &self,
        contents: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>,
    ) -> Result<T, FileError> {
        let draft = self.draft()?;
        let result = write_buffered(&draft.file, contents).map_err(FileError::at(&self.path))?;
        draft.commit()?;
        Ok(result)
    }
}

/// Lets `contents` write through a buffer, and flushes that.
pub(crate) fn write_buffered<T>(
    out: impl Write + Send,
    contents: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>,
) -> io::Result<T> {
    let mut out = BufWriter::new(out);
    let result = contents(&mut out)?;
    out.flush()?;
    Ok(result)
}

impl Draft<'_> {
    /// Where the file is until it is committed.
    pub fn path(&self) -> &Path {
        self.temporary.as_ref().map_or(self.output.path(), |name| &name.0)
    }

    /// Renames the file to its target. If that fails, the file is kept under its temporary name.
    pub fn commit(self) -> Result<(), FileError> {
        let Self { output, file, temporary } = self;
        let Output { path, target, existing } = output;
        let Some(temporary) = temporary else { return Ok(()) };
        let replaces = target.metadata().is_ok_and(|old| old.len() > 0);
        if replaces {
            file.sync_all().map_err(FileError::at(path))?;
        }
        drop(file);
        let renamed = temporary.keep(|draft| {
            if replaces && *existing == Existing::Refuse {
                return Err(io::Error::other("the file was made meanwhile"));
            }
            fs::rename(draft, target)
        });
        renamed.map_err(|why| {
            let cause = format!("{why}; the result is in {}", temporary.0.display());
            FileError::new(path, io::ErrorKind::Other, &cause)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result");
        fs::write(&path, "old").unwrap();
        let output = Output::new(&path, Existing::Replace).unwrap();
        let failing: Result<(), _> = output.write(|out| {
            out.write_all(b"ne")?;
            Err(io::Error::other("full"))
        });
        assert!(failing.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        output.write(|out| out.write_all(b"new")).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn a_file_made_meanwhile_and_the_result_both_survive() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result");
        let output = Output::new(&path, Existing::Refuse).unwrap();
        fs::write(&path, "theirs").unwrap();
        let error = output.write(|out| out.write_all(b"ours")).unwrap_err().to_string();
        let (_, kept) = error.split_once("the result is in ").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"theirs");
        assert_eq!(fs::read(kept).unwrap(), b"ours");
    }
}
