//! Where each slot lies in a packed state.

use bitvec::prelude::*;

use crate::automaton::{Slot, Slots};
use crate::checker::format::{self, Packing};
use crate::run::{Control, Halt, list_bytes};

/// A slot's bits hold 0 where it is undefined, and otherwise its value plus one. A set has one bit for each value.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Field {
    pub offset: u32,
    /// 0 for a slot that states do not hold.
    pub bits: u32,
    /// Nonzero for a field that shares its bits: it is present only where the state's tag is this.
    pub tag: u32,
    /// The first of the slot's planes in the kernel: one for "defined", then one for each value.
    pub plane: u32,
    pub cap: u32,
    pub is_set: bool,
}

impl Field {
    #[inline(always)]
    pub fn planes(self) -> std::ops::Range<usize> {
        self.plane as usize..self.plane as usize + self.cap as usize + 2
    }
}

/// Slots that only one letter can define exclude those of other letters, so they share their bits.
/// The tag, in the lowest bits, is that letter's number plus one, or 0 if no such slot is defined.
#[derive(Clone)]
pub(crate) struct Layout {
    pub(super) fields: Vec<Field>,
    pub(super) tag_bits: u32,
    pub(super) tags: u32,
    pub(super) planes: usize,
    /// Words in a state.
    pub width: usize,
    end: Slot,
}

#[derive(Clone, Copy, PartialEq)]
enum DefinedBy {
    Nothing,
    Letter(u32),
    Several,
}

impl DefinedBy {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, either) | (either, Self::Nothing) => either,
            _ if self == other => self,
            _ => Self::Several,
        }
    }
}

fn bits_for(highest: u32) -> u32 {
    u32::BITS - highest.leading_zeros()
}

impl Layout {
    pub fn new(slots: &Slots, control: &Control) -> Result<Self, Halt> {
        // Two arrangements, each with a field for every slot.
        control.afford(2 * list_bytes::<Field>(slots.len()))?;
        let mut defined_by = vec![DefinedBy::Nothing; slots.len()];
        defined_by[slots.end as usize] = DefinedBy::Several;
        for (letter, slot, _) in slots.edges() {
            defined_by[slot as usize] = defined_by[slot as usize].or(DefinedBy::Letter(letter));
        }
        for (parent, &child) in slots.units.pairs() {
            defined_by[parent as usize] = defined_by[parent as usize].or(defined_by[child as usize]);
        }
        let (shared, plain) = (Self::arrange(slots, &defined_by, true), Self::arrange(slots, &defined_by, false));
        Ok(if shared.width < plain.width { shared } else { plain })
    }

    fn arrange(slots: &Slots, defined_by: &[DefinedBy], share: bool) -> Self {
        let tags = if share { slots.letters.len() as u32 + 1 } else { 1 };
        let tag_bits = bits_for(tags - 1);
        let (mut used, mut planes) = (vec![0; tags as usize], 0);
        let mut fields = Vec::with_capacity(slots.len());
        for (slot, &defined_by) in defined_by.iter().enumerate() {
            let (cap, is_set) = (slots.caps[slot], slots.is_set[slot]);
            let bits = match slots.stored[slot] && defined_by != DefinedBy::Nothing {
                false => 0,
                true if is_set => cap + 1,
                true => bits_for(cap + 1),
            };
            let tag = match defined_by {
                DefinedBy::Letter(letter) if share => letter + 1,
                _ => 0,
            };
            fields.push(Field { offset: tag_bits + used[tag as usize], bits, tag, plane: planes as u32, cap, is_set });
            used[tag as usize] += bits;
            planes += cap as usize + 2;
        }
        fields.iter_mut().filter(|field| field.tag != 0).for_each(|field| field.offset += used[0]);
        let bits = tag_bits + used[0] + used[1..].iter().max().unwrap_or(&0);
        Self { fields, tag_bits, tags, planes, width: bits.div_ceil(u32::BITS) as usize, end: slots.end }
    }

    /// The state of the empty word.
    pub fn initial(&self) -> Vec<u32> {
        let mut state = bitvec![u32, Lsb0; 0; self.width * 32];
        state.set(self.fields[self.end as usize].offset as usize, true);
        state.into_vec()
    }

    /// This layout in the form that a certificate holds.
    pub fn packing(&self) -> Packing {
        let held = self.fields.iter().zip(0..).filter(|(field, _)| field.bits > 0);
        let described = |(&Field { offset, bits, is_set, tag, .. }, slot): (&Field, Slot)| format::Field {
            slot,
            places: (offset..offset + bits).collect(),
            is_set,
            tag,
        };
        Packing { bits: 32 * self.width as u32, tag_bits: self.tag_bits, fields: held.map(described).collect() }
    }

    /// A checksum of the layout. It changes whenever the meaning of a packed state does, so a checkpoint can tell
    /// whether its states still fit.
    pub fn digest(&self, slots: &Slots) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        let mut add = |numbers: &[u32]| numbers.iter().for_each(|number| hasher.update(&number.to_le_bytes()));
        self.fields.iter().for_each(|field| add(&[field.offset, field.bits, field.tag, field.cap]));
        slots.edges().for_each(|(letter, slot, source)| add(&[slots.letters[letter as usize], slot, source]));
        slots.units.pairs().for_each(|(parent, &child)| add(&[parent, child]));
        hasher.finalize()
    }
}
