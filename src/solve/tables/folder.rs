//! The folder in which tables are kept between runs. Nothing wrong with a file there is fatal.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::distance::Distance;
use super::file::{self, BLOCK, Fault, Index};
use super::slice::Slice;
use super::stock::Stock;
use crate::solve::budget::Budget;
use crate::support::files::FileError;

/// The unpacked blocks may take this fraction of the memory that is otherwise free.
const CACHE_SHARE: usize = 4;

enum Kept {
    Sound(Index),
    /// Missing or damaged: to be written when the table has been made.
    Wanted,
    /// In a later format, and not ours to replace.
    Foreign,
}

pub struct Folder {
    path: PathBuf,
    files: FxHashMap<Stock, Kept>,
    blocks: FxHashMap<(Stock, usize), Vec<u8>>,
}

impl Folder {
    /// Makes the folder if it is not there.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let made = match path.is_file() {
            true => Err(io::Error::new(io::ErrorKind::NotADirectory, "it is a file, not a folder")),
            false => fs::create_dir_all(path),
        };
        made.map_err(FileError::at(path))?;
        Ok(Self {
            path: path.to_owned(),
            files: FxHashMap::default(),
            blocks: FxHashMap::default(),
        })
    }

    /// Whether a file holds the table, as far as is known.
    pub fn holds(&self, stock: &Stock) -> bool {
        matches!(self.files.get(stock), Some(Kept::Sound(_)))
    }

    /// The same, after looking for a file that has not been seen yet.
    pub fn finds(&mut self, stock: &Stock, budget: &Budget) -> bool {
        if !self.files.contains_key(stock) {
            let file = File::open(file::path(&self.path, stock)).map_err(Fault::from);
            match file.and_then(|file| Index::read(file, stock, Slice::new(stock).len())) {
                Ok(index) => _ = self.files.insert(*stock, Kept::Sound(index)),
                Err(fault) => self.give_up(stock, &fault, budget),
            }
        }
        self.holds(stock)
    }

    fn give_up(&mut self, stock: &Stock, fault: &Fault, budget: &Budget) {
        let path = file::path(&self.path, stock);
        let (kept, remedy) = match fault {
            Fault::Later(_) => (Kept::Foreign, "is left alone"),
            _ => (Kept::Wanted, "will be made again"),
        };
        if !matches!(fault, Fault::Unreadable(error) if error.kind() == io::ErrorKind::NotFound) {
            budget.warn(format!("{} {remedy}: {fault}", path.display()));
        }
        self.files.insert(*stock, kept);
    }

    pub fn keep(&mut self, stock: &Stock, codes: &[u8], budget: &Budget) {
        if matches!(self.files.get(stock), Some(Kept::Foreign)) {
            return;
        }
        match file::write(&file::path(&self.path, stock), stock, codes) {
            Ok(()) => _ = (self.files.remove(stock), self.finds(stock, budget)),
            Err(error) => budget.warn(format!("a table could not be kept: {error}")),
        }
    }

    /// Fills in a whole table, unless its file turns out to be damaged.
    pub fn read(&mut self, stock: &Stock, codes: &mut [u8], budget: &Budget) -> Option<()> {
        let Some(Kept::Sound(index)) = self.files.get(stock) else { return None };
        let read = index.read_all(&file::path(&self.path, stock), codes);
        read.map_err(|fault| self.give_up(stock, &fault, budget)).ok()
    }

    /// Reads one block for one position, unless there is no sound file.
    pub fn probe(&mut self, stock: &Stock, place: usize, budget: &Budget) -> Option<Distance> {
        let key = (*stock, place / BLOCK);
        if let Some(block) = self.blocks.get(&key) {
            return Some(Distance(block[place % BLOCK]));
        }
        let Some(Kept::Sound(index)) = self.files.get(stock) else { return None };
        let file = File::open(file::path(&self.path, stock)).map_err(Fault::from);
        let block = file
            .and_then(|file| index.block(file, key.1))
            .map_err(|fault| self.give_up(stock, &fault, budget))
            .ok()?;
        let distance = Distance(block[place % BLOCK]);
        if self.blocks.len() * BLOCK * CACHE_SHARE > budget.free_bytes() {
            self.forget_blocks(budget);
        }
        if budget.take(BLOCK).is_ok() {
            self.blocks.insert(key, block);
        }
        Some(distance)
    }

    pub fn forget_blocks(&mut self, budget: &Budget) {
        budget.give_back(BLOCK * std::mem::take(&mut self.blocks).len());
    }
}
