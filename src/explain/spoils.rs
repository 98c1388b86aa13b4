//! The men that a line wins and loses, as a player would put it.

use crate::eval::Material;
use crate::rules::{Move, Position, Role};

/// By role: how many more the line's first mover takes than it gives.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Spoils {
    taken: [i32; 6],
    /// How many more pawns it promotes than its opponent.
    promotions: i32,
}

impl Spoils {
    pub fn of(start: &Position, moves: &[Move]) -> Self {
        let (mut spoils, mut position) = (Self::default(), *start);
        for (&mv, sign) in moves.iter().zip([1, -1].into_iter().cycle()) {
            position
                .board()
                .victim(mv)
                .into_iter()
                .for_each(|role| spoils.taken[role as usize] += sign);
            spoils.promotions += sign * i32::from(mv.promotion().is_some());
            position = position.after(mv);
        }
        spoils
    }

    /// By the usual worths of the men.
    fn balance(self) -> i32 {
        Role::ALL.iter().map(|&role| self.taken[role as usize] * Material::default().of(role)).sum()
    }

    pub fn is_loss(self) -> bool {
        self.balance() < 0 || self.promotions < 0
    }

    /// "wins a rook for a knight", or nothing if the line is even.
    pub fn phrase(self) -> Option<String> {
        let (verb, sign) = match self.balance() {
            ..0 => ("loses", -1),
            0 => ("takes", 1),
            1.. => ("wins", 1),
        };
        let men = self.men(sign).map(|men| match self.men(-sign) {
            Some(price) => format!("{verb} {men} for {price}"),
            None => format!("{verb} {men}"),
        });
        let promotion = match self.promotions {
            0 => None,
            1.. => Some("promotes a pawn".to_owned()),
            _ => Some("lets a pawn promote".to_owned()),
        };
        men.into_iter().chain(promotion).reduce(|men, promotion| format!("{men} and {promotion}"))
    }

    fn men(self, sign: i32) -> Option<String> {
        let name = |role: Role| match sign * self.taken[role as usize] {
            ..=0 => None,
            1 => Some(format!("a {role}")),
            2 => Some(format!("two {role}s")),
            count => Some(format!("{count} {role}s")),
        };
        Role::ALL
            .into_iter()
            .rev()
            .filter_map(name)
            .reduce(|first, next| format!("{first} and {next}"))
    }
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
            ("1r5k/P7/8/8/8/8/8/K7 w - -", "axb8=Q+", Some("wins a rook and promotes a pawn")),
            ("7k/8/8/8/8/8/p7/7K w - -", "Kh2 a1=Q", Some("lets a pawn promote")),
        ] {
            let game = game(start, moves);
            assert_eq!(Spoils::of(&game.positions()[0], game.moves()).phrase().as_deref(), phrase);
        }
    }
}
