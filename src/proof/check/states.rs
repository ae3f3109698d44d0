//! Verifies a set of states that holds the initial one, is closed under every letter, and shows no excluded value.

use std::ops::RangeInclusive;

use super::spool::Spool;
use super::view::{Quotient, Slots};
use super::{Checked, invalid, mex, require};
use crate::proof::format::{parse_state, spell_state};
use crate::run::Control;

pub(super) fn verify(
    slots: &Slots,
    quotient: &Quotient<'_>,
    mut states: Spool,
    excluded: RangeInclusive<u32>,
    control: &Control,
) -> Checked {
    let mut is_read = vec![false; slots.count];
    slots.edges.iter().flatten().for_each(|&(_, source)| is_read[source as usize] = true);
    let mut text = String::new();
    spell_state([(slots.end, 0)].into_iter(), &mut text);
    let (initial, mut has_initial) = (text.clone(), false);
    let (mut old, mut new, mut options) = (vec![None; slots.count], vec![None; slots.count], Vec::new());
    let mut step = |state: &str, visit: &mut dyn FnMut(&str) -> Checked| {
        has_initial |= state == initial;
        parse_state(state, &mut old).ok_or_else(|| invalid("a state is malformed"))?;
        for edges in &slots.edges {
            let (mut edges, mut units) = (edges.iter().peekable(), slots.units.iter().peekable());
            new.fill(None);
            for class in 0..slots.end {
                options.extend(
                    std::iter::from_fn(|| edges.next_if(|edge| edge.0 == class))
                        .filter_map(|&(_, source)| old[source as usize]),
                );
                options.extend(
                    std::iter::from_fn(|| units.next_if(|unit| unit.0 == class))
                        .filter_map(|&(_, source)| new[source as usize]),
                );
                new[class as usize] = mex(&mut options).map(|value| value.min(quotient.caps[class as usize]));
            }
            edges.for_each(|&(pending, source)| new[pending as usize] = old[source as usize]);
            require(
                new[quotient.target as usize].is_none_or(|value| !excluded.contains(&value)),
                "a state leads to a value that the claim rules out",
            )?;
            spell_state(
                (0..)
                    .zip(&new)
                    .filter(|&(slot, _)| is_read[slot as usize])
                    .filter_map(|(slot, &value)| Some((slot, value?))),
                &mut text,
            );
            visit(&text)?;
        }
        Ok(())
    };
    states.require_all(
        &mut |states, visit| states.for_each(control, &mut |state| step(state, visit)),
        (control.memory_left() / 2, 0),
        "the states are not closed: a successor is missing",
        control,
    )?;
    require(has_initial, "the states lack the initial one")
}
