//! One frame's SAT solver, which holds only as much of the circuit as its queries have touched.

use std::cell::Cell;

use batsat::{Callbacks, Lit, SolverInterface, SolverOpts, lbool};
use foldhash::HashMap;

use super::holds_of_empty_word;
use crate::automaton::circuit::Fact;
use crate::automaton::circuit::{Circuit, Node, Signal};
use crate::run::{Budget, Halt};

/// Exclusive facts are excluded in pairs; past this many, one variable stands for the earlier ones.
const MOST_PAIRED: usize = 10;

struct Interrupt<'a> {
    budget: &'a Budget<'a>,
    calls: Cell<u32>,
}

impl Callbacks for Interrupt<'_> {
    fn stop(&self) -> bool {
        self.calls.set(self.calls.get().wrapping_add(1));
        if self.calls.get().is_multiple_of(1024) {
            self.budget.poll().is_err()
        } else {
            self.budget.control.check().is_err()
        }
    }
}

/// Facts of which at most one is true.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    Inputs,
    Letters(u32),
    Values(u32, u32),
}

pub(super) struct FrameSolver<'a> {
    sat: batsat::Solver<Interrupt<'a>>,
    /// Whether the word is the empty one.
    is_initial: bool,
    literals: Vec<Lit>,
    families: HashMap<Family, (Vec<Lit>, u32)>,
    inputs: Vec<Lit>,
    /// Variables that served one query and are now false for good.
    pub spent: usize,
}

impl<'a> FrameSolver<'a> {
    pub fn new(circuit: &mut Circuit<'_>, is_initial: bool, budget: &'a Budget<'a>) -> Result<Self, Halt> {
        let sat = batsat::Solver::new(SolverOpts::default(), Interrupt { budget, calls: Cell::new(0) });
        let mut solver =
            Self { sat, is_initial, literals: Vec::new(), families: HashMap::default(), inputs: Vec::new(), spent: 0 };
        for letter in 0..circuit.rules.letters.len() as u32 {
            let input = circuit.input(letter);
            let input = solver.literal(circuit, input)?;
            solver.inputs.push(input);
        }
        solver.add(solver.inputs.clone());
        Ok(solver)
    }

    pub fn size(&self) -> usize {
        self.sat.num_vars() as usize
    }

    fn add(&mut self, mut clause: Vec<Lit>) {
        self.sat.add_clause_reuse(&mut clause);
    }

    fn fresh(&mut self, is_decided: bool) -> Lit {
        Lit::new(self.sat.new_var(lbool::UNDEF, is_decided), true)
    }

    fn encoded(&self, signal: Signal) -> Option<Lit> {
        self.literals
            .get(signal.node())
            .filter(|&&literal| literal != Lit::UNDEF)
            .map(|&literal| literal ^ signal.is_negated())
    }

    /// The signal's literal; a node that is new to the solver is added to `open`.
    fn allocate(&mut self, circuit: &Circuit<'_>, signal: Signal, open: &mut Vec<(usize, Lit)>) -> Lit {
        self.encoded(signal).unwrap_or_else(|| {
            // Gates follow from the facts and the letter, so the solver need not branch on them.
            let literal = self.fresh(!circuit.is_gate(signal));
            self.literals.resize(self.literals.len().max(signal.node() + 1), Lit::UNDEF);
            self.literals[signal.node()] = literal;
            open.push((signal.node(), literal));
            literal ^ signal.is_negated()
        })
    }

    fn literal(&mut self, circuit: &mut Circuit<'_>, signal: Signal) -> Result<Lit, Halt> {
        let mut open = Vec::new();
        let root = self.allocate(circuit, signal, &mut open);
        while let Some((node, own)) = open.pop() {
            let budget = self.sat.cb().budget;
            let poll = |circuit: &Circuit<'_>| {
                budget.holds(circuit.bytes());
                budget.poll()
            };
            circuit.prepare(node, poll)?;
            if node % 64 == 0 {
                poll(circuit)?;
            }
            match circuit.node(node) {
                Node::And(operands) => {
                    let operands: Vec<Lit> =
                        operands.iter().map(|&operand| self.allocate(circuit, operand, &mut open)).collect();
                    operands.iter().for_each(|&operand| self.add(vec![!own, operand]));
                    self.add(operands.iter().map(|&operand| !operand).chain([own]).collect());
                }
                Node::Input(_) => _ = self.join(Family::Inputs, own),
                Node::Fact(fact) if self.is_initial => self.add(vec![own ^ !holds_of_empty_word(fact)]),
                Node::Fact(Fact::Letter(_, offset)) => _ = self.join(Family::Letters(offset), own),
                Node::Fact(Fact::Value(nonterminal, offset, _)) => {
                    let defined = circuit.has(nonterminal, offset, None);
                    let defined = self.allocate(circuit, defined, &mut open);
                    self.add(vec![!own, defined]);
                    let family = Family::Values(nonterminal, offset);
                    if self.join(family, own) == circuit.rules.cap(nonterminal) + 1 {
                        self.add(self.families[&family].0.iter().copied().chain([!defined]).collect());
                    }
                }
                Node::Fact(_) | Node::Unexpanded(..) => {}
            }
        }
        Ok(root)
    }

    /// Makes `member` exclude the family's others, and returns how many have joined.
    fn join(&mut self, family: Family, member: Lit) -> u32 {
        let (mut members, count) = self.families.remove(&family).unwrap_or_default();
        if members.len() == MOST_PAIRED {
            let any = self.fresh(true);
            members.iter().for_each(|&earlier| self.add(vec![!earlier, any]));
            self.add(members.drain(..).chain([!any]).collect());
            members.push(any);
        }
        members.iter().for_each(|&earlier| self.add(vec![!earlier, !member]));
        members.push(member);
        self.families.insert(family, (members, count + 1));
        count + 1
    }

    fn negation(&mut self, circuit: &mut Circuit<'_>, cube: &[Signal]) -> Result<Vec<Lit>, Halt> {
        cube.iter().map(|&signal| Ok(!self.literal(circuit, signal)?)).collect()
    }

    pub fn exclude(&mut self, circuit: &mut Circuit<'_>, cube: &[Signal]) -> Result<(), Halt> {
        let clause = self.negation(circuit, cube)?;
        self.add(clause);
        Ok(())
    }

    /// Whether a state of this frame has a successor in `cube`. With `from_outside`, only states outside it count.
    pub fn can_enter(&mut self, circuit: &mut Circuit<'_>, cube: &[Signal], from_outside: bool) -> Result<bool, Halt> {
        let mut assumptions = Vec::with_capacity(cube.len() + 1);
        let switch = from_outside.then(|| self.fresh(false));
        if let Some(switch) = switch {
            let mut clause = self.negation(circuit, cube)?;
            clause.push(!switch);
            self.add(clause);
            assumptions.push(switch);
        }
        for &signal in cube {
            let next = circuit.next(signal);
            assumptions.push(self.literal(circuit, next)?);
        }
        let outcome = self.sat.solve_limited(&assumptions);
        if let Some(switch) = switch {
            self.add(vec![!switch]);
            self.spent += 1;
        }
        self.sat.cb().budget.poll()?;
        if outcome == lbool::UNDEF { Err(Halt::Settled) } else { Ok(outcome == lbool::TRUE) }
    }

    /// After a yes: the signal's value, if the solver knows the signal.
    pub fn value(&self, signal: Signal) -> Option<bool> {
        self.encoded(signal).map(|literal| self.sat.value_lit(literal) == lbool::TRUE)
    }

    /// After a yes: the letter's number.
    pub fn letter(&self) -> usize {
        self.inputs.iter().position(|&input| self.sat.value_lit(input) == lbool::TRUE).unwrap_or(0)
    }

    /// After a no: whether the proof used this signal of the cube.
    pub fn needed(&self, circuit: &mut Circuit<'_>, signal: Signal) -> bool {
        self.encoded(circuit.next(signal)).is_some_and(|literal| self.sat.unsat_core_contains_lit(!literal))
    }
}
