//! Sums up all lengths of one whole period, a part at a time, by the Chinese remainder theorem.
//!
//! Of a length it keeps only the residue modulo what the periods so far share with those to come.

use std::hash::Hash;

use foldhash::HashMap;
use num_integer::Integer;

use super::sequence::Part;
use crate::run::{Budget, Footprint, Halt};

const MOST_CASES: usize = 1 << 22;

/// `None` on overflow.
pub(super) fn lcm(first: u128, second: u128) -> Option<u128> {
    (first / first.gcd(&second)).checked_mul(second).filter(|&multiple| multiple < 1 << 100)
}

/// For each outcome, how many lengths of the period have it; counts stop at their largest value.
/// `extend` takes an outcome, a part's number and its residue, and may drop the case.
/// `None` if the cases are too many.
pub(super) fn fold<T: Clone + Eq + Hash>(
    parts: &[Part],
    initial: T,
    mut extend: impl FnMut(&T, usize, usize) -> Option<T>,
    budget: &Budget<'_>,
) -> Result<Option<HashMap<T, u128>>, Halt> {
    let (mut cases, mut shared) = (HashMap::from_iter([((initial, 0u128), 1u128)]), 1u128);
    for (number, part) in parts.iter().enumerate() {
        let (done, to_come) = parts.split_at(number + 1);
        let mut common = done.iter().flat_map(|done| to_come.iter().map(|other| done.period().gcd(&other.period())));
        let Some(next_shared) = common.try_fold(1, lcm) else { return Ok(None) };
        let mut next = HashMap::<(T, u128), u128>::default();
        for ((outcome, residue), count) in &cases {
            budget.poll_holding(cases.footprint() + next.footprint())?;
            for length in (0..part.period() / part.period().gcd(&shared)).map(|multiple| residue + multiple * shared) {
                if let Some(outcome) = extend(outcome, number, (length % part.period()) as usize) {
                    let total = next.entry((outcome, length % next_shared)).or_default();
                    *total = total.saturating_add(*count);
                }
            }
            if next.len() > MOST_CASES {
                return Ok(None);
            }
        }
        (cases, shared) = (next, next_shared);
    }
    Ok(Some(cases.into_iter().map(|((outcome, _), count)| (outcome, count)).collect()))
}
