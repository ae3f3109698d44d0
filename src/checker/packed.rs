//! Verifies a set of packed states that holds the initial one, is closed under every letter, and shows no excluded value.
//!
//! It takes 64 states at a time. A `u64` then answers one question for all of them, such as "does slot 3 hold the value
//! 2?", with a bit for each state. So a union of values is an OR, and a mex a running AND.
//!
//! What a state means is what [`Stepper::unpack`] makes of it. Packing needs no trust: each successor is unpacked again,
//! and must come back as it was. By induction on its length, every word then has a listed state with its values.

use std::ops::Range;

use itertools::Itertools;

use super::closure::{RequiredStates, require_closed};
use super::format::{Field, Packing};
use super::quotient::Quotient;
use super::slots::Slots;
use super::spelling::DIGITS;
use super::spool::{Spool, lines};
use super::{Checked, require};
use crate::run::Control;

/// A bit for each of 64 states.
type Lanes = u64;

/// The bits of a state are turned 60 at a time, since that is ten whole digits.
const ROW_BITS: usize = 60;
const ROW_DIGITS: usize = ROW_BITS / 6;
/// A number of more bits would not fit a `u32`.
const MOST_NUMBER_BITS: usize = 31;

/// Swaps rows and columns of a square of bits: first its quarters, then the quarters of those, and so on.
fn transpose(square: &mut [u64; 64]) {
    let mut low_halves = u64::MAX >> 32;
    for size in [32, 16, 8, 4, 2, 1] {
        for rows in square.chunks_exact_mut(2 * size) {
            let (upper, lower) = rows.split_at_mut(size);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let differing = (*upper >> size ^ *lower) & low_halves;
                *upper ^= differing << size;
                *lower ^= differing;
            }
        }
        low_halves ^= low_halves << (size / 2);
    }
}

/// The states in which the bits at these places spell this number.
fn spelling(bits: &[Lanes], places: impl Iterator<Item = u32>, number: u32) -> Lanes {
    let mut matching = Lanes::MAX;
    let mut rest = number;
    for place in places {
        matching &= if rest & 1 == 1 { bits[place as usize] } else { !bits[place as usize] };
        rest >>= 1;
    }
    if rest == 0 { matching } else { 0 }
}

/// Writes this number at these places, in the states `lanes`.
fn write_number(bits: &mut [Lanes], places: impl Iterator<Item = u32>, number: u32, lanes: Lanes) {
    for (place, digit) in places.zip(0..) {
        if number >> digit & 1 == 1 {
            bits[place as usize] |= lanes;
        }
    }
}

/// What all threads share. A *table* has, for each slot and each of its values, the states in which it holds that.
struct Stepper<'s> {
    quotient: &'s Quotient<'s>,
    slots: &'s Slots,
    packing: &'s Packing,
    /// Where each slot's values begin in a table, and one entry for its end.
    starts: Vec<usize>,
    /// For each class, those that its unit moves lead to.
    units: Vec<Vec<u32>>,
    /// The slots that a later letter reads. No other has any effect.
    read_slots: Vec<u32>,
    /// The six bits of each digit, and all bits for a byte that is none.
    digit_bits: [u64; 256],
}

impl<'s> Stepper<'s> {
    fn new(quotient: &'s Quotient<'s>, slots: &'s Slots, packing: &'s Packing) -> Self {
        // A pending slot reads only earlier ones, and has the values that they have.
        let mut caps = quotient.caps.to_vec();
        caps.resize(slots.count, 0);
        for &(slot, source) in slots.edges.iter().flatten().filter(|&&(slot, _)| slot > slots.end).sorted_unstable() {
            caps[slot as usize] = caps[slot as usize].max(caps[source as usize]);
        }
        let mut starts = vec![0];
        caps.iter().for_each(|&cap| starts.push(starts[starts.len() - 1] + cap as usize + 1));
        let mut units = vec![Vec::new(); slots.end as usize];
        slots.units.iter().for_each(|&(class, source)| units[class as usize].push(source));
        let read_slots = slots.edges.iter().flatten().map(|&(_, source)| source).sorted_unstable().dedup().collect();
        let mut digit_bits = [u64::MAX; 256];
        DIGITS.iter().zip(0..).for_each(|(&digit, bits)| digit_bits[usize::from(digit)] = bits);
        Self { quotient, slots, packing, starts, units, read_slots, digit_bits }
    }

    fn values_of(&self, slot: u32) -> Range<usize> {
        self.starts[slot as usize]..self.starts[slot as usize + 1]
    }

    fn empty_table(&self) -> Vec<Lanes> {
        vec![0; self.starts[self.slots.count]]
    }

    fn digits(&self) -> usize {
        self.packing.bits.div_ceil(6) as usize
    }

    /// For each bit of a state, the states that have it.
    fn parse(&self, states: &[&[u8]]) -> Checked<Vec<Lanes>> {
        require(states.iter().all(|state| state.len() == self.digits()), "a state is malformed")?;
        let mut bits = Vec::new();
        for first in (0..self.digits()).step_by(ROW_DIGITS) {
            let mut square = [0; 64];
            let mut all_digits = 0;
            for (row, state) in square.iter_mut().zip(states) {
                for &digit in state[first..].iter().take(ROW_DIGITS).rev() {
                    all_digits |= self.digit_bits[usize::from(digit)];
                    *row = *row << 6 | self.digit_bits[usize::from(digit)];
                }
            }
            // Another byte would give the same bits a second spelling, which no successor has.
            require(all_digits < 64, "a state is malformed")?;
            transpose(&mut square);
            bits.extend(&square[..ROW_BITS]);
        }
        Ok(bits)
    }

    /// Adds the first `count` states of the table, once they are seen to unpack to what the table has.
    fn add(&self, table: &[Lanes], count: usize, successors: &mut RequiredStates<'_>) -> Checked {
        let bits = self.pack(table);
        let unpacked = self.unpack(&bits);
        let unused_lanes = Lanes::MAX.checked_shl(count as u32).unwrap_or(0);
        let mut read_values = self.read_slots.iter().flat_map(|&slot| self.values_of(slot));
        let is_kept = read_values.all(|value| (unpacked[value] ^ table[value]) & !unused_lanes == 0);
        require(is_kept, "the packing loses a value that a later letter reads")?;

        let turned = |rows: &[Lanes]| {
            let mut square = [0; 64];
            square[..ROW_BITS].copy_from_slice(rows);
            transpose(&mut square);
            square
        };
        let squares: Vec<[u64; 64]> = bits.chunks(ROW_BITS).map(turned).collect();
        (0..count).try_for_each(|lane| {
            successors.add(|text| {
                let end = text.len() + self.digits();
                for square in &squares {
                    text.extend(std::array::from_fn::<u8, ROW_DIGITS, _>(|place| {
                        DIGITS[(square[lane] >> (6 * place)) as usize % 64]
                    }));
                }
                text.truncate(end);
            })
        })
    }

    /// The table of the states with these bits.
    fn unpack(&self, bits: &[Lanes]) -> Vec<Lanes> {
        let mut table = self.empty_table();
        for &Field { slot, ref places, is_set, tag } in &self.packing.fields {
            let has_tag = if tag == 0 { Lanes::MAX } else { spelling(bits, 0..self.packing.tag_bits, tag) };
            for (lanes, value) in table[self.values_of(slot)].iter_mut().zip(0..) {
                let has_value = match is_set {
                    true => places.get(value as usize).map_or(0, |&place| bits[place as usize]),
                    false => spelling(bits, places.iter().copied(), value + 1),
                };
                *lanes |= has_tag & has_value;
            }
        }
        table
    }

    fn pack(&self, table: &[Lanes]) -> Vec<Lanes> {
        let mut bits = vec![0; self.digits().div_ceil(ROW_DIGITS) * ROW_BITS];
        for &Field { slot, ref places, is_set, tag } in &self.packing.fields {
            let mut defined = 0;
            for (&lanes, value) in table[self.values_of(slot)].iter().zip(0..) {
                defined |= lanes;
                match is_set {
                    true => places.get(value as usize).into_iter().for_each(|&place| bits[place as usize] |= lanes),
                    false => write_number(&mut bits, places.iter().copied(), value + 1, lanes),
                }
            }
            write_number(&mut bits, 0..self.packing.tag_bits, tag, defined);
        }
        bits
    }

    /// The table after one more letter, which has these edges.
    fn step(&self, old: &[Lanes], edges: &[(u32, u32)]) -> Vec<Lanes> {
        // First each slot gets the values on offer. A class takes every value above its cap as the cap.
        let mut new = self.empty_table();
        let offer = |new: &mut [Lanes], slot: u32, value: usize, lanes: Lanes| {
            let own = self.values_of(slot);
            new[(own.start + value).min(own.end - 1)] |= lanes;
        };
        for &(slot, source) in edges {
            old[self.values_of(source)]
                .iter()
                .enumerate()
                .for_each(|(value, &lanes)| offer(&mut new, slot, value, lanes));
        }
        // A unit move leads to a lower class, which has its own value by then.
        for (class, units) in (0..).zip(&self.units) {
            for (value, place) in units.iter().flat_map(|&source| self.values_of(source).enumerate()) {
                let lanes = new[place];
                offer(&mut new, class, value, lanes);
            }
            // The mex is the first value that is not on offer, where any is. The cap takes whatever is left.
            let Some((at_cap, below_cap)) = new[self.values_of(class)].split_last_mut() else { continue };
            let mut has_all_lower = below_cap.iter().fold(*at_cap, |defined, offered| defined | offered);
            for lanes in below_cap {
                let offered = *lanes;
                *lanes = has_all_lower & !offered;
                has_all_lower &= offered;
            }
            *at_cap = has_all_lower;
        }
        new
    }

    /// For up to 64 states. Spare lanes hold no bit, which unpacks to no value and leads to none.
    fn successors(&self, states: &[&[u8]], successors: &mut RequiredStates<'_>) -> Checked {
        let old = self.unpack(&self.parse(states)?);
        for edges in &self.slots.edges {
            let new = self.step(&old, edges);
            let mut values = new[self.values_of(self.quotient.target)].iter().zip(0..);
            let is_excluded = values.any(|(&lanes, value)| lanes != 0 && self.quotient.excluded.contains(&value));
            require(!is_excluded, "a state leads to a value that the claim rules out")?;
            self.add(&new, states.len(), successors)?;
        }
        Ok(())
    }
}

pub(super) fn verify(
    quotient: &Quotient<'_>,
    slots: &Slots,
    packing: &Packing,
    states: Spool,
    control: &Control,
) -> Checked {
    let fits = |field: &Field| {
        let is_in_state = field.places.iter().all(|&place| place < packing.bits);
        (field.slot as usize) < slots.count && is_in_state && (field.is_set || field.places.len() <= MOST_NUMBER_BITS)
    };
    let has_tag_room = packing.tag_bits <= packing.bits.min(MOST_NUMBER_BITS as u32);
    require(has_tag_room && packing.fields.iter().all(fits), "the packing does not fit the slots")?;
    let stepper = &Stepper::new(quotient, slots, packing);
    let words_of_a_thread = 3 * stepper.starts[slots.count] as u64 + 3 * u64::from(packing.bits);
    control.afford(8 * words_of_a_thread * control.threads() as u64)?;

    // On the empty word only E is defined.
    let start = |initial: &mut RequiredStates<'_>| {
        let mut table = stepper.empty_table();
        table[stepper.values_of(slots.end).start] = 1;
        stepper.add(&table, 1, initial)
    };
    let step = |chunk: &[u8], successors: &mut RequiredStates<'_>| {
        lines(chunk).collect_vec().chunks(64).try_for_each(|states| {
            control.check()?;
            stepper.successors(states, successors)
        })
    };
    require_closed(states, start, || step, control)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transposing_swaps_row_and_column_of_each_bit() {
        for (row, column) in (0..64).cartesian_product(0..64) {
            let mut square = [0; 64];
            square[row] = 1 << column;
            transpose(&mut square);
            assert_eq!(square, std::array::from_fn(|place| u64::from(place == column) << row));
        }
    }
}
