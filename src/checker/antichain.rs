//! Verifies that every word derived by one of the classes `some` is derived by one of `none`.
//!
//! A node `(P, N)` covers a slot of P with any superset of N. If the start is covered, and so is
//! every successor of a node, then no word ends well on the first side and badly on the second.

use super::automaton::{Automaton, Set};
use super::format::Antichain;
use super::quotient::Quotient;
use super::slots::Slots;
use super::{Checked, require};
use crate::run::Control;

pub(super) fn verify(quotient: &Quotient<'_>, proof: &Antichain, control: &Control) -> Checked {
    let &Antichain { ref pending, ref joins, forward, ref some, ref none, ref nodes } = proof;
    let (slots, roots) = (&Slots::new(quotient, pending, joins)?, [some.clone(), none.clone()]);
    let in_range = roots.iter().flatten().all(|&root| (root as usize) < quotient.moves.len())
        && nodes.iter().flat_map(|(some, none)| some.iter().chain(none)).all(|&slot| (slot as usize) < slots.count);
    require(in_range, "the antichain names a slot that does not exist")?;
    // Only slots that `some` leads to can be part of one of its derivations.
    let useful = Automaton::new(slots, true).closure(roots[0].clone(), true);
    let automaton = Automaton::new(slots, forward);
    let ends = [vec![slots.end], vec![slots.end]];
    let ([first, second], finals) = if forward { (roots, ends) } else { (ends, roots) };
    let mut holders = vec![Vec::new(); slots.count];
    nodes.iter().for_each(|(some, none)| some.iter().for_each(|&slot| holders[slot as usize].push(none)));

    let require_covered = |some: Vec<u32>, none: Vec<u32>| {
        control.check()?;
        let (some, none) = (automaton.closure(some, false), automaton.closure(none, false));
        let accepts = |side: usize, set: &Set| finals[side].iter().any(|slot| set.contains(slot));
        require(!accepts(0, &some) || accepts(1, &none), "the antichain leads to a word that the claim rules out")?;
        let is_covered = |slot: &u32| {
            !useful.contains(slot)
                || (forward && none.contains(slot))
                || holders[*slot as usize].iter().rev().any(|held| held.iter().all(|slot| none.contains(slot)))
        };
        require(some.iter().all(is_covered), "the antichain is not closed: a successor is not covered")
    };
    require_covered(first, second)?;
    for (some, none) in nodes {
        let mut none = automaton.successors(none);
        for (letter, some) in automaton.successors(some) {
            require_covered(some, none.remove(&letter).unwrap_or_default())?;
        }
    }
    Ok(())
}
