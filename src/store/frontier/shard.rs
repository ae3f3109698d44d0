//! One part of a frontier's states: the states end to end, and a hash table over them.

use foldhash::HashMap;

use crate::run::{Halt, Limit};
use crate::store::pages::prefetch;

/// A record is a state behind this many words: two for its parent, its letter, and its length.
pub(super) const HEADER: usize = 4;
/// So many look-ups are on their way from memory at a time.
const LOOKAHEAD: usize = 12;

/// Records, each with the hash of its state.
#[derive(Default)]
pub(super) struct Parcel {
    pub hashes: Vec<u32>,
    pub records: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Shard {
    records: Vec<u32>,
    /// Open addressing. An entry is a hash, so that growing reads no state, then the record's offset plus one.
    table: Vec<u64>,
    /// The distinct states.
    pub len: usize,
    /// How often the state at an offset was kept again.
    repeats: HashMap<u32, usize>,
}

/// The record that `words` begins with.
#[inline]
fn first_record(words: &[u32]) -> &[u32] {
    &words[..HEADER + words[HEADER - 1] as usize]
}

impl Shard {
    #[inline]
    pub fn record(&self, offset: u32) -> &[u32] {
        first_record(&self.records[offset as usize..])
    }

    #[inline]
    pub fn prefetch(&self, offset: u32) {
        prefetch(&self.records[offset as usize]);
    }

    pub fn states(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.records[..];
        std::iter::from_fn(move || {
            let length = HEADER + *rest.get(HEADER - 1)? as usize;
            Some(&rest.split_off(..length)?[HEADER..])
        })
    }

    pub fn bytes(&self) -> usize {
        4 * self.records.len() + 8 * self.table.len()
    }

    /// The highest bits choose the place, so that growing writes the new table in order.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.table.len() as u64) >> 32) as usize
    }

    /// The first place from the hash's home on whose entry is free or `is_wanted`.
    #[inline]
    fn probe(&self, hash: u32, is_wanted: impl Fn(u64) -> bool) -> usize {
        let mut place = self.home(hash);
        while self.table[place] != 0 && !is_wanted(self.table[place]) {
            place = (place + 1) & (self.table.len() - 1);
        }
        place
    }

    fn make_room(&mut self, parcel: &Parcel) -> Result<(), Halt> {
        let full = Halt::Limit(Limit::Memory);
        if self.records.len() + parcel.records.len() >= u32::MAX as usize {
            return Err(full);
        }
        let places = ((self.len + parcel.hashes.len()) * 3 / 2 + 1).next_power_of_two();
        if places > self.table.len() {
            let mut table = Vec::new();
            table.try_reserve_exact(places).map_err(|_| Halt::Limit(Limit::Memory))?;
            table.resize(places, 0);
            for entry in std::mem::replace(&mut self.table, table).into_iter().filter(|&entry| entry != 0) {
                let place = self.probe((entry >> 32) as u32, |_| false);
                self.table[place] = entry;
            }
        }
        self.records.try_reserve(parcel.records.len()).map_err(|_| full)
    }

    /// Keeps each record whose state was kept fewer than `most_visits` times, and shows it to `kept` with its offset.
    pub fn insert(
        &mut self,
        parcel: &Parcel,
        most_visits: usize,
        mut kept: impl FnMut(u32, &[u32]),
    ) -> Result<(), Halt> {
        self.make_room(parcel)?;
        let mut rest = &parcel.records[..];
        for (number, &hash) in parcel.hashes.iter().enumerate() {
            if let Some(&later) = parcel.hashes.get(number + LOOKAHEAD) {
                prefetch(&self.table[self.home(later)]);
            }
            // By now that entry has arrived, and it says where the state to compare with lies.
            if let Some(&sooner) = parcel.hashes.get(number + LOOKAHEAD / 2)
                && let entry @ 1.. = self.table[self.home(sooner)]
                && (entry >> 32) as u32 == sooner
            {
                self.prefetch(entry as u32 - 1);
            }
            let record = first_record(rest);
            rest = &rest[record.len()..];
            let is_same = |entry: u64| {
                (entry >> 32) as u32 == hash && self.record(entry as u32 - 1)[HEADER..] == record[HEADER..]
            };
            let (place, offset) = (self.probe(hash, is_same), self.records.len() as u32);
            if self.table[place] == 0 {
                self.table[place] = u64::from(hash) << 32 | u64::from(offset + 1);
                self.len += 1;
            } else if most_visits == 1 || !self.count_repeat(self.table[place] as u32, most_visits) {
                continue;
            }
            self.records.extend_from_slice(record);
            kept(offset, record);
        }
        Ok(())
    }

    /// False if the state has had all its visits.
    fn count_repeat(&mut self, state: u32, most_visits: usize) -> bool {
        let repeats = self.repeats.entry(state).or_default();
        *repeats += 1;
        *repeats < most_visits
    }
}
