//! `chessbyte solve --list`: a verdict for each position, and a check of what its line claims.

use std::fmt;
use std::path::Path;

use indicatif::ProgressBar;
use serde::Serialize;

use super::answer::SolverAnswer;
use super::args;
use super::console::{Console, Status, note};
use crate::notation::list::PositionList;
use crate::rules::Position;
use crate::solve::stipulation::{Judgement, Stipulation};
use crate::support::on_one_line;

pub fn solve_list(
    console: &mut Console,
    path: &Path,
    bar: &ProgressBar,
    mut solve: impl FnMut(Position) -> anyhow::Result<SolverAnswer>,
) -> anyhow::Result<Status> {
    let mut list = PositionList::new(args::lines(path)?);
    let mut totals = ListTotals::default();
    let mut rejected = None;
    let mut results = Vec::new();
    while let Some(read) = list.next() {
        let operations = match &read {
            Ok(reading) => reading.operations.clone(),
            Err(_) => String::new(),
        };
        let answer = match list.play(read) {
            Ok(game) => solve(*game.position())?,
            Err(error) => {
                rejected = Some(bar.suspend(|| console.reject(error)));
                continue;
            }
        };
        let result = JudgedAnswer::new(answer, &Stipulation::of(&operations));
        for JudgedClaim { claim, judgement, .. } in &result.claims {
            if let Judgement::Unreadable(why) = judgement {
                let error = list.lines.fault(format!("{claim} is unreadable: {why}"));
                rejected = Some(bar.suspend(|| console.reject(error)));
            }
        }
        totals.add(&result);
        if console.json {
            results.push(result);
        } else {
            bar.suspend(|| console.text(result))?;
        }
    }
    bar.finish_and_clear();
    console.value(results)?;
    console.text(format!("\n{totals}"))?;
    if console.json && totals.wrong > 0 {
        note(&totals);
    }
    Ok(rejected.unwrap_or(totals.status()))
}

/// The answer for one line of a list, and what has become of the line's claims.
#[derive(Serialize)]
struct JudgedAnswer {
    #[serde(flatten)]
    answer: SolverAnswer,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<String>,
    claims: Vec<JudgedClaim>,
}

#[derive(Serialize)]
struct JudgedClaim {
    claim: String,
    verdict: &'static str,
    reason: Option<String>,
    #[serde(skip)]
    judgement: Judgement,
}

impl JudgedClaim {
    fn new(claim: String, judgement: Judgement) -> Self {
        let (verdict, reason) = match &judgement {
            Judgement::Right => ("right", None),
            Judgement::Wrong(why) => ("wrong", Some(why.clone())),
            Judgement::Unsettled => ("unsettled", None),
            Judgement::Unreadable(why) => ("unreadable", Some(why.clone())),
        };
        Self { claim, verdict, reason, judgement }
    }
}

impl JudgedAnswer {
    fn new(answer: SolverAnswer, stipulation: &Stipulation) -> Self {
        let mut claims = Vec::new();
        // The claims are about mate, and say nothing of an aim.
        if answer.aim.is_none() {
            for &claim in &stipulation.claims {
                let judgement = stipulation.judge(claim, &answer.root, &answer.solved);
                claims.push(JudgedClaim::new(claim.to_string(), judgement));
            }
        }
        Self { answer, id: stipulation.id.map(str::to_owned), claims }
    }
}

impl fmt::Display for JudgedAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(id) = &self.id {
            write!(f, "{}: ", on_one_line(id))?;
        }
        write!(f, "{}  {}", self.answer.root, self.answer.summary())?;
        for JudgedClaim { claim, verdict, reason, .. } in &self.claims {
            write!(f, "\n  {claim} is {verdict}")?;
            if let Some(reason) = reason {
                write!(f, ": {reason}")?;
            }
        }
        for row in self.answer.table_of_moves() {
            write!(f, "\n  {row}")?;
        }
        Ok(())
    }
}

#[derive(Default)]
struct ListTotals {
    solved: u64,
    unknown: u64,
    right: u64,
    wrong: u64,
    unsettled: u64,
}

impl ListTotals {
    fn add(&mut self, result: &JudgedAnswer) {
        match result.answer.solved {
            Ok(_) => self.solved += 1,
            Err(_) => self.unknown += 1,
        }
        for claim in &result.claims {
            match claim.judgement {
                Judgement::Right => self.right += 1,
                Judgement::Wrong(_) => self.wrong += 1,
                Judgement::Unsettled => self.unsettled += 1,
                Judgement::Unreadable(_) => {}
            }
        }
    }

    const fn status(&self) -> Status {
        if self.wrong > 0 {
            Status::CheckFailed
        } else if self.unknown > 0 || self.unsettled > 0 {
            Status::OutOfBudget
        } else {
            Status::Done
        }
    }
}

impl fmt::Display for ListTotals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { solved, unknown, right, wrong, unsettled } = self;
        write!(f, "Positions: {solved} solved, {unknown} unknown.")?;
        if right + wrong + unsettled > 0 {
            write!(f, " Claims: {right} right, {wrong} wrong, {unsettled} unsettled.")?;
        }
        Ok(())
    }
}
