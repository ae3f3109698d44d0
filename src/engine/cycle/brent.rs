//! Finds the cycle of a recurrence by Brent's method, a block at a time.

use super::cursor::{Cursor, State};
use crate::automaton::mex::Cell;
use crate::error::{Error, ErrorKind, Result};
use crate::store::checkpoint::CycleProgress;

/// Cells of the saved state that are compared at every step of a block.
const MOST_PROBES: usize = 24;

/// The states at `start` and at `start + period` are equal, and no shorter period has that.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cycle {
    pub start: u64,
    pub period: u64,
}

pub(super) struct CycleFinder<'r, C> {
    pub cursor: Cursor<'r, C>,
    /// The state that later ones are compared with. It is empty until the length is past every terminal rule.
    saved: State<C>,
    saved_at: u64,
    /// After so many steps from `saved_at` without a return, the current state becomes the saved one.
    patience: u64,
    /// `(column, place in its window)` at which recent near misses differed.
    probes: Vec<(u32, usize)>,
    candidates: Vec<u8>,
}

impl<'r, C: Cell> CycleFinder<'r, C> {
    pub fn new(cursor: Cursor<'r, C>) -> Self {
        let patience = cursor.recurrence.settled_from();
        Self { cursor, saved: Vec::new(), saved_at: 0, patience, probes: Vec::new(), candidates: Vec::new() }
    }

    /// Evaluates one more block, which stays in the cursor.
    pub fn advance(&mut self) -> Option<Cycle> {
        let (before, save_at) = (self.cursor.length, self.saved_at + self.patience);
        let steps = (save_at - before).min(self.cursor.block as u64) as usize;
        self.cursor.advance(steps);
        if let Some(step) = self.find_return(steps) {
            return Some(Cycle { start: self.saved_at, period: before + step as u64 + 1 - self.saved_at });
        }
        if self.cursor.length == save_at {
            (self.saved, self.saved_at, self.patience) = (self.cursor.state(), save_at, save_at.max(64));
        }
        None
    }

    /// The first step of the last block that reaches the saved state, if any. Where a step differs, the cell at fault
    /// becomes a probe, which rules out many later steps at once.
    fn find_return(&mut self, steps: usize) -> Option<usize> {
        if self.saved.is_empty() {
            return None;
        }
        let Self { cursor, saved, probes, candidates, .. } = self;
        let sift = |candidates: &mut [u8], (column, place): (u32, usize)| {
            let wanted = saved[column as usize][place];
            candidates
                .iter_mut()
                .zip(&cursor.history(column)[place + 1..])
                .for_each(|(candidate, &cell)| *candidate &= u8::from(cell == wanted));
        };
        candidates.clear();
        candidates.resize(steps, 1);
        probes.drain(..probes.len().saturating_sub(MOST_PROBES));
        probes.iter().for_each(|&probe| sift(candidates, probe));
        let mut step = 0;
        loop {
            step += memchr::memchr(1, &candidates[step..])?;
            let difference = cursor.recurrence.columns().find_map(|column| {
                let window = &cursor.history(column)[step + 1..];
                Some((column, saved[column as usize].iter().zip(window).position(|(a, b)| a != b)?))
            });
            let Some(probe) = difference else { return Some(step) };
            sift(candidates, probe);
            probes.push(probe);
        }
    }

    pub fn position(&self) -> CycleProgress {
        let values =
            |state: &State<C>| state.iter().map(|window| window.iter().map(|cell| cell.value()).collect()).collect();
        CycleProgress {
            length: self.cursor.length,
            state: values(&self.cursor.state()),
            saved_at: self.saved_at,
            saved: values(&self.saved),
            patience: self.patience,
        }
    }

    pub fn restore(&mut self, position: &CycleProgress) -> Result<()> {
        let recurrence = self.cursor.recurrence;
        let fits = |state: &State<Option<u32>>| {
            state.iter().map(Vec::len).eq(recurrence.windows.iter().copied())
                && state.iter().flatten().flatten().all(|&value| value < C::VALUES)
        };
        if !fits(&position.state) || !(position.saved.is_empty() || fits(&position.saved)) {
            return Err(Error::of(ErrorKind::Checkpoint, "the checkpoint's state does not fit the grammar"));
        }
        let cells = |state: &State<Option<u32>>| {
            state.iter().map(|window| window.iter().map(|value| value.map_or(C::NONE, C::of)).collect()).collect()
        };
        self.cursor.restore(position.length, &cells(&position.state));
        (self.saved, self.saved_at, self.patience) = (cells(&position.saved), position.saved_at, position.patience);
        Ok(())
    }
}
