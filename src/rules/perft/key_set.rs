//! Small hash sets of positions, each of which one thread fills and empties again and again.

use super::packed::Reached;
use crate::rules::Chessbyte;
use crate::support::slots::slot_index;

/// Different positions, numbered in the order in which they came.
#[derive(Default)]
pub struct KeySet {
    keys: Vec<Chessbyte>,
    /// A hash table of indices into `keys`, with linear probing.
    table: Vec<u32>,
}

impl KeySet {
    const SLOTS_PER_KEY: usize = 2;
    const EMPTY: u32 = u32::MAX;
    pub const BYTES_PER_KEY: usize =
        size_of::<Chessbyte>() + Self::SLOTS_PER_KEY * size_of::<u32>();

    pub fn keys(&self) -> &[Chessbyte] {
        &self.keys
    }

    /// Empties the set, and makes room for so many keys.
    pub fn reset(&mut self, most_keys: usize) {
        if self.keys.capacity() < most_keys {
            *self = Self::default();
            self.keys.reserve_exact(most_keys);
            self.table.reserve_exact(Self::SLOTS_PER_KEY * most_keys);
        }
        self.keys.clear();
        self.table.clear();
        self.table.resize(Self::SLOTS_PER_KEY * most_keys, Self::EMPTY);
    }

    /// Returns the key's index in [`Self::keys`].
    ///
    /// A branch on whether the key is new would often be mispredicted. So the key is always pushed, an
    /// empty slot is read as pointing to it, and it is taken off again if it is found elsewhere.
    #[inline(always)]
    pub fn find_or_insert(&mut self, key: Chessbyte) -> u32 {
        let mut slot = slot_index(&key, 0, self.table.len());
        let pushed = self.keys.len() as u32;
        self.keys.push(key);
        loop {
            let index = self.table[slot].min(pushed);
            if self.keys[index as usize].difference(&key).is_empty() {
                self.table[slot] = index;
                self.keys.truncate(pushed as usize + usize::from(index == pushed));
                return index;
            }
            slot = if slot == 0 { self.table.len() - 1 } else { slot - 1 };
        }
    }
}

/// Different positions, each with the number of paths that reach it.
#[derive(Default)]
pub struct ReachedSet {
    set: KeySet,
    /// A count for each key that there is room for.
    paths: Vec<u128>,
}

impl ReachedSet {
    /// This includes the index that [`Self::sorted`] takes.
    pub const BYTES_PER_KEY: usize = KeySet::BYTES_PER_KEY + size_of::<u128>() + size_of::<u32>();

    /// Empties the set, and makes room for so many positions.
    pub fn reset(&mut self, most_keys: usize) {
        self.set.reset(most_keys);
        if self.paths.capacity() < most_keys {
            self.paths = Vec::new();
            self.paths.reserve_exact(most_keys);
        }
        self.paths.clear();
        self.paths.resize(most_keys, 0);
    }

    pub fn len(&self) -> usize {
        self.set.keys.len()
    }

    pub fn has_room_for(&self, more: usize) -> bool {
        self.len() + more <= self.paths.len()
    }

    #[inline(always)]
    pub fn add(&mut self, key: Chessbyte, paths: u128) {
        let sum = &mut self.paths[self.set.find_or_insert(key) as usize];
        *sum = sum.saturating_add(paths);
    }

    pub fn iter(&self) -> impl Iterator<Item = Reached> {
        self.set.keys.iter().zip(&self.paths).map(|(&key, &paths)| Reached { key, paths })
    }

    /// The positions in the order of their chessbytes, in which neighbours are much alike.
    pub fn sorted(&self) -> impl Iterator<Item = Reached> {
        let keys = &self.set.keys;
        let mut indices: Vec<u32> = (0..keys.len() as u32).collect();
        indices.sort_unstable_by_key(|&index| &keys[index as usize]);
        indices
            .into_iter()
            .map(|index| Reached { key: keys[index as usize], paths: self.paths[index as usize] })
    }
}
