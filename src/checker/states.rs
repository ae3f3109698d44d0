//! Verifies a set of states, each a list of facts, that holds the initial one, is closed under every letter, and shows no
//! excluded value.
//!
//! By induction on its length, every word then has its state in the set, and so no word has an excluded value.

use super::automaton::Automaton;
use super::closure::{RequiredStates, require_closed};
use super::quotient::Quotient;
use super::slots::Slots;
use super::spelling::{parse_state, spell_state};
use super::spool::{Spool, lines};
use super::{Checked, invalid, require};
use crate::run::Control;

/// A slot with one of its values.
type Fact = (u32, u32);

/// A set of slots that gives up its lowest first, at a cost that follows its members.
struct SlotQueue {
    /// A bit for each slot, and a bit for each of those words that is not 0.
    members: Vec<u64>,
    filled_words: Vec<u64>,
    /// The words of `filled_words` before this are 0.
    first: usize,
}

impl SlotQueue {
    fn new(slots: usize) -> Self {
        Self { members: vec![0; slots.div_ceil(64)], filled_words: vec![0; slots.div_ceil(64 * 64)], first: 0 }
    }

    #[inline]
    fn insert(&mut self, slot: usize) {
        let word = slot / 64;
        self.members[word] |= 1 << (slot % 64);
        self.filled_words[word / 64] |= 1 << (word % 64);
    }

    /// Until it returns `None`, only slots above the last one returned may be inserted.
    #[inline]
    fn pop_lowest(&mut self) -> Option<usize> {
        while self.filled_words.get(self.first) == Some(&0) {
            self.first += 1;
        }
        let Some(filled) = self.filled_words.get_mut(self.first) else {
            self.first = 0;
            return None;
        };
        let word = 64 * self.first + filled.trailing_zeros() as usize;
        let slot = 64 * word + self.members[word].trailing_zeros() as usize;
        self.members[word] &= self.members[word] - 1;
        if self.members[word] == 0 {
            *filled &= *filled - 1;
        }
        Some(slot)
    }
}

/// For each slot, the set of values that one letter carries into it.
struct Offers {
    /// A bit for each value, in so many words for each slot.
    values: Vec<u64>,
    words: usize,
    /// The slots that have any.
    slots: SlotQueue,
}

impl Offers {
    #[inline]
    fn add(&mut self, (slot, value): Fact) {
        self.values[slot as usize * self.words + value as usize / 64] |= 1 << (value % 64);
        self.slots.insert(slot as usize);
    }

    /// Empties a slot's set, and returns the least value that it lacked.
    #[inline]
    fn take_mex(&mut self, slot: usize) -> u32 {
        let mut mex = 0;
        for (word, values) in self.values[slot * self.words..][..self.words].iter_mut().enumerate() {
            let values = std::mem::take(values);
            if mex == 64 * word as u32 {
                mex += values.trailing_ones();
            }
        }
        mex
    }

    /// Empties a slot's set, and appends its values, ascending.
    #[inline]
    fn take_all(&mut self, slot: usize, facts: &mut Vec<Fact>) {
        for (word, values) in self.values[slot * self.words..][..self.words].iter_mut().enumerate() {
            while *values != 0 {
                facts.push((slot as u32, 64 * word as u32 + values.trailing_zeros()));
                *values &= *values - 1;
            }
        }
    }
}

/// One thread's step, with its buffers.
struct Step<'s> {
    quotient: &'s Quotient<'s>,
    slots: &'s Slots,
    /// For each slot, the letters and slots that read it, and the classes with a unit move to it.
    readers: &'s Automaton,
    highest_cap: u32,
    facts: Vec<Fact>,
    /// For each letter, what it carries from the state into each slot. `live_letters` are those that carry anything.
    carried: Vec<Vec<Fact>>,
    live_letters: Vec<usize>,
    offers: Offers,
}

impl Step<'_> {
    fn successors(&mut self, state: &[u8], successors: &mut RequiredStates<'_>) -> Checked {
        let malformed = || invalid("a state is malformed");
        parse_state(state, &mut self.facts).ok_or_else(malformed)?;
        for &(source, value) in &self.facts {
            let readers = self.readers.edges.get(source as usize).filter(|_| value <= self.highest_cap);
            for &(letter, slot) in readers.ok_or_else(malformed)? {
                if self.carried[letter].is_empty() {
                    self.live_letters.push(letter);
                }
                self.carried[letter].push((slot, value));
            }
        }
        // Any other letter leads to the state in which nothing is defined.
        if self.live_letters.len() < self.carried.len() {
            successors.add(|_| {})?;
        }
        while let Some(letter) = self.live_letters.pop() {
            self.carried[letter].drain(..).for_each(|fact| self.offers.add(fact));
            self.settle()?;
            successors.add(|text| spell_state(&self.facts, text))?;
        }
        Ok(())
    }

    /// Turns the offers into the facts of the successor. A unit move leads to a lower class, so by the time that a class
    /// is the lowest, it has all its offers.
    fn settle(&mut self) -> Checked {
        self.facts.clear();
        while let Some(slot) = self.offers.slots.pop_lowest() {
            let facts_before = self.facts.len();
            if slot < self.slots.end as usize {
                let value = self.offers.take_mex(slot).min(self.quotient.caps[slot]);
                let is_excluded = slot == self.quotient.target as usize && self.quotient.excluded.contains(&value);
                require(!is_excluded, "a state leads to a value that the claim rules out")?;
                self.readers.units[slot].iter().for_each(|&parent| self.offers.add((parent, value)));
                self.facts.push((slot as u32, value));
            } else {
                self.offers.take_all(slot, &mut self.facts);
            }
            // A state holds only what a later letter reads.
            if self.readers.edges[slot].is_empty() {
                self.facts.truncate(facts_before);
            }
        }
        Ok(())
    }
}

pub(super) fn verify(quotient: &Quotient<'_>, slots: &Slots, states: Spool, control: &Control) -> Checked {
    let readers = &Automaton::new(slots, false);
    let highest_cap = quotient.caps.iter().copied().max().unwrap_or(0);
    let words = highest_cap as usize / 64 + 1;
    control.afford((8 * words * slots.count * control.threads()) as u64)?;
    let make_step = || {
        let mut step = Step {
            quotient,
            slots,
            readers,
            highest_cap,
            facts: Vec::new(),
            carried: vec![Vec::new(); slots.edges.len()],
            live_letters: Vec::new(),
            offers: Offers { values: vec![0; words * slots.count], words, slots: SlotQueue::new(slots.count) },
        };
        move |chunk: &[u8], successors: &mut RequiredStates<'_>| {
            lines(chunk).try_for_each(|state| step.successors(state, successors))
        }
    };
    // On the empty word only E is defined.
    let start = |initial: &mut RequiredStates<'_>| initial.add(|text| spell_state(&[(slots.end, 0)], text));
    require_closed(states, start, make_step, control)
}
