//! A build without the `packed` feature, which refuses a packed file and says why.

use std::convert::Infallible;
use std::fs::File;
use std::io::{self, BufRead, Read};

use super::{ByteStream, Packing};

fn refusal() -> io::Error {
    io::Error::other("it is packed, and chessbyte was built without its `packed` feature")
}

impl Packing {
    pub fn unpack<'a>(self, _: impl BufRead + Send + 'a) -> io::Result<ByteStream<'a>> {
        Err(refusal())
    }
}

/// No archive opens, so a `Zip` can never be made.
pub struct Zip {
    never: Infallible,
    pub notes: Vec<String>,
}

pub struct Member {
    pub name: String,
}

impl Zip {
    pub fn open(_: File) -> io::Result<Self> {
        Err(refusal())
    }

    pub fn spool(_: impl Read) -> io::Result<Self> {
        Err(refusal())
    }

    pub fn refuse_several(&self) -> io::Result<()> {
        match self.never {}
    }

    pub fn next_member(&mut self) -> Option<Member> {
        match self.never {}
    }

    pub fn read(&self, _: &Member) -> io::Result<ByteStream<'static>> {
        match self.never {}
    }
}
