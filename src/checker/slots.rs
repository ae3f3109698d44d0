//! Claim: the paths through a certificate's slots spell the quotient's moves, and nothing else.
//!
//! The slots cut each move into single letters. They are the classes, then E for the empty rest, then the pending
//! suffixes. `A -> abB` needs the pending slot `bB`, which reads B on the letter b, and which A reads on the letter a.
//!
//! Each move must be a path from its next class or E, through pending slots, into its own class. Different moves are
//! different paths. So if there are as many paths as moves, every path is a move.

use foldhash::HashMap;

use super::format::{Join, Pending};
use super::quotient::Quotient;
use super::view::Move;
use super::{Checked, invalid, require};
use crate::grammar::Letter;

/// The values of `source` are carried into `slot`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Carry {
    pub slot: u32,
    pub source: u32,
}

/// The quotient with every move cut into single letters.
pub(super) struct Slots {
    pub count: usize,
    /// The slot E. The classes are the slots below it.
    pub end: u32,
    /// What each letter carries, by the letter's place among those of the quotient.
    pub by_letter: Vec<Vec<Carry>>,
    /// What the unit moves carry, with no letter.
    pub units: Vec<Carry>,
}

fn place_of(letter: Letter, quotient: &Quotient<'_>) -> Checked<usize> {
    quotient.letters.binary_search(&letter).map_err(|_| invalid("a pending slot has a letter that the view lacks"))
}

impl Slots {
    pub fn new(quotient: &Quotient<'_>, pending: &[Pending], joins: &[Join]) -> Checked<Self> {
        let end = quotient.moves.len() as u32;
        let count = quotient.moves.len() + 1 + pending.len();
        let mut slots = Self { count, end, by_letter: vec![Vec::new(); quotient.letters.len()], units: Vec::new() };

        // Every way into a pending slot, ordered by that slot.
        let first_ways =
            (end + 1..).zip(pending).map(|(slot, &Pending { letter, source })| Join { slot, letter, source });
        let mut ways: Vec<Join> = first_ways.chain(joins.iter().copied()).collect();
        ways.sort_unstable();
        let paths = slots.count_paths(&ways)?;

        let moves_with_letters = slots.add_moves(quotient, &ways)?;
        let carries = slots.by_letter.iter().flatten();
        let all_paths = carries.map(|carry| paths[carry.source as usize]).fold(0, u64::saturating_add);
        // A further path would be a move that the grammar lacks.
        require(all_paths == moves_with_letters, "the pending slots spell more than the moves")?;

        for Join { slot, letter, source } in ways {
            slots.by_letter[place_of(letter, quotient)?].push(Carry { slot, source });
        }
        Ok(slots)
    }

    /// For each slot, the paths that lead into it from a class or E. Those slots count as one path themselves.
    fn count_paths(&self, ways: &[Join]) -> Checked<Vec<u64>> {
        let mut paths: Vec<u64> = (0..self.count).map(|slot| u64::from(slot <= self.end as usize)).collect();
        for &Join { slot, source, .. } in ways {
            // It is looked up by its number.
            require((slot as usize) < self.count, "a join names a slot that does not exist")?;
            // A way straight into a class would be a move, and one that the count of paths misses.
            require(slot > self.end, "a join leads into a slot that is not pending")?;
            // The paths into a later slot are not yet counted, and those round a loop never are.
            require(source < slot, "a pending slot reads a later one")?;
            paths[slot as usize] = paths[slot as usize].saturating_add(paths[source as usize]);
        }
        Ok(paths)
    }

    /// Follows each move from its end through the pending slots, and adds the last step, into its class.
    /// Returns how many moves take a letter.
    fn add_moves(&mut self, quotient: &Quotient<'_>, ways: &[Join]) -> Checked<u64> {
        let slot_of: HashMap<_, _> = ways.iter().map(|way| ((way.letter, way.source), way.slot)).collect();
        let mut moves_with_letters = 0;
        for (class, moves) in (0..).zip(&quotient.moves) {
            for &Move { word, next } in moves {
                let mut source = next.unwrap_or(self.end);
                let Some((first, rest)) = word.split_first() else {
                    self.units.push(Carry { slot: class, source });
                    continue;
                };
                for letter in rest.iter().rev() {
                    // A move without a path would be forgotten.
                    let slot = slot_of.get(&(letter.number(), source));
                    source = *slot.ok_or_else(|| invalid("the pending slots lack a part of a move"))?;
                }
                self.by_letter[place_of(first.number(), quotient)?].push(Carry { slot: class, source });
                moves_with_letters += 1;
            }
        }
        // Moves through a merged slot share their last step.
        for carries in &mut self.by_letter {
            carries.sort_unstable();
            carries.dedup();
        }
        Ok(moves_with_letters)
    }
}
