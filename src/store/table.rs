//! A hash table of numbers, for states that lie elsewhere.

use super::pages::{MemoryPage, Pool, prefetch};
use crate::run::{Control, Halt, Limit, list_bytes};

/// Open addressing. An entry is a state's hash, so that growing reads no state, then its number plus one.
pub(crate) struct StateTable(MemoryPage<u64>);

impl StateTable {
    /// `places` is a power of two, and the caller keeps some of them free.
    pub fn new(places: usize) -> Result<Self, Halt> {
        if places > u32::MAX as usize {
            return Err(Halt::Limit(Limit::Memory));
        }
        let mut entries = Pool::default().take(places)?;
        // They are zero already. But a page that is read before it is written faults twice.
        entries.fill(0);
        Ok(Self(entries))
    }

    /// What a table with so many places takes.
    pub fn bytes(places: usize) -> u64 {
        list_bytes::<u64>(places)
    }

    pub fn places(&self) -> usize {
        self.0.len()
    }

    /// The highest bits choose the place, so that growing writes the new table in order.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.places() as u64) >> 32) as usize
    }

    #[inline]
    pub fn prefetch(&self, hash: u32) {
        prefetch(&self.0[self.home(hash)]);
    }

    /// The number of the first state that [`StateTable::insert`] would compare with, if it stands right at the hash's own
    /// place. It is for prefetching that state.
    #[inline]
    pub fn first_rival(&self, hash: u32) -> Option<u32> {
        let entry = self.0[self.home(hash)];
        (entry as u32).checked_sub(1).filter(|_| (entry >> 32) as u32 == hash)
    }

    /// Adds the number, unless one with this hash `is_same`. That one is then returned.
    #[inline]
    pub fn insert(&mut self, hash: u32, number: u32, mut is_same: impl FnMut(u32) -> bool) -> Option<u32> {
        let mut place = self.home(hash);
        while let entry @ 1.. = self.0[place] {
            if (entry >> 32) as u32 == hash && is_same(entry as u32 - 1) {
                return Some(entry as u32 - 1);
            }
            place = (place + 1) & (self.places() - 1);
        }
        self.0[place] = u64::from(hash) << 32 | u64::from(number + 1);
        None
    }

    /// Adds each `(hash, number)`. The table is empty, and the states all differ.
    pub fn fill(&mut self, entries: Vec<(u32, u32)>, control: &Control) -> Result<(), Halt> {
        const LOOKAHEAD: usize = 12;
        let places = entries.len() * 3 / 2 + 1;
        control.afford(Self::bytes(places.next_power_of_two()))?;
        self.grow(places)?;
        for (place, &(hash, number)) in entries.iter().enumerate() {
            control.check()?;
            if let Some(&(later, _)) = entries.get(place + LOOKAHEAD) {
                self.prefetch(later);
            }
            self.insert(hash, number, |_| false);
        }
        Ok(())
    }

    /// Makes sure of at least so many places.
    pub fn grow(&mut self, places: usize) -> Result<(), Halt> {
        if places > self.places() {
            let old = std::mem::replace(self, Self::new(places.next_power_of_two())?);
            for &entry in old.0.iter().filter(|&&entry| entry != 0) {
                self.insert((entry >> 32) as u32, entry as u32 - 1, |_| false);
            }
        }
        Ok(())
    }
}
