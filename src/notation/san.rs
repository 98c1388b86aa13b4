//! Moves as text. Output is standard algebraic notation; input is whatever people write.

use super::text::untypeset;
use crate::rules::{Bitboard, Color, Game, Move, MoveKind, Position, Role, Square, Wing};
use crate::support::excerpt;

/// The longest game that is read. The rules allow fewer than 18,000 plies.
pub(crate) const MAX_GAME_PLIES: usize = 50_000;

/// Why text gives no move.
///
/// ```
/// use chessbyte::{MoveError, Position};
///
/// assert!(matches!(Position::start().parse_move("e5"), Err(MoveError::Illegal(..))));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MoveError {
    /// The text is in no notation for moves.
    #[error("`{0}` is not a move")]
    Unreadable(String),
    /// The text, and the FEN of the position in which no legal move fits it.
    #[error("`{0}` is not legal in {1}")]
    Illegal(String, String),
    /// The text, and the legal moves that fit it.
    #[error("`{0}` is ambiguous: it could be {1}")]
    Ambiguous(String, String),
    /// The text would be a move, but for a piece's letter from another language.
    #[error("`{0}` is not a move: the piece letters seem not to be English (K, Q, R, B, N)")]
    Foreign(String),
    /// The game has grown past 50,000 plies.
    #[error("the game is longer than {MAX_GAME_PLIES} plies")]
    GameTooLong,
}

/// What a written move says about itself.
enum Pattern {
    Castling(Wing),
    Plain {
        role: Option<Role>,
        file: Option<u8>,
        rank: Option<u8>,
        to: Square,
        promotion: Option<Role>,
    },
}

impl Pattern {
    fn read(text: &str) -> Option<Self> {
        let text = untypeset(text);
        let marks = |letter| is_sign(figurine_letter(letter));
        let text = text.trim().trim_end_matches(marks);
        let text = ["e.p", "ep"].iter().find_map(|ep| text.strip_suffix(ep)).unwrap_or(text);
        let text = text.trim_end_matches(marks);
        // Before a promotion's letter, `(` and `/` stand for `=`.
        let (text, promotion) =
            match text.trim_end_matches(is_promotion_letter).strip_suffix(['(', '/']) {
                Some(before) => (before, &text[before.len() + 1..]),
                None => (text, ""),
            };
        let mut letters = arrayvec::ArrayVec::<u8, 8>::new();
        for letter in text.chars().chain(promotion.chars()) {
            if matches!(letter, 'x' | '×' | ':' | '-' | '=') {
                continue;
            }
            letters.try_push(u8::try_from(figurine_letter(letter)).ok()?).ok()?;
        }
        if letters.iter().all(|letter| matches!(letter, b'O' | b'0' | b'o')) {
            return match letters.len() {
                2 => Some(Self::Castling(Wing::Short)),
                3 => Some(Self::Castling(Wing::Long)),
                _ => None,
            };
        }
        if let [b'A'..=b'H', b'1'..=b'8', b'A'..=b'H', b'1'..=b'8', ..] = letters[..] {
            letters.make_ascii_lowercase();
        }
        Self::read_plain(&letters)
    }

    fn read_plain(mut letters: &[u8]) -> Option<Self> {
        let role_of = |letter: &u8| Role::from_letter((*letter).into());
        // A small b is a file, never a bishop.
        let role = match letters.first() {
            None | Some(b'b') => None,
            Some(letter) => role_of(letter),
        };
        letters = &letters[usize::from(role.is_some())..];
        let promotion = letters.last().and_then(role_of);
        letters = &letters[..letters.len() - usize::from(promotion.is_some())];
        let (origin, target) = letters.split_at_checked(letters.len().checked_sub(2)?)?;
        let to = Square::from_name(str::from_utf8(target).ok()?)?;
        let (file, rank) = match *origin {
            [] => (None, None),
            [file @ b'a'..=b'h'] => (Some(file - b'a'), None),
            [rank @ b'1'..=b'8'] => (None, Some(rank - b'1')),
            [file @ b'a'..=b'h', rank @ b'1'..=b'8'] => (Some(file - b'a'), Some(rank - b'1')),
            _ => return None,
        };
        Some(Self::Plain { role, file, rank, to, promotion })
    }

    /// Where a move that fits may end. A move that names a corner may be castling.
    fn targets(&self) -> Bitboard {
        match *self {
            Self::Plain { to, .. } if !Bitboard::CORNERS.has(to) => Bitboard::of(to),
            _ => Bitboard::END_RANKS,
        }
    }

    fn fits(&self, mv: Move) -> bool {
        let castles = mv.kind() == MoveKind::Castling;
        match *self {
            Self::Castling(wing) => castles && Wing::of(mv.to()) == wing,
            Self::Plain { role, file, rank, to, promotion } => {
                let coordinates = file.is_some() && rank.is_some();
                let role = if role.is_none() && !coordinates { Some(Role::Pawn) } else { role };
                // A pawn that names no file steps straight.
                let file =
                    if file.is_none() && role == Some(Role::Pawn) { Some(to.file()) } else { file };
                // Chess960's way to write castling, which in chess can mean nothing else.
                let side = if mv.from().rank() == 0 { Color::White } else { Color::Black };
                let takes_rook = castles && Wing::of(mv.to()).rook_from(side) == to;
                (takes_rook || (mv.to() == to && (coordinates || !castles)))
                    && role.is_none_or(|role| role == mv.role())
                    && file.is_none_or(|file| file == mv.from().file())
                    && rank.is_none_or(|rank| rank == mv.from().rank())
                    && promotion.is_none_or(|role| Some(role) == mv.promotion())
            }
        }
    }
}

fn is_promotion_letter(letter: char) -> bool {
    matches!(figurine_letter(letter).to_ascii_uppercase(), 'Q' | 'R' | 'B' | 'N')
}

/// The length of the `(Q)` with which `after` starts, if it ends this move and is no variation.
pub(super) fn bracketed_promotion(mv: &str, after: &str) -> Option<usize> {
    let rest = after.strip_prefix('(')?.strip_prefix(is_promotion_letter)?.strip_prefix(')')?;
    mv.ends_with(['1', '8', '=']).then_some(after.len() - rest.len())
}

/// Whether a text is a piece's move, with some other capital for the piece or for its promotion.
fn is_foreign(text: &str) -> bool {
    let unknown = |letter: char| letter.is_uppercase() && !"KQRBNP".contains(letter);
    let english = text.replacen("Кр", "K", 1).replacen(unknown, "N", 1);
    english != text && Pattern::read(&english).is_some()
}

/// Whether a word is a move in some position and some language.
pub(super) fn could_be_move(word: &str) -> bool {
    !word.bytes().all(|byte| byte.is_ascii_digit())
        && (Pattern::read(word).is_some() || is_foreign(word))
}

/// Whether a character is part of a check, or of a judgement such as `!?`, `+-` and ChessBase's `²`.
fn is_sign(letter: char) -> bool {
    !(letter.is_alphanumeric() || letter.is_control())
        || (!letter.is_ascii() && "¹²³µƒ".contains(letter))
}

fn figurine_letter(letter: char) -> char {
    match letter {
        '♔'..='♟' => b"KQRBNP"[(letter as usize - '♔' as usize) % 6].into(),
        _ => letter,
    }
}

fn rank_digit(square: Square) -> char {
    (b'1' + square.rank()).into()
}

impl Position {
    /// Reads a move in coordinates, in standard or long algebraic notation, or with figurines.
    ///
    /// ```
    /// let start = chessbyte::Position::start();
    /// for text in ["g1f3", "Nf3", "Ng1-f3", "♘f3!"] {
    ///     assert_eq!(start.san(start.parse_move(text)?)?, "Nf3");
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Unless exactly one legal move fits the text.
    pub fn parse_move(&self, text: &str) -> Result<Move, MoveError> {
        let Some(pattern) = Pattern::read(text) else {
            if is_foreign(text) {
                return Err(MoveError::Foreign(excerpt(text)));
            }
            return Err(MoveError::Unreadable(excerpt(text)));
        };
        let mut fitting = self.board().moves_onto(pattern.targets());
        fitting.retain(|mv| pattern.fits(*mv));
        match fitting[..] {
            [mv] => Ok(mv),
            [] => Err(MoveError::Illegal(excerpt(text), self.to_string())),
            _ => {
                let choices: Vec<_> = fitting.iter().map(|&mv| self.legal_san(mv)).collect();
                Err(MoveError::Ambiguous(excerpt(text), choices.join(" or ")))
            }
        }
    }

    /// Writes a move in standard algebraic notation.
    ///
    /// # Errors
    /// If the move is not legal here.
    pub fn san(&self, mv: Move) -> Result<String, crate::rules::IllegalMove> {
        self.play(mv)?;
        Ok(self.legal_san(mv))
    }

    /// As [`Self::san`], for a move that is known to be legal.
    pub(crate) fn legal_san(&self, mv: Move) -> String {
        let mut text = String::new();
        if mv.kind() == MoveKind::Castling {
            text.push_str(if Wing::of(mv.to()) == Wing::Short { "O-O" } else { "O-O-O" });
        } else {
            self.write_origin(mv, &mut text);
            if self.board().is_capture(mv) {
                text.push('x');
            }
            text.push(mv.to().file_letter());
            text.push(rank_digit(mv.to()));
            if let Some(role) = mv.promotion() {
                text.extend(['=', role.letter()]);
            }
        }
        let next = self.after(mv);
        if next.in_check() {
            text.push(if next.has_move() { '+' } else { '#' });
        }
        text
    }

    fn write_origin(&self, mv: Move, text: &mut String) {
        let from = mv.from();
        if mv.role() == Role::Pawn {
            if self.board().is_capture(mv) {
                text.push(from.file_letter());
            }
            return;
        }
        text.push(mv.role().letter());
        let mut rivals = self.board().moves();
        rivals.retain(|other| other.to() == mv.to() && other.role() == mv.role() && *other != mv);
        let shares_file = rivals.iter().any(|other| other.from().file() == from.file());
        let shares_rank = rivals.iter().any(|other| other.from().rank() == from.rank());
        if !rivals.is_empty() && (!shares_file || shares_rank) {
            text.push(from.file_letter());
        }
        if shares_file {
            text.push(rank_digit(from));
        }
    }
}

impl Game {
    /// Plays moves separated by spaces or commas, with or without move numbers.
    ///
    /// # Errors
    /// At the first move that [`Position::parse_move`] refuses. The moves before it stay played.
    pub fn play_text(&mut self, moves: &str) -> Result<(), MoveError> {
        let moves = untypeset(moves);
        for word in moves.split(|letter: char| letter.is_whitespace() || ",\"".contains(letter)) {
            self.play_word(word)?;
        }
        Ok(())
    }

    /// Plays the move in one word of movetext, if there is more to it than a number or a remark.
    pub(super) fn play_word(&mut self, word: &str) -> Result<(), MoveError> {
        let (_, word) = split_number(word);
        if is_remark(word) {
            return Ok(());
        }
        if self.moves().len() >= MAX_GAME_PLIES {
            return Err(MoveError::GameTooLong);
        }
        self.push(self.position().parse_move(word)?);
        Ok(())
    }
}

/// A word's move number, if it starts with one, and what is left of it after any dots.
pub(super) fn split_number(word: &str) -> (Option<u32>, &str) {
    let rest = word.trim_start_matches(|letter: char| letter.is_ascii_digit());
    // Zeros with no dot are castling or a null move.
    let is_number =
        rest.starts_with('.') || (rest.is_empty() && word.contains(|digit| digit != '0'));
    if !is_number {
        return (None, word);
    }
    (word[..word.len() - rest.len()].parse().ok(), rest.trim_start_matches('.'))
}

/// Whether a word is only signs, such as `+-`, or the `e.p.` that follows a capture.
pub(super) fn is_remark(word: &str) -> bool {
    match word.as_bytes().first() {
        Some(b'e') => matches!(word.trim_end_matches(['.', '+', '#', '!', '?']), "ep" | "e.p"),
        Some(first) if first.is_ascii_alphanumeric() => false,
        _ => word.chars().map(figurine_letter).all(is_sign) && !is_null_move(word),
    }
}

pub(super) fn is_null_move(word: &str) -> bool {
    ["--", "Z0", "0000", "@@@@", "<>", "null", "pass"]
        .contains(&word.trim_end_matches(['+', '!', '?']))
}

/// `12. Nf3`, or `12... Nf6`.
pub(crate) fn numbered_move(position: &Position, mv: Move) -> String {
    let dots = if position.turn() == Color::White { "." } else { "..." };
    format!("{}{dots} {}", position.clocks().fullmove, position.legal_san(mv))
}

/// A line of legal moves as a book prints it.
pub(crate) fn numbered_line(start: &Position, moves: &[Move]) -> String {
    let mut position = *start;
    let mut words = Vec::with_capacity(moves.len());
    for &mv in moves {
        let is_numbered = words.is_empty() || position.turn() == Color::White;
        words.push(if is_numbered { numbered_move(&position, mv) } else { position.legal_san(mv) });
        position = position.after(mv);
    }
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::rules::testing::{games, position, seeded};

    const BUSY: &str = "r3k3/1P6/8/3pP3/8/Q7/7N/Q1Q1K2R w K d6 0 1";

    #[test]
    fn moves_read_as_people_write_them() {
        let busy = position(BUSY);
        for (standard, spellings) in [
            ("O-O", "0-0 o-o O–O e1g1 Ke1-g1 e1h1 Kxh1"),
            ("b8=Q+", "b8Q b8=q b8(Q) b8/Q+ b8=(♕) b7b8q b7-b8=♕ B7B8Q"),
            ("bxa8=N", "ba8N b7:a8N b7a8n"),
            ("exd6", "exd6e.p. ed6 e5xd6ep e5d6"),
            ("Ng4", "♘g4 ♞g4 Nh2-g4 ng4!? Ng4+- Ng4± Ng4=/∞ Ng4²"),
            ("Qa1b2", "a1b2"),
            ("Q3b2", "Qa3b2"),
            ("Qcb2", "Qc1-b2"),
        ] {
            for text in spellings.split(' ').chain([standard]) {
                assert_eq!(busy.legal_san(busy.parse_move(text).unwrap()), standard, "{text}");
            }
        }
    }

    #[test]
    fn doubt_is_an_error() {
        let message = |text| position(BUSY).parse_move(text).unwrap_err().to_string();
        assert!(message("Qab2").contains("could be Qa1b2 or Q3b2"));
        assert!(message("b8").contains("ambiguous"));
        for foreign in ["Sg4", "Dxa8+", "b8=D", "Фb2", "Крf1"] {
            assert!(message(foreign).contains("seem not to be English"), "{foreign}");
        }
        assert!(message("Ng\u{1}4").contains("`Ng<U+0001>4`"));
        for illegal in ["d6", "Kg1", "O-O-O", "e6=Q"] {
            assert!(message(illegal).contains("not legal"), "{illegal}");
        }
        for unreadable in ["", "e9", "Q", "0000", "O"] {
            assert!(message(unreadable).contains("not a move"), "{unreadable}");
        }
    }

    #[test]
    fn a_null_move_is_not_taken_for_a_move_number() {
        assert!(crate::Game::default().play_text("1 e4 0000").is_err());
    }

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn san_equals_that_of_cozy_chess_and_reads_back(game in games(80)) {
            for position in game.positions() {
                let peer: cozy_chess::Board = position.to_string().parse().unwrap();
                for mv in position.legal_moves() {
                    let same = cozy_chess::util::parse_uci_move(&peer, &mv.to_string()).unwrap();
                    let san = position.legal_san(mv);
                    prop_assert_eq!(&san, &cozy_chess::util::display_san_move(&peer, same).to_string());
                    prop_assert_eq!(position.parse_move(&san), Ok(mv));
                    prop_assert_eq!(position.parse_move(&mv.to_string()), Ok(mv));
                }
            }
        }
    }
}
