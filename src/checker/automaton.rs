//! The slots as a nondeterministic automaton, in either direction of reading.

use foldhash::{HashMap, HashSet};

use super::slots::Slots;

pub(super) type Set = HashSet<u32>;

pub(super) struct Automaton {
    /// For each slot, `(letter, slot)`.
    pub edges: Vec<Vec<(usize, u32)>>,
    pub units: Vec<Vec<u32>>,
}

impl Automaton {
    /// `forward` is the order of play, from a class to E.
    pub fn new(slots: &Slots, forward: bool) -> Self {
        let oriented = |&(user, used): &(u32, u32)| if forward { (user as usize, used) } else { (used as usize, user) };
        let mut automaton = Self { edges: vec![Vec::new(); slots.count], units: vec![Vec::new(); slots.count] };
        for (letter, edges) in slots.edges.iter().enumerate() {
            edges.iter().map(oriented).for_each(|(from, to)| automaton.edges[from].push((letter, to)));
        }
        slots.units.iter().map(oriented).for_each(|(from, to)| automaton.units[from].push(to));
        automaton
    }

    /// With `letters`, everything reachable; without, what unit moves reach.
    pub fn closure(&self, mut open: Vec<u32>, letters: bool) -> Set {
        let mut set = Set::default();
        while let Some(slot) = open.pop() {
            if set.insert(slot) {
                open.extend(&self.units[slot as usize]);
                open.extend(self.edges[slot as usize].iter().filter(|_| letters).map(|&(_, to)| to));
            }
        }
        set
    }

    /// For each letter, the slots that its edges lead to.
    pub fn successors<'s>(&self, slots: impl IntoIterator<Item = &'s u32>) -> HashMap<usize, Vec<u32>> {
        let mut by_letter: HashMap<usize, Vec<u32>> = HashMap::default();
        for &(letter, to) in slots.into_iter().flat_map(|&slot| &self.edges[slot as usize]) {
            by_letter.entry(letter).or_default().push(to);
        }
        by_letter
    }
}
