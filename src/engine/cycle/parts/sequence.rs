//! What one part offers the top at each length, up to where it repeats.

use foldhash::HashMap;

use super::Offers;
use crate::automaton::mex::capped_mex;
use crate::automaton::{END, Rules};
use crate::numbered::Numbered;
use crate::run::{Budget, Halt};

pub(super) struct Part {
    /// The distinct offers.
    pub kinds: Vec<Offers>,
    /// For each length below `start`, a place in `kinds`.
    early: Vec<u32>,
    pub start: u64,
    /// The same for the lengths from `start` on, by their residue. Its length is the least period.
    pub cycle: Vec<u32>,
}

impl Part {
    /// `members` are in unit order, and `readers` has the places in the top that lead to each.
    pub fn new(
        rules: &Rules<'_>,
        members: &[u32],
        readers: &HashMap<u32, Vec<usize>>,
        top: usize,
        cells_left: &mut usize,
        budget: &Budget<'_>,
    ) -> Result<Option<Self>, Halt> {
        let count = members.len();
        let place = |next: u32| (next != END).then(|| members.partition_point(|&member| member < next));
        let moves: Vec<Vec<(usize, Option<usize>)>> = members
            .iter()
            .map(|&member| rules.moves[member].iter().map(|&step| (rules.word(step).len(), place(step.next))).collect())
            .collect();
        let window = moves.iter().flatten().map(|step| step.0).max().unwrap_or(0).max(1);
        // A row for each length from 0, with each member's value plus one, or 0.
        let mut rows = vec![0u8; count];
        let (mut kinds, mut sequence) = (Numbered::default(), vec![0]);
        // Brent's method, from where no terminal rule is left to apply.
        let (mut saved, mut patience) = (window, 1);
        for length in 1.. {
            let Some(left) = cells_left.checked_sub(count + 4) else { return Ok(None) };
            *cells_left = left;
            budget.holds(rows.len() + 4 * sequence.len());
            budget.poll()?;
            let mut offers: Offers = smallvec::smallvec![0; top];
            for (&member, moves) in members.iter().zip(&moves) {
                let cell = |&(letters, next): &(usize, Option<usize>)| match next {
                    None => u8::from(letters == length),
                    Some(next) => length.checked_sub(letters).map_or(0, |rest| rows[rest * count + next]),
                };
                let options = moves.iter().map(cell).fold(0u64, |options, cell| options | 1 << cell >> 1);
                let cell = capped_mex(options, rules.cap(member)).map_or(0, |value| value as u8 + 1);
                rows.push(cell);
                readers.get(&member).into_iter().flatten().for_each(|&reader| offers[reader] |= 1 << cell >> 1);
            }
            sequence.push(kinds.insert_full(offers).0 as u32);
            let state = |length: usize| &rows[(length + 1 - window) * count..(length + 1) * count];
            if length > saved && state(length) == state(saved) {
                break;
            }
            if length == saved + patience {
                (saved, patience) = (length, 2 * patience);
            }
        }
        let (start, mut cycle) = (saved + 1, sequence.split_off(saved + 1));
        let repeats =
            |&period: &usize| cycle.len().is_multiple_of(period) && cycle[period..] == cycle[..cycle.len() - period];
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        cycle.truncate(period);
        cycle.rotate_right(start % period);
        Ok(Some(Self { kinds: Vec::from_iter(kinds), early: sequence, start: start as u64, cycle }))
    }

    pub fn period(&self) -> u128 {
        self.cycle.len() as u128
    }

    pub fn at(&self, length: u128) -> &Offers {
        let kind = if length < self.start.into() {
            self.early[length as usize]
        } else {
            self.cycle[(length % self.period()) as usize]
        };
        &self.kinds[kind as usize]
    }
}
