//! One part of the visited set: whole states in an arena, and a hash table of their numbers.

use bytemuck::{Pod, Zeroable};
use wide::u8x16;

use crate::automaton::packed::{hash, width_of, with_width};
use crate::run::Halt;
use crate::store::pages::{MemoryPage, Pool, prefetch};

const PAGE_BYTES: usize = 16 << 10;
const BUCKETS_PER_PAGE: usize = PAGE_BYTES / size_of::<Bucket>();
const BUCKET_ENTRIES: usize = 12;
/// The table doubles at this many states for each bucket.
const LOAD: usize = 9;
/// What the table can cost for each state, just after it doubled.
pub(super) const TABLE_BYTES_PER_STATE: u64 = (2 * size_of::<Bucket>()).div_ceil(LOAD) as u64;
/// A hash has 24 bits to choose a bucket with.
pub(super) const MOST_STATES: u64 = (LOAD as u64) << 24;
const BUCKETS_AHEAD: usize = 32;
const RIVALS_AHEAD: usize = 16;

/// One cache line. A tag only says where to look: states are always compared whole.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Bucket {
    /// 0 for a free entry; the last byte counts the used ones.
    tags: [u8; 16],
    numbers: [u32; BUCKET_ENTRIES],
}

#[inline(always)]
fn tag(hash: u32) -> u8 {
    (hash as u8).max(1)
}

impl Bucket {
    /// The entries with the hash's tag, as bits.
    #[inline(always)]
    fn matches(&self, hash: u32) -> u32 {
        u8x16::from(self.tags).simd_eq(u8x16::splat(tag(hash))).to_bitmask() & ((1 << BUCKET_ENTRIES) - 1)
    }

    #[inline(always)]
    fn used(&self) -> usize {
        usize::from(self.tags[15])
    }

    #[inline(always)]
    fn add(&mut self, hash: u32, number: u32) {
        let entry = self.used();
        (self.tags[entry], self.numbers[entry]) = (tag(hash), number);
        self.tags[15] += 1;
    }
}

pub(super) struct Shard {
    width: usize,
    table: Vec<MemoryPage<Bucket>>,
    /// A power of two, or 0 before the first state.
    buckets: usize,
    arena: Vec<MemoryPage<u32>>,
    /// An arena page holds 2 to this power states.
    page_shift: u32,
    len: u32,
    /// The states before this number belong to pieces.
    pub sealed: u32,
}

impl Shard {
    pub fn new(width: usize) -> Self {
        let page_shift = (PAGE_BYTES / (4 * width)).max(1).ilog2();
        Self { width, table: Vec::new(), buckets: 0, arena: Vec::new(), page_shift, len: 0, sealed: 0 }
    }

    pub fn len(&self) -> u32 {
        self.len
    }

    /// Forgets the states and keeps the memory.
    pub fn clear(&mut self) {
        (self.len, self.sealed, self.buckets) = (0, 0, 0);
    }

    #[inline(always)]
    fn state_of_width<const W: usize>(&self, number: u32) -> &[u32] {
        let width = width_of::<W>(self.width);
        let place = number as usize & ((1 << self.page_shift) - 1);
        &self.arena[(number >> self.page_shift) as usize][place * width..][..width]
    }

    #[inline]
    pub fn state(&self, number: u32) -> &[u32] {
        self.state_of_width::<0>(number)
    }

    /// The states `numbers`, a page's share at a time.
    #[inline(always)]
    pub fn states(&self, mut numbers: std::ops::Range<u32>) -> impl Iterator<Item = &[u32]> {
        std::iter::from_fn(move || {
            let first = numbers.next()?;
            let page = first >> self.page_shift;
            numbers.start = numbers.end.min((page + 1) << self.page_shift);
            let word = |number: u32| (number - (page << self.page_shift)) as usize * self.width;
            Some(&self.arena[page as usize][word(first)..word(numbers.start)])
        })
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        (hash >> 8) as usize & (self.buckets - 1)
    }

    #[inline(always)]
    fn bucket(&self, place: usize) -> &Bucket {
        &self.table[place / BUCKETS_PER_PAGE][place % BUCKETS_PER_PAGE]
    }

    /// The first number with the hash's tag that is `wanted`, or else the bucket where the search ended.
    #[inline(always)]
    fn probe(&self, hash: u32, wanted: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut place = self.home(hash);
        loop {
            let bucket = self.bucket(place);
            let mut matches = bucket.matches(hash);
            while matches != 0 {
                let number = bucket.numbers[matches.trailing_zeros() as usize];
                if wanted(number) {
                    return Ok(number);
                }
                matches &= matches - 1;
            }
            if bucket.used() < BUCKET_ENTRIES {
                return Err(place);
            }
            place = (place + 1) & (self.buckets - 1);
        }
    }

    /// Starts loading what [`Shard::may_hold`] will read.
    #[inline]
    pub fn expect(&self, hash: u32) {
        prefetch(self.bucket(self.home(hash)));
    }

    /// Starts loading what [`Shard::find`] will read.
    #[inline]
    pub fn expect_rival(&self, hash: u32) {
        if let Ok(rival) = self.probe(hash, |_| true) {
            prefetch(&self.state(rival)[0]);
        }
    }

    /// False means that no state has this hash. Requires a state in the shard.
    #[inline]
    pub fn may_hold(&self, hash: u32) -> bool {
        self.probe(hash, |_| true).is_ok()
    }

    #[inline]
    pub fn find(&self, hash: u32, state: &[u32]) -> Option<u32> {
        self.probe(hash, |number| self.state(number) == state).ok()
    }

    /// Adds the states that are new.
    pub fn insert(&mut self, hashes: &[u32], states: &[u32], pool: &Pool) -> Result<(), Halt> {
        if hashes.is_empty() {
            return Ok(());
        }
        let most = self.len as usize + hashes.len();
        while self.arena.len() << self.page_shift < most {
            self.arena.push(pool.take(self.width << self.page_shift)?);
        }
        if most > self.buckets * LOAD {
            self.grow_table(most, pool)?;
        }
        with_width!(self.width, self.insert_of_width(hashes, states));
        Ok(())
    }

    /// A pipeline: while one state goes in, the rival of a later one and the bucket of a still later one
    /// are on their way. Prefetching a whole batch at once measured half as fast.
    fn insert_of_width<const W: usize>(&mut self, hashes: &[u32], states: &[u32]) {
        let width = width_of::<W>(self.width);
        hashes.iter().take(BUCKETS_AHEAD).for_each(|&hash| prefetch(self.bucket(self.home(hash))));
        hashes.iter().take(RIVALS_AHEAD).for_each(|&hash| self.prefetch_rival::<W>(hash));
        for (place, state) in states.chunks_exact(width).enumerate() {
            if let Some(&hash) = hashes.get(place + BUCKETS_AHEAD) {
                self.expect(hash);
            }
            if let Some(&hash) = hashes.get(place + RIVALS_AHEAD) {
                self.prefetch_rival::<W>(hash);
            }
            self.insert_one::<W>(hashes[place], state);
        }
    }

    /// Starts loading the state that an insertion will compare with. If no tag matches, it loads one that is in the
    /// cache anyway, which costs less than a branch would.
    #[inline(always)]
    fn prefetch_rival<const W: usize>(&self, hash: u32) {
        let bucket = self.bucket(self.home(hash));
        let matches = bucket.matches(hash);
        let first = bucket.numbers[(matches | 1 << (BUCKET_ENTRIES - 1)).trailing_zeros() as usize];
        let rival = self.state_of_width::<W>(std::hint::select_unpredictable(matches != 0, first, self.len));
        prefetch(&rival[0]);
        prefetch(&rival[rival.len() - 1]);
    }

    #[inline(always)]
    fn insert_one<const W: usize>(&mut self, hash: u32, state: &[u32]) {
        let Err(place) = self.probe(hash, |number| self.state_of_width::<W>(number) == state) else { return };
        self.table[place / BUCKETS_PER_PAGE][place % BUCKETS_PER_PAGE].add(hash, self.len);
        let start = (self.len as usize & ((1 << self.page_shift) - 1)) * state.len();
        self.arena[(self.len >> self.page_shift) as usize][start..][..state.len()].copy_from_slice(state);
        self.len += 1;
    }

    /// Rebuilds the table from the arena in the pages it has and more, so it never exists twice.
    #[cold]
    fn grow_table(&mut self, states: usize, pool: &Pool) -> Result<(), Halt> {
        let buckets =
            states.div_ceil(LOAD).next_power_of_two().max(self.table.len() * BUCKETS_PER_PAGE).max(BUCKETS_PER_PAGE);
        let used_pages = self.table.len();
        while self.table.len() * BUCKETS_PER_PAGE < buckets {
            self.table.push(pool.take(BUCKETS_PER_PAGE)?);
        }
        self.table[..used_pages].iter_mut().for_each(|page| page.fill(Bucket::zeroed()));
        self.buckets = self.table.len() * BUCKETS_PER_PAGE;
        with_width!(self.width, self.refill_table());
        Ok(())
    }

    fn refill_table<const W: usize>(&mut self) {
        let mut hashes = [0; BUCKETS_AHEAD];
        for ahead in 0..self.len + BUCKETS_AHEAD as u32 {
            let slot = &mut hashes[ahead as usize % BUCKETS_AHEAD];
            if let Some(number) = ahead.checked_sub(BUCKETS_AHEAD as u32) {
                let mut place = self.home(*slot);
                while self.bucket(place).used() == BUCKET_ENTRIES {
                    place = (place + 1) & (self.buckets - 1);
                }
                self.table[place / BUCKETS_PER_PAGE][place % BUCKETS_PER_PAGE].add(*slot, number);
            }
            if ahead < self.len {
                *slot = hash(self.state_of_width::<W>(ahead)) as u32;
                prefetch(self.bucket(self.home(*slot)));
            }
        }
    }
}
