//! What an EPD line claims of its position, and whether that is so.

use std::fmt;

use super::claim::Rank;
use super::solution::{Solution, Unknown};
use crate::notation::{after_word, split_operations};
use crate::rules::{Color, Position};
use crate::support::excerpt;

/// The operations that the solver reads.
pub struct Stipulation<'a> {
    pub id: Option<&'a str>,
    pub claims: Vec<Claimed<'a>>,
}

/// Each with its operand as it is written.
#[derive(Clone, Copy)]
pub enum Claimed<'a> {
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
        let (mut id, mut claims) = (None, Vec::new());
        for operation in split_operations(operations) {
            let operand = |name| after_word(operation, name).map(|it| it.trim_matches('"'));
            id = id.or(operand("id"));
            claims.extend(operand("dm").map(Claimed::Mate));
            let words = operand("bm").unwrap_or_default().split([' ', '\t', ',']);
            // Collections of mates write `bm #3` for `dm 3`.
            claims.extend(
                words
                    .filter(|word| !word.is_empty())
                    .map(|word| word.strip_prefix('#').map_or(Claimed::Best(word), Claimed::Mate)),
            );
        }
        Self { id, claims }
    }

    pub fn judge(
        &self,
        claim: Claimed,
        root: &Position,
        solved: &Result<Solution, Unknown>,
    ) -> Judgement {
        match claim {
            Claimed::Mate(moves) => match moves.trim().parse::<i16>() {
                Ok(moves) => judge_mate(moves, root.turn(), solved),
                Err(_) => Judgement::Wrong("that is not a number of moves".to_owned()),
            },
            Claimed::Best(word) => {
                let has_mate = self.claims.iter().any(|claim| matches!(claim, Claimed::Mate(_)));
                judge_move(word, has_mate, root, solved)
            }
        }
    }
}

fn judge_mate(moves: i16, mover: Color, solved: &Result<Solution, Unknown>) -> Judgement {
    let (winner, moves) = (if moves > 0 { mover } else { !mover }, moves.unsigned_abs());
    let claimed_plies = (2 * u32::from(moves)).saturating_sub((winner == mover).into());
    let wrong = |why: String| Judgement::Wrong(why);
    match solved {
        Err(unknown)
            if unknown.plies_searched > 0 && u32::from(unknown.plies_searched) >= claimed_plies =>
        {
            wrong(format!("there is no mate in {moves}"))
        }
        Err(_) => Judgement::Unsettled,
        Ok(Solution { winner: None, .. }) => wrong("it is a draw".to_owned()),
        Ok(Solution { winner: Some(other), .. }) if *other != winner => {
            wrong(format!("{other} wins"))
        }
        Ok(solution) => match solution.plies.map(|plies: Rank| plies.div_ceil(2)) {
            Some(found) if solution.quickest && found == moves => Judgement::Right,
            Some(found) if solution.quickest || found < moves => {
                wrong(format!("{winner} mates in {found}"))
            }
            _ => Judgement::Unsettled,
        },
    }
}

/// A study's move must keep the result, and a problem's must be a key.
fn judge_move(
    word: &str,
    has_mate: bool,
    root: &Position,
    solved: &Result<Solution, Unknown>,
) -> Judgement {
    let (mv, solution) = match (root.parse_move(word), solved) {
        (Err(why), _) => return Judgement::Wrong(why.to_string()),
        (_, Err(_)) => return Judgement::Unsettled,
        (Ok(mv), Ok(solution)) => (mv, solution),
    };
    let is_problem = solution.winner == Some(root.turn()) && (has_mate || !solution.all_keeping);
    match &solution.keys {
        _ if solution.all_keeping && !solution.keeping.contains(&mv) => {
            Judgement::Wrong("it does not keep the result".to_owned())
        }
        Some(keys) if is_problem && !keys.contains(&mv) => {
            let moves = solution.mate().unwrap_or_default();
            Judgement::Wrong(format!("it does not mate in {moves}"))
        }
        None if is_problem && !(solution.quickest && solution.line.first() == Some(&mv)) => {
            Judgement::Unsettled
        }
        _ if solution.keeping.contains(&mv) => Judgement::Right,
        _ => Judgement::Unsettled,
    }
}

impl fmt::Display for Claimed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mate(moves) => write!(f, "dm {}", excerpt(moves)),
            Self::Best(mv) => write!(f, "bm {}", excerpt(mv)),
        }
    }
}
