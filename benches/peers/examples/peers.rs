//! `peers CRATE DEPTH FEN` prints a perft count and the seconds it took.
//!
//! Like chessbyte, both count the last ply from masks, without making its moves.

use std::time::Instant;

fn cozy(board: &cozy_chess::Board, depth: u8) -> u64 {
    let mut count = 0;
    if depth == 1 {
        board.generate_moves(|moves| {
            count += moves.len() as u64;
            false
        });
        return count;
    }
    board.generate_moves(|moves| {
        for mv in moves {
            let mut next = board.clone();
            next.play_unchecked(mv);
            count += cozy(&next, depth - 1);
        }
        false
    });
    count
}

fn main() {
    let [_, peer, depth, fen] = &std::env::args().collect::<Vec<_>>()[..] else {
        panic!("usage: peers chess|cozy-chess DEPTH FEN");
    };
    let depth: u8 = depth.parse().expect("a depth");
    let started = Instant::now();
    let count = match peer.as_str() {
        "chess" => chess::MoveGen::movegen_perft_test(&fen.parse().expect("a FEN"), depth.into()) as u64,
        _ => cozy(&fen.parse().expect("a FEN"), depth),
    };
    println!("{count} {}", started.elapsed().as_secs_f64());
}
