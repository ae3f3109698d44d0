//! Verifies the view, and hands the evidence to the check for its kind.

use std::ops::RangeInclusive;

use super::format::{Evidence, UpperBound};
use super::quotient::Quotient;
use super::slots::Slots;
use super::spool::Spool;
use super::{Checked, invalid, require};
use super::{
    antichain, counting, cycle, gadget, invariant, obligations, packed, parts, simulation, states, value_sets, view,
};
use crate::grammar::{Grammar, Nonterminal};
use crate::run::Control;

/// Verifies that no word gives the target a value in `excluded`.
pub(super) fn verify(
    grammar: &Grammar,
    target: Nonterminal,
    upper_bound: UpperBound<'_, Spool>,
    excluded: RangeInclusive<u32>,
    control: &Control,
) -> Checked {
    let kept = view::Kept::new(grammar, &upper_bound.view, target)?;
    let view_sets = upper_bound.view.value_sets.as_ref();
    if let Some(sets) = view_sets {
        value_sets::verify(&kept, sets, control)?;
    }
    counting::verify_bounds(&kept, view_sets, control)?;
    match &upper_bound.evidence {
        Evidence::Counting => return counting::verify(&kept, &excluded, control),
        Evidence::ValueSets(own_sets) => {
            if let Some(sets) = own_sets {
                value_sets::verify(&kept, sets, control)?;
            }
            let highest = own_sets.as_ref().or(view_sets).map(|sets| sets.highest(target));
            let is_excluded = highest.is_some_and(|highest| highest < *excluded.start());
            return require(is_excluded, "the value sets do not rule out the claimed values");
        }
        _ => {}
    }
    let quotient = &Quotient::new(&kept, excluded)?;
    match &upper_bound.evidence {
        Evidence::Antichain(proof) => {
            gadget::GadgetTable::new(&kept, control)?.verify_inclusion(&proof.some, &proof.none, quotient)?
        }
        Evidence::Simulation(proof) => {
            gadget::GadgetTable::new(&kept, control)?.verify_inclusion(&proof.some, &proof.none, quotient)?
        }
        _ if kept.caps_suffice() => {}
        _ => _ = gadget::GadgetTable::new(&kept, control)?,
    }
    match upper_bound.evidence {
        Evidence::Counting | Evidence::ValueSets(_) => Ok(()),
        Evidence::Invariant { exclusions } => invariant::verify(quotient, &exclusions, control),
        Evidence::States { pending, joins, packing, states } => {
            let slots = &Slots::new(quotient, &pending, &joins)?;
            match packing {
                Some(packing) => packed::verify(quotient, slots, &packing, states, control),
                None => states::verify(quotient, slots, states, control),
            }
        }
        Evidence::Heaps { .. } => Err(invalid("evidence on heaps is for grammars that are not right-linear")),
        Evidence::Obligations(proof) => obligations::verify(quotient, proof, control),
        Evidence::Parts => parts::verify(quotient, control),
        Evidence::Cycle { start, period } => cycle::verify(quotient, start, period, control),
        Evidence::Antichain(proof) => antichain::verify(quotient, &proof, control),
        Evidence::Simulation(proof) => simulation::verify(quotient, &proof, control),
    }
}
