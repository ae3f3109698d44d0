//! The minimal deterministic automaton of a language, by the subset construction.

use super::Dfa;
use super::dfa::tabulate;
use crate::grammar::{Letter, Nfa};
use crate::groups::Groups;
use crate::run::{Control, Halt};

/// An automaton whose labels have at most one letter, by state.
struct Steps {
    lettered: Groups<(Letter, u32)>,
    empty: Groups<u32>,
    accepts: Vec<bool>,
}

impl Steps {
    fn new(nfa: &Nfa) -> Self {
        let (count, all) = (nfa.states.len(), Vec::from_iter(nfa.transitions()));
        let lettered = all.iter().filter_map(|&(from, label, to)| Some((from, (*label.first()?, to))));
        let empty = all.iter().filter(|(_, label, _)| label.is_empty()).map(|&(from, _, to)| (from, to));
        let mut accepts = vec![false; count];
        nfa.accepting.iter().for_each(|&state| accepts[state as usize] = true);
        Self { lettered: Groups::from_pairs(count, lettered), empty: Groups::from_pairs(count, empty), accepts }
    }

    /// What empty transitions lead to from these states, sorted. A state that neither reads nor accepts is left out, so
    /// that it tells no two sets apart.
    fn closure(&self, mut open: Vec<u32>) -> Vec<u32> {
        let (mut seen, mut closure) = (foldhash::HashSet::default(), Vec::new());
        while let Some(state) = open.pop() {
            if seen.insert(state) {
                open.extend(&self.empty[state]);
                closure.extend((self.accepts[state as usize] || !self.lettered[state].is_empty()).then_some(state));
            }
        }
        closure.sort_unstable();
        closure
    }
}

impl Dfa {
    /// The accepting states show the value 0. Labels must have at most one letter.
    pub(crate) fn of_language(nfa: &Nfa, most_states: usize, control: &Control) -> Result<Self, Halt> {
        let steps = Steps::new(nfa);
        let step = |set: &Vec<u32>| {
            let mut reached = vec![Vec::new(); nfa.letters.len()];
            for &(letter, to) in set.iter().flat_map(|&state| &steps.lettered[state]) {
                reached[letter as usize].push(to);
            }
            reached.into_iter().map(|states| steps.closure(states)).collect()
        };
        let (sets, successors) = tabulate(steps.closure(nfa.initial.clone()), step, most_states, control)?;
        let accepts = |set: &Vec<u32>| set.iter().any(|&state| steps.accepts[state as usize]).then_some(0);
        Self::numbered(sets.iter().map(accepts).collect(), successors).minimized(control)
    }
}
