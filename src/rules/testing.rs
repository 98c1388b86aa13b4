//! What the unit tests share: seeded settings and random games.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::{Board, Color, Game, Move, Piece, Position, Square};

pub const KIWIPETE: &str = "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq - 0 1";

/// Starts that reach castling, promotions, en passant, mates and bare kings within a few moves.
const STARTS: [&str; 7] = [
    "startpos",
    KIWIPETE,
    "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1",
    "r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq - 0 1",
    "r3k2r/1P4P1/8/2pP4/5pP1/8/1p4p1/R3K2R w KQkq c6 0 1",
    "8/5k2/8/3q4/8/2R5/1K3N2/8 w - - 0 1",
    "7k/5K2/6P1/8/8/2b5/8/5N2 w - - 0 1",
];

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1967);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

pub fn position(text: &str) -> Position {
    text.parse().unwrap()
}

pub fn game(start: &str, moves: &str) -> Game {
    let mut game = Game::new(position(start));
    game.play_text(moves).unwrap();
    game
}

/// Random games of fewer than so many plies.
pub fn games(plies: usize) -> impl Strategy<Value = Game> {
    games_from(&STARTS, plies)
}

pub fn games_from(starts: &'static [&str], plies: usize) -> impl Strategy<Value = Game> {
    let choices = prop::collection::vec(any::<Index>(), 0..plies);
    (prop::sample::select(starts), choices).prop_map(|(start, choices)| {
        let mut game = Game::new(position(start));
        for choice in choices {
            let moves = game.position().board().moves();
            if !moves.is_empty() {
                game.push(*choice.get(&moves));
            }
        }
        game
    })
}

/// Random games in which most moves take back the mover's last, so that positions recur.
pub fn shuffling_games(starts: &'static [&str], plies: usize) -> impl Strategy<Value = Game> {
    let choices = prop::collection::vec((any::<Index>(), prop::bool::weighted(0.6)), 0..plies);
    (prop::sample::select(starts), choices).prop_map(|(start, choices)| {
        let mut game = Game::new(position(start));
        for (choice, take_back) in choices {
            let moves = game.position().board().moves();
            if moves.is_empty() {
                break;
            }
            let mut mv = *choice.get(&moves);
            if take_back && let [.., last, _] = *game.moves() {
                let back =
                    moves.iter().find(|back| back.from() == last.to() && back.to() == last.from());
                mv = back.copied().unwrap_or(mv);
            }
            game.push(mv);
        }
        game
    })
}

/// The same game with the colours swapped and the board turned over.
pub fn mirrored(game: &Game) -> Game {
    let flip = |square: Square| square.seen_by(Color::Black);
    let start = game.positions()[0];
    let mut board = Board::empty(!start.turn());
    for (square, piece) in start.board().pieces() {
        board.put(Piece::new(!piece.color, piece.role), flip(square));
    }
    for (color, wing) in start.board().castling.each() {
        board.castling.grant(!color, wing);
    }
    board.en_passant = start.board().en_passant.map(flip).collect();
    let mut mirror = Game::new(Position::new(board, start.clocks()));
    for mv in game.moves() {
        mirror.play(Move::new(mv.kind(), flip(mv.from()), flip(mv.to()))).unwrap();
    }
    mirror
}
