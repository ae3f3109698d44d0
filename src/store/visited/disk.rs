//! The spill file: pieces as blocks, and the detection of duplicates against them.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use bitvec::prelude::*;
use bytemuck::cast_slice_mut;

use super::shard::Shard;
use super::{Piece, block};
use crate::automaton::packed::hash;
use crate::error::{Error, Result};
use crate::run::Halt;

/// An unnamed file, so the system removes it however the process ends.
pub(super) struct Disk {
    directory: PathBuf,
    file: File,
    length: AtomicU64,
    width: usize,
}

impl Disk {
    pub fn create(directory: &Path, width: usize) -> Result<Self> {
        let file = std::fs::create_dir_all(directory).and_then(|()| tempfile::tempfile_in(directory));
        let file = file.map_err(|cause| Error::io("make a spill file in", directory, cause))?;
        Ok(Self { directory: directory.to_owned(), file, length: AtomicU64::new(0), width })
    }

    pub fn bytes(&self) -> u64 {
        self.length.load(Ordering::Relaxed)
    }

    /// Sorts the states `numbers` and writes them as pieces of at most `most` states.
    pub fn write<'s>(
        &self,
        shard: usize,
        numbers: impl Iterator<Item = u32>,
        state: impl Fn(u32) -> &'s [u32],
        most: usize,
    ) -> Result<Vec<Piece>> {
        let mut bytes = Vec::new();
        let write_piece = |numbers: &[u32]| {
            block::encode(numbers.iter().map(|&number| state(number)), &mut bytes);
            let start = self.length.fetch_add(bytes.len() as u64, Ordering::Relaxed);
            self.file
                .write_all_at(&bytes, start)
                .map_err(|cause| Error::io("write the spill file in", &self.directory, cause))?;
            let count = numbers.len() as u32;
            let (hashes, body) = bytes.split_at(4 * numbers.len());
            Ok(Piece {
                shard: shard as u8,
                count,
                start,
                body_bytes: body.len() as u32,
                checksums: [hashes, body].map(crc32fast::hash),
            })
        };
        block::sort(numbers, &state).chunks(most).map(write_piece).collect()
    }

    fn read_checked(&self, bytes: &mut [u8], start: u64, checksum: u32) -> Result<()> {
        let failed = |cause: &dyn std::fmt::Display| Error::io("read the spill file in", &self.directory, cause);
        self.file.read_exact_at(bytes, start).map_err(|cause| failed(&cause))?;
        if crc32fast::hash(bytes) == checksum { Ok(()) } else { Err(failed(&"it is damaged")) }
    }

    fn read_body(&self, piece: &Piece, body: &mut Vec<u8>) -> Result<()> {
        body.resize(piece.body_bytes as usize, 0);
        self.read_checked(body, piece.start + 4 * u64::from(piece.count), piece.checksums[1])
    }

    /// Appends the piece's states.
    pub fn read(&self, piece: &Piece, states: &mut Vec<u32>) -> Result<()> {
        let (mut body, mut state) = (Vec::new(), vec![0; self.width]);
        self.read_body(piece, &mut body)?;
        let mut reader = block::Reader::new(&body, &mut state);
        (0..piece.count as usize).for_each(|place| states.extend(reader.state(place)));
        Ok(())
    }

    /// Marks the states of a nonempty shard that stand in one of `pieces`.
    pub fn duplicates<'p>(
        &self,
        shard: &Shard,
        pieces: impl Iterator<Item = &'p Piece>,
        check: impl Fn() -> Result<(), Halt>,
    ) -> Result<BitVec, Halt> {
        // The filter fits the cache, and spares nearly all probes of the table.
        let filter_mask = (32 * shard.len() as usize).next_power_of_two().clamp(1 << 18, 1 << 28) - 1;
        let mut filter = vec![0u64; filter_mask / 64 + 1];
        for bit in (0..shard.len()).map(|number| hash(shard.state(number)) as usize & filter_mask) {
            filter[bit / 64] |= 1 << (bit % 64);
        }
        let mut duplicates = bitvec![0; shard.len() as usize];
        let (mut hashes, mut suspects, mut body, mut state) =
            (Vec::<u32>::new(), Vec::new(), Vec::new(), vec![0; self.width]);
        for piece in pieces {
            check()?;
            hashes.resize(piece.count as usize, 0);
            self.read_checked(cast_slice_mut(&mut hashes), piece.start, piece.checksums[0])?;
            suspects.resize(hashes.len(), 0);
            let mut count = 0;
            for (place, &hash) in hashes.iter().enumerate() {
                let bit = hash as usize & filter_mask;
                suspects[count] = place;
                count += (filter[bit / 64] >> (bit % 64) & 1) as usize;
            }
            suspects.truncate(count);
            suspects.retain(|&place| shard.may_hold(hashes[place]));
            if !suspects.is_empty() {
                self.read_body(piece, &mut body)?;
                let mut reader = block::Reader::new(&body, &mut state);
                let found = suspects.iter().filter_map(|&place| shard.find(hashes[place], reader.state(place)));
                found.for_each(|number| duplicates.set(number as usize, true));
            }
        }
        Ok(duplicates)
    }
}
