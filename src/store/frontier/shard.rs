//! One part of a frontier's states: the states end to end, and a hash table over them.

use foldhash::HashMap;

use crate::run::{Halt, Limit};
use crate::store::pages::prefetch;
use crate::store::table::Table;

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

pub(super) struct Shard {
    records: Vec<u32>,
    /// The offset of each state's first record.
    table: Table,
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
    pub fn new() -> Result<Self, Halt> {
        Ok(Self { records: Vec::new(), table: Table::new(512)?, len: 0, repeats: HashMap::default() })
    }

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
        4 * self.records.len() + 8 * self.table.places()
    }

    fn make_room(&mut self, parcel: &Parcel) -> Result<(), Halt> {
        let full = Halt::Limit(Limit::Memory);
        if self.records.len() + parcel.records.len() >= u32::MAX as usize {
            return Err(full);
        }
        self.table.grow((self.len + parcel.hashes.len()) * 3 / 2 + 1)?;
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
                self.table.prefetch(later);
            }
            // By now that entry has arrived, and it says where the state to compare with lies.
            if let Some(rival) =
                parcel.hashes.get(number + LOOKAHEAD / 2).and_then(|&sooner| self.table.first_rival(sooner))
            {
                self.prefetch(rival);
            }
            let record = first_record(rest);
            rest = &rest[record.len()..];
            let is_same = |other: u32| first_record(&self.records[other as usize..])[HEADER..] == record[HEADER..];
            let offset = self.records.len() as u32;
            match self.table.insert(hash, offset, is_same) {
                None => self.len += 1,
                Some(first) if most_visits > 1 && self.count_repeat(first, most_visits) => {}
                Some(_) => continue,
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
