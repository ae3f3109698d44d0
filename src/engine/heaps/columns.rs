//! The values so far, and which of them are rare.
//!
//! A heap is common if its value has an odd number of a mask's bits, where the heap's parity may count as one more bit.
//! So of two heaps whose sum has an odd number, exactly one is rare.

use super::{HeapValue, UNDEFINED};

/// Common heaps of each value that are tried as a part in every split.
const SAMPLES: u8 = 4;
/// No shorter heap is taken into the sample, since trying a short part costs more.
const SHORTEST_SAMPLE: usize = 64;

pub(super) struct Columns {
    /// For each column, the value at each length from 0.
    pub values: Vec<Vec<HeapValue>>,
    /// For each column, by length, its rare heaps and a sample of the others.
    pub parts: Vec<Vec<(u32, HeapValue)>>,
    /// A power of two above every value.
    pub size: usize,
    /// Nearly all values fall within so many words of 32 bits.
    pub usual_words: usize,
    /// Decides which heaps are rare. Bit 0 selects the parity of a heap's length, and the other bits select bits of its
    /// value. With the mask 0 no heap counts as rare, and no sum as odd.
    mask: usize,
    /// Added to each length, so that a common heap is an odd sum for the splits that take this many stones.
    offset: usize,
    /// For each value, the heaps in the sample.
    samples: Vec<u8>,
}

impl Columns {
    pub fn new(count: usize, offset: usize) -> Self {
        let (values, parts) = (vec![vec![UNDEFINED]; count], vec![Vec::new(); count]);
        Self { values, parts, size: 32, usual_words: 1, mask: 0, offset, samples: vec![0; UNDEFINED.into()] }
    }

    /// Whether two heaps of this total can have this sum only if one of them is rare.
    #[inline]
    pub fn is_odd(&self, sum: usize, total: usize) -> bool {
        ((2 * sum + total % 2) & self.mask).count_ones() % 2 == 1
    }

    #[inline]
    pub fn push(&mut self, column: usize, cell: HeapValue) {
        self.values[column].push(cell);
        self.classify(column, self.values[column].len() - 1);
    }

    #[inline]
    fn classify(&mut self, column: usize, length: usize) {
        let cell = self.values[column][length];
        let Some(&samples) = self.samples.get(usize::from(cell)) else { return };
        let is_rare = self.mask != 0 && !self.is_odd(cell.into(), length + self.offset);
        if is_rare || (samples < SAMPLES && length >= SHORTEST_SAMPLE) {
            self.samples[usize::from(cell)] += u8::from(!is_rare);
            self.parts[column].push((length as u32, cell));
        }
    }

    /// Takes the mask that leaves the fewest rare heaps, or none if those are still many.
    pub fn choose_mask(&mut self) {
        let mut counts = vec![0i64; 2 * self.size];
        for (length, &cell) in self.values.iter().flat_map(|values| values.iter().enumerate()) {
            if cell != UNDEFINED {
                counts[2 * usize::from(cell) + (length + self.offset) % 2] += 1;
            }
        }
        let total: i64 = counts.iter().sum();
        let below = |words: &usize| counts[..64 * words].iter().sum::<i64>();
        self.usual_words = (1..self.size / 32).find(|words| 16 * below(words) >= 15 * total).unwrap_or(self.size / 32);
        // The Walsh–Hadamard transform gives, for each mask, its rare heaps less its common ones.
        for half in (0..counts.len().ilog2()).map(|level| 1 << level) {
            for (low, high) in counts.chunks_exact_mut(2 * half).map(|pair| pair.split_at_mut(half)) {
                low.iter_mut().zip(high).for_each(|(low, high)| (*low, *high) = (*low + *high, *low - *high));
            }
        }
        let best = (2..counts.len()).min_by_key(|&mask| counts[mask]);
        let mask = best.filter(|&mask| 4 * (total + counts[mask]) < total).unwrap_or(0);
        if std::mem::replace(&mut self.mask, mask) != mask {
            self.samples.fill(0);
            for column in 0..self.values.len() {
                self.parts[column].clear();
                (0..self.values[column].len()).for_each(|length| self.classify(column, length));
            }
        }
    }
}
