//! The folder in which tables are kept between runs. Nothing wrong with a file there is fatal.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::distance::Distance;
use super::file::{self, BLOCK, BlockIndex, TableFault};
use super::layout::TableLayout;
use super::signature::Signature;
use crate::solve::budget::Budget;
use crate::support::files::FileError;

/// The unpacked blocks may take this fraction of the memory that is otherwise free.
const CACHE_SHARE: usize = 4;

enum FileState {
    Sound(BlockIndex),
    /// Missing or damaged: to be written when the table has been made.
    Wanted,
    /// In a later format, and not ours to replace.
    Foreign,
}

pub struct Folder {
    path: PathBuf,
    files: FxHashMap<Signature, FileState>,
    blocks: FxHashMap<(Signature, usize), Vec<u8>>,
}

impl Folder {
    /// Makes the folder if it is not there.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        if path.is_file() {
            let error = io::Error::new(io::ErrorKind::NotADirectory, "it is a file, not a folder");
            return Err(FileError::at(path)(error));
        }
        fs::create_dir_all(path).map_err(FileError::at(path))?;
        Ok(Self {
            path: path.to_owned(),
            files: FxHashMap::default(),
            blocks: FxHashMap::default(),
        })
    }

    /// Whether a file holds the table, as far as is known.
    pub fn holds(&self, signature: &Signature) -> bool {
        matches!(self.files.get(signature), Some(FileState::Sound(_)))
    }

    /// Reads the index of the table's file, unless that has been tried already.
    pub fn look_for(&mut self, signature: &Signature, budget: &Budget) {
        if self.files.contains_key(signature) {
            return;
        }
        match self.read_index(signature) {
            Ok(index) => {
                self.files.insert(*signature, FileState::Sound(index));
            }
            Err(fault) => self.give_up(signature, &fault, budget),
        }
    }

    fn read_index(&self, signature: &Signature) -> Result<BlockIndex, TableFault> {
        let file = File::open(file::path(&self.path, signature))?;
        BlockIndex::read(file, signature, TableLayout::new(signature).len())
    }

    fn give_up(&mut self, signature: &Signature, fault: &TableFault, budget: &Budget) {
        let path = file::path(&self.path, signature);
        let (state, remedy) = match fault {
            TableFault::Later(_) => (FileState::Foreign, "is left alone"),
            _ => (FileState::Wanted, "will be made again"),
        };
        if !matches!(fault, TableFault::Unreadable(error) if error.kind() == io::ErrorKind::NotFound)
        {
            budget.warn(format!("{} {remedy}: {fault}", path.display()));
        }
        self.files.insert(*signature, state);
    }

    pub fn keep(&mut self, signature: &Signature, codes: &[u8], budget: &Budget) {
        if matches!(self.files.get(signature), Some(FileState::Foreign)) {
            return;
        }
        match file::write(&file::path(&self.path, signature), signature, codes) {
            Ok(()) => {
                self.files.remove(signature);
                self.look_for(signature, budget);
            }
            Err(error) => budget.warn(format!("a table could not be kept: {error}")),
        }
    }

    /// Reads a whole table into `codes` and hands them back, unless there is no sound file.
    pub fn read(
        &mut self,
        signature: &Signature,
        mut codes: Vec<u8>,
        budget: &Budget,
    ) -> Option<Vec<u8>> {
        let Some(FileState::Sound(blocks)) = self.files.get(signature) else { return None };
        if let Err(fault) = blocks.read_all(&file::path(&self.path, signature), &mut codes) {
            self.give_up(signature, &fault, budget);
            return None;
        }
        Some(codes)
    }

    fn read_block(
        &mut self,
        signature: &Signature,
        number: usize,
        budget: &Budget,
    ) -> Option<Vec<u8>> {
        let Some(FileState::Sound(blocks)) = self.files.get(signature) else { return None };
        let file = File::open(file::path(&self.path, signature)).map_err(TableFault::from);
        match file.and_then(|file| blocks.block(file, number)) {
            Ok(block) => Some(block),
            Err(fault) => {
                self.give_up(signature, &fault, budget);
                None
            }
        }
    }

    /// Reads one block for one position, unless there is no sound file.
    pub fn probe(
        &mut self,
        signature: &Signature,
        index: usize,
        budget: &Budget,
    ) -> Option<Distance> {
        let number = index / BLOCK;
        let key = (*signature, number);
        if let Some(block) = self.blocks.get(&key) {
            return Some(Distance(block[index % BLOCK]));
        }
        let block = self.read_block(signature, number, budget)?;
        let distance = Distance(block[index % BLOCK]);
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
