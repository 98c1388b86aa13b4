//! Fuzzes the parser that the variable `PARSER` names. See docs/limits.md.

#![no_main]

use std::sync::LazyLock;

use chessbyte::internals::fuzz::{TARGETS, Target};

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let wanted = std::env::var("PARSER").unwrap_or_default();
    let found = TARGETS.iter().find(|(name, _)| *name == wanted);
    found.expect("PARSER should name a folder of tests/data/seeds").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
