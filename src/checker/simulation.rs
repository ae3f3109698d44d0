//! Claim: every word that one of the classes `some` derives is derived by one of the classes `none`.
//!
//! The evidence is a list of *matches*. Each says that every nonempty word of one slot is a word of one of some others,
//! its *answers*. A match with a single answer is a pair of a simulation. Matches *cover* a slot with a set, if the slot
//! is in the set, or if each answer of one of its matches is in the set or is paired with a member. The set then has
//! every nonempty word of the slot.
//!
//! Each of the `nodes` must have all its successors covered, and each of the `implied` matches must be covered by the
//! nodes and the implied ones before it. All matches then hold, by induction on the length of the word.

use foldhash::HashSet;
use itertools::chain;

use super::automaton::SlotAutomaton;
use super::format::{Simulation, SlotMatch};
use super::quotient::Quotient;
use super::slots::Slots;
use super::{Checked, require};
use crate::run::Control;

/// The matches that may be leant on so far.
struct Matches<'m> {
    /// For each slot, the answers of each of its matches.
    answers: Vec<Vec<&'m [u32]>>,
    /// The matches with a single answer, as the slot and that answer.
    pairs: HashSet<(u32, u32)>,
}

impl<'m> Matches<'m> {
    fn add(&mut self, SlotMatch { slot, answers }: &'m SlotMatch) {
        self.answers[*slot as usize].push(answers);
        if let [only] = answers[..] {
            self.pairs.insert((*slot, only));
        }
    }

    /// In a set that is not sorted the search may miss a member. The certificate then fails, so no order is required.
    fn cover(&self, slot: u32, set: &[u32]) -> bool {
        let is_in = |member: &u32| set.binary_search(member).is_ok();
        let is_paired = |&member: &u32| set.iter().any(|&other| self.pairs.contains(&(member, other)));
        let matches = || self.answers[slot as usize].iter().rev();
        // The last line includes the two before it, which are cheaper and mostly succeed.
        is_in(&slot)
            || is_paired(&slot)
            || matches().any(|answers| answers.iter().all(is_in))
            || matches().any(|answers| answers.iter().all(|answer| is_in(answer) || is_paired(answer)))
    }
}

pub(super) fn verify(quotient: &Quotient<'_>, proof: &Simulation, control: &Control) -> Checked {
    let slots = &Slots::new(quotient, &proof.pending, &proof.joins)?;
    // Slots are looked up by their numbers.
    let in_matches = chain(&proof.nodes, &proof.implied).flat_map(|node| chain([&node.slot], &node.answers));
    let mut named = chain!(&proof.some, &proof.none, in_matches);
    require(named.all(|&slot| (slot as usize) < slots.count), "the simulation names a slot that does not exist")?;

    let mut matches = Matches { answers: vec![Vec::new(); slots.count], pairs: HashSet::default() };
    for node in &proof.nodes {
        matches.add(node);
    }
    for implied in &proof.implied {
        control.check()?;
        // Its successors are never looked at, so this is its only support.
        require(matches.cover(implied.slot, &implied.answers), "an implied node does not follow from those before it")?;
        matches.add(implied);
    }

    // True matches of other slots would not prove the claim. No class derives the empty word, so nonempty ones suffice.
    let mut none = proof.none.clone();
    none.sort_unstable();
    require(proof.some.iter().all(|&class| matches.cover(class, &none)), "the simulation does not cover the start")?;

    let automaton = SlotAutomaton::forward(slots);
    let successors = |slots: Vec<u32>| automaton.successors(&automaton.unit_closure(slots));
    for node in &proof.nodes {
        control.check()?;
        let mut answers_by_letter = successors(node.answers.clone());
        for (letter, nexts) in successors(vec![node.slot]) {
            let answers = answers_by_letter.entry(letter).or_default();
            answers.sort_unstable();
            // Matches say nothing of the empty word, which is all that E has. So only E answers E.
            let is_answered = |&next: &u32| match next == slots.end {
                true => answers.contains(&next),
                false => matches.cover(next, answers),
            };
            // The step of the induction. Without it, any match could be claimed.
            require(nexts.iter().all(is_answered), "the simulation is not closed: a move has no answer")?;
        }
    }
    Ok(())
}
