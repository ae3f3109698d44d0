//! The part of the automaton that decides the target's value once a word's first letters are fixed.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::{Slot, Slots};
use crate::groups::Groups;

#[derive(Clone, Copy)]
pub(crate) enum Operand {
    /// A slot of the state that the rest of the word leads to.
    Slot(Slot),
    Node(u32),
}

/// Each node is the capped mex of operands that come before it. The last is the target.
pub(crate) struct Cone {
    pub caps: Vec<u32>,
    pub operands: Groups<Operand>,
}

impl Cone {
    /// `beginning` is letter numbers in game order, at least one.
    pub fn new(slots: &Slots, beginning: &[u32]) -> Self {
        // Follows pending slots along the beginning, to the place and slot that give the value.
        let resolve = |mut place: usize, mut slot: Slot| {
            while place < beginning.len() && slot >= slots.end {
                let &(letter, source) = slots.pending.get((slot - slots.end).checked_sub(1)? as usize)?;
                (place, slot) = (letter == beginning[place]).then_some((place + 1, source))?;
            }
            Some((place, slot))
        };
        let sources = |place: usize, slot: Slot| {
            let after_letter =
                slots.sources(slot, beginning[place]).filter_map(move |source| resolve(place + 1, source));
            after_letter.chain(slots.units[slot].iter().map(move |&unit| (place, unit)))
        };
        // Earlier places and higher slots come first, so every node is met before its operands.
        let mut open = BTreeSet::from([(0, std::cmp::Reverse(slots.target))]);
        let mut nodes = Vec::new();
        while let Some((place, std::cmp::Reverse(slot))) = open.pop_first() {
            nodes.push((place, slot));
            open.extend(
                sources(place, slot)
                    .filter(|source| source.0 < beginning.len())
                    .map(|(place, slot)| (place, std::cmp::Reverse(slot))),
            );
        }
        let numbers: HashMap<(usize, Slot), u32> = nodes.iter().rev().copied().zip(0..).collect();
        let mut cone = Self { caps: Vec::new(), operands: Groups::default() };
        for &(place, slot) in nodes.iter().rev() {
            cone.caps.push(slots.caps[slot as usize]);
            cone.operands.push(
                sources(place, slot)
                    .map(|source| numbers.get(&source).map_or(Operand::Slot(source.1), |&node| Operand::Node(node))),
            );
        }
        cone
    }
}
