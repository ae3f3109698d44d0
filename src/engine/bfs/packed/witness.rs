//! Recovers a word by scanning each level for a parent, so that states need store none.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::sweep::Hit;
use super::{Bfs, Stop};
use crate::error::Error;
use crate::grammar::Word;
use crate::run::Halt;
use crate::store::checkpoint::{Recovery, Saver};

/// The least time between two saves while a word is recovered. Each save holds all letters known so far, which can be
/// millions.
const LEAST_INTERVAL: Duration = Duration::from_millis(if cfg!(test) { 0 } else { 50 });

/// What a process tells the others after a scan.
#[derive(Serialize, Deserialize)]
struct Note {
    parent: Option<Hit>,
    stop: Option<Stop>,
    has_scanned_level: bool,
    save_is_due: bool,
    is_saving: bool,
}

impl Bfs<'_, '_> {
    pub(super) fn begin_recovery(&mut self, hit: &Hit) {
        let word = Word::repeating(self.slots.letters[hit.letter as usize], 1);
        self.recovery =
            Some(Recovery { value: hit.value, word, state: hit.state.clone(), level: self.depth(), scanned: 0 });
    }

    /// Finishes the recovery that is under way, if any, and claims its word. After a halt it stays, to be saved.
    pub(super) fn recover(&mut self) -> Result<(), Halt> {
        while self.recovery.as_ref().is_some_and(|recovery| recovery.level > 0) {
            self.scan()?;
        }
        let Some(Recovery { value, word, .. }) = self.recovery.clone() else { return Ok(()) };
        let offered = self.unmet.as_mut().map_or(Ok(()), |unmet| unmet.met(word, value));
        // A limit can cut the replay short in one process only, and all must agree on what follows.
        if let Some(stop) = self.gather(Stop::of(offered)?)?.into_iter().flatten().next() {
            return Err(stop.into());
        }
        self.recovery = None;
        Ok(())
    }

    /// Looks for a parent in some more pieces. The automaton reads backwards, so going up the levels spells the word in
    /// game order.
    fn scan(&mut self) -> Result<(), Halt> {
        self.poll()?;
        let Some(recovery) = &mut self.recovery else { return Ok(()) };
        let level = self.store.level(recovery.level - 1);
        let mut next_piece = level.start + recovery.scanned;
        if self.stop.is_none() {
            let outcome = self.team.find_parent(&self.store, next_piece..level.end, &recovery.state);
            next_piece = *outcome.as_ref().unwrap_or(&next_piece);
            self.stop = Stop::of(outcome)?;
        }
        let own = Note {
            parent: self.team.take_hit(),
            stop: self.stop,
            has_scanned_level: next_piece == level.end,
            save_is_due: self.saver.as_ref().is_some_and(|saver| saver.is_due(LEAST_INTERVAL.max(4 * self.seal_time))),
            is_saving: self.saver.as_mut().map_or(Ok(false), Saver::is_busy)?,
        };
        let notes = self.gather(own)?;
        if let Some(stop) = notes.iter().find_map(|note| note.stop) {
            return Err(stop.into());
        }
        let Some(recovery) = &mut self.recovery else { return Ok(()) };
        match notes.iter().find_map(|note| note.parent.as_ref()) {
            Some(parent) => {
                recovery.word.push(self.slots.letters[parent.letter as usize], 1);
                recovery.state.clone_from(&parent.state);
                (recovery.level, recovery.scanned) = (recovery.level - 1, 0);
            }
            None if notes.iter().all(|note| note.has_scanned_level) => {
                return Err(Error::internal("a visited state has no parent").into());
            }
            None => recovery.scanned = next_piece - level.start,
        }
        if notes.iter().any(|note| note.save_is_due) && notes.iter().all(|note| !note.is_saving) {
            self.seal()?;
            self.save()?;
        }
        Ok(())
    }
}
