//! Successors that wait on disk until their level is complete, so that the old states are read once for each level.
//!
//! This is Korf's delayed duplicate detection by hashing. A shard's candidates are split until each part fits in memory.

use std::path::Path;

use bytemuck::{cast_slice, cast_slice_mut};

use super::LevelPiece;
use super::disk::Disk;
use super::file::SpillFile;
use super::partition::{MOST_BITS, ShardPart};
use super::shard::Shard;
use crate::automaton::packed::{hash, width_of, with_width};
use crate::error::Result;
use crate::run::Halt;
use crate::store::pages::Pool;

const RUN_WORDS: usize = 16 << 10;
/// One pass splits by at most so many bits, since each part needs a buffer.
const BITS_PER_PASS: u8 = 3;
/// If at most so many bits split the states into parts that fit, the file is read once for each part. That costs less
/// than writing the parts out.
const MOST_REREAD_BITS: u8 = 2;

/// Some whole states, as they are.
#[derive(Clone, Copy)]
pub(super) struct SpilledStates {
    start: u64,
    words: u32,
    checksum: u32,
}

pub(super) struct Candidates {
    pub file: SpillFile,
    width: usize,
}

/// One thread's work on one shard.
pub(super) struct Merge<'m, C> {
    pub candidates: &'m Candidates,
    pub disk: &'m Disk,
    pub shard: usize,
    /// Takes one partition at a time, of up to `capacity` states.
    pub table: &'m mut Shard,
    pub capacity: u64,
    pub pool: &'m Pool,
    pub check: &'m C,
}

impl Candidates {
    pub fn create(directory: &Path, width: usize) -> Result<Self> {
        Ok(Self { file: SpillFile::create(directory)?, width })
    }

    /// Writes and empties the buffer, if it has at least so many words.
    fn flush(&self, buffer: &mut Vec<u32>, least: usize, runs: &mut Vec<SpilledStates>) -> Result<()> {
        if buffer.len() >= least {
            let bytes = cast_slice(buffer);
            runs.push(SpilledStates {
                start: self.file.append(&[bytes])?,
                words: buffer.len() as u32,
                checksum: crc32fast::hash(bytes),
            });
            buffer.clear();
        }
        Ok(())
    }

    pub fn write(&self, shard: &Shard) -> Result<Vec<SpilledStates>> {
        let (mut buffer, mut runs) = (Vec::new(), Vec::new());
        for states in shard.states(0..shard.len()) {
            buffer.extend(states);
            self.flush(&mut buffer, RUN_WORDS, &mut runs)?;
        }
        self.flush(&mut buffer, 1, &mut runs).map(|()| runs)
    }
}

/// Moves the partition's states to the front, with their hashes, and counts them.
fn keep<const W: usize>(partition: ShardPart, width: usize, states: &mut [u32], hashes: &mut [u32]) -> usize {
    let (width, mut count) = (width_of::<W>(width), 0);
    for start in (0..states.len()).step_by(width) {
        let hash = hash(&states[start..][..width]);
        states.copy_within(start..start + width, count * width);
        hashes[count] = hash as u32;
        count += usize::from(partition.holds(hash));
    }
    count
}

impl<C: Fn() -> Result<(), Halt>> Merge<'_, C> {
    fn read(&self, run: &SpilledStates, states: &mut Vec<u32>) -> Result<(), Halt> {
        (self.check)()?;
        states.resize(run.words as usize, 0);
        Ok(self.candidates.file.read(cast_slice_mut(states), run.start, run.checksum)?)
    }

    /// Fills the table with the runs' states of this partition.
    fn load(&mut self, partition: ShardPart, runs: &[SpilledStates]) -> Result<(), Halt> {
        let (width, mut states, mut hashes) = (self.candidates.width, Vec::new(), Vec::new());
        self.table.clear();
        for run in runs {
            self.read(run, &mut states)?;
            hashes.resize(states.len() / width, 0);
            let count = with_width!(width, keep(partition, width, &mut states, &mut hashes));
            self.table.insert(&hashes[..count], &states[..count * width], self.pool)?;
        }
        Ok(())
    }

    /// Turns the runs, whose states are all of the partition, into pieces without the states of the `old` ones.
    pub fn run(
        &mut self,
        partition: ShardPart,
        runs: &[SpilledStates],
        old: &[&LevelPiece],
    ) -> Result<Vec<LevelPiece>, Halt> {
        let (width, mut states) = (self.candidates.width, Vec::new());
        let count = runs.iter().map(|run| u64::from(run.words)).sum::<u64>() / width as u64;
        let needed = count.div_ceil(self.capacity).next_power_of_two().ilog2() as u8;
        let more = needed.min(BITS_PER_PASS).min(MOST_BITS - partition.bits);
        let old_of =
            |part: ShardPart| old.iter().copied().filter(|piece| piece.partition.overlaps(part)).collect::<Vec<_>>();
        let mut pieces = Vec::new();
        if more <= MOST_REREAD_BITS {
            for part in (0..1 << more).map(|number| partition.part(more, number)) {
                self.load(part, runs)?;
                pieces.extend(self.disk.add_new(self.shard, self.table, &old_of(part), self.check)?);
            }
            return Ok(pieces);
        }
        let mut parts = vec![(Vec::new(), Vec::new()); 1 << more];
        for run in runs {
            self.read(run, &mut states)?;
            for state in states.chunks_exact(width) {
                let (buffer, runs) = &mut parts[partition.part_of(more, state)];
                buffer.extend(state);
                self.candidates.flush(buffer, RUN_WORDS, runs)?;
            }
        }
        parts.iter_mut().try_for_each(|(buffer, runs)| self.candidates.flush(&mut std::mem::take(buffer), 1, runs))?;
        for (number, (_, runs)) in parts.iter().enumerate() {
            let part = partition.part(more, number);
            pieces.extend(self.run(part, runs, &old_of(part))?);
        }
        Ok(pieces)
    }
}
