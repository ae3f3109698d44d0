//! Lists of texts that may outgrow the memory, and the test that one includes another.

use std::fmt;
use std::hash::BuildHasher;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};

use foldhash::HashSet;
use serde::de::{Deserialize, Deserializer, SeqAccess, Visitor};
use tempfile::SpooledTempFile;

use super::{Checked, Failure, require};
use crate::error::{Error, Limit};
use crate::run::{Control, Halt};

/// A longer list goes to a temporary file.
const BYTES_IN_MEMORY: usize = 2 << 20;
/// What a hash set can take for each text.
const ENTRY_BYTES: u64 = 40;
const MOST_PARTS: u64 = 32;
/// Only a text that is listed over and over needs more splits than this.
const DEEPEST: u32 = 6;

/// One text a line.
pub(crate) struct Spool {
    file: BufWriter<SpooledTempFile>,
    lines: u64,
    bytes: u64,
    /// It is reported when the list is read, as a failure of the machine and not of the certificate.
    failure: Option<io::Error>,
}

pub(super) type Visit<'v> = dyn FnMut(&str) -> Checked + 'v;

fn failed(cause: io::Error) -> Failure {
    let error = Error::io("keep the certificate's states in", &std::env::temp_dir(), cause);
    Halt::from(error.help("set TMPDIR to a folder with room for some times the certificate")).into()
}

impl Spool {
    fn new(bytes_in_memory: usize) -> Self {
        Self {
            file: BufWriter::with_capacity(1 << 14, SpooledTempFile::new(bytes_in_memory)),
            lines: 0,
            bytes: 0,
            failure: None,
        }
    }

    fn push(&mut self, text: &str) {
        if self.failure.is_none() {
            self.failure = self.file.write_all(text.as_bytes()).and_then(|()| self.file.write_all(b"\n")).err();
        }
        (self.lines, self.bytes) = (self.lines + 1, self.bytes + text.len() as u64 + 1);
    }

    fn for_each(&mut self, control: &Control, visit: &mut Visit<'_>) -> Checked {
        self.failure.take().map_or_else(|| self.file.rewind(), Err).map_err(failed)?;
        let (mut lines, mut line) = (BufReader::with_capacity(1 << 16, self.file.get_mut()), String::new());
        while lines.read_line(&mut line).map_err(failed)? > 0 {
            control.check()?;
            visit(line.strip_suffix('\n').unwrap_or(&line))?;
            line.clear();
        }
        Ok(())
    }

    /// Requires that this list of states holds those that `start` gives, and those that `step` gives for one of them.
    pub(super) fn require_closed(
        &mut self,
        start: &mut dyn FnMut(&mut Visit<'_>) -> Checked,
        step: &mut dyn FnMut(&str, &mut Visit<'_>) -> Checked,
        control: &Control,
    ) -> Checked {
        self.require_all(
            &mut |states, visit| {
                start(visit)?;
                states.for_each(control, &mut |state| step(state, visit))
            },
            (control.memory_left() / 2, 0),
            "the states are not closed: an initial state or a successor is missing",
            control,
        )
    }

    /// Requires that every text which `produce` gives is in this list. It may read the list for that.
    /// Where the list needs more than `room` bytes, both sides are split by a hash and the parts compared.
    fn require_all(
        &mut self,
        produce: &mut dyn FnMut(&mut Self, &mut Visit<'_>) -> Checked,
        (room, depth): (u64, u32),
        otherwise: &str,
        control: &Control,
    ) -> Checked {
        let needed = self.bytes + ENTRY_BYTES * self.lines;
        if needed <= room {
            let mut all = String::with_capacity(self.bytes as usize);
            self.for_each(control, &mut |text| {
                all.extend([text, "\n"]);
                Ok(())
            })?;
            let mut listed = HashSet::with_capacity_and_hasher(self.lines as usize, Default::default());
            all.split_terminator('\n').try_for_each(|text| control.check().map(|()| _ = listed.insert(text)))?;
            return produce(self, &mut |text| require(listed.contains(text), otherwise));
        }
        if depth == DEEPEST {
            return Err(Halt::Limit(Limit::Memory).into());
        }
        let (count, hasher) = ((2 * needed / room.max(1)).min(MOST_PARTS), foldhash::quality::RandomState::default());
        let mut parts: Vec<[Self; 2]> = (0..count).map(|_| [Self::new(0), Self::new(0)]).collect();
        let mut deal = |side: usize, text: &str| {
            parts[(hasher.hash_one(text) % count) as usize][side].push(text);
            Ok(())
        };
        self.for_each(control, &mut |text| deal(0, text))?;
        produce(self, &mut |text| deal(1, text))?;
        parts.into_iter().try_for_each(|[mut listed, mut produced]| {
            listed.require_all(&mut |_, visit| produced.for_each(control, visit), (room, depth + 1), otherwise, control)
        })
    }
}

impl<'de> Deserialize<'de> for Spool {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::new(BYTES_IN_MEMORY))
    }
}

impl<'de> Visitor<'de> for Spool {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of states")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(text) = list.next_element::<String>()? {
            self.push(&text);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_missing_text_is_found_however_often_the_list_is_split() {
        for (room, last) in [u64::MAX, 30_000, 1500].into_iter().flat_map(|room| [(room, 1999), (room, 2000)]) {
            let mut listed = Spool::new(100);
            (0..2000).for_each(|number| listed.push(&number.to_string()));
            let mut produce =
                |_: &mut Spool, visit: &mut Visit<'_>| (0..=last).try_for_each(|number| visit(&number.to_string()));
            match listed.require_all(&mut produce, (room, 0), "missing", &Control::default()) {
                Ok(()) => assert_eq!(last, 1999),
                Err(failure) => assert!(last == 2000 && matches!(failure, Failure::Invalid(_))),
            }
        }
    }
}
