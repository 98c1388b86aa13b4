use std::collections::{HashMap, HashSet};
use std::sync::Mutex;

use proptest::prelude::*;

use super::batches::{Merger, PlyBatch, PlyBatches};
use super::ply::Ply;
use super::*;
use crate::rules::testing::{KIWIPETE, games, position, seeded};
use crate::support::threads::lock;

const ROOK_ENDING: &str = "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - -";
const PROMOTIONS: &str = "r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq -";

fn merging(kilobytes: usize, threads: usize) -> Perft<'static> {
    Perft { bytes: kilobytes << 10, threads, ..Perft::default() }
}

fn counted<T: Countable>(perft: Perft, position: &Position, depth: u8) -> T {
    total(&perft.divide(position, depth, Progress::UNHEARD))
}

/// These counts and the next are those of the Chess Programming Wiki's *Perft Results*.
#[test]
fn threads_memory_and_shards_keep_the_published_count() {
    let ending = position(ROOK_ENDING);
    let expected = 11_030_083;
    for perft in [merging(0, 3), merging(16, 1), merging(300, 2), merging(8_000, 3)] {
        assert_eq!(counted::<u128>(perft, &ending, 6), expected);
        let shards = (1..=3).map(|part| Perft { shard: Shard::new(part, 3).unwrap(), ..perft });
        assert_eq!(shards.map(|perft| counted::<u128>(perft, &ending, 6)).sum::<u128>(), expected);
    }
}

/// The counts are those of release 0.2.0.
#[test]
fn a_shard_is_the_same_part_as_it_was() {
    let ending = position(ROOK_ENDING);
    let shard = Shard::new(2, 3).unwrap();
    for megabytes in [0, 1] {
        let counter = PerftCounter::default().with_table(megabytes).unwrap().with_shard(shard);
        let counts = [0, 2, 3, 4, 5].map(|depth| counter.count(&ending, depth));
        assert_eq!(counts, [0, 77, 1_112, 14_712, 231_624]);
    }
    let deep = Perft { shard, ..merging(8_000, 1) };
    assert_eq!(counted::<u128>(deep, &ending, 7), 60_164_340);
}

#[test]
fn a_walk_has_the_published_counts_and_ends_when_it_is_stopped() {
    let kiwipete = position(KIWIPETE);
    assert_eq!([3, 4].map(|depth| perft(&kiwipete, depth)), [97_862, 4_085_603]);
    for (is_stopped, depth, count) in [(false, 4, 4_085_603), (true, 40, 0)] {
        let watched = Perft { is_stopped: Some(&|| is_stopped), ..Perft::default() };
        assert_eq!(watched.count::<u128>(kiwipete.board(), depth), count);
    }
}

#[test]
fn the_shallowest_counts_are_one_path_and_the_legal_moves() {
    let start = Position::start();
    let counter = PerftCounter::default();
    assert_eq!([0, 1, 2].map(|depth| perft(&start, depth)), [1, 20, 400]);
    assert_eq!([0, 1].map(|depth| counter.count(&start, depth)), [1, 20]);
    assert_eq!([0, 1].map(|depth| counter.kinds(&start, depth).nodes), [1, 20]);
}

/// What a batch holds is measured here from the vectors themselves.
#[test]
fn each_batch_fits_its_room_and_together_they_take_every_move() {
    let merger = Merger::new(Cpu::detect(), 1, 1 << 20, size_of::<u128>());
    let root = position(KIWIPETE);
    let keys: Vec<_> = root.legal_moves().map(|mv| root.after(mv).key()).collect();
    let ply = Ply::of(merger.cpu, &merger.pool, &keys);
    for room in [120_000, 160_000, 200_000] {
        let mut batches = PlyBatches::new(&merger, &ply.groups, room);
        let mut all_moves = 0;
        while !batches.is_finished() {
            let PlyBatch { builder, bundles, .. } = batches.next_batch(&merger, &ply.keys);
            let moves: usize = bundles.iter().map(|batched| batched.child_indices.len()).sum();
            let next = merger.ply_of(builder);
            let bytes = size_of_val(&next.keys[..])
                + next.groups.capacity() * size_of::<ply::MoveGroup>()
                + next.keys.len() * size_of::<u128>()
                + moves * size_of::<u32>()
                + size_of_val(&bundles[..]);
            assert!(moves > 0);
            assert!(bytes <= room, "{bytes} of {room}");
            all_moves += moves;
        }
        assert_eq!(all_moves, 2_039);
    }
}

#[test]
fn the_kinds_are_the_published_ones() {
    for (start, depth, expected) in [
        (KIWIPETE, 1, [48, 8, 0, 2, 0, 0, 0]),
        (KIWIPETE, 3, [97_862, 17_102, 45, 3_162, 0, 993, 1]),
        (PROMOTIONS, 4, [422_333, 131_393, 0, 7_795, 60_032, 15_492, 5]),
        (ROOK_ENDING, 5, [674_624, 52_051, 1_165, 0, 0, 52_950, 0]),
    ] {
        for perft in [merging(0, 1), merging(500, 2)] {
            assert_eq!(counted::<PerftKinds>(perft, &position(start), depth).counts(), expected);
        }
    }
}

/// OEIS A083276.
#[test]
fn the_different_positions_are_the_published_numbers() {
    let distinct =
        |perft: Perft, depth| perft.distinct(&Position::start(), depth, Progress::UNHEARD);
    let whole = [0, 1, 2, 3, 4, 5].map(|depth| distinct(merging(64_000, 2), depth));
    assert_eq!(whole, [1, 20, 400, 5_362, 72_078, 822_518]);
    assert_eq!(distinct(merging(200, 2), 4), 72_078);
}

#[test]
fn the_fractions_of_progress_add_up_to_one() {
    let ending = position(ROOK_ENDING);
    let done = Mutex::new(0.0);
    let listener = |fraction| *lock(&done) += fraction;
    for perft in [merging(0, 2), merging(100, 1), merging(8_000, 2)] {
        perft.divide::<u128>(&ending, 6, Progress::heard_by(&listener));
        assert!((std::mem::take(&mut *lock(&done)) - 1.0).abs() < 1e-9);
        if perft.bytes > 0 {
            perft.distinct(&ending, 4, Progress::heard_by(&listener));
            assert!((std::mem::take(&mut *lock(&done)) - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn counts_past_64_bits_do_not_wrap() {
    // Bare kings, counted independently by walking pairs of squares.
    let mut ways = HashMap::from([((0i32, 0i32, 7i32, 7i32), 1u128)]);
    for _ in 0..30 {
        let mut next = HashMap::new();
        for (&(file, rank, other_file, other_rank), &count) in &ways {
            for step in (0..9).filter(|&step| step != 4) {
                let file = file + step % 3 - 1;
                let rank = rank + step / 3 - 1;
                let apart = (file - other_file).abs().max((rank - other_rank).abs()) > 1;
                if apart && (0..8).contains(&file) && (0..8).contains(&rank) {
                    *next.entry((other_file, other_rank, file, rank)).or_default() += count;
                }
            }
        }
        ways = next;
    }
    let expected: u128 = ways.values().sum();
    assert!(expected > u128::from(u64::MAX));
    assert_eq!(
        counted::<u128>(merging(8_000, 1), &position("7k/8/8/8/8/8/8/K7 w - -"), 30),
        expected
    );
}

/// The number of different positions, by cozy-chess.
fn different_positions(root: &Position, depth: u8) -> u64 {
    let mut ply: Vec<cozy_chess::Board> = vec![root.to_string().parse().unwrap()];
    for _ in 0..depth {
        for board in std::mem::take(&mut ply) {
            board.generate_moves(|moves| {
                for mv in moves {
                    let mut child = board.clone();
                    child.play_unchecked(mv);
                    ply.push(child);
                }
                false
            });
        }
    }
    let different: HashSet<_> = ply.iter().map(identifying_fields).collect();
    different.len() as u64
}

/// A FEN's fields without the clocks, and without an en passant square that no pawn can take on.
fn identifying_fields(board: &cozy_chess::Board) -> Vec<String> {
    let mut fields: Vec<_> = board.to_string().split(' ').take(4).map(String::from).collect();
    let pawns = board.pieces(cozy_chess::Piece::Pawn);
    let takes =
        |moves: cozy_chess::PieceMoves| moves.to.iter().any(|to| to.to_string() == fields[3]);
    if !board.generate_moves_for(pawns, takes) {
        fields.pop();
    }
    fields
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn merging_keeps_each_moves_count_in_any_memory(
        game in games(100).prop_filter("too wide", |game| perft(game.position(), 2) < 300),
        kilobytes in prop::sample::select(&[1, 40, 400, 40_000][..]),
        threads in 1..4usize,
        part in 1..=2usize,
    ) {
        let root = game.position();
        let shard = Shard::new(part, part).unwrap();
        let divided = |perft| Perft { shard, ..perft }.divide::<u128>(root, 6, Progress::UNHEARD);
        prop_assert_eq!(divided(merging(kilobytes, threads)), divided(Perft::default()));
    }

    #[test]
    fn the_different_positions_are_those_of_cozy_chess(
        game in games(100).prop_filter("too wide", |game| perft(game.position(), 3) < 25_000),
        kilobytes in prop::sample::select(&[1, 40, 400, 40_000][..]),
        threads in 1..4usize,
    ) {
        let found = merging(kilobytes, threads).census(game.position(), 3, Progress::UNHEARD);
        prop_assert_eq!(found.positions, different_positions(game.position(), 3));
        prop_assert_eq!(found.paths, perft(game.position(), 3));
    }
}
