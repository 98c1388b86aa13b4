//! `chessbyte solve --list`: a verdict for each position, and a check of what its line claims.

use std::path::Path;

use indicatif::ProgressBar;
use serde_json::json;

use super::answer::Answer;
use super::args;
use super::console::{Console, Status, note};
use crate::notation::list::PositionList;
use crate::rules::Position;
use crate::solve::stipulation::{Judgement, Stipulation};
use crate::support::on_one_line;

#[derive(Default)]
struct Count {
    solved: u64,
    unknown: u64,
    right: u64,
    wrong: u64,
    unsettled: u64,
}

pub fn solve_list(
    console: &mut Console,
    path: &Path,
    bar: &ProgressBar,
    mut solve: impl FnMut(Position) -> anyhow::Result<Answer>,
) -> anyhow::Result<Status> {
    let mut list = PositionList::new(args::lines(path)?);
    let (mut count, mut rejected, mut results) = (Count::default(), None, Vec::new());
    while let Some(read) = list.next() {
        let operations = read.as_ref().map(|it| it.operations.clone()).unwrap_or_default();
        let answer = match list.play(read) {
            Ok(game) => solve(*game.position())?,
            Err(error) => {
                rejected = Some(bar.suspend(|| console.reject(error)));
                continue;
            }
        };
        *(if answer.solved.is_ok() { &mut count.solved } else { &mut count.unknown }) += 1;
        let (stipulation, mut result) = (Stipulation::of(&operations), answer.describe());
        let name = stipulation.id.map(|id| format!("{}: ", on_one_line(id)));
        let mut text = format!("{}{}  {}", name.unwrap_or_default(), answer.root, answer.summary());
        stipulation.id.iter().for_each(|&id| result["id"] = id.into());
        // The claims are about mate, and say nothing of an aim.
        let claims = stipulation.claims.iter().filter(|_| answer.aim.is_none()).map(|&claim| {
            let (counter, verdict, reason) =
                match stipulation.judge(claim, &answer.root, &answer.solved) {
                    Judgement::Right => (&mut count.right, "right", None),
                    Judgement::Wrong(why) => (&mut count.wrong, "wrong", Some(why)),
                    Judgement::Unsettled => (&mut count.unsettled, "unsettled", None),
                };
            *counter += 1;
            let why = reason.as_ref().map(|why| format!(": {why}")).unwrap_or_default();
            text += &format!("\n  {claim} is {verdict}{why}");
            json!({ "claim": claim.to_string(), "verdict": verdict, "reason": reason })
        });
        result["claims"] = claims.collect();
        text.extend(answer.table_of_moves().iter().map(|row| format!("\n  {row}")));
        bar.suspend(|| console.text(text))?;
        results.extend(console.json.then_some(result));
    }
    bar.finish_and_clear();
    console.value(results)?;
    let Count { solved, unknown, right, wrong, unsettled } = count;
    let claims = format!(" Claims: {right} right, {wrong} wrong, {unsettled} unsettled.");
    let has_claims = right + wrong + unsettled > 0;
    let summary = format!(
        "Positions: {solved} solved, {unknown} unknown.{}",
        if has_claims { &claims } else { "" }
    );
    console.text(format!("\n{summary}"))?;
    if console.json && wrong > 0 {
        note(summary);
    }
    Ok(rejected.unwrap_or(match count {
        Count { wrong: 1.., .. } => Status::CheckFailed,
        Count { unknown: 1.., .. } | Count { unsettled: 1.., .. } => Status::OutOfBudget,
        _ => Status::Done,
    }))
}
