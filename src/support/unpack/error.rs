//! Why a file cannot be unpacked, in plain words.

use std::io::{self, Read};

#[derive(Debug, thiserror::Error)]
pub(super) enum UnpackError {
    #[error("it cannot be unpacked, and may be cut short or damaged")]
    Damaged,
    #[error("it fails its checksum, so what was read of it may be damaged")]
    Checksum,
    #[error("it needs a window of more than {0} MB: unpack it first")]
    Window(u64),
    #[error("it is encrypted")]
    Encrypted,
    #[error("it is packed by a method other than deflate: unpack it first")]
    Method,
    #[error("the archive has no file")]
    Empty,
}

impl From<UnpackError> for io::Error {
    fn from(error: UnpackError) -> Self {
        Self::other(error)
    }
}

/// Replaces a decoder's errors, which describe its insides, with an [`UnpackError`].
pub(super) struct PlainErrors<R>(pub R);

impl<R: Read> Read for PlainErrors<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            let is_clear = error.kind() == io::ErrorKind::Interrupted
                || error.raw_os_error().is_some()
                || error.get_ref().is_some_and(|cause| cause.is::<UnpackError>());
            if is_clear { error } else { UnpackError::Damaged.into() }
        })
    }
}
