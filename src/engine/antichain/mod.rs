//! Decides a question of language inclusion by antichains, from both ends of the word in turn.
//!
//! Where only definedness matters the slots are the states of a nondeterministic automaton. A wanted
//! word is accepted from one of the slots `some` and from none of the slots `none`. A node pairs
//! slots on the first side with the set reached on the second, and a smaller set is the more
//! promising, so a pair is dropped when an earlier one has the same slot and a subset.

mod graph;
mod search;

use std::ops::Range;

use graph::Graph;
use search::{Progress, Search};

use super::Board;
use crate::automaton::{Gadget, Slots};
use crate::proof::{Antichain, Inclusion, Proof};
use crate::run::{Budget, Halt};

/// The form of the words with a `wanted` value, if they have this form.
fn inclusion_of(gadget: &Gadget, wanted: &Range<u32>) -> Option<Inclusion> {
    let is_wanted = |defined: usize| gadget.values[defined].is_some_and(|value| wanted.contains(&value));
    let (patterns, groups) = (0..gadget.values.len(), 0..gadget.groups.len());
    let some = groups.clone().map(|group| 1 << group).filter(|&alone| is_wanted(alone)).sum::<usize>();
    let none = !patterns.clone().filter(|&defined| is_wanted(defined)).fold(0, |any, defined| any | defined);
    let slots = |set: usize| {
        groups.clone().filter(|group| set >> group & 1 == 1).flat_map(|group| gadget.groups[group].clone()).collect()
    };
    let fits = patterns.clone().all(|defined| is_wanted(defined) == (defined & some != 0 && defined & none == 0));
    fits.then(|| Inclusion { some: slots(some), none: slots(none) })
}

/// Answers the board's questions one after another. `None` if one is not of this form.
pub(crate) fn solve(
    slots: &Slots,
    gadget: &Gadget,
    board: &Board<'_>,
    budget: &Budget<'_>,
) -> Result<Option<Antichain>, Halt> {
    let graphs = [Graph::new(slots, false), Graph::new(slots, true)];
    'question: loop {
        let wanted = board.worth_finding();
        let Some(inclusion) = inclusion_of(gadget, &wanted) else { return Ok(None) };
        let useful = [&inclusion.some, &inclusion.none].map(|roots| graphs[1].reachable(roots));
        let mut searches = graphs.each_ref().map(|graph| Search::new(graph, &inclusion, &useful));
        loop {
            budget.poll()?;
            if board.worth_finding() != wanted {
                continue 'question;
            }
            let search = if searches[0].work <= searches[1].work { &mut searches[0] } else { &mut searches[1] };
            match search.advance() {
                Progress::Ongoing => {}
                Progress::Found(word) => {
                    board.offer(word, wanted, true)?;
                    continue 'question;
                }
                Progress::Exhausted => {
                    board.refute(wanted.start, Proof::Antichain);
                    let nodes =
                        std::mem::take(&mut search.nodes).into_iter().map(|node| (node.some, node.none)).collect();
                    return Ok(Some(Antichain { forward: search.graph.forward, inclusion, nodes }));
                }
            }
            budget.control.states.store(searches.iter().map(|search| search.nodes.len() as u64).sum());
        }
    }
}
