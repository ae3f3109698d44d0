//! A file of checksummed byte ranges that all threads append to. It has no name, so it goes however the process ends.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use sync_file::{RandomAccessFile, ReadAt, WriteAt};

use crate::error::{Error, Result};

pub(crate) struct SpillFile {
    directory: PathBuf,
    file: RandomAccessFile,
    length: AtomicU64,
}

impl SpillFile {
    pub fn create(directory: &Path) -> Result<Self> {
        let file = std::fs::create_dir_all(directory).and_then(|()| tempfile::tempfile_in(directory));
        let file = file.map_err(|cause| Error::io("make a spill file in", directory, cause))?;
        Ok(Self { directory: directory.to_owned(), file: file.into(), length: AtomicU64::new(0) })
    }

    pub fn len(&self) -> u64 {
        self.length.load(Relaxed)
    }

    /// What is appended from now on takes the place of all before.
    pub fn rewind(&self) {
        self.length.store(0, Relaxed);
    }

    /// Returns where the parts start.
    pub fn append(&self, parts: &[&[u8]]) -> Result<u64> {
        let start = self.length.fetch_add(parts.iter().map(|part| part.len() as u64).sum(), Relaxed);
        let written =
            parts.iter().try_fold(start, |at, part| self.file.write_all_at(part, at).map(|()| at + part.len() as u64));
        written.map(|_| start).map_err(|cause| Error::io("write the spill file in", &self.directory, cause))
    }

    pub fn read(&self, bytes: &mut [u8], start: u64, checksum: u32) -> Result<()> {
        let failed = |cause: &dyn std::fmt::Display| Error::io("read the spill file in", &self.directory, cause);
        self.file.read_exact_at(bytes, start).map_err(|cause| failed(&cause))?;
        if crc32fast::hash(bytes) == checksum { Ok(()) } else { Err(failed(&"it is damaged")) }
    }
}
