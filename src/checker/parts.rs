//! Verifies that no length gives an excluded value, where a one-letter grammar falls into independent parts.
//!
//! Each part is followed until it repeats. Then a residue is chosen for each part in turn, in every way that agrees
//! with the earlier choices, which by the Chinese remainder theorem covers all later lengths.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use num_integer::Integer;

use super::quotient::Quotient;
use super::view::Move;
use super::{Checked, mex, require};
use crate::digraph::{reachable, top_and_parts};
use crate::run::Control;

/// `(class of the top, value)`: a move of that class to a part has the value.
type Offers = BTreeSet<(u32, u32)>;

struct Part {
    /// For each length from 0; the last `period` of them repeat.
    offers: Vec<Offers>,
    period: usize,
}

impl Part {
    fn new(quotient: &Quotient<'_>, members: &[u32], top: &[u32], control: &Control) -> Checked<Self> {
        let moves = |class: u32| &quotient.moves[class as usize];
        let window =
            members.iter().flat_map(|&class| moves(class)).map(|step| step.word.len()).max().unwrap_or(0).max(1);
        let place = |class: u32| members.binary_search(&class).ok();
        let reads =
            |&class: &u32| moves(class).iter().filter_map(move |&Move { next, .. }| Some((class, place(next?)?)));
        let reads: Vec<(u32, usize)> = top.iter().flat_map(reads).collect();
        let (mut rows, mut earlier) = (vec![vec![None; members.len()]], window);
        for length in 1usize.. {
            control.check()?;
            rows.push(Vec::with_capacity(members.len()));
            for &class in members {
                let value = quotient.value_at(class, length as u64, |next, rest| rows[rest as usize][place(next)?]);
                rows[length].push(value);
            }
            // Past the terminal rules, the last rows decide all that follows.
            if length > earlier && (0..window).all(|age| rows[length - age] == rows[earlier - age]) {
                break;
            }
            earlier = if length == 2 * earlier { length } else { earlier };
        }
        let offers =
            |row: &Vec<Option<u32>>| reads.iter().filter_map(|&(class, member)| Some((class, row[member]?))).collect();
        Ok(Self { period: rows.len() - 1 - earlier, offers: rows.iter().map(offers).collect() })
    }

    fn at(&self, length: usize) -> &Offers {
        self.offers.get(length).unwrap_or_else(|| self.late(length as u128))
    }

    /// What all long enough words of this residue get.
    fn late(&self, residue: u128) -> &Offers {
        let first = self.offers.len() - self.period;
        &self.offers
            [first + ((residue % self.period as u128) as usize + self.period - first % self.period) % self.period]
    }
}

struct Search<'a> {
    quotient: &'a Quotient<'a>,
    top: Vec<u32>,
    parts: Vec<Part>,
    control: &'a Control,
}

impl Search<'_> {
    fn is_excluded(&self, offers: &Offers) -> bool {
        let mut values = HashMap::<u32, u32>::default();
        for &class in &self.top {
            let inner =
                self.quotient.moves[class as usize].iter().filter_map(|&Move { next, .. }| values.get(&next?).copied());
            let options = inner.chain(offers.range((class, 0)..=(class, u32::MAX)).map(|offer| offer.1));
            values.extend(mex(options, self.quotient.caps[class as usize]).map(|value| (class, value)));
        }
        values.get(&self.quotient.target).is_some_and(|value| self.quotient.excluded.contains(value))
    }

    /// For each number of parts, the offers from which the remaining parts could reach an excluded value if each were
    /// free to choose its residue. Other offers need not be followed.
    fn dangerous(&self) -> Checked<Vec<HashSet<Offers>>> {
        let kinds: Vec<BTreeSet<&Offers>> =
            self.parts.iter().map(|part| part.offers.iter().rev().take(part.period).collect()).collect();
        let mut stages = vec![HashSet::from_iter([Offers::new()])];
        for (number, kinds) in kinds.iter().enumerate() {
            let mut next = HashSet::default();
            for offers in &stages[number] {
                self.control.check()?;
                next.extend(kinds.iter().map(|&kind| offers | kind));
            }
            stages.push(next);
        }
        stages[kinds.len()].retain(|offers| self.is_excluded(offers));
        for (number, kinds) in kinds.iter().enumerate().rev() {
            let (earlier, later) = stages.split_at_mut(number + 1);
            earlier[number].retain(|offers| kinds.iter().any(|&kind| later[0].contains(&(offers | kind))));
        }
        Ok(stages)
    }

    /// Puts next the part that multiplies the cases least, so that a contradiction shows early.
    fn sort(&mut self) -> Checked {
        let (stages, mut left, mut modulus) = (self.dangerous()?, Vec::new(), 1u128);
        for (number, part) in self.parts.drain(..).enumerate() {
            let is_open =
                |kind: &&Offers| stages[number].iter().any(|offers| stages[number + 1].contains(&(offers | kind)));
            left.push((part.offers.iter().rev().take(part.period).filter(is_open).count() as f64, part));
        }
        while !left.is_empty() {
            let growth = |&place: &usize| left[place].0 / modulus.gcd(&(left[place].1.period as u128)) as f64;
            let (_, part) =
                left.swap_remove((0..left.len()).min_by(|a, b| growth(a).total_cmp(&growth(b))).unwrap_or(0));
            modulus = if modulus < 1 << 80 { modulus.lcm(&(part.period as u128)) } else { modulus };
            self.parts.push(part);
        }
        Ok(())
    }

    /// A case is the offers so far, and the length's residue modulo what the periods so far share with the later ones.
    fn verify_late_lengths(&self) -> Checked {
        let stages = self.dangerous()?;
        let (mut cases, mut shared): (HashSet<(&Offers, u128)>, u128) =
            (stages[0].iter().map(|offers| (offers, 0)).collect(), 1);
        for (number, part) in self.parts.iter().enumerate() {
            let (mut next, mut next_shared, period) = (HashSet::default(), 1u128, part.period as u128);
            for (done, later) in self.parts[..=number]
                .iter()
                .flat_map(|done| self.parts[number + 1..].iter().map(move |later| (done, later)))
            {
                next_shared = next_shared.lcm(&(done.period.gcd(&later.period) as u128));
                require(next_shared < 1 << 90, "the periods share too many factors")?;
            }
            let mut joins = HashMap::default();
            for &(offers, residue) in &cases {
                self.control.check()?;
                for length in (0..period / period.gcd(&shared)).map(|multiple| residue + multiple * shared) {
                    let key = (std::ptr::from_ref(offers), length % period);
                    let joined =
                        *joins.entry(key).or_insert_with(|| stages[number + 1].get(&(offers | part.late(length))));
                    next.extend(joined.map(|offers| (offers, length % next_shared)));
                }
            }
            (cases, shared) = (next, next_shared);
        }
        require(cases.is_empty(), "some length has a value that the claim rules out")
    }
}

pub(super) fn verify(quotient: &Quotient<'_>, control: &Control) -> Checked {
    let count = quotient.moves.len();
    let successors = |class: u32| quotient.moves[class as usize].iter().filter_map(|step| step.next);
    let is_live = reachable(count, [quotient.target], successors);
    let classes = (0..count as u32).filter(|&class| is_live[class as usize]);
    let takes_letters = |class: u32| quotient.moves[class as usize].iter().any(|step| !step.word.is_empty());
    let (top, groups) = top_and_parts(count, classes, takes_letters, successors);
    let fits = quotient.letters.len() <= 1 && top.contains(&quotient.target);
    require(fits, "parts need one letter, and a target with only unit rules")?;
    let parts = groups.iter().map(|members| Part::new(quotient, members, &top, control)).collect::<Checked<_>>()?;
    let mut search = Search { quotient, top, parts, control };
    for length in 1..search.parts.iter().map(|part| part.offers.len()).max().unwrap_or(0) {
        control.check()?;
        let offers = search.parts.iter().flat_map(|part| part.at(length)).copied().collect();
        require(!search.is_excluded(&offers), "a word has a value that the claim rules out")?;
    }
    search.sort()?;
    search.verify_late_lengths()
}
