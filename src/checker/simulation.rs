//! Verifies that every word derived by one of the classes `some` is derived by one of `none`, by a simulation.
//!
//! A node `(p, N)` claims that each nonempty word of the slot p is a word of a slot in N. With one slot in N it is a
//! pair of a simulation. Nodes *cover* `(p, S)` if p is in S, or if some node `(p, N)` has each member of N in S or
//! paired with a member of S. Then the claim of `(p, S)` follows from theirs.
//!
//! Each of `nodes` must have all its successors covered, and each of `implied` must be covered by `nodes` and the
//! implied ones before it. All claims then hold, by induction on the length of the word.

use foldhash::HashSet;

use super::automaton::Automaton;
use super::format::Simulation;
use super::quotient::Quotient;
use super::slots::Slots;
use super::{Checked, require};
use crate::run::Control;

type Node = (u32, Vec<u32>);

struct Claims<'n> {
    /// For each slot, the sets of its nodes.
    sets: Vec<Vec<&'n [u32]>>,
    pairs: HashSet<(u32, u32)>,
}

impl<'n> Claims<'n> {
    fn add(&mut self, (slot, set): &'n Node) {
        self.sets[*slot as usize].push(set);
        if let [only] = set[..] {
            self.pairs.insert((*slot, only));
        }
    }

    /// `set` is sorted.
    fn cover(&self, slot: u32, set: &[u32]) -> bool {
        let is_in = |member: &u32| set.binary_search(member).is_ok();
        let is_paired = |&member: &u32| set.iter().any(|&other| self.pairs.contains(&(member, other)));
        let claimed = || self.sets[slot as usize].iter().rev();
        is_in(&slot)
            || is_paired(&slot)
            || claimed().any(|claimed| claimed.iter().all(is_in))
            || claimed().any(|claimed| claimed.iter().all(|member| is_in(member) || is_paired(member)))
    }
}

pub(super) fn verify(quotient: &Quotient<'_>, proof: &Simulation, control: &Control) -> Checked {
    let Simulation { pending, joins, some, none, nodes, implied } = proof;
    let (slots, mut none) = (&Slots::new(quotient, pending, joins)?, none.clone());
    let mut named = nodes.iter().chain(implied).flat_map(|(slot, set)| set.iter().chain([slot]));
    let in_range =
        named.all(|&slot| (slot as usize) < slots.count) && some.iter().chain(&none).all(|&root| root < slots.end);
    require(in_range, "the simulation names a slot that does not exist")?;

    let mut claims = Claims { sets: vec![Vec::new(); slots.count], pairs: HashSet::default() };
    nodes.iter().for_each(|node| claims.add(node));
    for node @ (slot, set) in implied {
        control.check()?;
        require(set.is_sorted() && claims.cover(*slot, set), "an implied node does not follow from those before it")?;
        claims.add(node);
    }
    none.sort_unstable();
    require(some.iter().all(|&root| claims.cover(root, &none)), "the simulation does not cover the start")?;

    let automaton = Automaton::new(slots, true);
    let successors = |slots: Vec<u32>| automaton.successors(&automaton.closure(slots, false));
    for (slot, set) in nodes {
        control.check()?;
        let mut answers = successors(set.clone());
        for (letter, nexts) in successors(vec![*slot]) {
            let answers = answers.entry(letter).or_default();
            answers.sort_unstable();
            let is_answered =
                |&next: &u32| if next == slots.end { answers.contains(&next) } else { claims.cover(next, answers) };
            require(nexts.iter().all(is_answered), "the simulation is not closed: a move has no answer")?;
        }
    }
    Ok(())
}
