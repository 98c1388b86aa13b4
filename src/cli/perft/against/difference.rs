//! Follows a difference between two counts down to one position.

use serde::Serialize;

use super::layout::{Division, PerftQuestion};
use super::rival::{Rival, position_command};
use crate::cli::perft::counts::count_paths;
use crate::notation::UciMove;
use crate::notation::uci_move::in_coordinates;
use crate::rules::perft::{PerftCounter, total};
use crate::rules::{Bitboard, Game, Move, Position, Role, possibilities};

/// A position in which the rival goes wrong.
#[derive(Debug, Serialize)]
pub struct Difference {
    /// The FEN from which `moves` lead here.
    start: String,
    moves: Vec<Move>,
    fen: String,
    #[serde(skip)]
    position: Position,
    /// The UCI commands that show the fault.
    commands: [String; 2],
    #[serde(flatten)]
    fault: RivalFault,
}

/// `from_fen` is set if the fault shows too when the position is given as a FEN alone.
#[derive(Debug, Serialize)]
#[serde(tag = "fault", rename_all = "snake_case")]
enum RivalFault {
    /// The list of moves is wrong.
    Moves {
        #[serde(flatten)]
        wrong: WrongMoves,
        from_fen: bool,
    },
    /// The number of moves is wrong, and the rival does not show which they are.
    MoveCount { expected: u128, found: u128, from_fen: bool },
    /// The count below the last move is wrong, though all is right in the position after that move.
    Count { expected: u128, found: u128 },
    /// The count for each move is right, and their total is not.
    Total { expected: u128, found: u128 },
}

#[derive(Debug, Serialize)]
struct WrongMoves {
    /// The legal moves that the rival lacks.
    missing: Vec<Move>,
    /// The rival's moves that are not legal, or that it lists again.
    extra: Vec<String>,
}

pub struct DepthComparison {
    /// Our total.
    pub nodes: u128,
    /// The first difference, if there is one.
    pub difference: Option<Difference>,
}

pub struct BothEngines<'a> {
    pub perft: &'a PerftCounter,
    pub rival: Rival,
}

/// Both engines' answers to one question.
struct BothAnswers {
    ours: Vec<(Move, u128)>,
    theirs: Division,
}

impl BothAnswers {
    fn wrong_moves(&self) -> Option<WrongMoves> {
        let mut unlisted = self.ours.clone();
        let mut extra = Vec::new();
        for &(listed, _) in self.theirs.rows.as_ref()? {
            if let Some(index) = unlisted.iter().position(|&(mv, _)| UciMove::from(mv) == listed) {
                unlisted.remove(index);
            } else {
                extra.push(listed.to_string());
            }
        }
        // A move with no paths below it need not be listed.
        unlisted.retain(|&(_, count)| count > 0);
        let missing: Vec<_> = unlisted.into_iter().map(|(mv, _)| mv).collect();
        if missing.is_empty() && extra.is_empty() {
            None
        } else {
            Some(WrongMoves { missing, extra })
        }
    }

    /// The first move below which the counts differ, and that fault.
    fn first_wrong_count(&self) -> Option<(Move, RivalFault)> {
        let rows = self.theirs.rows.as_ref()?;
        for &(mv, expected) in &self.ours {
            if let Some(&(_, found)) = rows.iter().find(|(listed, _)| *listed == UciMove::from(mv))
                && found != expected
            {
                return Some((mv, RivalFault::Count { expected, found }));
            }
        }
        None
    }

    fn is_total_right(&self) -> bool {
        self.theirs.total == total(&self.ours)
    }
}

impl BothEngines<'_> {
    /// `depth` is 1 or more.
    pub fn compare(&mut self, game: &Game, depth: u8) -> anyhow::Result<DepthComparison> {
        let answers = self.ask(game, depth)?;
        let difference = self.follow(game, depth, &answers)?;
        Ok(DepthComparison { nodes: total(&answers.ours), difference })
    }

    fn ask(&mut self, game: &Game, depth: u8) -> anyhow::Result<BothAnswers> {
        self.ask_after(&position_command(game), game.position(), depth, None)
    }

    fn ask_after(
        &mut self,
        setup: &str,
        position: &Position,
        depth: u8,
        other_total: Option<u128>,
    ) -> anyhow::Result<BothAnswers> {
        let ours = count_paths(self.perft, position, depth)?.by_move;
        let question = PerftQuestion { position, depth, rows: &ours, other_total };
        let theirs = self.rival.divide(setup, &question)?;
        Ok(BothAnswers { ours, theirs })
    }

    fn follow(
        &mut self,
        game: &Game,
        depth: u8,
        answers: &BothAnswers,
    ) -> anyhow::Result<Option<Difference>> {
        let command = self.rival.command.filled_in(game.position(), depth);
        let difference_at = |place: &Game, fault| Difference {
            start: game.positions()[0].to_string(),
            moves: place.moves().to_vec(),
            fen: place.position().to_string(),
            position: *place.position(),
            commands: [position_command(game), command],
            fault,
        };
        if let Some(wrong) = answers.wrong_moves() {
            let from_fen = self.is_wrong_from_fen(game)?;
            return Ok(Some(difference_at(game, RivalFault::Moves { wrong, from_fen })));
        }
        if let Some((mv, fault)) = answers.first_wrong_count() {
            let next = after(game, mv);
            let deeper = if depth > 1 { self.compare(&next, depth - 1)?.difference } else { None };
            return Ok(Some(deeper.unwrap_or_else(|| difference_at(&next, fault))));
        }
        if answers.is_total_right() {
            return Ok(None);
        }
        let expected = total(&answers.ours);
        let found = answers.theirs.total;
        if answers.theirs.rows.is_none() {
            if depth == 1 {
                let fault = self.explain_move_count(game, expected, found)?;
                return Ok(Some(difference_at(game, fault)));
            }
            for &(mv, _) in &answers.ours {
                if let Some(deeper) = self.compare(&after(game, mv), depth - 1)?.difference {
                    return Ok(Some(deeper));
                }
            }
        }
        Ok(Some(difference_at(game, RivalFault::Total { expected, found })))
    }

    fn is_wrong_from_fen(&mut self, game: &Game) -> anyhow::Result<bool> {
        if game.moves().is_empty() {
            return Ok(true);
        }
        let answers = self.ask(&Game::new(*game.position()), 1)?;
        Ok(answers.wrong_moves().is_some() || !answers.is_total_right())
    }

    fn explain_move_count(
        &mut self,
        game: &Game,
        expected: u128,
        found: u128,
    ) -> anyhow::Result<RivalFault> {
        let from_fen = self.is_wrong_from_fen(game)?;
        // An engine may well die of a move that it does not know, and then it has shown nothing.
        if !self.rival.command.has_fen()
            && let Ok(Some(wrong)) = self.infer_wrong_moves(game, found)
        {
            return Ok(RivalFault::Moves { wrong, from_fen });
        }
        Ok(RivalFault::MoveCount { expected, found, from_fen })
    }

    /// Most engines ignore a move in `position` that is not in their list. That shows the list, which
    /// is believed only if it has the length that the engine gave.
    fn infer_wrong_moves(
        &mut self,
        game: &Game,
        length: u128,
    ) -> anyhow::Result<Option<WrongMoves>> {
        let length = usize::try_from(length)?;
        let mut missing: Vec<_> = game.position().legal_moves().collect();
        if length < missing.len() {
            let legal: Vec<_> = missing.iter().map(|&mv| UciMove::from(mv)).collect();
            let Some(ignored) = self.ignored_moves(game, legal, length)? else { return Ok(None) };
            missing.retain(|&mv| ignored.contains(&mv.into()));
            return Ok(Some(WrongMoves { missing, extra: Vec::new() }));
        }
        let mut illegal = plausible_illegal_moves(game.position());
        let surplus = length - missing.len();
        if surplus >= illegal.len() {
            return Ok(None);
        }
        let Some(ignored) = self.ignored_moves(game, illegal.clone(), surplus)? else {
            return Ok(None);
        };
        illegal.retain(|mv| !ignored.contains(mv));
        let extra = illegal.iter().map(UciMove::to_string).collect();
        Ok(Some(WrongMoves { missing: Vec::new(), extra }))
    }

    /// The moves after which the rival's counts stay as they were, if it makes just `made` of the others.
    fn ignored_moves(
        &mut self,
        game: &Game,
        mut moves: Vec<UciMove>,
        made: usize,
    ) -> anyhow::Result<Option<Vec<UciMove>>> {
        let ignored = moves.len() - made;
        // Two positions often have the same count at one depth, and seldom at two.
        for depth in [1, 2] {
            let unmoved = self.ask(game, depth)?.theirs.total;
            for mv in moves.clone() {
                if self.total_after(game, mv, depth, unmoved)? != unmoved {
                    moves.retain(|&other| other != mv);
                }
                if moves.len() < ignored {
                    return Ok(None);
                }
            }
        }
        Ok(if moves.len() == ignored { Some(moves) } else { None })
    }

    /// The rival's total after a move that may be illegal. `unmoved` is its total before.
    fn total_after(
        &mut self,
        game: &Game,
        mv: UciMove,
        depth: u8,
        unmoved: u128,
    ) -> anyhow::Result<u128> {
        let position = match mv.to_move(game.position()) {
            Ok(legal) => game.position().after(legal),
            Err(_) => *game.position(),
        };
        let joint = if game.moves().is_empty() { " moves " } else { " " };
        let setup = format!("{}{joint}{mv}", position_command(game));
        // Some engines ignore the whole of a command with a bad move.
        self.rival.set_up(game);
        Ok(self.ask_after(&setup, &position, depth, Some(unmoved))?.theirs.total)
    }
}

fn after(game: &Game, mv: Move) -> Game {
    let mut game = game.clone();
    game.push(mv);
    game
}

/// The moves that a man could make if checks, rights and a pawn's path were overlooked.
fn plausible_illegal_moves(position: &Position) -> Vec<UciMove> {
    let board = position.board();
    let us = board.turn;
    let mut moves = Vec::new();
    for (from, piece) in board.pieces().filter(|(_, piece)| piece.color == us) {
        let man = Bitboard::of(from);
        let targets = match piece.role {
            Role::Pawn => {
                possibilities::pawn(us, from) | man.forward(us) | man.forward(us).forward(us)
            }
            Role::King => possibilities::king(from) | man.left().left() | man.right().right(),
            role => possibilities::of(role, from, board.occupied()),
        };
        for to in targets - board.side(us) {
            if piece.role == Role::Pawn && Bitboard::END_RANKS.has(to) {
                let roles = [Role::Queen, Role::Rook, Role::Bishop, Role::Knight];
                moves.extend(roles.map(|role| UciMove { from, to, promotion: Some(role) }));
            } else {
                moves.push(UciMove { from, to, promotion: None });
            }
        }
    }
    moves.retain(|mv| mv.to_move(position).is_err());
    moves
}

impl Difference {
    /// `name` is the rival's.
    pub fn describe(&self, name: &str) -> String {
        let mut lines = Vec::new();
        if !self.moves.is_empty() {
            lines.push(format!("start     {}", self.start));
            lines.push(format!("moves     {}", in_coordinates(self.moves.iter().copied())));
        }
        lines.push(format!("position  {}", self.fen));
        match &self.fault {
            RivalFault::Moves { wrong, .. } => {
                lines.extend(wrong.missing.iter().map(|&mv| self.describe_missing(name, mv)));
                lines.extend(wrong.extra.iter().map(|mv| self.describe_extra(name, mv)));
            }
            RivalFault::MoveCount { expected, found, .. } => lines.push(format!(
                "{name} counts {found} moves, and does not show which. There are {expected}:\n  {}",
                in_coordinates(self.position.legal_moves())
            )),
            RivalFault::Count { expected, found } => lines.push(format!(
                "{name} counts {found} paths through the last move, and there are {expected}.\n\
                No list of moves is wrong when it is asked there, so look at how it makes a move \
                and takes it back, or at its table."
            )),
            RivalFault::Total { expected, found } => lines.push(format!(
                "{name} has the right count for each move, but gives their total as {found}, not {expected}.\n\
                Look at how it adds them up, or how it makes a move and takes it back."
            )),
        }
        if let RivalFault::Moves { from_fen: false, .. }
        | RivalFault::MoveCount { from_fen: false, .. } = self.fault
        {
            let hint = "Given only the FEN it has the right moves, so look at how it makes a move.";
            lines.push(hint.to_owned());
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
