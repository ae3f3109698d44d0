//! Verifies that a certificate's slots spell the quotient's moves, and nothing else.

use foldhash::HashMap;

use super::quotient::Quotient;
use super::view::Move;
use super::{Checked, invalid, require};
use crate::grammar::Letter;

/// The quotient with every move cut into single letters.
pub(super) struct Slots {
    pub count: usize,
    pub end: u32,
    /// For each letter of the quotient, `(slot, source)`: the letter carries the source's values into the slot.
    pub edges: Vec<Vec<(u32, u32)>>,
    /// `(class, source)` for each unit move.
    pub units: Vec<(u32, u32)>,
}

const MISFIT: &str = "the pending slots do not fit the moves";

impl Slots {
    /// Each move must be a path from its nonterminal or E, through pending slots, into its class. Different moves
    /// are different paths, so if there are as many paths as moves, every path is a move.
    pub fn new(quotient: &Quotient<'_>, pending: &[(Letter, u32)], joins: &[(u32, Letter, u32)]) -> Checked<Self> {
        let (end, count) = (quotient.moves.len() as u32, quotient.moves.len() + 1 + pending.len());
        let number = |letter: Letter| quotient.letters.binary_search(&letter).map_err(|_| invalid(MISFIT));
        let mut shifts: Vec<_> =
            (end + 1..).zip(pending).map(|(slot, &(letter, source))| (slot, letter, source)).collect();
        shifts.extend(joins);
        shifts.sort_unstable();
        let slot_of: HashMap<_, _> = shifts.iter().map(|&(slot, letter, source)| ((letter, source), slot)).collect();

        let (mut edges, mut units, mut moves_with_letters) = (vec![Vec::new(); quotient.letters.len()], Vec::new(), 0);
        for (moves, class) in quotient.moves.iter().zip(0..) {
            for &Move { word, next } in moves {
                let mut source = next.unwrap_or(end);
                let Some((first, rest)) = word.split_first() else {
                    units.push((class, source));
                    continue;
                };
                for letter in rest.iter().rev() {
                    source = *slot_of.get(&(letter.number(), source)).ok_or_else(|| invalid(MISFIT))?;
                }
                edges[number(first.number())?].push((class, source));
                moves_with_letters += 1;
            }
        }

        let mut paths: Vec<u64> = (0..count).map(|slot| u64::from(slot <= end as usize)).collect();
        for &(slot, _, source) in &shifts {
            require(source < slot && end < slot && (slot as usize) < count, "a pending slot reads a later one")?;
            paths[slot as usize] = paths[slot as usize].saturating_add(paths[source as usize]);
        }
        for steps in &mut edges {
            steps.sort_unstable();
            steps.dedup();
        }
        let all_paths = edges.iter().flatten().map(|&(_, source)| paths[source as usize]).fold(0, u64::saturating_add);
        require(all_paths == moves_with_letters, MISFIT)?;
        for (slot, letter, source) in shifts {
            edges[number(letter)?].push((slot, source));
        }
        Ok(Self { count, end, edges, units })
    }
}
