//! A result's file. It is written beside its place and renamed, so that it is whole or as it was.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::files::{self, FileError};

/// What to do about a file that has contents.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Existing {
    Refuse,
    Replace,
}

/// A place that has been found writable, so that long work will not be in vain.
pub(crate) struct Output {
    /// As the user gave it.
    path: PathBuf,
    /// Where it leads, through any link.
    target: PathBuf,
    existing: Existing,
}

/// A file that is being written. Unless it is committed, nothing is left of it.
pub(crate) struct Draft<'a> {
    output: &'a Output,
    pub file: File,
    /// None for a device or a pipe, which is written directly.
    beside: Option<TempPath>,
}

impl Output {
    pub fn new(path: &Path, existing: Existing) -> Result<Self, FileError> {
        let failed = |kind, cause: &str| Err(FileError::at(path)(io::Error::new(kind, cause)));
        if existing == Existing::Refuse {
            files::check_free(path)?;
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let output = Self { path: path.to_owned(), target, existing };
        match path.metadata() {
            Ok(found) if found.is_dir() => failed(io::ErrorKind::IsADirectory, "it is a folder"),
            Ok(found) if !found.is_file() => Ok(output),
            Ok(found) if found.permissions().readonly() => {
                failed(io::ErrorKind::PermissionDenied, "the file is read-only")
            }
            Ok(_) => output.draft().map(drop).map(|()| output),
            // Only making it shows that the name is one that the system takes.
            Err(_) => {
                let made = File::create_new(path).and_then(|_| fs::remove_file(path));
                made.map(|()| output).map_err(FileError::at(path))
            }
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn draft(&self) -> Result<Draft<'_>, FileError> {
        let open = || {
            let old = self.path.metadata().ok();
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                return Ok((File::options().write(true).open(&self.path)?, None));
            }
            let folder = self.target.parent().unwrap_or(Path::new(""));
            let mut named = tempfile::Builder::new();
            let made = named
                .prefix("chessbyte-")
                .suffix(".part")
                .make_in(folder, |path| File::create_new(path));
            let (file, beside) = made?.into_parts();
            // Some file systems have no permissions to copy.
            let _ = old.map(|old| file.set_permissions(old.permissions()));
            Ok((file, Some(beside)))
        };
        let (file, beside) = open().map_err(FileError::at(&self.path))?;
        Ok(Draft { output: self, file, beside })
    }

    /// Writes the whole file.
    pub fn write<T>(
        &self,
        contents: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>,
    ) -> Result<T, FileError> {
        let draft = self.draft()?;
        let mut out = BufWriter::new(&draft.file);
        let written = contents(&mut out).and_then(|result| out.flush().map(|()| result));
        drop(out);
        let result = written.map_err(FileError::at(&self.path))?;
        draft.commit().map(|()| result)
    }
}

impl Draft<'_> {
    /// Puts the file in its place. If it cannot go there, it stays beside it.
    pub fn commit(self) -> Result<(), FileError> {
        let Self { output: Output { path, target, existing }, file, beside } = self;
        let Some(mut beside) = beside else { return Ok(()) };
        let replaces = target.metadata().is_ok_and(|old| old.len() > 0);
        if replaces {
            file.sync_all().map_err(FileError::at(path))?;
        }
        drop(file);
        beside.disable_cleanup(true);
        let renamed = match existing {
            Existing::Refuse if replaces => Err(io::Error::other("the file was made meanwhile")),
            _ => fs::rename(&beside, target),
        };
        let kept = |why| io::Error::other(format!("{why}; the result is in {}", beside.display()));
        renamed.map_err(kept).map_err(FileError::at(path))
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
        let failing =
            output.write(|out| out.write_all(b"ne").and(Err::<(), _>(io::Error::other("full"))));
        assert!(failing.is_err() && fs::read(&path).unwrap() == b"old");
        output.write(|out| out.write_all(b"new")).unwrap();
        assert_eq!(
            (fs::read(&path).unwrap(), folder.path().read_dir().unwrap().count()),
            (b"new".into(), 1)
        );
    }

    #[test]
    fn a_file_made_meanwhile_and_the_result_both_survive() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result");
        let output = Output::new(&path, Existing::Refuse).unwrap();
        fs::write(&path, "theirs").unwrap();
        let error = output.write(|out| out.write_all(b"ours")).unwrap_err().to_string();
        let kept = error.split_once("the result is in ").unwrap().1;
        assert_eq!([fs::read(&path).unwrap(), fs::read(kept).unwrap()], [&b"theirs"[..], b"ours"]);
    }
}
