//! What an EPD line claims of its position, and whether that is so.

use std::fmt;

use super::solution::{Solution, Unknown};
use crate::notation::{after_word, split_operations};
use crate::rules::{Color, Move, Position};
use crate::support::excerpt;

/// The operations that the solver reads.
pub struct Stipulation<'a> {
    pub id: Option<&'a str>,
    pub claims: Vec<EpdClaim<'a>>,
}

/// A claim, with its operand as it is written.
#[derive(Clone, Copy)]
pub enum EpdClaim<'a> {
    /// `dm`: the mover mates in so many moves and no fewer, or if negative is mated.
    Mate(&'a str),
    /// One move of `bm`.
    Best(&'a str),
}

#[derive(Debug, PartialEq, Eq)]
pub enum Judgement {
    Right,
    Wrong(String),
    Unsettled,
}

impl<'a> Stipulation<'a> {
    pub fn of(operations: &'a str) -> Self {
        let mut id = None;
        let mut claims = Vec::new();
        for operation in split_operations(operations) {
            if id.is_none() {
                id = operand(operation, "id");
            }
            if let Some(moves) = operand(operation, "dm") {
                claims.push(EpdClaim::Mate(moves));
            }
            let words = operand(operation, "bm").unwrap_or_default().split([' ', '\t', ',']);
            for word in words.filter(|word| !word.is_empty()) {
                // Collections of mates write `bm #3` for `dm 3`.
                claims.push(match word.strip_prefix('#') {
                    Some(moves) => EpdClaim::Mate(moves),
                    None => EpdClaim::Best(word),
                });
            }
        }
        Self { id, claims }
    }

    pub fn judge(
        &self,
        claim: EpdClaim,
        root: &Position,
        solved: &Result<Solution, Unknown>,
    ) -> Judgement {
        match claim {
            EpdClaim::Mate(moves) => match moves.trim().parse::<i16>() {
                Ok(moves) => judge_mate(moves, root.turn(), solved),
                Err(_) => Judgement::Wrong("that is not a number of moves".to_owned()),
            },
            EpdClaim::Best(word) => match (root.parse_move(word), solved) {
                (Err(why), _) => Judgement::Wrong(why.to_string()),
                (Ok(_), Err(_)) => Judgement::Unsettled,
                (Ok(mv), Ok(solution)) => self.judge_move(mv, root.turn(), solution),
            },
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

/// The operation's operand without its quotes, if the operation has this opcode.
fn operand<'a>(operation: &'a str, opcode: &str) -> Option<&'a str> {
    Some(after_word(operation, opcode)?.trim_matches('"'))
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

impl fmt::Display for EpdClaim<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mate(moves) => write!(f, "dm {}", excerpt(moves)),
            Self::Best(mv) => write!(f, "bm {}", excerpt(mv)),
        }
    }
}
