//! The decoder for each kind of packing.

use std::io::{self, BufRead, Read};

use flate2::bufread::MultiGzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::error::{PlainErrors, UnpackError};
use super::zip::Zip;
use super::{ByteStream, Packing};

impl Packing {
    /// The contents of a file; of an archive, those of its only member.
    pub fn unpack<'a>(self, packed: impl BufRead + Send + 'a) -> io::Result<ByteStream<'a>> {
        Ok(match self {
            Self::Gzip => Box::new(PlainErrors(MultiGzDecoder::new(packed))),
            Self::Zstd => Box::new(PlainErrors(ZstdDecoder::new(packed))),
            Self::Zip => {
                let mut zip = Zip::spool(packed)?;
                zip.refuse_several()?;
                let member = zip.next_member().ok_or(UnpackError::Empty)?;
                zip.read(&member)?
            }
        })
    }
}

/// Reads a Zstandard file, which may have many frames.
struct ZstdDecoder<R> {
    packed: R,
    decoder: FrameDecoder,
}

impl<R: BufRead> ZstdDecoder<R> {
    fn new(packed: R) -> Self {
        Self { packed, decoder: FrameDecoder::new() }
    }

    fn begin_frame(&mut self) -> io::Result<()> {
        match self.decoder.reset(&mut self.packed) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                io::copy(&mut self.packed.by_ref().take(length.into()), &mut io::sink())?;
                Ok(())
            }
            Err(FrameDecoderError::WindowSizeTooBig { max, .. }) => {
                Err(UnpackError::Window(max >> 20).into())
            }
            other => other.map_err(io::Error::other),
        }
    }
}

impl<R: BufRead> Read for ZstdDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoder.can_collect() == 0 {
            let stated = self.decoder.get_checksum_from_data();
            if !self.decoder.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.decoder
                    .decode_blocks(&mut self.packed, one_block)
                    .map_err(io::Error::other)?;
            } else if stated.is_some() && stated != self.decoder.get_calculated_checksum() {
                return Err(UnpackError::Checksum.into());
            } else if self.packed.fill_buf()?.is_empty() {
                return Ok(0);
            } else {
                self.begin_frame()?;
            }
        }
        self.decoder.read(buffer)
    }
}
