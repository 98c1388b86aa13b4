//! `perft --against`: follows the first difference from another engine's count down to a move.

use std::fmt;
use std::time::Instant;

use serde::Serialize;

use super::counts::count_paths;
use super::rival::{Division, Rival};
use crate::cli::console::{Console, Status, grouped, spinner};
use crate::notation::UciMove;
use crate::rules::perft::{PerftCounter, total};
use crate::rules::{Game, Move, Position};

/// Goes a ply deeper at a time, so that the line to a difference is as short as can be.
pub fn check_rival(
    console: &mut Console,
    perft: &PerftCounter,
    rival: Rival,
    game: &Game,
    deepest: u8,
    started: Instant,
) -> anyhow::Result<Status> {
    let mut counters = BothEngines { perft, rival };
    let mut depth = 1;
    loop {
        let DepthComparison { nodes, difference } = compare(&mut counters, game, depth)?;
        let result = RivalResult {
            depth,
            nodes,
            engine: &counters.rival.name,
            agrees: difference.is_none(),
            difference,
            seconds: started.elapsed().as_secs_f64(),
        };
        if depth >= deepest || !result.agrees {
            console.show(&result)?;
            return Ok(Status::of_check(result.agrees));
        }
        console.text(&result)?;
        depth += 1;
    }
}

#[derive(Serialize)]
struct RivalResult<'a> {
    depth: u8,
    nodes: u128,
    engine: &'a str,
    agrees: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<Difference>,
    seconds: f64,
}

impl fmt::Display for RivalResult<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "depth {}: {} paths, and {} ", self.depth, grouped(self.nodes), self.engine)?;
        match &self.difference {
            None => write!(f, "agrees"),
            Some(difference) => write!(f, "differs\n\n{}", difference.describe(self.engine)),
        }
    }
}

/// The two sides of the comparison. Each divides a count at a depth of 1 or more.
trait Counters {
    fn ours(&mut self, position: &Position, depth: u8) -> anyhow::Result<Vec<(Move, u128)>>;

    /// `position` is a UCI command, and `paths` is our total.
    fn theirs(&mut self, position: &str, depth: u8, paths: u128) -> anyhow::Result<Division>;
}

struct BothEngines<'a> {
    perft: &'a PerftCounter,
    rival: Rival,
}

impl Counters for BothEngines<'_> {
    fn ours(&mut self, position: &Position, depth: u8) -> anyhow::Result<Vec<(Move, u128)>> {
        Ok(count_paths(self.perft, position, depth)?.by_move)
    }

    fn theirs(&mut self, position: &str, depth: u8, paths: u128) -> anyhow::Result<Division> {
        let _waiting = spinner().with_message(format!("waiting for {}", self.rival.name));
        self.rival.divide(position, depth, paths)
    }
}

/// A position in which the rival goes wrong.
#[derive(Debug, Serialize)]
struct Difference {
    /// The moves that lead here from the position that was given.
    moves: Vec<Move>,
    fen: String,
    #[serde(skip)]
    position: Position,
    /// The UCI commands that show the fault.
    commands: [String; 2],
    #[serde(flatten)]
    fault: RivalFault,
}

#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "fault", rename_all = "snake_case")]
enum RivalFault {
    /// The list of moves is wrong. `from_fen` is set if it is wrong too when the position is given as
    /// a FEN alone.
    Moves { missing: Vec<Move>, extra: Vec<String>, from_fen: bool },
    /// The count below the last move is wrong, though all is right in the position after that move.
    Count { expected: u128, found: u128 },
    /// The count for each move is right, and their total is not.
    Total { expected: u128, found: u128 },
}

struct DepthComparison {
    /// Our total.
    nodes: u128,
    /// The first difference, if there is one.
    difference: Option<Difference>,
}

fn compare(
    counters: &mut impl Counters,
    game: &Game,
    depth: u8,
) -> anyhow::Result<DepthComparison> {
    let ours = counters.ours(game.position(), depth)?;
    let nodes = total(&ours);
    let command = position_command(game);
    let theirs = counters.theirs(&command, depth, nodes)?;
    let difference_at = |game: &Game, fault| Difference {
        moves: game.moves().to_vec(),
        fen: game.position().to_string(),
        position: *game.position(),
        commands: [command.clone(), format!("go perft {depth}")],
        fault,
    };
    let difference = if let Some(WrongMoves { missing, extra }) = wrong_moves(&ours, &theirs) {
        let fen_alone = position_command(&Game::new(*game.position()));
        let from_fen = game.moves().is_empty()
            || wrong_moves(&ours, &counters.theirs(&fen_alone, 1, 0)?).is_some();
        Some(difference_at(game, RivalFault::Moves { missing, extra, from_fen }))
    } else if let Some((mv, fault)) = first_wrong_count(&ours, &theirs) {
        let mut game = game.clone();
        game.push(mv);
        let deeper = if depth > 1 { compare(counters, &game, depth - 1)?.difference } else { None };
        Some(deeper.unwrap_or_else(|| difference_at(&game, fault)))
    } else if theirs.total != nodes {
        Some(difference_at(game, RivalFault::Total { expected: nodes, found: theirs.total }))
    } else {
        None
    };
    Ok(DepthComparison { nodes, difference })
}

/// The UCI command for a game. It gives the moves, so that a fault in making them shows.
fn position_command(game: &Game) -> String {
    let start = game.positions()[0];
    let command = if start == Position::start() {
        "position startpos".to_owned()
    } else {
        format!("position fen {start}")
    };
    if game.moves().is_empty() {
        command
    } else {
        format!("{command} moves {}", in_coordinates(game.moves()))
    }
}

fn in_coordinates(moves: &[Move]) -> String {
    let moves: Vec<_> = moves.iter().map(Move::to_string).collect();
    moves.join(" ")
}

struct WrongMoves {
    /// The legal moves that the rival lacks.
    missing: Vec<Move>,
    /// The rival's moves that are not legal, or that it lists again.
    extra: Vec<String>,
}

fn wrong_moves(ours: &[(Move, u128)], theirs: &Division) -> Option<WrongMoves> {
    let mut missing: Vec<_> = ours.iter().map(|&(mv, _)| mv).collect();
    let mut extra = Vec::new();
    for &(listed, _) in &theirs.moves {
        if let Some(index) = missing.iter().position(|&mv| UciMove::from(mv) == listed) {
            missing.remove(index);
        } else {
            extra.push(listed.to_string());
        }
    }
    if missing.is_empty() && extra.is_empty() { None } else { Some(WrongMoves { missing, extra }) }
}

/// The first move below which the counts differ, and that fault.
fn first_wrong_count(ours: &[(Move, u128)], theirs: &Division) -> Option<(Move, RivalFault)> {
    for &(mv, expected) in ours {
        let listed = theirs.moves.iter().find(|(listed, _)| *listed == UciMove::from(mv));
        if let Some(&(_, found)) = listed
            && found != expected
        {
            return Some((mv, RivalFault::Count { expected, found }));
        }
    }
    None
}

impl Difference {
    /// `name` is the rival's.
    fn describe(&self, name: &str) -> String {
        let mut lines = Vec::new();
        if !self.moves.is_empty() {
            lines.push(format!("moves     {}", in_coordinates(&self.moves)));
        }
        lines.push(format!("position  {}", self.fen));
        match &self.fault {
            RivalFault::Moves { missing, extra, from_fen } => {
                lines.extend(missing.iter().map(|&mv| self.describe_missing(name, mv)));
                lines.extend(extra.iter().map(|mv| self.describe_extra(name, mv)));
                if !from_fen {
                    let hint = "Given only the FEN it lists the right moves, so look at how it makes a move.";
                    lines.push(hint.to_owned());
                }
            }
            RivalFault::Count { expected, found } => lines.push(format!(
                "{name} counts {found} paths through the last move, and there are {expected}.\n\
                No list of moves is wrong when it is asked there, so look at how it takes a move \
                back, or at its table."
            )),
            RivalFault::Total { expected, found } => lines.push(format!(
                "{name} has the right count for each move, but gives their total as {found}, not {expected}."
            )),
        }
        let [position, go] = &self.commands;
        lines.push(format!("\nTo see it:\n  {position}\n  {go}"));
        lines.join("\n")
    }

    fn describe_missing(&self, name: &str, mv: Move) -> String {
        format!("{name} misses {mv} ({}).", self.position.san(mv).unwrap_or_default())
    }

    fn describe_extra(&self, name: &str, mv: &str) -> String {
        if self.position.legal_moves().any(|legal| legal.to_string() == mv) {
            format!("{name} has an extra {mv}: it lists that move again.")
        } else {
            format!("{name} has an extra {mv}, which is not legal.")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::{KIWIPETE, game};

    /// Spoils a list of moves, given the game and how many plies deep the count is.
    type Bug = fn(&Game, usize, &mut Vec<Move>);

    struct BuggyEngine(Bug);

    impl BuggyEngine {
        fn divide(&self, game: &mut Game, ply: usize, depth: u8) -> Vec<(UciMove, u128)> {
            let mut moves = game.position().legal_moves().collect();
            self.0(game, ply, &mut moves);
            let mut counts = Vec::new();
            for mv in moves {
                let mut paths = 1;
                if depth > 1 {
                    game.push(mv);
                    paths =
                        self.divide(game, ply + 1, depth - 1).iter().map(|(_, count)| count).sum();
                    game.take_back();
                }
                counts.push((mv.into(), paths));
            }
            counts
        }
    }

    impl Counters for BuggyEngine {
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

    fn found(start: &str, depth: u8, bug: Bug) -> String {
        let comparison = compare(&mut BuggyEngine(bug), &game(start, ""), depth).unwrap();
        comparison.difference.unwrap().describe("It")
    }

    #[test]
    fn a_sound_engine_agrees() {
        let comparison = compare(&mut BuggyEngine(|_, _, _| ()), &game(KIWIPETE, ""), 2).unwrap();
        assert!(comparison.difference.is_none());
        assert_eq!(comparison.nodes, 2_039);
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
    fn a_fault_that_shows_only_within_a_count_is_reported_as_a_wrong_count() {
        let text = found("startpos", 2, |_, ply, moves| moves.truncate(20 - ply));
        assert!(
            text.contains("It counts 19 paths through the last move, and there are 20"),
            "{text}"
        );
        assert!(text.ends_with("position startpos\n  go perft 2"), "{text}");
    }
}
