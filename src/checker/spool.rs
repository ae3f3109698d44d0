//! A list of texts that may outgrow the memory. All threads read it together, a chunk at a time.
//!
//! The checks rely on one thing: each text of the certificate's list is visited, whole.

use std::fmt;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use parking_lot::Mutex;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use tempfile::SpooledTempFile;

use super::{Checked, Failure, on_all_threads};
use crate::error::Error;
use crate::run::{Control, Halt};

/// A longer list goes to a temporary file.
const BYTES_IN_MEMORY: usize = 2 << 20;
const CHUNK_BYTES: u64 = if cfg!(test) { 1000 } else { 1 << 16 };

/// The lines of a chunk, without the line feed that ends each.
pub(super) fn lines(chunk: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', chunk).map(move |end| {
        let line = &chunk[start..end];
        start = end + 1;
        line
    })
}

/// One text a line.
pub(crate) struct Spool {
    file: BufWriter<SpooledTempFile>,
    pub(super) lines: u64,
    pub(super) bytes: u64,
    /// The first write that failed. It is reported when the list is read, as a failure of the machine and not of the certificate.
    failure: Option<io::Error>,
}

fn failed(cause: io::Error) -> Failure {
    let error = Error::io("keep the certificate's states in", &std::env::temp_dir(), cause);
    Halt::from(error.help("set TMPDIR to a folder with room for some times the certificate")).into()
}

impl Spool {
    pub(super) fn new(bytes_in_memory: usize) -> Self {
        Self {
            file: BufWriter::with_capacity(1 << 14, SpooledTempFile::new(bytes_in_memory)),
            lines: 0,
            bytes: 0,
            failure: None,
        }
    }

    pub(super) fn push(&mut self, text: &[u8]) {
        if self.failure.is_none() {
            self.failure = self.file.write_all(text).and_then(|()| self.file.write_all(b"\n")).err();
        }
        self.lines += 1;
        self.bytes += text.len() as u64 + 1;
    }

    fn rewind(&mut self) -> Checked<&mut SpooledTempFile> {
        if let Some(cause) = self.failure.take() {
            return Err(failed(cause));
        }
        self.file.rewind().map_err(failed)?;
        Ok(self.file.get_mut())
    }

    pub(super) fn read_all(&mut self) -> Checked<Vec<u8>> {
        let mut all = Vec::with_capacity(self.bytes as usize + 1);
        self.rewind()?.read_to_end(&mut all).map_err(failed)?;
        Ok(all)
    }

    /// Each thread makes a visitor, and gives it chunks of whole lines. Every line is in exactly one chunk.
    pub(super) fn for_each_chunk<Visit: FnMut(&[u8]) -> Checked>(
        &mut self,
        control: &Control,
        make_visitor: impl Fn() -> Visit + Sync,
    ) -> Checked {
        let threads = control.threads().min(1 + (self.bytes / CHUNK_BYTES) as usize);
        // The reader is taken away after a failure, which ends the other threads.
        let reader = Mutex::new(Some(BufReader::with_capacity(1 << 16, self.rewind()?)));
        let read_chunk = |chunk: &mut Vec<u8>| {
            chunk.clear();
            if let Some(reader) = &mut *reader.lock() {
                reader.take(CHUNK_BYTES).read_to_end(chunk)?;
                reader.read_until(b'\n', chunk)?;
            }
            Ok(!chunk.is_empty())
        };
        let visit_chunks = || {
            let mut visit = make_visitor();
            let mut chunk = Vec::new();
            while read_chunk(&mut chunk).map_err(failed)? {
                control.check()?;
                visit(&chunk)?;
            }
            Ok(())
        };
        on_all_threads(threads, &|| visit_chunks().inspect_err(|_| *reader.lock() = None))
    }
}

impl<'de> Deserialize<'de> for Spool {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut spool = Self::new(BYTES_IN_MEMORY);
        deserializer.deserialize_seq(&mut spool)?;
        Ok(spool)
    }
}

/// Takes a list of texts, or one text of it.
impl<'de> Visitor<'de> for &mut Spool {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of states")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while list.next_element_seed(&mut *self)?.is_some() {}
        Ok(())
    }

    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<(), E> {
        // The text would count as one line and be read as two, for which the set of states has no room.
        if memchr::memchr(b'\n', text.as_bytes()).is_some() {
            return Err(E::custom("a state has a line feed"));
        }
        self.push(text.as_bytes());
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Spool {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_str(self)
    }
}
