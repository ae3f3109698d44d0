//! Numbers names of up to 11 bytes, kept by value.
//!
//! Reading a huge file is bound by these look-ups. A general map takes two cache misses for one, and cannot
//! start them early; this table takes one, and overlaps those of a batch.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

/// The bytes, then their count plus one. All zeros is no name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub(super) struct Key(u64, u32);

impl Key {
    #[inline]
    pub fn of(name: &str) -> Option<Self> {
        let bytes = name.as_bytes();
        if bytes.len() > 11 {
            return None;
        }
        let (head, tail) = bytes.split_at(bytes.len().min(8));
        let head = head.iter().fold(0, |key, &byte| key << 8 | u64::from(byte));
        let tail = tail.iter().fold(0, |key, &byte| key << 8 | u32::from(byte));
        Some(Self(head, tail << 8 | (bytes.len() as u32 + 1)))
    }

    fn is_name(self) -> bool {
        self.1 != 0
    }
}

/// Linear probing, at most half full.
#[derive(Debug, Clone)]
pub(super) struct ShortNames {
    entries: Vec<(Key, u32)>,
    len: usize,
    hasher: RandomState,
}

impl Default for ShortNames {
    fn default() -> Self {
        Self { entries: vec![Default::default(); 2], len: 0, hasher: RandomState::default() }
    }
}

impl ShortNames {
    #[inline]
    fn home(&self, key: Key) -> usize {
        self.hasher.hash_one(key) as usize & (self.entries.len() - 1)
    }

    /// The key's entry, or the free one that it would take.
    #[inline]
    fn place(&self, key: Key) -> usize {
        let mut place = self.home(key);
        while self.entries[place].0 != key && self.entries[place].0.is_name() {
            place = (place + 1) & (self.entries.len() - 1);
        }
        place
    }

    #[inline]
    pub fn find(&self, key: Key) -> Option<u32> {
        let (found, number) = self.entries[self.place(key)];
        found.is_name().then_some(number)
    }

    /// Brings the keys' entries into the cache. No branch waits for a load, so the misses overlap.
    pub fn warm(&self, keys: impl Iterator<Item = Key>) {
        let homes: Vec<usize> = keys.map(|key| self.home(key)).collect();
        std::hint::black_box(homes.into_iter().fold(0, |mixed, home| mixed ^ self.entries[home].1));
    }

    /// Requires a new key.
    pub fn insert(&mut self, key: Key, number: u32) {
        if 2 * self.len == self.entries.len() {
            *self = self.copy(2 * self.entries.len(), Some);
        }
        let place = self.place(key);
        self.entries[place] = (key, number);
        self.len += 1;
    }

    /// The names that get a new number.
    pub fn select(&self, renumber: impl Fn(u32) -> Option<u32>) -> Self {
        self.copy(self.entries.len(), renumber)
    }

    /// Copies the names into a table of another size. It keeps the hasher, so that the new table is written in order.
    fn copy(&self, room: usize, renumber: impl Fn(u32) -> Option<u32>) -> Self {
        let mut copy = Self { entries: vec![Default::default(); room], len: 0, hasher: self.hasher.clone() };
        for &(key, number) in self.entries.iter().filter(|(key, _)| key.is_name()) {
            if let Some(number) = renumber(number) {
                let place = copy.place(key);
                copy.entries[place] = (key, number);
                copy.len += 1;
            }
        }
        copy
    }
}
