//! The visited set, in memory or on disk, with its states in the order of their levels.
//!
//! New states gather in the shards until they are sealed into pieces. In memory a piece is a range
//! of a shard. On disk it is a block, and sealing first removes the states that some block holds.

mod block;
mod candidates;
mod disk;
mod file;
mod outbox;
mod partition;
mod shard;
mod spill;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use candidates::{Candidates, SpilledStates};
use crossbeam::utils::CachePadded;
use disk::Disk;
pub(crate) use file::SpillFile;
pub(crate) use outbox::Outbox;
use parking_lot::Mutex;
use partition::ShardPart;
use shard::Shard;

use super::pages::Pool;
use crate::automaton::packed::hash;
use crate::error::{Error, ErrorKind, Result};
use crate::run::{Halt, Workers};

const SHARDS: usize = 64;

#[inline(always)]
fn shard_of(hash: u64) -> usize {
    (hash >> (u64::BITS - SHARDS.ilog2())) as usize
}

/// Some states of one level and one shard: the unit of work, of disk access and of a checkpoint.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LevelPiece {
    shard: u8,
    partition: ShardPart,
    pub count: u32,
    /// The first state's number in the shard, or the block's place in the file.
    start: u64,
    body_bytes: u32,
    /// Of the block's hashes and of its body.
    checksums: [u32; 2],
}

type Shards = Arc<[CachePadded<Mutex<Shard>>]>;

fn empty_shards(width: usize) -> Shards {
    (0..SHARDS).map(|_| Mutex::new(Shard::new(width)).into()).collect()
}

/// Appends the piece's states, from the disk if one is given.
fn read_piece(piece: &LevelPiece, shards: &Shards, disk: Option<&Arc<Disk>>, states: &mut Vec<u32>) -> Result<()> {
    if let Some(disk) = disk {
        return disk.read(piece, states);
    }
    let first = piece.start as u32;
    shards[usize::from(piece.shard)].lock().states(first..first + piece.count).for_each(|part| states.extend(part));
    Ok(())
}

/// The later pieces of a store with their levels, which another thread can read while the store grows.
pub(crate) struct Sealed {
    first: usize,
    pieces: Vec<(LevelPiece, usize)>,
    shards: Shards,
    disk: Option<Arc<Disk>>,
}

impl Sealed {
    /// Appends the piece's states, and returns its level and their number.
    pub fn read(&self, piece: usize, states: &mut Vec<u32>) -> Result<(usize, u32)> {
        let (piece, level) = &self.pieces[piece - self.first];
        read_piece(piece, &self.shards, self.disk.as_ref(), states).map(|()| (*level, piece.count))
    }
}

#[derive(Default)]
pub(crate) struct Store {
    width: usize,
    piece_states: usize,
    shards: Shards,
    pool: Pool,
    /// The shards with unsealed states, as bits.
    unsealed: AtomicU64,
    /// States in the shards.
    held: CachePadded<AtomicU64>,
    /// Bytes for the shards and the list of pieces.
    budget: u64,
    disk: Option<(Arc<Disk>, Candidates)>,
    /// For each shard, the new states that wait on disk to be sealed.
    waiting: Vec<Vec<SpilledStates>>,
    waiting_runs: usize,
    /// Whether the pieces are on disk.
    spilled: bool,
    pub pieces: Vec<LevelPiece>,
    /// Where each closed level's pieces end.
    level_ends: Vec<usize>,
    sealed_states: u64,
}

impl Store {
    pub fn new(width: usize, piece_states: usize, budget: u64, spill: Option<&Path>) -> Result<Self> {
        let create = |folder| {
            Ok::<_, Error>((Disk::create(folder, width, piece_states)?.into(), Candidates::create(folder, width)?))
        };
        let (shards, disk, waiting) = (empty_shards(width), spill.map(create).transpose()?, vec![Vec::new(); SHARDS]);
        Ok(Self { width, piece_states, shards, budget, disk, waiting, ..Self::default() })
    }

    fn insert(&self, shard: usize, hashes: &[u32], states: &[u32]) -> Result<(), Halt> {
        let mut guard = self.shards[shard].lock();
        let before = guard.len();
        guard.insert(hashes, states, &self.pool)?;
        if guard.len() > before {
            self.held.fetch_add(u64::from(guard.len() - before), Relaxed);
            if before == guard.sealed {
                self.unsealed.fetch_or(1 << shard, Relaxed);
            }
        }
        Ok(())
    }

    /// The states known to be distinct.
    pub fn len(&self) -> u64 {
        if self.spilled { self.sealed_states } else { self.held.load(Relaxed) }
    }

    pub fn disk_bytes(&self) -> u64 {
        self.disk.as_ref().map_or(0, |(disk, _)| disk.bytes())
    }

    fn state_bytes(&self) -> u64 {
        4 * self.width as u64 + shard::TABLE_BYTES_PER_STATE
    }

    fn index_bytes(&self) -> u64 {
        (size_of_val(&self.pieces[..])
            + size_of_val(&self.level_ends[..])
            + self.waiting_runs * size_of::<SpilledStates>()) as u64
    }

    /// About what the store holds in memory.
    pub fn bytes(&self) -> u64 {
        self.held.load(Relaxed) * self.state_bytes() + self.index_bytes()
    }

    pub fn is_spilled(&self) -> bool {
        self.spilled
    }

    pub fn is_full(&self) -> bool {
        let held = self.held.load(Relaxed);
        held > 0 && (self.bytes() > self.budget || held > shard::MOST_STATES * SHARDS as u64 / 2)
    }

    /// The number of closed levels.
    pub fn levels(&self) -> usize {
        self.level_ends.len()
    }

    /// The pieces of a closed level.
    pub fn level(&self, level: usize) -> Range<usize> {
        level.checked_sub(1).map_or(0, |above| self.level_ends[above])..self.level_ends[level]
    }

    fn level_of(&self, piece: usize) -> usize {
        self.level_ends.partition_point(|&end| end <= piece)
    }

    /// Ends the level to which sealed states have been going.
    pub fn close_level(&mut self) {
        self.level_ends.push(self.pieces.len());
    }

    fn disk_if_spilled(&self) -> Option<&Arc<Disk>> {
        self.disk.as_ref().filter(|_| self.spilled).map(|(disk, _)| disk)
    }

    /// Appends the piece's states.
    pub fn read(&self, piece: usize, states: &mut Vec<u32>) -> Result<()> {
        read_piece(&self.pieces[piece], &self.shards, self.disk_if_spilled(), states)
    }

    pub fn sealed_from(&self, first: usize) -> Sealed {
        let pieces = (first..self.pieces.len()).map(|piece| (self.pieces[piece], self.level_of(piece))).collect();
        Sealed { first, pieces, shards: self.shards.clone(), disk: self.disk_if_spilled().cloned() }
    }

    fn add_piece(&mut self, piece: LevelPiece) {
        self.sealed_states += u64::from(piece.count);
        self.pieces.push(piece);
    }

    fn seal_in_memory(&mut self, piece_states: usize) {
        let mut unsealed = std::mem::take(self.unsealed.get_mut());
        while unsealed != 0 {
            let number = unsealed.trailing_zeros() as usize;
            unsealed &= unsealed - 1;
            let mut shard = self.shards[number].lock();
            let end = shard.len();
            let first = std::mem::replace(&mut shard.sealed, end);
            drop(shard);
            for start in (first..end).step_by(piece_states) {
                let count = (end - start).min(piece_states as u32);
                self.add_piece(LevelPiece { shard: number as u8, count, start: start.into(), ..LevelPiece::default() });
            }
        }
    }

    /// Turns the new states into pieces. If the shards are full, moves everything to disk, or halts.
    pub fn seal(&mut self, workers: &Workers, check: impl Fn() -> Result<(), Halt> + Sync) -> Result<(), Halt> {
        if !self.spilled {
            self.seal_in_memory(self.piece_states);
            return if self.is_full() { self.spill(workers, check) } else { Ok(()) };
        }
        self.seal_on_disk(workers, check)
    }

    /// Adds a saved piece, whose states are new and of one shard, as exactly one piece.
    pub fn restore(&mut self, states: &[u32], workers: &Workers) -> Result<(), Halt> {
        let hashes: Vec<u64> = states.chunks_exact(self.width).map(hash).collect();
        let shard = hashes.first().map_or(0, |&hash| shard_of(hash));
        let before = (self.len(), self.pieces.len());
        if let Some(disk) = self.disk_if_spilled() {
            let state = |number: u32| &states[number as usize * self.width..][..self.width];
            let piece = disk.write(shard, 0..hashes.len() as u32, state)?;
            self.add_piece(piece);
        } else {
            let low_halves: Vec<u32> = hashes.iter().map(|&hash| hash as u32).collect();
            self.insert(shard, &low_halves, states)?;
            self.seal_in_memory(hashes.len().max(1));
        }
        let whole = (self.len(), self.pieces.len()) == (before.0 + hashes.len() as u64, before.1 + 1);
        if !whole || hashes.iter().any(|&hash| shard_of(hash) != shard) {
            let cause = "the checkpoint holds states that repeat or are out of place";
            return Err(Error::of(ErrorKind::Checkpoint, cause).into());
        }
        if self.is_full() { self.spill(workers, || Ok(())) } else { Ok(()) }
    }
}
