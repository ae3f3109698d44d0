//! The states of one shard whose hashes agree in some more bits.

use crate::automaton::packed::hash;

/// A part may fix at most so many bits of the hash. The bits above them choose the shard.
pub(super) const MOST_BITS: u8 = 24;

/// The default is the whole shard.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct ShardPart {
    pub bits: u8,
    key: u32,
}

/// The bits of a state's hash that decide its part. The lower half is left out, since the hash table uses it.
#[inline]
fn key(state: &[u32]) -> u32 {
    (hash(state) >> 32) as u32
}

impl ShardPart {
    /// The least that holds all these states.
    pub fn of<'s>(states: impl Iterator<Item = &'s [u32]>) -> Self {
        let mut keys = states.map(key);
        let first = keys.next().unwrap_or(0);
        let differing = keys.fold(1u32 << MOST_BITS, |differing, key| differing | key ^ first);
        Self { bits: differing.trailing_zeros() as u8, key: first }
    }

    pub fn overlaps(self, other: Self) -> bool {
        (self.key ^ other.key).trailing_zeros() >= self.bits.min(other.bits).into()
    }

    #[inline]
    pub fn holds(self, hash: u64) -> bool {
        self.overlaps(Self { bits: MOST_BITS, key: (hash >> 32) as u32 })
    }

    /// One of the parts that `more` bits tell apart.
    pub fn part(self, more: u8, number: usize) -> Self {
        Self { bits: self.bits + more, key: self.key & ((1 << self.bits) - 1) | (number as u32) << self.bits }
    }

    /// The number of the state's part.
    #[inline]
    pub fn part_of(self, more: u8, state: &[u32]) -> usize {
        (key(state) >> self.bits) as usize & ((1 << more) - 1)
    }
}
