//! Gathers one thread's new states by shard and by process, so that each is reached in batches.

use super::{SHARDS, Store, shard_of};
use crate::automaton::packed::{hash, width_of, with_width};
use crate::run::Halt;

/// The buffers of one outbox, unless single states need more.
const BYTES: usize = 256 << 10;

pub(crate) struct Outbox {
    width: usize,
    /// States that one shard's buffer holds.
    capacity: usize,
    counts: [usize; SHARDS],
    hashes: Vec<u32>,
    states: Vec<u32>,
    /// The shards that may have states waiting, as bits.
    waiting: u64,
    rank: usize,
    /// For each process, the states that belong to it. This one's list stays empty.
    pub foreign: Vec<Vec<u32>>,
}

impl Outbox {
    pub fn new(width: usize, rank: usize, processes: usize) -> Self {
        let capacity = (BYTES / SHARDS / (4 * width)).clamp(1, 512);
        let (hashes, states) = (vec![0; SHARDS * capacity], vec![0; SHARDS * capacity * width]);
        Self {
            width,
            capacity,
            counts: [0; SHARDS],
            hashes,
            states,
            waiting: 0,
            rank,
            foreign: vec![Vec::new(); processes],
        }
    }

    pub fn post(&mut self, states: &[u32], store: &Store) -> Result<(), Halt> {
        with_width!(self.width, self.post_of_width(states, store))
    }

    fn post_of_width<const W: usize>(&mut self, states: &[u32], store: &Store) -> Result<(), Halt> {
        let (width, processes) = (width_of::<W>(self.width), self.foreign.len());
        for state in states.chunks_exact(width) {
            let hash = hash(state);
            if processes > 1 {
                let owner = (((hash >> 32) & 0xff_ffff) as usize * processes) >> 24;
                if owner != self.rank {
                    self.foreign[owner].extend_from_slice(state);
                    continue;
                }
            }
            let shard = shard_of(hash);
            let place = shard * self.capacity + self.counts[shard];
            self.hashes[place] = hash as u32;
            self.states[place * width..][..width].copy_from_slice(state);
            self.counts[shard] += 1;
            self.waiting |= 1 << shard;
            if self.counts[shard] == self.capacity {
                self.deliver(shard, store)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn deliver(&mut self, shard: usize, store: &Store) -> Result<(), Halt> {
        let (first, count) = (shard * self.capacity, std::mem::take(&mut self.counts[shard]));
        self.waiting &= !(1 << shard);
        store.insert(shard, &self.hashes[first..][..count], &self.states[first * self.width..][..count * self.width])
    }

    /// Delivers every state that belongs to this process.
    pub fn flush(&mut self, store: &Store) -> Result<(), Halt> {
        while self.waiting != 0 {
            // Half the threads go the other way round, or they would queue behind each other.
            let downwards = rayon::current_thread_index().is_some_and(|thread| thread % 2 == 0);
            self.deliver(if downwards { self.waiting.ilog2() } else { self.waiting.trailing_zeros() } as usize, store)?;
        }
        Ok(())
    }
}
