//! A set of texts in memory, which all threads fill and then ask.
//!
//! The checks rely on one thing: a text that is found was put in. Texts are compared whole, so no hash can deceive it.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;

use super::spool::lines;
use super::{Checked, on_all_threads};
use crate::run::Control;

/// An entry of the table is 0 where it is free. Otherwise its low bits are where a text begins, plus one, and its high
/// bits are those of the text's hash.
const PLACE_BITS: u64 = (1 << 44) - 1;
/// What a thread takes at a time while filling.
const STRETCH_BYTES: usize = if cfg!(test) { 100 } else { 1 << 16 };

pub(super) struct TextSet {
    /// One text a line.
    texts: Vec<u8>,
    /// Open addressing, with a third of the entries free.
    table: Vec<AtomicU64>,
    hasher: foldhash::quality::RandomState,
}

impl TextSet {
    /// The bytes of the table for so many texts. The texts themselves come on top.
    pub fn table_bytes(count: u64) -> u64 {
        Self::table_entries(count) * size_of::<AtomicU64>() as u64
    }

    fn table_entries(count: u64) -> u64 {
        count * 3 / 2 + 1
    }

    /// `texts` has `count` lines.
    pub fn new(texts: Vec<u8>, count: u64, control: &Control) -> Checked<Self> {
        let table = (0..Self::table_entries(count)).map(|_| AtomicU64::new(0)).collect();
        let set = Self { texts, table, hasher: Default::default() };
        // The threads take the texts a stretch of whole lines at a time.
        let next_start = Mutex::new(0);
        let next_stretch = || {
            let mut next_start = next_start.lock();
            let last = (*next_start + STRETCH_BYTES).min(set.texts.len().checked_sub(1)?);
            let end = last + memchr::memchr(b'\n', &set.texts[last..])? + 1;
            let start = std::mem::replace(&mut *next_start, end);
            (start < end).then_some(start..end)
        };
        on_all_threads(control.threads().min(1 + set.texts.len() / STRETCH_BYTES), &|| {
            while let Some(stretch) = next_stretch() {
                control.check()?;
                let mut start = stretch.start;
                for (text, hash) in set.hashed(&set.texts[stretch]) {
                    set.insert(text, hash, start);
                    start += text.len() + 1;
                }
            }
            Ok(())
        })?;
        Ok(set)
    }

    /// Each line with its hash. It also reads where each lookup will begin: the processor overlaps these reads, which
    /// it cannot do for whole lookups, and most of a lookup's time is the wait for memory.
    fn hashed<'t>(&self, chunk: &'t [u8]) -> Vec<(&'t [u8], u64)> {
        let hashed: Vec<_> = lines(chunk).map(|text| (text, self.hasher.hash_one(text))).collect();
        let first_entries: Vec<u64> =
            hashed.iter().map(|&(_, hash)| self.table[self.home(hash)].load(Relaxed)).collect();
        let first_bytes = first_entries.iter().filter_map(|entry| self.texts.get((entry & PLACE_BITS) as usize));
        std::hint::black_box(first_bytes.fold(0, |all, byte| all ^ byte));
        hashed
    }

    /// The entry at which a lookup begins. It comes from the bits of the hash that an entry does not keep.
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash << 20) * self.table.len() as u128) >> 64) as usize
    }

    /// The entries at which a text with this hash may stand, in the order in which they are filled.
    fn entries(&self, hash: u64) -> impl Iterator<Item = &AtomicU64> {
        let (before, from_home) = self.table.split_at(self.home(hash));
        from_home.iter().chain(before)
    }

    fn is_entry_of(&self, entry: u64, text: &[u8], hash: u64) -> bool {
        if entry & !PLACE_BITS != hash & !PLACE_BITS {
            return false;
        }
        let start = (entry & PLACE_BITS) as usize - 1;
        self.texts[start..].strip_prefix(text).is_some_and(|rest| rest.starts_with(b"\n"))
    }

    fn insert(&self, text: &[u8], hash: u64, start: usize) {
        let own = hash & !PLACE_BITS | (start as u64 + 1);
        for entry in self.entries(hash) {
            match entry.compare_exchange(0, own, Relaxed, Relaxed) {
                Ok(_) => return,
                Err(other) if self.is_entry_of(other, text, hash) => return,
                Err(_) => {}
            }
        }
    }

    /// Whether each line of the chunk is in the set.
    pub fn has_all(&self, chunk: &[u8]) -> bool {
        self.hashed(chunk).into_iter().all(|(text, hash)| {
            let mut filled = self.entries(hash).map(|entry| entry.load(Relaxed)).take_while(|&entry| entry != 0);
            filled.any(|entry| self.is_entry_of(entry, text, hash))
        })
    }
}
