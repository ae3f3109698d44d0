//! One part of a frontier's states: the states end to end, and a hash table over them.

use crate::automaton::packed::hash;
use crate::run::{Control, Footprint, Halt, Limit};
use crate::store::pages::prefetch;
use crate::store::table::StateTable;

/// A record is a state behind this many words: two for its parent, its letter, and its length.
pub(super) const HEADER: usize = 4;
/// So many look-ups are on their way from memory at a time.
const LOOKAHEAD: usize = 12;

/// Records, each with the hash of its state.
#[derive(Default)]
pub(super) struct ShardParcel {
    pub hashes: Vec<u32>,
    pub records: Vec<u32>,
}

/// A later way into a state than that of its record.
#[derive(Clone, Copy)]
pub(super) struct Revisit {
    /// The offset of the record.
    pub state: u32,
    pub letter: u32,
    pub parent: u64,
    /// The letters of the shortest word that comes this way.
    pub depth: u64,
}

pub(super) struct Shard {
    records: Vec<u32>,
    /// The offset of each state's record.
    table: StateTable,
    /// The distinct states.
    pub len: usize,
    /// Only a listing keeps them.
    repeats: Vec<Revisit>,
}

/// The record that `words` begins with.
#[inline]
fn first_record(words: &[u32]) -> &[u32] {
    &words[..HEADER + words[HEADER - 1] as usize]
}

impl Shard {
    pub fn new() -> Result<Self, Halt> {
        Ok(Self { records: Vec::new(), table: StateTable::new(512)?, len: 0, repeats: Vec::new() })
    }

    #[inline]
    pub fn record(&self, offset: u32) -> &[u32] {
        first_record(&self.records[offset as usize..])
    }

    #[inline]
    pub fn prefetch(&self, offset: u32) {
        prefetch(&self.records[offset as usize]);
    }

    /// All records, end to end.
    pub fn words(&self) -> &[u32] {
        &self.records
    }

    /// Each record with its offset.
    pub fn records(&self) -> impl Iterator<Item = (u32, &[u32])> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let record = first_record(self.records.get(next..).filter(|rest| !rest.is_empty())?);
            next += record.len();
            Some(((next - record.len()) as u32, record))
        })
    }

    /// Fills an empty shard with the records that [`Shard::words`] gave.
    pub fn restore(&mut self, records: Vec<u32>, control: &Control) -> Result<(), Halt> {
        self.records = records;
        let entry = |(offset, record): (u32, &[u32])| ((hash(&record[HEADER..]) >> 32) as u32, offset);
        let entries: Vec<(u32, u32)> = self.records().map(entry).collect();
        self.len = entries.len();
        self.table.fill(entries, control)
    }

    pub fn bytes(&self) -> u64 {
        self.records.footprint() + StateTable::bytes(self.table.places()) + self.repeats.footprint()
    }

    fn make_room(&mut self, parcel: &ShardParcel) -> Result<(), Halt> {
        let full = Halt::Limit(Limit::Memory);
        if self.records.len() + parcel.records.len() >= u32::MAX as usize {
            return Err(full);
        }
        self.table.grow((self.len + parcel.hashes.len()) * 3 / 2 + 1)?;
        self.records.try_reserve(parcel.records.len()).map_err(|_| full)
    }

    /// Keeps each record whose state is new, and shows it to `kept` with its offset.
    /// With a `repeat_depth`, it keeps the others as repeats.
    pub fn insert(
        &mut self,
        parcel: &ShardParcel,
        repeat_depth: Option<u64>,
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
            if let Some(state) = self.table.insert(hash, offset, is_same) {
                let parent = u64::from(record[0]) << 32 | u64::from(record[1]);
                self.repeats.extend(repeat_depth.map(|depth| Revisit { state, letter: record[2], parent, depth }));
                continue;
            }
            self.len += 1;
            self.records.extend_from_slice(record);
            kept(offset, record);
        }
        Ok(())
    }

    /// Those of one state stay in the order of their depths.
    pub fn sort_repeats(&mut self) {
        self.repeats.sort_by_key(|repeat| repeat.state);
    }

    /// Requires that they are sorted.
    pub fn repeats_of(&self, state: u32) -> &[Revisit] {
        let later = &self.repeats[self.repeats.partition_point(|repeat| repeat.state < state)..];
        &later[..later.partition_point(|repeat| repeat.state == state)]
    }
}
