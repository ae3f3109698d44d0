//! Widens the one state that a solver found to all states that share its reasons.

use super::Cube;
use super::solver::FrameSolver;
use crate::automaton::circuit::{Circuit, Node, Signal};
use crate::checker::Fact;

/// The facts that, with the model's letter, force the successor into `cube`.
/// `activity` rates the facts, and the better rated reason is chosen where there are several.
pub(super) fn predecessors(
    circuit: &mut Circuit<'_>,
    solver: &FrameSolver<'_>,
    cube: &[Signal],
    activity: impl Fn(Signal) -> f32,
) -> Cube {
    let mut forced: Vec<Signal> = cube.iter().map(|&signal| circuit.next(signal)).collect();
    // A false gate needs only one false operand, which is chosen late, when one may already be in use.
    let mut choices = Vec::new();
    let mut justified = foldhash::HashSet::default();
    let mut facts = Vec::new();
    loop {
        while let Some(signal) = forced.pop() {
            match circuit.node(signal.node()) {
                _ if !justified.insert(signal.node()) => {}
                Node::And(operands) if signal.is_negated() => choices.push(operands),
                Node::And(operands) => forced.extend(operands.iter()),
                Node::Fact(_) => facts.push(signal),
                Node::Input(_) | Node::Unexpanded(..) => {}
            }
        }
        let Some(operands) = choices.pop() else { break };
        let mut merit = |signal: Signal| match circuit.node(signal.node()) {
            _ if justified.contains(&signal.node()) => f32::MAX,
            Node::Input(_) => f32::MAX,
            // One letter rules out many moves at once.
            Node::Fact(Fact::Letter(..)) => 1e20,
            Node::And(inner)
                if signal.is_negated()
                    && inner.iter().any(|&part| solver.value(part) == Some(false) && is_letter(circuit, part)) =>
            {
                1e25
            }
            Node::And(inner) => {
                inner.iter().map(|&part| activity(part.negated_if(signal.is_negated()))).fold(0.0, f32::max)
            }
            _ => activity(signal),
        };
        let reasons = operands
            .iter()
            .filter(|&&operand| solver.value(operand) == Some(false))
            .map(|&operand| (merit(!operand), !operand));
        forced.extend(reasons.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, reason)| reason));
    }
    facts.sort_unstable();
    facts
}

fn is_letter(circuit: &mut Circuit<'_>, signal: Signal) -> bool {
    matches!(circuit.node(signal.node()), Node::Input(_) | Node::Fact(Fact::Letter(..)))
}
