//! The form of a piece on disk: its hashes, then its sorted states without their shared beginnings and
//! the zeros at their ends.
//!
//! Duplicate detection reads only the hashes, and decodes a group of states where one matches.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::automaton::packed::hash;

/// States between two that are stored whole.
const GROUP: usize = 16;

/// Orders states by their bytes, mostly without looking at them again.
pub(super) fn sort<'s>(numbers: impl Iterator<Item = u32>, state: impl Fn(u32) -> &'s [u32]) -> Vec<u32> {
    let word = |state: &[u32], place: usize| u128::from(state.get(place).map_or(0, |word| word.to_be()));
    let key = |number: u32| (0..3).fold(0, |key, place| (key | word(state(number), place)) << 32) | u128::from(number);
    let mut keys: Vec<u128> = numbers.map(key).collect();
    keys.sort_unstable();
    for tied in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|tied| tied.len() > 1) {
        tied.sort_unstable_by_key(|&key| cast_slice::<u32, u8>(state(key as u32)));
    }
    keys.into_iter().map(|key| key as u32).collect()
}

/// The hashes, then the body: where each group starts, and the groups.
pub(super) fn encode<'s>(states: impl ExactSizeIterator<Item = &'s [u32]>, block: &mut Vec<u8>) {
    let count = states.len();
    block.clear();
    block.resize(4 * (count + count.div_ceil(GROUP)), 0);
    let mut previous: &[u32] = &[];
    for (place, state) in states.enumerate() {
        block[4 * place..][..4].copy_from_slice(&(hash(state) as u32).to_ne_bytes());
        if place % GROUP == 0 {
            let start = (block.len() - 4 * count) as u32;
            block[4 * (count + place / GROUP)..][..4].copy_from_slice(&start.to_ne_bytes());
            previous = &[];
        }
        let words = previous.iter().zip(state).take_while(|(a, b)| a == b).count();
        let bytes = previous.get(words).map_or(0, |word| (word ^ state[words]).to_le().trailing_zeros() as usize / 8);
        let shared = (4 * words + bytes).min(usize::from(u8::MAX));
        let own = &cast_slice::<u32, u8>(state)[shared..];
        let zeros = own.iter().rev().take(usize::from(u8::MAX)).take_while(|&&byte| byte == 0).count();
        block.extend([shared as u8, zeros as u8]);
        block.extend(&own[..own.len() - zeros]);
        previous = state;
    }
}

/// Reads the states of a body in ascending places.
pub(super) struct Reader<'b> {
    body: &'b [u8],
    /// The place of the next state, and where it starts.
    next: usize,
    offset: usize,
    state: &'b mut [u32],
}

impl<'b> Reader<'b> {
    /// `state` is room for one state.
    pub fn new(body: &'b [u8], state: &'b mut [u32]) -> Self {
        Self { body, next: 0, offset: 0, state }
    }

    #[inline]
    pub fn state(&mut self, place: usize) -> &[u32] {
        let group = place / GROUP;
        if self.next <= group * GROUP {
            self.next = group * GROUP;
            self.offset = bytemuck::pod_read_unaligned::<u32>(&self.body[4 * group..][..4]) as usize;
        }
        let state: &mut [u8] = cast_slice_mut(self.state);
        let width = state.len();
        while self.next <= place {
            let [shared, zeros] = [0, 1].map(|byte| usize::from(self.body[self.offset + byte]));
            let (own, end) = state[shared..].split_at_mut(width - shared - zeros);
            own.copy_from_slice(&self.body[self.offset + 2..][..own.len()]);
            end.fill(0);
            self.offset += 2 + own.len();
            self.next += 1;
        }
        self.state
    }
}
