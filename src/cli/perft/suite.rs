//! `perft --suite`

use std::path::Path;

use anyhow::ensure;
use serde::Serialize;

use super::count;
use crate::cli::args;
use crate::cli::console::{Console, Status, grouped};
use crate::notation::suite::Suite;
use crate::rules::perft::PerftCounter;

#[derive(Serialize)]
struct SuiteResult {
    nodes: u128,
    passed: usize,
    failed: usize,
    chess960_skipped: usize,
    unread: usize,
    failures: Vec<Failure>,
}

#[derive(Serialize)]
struct Failure {
    line: u64,
    fen: String,
    depth: u8,
    expected: u128,
    found: u128,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
}

pub fn check_suite(
    console: &mut Console,
    perft: &PerftCounter,
    path: &Path,
    deepest: u8,
) -> anyhow::Result<Status> {
    let (mut nodes, mut checked, mut failures) = (0u128, 0, Vec::new());
    let Suite { cases, chess960, unread } = Suite::read(args::lines(path)?);
    for case in cases {
        let (fen, earlier_failures) = (case.position.to_string(), failures.len());
        let mut counts = case.counts.iter().filter(|(depth, _)| *depth <= deepest).peekable();
        let skipped = counts.peek().is_none();
        for &(depth, expected) in counts {
            let (found, _) = count(perft, &case.position, depth)?;
            (nodes, checked) = (nodes.saturating_add(found), checked + 1);
            if found != expected {
                let member = case.member.as_ref().map_or(String::new(), |name| format!("{name}, "));
                console.text(format!(
                    "FAIL  {member}line {}, depth {depth}: expected {expected}, found {found}  {fen}",
                    case.line
                ))?;
                let (line, fen, file) = (case.line, fen.clone(), case.member.clone());
                failures.push(Failure { line, fen, depth, expected, found, file });
            }
        }
        if failures.len() == earlier_failures && !skipped {
            console.text(format!("ok    {fen}"))?;
        }
    }
    ensure!(checked > 0, "{} has no count to check up to depth {deepest}", path.display());
    let (passed, failed) = (checked - failures.len(), failures.len());
    let lost =
        if unread > 0 { format!(", and {unread} more could not be read") } else { String::new() };
    console
        .text(format!("{passed} of {checked} counts are right ({} paths){lost}", grouped(nodes)))?;
    console.value(SuiteResult {
        nodes,
        passed,
        failed,
        chess960_skipped: chess960,
        unread,
        failures,
    })?;
    Ok(if failed == 0 && unread > 0 { Status::BadInput } else { Status::of_check(failed == 0) })
}
