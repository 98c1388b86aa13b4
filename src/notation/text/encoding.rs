//! The encoding of a file. A byte-order mark tells UTF-16, and chardetng tells the code page of
//! whatever is not UTF-8.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

/// Once chardetng has seen so much, its guess stands for the rest of the file.
const SAMPLE_BYTES: usize = 64 << 10;

/// How a file stores its text, as its byte-order mark says.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Storage {
    /// UTF-8 or a code page.
    #[default]
    Bytes,
    Utf16LittleEndian,
    Utf16BigEndian,
}

impl Storage {
    pub(super) fn of(encoding: &'static Encoding) -> Self {
        if encoding == encoding_rs::UTF_16LE {
            Self::Utf16LittleEndian
        } else if encoding == encoding_rs::UTF_16BE {
            Self::Utf16BigEndian
        } else {
            Self::Bytes
        }
    }

    /// The size of a code unit.
    pub const fn unit_bytes(self) -> u64 {
        if matches!(self, Self::Bytes) { 1 } else { 2 }
    }

    /// The bytes to add to the file for a text.
    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Bytes => text.into(),
            Self::Utf16LittleEndian => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16BigEndian => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }

    /// The size in the file of a line that has been read from it, which turns UTF-16 into UTF-8.
    pub(super) fn stored_bytes(self, line: &[u8]) -> u64 {
        if self == Self::Bytes {
            return line.len() as u64;
        }
        2 * String::from_utf8_lossy(line).encode_utf16().count() as u64
    }
}

/// The code page of a file's lines that are not UTF-8.
pub struct CodePage {
    detector: Box<EncodingDetector>,
    sampled_bytes: usize,
    pub encoding: &'static Encoding,
}

impl CodePage {
    /// `ahead` is what has already arrived of the rest of the file. One name is a poor sample.
    pub fn new(ahead: &[u8]) -> Self {
        let detector = Box::new(EncodingDetector::new(Iso2022JpDetection::Deny));
        let mut code_page = Self { detector, sampled_bytes: 0, encoding: UTF_8 };
        for line in ahead.split(|byte| b"\r\n".contains(byte)) {
            if str::from_utf8(line).is_err() {
                code_page.sample(line);
            }
        }
        code_page
    }

    pub fn decode<'l>(&mut self, line: &'l [u8]) -> Cow<'l, str> {
        self.sample(line);
        self.encoding.decode_without_bom_handling(line).0
    }

    fn sample(&mut self, line: &[u8]) {
        if self.sampled_bytes < SAMPLE_BYTES {
            self.sampled_bytes += line.len();
            self.detector.feed(line, false);
            self.detector.feed(b"\n", false);
            self.encoding = self.detector.guess(None, Utf8Detection::Deny);
        }
    }
}
