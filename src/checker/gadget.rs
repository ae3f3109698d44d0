//! Claim: the target's capped value depends only on which of the nonterminals with the cap 0 are defined.
//!
//! So the evidence may take each of those as having the value 0, although its real value is hidden. The reduction from
//! inclusion makes such grammars. With `Y -> X | P` and `X -> P`, one of X and P has the value 0, whatever P has. So Y
//! has a value above 0 exactly where P is defined.
//!
//! The *top* is the members with a cap above 0, and the *leaves* are the others that they move to. A *group* is the
//! leaves that the same members of the top move to. The check tries every set of values that each group can offer.

use std::collections::BTreeMap;

use foldhash::HashSet;
use itertools::Itertools;

use super::quotient::Quotient;
use super::view::Kept;
use super::{Checked, mex, require};
use crate::grammar::Nonterminal;
use crate::run::Control;

const MOST_MEMBERS: usize = 256;
const HIGHEST_CAP: u32 = 16;
const MOST_CASES: usize = 1 << 20;

/// The capped values that the leaves of one group have on some word, with a bit for each value.
type ValueBits = u32;

struct LeafGroup {
    /// The places in the top of the members that move to these leaves.
    parents: Vec<usize>,
    /// The class of each leaf.
    classes: Vec<u32>,
}

struct Top<'k> {
    kept: &'k Kept<'k>,
    /// Each comes after those that it moves to.
    members: Vec<Nonterminal>,
    /// For each member, the places of the members that it moves to.
    inner_moves: Vec<Vec<usize>>,
    groups: Vec<LeafGroup>,
    /// The target's cap. No higher value of another member can matter to it.
    cap: u32,
}

impl<'k> Top<'k> {
    fn new(kept: &'k Kept<'k>) -> Checked<Self> {
        let cap = kept.cap(kept.target);
        let members: Vec<Nonterminal> = kept.members().filter(|&member| kept.cap(member) > 0).collect();
        // A target outside the top would be undefined in every case, and so would have no excluded value.
        require(cap > 0, "the target has the cap 0, and so is not in the top")?;
        // These two bound the time: a case costs a step for each member, and a group has a case for each set of values.
        require(members.len() <= MOST_MEMBERS, "the top has too many members")?;
        require(cap <= HIGHEST_CAP, "the top has too high a cap")?;

        let mut inner_moves = vec![Vec::new(); members.len()];
        let mut parents_of_leaf = BTreeMap::<Nonterminal, Vec<usize>>::new();
        for (place, &member) in members.iter().enumerate() {
            // A case gives the leaves' values on one word. A move that takes a letter would read them on another.
            let has_only_units = kept.moves(member).all(|step| step.word.is_empty());
            require(has_only_units, "the caps are too low for a move that takes letters")?;
            for next in kept.successors(member) {
                let Some(lower) = members.iter().position(|&other| other == next) else {
                    parents_of_leaf.entry(next).or_default().push(place);
                    continue;
                };
                // Only the values of leaves are tried. What the cap of a member of the top hides is lost.
                require(kept.shows(next, kept.cap(member).min(cap)), "the caps are too low for a move within the top")?;
                inner_moves[place].push(lower);
            }
        }

        let mut classes_by_parents = BTreeMap::<Vec<usize>, Vec<u32>>::new();
        for (leaf, parents) in parents_of_leaf {
            classes_by_parents.entry(parents).or_default().push(kept.class(leaf));
        }
        let groups = classes_by_parents.into_iter().map(|(parents, classes)| LeafGroup { parents, classes }).collect();
        Ok(Self { kept, members, inner_moves, groups, cap })
    }

    /// For each group, every set of values that its leaves can have at once.
    fn choices(&self) -> Checked<Vec<Vec<ValueBits>>> {
        let mut choices = Vec::new();
        let mut cases: usize = 1;
        for group in &self.groups {
            let all_sets = 0..2 << self.cap;
            let sets =
                all_sets.filter(|set: &ValueBits| set.count_ones() as usize <= group.classes.len()).collect_vec();
            // The cases multiply, so a small grammar could ask for years. A group has three sets or more, so this
            // also keeps the groups to twelve, and a set of groups fits a number.
            cases = cases.saturating_mul(sets.len());
            require(cases <= MOST_CASES, "the top has too many cases to try")?;
            choices.push(sets);
        }
        Ok(choices)
    }

    /// The target's capped value, if each group offers these values.
    fn target_value(&self, offers: &[ValueBits]) -> Option<u32> {
        let mut values: Vec<Option<u32>> = Vec::new();
        let mut offered: Vec<u32> = Vec::new();
        for (place, &member) in self.members.iter().enumerate() {
            offered.extend(self.inner_moves[place].iter().filter_map(|&lower| values[lower]));
            for (group, offer) in self.groups.iter().zip(offers) {
                if group.parents.contains(&place) {
                    offered.extend((0..=self.cap).filter(|value| offer >> value & 1 == 1));
                }
            }
            values.push(mex(offered.drain(..), self.kept.cap(member).min(self.cap)));
        }
        values[self.members.iter().position(|&member| member == self.kept.target)?]
    }
}

/// Whether a set of groups, which has a bit for each, has this one.
fn has_group(set: usize, group: usize) -> bool {
    set >> group & 1 == 1
}

/// The target's capped value for each set of groups that have a defined leaf.
pub(super) struct GadgetTable {
    groups: Vec<LeafGroup>,
    values: Vec<Option<u32>>,
}

impl GadgetTable {
    pub fn new(kept: &Kept<'_>, control: &Control) -> Checked<Self> {
        let top = Top::new(kept)?;
        let choices = top.choices()?;
        let count = top.groups.len();

        // This is what the evidence computes, since to it every defined leaf has the value 0.
        let mut values = Vec::new();
        for defined in 0..1 << count {
            control.check()?;
            let only_zeros = (0..count).map(|group| ValueBits::from(has_group(defined, group))).collect_vec();
            values.push(top.target_value(&only_zeros));
        }
        for case in choices.into_iter().multi_cartesian_product() {
            control.check()?;
            let defined: usize = case.iter().positions(|&offer| offer != 0).map(|group| 1 << group).sum();
            // A word with these real values would have another value than the evidence computes for it.
            require(
                top.target_value(&case) == values[defined],
                "the target's value depends on values that the caps hide",
            )?;
        }
        Ok(Self { groups: top.groups, values })
    }

    /// Verifies that a word with an excluded value is derived by one of the classes `some` and by none of `none`.
    /// The evidence then shows that there is no such word.
    pub fn verify_inclusion(&self, some: &[u32], none: &[u32], quotient: &Quotient<'_>) -> Checked {
        let some: HashSet<u32> = some.iter().copied().collect();
        for defined in self.values.iter().positions(|&value| quotient.excludes(value)) {
            let mut is_derived_by_some = false;
            let mut undefined: HashSet<u32> = HashSet::default();
            for (number, group) in self.groups.iter().enumerate() {
                if has_group(defined, number) {
                    // Only one leaf of the group need be defined, and it may be any.
                    is_derived_by_some |= group.classes.iter().all(|class| some.contains(class));
                } else {
                    undefined.extend(&group.classes);
                }
            }
            // The evidence says nothing of a word that no class of `some` derives.
            require(is_derived_by_some, "the evidence leaves out words that the claim rules out")?;
            // Nor does it say anything of a word that a class of `none` derives.
            let is_derived_by_none = none.iter().all(|class| undefined.contains(class));
            require(is_derived_by_none, "the evidence excuses words that the claim rules out")?;
        }
        Ok(())
    }
}
