//! Claim: read from the left, no word meets the obligation that the target has an excluded value.
//!
//! An *obligation* is a node in the graph of rule words, and a demand on the moves that the coming letters complete from
//! there. A state is a set of them. A word with an excluded value meets the obligations of an initial state. After each
//! letter but the last, its rest meets those of a successor. The list is closed, so the word would end at a listed
//! state, and the check finds that none lets a word end.
//!
//! Read `demand.rs` first, then `rule_graph.rs` and `step.rs`. `runs.rs` verifies the bounds that let a letter be skipped.

mod demand;
mod rule_graph;
mod runs;
mod step;

use demand::{HIGHEST_CAP, mark};
use rule_graph::RuleGraph;
use step::{ObligationStepper, demand_of};

use super::closure::{RequiredStates, require_closed};
use super::format::Obligations;
use super::quotient::Quotient;
use super::spelling::{Obligation, parse_obligations};
use super::spool::{Spool, lines};
use super::{Checked, invalid, require};
use crate::run::Control;

/// The target has at least this value on every word that meets the state.
///
/// An obligation at the target's root asks for moves that the target has. Its marks below the floor only count moves,
/// so they say which values are owed only if all of them are left.
fn least_value_of_target(state: &[Obligation], root: u32, floor: u32) -> u32 {
    let at_root = state.iter().filter(|obligation| obligation.node == root);
    let least_values = at_root.map(|obligation| demand_of(obligation).least_value());
    least_values.filter(|&least| least >= floor).max().unwrap_or(0)
}

pub(super) fn verify(quotient: &Quotient<'_>, proof: Obligations<Spool>, control: &Control) -> Checked {
    let Obligations { floor, runs, roots, nodes, states } = proof;
    // A higher value has no mark, so the first obligation would allow nothing, and an empty list would pass.
    require(*quotient.excluded.start() <= HIGHEST_CAP, "obligations cannot speak of so high a value")?;
    // Each value below the floor needs a mark too.
    require(floor <= HIGHEST_CAP, "obligations cannot have so high a floor")?;

    let graph = RuleGraph::new(quotient, &roots, &nodes)?;
    let stepper = &ObligationStepper::new(quotient, graph, floor, control);
    // This is stricter than the claim needs, as further moves could only raise the target's value. It spares that
    // argument: the moves from the target's root are then all that it has.
    let has_units = quotient.units(quotient.target).next().is_some();
    require(runs.is_empty() || !has_units, "a run's target has unit moves")?;
    for &bound in &runs {
        runs::verify(quotient, &stepper.caps, bound, control)?;
    }

    let step_state = |text: &[u8], required: &mut RequiredStates<'_>| {
        let state = parse_obligations(text).ok_or_else(|| invalid("a state is not a list of obligations"))?;
        // Nodes are looked up by their numbers.
        let has_node = |obligation: &Obligation| (obligation.node as usize) < nodes.len();
        require(state.iter().all(has_node), "a state names a node that does not exist")?;

        // No word that begins with a letter meets a state that asks for more than that letter's bound.
        let least = least_value_of_target(&state, roots[quotient.target as usize], floor);
        let is_possible = |&letter: &u32| !runs.iter().any(|bound| bound.letter == letter && bound.highest < least);
        let mut take = |letter: u32| stepper.take(&state, letter, required);

        // An obligation that is not yet met is broken by a letter that its node lacks.
        let unmet = state.iter().filter(|obligation| !demand_of(obligation).is_met());
        match stepper.graph.fewest_edges(unmet.map(|obligation| obligation.node)) {
            Some(edges) => edges.iter().map(|edge| edge.letter).filter(is_possible).try_for_each(&mut take),
            None => quotient.letters.iter().copied().filter(is_possible).try_for_each(&mut take),
        }
    };
    let step = |chunk: &[u8], required: &mut RequiredStates<'_>| {
        lines(chunk).try_for_each(|state| step_state(state, required))
    };

    let excluded = quotient.excluded.clone().take_while(|&value| value <= HIGHEST_CAP).map(mark).sum();
    let first = stepper.class_has(quotient.target, excluded);
    require_closed(states, |required| stepper.complete(vec![first], required), || step, control)
}
