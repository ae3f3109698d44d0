//! Moves the store to disk, and seals new states there.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;

use super::candidates::{Merge, SpilledStates};
use super::disk::MERGE_BYTES_PER_STATE;
use super::partition::ShardPart;
use super::shard::{MOST_STATES, Shard};
use super::{LevelPiece, SHARDS, Store, empty_shards};
use crate::run::{Halt, Limit, Workers};
use crate::store::pages::Pool;

/// What a thread needs beside its table while it merges.
const BUFFER_BYTES: u64 = 1 << 20;

/// Sorting takes memory for each thread, so only a few work at once.
fn members(workers: &Workers) -> usize {
    workers.size().min(SHARDS / 8)
}

/// Calls `job` with the thread's number and each shard's.
fn for_each_shard<T: Clone + Send>(
    workers: &Workers,
    job: impl Fn(usize, usize) -> Result<Vec<T>, Halt> + Sync,
) -> Result<Vec<Vec<T>>, Halt> {
    let (next, results) = (AtomicUsize::new(0), Mutex::new(vec![Vec::new(); SHARDS]));
    workers.run(members(workers), |member| {
        for shard in std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&shard| shard < SHARDS) {
            let result = job(member, shard)?;
            results.lock()[shard] = result;
        }
        Ok(())
    })?;
    Ok(results.into_inner())
}

impl Store {
    fn pieces_of(&self, shard: usize) -> Vec<&LevelPiece> {
        self.pieces.iter().filter(|piece| usize::from(piece.shard) == shard).collect()
    }

    fn clear_shards(&mut self) {
        self.shards.iter().for_each(|shard| shard.lock().clear());
        (*self.held.get_mut(), *self.unsealed.get_mut()) = (0, 0);
    }

    /// Hands the memory of the empty shards back.
    fn release_shards(&mut self) {
        self.shards.iter().for_each(|shard| *shard.lock() = Shard::new(self.width));
        self.pool = Pool::default();
        crate::run::memory::release_freed();
    }

    /// Rewrites each piece as a block. Pieces keep their numbers, so the search and its checkpoint go on as they were.
    pub(super) fn spill(&mut self, workers: &Workers, check: impl Fn() -> Result<(), Halt> + Sync) -> Result<(), Halt> {
        let (disk, _) = self.disk.as_ref().ok_or(Halt::Limit(Limit::Memory))?;
        let mut written = for_each_shard(workers, |_, number| {
            let shard = self.shards[number].lock();
            let write = |piece: &LevelPiece| {
                let first = piece.start as u32;
                check().and_then(|()| Ok(disk.write(number, first..first + piece.count, |state| shard.state(state))?))
            };
            self.pieces_of(number).into_iter().rev().map(write).collect()
        })?;
        self.pieces.iter_mut().for_each(|piece| *piece = written[usize::from(piece.shard)].pop().unwrap_or_default());
        self.spilled = true;
        // A save that still reads the old shards keeps them.
        (self.shards, self.pool) = (empty_shards(self.width), Pool::default());
        self.clear_shards();
        Ok(())
    }

    /// Empties the full shards. Their new states wait on disk to be compared with the old ones, unless that must be
    /// done now.
    pub fn make_room(&mut self, workers: &Workers, check: impl Fn() -> Result<(), Halt> + Sync) -> Result<(), Halt> {
        let may_wait = self.spilled && (self.waiting_runs * size_of::<SpilledStates>()) as u64 <= self.budget / 4;
        if may_wait { self.set_aside(workers) } else { self.seal(workers, check) }
    }

    fn set_aside(&mut self, workers: &Workers) -> Result<(), Halt> {
        let (_, candidates) = self.disk.as_ref().ok_or(Halt::Limit(Limit::Memory))?;
        let runs = for_each_shard(workers, |_, shard| Ok(candidates.write(&self.shards[shard].lock())?))?;
        self.waiting_runs += runs.iter().map(Vec::len).sum::<usize>();
        self.waiting.iter_mut().zip(runs).for_each(|(waiting, runs)| waiting.extend(runs));
        self.clear_shards();
        Ok(())
    }

    pub(super) fn seal_on_disk(
        &mut self,
        workers: &Workers,
        check: impl Fn() -> Result<(), Halt> + Sync,
    ) -> Result<(), Halt> {
        let has_candidates = self.waiting_runs > 0;
        if has_candidates {
            // The memory of all shards goes to one table for each thread.
            self.set_aside(workers)?;
            self.release_shards();
        }
        let (disk, candidates) = self.disk.as_ref().ok_or(Halt::Limit(Limit::Memory))?;
        let room = self.budget.saturating_sub(self.index_bytes()).max(self.budget / 4) / members(workers) as u64;
        let room = room.saturating_sub(BUFFER_BYTES).max(room / 2);
        let capacity = (room / (self.state_bytes() + MERGE_BYTES_PER_STATE)).clamp(1, MOST_STATES / 2);
        let written = for_each_shard(workers, |member, shard| {
            if !has_candidates {
                return disk.add_new(shard, &self.shards[shard].lock(), &self.pieces_of(shard), &check);
            }
            let (table, pool, check) = (&mut *self.shards[member].lock(), &self.pool, &check);
            let mut merge = Merge { candidates, disk, shard, table, capacity, pool, check };
            merge.run(ShardPart::default(), &self.waiting[shard], &self.pieces_of(shard))
        })?;
        if has_candidates {
            candidates.file.rewind();
            (self.waiting, self.waiting_runs) = (vec![Vec::new(); SHARDS], 0);
            self.release_shards();
        }
        written.into_iter().flatten().for_each(|piece| self.add_piece(piece));
        self.clear_shards();
        Ok(())
    }
}
