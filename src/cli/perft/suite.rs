//! `perft --suite`: checks the counts in a file.

use std::fmt;
use std::path::Path;

use anyhow::ensure;
use serde::Serialize;

use super::counts::count_paths;
use crate::cli::args;
use crate::cli::console::{Console, Status, grouped};
use crate::notation::suite::Suite;
use crate::rules::perft::PerftCounter;

#[derive(Default, Serialize)]
struct SuiteResult {
    nodes: u128,
    passed: usize,
    failed: usize,
    chess960_skipped: usize,
    unread: usize,
    failures: Vec<WrongCount>,
}

impl SuiteResult {
    fn checked(&self) -> usize {
        self.passed + self.failed
    }

    fn status(&self) -> Status {
        if self.failed == 0 && self.unread > 0 {
            Status::BadInput
        } else {
            Status::of_check(self.failed == 0)
        }
    }
}

impl fmt::Display for SuiteResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let paths = grouped(self.nodes);
        write!(f, "{} of {} counts are right ({paths} paths)", self.passed, self.checked())?;
        if self.unread > 0 {
            write!(f, ", and {} more could not be read", self.unread)?;
        }
        Ok(())
    }
}

#[derive(Serialize)]
struct WrongCount {
    line: u64,
    fen: String,
    depth: u8,
    expected: u128,
    found: u128,
    /// The member's name, if the suite is an archive.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
}

impl fmt::Display for WrongCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, fen, depth, expected, found, file } = self;
        write!(f, "FAIL  ")?;
        if let Some(file) = file {
            write!(f, "{file}, ")?;
        }
        write!(f, "line {line}, depth {depth}: expected {expected}, found {found}  {fen}")
    }
}

pub fn check_suite(
    console: &mut Console,
    perft: &PerftCounter,
    path: &Path,
    deepest: u8,
) -> anyhow::Result<Status> {
    let Suite { cases, chess960, unread } = Suite::read(args::lines(path)?);
    let mut result = SuiteResult { chess960_skipped: chess960, unread, ..SuiteResult::default() };
    for case in cases {
        let passed_before = result.passed;
        let failed_before = result.failed;
        for &(depth, expected) in case.counts.iter().filter(|(depth, _)| *depth <= deepest) {
            let found = count_paths(perft, &case.position, depth)?.total;
            result.nodes = result.nodes.saturating_add(found);
            if found == expected {
                result.passed += 1;
                continue;
            }
            let fen = case.position.to_string();
            let file = case.member.clone();
            let failure = WrongCount { line: case.line, fen, depth, expected, found, file };
            console.text(&failure)?;
            result.failed += 1;
            result.failures.push(failure);
        }
        if result.passed > passed_before && result.failed == failed_before {
            console.text(format!("ok    {}", case.position))?;
        }
    }
    ensure!(result.checked() > 0, "{} has no count to check up to depth {deepest}", path.display());
    console.show(&result)?;
    Ok(result.status())
}
