//! A form of each position's function, worked out once.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::boolean::forms::{Form, Format};
use crate::rules::Chessbyte;
use crate::support::threads::lock;

/// Past so many bytes of text, all that is kept is forgotten.
const MOST_BYTES: usize = 256 << 20;
const BYTES_AN_ENTRY: usize = 128;

pub struct Formulas {
    form: Form,
    kept: Mutex<Kept>,
}

#[derive(Default)]
struct Kept {
    texts: FxHashMap<Chessbyte, Arc<OnceLock<String>>>,
    bytes: usize,
}

impl Formulas {
    pub fn new(form: Form) -> Self {
        Self { form, kept: Mutex::default() }
    }

    /// On one line. A thread that wants one that is being worked out waits for it.
    pub fn of(&self, chessbyte: Chessbyte) -> String {
        let cell = Arc::clone(lock(&self.kept).texts.entry(chessbyte).or_default());
        let work_out = || {
            let written = chessbyte.function().write(self.form, Format::Text, "");
            let mut kept = lock(&self.kept);
            kept.bytes += BYTES_AN_ENTRY + written.text.len();
            if kept.bytes > MOST_BYTES {
                *kept = Kept::default();
            }
            written.text.trim_end().replace('\n', "; ")
        };
        cell.get_or_init(work_out).clone()
    }
}
