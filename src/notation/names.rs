//! The names of squares, sides and men.

use std::str::FromStr;

use crate::rules::{Color, Piece, Role, Square};
use crate::support::named::UnknownName;

impl FromStr for Square {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        Self::from_name(&text.trim().to_ascii_lowercase())
            .ok_or_else(|| UnknownName::new("square", text, "a1 to h8"))
    }
}

impl FromStr for Color {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        match &*text.trim().to_ascii_lowercase() {
            "white" | "w" => Ok(Self::White),
            "black" | "b" => Ok(Self::Black),
            _ => Err(UnknownName::new("colour", text, "white, black, w or b")),
        }
    }
}

impl FromStr for Role {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let is_named = |role: &Self| role.to_string().eq_ignore_ascii_case(text.trim());
        let by_letter = text.trim().parse().ok().and_then(Self::from_letter);
        by_letter.or_else(|| Self::ALL.into_iter().find(is_named)).ok_or_else(|| {
            UnknownName::new(
                "role",
                text,
                "pawn, knight, bishop, rook, queen, king, or one of PNBRQK",
            )
        })
    }
}

impl FromStr for Piece {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let found = text.trim().parse().ok().and_then(Self::from_letter);
        found.ok_or_else(|| UnknownName::new("piece", text, "one of PNBRQK, or pnbrqk for Black"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_prints_reads_back() {
        for square in Square::all() {
            assert_eq!(square.to_string().parse(), Ok(square));
        }
        for color in Color::BOTH {
            assert_eq!(color.to_string().parse(), Ok(color));
            for role in Role::ALL {
                assert_eq!(role.to_string().parse(), Ok(role));
                assert_eq!(Piece { color, role }.to_string().parse(), Ok(Piece { color, role }));
            }
        }
    }

    #[test]
    fn letters_are_those_of_fen() {
        assert_eq!("b".parse(), Ok(Color::Black));
        assert_eq!("n".parse(), Ok(Role::Knight));
        assert_eq!("n".parse(), Ok(Piece::new(Color::Black, Role::Knight)));
        assert_eq!(" E4\n".parse(), Ok(Square::at(4, 3)));
    }

    #[test]
    fn a_bad_name_is_refused_with_what_was_expected() {
        let error = "i9".parse::<Square>().unwrap_err();
        assert_eq!(error.to_string(), "unknown square `i9`: expected a1 to h8");
        for text in ["", "x", "Kk", "é", "e44"] {
            assert!(text.parse::<Square>().is_err() && text.parse::<Color>().is_err(), "{text}");
            assert!(text.parse::<Role>().is_err() && text.parse::<Piece>().is_err(), "{text}");
        }
    }
}
