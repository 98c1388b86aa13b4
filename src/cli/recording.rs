//! The trace that a command writes: to the user's file, or to one that leaves nothing behind.

use std::fs::File;
use std::path::PathBuf;

use anyhow::Context;

use super::console::warn;
use crate::support::files;
use crate::support::output::{Draft, Output};
use crate::trace::{Recorder, Trace};

pub struct Recording<'a> {
    pub recorder: Recorder,
    /// The new file, if an old one is to be replaced.
    draft: Option<Draft<'a>>,
    source: TraceSource,
}

enum TraceSource {
    Path(PathBuf),
    /// A temporary file, whose name has already been removed.
    Temporary(File),
}

impl<'a> Recording<'a> {
    /// With no output, the trace is a temporary one.
    pub fn start(output: Option<&'a Output>) -> anyhow::Result<Self> {
        let Some(output) = output else {
            let file = tempfile::NamedTempFile::new().context("a temporary file for the trace")?;
            let source = TraceSource::Temporary(file.reopen()?);
            let (file, path) = file.into_parts();
            return Ok(Self {
                recorder: Recorder::start(file, &path)?.telling(warn),
                draft: None,
                source,
            });
        };
        // A new trace is written in its place, so that it can be read as it grows or after a kill.
        let is_free = files::check_free(output.path()).is_ok();
        let draft = if is_free { None } else { Some(output.draft()?) };
        let recorder = match &draft {
            Some(draft) => Recorder::start(draft.file.try_clone()?, output.path())?,
            None => Recorder::create(output.path())?,
        };
        Ok(Self {
            recorder: recorder.telling(warn),
            draft,
            source: TraceSource::Path(output.path().to_owned()),
        })
    }

    /// Puts the trace in its place. False if it could not be written, as the user has been told.
    pub fn finish(&mut self) -> anyhow::Result<bool> {
        let is_written = !self.recorder.writer.failed;
        if let Some(draft) = self.draft.take()
            && is_written
        {
            draft.commit()?;
        }
        Ok(is_written)
    }

    /// The trace, which may still grow.
    pub fn read(&self) -> anyhow::Result<Trace> {
        match &self.source {
            TraceSource::Path(path) => {
                let file = self.draft.as_ref().map_or(&**path, Draft::path);
                Trace::open(file).with_context(|| path.display().to_string())
            }
            TraceSource::Temporary(file) => Ok(Trace::new(file.try_clone()?)?),
        }
    }

    /// The trace's name in the viewer.
    pub fn name(&self) -> String {
        match &self.source {
            TraceSource::Path(path) => {
                path.file_name().unwrap_or_default().to_string_lossy().into_owned()
            }
            TraceSource::Temporary(_) => "The trace".to_owned(),
        }
    }
}
