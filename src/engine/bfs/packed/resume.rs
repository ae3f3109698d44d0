//! Starts the search, from the empty word or from a checkpoint, and saves it.

use super::{Bfs, Stop};
use crate::engine::Unmet;
use crate::run::Halt;
use crate::store::checkpoint::{Saver, Snapshot};

impl Bfs<'_, '_> {
    pub(super) fn start(&mut self) -> Result<(), Halt> {
        let saved = self.restore();
        // A process that cannot hold its share must not leave the others waiting.
        let stop = match saved {
            Ok(true) => None,
            // The first state would make the kernel, for which there is no memory.
            Ok(false) if self.stop.is_some() => self.stop,
            Ok(false) => {
                self.team.receive(&self.store, &[self.layout.initial()])?;
                self.team.take_foreign();
                self.seal()?;
                self.store.close_level();
                None
            }
            halted => Stop::of(halted)?,
        };
        self.gather(stop)?.into_iter().flatten().next().map_or(Ok(()), |stop| Err(stop.into()))
    }

    /// Loads the newest save that all processes have; false if there is none.
    fn restore(&mut self) -> Result<bool, Halt> {
        let Some(own) = self.saver.as_ref().map(|saver| saver.checkpoint().latest().generation) else {
            return Ok(false);
        };
        let generation = self.gather(own)?.into_iter().min().unwrap_or(0);
        let Self { saver: Some(saver), store, team, budget, .. } = self else { return Ok(false) };
        let mut checkpoint = saver.checkpoint();
        checkpoint.go_back_to(generation)?;
        if generation == 0 {
            return Ok(false);
        }
        let Snapshot { levels, cursor, best, unseen, recovery, .. } = checkpoint.latest();
        if let (Some(unmet), Some(best)) = (&mut self.unmet, best) {
            unmet.restore(best)?;
        }
        checkpoint.replay(self.layout.width, |level, states| {
            budget.control.check()?;
            (store.levels()..level).for_each(|_| store.close_level());
            store.restore(states, &team.workers)?;
            budget.control.states.store(store.len());
            Ok(())
        })?;
        drop(checkpoint);
        saver.postpone();
        (store.levels()..levels).for_each(|_| store.close_level());
        (self.cursor, team.unseen) = (cursor, unseen);
        self.recovery = recovery;
        self.budget.control.depth.store(self.depth() as u64);
        Ok(true)
    }

    /// Requires that every generated state is sealed.
    pub(super) fn save(&mut self) -> Result<(), Halt> {
        let mut snapshot = Snapshot::default();
        (snapshot.levels, snapshot.cursor) = (self.store.levels(), self.cursor);
        snapshot.best = self.unmet.as_ref().and_then(Unmet::save);
        snapshot.recovery.clone_from(&self.recovery);
        snapshot.unseen = self.team.unseen().to_vec();
        self.saver.as_mut().map_or(Ok(()), |saver| Ok(saver.start(snapshot, &self.store)?))
    }

    /// Saves once every process has ended the save before, and returns when it is on disk.
    pub(super) fn save_last(&mut self) -> Result<(), Halt> {
        self.saver.as_mut().map_or(Ok(()), Saver::wait)?;
        self.gather(())?;
        self.save()?;
        Ok(self.saver.as_mut().map_or(Ok(()), Saver::wait)?)
    }
}
