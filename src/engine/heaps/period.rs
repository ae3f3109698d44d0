//! Finds the period that the latest values suggest, and from where it holds.

use super::HeapValue;

/// The start and the period with which all columns repeat up to their end, taken from their last `window` values.
pub(super) fn suggested(columns: &[Vec<HeapValue>], window: usize) -> (usize, usize) {
    let end = columns[0].len();
    let is_same = |first: usize, second: usize| columns.iter().all(|column| column[first] == column[second]);
    // Knuth, Morris and Pratt's borders.
    let (first, mut borders, mut border) = (end - window, vec![0u32; window], 0);
    for place in 1..window {
        while border > 0 && !is_same(first + place, first + border) {
            border = borders[border - 1] as usize;
        }
        border += usize::from(is_same(first + place, first + border));
        borders[place] = border as u32;
    }
    let period = window - border;
    ((1..first).rfind(|&length| !is_same(length, length + period)).map_or(1, |length| length + 1), period)
}
