//! Recovers a word by scanning each level for a parent, so that states need store none.

use super::sweep::Hit;
use super::{Bfs, Stop};
use crate::error::Error;
use crate::grammar::Word;
use crate::run::Halt;

impl Bfs<'_, '_> {
    /// The automaton reads backwards, so going up the levels spells the word in game order.
    pub(super) fn offer(&mut self, hit: &Hit) -> Result<(), Halt> {
        let mut word = Word::repeating(self.slots.letters[hit.letter as usize], 1);
        let mut state = hit.state.clone();
        for level in (0..self.depth()).rev() {
            let mut pieces = self.store.level(level);
            let mut parent = None;
            while parent.is_none() {
                self.poll()?;
                if self.stop.is_none() {
                    let outcome = self.team.find_parent(&self.store, pieces.clone(), &state);
                    pieces.start = *outcome.as_ref().unwrap_or(&pieces.start);
                    self.stop = Stop::of(outcome)?;
                }
                let own = (self.team.take_hit(), self.stop, pieces.is_empty());
                let notes = self.gather(own)?;
                if let Some(stop) = notes.iter().find_map(|note| note.1) {
                    return Err(stop.into());
                }
                let all_scanned = notes.iter().all(|note| note.2);
                parent = notes.into_iter().find_map(|note| note.0);
                if parent.is_none() && all_scanned {
                    return Err(Error::internal("a visited state has no parent").into());
                }
            }
            if let Some(parent) = parent {
                word.push(self.slots.letters[parent.letter as usize], 1);
                state = parent.state;
            }
        }
        let offered = self.unmet.as_mut().map_or(Ok(()), |unmet| unmet.met(word, hit.value));
        // A limit can cut the replay short in one process only, and all must agree on what follows.
        self.gather(Stop::of(offered)?)?.into_iter().flatten().next().map_or(Ok(()), |stop| Err(stop.into()))
    }
}
