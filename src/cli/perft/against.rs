//! `perft --against`: follows the first difference from another engine's count down to a move.

use serde::Serialize;

use super::rival::Division;
use crate::notation::UciMove;
use crate::rules::{Game, Move, Position};

/// The two counters. Each is given a position, a depth of 1 or more, and the rival also our total.
pub trait Counters {
    fn ours(&mut self, position: &Position, depth: u8) -> anyhow::Result<Vec<(Move, u128)>>;

    fn theirs(&mut self, position: &str, depth: u8, paths: u128) -> anyhow::Result<Division>;
}

#[derive(Debug, Serialize)]
pub struct Difference {
    /// From the position that was given.
    pub moves: Vec<Move>,
    pub fen: String,
    /// The commands that show it.
    pub commands: [String; 2],
    #[serde(flatten)]
    pub fault: Fault,
}

#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "fault", rename_all = "snake_case")]
pub enum Fault {
    /// `from_fen` says whether the list is wrong too when the position is given without moves.
    Moves { missing: Vec<Move>, extra: Vec<String>, from_fen: bool },
    /// It counts another number below the last move than when it is given the position after it.
    Count { expected: u128, found: u128 },
    /// Its counts for the moves are right, and their total is not.
    Total { expected: u128, found: u128 },
}

/// The first difference at this depth, if there is one, and our total.
pub fn compare(
    counters: &mut impl Counters,
    game: &Game,
    depth: u8,
) -> anyhow::Result<(Option<Difference>, u128)> {
    let ours = counters.ours(game.position(), depth)?;
    let (position, expected) = (position_command(game), crate::rules::perft::total(&ours));
    let theirs = counters.theirs(&position, depth, expected)?;
    let here = |game: &Game, fault| Difference {
        moves: game.moves().to_vec(),
        fen: game.position().to_string(),
        commands: [position.clone(), format!("go perft {depth}")],
        fault,
    };
    let (missing, extra) = unmatched(&ours, &theirs);
    let differing = ours.iter().find_map(|&(mv, expected)| {
        let &(_, found) = theirs.moves.iter().find(|(other, _)| *other == UciMove::from(mv))?;
        (found != expected).then_some((mv, Fault::Count { expected, found }))
    });
    let difference = if !missing.is_empty() || !extra.is_empty() {
        let alone = position_command(&Game::new(*game.position()));
        let from_fen = game.moves().is_empty() || {
            let (missing, extra) = unmatched(&ours, &counters.theirs(&alone, 1, 0)?);
            !missing.is_empty() || !extra.is_empty()
        };
        Some(here(game, Fault::Moves { missing, extra, from_fen }))
    } else if let Some((mv, fault)) = differing {
        let mut game = game.clone();
        game.push(mv);
        let deeper = if depth > 1 { compare(counters, &game, depth - 1)?.0 } else { None };
        deeper.or_else(|| Some(here(&game, fault)))
    } else {
        let found = theirs.total;
        (found != expected).then(|| here(game, Fault::Total { expected, found }))
    };
    Ok((difference, expected))
}

/// With the moves, so that a fault in making them shows.
fn position_command(game: &Game) -> String {
    let start = match game.positions()[0] {
        start if start == Position::start() => "position startpos".to_owned(),
        start => format!("position fen {start}"),
    };
    let moves = String::from_iter(game.moves().iter().map(|mv| format!(" {mv}")));
    if moves.is_empty() { start } else { format!("{start} moves{moves}") }
}

/// Our moves that they lack, and theirs that we lack or that they list again.
fn unmatched(ours: &[(Move, u128)], theirs: &Division) -> (Vec<Move>, Vec<String>) {
    let (mut missing, mut extra) = (Vec::from_iter(ours.iter().map(|&(mv, _)| mv)), Vec::new());
    for &(theirs, _) in &theirs.moves {
        match missing.iter().position(|&mv| UciMove::from(mv) == theirs) {
            Some(place) => _ = missing.remove(place),
            None => extra.push(theirs.to_string()),
        }
    }
    (missing, extra)
}

impl Difference {
    /// `position` is the one that [`Self::fen`] names.
    pub fn describe(&self, name: &str, position: &Position) -> String {
        let finding = match &self.fault {
            Fault::Moves { missing, extra, from_fen } => {
                let named = |&mv| format!("{mv} ({})", position.san(mv).unwrap_or_default());
                let is_legal = |text: &str| position.legal_moves().any(|mv| mv.to_string() == text);
                let missing = missing.iter().map(|mv| format!("{name} misses {}.", named(mv)));
                let extra = extra.iter().map(|mv| match is_legal(mv) {
                    true => format!("{name} has an extra {mv}: it lists that move again."),
                    false => format!("{name} has an extra {mv}, which is not legal."),
                });
                let hint =
                    "Given only the FEN it lists the right moves, so look at how it makes a move.";
                let hint = (!from_fen).then(|| hint.to_owned());
                Vec::from_iter(missing.chain(extra).chain(hint)).join("\n")
            }
            Fault::Count { expected, found } => format!(
                "{name} counts {found} paths through the last move, and there are {expected}.\n\
                No list of moves is wrong when it is asked there, so look at how it takes a move \
                back, or at its table."
            ),
            Fault::Total { expected, found } => format!(
                "{name} has the right count for each move, but gives their total as {found}, not {expected}."
            ),
        };
        let moves = Vec::from_iter(self.moves.iter().map(Move::to_string)).join(" ");
        let moves = if moves.is_empty() { moves } else { format!("moves     {moves}\n") };
        let [position, go] = &self.commands;
        format!("{moves}position  {}\n{finding}\n\nTo see it:\n  {position}\n  {go}", self.fen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::perft::PerftCounter;
    use crate::rules::testing::{KIWIPETE, game};

    /// An engine whose list of moves may be wrong, given the game and how far its count has gone in it.
    struct Planted(fn(&Game, usize, &mut Vec<Move>));

    impl Planted {
        fn divide(&self, game: &mut Game, ply: usize, depth: u8) -> Vec<(UciMove, u128)> {
            let mut moves = Vec::from_iter(game.position().legal_moves());
            self.0(game, ply, &mut moves);
            let below = |mv: Move| {
                if depth == 1 {
                    return (mv.into(), 1);
                }
                game.push(mv);
                let counts = self.divide(game, ply + 1, depth - 1);
                game.take_back();
                (mv.into(), counts.iter().map(|(_, count)| count).sum())
            };
            moves.into_iter().map(below).collect()
        }
    }

    impl Counters for Planted {
        fn ours(&mut self, position: &Position, depth: u8) -> anyhow::Result<Vec<(Move, u128)>> {
            Ok(PerftCounter::default().divide(position, depth))
        }

        fn theirs(&mut self, position: &str, depth: u8, _: u128) -> anyhow::Result<Division> {
            let (start, moves) = position.split_once(" moves ").unwrap_or((position, ""));
            let start = start.trim_start_matches("position ").trim_start_matches("fen ");
            let moves = self.divide(&mut game(start, moves), 0, depth);
            Ok(Division { total: moves.iter().map(|(_, count)| count).sum(), moves })
        }
    }

    fn found(start: &str, depth: u8, bug: fn(&Game, usize, &mut Vec<Move>)) -> String {
        let difference = compare(&mut Planted(bug), &game(start, ""), depth).unwrap().0.unwrap();
        difference.describe("It", &difference.fen.parse().unwrap())
    }

    #[test]
    fn a_sound_engine_agrees() {
        let (difference, total) =
            compare(&mut Planted(|_, _, _| ()), &game(KIWIPETE, ""), 2).unwrap();
        assert!(difference.is_none() && total == 2_039);
    }

    #[test]
    fn a_missing_move_is_named_with_the_way_to_it() {
        let text = found(KIWIPETE, 2, |_, _, moves| moves.retain(|mv| !mv.is_en_passant()));
        assert!(text.starts_with("moves     a2a4\nposition  r3k2r/"), "{text}");
        assert!(text.contains("It misses b4a3 (bxa3).\n\n"), "{text}");
        assert!(text.ends_with(" moves a2a4\n  go perft 1"), "{text}");
    }

    #[test]
    fn an_extra_move_is_illegal_or_listed_twice() {
        let text = found("startpos", 1, |_, _, moves| moves.push(moves[0]));
        assert!(text.contains("it lists that move again"), "{text}");
        let text = found("startpos", 2, |game, _, moves| moves.extend(game.moves().last()));
        assert!(text.contains("an extra b1a3, which is not legal.\nGiven only the FEN"), "{text}");
    }

    #[test]
    fn a_fault_that_shows_only_within_a_count_is_said_to() {
        let text = found("startpos", 2, |_, ply, moves| moves.truncate(20 - ply));
        assert!(
            text.contains("It counts 19 paths through the last move, and there are 20"),
            "{text}"
        );
        assert!(text.ends_with("position startpos\n  go perft 2"), "{text}");
    }
}
