//! The values that splitting a heap in two can leave, by the rare-value method.
//!
//! A value is common if it has an odd number of a mask's bits. Of two values whose XOR is common one is rare, so the
//! few rare heaps give all common options. A rare option is searched for, and nearly always turns up soon.

use std::ops::Range;

use parking_lot::Mutex;

use super::{Cell, UNDEFINED};
use crate::automaton::packed::{Job, Simd};
use crate::run::{Halt, Workers};

/// Totals whose options are begun together, on all threads.
const BLOCK: usize = 512;
/// Splits around the middle that are tried for every total, before any value is searched for.
const SAMPLE: usize = 256;
const CHUNK: usize = 64;

pub(super) struct Columns {
    /// For each column, the value at each length from 0.
    pub values: Vec<Vec<Cell>>,
    /// For each column, the lengths with a rare value, unless the mask is 0.
    pub rare: Vec<Vec<(u32, Cell)>>,
    pub mask: Cell,
    /// A power of two above every value.
    pub size: usize,
}

impl Columns {
    #[inline]
    pub fn is_common(&self, value: usize) -> bool {
        (value as Cell & self.mask).count_ones() % 2 == 1
    }
}

/// Undefined if either is.
#[inline(always)]
fn sum(first: Cell, second: Cell) -> Cell {
    first ^ second | first & UNDEFINED
}

/// Whether the value is the sum of some `first[i]` and `second[length - 1 - i]`.
struct Search<'s>(&'s [Cell], &'s [Cell], Cell);

impl Job for Search<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<const N: usize>(self) -> bool {
        let Self(first, second, value) = self;
        let ((first_rest, first), (second, second_rest)) = (first.as_rchunks::<CHUNK>(), second.as_chunks::<CHUNK>());
        for (first, second) in first.iter().rev().zip(second) {
            let mut found = false;
            for place in 0..CHUNK {
                found |= sum(first[CHUNK - 1 - place], second[place]) == value;
            }
            if found {
                return true;
            }
        }
        first_rest.iter().rev().zip(second_rest).any(|(&first, &second)| sum(first, second) == value)
    }
}

pub(super) struct Split {
    parts: [usize; 2],
    /// The stones that its moves take.
    pub taken: Range<usize>,
    /// A ring with a row for each recent total: 1 for each value known to be offered. A last place takes undefined sums.
    rows: Vec<u8>,
    ring: usize,
    /// The totals whose rows are begun, and the first whose row still lacks common values.
    block: Range<usize>,
    next: usize,
}

impl Split {
    pub fn new(parts: [usize; 2], taken: usize) -> Self {
        Self { parts, taken: taken..taken + 1, rows: Vec::new(), ring: 0, block: 0..0, next: 0 }
    }

    pub fn bytes(&self, columns: &Columns) -> usize {
        (BLOCK + self.taken.len()).next_power_of_two() * (columns.size + 1)
    }

    /// Forgets the rows, once the mask or the size has changed. The next heap has this length.
    pub fn reset(&mut self, length: usize, columns: &Columns) {
        (self.ring, self.next) =
            ((BLOCK + self.taken.len()).next_power_of_two(), (length + 1).saturating_sub(self.taken.end));
        (self.rows, self.block) = (vec![0; self.ring * (columns.size + 1)], 0..0);
    }

    #[inline]
    fn place(&self, total: usize, columns: &Columns) -> Range<usize> {
        let start = (total & (self.ring - 1)) * (columns.size + 1);
        start..start + columns.size + 1
    }

    #[inline]
    pub fn row(&self, total: usize, columns: &Columns) -> &[u8] {
        &self.rows[self.place(total, columns)][..columns.size]
    }

    /// Marks the sums in which one part is a rare heap of one of the `lengths`, all below the total.
    #[inline]
    fn mark_rare(parts: [usize; 2], total: usize, lengths: Range<usize>, columns: &Columns, row: &mut [u8]) {
        for (own, other) in
            [(parts[0], parts[1]), (parts[1], parts[0])].into_iter().take(1 + usize::from(parts[0] != parts[1]))
        {
            let (rare, other) = (&columns.rare[own], &columns.values[other]);
            let first =
                if lengths.start <= 1 { 0 } else { rare.partition_point(|rare| (rare.0 as usize) < lengths.start) };
            for &(length, value) in rare[first..].iter().take_while(|rare| (rare.0 as usize) < lengths.end) {
                row[usize::from(value ^ other[total - length as usize]).min(columns.size)] = 1;
            }
        }
    }

    /// Begins the rows of a block, from the heaps below its first total.
    fn begin_block(&mut self, columns: &Columns, workers: &Workers) -> Result<(), Halt> {
        let (known, parts) = (self.next, self.parts);
        self.block = known..if known > 4 * (BLOCK + SAMPLE) { (known + 1).next_multiple_of(BLOCK) } else { known + 1 };
        let (places, width) =
            (self.place(known, columns).start..self.place(self.block.end - 1, columns).end, columns.size + 1);
        let chunks = Mutex::new(self.rows[places].chunks_mut(32 * width).zip((known..).step_by(32)));
        workers.run(workers.size().min(self.block.len() / 128), |_| {
            while let Some((rows, first)) = { chunks.lock().next() } {
                for (row, total) in rows.chunks_mut(width).zip(first..) {
                    row.fill(0);
                    Self::mark_rare(parts, total, total + 1 - known.max(1)..known, columns, row);
                    let lengths = (total / 2).saturating_sub(SAMPLE).max(1)..(total / 2).max(1);
                    let first = &columns.values[parts[0]][lengths.clone()];
                    let second = columns.values[parts[1]]
                        .get(total + 1 - lengths.end..(total + 1 - lengths.start).min(known))
                        .unwrap_or_default();
                    first
                        .iter()
                        .rev()
                        .zip(second)
                        .for_each(|(&first, &second)| row[usize::from(sum(first, second)).min(columns.size)] = 1);
                }
            }
            Ok(())
        })
    }

    /// Completes the common values of every total that a heap of this length can leave.
    #[inline]
    pub fn prepare(&mut self, length: usize, columns: &Columns, workers: &Workers) -> Result<(), Halt> {
        while self.next + self.taken.start <= length {
            if !self.block.contains(&self.next) {
                self.begin_block(columns, workers)?;
            }
            let (total, known, place) = (self.next, self.block.start, self.place(self.next, columns));
            Self::mark_rare(
                self.parts,
                total,
                1..(total + 1 - known).min(total),
                columns,
                &mut self.rows[place.clone()],
            );
            if self.parts.iter().any(|&part| columns.rare[part].last().is_some_and(|rare| rare.0 as usize >= known)) {
                Self::mark_rare(self.parts, total, known..total, columns, &mut self.rows[place]);
            }
            self.next += 1;
        }
        Ok(())
    }

    /// Whether some split of the total leaves this rare value.
    #[inline]
    pub fn offers(&mut self, total: usize, value: usize, columns: &Columns, simd: Simd) -> bool {
        // From the middle out: the smallest heaps are the least typical.
        let search = |[first, second]: [usize; 2], longest: usize| {
            longest > 0
                && simd.run(Search(
                    &columns.values[first][1..=longest],
                    &columns.values[second][total - longest..total],
                    value as Cell,
                ))
        };
        let [first, second] = self.parts;
        let is_offered = search([first, second], total / 2) || (first != second && search([second, first], total / 2));
        let place = self.place(total, columns).start + value;
        self.rows[place] |= u8::from(is_offered);
        is_offered
    }
}
