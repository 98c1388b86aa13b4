//! Loops over the crate's private parts, for `benches/`.

use crate::eval::{Value, Weights, static_value};
use crate::rules::{Game, Position, Scope};
use crate::search::table::{Bound, Entry, Table};
use crate::support::Cpu;
use crate::support::slots::Key;

/// Every position of the report's games, with its history, game by game.
pub fn report_games() -> Vec<Vec<Game>> {
    let prefixes =
        |game: Game| (0..game.moves().len()).map(|plies| game.truncated(plies)).collect();
    crate::play::replay::GameSet::Report.games().map(|record| prefixes(record.game)).collect()
}

/// Generates and makes every legal move, and counts the checks.
pub fn make_moves(positions: &[Position]) -> u32 {
    Cpu::detect().run(
        #[inline(always)]
        || {
            let mut checks = 0;
            for position in positions {
                let mut moves = crate::rules::MoveList::new();
                position.board().for_each_move(Scope::All, |mv| moves.push(mv));
                for &mv in &moves {
                    checks += u32::from(std::hint::black_box(position.after(mv)).in_check());
                }
            }
            checks
        },
    )
}

/// The best static value among the positions.
pub fn evaluate(positions: &[Position]) -> Value {
    let weights = std::hint::black_box(Weights::default());
    Cpu::detect().run(
        #[inline(always)]
        || {
            let mut best = Value::DRAW;
            for position in positions {
                best = best.max(static_value(position, &weights));
            }
            best
        },
    )
}

/// The transposition table.
pub struct ExactTable(Table);

impl ExactTable {
    pub fn new(megabytes: usize) -> Result<Self, crate::OutOfMemory> {
        Table::new(megabytes).map(Self)
    }

    /// Looks each position up, stores it if it is missing, and counts the hits.
    pub fn probe_or_store(&self, positions: &[Position]) -> usize {
        let entry = Entry { value: Value::DRAW, bound: Bound::Exact, depth: 1, mv: None, note: () };
        let mut hits = 0;
        for position in positions {
            if self.0.probe::<()>(position, &position.key()).is_some() {
                hits += 1;
            } else {
                self.0.store(position, &position.key(), entry);
            }
        }
        hits
    }
}

/// What most engines have instead: 64 bits of key in a 16-byte slot, two slots to a bucket.
pub struct HashedTable(Vec<[[u64; 2]; 2]>);

impl HashedTable {
    pub fn new(megabytes: usize) -> Self {
        let mut buckets = Vec::with_capacity((megabytes << 20) / 32);
        Cpu::prefer_huge_pages(buckets.spare_capacity_mut());
        buckets.resize(buckets.capacity(), [[1; 2]; 2]);
        Self(buckets)
    }

    pub fn probe_or_store(&mut self, positions: &[Position]) -> usize {
        let mut hits = 0;
        for position in positions {
            let key = position.key().stir();
            let index = (u128::from(key) * self.0.len() as u128) >> 64;
            let bucket = &mut self.0[index as usize];
            if bucket.iter().any(|slot| slot[0] == key) {
                hits += 1;
            } else {
                *bucket = [[key, 0], bucket[0]];
            }
        }
        hits
    }
}
