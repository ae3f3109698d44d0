//! Writes a list of states as JSON, spelling them on all threads. There may be more of them than fit in memory.

use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crossbeam::channel::bounded;

use super::{ClosedSet, StateVisitor};
use crate::error::{Error, ErrorKind, Result};

/// A thread hands its text over once it has so many bytes.
const CHUNK_BYTES: usize = if cfg!(test) { 64 } else { 1 << 18 };

/// Appends a state's text, which needs no escape in JSON.
pub(super) type Spelling<Part> = fn(&[Part], &mut Vec<u8>);

/// Gives `take` the states that `source` shows, in chunks of text. Each state has a comma in front.
fn spell_all<Part>(
    source: impl FnOnce(&mut StateVisitor<'_, Part>) -> Result<()>,
    spell: Spelling<Part>,
    mut take: impl FnMut(Vec<u8>) -> io::Result<()>,
) -> io::Result<()> {
    let mut text = Vec::new();
    let shown = source(&mut |state| {
        text.extend(b",\"");
        spell(state, &mut text);
        text.push(b'"');
        if text.len() >= CHUNK_BYTES {
            let full = std::mem::replace(&mut text, Vec::with_capacity(CHUNK_BYTES * 9 / 8));
            take(full).map_err(|cause| Error::of(ErrorKind::Io, cause.to_string()))?;
        }
        Ok(())
    });
    shown.map_err(io::Error::other).and_then(|()| take(text))
}

/// The inside of a JSON list.
pub(super) struct StateList<'o> {
    out: &'o mut dyn Write,
    is_empty: bool,
}

impl<'o> StateList<'o> {
    pub fn new(out: &'o mut dyn Write) -> Self {
        Self { out, is_empty: true }
    }

    fn write(&mut self, chunk: &[u8]) -> io::Result<()> {
        let Some((_comma, rest)) = chunk.split_first() else { return Ok(()) };
        self.out.write_all(if std::mem::take(&mut self.is_empty) { rest } else { chunk })
    }

    /// On this thread alone.
    pub fn add_from<Part>(
        &mut self,
        source: impl FnOnce(&mut StateVisitor<'_, Part>) -> Result<()>,
        spell: Spelling<Part>,
    ) -> io::Result<()> {
        spell_all(source, spell, |chunk| self.write(&chunk))
    }

    pub fn add<Part>(&mut self, set: &dyn ClosedSet<Part>, spell: Spelling<Part>, threads: usize) -> io::Result<()> {
        let next_batch = &AtomicUsize::new(0);
        let unclaimed = |visit: &mut StateVisitor<'_, Part>| {
            let claimed = std::iter::repeat_with(|| next_batch.fetch_add(1, Relaxed));
            claimed.take_while(|&batch| batch < set.batches()).try_for_each(|batch| set.for_each_in(batch, visit))
        };
        std::thread::scope(|scope| {
            let (sender, chunks) = bounded(threads);
            let start = |_| {
                let sender = sender.clone();
                let send = move |chunk| sender.send(chunk).map_err(|_| io::ErrorKind::BrokenPipe.into());
                std::thread::Builder::new().spawn_scoped(scope, move || spell_all(unclaimed, spell, send)).ok()
            };
            let spellers: Vec<_> = (0..threads.min(set.batches())).filter(|_| threads > 1).filter_map(start).collect();
            drop(sender);
            // After a failure the receiver is gone, which ends the spellers.
            chunks.into_iter().try_for_each(|chunk| self.write(&chunk))?;
            spellers
                .into_iter()
                .try_for_each(|speller| speller.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        // This is all of them where there were no threads.
        self.add_from(unclaimed, spell)
    }
}
