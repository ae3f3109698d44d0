//! Verifies a set of states that holds the initial one, is closed under every letter, and shows no excluded value.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::automaton::Automaton;
use super::format::{parse_state, spell_state};
use super::slots::Slots;
use super::spool::{Spool, Visit};
use super::view::Quotient;
use super::{Checked, invalid, mex, require};
use crate::run::Control;

/// A slot with one of its values.
type Fact = (u32, u32);

/// Finds the classes' values from the values that they can move to.
struct Classes<'q> {
    caps: &'q [u32],
    /// For each class, those with a unit move to it.
    parents: Vec<Vec<u32>>,
    options: Vec<Vec<u32>>,
    /// The classes that have options. A unit move leads to a lower class, so the lowest is complete.
    open: BinaryHeap<Reverse<u32>>,
}

impl Classes<'_> {
    fn offer(&mut self, (class, value): Fact) {
        if self.options[class as usize].is_empty() {
            self.open.push(Reverse(class));
        }
        self.options[class as usize].push(value);
    }

    fn next_value(&mut self) -> Option<Fact> {
        let Reverse(class) = self.open.pop()?;
        let value = mex(self.options[class as usize].drain(..), self.caps[class as usize])?;
        for place in 0..self.parents[class as usize].len() {
            self.offer((self.parents[class as usize][place], value));
        }
        Some((class, value))
    }
}

pub(super) fn verify(quotient: &Quotient<'_>, slots: &Slots, mut states: Spool, control: &Control) -> Checked {
    let Automaton { edges: readers, units: parents } = Automaton::new(slots, false);
    let mut classes =
        Classes { caps: quotient.caps, options: vec![Vec::new(); parents.len()], parents, open: BinaryHeap::new() };

    let mut text = String::new();
    spell_state([(slots.end, 0)].into_iter(), &mut text);
    let initial = text.clone();
    let (mut old, mut new, mut carried) = (Vec::new(), Vec::new(), vec![Vec::new(); slots.edges.len()]);
    let mut step = |state: &str, visit: &mut Visit<'_>| {
        let malformed = || invalid("a state is malformed");
        parse_state(state, &mut old).ok_or_else(malformed)?;
        for &(source, value) in &old {
            for &(letter, slot) in readers.get(source as usize).ok_or_else(malformed)? {
                carried[letter].push((slot, value));
            }
        }
        for facts in &mut carried {
            new.clear();
            for fact in facts.drain(..) {
                if fact.0 < slots.end { classes.offer(fact) } else { new.push(fact) }
            }
            while let Some((class, value)) = classes.next_value() {
                let is_excluded = class == quotient.target && quotient.excluded.contains(&value);
                require(!is_excluded, "a state leads to a value that the claim rules out")?;
                new.push((class, value));
            }
            // A state holds only what a later letter reads.
            new.retain(|&(slot, _)| !readers[slot as usize].is_empty());
            new.sort_unstable();
            new.dedup();
            spell_state(new.iter().copied(), &mut text);
            visit(&text)?;
        }
        Ok(())
    };
    states.require_closed(&mut |visit| visit(&initial), &mut step, control)
}
