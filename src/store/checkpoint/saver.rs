//! Saves a search on a thread of its own, while the search goes on.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};

use super::{Checkpoint, Snapshot};
use crate::error::{Error, ErrorKind, Result};
use crate::store::Store;

pub(crate) struct Saver {
    checkpoint: Arc<Mutex<Checkpoint>>,
    interval: Duration,
    last_start: Instant,
    thread: Option<JoinHandle<Result<()>>>,
    is_called_off: Arc<AtomicBool>,
}

impl Saver {
    pub fn new(checkpoint: Checkpoint) -> Self {
        let (interval, last_start) = (checkpoint.interval, Instant::now());
        Self {
            checkpoint: Arc::new(Mutex::new(checkpoint)),
            interval,
            last_start,
            thread: None,
            is_called_off: Arc::default(),
        }
    }

    pub fn checkpoint(&self) -> MutexGuard<'_, Checkpoint> {
        self.checkpoint.lock()
    }

    /// Counts the interval from now.
    pub fn postpone(&mut self) {
        self.last_start = Instant::now();
    }

    /// Whether the interval has passed, and at least this long.
    pub fn is_due(&self, least: Duration) -> bool {
        self.last_start.elapsed() >= self.interval.max(least)
    }

    /// Whether a save is under way. It fails if the last save did. With an interval of 0 every save is wanted, so it
    /// waits for that save to end.
    pub fn is_busy(&mut self) -> Result<bool> {
        let is_busy = !self.interval.is_zero() && self.thread.as_ref().is_some_and(|thread| !thread.is_finished());
        if is_busy { Ok(true) } else { self.wait().map(|()| false) }
    }

    pub fn wait(&mut self) -> Result<()> {
        self.thread.take().map_or(Ok(()), |thread| thread.join().map_err(|_| Error::internal("a save panicked"))?)
    }

    /// Begins to save the pieces that the store has now.
    pub fn start(&mut self, snapshot: Snapshot, store: &Store) -> Result<()> {
        self.wait()?;
        self.postpone();
        let (checkpoint, is_called_off) = (self.checkpoint.clone(), self.is_called_off.clone());
        let (pieces, sealed) = (store.pieces.len(), store.sealed_from(self.checkpoint().latest().pieces));
        let save = move || {
            let read = |piece: usize, states: &mut Vec<u32>| sealed.read(piece, states);
            checkpoint.lock().save_pieces(snapshot, pieces, &read, &|| is_called_off.load(Relaxed))
        };
        let thread = std::thread::Builder::new().spawn(save);
        self.thread =
            Some(thread.map_err(|cause| Error::of(ErrorKind::Io, format!("cannot start a thread: {cause}")))?);
        Ok(())
    }
}

impl Drop for Saver {
    /// Calls off a save that is under way, so that a search which has its answer need not wait for it. The save before
    /// it stays good.
    fn drop(&mut self) {
        self.is_called_off.store(true, Relaxed);
        let _ = self.wait();
    }
}
