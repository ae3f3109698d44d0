//! Claim: a list of states holds the initial ones, and the successors of each. A state is a line of text.
//!
//! All threads step the states. Where the list fits in memory, each successor is looked up at once. Otherwise both the
//! list and the successors are dealt into parts on disk, by a hash, and each part is compared by itself.

use std::hash::BuildHasher;

use parking_lot::Mutex;

use super::spool::{Spool, lines};
use super::text_set::TextSet;
use super::{Checked, require};
use crate::error::Limit;
use crate::run::{Control, Halt};

/// A list is split into at most so many parts at a time, since each is an open file.
const MOST_PARTS: u64 = 32;
/// Only a text that is listed over and over needs more splits than this.
const DEEPEST: u32 = 6;
/// Successors are handed on once they have so many bytes.
const BATCH_BYTES: usize = 1 << 13;

/// Takes a chunk of whole lines, on any thread.
type Consumer<'c> = dyn Fn(&[u8]) -> Checked + Sync + 'c;

/// Where a step puts the states that must be in the list.
pub(super) struct RequiredStates<'s> {
    batch: Vec<u8>,
    consume: &'s Consumer<'s>,
}

impl RequiredStates<'_> {
    /// `spell` appends the text of one state.
    #[inline]
    pub fn add(&mut self, spell: impl FnOnce(&mut Vec<u8>)) -> Checked {
        spell(&mut self.batch);
        self.batch.push(b'\n');
        if self.batch.len() >= BATCH_BYTES { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Checked {
        let consumed = (self.consume)(&self.batch);
        self.batch.clear();
        consumed
    }
}

/// `start` gives the initial states. `make_step` makes one thread's step, which gives the successors of the states in
/// a chunk of lines.
pub(super) fn require_closed<Step: FnMut(&[u8], &mut RequiredStates<'_>) -> Checked>(
    mut states: Spool,
    start: impl Fn(&mut RequiredStates<'_>) -> Checked,
    make_step: impl Fn() -> Step + Sync,
    control: &Control,
) -> Checked {
    let mut produce = |states: &mut Spool, consume: &Consumer<'_>| {
        let mut initial = RequiredStates { batch: Vec::new(), consume };
        start(&mut initial)?;
        initial.flush()?;
        states.for_each_chunk(control, || {
            let mut step = make_step();
            let mut successors = RequiredStates { batch: Vec::new(), consume };
            move |chunk: &[u8]| {
                step(chunk, &mut successors)?;
                successors.flush()
            }
        })
    };
    require_listed(&mut states, &mut produce, control.memory_left() / 2, 0, control)
}

/// Requires that every line which `produce` gives is in `listed`. It may read that list.
/// The list may take `room` bytes of memory, and was split `depth` times so far.
fn require_listed(
    listed: &mut Spool,
    produce: &mut dyn FnMut(&mut Spool, &Consumer<'_>) -> Checked,
    room: u64,
    depth: u32,
    control: &Control,
) -> Checked {
    let needed = listed.bytes + TextSet::table_bytes(listed.lines);
    if needed <= room {
        let set = TextSet::new(listed.read_all()?, listed.lines, control)?;
        // Nothing would follow the words that pass through a missing state.
        let require_in_set = |chunk: &[u8]| {
            require(set.has_all(chunk), "the states are not closed: an initial state or a successor is missing")
        };
        return produce(listed, &require_in_set);
    }
    if depth == DEEPEST {
        return Err(Halt::Limit(Limit::Memory).into());
    }
    // Equal texts fall into parts of the same number, so a text is listed exactly if its part lists it.
    let count = (2 * needed / room.max(1)).min(MOST_PARTS);
    let hasher = foldhash::quality::RandomState::default();
    let deal = |parts: &[Mutex<Spool>], chunk: &[u8]| {
        for text in lines(chunk) {
            let part = (hasher.hash_one(text) % count) as usize;
            parts[part].lock().push(text);
        }
        Ok(())
    };
    let empty_parts = || Vec::from_iter((0..count).map(|_| Mutex::new(Spool::new(0))));
    let listed_parts = empty_parts();
    let produced_parts = empty_parts();
    listed.for_each_chunk(control, || |chunk: &[u8]| deal(&listed_parts, chunk))?;
    produce(listed, &|chunk| deal(&produced_parts, chunk))?;
    for (listed, produced) in listed_parts.into_iter().zip(produced_parts) {
        let mut produced = produced.into_inner();
        let mut replay = |_: &mut Spool, consume: &Consumer<'_>| produced.for_each_chunk(control, || consume);
        require_listed(&mut listed.into_inner(), &mut replay, room, depth + 1, control)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::Failure;
    use super::*;
    use crate::run::{Limits, supervise};

    #[test]
    fn one_missing_text_is_found_however_often_the_list_is_split() {
        let cases = [u64::MAX, 30_000, 1500].into_iter().flat_map(|room| [(room, 1999), (room, 2000)]);
        for ((room, last), threads) in cases.flat_map(|case| [(case, 1), (case, 3)]) {
            let mut listed = Spool::new(100);
            (0..2000).for_each(|number| listed.push(number.to_string().as_bytes()));
            let mut produce = move |_: &mut Spool, consume: &Consumer<'_>| {
                (0..=last).try_for_each(|number| consume(format!("{number}\n").as_bytes()))
            };
            let check = move |control: &Control| require_listed(&mut listed, &mut produce, room, 0, control);
            match supervise(&Limits { threads, ..Limits::default() }, true, check).unwrap() {
                Ok(()) => assert_eq!(last, 1999),
                Err(failure) => assert!(last == 2000 && matches!(failure, Failure::Invalid(_))),
            }
        }
    }
}
