//! What an EPD line claims of its position, and whether that is so.

use super::solution::{Solution, Unknown};
use crate::notation::MoveError;
use crate::notation::epd::{self, EpdClaim};
use crate::rules::{Color, Move, Position};

/// The operations that the solver reads.
pub struct Stipulation<'a> {
    pub id: Option<&'a str>,
    pub claims: Vec<EpdClaim<'a>>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Judgement {
    Right,
    Wrong(String),
    Unsettled,
    /// The operand is no move or number, so nothing is claimed.
    Unreadable(String),
}

impl<'a> Stipulation<'a> {
    pub fn of(operations: &'a str) -> Self {
        Self { id: epd::id(operations), claims: epd::claims(operations) }
    }

    pub fn judge(
        &self,
        claim: EpdClaim,
        root: &Position,
        solved: &Result<Solution, Unknown>,
    ) -> Judgement {
        let word = match claim {
            EpdClaim::Best(word) | EpdClaim::Avoid(word) => word,
            EpdClaim::Mate(moves) => {
                return match moves.parse::<i16>() {
                    Ok(moves) => judge_mate(moves, root.turn(), solved),
                    Err(_) => Judgement::Unreadable("that is not a number of moves".to_owned()),
                };
            }
        };
        let mv = match root.parse_move(word) {
            Ok(mv) => mv,
            Err(why @ MoveError::Illegal(..)) => return Judgement::Wrong(why.to_string()),
            Err(why) => return Judgement::Unreadable(why.to_string()),
        };
        let Ok(solution) = solved else { return Judgement::Unsettled };
        match (claim, self.judge_move(mv, root.turn(), solution)) {
            (EpdClaim::Avoid(_), Judgement::Right) => {
                Judgement::Wrong("it is among the best moves".to_owned())
            }
            (EpdClaim::Avoid(_), Judgement::Wrong(_)) => Judgement::Right,
            (_, as_best_move) => as_best_move,
        }
    }

    /// A study's move must keep the result, and a problem's must be a key.
    fn judge_move(&self, mv: Move, mover: Color, solution: &Solution) -> Judgement {
        let keeps_result = solution.keeping.contains(&mv);
        if solution.all_keeping && !keeps_result {
            return Judgement::Wrong("it does not keep the result".to_owned());
        }
        let claims_mate = self.claims.iter().any(|claim| matches!(claim, EpdClaim::Mate(_)));
        let is_problem = solution.winner == Some(mover) && (claims_mate || !solution.all_keeping);
        if is_problem {
            if let Some(keys) = &solution.keys {
                if !keys.contains(&mv) {
                    let moves = solution.mate().unwrap_or_default();
                    return Judgement::Wrong(format!("it does not mate in {moves}"));
                }
            } else if !solution.quickest || solution.line.first() != Some(&mv) {
                return Judgement::Unsettled;
            }
        }
        if keeps_result { Judgement::Right } else { Judgement::Unsettled }
    }
}

fn judge_mate(moves: i16, mover: Color, solved: &Result<Solution, Unknown>) -> Judgement {
    let winner = if moves > 0 { mover } else { !mover };
    let moves = moves.unsigned_abs();
    let solution = match solved {
        Ok(solution) => solution,
        Err(unknown) => {
            let claimed_plies = (2 * u32::from(moves)).saturating_sub((winner == mover).into());
            let searched = u32::from(unknown.plies_searched);
            if searched > 0 && searched >= claimed_plies {
                return Judgement::Wrong(format!("there is no mate in {moves}"));
            }
            return Judgement::Unsettled;
        }
    };
    match (solution.winner, solution.value().mate_at_most()) {
        (None, _) => Judgement::Wrong("it is a draw".to_owned()),
        (Some(other), _) if other != winner => Judgement::Wrong(format!("{other} wins")),
        (_, Some(found)) if solution.quickest && found == moves => Judgement::Right,
        (_, Some(found)) if solution.quickest || found < moves => {
            Judgement::Wrong(format!("{winner} mates in {found}"))
        }
        _ => Judgement::Unsettled,
    }
}
