//! States as sets of facts "slot s has value v", stepped at a cost that follows the defined slots.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use roaring::RoaringBitmap;

use super::{Slot, Slots};
use crate::error::{Error, ErrorKind, Result};
use crate::groups::Groups;

pub(crate) struct SparseStepper<'s> {
    slots: &'s Slots,
    /// A fact is its slot shifted left by this much, plus its value.
    value_bits: u32,
    /// For each slot, the `(letter, slot)` that read it.
    readers: Groups<(u32, Slot)>,
    /// For each nonterminal, those with a unit rule to it.
    parents: Groups<Slot>,
}

pub(crate) struct Successor {
    pub state: RoaringBitmap,
    /// The target's value, whether or not states store it.
    pub value: Option<u32>,
}

impl<'s> SparseStepper<'s> {
    pub fn new(slots: &'s Slots) -> Result<Self> {
        let value_bits = slots.caps.iter().max().map_or(0, |cap| u32::BITS - cap.leading_zeros());
        if (slots.len() as u64) << value_bits > u64::from(u32::MAX) {
            return Err(Error::of(ErrorKind::TooLarge, "the automaton has more than 2^32 pairs of a slot and a value"));
        }
        let readers =
            Groups::from_pairs(slots.len(), slots.edges().map(|(letter, slot, source)| (source, (letter, slot))));
        let parents =
            Groups::from_pairs(slots.end as usize, slots.units.pairs().map(|(parent, &child)| (child, parent)));
        Ok(Self { slots, value_bits, readers, parents })
    }

    pub fn initial(&self) -> RoaringBitmap {
        RoaringBitmap::from([self.slots.end << self.value_bits])
    }

    fn unpack(&self, fact: u32) -> (Slot, u32) {
        (fact >> self.value_bits, fact & ((1 << self.value_bits) - 1))
    }

    /// The defined slots with their values, ascending.
    pub fn facts(&self, state: &RoaringBitmap) -> impl Iterator<Item = (Slot, u32)> {
        state.iter().map(|fact| self.unpack(fact))
    }

    /// The successor on each letter.
    pub fn successors(&self, state: &RoaringBitmap) -> impl Iterator<Item = Successor> {
        let mut offers: Vec<Vec<Reverse<(Slot, u32)>>> = vec![Vec::new(); self.slots.letters.len()];
        for (source, value) in self.facts(state) {
            self.readers[source]
                .iter()
                .for_each(|&(letter, slot)| offers[letter as usize].push(Reverse((slot, value))));
        }
        offers.into_iter().map(|offers| self.settle(offers.into()))
    }

    /// Takes the offered values in slot order, in which unit rules only add to later slots.
    fn settle(&self, mut offers: BinaryHeap<Reverse<(Slot, u32)>>) -> Successor {
        let (mut facts, mut target_value) = (Vec::with_capacity(offers.len()), None);
        while let Some(Reverse((slot, mut value))) = offers.pop() {
            if slot < self.slots.end {
                let mut mex = u32::from(value == 0);
                while let Some(&Reverse((_, offered))) = offers.peek().filter(|next| next.0.0 == slot) {
                    mex += u32::from(offered == mex);
                    offers.pop();
                }
                value = mex.min(self.slots.caps[slot as usize]);
                offers.extend(self.parents[slot].iter().map(|&parent| Reverse((parent, value))));
            }
            if slot == self.slots.target {
                target_value = Some(value);
            }
            if self.slots.stored[slot as usize] {
                facts.push(slot << self.value_bits | value);
            }
        }
        Successor { state: RoaringBitmap::from_iter(facts), value: target_value }
    }
}
