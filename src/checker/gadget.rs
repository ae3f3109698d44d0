//! Verifies, by trying all cases, that the target's value depends only on which nonterminals are defined.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::quotient::Quotient;
use super::view::Kept;
use super::{Checked, mex, require};
use crate::grammar::Nonterminal;
use crate::run::Control;

const MOST_MEMBERS: usize = 256;
const MOST_GROUPS: usize = 12;
const HIGHEST_CAP: u32 = 16;
const MOST_CASES: usize = 1 << 20;

/// The top is the nonterminals with a cap above 0. A group is the others that the same ones of it lead to.
pub(super) struct Table {
    /// The classes in each group.
    groups: Vec<Vec<u32>>,
    /// The target's capped value for each set of defined groups.
    values: Vec<Option<u32>>,
}

impl Table {
    pub fn new(kept: &Kept<'_>, control: &Control) -> Checked<Self> {
        let cap = kept.cap(kept.target);
        let top: Vec<Nonterminal> = kept.members().filter(|&member| kept.cap(member) > 0).collect();
        // A member's value counts only up to its own cap, so that is all that it needs of the members below.
        let is_gadget = |&member: &Nonterminal| {
            let suffices = |next| kept.cap(next) == 0 || kept.shows(next, kept.cap(member).min(cap));
            kept.moves(member).all(|(word, next)| word.is_empty() && next.is_some_and(suffices))
        };
        require(
            cap > 0 && cap <= HIGHEST_CAP && top.len() <= MOST_MEMBERS && top.iter().all(is_gadget),
            "the caps are too low for the moves",
        )?;
        let place_of = |member: Nonterminal| top.iter().position(|&other| other == member);
        let (mut inner, mut parents_of) = (vec![Vec::new(); top.len()], BTreeMap::<Nonterminal, Vec<usize>>::new());
        for (place, &member) in top.iter().enumerate() {
            for next in kept.moves(member).filter_map(|(_, next)| next) {
                match place_of(next) {
                    Some(lower) => inner[place].push(lower),
                    None => parents_of.entry(next).or_default().push(place),
                }
            }
        }
        let mut groups: BTreeMap<Vec<usize>, Vec<u32>> = BTreeMap::new();
        parents_of.into_iter().for_each(|(leaf, parents)| groups.entry(parents).or_default().push(kept.class(leaf)));
        require(groups.len() <= MOST_GROUPS, "the top has too many cases to try")?;

        // Each group offers a set of values, as bits; the cap stands for all higher values.
        let evaluate = |offers: &[u32]| {
            let (mut values, mut options) = (Vec::<Option<u32>>::new(), Vec::new());
            for (place, &member) in top.iter().enumerate() {
                options.extend(inner[place].iter().filter_map(|&lower| values[lower]));
                for (_, offer) in groups.keys().zip(offers).filter(|(parents, _)| parents.contains(&place)) {
                    options.extend((0..=cap).filter(|value| offer >> value & 1 == 1));
                }
                values.push(mex(options.drain(..), kept.cap(member).min(cap)));
            }
            place_of(kept.target).and_then(|place| values[place])
        };
        let zeros = |defined: u32| (0..groups.len()).map(|group| defined >> group & 1).collect::<Vec<_>>();
        let values = (0..1 << groups.len()).map(|defined| control.check().map(|()| evaluate(&zeros(defined))));
        let values = values.collect::<Result<Vec<Option<u32>>, _>>()?;
        let (mut choices, mut cases) = (Vec::new(), 1);
        for leaves in groups.values() {
            let offers: Vec<u32> =
                (0..2u32 << cap).filter(|offer| offer.count_ones() as usize <= leaves.len()).collect();
            cases *= offers.len();
            require(cases <= MOST_CASES, "the top has too many cases to try")?;
            choices.push(offers);
        }
        for case in choices.into_iter().multi_cartesian_product() {
            control.check()?;
            let defined = case.iter().rev().fold(0, |defined, &offer| defined << 1 | usize::from(offer != 0));
            require(evaluate(&case) == values[defined], "the target's value depends on values that the caps hide")?;
        }
        Ok(Self { groups: groups.into_values().collect(), values })
    }

    /// Verifies that a word with an excluded value is derived by one of `some` and by none of `none`.
    pub fn verify_inclusion(&self, some: &[u32], none: &[u32], quotient: &Quotient<'_>) -> Checked {
        let some: foldhash::HashSet<u32> = some.iter().copied().collect();
        for defined in
            self.values.iter().positions(|value| value.is_some_and(|value| quotient.excluded.contains(&value)))
        {
            let groups = |is_defined: bool| {
                self.groups.iter().enumerate().filter(move |(group, _)| (defined >> group & 1 == 1) == is_defined)
            };
            let undefined: foldhash::HashSet<&u32> = groups(false).flat_map(|(_, classes)| classes).collect();
            let follows = groups(true).any(|(_, classes)| classes.iter().all(|class| some.contains(class)))
                && none.iter().all(|class| undefined.contains(class));
            require(follows, "the evidence does not speak of all words that the claim rules out")?;
        }
        Ok(())
    }
}
