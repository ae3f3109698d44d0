//! The pieces on disk, and the removal of new states that one of them holds.

use std::path::Path;

use bitvec::prelude::*;
use bytemuck::{cast_slice, cast_slice_mut};

use super::LevelPiece;
use super::block::{self, Block};
use super::file::SpillFile;
use super::partition::ShardPart;
use super::shard::Shard;
use crate::automaton::packed::{Simd, hash};
use crate::error::Result;
use crate::run::Halt;

/// What [`Disk::add_new`] takes for each state: its place in the filter, and its key and number for sorting.
pub(super) const MERGE_BYTES_PER_STATE: u64 = 8 + 16 + 4;

const RIVALS_AHEAD: usize = 6;

pub(super) struct Disk {
    file: SpillFile,
    width: usize,
    piece_states: usize,
    simd: Simd,
}

/// Lists the places of the hashes whose high bits are in the filter.
fn pass_filter(hashes: &[u32], filter: &[u64], shift: u32, places: &mut Vec<usize>) {
    places.clear();
    for (hashes, first) in hashes.chunks(64).zip((0..).step_by(64)) {
        let passes = |hash: u32| filter[(hash >> shift) as usize / 64] >> ((hash >> shift) % 64) & 1;
        let mut passed = hashes.iter().rev().fold(0, |passed, &hash| 2 * passed + passes(hash));
        while passed != 0 {
            places.push(first + passed.trailing_zeros() as usize);
            passed &= passed - 1;
        }
    }
}

impl Disk {
    pub fn create(directory: &Path, width: usize, piece_states: usize) -> Result<Self> {
        Ok(Self { file: SpillFile::create(directory)?, width, piece_states, simd: Simd::best() })
    }

    pub fn bytes(&self) -> u64 {
        self.file.len()
    }

    fn write_sorted<'s>(
        &self,
        shard: usize,
        numbers: &[u32],
        state: impl Fn(u32) -> &'s [u32],
        block: &mut Block,
    ) -> Result<LevelPiece> {
        block.encode(numbers, &state);
        let (hashes, body) = (cast_slice(&block.hashes), &block.body[..]);
        Ok(LevelPiece {
            shard: shard as u8,
            partition: ShardPart::of(numbers.iter().map(|&number| state(number))),
            count: numbers.len() as u32,
            start: self.file.append(&[hashes, body])?,
            body_bytes: body.len() as u32,
            checksums: [hashes, body].map(crc32fast::hash),
        })
    }

    /// Writes the states `numbers` as one piece.
    pub fn write<'s>(
        &self,
        shard: usize,
        numbers: impl Iterator<Item = u32>,
        state: impl Fn(u32) -> &'s [u32],
    ) -> Result<LevelPiece> {
        self.write_sorted(shard, &block::sort(numbers, &state), state, &mut Block::new(self.simd))
    }

    fn read_body(&self, piece: &LevelPiece, block: &mut Block) -> Result<()> {
        block.body.resize(piece.body_bytes as usize, 0);
        self.file.read(&mut block.body, piece.start + 4 * u64::from(piece.count), piece.checksums[1])?;
        block.unpack()
    }

    /// Appends the piece's states.
    pub fn read(&self, piece: &LevelPiece, states: &mut Vec<u32>) -> Result<()> {
        let (mut block, before) = (Block::new(self.simd), states.len());
        self.read_body(piece, &mut block)?;
        states.resize(before + piece.count as usize * self.width, 0);
        states[before..].chunks_exact_mut(self.width).enumerate().for_each(|(place, state)| block.state(place, state));
        Ok(())
    }

    /// Writes the states of `table` that stand in none of the `old` pieces.
    pub fn add_new(
        &self,
        shard: usize,
        table: &Shard,
        old: &[&LevelPiece],
        check: &impl Fn() -> Result<(), Halt>,
    ) -> Result<Vec<LevelPiece>, Halt> {
        if table.len() == 0 {
            return Ok(Vec::new());
        }
        let mut block = Block::new(self.simd);
        let (duplicates, state) = (self.duplicates(table, old, &mut block, check)?, |number| table.state(number));
        let sorted = block::sort(duplicates.iter_zeros().map(|new| new as u32), state);
        sorted
            .chunks(self.piece_states)
            .map(|numbers| Ok(self.write_sorted(shard, numbers, state, &mut block)?))
            .collect()
    }

    fn duplicates(
        &self,
        table: &Shard,
        old: &[&LevelPiece],
        block: &mut Block,
        check: &impl Fn() -> Result<(), Halt>,
    ) -> Result<BitVec, Halt> {
        // The filter spares nearly all probes of the table. It takes the hash's high bits, which the table seldom uses.
        let shift = u32::BITS - (32 * u64::from(table.len())).next_power_of_two().clamp(1 << 17, 1 << 30).ilog2();
        let mut filter = vec![0u64; (u32::MAX >> shift) as usize / 64 + 1];
        for bit in (0..table.len()).map(|number| (hash(table.state(number)) as u32 >> shift) as usize) {
            filter[bit / 64] |= 1 << (bit % 64);
        }
        let mut duplicates = bitvec![0; table.len() as usize];
        let (mut hashes, mut places, mut state) = (Vec::<u32>::new(), Vec::new(), vec![0; self.width]);
        for piece in old {
            check()?;
            hashes.resize(piece.count as usize, 0);
            self.file.read(cast_slice_mut(&mut hashes), piece.start, piece.checksums[0])?;
            pass_filter(&hashes, &filter, shift, &mut places);
            places.iter().for_each(|&place| table.expect(hashes[place]));
            places.retain(|&place| table.may_hold(hashes[place]));
            if !places.is_empty() {
                self.read_body(piece, block)?;
            }
            for (number, &place) in places.iter().enumerate() {
                if let Some(&later) = places.get(number + RIVALS_AHEAD) {
                    table.expect_rival(hashes[later]);
                }
                block.state(place, &mut state);
                if let Some(number) = table.find(hashes[place], &state) {
                    duplicates.set(number as usize, true);
                }
            }
        }
        Ok(duplicates)
    }
}
