//! The men that a line wins and loses, as a player would count them.

use std::cmp::Reverse;

use crate::eval::Material;
use crate::rules::{Color, Move, Position, Role, Square};

/// The most positions to look at in playing out the captures at the end of a line.
const MOST_NODES: u32 = 20_000;
/// Beyond all material.
const MATE: i32 = 1_000_000;

/// What a line comes to for its first mover. A promoted man that is taken again counts as a pawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct MaterialChange {
    /// By role: how many more men the mover takes than it gives.
    taken: [i32; 6],
    /// By role: the mover's promoted men that are still on the board, and its opponent's.
    promoted: [[i32; 6]; 2],
}

impl MaterialChange {
    pub fn of(start: &Position, moves: &[Move]) -> Self {
        let mut change = Self::default();
        let mut position = *start;
        let mut promoted_squares: Vec<Square> = Vec::new();
        for (ply, &mv) in moves.iter().enumerate() {
            let side = ply % 2;
            if let Some(mut victim) = position.board().victim(mv) {
                if promoted_squares.contains(&mv.to()) {
                    promoted_squares.retain(|&square| square != mv.to());
                    change.promoted[1 - side][victim as usize] -= 1;
                    victim = Role::Pawn;
                }
                change.taken[victim as usize] += if side == 0 { 1 } else { -1 };
            }
            if let Some(square) = promoted_squares.iter_mut().find(|square| **square == mv.from()) {
                *square = mv.to();
            }
            if let Some(role) = mv.promotion() {
                promoted_squares.push(mv.to());
                change.promoted[side][role as usize] += 1;
            }
            position = position.after(mv);
        }
        // A knight for a bishop is an even trade.
        let [knights, bishops] =
            [Role::Knight, Role::Bishop].map(|role| change.taken[role as usize]);
        if knights * bishops < 0 {
            let traded = knights.abs().min(bishops.abs());
            change.taken[Role::Knight as usize] -= traded * knights.signum();
            change.taken[Role::Bishop as usize] -= traded * bishops.signum();
        }
        change
    }

    /// The captures alone, by the usual worths of the men.
    fn balance(self) -> i32 {
        Role::ALL.iter().map(|&role| self.taken[role as usize] * Material::default().of(role)).sum()
    }

    pub fn is_loss(self) -> bool {
        let material = Material::default();
        let mut total = self.balance();
        for role in Role::ALL {
            let more = self.promoted[0][role as usize] - self.promoted[1][role as usize];
            total += more * (material.of(role) - material.of(Role::Pawn));
        }
        total < 0
    }

    /// "wins a rook for a knight". None if the line is even.
    pub fn phrase(self) -> Option<String> {
        let mut parts = Vec::new();
        match (self.men(1), self.men(-1)) {
            (None, None) => {}
            (Some(won), None) => parts.push(format!("wins {won}")),
            (None, Some(lost)) => parts.push(format!("loses {lost}")),
            (Some(won), Some(lost)) => parts.push(match self.balance() {
                ..0 => format!("loses {lost} for {won}"),
                0 => format!("gives {lost} for {won}"),
                1.. => format!("wins {won} for {lost}"),
            }),
        }
        for role in Role::ALL.into_iter().rev() {
            let [ours, theirs] = self.promoted.map(|men| men[role as usize]);
            let to = if role == Role::Queen { String::new() } else { format!(" to a {role}") };
            if ours > 0 {
                parts.push(format!("promotes {}{to}", count_of(ours, Role::Pawn)));
            }
            if theirs > 0 {
                parts.push(format!("lets {} promote{to}", count_of(theirs, Role::Pawn)));
            }
        }
        (!parts.is_empty()).then(|| parts.join(" and "))
    }

    /// The men that are won, for a sign of 1, or lost, for -1.
    fn men(self, sign: i32) -> Option<String> {
        let mut names = Vec::new();
        for role in Role::ALL.into_iter().rev() {
            let count = sign * self.taken[role as usize];
            if count > 0 {
                names.push(count_of(count, role));
            }
        }
        let last = names.pop()?;
        Some(if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) })
    }
}

fn count_of(count: i32, role: Role) -> String {
    match count {
        1 => format!("a {role}"),
        2 => format!("two {role}s"),
        _ => format!("{count} {role}s"),
    }
}

/// The worth of one side's men.
pub fn worth_of_men(position: &Position, side: Color, material: &Material) -> i32 {
    let worth = |role| material.of(role) * position.board().men(side, role).tally();
    Role::ALL.map(worth).iter().sum()
}

/// The worth of one side's men, less its opponent's.
pub fn balance(position: &Position, side: Color, material: &Material) -> i32 {
    worth_of_men(position, side, material) - worth_of_men(position, !side, material)
}

pub fn end_of(start: &Position, moves: &[Move]) -> Position {
    moves.iter().fold(*start, |position, &mv| position.after(mv))
}

/// The captures and promotions that are still to come in a position, with best play for material.
/// None if they end in mate, or are too many to work out.
pub fn pending_captures(position: &Position) -> Option<Vec<Move>> {
    let mut nodes = 0;
    let (value, mut line) = quiescence(position, -2 * MATE, 2 * MATE, &mut nodes)?;
    if value.abs() == MATE {
        return None;
    }
    // An answer to check at the end changes nothing.
    while let Some((&last, before)) = line.split_last()
        && end_of(position, before).board().is_quiet(last)
    {
        line.pop();
    }
    Some(line)
}

/// The mover's material once the captures are played out, and the line. None once the nodes run out.
fn quiescence(
    position: &Position,
    mut alpha: i32,
    beta: i32,
    nodes: &mut u32,
) -> Option<(i32, Vec<Move>)> {
    *nodes += 1;
    if *nodes > MOST_NODES {
        return None;
    }
    let board = position.board();
    let mut moves: Vec<Move> = position.legal_moves().collect();
    let mut best = -MATE;
    if !position.in_check() {
        best = balance(position, position.turn(), &Material::default());
        moves.retain(|&mv| {
            !board.is_quiet(mv) && mv.promotion().is_none_or(|role| role == Role::Queen)
        });
    }
    moves.sort_by_key(|&mv| (Reverse(board.victim(mv)), mv.role()));

    let mut line = Vec::new();
    for mv in moves {
        alpha = alpha.max(best);
        if alpha >= beta {
            break;
        }
        let (value, rest) = quiescence(&position.after(mv), -beta, -alpha, nodes)?;
        if -value > best {
            best = -value;
            line = [&[mv], &rest[..]].concat();
        }
    }
    Some((best, line))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::game;

    #[test]
    fn equal_men_cancel_and_the_rest_are_named() {
        for (start, moves, phrase) in [
            ("startpos", "e4 d5 exd5 Qxd5", None),
            ("startpos", "e4 d5 exd5 e6 dxe6", Some("wins two pawns")),
            ("startpos", "Nf3 e5 Nxe5 Qe7 a3 Qxe5", Some("loses a knight for a pawn")),
            ("startpos", "e4 e5 Nf3 Nc6 Bb5 a6 Bxc6 dxc6 Nxe5", Some("wins a pawn")),
            ("1r5k/P7/8/8/8/8/8/K7 w - -", "axb8=Q+", Some("wins a rook and promotes a pawn")),
            ("7k/P7/8/8/8/8/8/K7 w - -", "a8=N", Some("promotes a pawn to a knight")),
            ("7k/8/8/8/8/8/p7/7K w - -", "Kh2 a1=Q", Some("lets a pawn promote")),
            // White never had the queen that it loses.
            ("r7/5P1k/8/8/8/8/8/1K6 w - -", "f8=Q Rxf8", Some("loses a pawn")),
            ("r7/5P1k/8/8/8/8/8/1K6 w - -", "f8=Q Kg6 Qe8+ Rxe8", Some("loses a pawn")),
            (
                "8/5P1k/8/6K1/8/8/p7/8 w - -",
                "f8=Q a1=Q",
                Some("promotes a pawn and lets a pawn promote"),
            ),
        ] {
            let game = game(start, moves);
            let change = MaterialChange::of(&game.positions()[0], game.moves());
            assert_eq!(change.phrase().as_deref(), phrase, "{moves}");
        }
    }

    #[test]
    fn an_exchange_that_has_begun_is_played_to_its_end() {
        for (start, moves, pending) in [
            ("startpos", "e4 d5 exd5", Some("d8d5")),
            // The pawn is defended, so Black leaves it.
            ("startpos", "e4 d5 exd5 Nf6 c4", Some("")),
            // A check that forks the rook.
            ("r3k3/8/8/3N4/8/8/8/4K3 w - -", "Nc7+ Kf8", Some("c7a8")),
            ("3r2k1/5ppp/8/8/8/8/8/3R2K1 b - -", "Kh8", None),
        ] {
            let found = pending_captures(game(start, moves).position());
            let found = found.map(|line| line.iter().map(Move::to_string).collect::<String>());
            assert_eq!(found.as_deref(), pending, "{moves}");
        }
    }
}
