//! The clauses in one arena, with two watched literals each.

use super::{Literal, QUERY};
use crate::run::{Footprint, list_bytes};

/// The place of a clause's length, which its literals follow.
pub(super) type ClauseRef = u32;

const LEAST_LEARNT: usize = 2000;

#[derive(Clone, Copy)]
pub(super) struct Watcher {
    pub clause: ClauseRef,
    /// Another literal of the clause; in a binary clause, the other.
    pub blocker: Literal,
    pub is_binary: bool,
}

#[derive(Default)]
pub(super) struct Clauses {
    arena: Vec<u32>,
    /// For each literal, the clauses to visit when it turns false.
    pub watchers: Vec<Vec<Watcher>>,
    given: Vec<ClauseRef>,
    /// Each with its number of decision levels when it was learnt.
    learnt: Vec<(u32, ClauseRef)>,
    /// Those that hold for one query only.
    temporary: Vec<ClauseRef>,
    /// Words of the arena that no clause has.
    garbage: usize,
    reductions: usize,
}

impl Clauses {
    pub fn bytes(&self) -> u64 {
        let watchers = list_bytes::<[Watcher; 2]>(self.given.len() + self.learnt.len());
        self.arena.footprint() + self.given.footprint() + self.learnt.footprint() + self.watchers.footprint() + watchers
    }

    pub fn add_variable(&mut self) {
        self.watchers.extend([Vec::new(), Vec::new()]);
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Literal] {
        bytemuck::cast_slice(&self.arena[clause as usize + 1..][..self.arena[clause as usize] as usize])
    }

    #[inline]
    pub fn literals_mut(&mut self, clause: ClauseRef) -> &mut [Literal] {
        let length = self.arena[clause as usize] as usize;
        bytemuck::cast_slice_mut(&mut self.arena[clause as usize + 1..][..length])
    }

    /// Watches the first two literals. A learnt clause has a `glue`.
    pub fn add(&mut self, literals: &[Literal], glue: Option<u32>) -> ClauseRef {
        let (clause, is_binary) = (self.arena.len() as ClauseRef, literals.len() == 2);
        self.arena.push(literals.len() as u32);
        self.arena.extend(literals.iter().map(|literal| literal.0));
        for (watched, blocker) in [(literals[0], literals[1]), (literals[1], literals[0])] {
            self.watchers[watched.0 as usize].push(Watcher { clause, blocker, is_binary });
        }
        match glue {
            None => self.given.push(clause),
            Some(_) if literals.contains(&!QUERY) => self.temporary.push(clause),
            Some(glue) => self.learnt.push((glue, clause)),
        }
        clause
    }

    pub fn drop_temporary(&mut self) {
        while let Some(clause) = self.temporary.pop() {
            for place in 0..2 {
                let watched = self.literals(clause)[place];
                let watchers = &mut self.watchers[watched.0 as usize];
                watchers.iter().rposition(|watcher| watcher.clause == clause).map(|place| watchers.swap_remove(place));
            }
            self.garbage += self.literals(clause).len() + 1;
        }
    }

    /// Drops the worse half of many learnt clauses, and compacts the arena. Only at level 0, where no reason is read.
    pub fn reduce(&mut self) {
        let is_crowded = self.learnt.len() > LEAST_LEARNT + 100 * self.reductions + self.given.len() / 8;
        if !is_crowded && self.garbage < self.arena.len() / 2 + 10_000 {
            return;
        }
        if is_crowded {
            self.learnt.sort_unstable_by_key(|&(glue, clause)| (glue.min(8), std::cmp::Reverse(clause)));
            self.learnt.truncate(self.learnt.len() / 2);
            self.learnt.sort_unstable_by_key(|&(_, clause)| clause);
        }
        let mut old = std::mem::take(self);
        (self.watchers, self.reductions) =
            (std::mem::take(&mut old.watchers), old.reductions + usize::from(is_crowded));
        self.watchers.iter_mut().for_each(Vec::clear);
        let temporary = old.temporary.iter().map(|&clause| (Some(0), clause));
        let learnt = old.learnt.iter().map(|&(glue, clause)| (Some(glue), clause));
        for (glue, clause) in old.given.iter().map(|&clause| (None, clause)).chain(learnt).chain(temporary) {
            self.add(old.literals(clause), glue);
        }
    }
}
